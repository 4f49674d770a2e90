"""The plan that the workbook already holds."""

import itertools

import xlwings as xw

from pcsched.model.values import as_name
from pcsched_xl.sheets.plan import CHROMOSOME, REST
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import Page


def stored_plan(book: xw.Book) -> list[object]:
    """What the cells of Chromosome and ChromosomeRest hold, without blanks. Empty without them.

    Raises `Refusal` if the workbook is from a later release.
    """
    our_sheets(book)
    genes: list[object] = []
    for title in (CHROMOSOME, REST):
        if spot := named_spot(book, title):
            genes += [gene for row in spot_values(book, spot) for gene in row if gene is not None]
    return genes


def respect_typing(book: xw.Book, page: Page) -> None:
    """Leave the planner's own cells in charge of a Plan page, formulas and all."""
    source, row = named_spot(book, CHROMOSOME), page.names[CHROMOSOME]
    if source is None or row is None:
        return
    ours = our_sheets(book).get(Kind.PLAN)
    if ours is None or source.name != ours.name:
        page.names = {REST: page.names[REST]}
        note = f"The row above is a copy of the range {CHROMOSOME}, on the sheet {source.name}."
        page.text([f"{note} Change the plan there."], style.CAUTION)
        return
    kept = source.area._replace(columns=min(source.area.columns, row.columns))
    genes = next((rows[0] for area, rows in page.blocks if area[:2] == row[:2]), [])
    pairs = itertools.zip_longest(spot_values(book, source)[0], genes)
    if row.holds(kept) and all(a == b or as_name(a) == as_name(b) for a, b in pairs):
        page.keep = kept
