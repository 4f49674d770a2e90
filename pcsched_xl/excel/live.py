"""What the ports to Excel for Windows and for Mac share: asking once, and asking in bulk."""

import datetime as dt
import sys
from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import xlwings as xw

from pcsched_xl.excel import formats
from pcsched_xl.excel.dresser import Dresser, if_excel_allows
from pcsched_xl.excel.native import Coat, Looks
from pcsched_xl.excel.parts import by_halves, halves, part_of
from pcsched_xl.excel.port import Definition, Port, Rows, Spot, as_rows
from pcsched_xl.xlsx.address import Area, split_sheet

T = TypeVar("T")

# Cells in one call. The Mac refuses an answer of about four times as many.
AT_ONCE = 500_000


class Filter(NamedTuple):
    """A sheet's own filter or a table's. The ways to clear it are tried in turn."""

    is_on: Callable[[], bool | None]
    ways_to_clear: Sequence[Callable[[], object]]


class LivePort(Port):
    def __init__(self, book: xw.Book) -> None:
        super().__init__(book)
        self.engine: Any = sys.modules[type(book.impl).__module__]
        self._answers: dict[tuple[object, ...], Any] = {}
        self._defined: dict[str, list[Definition]] = {}
        self._absent: set[str] = set()  # names of our own, which only we would add
        self._new: set[str] = set()
        self._unmerged: list[Spot] = []
        self._shown = self.writing = False

    def for_writing(self) -> Self:
        port = super().for_writing()
        port.writing, port._absent = True, self._absent
        port._answers = {key: known for key, known in self._answers.items() if key[1] == "label"}
        return port

    @abstractmethod
    def cells(self, sheet: str, area: Area) -> Any:
        """The system's own object for some cells."""

    @abstractmethod
    def ask(self, cells: Any, what: str) -> Any:
        """A property of cells or a sheet, by its name on Windows. None where cells differ in it."""

    @abstractmethod
    def _read(self, sheet: str, area: Area) -> Rows:
        """Values, with errors as text."""

    @abstractmethod
    def _look_up(self, title: str) -> list[Definition]: ...

    @abstractmethod
    def _define(self, title: str, formula: str, *, is_new: bool, hidden: bool) -> None: ...

    @abstractmethod
    def _remove(self, title: str) -> None: ...

    @abstractmethod
    def _assign(self, cells: Any, rows: Rows) -> None: ...

    @abstractmethod
    def _table_filters(self, sheet: str) -> list[Filter]: ...

    @abstractmethod
    def _show_all_data(self, sheet: str) -> None: ...

    @abstractmethod
    def sheet(self, name: str) -> Any:
        """The system's own object for a sheet."""

    @abstractmethod
    def _dresser(self, sheet: str) -> Dresser: ...

    @abstractmethod
    def _all_formats(self, sheet: str, column: Area) -> list[str] | None:
        """The English formats of a mixed column in a call or two, if Excel will tell them so."""

    @abstractmethod
    def _all_hidden(self, sheet: str, area: Area) -> list[int] | None: ...

    @abstractmethod
    def _all_merges(self, sheet: str, area: Area) -> list[Area] | None: ...

    @cached_property
    def language(self) -> dict[str, str]:
        """What the codes of number formats are called on this computer, where Excel says."""
        return {}

    def once(self, key: tuple[object, ...], ask: Callable[[], T]) -> T:
        """Keys that start with a sheet's name are forgotten when the sheet is written to."""
        if key not in self._answers:
            self._answers[key] = ask()
        answer: T = self._answers[key]
        return answer

    def _forget(self, sheet: str) -> None:
        self._unmerged = []
        self._answers = {key: value for key, value in self._answers.items() if key[0] != sheet}

    def optional(self, what: str) -> AbstractContextManager[None]:
        return if_excel_allows(what)

    def definitions(self, title: str) -> list[Definition]:
        key = title.lower()
        if key not in self._defined:
            self._defined[key] = [] if key in self._absent else self._look_up(title)
            if not self._defined[key] and key.startswith("pcsched_"):
                self._absent.add(key)
        return self._defined[key]

    def calculated(self, title: str) -> Spot | None:
        try:
            block = self.book.names[title].refers_to_range
            if block.sheet.book.name != self.book.name:
                return None
            return Spot(block.sheet.name, Area.parse(block.address))
        except Exception:  # each platform has its own error for "that is not one block"
            return None

    def values(self, sheet: str, area: Area) -> Rows:
        used = self.used(sheet)
        if used.rows * used.columns > AT_ONCE:
            return self._read(sheet, area)
        return part_of(self.once((sheet, "values"), lambda: self._read(sheet, used)), used, area)

    def stored(self, sheet: str, area: Area) -> Rows:
        rows, used = self.values(sheet, area), self.used(sheet)
        if not any(isinstance(value, dt.date | Decimal) for row in rows for value in row):
            return rows
        whole = used if used.rows * used.columns <= AT_ONCE else area
        exact = self.once((sheet, whole), lambda: self.ask(self.cells(sheet, whole), "Value2"))
        if exact is None:
            return rows
        return [
            [number if isinstance(value, dt.date | Decimal) else value for value, number in pairs]
            for pairs in map(zip, rows, part_of(as_rows(exact, whole), whole, area))
        ]

    def peek(self, sheet: str, area: Area) -> Rows:
        return self._cleaned(self.ask(self.cells(sheet, area), "Value"), area, errors=False)

    def label(self, sheet: str, area: Area) -> Rows:
        return self.once((sheet, "label", area), lambda: self.peek(sheet, area))

    def _cleaned(self, values: Any, area: Area, *, errors: bool) -> Rows:
        clean = self.engine.engine.clean_value_data
        return list(clean(as_rows(values, area), dt.datetime, None, None, errors))

    def formulas(self, sheet: str, area: Area) -> Rows:
        return as_rows(self.ask(self.cells(sheet, area), "Formula"), area)

    def number_formats(self, sheet: str, column: Area) -> list[str]:
        def common(part: Area) -> str | None:
            cells = self.cells(sheet, part)
            code = self.once((sheet, "format", part), lambda: self.ask(cells, "NumberFormat"))
            if code is None or formats.is_universal(code):
                return code
            return formats.in_english(code, self.language)

        if common(column) is None and (codes := self._all_formats(sheet, column)):
            return codes
        return [code or "General" for code in by_halves(column, common)]

    def hidden_rows(self, sheet: str, area: Area) -> list[int]:
        def hidden(part: Area) -> bool | None:
            # Hidden rows have no height. RowHeight may be the first row's where they differ.
            cells = self.cells(sheet, part)
            height = self.once((sheet, "height", part), lambda: self.ask(cells, "Height"))
            if height == 0 or part.rows == 1:
                return bool(height == 0)
            each = self.once((sheet, "each", part), lambda: self.ask(cells, "RowHeight"))
            return False if each and abs(height - each * part.rows) < each / 2 else None

        column = area._replace(columns=1)
        if hidden(column) is None and (rows := self._all_hidden(sheet, column)) is not None:
            return rows
        answers = zip(area.row_numbers, by_halves(column, hidden), strict=True)
        return [row for row, is_hidden in answers if is_hidden]

    def merges(self, sheet: str, area: Area) -> list[Area]:
        if any(name == sheet and plain.holds(area) for name, plain in self._unmerged):
            return []
        # Named cells stand in a column, so one question about it may do for many.
        if area[2:] == (1, 1) and not self.writing:
            below = area._replace(rows=max(self.used(sheet).last_row - area.row + 1, 1))
            if not self._any_merged(sheet, below):
                self._unmerged.append(Spot(sheet, below))
                return []
        if not self._any_merged(sheet, area):
            return []
        found = self._all_merges(sheet, area) if area.rows * area.columns > 1 else None
        return self._merges_by_halves(sheet, area) if found is None else found

    def _any_merged(self, sheet: str, area: Area) -> bool:
        # For a range that is partly merged, Excel answers neither yes nor no.
        cells = self.cells(sheet, area)
        return (
            self.once((sheet, "merged", area), lambda: self.ask(cells, "MergeCells")) is not False
        )

    def block_at(self, sheet: str, cell: Area) -> Area:
        """The merged block that covers a cell."""
        return Area.parse(self.ask(self.cells(sheet, cell), "MergeArea.Address"))

    def _merges_by_halves(self, sheet: str, area: Area) -> list[Area]:
        if not self._any_merged(sheet, area):
            return []
        first = self.block_at(sheet, Area(area.row, area.column))
        if first.holds(area):
            return [first] if first[2:] != (1, 1) else []
        found = (block for half in halves(area) for block in self._merges_by_halves(sheet, half))
        return list(dict.fromkeys(found))

    def define(self, title: str, formula: str | None, *, hidden: bool = False) -> None:
        bare = split_sheet(title)[1]
        known = self.definitions(bare)
        others = [each for each in known if each.title.lower() != title.lower()]
        old = next((each.formula for each in known if each not in others), None)
        if old == formula:
            return
        self._absent.discard(bare.lower())
        if old is not None and others:
            # Excel would take a twin on the active sheet for this name. xlwings guards against it.
            name = next(n for n in self.book.names if n.name == title)
            if formula is None:
                name.delete()
            else:
                name.refers_to = f"={formula}"
        elif formula is not None:
            self._define(title, f"={formula}", is_new=old is None, hidden=hidden)
        else:
            self._remove(title)
        self._defined[bare.lower()] = others + ([Definition(title, formula)] if formula else [])

    def _added(self, sheet: str) -> None:
        self._new.add(sheet)
        self._unfiltered.add(sheet)
        if (None, "tabs") in self._answers:
            self._answers[None, "tabs"].append(sheet)

    def show(self, sheet: str, cell: Area | None = None) -> None:
        self.front = sheet
        with self.optional("show the sheet"):
            self._dresser(sheet).show(cell)

    def _filters(self, sheet: str) -> list[Filter]:
        """The sheet answers for a table's filter only while the selection is in that table."""
        own = Filter(
            lambda: self.ask(self.sheet(sheet), "FilterMode") is True,
            [lambda: self._show_all_data(sheet)],
        )
        return [*self._table_filters(sheet), own]

    def _is_filtered(self, sheet: str) -> bool | None:
        answers = [each.is_on() for each in self._filters(sheet)]
        if any(answers):
            return True
        return None if None in answers and self.hidden_rows(sheet, self.used(sheet)) else False

    def takes_sheets(self) -> bool:
        return self.ask(self.book.api, "ProtectStructure") is not True

    def _is_protected(self, sheet: str) -> bool:
        return self.ask(self.sheet(sheet), "ProtectContents") is True

    def _clear_filters(self, sheet: str) -> None:
        for is_on, ways in self._filters(sheet):
            for clear in ways:
                if is_on() is not False:
                    with self.optional("clear a filter"):
                        clear()
        self._forget(sheet)

    def _clear(self, sheet: str, only: Sequence[Area] | None) -> None:
        self._new.discard(sheet)
        self._dresser(sheet).clear(only)
        self._forget(sheet)

    def _write(self, sheet: str, area: Area, rows: Rows) -> None:
        self._forget(sheet)  # first, as Excel may take a part and then fail
        prepare = self.engine.engine.prepare_xl_data_element
        step = max(1, AT_ONCE // area.columns)
        for start in range(0, area.rows, step):
            part = [[prepare(value, {}) for value in row] for row in rows[start : start + step]]
            cells = self.cells(sheet, area._replace(row=area.row + start, rows=len(part)))
            self._assign(cells, part)

    def paint(self, sheet: str, coats: Sequence[Coat]) -> None:
        self._dresser(sheet).paint(coats)

    def dress(self, sheet: str, looks: Looks) -> None:
        is_new = sheet in self._new
        # A new sheet is in front of its book, and the book in front once a sheet has been shown.
        self._dresser(sheet).dress(looks, is_new=is_new, in_front=is_new and self._shown)
        self._shown = True
