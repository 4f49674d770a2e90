"""Holidays: dates in a row or in columns, and spans of them."""

import datetime as dt
import re
from dataclasses import replace
from functools import partial

from pcsched.model.values import Field
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout, say_read_as
from pcsched_xl.reading.headers.shapes import HOLIDAYS, meaning
from pcsched_xl.reading.headers.words import time_unit, unit_of
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing import dates, languages
from pcsched_xl.reading.parsing.codes import code_of
from pcsched_xl.reading.parsing.text import is_blank, is_dash, quote
from pcsched_xl.reading.ranges.lists import Listing, read_list
from pcsched_xl.reading.tables.columns import read_column
from pcsched_xl.reading.tables.table import Table

_FIRST = replace(HOLIDAYS.fields["Date"], name="The holiday", blank="none")
_LAST = replace(_FIRST, name="The holiday's last day")
_PART_OF_A_DAY = re.compile(r"\b(half|morning|afternoon|noon|only|[ap]m)\b|\d:\d\d|\d ?[ap]m\b|½")
_LONGEST_SHUTDOWN = 62  # days; two dates further apart are hardly its ends
_LONGEST_SPAN = 366

Days = list[dt.date | None]


def read_holidays(origins: Origins) -> Listing:
    """Items are dates: every one of a span."""
    listing, findings = Listing(["Date"]), origins.findings
    complete = partial(_complete, findings=findings)
    table = read_list(HOLIDAYS, _has_date, complete, origins)
    if table is None:
        return listing
    found, grid = table.layout.found, table.layout.grid
    columns = {at: _spans(table, at, findings) for at in found["Date"]}
    for at in found.get("To", []):
        own = max((each for each in columns if each < at), default=min(columns))
        lasts = read_column(grid, table.rows, at, _LAST, table.style, findings)
        firsts, typed = columns[own]
        columns[own] = firsts, [new or old for new, old in zip(lasts, typed, strict=True)]
    if "Days" in found:
        _count_days(table, *columns[min(columns)], findings)
    elif len(columns) == 2 and "To" not in found and table.layout.header is None:
        _question_pairs(table, columns[min(columns)][0], columns[max(columns)][0], findings)
    for at, ends in columns.items():
        for row, first, last in zip(table.rows, *ends, strict=True):
            place = grid.place(row, at)
            length = (last - first).days + 1 if first and last else 1
            if last and not first and place not in findings.failed:
                findings.error(place, "The holiday has a last day, but no first.")
            elif length < 1:
                findings.error(place, "The holiday ends before it begins.")
            elif length > _LONGEST_SPAN:
                findings.error(place, "The holiday lasts over a year. Check its last day.")
            elif first:
                for day in range(length):
                    listing.add(first + dt.timedelta(day), place)
    return listing


def _is_date(value: object) -> bool:
    return dates.looks_like_date(value) or bool(code_of(value) or dates.split_span(value))


def _has_date(row: list[object]) -> bool:
    return any(map(_is_date, row))


def _complete(layout: Layout, findings: Findings) -> None:
    """What a column holds outranks its header: "Holiday" may be over dates, or over their names."""
    found, grid = layout.found, layout.grid
    cells = list(map(layout.cells, range(grid.width)))
    free = [at for at in range(grid.width) if at in layout.read or not layout.read_as(at)]
    dated = [at for at in free if _has_date(cells[at])]
    if not dated:
        if filled := [at for at in free if cells[at]]:
            found.setdefault("Date", filled)
        return
    lasts = [at for at in found.get("To", []) if at in dated] + [
        at for at in dated if at - 2 in dated and cells[at - 1] and all(map(_is_to, cells[at - 1]))
    ]
    days = [at for at in found.get("Days", []) if at not in dated and _is_days(layout.title(at))]
    firsts = [at for at in dated if at not in lasts] or found.get("Date", [])
    for at in firsts:
        if not is_blank(layout.title(at)) and not meaning(layout.title(at), layout.shape):
            say_read_as("Date", at, layout, findings)
    layout.found = {
        n: each for n, each in (("Date", firsts), ("To", lasts), ("Days", days)) if each
    }
    for at in set(free) - layout.read:
        for row in layout.body:
            value = grid.rows[row][at]
            if not isinstance(value, str) or is_blank(value) or (at + 1 in lasts and _is_to(value)):
                continue
            if len(value) > 1 and meaning(value, HOLIDAYS) in (("To", 0), ("To", 1)):
                message = "To close a span of days, put the headers From and To over its two dates."
                findings.warn(grid.place(row, at), f"{quote(value)} is not read. {message}")
            elif _PART_OF_A_DAY.search(value.casefold()):
                message = "A holiday closes the whole day, on every line. For less, use Exceptions."
                findings.warn(grid.place(row, at), f"{quote(value)} is not read. {message}")
            elif len(grid.rows) == 1 and not meaning(value, HOLIDAYS):
                findings.warn(grid.place(row, at), f"{quote(value)} is no date, so is no holiday.")


def _is_days(title: object) -> bool:
    return time_unit(title) is None and unit_of(title) in ("", "d", "days", "calendar days")


def _is_to(value: object) -> bool:
    return is_dash(value) or (isinstance(value, str) and languages.fold(value) in languages.TO)


def _spans(table: Table, at: int, findings: Findings) -> tuple[Days, Days]:
    """The first days in a column, and the last days of its cells that hold a whole span."""
    grid = table.layout.grid
    pairs = [dates.split_span(row[at]) or (row[at], None) for row in grid.rows]
    style = table.style.refined(end for pair in pairs for end in pair)

    def read(end: int, field: Field) -> Days:
        ends = replace(grid, left=grid.left + at, rows=[[pair[end]] for pair in pairs])
        return read_column(ends, table.rows, 0, field, style, findings)

    return read(0, _FIRST), read(1, _LAST)


def _count_days(table: Table, firsts: Days, lasts: Days, findings: Findings) -> None:
    """A number of days gives the last day, or else has to agree with it."""
    with findings.lenient(any(lasts)):
        counts = table.read(table.layout.columns["Days"], HOLIDAYS.fields["Days"], findings)
    for row, (first, last, count) in enumerate(zip(firsts, lasts, counts, strict=True)):
        if first is None or count is None:
            continue
        place = table.place(row, "Days")
        if count % 1 or not 1 <= count <= _LONGEST_SPAN:
            message = "is not read: it must be whole days, up to a year. For less, use Exceptions."
            findings.warn(place, f"{quote(count)} {message}")
            continue
        lasts[row] = end = last or first + dt.timedelta(count - 1)
        length = min((end - first).days + 1, _LONGEST_SPAN)
        weekdays = sum((first.weekday() + day) % 7 < 5 for day in range(length))
        if count not in (length, weekdays) or (last is None and 1 < count != weekdays):
            message = f"The holiday was read as every day from {quote(first)} to {quote(end)}."
            findings.warn(place, message)


def _question_pairs(table: Table, firsts: Days, seconds: Days, findings: Findings) -> None:
    pairs = [(row, a, b) for row, (a, b) in enumerate(zip(firsts, seconds, strict=True)) if a and b]
    for row, first, second in pairs:
        if 1 < (second - first).days <= _LONGEST_SHUTDOWN:
            findings.warn(
                table.place(row),
                f"{quote(first)} and {quote(second)} were read as two holidays. To close the days "
                "between them too, put the headers From and To over them.",
            )
            return
