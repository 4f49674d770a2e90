"""Spreadsheets that the workbook engine does not open: .xls, .xlsb, .ods, HTML and XML 2003."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pcsched_xl.notices import Refusal
from pcsched_xl.reading.files import scouting
from pcsched_xl.reading.files.pages import read_page
from pcsched_xl.reading.files.survey import Survey
from pcsched_xl.reading.files.xml2003 import read_xml
from pcsched_xl.reading.grid import MAX_CELLS, Grid
from pcsched_xl.reading.headers import HEADER_DEPTH
from pcsched_xl.xlsx.address import column_letters
from pcsched_xl.xlsx.archive import encrypted
from pcsched_xl.xlsx.kinds import FileKind


class Foreign:
    """One such file's worksheets."""

    def __init__(self, data: bytes, kind: FileKind, file: str) -> None:
        self._file = file
        self._book: CalamineWorkbook | None = None
        with self._refusing():
            self._surveys = {survey.name: survey for survey in _surveys(data, kind, file)}
            _check_size(list(self._surveys.values()), file)
            shown = {name: survey.visible for name, survey in self._surveys.items()}
            if kind not in ("html", "xml"):
                self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
                shown = {
                    sheet.name: sheet.visible == SheetVisibleEnum.Visible
                    for sheet in self._book.sheets_metadata
                    if sheet.typ == SheetTypeEnum.WorkSheet
                }
        self.sheets = list(shown)
        self.visible = [name for name in shown if shown[name]]

    def _rows(self, name: str) -> Iterator[tuple[int, list[object]]]:
        """Each filled row's number, and its values from the sheet's first column."""
        survey = self._surveys[name]
        if self._book is None:
            for row, cells in sorted(survey.rows.items()):
                yield row, [cells.get(at) for at in range(1, max(cells) + 1)]
            return
        sheet = self._book.get_sheet_by_name(name)
        faulty = {row for row, _ in survey.errors}
        lead = [""] * (sheet.start[1] if sheet.start else 0)
        for row, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            if values.count("") == len(values) and row not in faulty:
                continue
            numbered = enumerate((None if value == "" else value for value in [*lead, *values]), 1)
            yield row, [survey.errors.get((row, at)) or value for at, value in numbered]

    def head(self, sheet: str) -> list[list[object]]:
        with self._refusing():
            return [row for _, row in islice(self._rows(sheet), HEADER_DEPTH)]

    def grid(self, name: str) -> Grid:
        grid = Grid(name, self._file)
        with self._refusing():
            survey = self._surveys[name]
            if any(min(block.checked()) < 1 for block in survey.merges):
                raise ValueError("a merged block is inside out")
            for row, values in self._rows(name):
                grid.add(row, values)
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
            if isinstance(error, PasswordError) or "is encrypted" in str(error):  # xlrd's words
                raise encrypted(self._file) from None
            message = "is damaged, or is not a spreadsheet. Save or export it again."
            raise Refusal(f"{self._file} {message}") from None


def _surveys(data: bytes, kind: FileKind, file: str) -> Iterable[Survey]:
    if kind == "html":
        return [read_page(data, file)]
    return read_xml(data, file) if kind == "xml" else scouting.surveys(data, kind, file)


def _check_size(sheets: list[Survey], file: str) -> None:
    if sum(sheet.bottom * sheet.right for sheet in sheets) > MAX_CELLS:
        widest = max(sheets, key=lambda sheet: sheet.bottom * sheet.right)
        raise Refusal(
            f"{file} is too large: the limit is {MAX_CELLS:,} cells, and the sheet "
            f'"{widest.name}" reaches {column_letters(widest.right)}{widest.bottom}. '
            "Delete any far-off cells, or save the table by itself."
        )
