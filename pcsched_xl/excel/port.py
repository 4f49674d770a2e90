"""What PCSched asks of a workbook. Sheets go by name, never by position, and cells by `Area`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Self

import xlwings as xw

from pcsched_xl.excel.native import Coat, Looks
from pcsched_xl.journal import Journal
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.xlsx.address import Area

Rows = list[list[Any]]


class Spot(NamedTuple):
    """Some cells, and the name of the sheet that they are on."""

    name: str
    area: Area

    @property
    def reference(self) -> str:
        return self.area.reference(self.name)


class Definition(NamedTuple):
    """A defined name as Excel lists it, "Products" or "Sheet1!Products", and its formula."""

    title: str
    formula: str

    @property
    def is_local(self) -> bool:
        return "!" in self.title


class Port(ABC):
    """A port remembers its answers, so one serves a single reading or writing.

    `notices` are what the planner should be told of the writing, and `journal` what it replaced.
    """

    def __init__(self, book: xw.Book) -> None:
        self.book = book
        self.notices: list[Notice] = []
        self.journal = Journal()
        self.front: str | None = None  # the sheet that was last shown in a live Excel
        self._unfiltered: set[str] = set()

    def for_writing(self) -> Self:
        """A port for after a search, during which the planner may have changed anything."""
        port = type(self)(self.book)
        port.notices, port.journal = self.notices, self.journal
        return port

    @property
    @abstractmethod
    def in_1904(self) -> bool:
        """Whether the book counts its dates from 1904."""

    @abstractmethod
    def tab_names(self) -> list[str]:
        """The names of all tabs, those that hold only a chart included."""

    def is_free(self, title: str) -> bool:
        """Whether a new sheet could have this name."""
        return title.lower() not in map(str.lower, self.tab_names())

    def last_tab(self) -> str:
        return self.tab_names()[-1]

    def find_sheet(self, title: str) -> str | None:
        """The sheet of this name in any letter case, as its tab spells it."""
        return next((name for name in self.tab_names() if name.lower() == title.lower()), None)

    @abstractmethod
    def definitions(self, title: str) -> list[Definition]:
        """The workbook's name of this title and those of single sheets. Formulas have no "="."""

    @abstractmethod
    def calculated(self, title: str) -> Spot | None:
        """The one block of this workbook that Excel works out for a name, if it can."""

    @abstractmethod
    def table(self, title: str) -> Spot | None:
        """The Excel table of this name, with its header."""

    @abstractmethod
    def resize_table(self, sheet: str, old: Area, new: Area) -> None:
        """Make the Excel table that starts at `old`'s corner cover `new`, if there is one."""

    def fit_looks(self, sheet: str, old: Area, new: Area) -> None:  # noqa: B027
        """Dress the cells that a table is about to gain or lose. Live Excel sees to that itself."""

    @abstractmethod
    def used(self, sheet: str) -> Area: ...

    @abstractmethod
    def values(self, sheet: str, area: Area) -> Rows:
        """Rows of values, with None for a blank and text such as "#N/A" for an error."""

    @abstractmethod
    def stored(self, sheet: str, area: Area) -> Rows:
        """The same cells as `values` gave, but with dates and money as their exact numbers."""

    def peek(self, sheet: str, area: Area) -> Rows:
        """A few cells as they are at this moment. An error may come as a blank."""
        return self.values(sheet, area)

    def label(self, sheet: str, area: Area) -> Rows:
        """Like `peek`, but an earlier answer will do, even one from before a search."""
        return self.peek(sheet, area)

    @abstractmethod
    def formulas(self, sheet: str, area: Area) -> Rows:
        """Each cell's formula, or its constant as text."""

    @abstractmethod
    def number_formats(self, sheet: str, column: Area) -> list[str]:
        """The English number format of each cell in one column."""

    @abstractmethod
    def hidden_rows(self, sheet: str, area: Area) -> list[int]:
        """The numbers of the area's rows that are hidden or filtered out."""

    @abstractmethod
    def merges(self, sheet: str, area: Area) -> list[Area]:
        """The merged blocks that reach into an area, and perhaps others on the sheet."""

    @abstractmethod
    def define(self, title: str, formula: str | None, *, hidden: bool = False) -> None:
        """Give a name a formula, or with None remove it. Formulas that use it follow it."""

    @abstractmethod
    def takes_sheets(self) -> bool:
        """False if the workbook's structure is protected."""

    @abstractmethod
    def add_sheet(self, name: str, beside: str, *, after: bool) -> None: ...

    @abstractmethod
    def hide(self, sheet: str) -> None: ...

    @abstractmethod
    def show(self, sheet: str, cell: Area | None = None) -> None:
        """Bring a sheet to the front, and select a cell."""

    def clear(self, sheet: str, only: Sequence[Area] | None = None) -> None:
        """Take away the looks, our charts, and the contents of all cells or `only` of some."""
        self.show_all_rows(sheet)
        self._clear(sheet, only)

    def write(self, sheet: str, area: Area, rows: Rows) -> None:
        """Assign values. Excel reads text as if it had been typed.

        A single row that shows is safe under a filter, which then stays.
        """
        if sheet not in self._unfiltered and (area.rows > 1 or self.hidden_rows(sheet, area)):
            self.show_all_rows(sheet)
        self._write(sheet, area, rows)

    def show_all_rows(self, *sheets: str) -> None:
        """Clear every filter on these sheets, or raise `Refusal`.

        Under a filter Excel neither clears nor writes the hidden rows, and it starts an array
        again after each gap, with no error. A filter hides whole rows, whichever table it is on.
        """
        unknown = (sheet for sheet in sheets if sheet not in self._unfiltered)
        filtered = [sheet for sheet in unknown if self._is_filtered(sheet) is not False]
        for sheet in filter(self._is_protected, filtered):
            raise Refusal(
                f"The sheet {sheet} is filtered and protected, so PCSched cannot write to it. "
                "Choose Review > Unprotect Sheet in Excel."
            )
        for sheet in filtered:
            self._clear_filters(sheet)
            if still := self._is_filtered(sheet):
                raise Refusal(
                    f"The sheet {sheet} is filtered, and Excel would not show all its rows, so "
                    "PCSched cannot write to it. Choose Data > Clear on that sheet, and try again."
                )
            if still is False:
                told = f"The filter on the sheet {sheet} was cleared, to write all its rows."
                self.notices.append(Notice(told))
        self._unfiltered.update(sheets)

    @abstractmethod
    def _is_filtered(self, sheet: str) -> bool | None:
        """None if rows are hidden, and Excel does not say whether by a filter or by hand."""

    @abstractmethod
    def _is_protected(self, sheet: str) -> bool: ...

    @abstractmethod
    def _clear_filters(self, sheet: str) -> None: ...

    @abstractmethod
    def _clear(self, sheet: str, only: Sequence[Area] | None) -> None: ...

    @abstractmethod
    def _write(self, sheet: str, area: Area, rows: Rows) -> None: ...

    @abstractmethod
    def paint(self, sheet: str, coats: Sequence[Coat]) -> None: ...

    @abstractmethod
    def dress(self, sheet: str, looks: Looks) -> None:
        """Give a new or cleared sheet its looks."""

    @abstractmethod
    def optional(self, what: str) -> AbstractContextManager[None]:
        """Around calls that live Excel may turn down without harm. In a file, that is a fault."""


def resized(table: Area, old: Area, new: Area) -> Area:
    """A table keeps a row below its header and, while its list is as long, its total row."""
    return new._replace(rows=max(new.rows, table.rows if new.rows == old.rows else 2))


def as_rows(values: Any, area: Area) -> Rows:
    """Excel gives a lone cell's answer bare and, on the Mac, a line's answers as a flat list."""
    if not isinstance(values, list | tuple):
        return [[values]]
    if isinstance(values[0], list | tuple):
        return [list(row) for row in values]
    return [list(values)] if area.rows == 1 else [[value] for value in values]
