"""One sheet of a workbook file: reading and changing its cells."""

import datetime as dt
from collections.abc import Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

from lxml import etree

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import WHOLE_SHEET, Area
from pcsched_xl.xlsx.drawing import Drawing
from pcsched_xl.xlsx.grid import NO_VALUE_YET, Cell, Formula, Grid
from pcsched_xl.xlsx.layout import Layout
from pcsched_xl.xlsx.markup import MAIN, Element, is_true, serialise, tag
from pcsched_xl.xlsx.styles import Change
from pcsched_xl.xlsx.tables import Table
from pcsched_xl.xlsx.values import ERRORS, CellError, Value, entered, from_serial
from pcsched_xl.xlsx.values import is_date_format as shows_date

if TYPE_CHECKING:
    from pcsched_xl.xlsx.workbook import Workbook

_ROWS_GO_HERE = "pcsched:rows"


class Worksheet:
    def __init__(self, workbook: "Workbook", entry: Element, part: str) -> None:
        self.workbook, self.entry, self.part = workbook, entry, part
        self.changed = False

    @property
    def name(self) -> str:
        return str(self.entry.get("name"))

    @cached_property
    def _contents(self) -> tuple[Grid, Element]:
        workbook, grid, row = self.workbook, Grid(), tag("row")
        # A glance at the bytes refuses most oversized sheets in a moment; parsing counts the rest.
        workbook.check_room(workbook.package.count(self.part, b"<c ", b"<c>", b"<c/", b"<row"))
        texts = workbook.texts
        with workbook.package.reading():
            for element in workbook.package.stream(self.part, row):
                if element.tag == row:
                    workbook.count_cells(len(element) + 1)
                    grid.read_row(element, texts, workbook.date1904)
            if element.find(tag("sheetData")) is None:
                raise ValueError("not a worksheet")
        return grid, element

    @property
    def grid(self) -> Grid:
        return self._contents[0]

    @property
    def root(self) -> Element:
        """The sheet's XML without its rows. Call `edit` instead to change it."""
        return self._contents[1]

    def edit(self) -> Element:
        self.changed = True
        return self.root

    def may_contain(self, text: str) -> bool:
        """False if the text is surely absent, found without parsing what may be a huge sheet."""
        if "_contents" in vars(self) or not (text.isascii() and text.isidentifier()):
            return True
        return self.workbook.package.count(self.part, text.lower().encode()) > 0

    @property
    def layout(self) -> Layout:
        return Layout(self)

    @cached_property
    def drawing(self) -> Drawing:
        return Drawing(self)

    @cached_property
    def tables(self) -> list[Table]:
        links = self.workbook.package.links(self.part, "table")
        return [Table(self, link.target) for link in links]

    @cached_property
    def _zeros_are_placeholders(self) -> bool:
        """Some libraries store 0 for every formula and leave the sum to Excel."""
        cells = self.grid.within(WHOLE_SHEET)
        return self.workbook.never_calculated and all(
            cell.value == 0 and isinstance(cell.value, float) for *_, cell in cells if cell.formula
        )

    def values(self, area: Area) -> list[list[Value | dt.datetime]]:
        self._check_size(area)
        styles, date1904 = self.workbook.styles, self.workbook.date1904
        values: list[list[Value | dt.datetime]] = [[None] * area.columns for _ in area.row_numbers]
        for row, column, cell in self.grid.within(area):
            value: Value | dt.datetime = cell.value
            if cell.formula and value == 0 and self._zeros_are_placeholders:
                value = NO_VALUE_YET
            elif isinstance(value, float) and shows_date(styles.number_format(cell.style)):
                value = from_serial(value, date1904)
            values[row - area.row][column - area.column] = value
        return values

    def number_formats(self, area: Area) -> list[list[str]]:
        self._check_size(area)
        formats = [["General"] * area.columns for _ in area.row_numbers]
        for row, column, cell in self.grid.within(area):
            code = self.workbook.styles.number_format(cell.style)
            formats[row - area.row][column - area.column] = code
        return formats

    def _check_size(self, area: Area) -> None:
        # Room for a few whole columns, which a careless caller may ask for.
        if area.rows * area.columns > 2 * limits.CELLS:
            raise Refusal(f"{area.reference(self.name)} has too many cells to work on at once.")

    def _unlock(self) -> None:
        protection = self.root.find(tag("sheetProtection"))
        if protection is not None and is_true(protection.get("sheet")):
            raise Refusal(
                f"The sheet {self.name} is protected, so PCSched cannot write to it. "
                "Choose Review > Unprotect Sheet in Excel."
            )
        self.changed = True

    def enter(self, area: Area, values: Sequence[Sequence[object]]) -> None:
        """Assign values the way Excel does, reading text as if it had been typed."""
        self._unlock()
        styles, date1904 = self.workbook.styles, self.workbook.date1904
        for row, row_values in zip(area.row_numbers, values, strict=True):
            for column, value in zip(area.column_numbers, row_values, strict=True):
                if value in (None, "") and not self.grid.find(row, column):
                    continue
                cell = self.grid.cell(row, column)
                code = styles.number_format(cell.style)
                entry = entered(value, text_cell=code == "@", date1904=date1904)
                self._empty(cell)
                cell.value = entry.value
                if entry.formula:
                    cell.formula = Formula(entry.formula, {})
                if entry.number_format and code == "General":
                    cell.style = styles.changed(cell.style, ("number", entry.number_format))
                if entry.quoted:
                    cell.style = styles.changed(cell.style, ("quote",))

    def _empty(self, cell: Cell) -> None:
        if cell.formula:
            self.grid.unshare_formulas()
            self.workbook.formula_removed = True
        cell.value = cell.formula = cell.source = cell.extras = None

    def set_cached(self, row: int, column: int, value: object) -> None:
        """Store a formula's result. The formula stays, and text is taken as it is."""
        result: Value
        if isinstance(value, str):
            result = CellError(value) if value in ERRORS else value
        else:
            result = entered(value, text_cell=False, date1904=self.workbook.date1904).value
        cell = self.grid.cell(row, column)
        result = "" if result is None and cell.formula else result
        if (type(cell.value), cell.value) != (type(result), result):
            cell.value, cell.source, self.changed = result, None, True

    def clear_contents(self, area: Area) -> None:
        self._unlock()
        for _, _, cell in self.grid.within(area):
            self._empty(cell)
        self._prune(area)

    def clear(self) -> None:
        """Empty the whole sheet, without a visit to each cell."""
        self._unlock()
        self.workbook.formula_removed |= self.grid.has_formulas()
        self.grid.clear()
        self.layout.clear(WHOLE_SHEET)

    def clear_formats(self, area: Area) -> None:
        self._unlock()
        for _, _, cell in self.grid.within(area):
            cell.style = 0
        self.layout.clear(area)
        self._prune(area)

    def _prune(self, area: Area) -> None:
        for row, column, cell in self.grid.within(area):
            if cell.value is None and not cell.style and not cell.formula:
                del self.grid.rows[row][column]

    def restyle(self, area: Area, change: Change) -> None:
        self._check_size(area)
        self._unlock()
        changed = cache(lambda style: self.workbook.styles.changed(style, change))
        for cell in self.grid.cells(area):
            cell.style = changed(cell.style)

    def flush(self) -> None:
        """Put whatever has changed into the package."""
        if "drawing" in vars(self):
            self.drawing.flush()
        if not self.changed:
            return
        for table in self.tables:
            table.follow_headers()
        root = self.root
        if (dimension := root.find(tag("dimension"))) is not None:
            dimension.set("ref", self.grid.used().address())
        empty, marker = root.find(tag("sheetData")), etree.Comment(_ROWS_GO_HERE)
        root.replace(empty, marker)
        before, _, after = serialise(root).partition(f"<!--{_ROWS_GO_HERE}-->".encode())
        root.replace(marker, empty)
        prefixes = {namespace: prefix for prefix, namespace in root.nsmap.items() if prefix}
        start = "<sheetData>" if root.nsmap.get(None) == MAIN else f'<sheetData xmlns="{MAIN}">'
        rows = (row.encode() for row in self.grid.to_xml(prefixes))
        pieces = [before, start.encode(), *rows, b"</sheetData>", after]
        self.workbook.package.write(self.part, b"".join(pieces))
