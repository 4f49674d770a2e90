"""Bringing in the files that a planner has picked, whichever tables they hold."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
import xlwings as xw

from pcsched.result import OnProgress
from pcsched_xl import sheets
from pcsched_xl.actions.importing import Imported, import_orders
from pcsched_xl.actions.recognising import recognise
from pcsched_xl.actions.running import CLICK, Options, Outcome
from pcsched_xl.excel.ports import port_of
from pcsched_xl.file_tables import (
    COLUMNS,
    COLUMNS_FORMAT,
    COLUMNS_HEADERS,
    FILE_TABLES,
    Flags,
    Pick,
)
from pcsched_xl.notices import Question, Refusal, say_open
from pcsched_xl.own_table import key_of, text_of
from pcsched_xl.reading.own_tables import own_table
from pcsched_xl.sheets.file_columns import listed_picks
from pcsched_xl.sheets.files import remembered_files
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets


def picks_of(book: xw.Book, paths: Sequence[Path]) -> list[Pick]:
    """A file that the workbook knows keeps its table. The others are recognised."""
    known = {(pick.path, pick.sheet): pick for pick in _known(book)}
    paths = [path.parent.resolve() / path.name for path in paths]
    bill = own_table(book, "Components")
    components = set(map(key_of, bill.columns["Component"])) if bill else ()
    picks = recognise(paths, {key: pick.table for key, pick in known.items()}, components)
    return _checked([known.get((pick.path, pick.sheet), pick) for pick in picks])


def picks_again(book: xw.Book) -> list[Pick]:
    if not (picks := _known(book)):
        raise Refusal("No file has been read yet. Click Import files.")
    return _checked(picks)


def _checked(picks: list[Pick]) -> list[Pick]:
    tables = [pick.table for pick in picks if pick.table]
    for name in tables:
        if name not in FILE_TABLES:
            raise Refusal(f'"{name}" is not a table. On the Columns sheet, choose one under Holds.')
        if tables.count(name) > 1:
            raise Refusal(f"Two files hold {name}. On the Columns sheet, change one under Holds.")
    return picks


def _known(book: xw.Book) -> list[Pick]:
    """Those on the Columns sheet, and the remembered files of any other table."""
    listed, files = listed_picks(book), remembered_files(book)
    picks = [
        pick._replace(path=files.get(pick.table, pick.path))
        if pick.is_read and pick.table == pick.taken_as
        else pick
        for pick in listed
    ]
    taken = {name for pick in listed for name in (pick.table, pick.taken_as * pick.is_read)}
    return picks + [
        Pick(path, "", n, n, is_read=True) for n, path in files.items() if n not in taken
    ]


def options_of(picks: Sequence[Pick]) -> Options:
    used = [pick for pick in picks if pick.table]
    flags = Flags(sheet=[f"{pick.table}={pick.sheet}" for pick in used if pick.sheet])
    return Options(tables={pick.table: pick.path for pick in used}, flags=flags, picks=picks)


def as_taken(picks: Sequence[Pick], *, is_read: bool) -> list[Pick]:
    """The picks once they have been tried. One that was read before stays so."""
    return [
        p._replace(taken_as=p.table, is_read=is_read or (p.is_read and p.table == p.taken_as))
        for p in picks
    ]


def drop_stale_rows(book: xw.Book, picks: Sequence[Pick]) -> None:
    """Take out of Columns what was said of a file that is no longer to be its table's."""
    now = {pick.table: pick[:2] for pick in picks}
    stale = [p for p in listed_picks(book) if p.taken_as and now.get(p.taken_as) != p[:2]]
    given_up = {p.taken_as for p in stale if p.is_read and p.table != p.taken_as}
    never_read = {p.taken_as for p in stale if not p.is_read}
    if (given_up or never_read) and (spot := named_spot(book, COLUMNS)):
        header, *cells = ([text_of(c) or None for c in row] for row in spot_values(book, spot))
        rows = pd.DataFrame(cells, columns=header, dtype=object).dropna(how="all")
        rows = rows.reindex(columns=list(COLUMNS_HEADERS)).astype(object)
        unstored = rows["Table"].isin(never_read) & rows["Stored as"].isna()
        rows = rows[~(rows["Table"].isin(given_up) | unstored)]
        write_columns(book, rows.where(rows.notna(), None), (), picks)


def write_columns(
    book: xw.Book, rows: pd.DataFrame, questions: Sequence[Question], picks: Sequence[Pick] | None
) -> None:
    """Write the Columns sheet alone."""
    sheets.prepare_tables(book, [COLUMNS])
    sheets.write_table(book, COLUMNS, rows, COLUMNS_FORMAT, questions, picks)


def import_files(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Imported]:
    """An import that lists the `picks` of its options on the Columns sheet, and ends there."""
    outcome = import_orders(book, options=options, progress=progress)

    def show(target: xw.Book) -> None:
        outcome.write_sheets(target)
        if outcome.inputs.questions and (spot := our_sheets(target).get(Kind.COLUMNS)):
            port_of(target).show(spot.name)

    picks = as_taken(options.picks, is_read=True)
    unused = [pick for pick in picks if not pick.table]
    left = [
        f"{pick.taken_as} still has the rows that came from {pick.path.name}: clear them."
        for pick in options.picks
        if pick.is_read and pick.taken_as not in ("", *options.tables)
    ]
    told = [outcome.headline, say_taken(unused), *left, ask_for_answers(outcome.inputs.questions)]
    headline = " ".join(filter(None, told))
    return replace(
        outcome, headline=headline, write_sheets=show, picks=picks, is_about_a_plan=False
    )


def say_taken(picks: Sequence[Pick]) -> str:
    each = (
        f'The sheet "{pick.sheet}" of ' * bool(pick.sheet)
        + f"{pick.path.name} "
        + (f"holds {pick.table}." if pick.table else "is not used.")
        for pick in picks
    )
    return " ".join(each)


def ask_for_answers(questions: Sequence[Question]) -> str:
    answer = f"{say_open(questions)}: answer on the Columns sheet, and click Read again."
    return answer if questions else ""
