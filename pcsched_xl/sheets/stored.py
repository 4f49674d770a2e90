"""The plan that the workbook already holds."""

import itertools
from contextlib import suppress

import xlwings as xw

from pcsched import LastPlan
from pcsched.model.values import as_name
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.plan import CHROMOSOME, REST
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import NEWEST_FORMAT, Kind, Sheets, our_sheets, stamp
from pcsched_xl.sheets.writing.page import Page
from pcsched_xl.sheets.writing.publish import as_typed
from pcsched_xl.xlsx.address import Area

_ABOUT = "The last plan, with its times and the state of the floor that it assumed. Do not edit."
_PART = 900  # characters; Excel can refuse a longer text in an array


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


def keep_last_plan(book: xw.Book, last: LastPlan | None, version: int = NEWEST_FORMAT) -> None:
    """With None, the workbook forgets it."""
    text = port_of(book).journal.last = last.to_json() if last else ""
    if text or our_sheets(book, [Kind.LAST_PLAN]):
        write_hidden(book, Kind.LAST_PLAN, _ABOUT, text, version)


def write_hidden(book: xw.Book, kind: Kind, about: str, text: str, version: int = 1) -> None:
    """On a hidden sheet, as one column of text. A workbook that takes no sheet goes without."""
    parts = [text[at : at + _PART] for at in range(0, len(text), _PART)]
    rows = [[as_typed(each)] for each in (stamp(version), about, *parts)]
    with holding(port_of(book)) as port, suppress(Refusal):
        ours = Sheets(port)
        if ours.is_still_ours(kind) and ours.found[kind].area == Area(
            1, 1
        ):  # Clearing it would take many more calls.
            sheet = ours.found[kind].name
            rows += [[None]] * (port.used(sheet).last_row - len(rows))
            port.write(sheet, Area(1, 1, len(rows), 1), rows)
            return
        sheet = ours.emptied(kind)
        port.write(sheet, Area(1, 1, len(rows), 1), rows)
        port.hide(sheet)
        if port.front:  # a new sheet comes to the front
            port.show(port.front)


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
