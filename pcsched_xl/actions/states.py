"""The state of one input: taking it down before a change, and putting it back.

An input is a table, a single cell, Columns or the list of files, by its range's name. A state is
plain data, as JSON gives it back.
"""

import datetime as dt
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import pandas as pd
import xlwings as xw

from pcsched.model.fields import CELLS
from pcsched_xl import sheets
from pcsched_xl.excel.port import Spot
from pcsched_xl.excel.ports import port_of
from pcsched_xl.file_tables import COLUMNS, FILES
from pcsched_xl.journal import HeldPlan
from pcsched_xl.notices import Refusal
from pcsched_xl.own_table import text_of
from pcsched_xl.reading.own_tables import own_cell, own_table
from pcsched_xl.sheets.contents import Contents
from pcsched_xl.sheets.files import Remembered, publish_files, remembered
from pcsched_xl.sheets.own_tables import follow_table
from pcsched_xl.sheets.undo_store import Step, keep_step
from pcsched_xl.sheets.writing.names import define_name, find_name, named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import NEWEST_FORMAT, Kind, our_sheets
from pcsched_xl.xlsx.address import quote_sheet


def note_before(book: xw.Book, name: str) -> None:
    """Call this before changing an input. Inside `Outcome.write`, Undo then takes that back."""
    before = port_of(book).journal.before
    if name not in before:
        before[name] = state_of(book, name)


@contextmanager
def all_or_none(book: xw.Book) -> Iterator[None]:
    """If one input cannot be written, those that already were are put back."""
    try:
        yield
    except Exception:
        with suppress(Exception):
            restore(book, _changed(book))
        raise


@contextmanager
def one_step(book: xw.Book, held: HeldPlan) -> Iterator[None]:
    """What changes meanwhile is what Undo takes back. `held` is the plan from before.

    If nothing changes, Undo stays as it was.
    """
    try:
        yield
    except Exception:
        with suppress(Exception):
            _keep(book, held)
        raise
    _keep(book, held)


def state_of(book: xw.Book, name: str) -> Any:
    state: object
    if name == FILES:
        state = remembered(book)
    elif name == COLUMNS:
        spot = named_spot(book, COLUMNS)
        state = spot and [[text_of(cell) or None for cell in r] for r in spot_values(book, spot)]
    elif spot := _spot(book, name):
        state = {"cells": Contents.of(port_of(book), spot), "ours": _name_of_ours(book, name, spot)}
    else:
        state = None
    return json.loads(json.dumps(state))


def restore(book: xw.Book, states: Mapping[str, Any]) -> None:
    """Raises `Refusal` before anything is written, if a table no longer has room."""
    port, moved, in_place = port_of(book), [], {}
    for name in (name for name in states if name not in (FILES, COLUMNS)):
        state, spot = states[name], _spot(book, name)
        if state and spot and bool(state["ours"]) == bool(_name_of_ours(book, name, spot)):
            in_place[name] = Contents(*state["cells"]), spot
            in_place[name][0].check_room(port, spot)
        elif name not in CELLS:
            moved.append(name)
    port.show_all_rows(*(spot.name for _, spot in in_place.values()))
    for name, (contents, spot) in in_place.items():
        contents.put(port, spot)
        if name not in CELLS:
            follow_table(port, name, Spot(spot.name, contents.area_at(spot)))
    for name in moved:
        _point_back(book, name, states[name])
    if FILES in states:
        publish_files(book, {name: Remembered(*row) for name, row in states[FILES].items()})
    if COLUMNS in states:
        _restore_columns(book, states[COLUMNS])


def _keep(book: xw.Book, held: HeldPlan) -> None:
    journal, inputs = port_of(book).journal, _changed(book)
    is_new_plan = journal.genes is not None and (
        list(journal.genes) != list(held.genes) or journal.last not in (None, held.last)
    )
    if is_new_plan or inputs.keys() - {FILES}:
        keep_step(book, Step(dt.datetime.now().astimezone(), inputs, held if is_new_plan else None))


def _changed(book: xw.Book) -> dict[str, Any]:
    before = port_of(book).journal.before
    return {name: state for name, state in before.items() if state != state_of(book, name)}


def _spot(book: xw.Book, name: str) -> Spot | None:
    if name in CELLS:
        return own_cell(book, name)
    table = own_table(book, name)
    return table.spot if table else None


def _name_of_ours(book: xw.Book, name: str, spot: Spot) -> str | None:
    """The address of a table that is read from our sheet for it, and not from the planner's."""
    ours = None if name in CELLS else our_sheets(book, [kind := Kind[name.upper()]]).get(kind)
    return spot.area.address() if ours and ours.name == spot.name else None


def _point_back(book: xw.Book, name: str, state: Any) -> None:
    """A table that went to a sheet of ours, or came back from one, left the other as it was."""
    kind = Kind[name.upper()]
    if (ours := our_sheets(book, [kind]).get(kind)) is None:
        raise Refusal(f"The {name} table is no longer where it was, so it cannot be put back.")
    if state and state["ours"]:
        sheets.point_at(book, name, state["ours"])
        return
    earlier = find_name(book, f"{name}Before")
    define_name(book, f"{quote_sheet(ours.name)}!{name}", None)
    define_name(book, name, earlier.refers_to if earlier else None)
    define_name(book, f"{name}Before", None)


def _restore_columns(book: xw.Book, rows: list[list[Any]] | None) -> None:
    """A workbook that had no Columns reads its tables otherwise, so the name goes too."""
    header, *body = rows or state_of(book, COLUMNS) or [[]]
    if header:
        filled = [row for row in body if any(row)] if rows else []
        table = pd.DataFrame(filled, columns=header, dtype=object)
        sheets.write_table(book, COLUMNS, table, NEWEST_FORMAT)
    if rows is None:
        define_name(book, COLUMNS, None)
