"""The Formulas sheet, which shows the worksheet functions at work on one plan."""

from itertools import zip_longest

import numpy as np
import xlwings as xw
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from pcsched.model.genes import write_genes
from pcsched.model.numeric import arrays_of
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.page import HEADER, INPUT, LEFT, NOTE, RULED, TEXT, Page, width_for

_SHEET = "Formulas"
_HEADER_ROW = 4
_GENES = 50
_FIRST_UNITS = 10
# One cell of each array: where the functions cannot run, a whole one would be a wall of errors.
_FORMULAS = {
    "Fitness": "PCSCHED_FITNESS({})",
    "Profit": "PCSCHED_PROFIT({})",
    "Satisfaction": "PCSCHED_SATISFACTION({})",
    "Broken rules": "PCSCHED_CHECK({})",
    "Made first": "INDEX(PCSCHED_CUT({}),1,1)",
    "It ends at hour": "INDEX(PCSCHED_SCHEDULE({}),2,4)",
}
_NOTES = (
    "On its own, PCSCHED_CUT lists all of the plan that fits within the limits, and "
    "PCSCHED_SCHEDULE gives it as a table."
)
_ON_LINES = (
    " Write job@line where a job has a choice of lines, and write it once for each of its steps."
)


def draw_formulas(book: Workbook, contents: Contents) -> None:
    """The formulas only: `functions.refresh_cached` gives them their values."""
    page = Page(book, _SHEET, "Worksheet functions")
    widths = (_gene_width(contents), 2, 14, 40, 24)
    page.widths(*widths)
    page.about(
        f"These formulas score the plan in the yellow cells: {contents.sample_about}. They need "
        "Excel for Windows; on a Mac, use Check plan. Nothing depends on this sheet, so you may "
        "delete it.",
        widths,
    )
    page.sheet.set_row(_HEADER_ROW, 20)
    first, last = _HEADER_ROW + 1, _HEADER_ROW + _GENES
    page.put(_HEADER_ROW, LEFT, "Plan to score", HEADER)
    for row, gene in zip_longest(range(first, last + 1), contents.sample):
        page.put(row, LEFT, gene, INPUT | TEXT)
    _draw_results(page, LEFT + 2, xl_range_abs(first, LEFT, last, LEFT))
    notes = _NOTES + _ON_LINES * (contents.has("Lines") or contents.has("Routes"))
    row = first + len(_FORMULAS) + 1
    page.sheet.merge_range(row, LEFT + 2, row + 3, LEFT + 4, "")
    page.put(row, LEFT + 2, notes, NOTE | {"text_wrap": True, "valign": "top"})
    page.sheet.set_tab_color("#BFBFBF")
    page.sheet.set_portrait()
    page.sheet.fit_to_pages(1, 1)
    # Or a long message would run far to the right, and the page would shrink to hold it.
    page.sheet.print_area(0, 0, last, LEFT + 4)


def _gene_width(contents: Contents) -> int:
    jobs = ("Orders", "Order") if contents.for_orders else ("Products", "Product")
    names = [
        contents.tables[name].get(header, ())
        for name, header in (jobs, ("Lines", "Line"))
        if contents.has(name)
    ]
    return min(max(sum(width_for(each, 0) for each in names), width_for(contents.sample, 16)), 100)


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


def fill_sample(book: xw.Book) -> None:
    """Type in the running work, and as many whole jobs as fit, each step on its quickest line."""
    try:
        arrays = arrays_of(read_inputs(book).problem)
    except Refusal:
        return  # The formulas will say what is wrong.
    work = arrays.work
    ends = work.first[work.first <= (_GENES if work.has_orders else _FIRST_UNITS)]
    if count := int(ends[-1]):
        running = work.modes.operation[work.running]
        others = np.delete(arrays.quickest[:count], running[running < count])
        genes = write_genes(np.concatenate([work.running, others])[:_GENES], work)
        # The cells are text, but Excel still drops one leading apostrophe.
        typed = [[f"'{gene}" if gene.startswith("'") else gene] for gene in genes]
        book.sheets[_SHEET].range((_HEADER_ROW + 2, LEFT + 1)).value = typed
