"""The port to Excel for Windows. Each property that is read or set is a call through COM."""

import sys
from functools import cached_property, reduce
from typing import Any

import xlwings as xw

from pcsched_xl.excel import formats
from pcsched_xl.excel.dresser import Dresser
from pcsched_xl.excel.live import AT_ONCE, Filter, LivePort
from pcsched_xl.excel.port import Definition, Rows, Spot, resized
from pcsched_xl.excel.spreadsheetml import Description, describe
from pcsched_xl.excel.windows_looks import WindowsDresser
from pcsched_xl.xlsx.address import Area, quote_sheet, split_sheet

# Windows gives an error as a code. xlwings names the seven old ones and passes on the rest.
_NEWER_ERRORS = range(-2_146_826_245, -2_146_826_200)
_ERROR_NAMES = {-2_146_826_243: "#SPILL!", -2_146_826_238: "#CALC!"}
_XML_SPREADSHEET = 11
_EXCEL_SAID_NO, _NO_SUCH_ITEM = -2_147_352_567, -2_147_352_565
# Some workbooks have collected thousands of names. Then it is quicker to ask for ours one by one.
_MOST_NAMES_LISTED = 300


class WindowsPort(LivePort):
    @cached_property
    def in_1904(self) -> bool:
        return bool(self.book.api.Date1904)

    @cached_property
    def application(self) -> Any:
        return self.book.api.Application

    @cached_property
    def names(self) -> Any:
        return self.book.api.Names

    @cached_property
    def _sheets(self) -> Any:
        return self.book.api.Sheets

    @cached_property
    def language(self) -> dict[str, str]:
        with self.optional("tell its regional settings"):
            return formats.local_codes(self.application.International)
        return {}

    def sheet(self, name: str) -> Any:
        return self.once((None, "sheet", name), lambda: self._sheets.Item(name))

    def item(self, collection: Any, key: str) -> Any:
        """A member of a collection, or None. A busy Excel is an error and not an absence."""
        try:
            return collection.Item(key)
        except self.engine.pywintypes.com_error as error:
            if error.hresult not in (_EXCEL_SAID_NO, _NO_SUCH_ITEM):
                raise
            return None

    def cells(self, sheet: str, area: Area) -> Any:
        return self.once((None, sheet, area), lambda: self.sheet(sheet).Range(area.address()))

    def ask(self, cells: Any, what: str) -> Any:
        return reduce(getattr, what.split("."), cells)

    def find_sheet(self, title: str) -> str | None:
        """Excel spells a sheet in a formula as on its tab, so that it need only be there."""
        if (None, "sheet", title) not in self._answers:
            if (sheet := self.item(self._sheets, title)) is None:
                return None
            self._answers[None, "sheet", title] = sheet
        return title

    def is_free(self, title: str) -> bool:
        return self.item(self._sheets, title) is None

    def last_tab(self) -> str:
        return str(self._sheets.Item(self._sheets.Count).Name)

    def tab_names(self) -> list[str]:
        def ask() -> list[str]:
            tabs = {sheet.Name: sheet for sheet in self._sheets}
            self._answers |= {(None, "sheet", name): sheet for name, sheet in tabs.items()}
            return list(tabs)

        return self.once((None, "tabs"), ask)

    @cached_property
    def _listed(self) -> dict[str, list[tuple[str, Any]]] | None:
        if self.writing or self.names.Count > _MOST_NAMES_LISTED:
            return None
        listed: dict[str, list[tuple[str, Any]]] = {}
        for name in self.names:
            title = name.Name
            listed.setdefault(split_sheet(title)[1].lower(), []).append((title, name))
        return listed

    def _look_up(self, title: str) -> list[Definition]:
        found = self._asked(title) if self._listed is None else self._listed.get(title.lower(), [])
        return [Definition(full, str(name.RefersTo).removeprefix("=")) for full, name in found]

    def _asked(self, title: str) -> list[tuple[str, Any]]:
        name = self.item(self.names, title)
        if name is None and self.writing:
            return []  # Our own names belong to the whole workbook.
        if name is None:
            local = (f"{quote_sheet(sheet)}!{title}" for sheet in self.tab_names())
            return [(full, twin) for full in local if (twin := self.item(self.names, full))]
        if "!" not in (full := name.Name):
            return [(full, name)]
        # Excel answers with the active sheet's twin, which hides the workbook's name.
        every = ((each.Name, each) for each in self.names)
        return [pair for pair in every if split_sheet(pair[0])[1].lower() == title.lower()]

    def _define(self, title: str, formula: str, *, is_new: bool, hidden: bool) -> None:
        name = self.names.Add(title, formula)
        if hidden and is_new:
            name.Visible = False

    def _remove(self, title: str) -> None:
        self.names.Item(title).Delete()

    def table(self, title: str) -> Spot | None:
        def ask() -> dict[str, tuple[Any, Any]]:
            sheets = self.book.api.Worksheets
            return {t.Name.lower(): (sheet, t) for sheet in sheets for t in sheet.ListObjects}

        if (found := self.once((None, "tables"), ask).get(title.lower())) is None:
            return None
        sheet, table = self.once((None, "holds", title), lambda: found[0].Name), found[1]
        address = self.once((sheet, "table", title), lambda: table.Range.Address)
        return Spot(sheet, Area.parse(address))

    def resize_table(self, sheet: str, old: Area, new: Area) -> None:
        for table in self.sheet(sheet).ListObjects:
            if (area := Area.parse(table.Range.Address))[:2] == old[:2]:
                table.Resize(self.cells(sheet, resized(area, old, new)))
                self._forget(sheet)

    def _table_filters(self, sheet: str) -> list[Filter]:
        def of(found: Any) -> Filter:
            return Filter(
                lambda: on if isinstance(on := found.FilterMode, bool) else None,
                [lambda: found.ShowAllData()],
            )

        # A table whose filter is turned off has no AutoFilter.
        filters = (table.AutoFilter for table in self.sheet(sheet).ListObjects)
        return [of(found) for found in filters if found is not None]

    def _show_all_data(self, sheet: str) -> None:
        self.sheet(sheet).ShowAllData()

    def used(self, sheet: str) -> Area:
        def ask() -> Area:
            cells = self.sheet(sheet).UsedRange
            area = Area.parse(cells.Address)
            self._answers[None, sheet, area] = cells
            return area

        return self.once((sheet, "used"), ask)

    def _read(self, sheet: str, area: Area) -> Rows:
        rows = self._cleaned(self.cells(sheet, area).Value, area, errors=True)
        return [list(map(_named_error, row)) for row in rows]

    def _described(self, sheet: str, area: Area) -> Description | None:
        used = self.used(sheet)
        whole = used if used.holds(area) and used.rows * used.columns <= AT_ONCE else area

        def ask() -> Description | None:
            with self.optional("give cells as XML"):
                xml = self.cells(sheet, whole).GetValue(_XML_SPREADSHEET)
                return describe(xml, whole) if isinstance(xml, str) else None
            return None

        return self.once((sheet, "xml", whole), ask)

    def _all_formats(self, sheet: str, column: Area) -> list[str] | None:
        found = self._described(sheet, column)
        return [found.number_format(*cell) for cell in column.cells()] if found else None

    def _all_hidden(self, sheet: str, area: Area) -> list[int] | None:
        found = self._described(sheet, area)
        return [row for row in area.row_numbers if row in found.hidden] if found else None

    def _all_merges(self, sheet: str, area: Area) -> list[Area] | None:
        found = self._described(sheet, area)
        return found.merges if found else None

    def add_sheet(self, name: str, beside: str, *, after: bool) -> None:
        # By position: pywin32 loses a named After in some set-ups.
        anchor = self.sheet(beside)
        made = self._sheets.Add(None, anchor) if after else self._sheets.Add(anchor)
        made.Name = name
        self._answers[None, "sheet", name] = made
        self._added(name)

    def hide(self, sheet: str) -> None:
        self.sheet(sheet).Visible = False

    def _assign(self, cells: Any, rows: Rows) -> None:
        cells.Value = rows

    def _dresser(self, sheet: str) -> Dresser:
        return WindowsDresser(
            self.sheet(sheet),
            lambda area: self.cells(sheet, area),
            lambda: self.application,
            lambda: self.language,
            lambda: self.once((None, "window"), lambda: self.book.api.Windows(1)),
            self.engine,
        )


def is_on_windows(cells: xw.Range) -> bool:
    return type(cells.impl).__module__.endswith("windows")


def book_and_sheet(cells: xw.Range) -> tuple[xw.Book, Any]:
    """A range's book, and Excel's own object for its sheet, in a quarter of xlwings' calls."""
    sheet = cells.api.Worksheet
    return xw.Book(impl=sys.modules[type(cells.impl).__module__].Book(sheet.Parent)), sheet


def _named_error(value: object) -> object:
    if type(value) is int and value in _NEWER_ERRORS:
        return _ERROR_NAMES.get(value, "#UNKNOWN!")
    return value
