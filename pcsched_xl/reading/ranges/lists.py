"""The small optional ranges: Resources, Shifts, Holidays and Frozen.

Each may have a header or not. One that is blank, or has only its header, sets nothing.
"""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import header_key
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.dates import is_serial, looks_like_date
from pcsched_xl.reading.parsing.hours import NAMED_TIMES, as_duration, parse_clock, parse_weekdays
from pcsched_xl.reading.parsing.labels import Directory, parse_name
from pcsched_xl.reading.parsing.text import (
    Unreadable,
    is_blank,
    is_dash,
    is_error,
    quote,
    says_nothing,
)
from pcsched_xl.reading.parsing.values import (
    Style,
    as_seen,
    read_column,
    require_value,
    resource_field,
)
from pcsched_xl.reading.ranges.growth import Belongs, grown_down, grown_right

T = TypeVar("T")

_RESOURCE = Field("The resource's name", "", "", "", Kind.TEXT, "")
_AVAILABLE = resource_field("The amount available", blank="no limit")
_CLOCK = Field("", "", "", "h", Kind.HOURS, "")
_HOLIDAY = Field("The holiday", "", "", "", Kind.DATE, "", blank="none")
_FROZEN = Field("Frozen", "", "", "", Kind.TEXT, "", blank="none")

_RESOURCE_TITLES = (
    "resources?(name)?|name",
    "(amount|qty|quantity)?available|amount|limit|capacity|qty|quantity|(in)?stock",
)
_SHIFT_TITLES = (
    "(week)?days?|dayof(the)?week",
    "(shift)?(from|starts?|begins?|opens?)(time)?",
    "(shift)?(to|ends?|until|finish|closes?)(time)?",
)
_HOLIDAY_TITLES = re.compile("holiday|^(dates?|days?|daysoff|from)$|closed|shutdown|nonworking")
_FROZEN_TITLES = re.compile("frozen[a-z]*|products?|sku|item")
_CLOSED = ("closed", "off", "dayoff", "noshift")
# What a title may hold, though it has digits: a remark in brackets, and a year after its words.
_ASIDES = re.compile(r"\(.*\)| 20\d\d$")


@dataclass
class Listing:
    """The clean `items` of a range, each with its places by column header (or None for all)."""

    items: list[Any] = field(default_factory=list)
    places: list[dict[str | None, Place]] = field(default_factory=list)

    def add(self, item: object, place: Place, **others: Place) -> None:
        self.items.append(item)
        self.places.append({None: place} | dict(others.items()))

    def place(self, row: int | None, column: str | None) -> Place:
        places = self.places[row or 0]
        return places.get(column, places[None])


def read_resources(names: Names, findings: Findings) -> Listing:
    """Items are (name, amount available)."""

    def belongs(row: list[object]) -> bool:
        return isinstance(row[0], str) and any(isinstance(cell, int | float) for cell in row)

    listing = Listing()
    grid = _grid("Resources", belongs, names, findings)
    rows, (name_at, amount_at) = _body(grid, _RESOURCE_TITLES)
    grid.fill_merged(rows, [amount_at])
    labels = read_column(grid, rows, name_at, _RESOURCE, Style(), findings)
    amounts = read_column(grid, rows, amount_at, _AVAILABLE, Style(), findings)
    seen = set()
    for row, label, amount in zip(rows, labels, amounts, strict=True):
        if label and label.casefold() in seen:
            findings.error(grid.place(row, name_at), f'Resources names "{label}" twice.')
        elif label:
            seen.add(label.casefold())
            listing.add(
                (label, amount), grid.place(row, name_at), Available=grid.place(row, amount_at)
            )
    return listing


def read_shifts(names: Names, findings: Findings) -> Listing:
    """Items are (weekday, from hour, to hour). A row for "Mon-Fri" gives five."""

    def belongs(row: list[object]) -> bool:
        return any(isinstance(cell, str) and _is_weekday(cell) for cell in row)

    listing = Listing()
    grid = _grid("Shifts", belongs, names, findings)
    rows, (day_at, from_at, to_at) = _body(grid, _SHIFT_TITLES)
    grid.fill_merged(rows, [day_at])
    grid.fill_merged(rows, [from_at, to_at])
    for row, begins, ends in zip(rows, *_clocks(grid, rows, from_at, to_at), strict=True):
        if _is_closed(begins) and _is_closed(ends) and _is_weekday(grid.rows[row][day_at]):
            continue
        places = [grid.place(row, at) for at in (day_at, from_at, to_at)]
        days = _parsed(parse_weekdays, grid.rows[row][day_at], "weekday", places[0], findings)
        start = _parsed(parse_clock, begins, '"from"', places[1], findings)
        end = _parsed(parse_clock, ends, '"to"', places[2], findings)
        if days and start is not None and end is not None:
            for day in days:
                listing.add((day, start, end), places[0], From=places[1], To=places[2])
    return listing


def _clocks(grid: Grid, rows: list[int], *columns: int) -> list[list[object]]:
    """Columns of times. Where all are within 0 and 1, they are Excel's, less their format."""
    clocks = [as_seen(grid, rows, at, _CLOCK) for at in columns]
    values = [value for column in clocks for value in column if not _is_closed(value)]
    shares = [value for value in values if isinstance(value, float) and 0 <= value <= 1]
    if len(shares) == len(values) and any(share % 1 for share in shares):
        return [list(map(as_duration, column)) for column in clocks]
    return clocks


def _is_closed(value: object) -> bool:
    return is_blank(value) or is_dash(value) or says_nothing(value) or header_key(value) in _CLOSED


def read_holidays(names: Names, style: Style, findings: Findings) -> Listing:
    """Items are dates, from a row or a column. Words beside or above them are left alone."""
    listing = Listing()
    grid = _grid("Holidays", lambda row: any(map(_is_date, row)), names, findings)
    style = style.refined(cell for row in grid.rows for cell in row)
    dated = [at for at in range(grid.width) if any(_is_date(row[at]) for row in grid.rows)]
    if len(dated) > 1 and re.fullmatch("to|until|end.*", header_key(grid.rows[0][dated[1]])):
        findings.error(grid.place(0, dated[1]), "Holidays cannot be spans. List each date.")
    for at in dated if dated and len(grid.rows) > 1 else range(grid.width):
        first = grid.rows[0][at]
        known = _HOLIDAY_TITLES.search(header_key(first))
        is_heading = _is_title(first) and bool(known or dated)
        if is_heading and not known:
            findings.warn(grid.place(0, at), f"{quote(first)} is no date, so is no holiday.")
        rows = range(is_heading, len(grid.rows))
        for row, date in zip(
            rows, read_column(grid, rows, at, _HOLIDAY, style, findings), strict=True
        ):
            if date:
                listing.add(date, grid.place(row, at))
    return listing


def read_frozen(names: Names, products: Directory, findings: Findings) -> Listing:
    """Items are genes, from a row or a column."""

    def belongs(row: list[object]) -> bool:
        return isinstance(row[0], str | int | float) and parse_name(row[0]) in products

    listing = Listing()
    grid = _grid("Frozen", belongs, names, findings)
    rows = range(len(grid.rows))
    cells = [
        (row, at, text)
        for at in range(grid.width)
        for row, text in enumerate(read_column(grid, rows, at, _FROZEN, Style(), findings))
        if text and (row + at or text in products or not _FROZEN_TITLES.fullmatch(header_key(text)))
    ]
    if len({row for row, _, _ in cells}) > 1 and len({at for _, at, _ in cells}) > 1:
        findings.error(names.place("Frozen"), "Frozen must be one row or one column of products.")
        return listing
    for row, at, text in cells:
        for gene in products.split(text):
            listing.add(gene, grid.place(row, at))
    return listing


def _grid(name: str, belongs: Belongs, names: Names, findings: Findings) -> Grid:
    target = names.targets.get(name, [])
    if not isinstance(target, Region):
        grid = Grid(words=f"The name {name}")
        for number, value in enumerate(target):
            grid.add(number, [value])
        return grid
    if name in ("Frozen", "Holidays") and target.top == target.bottom:
        target = grown_right(name, target, target.top, belongs, names, findings)
        if target.left < target.right:
            return names.cells.grid(target)
    return names.cells.grid(grown_down(name, target, belongs, names, findings))


def _body(grid: Grid, titles: tuple[str, ...]) -> tuple[list[int], list[int]]:
    """The rows under any title and header, and the columns: by header if need be, else in order."""
    grid.widen(len(titles))
    columns, first = list(range(len(titles))), 0
    for index, row in enumerate(grid.rows[:3]):
        keys = [header_key(cell) for cell in row]
        found = [[at for at, key in enumerate(keys) if re.fullmatch(t, key)] for t in titles]
        if all(found):
            columns, first = [each[0] for each in found], index + 1
            break
        if index == 0 and all(_is_title(row[at]) for at in columns[1:]):
            first = 1
    rows = range(first, len(grid.rows))
    return [row for row in rows if not all(is_blank(grid.rows[row][at]) for at in columns)], columns


def _is_title(value: object) -> bool:
    if not isinstance(value, str) or is_blank(value) or is_error(value):
        return False
    try:
        require_value(value)
    except Unreadable:
        return False
    if header_key(value) in NAMED_TIMES:
        return False
    return not re.search(r"\d", _ASIDES.sub("", value))


def _is_date(value: object) -> bool:
    if isinstance(value, int | float):
        return is_serial(value)
    return isinstance(value, dt.date) or looks_like_date(value)


def _is_weekday(value: object) -> bool:
    try:
        return bool(parse_weekdays(value))
    except Unreadable:
        return False


def _parsed(
    parse: Callable[[object], T], value: object, title: str, place: Place, findings: Findings
) -> T | None:
    try:
        require_value(value)
        if is_blank(value):
            raise Unreadable("is blank, but needs a value.")
        return parse(value)
    except Unreadable as error:
        findings.error(place, f"The shift's {title} {error}")
        return None
