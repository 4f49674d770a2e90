"""Hours of the plan as the planner reads them: real dates if there is a StartDate."""

from collections.abc import Iterable
from dataclasses import dataclass

import xlwings as xw

from pcsched import Problem
from pcsched_xl.excel.ports import port_of
from pcsched_xl.xlsx.values import to_serial

# Excel shows no date after the year 9999, in either of its date systems.
_LAST_SERIAL = 2_957_003


@dataclass(frozen=True)
class Clock:
    """`origin` is the workbook's serial number for the start of day 1, or None without dates.

    `pauses` is whether shifts or holidays ever stop the line.
    """

    origin: float | None
    pauses: bool

    @classmethod
    def of(cls, book: xw.Book, problem: Problem) -> "Clock":
        start = problem.start_date
        origin = None if start is None else to_serial(start, port_of(book).in_1904)
        return cls(origin, bool(problem.shifts or problem.holidays))

    def shows_dates(self, last_day: float) -> bool:
        """Whether Excel has dates for the whole plan."""
        return self.origin is not None and 1 <= self.origin <= _LAST_SERIAL - last_day

    def dates(self, days: Iterable[float]) -> list[object]:
        """Serial numbers for so many days after the start; NaN stays a blank."""
        serials = ((self.origin or 0) + day for day in days)
        return ["after 9999" if serial > _LAST_SERIAL else serial for serial in serials]
