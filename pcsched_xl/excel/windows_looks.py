"""The calls that dress a sheet in Excel for Windows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from xlwings import constants as xl
from xlwings.utils import hex_to_rgb, rgb_to_int

from pcsched_xl.excel import formats
from pcsched_xl.excel.dresser import Dresser
from pcsched_xl.excel.native import Figure, Rule
from pcsched_xl.xlsx.address import Area

_LONGEST_ADDRESS = 250
_CONSTANTS = {
    "Orientation": {"portrait": 1, "landscape": 2},
    "PageBreak": {"manual": xl.PageBreak.xlPageBreakManual},
    "Crosses": {"minimum": 4, "maximum": 2},
}
# Where xlwings' engine has the constants for a property.
_TABLES = {
    "HorizontalAlignment": "horizontal_alignments_s2i",
    "VerticalAlignment": "vertical_alignments_s2i",
    "ChartType": "chart_types_s2i",
    "Position": "legend_positions_s2i",
}
_CELL_VALUE, _EXPRESSION, _TEXT, _EQUAL, _BEGINS_WITH = 1, 2, 9, 3, 2
_LIST, _STOP, _BETWEEN = 3, 1, 1


@dataclass
class WindowsDresser(Dresser):
    sheet: Any
    range_of: Callable[[Area], Any]
    application: Callable[[], Any]
    language: Callable[[], Mapping[str, str]]
    book_window: Callable[[], Any]
    engine: Any
    # Each object is kept beside its property, so that its id cannot pass to another.
    _got: dict[tuple[int, str], tuple[Any, Any]] = field(default_factory=dict)
    _joined: dict[tuple[Area, ...], list[Any]] = field(default_factory=dict)

    def get(self, target: Any, path: str) -> Any:
        for name in filter(None, path.split(".")):
            if (id(target), name) not in self._got:
                self._got[id(target), name] = target, getattr(target, name)
            target = self._got[id(target), name][1]
        return target

    def read(self, target: Any, path: str) -> object:
        return getattr(target, path)

    def set(self, target: Any, path: str, value: Any) -> None:
        owner, _, name = path.rpartition(".")
        if name.endswith("Color"):
            value = rgb_to_int(hex_to_rgb(value))
        elif name in _CONSTANTS:
            value = _CONSTANTS[name][value]
        elif name in _TABLES:
            value = getattr(self.engine, _TABLES[name])[value]
        elif (
            name == "NumberFormat" and (local := formats.localise(value, self.language())) != value
        ):
            name, value = "NumberFormatLocal", local
        setattr(self.get(target, owner), name, value)

    def call(self, target: Any, path: str) -> None:
        owner, _, name = path.rpartition(".")
        getattr(self.get(target, owner), name)()

    def cells(self, area: Area) -> Any:
        return self.range_of(area)

    def joined(self, areas: tuple[Area, ...]) -> Sequence[Any]:
        if areas not in self._joined:
            self._joined[areas] = [self._join(group) for group in _groups(areas)]
        return self._joined[areas]

    def _join(self, areas: Sequence[Area]) -> Any:
        if len(areas) == 1:
            return self.cells(areas[0])
        # Range would want the computer's own list separator. Evaluate gives a code if it fails.
        found = self.sheet.Evaluate(",".join(area.address() for area in areas))
        if found is None or isinstance(found, int | float | tuple):
            return reduce(self.application().Union, map(self.cells, areas))
        return found

    def window(self) -> Any:
        return self.book_window()

    def lines_between(self, cells: Any) -> Any:
        return cells.Borders(xl.BordersIndex.xlInsideHorizontal)

    def merge_across(self, cells: Any) -> None:
        cells.Merge(True)

    def add_rule(self, rule: Rule) -> Any:
        # Excel reads these formulas in the computer's language, so they hold no function.
        rules = self.get(self.cells(rule.area), "FormatConditions")
        if rule.looks_elsewhere:
            self.start_from(rule.area)
            return rules.Add(_EXPRESSION, None, _without_functions(rule))
        if rule.starts:
            return rules.Add(_TEXT, None, None, None, rule.value, _BEGINS_WITH)
        return rules.Add(_CELL_VALUE, _EQUAL, f"={rule.constant}")

    def add_list(self, validation: Any, formula: str) -> None:
        validation.Add(_LIST, _STOP, _BETWEEN, formula)

    def delete_charts(self, prefix: str) -> None:
        for chart in [each for each in self.sheet.ChartObjects() if each.Name.startswith(prefix)]:
            chart.Delete()

    def add_chart(self, figure: Figure) -> Any:
        corner = self.cells(figure.corner)
        frame = self.sheet.ChartObjects().Add(corner.Left, corner.Top, figure.width, figure.height)
        frame.Name = figure.name
        chart = frame.Chart
        chart.SetSourceData(self.cells(figure.series), xl.RowCol.xlColumns)
        return chart

    def chart_part(self, chart: Any, kind: str, number: int) -> Any:
        if kind == "series":
            if (id(chart), kind) not in self._got:
                self._got[id(chart), kind] = chart, chart.SeriesCollection()
            return self._got[id(chart), kind][1].Item(number)
        return chart.Axes(number) if kind == "axis" else chart.ChartGroups(number)


def _without_functions(rule: Rule) -> str:
    """Text that starts so sorts between that start and the same followed by the last letters."""
    if not rule.starts:
        return rule.test
    return f'=({rule.cell}>={rule.constant})*({rule.cell}<{rule.constant}&"龥")'


def _groups(areas: Sequence[Area]) -> Iterator[list[Area]]:
    """As many at a time as Excel takes in one address."""
    group: list[Area] = []
    length = 0
    for area in areas:
        size = len(area.address()) + 1
        if length + size > _LONGEST_ADDRESS:
            yield group
            group, length = [], 0
        group.append(area)
        length += size
    if group:
        yield group
