"""A native chart: what can be set on it, and its DrawingML."""

from dataclasses import dataclass, field

from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import CHART, DRAWING, content
from pcsched_xl.xlsx.sheet_part import SheetPart

# xlwings' names for the kinds of chart that we draw; for bars, their direction and grouping.
BARS = {
    "bar_clustered": ("bar", "clustered"),
    "bar_stacked": ("bar", "stacked"),
    "column_clustered": ("col", "clustered"),
    "column_stacked": ("col", "stacked"),
}
KINDS = (*BARS, "xy_scatter_lines", "xy_scatter_lines_no_markers")
_TEXT, _RULE = "404040", "D9D9D9"


@dataclass
class Axis:
    title: str | None = None
    minimum_scale: float | None = None
    maximum_scale: float | None = None
    major_unit: float | None = None
    number_format: str | None = None
    reverse_order: bool = False
    # Where the other axis crosses this one: "automatic", "minimum" or "maximum".
    crosses: str = "automatic"


@dataclass
class Series:
    header: Area
    values: Area
    colour: str  # six hex digits


@dataclass
class Chart:
    sheet: SheetPart
    kind: str
    series: list[Series]
    x_values: Area | None = None
    title: str | None = None
    gap_width: int = 150
    category_axis: Axis = field(default_factory=Axis)
    value_axis: Axis = field(default_factory=Axis)

    def to_xml(self) -> str:
        return (
            f'<c:chartSpace xmlns:c="{CHART}" xmlns:a="{DRAWING}">{_set(roundedCorners=0)}<c:chart>'
            f"{_title(self.title, 1300)}{_set(autoTitleDeleted=int(not self.title))}"
            f"<c:plotArea><c:layout/>{self._plot()}{self._axis(1)}{self._axis(2)}</c:plotArea>"
            f"{self._legend()}{_set(plotVisOnly=1, dispBlanksAs='gap')}</c:chart>"
            f"<c:spPr>{_fill('FFFFFF')}{_line(_RULE)}</c:spPr>"
            f"<c:txPr><a:bodyPr/><a:p><a:pPr>{_font('defRPr', 900)}</a:pPr></a:p></c:txPr>"
            "</c:chartSpace>"
        )

    def _plot(self) -> str:
        series = _set(varyColors=0) + "".join(map(self._series, range(len(self.series))))
        axes = _set(axId=1) + _set(axId=2)
        if self.kind not in BARS:
            return (
                f"<c:scatterChart>{_set(scatterStyle='lineMarker')}{series}{axes}</c:scatterChart>"
            )
        direction, grouping = BARS[self.kind]
        spacing = _set(gapWidth=self.gap_width, overlap=100 if grouping == "stacked" else 0)
        start = _set(barDir=direction, grouping=grouping)
        return f"<c:barChart>{start}{series}{spacing}{axes}</c:barChart>"

    def _series(self, index: int) -> str:
        series = self.series[index]
        name = self._data("tx", series.header, text=True)
        start = _set(idx=index, order=index) + name
        if self.kind in BARS:
            fill = _fill(series.colour)
            look = f"<c:spPr>{fill}</c:spPr>{_set(invertIfNegative=0)}"
            data = self._data("cat", self.x_values, text=True) + self._data("val", series.values)
            return f"<c:ser>{start}{look}{data}</c:ser>"
        line = _fill(series.colour)
        marker = _set(symbol="none")
        if not self.kind.endswith("no_markers"):
            colours = _fill(series.colour) + _line(series.colour)
            marker = _set(symbol="circle", size=7)
            marker += f"<c:spPr>{colours}</c:spPr>"
        look = f'<c:spPr><a:ln w="22225">{line}</a:ln></c:spPr><c:marker>{marker}</c:marker>'
        data = self._data("xVal", self.x_values) + self._data("yVal", series.values)
        return f"<c:ser>{start}{look}{data}{_set(smooth=0)}</c:ser>"

    def _data(self, name: str, area: Area | None, text: bool = False) -> str:
        """A reference to cells, with a copy of their values for viewers that do not follow it."""
        if area is None:
            return ""
        points = []
        for row, _, cell in self.sheet.grid.within(area):
            if isinstance(cell.value, float) or (text and isinstance(cell.value, str)):
                shown = cell.value if isinstance(cell.value, str) else f"{cell.value:.15g}"
                points.append(f'<c:pt idx="{row - area.row}"><c:v>{content(shown)}</c:v></c:pt>')
        kind = "str" if text else "num"
        return (
            f"<c:{name}><c:{kind}Ref><c:f>{content(area.reference(self.sheet.name))}</c:f>"
            f"<c:{kind}Cache>{_set(ptCount=area.rows)}{''.join(points)}</c:{kind}Cache>"
            f"</c:{kind}Ref></c:{name}>"
        )

    def _axis(self, number: int) -> str:
        axes = (self.category_axis, self.value_axis)
        axis, other = axes if number == 1 else axes[::-1]
        categories = number == 1 and self.kind in BARS
        upright = (number == 1) == self.kind.startswith("bar")
        direction = "maxMin" if axis.reverse_order else "minMax"
        scale = _set(orientation=direction, max=axis.maximum_scale, min=axis.minimum_scale)
        code = content(axis.number_format or "General").replace('"', "&quot;")
        # A file says where an axis crosses the other one; Excel's object model says the reverse.
        crosses = {"automatic": "autoZero", "minimum": "min", "maximum": "max"}[other.crosses]
        grid = f"<c:majorGridlines><c:spPr>{_line(_RULE)}</c:spPr></c:majorGridlines>"
        common = (
            f"{_set(axId=number)}<c:scaling>{scale}</c:scaling>"
            f"{_set(delete=0, axPos='l' if upright else 'b')}{'' if categories else grid}"
            f'{_title(axis.title, 1000, upright)}<c:numFmt formatCode="{code}" sourceLinked="0"/>'
            f"{_set(majorTickMark='out', minorTickMark='none', tickLblPos='nextTo')}"
            f"<c:spPr>{_line('A6A6A6')}</c:spPr>{_set(crossAx=3 - number, crosses=crosses)}"
        )
        if categories:
            return f"<c:catAx>{common}{_set(auto=0, noMultiLvlLbl=1)}</c:catAx>"
        between = "between" if self.kind in BARS else "midCat"
        return f"<c:valAx>{common}{_set(crossBetween=between, majorUnit=axis.major_unit)}</c:valAx>"

    def _legend(self) -> str:
        if len(self.series) < 2:
            return ""
        return f"<c:legend>{_set(legendPos='b')}{_set(overlay=0)}</c:legend>"


def _set(**settings: object) -> str:
    """One element with a `val` for each setting that is not None."""
    return "".join(f'<c:{name} val="{v}"/>' for name, v in settings.items() if v is not None)


def _fill(colour: str | None) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>' if colour else ""


def _line(colour: str | None) -> str:
    return f'<a:ln w="9525">{_fill(colour)}</a:ln>'


def _font(element: str, size: int) -> str:
    return f'<a:{element} sz="{size}" b="0">{_fill(_TEXT)}</a:{element}>'


def _title(text: str | None, size: int, upright: bool = False) -> str:
    if not text:
        return ""
    body = '<a:bodyPr rot="-5400000" vert="horz"/>' if upright else "<a:bodyPr/>"
    run = f"<a:r>{_font('rPr', size)}<a:t>{content(text)}</a:t></a:r>"
    return (
        f"<c:title><c:tx><c:rich>{body}<a:p>{run}</a:p></c:rich></c:tx>{_set(overlay=0)}</c:title>"
    )
