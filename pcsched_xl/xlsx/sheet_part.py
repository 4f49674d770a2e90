"""One sheet's part of the file: its cells, and the XML around them."""

import re
from functools import cached_property

from lxml import etree

from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.grid import Grid
from pcsched_xl.xlsx.markup import MAIN, Element, drop_empty, remove, serialise, tag
from pcsched_xl.xlsx.shared import Shared

_ROWS_GO_HERE = "pcsched:rows"
_EMPTY_SETTING = re.compile(
    rb""" (?:[rst]|spans|ht|hidden|custom[A-Z][a-z]+|width|style|ref|[a-zA-Z]+Id)=(?:""|'')"""
)


class SheetPart:
    def __init__(self, workbook: Shared, entry: Element, part: str) -> None:
        self.workbook, self.entry, self.part = workbook, entry, part
        self.changed = False

    @property
    def name(self) -> str:
        return str(self.entry.get("name"))

    @cached_property
    def _contents(self) -> tuple[Grid, Element]:
        workbook, grid, row = self.workbook, Grid(), tag("row")
        # A glance at the bytes refuses most oversized sheets in a moment; parsing counts the rest.
        workbook.check_room(workbook.package.count(self.part, b"<c ", b"<c>", b"<c/", b"<row"))
        texts = workbook.texts
        with workbook.package.reading():
            for element in workbook.package.stream(self.part, row):
                if element.tag == row:
                    workbook.count_cells(len(element) + 1)
                    grid.read_row(element, texts, workbook.date1904)
            if element.find(tag("sheetData")) is None:
                raise ValueError("not a worksheet")
            _mend(element)
            _check(element)
        return grid, element

    @property
    def grid(self) -> Grid:
        return self._contents[0]

    @property
    def root(self) -> Element:
        """The sheet's XML without its rows. Call `edit` instead to change it."""
        return self._contents[1]

    def edit(self) -> Element:
        self.changed = True
        return self.root

    def may_contain(self, text: str) -> bool:
        """False if the text is surely absent, found without parsing what may be a huge sheet."""
        if "_contents" in vars(self) or not (text.isascii() and text.isidentifier()):
            return True
        return self.workbook.package.count(self.part, text.lower().encode()) > 0

    def has_empty_settings(self) -> bool:
        """Whether the part has attributes such as s="", which only Excel and we can read."""
        return bool(self.workbook.package.matches(self.part, _EMPTY_SETTING))

    def store(self) -> None:
        """Put the sheet, as it is now, into the package."""
        root = self.root
        if (dimension := root.find(tag("dimension"))) is not None:
            dimension.set("ref", self.grid.used().address())
        empty, marker = root.find(tag("sheetData")), etree.Comment(_ROWS_GO_HERE)
        root.replace(empty, marker)
        before, _, after = serialise(root).partition(f"<!--{_ROWS_GO_HERE}-->".encode())
        root.replace(marker, empty)
        prefixes = {namespace: prefix for prefix, namespace in root.nsmap.items() if prefix}
        start = "<sheetData>" if root.nsmap.get(None) == MAIN else f'<sheetData xmlns="{MAIN}">'
        rows = (row.encode() for row in self.grid.to_xml(prefixes))
        pieces = [before, start.encode(), *rows, b"</sheetData>", after]
        self.workbook.package.write(self.part, b"".join(pieces))


def _mend(root: Element) -> None:
    """Drop empty settings, and the entries that mean nothing without them."""
    drop_empty(root)
    for group, item, needed in (
        ("cols", "col", {"min", "max"}),
        ("mergeCells", "mergeCell", {"ref"}),
    ):
        for element in root.findall(f"{tag(group)}/{tag(item)}"):
            if not needed <= set(element.keys()):
                element.getparent().remove(element)
        if root.find(f"{tag(group)}/{tag(item)}") is None:
            remove(root, group)
    for view in root.iter(tag("sheetView")):
        view.set("workbookViewId", view.get("workbookViewId", "0"))


def _check(root: Element) -> None:
    """Raise ValueError now for a setting that could not be understood when it is needed."""
    for element in root.iter(tag("col"), tag("cfRule")):
        for key in ("min", "max", "priority"):
            int(element.get(key, 0))
    for element in root.iter(tag("mergeCell"), tag("conditionalFormatting")):
        for address in element.get("sqref", "").split():
            Area.parse(address)
        if element.tag == tag("mergeCell"):
            Area.parse(element.get("ref", ""))
