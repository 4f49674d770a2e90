"""Sheets and their tables, as xlwings sees them."""

from typing import Any

from pcsched_xl.engine.chart import Chart
from pcsched_xl.engine.collection import Collection
from pcsched_xl.engine.names import Names
from pcsched_xl.engine.range import Range
from pcsched_xl.xlsx import tables
from pcsched_xl.xlsx.address import WHOLE_SHEET, Area, split_sheet
from pcsched_xl.xlsx.worksheet import Worksheet


class Sheets(Collection):
    @property
    def active(self) -> "Sheet":
        return Sheet(self.parent, self.parent.api.active)

    def add(self, before: "Sheet | None", after: "Sheet | None", name: str | None) -> "Sheet":
        workbook = self.parent.api
        position = after.index if after else (before or self.active).index - 1
        return Sheet(self.parent, workbook.add_sheet(name or f"Sheet{len(self) + 1}", position))


class Sheet:
    def __init__(self, book: Any, sheet: Worksheet) -> None:
        self.book, self.api = book, sheet

    @property
    def name(self) -> str:
        return self.api.name

    @property
    def index(self) -> int:
        return int(self.book.api.position(self.api)) + 1

    @property
    def visible(self) -> bool:
        return bool(self.api.entry.get("state", "visible") == "visible")

    @property
    def names(self) -> Names:
        return Names(self.book, self.api)

    def range(self, first: Any, last: Any = None) -> Range:
        area = self._area(first)
        return Range(self, area if last is None else area.union(self._area(last)))

    def _area(self, place: Range | str | tuple[int, ...]) -> Area:
        if isinstance(place, Range):
            return place.area
        if isinstance(place, tuple):
            return Area(*place).checked()
        sheet, area = self.book.api.names.resolve(place, self.api)
        if sheet is not self.api:
            raise ValueError(f"{place} is not on the sheet {self.name}")
        return area

    @property
    def cells(self) -> Range:
        return Range(self, WHOLE_SHEET)

    @property
    def used_range(self) -> Range:
        return Range(self, self.api.grid.used())

    def clear(self) -> None:
        self.api.clear()

    def clear_contents(self) -> None:
        self.cells.clear_contents()

    def activate(self) -> None:
        self.book.api.activate(self.api)

    select = activate

    @property
    def show_gridlines(self) -> bool:
        return self.api.root.find(".//{*}sheetView[@showGridLines='0']") is None

    @show_gridlines.setter
    def show_gridlines(self, shown: bool) -> None:
        self.api.layout.view().set("showGridLines", str(int(shown)))

    @property
    def page_setup(self) -> "PageSetup":
        return PageSetup(self)

    @property
    def charts(self) -> Collection:
        drawing = self.api.drawing
        return Collection([Chart(drawing, anchor) for anchor in drawing.anchors()], self)

    @property
    def tables(self) -> Collection:
        return Collection([Table(self, table) for table in self.api.tables], self)


class PageSetup:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self.api = sheet, sheet.api

    @property
    def print_area(self) -> str | None:
        names = self._sheet.names
        if not names.contains("Print_Area"):
            return None
        return split_sheet(names("Print_Area").refers_to[1:])[1]

    @print_area.setter
    def print_area(self, address: str) -> None:
        self._sheet.names.add("Print_Area", Area.parse(address).reference(self._sheet.name))


class Table:
    def __init__(self, sheet: Sheet, table: tables.Table) -> None:
        self.parent, self.api = sheet, table
        self.name = self.display_name = table.name
        self.show_headers, self.show_totals = bool(table.header_rows), bool(table.totals_rows)
        self.range = Range(sheet, table.area)
        self.header_row_range, self.data_body_range, self.totals_row_range = (
            Range(sheet, area) if area.rows else None
            for area in (table.headers, table.body, table.totals)
        )
