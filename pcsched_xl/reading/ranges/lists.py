"""The small ranges that may do without a header, and the two plainest: Resources and Frozen.

One that is blank, or has only its header, sets nothing.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header, header_score
from pcsched_xl.reading.headers.layout import Layout, take_in_order
from pcsched_xl.reading.headers.shapes import FROZEN, RESOURCES, Shape, meaning
from pcsched_xl.reading.headers.unread import report_columns
from pcsched_xl.reading.headers.words import TIME_NAMES, time_unit
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory, parse_name, spell_genes
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import is_blank, quote
from pcsched_xl.reading.parsing.values import says_no_limit
from pcsched_xl.reading.tables.columns import read_column
from pcsched_xl.reading.tables.growth import Belongs, grown_down, grown_right, table_area
from pcsched_xl.reading.tables.rows import repeats_header
from pcsched_xl.reading.tables.table import Table, gather

_FROZEN = Field("Frozen", "", "", "", Kind.TEXT, "", blank="none")


@dataclass
class Listing:
    """The clean `items` of a range, each with its places by column header (or None for all).

    On a sheet they go under `headers`, each as the row that `shown` makes of it.
    """

    headers: Sequence[str]
    shown: Callable[[Any], Sequence[object]] = lambda item: [item]
    items: list[Any] = field(default_factory=list)
    places: list[dict[str | None, Place]] = field(default_factory=list)

    def add(self, item: object, place: Place, **others: Place) -> None:
        self.items.append(item)
        self.places.append({None: place} | dict(others.items()))

    def place(self, row: int | None, column: str | None) -> Place:
        places = self.places[row or 0]
        return places.get(column, places[None])

    def whole(self) -> pd.DataFrame:
        return pd.DataFrame(map(self.shown, self.items), columns=list(self.headers), dtype=object)


def read_list(
    shape: Shape, belongs: Belongs, complete: Callable[[Layout], None], origins: Origins
) -> Table | None:
    """The list as a table with no column read yet; None if it has no rows that can be read.

    `belongs` tells one of its rows, and `complete` finds the columns that no header names.
    """
    shape, findings = origins.shape(shape), origins.findings
    grid = _grid(shape, belongs, origins)
    header = find_header(grid.rows, shape)
    if header and header_score(header.titles, shape) < 2 and belongs(list(header.titles)):
        header = None
    layout = origins.lay_out(grid, shape, header)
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
    if layout.missing:
        return None
    table = gather(
        layout, rows, origins.around(grid) if shape.name == "Holidays" else Style(), findings
    )
    origins.tables |= {shape.name: table} if grid.file else {}
    return table


def read_resources(origins: Origins) -> tuple[Listing, float | None]:
    """Items are (name, amount available). Also gives the hours in the amounts' unit, if any."""

    def belongs(row: list[object]) -> bool:
        return isinstance(row[0], str) and any(
            isinstance(cell, int | float) or says_no_limit(cell) for cell in row
        )

    def complete(layout: Layout) -> None:
        take_in_order(layout, RESOURCES.order, findings)

    listing, findings = Listing(RESOURCES.order, shown=list), origins.findings
    table = read_list(RESOURCES, belongs, complete, origins)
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
    unit = time_unit(table.layout.unit_title(columns["Available"]))
    listing.headers = ("Resource", f"Available ({TIME_NAMES[unit]})" if unit else "Available")
    return listing, unit


def amounts_available(
    resources: Listing, unit: float | None, products: Table | None, findings: Findings
) -> dict[str, float | None]:
    """Each amount in the unit of its column in the product table, where both are units of time."""
    amounts = dict(resources.items)
    if products is None:
        return amounts
    layout = products.layout
    for name, at in layout.resources.items():
        used, given = time_unit(layout.unit_title(at)), time_unit(name) or unit
        if used and given and amounts[name]:
            amounts[name] *= given / used
        elif used and used < 1 and amounts[name]:
            findings.warn(
                layout.place(at),
                f"The amount available was taken to be in the unit of {quote(layout.title(at))}. "
                'If it is in hours, head it "Available (h)".',
            )
    return amounts


def read_frozen(origins: Origins, jobs: Directory, lines: Directory) -> Listing:
    """Items are genes, from a row or a column."""

    def belongs(row: list[object]) -> bool:
        text = parse_name(row[0]) if isinstance(row[0], str | int | float) else ""
        return text in jobs or re.sub(r"(/\d+)?(@[^@]*)?$", "", text, count=1) in jobs

    listing, findings, shape = Listing(["Product"]), origins.findings, origins.shape(FROZEN)
    grid = _grid(shape, belongs, origins)
    rows, columns = list(range(len(grid.rows))), list(range(grid.width))
    if grid.file and (shape.told or find_header(grid.rows[:2], shape)):
        table = read_list(FROZEN, belongs, lambda layout: None, origins)
        rows, columns = (table.rows, table.layout.found["Frozen"]) if table else ([], [])
    cells = [
        (row, at, text)
        for at in columns
        for row, text in zip(
            rows, read_column(grid, rows, at, _FROZEN, Style(), findings), strict=True
        )
        if text and (row + at or text in jobs or not meaning(text, FROZEN))
    ]
    if len({row for row, _, _ in cells}) > 1 and len({at for _, at, _ in cells}) > 1:
        findings.error(origins.place("Frozen"), "Frozen must be one row or one column of products.")
        return listing
    for row, at, text in cells:
        for gene in spell_genes(text, jobs, lines):
            listing.add(gene, grid.place(row, at))
    return listing


def _grid(shape: Shape, belongs: Belongs, origins: Origins) -> Grid:
    name, names, findings = shape.name, origins.names, origins.findings
    if name in origins.files or names is None:
        return origins.grid(shape) or Grid()
    target = names.targets.get(name, [])
    if not isinstance(target, Region):
        grid = Grid(words=f"The name {name}")
        for number, value in enumerate(target):
            grid.add(number, [value])
        return grid
    if name in ("Frozen", "Holidays") and target.top == target.bottom:
        target = grown_right(name, target, target.top, belongs, names, findings)
        if name == "Frozen" and target.left < target.right:
            return names.cells.grid(target)
    if name == "Frozen":
        return names.cells.grid(grown_down(name, target, belongs, names, findings))
    return names.cells.grid(table_area(target, shape, names, findings, belongs=belongs))
