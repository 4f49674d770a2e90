"""Giving a sheet of a workbook file its looks."""

from collections.abc import Callable, Sequence
from typing import Any

import xlwings as xw

from pcsched_xl.excel.native import Coat, Figure, Looks, Scale
from pcsched_xl.xlsx import chart
from pcsched_xl.xlsx.address import Area, quote_sheet
from pcsched_xl.xlsx.styles import Change

_FOOTER = "&L&A&RPage &P of &N"


def _argb(colour: str) -> str:
    return "FF" + colour[1:].upper()


_CHANGES: dict[str, Callable[[Any], Change]] = {
    "bold": lambda _: ("font", "b", "1"),
    "size": lambda points: ("font", "sz", f"{points:g}"),
    "colour": lambda colour: ("font", "color", _argb(colour)),
    "fill": lambda colour: ("fill", _argb(colour)),
    "number": lambda code: ("number", code),
    "align": lambda side: ("align", "horizontal", side),
    "vertical": lambda side: ("align", "vertical", side),
    "wrap": lambda _: ("align", "wrapText", "1"),
    "ruled": lambda colour: ("border", "bottom", "thin", _argb(colour)),
}


def paint(sheet: xw.Sheet, coats: Sequence[Coat]) -> None:
    layout = sheet.api.layout
    for trait, value, areas in coats:
        for area in areas:
            if trait == "width":
                layout.set_column_width(area, value)
            elif trait == "height":
                layout.set_rows(area, ht=f"{value:g}", customHeight="1")
            else:
                sheet.api.restyle(area, _CHANGES[trait](value))


def dress(sheet: xw.Sheet, looks: Looks) -> None:
    layout, styles = sheet.api.layout, sheet.api.workbook.styles
    paint(sheet, [Coat("height", height, (Area(row, 1),)) for row, height in looks.fitted.items()])
    paint(sheet, looks.coats)
    for area in looks.merges:
        for row in area.row_numbers:
            layout.merge(area._replace(row=row, rows=1))
    for rule in looks.rules:
        fill, colour = (shade and _argb(shade) for shade in (rule.fill, rule.colour))
        layout.highlight(rule.area, rule.test, styles.highlight(fill, colour, rule.bold))
    for drop_down in looks.drop_downs:
        layout.offer(drop_down.areas, drop_down.formula)
    for figure in looks.figures:
        _draw(sheet, figure)
    sheet.show_gridlines = False
    layout.freeze(*looks.frozen)
    landscape, wide, tall, titles = looks.printing
    layout.set_page(landscape=landscape, pages_wide=wide, pages_tall=tall, footer=_FOOTER)
    layout.set_breaks(looks.breaks)
    sheet.names.add("Print_Area", looks.print_area.reference(sheet.name))
    if titles:
        sheet.names.add("Print_Titles", f"={quote_sheet(sheet.name)}!{titles}")
    elif "Print_Titles" in sheet.names:
        sheet.names["Print_Titles"].delete()


def _draw(sheet: xw.Sheet, figure: Figure) -> None:
    area = figure.series
    # Excel guesses which cells are names and labels. Only the case it cannot mistake is taken.
    header, *rows = sheet.api.values(area)
    if figure.kind not in chart.KINDS:
        raise ValueError(f"a chart must be of a type in {chart.KINDS}")
    if not rows or not all(isinstance(cell, str) for cell in header):
        raise ValueError("a chart's source must be a row of names above its numbers")
    if any(not isinstance(cell, float | None) for row in rows for cell in row):
        raise ValueError("a chart's series must be plain numbers")
    series = [
        chart.Series(Area(area.row, column), Area(area.row + 1, column, area.rows - 1), colour[1:])
        for column, colour in zip(area.column_numbers, figure.colours, strict=True)
    ]
    labels, values = map(_axis, figure.scales)
    made = chart.Chart(
        sheet.api, figure.kind, series, figure.labels, figure.title, figure.bar_gap, labels, values
    )
    sheet.api.drawing.add(made, figure.name, figure.corner, figure.width, figure.height)


def _axis(scale: Scale) -> chart.Axis:
    title, number, minimum, maximum, step, reverse, crosses = scale
    return chart.Axis(title, minimum, maximum, step, number, reverse, crosses or "automatic")
