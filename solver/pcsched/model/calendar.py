"""Shifts, holidays and exceptions: converting between the clock and hours worked."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pcsched.model.faults import Fault
from pcsched.model.fields import SHIFT_COLUMNS
from pcsched.model.types import Bools, Floats
from pcsched.model.values import Field, Kind, is_blank

WEEK = 168.0
SPILL = 1e-7
"""Work that passes a shift's end by less than this is float error, and ends in that shift."""
_FURTHEST_DAYS = 36_525


class Shift(NamedTuple):
    """Weekday 0 is Monday. Hours run from 0 to 24; an end at or before the start is next day."""

    weekday: int
    start: float
    end: float


class Span(NamedTuple):
    """An exception to the shifts, in clock hours."""

    start: float
    end: float
    is_open: bool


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

    def spells(self, until: float) -> Floats:
        """Rows of (opens, closes) on the clock, for the spells that open before an hour."""
        closes = self.opens + self.worked_by_close - self.worked_by_open
        table = np.column_stack([self.opens, closes])
        week = table[closes > self.span - WEEK].clip(self.span - WEEK)
        weeks = np.arange(1, max(np.ceil((until - self.span) / WEEK), 0) + 1)
        table = np.vstack([table, (week + WEEK * weeks[:, None, None]).reshape(-1, 2)])
        return table[table[:, 0] < until]

    def _clock(self, worked: Floats, nudge: float) -> Floats:
        weeks = np.maximum(np.ceil((worked + nudge - self.worked_by_close[-1]) / self.weekly), 0)
        folded = worked - weeks * self.weekly
        spell = np.searchsorted(self.worked_by_close, folded + nudge)
        spell = np.minimum(spell, len(self.opens) - 1)
        return self.opens[spell] + folded - self.worked_by_open[spell] + weeks * WEEK


def opening_hours(values: Sequence[Any], start: dt.date | None) -> Floats:
    """Moments read like Release: a day counts from its start, and a blank is hour 0."""
    return np.array([_hour(value, start, 0, 0.0) for value in values], float)


def closing_hours(values: Sequence[Any], start: dt.date | None) -> Floats:
    """Moments read like Deadline: a day counts to its end, and a blank is never."""
    return np.array([_hour(value, start, 24, np.inf) for value in values], float)


def _hour(value: Any, start: dt.date | None, of_day: int, blank: float) -> float:
    if start and isinstance(value, dt.datetime):
        return (value - dt.datetime.combine(start, dt.time())).total_seconds() / 3600
    if start and isinstance(value, dt.date):
        return 24.0 * (value - start).days + of_day
    return blank if is_blank(value) else 24.0 * value + (of_day - 24)


def build_calendar(
    start: dt.date | None,
    shifts: Sequence[Shift],
    holidays: Sequence[dt.date],
    exceptions: Sequence[Span] = (),
) -> Calendar | None:
    """None when the line never stops."""
    if not (shifts or holidays or any(not span.is_open for span in exceptions)):
        return None
    start = start or dt.date.min
    closed = {(holiday - start).days for holiday in holidays}
    furthest = max([0, *closed, *(int(span.end / 24) for span in exceptions)])
    days = min(furthest, _FURTHEST_DAYS) + 9
    span, day = 24.0 * days, np.arange(-1, days)  # a night shift of the day before runs into day 1
    day = day[~np.isin(day, list(closed))]
    extra, stops = (
        np.array([each[:2] for each in exceptions if each.is_open == kind]).reshape(-1, 2)
        for kind in (True, False)
    )
    ordinary = span - 24 * 8  # from here on the week repeats
    added, stops = [extra.clip(0, ordinary)], stops.clip(0, ordinary)
    for weekday, begins, ends in shifts or [Shift(weekday, 0, 24) for weekday in range(7)]:
        midnights = 24.0 * day[(start.weekday() + day) % 7 == weekday, None]
        added.append(midnights + np.array([begins, ends + (24 if ends <= begins else 0)]))
    spells = np.vstack(added).clip(0, span)
    edges = np.unique(np.vstack([spells, stops]))
    is_open = _covered(spells, edges) & ~_covered(stops, edges)
    return _calendar(edges, is_open, span)


def worked_in(calendar: Calendar | None, hours: Floats) -> Floats:
    """The open hours up to each clock hour. With no calendar, all are open."""
    return calendar.worked(hours) if calendar else hours


@lru_cache(maxsize=1024)
def overlap(one: Calendar | None, other: Calendar | None) -> Calendar | None:
    """The hours in which both are open. Its `weekly` is 0 if no ordinary week has any."""
    if one is None or other is None or one is other:
        return one or other
    span = max(one.span, other.span)
    # Spells come from sums of hours, whose float error must not open a sliver of time.
    ours, theirs = (each.spells(span).clip(0, span).round(9) for each in (one, other))
    edges = np.unique(np.vstack([ours, theirs]))
    return _calendar(edges, _covered(ours, edges) & _covered(theirs, edges), span)


def _calendar(edges: Floats, is_open: Bools, span: float) -> Calendar:
    """`is_open` says whether it is open just after each of the `edges`."""
    opening, closing = edges[np.diff(is_open, prepend=False)].reshape(-1, 2).T.copy()
    by_close = np.cumsum(closing - opening)
    weekly = np.maximum(closing - np.maximum(opening, span - WEEK), 0).sum()
    return Calendar(opening, by_close - (closing - opening), by_close, span, float(weekly))


def _covered(spans: Floats, hours: Floats) -> Bools:
    """Whether any of the spans goes on just after each hour."""
    begun, ended = (np.searchsorted(np.sort(side), hours, side="right") for side in spans.T)
    return begun > ended


_HOLIDAY = Field("A holiday", "holiday", "", "", Kind.DATE, "")


def check_shifts(shifts: Sequence[Sequence[Any]], faults: list[Fault]) -> list[tuple[Any, ...]]:
    """Each is a `Shift`, or has a line as well. A line's day without times is a day off."""
    checked: list[tuple[Any, ...]] = []
    for row, shift in enumerate(shifts):
        line = SHIFT_COLUMNS[3].check(shift[3]) if len(shift) > 3 else None
        day_off = line is not None and is_blank(shift[1]) and is_blank(shift[2])
        cells: list[Any] = [None] * 3
        for at, field in enumerate(SHIFT_COLUMNS[: 1 if day_off else 3]):
            try:
                cells[at] = field.check(shift[at])
            except ValueError as error:
                faults.append(Fault(str(error), "Shifts", row, field.name))
        if cells[1:] == [24, 0]:
            cells[2] = 24.0
        checked.append(Shift(*cells) if line is None else (*cells, line))
    return checked


def check_holidays(
    holidays: Sequence[dt.date], start: dt.date | None, faults: list[Fault]
) -> tuple[dt.date, ...]:
    checked = []
    for row, value in enumerate(holidays):
        try:
            holiday = _HOLIDAY.check(value)
            if start and (holiday - start).days > _FURTHEST_DAYS:
                raise ValueError(f"The holiday {holiday} is over 100 years after StartDate.")
            checked.append(holiday)
        except ValueError as error:
            faults.append(Fault(str(error), "Holidays", row))
    return tuple(checked)
