"""Which calendar each line and each crew keeps."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pcsched.model.calendar import (
    Calendar,
    Shift,
    Span,
    build_calendar,
    closing_hours,
    opening_hours,
)
from pcsched.model.faults import Fault, raise_any
from pcsched.model.lines import members_of
from pcsched.model.tables import Columns, strangers
from pcsched.model.types import Bools

_NEVER_YEARS = 10
"""A line that does not open within this long is taken never to open."""

Calendars = tuple[Calendar | None, ...]


def calendars_of(
    start: dt.date | None,
    lines: Columns,
    crews: Sequence[str],
    shifts: Sequence[tuple[Any, ...]],
    holidays: Sequence[dt.date],
    exceptions: Columns,
) -> tuple[Calendars, Calendars]:
    """Those of the lines and those of the crews. Any with the same hours share the same object."""
    owners = [shift[3] if len(shift) > 3 else None for shift in shifts]
    known, home = [*members_of(lines), *crews], "Lines or Crews" if crews else "Lines"
    faults = [
        *strangers("Shifts", {"Line": owners}, "Line", known, home),
        *strangers("Exceptions", exceptions, "Line", known, home),
    ]
    spans = spans_of(exceptions, start, faults)
    raise_any(faults)
    built: dict[tuple[tuple[Shift, ...], tuple[Span, ...]], Calendar | None] = {}

    def calendar(name: str | None, names: tuple[str | None, ...], table: str) -> Calendar | None:
        """It works the shifts of the first of its `names` that has any."""
        owner = next((each for each in names if each in owners), names[-1])
        rows = [row for row, each in enumerate(owners) if each == owner]
        worked = tuple(Shift(*shifts[row][:3]) for row in rows if shifts[row][1] is not None)
        if rows and not worked:
            message = f"{owner} is never open: its rows in Shifts have no hours."
            faults.append(Fault(message, "Shifts", rows[0], "Line"))
        rows = [row for row, each in enumerate(exceptions["Line"]) if each in (None, *names)]
        key = worked, tuple(spans[row] for row in rows)
        if key not in built:
            built[key] = build_calendar(start, worked, holidays, key[1])
        closed, found = [row for row in rows if not spans[row].is_open], built[key]
        if found and closed and found.start(np.zeros(1))[0] > 24 * 365 * _NEVER_YEARS:
            message = (
                f"{name or 'The line'} is never open: it is closed for over {_NEVER_YEARS} years. "
                "Shorten this exception" + f", or take it out of {table}" * bool(name) + "."
            )
            longest = max(closed, key=lambda row: spans[row].end - spans[row].start)
            faults.append(Fault(message, "Exceptions", longest, "To"))
        return found

    pairs = zip(lines["Line"], lines["Names"], strict=True)
    of_lines = tuple(calendar(line, (*names, None), "Lines") for line, names in pairs)
    of_crews = tuple(calendar(crew, (crew,), "Crews") for crew in crews)
    raise_any(list(dict.fromkeys(faults)))
    return of_lines, of_crews


def closed_at(hour: float, start: dt.date | None, lines: Columns, exceptions: Columns) -> Bools:
    """By line: whether an exception has it closed at that hour."""
    spans = zip(exceptions["Line"], spans_of(exceptions, start, []), strict=True)
    closed = {name for name, span in spans if not span.is_open and span.start <= hour < span.end}
    return np.array([not closed.isdisjoint((None, *names)) for names in lines["Names"]])


def closures(
    start: dt.date | None, lines: Columns, exceptions: Columns
) -> Iterator[tuple[int, float, float]]:
    """Each line that an exception closes, with the hours from and until which it does."""
    for name, span in zip(exceptions["Line"], spans_of(exceptions, start, []), strict=True):
        for line, names in enumerate(lines["Names"]):
            if not span.is_open and name in (None, *names):
                yield line, span.start, span.end


def spans_of(exceptions: Columns, start: dt.date | None, faults: list[Fault]) -> list[Span]:
    begins = opening_hours(exceptions["From"], start)
    ends = closing_hours(exceptions["To"], start)
    for row in np.flatnonzero(ends <= begins).tolist():
        faults.append(Fault("This exception ends before it begins.", "Exceptions", row, "To"))
    kinds = [kind == "open" for kind in exceptions["Kind"]]
    return list(map(Span, begins.tolist(), ends.tolist(), kinds))
