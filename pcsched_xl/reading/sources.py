"""The cells that the inputs come from, so that a later change to any of them can be noticed."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

import xlwings as xw

from pcsched.model.fields import CELLS, SEARCH_CELLS
from pcsched_xl.engine import is_headless
from pcsched_xl.excel.port import Rows, Spot
from pcsched_xl.excel.ports import port_of
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.names import Names
from pcsched_xl.sources import Source
from pcsched_xl.xlsx.limits import COLUMNS, ROWS
from pcsched_xl.xlsx.values import to_serial

# How a search is set up does not change what its plan is worth.
_SINGLES = [name for name, field in CELLS.items() if field not in SEARCH_CELLS]
_MOST_CELLS = 2_000_000


def sources_of(read: Names | None, book: xw.Book) -> list[Source]:
    """Live Excel's sources as they were `read`, since the planner may type during a search.

    They are looked up again in a file, and wherever the run itself has changed one.
    """
    names = read
    if names is None or is_headless(book) or port_of(book).journal.before:
        names = Names(Cells(book), Findings())
        names.look_up(_SINGLES)
        names.look_up_tables()
    tables = (name for name in TABLES if name != "Stock" or "Components" in names.targets)
    return [_source(name, names) for name in [*_SINGLES, *tables]]


def _source(name: str, names: Names) -> Source:
    cells, region = names.cells, names.area(name)
    if region is None:
        return Source(name, None, name in names.targets or name in names.broken, [])
    named = names.exists(name)
    if name not in TABLES and not cells.grid(region).rows:
        block = cells.merged(region)
        named, region = named and block.cell == region.cell, block
    spot = Spot(region.sheet, region.area)
    watched = _with_margin(region, cells) if name in TABLES else replace(region, bottom=region.top)
    area = watched.area
    rows = cells.port.stored(spot.name, area) if area.rows * area.columns <= _MOST_CELLS else []
    return Source(name, spot, named, _plain(rows, cells.in_1904))


def _with_margin(region: Region, cells: Cells) -> Region:
    """With the filled rows straight below and columns straight beside, and one more of each."""
    used, inside = cells.used(region.sheet), cells.clipped(region)
    bottom, right = max(inside.bottom, region.top), max(inside.right, region.left)

    def filled(part: Region) -> bool:
        rows = cells.port.values(part.sheet, part.area)
        return any(value is not None for row in rows for value in row)

    while bottom < used.bottom and filled(
        replace(region, top=bottom + 1, bottom=bottom + 1, right=right)
    ):
        bottom += 1
    while right < used.right and filled(
        replace(region, left=right + 1, right=right + 1, bottom=region.top)
    ):
        right += 1
    # A range that has spare rows is watched to its end, unless it is whole columns.
    bottom = max(bottom, region.bottom if region.bottom < ROWS else 0)
    right = max(right, region.right if region.right < COLUMNS else 0)
    return replace(region, bottom=min(bottom + 1, ROWS), right=min(right + 1, COLUMNS))


def _plain(rows: Rows, in_1904: bool) -> Rows:
    def plain(value: object) -> object:
        if isinstance(value, dt.date):
            return to_serial(value, in_1904)
        return float(value) if type(value) in (int, Decimal) else value  # type: ignore[arg-type]

    return [[plain(value) for value in row] for row in rows]
