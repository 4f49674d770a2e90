"""Spreadsheets that the workbook engine does not open: .xls, .xlsb and .ods."""

import datetime as dt
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pcsched_xl.notices import Refusal
from pcsched_xl.reading.files.survey import Survey, surveys
from pcsched_xl.reading.grid import MAX_CELLS, Grid
from pcsched_xl.reading.headers import HEADER_DEPTH
from pcsched_xl.xlsx.address import column_letters

_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")  # how .ods holds a time of over 24 hours
_LOCKED = "EncryptedPackage".encode("utf-16-le")


class Foreign:
    """One such file's worksheets."""

    def __init__(self, data: bytes, kind: str, file: str) -> None:
        self._data, self._file = data, file
        with self._refusing():
            self._surveys = {survey.name: survey for survey in surveys(data, kind)}
            _check_size(list(self._surveys.values()), file)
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
            sheet, survey = self._book.get_sheet_by_name(name), self._surveys[name]
            grid = Grid(name, self._file, left=sheet.start[1] + 1 if sheet.start else 1)
            for row, cells in enumerate(sheet.iter_rows() if sheet.start else (), 1):
                numbered = enumerate(cells, grid.left)
                grid.add(row, [survey.errors.get((row, at)) or _plain(v) for at, v in numbered])
        grid.merges = lambda _: survey.merges
        grid.hidden = lambda top, bottom: [
            row
            for run in survey.hidden
            for row in range(max(run.start, top), min(run.stop, bottom + 1))
        ]
        return grid

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (Refusal, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in Calamine is not an Exception
            locked = _LOCKED in self._data or "is encrypted" in str(error)  # xlrd's words
            if locked or isinstance(error, PasswordError):
                message = "is protected by a password. Save a copy without one."
            else:
                message = "is damaged, or is not a spreadsheet. Save or export it again."
            raise Refusal(f"{self._file} {message}") from None


def _check_size(sheets: list[Survey], file: str) -> None:
    if sum(sheet.bottom * sheet.right for sheet in sheets) > MAX_CELLS:
        widest = max(sheets, key=lambda sheet: sheet.bottom * sheet.right)
        raise Refusal(
            f"{file} is too large: the limit is {MAX_CELLS:,} cells, and the sheet "
            f'"{widest.name}" reaches {column_letters(widest.right)}{widest.bottom}. '
            "Delete any far-off cells, or save the product table by itself."
        )


def _plain(value: object) -> object:
    if isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        return dt.timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return None if value == "" else value
