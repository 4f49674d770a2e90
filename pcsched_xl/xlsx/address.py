"""Rectangles of cells and their A1 addresses."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from pcsched_xl.xlsx.limits import COLUMNS, ROWS

_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]{1,7})?")
_ON_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^'!\[\]()#,\s]+))!(.*)", re.DOTALL)
_LIKE_A_CELL = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*|TRUE|FALSE", re.IGNORECASE)


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class Area(NamedTuple):
    """A rectangle of cells. Rows and columns count from 1."""

    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @classmethod
    def parse(cls, address: str) -> "Area":
        """Read "B2", "$B$2:$C$9", "B:C" or "2:9". Raises ValueError for anything else."""
        corners = [_CORNER.fullmatch(corner) for corner in address.split(":")]
        first, last = corners[0], corners[-1]
        if len(corners) <= 2 and first and last:
            shape = (bool(first[1]), bool(first[2]))
            complete = all(shape) or (any(shape) and len(corners) == 2)
            if complete and shape == (bool(last[1]), bool(last[2])):
                start = cls(int(first[2] or 1), column_number(first[1] or "A"))
                end = cls(int(last[2] or ROWS), column_number(last[1] or "XFD"))
                return start.union(end).checked()
        raise ValueError(f"{address!r} is not the address of a range")

    @property
    def last_row(self) -> int:
        return self.row + self.rows - 1

    @property
    def last_column(self) -> int:
        return self.column + self.columns - 1

    @property
    def row_numbers(self) -> range:
        return range(self.row, self.row + self.rows)

    @property
    def column_numbers(self) -> range:
        return range(self.column, self.column + self.columns)

    def cells(self) -> Iterator[tuple[int, int]]:
        return ((row, column) for row in self.row_numbers for column in self.column_numbers)

    def checked(self) -> "Area":
        if min(self.row, self.column) < 1 or self.last_row > ROWS or self.last_column > COLUMNS:
            raise ValueError(f"{self} does not fit on a sheet")
        return self

    def union(self, other: "Area") -> "Area":
        """The smallest rectangle that holds both."""
        row, column = min(self.row, other.row), min(self.column, other.column)
        last_row = max(self.last_row, other.last_row)
        last_column = max(self.last_column, other.last_column)
        return Area(row, column, last_row - row + 1, last_column - column + 1)

    def holds(self, other: "Area") -> bool:
        return self.union(other) == self

    def meets(self, other: "Area") -> bool:
        down = self.row <= other.last_row and other.row <= self.last_row
        return down and self.column <= other.last_column and other.column <= self.last_column

    def around(self, hole: "Area") -> list["Area"]:
        """Rectangles that cover all of this one but a hole in it."""
        areas = (
            self._replace(rows=hole.row - self.row),
            self._replace(row=hole.last_row + 1, rows=self.last_row - hole.last_row),
            hole._replace(column=self.column, columns=hole.column - self.column),
            hole._replace(column=hole.last_column + 1, columns=self.last_column - hole.last_column),
        )
        return [area for area in areas if area.rows > 0 and area.columns > 0]

    def address(self, fix_rows: bool = False, fix_columns: bool = False) -> str:
        rows = ["$" * fix_rows + str(row) for row in (self.row, self.last_row)]
        columns = ["$" * fix_columns + column_letters(c) for c in (self.column, self.last_column)]
        if self.columns == COLUMNS:
            return ":".join(rows)
        if self.rows == ROWS:
            return ":".join(columns)
        if self.rows == self.columns == 1:
            return columns[0] + rows[0]
        return f"{columns[0]}{rows[0]}:{columns[1]}{rows[1]}"

    def reference(self, sheet: str) -> str:
        """The absolute reference that a name or a chart would use."""
        return f"{quote_sheet(sheet)}!{self.address(True, True)}"


WHOLE_SHEET = Area(1, 1, ROWS, COLUMNS)


def quote_sheet(name: str) -> str:
    if name.isidentifier() and not _LIKE_A_CELL.fullmatch(name):
        return name
    return "'" + name.replace("'", "''") + "'"


def split_sheet(reference: str) -> tuple[str | None, str]:
    """Split "'My sheet'!A1" into the sheet's name, if there is one, and the rest."""
    match = _ON_SHEET.fullmatch(reference)
    if not match:
        return None, reference
    return match[2] or match[1].replace("''", "'"), match[3]
