"""A block of raw values that remembers where each came from: a sheet or a text file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from xlwings.utils import col_name

from pcsched.model.fields import MAX_PRODUCTS
from pcsched_xl.notices import Cell, Refusal
from pcsched_xl.reading.findings import Place
from pcsched_xl.reading.parsing.text import is_blank

MAX_CELLS = 5_000_000
_SPARE_ROWS = 1_000  # for titles, headers and subtotals


@dataclass
class Grid:
    """The rows that are not blank, all of one width, with the sheet row or line of each.

    `formats(top, bottom, column)` gives number formats, and `hidden(top, bottom)` hidden rows.
    `decimal` is the mark that the file's kind suggests, for when its values do not prove one.
    """

    sheet: str | None = None
    file: str | None = None
    words: str = ""
    left: int = 1
    width: int = 0
    rows: list[list[object]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    formats: Callable[[int, int, int], Sequence[str]] | None = None
    hidden: Callable[[int, int], Sequence[int]] | None = None
    decimal: str | None = None
    in_1904: bool = False
    most_rows: int = MAX_PRODUCTS

    def add(self, number: int, values: Sequence[object]) -> None:
        """Add a row unless it is blank. Refuses a table that is past the limits."""
        if values.count(None) == len(values) or all(map(is_blank, values)):
            return
        self.numbers.append(number)
        count = len(self.numbers)
        if count > self.most_rows + _SPARE_ROWS or count * max(self.width, len(values)) > MAX_CELLS:
            message = (
                f"The table is too large: PCSched takes {self.most_rows:,} rows "
                f"and {MAX_CELLS:,} cells at most."
            )
            raise Refusal([self.place(0).notice(message)])
        self.widen(len(values))
        self.rows.append([*values, *[None] * (self.width - len(values))])

    def widen(self, width: int) -> None:
        if width > self.width:
            for row in self.rows:
                row += [None] * (width - self.width)
            self.width = width

    def place(self, row: int, column: int = 0) -> Place:
        """Where the value at these positions in `rows` is."""
        if self.sheet is None:
            return Place(words=self.words or f"{self.file}, line {self.numbers[row]}", part=column)
        cell = Cell(self.sheet, f"{col_name(self.left + column)}{self.numbers[row]}")
        return Place(words=f"{self.file}, {cell}") if self.file else Place(cell)

    def number_formats(self, rows: Sequence[int], column: int) -> list[str]:
        """The number formats of these rows of one column; blank where the source has none."""
        if self.formats is None or not rows:
            return [""] * len(rows)
        top = self.numbers[rows[0]]
        codes = self.formats(top, self.numbers[rows[-1]], self.left + column)
        return [codes[self.numbers[row] - top] or "" for row in rows]
