"""What a defined name's formula stands for: an area of cells, or constant values.

The text is parsed here because Excel for Mac mangles sheet names with apostrophes on the way to a
range, and because a file has no Excel to work out a table reference or an OFFSET.
"""

import datetime as dt
import re
from dataclasses import replace

from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.xlsx import address

Target = Region | list[object]

_TABLE = re.compile(r"([^\W\d][\w.]*)(?:\[(.*)\])?")
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)(%?)", re.IGNORECASE)
_PRODUCT = re.compile(r"\d+(?:\.\d+)?(?: ?[*/] ?\d+(?:\.\d+)?)+")
_TEXT = r'"(?:[^"]|"")*"'
_TOKEN = re.compile(rf"{_TEXT}|'(?:[^']|'')*'|\[[^\]]*\]+|.", re.DOTALL)


def evaluate(formula: str, cells: Cells) -> Target | None:
    """The target of a formula without its "=", or None if only Excel could work it out."""
    formula = formula.strip()
    constants = [formula]
    if formula.startswith("{") and formula.endswith("}"):
        constants = _split(formula[1:-1], ",;")
    values = [_constant(text) for text in constants]
    if None not in values:
        return values
    return _reference(formula, cells) or table_area(formula, cells) or _dynamic(formula, cells)


def table_area(text: str, cells: Cells) -> Region | None:
    """An Excel table with its header, from `Orders` or `Orders[#All]`; or some of its columns."""
    match = _TABLE.fullmatch(text)
    if match is None or (table := cells.port.table(match[1])) is None:
        return None
    return _table_columns(Region.at(*table), match[2] or "", cells)


def _table_columns(area: Region, inside: str, cells: Cells) -> Region | None:
    parts = re.findall(r"\[([^\]]*)\]", inside) or [inside]
    wanted = [part.casefold() for part in parts if part and not part.startswith("#")]
    if not wanted:
        return area
    header = cells.grid(replace(area, bottom=area.top)).rows
    titles = [str(title).casefold() for row in header for title in row]
    if not set(wanted) <= set(titles):
        return None
    left, right = (area.left + titles.index(title) for title in (wanted[0], wanted[-1]))
    top = area.top if "#All" in parts else area.top + 1
    return replace(area, top=top, left=left, right=right)


def _constant(text: str) -> object:
    if number := _NUMBER.fullmatch(text):
        return text if number[2] else float(text)
    if _PRODUCT.fullmatch(text):
        return _multiplied(text)
    if re.fullmatch(_TEXT, text):
        return text[1:-1].replace('""', '"')
    if date := re.fullmatch(r"DATE\((\d{4}), ?(\d\d?), ?(\d\d?)\)", text, re.IGNORECASE):
        try:
            return dt.date(*map(int, date.groups()))
        except ValueError:
            return None
    return {"TRUE": True, "FALSE": False}.get(text.upper().removesuffix("()"))


def _multiplied(text: str) -> float | None:
    """The value of the likes of 5*8*4 or 200/1000."""
    result = 1.0
    for sign, digits in re.findall(r"([*/]?) ?([\d.]+)", text):
        if sign == "/" and not float(digits):
            return None
        result = result / float(digits) if sign == "/" else result * float(digits)
    return result


def _reference(text: str, cells: Cells) -> Region | None:
    title, rest = address.split_sheet(text)
    try:
        found = address.Area.parse(rest)
    except ValueError:
        return None
    sheet = title and cells.port.find_sheet(title)
    return Region.at(sheet, found) if sheet else None


def _dynamic(text: str, cells: Cells) -> Region | None:
    """The usual ranges that grow: OFFSET(A1,0,0,COUNTA(A:A),6) and A1:INDEX(F:F,COUNTA(A:A))."""
    if call := re.fullmatch(r"OFFSET\((.*)\)", text):
        anchor, *counts = _split(call[1], ",")
        start, sizes = _reference(anchor, cells), [_count(count, cells) for count in counts]
        whole = [size for size in sizes if size is not None]
        if start is None or len(whole) != len(sizes) or len(whole) not in (3, 4):
            return None
        down, across, height, width = [*whole, start.right - start.left + 1][:4]
        top, left = start.top + down, start.left + across
        area = Region(start.sheet, top, left, top + height - 1, left + width - 1)
        return area if min(top, left) > 0 else None
    if call := re.fullmatch(r"(.+):INDEX\((.*)\)", text):
        source, *counts = _split(call[2], ",")
        start, within = _reference(call[1], cells), _reference(source, cells)
        row, column, *_ = [*(_count(count, cells) for count in counts), 1, 1]
        if start and within and row and column:
            return replace(start, bottom=within.top + row - 1, right=within.left + column - 1)
    return None


def _count(text: str, cells: Cells) -> int | None:
    if re.fullmatch(r"-?\d{0,7}", text) and text != "-":
        return int(text or 0)
    call = re.fullmatch(r"COUNTA\((.*)\) ?([+-]\d{1,7})?", text)
    area = call and _reference(call[1], cells)
    if not call or not area:
        return None
    filled = sum(not is_blank(value) for row in cells.grid(area).rows for value in row)
    return filled + int(call[2] or 0)


def split_arguments(text: str) -> list[str]:
    return _split(text, ",")


def _split(text: str, separators: str) -> list[str]:
    """Split at the separators that are outside all quotes and brackets."""
    parts, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in "({") - (token in ")}")
        if depth == 0 and len(token) == 1 and token in separators:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]
