"""Build PCSched.xlsm and PCSched.xlam: `python -m workbook.build`."""

import datetime as dt
import io
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from pyopenvba import ExcelFile
from xlsxwriter import Workbook

from pcsched_xl.shipped import ADD_IN, WORKBOOK
from pcsched_xl.template.assembly import Macros, input_sheets, whole_workbook
from pcsched_xl.template.examples import paper
from workbook.bridge import bridge_source
from workbook.wrappers import wrappers_source

FOLDER = Path(__file__).parent
CREATED = dt.datetime(2026, 1, 1)  # Fixed, so that the same sources give the same files.

_WORKBOOK_TYPE = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_ADD_IN_TYPE = b"application/vnd.ms-excel.addin.macroEnabled.main+xml"


def build() -> dict[str, bytes]:
    """The content of each built file, by name."""
    modules = {
        "xlwings": bridge_source(),
        "xlwings_udfs": wrappers_source(),
        "Buttons": (FOLDER / "vba" / "Buttons.bas").read_text("ascii"),
    }
    ribbon = (FOLDER / "ribbon.xml").read_text("utf-8")
    return {WORKBOOK: _workbook(modules, ribbon), ADD_IN: _add_in(modules, ribbon)}


def parts(content: bytes) -> dict[str, bytes]:
    """The files inside a workbook."""
    with ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


def _workbook(modules: dict[str, str], ribbon: str) -> bytes:
    project = _vba_project(input_sheets(paper(), None, CREATED), modules)
    return _packed(parts(whole_workbook(paper(), Macros(project, ribbon.encode()), CREATED)))


def _add_in(modules: dict[str, str], ribbon: str) -> bytes:
    always_visible = re.sub(r' getVisible="\w+"', "", ribbon)
    macros = Macros(_vba_project(_one_sheet(None), modules), always_visible.encode())
    files = parts(_one_sheet(macros))
    types = "[Content_Types].xml"
    files[types] = files[types].replace(_WORKBOOK_TYPE, _ADD_IN_TYPE)
    return _packed(files)


def _one_sheet(macros: Macros | None) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        about = "Production planning: what to make, and in what order."
        book.set_properties({"title": "PCSched", "comments": about, "created": CREATED})
        book.add_worksheet()
        if macros:
            macros.add_to(book)
    return content.getvalue()


def _vba_project(seed: bytes, modules: dict[str, str]) -> bytes:
    """vbaProject.bin for a workbook with the seed's sheets, each of which needs a module."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "seed.xlsm"
        path.write_bytes(seed)
        with ExcelFile(path) as file:
            project = file.add_vba_project()
            for name, source in modules.items():
                project.add_module(name, source.replace("\n", "\r\n"))
            file.save()
        return parts(path.read_bytes())["xl/vbaProject.bin"]


def _packed(files: dict[str, bytes]) -> bytes:
    """A zip file that holds nothing of the clock or the machine."""
    content = io.BytesIO()
    with ZipFile(content, "w") as package:
        for name, data in files.items():
            entry = ZipInfo(name)
            entry.create_system = 0
            package.writestr(entry, data, ZIP_DEFLATED)
    return content.getvalue()


def main() -> None:
    for name, content in build().items():
        (FOLDER / name).write_bytes(content)
        print(f"Built {FOLDER / name}")


if __name__ == "__main__":
    main()
