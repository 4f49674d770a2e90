"""A table that is on two sheets, the planner's and ours: the one that is not read says so."""

from collections.abc import Iterator
from contextlib import suppress

import xlwings as xw

from pcsched.model.fields import CELLS
from pcsched_xl.excel.port import Port, Spot
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Refusal
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.names import Names
from pcsched_xl.sheets.tables import LIVE
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.coats import style_coats
from pcsched_xl.sheets.writing.names import named_spot
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.publish import as_typed, mark
from pcsched_xl.xlsx.address import Area

_NOT_READ = "Not read"
_LOOK = style.Style(bold=True, colour=style.RED, align="left")
_ROWS_ABOVE, _COLUMNS_ALONG = 4, 4


def mark_unread(book: xw.Book) -> None:
    port, kinds = port_of(book), {Kind[name.upper()]: name for name in TABLES}
    if not (ours := our_sheets(book, kinds)):
        return
    names = Names(Cells(book), Findings())
    names.look_up([*CELLS, *(f"{kinds[kind]}Before" for kind in ours)])
    names.look_up_tables()
    names.look_up({kinds[kind] for kind in ours} - names.targets.keys())
    for kind, (sheet, _) in ours.items():
        name, read = kinds[kind], names.area(kinds[kind])
        # A protected sheet takes no note, and that must not cost the planner a result.
        with suppress(Refusal), port.optional("mark a table that is not read"):
            if read and read.sheet == sheet:
                mark(book, [kind], LIVE.format(name), style.GOOD)
                note = f'{_NOT_READ}: {name} is now taken from the sheet "{sheet}". Type there.'
                _put_note(port, name, note, names)
            else:
                instead = f'is taken from the sheet "{read.sheet}"' if read else "is not in use"
                mark(book, [kind], f"{_NOT_READ}: {name} {instead}.", style.BAD)
                _take_note(port, name)


def _put_note(port: Port, name: str, note: str, names: Names) -> None:
    title, table = _title(name), names.area(f"{name}Before")
    if table is None and (spot := port.table(name)):
        table = Region.at(*spot)
    if table is None or _noted(port, name):
        return
    spot = Spot(table.sheet, next(_free_cells(port, table, names.others(f"{name}Before"))))
    port.write(*spot, [[as_typed(note)]])
    port.paint(spot.name, style_coats([(spot.area, _LOOK)]))
    port.define(title, spot.reference, hidden=True)


def _take_note(port: Port, name: str) -> None:
    if spot := _noted(port, name):
        port.write(*spot, [[None]])
    port.define(_title(name), None)


def _noted(port: Port, name: str) -> Spot | None:
    spot = named_spot(port.book, _title(name))
    return spot if spot and str(port.peek(*spot)[0][0]).startswith(_NOT_READ) else None


def _title(name: str) -> str:
    return f"PCSched_{name}Note"


def _free_cells(port: Port, table: Region, inputs: list[Region]) -> Iterator[Area]:
    """Above the table, where the note has room and cuts no title short. Failing that, beside
    all that is on the sheet."""
    sheet = table.sheet
    for row in range(table.top - 1, max(table.top - 1 - _ROWS_ABOVE, 0), -1):
        for column in range(table.left, table.left + _COLUMNS_ALONG):
            first = max(column - 1, table.left)
            room = Area(row, first, 1, column + _COLUMNS_ALONG - first)
            taken = [*port.merges(sheet, room), *(r.area for r in inputs if r.sheet == sheet)]
            if not any(port.formulas(sheet, room)[0]) and not any(map(room.meets, taken)):
                yield Area(row, column)
    yield Area(table.top, port.used(sheet).last_column + 2)
