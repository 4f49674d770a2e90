"""Defined names, and the cells that they stand for."""

import re
from typing import Protocol

from pcsched_xl.xlsx.address import Area, quote_sheet, split_sheet
from pcsched_xl.xlsx.markup import Element, append, tag
from pcsched_xl.xlsx.worksheet import Worksheet

_BUILT_IN = "_xlnm."
_LEGAL = re.compile(r"(?![A-Z]{1,3}\d+$|[RC]$|R\d*C\d*$)(?:[^\W\d]|\\)[\w.\\]{0,254}", re.I)
_DEEPEST = 20


class Tabs(Protocol):
    """What names need of a workbook."""

    root: Element
    sheets: list[Worksheet]

    def sheet(self, name: str) -> Worksheet | None: ...
    def position(self, sheet: Worksheet) -> int: ...
    def section(self, name: str) -> Element: ...


class Names:
    """A name is handled as its XML element. Its scope is a sheet, or None for the workbook."""

    def __init__(self, workbook: Tabs) -> None:
        self._workbook = workbook

    def all(self) -> list[Element]:
        return list(self._workbook.root.iterfind(f"{tag('definedNames')}/{tag('definedName')}"))

    def scope(self, name: Element) -> Worksheet | None:
        place = name.get("localSheetId")
        if place is None:
            return None
        workbook = self._workbook
        return next((s for s in workbook.sheets if str(workbook.position(s)) == place), None)

    def title(self, name: Element) -> str:
        """The name as Excel lists it: "Products", or "Sheet1!Products" on one sheet only."""
        scope = self.scope(name)
        return f"{quote_sheet(scope.name)}!{_bare(name)}" if scope else _bare(name)

    def find(self, title: str, scope: Worksheet | None = None) -> Element:
        """The name with exactly this scope, or None."""
        sheet, bare = split_sheet(title)
        if sheet is not None and (scope := self._workbook.sheet(sheet)) is None:
            return None
        place = str(self._workbook.position(scope)) if scope else None
        twins = (name for name in self.all() if _bare(name).lower() == bare.lower())
        return next((name for name in twins if name.get("localSheetId") == place), None)

    def define(self, title: str, formula: str, scope: Worksheet | None = None) -> Element:
        sheet, bare = split_sheet(title)
        if sheet is not None:
            scope = self._workbook.sheet(sheet)
        if not _LEGAL.fullmatch(bare) or (sheet is not None and scope is None):
            raise ValueError(f"Excel does not allow the name {title!r}")
        parent = self._workbook.section("definedNames")
        name = self.find(bare, scope)
        if name is None:
            prefix = _BUILT_IN if bare in ("Print_Area", "Print_Titles") else ""
            name = append(parent, "definedName", name=prefix + bare)
            if scope:
                name.set("localSheetId", str(self._workbook.position(scope)))
        name.text = formula.removeprefix("=")
        return name

    def delete(self, name: Element) -> None:
        parent = self._workbook.section("definedNames")
        parent.remove(name)
        if not len(parent):
            self._workbook.root.remove(parent)

    def resolve(
        self, reference: str, scope: Worksheet | None, depth: int = 0
    ) -> tuple[Worksheet, Area]:
        """Follow an address, a name or a table reference to its cells.

        Raises ValueError for a constant, #REF!, several areas, or a formula to be calculated.
        """
        # "[0]!" is how a file says "in this workbook".
        sheet, rest = split_sheet(reference.strip().removeprefix("=").removeprefix("[0]!"))
        if sheet is not None:
            scope = self._workbook.sheet(sheet)
        if depth < _DEEPEST and (sheet is None or scope):
            for name in (self.find(rest, scope), self.find(rest)):
                if name is not None:
                    return self.resolve(name.text or "", self.scope(name), depth + 1)
            table_name, bracket, specifier = rest.partition("[")
            if not bracket or (rest.endswith("]") and not re.search(r"\][^\],: ]", rest)):
                for home, table in ((s, t) for s in self._workbook.sheets for t in s.tables):
                    if table.name.lower() == table_name.lower():
                        return home, table.select(bracket + specifier)
            if scope:
                # Some programs repeat the sheet: Sheet1!$A$1:Sheet1!$F$51.
                return scope, Area.parse(rest.replace(f":{quote_sheet(scope.name)}!", ":"))
        raise ValueError(f"{reference} does not stand for one block of cells")


def _bare(name: Element) -> str:
    return str(name.get("name", "")).removeprefix(_BUILT_IN)
