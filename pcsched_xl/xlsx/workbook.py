"""A workbook file: its list of sheets, what they share, and saving it."""

import re
from pathlib import Path

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import markup, storage, strict
from pcsched_xl.xlsx.kinds import open_workbook
from pcsched_xl.xlsx.markup import MAIN, RELATION_ID, RELATIONS, Element, is_true, tag, whole
from pcsched_xl.xlsx.names import Names
from pcsched_xl.xlsx.package import SPREADSHEET
from pcsched_xl.xlsx.shared import Shared
from pcsched_xl.xlsx.worksheet import Worksheet

_CONTENT_TYPES = {
    ".xlsx": f"{SPREADSHEET}.sheet.main+xml",
    ".xltx": f"{SPREADSHEET}.template.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
    ".xlam": "application/vnd.ms-excel.addin.macroEnabled.main+xml",
}
_NEW_SHEET = (
    f'<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}"><dimension ref="A1"/><sheetData/></worksheet>'
)
_LEGAL_SHEET_NAME = re.compile(r"(?!')[^\\/?*:\[\]]{1,31}(?<!')")


class Workbook(Shared):
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._fingerprint = storage.fingerprint(path)
        package, part = open_workbook(storage.read_file(path), path.name)
        self._strict = strict.translate(package, part)
        super().__init__(package, part)
        self.names = Names(self)
        parts = {link.id: link.target for link in package.links(part, "worksheet")}
        with package.reading():
            self._entries = self.root.findall(tag("sheets"))[0]
            self._entries[:] = self._entries.findall(tag("sheet"))
            # Chart sheets have entries too, but no cells.
            self.sheets = [
                Worksheet(self, entry, parts[entry.get(RELATION_ID)])
                for entry in self._entries
                if entry.get(RELATION_ID) in parts
            ]
            if not self.sheets or not all(sheet.part in package for sheet in self.sheets):
                raise LookupError("a sheet is missing")
        for entry in self._entries:
            if not whole(entry.get("sheetId")):
                entry.set("sheetId", self._free_sheet_id())

    def _free_sheet_id(self) -> str:
        self.package.edit(self.part)
        return str(max(whole(entry.get("sheetId")) for entry in self._entries) + 1)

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

    @property
    def is_protected(self) -> bool:
        return is_true(self._setting("workbookProtection", "lockStructure"))

    def add_sheet(self, name: str, position: int) -> Worksheet:
        if self.is_protected:
            raise Refusal(
                f"{self.path.name} is protected, so PCSched cannot add the sheet {name}. "
                "Turn off Review > Protect Workbook in Excel."
            )
        if not _LEGAL_SHEET_NAME.fullmatch(name) or name.lower() in map(str.lower, self.tab_names):
            raise ValueError(f"Excel does not allow a new sheet called {name!r}")
        self._view()  # A sheet's own view refers to this one.
        for element in self.root.iter(tag("definedName"), tag("workbookView")):
            for key in ("localSheetId", "activeTab", "firstSheet"):
                if whole(element.get(key), -1) >= position:
                    element.set(key, str(int(element.get(key)) + 1))
        part = self.package.create(
            "xl/worksheets/sheet{}.xml", f"{SPREADSHEET}.worksheet+xml", _NEW_SHEET.encode()
        )
        entry = markup.append(self._entries, "sheet", name=name, sheetId=self._free_sheet_id())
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
        if self._strict and path.resolve() == self.path.resolve():
            raise Refusal(
                f"{path.name} is in the Strict Open XML format, which PCSched reads but does not "
                "write. Save under another name."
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
        self.styles.cover_sheets()
        for sheet in self.sheets:
            sheet.flush()
        if any(sheet.changed for sheet in self.sheets):
            # We calculate nothing, so formulas that use the new values are left to Excel.
            self.section("calcPr").set("fullCalcOnLoad", "1")
        if self.formula_removed:
            # Excel rejects a calculation order that lists a plain cell, but rebuilds a missing one.
            for link in self.package.links(self.part, "calcChain"):
                self.package.unlink(self.part, link.id)
        for link in self.package.links(self.part):
            if (
                link.kind in ("worksheet", "styles", "sharedStrings")
                and link.target in self.package
            ):
                self.package.set_content_type(link.target, f"{SPREADSHEET}.{link.kind}+xml")
        self.package.mend_names()
        storage.write_file(path, self.package.to_bytes())
        self.path, self._fingerprint = path.absolute(), storage.fingerprint(path)
