"""The Columns range: reading its rows, and the rows that an import leaves in it."""

import csv
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from pcsched.model.values import Field, Kind
from pcsched_xl.file_tables import CARRY, COLUMNS, COLUMNS_HEADERS, FILE_TABLES, IGNORE
from pcsched_xl.notices import Place
from pcsched_xl.reading.files.opening import SheetRule
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers, resource_title
from pcsched_xl.reading.headers.rules import Rule, header_text
from pcsched_xl.reading.headers.shapes import Shape, guess
from pcsched_xl.reading.mapping.rulebook import Rulebook, spelt, table_named
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.reading.tables.growth import table_grid
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.units import unit_read

_SHAPE = Shape(
    COLUMNS,
    "column",
    {name: Field(name, "", name, "", Kind.TEXT, "", blank="none") for name in COLUMNS_HEADERS},
    spellings={},
    usual=COLUMNS_HEADERS[:3],
)

Row = tuple[str, ...]


def read_rulebook(names: Names, findings: Findings) -> Rulebook:
    """The rules of the workbook's Columns range, if it has one with its headers."""
    with findings.aside():  # an older workbook may use the name for anything
        names.look_up([COLUMNS], tables=True)
    if COLUMNS not in names.targets:
        was_deleted = any("#REF!" in each.formula for each in names.cells.port.definitions(COLUMNS))
        return Rulebook(was_deleted, name_is_taken=COLUMNS in names.broken and not was_deleted)
    area = names.area(COLUMNS)
    with findings.aside() as held:
        grid = table_grid(area, _SHAPE, names, findings) if area else Grid()
        layout = match_headers(grid, _SHAPE, find_header(grid.rows, _SHAPE), (), findings)
    if layout.missing and (grid.rows or not area):
        return Rulebook(name_is_taken=True)
    findings.take(held)
    book = Rulebook(has_range=True)
    for row in layout.body:
        cells = {name: grid.rows[row][at] for name, at in layout.columns.items()}
        if not all(map(is_blank, cells.values())):
            places = {name: grid.place(row, at) for name, at in layout.columns.items()}
            try:
                _add(book, [header_text(cells.get(name)) for name in COLUMNS_HEADERS], places)
            except ValueError as error:
                findings.error(places["Table"], str(error))
    return book


def _add(book: Rulebook, row: Sequence[str], places: Mapping[str, Place]) -> None:
    table, header, read_as, leave_out, sheet, stored_as = row
    table = table_named(table)
    if sheet:
        first = book.sheets.setdefault(table, SheetRule(sheet, places["Sheet"]))
        if first.name.casefold() != sheet.casefold():
            raise ValueError(
                f'Columns has both "{first.name}" and "{sheet}" as the Sheet of {table}.'
            )
    if not header and (read_as or leave_out):
        raise ValueError("This row of Columns needs the Header that the file has.")
    if header:
        values = next(csv.reader([leave_out], skipinitialspace=True), [])
        values = [value.strip() for value in values if value.strip()]
        rule = Rule(header, places["Header"], spelt(read_as), tuple(values), stored_as)
        if book.rules[table].setdefault(header.casefold(), rule) is not rule:
            raise ValueError(f'Columns has two rows for "{header}" of {table}. Keep one.')


def rows_to_store(
    book: Rulebook, grids: Mapping[str, Grid], tables: Mapping[str, Table]
) -> pd.DataFrame:
    """A row for each column of these files' `tables`, and the rows of the others as they were.

    A table's sheet is on its first row.
    """
    rows: list[Row] = []
    for name in FILE_TABLES:
        sheet = book.sheets[name].name if name in book.sheets else ""
        if name in grids:
            sheet = str(grids[name].sheet) if grids[name].was_chosen else sheet
            rules = list(_as_read(tables[name])) if name in tables else []
        else:
            rules = list(book.rules[name].values())
        for rule in rules or [Rule("", Place())] * bool(sheet):
            values = ", ".join(map(_quoted, rule.leave_out))
            rows.append((name, rule.header, rule.read_as, values, sheet, rule.stored_as))
            sheet = ""
    cells = [[cell or None for cell in row] for row in rows]
    return pd.DataFrame(cells, columns=list(COLUMNS_HEADERS), dtype=object)


def given_up(table: Table) -> list[str]:
    """The workbook's columns that the last import filled, and that this one reads otherwise."""
    layout, titles = table.layout, table.titles().values()
    rules = filter(None, map(layout.rule, range(layout.grid.width)))
    return [rule.stored_as for rule in rules if rule.stored_as and rule.stored_as not in titles]


def _as_read(table: Table) -> Iterator[Rule]:
    layout, seen = table.layout, set()
    titles = {at: name for name, each in layout.found.items() for at in each}
    titles = titles if layout.shape.order else table.titles()
    for at in range(layout.grid.width):
        header = header_text(layout.title(at))
        if header and header.casefold() not in seen:
            seen.add(header.casefold())
            leave_out = layout.leave_out.get(at, ())
            yield Rule(header, Place(), _read_as(layout, at), leave_out, titles.get(at, ""))


def _read_as(layout: Layout, at: int) -> str:
    if layout.read_as(at) not in ("", CARRY):
        return layout.read_as(at)
    for name, positions in layout.found.items():
        if at in positions:
            unit = unit_read(layout, at, layout.shape.fields[name])
            return f"{name} ({unit})" if unit else name
    if at in layout.resources.values():
        return resource_title(layout, at)
    if layout.shape.order and not layout.read_as(at):  # a short list keeps no other column
        # The Line of a shift counts as soon as there are lines.
        return "Line" if (guess(layout.title(at), layout.shape) or [""])[0] == "Line" else IGNORE
    return IGNORE if layout.is_ignored(at) else CARRY


def _quoted(value: str) -> str:
    return '"{}"'.format(value.replace('"', '""')) if {",", '"'} & set(value) else value
