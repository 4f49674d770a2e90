"""The xlsx editor: a workbook with one part replaced is read, changed, saved and opened again."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from pcsched_xl import engine
from pcsched_xl.notices import Refusal

_FOLDER = TemporaryDirectory()
_PATH = Path(_FOLDER.name) / "book.xlsx"


def _book() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Data"), book.add_format({"bold": True, "border": 1})
        sheet.add_table("A1:B3", {"name": "Items", "data": [["a", 1], ["b", True]]})
        sheet.write("C1", 46447.25, book.add_format({"num_format": "d mmm yy"}))
        sheet.write_array_formula("C2:C3", "{=B2:B3*2}", None, 2)
        sheet.write_rich_string("D1", "plain ", bold, "bold")
        sheet.merge_range("D2:E2", "Merged", bold)
        sheet.set_row(2, 30, bold, {"hidden": True})
        sheet.set_column(0, 1, 20, bold)
        sheet.conditional_format("B2:B3", {"type": "blanks", "format": bold})
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Data!$B$2:$B$3"})
        sheet.insert_chart("G1", chart)
        book.define_name("Products", "=Items[[#All],[Column1]:[Column2]]")
        book.define_name("Data!Slots", "=Data!$B$2")
    return content.getvalue()


with zipfile.ZipFile(io.BytesIO(_book())) as _archive:
    _PARTS = {name: _archive.read(name) for name in _archive.namelist() if "theme" not in name}
_NAMES = [name for name in _PARTS if not name.startswith(("docProps", "xl/charts"))]


def seeds() -> Iterator[bytes]:
    """The first byte says which part the rest replaces. One past the last is the whole file."""
    for number, name in enumerate(_NAMES):
        yield bytes([number]) + _PARTS[name]
    yield bytes([len(_NAMES)]) + _book()


def run(data: bytes) -> None:
    if data and data[0] < len(_NAMES):
        with zipfile.ZipFile(_PATH, "w") as archive:
            for name, part in (_PARTS | {_NAMES[data[0]]: data[1:]}).items():
                archive.writestr(name, part)
    else:
        _PATH.write_bytes(data[1:])
    with engine.open_book(_PATH) as book:
        for name in book.names:
            with suppress(ValueError):  # how xlwings says that a name is not a range
                _ = name.refers_to_range
        sheet = book.sheets[0]
        cells = sheet["A1:E4"]
        _ = cells.value, cells.formula, cells.number_format, sheet.used_range, list(sheet.tables)
        _ = book.api.tab_names, sheet.api.layout.merges(), engine.formula_cells(book, "B2")
        for target in (sheet, book.sheets.add("Result of a run")):
            target.activate()
            target["A1:B1"].value = ["text", 1.5]
            target["C1:D2"].clear_formats()
            cell = target["A2"]
            cell.font.bold, cell.color, cell.number_format = True, "#FF0000", "0.0%"
            cell.column_width = 9
            for chart in list(target.charts):
                chart.delete()
        book.save()
    try:
        with engine.open_book(_PATH) as book:
            assert book.sheets["Result of a run"]["A1:B1"].value == ["text", 1.5]
    except Refusal as refusal:
        raise AssertionError("what was saved cannot be opened") from refusal
