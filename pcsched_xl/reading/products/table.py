"""From a grid that holds a product table, in a workbook or a file, to clean columns."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pcsched.model.fields import COLUMNS
from pcsched.model.values import Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import NEEDED, Layout, find_header, header_key, match_headers
from pcsched_xl.reading.parsing import dates
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.numbers import parse_number
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, quote, tidy
from pcsched_xl.reading.parsing.values import (
    Style,
    read_column,
    require_value,
    resource_field,
    style_of,
)
from pcsched_xl.reading.products.rows import product_rows

NO_HEADER = (
    "No header row was found for the product table. "
    "It needs the headers Product, Cost, Price, Labour, Deadline and Material."
)
_SERIAL_REACH = dt.timedelta(days=3660)


@dataclass
class ProductTable:
    """The clean `columns`, with the grid and the `rows` of it that they came from."""

    grid: Grid
    layout: Layout
    rows: list[int]
    columns: dict[str, list[Any]]
    style: Style

    def place(self, row: int | None = None, column: str | None = None) -> Place:
        """The cell of a product's value, or of the column's header."""
        positions = self.layout.resources | self.layout.columns
        at = positions.get(column or "Product", positions["Product"])
        return self.grid.place(self.layout.row if row is None else self.rows[row], at)

    def frame(self) -> pd.DataFrame:
        """For `Problem`. A missing column, which is reported already, is filled with zeros."""
        zeros = {name: [0.0] * len(self.rows) for name in NEEDED}
        return pd.DataFrame(zeros | self.columns, dtype=object)

    def whole(self) -> pd.DataFrame:
        """For a sheet: every column in the source's order, those that PCSched ignores too."""
        names = {at: name for name, at in (self.layout.resources | self.layout.columns).items()}
        taken = {header_key(name) or name for name in names.values()}
        table: dict[str, list[Any]] = {}
        for at, header in enumerate(self.grid.rows[self.layout.row]):
            if at in names:
                table[names[at]] = list(map(_for_cell, self.columns[names[at]]))
                continue
            values = _other_column([self.grid.rows[row][at] for row in self.rows], self.style)
            title = "Column" if is_blank(header) else tidy(str(header))
            if is_blank(header) or (header_key(title) or title) in taken:
                title = f"{title} {at + 1}"
            if not is_blank(header) or any(value is not None for value in values):
                table[title] = values
                taken.add(header_key(title) or title)
        return pd.DataFrame(table, dtype=object)


def read_products(
    grid: Grid,
    whole_place: Place,
    resources: Sequence[str],
    start: dt.date | None,
    findings: Findings,
) -> ProductTable | None:
    """Read the table, and report all that is wrong in it. None if there is nothing to go on."""
    header = find_header(grid)
    if header is None:
        findings.error(grid.place(0) if grid.rows else whole_place, NO_HEADER)
        return None
    layout = match_headers(grid, header, resources, findings)
    if "Product" not in layout.columns:
        return None
    rows = product_rows(grid, layout, findings)
    if not rows:
        message = "The product table has no products. Type them under this header."
        findings.error(grid.place(header, layout.columns["Product"]), message)
        return None
    fields = {name: (resource_field(name), at) for name, at in layout.resources.items()}
    fields |= {name: (COLUMNS[name], at) for name, at in layout.columns.items()}
    merged = grid.fill_merged(rows, {at for name, (_, at) in fields.items() if name != "Product"})
    if merged:
        message = "A merged cell, such as this one, counts in full for each product that it covers."
        findings.warn(merged[0], message)
    figures = [at for field, at in fields.values() if field.kind not in (Kind.TEXT, Kind.NAMES)]
    style = style_of(grid, rows, figures)
    field, at = fields.pop("Product")
    names = read_column(grid, rows, at, field, style, findings)
    columns = {"Product": names}
    for name, (field, at) in fields.items():

        def subject(index: int, name: str = name) -> str:
            return f"{name} of {quote(names[index])}" if names[index] else name

        columns[name] = read_column(grid, rows, at, field, style, findings, subject)
    table = ProductTable(grid, layout, rows, columns, style)
    _warn_of_hidden_rows(grid, rows, findings)
    _settle_names(table, findings)
    for name in ("Deadline", "Release"):
        _settle_serials(table, name, start, findings)
    return table


def _warn_of_hidden_rows(grid: Grid, rows: list[int], findings: Findings) -> None:
    numbers = set(grid.hidden(grid.numbers[rows[0]], grid.numbers[rows[-1]]) if grid.hidden else ())
    if hidden := [row for row in rows if grid.numbers[row] in numbers]:
        count = "1 product is" if len(hidden) == 1 else f"{len(hidden):,} products are"
        message = f"{count} on hidden or filtered rows. Such rows are read like any other."
        findings.warn(grid.place(hidden[0]), message)


def _settle_names(table: ProductTable, findings: Findings) -> None:
    """Spell each family one way and each name in After as the table does."""
    columns = table.columns
    first: dict[str, str] = {}
    for row, name in enumerate(columns["Product"]):
        if name and (twin := first.setdefault(name.casefold(), name)) != name:
            message = f'"{name}" and "{twin}" differ only in capitals, and count as two products.'
            findings.warn(table.place(row), message)
    if "Family" in columns:
        spelling: dict[str, str] = {}
        columns["Family"] = [
            family and spelling.setdefault(family.casefold(), family)
            for family in columns["Family"]
        ]
    if any(columns.get("After", ())):
        directory = Directory(columns["Product"])
        nothing = () if "0" in directory else ("0",)  # what a formula shows for an empty cell
        columns["After"] = [
            None if not text or text in nothing else tuple(directory.split(text))
            for text in columns["After"]
        ]


def _settle_serials(
    table: ProductTable, name: str, start: dt.date | None, findings: Findings
) -> None:
    """A date that has lost its format is a day number a century away. Say so once."""
    values = table.columns.get(name, [])
    told = False
    for row, value in enumerate(values):
        if not isinstance(value, float) or not dates.is_serial(value):
            continue
        date = dates.parse_date(value, in_1904=table.grid.in_1904).date()
        if start and abs(date - start) <= _SERIAL_REACH:
            values[row] = date
            message = f"{name} {quote(value)} was read as the date {quote(date)}."
        else:
            message = (
                f"{name} {quote(value)} was read as a day number. If it stands for "
                f"{quote(date)}, format it as a date and fill in StartDate."
            )
        if not told:
            findings.warn(table.place(row, name), message)
            told = True


def _for_cell(value: object) -> object:
    return (", ".join(value) or None) if isinstance(value, tuple) else value


def _other_column(raw: list[object], style: Style) -> list[object]:
    """As typed, but a column of nothing but numbers becomes numbers: it may be a resource's."""
    values: list[object] = []
    for value in raw:
        try:
            require_value(value)
            values.append(None if is_blank(value) else value)
        except Unreadable:
            values.append(str(value))
    texts = [value for value in values if isinstance(value, str)]
    if any(re.match(r"\s*(?:0\d|\+|\d{12})", text) for text in texts):  # codes, not amounts
        return values
    decimal = style.refined(texts).decimal
    try:
        return [parse_number(v, decimal) if isinstance(v, str) else v for v in values]
    except Unreadable:
        return values
