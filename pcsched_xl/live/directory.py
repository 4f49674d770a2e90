"""One hidden name that lists where all the inputs are, so that a formula need not ask for each.

Excel for Windows gives one name in two calls and has no way to give them all, and a worksheet
function is volatile. The directory's references follow the cells like any others. Its formula is
true while every name still stands for the cells that are listed beside it, so Excel can confirm
all of it in one call. If it does not, or there is no directory, each name is looked up.
"""

import re
from collections.abc import Iterable
from typing import Any

import xlwings as xw

from pcsched.model.fields import PROBLEM_CELLS
from pcsched_xl.excel.port import Definition, Port, Spot
from pcsched_xl.excel.ports import port_of
from pcsched_xl.excel.windows import WindowsPort
from pcsched_xl.inputs import LAST_PLAN
from pcsched_xl.ranges import TABLES
from pcsched_xl.sources import Source
from pcsched_xl.xlsx.address import Area

DIRECTORY = "PCSched_Directory"
_LISTED = {*(field.name for field in PROBLEM_CELLS), *TABLES}
_LONGEST_FORMULA = 8_000
_REFERENCE = r"(?:'(?:[^']|'')+'|[^\s'!,()#\[\]]+)![$A-Z0-9:]+"
_ENTRY = re.compile(
    rf'CELL\("address",(?P<name>\w+)\)[^=]*=CELL\("address",(?P<cells>{_REFERENCE})\)'
    r"|ISERROR\(ROWS\((?P<absent>\w+)\)\)"
)


def record(book: xw.Book, sources: Iterable[Source]) -> None:
    """Bring the directory up to date. Inputs that are not plain named cells leave it out."""
    tests = [_test(source) for source in sources if source.name in _LISTED]
    formula = f"AND({','.join(filter(None, tests))})"
    usable = all(tests) and len(formula) <= _LONGEST_FORMULA
    port = port_of(book)
    with port.optional("list the inputs"):
        port.define(DIRECTORY, formula if usable else None, hidden=True)


def _test(source: Source) -> str | None:
    name, spot, named, _ = source
    if spot is None:
        return None if named else f"ISERROR(ROWS({name}))"
    if not named:
        return None
    return "=".join(
        f'CELL("address",{cells})&":"&ROWS({cells})&":"&COLUMNS({cells})'
        for cells in (name, spot.reference)
    )


class ListedPort(WindowsPort):
    """Reads only what a plan's score depends on: no search settings, and no cause for warnings."""

    listed: dict[str, str]

    def definitions(self, title: str) -> list[Definition]:
        if title == LAST_PLAN and self.listed["Orders"]:
            name = self.item(self.names, title)
            return [] if name is None else [Definition(title, str(name.RefersTo).lstrip("="))]
        return [Definition(title, self.listed[title])] if self.listed.get(title) else []

    def find_sheet(self, title: str) -> str | None:
        return title

    def table(self, title: str) -> Spot | None:
        return None

    def merges(self, sheet: str, area: Area) -> list[Area]:
        """A name that misses the corner of its merged cell is never listed."""
        return [] if area[2:] == (1, 1) else super().merges(sheet, area)

    def hidden_rows(self, sheet: str, area: Area) -> list[int]:
        return []


def quickest_port(book: xw.Book, any_sheet: Any) -> Port:
    """`any_sheet` is Excel's own object for one of the book's sheets."""
    port = ListedPort(book)
    if (name := port.item(port.names, DIRECTORY)) is not None:
        entries = _ENTRY.finditer(str(name.RefersTo))
        port.listed = {each["name"] or each["absent"]: each["cells"] or "" for each in entries}
        if port.listed.keys() | {"Stock"} == _LISTED and not _denied(any_sheet):
            return port
    return WindowsPort(book)


def _denied(sheet: Any) -> bool:
    """Evaluate gives False or, if a name has gone, the code of an error."""
    try:
        answer = sheet.Evaluate(DIRECTORY)
    except Exception:
        return True
    return isinstance(answer, int | tuple) and answer is not True
