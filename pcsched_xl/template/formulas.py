"""The Formulas sheet, which shows the worksheet functions at work on one plan."""

from itertools import zip_longest

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from pcsched_xl.template.examples import Example
from pcsched_xl.template.page import HEADER, INPUT, LEFT, NOTE, RULED, TEXT, Page, width_for

_HEADER_ROW = 4
_GENES = 50
# One cell of each array: where the functions cannot run, a whole one would be a wall of errors.
_FORMULAS = {
    "Fitness": "PCSCHED_FITNESS({})",
    "Profit": "PCSCHED_PROFIT({})",
    "Satisfaction": "PCSCHED_SATISFACTION({})",
    "Broken rules": "PCSCHED_CHECK({})",
    "First unit": "INDEX(PCSCHED_CUT({}),1,1)",
    "It finishes at hour": "INDEX(PCSCHED_SCHEDULE({}),2,4)",
}
_ARRAYS = (
    "On its own, PCSCHED_CUT lists all the units that fit within the limits,",
    "and PCSCHED_SCHEDULE gives a table with a row for each.",
)


def draw_formulas(book: Workbook, example: Example) -> None:
    """The formulas only: `functions.refresh_cached` gives them their values."""
    about = f"These formulas score the plan in the yellow cells: {example.sample_about}."
    page = Page(book, "Formulas", "Worksheet functions", about)
    where = "They need Excel for Windows; on a Mac, use Check plan."
    page.put(2, LEFT, f"{where} Nothing depends on this sheet, so you may delete it.", NOTE)
    page.widths(width_for(example.sample, 22), 3, 19, 48, width_for(example.sample[:1], 16))
    page.sheet.set_row(_HEADER_ROW, 20)
    first, last = _HEADER_ROW + 1, _HEADER_ROW + _GENES
    page.put(_HEADER_ROW, LEFT, "Plan to score", HEADER)
    for row, gene in zip_longest(range(first, last + 1), example.sample):
        page.put(row, LEFT, gene, INPUT | TEXT)
    _draw_results(page, LEFT + 2, xl_range_abs(first, LEFT, last, LEFT))
    page.sheet.set_tab_color("#BFBFBF")
    page.sheet.set_portrait()
    page.sheet.fit_to_pages(1, 1)


def _draw_results(page: Page, left: int, genes: str) -> None:
    page.put(_HEADER_ROW, left, "What", HEADER)
    page.put(_HEADER_ROW, left + 1, "Formula", HEADER)
    page.put(_HEADER_ROW, left + 2, "Result", HEADER)
    # Last and on the left of its cell, so that a long message has room.
    result = page.format(RULED | {"bold": True, "align": "left", "num_format": "#,##0.00"})
    for row, (label, formula) in enumerate(_FORMULAS.items(), _HEADER_ROW + 1):
        page.put(row, left, label, RULED)
        page.put(row, left + 1, formula.format(genes.replace("$", "")), RULED | NOTE)
        page.sheet.write_formula(row, left + 2, f"={formula.format(genes)}", result)
    for row, line in enumerate(_ARRAYS, _HEADER_ROW + len(_FORMULAS) + 2):
        page.put(row, left, line, NOTE)
