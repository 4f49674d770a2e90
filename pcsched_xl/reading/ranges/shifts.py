"""Shifts: which column is which, and the shifts that its rows come to."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from pcsched_xl.file_tables import IGNORE
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.content import sample
from pcsched_xl.reading.headers.layout import Layout, take_in_order
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.shapes import SHIFTS, SHIFTS_OF_CREWS
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.hours import Span, clock
from pcsched_xl.reading.parsing.labels import Directory, names_nothing
from pcsched_xl.reading.parsing.languages import WEEKDAYS
from pcsched_xl.reading.parsing.text import is_dash, quote
from pcsched_xl.reading.parsing.weekdays import is_weekday
from pcsched_xl.reading.ranges.lists import Listing, read_list
from pcsched_xl.reading.ranges.shift_rows import ShiftRows

_LINE_AT = 3  # where there is no header


def read_shifts(origins: Origins, lines: Directory, crews: Directory) -> Listing:
    """Items are (weekday, from hour, to hour), and the line or crew if the row has one.

    A row for "Mon-Fri" gives five. A line's closed day has None for its hours.
    """
    listing, findings = Listing((*SHIFTS.order, "Line"), _shown), origins.findings
    complete = partial(_complete, lines=lines, crews=crews, findings=findings)
    table = read_list(SHIFTS_OF_CREWS if crews else SHIFTS, _has_weekday, complete, origins)
    if table is None:
        return listing
    rows, known = ShiftRows(table, findings), Directory([*lines, *crews])
    columns = table.layout.found.get("Line", ())
    named = {at: table.read(at, SHIFTS.fields["Line"], findings) for at in columns}
    for row in range(len(table.rows)):
        if rows.is_totals(row):
            findings.warn(table.place(row), "This row was taken as totals, and left out.")
            continue
        owners: dict[tuple[str, ...], Place] = {
            (known.spell(name),): table.layout.grid.place(table.rows[row], at)
            for at, names in named.items()
            if (name := names[row]) and not _is_for_all(name, known, crews)
        }
        days, spans = rows.days(row), rows.spans(row)
        for line, place in (owners or {(): table.place(row, "Line")}).items():
            places = {name: table.place(row, name) for name in ("From", "To")} | {"Line": place}
            for shift in _shifts(days, spans, is_owned=bool(line)):
                listing.add((*shift, *line), table.place(row), **places)
    if rows.says_closed and not listing.items and not findings.errors:
        message = "No row of Shifts has any hours, so the plan runs round the clock."
        findings.warn(table.place(), message)
    return listing


def _is_for_all(name: str, known: Directory, crews: Directory) -> bool:
    return names_nothing(name, "Line", known) or bool(crews and names_nothing(name, "Crew", known))


def _shifts(days: list[int], spans: list[Span], *, is_owned: bool) -> Iterator[tuple[Any, ...]]:
    for day in days:
        for begins, ends in spans:
            later = int(begins > 24)  # what follows a break after midnight
            yield (day + later) % 7, begins - 24 * later, ends % 24 or (24 if ends else 0)
        if is_owned and not spans:
            yield day, None, None


def _shown(shift: tuple[Any, ...]) -> list[object]:
    day, *hours = shift[:3]
    times = [None if hour is None else clock(hour) for hour in hours]
    return [WEEKDAYS[day].title(), *times, shift[3] if shift[3:] else None]


def _has_weekday(row: list[object]) -> bool:
    """Only a row with a figure in it is worth looking up in other languages."""
    is_timed = any(not isinstance(cell, str) or not cell.isalpha() for cell in row if cell)
    return any(map(is_weekday, row if is_timed else row[:1]))


def _find_crews(layout: Layout, lines: Directory, crews: Directory, findings: Findings) -> None:
    """A column such as Team may give crews their hours, or only say who works a line's shift."""
    for at in layout.unread:
        names, title = set(map(header_text, layout.cells(at))), quote(layout.name(at))
        names = {n for n in names if not (is_dash(n) or names_nothing(n, "Crew", crews))}
        others = sorted(name for name in names if name not in crews and name not in lines)
        is_called = header_key(layout.title(at)) in ("crew", "team")
        if not (any(name in crews for name in names) or (is_called and others)):
            continue
        if others or layout.read_as(at):
            why = f", as Crews lacks {sample(others)}" if others else ""
            text = f"{title} is not read{why}. So these are the lines' shifts, and give no crew "
            text += "its hours. Is that right?"
        else:
            layout.found.setdefault("Line", []).append(at)
            if layout.header is None or not (layout.grid.file or is_called):
                continue
            text = f"{title} was taken to give those crews their own hours. A line with no shifts "
            text += "is then always open. If it only says who works the lines' shifts, ignore it."
        findings.ask(layout.question(at, text, "Line", IGNORE, is_grave=True))


def _complete(layout: Layout, lines: Directory, crews: Directory, findings: Findings) -> None:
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
    if crews:
        _find_crews(layout, lines, crews, findings)
    for at in [] if lines or crews else filter(layout.is_filled, found.pop("Line", [])):
        message = "is not read, because there is no Lines table. Every shift counts."
        findings.warn(layout.place(at), f"The column {quote(layout.title(at))} {message}")
    for begins, ends in (("From", "To"), ("Break from", "Break to")):
        if len(lasts := found.get(ends, [])) > len(found.get(begins, [])):
            message = f'Each "{ends}" column of Shifts needs a "{begins}" column.'
            findings.error(layout.place(lasts[-1]), message)
    if not found.keys() & {"From", "To", "Hours"}:
        findings.error(layout.place(), f'{SHIFTS.title} needs the columns "From" and "To".')
