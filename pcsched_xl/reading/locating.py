"""Finding PCSched's ranges in a workbook."""

from dataclasses import replace

import xlwings as xw

from pcsched.model.fields import CELLS, TABLES
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.shapes import CHANGEOVERS, exactly, products_shape
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.namesakes import NEW_SHAPES
from pcsched_xl.reading.ranges.singles import (
    NEW_CELLS,
)
from pcsched_xl.reading.tables.growth import table_area
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.limits import ROWS

_NEW_NAMES = (*NEW_CELLS, *(shape.name for shape in NEW_SHAPES))
_SLIPS = {"Slots": "Slot", "WholeDays": "WholeDay", "AllowReturns": "AllowReturn"}
_SLIPS |= {name: name[:-1] for name in ("Changeovers", "Resources", "Shifts", "Holidays")}


def look_up_names(book: xw.Book, replaced: set[str], findings: Findings) -> tuple[Names, Findings]:
    """The workbook's names, and apart from `findings` what is wrong with those of format 2."""
    names = Names(Cells(book), findings)

    def look_up(*, new: bool) -> None:
        for group in (CELLS, TABLES):
            wanted = [
                name for name in group if name not in replaced and (name in _NEW_NAMES) == new
            ]
            names.look_up(wanted, tables=group is TABLES)

    look_up(new=False)
    if not (names.targets or names.broken or replaced & CELLS.keys()):
        raise Refusal(
            "This workbook has none of PCSched's named ranges, such as Products and "
            'LabourAvailable. Start from the New workbook button, or from "pcsched new".'
        )
    with findings.aside() as broken:
        look_up(new=True)
    for name, slip in _SLIPS.items():
        if name not in {*names.targets, *replaced} and names.exists(slip):
            findings.warn(
                Place(), f"The name {slip} is not read. If it means {name}, rename it so."
            )
    return names, broken


def table_layout(book: xw.Book, name: str) -> tuple[str, Area, list[object]] | None:
    """Where a table is, whatever is wrong in its rows. None if it has no range or no header.

    Gives its sheet, its cells from the header's last row down, and the header of each column:
    the plain name of one that is read, and any other as typed.
    """
    if (found := _find_table(book, name)) is None:
        return None
    area, layout = found
    read = {at: each for each, at in layout.columns.items()}
    return area.sheet, area.area, [read.get(at, title) for at, title in enumerate(_titles(layout))]


def table_titles(book: xw.Book, name: str) -> list[object]:
    """The headers of `table_layout`, all as typed."""
    found = _find_table(book, name)
    return _titles(found[1]) if found else []


def _titles(layout: Layout) -> list[object]:
    return list(layout.header.titles) if layout.header else []


def _find_table(book: xw.Book, name: str) -> tuple[Region, Layout] | None:
    plain = (*NEW_SHAPES, products_shape(True, True), CHANGEOVERS)
    shape = exactly(next(each for each in plain if each.name == name))
    names = Names(Cells(book), quiet := Findings())
    names.look_up([*CELLS])
    names.look_up(TABLES, tables=True)
    if (area := names.area(name)) is None:
        return None
    area = table_area(area, shape, names, quiet)
    grid = names.cells.grid(area)
    if (header := find_header(grid.rows, shape)) is None:
        return None
    bottom = grid.numbers[-1] if area.bottom == ROWS else area.bottom
    area = replace(area, top=grid.numbers[header.bottom], bottom=bottom)
    return area, match_headers(grid, shape, header, (), quiet)
