"""A table as a CSV file for the plant's other systems."""

import csv
import datetime as dt
import tempfile
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path

import pandas as pd

from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.columns import cell_value

_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def write_table_csv(table: pd.DataFrame, path: Path) -> None:
    """An earlier file is replaced only by a whole one."""
    rows = [list(table.columns), *table.to_numpy(object).tolist()]
    path = path.resolve()
    try:
        with tempfile.TemporaryDirectory(prefix=".pcsched-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            # The byte-order mark is how Excel tells UTF-8.
            with draft.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file).writerows(map(_field, row) for row in rows)
            draft.replace(path)
    except OSError as error:
        raise Refusal(f"{path} could not be written: {error.strerror or error}.") from None


def carried_beside(carried: pd.DataFrame, ours: Collection[str]) -> pd.DataFrame:
    """The order's own columns, under headers that are none of `ours`. Their numbers may be long
    codes, so they keep every digit."""
    columns = carried.rename(columns=lambda name: f"Order {name}" if name in ours else name)
    return columns.astype(object).map(_exact)


def days_of(table: pd.DataFrame, column: str) -> "pd.Series[object]":  # type: ignore[type-var]
    """The day in which each hour of a column ends: a date, or without dates its number.

    Midnight ends the day before it, as it does in a deadline.
    """
    if f"{column} time" not in table:
        return -(-table[column].round(6) // 24)
    moments = map(cell_value, table[f"{column} time"])
    second = dt.timedelta(seconds=1)
    days = [(at - second).date() if isinstance(at, dt.datetime) else at for at in moments]
    return pd.Series(days, table.index, object)


def typed_deadlines(table: pd.DataFrame) -> "pd.Series[object]":  # type: ignore[type-var]
    """Due as the planner gives it: a bare date, a date with its time, or a day number."""
    if "Due time" not in table:
        return table["Due"] / 24
    return days_of(table, "Due").where(table["Due"] % 24 == 0, table["Due time"].astype(object))


def _exact(value: object) -> object:
    if isinstance(value, float) and not pd.isna(value):
        return Decimal(repr(value) if value.is_integer() else f"{value:.15g}").normalize()
    return value


def _field(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if type(value) is dt.date:
        return value.isoformat()
    value = cell_value(value)
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, float):
        return f"{value:.12g}"
    # A spreadsheet that opened the file would run such text as a formula.
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_SIGNS):
        return f"'{value}"
    return value
