"""A workbook file: its list of sheets, what they share, and saving it."""

import re
from functools import cached_property
from pathlib import Path

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits, markup, storage
from pcsched_xl.xlsx.markup import MAIN, RELATION_ID, RELATIONS, Element, is_true, tag
from pcsched_xl.xlsx.names import Names
from pcsched_xl.xlsx.package import SAVE_AS, Package
from pcsched_xl.xlsx.styles import Styles
from pcsched_xl.xlsx.worksheet import Worksheet

_ORDER = (
    *("fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets"),
    *("functionGroups", "externalReferences", "definedNames", "calcPr"),
)
_OPEN_XML = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_CONTENT_TYPES = {
    ".xlsx": f"{_OPEN_XML}.sheet.main+xml",
    ".xltx": f"{_OPEN_XML}.template.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
    ".xlam": "application/vnd.ms-excel.addin.macroEnabled.main+xml",
}
_NEW_SHEET = (
    f'<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}"><dimension ref="A1"/><sheetData/></worksheet>'
)
_LEGAL_SHEET_NAME = re.compile(r"(?!')[^\\/?*:\[\]]{1,31}(?<!')")
# The calculation engine that libraries which calculate nothing claim to have.
_LIBRARY_CALC_ID = "124519"


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._fingerprint = storage.fingerprint(path)
        self.package = Package(storage.read_file(path), path.name)
        self.part = self._main_part()
        self.root = self.package.tree(self.part)
        self.names = Names(self)
        self.formula_removed = False
        self._cells_read = 0
        parts = {link.id: link.target for link in self.package.links(self.part, "worksheet")}
        with self.package.reading():
            self._entries = self.root.findall(tag("sheets"))[0]
            # Chart sheets have entries too, but no cells.
            self.sheets = [
                Worksheet(self, entry, parts[entry.get(RELATION_ID)])
                for entry in self._entries
                if entry.get(RELATION_ID) in parts
            ]
            if not self.sheets or not all(sheet.part in self.package for sheet in self.sheets):
                raise LookupError("a sheet is missing")
        self.date1904 = is_true(self._setting("workbookPr", "date1904"))
        self.never_calculated = (
            is_true(self._setting("calcPr", "fullCalcOnLoad"))
            and self._setting("calcPr", "calcId") == _LIBRARY_CALC_ID
        )

    def _main_part(self) -> str:
        name = self.path.name
        with self.package.reading():
            part = self.package.links("", "officeDocument")[0].target
        if part.endswith(".bin"):
            raise Refusal(f"{name} is a binary workbook (.xlsb). {SAVE_AS}")
        root = self.package.tree(part)
        if markup.local(root) != "workbook":
            raise Refusal(f"{name} is an Office file, but not an Excel workbook.")
        if root.tag != tag("workbook"):
            raise Refusal(f"{name} is in the Strict Open XML format. {SAVE_AS}")
        return part

    def _setting(self, section: str, name: str) -> str | None:
        element = next(self.root.iter(tag(section)), None)
        return None if element is None else element.get(name) or None

    def section(self, name: str) -> Element:
        """A child of the workbook's XML, ready to be changed."""
        return markup.ensure(self.package.edit(self.part), name, _ORDER)

    @cached_property
    def styles(self) -> Styles:
        return Styles(self.package, self.part)

    @cached_property
    def texts(self) -> list[str]:
        texts: list[str] = []
        for link in self.package.links(self.part, "sharedStrings"):
            with self.package.reading():
                for element in self.package.stream(link.target, tag("si")):
                    if len(texts) > limits.TEXTS:
                        raise self.package.too_large(f"{limits.TEXTS:,} different texts")
                    if element.tag == tag("si"):
                        texts.append(markup.rich_text(element))
        return texts

    def count_cells(self, cells: int) -> None:
        self.check_room(cells)
        self._cells_read += cells

    def check_room(self, cells: int) -> None:
        if self._cells_read + cells > limits.CELLS:
            raise self.package.too_large(f"{limits.CELLS:,} cells on the sheets that PCSched reads")

    def sheet(self, name: str) -> Worksheet | None:
        return next((sheet for sheet in self.sheets if sheet.name.lower() == name.lower()), None)

    def position(self, sheet: Worksheet) -> int:
        """The sheet's place among all tabs, from 0."""
        return int(self._entries.index(sheet.entry))

    @property
    def tab_names(self) -> list[str]:
        return [entry.get("name", "") for entry in self._entries]

    @property
    def active(self) -> Worksheet:
        tab = self._setting("workbookView", "activeTab") or "0"
        return next((s for s in self.sheets if str(self.position(s)) == tab), self.sheets[0])

    def activate(self, sheet: Worksheet) -> None:
        if sheet is self.active:
            return
        self.active.layout.view().attrib.pop("tabSelected", None)
        sheet.layout.view().set("tabSelected", "1")
        self._view().set("activeTab", str(self.position(sheet)))

    def _view(self) -> Element:
        return markup.ensure(self.section("bookViews"), "workbookView", ("workbookView",))

    def add_sheet(self, name: str, position: int) -> Worksheet:
        if is_true(self._setting("workbookProtection", "lockStructure")):
            raise Refusal(
                f"{self.path.name} is protected, so PCSched cannot add the sheet {name}. "
                "Turn off Review > Protect Workbook in Excel."
            )
        if not _LEGAL_SHEET_NAME.fullmatch(name) or name.lower() in map(str.lower, self.tab_names):
            raise ValueError(f"Excel does not allow a new sheet called {name!r}")
        self._view()  # A sheet's own view refers to this one.
        for element in self.root.iter(tag("definedName"), tag("workbookView")):
            for key in ("localSheetId", "activeTab", "firstSheet"):
                if int(element.get(key, -1)) >= position:
                    element.set(key, str(int(element.get(key)) + 1))
        part = self.package.create(
            "xl/worksheets/sheet{}.xml", f"{_OPEN_XML}.worksheet+xml", _NEW_SHEET.encode()
        )
        number = max(int(entry.get("sheetId", 0)) for entry in self._entries) + 1
        entry = markup.append(self._entries, "sheet", name=name, sheetId=str(number))
        entry.set(RELATION_ID, self.package.link(self.part, "worksheet", part))
        self._entries.insert(position, entry)
        sheet = Worksheet(self, entry, part)
        self.sheets = sorted([*self.sheets, sheet], key=self.position)
        return sheet

    def check_target(self, path: Path) -> None:
        suffix = path.suffix.lower()
        if suffix not in _CONTENT_TYPES:
            raise Refusal(f"{path.name} cannot be saved: the name must end in .xlsx or .xlsm.")
        if suffix.endswith("x") and self.package.links(self.part, "vbaProject"):
            raise Refusal(
                f"{self.path.name} has macros, which a {suffix} file cannot hold. "
                f"Save it as {path.stem}.xlsm."
            )
        storage.check_writable(path)
        now = storage.fingerprint(path)
        if path.resolve() == self.path.resolve() and now not in (None, self._fingerprint):
            raise Refusal(
                f"{path.name} was changed by someone else while PCSched was working, and was left "
                "as it is. Run the command again."
            )

    def save(self, path: Path) -> None:
        self.check_target(path)
        self.package.set_content_type(self.part, _CONTENT_TYPES[path.suffix.lower()])
        for sheet in self.sheets:
            sheet.flush()
        if any(sheet.changed for sheet in self.sheets):
            # We calculate nothing, so formulas that use the new values are left to Excel.
            self.section("calcPr").set("fullCalcOnLoad", "1")
        if self.formula_removed:
            # Excel rejects a calculation order that lists a plain cell, but rebuilds a missing one.
            for link in self.package.links(self.part, "calcChain"):
                self.package.unlink(self.part, link.id)
        storage.write_file(path, self.package.to_bytes())
        self.path, self._fingerprint = path.absolute(), storage.fingerprint(path)
