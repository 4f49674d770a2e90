"""The Plan sheet, in the layout of the paper's Table 2, and reading its plan back."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import xlwings as xw

from pcsched import Plan, Problem
from pcsched.wording import counted, figure
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import LEFT, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.address import Area

CHROMOSOME, REST = "Chromosome", "ChromosomeRest"
POSITION_ROW, GENE_ROW, FIRST_COLUMN = 3, 4, 3
PAPER_SLOTS = 50
# The four columns of totals must fit to the right.
MOST_POSITIONS = limits.COLUMNS - FIRST_COLUMN + 1 - 4
_NARROWEST, _WIDEST_EMPTY, _TEXT_WIDTH, _PRINTED_WIDTH = 5, 7, 110, 170
_HOW_TO_CHECK = "To try a plan of your own, type products in the yellow row and click Check plan."


class Line(NamedTuple):
    """One row of Table 2: its values for each unit, then the four columns on the right."""

    label: str
    values: Sequence[object]
    used: float | None
    sign: str | None
    limit: float | None
    limit_label: str


def positions(problem: Problem, genes: int) -> int:
    return min(max(PAPER_SLOTS, problem.slots or 0, genes), MOST_POSITIONS)


def empty_plan_page() -> Page:
    page = _grid(_lines(None, None, []), PAPER_SLOTS)
    page.banner("There is no plan yet. Click Optimise.")
    page.text([_HOW_TO_CHECK], style.NOTE)
    return page


def plan_page(
    problem: Problem, plan: Plan, headline: str, look: Style, typed: Sequence[object] | None = None
) -> Page:
    """The row holds the cut plan or, if `typed` is given, just what the planner typed."""
    genes = list(plan.sequence if typed is None else typed)
    width = positions(
        problem, max((i + 1 for i, g in enumerate(genes) if g is not None), default=0)
    )
    places = _places(problem, genes)
    lines = _lines(problem, plan, genes)
    spread = [lines[0], *(line._replace(values=_spread(line.values, places)) for line in lines[1:])]
    page = _grid(spread, width)
    if any(map(_excel_would_change, problem.names)):
        page.look(Area(GENE_ROW, FIRST_COLUMN, 1, width), Style(number=style.TEXT))
    page.banner(headline, look)
    page.text([_score_line(plan), _use_line(plan)])
    if plan.cut and typed is not None:
        _show_cut(page, plan, places, width)
    page.text([f"Broken rule: {violation}" for violation in plan.violations], style.BAD)
    page.text([_HOW_TO_CHECK], style.NOTE)
    if any(gene is not None for gene in genes[width:]):
        _continue_below(page, genes, width)
    return page


def stored_plan(book: xw.Book) -> list[object]:
    """The whole plan in the workbook as its cells hold it, without blanks. Empty if it has none."""
    our_sheets(book)
    genes: list[object] = []
    for title in (CHROMOSOME, REST):
        if spot := named_spot(book, title):
            rows = spot_values(book, spot)
            genes += [gene for row in rows for gene in row if gene is not None]
    return genes


def _lines(problem: Problem | None, plan: Plan | None, genes: Sequence[object]) -> list[Line]:
    lines = [
        Line("Product", genes, None, ">=", None, "Different products"),
        Line("Changeover (h)", [], None, None, None, "Changeover time (h)"),
        Line("Labour (h)", [], None, "<=", None, "Labour + changeover (h)"),
        Line("Material (kg)", [], None, "<=", None, "Material (kg)"),
        Line("Cost", [], None, "<=", None, "Working capital (cost + running cost)"),
    ]
    if problem is None or plan is None:
        return lines
    lines[0] = lines[0]._replace(used=len(plan.units), limit=problem.min_distinct)
    lines[1] = lines[1]._replace(
        values=plan.schedule["Changeover"].tolist(), limit=problem.changeover_hours
    )
    for index, (column, limit) in enumerate(
        zip(("Labour", "Material", "Cost"), plan.limits, strict=False), 2
    ):
        values = plan.schedule[column].tolist()
        lines[index] = lines[index]._replace(values=values, used=limit.used, limit=limit.available)
    resources = plan.limits[len(plan.limits) - plan.resources.shape[1] :]
    for index, limit in enumerate(resources):
        values = plan.resources.iloc[:, index].tolist()
        lines.append(Line(limit.name, values, limit.used, "<=", limit.available, limit.name))
    return lines


def _places(problem: Problem, genes: Sequence[object]) -> list[int]:
    """Where in the row each unit stands. Blanks and zeros take a cell but make nothing."""
    names = set(problem.names)
    texts = ("" if g is None else f"{g:g}" if isinstance(g, float) else str(g) for g in genes)
    return [i for i, text in enumerate(texts) if text.strip() in names or text.strip().strip("0.")]


def _spread(values: Sequence[object], places: Sequence[int]) -> list[object]:
    placed = dict(zip(places, values, strict=False))
    return [placed.get(place) for place in range(max(placed, default=-1) + 1)]


def _grid(lines: Sequence[Line], width: int) -> Page:
    page = Page(Kind.PLAN, right=FIRST_COLUMN, least_width=0, row=GENE_ROW + len(lines) + 1)
    totals = FIRST_COLUMN + width
    header = ["Position", *range(1, width + 1), "Used", None, "Limit", None]
    page.put(POSITION_ROW, LEFT, [header], style.HEADER)
    page.put(GENE_ROW, LEFT, [[line.label] for line in lines], style.TOTAL)
    page.fit(LEFT, [line.label for line in lines])
    needed = [style.shown_width(width) + 1.5, _NARROWEST]
    for row, line in enumerate(lines, GENE_ROW):
        values = line.values[:width]
        number = None if row == GENE_ROW else style.number_format(values)
        page.put(row, FIRST_COLUMN, [values], Style(number=number))
        needed += [style.shown_width(value, number) + 1.5 for value in set(values)]
    # Equal columns read best, but very long names wrap rather than spread the plan over screens.
    each = min(max(needed), 24)
    # Empty positions stay narrow, so that the totals are not pages away.
    filled = min(len(lines[0].values), width)
    widths = [each] * filled + [min(each, _WIDEST_EMPTY)] * (width - filled)
    for column, size in enumerate(widths, FIRST_COLUMN):
        page.widen(column, size)
    page.right = FIRST_COLUMN + min(bisect_left([*accumulate(widths)], _TEXT_WIDTH), width - 1)
    page.look(Area(POSITION_ROW, FIRST_COLUMN, len(lines) + 1, width + 3), Style(align="center"))
    page.look(Area(GENE_ROW, LEFT, len(lines), width + 5), Style(ruled=True))
    row_of_genes = Area(GENE_ROW, FIRST_COLUMN, 1, width)
    page.look(row_of_genes, style.INPUT, Style(bold=True, wrap=max(needed) > each))
    if max(needed) > each:
        longest = max(lines[0].values, key=style.shown_width, default=None)
        page.wrapped(Area(GENE_ROW, FIRST_COLUMN), [longest])
    _totals(page, lines, totals)
    page.names = {CHROMOSOME: row_of_genes, REST: None}
    page.frozen = (POSITION_ROW, LEFT)
    page.printing = Printing(True, math.ceil((sum(widths) + 60) / _PRINTED_WIDTH), 0, "$A:$B")
    return page


def _totals(page: Page, lines: Sequence[Line], column: int) -> None:
    rows = [[line.used, line.sign, line.limit, line.limit_label] for line in lines]
    for row, line in zip(rows, lines, strict=True):
        if line.used is not None and line.limit is None:
            row[3] = f"{line.limit_label}: no limit"
    page.put(GENE_ROW, column, rows, Style(fill=style.TOTAL.fill))
    for offset in (0, 2):
        values = [row[offset] for row in rows]
        number = style.number_format(values)
        page.look(Area(GENE_ROW, column + offset, len(rows)), Style(bold=True))
        page.fit(column + offset, [*values, "Limit"], number)
        for row_number, value in enumerate(values, GENE_ROW):
            page.look(Area(row_number, column + offset), Style(number=style.number_format([value])))
    page.widen(column + 1, 4)
    page.fit(column + 3, [row[3] for row in rows])


def _score_line(plan: Plan) -> str:
    fitness, profit = style.two_places(plan.fitness), style.two_places(plan.profit)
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
    made = f"{counted(len(plan.sequence), 'unit')} of {counted(len(plan.units), 'product')}"
    return "; ".join([made, *uses]) + "."


def _show_cut(page: Page, plan: Plan, places: Sequence[int], width: int) -> None:
    """Grey out what was dropped, and mark the unit and the limits that caused it."""
    assert plan.cut is not None
    page.text([f"{plan.cut} The grey products are not made."], style.CAUTION)
    dropped = [place for place in places[plan.cut.kept :] if place < width]
    if dropped:
        first = Area(GENE_ROW, FIRST_COLUMN + dropped[0])
        grey = Style(colour=style.GREY, fill="#EDEDED")
        page.look(first._replace(columns=dropped[-1] - dropped[0] + 1), grey)
        page.look(first, style.BAD)
        page.put(GENE_ROW + 1, first.column, [["Cut"]], style.BAD)
    # Slots has no row of its own, so the resources follow working capital directly.
    rows = [limit for index, limit in enumerate(plan.limits) if index != 3]
    causes = {limit.name for limit in plan.cut.limits}
    for row, limit in enumerate(rows, GENE_ROW + 2):
        if limit.name in causes:
            page.look(Area(row, FIRST_COLUMN + width, 1, 4), style.BAD)
            page.look(Area(row, LEFT), style.BAD)


def _continue_below(page: Page, genes: Sequence[object], width: int) -> None:
    note = (
        f"A row has room for {width:,} units, so the plan goes on below. The totals and the other "
        f"sheets cover all of it; a formula that uses {CHROMOSOME} sees only the row."
    )
    page.text([note], style.CAUTION)
    numbers = range(width + 1, len(genes) + 1)
    table = page.table(Column("Position", numbers), Column("Product", genes[width:], ""))
    page.look(table.column(1), style.INPUT)
    page.names[REST] = table.column(1)


def _excel_would_change(name: str) -> bool:
    """Whether typing this name might give a number, a date or a formula."""
    months = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
    dated = name.lower().startswith(months) and name[-1].isdigit()
    return dated or not name[0].isalpha() or name.lower() in ("true", "false")
