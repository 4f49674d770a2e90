"""Defined names, as xlwings sees them."""

from typing import Any

from pcsched_xl.engine.range import Range
from pcsched_xl.xlsx.markup import Element
from pcsched_xl.xlsx.worksheet import Worksheet


class Name:
    def __init__(self, book: Any, element: Element) -> None:
        self._book, self._names, self.api = book, book.api.names, element

    @property
    def name(self) -> str:
        return self._names.title(self.api)

    @property
    def refers_to(self) -> str:
        return f"={self.api.text or ''}"

    @refers_to.setter
    def refers_to(self, formula: str) -> None:
        self._names.define(self.name, formula)

    @property
    def refers_to_range(self) -> Range:
        sheet, area = self._names.resolve(self.refers_to, self._names.scope(self.api))
        found: Range = self._book.sheets(sheet.name).range(tuple(area))
        return found

    def delete(self) -> None:
        self._names.delete(self.api)


class Names:
    """All the names of a book, or those that belong to one sheet."""

    def __init__(self, book: Any, scope: Worksheet | None) -> None:
        self._book, self._scope, self.api = book, scope, book.api.names

    def snapshot(self) -> list[tuple[str, Name]]:
        elements = (e for e in self.api.all() if self._scope in (None, self.api.scope(e)))
        return [(self.api.title(element), Name(self._book, element)) for element in elements]

    def __call__(self, title: str) -> Name:
        element = self.api.find(title, self._scope)
        if element is None:
            raise KeyError(title)
        return Name(self._book, element)

    def contains(self, title: str) -> bool:
        return self.api.find(title, self._scope) is not None

    def add(self, name: str, refers_to: str) -> Name:
        return Name(self._book, self.api.define(name, refers_to, self._scope))
