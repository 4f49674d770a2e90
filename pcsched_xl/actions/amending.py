"""What the actions share that change a table of inputs, and the plan along with it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import pandas as pd
import xlwings as xw

import pcsched
from pcsched_xl import sheets
from pcsched_xl.actions.running import Outcome, Run
from pcsched_xl.actions.tables import put_table
from pcsched_xl.own_table import key_of
from pcsched_xl.reading import read_inputs
from pcsched_xl.reading.own_tables import own_table
from pcsched_xl.sheets.by_line import ByHand

T = TypeVar("T")


class Amendment(NamedTuple):
    """`rows` take the place of the `table`'s or, with `append`, follow them. `genes` are the plan
    from then on, and `origin` says in a sentence where it came from."""

    table: str
    rows: pd.DataFrame
    genes: Sequence[str]
    origin: str
    append: bool = False
    by_hand: ByHand | None = None


def amended(run: Run, value: T, headline: str, change: Amendment) -> Outcome[T]:
    def write_own(book: xw.Book) -> None:
        # A write that Excel broke off is tried again, and must not add its rows twice.
        if not (change.append and _has(book, change)):
            put_table(book, change.table, change.rows, append=change.append)

    def write_sheets(book: xw.Book) -> None:
        # Read again, so that the sheets and the stored plan are those of the table as it now is.
        inputs = read_inputs(book, overrides=run.options.overrides)
        plan = pcsched.score(inputs.problem, change.genes)
        sheets.write_check(book, inputs, plan.genes, plan, change.origin, change.by_hand)

    return replace(run.outcome(value, headline, write_sheets), write_own=write_own)


def _has(book: xw.Book, change: Amendment) -> bool:
    """Whether the table already has the rows, by their first column."""
    table, key = own_table(book, change.table), change.rows.columns[0]
    there = set(map(key_of, table.columns.get(key, ()))) if table else set()
    return there.issuperset(map(key_of, change.rows[key]))
