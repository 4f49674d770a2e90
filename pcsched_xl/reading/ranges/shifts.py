"""Shifts: which column is which, and the shifts that its rows come to."""

from functools import partial
from typing import Any

from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout, take_in_order
from pcsched_xl.reading.headers.shapes import SHIFTS
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.hours import clock
from pcsched_xl.reading.parsing.labels import Directory, names_nothing
from pcsched_xl.reading.parsing.languages import WEEKDAYS
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.parsing.weekdays import is_weekday
from pcsched_xl.reading.ranges.lists import Listing, read_list
from pcsched_xl.reading.ranges.shift_rows import ShiftRows

_LINE_AT = 3  # where there is no header


def read_shifts(origins: Origins, lines: Directory) -> Listing:
    """Items are (weekday, from hour, to hour), and the line if the row has one.

    A row for "Mon-Fri" gives five. A line's closed day has None for its hours.
    """
    listing, findings = Listing((*SHIFTS.order, "Line"), _shown), origins.findings
    complete = partial(_complete, lines=lines, findings=findings)
    table = read_list(SHIFTS, _has_weekday, complete, origins)
    if table is None:
        return listing
    columns, rows = table.layout.columns, ShiftRows(table, findings)
    owners = [None] * len(table.rows)
    if "Line" in columns:
        owners = table.read(columns["Line"], SHIFTS.fields["Line"], findings)
    for row, owner in enumerate(owners):
        if rows.is_totals(row):
            findings.warn(table.place(row), "This row was taken as totals, and left out.")
            continue
        line = () if not owner or names_nothing(owner, "Line", lines) else (lines.spell(owner),)
        places = {name: table.place(row, name) for name in ("From", "To", "Line")}
        days, spans = rows.days(row), rows.spans(row)
        for day in days:
            for begins, ends in spans:
                later = int(begins > 24)  # what follows a break after midnight
                shift = (day + later) % 7, begins - 24 * later, ends % 24 or (24 if ends else 0)
                listing.add((*shift, *line), table.place(row), **places)
            if line and not spans:
                listing.add((day, None, None, *line), table.place(row), **places)
    if rows.says_closed and not listing.items and not findings.errors:
        message = "No row of Shifts has any hours, so the plan runs round the clock."
        findings.warn(table.place(), message)
    return listing


def _shown(shift: tuple[Any, ...]) -> list[object]:
    day, *hours = shift[:3]
    times = [None if hour is None else clock(hour) for hour in hours]
    return [WEEKDAYS[day].title(), *times, shift[3] if shift[3:] else None]


def _has_weekday(row: list[object]) -> bool:
    """Only a row with a figure in it is worth looking up in other languages."""
    is_timed = any(not isinstance(cell, str) or not cell.isalpha() for cell in row if cell)
    return any(map(is_weekday, row if is_timed else row[:1]))


def _complete(layout: Layout, lines: Directory, findings: Findings) -> None:
    found, grid = layout.found, layout.grid
    take_in_order(layout, SHIFTS.order[: 1 if "Hours" in found else 3], findings)
    if (
        lines
        and "Line" not in found
        and grid.width > _LINE_AT
        and _LINE_AT not in layout.read
        and not layout.read_as(_LINE_AT)
    ):
        cells = (grid.rows[row][_LINE_AT] for row in layout.body)
        if any(isinstance(cell, str) and cell.strip() in lines for cell in cells):
            found["Line"] = [_LINE_AT]
    for at in [] if lines else filter(layout.is_filled, found.pop("Line", [])):
        message = "is not read, because there is no Lines table. Every shift counts."
        findings.warn(layout.place(at), f"The column {quote(layout.title(at))} {message}")
    for begins, ends in (("From", "To"), ("Break from", "Break to")):
        if len(lasts := found.get(ends, [])) > len(found.get(begins, [])):
            message = f'Each "{ends}" column of Shifts needs a "{begins}" column.'
            findings.error(layout.place(lasts[-1]), message)
    if not found.keys() & {"From", "To", "Hours"}:
        findings.error(layout.place(), f'{SHIFTS.title} needs the columns "From" and "To".')
