"""Giving a sheet of live Excel its looks, in the same few steps on both systems.

Properties go by their names on Windows, and the Mac's dresser translates them. Looks must never
cost the planner a result, so a touch that Excel turns down is logged and skipped.
"""

import logging
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pcsched_xl.excel.native import CHART_PREFIX, Coat, DropDown, Figure, Looks, Rule, Scale
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.layout import MOST_BREAKS
from pcsched_xl.xlsx.limits import COLUMNS

_log = logging.getLogger(__name__)
_PROPERTIES = {
    "bold": "Font.Bold",
    "size": "Font.Size",
    "colour": "Font.Color",
    "fill": "Interior.Color",
    "number": "NumberFormat",
    "align": "HorizontalAlignment",
    "vertical": "VerticalAlignment",
    "wrap": "WrapText",
    "width": "ColumnWidth",
    "height": "RowHeight",
}
_MARKER_SIZE = 7


@contextmanager
def if_excel_allows(what: str) -> Iterator[None]:
    try:
        yield
    except Exception:  # COM and AppleScript errors share no narrower base.
        _log.info("Excel would not %s", what, exc_info=True)


class Dresser(ABC):
    """`sheet` is the system's own object."""

    sheet: Any
    _selected: Area | None = None

    @abstractmethod
    def get(self, target: Any, path: str) -> Any:
        """The object at a path of properties, such as "PageSetup"."""

    @abstractmethod
    def read(self, target: Any, path: str) -> object: ...

    @abstractmethod
    def set(self, target: Any, path: str, value: object) -> None:
        """Colours are given as "#1F3864", and constants under their names in xlwings."""

    @abstractmethod
    def call(self, target: Any, path: str) -> None: ...

    @abstractmethod
    def cells(self, area: Area) -> Any: ...

    @abstractmethod
    def joined(self, areas: tuple[Area, ...]) -> Sequence[Any]:
        """As few ranges as will cover these areas."""

    @abstractmethod
    def window(self) -> Any:
        """The workbook's own: the active one may be another workbook's by now."""

    @abstractmethod
    def lines_between(self, cells: Any) -> Any:
        """The border between the rows."""

    @abstractmethod
    def merge_across(self, cells: Any) -> None: ...

    @abstractmethod
    def add_rule(self, rule: Rule) -> Any: ...

    @abstractmethod
    def add_list(self, validation: Any, formula: str) -> None: ...

    @abstractmethod
    def delete_charts(self, prefix: str) -> None: ...

    @abstractmethod
    def add_chart(self, figure: Figure) -> Any:
        """The chart, in its place and with its series."""

    @abstractmethod
    def chart_part(self, chart: Any, kind: str, number: int) -> Any:
        """One of the chart's "series", "axis" or "group", from 1."""

    def show(self, cell: Area | None) -> None:
        # Not through xlwings, which on the Mac would ask leave to control System Events too.
        self.call(self.sheet, "Activate")
        if cell is not None:
            self.call(self.cells(cell), "Select")

    def start_from(self, area: Area) -> None:
        """Select an area's first cell: references in a new rule are relative to the selection."""
        if self._selected != (first := Area(area.row, area.column)):
            self.call(self.cells(first), "Select")
            self._selected = first

    def clear(self, only: Sequence[Area] | None) -> None:
        cells = self.get(self.sheet, "Cells")
        with if_excel_allows("remove the old charts and heights"):
            self.delete_charts(CHART_PREFIX)
            self.call(cells, "EntireRow.AutoFit")  # which shows hidden rows too
        self.call(cells, "Clear" if only is None else "ClearFormats")
        for area in only or ():
            self.call(self.cells(area), "ClearContents")

    def paint(self, coats: Sequence[Coat]) -> None:
        for trait, value, areas in coats:
            with if_excel_allows(f"set the {trait}"):
                if trait == "ruled":
                    # With the row below, the lines between rows are all that is needed.
                    for cells in self.joined(tuple(a._replace(rows=a.rows + 1) for a in areas)):
                        self.set(self.lines_between(cells), "Color", value)
                else:
                    for cells in self.joined(areas):
                        self.set(cells, _PROPERTIES[trait], value)

    def dress(self, looks: Looks, *, is_new: bool, in_front: bool) -> None:
        self.paint(looks.coats)
        with if_excel_allows("merge cells"):
            self._merge(looks.merges)
        with if_excel_allows("set up the window"):
            if not in_front:
                self.show(None)
            self._view(looks.frozen, is_new)
        for rule in looks.rules:
            with if_excel_allows("add a conditional format"):
                self._rule(rule)
        for drop_down in looks.drop_downs:
            with if_excel_allows("add a drop-down"):
                self._drop_down(drop_down)
        for figure in looks.figures:
            with if_excel_allows("draw a chart"):
                self._chart(figure)
        with if_excel_allows("set up the page"):  # It will not without a printer.
            self._page(looks, is_new)

    def _merge(self, areas: Sequence[Area]) -> None:
        # Areas that lie side by side would run together in one range.
        rows = Counter(row for area in areas for row in area.row_numbers)
        beside = [area for area in areas if any(rows[row] > 1 for row in area.row_numbers)]
        alone = tuple(area for area in areas if area not in beside)
        for cells in [*self.joined(alone), *map(self.cells, beside)]:
            self.merge_across(cells)

    def _view(self, frozen: tuple[int, int], is_new: bool) -> None:
        window, (rows, columns) = self.window(), frozen
        if is_new:
            self.set(window, "DisplayGridlines", False)
        elif (self.read(window, "SplitRow"), self.read(window, "SplitColumn")) == frozen:
            return
        else:
            self.set(window, "FreezePanes", False)
            self.set(window, "ScrollRow", 1)
            self.set(window, "ScrollColumn", 1)
        for name, count in (("SplitRow", rows), ("SplitColumn", columns)):
            if count or not is_new:
                self.set(window, name, count)
        if rows or columns:
            self.set(window, "FreezePanes", True)

    def _rule(self, rule: Rule) -> None:
        made = self.add_rule(rule)
        traits = {"fill": rule.fill, "colour": rule.colour, "bold": rule.bold}
        for trait, value in traits.items():
            if value:
                self.set(made, _PROPERTIES[trait], value)

    def _drop_down(self, drop_down: DropDown) -> None:
        for cells in self.joined(drop_down.areas):
            validation = self.get(cells, "Validation")
            self.call(validation, "Delete")  # Excel adds none to cells that have one.
            self.add_list(validation, drop_down.formula)
            self.set(validation, "ShowError", False)

    def _page(self, looks: Looks, is_new: bool) -> None:
        landscape, wide, tall, titles = looks.printing
        settings: dict[str, object] = {
            "Zoom": False if is_new else None,
            "PrintArea": looks.print_area.address(True, True),
            "Orientation": "landscape" if landscape else None if is_new else "portrait",
            # These are left as on a new sheet, or as the planner has set them, where that will do.
            "FitToPagesWide": None if wide == 1 else wide or False,
            "FitToPagesTall": None if tall == 1 else tall or False,
            "PrintTitleRows" if str(titles)[-1].isdigit() else "PrintTitleColumns": titles,
        }
        if looks.prints_all:
            settings["PrintArea"] = None if is_new else ""
        page = self.get(self.sheet, "PageSetup")
        for name, value in settings.items():
            if value is not None:
                self.set(page, name, value)
        if not is_new:
            self.call(self.sheet, "ResetAllPageBreaks")
        for row in looks.breaks[:MOST_BREAKS]:
            self.set(self.cells(Area(row, 1, 1, COLUMNS)), "PageBreak", "manual")

    def _chart(self, figure: Figure) -> None:
        chart = self.add_chart(figure)
        self.set(chart, "ChartType", figure.kind)
        for number, colour in enumerate(figure.colours, 1):
            series = self.chart_part(chart, "series", number)
            self.set(series, "XValues", self.cells(figure.labels))
            with if_excel_allows("colour a series"):
                self._colour(series, colour, figure)
        with if_excel_allows("label a chart"):
            self.set(chart, "HasTitle", True)
            self.set(chart, "ChartTitle.Text", figure.title)
            self.set(chart, "HasLegend", len(figure.colours) > 1)
            if len(figure.colours) > 1:
                self.set(chart, "Legend.Position", "bottom")
        for number, scale in enumerate(figure.scales, 1):
            with if_excel_allows("scale a chart"):
                self._scale(chart, number, scale)
        if not figure.has_lines:
            self.set(self.chart_part(chart, "group", 1), "GapWidth", figure.bar_gap)

    def _colour(self, series: Any, colour: str, figure: Figure) -> None:
        self.set(series, "Border.Color" if figure.has_lines else "Interior.Color", colour)
        if figure.has_markers:
            self.set(series, "MarkerSize", _MARKER_SIZE)
            self.set(series, "MarkerForegroundColor", colour)
            self.set(series, "MarkerBackgroundColor", colour)

    def _scale(self, chart: Any, number: int, scale: Scale) -> None:
        # The maximum goes first, as Excel may refuse a minimum above the maximum that it has.
        settings = {
            "HasTitle": bool(scale.title) or None,
            "AxisTitle.Text": scale.title or None,
            "MaximumScale": scale.maximum,
            "MinimumScale": scale.minimum,
            "MajorUnit": scale.step,
            "TickLabels.NumberFormat": scale.number,
            "ReversePlotOrder": scale.reverse or None,
            "Crosses": scale.crosses,
        }
        if wanted := {name: value for name, value in settings.items() if value is not None}:
            axis = self.chart_part(chart, "axis", number)
            for name, value in wanted.items():
                self.set(axis, name, value)
