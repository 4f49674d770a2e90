"""Writing over the planner's own cells: all of it arrives, or the old contents are put back."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import reduce
from typing import NamedTuple

from pcsched_xl.excel.native import Coat
from pcsched_xl.excel.port import Port, Rows
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.writing.publish import Block, as_typed
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.values import ERRORS, to_serial

_SECOND = 1 / 86_400


class _Difference(NamedTuple):
    cell: Area
    wanted: object
    found: object


def overwrite(port: Port, sheet: str, blocks: Sequence[Block], old: Area, new: Area) -> None:
    """Write blocks of values into a table that goes from `old` to `new`, and read them back.

    Raises `Refusal` at a cell that differs. The table is put back then, as on any other error.
    """
    port.show_all_rows(sheet)
    before = _Contents(port, sheet, reduce(Area.union, (area for area, _ in blocks)))
    try:
        for area, rows in blocks:
            port.write(sheet, area, [list(map(as_typed, row)) for row in rows])
        for area, rows in blocks:
            for cell, wanted, found in _differences(port, sheet, area, rows):
                message = (
                    f"PCSched wrote {_shown(wanted)} here, but Excel then held {_shown(found)}. "
                    "Your table was put back as it was. Clear any filter on this sheet, show its "
                    "hidden rows and columns, and try again."
                )
                raise Refusal([Notice(message, Cell(sheet, cell.address()))])
        port.resize_table(sheet, old, new)
    except Exception:
        with suppress(Exception):  # An Excel table grows by itself over what is written beside it.
            port.resize_table(sheet, new, old)
        before.put_back()
        raise


class _Contents:
    """What an area holds now."""

    def __init__(self, port: Port, sheet: str, area: Area) -> None:
        self._port, self._sheet, self._area = port, sheet, area
        self._values = port.stored(sheet, area)
        pairs = map(zip, self._values, port.formulas(sheet, area))
        self._entries: Rows = [[_entry(*pair) for pair in row] for row in pairs]
        # A date that is written to a cell with no format gives it one.
        self._formats = {
            column: port.number_formats(sheet, area._replace(column=column, columns=1))
            for column in area.column_numbers
        }

    def put_back(self) -> None:
        port, sheet, area = self._port, self._sheet, self._area
        try:
            # Cell by cell, which Excel gets right even where it garbles an array.
            for cell, _, _ in list(_differences(port, sheet, area, self._values)):
                entry = self._entries[cell.row - area.row][cell.column - area.column]
                port.write(sheet, cell, [[entry]])
            self._put_back_formats()
            lost = next(_differences(port, sheet, area, self._values), None)
        except Exception as error:
            raise self._damaged(area, "Excel stopped answering") from error
        if lost:
            raise self._damaged(lost.cell, f"This cell held {_shown(lost.wanted)}")

    def _put_back_formats(self) -> None:
        for column, old in self._formats.items():
            cells = self._area._replace(column=column, columns=1)
            codes = zip(
                cells.cells(), old, self._port.number_formats(self._sheet, cells), strict=True
            )
            if dated := tuple(Area(*cell) for cell, was, now in codes if was == "General" != now):
                self._port.paint(self._sheet, [Coat("number", "General", dated)])

    def _damaged(self, cells: Area, detail: str) -> Refusal:
        message = (
            f"{detail}, and PCSched could not put your table back as it was. Do not save over your "
            f"workbook: take {self._area.address()} of this sheet from your last saved copy."
        )
        return Refusal([Notice(message, Cell(self._sheet, cells.address()))])


def _entry(value: object, formula: object) -> object:
    """What to assign to get a cell back. Text that starts with "=" reads the same both ways."""
    if str(formula).startswith("=") and formula != value:
        return formula
    return value if value in ERRORS else as_typed(value)


def _differences(
    port: Port, sheet: str, area: Area, rows: Sequence[Sequence[object]]
) -> Iterator[_Difference]:
    wanted = (value for row in rows for value in row)
    found = (value for row in port.stored(sheet, area) for value in row)
    for cell, one, other in zip(area.cells(), wanted, found, strict=True):
        if not _is_kept(one, other, port.in_1904):
            yield _Difference(Area(*cell), one, other)


def _is_kept(wanted: object, found: object, in_1904: bool) -> bool:
    typed = as_typed(wanted)
    if typed is None or found is None:
        return typed is found
    if isinstance(typed, str):
        # The Mac has line breaks of its own.
        return isinstance(found, str) and found.splitlines() == typed[1:].splitlines()
    slack = _SECOND if isinstance(wanted, dt.date) else 0
    return math.isclose(
        _number(wanted, in_1904), _number(found, in_1904), rel_tol=1e-13, abs_tol=slack
    )


def _number(value: object, in_1904: bool) -> float:
    """A cell that is formatted as text may keep a number as its digits."""
    if isinstance(value, dt.date):
        return to_serial(value, in_1904)
    if isinstance(value, int | float | Decimal | str):
        with suppress(ValueError):
            return float(value.replace(",", ".") if isinstance(value, str) else value)
    return math.nan


def _shown(value: object) -> str:
    if value is None:
        return "a blank"
    return f"{value:.15g}" if isinstance(value, float) else f'"{value}"'
