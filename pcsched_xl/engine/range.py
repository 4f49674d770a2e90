"""A range of cells, as xlwings sees it."""

from collections.abc import Sequence
from typing import Any

from pcsched_xl.xlsx.address import Area, quote_sheet
from pcsched_xl.xlsx.values import CellError


class Range:
    """`sheet` is the adapter's sheet that made it."""

    max_cells_per_read = max_cells_per_write = None

    def __init__(self, sheet: Any, area: Area) -> None:
        self.sheet, self.area, self.api = sheet, area, sheet.api
        self.row, self.column, self.shape = area.row, area.column, (area.rows, area.columns)

    def __len__(self) -> int:
        return self.area.rows * self.area.columns

    def __call__(self, row: int, column: int | None = None) -> "Range":
        down, across = divmod(row - 1, self.shape[1]) if column is None else (row - 1, column - 1)
        return Range(self.sheet, Area(self.row + down, self.column + across).checked())

    def get_address(self, row_absolute: bool, column_absolute: bool, external: bool) -> str:
        address = self.area.address(row_absolute, column_absolute)
        if not external:
            return address
        sheet = quote_sheet(self.sheet.name)
        quote = "'" if sheet.startswith("'") else ""
        return f"{quote}[{self.sheet.book.name}]{sheet.removeprefix(quote)}!{address}"

    @property
    def address(self) -> str:
        return self.area.address(True, True)

    @property
    def raw_value(self) -> Any:
        values = self.api.values(self.area)
        return values[0][0] if len(self) == 1 else values

    @raw_value.setter
    def raw_value(self, values: Any) -> None:
        if not isinstance(values, list | tuple):
            values = [[values] * self.area.columns] * self.area.rows
        self.api.enter(self.area, values)

    @property
    def formula(self) -> Any:
        """Each cell's formula, or its constant as text."""
        rows = [[""] * self.area.columns for _ in self.area.row_numbers]
        for row, column, cell in self.api.grid.within(self.area):
            text = self.api.grid.formula_text(row, column) or _constant(cell.value)
            rows[row - self.row][column - self.column] = text
        return rows[0][0] if len(self) == 1 else tuple(map(tuple, rows))

    @formula.setter
    def formula(self, values: Any) -> None:
        self.raw_value = values

    def clear_contents(self) -> None:
        self.api.clear_contents(self.area)

    def clear_formats(self) -> None:
        self.api.clear_formats(self.area)

    def clear(self) -> None:
        self.clear_contents()
        self.clear_formats()

    @property
    def number_format(self) -> str | None:
        return _common([code for row in self.api.number_formats(self.area) for code in row])

    @number_format.setter
    def number_format(self, code: str) -> None:
        self.api.restyle(self.area, ("number", code))

    def merge(self, across: bool) -> None:
        rows = [Area(row, self.column, 1, self.area.columns) for row in self.area.row_numbers]
        for area in rows if across else [self.area]:
            self.api.layout.merge(area)

    @property
    def merge_area(self) -> "Range":
        merges = (merge for merge in self.api.layout.merges() if merge.holds(self.area))
        return Range(self.sheet, next(merges, self.area))

    @property
    def table(self) -> Any:
        corner = Area(self.row, self.column)
        return next((table for table in self.sheet.tables if table.api.area.holds(corner)), None)

    def select(self) -> None:
        if self.sheet.book.api.active is not self.api:
            raise ValueError("Excel can only select cells on the active sheet")
        self.sheet.book.app.selection = self


def _constant(value: object) -> str:
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:.15g}" if isinstance(value, float) else str(value or "")


def _common(values: Sequence[str]) -> str | None:
    return values[0] if len(set(values)) == 1 else None
