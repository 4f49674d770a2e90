"""Shifts and holidays: converting between the clock and hours worked."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.model.faults import Fault
from pcsched.model.types import Floats
from pcsched.model.values import Field, Kind

WEEK = 168.0
SPILL = 1e-7
"""Work that passes a shift's end by less than this is float error, and ends in that shift."""
_FURTHEST_HOLIDAY_DAYS = 36_525


class Shift(NamedTuple):
    """Weekday 0 is Monday. Hours run from 0 to 24; an end at or before the start is next day."""

    weekday: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Calendar:
    """The spells in which the line runs, in hours from the start of day 1.

    The table covers `span` hours. Its last week is an ordinary one, which repeats for ever.
    """

    opens: Floats
    worked_by_open: Floats
    worked_by_close: Floats
    span: float
    weekly: float

    def worked(self, hour: Floats) -> Floats:
        """Hours that the line can work before each clock hour, which may be infinite."""
        finite = np.where(np.isfinite(hour), hour, 0.0)
        weeks = np.maximum(np.ceil((finite - self.span) / WEEK), 0)
        folded = finite - weeks * WEEK
        spell = np.maximum(np.searchsorted(self.opens, folded, side="right") - 1, 0)
        worked = self.worked_by_open[spell] + np.maximum(folded - self.opens[spell], 0)
        worked = np.minimum(worked, self.worked_by_close[spell]) + weeks * self.weekly
        return np.where(np.isfinite(hour), worked, hour)

    def finish(self, worked: Floats) -> Floats:
        """The first clock hour by which this much work is done."""
        return np.where(worked > SPILL, self._clock(worked, -SPILL), 0.0)

    def start(self, worked: Floats) -> Floats:
        """The clock hour at which the line goes on after this much work."""
        return self._clock(worked, SPILL)

    def _clock(self, worked: Floats, nudge: float) -> Floats:
        weeks = np.maximum(np.ceil((worked + nudge - self.worked_by_close[-1]) / self.weekly), 0)
        folded = worked - weeks * self.weekly
        spell = np.searchsorted(self.worked_by_close, folded + nudge)
        spell = np.minimum(spell, len(self.opens) - 1)
        return self.opens[spell] + folded - self.worked_by_open[spell] + weeks * WEEK


def build_calendar(
    start: dt.date | None, shifts: Sequence[Shift], holidays: Sequence[dt.date]
) -> Calendar | None:
    """None when the line never stops."""
    if start is None or not (shifts or holidays):
        return None
    shifts = sorted(shifts or [Shift(weekday, 0, 24) for weekday in range(7)])
    closed = {(holiday - start).days for holiday in holidays}
    days = max(0, max(closed, default=0)) + 9
    span = 24.0 * days
    spells: list[list[float]] = []
    for day in range(-1, days):  # the night shift of the day before runs into day 1
        for weekday, begins, ends in shifts:
            if weekday != (start.weekday() + day) % 7 or day in closed:
                continue
            opens = max(24.0 * day + begins, 0.0)
            closes = min(24.0 * day + ends + (24 if ends <= begins else 0), span)
            if spells and opens <= spells[-1][1]:
                spells[-1][1] = max(spells[-1][1], closes)
            elif closes > opens:
                spells.append([opens, closes])
    opening, closing = np.array(spells).T.copy()
    by_close = np.cumsum(closing - opening)
    weekly = np.maximum(closing - np.maximum(opening, span - WEEK), 0).sum()
    return Calendar(opening, by_close - (closing - opening), by_close, span, float(weekly))


_SHIFT_CELLS = (
    Field("Weekday", "weekday", "", "", Kind.COUNT, "", high=6),
    Field("From", "start", "", "h", Kind.HOURS, "", high=24),
    Field("To", "end", "", "h", Kind.HOURS, "", high=24),
)
_HOLIDAY = Field("A holiday", "holiday", "", "", Kind.DATE, "")


def check_shifts(shifts: Sequence[Sequence[float]], faults: list[Fault]) -> tuple[Shift, ...]:
    checked = []
    for row, shift in enumerate(shifts):
        cells = []
        for field, value in zip(_SHIFT_CELLS, shift, strict=True):
            try:
                cells.append(field.check(value))
            except ValueError as error:
                faults.append(Fault(str(error), "Shifts", row, field.name))
        if len(cells) == len(_SHIFT_CELLS):
            weekday, begins, ends = cells
            checked.append(Shift(weekday, begins, 24.0 if (begins, ends) == (24, 0) else ends))
    return tuple(checked)


def check_holidays(
    holidays: Sequence[dt.date], start: dt.date | None, faults: list[Fault]
) -> tuple[dt.date, ...]:
    checked = []
    for row, value in enumerate(holidays):
        try:
            holiday = _HOLIDAY.check(value)
            if start and (holiday - start).days > _FURTHEST_HOLIDAY_DAYS:
                raise ValueError(f"The holiday {holiday} is over 100 years after StartDate.")
            checked.append(holiday)
        except ValueError as error:
            faults.append(Fault(str(error), "Holidays", row))
    return tuple(checked)
