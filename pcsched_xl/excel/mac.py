"""The port to Excel for Mac. A reference costs nothing; each get or set is an Apple event.

A reference is resolved anew for each event, so here every sheet is held by its name.
"""

import re
from collections import Counter
from functools import cached_property
from typing import Any

from pcsched_xl.excel import formats
from pcsched_xl.excel.dresser import Dresser
from pcsched_xl.excel.live import Filter, LivePort
from pcsched_xl.excel.mac_looks import MacDresser, follow
from pcsched_xl.excel.port import Definition, Rows, Spot, as_rows, resized
from pcsched_xl.xlsx.address import Area, split_sheet

# How an error shows in any language: #N/A, #DIV/0!, #WAARDE!, #¿NOMBRE?
_ERROR = re.compile(r"#[^#\s]\S*")
_ENGLISH_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC)!)")


class MacPort(LivePort):
    def _get(self, reference: Any) -> Any:
        answer = reference.get()
        return None if answer == self.engine.kw.missing_value else answer

    def _each(self, reference: Any, count: int | None = None) -> list[Any] | None:
        """A property of every member at once, or None if Excel does not give `count` of them."""
        try:
            answer = self._get(reference)
        except self.engine.CommandError:
            return None
        if answer is None:
            return None
        flat = [v for row in as_rows(answer, Area(1, 1)) for v in row] if answer != [] else []
        return flat if count in (None, len(flat)) else None

    @cached_property
    def in_1904(self) -> bool:
        return bool(self.book.api.date_1904.get())

    def sheet(self, name: str) -> Any:
        return self.book.api.worksheets[name]

    def cells(self, sheet: str, area: Area) -> Any:
        return self.sheet(sheet).cells[area.address(True, True)]

    def ask(self, cells: Any, what: str) -> Any:
        if what.endswith(".Address"):
            return follow(cells, what.removesuffix(".Address")).get_address()
        return self._get(follow(cells, what))

    def tab_names(self) -> list[str]:
        return self.once((None, "tabs"), lambda: list(self.book.api.sheets.name.get()))

    @cached_property
    def _listed(self) -> dict[str, list[tuple[str, int, object]]]:
        items = self.book.api.named_items
        titles = self._get(items.name) or []
        formulas = self._each(items.references, len(titles)) or [None] * len(titles)
        listed: dict[str, list[tuple[str, int, object]]] = {}
        repeats = Counter(titles)
        for place, (title, formula) in enumerate(zip(titles, formulas, strict=True), 1):
            if repeats[title] > 1:
                # In bulk, Excel gives a sheet's twin again in place of the workbook's name.
                title, formula = items[place].name.get(), None
            listed.setdefault(split_sheet(title)[1].lower(), []).append((title, place, formula))
        return listed

    def _look_up(self, title: str) -> list[Definition]:
        found = []
        for full, place, formula in self._listed.get(title.lower(), []):
            if not isinstance(formula, str):
                # Places have shifted if a name was added since.
                item = self.book.api.named_items[full if self._shifted else place]
                formula = item.references.get()
            found.append(Definition(full, str(formula).removeprefix("=")))
        return found

    _shifted = False

    def define(self, title: str, formula: str | None, *, hidden: bool = False) -> None:
        for bare, twins in self._listed.items():
            if len(twins) > 1 and not bare.startswith("print_"):
                self.definitions(bare)  # while their places still hold
        super().define(title, formula, hidden=hidden)
        self._shifted = True

    def _define(self, title: str, formula: str, *, is_new: bool, hidden: bool) -> None:
        book, k = self.book.api, self.engine.kw
        if not is_new:
            book.named_items[title].references.set(formula)
            return
        settings = {k.references: formula, k.name: title} | ({k.visible: False} if hidden else {})
        book.make(at=book, new=k.named_item, with_properties=settings)

    def _remove(self, title: str) -> None:
        self.book.api.named_items[title].delete()

    def table(self, title: str) -> Spot | None:
        for sheet, names in self.once((None, "tables"), self._table_names).items():
            for name in names:
                if name.lower() == title.lower():
                    cells = self.sheet(sheet).list_objects[name].range_object
                    return Spot(sheet, Area.parse(self.once((sheet, name), cells.get_address)))
        return None

    def resize_table(self, sheet: str, old: Area, new: Area) -> None:
        tables = self.sheet(sheet).list_objects
        for name in self._each(tables.name) or []:
            if (area := Area.parse(tables[name].range_object.get_address()))[:2] == old[:2]:
                tables[name].resize(range=self.cells(sheet, resized(area, old, new)))
                self._forget(sheet)

    def _table_filters(self, sheet: str) -> list[Filter]:
        tables = self.sheet(sheet).list_objects
        found = (tables[name] for name in self._each(tables.name) or [])
        return [self._filter(t) for t in found if self._get(t.show_autofilter) is not False]

    def _filter(self, table: Any) -> Filter:
        def is_on() -> bool | None:
            [on] = self._each(table.autofilter_object.autofiltermode, 1) or [None]
            return on if isinstance(on, bool) else None

        def clear_each_column() -> None:
            """As xlwings does it."""
            for field in range(Area.parse(table.range_object.get_address()).columns):
                table.range_object.autofilter_range(field=field + 1)

        return Filter(is_on, [table.autofilter_object.show_all, clear_each_column])

    def _show_all_data(self, sheet: str) -> None:
        self.sheet(sheet).show_all_data()

    def _table_names(self) -> dict[str, list[str]]:
        sheets = self.book.api.worksheets
        return {s: self._each(sheets[s].list_objects.name) or [] for s in sheets.name.get()}

    def used(self, sheet: str) -> Area:
        return Area.parse(self.once((sheet, "used"), self.sheet(sheet).used_range.get_address))

    def _read(self, sheet: str, area: Area) -> Rows:
        """An error comes as a blank, so it is told by how it shows."""
        rows = self.peek(sheet, area)
        if any(None in row for row in rows):
            shown = as_rows(self.cells(sheet, area).string_value.get(), area)
            for row, texts in zip(rows, shown, strict=True):
                for at, text in enumerate(texts):
                    if row[at] is None and isinstance(text, str) and _ERROR.fullmatch(text):
                        row[at] = text if _ENGLISH_ERROR.fullmatch(text) else "#UNKNOWN!"
        return rows

    def _all_formats(self, sheet: str, column: Area) -> list[str] | None:
        codes = self._each(self.cells(sheet, column).cells.number_format, column.rows)
        if codes is None:
            return None
        english = {code: formats.in_english(str(code), {}) for code in set(codes)}
        return [english[code] for code in codes]

    def _all_hidden(self, sheet: str, area: Area) -> list[int] | None:
        flags = self._each(self.cells(sheet, area).entire_row.rows.hidden, area.rows)
        if flags is None:
            return None
        return [row for row, flag in zip(area.row_numbers, flags, strict=True) if flag is True]

    def _all_merges(self, sheet: str, area: Area) -> list[Area] | None:
        flags = self._each(self.cells(sheet, area).cells.merge_cells, area.rows * area.columns)
        if flags is None:
            return None
        blocks: list[Area] = []
        covered: set[tuple[int, int]] = set()
        for cell, flag in zip(area.cells(), flags, strict=True):
            if flag is True and cell not in covered:
                blocks.append(self.block_at(sheet, Area(*cell)))
                covered.update(blocks[-1].cells())
        return blocks

    def add_sheet(self, name: str, beside: str, *, after: bool) -> None:
        anchor = self.book.api.sheets[beside]
        place = anchor.after if after else anchor.before
        self.book.api.make(new=self.engine.kw.worksheet, at=place).name.set(name)
        self._added(name)

    def hide(self, sheet: str) -> None:
        self.sheet(sheet).visible.set(self.engine.kw.sheet_hidden)

    def _assign(self, cells: Any, rows: Rows) -> None:
        cells.value.set(rows)

    def _dresser(self, sheet: str) -> Dresser:
        return MacDresser(self.sheet(sheet), self.book.api, self.book.impl.app.xl, self.engine)
