"""The Plan sheet, in the layout of the paper's Table 2."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

from pcsched import Plan, Problem
from pcsched.model.fields import FITNESS
from pcsched.wording import counted, figure
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.figures import meaning_of_fitness
from pcsched_xl.sheets.plan_rows import LINE, Row, empty_rows, gene_places, plan_rows
from pcsched_xl.sheets.words import noun
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Highlight, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import Area

CHROMOSOME, REST, LINES = "Chromosome", "ChromosomeRest", "ChromosomeLines"
POSITION_ROW, GENE_ROW, FIRST_COLUMN = 3, 4, 3
LINE_ROW = GENE_ROW + LINE
PAPER_SLOTS = 50
# The four columns of totals must fit to the right.
MOST_POSITIONS = limits.COLUMNS - FIRST_COLUMN + 1 - 4
_NARROWEST, _WIDEST_EMPTY, _WIDEST = 5, 7, 24
_TEXT_WIDTH, _PRINTED_WIDTH = 110, 135
_MOST_FOLDED_ROWS, _ROWS_TO_A_PAGE = 90, 33


def positions(problem: Problem, genes: int) -> int:
    return min(max(PAPER_SLOTS, problem.slots or 0, genes), MOST_POSITIONS)


def empty_plan_page(lines: bool) -> Page:
    page = _grid(empty_rows(lines), PAPER_SLOTS, lines)
    page.banner("There is no plan yet. Click Optimise.")
    page.text([_how_to_check("products or orders" if lines else "products", lines)], style.NOTE)
    page.print_area = Area(1, 1, page.row, page.right)
    return page


def bare_plan_page(genes: Sequence[str], *, lines: bool) -> Page:
    """With no figures, for genes that cannot be scored as they are. Each keeps its line."""
    if not genes:
        return empty_plan_page(lines)
    first, *others = empty_rows(lines)
    width = min(max(PAPER_SLOTS, len(genes)), MOST_POSITIONS)
    page = _grid([first._replace(values=genes), *others], width, lines)
    page.banner("Put back by Undo. Click Re-plan to fit it to the tables.", style.CAUTION)
    page.print_area = Area(1, 1, page.row, page.right)
    if len(genes) > width:
        _continue_below(page, list(genes), width)
    return page


def plan_page(
    problem: Problem, plan: Plan, headline: str, look: Style, typed: Sequence[object] | None = None
) -> Page:
    """The row holds the cut plan or, if `typed` is given, just what the planner typed."""
    genes = list(plan.genes if typed is None else typed)
    while genes and genes[-1] is None:
        genes.pop()
    width, lines = positions(problem, len(genes)), bool(problem.line_names)
    places = gene_places(problem, genes)
    rows = plan_rows(problem, plan, genes, places)
    page = _grid(rows, width, lines)
    for row, names in ((GENE_ROW, problem.names), (LINE_ROW, problem.line_names)):
        if any(map(_excel_would_change, names)):
            page.look(Area(row, FIRST_COLUMN, 1, width), Style(number=style.TEXT))
    page.banner(headline, look)
    page.text([_score_line(problem, plan), _use_line(plan)])
    if plan.cut and typed is not None:
        _show_cut(page, plan, rows, places, width)
    page.text([f"Broken rule: {violation}" for violation in plan.violations], style.BAD)
    page.text([pin.message for pin in plan.missed_pins], style.CAUTION)
    page.text([_how_to_check("products" if plan.orders is None else "orders", lines)], style.NOTE)
    _fold(page, rows, len(genes))
    if len(genes) > width:
        _continue_below(page, genes, width)
    return page


def _how_to_check(what: str, lines: bool) -> str:
    where = "the yellow rows, each over its line," if lines else "the yellow row"
    return f"To try a plan of your own, type {what} in {where} and click Check plan."


def _grid(rows: Sequence[Row], width: int, lines: bool) -> Page:
    page = Page(Kind.PLAN, right=FIRST_COLUMN, least_width=0, row=GENE_ROW + len(rows) + 1)
    header = ["Position", *range(1, width + 1), "Used", None, "Limit", None]
    page.put(POSITION_ROW, LEFT, [header], style.HEADER)
    page.put(GENE_ROW, LEFT, [[row.label] for row in rows], style.TOTAL)
    page.fit(LEFT, [row.label for row in rows])
    needed = [style.shown_width(width) + 1.5, _NARROWEST]
    for at, row in enumerate(rows, GENE_ROW):
        values = row.values[:width]
        number = style.number_format(values) if row.is_figures else None
        page.put(at, FIRST_COLUMN, [values], Style(number=number))
        needed += [style.shown_width(value, number) + 1.5 for value in set(values)]
    # Equal columns read best, but very long names wrap rather than spread the plan over screens.
    each = math.ceil(min(max(needed), _WIDEST))
    # Empty positions stay narrow, so that the totals are not far away.
    filled = min(len(rows[0].values), width)
    widths = [each] * filled + [min(each, _WIDEST_EMPTY)] * (width - filled)
    for column, size in enumerate(widths, FIRST_COLUMN):
        page.widen(column, size)
    reached = [*accumulate(widths)]
    across = max(bisect_left(reached, _TEXT_WIDTH) + 1, bisect_right(reached, _PRINTED_WIDTH))
    page.right = LEFT + min(across, width)
    page.look(Area(POSITION_ROW, FIRST_COLUMN, len(rows) + 1, width + 3), Style(align="center"))
    page.look(Area(GENE_ROW, LEFT, len(rows), width + 5), Style(ruled=True))
    row_of_genes = Area(GENE_ROW, FIRST_COLUMN, 1, width)
    page.look(row_of_genes, style.INPUT, Style(bold=True, wrap=max(needed) > each))
    if max(needed) > each:
        longest = max(rows[0].values, key=style.shown_width, default=None)
        page.wrapped(Area(GENE_ROW, FIRST_COLUMN), [longest])
    _totals(page, rows, FIRST_COLUMN + width)
    page.names = {CHROMOSOME: row_of_genes, REST: None}
    if lines:
        page.names[LINES] = row_of_lines = row_of_genes._replace(row=LINE_ROW)
        page.look(row_of_lines, style.INPUT)
    page.frozen = (POSITION_ROW, LEFT)
    page.printing = Printing(landscape=True)
    return page


def _totals(page: Page, rows: Sequence[Row], column: int) -> None:
    cells = [[row.used, row.sign, row.limit, row.limit_label] for row in rows]
    for four, row in zip(cells, rows, strict=True):
        if row.used is not None and row.limit is None:
            four[3] = f"{row.limit_label}: no limit"
    page.put(GENE_ROW, column, cells, Style(fill=style.TOTAL.fill))
    for offset in (0, 2):
        values = [four[offset] for four in cells]
        page.look(Area(GENE_ROW, column + offset, len(cells)), Style(bold=True))
        page.fit(column + offset, [*values, "Limit"], style.number_format(values))
        for at, value in enumerate(values, GENE_ROW):
            page.look(Area(at, column + offset), Style(number=style.number_format([value])))
    page.widen(column + 1, _NARROWEST)
    page.fit(column + 3, [four[3] for four in cells])


def _fold(page: Page, rows: Sequence[Row], count: int) -> None:
    """The print is one page wide, so the positions beyond that are repeated underneath."""
    across = page.right - LEFT
    if count > 2 * across:
        rows = [row for row in rows if row.folded]
    if count > across:
        firsts = range(across, count, across)[: _MOST_FOLDED_ROWS // (len(rows) + 1)]
        last = min(firsts[-1] + across, count)
        rest = " The Dispatch sheet prints all of it." * (last < count)
        page.row -= 1
        copy = f"For the print, here is a copy of positions {across + 1} to {last:,}.{rest}"
        page.text([copy], style.NOTE)
        page.row -= 1
        top = 1
        cells: list[list[object]] = []
        for first in firsts:
            if page.row + len(cells) + len(rows) - top >= _ROWS_TO_A_PAGE:
                page.breaks.append(top := page.row + len(cells))
            band = [Row("Position", range(1, count + 1)), *rows]
            for row in band:
                values = [_rounded(value) for value in row.values[first : first + across]]
                cells.append([row.label, *values, *[None] * (across - len(values))])
        area = page.put(page.row, LEFT, cells, Style(ruled=True))
        page.look(area._replace(column=FIRST_COLUMN, columns=across), Style(align="center"))
        page.highlights.append(Highlight(area, "Position", style.HEADER, by=LEFT))
        page.row += len(cells) + 1
    page.print_area = Area(1, 1, page.row - 2, page.right)


def _rounded(value: object) -> object:
    return round(value, 2) if isinstance(value, float) else value


def _score_line(problem: Problem, plan: Plan) -> str:
    fitness, profit = style.two_places(plan.fitness), style.two_places(plan.profit)
    if plan.objective != FITNESS or (plan.orders is not None and not plan.satisfaction):
        return f"Fitness {fitness}: {meaning_of_fitness(problem)}."
    return (
        f"Fitness {fitness}, from a profit of {profit} and "
        f"{counted(plan.satisfaction, 'satisfaction point')}."
    )


def _use_line(plan: Plan) -> str:
    uses = [
        f"{limit.label} {figure(limit.used)} of {figure(limit.available)} {limit.unit}".rstrip()
        for limit in plan.limits
        if limit.available is not None
    ]
    products = counted(plan.used["distinct"], "product")
    return "; ".join([f"{counted(len(plan.sequence), noun(plan))} of {products}", *uses]) + "."


def _show_cut(
    page: Page, plan: Plan, rows: Sequence[Row], places: Sequence[int], width: int
) -> None:
    """Grey out what was dropped, and mark the gene and the limits that caused it."""
    assert plan.cut is not None
    what = "products" if plan.orders is None else "orders"
    page.text([f"{plan.cut} The grey {what} are not made."], style.CAUTION)
    dropped = [place for place in places[plan.cut.kept :] if place < width]
    if dropped:
        first = Area(GENE_ROW, FIRST_COLUMN + dropped[0])
        grey = Style(colour=style.GREY, fill="#EDEDED")
        page.look(first._replace(columns=dropped[-1] - dropped[0] + 1), grey)
        page.look(first, style.BAD)
        page.put(GENE_ROW + 1, first.column, [["Cut"]], style.BAD)
    causes = {limit.name for limit in plan.cut.limits}
    for at, row in enumerate(rows, GENE_ROW):
        if row.limit_name in causes:
            page.look(Area(at, FIRST_COLUMN + width, 1, 4), style.BAD)
            page.look(Area(at, LEFT), style.BAD)


def _continue_below(page: Page, genes: Sequence[object], width: int) -> None:
    note = (
        f"A row has room for {width:,} genes, so the plan goes on below. The totals and the other "
        f"sheets cover all of it; a formula that uses {CHROMOSOME} sees only the row."
    )
    page.text([note], style.CAUTION)
    numbers = range(width + 1, len(genes) + 1)
    table = page.table(Column("Position", numbers), Column("Gene", genes[width:], ""))
    page.look(table.column(1), style.INPUT)
    page.names[REST] = table.column(1)


def _excel_would_change(name: str) -> bool:
    """Whether typing this name might give a number, a date or a formula."""
    months = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
    dated = name.lower().startswith(months) and name[-1].isdigit()
    return dated or not name[0].isalpha() or name.lower() in ("true", "false")
