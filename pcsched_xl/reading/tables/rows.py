"""Telling a table's own rows from what else it holds: totals, notes and repeated headers."""

import math
import re
from itertools import chain

from pcsched_xl.engine import UNCALCULATED
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.parsing.dates import looks_like_date
from pcsched_xl.reading.parsing.text import is_blank, is_error, quote, tidy
from pcsched_xl.reading.tables.grouped import SHARED
from pcsched_xl.reading.tables.totals import ONLY_TOTAL, Totals, amount, figures_of

_NOTE = re.compile(
    r"^(?:#(?! ?\d)|\*|//|--)|^\W*(?:notes?|source|generated|exported|printed|created|page|end of)"
    r"\b|\b\d+ (?:rows?|records?|items|products|lines|orders)\b",
    re.IGNORECASE,
)
_ZERO = (0, "0")  # what a formula shows for an empty cell
_RULE = re.compile(r"[-=_+:* ]*|```\w*")


def data_rows(layout: Layout, findings: Findings) -> list[int]:
    """The positions of the table's own rows. A row with figures is never dropped unsaid."""
    grid, shape = layout.grid, layout.shape
    idle = {at for name in shape.idle for at in layout.found.get(name, ())}
    name_at, read = layout.columns[layout.key], sorted(layout.read - idle)
    figures, totals = figures_of(layout), Totals(layout)
    kept: list[int] = []
    zeros: list[int] = []
    for index in layout.body:
        row = grid.rows[index]
        name = row[name_at]
        filled = [row[column] for column in read if not is_blank(row[column])]
        if not filled or all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in filled):
            continue
        if repeats_header(row, layout, [name_at, *figures]):
            continue
        if name in _ZERO and all(row[column] in _ZERO for column in figures):
            zeros.append(index)
        elif totals.is_total(index, kept):
            findings.warn(grid.place(index, name_at), "This row was taken as totals, and left out.")
            # A column that holds only the marks of such rows is nothing to ask about.
            row[:] = [cell if at in read else None for at, cell in enumerate(row)]
        elif len(filled) == 1 and _is_note(layout, index, filled[0]):
            message = f"{quote(filled[0])} was taken as a note, and left out."
            findings.warn(grid.place(index, row.index(filled[0])), message)
        else:
            kept.append(index)
            if isinstance(name, str) and ONLY_TOTAL.fullmatch(name):
                item = f"{'an' if shape.item[0] in 'aeiou' else 'a'} {shape.item}"
                message = f"{quote(name)} was taken as {item}. If it is not, delete the row."
                findings.warn(grid.place(index, name_at), message)
    if zeros:
        message = "Rows of zeros, such as this one, were taken as empty and left out."
        findings.warn(grid.place(zeros[0], name_at), message)
    return kept


def looks_like_row(row: list[object], layout: Layout, *, at_all: bool = False) -> bool:
    """Whether a row outside the table is filled as its own rows are, and is not their totals.

    With `at_all`, any name will do that is not a remark.
    """
    shape, columns = layout.shape, layout.columns
    names = [row[columns[name]] for name in shape.groups[0] if name in columns]
    name = next((str(name) for name in names if not is_blank(name)), "")
    if ONLY_TOTAL.fullmatch(name) or not (name or shape.name in SHARED):
        return False
    telling = {*shape.needed, *chain(*shape.groups), "Step", "Total hours", "Wait"}
    others = (telling & columns.keys()) - {*shape.groups[0]}
    if name and (at_all or not others) and not _is_remark(name, least_words=4 if others else 5):
        return True
    cells = ((shape.is_figure(each), row[columns[each]]) for each in others)
    count = sum(_is_figure(cell) if is_amount else not is_blank(cell) for is_amount, cell in cells)
    return count >= (min(2, len(others) or 1) if name else 2)


def _is_figure(value: object) -> bool:
    is_formula = is_error(value) or value == UNCALCULATED
    return is_formula or not math.isnan(amount(value)) or looks_like_date(value)


def repeats_header(row: list[object], layout: Layout, columns: list[int]) -> bool:
    return layout.header is not None and any(
        all(header_key(row[at]) == header_key(header[at]) for at in columns)
        and not any(is_blank(header[at]) != is_blank(row[at]) for at in columns)
        for header in layout.grid.rows[layout.header.top : layout.header.bottom + 1]
    )


def _is_note(layout: Layout, index: int, value: object) -> bool:
    """A lone text that reads as a remark, and not as a row whose figures are missing."""
    if not isinstance(value, str) or is_error(value):
        return False
    apart = layout.grid.numbers[index] - layout.grid.numbers[index - 1] > 1
    if len(layout.shape.needed) == 1:  # a name alone is a whole row
        is_last = index >= len(layout.grid.rows) - 2
        return (apart or is_last) and bool(_NOTE.search(tidy(value)))
    return _is_remark(value, least_words=3 if apart else 6)


def _is_remark(text: str, least_words: int) -> bool:
    return bool(_NOTE.search(tidy(text))) or len(text.split()) >= least_words
