"""Charts, as xlwings sees them."""

from typing import TYPE_CHECKING, Any

from xlwings.base_classes import _UNSET

from pcsched_xl.engine.collection import Collection
from pcsched_xl.engine.formats import rgb
from pcsched_xl.engine.range import Range
from pcsched_xl.xlsx import chart
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import Element

if TYPE_CHECKING:
    from pcsched_xl.engine.sheet import Sheet


class Charts(Collection):
    def add(
        self,
        left: float,
        top: float,
        width: float,
        height: float,
        *,
        chart_type: str,
        source: Range | None,
        plot_by: str | None,
        name: str | None,
        anchor: Any,
        style: int | None,
    ) -> "Chart":
        if chart_type not in chart.KINDS or plot_by != "columns" or not source or anchor is None:
            raise NotImplementedError(
                f"the file engine needs an anchor, a source by columns and a type in {chart.KINDS}"
            )
        # Excel guesses which cells are names and labels. Only the case it cannot mistake is taken.
        area = source.area
        header, *rows = source.api.values(area)
        if not rows or not all(isinstance(cell, str) for cell in header):
            raise NotImplementedError("a chart's source must be a row of names above its numbers")
        if any(not isinstance(cell, float | None) for row in rows for cell in row):
            raise NotImplementedError("give a chart its labels with set_x_axis_values")
        series = [
            chart.Series(Area(area.row, column), Area(area.row + 1, column, area.rows - 1))
            for column in area.column_numbers
        ]
        made = chart.Chart(source.api, chart_type, series)
        name = name or f"Chart {len(self) + 1}"
        corner = Area(anchor.row, anchor.column)
        return Chart(self.parent, self.parent.api.drawing.add(made, name, corner, width, height))


class Chart:
    def __init__(self, sheet: "Sheet", anchor: Element) -> None:
        self.parent, self._anchor = sheet, anchor

    @property
    def api(self) -> chart.Chart:
        return self.parent.api.drawing.chart(self._anchor)

    @property
    def name(self) -> str:
        return self.parent.api.drawing.name(self._anchor)

    @property
    def title(self) -> str | None:
        return self.api.title

    @title.setter
    def title(self, text: str | None) -> None:
        self.api.title = text

    def set_x_axis_values(self, cells: Range) -> None:
        self.api.x_values = cells.area

    @property
    def series(self) -> Collection:
        return Collection([Settings(series) for series in self.api.series])

    @property
    def category_axis(self) -> "Settings":
        return Settings(self.api.category_axis)

    @property
    def value_axis(self) -> "Settings":
        return Settings(self.api.value_axis)

    @property
    def legend(self) -> "Legend":
        return Legend(self.api)

    def delete(self) -> None:
        self.parent.api.drawing.delete(self._anchor)


class Settings:
    """An axis or a series: xlwings changes both through `set`."""

    def __init__(self, target: chart.Axis | chart.Series) -> None:
        self.api = target

    def set(self, **settings: Any) -> None:
        for name, value in settings.items():
            if value is _UNSET:
                continue
            if not hasattr(self.api, name):
                raise NotImplementedError(f"the file engine cannot set {name}")
            setattr(self.api, name, rgb(value) if name.endswith("color") else value)


class Legend:
    def __init__(self, target: chart.Chart) -> None:
        self.api = target

    @property
    def visible(self) -> bool:
        return self.api.legend is not None

    @visible.setter
    def visible(self, shown: bool) -> None:
        self.api.legend = (self.api.legend or "right") if shown else None

    @property
    def position(self) -> str | None:
        return self.api.legend

    @position.setter
    def position(self, side: str) -> None:
        self.api.legend = side
