"""Hours of the plan as columns that the planner reads: real dates if there is a StartDate."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
import xlwings as xw

from pcsched import Plan, Problem
from pcsched_xl.excel.ports import port_of
from pcsched_xl.sheets.words import last_hour
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.page import Column
from pcsched_xl.xlsx.values import to_serial

DAY_NUMBERS, WHOLE_DAYS = "Deadline (days)", "Deadline (end of day)"
# Excel shows no date after the year 9999, in either of its date systems.
_LAST_SERIAL = 2_957_003


@dataclass(frozen=True)
class Clock:
    """`origin` is the workbook's serial number for the start of day 1, or None without dates."""

    origin: float | None

    @classmethod
    def of(cls, book: xw.Book, problem: Problem) -> "Clock":
        start = problem.start_date
        return cls(None if start is None else to_serial(start, port_of(book).in_1904))

    def shows_dates(self, last_day: float) -> bool:
        """Whether Excel has dates for so many days."""
        return self.origin is not None and 1 <= self.origin <= _LAST_SERIAL - last_day

    def reaching(self, plan: Plan) -> "Clock":
        """This clock, or one without dates if Excel has none for some of the plan."""
        return self if self.shows_dates(last_hour(plan) / 24) else Clock(None)

    def dates(self, days: Iterable[float]) -> list[object]:
        """Serial numbers for so many days after the start; NaN stays a blank."""
        serials = ((self.origin or 0) + day for day in days)
        return ["after 9999" if serial > _LAST_SERIAL else serial for serial in serials]

    def moments(self, header: str, hours: "pd.Series[float]", number: str = style.MOMENT) -> Column:
        if self.origin is None:
            return Column(f"{header} (hour)", hours.tolist())
        return Column(header, self.dates((hours / 24).tolist()), number)

    def deadlines(self, hours: "pd.Series[float]") -> Column:
        if self.origin is None:
            return Column(DAY_NUMBERS, (hours / 24).tolist())
        # The end of a day is the next one's 00:00, which would read as a day too late.
        if (hours.dropna() % 24 == 0).all():
            return Column(WHOLE_DAYS, self.dates((hours / 24 - 1).tolist()), style.DAY)
        # Among deadlines with a time of day, it is shown as that day's last minute.
        return self.moments("Deadline", hours - (hours % 24 == 0) / 60)
