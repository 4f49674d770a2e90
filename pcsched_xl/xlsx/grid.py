"""The cells of one sheet, read row by row and written back with all that they carried."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from pcsched_xl.xlsx.address import Area, column_letters, column_number
from pcsched_xl.xlsx.limits import CELLS, COLUMNS, ROWS
from pcsched_xl.xlsx.markup import Element, content, decode_text, rich_text, tag, whole
from pcsched_xl.xlsx.values import UNCALCULATED, CellError, Value, to_serial

_C, _V, _F, _IS, _T = map(tag, ("c", "v", "f", "is", "t"))
_style = lru_cache(4096)(whole)
NO_VALUE_YET = CellError(UNCALCULATED)
_REFERENCE = re.compile(
    r""""[^"]*"|'[^']*'|\[[^\]]*\]|(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(!])"""
)


class Formula(NamedTuple):
    text: str
    attributes: Mapping[str, str]


@dataclass(slots=True)
class Cell:
    value: Value = None
    style: int = 0
    formula: Formula | None = None
    # The value as the file had it, where writing `value` would lose something: the number of a
    # shared string, or the XML of formatted text.
    source: int | str | None = None
    # Attributes that we only carry along, such as the mark of a spilling formula.
    extras: Mapping[str, str] | None = None


class Grid:
    def __init__(self) -> None:
        self.rows: dict[int, dict[int, Cell]] = {}
        self.row_attributes: dict[int, dict[str, str]] = {}
        self._shared_formulas: dict[str, tuple[int, int, str]] = {}
        self._last_read = 0

    def read_row(self, element: Element, texts: Sequence[str], date1904: bool) -> None:
        attributes = {name: value for name, value in element.items() if value}
        row = self._last_read = int(attributes.pop("r", 0) or self._unnumbered(element))
        attributes.pop("spans", None)
        if attributes:
            self.row_attributes[row] = attributes
        if not 1 <= row <= ROWS:
            raise ValueError("a row lies outside the sheet")
        cells = self.rows.setdefault(row, {})
        column = 0
        for item in element.iterchildren(_C):
            address = item.get("r")
            column = column_number(address.rstrip("0123456789")) if address else column + 1
            if not 1 <= column <= COLUMNS:
                raise ValueError("a cell lies outside the sheet")
            cell = cells[column] = _read_cell(item, texts, date1904)
            if cell.formula and cell.formula.text and "si" in cell.formula.attributes:
                self._shared_formulas[cell.formula.attributes["si"]] = (
                    row,
                    column,
                    cell.formula.text,
                )

    def _unnumbered(self, row: Element) -> int:
        """A row without a number is where its cells say, or else after the last."""
        addresses = (cell.get("r") for cell in row.iterchildren(_C))
        first = next(filter(None, addresses), None)
        return Area.parse(first).row if first else self._last_read + 1

    def find(self, row: int, column: int) -> Cell | None:
        cells = self.rows.get(row)
        return cells.get(column) if cells else None

    def cell(self, row: int, column: int) -> Cell:
        """The cell, made if it was not there."""
        cells = self.rows.setdefault(row, {})
        return cells.get(column) or cells.setdefault(column, Cell())

    def cells(self, area: Area) -> Iterator[Cell]:
        """All the cells of an area, made if they were not there."""
        columns = area.column_numbers
        for row in area.row_numbers:
            cells = self.rows.setdefault(row, {})
            for column in columns:
                yield cells.get(column) or cells.setdefault(column, Cell())

    def has_formulas(self) -> bool:
        return any(cell.formula for cells in self.rows.values() for cell in cells.values())

    def clear(self) -> None:
        self.rows.clear()
        self._shared_formulas.clear()

    def within(self, area: Area) -> Iterator[tuple[int, int, Cell]]:
        """The cells that exist in an area, at a cost that does not grow with its empty part."""
        rows, columns = area.row_numbers, area.column_numbers
        for row in rows if len(rows) < len(self.rows) else sorted(self.rows):
            if row in rows and (cells := self.rows.get(row)):
                for column in columns if len(columns) < len(cells) else sorted(cells):
                    if column in columns and column in cells:
                        yield row, column, cells[column]

    def used(self) -> Area:
        filled = {row: cells for row, cells in self.rows.items() if cells}
        if not filled:
            return Area(1, 1)
        first = Area(min(filled), min(map(min, filled.values())))
        return first.union(Area(max(filled), max(map(max, filled.values()))))

    def formula_text(self, row: int, column: int) -> str | None:
        """The formula as Excel shows it, also where the file only points to the one filled down."""
        cell = self.find(row, column)
        if cell is None or cell.formula is None:
            return None
        origin = self._shared_formulas.get(cell.formula.attributes.get("si", ""))
        if cell.formula.text or origin is None:
            return f"={cell.formula.text}"
        return f"={_moved(origin[2], row - origin[0], column - origin[1])}"

    def unshare_formulas(self) -> None:
        """Give each filled-down cell its own formula, so that the first of them can be replaced."""
        if not self._shared_formulas:
            return
        for row, cells in self.rows.items():
            for column, cell in cells.items():
                if cell.formula and cell.formula.attributes.get("t") == "shared":
                    cell.formula = Formula((self.formula_text(row, column) or "=")[1:], {})
        self._shared_formulas.clear()

    def to_xml(self, prefixes: Mapping[str, str]) -> Iterator[str]:
        for row in sorted(self.rows.keys() | self.row_attributes.keys()):
            cells, attributes = self.rows.get(row, {}), self.row_attributes.get(row, {})
            if cells or attributes:
                inner = (_cell_xml(f"{column_letters(c)}{row}", cells[c]) for c in sorted(cells))
                yield f'<row r="{row}"{_attributes(attributes, prefixes)}>{"".join(inner)}</row>'


def _read_cell(element: Element, texts: Sequence[str], date1904: bool) -> Cell:
    cell = Cell()
    kind, stored = "n", None
    for name, setting in element.items():
        if not setting:
            continue
        if name == "t":
            kind = setting
        elif name == "s":
            cell.style = _style(setting)
        elif name != "r":
            cell.extras = {**(cell.extras or {}), name: setting}
    for child in element:
        if child.tag == _V:
            stored = child.text or ""
            stored = stored if kind in ("str", "inlineStr") else stored.strip()
        elif child.tag == _F:
            cell.formula = Formula(child.text or "", {k: v for k, v in child.items() if v})
            filled = (
                Area.parse(cell.formula.attributes.get("ref", "A1"))
                if child.get("t") == "array"
                else None
            )
            if filled and filled.rows * filled.columns > CELLS:
                raise ValueError("an array formula fills more cells than a sheet may have")
        elif child.tag == _IS:
            cell.value = rich_text(child)
            if len(child) != 1 or child[0].tag != _T:
                cell.source = etree.tostring(child, encoding="unicode", with_tail=False)
    if stored and kind == "s":
        cell.source = whole(stored, len(texts))
        cell.value = texts[cell.source]
    elif stored or (stored == "" and kind == "str"):
        cell.value = _read_value(kind, stored, date1904)
    elif cell.formula and cell.value is None:
        cell.value = NO_VALUE_YET
    return cell


def _read_value(kind: str, stored: str, date1904: bool) -> Value:
    if kind == "n":
        number = float(stored)
        return number if math.isfinite(number) else CellError("#NUM!")
    if kind == "b":
        return stored.strip() in ("1", "true")
    if kind == "e":
        return CellError(stored)
    if kind == "d":
        if "-" not in stored:
            time = dt.time.fromisoformat(stored)
            return (time.hour * 3600 + time.minute * 60 + time.second) / 86_400
        return to_serial(dt.datetime.fromisoformat(stored), date1904)
    return decode_text(stored)


def _cell_xml(address: str, cell: Cell) -> str:
    value, kind = cell.value, ""
    if isinstance(value, float):
        inner = f"<v>{repr(value).removesuffix('.0')}</v>"
    elif value is None or value == NO_VALUE_YET:
        inner = ""
    elif isinstance(value, bool):
        kind, inner = "b", f"<v>{value:d}</v>"
    elif isinstance(value, CellError):
        kind, inner = "e", f"<v>{escape(value.code)}</v>"
    elif isinstance(cell.source, int):
        kind, inner = "s", f"<v>{cell.source}</v>"
    elif cell.formula:
        kind, inner = "str", f"<v>{content(value)}</v>"
    else:
        # Inline, so that the workbook's table of shared strings is never touched.
        space = "" if value == value.strip() and "\n" not in value else ' xml:space="preserve"'
        kind, inner = "inlineStr", cell.source or f"<is><t{space}>{content(value)}</t></is>"
    if cell.formula:
        inner = (
            f"<f{_attributes(cell.formula.attributes, {})}>{escape(cell.formula.text)}</f>{inner}"
        )
    start = f'<c r="{address}"'
    if cell.style:
        start += f' s="{cell.style}"'
    if kind:
        start += f' t="{kind}"'
    if cell.extras:
        start += _attributes(cell.extras, {})
    return f"{start}>{inner}</c>" if inner else f"{start}/>"


def _attributes(attributes: Mapping[str, str], prefixes: Mapping[str, str]) -> str:
    known = {"http://www.w3.org/XML/1998/namespace": "xml", **prefixes}
    written = []
    for place, (name, value) in enumerate(attributes.items()):
        if name.startswith("{"):
            namespace, name = name[1:].split("}")
            if namespace not in known:
                written.append(f" xmlns:ns{place}={quoteattr(namespace)}")
            name = f"{known.get(namespace, f'ns{place}')}:{name}"
        written.append(f" {name}={quoteattr(value)}")
    return "".join(written)


def _moved(formula: str, rows: int, columns: int) -> str:
    def move(match: re.Match[str]) -> str:
        if not match[2]:
            return match[0]
        column = column_number(match[2]) + (0 if match[1] else columns)
        row = int(match[4]) + (0 if match[3] else rows)
        if min(row, column) < 1:
            return "#REF!"
        return f"{match[1]}{column_letters(column)}{match[3]}{row}"

    return _REFERENCE.sub(move, formula)
