"""The port to a workbook file, through the file engine."""

import datetime as dt
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import xlwings as xw

from pcsched_xl.excel import file_looks
from pcsched_xl.excel.native import CHART_PREFIX, Coat, Looks
from pcsched_xl.excel.port import Definition, Port, Rows, Spot, as_rows, resized
from pcsched_xl.xlsx.address import Area, split_sheet
from pcsched_xl.xlsx.filters import Filters


class FilePort(Port):
    def _sheet(self, name: str) -> xw.Sheet:
        return self.book.sheets[name]

    def _cells(self, sheet: str, area: Area) -> xw.Range:
        return self._sheet(sheet).range(tuple(area))

    @property
    def in_1904(self) -> bool:
        return bool(self.book.api.date1904)

    def tab_names(self) -> list[str]:
        return list(self.book.api.tab_names)

    def find_sheet(self, title: str) -> str | None:
        sheet = self.book.api.sheet(title)
        return sheet.name if sheet else None

    def definitions(self, title: str) -> list[Definition]:
        names, wanted = self.book.api.names, title.lower()
        alike = (n for n in names.all() if n.get("name", "").lower().endswith(wanted))
        found = (Definition(names.title(name), name.text or "") for name in alike)
        return [each for each in found if split_sheet(each.title)[1].lower() == wanted]

    def calculated(self, title: str) -> Spot | None:
        return None

    def table(self, title: str) -> Spot | None:
        for sheet in self.book.api.sheets:
            for table in sheet.tables:
                if table.name.lower() == title.lower():
                    return Spot(sheet.name, table.area)
        return None

    def resize_table(self, sheet: str, old: Area, new: Area) -> None:
        self._filters(sheet).follow(old, new)
        for table in self._sheet(sheet).api.tables:
            if table.area[:2] == old[:2]:
                table.resize(resized(table.area, old, new))

    def fit_looks(self, sheet: str, old: Area, new: Area) -> None:
        cells = self._sheet(sheet).api
        if new.rows > old.rows > 1:
            gained = old._replace(row=old.last_row + 1, rows=new.rows - old.rows)
            cells.copy_styles(old._replace(row=old.last_row, rows=1), gained)
        elif new.rows < old.rows:
            lost = old._replace(row=new.last_row + 1, rows=old.rows - new.rows)
            cells.copy_styles(old._replace(row=old.last_row + 1, rows=1), lost)
        if new.columns > old.columns:
            gained = new._replace(column=old.last_column + 1, columns=new.columns - old.columns)
            cells.copy_styles(new._replace(column=old.last_column, columns=1), gained)
            cells.restyle(gained, ("number", "General"))
        elif new.columns < old.columns:
            lost = old._replace(column=new.last_column + 1, columns=old.columns - new.columns)
            cells.copy_styles(old._replace(column=old.last_column + 1, columns=1), lost)

    def used(self, sheet: str) -> Area:
        area: Area = self._sheet(sheet).used_range.impl.area
        return area

    def values(self, sheet: str, area: Area) -> Rows:
        return list(self._cells(sheet, area).options(ndim=2, err_to_str=True).value)

    def stored(self, sheet: str, area: Area) -> Rows:
        rows, grid = self.values(sheet, area), self._sheet(sheet).api.grid
        for row, column, cell in grid.within(area):
            values = rows[row - area.row]
            if isinstance(values[column - area.column], dt.datetime):
                values[column - area.column] = cell.value
        return rows

    def peek(self, sheet: str, area: Area) -> Rows:
        return list(self._cells(sheet, area).options(ndim=2).value)

    def formulas(self, sheet: str, area: Area) -> Rows:
        return as_rows(self._cells(sheet, area).formula, area)

    def number_formats(self, sheet: str, column: Area) -> list[str]:
        return [row[0] for row in self._sheet(sheet).api.number_formats(column)]

    def hidden_rows(self, sheet: str, area: Area) -> list[int]:
        return list(self._sheet(sheet).api.layout.hidden_rows(area))

    def merges(self, sheet: str, area: Area) -> list[Area]:
        return list(self._sheet(sheet).api.layout.merges())

    def define(self, title: str, formula: str | None, *, hidden: bool = False) -> None:
        names = self.book.api.names
        old = names.find(title)
        if formula is None:
            if old is not None:
                names.delete(old)
        elif old is None or old.text != formula:
            name = names.define(title, formula)
            if hidden:
                name.set("hidden", "1")

    def takes_sheets(self) -> bool:
        return not self.book.api.is_protected

    def add_sheet(self, name: str, beside: str, *, after: bool) -> None:
        workbook = self.book.api
        place = [tab.lower() for tab in workbook.tab_names].index(beside.lower())
        workbook.add_sheet(name, place + after)

    def hide(self, sheet: str) -> None:
        self._sheet(sheet).api.entry.set("state", "hidden")

    def show(self, sheet: str, cell: Area | None = None) -> None:
        """A file is left opening on the sheet that its owner chose, unless a cell is asked for."""
        if cell is not None:
            self._sheet(sheet).activate()
            self._cells(sheet, cell).select()

    def _filters(self, sheet: str) -> Filters:
        return Filters(self._sheet(sheet).api, self.book.api.names)

    def _is_filtered(self, sheet: str) -> bool:
        return self._filters(sheet).in_force()

    def _is_protected(self, sheet: str) -> bool:
        return bool(self._sheet(sheet).api.is_protected)

    def _clear_filters(self, sheet: str) -> None:
        self._filters(sheet).show_all()

    def _clear(self, sheet: str, only: Sequence[Area] | None) -> None:
        target: Any = self._sheet(sheet)
        old = self.used(sheet).union(Area(1, 1))
        if only is None:
            target.clear()
        else:
            target.cells.clear_formats()
            for area in only:
                self._cells(sheet, area).clear_contents()
        for chart in [c for c in target.charts if c.name.startswith(CHART_PREFIX)]:
            chart.delete()
        target.api.layout.reset_sizes(old)
        self._filters(sheet).remove()

    def _write(self, sheet: str, area: Area, rows: Rows) -> None:
        prepare = self.book.impl.app.engine.prepare_xl_data_element
        plain = (str, float, type(None))
        ready = [[v if type(v) in plain else prepare(v, None) for v in row] for row in rows]
        self._sheet(sheet).api.enter(area, ready)

    def paint(self, sheet: str, coats: Sequence[Coat]) -> None:
        file_looks.paint(self._sheet(sheet), coats)

    def dress(self, sheet: str, looks: Looks) -> None:
        file_looks.dress(self._sheet(sheet), looks)
        for table in self._sheet(sheet).api.tables:  # The planner's, made of the old rows.
            table.fit_rows()

    def optional(self, what: str) -> AbstractContextManager[None]:
        return nullcontext()
