"""A page's chart as a native Excel chart, sized to the cells that were left for it."""

from collections.abc import Sequence

from pcsched_xl.excel.native import CHART_PREFIX, Figure, Scale
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.page import Chart
from pcsched_xl.xlsx.address import Area

_BAR_GAP, _LONE_BAR_GAP = 45, 400


def figure_of(chart: Chart, widths: Sequence[float]) -> Figure:
    place = chart.place
    pixels = sum(7 * width + 5 for width in widths[place.column - 1 : place.last_column])
    labels, values = Scale(*chart.label_axis), Scale(*chart.value_axis)
    if "scatter" in chart.kind:
        # Each axis stays at the edge when values are negative.
        labels, values = (_at_edge(scale) for scale in (labels, values))
    elif chart.kind.startswith("bar"):
        # Bars run from the top down, with their scale still underneath.
        labels = labels._replace(reverse=True, crosses="maximum")
    return Figure(
        name=f"{CHART_PREFIX}chart at {Area(place.row, place.column).address()}",
        title=chart.title,
        kind=chart.kind,
        corner=Area(place.row, place.column),
        width=0.75 * pixels - 4,
        height=place.rows * style.LINE_HEIGHT,
        labels=chart.labels,
        series=chart.series,
        colours=[colour or style.WHITE for colour in chart.colours],
        scales=(labels, values),
        bar_gap=_BAR_GAP if chart.labels.rows > 1 else _LONE_BAR_GAP,
    )


def _at_edge(scale: Scale) -> Scale:
    positive = scale.minimum is not None and scale.minimum >= 0
    return scale if positive else scale._replace(crosses="minimum")
