"""A light pass over an .xls, .xlsb or .ods file, for what Calamine cannot say or cannot survive.

Calamine gives an error cell as a blank, which in "Max units" would mean no cap. It also fills in
each sheet's whole rectangle, so one far-off cell could take all the memory there is.
"""

import io
import struct
from collections.abc import Iterator
from xml.etree import ElementTree

import xlrd

from pcsched_xl.reading.files.survey import Survey
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.kinds import main_part
from pcsched_xl.xlsx.package import Package

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STRING_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}string-value"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# Record types: BrtRowHdr; BrtCellRk to BrtFmlaError; the two errors; BrtBundleSh; BrtMergeCell.
_XLSB_ROW, _XLSB_VALUES, _XLSB_ERRORS, _XLSB_SHEET, _XLSB_MERGE = 0, range(2, 12), (3, 11), 156, 176
_XLSB_HIDDEN = 0x10


def surveys(data: bytes, kind: str, file: str) -> Iterator[Survey]:
    if kind == "xls":
        return _xls(data)
    package = Package(data, file)
    return _ods(package) if kind == "ods" else _xlsb(package)


def _xls(data: bytes) -> Iterator[Survey]:
    book = xlrd.open_workbook(
        file_contents=data,
        on_demand=True,
        ragged_rows=True,
        formatting_info=True,
        logfile=io.StringIO(),
    )
    for name in book.sheet_names():
        sheet, survey = book.sheet_by_name(name), Survey(name)
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    survey.reach(row + 1, column + 1)
                if kind == xlrd.XL_CELL_ERROR:
                    survey.errors[row + 1, column + 1] = _error_text(sheet.cell_value(row, column))
        survey.merges = [
            Area(top + 1, left + 1, bottom - top, right - left)
            for top, bottom, left, right in sheet.merged_cells
        ]
        survey.hidden = [range(r + 1, r + 2) for r, row in sheet.rowinfo_map.items() if row.hidden]
        book.unload_sheet(name)
        yield survey


def _ods(package: Package) -> Iterator[Survey]:
    row, letters, survey = 1, 0, Survey("")
    for event, element in ElementTree.iterparse(package.open("content.xml"), ("start", "end")):
        if element.tag == _TABLE + "table":
            if event == "start":
                row, survey = 1, Survey(element.get(_TABLE + "name", ""))
            else:
                yield survey
        elif event == "end" and element.tag == _TABLE + "table-row":
            rows = range(row, row + _times(element, "rows-repeated"))
            _ods_row(element, rows, survey)
            letters += len(rows) * sum(_letters(c) * _times(c, "columns-repeated") for c in element)
            if letters > limits.UNPACKED_BYTES:
                raise package.too_large(f"{limits.UNPACKED_BYTES // limits.MEGABYTE} MB of text")
            row = rows.stop
            element.clear()


def _ods_row(element: ElementTree.Element, rows: range, survey: Survey) -> None:
    if element.get(_TABLE + "visibility", "visible") != "visible":
        survey.hidden.append(rows)
    column = 1
    for cell in element:
        repeats, formula = _times(cell, "columns-repeated"), cell.get(_TABLE + "formula")
        if formula or cell.get(_VALUE_TYPE):
            survey.reach(rows[-1], column + repeats - 1)
            text = "".join(cell.itertext()).strip()
            if cell.get(_CALC_TYPE) == "error" or (formula and text[:1] == "#"):
                survey.errors[rows[0], column] = text
        span = _times(cell, "rows-spanned"), _times(cell, "columns-spanned")
        if span != (1, 1):
            survey.merges.append(Area(rows[0], column, *span))
        column += repeats


def _letters(cell: ElementTree.Element) -> int:
    """A cell's length. A run of spaces is stored as its count."""
    spaces = sum(abs(int(run.get(_TEXT + "c", 1))) for run in cell.iter(_TEXT + "s"))
    return spaces + sum(map(len, cell.itertext())) + len(cell.get(_STRING_VALUE, ""))


def _times(element: ElementTree.Element, what: str) -> int:
    if (times := int(element.get(f"{_TABLE}number-{what}", 1))) < 1:
        raise ValueError(f"{what} is below 1")
    return times


def _xlsb(package: Package) -> Iterator[Survey]:
    main = main_part(package)
    parts = {link.id: link.target for link in package.links(main)}
    for kind, body in _records(package.read(main)):
        if kind == _XLSB_SHEET:
            link, rest = _wide_text(body[8:])
            yield _xlsb_sheet(_wide_text(rest)[0], package.read(parts[link]))


def _xlsb_sheet(name: str, part: bytes) -> Survey:
    row, survey = 1, Survey(name)
    for kind, body in _records(part):
        if kind == _XLSB_ROW:
            row = int.from_bytes(body[:4], "little") + 1
            if body[11] & _XLSB_HIDDEN:
                survey.hidden.append(range(row, row + 1))
        elif kind in _XLSB_VALUES:
            column = int.from_bytes(body[:4], "little") + 1
            survey.reach(row, column)
            if kind in _XLSB_ERRORS:
                survey.errors[row, column] = _error_text(body[8])
        elif kind == _XLSB_MERGE:
            top, bottom, left, right = struct.unpack("<4I", body)
            survey.merges.append(Area(top + 1, left + 1, bottom - top + 1, right - left + 1))
    return survey


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record is its type and its length, seven bits to a byte, and then its content."""
    at = 0
    while at < len(part):
        kind, at = _seven_bit_number(part, at)
        length, at = _seven_bit_number(part, at)
        yield kind, part[at : at + length]
        at += length


def _seven_bit_number(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for count in range(4):
        number |= (part[at + count] & 0x7F) << (7 * count)
        if part[at + count] < 0x80:
            break
    return number, at + count + 1


def _wide_text(body: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(body[:4], "little")
    return body[4:end].decode("utf-16-le"), body[end:]


def _error_text(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#UNKNOWN!"))
