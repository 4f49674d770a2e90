"""Reading a column of a grid as what its field declares."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import Any

from pcsched.model.values import Field, Kind
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.parsing import days, hours, numbers
from pcsched_xl.reading.parsing.days import Remark
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable, quote
from pcsched_xl.reading.parsing.values import ANY_UNIT, parse_value

NAME_KINDS = (Kind.TEXT, Kind.NAMES)
_DAY_KINDS = (Kind.DATE, Kind.DAY, Kind.MOMENT)


def style_of(grid: Grid, rows: Sequence[int], columns: Iterable[int], around: Style) -> Style:
    """The style that these cells of a table prove. Where they prove none, that `around` it."""
    decimal = grid.decimal or around.decimal
    known = replace(around, decimal=decimal, in_1904=grid.in_1904, assumed=decimal is not None)
    return known.refined(grid.rows[row][column] for column in columns for row in rows)


def as_seen(grid: Grid, rows: Sequence[int], column: int, field: Field) -> list[object]:
    """A column's values, with the number format applied where it changes their meaning."""
    values = [grid.rows[row][column] for row in rows]
    is_name = field.kind in NAME_KINDS
    if not (is_name or field.kind is Kind.HOURS or field.unit in (ANY_UNIT, "%")):
        return values
    if not any(isinstance(value, int | float | dt.datetime) for value in values):
        return values
    codes = grid.number_formats(rows, column)
    times = {code for code in set(codes) if hours.is_time_format(code)}
    for index, (value, code) in enumerate(zip(values, codes, strict=True)):
        if code in times:
            values[index] = hours.as_duration(value)
        elif is_name and isinstance(value, int | float):
            values[index] = parse_name(value, code)
        elif field.unit == "%" and "%" in code and isinstance(value, int | float):
            values[index] = round(100.0 * value, 10)
    return values


def read_column(
    grid: Grid,
    rows: Sequence[int],
    column: int,
    field: Field,
    style: Style,
    findings: Findings,
    subject: Callable[[int], str] | None = None,
) -> list[Any]:
    """Clean values for these rows. A value that cannot be read is reported and left as None.

    `subject` names the value at a position in `rows`, for messages.
    """

    def say(remark: Remark) -> None:
        name = subject(remark.at) if subject else field.name
        tell = findings.error if remark.is_fault else findings.warn
        tell(grid.place(rows[remark.at], column), message := f"{name} {remark.words}")
        if remark.is_fault:
            grid.unreadable[rows[remark.at], column] = message

    raw, coded = as_seen(grid, rows, column, field), None
    if field.kind in _DAY_KINDS:
        raw, coded = days.decoded(raw, field, style)
    style = style if field.kind in NAME_KINDS else style.for_column(raw)
    values: list[Any] = []
    parse = partial(parse_value, field=field, style=style)
    parse_text = cache(parse)  # a column repeats its dates, names and amounts
    for index, value in enumerate(raw):
        try:
            values.append(parse_text(value) if isinstance(value, str) else parse(value))
        except Unreadable as error:
            values.append(None)
            say(Remark(index, str(error), is_fault=True))
    if field.kind not in _DAY_KINDS:
        remarks = list(islice(_open_marks(raw, values, field, style), 1))
    else:
        remarks = [coded] if coded else []
        doubts = islice(days.doubts(values, field, style), 1)
        remarks += [doubt for doubt in doubts if not coded or doubt.at != coded.at]
        remarks += islice(_unused_times(values), field.kind is not Kind.MOMENT)
        values = [_as_day(value, field) for value in values]
    for remark in remarks:
        say(remark)
    return values


def _open_marks(
    raw: list[object], values: list[Any], field: Field, style: Style
) -> Iterator[Remark]:
    """Values such as 2.400, where the reading was assumed or leaves a fraction of a piece."""
    counts = field.unit.startswith("pieces") and not numbers.decimal_marks(raw)
    for index, (text, value) in enumerate(zip(raw, values, strict=True)):
        if (
            (style.assumed or counts)
            and isinstance(value, float)
            and numbers.needs_decimal_mark(text)
        ):
            is_assumed = style.assumed and ("," in str(text) or abs(value) >= 1000)
            if is_assumed or (counts and value % 1):
                yield Remark(index, f"is {quote(text)}, and was read as {quote(value)}.")


def _unused_times(values: list[Any]) -> Iterator[Remark]:
    for index, value in enumerate(values):
        if isinstance(value, dt.datetime) and dt.time() < value.time() < dt.time(23, 59):
            yield Remark(index, f"goes by whole days, so the time {value:%H:%M} is not used.")


def _as_day(value: object, field: Field) -> object:
    """A cell cannot tell a date from its midnight, so midnight is the whole day."""
    if isinstance(value, dt.datetime) and (
        field.kind is not Kind.MOMENT or value.time() == dt.time()
    ):
        return value.date()
    return value
