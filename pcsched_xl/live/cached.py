"""Giving our formulas their values in a file that Excel has not calculated."""

import re

import xlwings as xw

from pcsched import Problem
from pcsched_xl.engine import formula_cells, set_cached
from pcsched_xl.excel.ports import port_of
from pcsched_xl.live import directory
from pcsched_xl.live.results import RESULTS, Rows, evaluate, problem_of
from pcsched_xl.reading import references
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.sources import sources_of
from pcsched_xl.sheets.writing.basis import BASIS
from pcsched_xl.sheets.writing.publish import refresh_notices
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


def refresh_cached(book: xw.Book, known: Problem | None = None) -> None:
    """Recalculate each formula of a headless book that is one PCSCHED_ call, or an INDEX into one.

    The result sheets' notices get their values too. All other formulas keep theirs until Excel
    opens the file. `known` is the book's problem as it stands, which saves reading it again.
    """
    calls = [
        (cells, call, ranges)
        for cells in formula_cells(book, "PCSCHED_")
        if (call := _FORMULA.fullmatch(cells[0, 0].formula))
        and (ranges := _arguments(cells.sheet, call["plan"]))
    ]
    watched = port_of(book).definitions(BASIS)
    sources = sources_of(None, book) if calls or watched else []
    if watched:
        refresh_notices(book, sources)
    if not calls:
        return
    directory.record(book, sources)
    problem = known or problem_of(book)
    for cells, call, (genes, *lines) in calls:
        rows = evaluate(call["function"].upper(), problem, genes, cells.shape, *lines)
        set_cached(cells, _item(rows, call) if call["index"] else rows)


def _item(rows: Rows, call: re.Match[str]) -> object:
    try:
        return rows[int(call["row"]) - 1][int(call["column"]) - 1]
    except IndexError:
        return "#REF!"


def _arguments(sheet: xw.Sheet, text: str) -> list[Rows]:
    """The plan and perhaps its lines, or nothing if only Excel could work them out."""
    found = [_values(sheet, part) for part in references.split_arguments(text)]
    known = [rows for rows in found if rows is not None]
    return known if len(known) == len(found) <= 2 else []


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
    area = target.area
    used = target if area.rows * area.columns <= 100_000 else cells.clipped(target)
    return [[None]] if used.is_empty else cells.port.values(used.sheet, used.area)
