"""The Files sheet, which remembers the file that each table came from."""

import datetime as dt
import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import NamedTuple

import xlwings as xw

from pcsched_xl.excel.native import Printing
from pcsched_xl.file_tables import COLUMNS, FILE_TABLES, FILES
from pcsched_xl.notices import Cell
from pcsched_xl.own_table import text_of
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import NEWEST_FORMAT, Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Page
from pcsched_xl.sheets.writing.publish import publish
from pcsched_xl.xlsx.address import Area

_HEADERS = ("Table", "File", "Last read from", "It was saved", "Check code")
_ABOUT = (
    "Start the day reads these files again. Type another file, or clear one to keep that table by "
    "hand. A name with no drive is looked for from this workbook's folder. If a file has several "
    "sheets, the Columns sheet says which is read."
)
_RULES = ("Header", "Read as", "Leave out", "Sheet")
_SAVED = "%Y-%m-%d %H:%M:%S"


class Remembered(NamedTuple):
    """A row of the sheet. `code` stands for what the file held, and for how it was read."""

    file: str
    last: str = ""
    saved: str = ""
    code: str = ""

    def path(self, folder: Path | None) -> Path:
        """Beside the workbook if it is there, or else where it was, as the workbook may have
        moved with its files or alone."""
        if PureWindowsPath(self.file).is_absolute() or self.file.startswith("/"):
            return Path(self.file)
        parts = PureWindowsPath(self.file).parts
        near = Path(os.path.normpath(Path(folder or "", *parts)))
        ending = tuple(part for part in parts if part != "..")
        is_same = PureWindowsPath(self.last).parts[-len(ending) :] == ending
        if is_same and not (folder and near.exists()) and Path(self.last).exists():
            return Path(self.last)
        return near


def remembered(book: xw.Book) -> dict[str, Remembered]:
    spot = named_spot(book, FILES)
    names = {name.casefold(): name for name in FILE_TABLES}
    rows = (list(map(text_of, row)) for row in (spot_values(book, spot) if spot else ()))
    return {
        names[table.casefold()]: Remembered(rest[0].strip('"'), *rest[1:4])
        for table, *rest in rows
        if table.casefold() in names and rest and rest[0]
    }


def remembered_files(book: xw.Book) -> dict[str, Path]:
    """The file of each table that has one, by the table's name. It may no longer be there.

    The sheet to read in it is in Columns, where the reader finds it.
    """
    files = remembered(book)
    folder = folder_of(book) if files else None
    return {name: each.path(folder) for name, each in files.items()}


def file_cell(book: xw.Book, name: str) -> Cell | None:
    spot = named_spot(book, FILES)
    for row, (table, *_) in enumerate(spot_values(book, spot) if spot else ()):
        if spot and text_of(table).casefold() == name.casefold():
            return Cell(spot.name, Area(spot.area.row + row, spot.area.column + 1).address())
    return None


def folder_of(book: xw.Book) -> Path | None:
    """None for a workbook that was never saved, or whose path is a web address."""
    with suppress(Exception):  # xlwings has no one error for that
        if (path := Path(book.fullname)).is_file():
            return path.resolve().parent
    return None


def as_found(path: Path) -> Remembered:
    """A file as it is at this moment. The code is of its contents alone."""
    path = Path(path).parent.resolve() / Path(path).name
    with suppress(OSError, ValueError), path.open("rb") as file:
        saved = dt.datetime.fromtimestamp(path.stat().st_mtime).strftime(_SAVED)
        return Remembered(
            str(path), str(path), saved, hashlib.file_digest(file, "sha256").hexdigest()
        )
    return Remembered(str(path), str(path))


def as_read(book: xw.Book, name: str, found: Remembered) -> Remembered:
    """With the rows that Columns has for its table taken into the code."""
    spot = named_spot(book, COLUMNS)
    header, *rows = spot_values(book, spot) if spot else [[]]
    cells = [dict(zip(header, map(text_of, row), strict=True)) for row in rows]
    rules = sorted(
        [row.get(key, "") for key in _RULES] for row in cells if row.get("Table") == name
    )
    return found._replace(code=hashlib.sha256(repr((found.code, rules)).encode()).hexdigest()[:10])


def write_files(book: xw.Book, read: Mapping[str, Remembered], folder: Path | None = None) -> None:
    """Remember the files that were `read`, in a workbook that is to be saved in `folder`."""
    here = folder_of(book)
    folder, rows = folder or here, remembered(book)
    if folder != here:
        rows = {n: row._replace(file=_near(row.path(here), folder)) for n, row in rows.items()}
    for name, found in read.items():
        rows[name] = as_read(book, name, found)._replace(file=_near(Path(found.last), folder))
    publish_files(book, rows)


def publish_files(book: xw.Book, rows: Mapping[str, Remembered]) -> None:
    page = Page(Kind.FILES, LEFT + len(_HEADERS) - 1, least_width=120, row=3, format=NEWEST_FORMAT)
    page.banner(_ABOUT)
    cells = zip(*([name, *rows.get(name, Remembered(""))] for name in FILE_TABLES), strict=True)
    drawn = page.table(*map(Column, _HEADERS, cells))
    page.widen(LEFT + 1, 40)
    page.look(drawn.column(1), style.INPUT, style.Style(number=style.TEXT))
    page.look(drawn.body._replace(column=LEFT + 2, columns=len(_HEADERS) - 2), style.NOTE)
    page.frozen, page.printing = (3, 0), Printing(True)
    page.names[FILES] = drawn.series(0, len(_HEADERS))
    publish(book, [page])


def _near(path: Path, folder: Path | None) -> str:
    """From the workbook's folder, if the file is within that or the folder that holds it."""
    if folder is None or not path.is_relative_to(folder.parent):
        return str(path)
    return str(PurePosixPath(*Path(os.path.relpath(path, folder)).parts))
