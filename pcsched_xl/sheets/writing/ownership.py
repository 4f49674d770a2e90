"""Telling our sheets from the planner's.

A sheet is ours if a workbook-level name such as PCSched_Plan points at a cell that holds our
stamp. The name follows the sheet when it is renamed, but not into a copy; the stamp goes when the
planner wipes the sheet to use it for something else.
"""

import itertools
import re
from enum import Enum

import xlwings as xw

from pcsched_xl.excel.probes import tab_names
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.writing.names import define_name, named_cells
from pcsched_xl.xlsx.address import Area

NEWEST_FORMAT = 2
_ANY_STAMP = re.compile(r"PCSched format (\d{1,9})")


class Kind(Enum):
    """Our sheets in the order of their tabs. The values are part of the workbook format."""

    PRODUCTS = "Products used"
    ORDERS = "Orders used"
    LINES = "Lines used"
    ROUTES = "Routes used"
    CHANGEOVERS = "Changeovers used"
    SUMMARY = "Summary"
    CHANGES = "Changes"
    PLAN = "Plan"
    SCHEDULE = "Schedule"
    GANTT = "Gantt"
    DISPATCH = "Dispatch"
    PROMISES = "Promises"
    WHY = "Why"
    SEARCH = "Search"
    WHATIF = "What if"
    FRONTIER = "Frontier"
    RISK = "Risk"
    STUDY = "Study"

    @property
    def title(self) -> str:
        return self.value

    @property
    def marker(self) -> str:
        """Names ignore case, and one that matched a worksheet function would hide it."""
        if self is Kind.SCHEDULE:
            return "PCSched_ScheduleSheet"
        return "PCSched_" + self.value.title().replace(" ", "")

    @property
    def text_column(self) -> int:
        """Where the banner and other text start: clear of the plan's frozen labels."""
        return 3 if self is Kind.PLAN else 2


def stamp(version: int) -> str:
    return f"PCSched format {version}"


def stamp_cell(book: xw.Book, kind: Kind) -> xw.Range | None:
    """The stamp of our sheet of this kind: cell A1, unless the planner has inserted rows."""
    cell = named_cells(book, kind.marker)
    match = _ANY_STAMP.fullmatch(str(cell[0, 0].value)) if cell is not None else None
    if cell is None or not match:
        return None
    if int(match[1]) > NEWEST_FORMAT:
        message = (
            f"This sheet was written by a newer PCSched (workbook format {match[1]}; this one "
            f"knows format {NEWEST_FORMAT}). Update PCSched to use this workbook."
        )
        raise Refusal([Notice(message, Cell(cell.sheet.name, "A1"))])
    return cell[0, 0]


def our_sheets(book: xw.Book) -> dict[Kind, xw.Sheet]:
    """Raises `Refusal` if any of them is of a later format."""
    stamps = {kind: stamp_cell(book, kind) for kind in Kind}
    return {kind: cell.sheet for kind, cell in stamps.items() if cell is not None}


def claim(book: xw.Book, kind: Kind, ours: dict[Kind, xw.Sheet]) -> xw.Sheet:
    """Our sheet of this kind. If `ours` has none, one is made and added to it."""
    if kind not in ours:
        name = (_emptied(book, kind) or _add(book, kind, ours)).name
        ours[kind] = book.sheets[name]
        define_name(book, kind.marker, f"={Area(1, 1).reference(ours[kind].name)}")
    return ours[kind]


def _emptied(book: xw.Book, kind: Kind) -> xw.Sheet | None:
    """A sheet of ours that was wiped, stamp and all, and has held nothing since."""
    cell = named_cells(book, kind.marker)
    if cell is None:
        return None
    used = cell.sheet.used_range
    formulas = used.formula if used.size < 1_000_000 else "?"
    rows = [[formulas]] if isinstance(formulas, str) else formulas
    return None if any(any(row) for row in rows) else cell.sheet


def _add(book: xw.Book, kind: Kind, ours: dict[Kind, xw.Sheet]) -> xw.Sheet:
    taken = {name.lower() for name in tab_names(book)}
    numbered = (f"{kind.title} (PCSched {number})" for number in itertools.count(2))
    choices = itertools.chain([kind.title, f"{kind.title} (PCSched)"], numbered)
    name = next(choice for choice in choices if choice.lower() not in taken)
    order = list(Kind)
    place = order.index(kind)
    if earlier := [ours[other] for other in order[:place] if other in ours]:
        return book.sheets.add(name, after=earlier[-1])
    if later := [ours[other] for other in order[place:] if other in ours]:
        return book.sheets.add(name, before=later[0])
    return book.sheets.add(name, after=book.sheets[-1])
