"""XML Spreadsheet 2003, the other format that business systems export under the name .xls."""

import datetime as dt
import io
from collections.abc import Iterator

from lxml import etree

from pcsched_xl.excel.spreadsheetml import NAMED_FORMATS
from pcsched_xl.reading.files.survey import Survey
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import PARSING, Element, is_true, local, without_lead
from pcsched_xl.xlsx.values import UNCALCULATED, from_serial, is_date_format

# The format's day 0, on which it puts bare times.
_NO_DAY = dt.datetime(1899, 12, 31)


def read_xml(data: bytes, file: str) -> Iterator[Survey]:
    """Each sheet. An element is dropped once it is read, and no entity is ever expanded."""
    events = etree.iterparse(io.BytesIO(without_lead(data)), ("start", "end"), **PARSING)
    formats: dict[str, str] = {}
    survey, in_1904, style = Survey("", file), False, ""
    row = column = depth_in_cell = 0
    for event, element in events:
        name = local(element)
        if event == "start":
            survey.spend(name != "Data")
            depth_in_cell += bool(depth_in_cell) or name == "Cell"
            if name == "Workbook" and element.getroottree().docinfo.doctype:
                raise ValueError("a document type, which could declare entities")
            if name == "Worksheet":
                survey, row = Survey(_get(element, "Name") or "Sheet", file, spent=survey.spent), 0
            elif name == "Style":
                style = _get(element, "ID")
                formats[style] = formats.get(_get(element, "Parent"), "")
            elif name == "Row":
                first, column = int(_get(element, "Index") or row + 1), 0
                row = first + int(_get(element, "Span") or 0)
                if is_true(_get(element, "Hidden")):
                    survey.hidden.append(range(first, row + 1))
            continue
        depth_in_cell -= bool(depth_in_cell)
        if depth_in_cell:
            continue
        if name == "Cell":
            column = int(_get(element, "Index") or column + 1)
            code = formats.get(_get(element, "StyleID"), "")
            survey.put(row, column, _value(element, code, in_1904))
            down, across = (
                max(int(_get(element, f"Merge{way}") or 0), 0) for way in ("Down", "Across")
            )
            if down or across:
                survey.merges.append(Area(row, column, down + 1, across + 1))
            column += across
        elif name == "NumberFormat":
            formats[style] = NAMED_FORMATS.get(_get(element, "Format"), _get(element, "Format"))
        elif name == "Date1904":
            in_1904 = True
        elif name == "Visible":
            survey.visible = "Hidden" not in (element.text or "")
        elif name == "Worksheet":
            yield survey
        element.clear(keep_tail=True)
        while element.getparent() is not None and element.getprevious() is not None:
            del element.getparent()[0]


def _get(element: Element, name: str) -> str:
    """An attribute, with the prefix ss: or without."""
    prefixed = element.get(f"{{urn:schemas-microsoft-com:office:spreadsheet}}{name}")
    return str(prefixed or element.get(name, ""))


def _value(cell: Element, number_format: str, in_1904: bool) -> object:
    data = cell.find("{*}Data")
    kind, text = ("", "") if data is None else (_get(data, "Type"), "".join(data.itertext()))
    if not text.strip():
        return UNCALCULATED if _get(cell, "Formula") and kind != "String" else None
    try:
        if kind == "Number":
            number = float(text)
            if is_date_format(number_format):
                return from_serial(number, in_1904)
            return dt.timedelta(days=number) if ":mm" in number_format.lower() else number
        if kind == "DateTime":
            moment = dt.datetime.fromisoformat(text.strip()).replace(tzinfo=None)
            return (
                moment - _NO_DAY
                if moment < dt.datetime(1900, 3, 1) and not is_date_format(number_format)
                else moment
            )
    except (ValueError, OverflowError):
        return text  # It is judged, and named, like any other text in its column.
    return is_true(text.strip().lower()) if kind == "Boolean" else text
