"""The Apple events that dress a sheet in Excel for Mac."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from xlwings.utils import hex_to_rgb

from pcsched_xl.excel.dresser import Dresser
from pcsched_xl.excel.native import Figure, Rule
from pcsched_xl.xlsx.address import Area

_MOST_IN_UNION = 30
# The terms of Excel's dictionary that are not just the name on Windows, in snake case.
_TERMS = {
    "Activate": "activate_object",
    "AutoFit": "autofit",
    "AxisTitle.Text": "axis_title.axis_title_text",
    "Border.Color": "chart_format.line_format.fore_color",
    "Cells": "used_range",
    "ChartTitle.Text": "chart_title.chart_title_text",
    "Clear": "clear_range",
    "EntireRow.AutoFit": "entire_row.autofit",
    "Font.Bold": "font_object.bold",
    "Font.Color": "font_object.color",
    "Font.Size": "font_object.font_size",
    "Interior.Color": "interior_object.color",
    "Legend.Position": "legend_object.position",
    "Orientation": "page_orientation",
    "PageSetup": "page_setup_object",
    "XValues": "xvalues",
}
# Where xlwings' engine has the keywords for a property.
_TABLES = {
    "HorizontalAlignment": "horizontal_alignments_s2k",
    "VerticalAlignment": "vertical_alignments_s2k",
    "ChartType": "chart_types_s2k",
    "Legend.Position": "legend_positions_s2k",
    "Crosses": "axis_crosses_s2k",
}
_KEYWORDS = {"Orientation": "{}", "PageBreak": "page_break_{}"}


def follow(reference: Any, path: str) -> Any:
    """The reference to what Windows calls by this path."""
    terms = _TERMS.get(path) or re.sub(r"(?<=[a-z])(?=[A-Z])", "_", path).lower()
    for term in terms.split("."):
        reference = getattr(reference, term)
    return reference


@dataclass
class MacDresser(Dresser):
    sheet: Any
    book: Any
    application: Any
    engine: Any
    _joined: dict[tuple[Area, ...], list[Any]] = field(default_factory=dict)

    def get(self, target: Any, path: str) -> Any:
        return follow(target, path)

    def read(self, target: Any, path: str) -> object:
        return follow(target, path).get()

    def set(self, target: Any, path: str, value: Any) -> None:
        if path.endswith("Color"):
            value = hex_to_rgb(value)
        elif path in _TABLES:
            value = getattr(self.engine, _TABLES[path])[value]
        elif path in _KEYWORDS:
            value = getattr(self.engine.kw, _KEYWORDS[path].format(value))
        follow(target, path).set(value)

    def call(self, target: Any, path: str) -> None:
        follow(target, path)()

    def cells(self, area: Area) -> Any:
        return self.sheet.cells[area.address(True, True)]

    def joined(self, areas: tuple[Area, ...]) -> Sequence[Any]:
        if areas not in self._joined:
            starts = range(0, len(areas), _MOST_IN_UNION)
            self._joined[areas] = [self._join(areas[at : at + _MOST_IN_UNION]) for at in starts]
        return self._joined[areas]

    def _join(self, areas: Sequence[Area]) -> Any:
        ranges = {f"range{number}": self.cells(area) for number, area in enumerate(areas, 1)}
        return self.application.union(**ranges) if len(areas) > 1 else ranges["range1"]

    def window(self) -> Any:
        return self.book.windows[1]

    def lines_between(self, cells: Any) -> Any:
        return cells.get_border(which_border=self.engine.kw.inside_horizontal)

    def merge_across(self, cells: Any) -> None:
        cells.merge(across=True)

    def add_rule(self, rule: Rule) -> Any:
        cells, k = self.cells(rule.area), self.engine.kw
        if rule.looks_elsewhere or rule.starts:
            self.start_from(rule.area)
            settings = {k.format_condition_type: k.expression, k.formula_1: rule.test}
        else:
            settings = {
                k.format_condition_type: k.cell_value,
                k.condition_operator: k.operator_equal,
                k.formula_1: f"={rule.constant}",
            }
        return cells.make(at=cells, new=k.format_condition, with_properties=settings)

    def add_list(self, validation: Any, formula: str) -> None:
        validation.add_data_validation(type=self.engine.kw.validate_list, formula1=formula)

    def delete_charts(self, prefix: str) -> None:
        names = self.sheet.chart_objects.name.get()
        for name in names if isinstance(names, list) else []:
            if name.startswith(prefix):
                self.sheet.chart_objects[name].delete()

    def add_chart(self, figure: Figure) -> Any:
        k, corner = self.engine.kw, self.cells(figure.corner).properties()
        place = {key: corner.get(key) for key in (k.top, k.left_position)}
        size = {k.width: figure.width, k.height: figure.height}
        frame = self.sheet.make(at=self.sheet, new=k.chart_object, with_properties=place | size)
        frame.name.set(figure.name)
        chart = self.sheet.chart_objects[figure.name].chart
        plot_by = self.engine.plot_by_s2k["columns"]
        chart.set_source_data(source=self.cells(figure.series), plot_by=plot_by)
        return chart

    def chart_part(self, chart: Any, kind: str, number: int) -> Any:
        if kind != "axis":
            return (chart.series_collection if kind == "series" else chart.chart_groups)[number]
        k = self.engine.kw
        which = k.category_axis if number == 1 else k.value_axis
        axis = chart.get_axis(axis_type=which, which_axis=k.primary_axis)
        # Excel gives the id unsigned and takes it only signed, as xlwings found.
        return chart.axes.ID(int(axis.AS_aemreference._key))
