"""What the sheets of a workbook share: its package, settings, styles and texts."""

from functools import cached_property

from pcsched_xl.xlsx import limits, markup
from pcsched_xl.xlsx.markup import Element, is_true, tag
from pcsched_xl.xlsx.package import Package
from pcsched_xl.xlsx.styles import Styles

_ORDER = (
    *("fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets"),
    *("functionGroups", "externalReferences", "definedNames", "calcPr"),
)
# The calculation engines that libraries which calculate nothing claim to have.
_LIBRARY_CALC_IDS = ("124519", "999999")


class Shared:
    def __init__(self, package: Package, part: str) -> None:
        self.package, self.part, self.root = package, part, package.tree(part)
        if markup.drop_empty(self.root):
            package.edit(part)
        self.formula_removed = False
        self._cells_read = 0
        self.date1904 = is_true(self._setting("workbookPr", "date1904"))
        self.never_calculated = (
            is_true(self._setting("calcPr", "fullCalcOnLoad"))
            and self._setting("calcPr", "calcId") in _LIBRARY_CALC_IDS
        )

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
        for part in self.package.linked(self.part, "sharedStrings")[:1]:
            if not self.package.read(part, 1024).strip():
                self.package.write(part, f'<sst xmlns="{markup.MAIN}"/>'.encode())
            with self.package.reading():
                for element in self.package.stream(part, tag("si")):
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
