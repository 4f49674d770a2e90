"""The xlsx editor: a workbook with one part replaced is read, changed, saved and opened again."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.workbook import Workbook

_FOLDER = TemporaryDirectory()
_PATH = Path(_FOLDER.name) / "book.xlsx"
_CHANGES = (("font", "b", "1"), ("fill", "FFFF0000"), ("number", "0.0%"), ("quote",))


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
    book = Workbook(_PATH)
    for name in book.names.all():
        with suppress(ValueError):  # how the editor says that a name is not a range
            book.names.resolve(name.text or "", book.names.scope(name))
    own, cells, corner = book.sheets[0], Area(1, 1, 4, 5), Area(1, 1, 1, 2)
    _ = own.values(cells), own.number_formats(cells), own.layout.merges(), own.tables
    _ = [own.grid.formula_text(*cell) for cell in cells.cells()], own.layout.hidden_rows(cells)
    for sheet in (own, book.add_sheet("Result of a run", 1)):
        book.activate(sheet)
        sheet.enter(corner, [["text", 1.5]])
        sheet.clear_formats(Area(1, 3, 2, 2))
        for change in _CHANGES:
            sheet.restyle(Area(2, 1), change)
        sheet.layout.set_column_width(corner, 9)
        for anchor in sheet.drawing.anchors():
            sheet.drawing.name(anchor)
            sheet.drawing.delete(anchor)
    book.styles.highlight("FFFF0000", None)
    book.save(_PATH)
    try:
        saved = Workbook(_PATH).sheet("Result of a run")
        assert saved is not None
        assert [cell.value for cell in saved.grid.cells(corner)] == ["text", 1.5]
    except Refusal as refusal:
        raise AssertionError("what was saved cannot be opened") from refusal
