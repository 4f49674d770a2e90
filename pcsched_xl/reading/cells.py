"""Fetching blocks of cells through xlwings, in bulk and in bounded memory."""

import sys
from dataclasses import dataclass, replace
from typing import Any

import xlwings as xw
from xlwings.utils import col_name

from pcsched.model.fields import MAX_PRODUCTS
from pcsched_xl.engine import is_headless
from pcsched_xl.excel import probes
from pcsched_xl.notices import Cell, Place, Refusal
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.parsing.text import is_error
from pcsched_xl.xlsx import address

_CELLS_AT_ONCE = 100_000
_MOST_CELLS_SCANNED = 50_000_000
# Windows gives an error as a code. xlwings names the seven old ones and passes on the rest.
_NEWER_ERRORS = range(-2_146_826_245, -2_146_826_200)
_ERROR_NAMES = {-2_146_826_243: "#SPILL!", -2_146_826_238: "#CALC!"}


@dataclass(frozen=True)
class Region:
    """A rectangle of cells on a named sheet. Its edges are inclusive and count from 1."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, block: xw.Range) -> "Region":
        rows, columns = block.shape
        row, column = block.row, block.column
        return cls(block.sheet.name, row, column, row + rows - 1, column + columns - 1)

    @property
    def is_empty(self) -> bool:
        return self.bottom < self.top or self.right < self.left

    @property
    def cell(self) -> Cell:
        return Cell(self.sheet, f"{col_name(self.left)}{self.top}")

    @property
    def place(self) -> Place:
        return Place(self.cell)

    def meets(self, other: "Region") -> bool:
        return (
            self.sheet == other.sheet
            and max(self.top, other.top) <= min(self.bottom, other.bottom)
            and max(self.left, other.left) <= min(self.right, other.right)
        )


def read_block(block: xw.Range) -> list[list[Any]]:
    """A range's values as rows, with errors as text such as "#N/A" and not as blanks."""
    if is_headless(block.sheet.book):
        return list(block.options(ndim=2, err_to_str=True).value)
    if sys.platform == "darwin":
        return _read_on_mac(block)
    return [list(map(_named_error, row)) for row in block.options(ndim=2, err_to_str=True).value]


def _read_on_mac(block: xw.Range) -> list[list[Any]]:
    """xlwings' own `err_to_str` fails there on any 2-D result. This makes the same two calls."""
    rows = [list(row) for row in block.options(ndim=2).value]
    shown = block.api.string_value.get()
    shown = shown if isinstance(shown, list) else [shown]
    texts = iter([text for row in shown for text in (row if isinstance(row, list) else [row])])
    return [[text if is_error(text := next(texts)) else value for value in row] for row in rows]


def _named_error(value: object) -> object:
    if type(value) is int and value in _NEWER_ERRORS:
        return _ERROR_NAMES.get(value, "#UNKNOWN!")
    return value


def _too_far(area: Region) -> str:
    return (
        f"The range that starts here reaches {col_name(area.right)}{area.bottom}, which is too "
        "large to read. Name just the cells that are used, or delete the empty rows and columns."
    )


class Cells:
    """A workbook's cells. `file` is its name where it is not the planner's own workbook."""

    def __init__(self, book: xw.Book, file: str | None = None) -> None:
        self.book = book
        self.file = file
        self.sheets = {sheet.name: sheet for sheet in book.sheets}
        self.in_1904 = probes.uses_1904(book)
        self._used: dict[str, Region] = {}

    def used(self, sheet: str) -> Region:
        if sheet not in self._used:
            self._used[sheet] = Region.of(self.sheets[sheet].used_range)
        return self._used[sheet]

    def clipped(self, area: Region) -> Region:
        """Without the part that lies beyond everything on the sheet, as whole columns do."""
        used = self.used(area.sheet)
        return replace(
            area, bottom=min(area.bottom, used.bottom), right=min(area.right, used.right)
        )

    def range(self, area: Region) -> xw.Range:
        return self.sheets[area.sheet].range((area.top, area.left), (area.bottom, area.right))

    def merged(self, area: Region) -> Region:
        """The merged block that the area lies in, or else the area itself."""
        own = address.Area(area.top, area.left).union(address.Area(area.bottom, area.right))
        for block in probes.merged_areas(self.range(area)):
            if block.holds(own):
                return Region(
                    area.sheet, block.row, block.column, block.last_row, block.last_column
                )
        return area

    def grid(self, area: Region, most_rows: int = MAX_PRODUCTS) -> Grid:
        """The area's rows that are not blank."""

        def formats(top: int, bottom: int, column: int) -> list[str]:
            block = self.range(Region(area.sheet, top, column, bottom, column))
            return [row[0] for row in probes.number_formats(block)]

        def hidden(top: int, bottom: int) -> list[int]:
            return probes.hidden_rows(self.range(Region(area.sheet, top, 1, bottom, 1)))

        def merges(part: address.Area) -> list[address.Area]:
            edges = part.row, part.column, part.last_row, part.last_column
            return probes.merged_areas(self.range(Region(area.sheet, *edges)))

        grid = Grid(
            area.sheet, self.file, left=area.left, in_1904=self.in_1904, most_rows=most_rows
        )
        grid.formats, grid.hidden, grid.merges = formats, hidden, merges
        area = self.clipped(area)
        if area.is_empty:
            return grid
        width = area.right - area.left + 1
        if width * (area.bottom - area.top + 1) > _MOST_CELLS_SCANNED:
            raise Refusal([area.place.notice(_too_far(area))])
        step = max(1, _CELLS_AT_ONCE // width)
        for top in range(area.top, area.bottom + 1, step):
            part = replace(area, top=top, bottom=min(top + step - 1, area.bottom))
            for number, values in enumerate(read_block(self.range(part)), top):
                if values.count(None) < len(values):
                    while len(values) > grid.width and values[-1] is None:
                        values.pop()  # whole rows are 16,384 cells wide
                    grid.add(number, values)
        return grid
