"""Fetching blocks of cells through xlwings, in bulk and in bounded memory."""

from dataclasses import dataclass, replace
from functools import cached_property

import xlwings as xw
from xlwings.utils import col_name

from pcsched.model.fields import MAX_PRODUCTS
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Cell, Place, Refusal
from pcsched_xl.reading.grid import Grid
from pcsched_xl.xlsx import address

_CELLS_AT_ONCE = 100_000
_MOST_CELLS_SCANNED = 50_000_000


@dataclass(frozen=True)
class Region:
    """A rectangle of cells on a named sheet. Its edges are inclusive and count from 1."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, sheet: str, area: address.Area) -> "Region":
        return cls(sheet, area.row, area.column, area.last_row, area.last_column)

    @property
    def area(self) -> address.Area:
        rows, columns = self.bottom - self.top + 1, self.right - self.left + 1
        return address.Area(self.top, self.left, rows, columns)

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
        self.port = port_of(book)
        self.in_1904 = self.port.in_1904
        self._used: dict[str, Region] = {}

    @cached_property
    def sheets(self) -> dict[str, xw.Sheet]:
        """For a file, where going through xlwings costs nothing."""
        return {sheet.name: sheet for sheet in self.book.sheets}

    def used(self, sheet: str) -> Region:
        if sheet not in self._used:
            self._used[sheet] = Region.at(sheet, self.port.used(sheet))
        return self._used[sheet]

    def clipped(self, area: Region) -> Region:
        """Without the part that lies beyond everything on the sheet, as whole columns do."""
        used = self.used(area.sheet)
        return replace(
            area, bottom=min(area.bottom, used.bottom), right=min(area.right, used.right)
        )

    def merged(self, area: Region) -> Region:
        """The merged block that the area lies in, or else the area itself."""
        for block in self.port.merges(area.sheet, area.area):
            if block.holds(area.area):
                return Region.at(area.sheet, block)
        return area

    def grid(self, area: Region, most_rows: int = MAX_PRODUCTS) -> Grid:
        """The area's rows that are not blank."""
        port, sheet = self.port, area.sheet

        def formats(top: int, bottom: int, column: int) -> list[str]:
            return port.number_formats(sheet, address.Area(top, column, bottom - top + 1))

        def hidden(top: int, bottom: int) -> list[int]:
            return port.hidden_rows(sheet, address.Area(top, 1, bottom - top + 1))

        def merges(part: address.Area) -> list[address.Area]:
            return port.merges(sheet, part)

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
            for number, values in enumerate(self.port.values(part.sheet, part.area), top):
                if values.count(None) < len(values):
                    while len(values) > grid.width and values[-1] is None:
                        values.pop()  # whole rows are 16,384 cells wide
                    grid.add(number, values)
        return grid
