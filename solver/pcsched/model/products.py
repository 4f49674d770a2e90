"""The product table: finding its columns and checking its cells."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.fields import COLUMNS, MAX_PRODUCTS, REQUIRED_COLUMNS
from pcsched.model.values import Field, Kind

Columns = dict[str, list[Any]]
"""Checked values by column name. A blank or wrong cell holds the column's default."""


def header_key(header: object) -> str:
    """A header without its letter case, stray spaces or unit in brackets."""
    return " ".join(re.sub(r"\(.*?\)|\[.*?\]", " ", str(header)).split()).casefold()


def check_products(
    table: pd.DataFrame, resources: Iterable[str], dated: bool, faults: list[Fault]
) -> Columns:
    """Every declared column and each resource's. Adds what is wrong to `faults`."""
    if not 0 < len(table) <= MAX_PRODUCTS:
        message = f"The product table has {len(table):,} rows; it needs 1 to {MAX_PRODUCTS:,}."
        raise InputError([*faults, Fault(message, "Products")])
    columns: Columns = {}
    for field in COLUMNS.values():
        cells = _find(table, field.name, faults)
        if cells is None and field in REQUIRED_COLUMNS and field.blank is None:
            faults.append(Fault(f'The product table has no "{field.name}" column.', "Products"))
        columns[field.name] = _check_column(field, cells, len(table), dated, faults)
    for row, name in enumerate(resources):
        cells = _find(table, name, faults)
        if cells is None:
            message = f'The resource "{name}" needs a column of that name in the product table.'
            faults.append(Fault(message, "Resources", row, "Resource"))
        if name not in columns:
            use = Field(name, name, name, "", Kind.NUMBER, "", blank="none used", default=0.0)
            columns[name] = _check_column(use, cells, len(table), dated, faults)
    if not any(columns["Product"]):
        raise_any(faults)
    faults.extend(_check_rows(columns))
    return columns


def _find(table: pd.DataFrame, name: str, faults: list[Fault]) -> list[Any] | None:
    """The column headed `name` exactly, or else the one that differs only in case or unit."""
    headers = list(table.columns)
    found = [i for i, header in enumerate(headers) if header == name] or [
        i for i, header in enumerate(headers) if header_key(header) == header_key(name)
    ]
    if len(found) > 1:
        faults.append(Fault(f'The product table has more than one "{name}" column.', "Products"))
    return table.iloc[:, found[0]].tolist() if found else None


def _check_column(
    field: Field, cells: list[Any] | None, rows: int, dated: bool, faults: list[Fault]
) -> list[Any]:
    values = [field.default] * rows
    for row, cell in enumerate(cells or ()):
        try:
            values[row] = field.check(cell)
        except ValueError as error:
            faults.append(Fault(str(error), "Products", row, field.name))
    dates = [] if dated else [row for row, value in enumerate(values) if isinstance(value, dt.date)]
    if dates:
        message = f"{field.name} is a date, so StartDate must be filled in."
        faults.append(Fault(message, "Products", dates[0], field.name))
    return values


def _check_rows(columns: Columns) -> Iterable[Fault]:
    names: set[str] = set()
    for row, name in enumerate(columns["Product"]):
        if name in names and name is not None:
            message = f'"{name}" is in the product table twice. Give each row its own name.'
            yield Fault(message, "Products", row, "Product")
        names.add(name)
    for row, (least, most) in enumerate(
        zip(columns["Min units"], columns["Max units"], strict=True)
    ):
        if most is not None and least > most:
            message = f"Min units ({least}) is above Max units ({most})."
            yield Fault(message, "Products", row, "Min units")
    for row, earlier in enumerate(columns["After"]):
        for name in earlier:
            if name not in names:
                message = f'After names "{name}", which is not in the product table.'
                yield Fault(message, "Products", row, "After")
