"""Putting pages into a workbook, in a number of calls that does not grow with their rows."""

import itertools
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import xlwings as xw

from pcsched_xl.engine import is_headless, set_cached
from pcsched_xl.excel.native import Looks, Rule
from pcsched_xl.excel.port import Port, Spot
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.writing import basis, style
from pcsched_xl.sheets.writing.basis import BASIS, CHANGED, Basis
from pcsched_xl.sheets.writing.charts import figure_of
from pcsched_xl.sheets.writing.coats import size_coats, style_coats, width_coats
from pcsched_xl.sheets.writing.ownership import TABLES, Kind, Sheets, stamp
from pcsched_xl.sheets.writing.page import BANNER_ROW, LEFT, Highlight, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.sources import Source
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import Area

Block = tuple[Area, Sequence[Sequence[object]]]

_CORNER = Area(1, 1)
_OUT_OF_DATE = Style(bold=True, colour=style.RED)
# A sheet's values go in one call, blanks and all, unless most of a large sheet would be blanks.
_SMALL_SHEET = 200_000


class _Formula(NamedTuple):
    text: str


def publish(book: xw.Book, pages: Sequence[Page], inputs: Inputs | None = None) -> None:
    """Write each page over our sheet of its kind, and show the first.

    Sheets are cleared, never deleted, so that the planner's formulas keep pointing at them.
    `inputs` are what the pages were made from, if they are results.
    """
    version = max(*(page.format for page in pages), inputs.format if inputs else 1)
    for page in pages:
        if inputs and inputs.caveat and page.kind is not Kind.CHECK:
            page.qualify(inputs.caveat)
    with holding(port_of(book)) as port:
        ours = Sheets(port)
        # A filter that cannot be cleared must stop the first sheet too.
        port.show_all_rows(*(ours.found[p.kind].name for p in pages if p.kind in ours.found))
        made_from = _record(port, ours, inputs, version)
        for page in pages:
            sheet = ours.emptied(page.kind, page.keep)
            _write(port, sheet, page, version, made_from)
        ours.raise_format(version)
        if any(page.kind in TABLES for page in pages) and port.definitions(BASIS):
            port.define(BASIS, f'"{CHANGED}"')
            _refresh_notices(port, ours, CHANGED)
        elif made_from:
            _refresh_notices(port, ours, made_from.fingerprint)
        port.show(ours.found[pages[0].kind].name)


def watch_inputs(book: xw.Book, inputs: Inputs) -> None:
    """Take the notice off each sheet that was made from these very inputs."""
    port = port_of(book)
    if port.definitions(BASIS):
        _record(port, Sheets(port), inputs, inputs.format)


def refresh_notices(book: xw.Book, sources: Sequence[Source]) -> None:
    """Give each notice in a file the value that Excel would, with the inputs as they now are."""
    port, fingerprint = port_of(book), Basis(sources).fingerprint
    unchanged = any(fingerprint in name.formula for name in port.definitions(BASIS))
    _refresh_notices(port, Sheets(port), fingerprint if unchanged else CHANGED)


def mark(book: xw.Book, kinds: Iterable[Kind], text: str, look: Style) -> None:
    """Replace the banner on those of these sheets that exist. The rest of each stays."""
    port = port_of(book)
    ours = Sheets(port, kinds)
    for kind in filter(ours.is_still_ours, ours.found):
        sheet, corner = ours.found[kind]
        cell = Area(corner.row + BANNER_ROW - 1, corner.column + kind.text_column - 1)
        port.write(sheet, cell, [[as_typed(text)]])
        banner = next((block for block in port.merges(sheet, cell) if block.holds(cell)), cell)
        height = size_coats("height", {cell.row: 2 * style.LINE_HEIGHT + 4})
        port.paint(sheet, [*style_coats([(banner, look)]), *height])


def as_typed(value: object) -> object:
    """What to assign so that the cell holds this very value.

    Excel reads assigned text as if it were typed: =1+1, 007 and 1/2 would all change. A leading
    apostrophe stops that, and is not part of the value.
    """
    if isinstance(value, str):
        return "'" + value[: limits.CELL_TEXT] if value else None
    if isinstance(value, _Formula):
        return value.text
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _record(port: Port, ours: Sheets, inputs: Inputs | None, version: int) -> Basis | None:
    """Keep a copy of the inputs, if this workbook has them."""
    sources = inputs.sources(port.book) if inputs and inputs.sources else ()
    if not any(source.rows for source in sources):
        return None
    made_from = Basis(sources)
    copied = any(made_from.fingerprint in name.formula for name in port.definitions(BASIS))
    # Results matter more: a protected workbook that takes no further sheet goes without notices.
    with suppress(Refusal), port.optional("watch the inputs"):
        if not (copied and Kind.INPUTS in ours.found):
            sheet = ours.emptied(Kind.INPUTS)
            top: Block = (Area(1, 1, 2, 1), [[stamp(version)], [basis.ABOUT]])
            _fill(port, sheet, [top, *made_from.blocks()], None)
            port.hide(sheet)
        port.define(BASIS, made_from.formula(ours.found[Kind.INPUTS].name), hidden=True)
        return made_from
    return None


def _refresh_notices(port: Port, ours: Sheets, fingerprint: str) -> None:
    """Give the notices of earlier sheets their values in a file, which Excel has not calculated."""
    if not is_headless(port.book):
        return
    for sheet, corner in ours.found.values():
        row = corner._replace(columns=min(port.used(sheet).last_column, 500))
        for cell, formula in zip(row.cells(), port.formulas(sheet, row)[0], strict=True):
            if (value := basis.notice_value(formula, fingerprint)) is not None:
                set_cached(port.book.sheets[sheet].range(cell), value)


def _write(port: Port, sheet: str, page: Page, version: int, made_from: Basis | None) -> None:
    widths = page.widths()
    blocks: list[Block] = [(_CORNER, [[stamp(version)]]), *page.blocks]
    styles = [(_CORNER, Style(number=style.INVISIBLE)), *page.styles]
    extent = page.print_area or page.extent
    if extent.rows * extent.columns <= _SMALL_SHEET:
        styles.insert(
            0, (extent, Style(vertical="center"))
        )  # one call, where parts would take more
    if made_from:
        cell = _beside_title(page, widths)
        styles.append((cell, _OUT_OF_DATE))
        with port.optional("add the notice"):
            _fill(port, sheet, [*blocks, (cell, [[_Formula(made_from.notice)]])], page.keep)
            blocks = []
    if blocks:
        _fill(port, sheet, blocks, page.keep)
    for title, area in page.names.items():
        port.define(title, area and Spot(sheet, area).reference)
    # Rows under a chart get a known height, whatever the workbook's font.
    under_charts = (row for chart in page.charts for row in chart.place.row_numbers)
    heights = {**dict.fromkeys(under_charts, style.LINE_HEIGHT), **page.heights()}
    # Excel fits the title and wrapped text by itself, except in merged cells.
    fixed = {row for area in page.merges for row in area.row_numbers}
    fixed.update(row for chart in page.charts for row in chart.place.row_numbers)
    wrapped = {1, *(row for area, look in page.styles if look.wrap for row in area.row_numbers)}
    fitted = {row: heights.pop(row) for row in sorted((wrapped - fixed) & heights.keys())}
    looks = Looks(
        coats=[*width_coats(widths), *style_coats(styles), *size_coats("height", heights)],
        fitted=fitted,
        merges=page.merges,
        rules=[_rule(highlight) for highlight in page.highlights if highlight.area.rows],
        figures=[figure_of(chart, widths) for chart in page.charts],
        frozen=page.frozen,
        print_area=extent,
        prints_all=page.print_area is None,
        printing=page.printing,
        breaks=page.breaks,
        drop_downs=page.drop_downs,
    )
    port.dress(sheet, looks)


def _beside_title(page: Page, widths: Sequence[float]) -> Area:
    """The first cell of the top row that the title does not reach."""
    needed = 1.7 * len(page.kind.title) + 1
    reached = itertools.accumulate(widths[LEFT - 1 :])
    return Area(1, LEFT + 1 + sum(width < needed for width in reached))


def _rule(highlight: Highlight) -> Rule:
    area, value, look, starts, hide, by, across = highlight
    colour = (look.fill or style.WHITE) if hide else look.colour
    return Rule(area, value, starts, by, across, look.fill, colour, look.bold)


def _fill(port: Port, sheet: str, blocks: Sequence[Block], keep: Area | None) -> None:
    """Write blocks, later ones over earlier ones, and leave the cells of `keep` as they are."""
    if keep:
        blocks = [b for b in blocks if b[0][:2] != keep[:2] or b[0].columns > keep.columns]
    whole = _CORNER
    for area, _ in blocks:
        whole = whole.union(area)
    filled = sum(area.rows * area.columns for area, _ in blocks)
    if whole.rows * whole.columns > max(_SMALL_SHEET, 4 * filled):
        for area, rows in blocks:
            port.write(sheet, area, [[as_typed(value) for value in row] for row in rows])
        return
    grid: list[list[object]] = [[None] * whole.columns for _ in whole.row_numbers]
    for area, rows in blocks:
        for number, row in enumerate(rows, area.row - 1):
            grid[number][area.column - 1 : area.column - 1 + len(row)] = map(as_typed, row)
    spared = keep and not any(area[:2] == keep[:2] for area, _ in blocks)
    for part in whole.around(keep) if keep and spared else [whole]:
        lines = grid[part.row - 1 : part.last_row]
        port.write(sheet, part, [line[part.column - 1 : part.last_column] for line in lines])
