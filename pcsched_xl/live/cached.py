"""Giving the worksheet functions their values in a file that Excel has not calculated."""

import re

import xlwings as xw

from pcsched_xl.engine import formula_cells, set_cached
from pcsched_xl.live.results import RESULTS, Rows, evaluate, problem_of
from pcsched_xl.reading import references
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.xlsx.address import quote_sheet

# Excel saves a call to an add-in as [1]!NAME(...), and one that it does not know as _xludf.NAME.
_CALL = (
    r"(?:\[\d+\]!|'[^']+'!|[\w.]+!)?(?:_xludf\.)?"
    rf"(?P<function>{'|'.join(RESULTS)})\((?P<plan>.+)\)"
)
_FORMULA = re.compile(
    rf"\{{?=\s*(?P<index>INDEX\()?{_CALL}"
    r"(?(index),\s*(?P<row>[1-9]\d*),\s*(?P<column>[1-9]\d*)\))\s*\}?",
    re.IGNORECASE,
)


def refresh_cached(book: xw.Book) -> None:
    """Recalculate each formula of a headless book that is one PCSCHED_ call, or an INDEX into one.

    Like all other formulas, the rest keep their values until Excel opens the file.
    """
    calls = [
        (cells, call, genes)
        for cells in formula_cells(book, "PCSCHED_")
        if (call := _FORMULA.fullmatch(cells[0, 0].formula))
        and (genes := _values(cells.sheet, call["plan"].strip())) is not None
    ]
    if not calls:
        return
    problem = problem_of(book)
    for cells, call, genes in calls:
        rows = evaluate(call["function"].upper(), problem, genes, cells.shape)
        set_cached(cells, _item(rows, call) if call["index"] else rows)


def _item(rows: Rows, call: re.Match[str]) -> object:
    try:
        return rows[int(call["row"]) - 1][int(call["column"]) - 1]
    except IndexError:
        return "#REF!"


def _values(sheet: xw.Sheet, reference: str) -> Rows | None:
    """What an address, a name or a constant holds, or None if only Excel could work it out."""
    for names in (sheet.names, sheet.book.names):
        if reference in names:
            reference = names[reference].refers_to.removeprefix("=")
            break
    cells = Cells(sheet.book)
    target = references.evaluate(reference, cells) or references.evaluate(
        f"{quote_sheet(sheet.name)}!{reference}", cells
    )
    if not isinstance(target, Region):
        return [target] if target else None
    used = cells.clipped(target)
    return [[None]] if used.is_empty else cells.port.values(used.sheet, used.area)
