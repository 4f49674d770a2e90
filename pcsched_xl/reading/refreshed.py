"""The Orders table as an import would leave it, to be read without being written."""

from collections.abc import Collection, Sequence

import xlwings as xw

from pcsched_xl.excel.port import Spot
from pcsched_xl.inputs import Locator
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.grid import Grid
from pcsched_xl.xlsx.address import Area


class RefreshedGrid(Grid):
    """`columns` under their headers. Each value has the place that it came from.

    Those at the positions `own` are from the table at `spot`, where `matches` gives each order's
    row, if it has one. `in_file` places all the others.
    """

    def __init__(
        self,
        book: xw.Book,
        columns: Sequence[tuple[str, Sequence[object]]],
        *,
        spot: Spot,
        own: Collection[int],
        matches: Sequence[int | None],
        in_file: Locator,
    ) -> None:
        self._cells = Cells(book)
        rows = [list(row) for row in zip(*([name, *cells] for name, cells in columns), strict=True)]
        numbers = list(range(1, len(rows) + 1))
        super().__init__(
            spot.name, width=len(columns), rows=rows, numbers=numbers, in_1904=self._cells.in_1904
        )
        self._spot, self._own, self._in_file = spot, own, in_file
        self._old_rows = [0, *(None if row is None else row + 1 for row in matches)]

    def place(self, row: int, column: int = 0) -> Place:
        (sheet, area), old = self._spot, self._old_rows[row]
        if column in self._own and old is not None:
            return Region.at(sheet, Area(area.row + old, area.column + column)).place
        return self._in_file(row - 1 if row else None, str(self.rows[0][column]))

    def number_formats(self, rows: Sequence[int], column: int) -> list[str]:
        if column not in self._own:
            return [""] * len(rows)
        sheet, area = self._spot
        codes = self._cells.port.number_formats(
            sheet, Area(area.row, area.column + column, area.rows)
        )
        return ["" if (old := self._old_rows[row]) is None else codes[old] or "" for row in rows]
