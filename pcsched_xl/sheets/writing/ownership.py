"""Telling our sheets from the planner's.

A sheet is ours if a workbook-level name such as PCSched_Plan points at a cell that holds our
stamp. The name follows the sheet when it is renamed, but not into a copy; the stamp goes when the
planner wipes the sheet to use it for something else.
"""

import itertools
import re
from collections.abc import Callable, Iterable
from enum import Enum

import xlwings as xw

from pcsched_xl.excel.port import Port, Rows, Spot
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.writing.names import named_spot
from pcsched_xl.xlsx.address import Area

NEWEST_FORMAT = 3
_ANY_STAMP = re.compile(r"PCSched format (\d{1,9})")


class Kind(Enum):
    """Our sheets in the order of their tabs. The values are part of the workbook format."""

    INPUTS = "Inputs seen"
    LAST_PLAN = "Last plan"
    UNDO = "Undo"
    FILES = "Files"
    COLUMNS = "Columns"
    PRODUCTS = "Products used"
    ORDERS = "Orders used"
    LINES = "Lines used"
    ROUTES = "Routes used"
    CHANGEOVERS = "Changeovers used"
    SHIFTS = "Shifts used"
    HOLIDAYS = "Holidays used"
    EXCEPTIONS = "Exceptions used"
    PINS = "Pins used"
    CREWS = "Crews used"
    TOOLS = "Tools used"
    COMPONENTS = "Components used"
    STOCK = "Stock used"
    DELIVERIES = "Deliveries used"
    RESOURCES = "Resources used"
    FROZEN = "Frozen used"
    CHECK = "Data check"
    SUMMARY = "Summary"
    CHANGES = "Changes"
    PLAN = "Plan"
    BY_LINE = "By line"
    SCHEDULE = "Schedule"
    GANTT = "Gantt"
    DISPATCH = "Dispatch"
    BUY = "Buy list"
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


#: The sheets that hold a table of inputs which came from another file.
TABLES = tuple(Kind[name.upper()] for name in FILE_TABLES)


def stamp(version: int) -> str:
    return f"PCSched format {version}"


def our_sheets(book: xw.Book, kinds: Iterable[Kind] = Kind) -> dict[Kind, Spot]:
    """Each sheet's name and its stamp's cell: A1, unless the planner has inserted rows.

    Raises `Refusal` if any of them is of a later format.
    """
    with holding(port_of(book)) as port:
        return Sheets(port, kinds).found


class Sheets:
    """Our sheets in a workbook, for one spell of writing."""

    def __init__(self, port: Port, kinds: Iterable[Kind] = Kind) -> None:
        self._port = port
        self._markers = {kind: spot for kind in kinds if (spot := self._marker(kind))}
        self._formats = {
            kind: self._format(spot, port.label) for kind, spot in self._markers.items()
        }
        self.found = {kind: spot for kind, spot in self._markers.items() if self._formats[kind]}

    def emptied(self, kind: Kind, keep: Area | None = None) -> str:
        """The name of our sheet of this kind, made or cleared but for the contents of `keep`."""
        port, spot = self._port, self._markers.get(kind)
        if spot and (self.is_still_ours(kind) or self._is_blank(spot.name)):
            name = spot.name
            port.clear(name, keep and port.used(name).union(keep).around(keep))
        else:
            name = self._add(kind)
        self.found[kind] = self._markers[kind] = Spot(name, Area(1, 1))
        self._formats.pop(kind, None)
        port.define(kind.marker, self.found[kind].reference)
        return name

    def is_still_ours(self, kind: Kind) -> bool:
        """Asked at the last moment, and of the very sheet that is then written to."""
        return kind in self._markers and self._format(self._markers[kind], self._port.peek) > 0

    def format_of(self, kind: Kind) -> int:
        return self._formats.get(kind) or 1

    def raise_format(self, version: int) -> None:
        """Restamp the Plan sheet if it was not written. Release 1.0 knows its marker."""
        if 0 < self._formats.get(Kind.PLAN, 0) < version and self.is_still_ours(Kind.PLAN):
            self._port.write(*self.found[Kind.PLAN], [[stamp(version)]])

    def _marker(self, kind: Kind) -> Spot | None:
        spot = named_spot(self._port.book, kind.marker)
        return spot and Spot(spot.name, Area(*spot.area[:2]))

    def _format(self, spot: Spot, read: Callable[[str, Area], Rows]) -> int:
        """The format in a cell's stamp, or 0 if it holds none."""
        match = _ANY_STAMP.fullmatch(str(read(*spot)[0][0]))
        if match and int(match[1]) > NEWEST_FORMAT:
            message = (
                f"This sheet was written by a newer PCSched (workbook format {match[1]}; this one "
                f"knows format {NEWEST_FORMAT}). Update PCSched to use this workbook."
            )
            raise Refusal([Notice(message, Cell(spot.name, spot.area.address()))])
        return int(match[1]) if match else 0

    def _is_blank(self, sheet: str) -> bool:
        """Whether a sheet of ours was wiped, stamp and all, and has held nothing since."""
        used = self._port.used(sheet)
        if used.rows * used.columns >= 1_000_000:
            return False
        return not any(any(row) for row in self._port.formulas(sheet, used))

    def _add(self, kind: Kind) -> str:
        numbered = (f"{kind.title} (PCSched {number})" for number in itertools.count(2))
        choices = itertools.chain([kind.title, f"{kind.title} (PCSched)"], numbered)
        name = next(filter(self._port.is_free, choices))
        others = [other for other in Kind if other in self.found and other is not kind]
        place = list(Kind).index
        if earlier := [other for other in others if place(other) < place(kind)]:
            self._port.add_sheet(name, self.found[earlier[-1]].name, after=True)
        elif others:
            self._port.add_sheet(name, self.found[others[0]].name, after=False)
        else:
            self._port.add_sheet(name, self._port.last_tab(), after=True)
        return name
