"""One sheet of a workbook file: reading and changing its cells."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import WHOLE_SHEET, Area
from pcsched_xl.xlsx.drawing import Drawing
from pcsched_xl.xlsx.grid import NO_VALUE_YET, Cell, Formula
from pcsched_xl.xlsx.layout import Layout
from pcsched_xl.xlsx.markup import is_true, tag
from pcsched_xl.xlsx.placeholders import stand_in_zeros
from pcsched_xl.xlsx.sheet_part import SheetPart
from pcsched_xl.xlsx.styles import Change
from pcsched_xl.xlsx.tables import Table
from pcsched_xl.xlsx.values import ERRORS, CellError, Value, entered, from_serial
from pcsched_xl.xlsx.values import is_date_format as shows_date


class Worksheet(SheetPart):
    @property
    def layout(self) -> Layout:
        return Layout(self)

    @cached_property
    def drawing(self) -> Drawing:
        return Drawing(self)

    @cached_property
    def tables(self) -> list[Table]:
        return [Table(self, part) for part in self.workbook.package.linked(self.part, "table")]

    @cached_property
    def _placeholders(self) -> set[tuple[int, int]]:
        return stand_in_zeros(self.grid) if self.workbook.never_calculated else set()

    def values(self, area: Area) -> list[list[Value | dt.datetime]]:
        self._check_size(area)
        styles, date1904 = self.workbook.styles, self.workbook.date1904
        values: list[list[Value | dt.datetime]] = [[None] * area.columns for _ in area.row_numbers]
        for row, column, cell in self.grid.within(area):
            value: Value | dt.datetime = cell.value
            if cell.formula and value == 0 and (row, column) in self._placeholders:
                value = NO_VALUE_YET
            elif isinstance(value, float) and shows_date(styles.number_format(cell.style)):
                value = from_serial(value, date1904)
            values[row - area.row][column - area.column] = value
        return values

    def number_formats(self, area: Area) -> list[list[str]]:
        self._check_size(area)
        formats = [["General"] * area.columns for _ in area.row_numbers]
        for row, column, cell in self.grid.within(area):
            code = self.workbook.styles.number_format(cell.style)
            formats[row - area.row][column - area.column] = code
        return formats

    def _check_size(self, area: Area) -> None:
        # Room for a few whole columns, which a careless caller may ask for.
        if area.rows * area.columns > 2 * limits.CELLS:
            raise Refusal(f"{area.reference(self.name)} has too many cells to work on at once.")

    @property
    def is_protected(self) -> bool:
        protection = self.root.find(tag("sheetProtection"))
        return protection is not None and is_true(protection.get("sheet"))

    def _unlock(self) -> None:
        if self.is_protected:
            raise Refusal(
                f"The sheet {self.name} is protected, so PCSched cannot write to it. "
                "Choose Review > Unprotect Sheet in Excel."
            )
        self.changed = True

    def enter(self, area: Area, values: Sequence[Sequence[object]]) -> None:
        """Assign values the way Excel does, reading text as if it had been typed."""
        self._unlock()
        styles, date1904 = self.workbook.styles, self.workbook.date1904
        for row, row_values in zip(area.row_numbers, values, strict=True):
            for column, value in zip(area.column_numbers, row_values, strict=True):
                if value in (None, "") and not self.grid.find(row, column):
                    continue
                cell = self.grid.cell(row, column)
                code = styles.number_format(cell.style)
                entry = entered(value, text_cell=code == "@", date1904=date1904)
                self._empty(cell)
                cell.value = entry.value
                if entry.formula:
                    cell.formula = Formula(entry.formula, {})
                if entry.number_format and code == "General":
                    cell.style = styles.changed(cell.style, ("number", entry.number_format))
                if entry.quoted:
                    cell.style = styles.changed(cell.style, ("quote",))

    def _empty(self, cell: Cell) -> None:
        if cell.formula:
            self.grid.unshare_formulas()
            self.workbook.formula_removed = True
        cell.value = cell.formula = cell.source = cell.extras = None

    def set_cached(self, row: int, column: int, value: object) -> None:
        """Store a formula's result. The formula stays, and text is taken as it is."""
        result: Value
        if isinstance(value, str):
            result = CellError(value) if value in ERRORS else value
        else:
            result = entered(value, text_cell=False, date1904=self.workbook.date1904).value
        cell = self.grid.cell(row, column)
        result = "" if result is None and cell.formula else result
        if (type(cell.value), cell.value) != (type(result), result):
            cell.value, cell.source, self.changed = result, None, True

    def clear_contents(self, area: Area) -> None:
        self._unlock()
        for _, _, cell in self.grid.within(area):
            self._empty(cell)
        self._prune(area)

    def clear(self) -> None:
        """Empty the whole sheet, without a visit to each cell."""
        self._unlock()
        self.workbook.formula_removed |= self.grid.has_formulas()
        self.grid.clear()
        self.layout.clear(WHOLE_SHEET)
        self.layout.remove_validations()

    def clear_formats(self, area: Area) -> None:
        self._unlock()
        for _, _, cell in self.grid.within(area):
            cell.style = 0
        self.layout.clear(area)
        self._prune(area)

    def _prune(self, area: Area) -> None:
        for row, column, cell in self.grid.within(area):
            if cell.value is None and not cell.style and not cell.formula:
                del self.grid.rows[row][column]

    def restyle(self, area: Area, change: Change) -> None:
        self._check_size(area)
        self._unlock()
        changed = cache(lambda style: self.workbook.styles.changed(style, change))
        for cell in self.grid.cells(area):
            cell.style = changed(cell.style)

    def copy_styles(self, source: Area, target: Area) -> None:
        """Repeat the styles of one row or column across the `target`, which lies along it."""
        self._unlock()
        styles = {(row, column): cell.style for row, column, cell in self.grid.within(source)}
        for row, column in target.cells():
            at = (source.row, column) if column in source.column_numbers else (row, source.column)
            if at in styles or self.grid.find(row, column):
                self.grid.cell(row, column).style = styles.get(at, 0)

    def flush(self) -> None:
        """Put whatever has changed into the package."""
        if "drawing" in vars(self):
            self.drawing.flush()
        if self.changed:
            for table in self.tables:
                table.follow_headers()
            self.store()
        elif self.has_empty_settings():
            with suppress(Refusal):  # A sheet that we do not need may be too large to mend.
                self.store()
