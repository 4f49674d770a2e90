"""Any table of inputs: finding its columns and checking its cells."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from pcsched.model.faults import Fault
from pcsched.model.values import Field, Kind

Columns = dict[str, list[Any]]
"""Checked values by column name. A blank or wrong cell holds the column's default."""

_BRACKETS = re.compile(r"\((.*?)\)|\[(.*?)\]")
_TIME_UNIT = r"(\s*[(\[](?i:h|hrs?|hours?|mins?|minutes?|s|secs?|seconds?)[)\]])?"
_PER_HOUR = {r"\b(s|secs?|seconds?)\b": 3600, r"\b(mins?|minutes?)\b": 60}


def header_key(header: object) -> str:
    """A header without its letter case, stray spaces or unit in brackets."""
    return " ".join(_BRACKETS.sub(" ", str(header)).split()).casefold()


def title(name: str) -> str:
    return "The product table" if name == "Products" else f"The {name} table"


def check_table(
    name: str, table: pd.DataFrame, fields: Iterable[Field], dated: bool, faults: list[Fault]
) -> Columns:
    """These columns of the range `name`. Adds what is wrong to `faults`."""
    columns: Columns = {}
    for field in fields:
        columns[field.name] = values = [field.default] * len(table)
        position = find_field(name, table, field, faults)
        if position is None:
            if field.blank is None:
                faults.append(Fault(f'{title(name)} has no "{field.name}" column.', name))
            continue
        scale = _scale(field, table.columns[position])
        for row, cell in enumerate(table.iloc[:, position].tolist()):
            try:
                value = field.check(cell)
                values[row] = value * scale if value and scale != 1 else value
            except ValueError as error:
                faults.append(Fault(str(error), name, row, field.name))
        dates = (row for row, value in enumerate(values) if isinstance(value, dt.date))
        if not dated and (first := next(dates, None)) is not None:
            message = f"{field.name} is a date, so StartDate must be filled in."
            faults.append(Fault(message, name, first, field.name))
    return columns


def find_column(name: str, table: pd.DataFrame, header: str, faults: list[Fault]) -> int | None:
    """The column headed so exactly, or else the one that differs only in case or unit."""
    return _find(name, table.columns.tolist(), header, faults)


def _find(name: str, headers: list[Any], header: str, faults: list[Fault]) -> int | None:
    found = [i for i, each in enumerate(headers) if each == header] or [
        i for i, each in enumerate(headers) if header_key(each) == header_key(header)
    ]
    if len(found) > 1:
        faults.append(Fault(f'{title(name)} has more than one "{header}" column.', name))
    return found[0] if found else None


def find_field(name: str, table: pd.DataFrame, field: Field, faults: list[Fault]) -> int | None:
    """Orders has always carried columns of the planner's own. So there, a column that came later
    counts only under its exact name, or with a unit of time after that."""
    headers = table.columns.tolist()
    if name == "Orders" and field.since >= 3:
        exact = re.escape(field.name) + _TIME_UNIT * (field.kind is Kind.HOURS)
        headers = [each if re.fullmatch(exact, str(each)) else "" for each in headers]
    return _find(name, headers, field.name, faults)


def as_typed(name: str, table: pd.DataFrame, fields: Iterable[Field], columns: Columns) -> Columns:
    """The checked columns, less those of format 3 that the table does not have."""
    absent = {f.name for f in fields if f.since >= 3 and find_field(name, table, f, []) is None}
    return {header: cells for header, cells in columns.items() if header not in absent}


def uses_format_3(fields: Iterable[Field], columns: Columns) -> bool:
    later = (field for field in fields if field.since >= 3)
    return any(cell != field.default for field in later for cell in columns[field.name])


def _scale(field: Field, header: object) -> float:
    """What turns a time or a rate into hours, where its header has seconds or minutes."""
    unit = _BRACKETS.search(str(header).casefold())
    per_hour = next((n for word, n in _PER_HOUR.items() if unit and re.search(word, unit[0])), 1)
    if field.name == "Rate":
        return per_hour
    return 1 / per_hour if field.kind is Kind.HOURS else 1


def twins(name: str, columns: Columns, column: str) -> Iterator[Fault]:
    """A fault for each row that repeats a name."""
    seen = set()
    for row, label in enumerate(columns[column]):
        if label in seen and label is not None:
            where = title(name).replace("The", "the")
            message = f'"{label}" is in {where} twice. Give each row its own name.'
            yield Fault(message, name, row, column)
        seen.add(label)


def strangers(
    name: str, columns: Columns, column: str, known: Iterable[str], home: str
) -> Iterator[Fault]:
    """A fault for each name in a column that the table `home` does not have."""
    known, where = set(known), title(home).replace("The", "the")
    for row, cell in enumerate(columns[column]):
        for label in cell if isinstance(cell, tuple) else [cell]:
            if label is not None and label not in known:
                message = f'{column} names "{label}", which is not in {where}.'
                yield Fault(message, name, row, column)
