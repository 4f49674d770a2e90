"""Putting a new workbook together."""

import datetime as dt
import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from xlsxwriter import Workbook

from pcsched_xl import sheets
from pcsched_xl.engine import open_book
from pcsched_xl.file_tables import COLUMNS
from pcsched_xl.functions import refresh_cached
from pcsched_xl.sheets.files import as_found, write_files
from pcsched_xl.template.cells import draw_settings, draw_start
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.formulas import draw_formulas, fill_sample
from pcsched_xl.template.rules import draw_components, draw_crews, draw_matrix, draw_rules
from pcsched_xl.template.tables import draw_table_sheet


@dataclass(frozen=True)
class Macros:
    """A compiled VBA project and the ribbon that calls it."""

    project: bytes
    ribbon: bytes

    @classmethod
    def from_file(cls, path: Path) -> "Macros":
        with ZipFile(path) as package:
            return cls(package.read("xl/vbaProject.bin"), package.read("customUI/customUI14.xml"))

    def add_to(self, book: Workbook) -> None:
        book.add_vba_project(io.BytesIO(self.project), is_stream=True)
        with TemporaryDirectory() as folder:
            ribbon = Path(folder) / "ribbon.xml"
            ribbon.write_bytes(self.ribbon)
            book.add_custom_ui(ribbon)


def input_sheets(contents: Contents, macros: Macros | None, created: dt.datetime) -> bytes:
    """A workbook of the sheets that belong to the planner."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        book.set_properties({"title": "PCSched production plan", "created": created})
        book.set_size(2200, 1300)
        draw_start(book, contents, macros=macros is not None)
        for name in _table_sheets(contents):
            draw_table_sheet(book, name, contents)
        if contents.shop:
            draw_crews(book, contents)
            draw_components(book, contents)
        draw_rules(book, contents)
        if contents.lists_changeovers:
            draw_table_sheet(book, "Changeovers", contents)
        else:
            draw_matrix(book, contents)
        draw_settings(book, contents)
        draw_formulas(book, contents)
        if macros:
            macros.add_to(book)
    return content.getvalue()


def _table_sheets(contents: Contents) -> tuple[str, ...]:
    if not contents.shop:
        return ("Products",)
    first = ("Orders", "Products") if contents.for_orders else ("Products", "Orders")
    return (*first, "Lines", "Routes", "Pins")


def whole_workbook(
    contents: Contents,
    macros: Macros | None,
    created: dt.datetime,
    files: Mapping[str, Path] | None = None,
    home: Path | None = None,
) -> bytes:
    """The input sheets, an empty plan sheet, and the values of the worksheet functions.

    It remembers the `files` that its tables came from, as seen from its `home` folder.
    """
    with TemporaryDirectory() as folder:
        path = Path(folder) / ("new.xlsm" if macros else "new.xlsx")
        path.write_bytes(input_sheets(contents, macros, created))
        with open_book(path) as book:
            if contents.shop:
                sheets.write_table(book, COLUMNS, contents.columns, contents.format)
            if files:
                write_files(book, {name: as_found(file) for name, file in files.items()}, home)
            sheets.write_empty_plan(book, contents.format, lines=contents.has("Lines"))
            if not contents.sample:
                fill_sample(book)
            refresh_cached(book)
            book.save(path)
        return path.read_bytes()
