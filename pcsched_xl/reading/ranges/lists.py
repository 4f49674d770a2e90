"""The small ranges that may do without a header, and the two plainest: Resources and Frozen.

One that is blank, or has only its header, sets nothing.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header, header_score
from pcsched_xl.reading.headers.layout import Layout, match_headers, report_columns, take_in_order
from pcsched_xl.reading.headers.shapes import RESOURCES, Shape
from pcsched_xl.reading.headers.words import header_key, time_unit
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.labels import Directory, parse_name, spell_genes
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import is_blank, quote
from pcsched_xl.reading.parsing.values import says_no_limit
from pcsched_xl.reading.tables.columns import read_column
from pcsched_xl.reading.tables.growth import Belongs, grown_down, grown_right, table_grid
from pcsched_xl.reading.tables.rows import repeats_header
from pcsched_xl.reading.tables.table import Table, gather

_FROZEN = Field("Frozen", "", "", "", Kind.TEXT, "", blank="none")
_FROZEN_TITLES = re.compile("frozen[a-z]*|products?|sku|item|orders?|jobs?")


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


def read_list(
    shape: Shape,
    belongs: Belongs,
    complete: Callable[[Layout], None],
    names: Names,
    style: Style,
    findings: Findings,
) -> Table | None:
    """The range as a table with no column read yet; None if it has no rows that can be read.

    `belongs` tells one of its rows, and `complete` finds the columns that no header names.
    """
    grid = _grid(shape.name, shape, belongs, names, findings)
    header = find_header(grid.rows, shape)
    if header and header_score(header.titles, shape) < 2 and belongs(list(header.titles)):
        header = None
    layout = match_headers(grid, shape, header, (), findings)
    if not layout.body:
        return None
    complete(layout)
    report_columns(layout, findings)
    read = sorted(layout.read)
    rows = [
        row
        for row in layout.body
        if not all(is_blank(grid.rows[row][at]) for at in read)
        and not repeats_header(grid.rows[row], layout, read)
    ]
    return None if layout.missing else gather(layout, rows, style, findings)


def read_resources(names: Names, findings: Findings) -> tuple[Listing, float | None]:
    """Items are (name, amount available). Also gives the hours in the amounts' unit, if any."""

    def belongs(row: list[object]) -> bool:
        return isinstance(row[0], str) and any(
            isinstance(cell, int | float) or says_no_limit(cell) for cell in row
        )

    def complete(layout: Layout) -> None:
        take_in_order(layout, RESOURCES.order, findings)

    listing = Listing()
    table = read_list(RESOURCES, belongs, complete, names, Style(), findings)
    if table is None:
        return listing, None
    columns = table.layout.columns
    if "Available" not in columns:
        findings.error(table.place(), f'{RESOURCES.title} has no "Available" column. Add one.')
        return listing, None
    labels, amounts = (
        table.read(columns[n], RESOURCES.fields[n], findings) for n in RESOURCES.order
    )
    seen = set()
    for row, (label, amount) in enumerate(zip(labels, amounts, strict=True)):
        if label and label.casefold() in seen:
            findings.error(table.place(row), f'Resources names "{label}" twice.')
        elif label:
            seen.add(label.casefold())
            listing.add((label, amount), table.place(row), Available=table.place(row, "Available"))
    return listing, time_unit(table.layout.title(columns["Available"]))


def amounts_available(
    resources: Listing, unit: float | None, products: Table, findings: Findings
) -> dict[str, float | None]:
    """Each amount in the unit of its column in the product table, where both are units of time."""
    amounts, layout = dict(resources.items), products.layout
    for name, at in layout.resources.items():
        used, given = time_unit(layout.title(at)), time_unit(name) or unit
        if used and given and amounts[name]:
            amounts[name] *= given / used
        elif used and used < 1 and amounts[name]:
            findings.warn(
                layout.place(at),
                f"The amount available was taken to be in the unit of {quote(layout.title(at))}. "
                'If it is in hours, head it "Available (h)".',
            )
    return amounts


def read_frozen(names: Names, jobs: Directory, lines: Directory, findings: Findings) -> Listing:
    """Items are genes, from a row or a column."""

    def belongs(row: list[object]) -> bool:
        text = parse_name(row[0]) if isinstance(row[0], str | int | float) else ""
        return text in jobs or re.sub(r"(/\d+)?(@[^@]*)?$", "", text, count=1) in jobs

    listing = Listing()
    grid = _grid("Frozen", None, belongs, names, findings)
    rows = range(len(grid.rows))
    cells = [
        (row, at, text)
        for at in range(grid.width)
        for row, text in enumerate(read_column(grid, rows, at, _FROZEN, Style(), findings))
        if text and (row + at or text in jobs or not _FROZEN_TITLES.fullmatch(header_key(text)))
    ]
    if len({row for row, _, _ in cells}) > 1 and len({at for _, at, _ in cells}) > 1:
        findings.error(names.place("Frozen"), "Frozen must be one row or one column of products.")
        return listing
    for row, at, text in cells:
        for gene in spell_genes(text, jobs, lines):
            listing.add(gene, grid.place(row, at))
    return listing


def _grid(
    name: str, shape: Shape | None, belongs: Belongs, names: Names, findings: Findings
) -> Grid:
    target = names.targets.get(name, [])
    if not isinstance(target, Region):
        grid = Grid(words=f"The name {name}")
        for number, value in enumerate(target):
            grid.add(number, [value])
        return grid
    if name in ("Frozen", "Holidays") and target.top == target.bottom:
        target = grown_right(name, target, target.top, belongs, names, findings)
        if shape is None and target.left < target.right:
            return names.cells.grid(target)
    if shape is None:
        return names.cells.grid(grown_down(name, target, belongs, names, findings))
    return table_grid(target, shape, names, findings, belongs=belongs)
