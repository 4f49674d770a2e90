"""Changing the workbook's tables of inputs: in place, and past an obstacle on a sheet of ours."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd
import xlwings as xw

from pcsched_xl import sheets
from pcsched_xl.actions.states import note_before
from pcsched_xl.excel.port import Port
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.file_tables import Pick
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Notice
from pcsched_xl.own_table import Refresh, text_of
from pcsched_xl.reading.own_tables import own_cell, own_table
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.own_tables import MOMENT, Rewrite, set_formats
from pcsched_xl.sheets.writing.ownership import NEWEST_FORMAT, Kind, Sheets
from pcsched_xl.xlsx.values import is_date_format


def put_table(book: xw.Book, name: str, rows: pd.DataFrame, *, append: bool = False) -> None:
    """Make `rows` the table of this name, or with `append` add them at its end.

    `rows` has our headers, and hours as hours. Columns that only the workbook has are kept, each
    value with its row. A workbook that has no such table gets one. `own_table` reads it back.
    Inside `Outcome.write`, Undo takes the change back.
    """
    with holding(port_of(book)) as port:
        refresh = Refresh(name, rows, own_table(book, name))
        if words := detour(book, refresh, append=append):
            port.notices.append(Notice(words))
        _write(port, [refresh], (), append=append)


def put_cell(book: xw.Book, name: str, value: dt.date | float | None) -> None:
    """Type a day or a moment in a single cell, if the workbook has one of this name."""
    if (spot := own_cell(book, name)) is None:
        return
    port = port_of(book)
    note_before(book, name)
    if str(formula := port.formulas(*spot)[0][0]).startswith("="):
        port.notices.append(Notice(f"{name} held the formula {formula}. Undo brings it back."))
    [code] = port.number_formats(*spot)
    port.write(*spot, [[cell_value(value)]])
    if isinstance(value, dt.date) and not (is_date_format(code) and "h" in code):
        set_formats(port, spot.name, {spot.area: MOMENT})
    elif isinstance(value, int | float) and is_date_format(code):
        set_formats(port, spot.name, {spot.area: "General"})


def write_tables(book: xw.Book, inputs: Inputs, picks: Sequence[Pick] = ()) -> None:
    """Carry out the inputs' refreshes, and put their other tables on sheets of ours."""
    refreshes = inputs.refreshes
    whole = {name: each for name, each in inputs.tables.items() if name not in refreshes}
    # Each is looked up again, as the planner may have typed in it or moved it during a search.
    now = [replace(each, old=own_table(book, name)) for name, each in refreshes.items()]
    _write(port_of(book), now, whole)
    for name, table in whole.items():
        note_before(book, name)
        listed = picks if refreshes else None  # an import of other files ends the old list
        sheets.write_table(book, name, table, inputs.format, inputs.questions, listed)


def detour(book: xw.Book, refresh: Refresh, *, append: bool = False) -> str | None:
    """Says why a table cannot go in place and where it goes instead, if that is so."""
    found = _in_place(port_of(book), refresh, append=append)
    if isinstance(found, Rewrite):
        return None
    return (
        f'{found}, so it goes on the sheet "{Kind[refresh.name.upper()].title}", and is read there.'
    )


def _write(
    port: Port, refreshes: Sequence[Refresh], others: Iterable[str], *, append: bool = False
) -> None:
    """A filter or a protection that would stop one of these, or of the `others`, stops all."""
    found = {each: _in_place(port, each, append=append) for each in refreshes}
    rewrites = [each for each in found.values() if isinstance(each, Rewrite)]
    apart = [each for each in refreshes if not isinstance(found[each], Rewrite)]
    sheets.prepare_tables(port.book, [*(each.name for each in apart), *others])
    port.show_all_rows(*(each.old.spot.name for each in rewrites))
    for refresh in refreshes:
        note_before(port.book, refresh.name)
    for rewrite in rewrites:
        rewrite.write(port)
    for refresh in apart:
        sheets.write_table(port.book, refresh.name, _whole(refresh, append=append), NEWEST_FORMAT)
    if rewrites:
        Sheets(port, [Kind.PLAN]).raise_format(NEWEST_FORMAT)


def _in_place(port: Port, refresh: Refresh, *, append: bool) -> Rewrite | str:
    """How to write a table where it is, or else why it cannot be."""
    if refresh.old is None:
        return f"The workbook has no {refresh.name} table"
    rewrite = Rewrite.appending(refresh) if append else Rewrite.replacing(refresh)
    if rewrite is None:
        return f"Your {refresh.name} table is not laid out for these rows"
    return rewrite.obstacle(port) or rewrite


def _whole(refresh: Refresh, *, append: bool) -> pd.DataFrame:
    """The table for a sheet of its own, with all that the planner had in theirs."""
    if append and (rewrite := Rewrite.appending(refresh)):
        titles, *rows = rewrite.cells
        columns = list(zip(titles, map(list, zip(*rows, strict=True)), strict=True))
    elif refresh.is_like_old:
        columns = refresh.columns
    else:
        return refresh.fresh
    named = {text_of(title): values for title, values in columns if text_of(title)}
    return pd.DataFrame(named, dtype=object)
