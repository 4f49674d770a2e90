"""Finding a table in the workbook, whatever is wrong in its rows, so that it can be rewritten."""

from dataclasses import replace

import xlwings as xw

from pcsched.model.fields import CELLS
from pcsched.model.values import Field, Kind
from pcsched_xl.excel.port import Rows, Spot
from pcsched_xl.own_table import OwnTable, text_of
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.shapes import ORDERS, WIDEST, exactly
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.tables.growth import table_area
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.limits import COLUMNS, ROWS

_SAMPLE = 60.0
_NO_UNIT = (Kind.TEXT, Kind.NAMES, Kind.FLAG, Kind.CHOICE, Kind.DATE)


def own_table(book: xw.Book, name: str) -> OwnTable | None:
    """None if the workbook has no such range, or uses its name for something else."""
    names, quiet = _all_names(book), Findings()
    names.look_up({name} - {*names.targets, *names.broken}, tables=True)
    shape, named = exactly(ORDERS if name == "Orders" else WIDEST[name]), names.area(name)
    products = names.area("Products") if name != "Products" else None
    if named is None or (products and named.meets(products)):
        return None
    cells, area = names.cells, table_area(named, shape, names, quiet)
    grid = cells.grid(area)
    # The first job of Frozen would pass for the second row of its header.
    header = find_header(grid.rows[:1] if name == "Frozen" else grid.rows, shape)
    layout = match_headers(grid, shape, header, (), quiet)
    is_matrix = name == "Changeovers" and not {"From", "To"} <= layout.found.keys()
    if is_matrix or (shape.order and layout.header is None):
        spot = _bounded(named, cells)
        return OwnTable(spot, [], [], {}, cells.port.values(*spot))
    if layout.header is None or (name != "Products" and not shape.order and layout.missing):
        return None
    bottom = grid.numbers[-1] if area.bottom == ROWS else area.bottom
    spot = _bounded(replace(area, top=grid.numbers[layout.header.bottom], bottom=bottom), cells)
    titles = [layout.title(at) for at in range(spot.area.columns)]
    # The one column of Frozen is headed Product on a sheet.
    read = {at: "Product" if each == "Frozen" else each for each, at in layout.columns.items()}
    units = {at: _unit(layout, at, shape.fields[each]) for each, at in layout.columns.items()}
    headers = [read.get(at, text_of(title)) for at, title in enumerate(titles)]
    return OwnTable(spot, headers, titles, units, cells.port.values(*spot)[1:])


def table_layout(book: xw.Book, name: str) -> tuple[str, Area, list[object]] | None:
    """A table's sheet, its cells from the header's last row down, and the header of each column:
    the plain name of one that is read, and any other as typed. None without a range or a header."""
    table = own_table(book, name)
    return (*table.spot, list(table.headers)) if table and table.headers else None


def own_cell(book: xw.Book, name: str) -> Spot | None:
    """The cell of a single value. None if its name is absent, broken or a constant."""
    names = Names(Cells(book), Findings())
    names.look_up([name])
    if (area := names.area(name)) is None:
        return None
    block = names.cells.merged(area)
    return Spot(block.sheet, Area(block.top, block.left))


def _all_names(book: xw.Book) -> Names:
    """A table that has grown stops short of every other input."""
    names = Names(Cells(book), Findings())
    names.look_up(CELLS)
    names.look_up_tables()
    return names


def _bounded(area: Region, cells: Cells) -> Spot:
    """Whole rows or columns end where the sheet's contents do."""
    used = cells.used(area.sheet)
    bottom = max(used.bottom, area.top) if area.bottom == ROWS else area.bottom
    right = max(used.right, area.left) if area.right == COLUMNS else area.right
    return Spot(area.sheet, replace(area, bottom=bottom, right=right).area)


def _unit(layout: Layout, at: int, field: Field) -> float | None:
    """What the reader makes of a number under this header tells what the header does to it."""
    if field.kind in _NO_UNIT or layout.shape.name == "Shifts":
        return 1
    if layout.shape.name == "Resources":
        return None  # its unit is applied later, against the product table's
    rows: Rows = [*layout.grid.rows[: layout.body.start], [_SAMPLE] * layout.grid.width]
    grid = Grid(width=layout.grid.width, rows=rows, numbers=list(range(len(rows))))
    sample = Table(replace(layout, grid=grid), [len(rows) - 1], Style(), [])
    [value] = sample.read(at, field, Findings())
    if field.kind is Kind.SHARE or value == _SAMPLE:
        return 1
    return value / _SAMPLE if field.kind is Kind.HOURS and isinstance(value, float) else None
