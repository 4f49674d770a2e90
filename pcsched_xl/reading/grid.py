"""A block of raw values that remembers where each came from: a sheet or a text file."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from xlwings.utils import col_name

from pcsched.model.fields import MAX_PRODUCTS
from pcsched_xl.notices import Cell, Place, Refusal
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.xlsx.address import Area

MAX_CELLS = 5_000_000
_SPARE_ROWS = 1_000  # for titles, headers and subtotals


@dataclass
class Grid:
    """The rows that are not blank, all of one width, with the sheet row or line of each.

    `formats(top, bottom, column)` gives number formats, `hidden(top, bottom)` hidden rows, and
    `merges(area)` merged blocks.
    `decimal` is the mark that the file's kind suggests, for when its values do not prove one.
    `was_chosen` is true where another sheet of the file could have held the table.
    `unreadable` has what is wrong with each value that could not be read, by row and column.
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
    merges: Callable[[Area], Sequence[Area]] | None = None
    decimal: str | None = None
    in_1904: bool = False
    was_chosen: bool = False
    most_rows: int = MAX_PRODUCTS
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)
    _borrowed_formats: dict[tuple[int, int], str] = field(default_factory=dict)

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

    def marked(
        self, rows: Sequence[int], column: int, values: list[object], *, for_sheet: bool
    ) -> list[object]:
        """A column's clean values. One that was not read is its fault or, for a sheet, as typed."""

        def mark(row: int) -> object:
            typed, fault = self.rows[row][column], self.unreadable[row, column]
            if not for_sheet:
                return ValueError(fault)
            # Beside other headers and values, one of its two readings might be taken.
            return f"{typed} (?)" if "which could" in fault else typed

        if not self.unreadable:
            return values
        pairs = zip(rows, values, strict=True)
        return [mark(row) if (row, column) in self.unreadable else value for row, value in pairs]

    def number_formats(self, rows: Sequence[int], column: int) -> list[str]:
        """The number formats of these rows of one column; blank where the source has none."""
        if self.formats is None or not rows:
            return [""] * len(rows)
        top = self.numbers[rows[0]]
        codes = self.formats(top, self.numbers[rows[-1]], self.left + column)
        borrowed = self._borrowed_formats
        return [borrowed.get((row, column), codes[self.numbers[row] - top] or "") for row in rows]

    def copy_cells(self, sources: Mapping[int, int], column: int) -> None:
        """Give each of these rows the value and the format that its source has in a column."""
        rows = sorted(set(sources.values()))
        codes = dict(zip(rows, self.number_formats(rows, column), strict=True))
        for row, source in sources.items():
            self.rows[row][column] = self.rows[source][column]
            self._borrowed_formats[row, column] = codes[source]

    def fill_merged(self, rows: Sequence[int], columns: Collection[int]) -> list[Place]:
        """Give each of these cells the value of the merged block that covers it, as it looks.

        Returns the blocks that were used. One that starts elsewhere, as a heading does, is not.
        """
        if self.merges is None or not rows or not columns:
            return []
        numbers = [self.numbers[row] for row in rows]
        whole = Area(numbers[0], self.left + min(columns))
        whole = whole.union(Area(numbers[-1], self.left + max(columns)))
        used = []
        for block in sorted(self.merges(whole)):
            first, end = (bisect_left(numbers, n) for n in (block.row, block.last_row + 1))
            left = block.column - self.left
            if first == end or numbers[first] != block.row or left not in columns:
                continue
            value = self.rows[rows[first]][left]
            covered = [at for at in range(left, left + block.columns) if at in columns]
            others = [
                (r, at) for r in rows[first:end] for at in covered if self.rows[r][at] != value
            ]
            if others and not is_blank(value):
                code = self.number_formats([rows[first]], left)[0]
                for row, at in others:
                    self.rows[row][at], self._borrowed_formats[row, at] = value, code
                used.append(self.place(rows[first], left))
        return used
