"""Everything on a sheet but its cells: widths, merges, highlights, the view and the page."""

from collections.abc import Sequence
from copy import deepcopy

from pcsched_xl.xlsx.address import WHOLE_SHEET, Area
from pcsched_xl.xlsx.markup import Element, append, ensure, insert, is_true, remove, tag
from pcsched_xl.xlsx.sheet_part import SheetPart

SHEET_ORDER = (
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr"),
    *("sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState"),
    *("dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting"),
    *("dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter"),
    *("rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags"),
    "drawing",
)
# A file's column widths include the cell's padding; those that Excel shows do not.
_PADDING = 0.7109375
MOST_BREAKS = 1023


class Layout:
    def __init__(self, sheet: SheetPart) -> None:
        self._sheet = sheet

    def _part(self, name: str) -> Element:
        return ensure(self._sheet.edit(), name, SHEET_ORDER)

    def set_column_width(self, area: Area, width: float) -> None:
        columns = self._part("cols")
        kept = []
        for old in columns.iter(tag("col")):
            first, last = int(old.get("min")), int(old.get("max"))
            left, right = min(last, area.column - 1), max(first, area.last_column + 1)
            for start, end in ((first, left), (right, last)):
                if start <= end:
                    kept.append(deepcopy(old))
                    kept[-1].attrib.update({"min": str(start), "max": str(end)})
        new = append(columns, "col", min=str(area.column), max=str(area.last_column))
        padded = width + _PADDING * min(width, 1)  # Below one digit, the padding shrinks too.
        new.attrib.update({"width": f"{padded:.4f}", "customWidth": "1"})
        columns[:] = sorted([*kept, new], key=lambda column: int(column.get("min")))

    def set_rows(self, area: Area, **attributes: str | None) -> None:
        """Set attributes of the area's rows, or with None remove them."""
        self._sheet.edit()
        rows = self._sheet.grid.row_attributes
        for name, value in attributes.items():
            if value is None:
                for row in filter(area.row_numbers.__contains__, rows):
                    rows[row].pop(name, None)
            else:
                for row in area.row_numbers:
                    rows.setdefault(row, {})[name] = value

    def reset_sizes(self, area: Area) -> None:
        """Show an area's rows at their usual height, and all columns at their usual width."""
        remove(self._sheet.edit(), "cols")
        self.set_rows(area, hidden=None, ht=None, customHeight=None)

    def hidden_rows(self, area: Area) -> list[int]:
        rows, wanted = self._sheet.grid.row_attributes, area.row_numbers
        return sorted(row for row in rows if row in wanted and is_true(rows[row].get("hidden")))

    def merges(self) -> list[Area]:
        return [Area.parse(merge.get("ref")) for merge in self._sheet.root.iter(tag("mergeCell"))]

    def merge(self, area: Area) -> None:
        merges = self._part("mergeCells")
        append(merges, "mergeCell", ref=area.address())
        merges.set("count", str(len(merges)))

    def highlight(self, area: Area, formula: str, look: int) -> None:
        """Add a conditional format by a formula, written as for the area's first cell."""
        root = self._sheet.edit()
        taken = (int(rule.get("priority", 0)) for rule in root.iter(tag("cfRule")))
        priority = str(max(taken, default=0) + 1)
        group = insert(root, "conditionalFormatting", SHEET_ORDER)
        group.set("sqref", area.address())
        rule = append(group, "cfRule", type="expression", dxfId=str(look), priority=priority)
        append(rule, "formula").text = formula.removeprefix("=")

    def offer(self, areas: Sequence[Area], formula: str) -> Element:
        """Give cells a drop-down of the values that a formula refers to. They take others too."""
        rules, cells = self._part("dataValidations"), " ".join(area.address() for area in areas)
        rule = append(rules, "dataValidation", type="list", allowBlank="1", sqref=cells)
        append(rule, "formula1").text = formula.removeprefix("=")
        rules.set("count", str(len(rules)))
        return rule

    def remove_validations(self) -> None:
        remove(self._sheet.edit(), "dataValidations")

    def clear(self, area: Area) -> None:
        """Remove the merges and conditional formats that lie inside an area."""
        root = self._sheet.edit()
        for group in root.findall(tag("conditionalFormatting")):
            if all(area.holds(Area.parse(part)) for part in group.get("sqref", "").split()):
                root.remove(group)
        kept = [merge for merge in self.merges() if not area.holds(merge)]
        remove(root, "mergeCells")
        for merge in kept:
            self.merge(merge)
        if area == WHOLE_SHEET:
            self.set_rows(area, s=None, customFormat=None)

    def view(self) -> Element:
        views = self._part("sheetViews")
        return views[0] if len(views) else append(views, "sheetView", workbookViewId="0")

    def freeze(self, rows: int, columns: int) -> None:
        view = self.view()
        remove(view, "pane")
        remove(view, "selection")
        view.attrib.pop("topLeftCell", None)
        if rows or columns:
            pane = insert(view, "pane", ("pane",))
            for name, count in (("xSplit", columns), ("ySplit", rows)):
                if count:
                    pane.set(name, str(count))
            pane.set("topLeftCell", Area(rows + 1, columns + 1).address())
            pane.set("activePane", ("bottom" if rows else "top") + ("Right" if columns else "Left"))
            pane.set("state", "frozen")

    def set_breaks(self, rows: Sequence[int]) -> None:
        """Start a printed page at each of these rows, and at no other."""
        remove(self._sheet.edit(), "rowBreaks")
        if kept := sorted({row for row in rows if row > 1})[:MOST_BREAKS]:
            breaks = self._part("rowBreaks")
            breaks.attrib.update({"count": str(len(kept)), "manualBreakCount": str(len(kept))})
            for row in kept:
                append(breaks, "brk", id=str(row - 1), max=str(WHOLE_SHEET.columns - 1), man="1")

    def set_page(self, *, landscape: bool, pages_wide: int, pages_tall: int, footer: str) -> None:
        """Fit the print to so many pages; 0 means as many as it takes."""
        order = ("tabColor", "outlinePr", "pageSetUpPr")
        ensure(self._part("sheetPr"), "pageSetUpPr", order).set("fitToPage", "1")
        margins = {"left": 0.5, "right": 0.5, "top": 0.6, "bottom": 0.7, "header": 0.3}
        for name, inches in {**margins, "footer": 0.3}.items():
            self._part("pageMargins").set(name, str(inches))
        page = self._part("pageSetup")
        page.set("orientation", "landscape" if landscape else "portrait")
        page.attrib.update({"fitToWidth": str(pages_wide), "fitToHeight": str(pages_tall)})
        ensure(self._part("headerFooter"), "oddFooter", ("oddHeader", "oddFooter")).text = footer
