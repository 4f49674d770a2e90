"""Spreadsheets that the workbook engine does not open: .xls, .xlsb and .ods.

Calamine reads their values, but gives an error cell as a blank, which in "Max units" would mean
no cap. So each kind has a second pass that finds only the errors.
"""

import datetime as dt
import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

import xlrd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pcsched_xl.notices import Refusal
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import HEADER_DEPTH

Errors = Iterator[tuple[int, int, str]]  # row and column from 0, and the error's text

_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")  # how .ods holds a time of over 24 hours
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_XLSB_ROW, _XLSB_ERRORS = 0, (3, 11)  # BrtRowHdr; BrtCellError and BrtFmlaError


class Foreign:
    """One such file's worksheets."""

    def __init__(self, data: bytes, kind: str, file: str) -> None:
        self._data, self._kind, self._file = data, kind, file
        with self._refusing():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def head(self, sheet: str) -> list[list[object]]:
        with self._refusing():
            rows = self._book.get_sheet_by_name(sheet).to_python(nrows=HEADER_DEPTH)
        return [list(row) for row in rows]

    def grid(self, name: str) -> Grid:
        with self._refusing():
            sheet = self._book.get_sheet_by_name(name)
            left = sheet.start[1] if sheet.start else 0
            errors: dict[int, dict[int, str]] = {}
            for row, column, text in self._errors(name):
                errors.setdefault(row, {})[column - left] = text
            grid = Grid(name, self._file, left=left + 1)
            for row, cells in enumerate(sheet.iter_rows() if sheet.start else ()):
                wrong = errors.get(row, {})
                grid.add(row + 1, [wrong.get(at) or _plain(v) for at, v in enumerate(cells)])
        return grid

    def _errors(self, sheet: str) -> Errors:
        if self._kind == "xls":
            return _xls_errors(self._data, sheet)
        package = zipfile.ZipFile(io.BytesIO(self._data))
        if self._kind == "ods":
            return _ods_errors(package, sheet)
        # Excel numbers the worksheets' parts in the order of their tabs.
        return _xlsb_errors(package.read(f"xl/worksheets/sheet{self.sheets.index(sheet) + 1}.bin"))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (Refusal, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in Calamine is not an Exception
            locked = "EncryptedPackage".encode("utf-16-le") in self._data
            if locked or isinstance(error, PasswordError):
                message = "is protected by a password. Save a copy without one."
            else:
                message = "is damaged, or is not a spreadsheet. Save or export it again."
            raise Refusal(f"{self._file} {message}") from None


def _plain(value: object) -> object:
    if isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        return dt.timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return None if value == "" else value


def _xls_errors(data: bytes, name: str) -> Errors:
    book = xlrd.open_workbook(
        file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheet = book.sheet_by_name(name)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row, column, _error_text(sheet.cell_value(row, column))


def _ods_errors(package: zipfile.ZipFile, name: str) -> Errors:
    row, inside = 0, False
    for event, element in ElementTree.iterparse(package.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag == _TABLE + "table":
            row, inside = 0, element.get(_TABLE + "name") == name
        elif event == "end" and element.tag == _TABLE + "table-row":
            column = 0
            for cell in element if inside else ():
                text = "".join(cell.itertext()).strip()
                if cell.get(_VALUE_TYPE) == "error" or (
                    cell.get(_TABLE + "formula") and text[:1] == "#"
                ):
                    yield row, column, text
                column += int(cell.get(_TABLE + "number-columns-repeated", 1))
            row += int(element.get(_TABLE + "number-rows-repeated", 1))
            element.clear()


def _xlsb_errors(part: bytes) -> Errors:
    """Each record is its type and its length, seven bits to a byte, and then its content."""
    at = row = 0
    while at < len(part):
        kind, at = _seven_bit_number(part, at)
        length, at = _seven_bit_number(part, at)
        if kind == _XLSB_ROW:
            (row,) = struct.unpack_from("<I", part, at)
        elif kind in _XLSB_ERRORS:
            column, _, code = struct.unpack_from("<IIB", part, at)
            yield row, column, _error_text(code)
        at += length


def _seven_bit_number(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for count in range(4):
        number |= (part[at + count] & 0x7F) << (7 * count)
        if part[at + count] < 0x80:
            break
    return number, at + count + 1


def _error_text(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#UNKNOWN!"))
