"""Charts, which become charts of the file."""

from xlwings.constants import ChartType

from pcsched_xl.xlsx import chart
from pcsched_xl.xlsx.address import Area
from tests.xl.standins import languages
from tests.xl.standins.member import Collection, Part, Refused, Setter, hex_of
from tests.xl.standins.ranges import ROW_HEIGHT, setter

KINDS = {
    ChartType.xlBarClustered: "bar_clustered",
    ChartType.xlBarStacked: "bar_stacked",
    ChartType.xlColumnClustered: "column_clustered",
    ChartType.xlColumnStacked: "column_stacked",
    ChartType.xlXYScatterLines: "xy_scatter_lines",
    ChartType.xlXYScatterLinesNoMarkers: "xy_scatter_lines_no_markers",
}


def into(target, name, convert=lambda value: value):
    return lambda value: setattr(target, name, convert(value))


class Frame(Part):
    """A ChartObject."""

    def __init__(self, sheet, anchor):
        self.sheet, self.anchor = sheet, anchor

    @classmethod
    def add(cls, sheet, left, top, width, height):
        made = chart.Chart(sheet.file, "column_clustered", [])
        corner = Area(round(top / ROW_HEIGHT) + 1, round(left / 48) + 1)
        anchor = sheet.file.drawing.add(made, "Chart 1", corner, width, height)
        sheet.charts[anchor] = Chart(made, sheet.book.app.language)
        return cls(sheet, anchor)

    Chart = property(lambda self: self.sheet.charts[self.anchor])
    Name = property(
        lambda self: self.sheet.file.drawing.name(self.anchor),
        lambda self, name: self.anchor.find(".//{*}cNvPr").set("name", name),
    )

    def Delete(self):
        self.sheet.file.drawing.delete(self.anchor)


class Titled(Part):
    def _title(self, target):
        if not self.HasTitle:
            raise Refused("There is no title.")
        return Setter(Text=into(target, "title"))


class Chart(Titled):
    settings = {"HasTitle": False, "HasLegend": True}  # noqa: RUF012

    def __init__(self, made, language):
        self.made = made
        self.axes = [Axis(axis, language) for axis in (made.category_axis, made.value_axis)]

    ChartType = setter(lambda self, kind: setattr(self.made, "kind", KINDS[kind]))
    ChartTitle = property(lambda self: self._title(self.made))
    Legend = property(lambda self: Setter(Position=[-4107].index))

    def SetSourceData(self, source, plot_by):
        assert plot_by == 2
        top, _, rows, _ = source.area
        self.made.series = [
            chart.Series(Area(top, column), Area(top + 1, column, rows - 1), "000000")
            for column in source.area.column_numbers
        ]

    def SeriesCollection(self):
        return Collection([Series(self.made, series) for series in self.made.series])

    def Axes(self, number):
        return self.axes[number - 1]

    def ChartGroups(self, number):
        assert number == 1
        return Setter(GapWidth=into(self.made, "gap_width"))


class Series(Part):
    settings = dict.fromkeys(("MarkerSize", "MarkerForegroundColor", "MarkerBackgroundColor"))

    def __init__(self, made, series):
        self.made, self.series = made, series

    XValues = setter(lambda self, cells: setattr(self.made, "x_values", cells.area))
    Interior = Border = property(lambda self: Setter(Color=into(self.series, "colour", hex_of)))


class Axis(Titled):
    settings = {"HasTitle": False}  # noqa: RUF012

    def __init__(self, axis, language):
        self.axis, self.language = axis, language

    AxisTitle = property(lambda self: self._title(self.axis))
    MaximumScale = setter(lambda self, value: setattr(self.axis, "maximum_scale", value))
    MinimumScale = setter(lambda self, value: setattr(self.axis, "minimum_scale", value))
    MajorUnit = setter(lambda self, value: setattr(self.axis, "major_unit", value))
    ReversePlotOrder = setter(lambda self, on: setattr(self.axis, "reverse_order", on))
    Crosses = setter(lambda self, n: setattr(self.axis, "crosses", {2: "maximum", 4: "minimum"}[n]))

    @property
    def TickLabels(self):
        store = into(self.axis, "number_format", lambda c: languages.understood(c, self.language))
        labels = Setter(NumberFormat=store, NumberFormatLocal=store)
        vars(labels)["language"] = self.language
        return labels
