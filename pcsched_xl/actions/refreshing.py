"""Orders from a file, matched to the planner's own table."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import xlwings as xw

from pcsched.wording import listed
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Place
from pcsched_xl.reading.locating import table_layout, table_titles
from pcsched_xl.reading.refreshed import RefreshedGrid
from pcsched_xl.sheets.order_table import ORDERS, Refresh


def refresh_of(book: xw.Book, fresh: pd.DataFrame) -> Refresh:
    return Refresh.of(book, table_layout(book, ORDERS), table_titles(book, ORDERS), fresh)


def say_kept(columns: list[str]) -> str:
    return f"The file has no {listed(columns, most=len(columns))}, so each order keeps yours."


def as_if_imported(book: xw.Book, read: Callable[..., Inputs], file: str) -> Inputs:
    """The inputs that `read` would give after an import of the orders. Nothing is written."""
    alone = read()
    refresh = refresh_of(book, alone.tables[ORDERS])
    if not (refresh.spot and refresh.kept):
        return alone
    grid = RefreshedGrid(
        book,
        refresh.titled,
        spot=refresh.spot,
        own=refresh.own,
        matches=refresh.matches,
        in_file=alone.locators[ORDERS],
    )
    inputs, kept = read(refreshed=grid), Place(words=file).notice(say_kept(refresh.kept))
    return replace(inputs, warnings=(kept, *alone.warnings, *inputs.warnings))
