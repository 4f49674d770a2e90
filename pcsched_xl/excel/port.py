"""What PCSched asks of a workbook. Sheets go by name, never by position, and cells by `Area`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import xlwings as xw

from pcsched_xl.excel.native import Coat, Looks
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
    """A port to live Excel remembers its answers, so one serves a single reading or writing."""

    def __init__(self, book: xw.Book) -> None:
        self.book = book

    def for_writing(self) -> "Port":
        """A port for after a search, during which the planner may have changed anything."""
        return type(self)(self.book)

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
    def resize_table(self, sheet: str, old: Area, new: Area) -> bool:
        """Make the Excel table that starts at `old`'s corner cover `new`. False if there is none.

        A table keeps at least one row below its header.
        """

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
    def add_sheet(self, name: str, beside: str, *, after: bool) -> None: ...

    @abstractmethod
    def hide(self, sheet: str) -> None: ...

    @abstractmethod
    def show(self, sheet: str, cell: Area | None = None) -> None:
        """Bring a sheet to the front, and select a cell."""

    @abstractmethod
    def clear(self, sheet: str, only: Sequence[Area] | None = None) -> None:
        """Take away the looks, our charts, and the contents of all cells or `only` of some."""

    @abstractmethod
    def write(self, sheet: str, area: Area, rows: Rows) -> None:
        """Assign values. Excel reads text as if it had been typed."""

    @abstractmethod
    def paint(self, sheet: str, coats: Sequence[Coat]) -> None: ...

    @abstractmethod
    def dress(self, sheet: str, looks: Looks) -> None:
        """Give a new or cleared sheet its looks."""

    @abstractmethod
    def optional(self, what: str) -> AbstractContextManager[None]:
        """Around calls that live Excel may turn down without harm. In a file, that is a fault."""


def as_rows(values: Any, area: Area) -> Rows:
    """Excel gives a lone cell's answer bare and, on the Mac, a line's answers as a flat list."""
    if not isinstance(values, list | tuple):
        return [[values]]
    if isinstance(values[0], list | tuple):
        return [list(row) for row in values]
    return [list(values)] if area.rows == 1 else [[value] for value in values]
