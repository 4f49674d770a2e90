"""Drawing a page's chart as a native Excel chart."""

from collections.abc import Sequence

import xlwings as xw

from pcsched_xl.excel import native
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import cells
from pcsched_xl.sheets.writing.page import Axis, Chart
from pcsched_xl.xlsx.address import Area

# Charts with other names are the planner's, and stay.
PREFIX = "PCSched "
_BAR_GAP, _LONE_BAR_GAP = 45, 400


def draw(sheet: xw.Sheet, spec: Chart, widths: Sequence[float]) -> None:
    place = spec.place
    pixels = sum(7 * width + 5 for width in widths[place.column - 1 : place.last_column])
    chart = sheet.charts.add(
        width=0.75 * pixels - 4,
        height=place.rows * style.LINE_HEIGHT,
        chart_type=spec.kind,
        source=cells(sheet, spec.series),
        plot_by="columns",
        name=f"{PREFIX}chart at row {place.row}",
        anchor=cells(sheet, Area(place.row, place.column)),
    )
    chart.set_x_axis_values(cells(sheet, spec.labels))
    # A touch that one version of Excel lacks must not cost the planner the remaining sheets.
    for touch in (_label, _colour, _scale_labels, _scale_values, _arrange):
        with native.for_looks(sheet.book, "finish a chart"):
            touch(chart, spec)


def _label(chart: xw.Chart, spec: Chart) -> None:
    chart.title = spec.title
    if len(spec.colours) > 1:
        chart.legend.position = "bottom"
    else:
        chart.legend.visible = False


def _scale_labels(chart: xw.Chart, spec: Chart) -> None:
    _set_axis(chart.category_axis, spec.label_axis, chart.parent.book)


def _scale_values(chart: xw.Chart, spec: Chart) -> None:
    _set_axis(chart.value_axis, spec.value_axis, chart.parent.book)


def _arrange(chart: xw.Chart, spec: Chart) -> None:
    if "scatter" in spec.kind:
        # Each axis stays at the edge when values are negative.
        chart.value_axis.set(crosses="minimum")
        chart.category_axis.set(crosses="minimum")
        return
    native.set_bar_gap(chart, _BAR_GAP if spec.labels.rows > 1 else _LONE_BAR_GAP)
    if spec.kind.startswith("bar"):
        # Bars run from the top down, with their scale still underneath.
        chart.category_axis.set(reverse_order=True, crosses="maximum")


def _colour(chart: xw.Chart, spec: Chart) -> None:
    for series, colour in zip(chart.series, spec.colours, strict=False):
        if "scatter" not in spec.kind:
            # A spacer is white first, in case Excel will not make it see-through.
            series.set(fill_color=colour or style.WHITE)
            continue
        series.set(line_color=colour)
        if "no_markers" not in spec.kind:
            series.set(
                marker_style="circle",
                marker_size=7,
                marker_foreground_color=colour,
                marker_background_color=colour,
            )
    if spec.colours[0] is None:
        native.hide_first_series(chart)
        # A blank name keeps it out of the legend; viewers disagree on a deleted entry.
        chart.series[0].set(name="\N{NO-BREAK SPACE}")


def _set_axis(axis: xw.main.ChartAxis, spec: Axis, book: xw.Book) -> None:
    # The maximum goes first, as Excel may refuse a minimum above the maximum that it has.
    settings = {"maximum_scale": spec.maximum, "minimum_scale": spec.minimum}
    for name, value in {**settings, "major_unit": spec.step, "title": spec.title}.items():
        if value is not None:
            axis.set(**{name: value})
    if spec.number:
        native.set_number_format(axis, spec.number, book)
