"""Putting pages into a workbook, with calls that Excel for Windows and for Mac both answer."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import xlwings as xw

from pcsched_xl.engine import is_headless
from pcsched_xl.excel import native
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.writing import charts, style
from pcsched_xl.sheets.writing.names import area_of, cells, define_name
from pcsched_xl.sheets.writing.ownership import Kind, claim, our_sheets, stamp, stamp_cell
from pcsched_xl.sheets.writing.page import BANNER_ROW, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import Area

_DEFAULT_WIDTH = 8.43


def publish(book: xw.Book, pages: Sequence[Page], inputs: Inputs | None = None) -> None:
    """Write each page over our sheet of its kind, and show the first.

    Sheets are cleared, never deleted, so that the planner's formulas keep pointing at them.
    `inputs` are what the pages were made from, if they are results.
    """
    ours = our_sheets(book)
    for page in pages:
        sheet = claim(book, page.kind, ours)
        old = _clear(sheet, page.keep)
        _fill(sheet, page, max(page.format, getattr(inputs and inputs.problem, "format", 1)))
        _size(sheet, page, old)
        for chart in page.charts:
            charts.draw(sheet, chart, page.widths())
        native.set_view(sheet, *page.frozen)
        native.set_printing(sheet, (page.print_area or page.extent).address(), page.printing)
        if is_headless(book):
            sheet.api.layout.set_breaks(page.breaks)
        for title, area in page.names.items():
            define_name(book, title, area and f"={area.reference(sheet.name)}")
    native.show(ours[pages[0].kind])


def mark(book: xw.Book, kinds: Iterable[Kind], text: str, look: Style) -> None:
    """Replace the banner on those of these sheets that exist. The rest of each stays."""
    for kind in kinds:
        if (corner := stamp_cell(book, kind)) is not None:
            banner = corner.offset(BANNER_ROW - 1, kind.text_column - 1)
            banner.value = as_typed(text)
            _apply(banner.merge_area, look)
            banner.row_height = 2 * style.LINE_HEIGHT + 4


def as_typed(value: object) -> object:
    """What to assign so that the cell holds this very value.

    Excel reads assigned text as if it were typed: =1+1, 007 and 1/2 would all change. A leading
    apostrophe stops that, and is not part of the value.
    """
    if isinstance(value, str):
        return "'" + value[: limits.CELL_TEXT] if value else None
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _clear(sheet: xw.Sheet, keep: Area | None) -> Area:
    for chart in [c.name for c in sheet.charts if c.name.startswith(charts.PREFIX)]:
        sheet.charts[chart].delete()
    old = area_of(sheet.used_range).union(Area(1, 1))
    if keep is None:
        sheet.clear()
    else:
        sheet.cells.clear_formats()
        for area in _around(keep, old.union(keep)):
            cells(sheet, area).clear_contents()
    cells(sheet, old).row_hidden = False
    cells(sheet, old).rows.autofit()
    return old


def _around(hole: Area, whole: Area) -> list[Area]:
    areas = (
        whole._replace(rows=hole.row - whole.row),
        whole._replace(row=hole.last_row + 1, rows=whole.last_row - hole.last_row),
        hole._replace(column=whole.column, columns=hole.column - whole.column),
        hole._replace(column=hole.last_column + 1, columns=whole.last_column - hole.last_column),
    )
    return [area for area in areas if area.rows and area.columns]


def _fill(sheet: xw.Sheet, page: Page, version: int) -> None:
    corner = cells(sheet, Area(1, 1))
    corner.value = as_typed(stamp(version))
    define_name(sheet.book, page.kind.marker, f"={Area(1, 1).reference(sheet.name)}")
    _apply(corner, Style(number=style.INVISIBLE))
    for area, rows in page.blocks:
        if page.keep and area[:2] == page.keep[:2] and area.columns <= page.keep.columns:
            continue
        cells(sheet, area).value = [[as_typed(value) for value in row] for row in rows]
    for area, look in page.styles:
        _apply(cells(sheet, area), look)
    for area in page.merges:
        cells(sheet, area).merge(across=True)
    for area, value, look, starts, hide, by in page.highlights:
        if area.rows and is_headless(sheet.book):
            colour = (look.fill or style.WHITE) if hide else look.colour
            dxf = sheet.api.workbook.styles.highlight(
                *(c and "FF" + c[1:] for c in (look.fill, colour))
            )
            cell = Area(area.row, by or area.column).address(fix_columns=bool(by))
            text = '"' + value.replace('"', '""') + '"' if isinstance(value, str) else f"{value:g}"
            test = f"LEFT({cell},{len(str(value))})" if starts else cell
            sheet.api.layout.highlight(area, f"{test}={text}", dxf)


def _apply(target: xw.Range, look: Style) -> None:
    if look.bold:
        target.font.bold = True
    if look.size:
        target.font.size = look.size
    if look.colour:
        target.font.color = look.colour
    if look.fill:
        target.color = look.fill
    if look.number:
        native.set_number_format(target, look.number, target.sheet.book)
    if look.align:
        target.horizontal_alignment = look.align
    if look.vertical:
        target.vertical_alignment = look.vertical
    if look.wrap:
        target.wrap_text = True
    if look.ruled:
        sides = ["edge_bottom", "inside_horizontal"] if target.shape[0] > 1 else ["edge_bottom"]
        target.borders.set(sides, line_style="continuous", weight="thin", color=style.RULE)


def _size(sheet: xw.Sheet, page: Page, old: Area) -> None:
    widths = page.widths()
    widths += [_DEFAULT_WIDTH] * (old.last_column - len(widths))
    for first, count, width in _runs(dict(enumerate(widths, 1))):
        cells(sheet, Area(1, first, 1, count)).column_width = width
    # Rows under a chart get a known height, whatever the workbook's font.
    under_charts = (row for chart in page.charts for row in chart.place.row_numbers)
    heights = {**dict.fromkeys(under_charts, style.LINE_HEIGHT), **page.heights()}
    for first, count, height in _runs(heights):
        cells(sheet, Area(first, 1, count)).row_height = height


def _runs(sizes: Mapping[int, float]) -> Iterator[tuple[int, int, float]]:
    """(first, count, size) for each stretch of neighbours with one size."""
    numbered = enumerate(sorted(sizes))
    for (_, size), run in itertools.groupby(numbered, lambda n: (n[1] - n[0], sizes[n[1]])):
        places = [place for _, place in run]
        yield places[0], len(places), size
