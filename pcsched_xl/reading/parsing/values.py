"""Reading a column of raw values as what its field declares."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pcsched.model.values import Field, Kind
from pcsched_xl.engine import UNCALCULATED
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.parsing import dates, hours, numbers
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.text import (
    Unreadable,
    is_blank,
    is_dash,
    is_error,
    quote,
    says_nothing,
    tidy,
)

T = TypeVar("T")

#: The `unit` of a resource's field. A resource may be hours, litres or anything else.
ANY_UNIT = "any"

_PLAIN_NUMBERS = (Kind.NUMBER, Kind.MONEY, Kind.HOURS, Kind.DAYS, Kind.SHARE, Kind.COUNT)
_ORDINAL = re.compile(r"(\d\d?)(?:st|nd|rd|th)", re.IGNORECASE)
_YES = frozenset({"true", "yes", "y", "on", "1", "wahr", "vrai", "verdadero", "vero", "ja"})
_NO = frozenset({"false", "no", "n", "off", "0", "falsch", "faux", "falso", "nein"})
_NO_LIMIT = frozenset({"no limit", "unlimited", "no cap", "never", "inf", "infinity", "∞"})
_AMOUNTS = {
    **numbers.WEIGHT,
    **numbers.PIECES,
    **dict.fromkeys(["h", "l", "litre", "litres", "liter", "liters", "m", "m2", "m3", "kwh"], 1),
}
_UNITS = {
    "kg": numbers.WEIGHT,
    "seconds": numbers.SECONDS,
    "points": {"points": 1},
    ANY_UNIT: _AMOUNTS,
}


@dataclass(frozen=True)
class Style:
    """How a source writes numbers and dates, as far as is known.

    `assumed` is true where `decimal` follows from the kind of file and not from its values.
    """

    decimal: str | None = None
    day_first: bool | None = None
    in_1904: bool = False
    assumed: bool = False

    def refined(self, values: Iterable[object]) -> "Style":
        """What these values prove wins over what was known. Mixed proof settles nothing."""
        texts = [value for value in values if isinstance(value, str) and not value.isdigit()]
        style = self
        if marks := numbers.decimal_marks(texts):
            style = replace(style, decimal=_only(marks), assumed=False)
        if orders := dates.day_orders(texts):
            style = replace(style, day_first=_only(orders))
        return style


def style_of(grid: Grid, rows: Sequence[int], columns: Iterable[int]) -> Style:
    """The style that these cells of a table prove."""
    known = Style(grid.decimal, in_1904=grid.in_1904, assumed=grid.decimal is not None)
    return known.refined(grid.rows[row][column] for column in columns for row in rows)


def resource_field(name: str, blank: str = "none") -> Field:
    return Field(name, name, name, ANY_UNIT, Kind.NUMBER, "", blank=blank)


def require_value(value: object) -> None:
    """Refuse a cell whose value Excel could not work out, or has not."""
    if value == UNCALCULATED:
        raise Unreadable(
            "is a formula with no saved value. Open the workbook in Excel, save it and try again."
        )
    if is_error(value):
        raise Unreadable(f"shows the error {value}. Mend the formula, or type a value.")


def parse_value(value: object, field: Field, style: Style) -> Any:
    """The clean value of one cell, or None for a blank one. Dates keep their time of day."""
    if type(value) is float and field.kind in _PLAIN_NUMBERS and math.isfinite(value):
        return value
    if isinstance(value, str):
        require_value(value)
    if is_blank(value) or _means_blank(value, field):
        if field.blank is None:
            raise Unreadable("is blank, but needs a value.")
        return None
    match field.kind:
        case Kind.TEXT | Kind.CHOICE:
            return parse_name(value)
        case Kind.NAMES:
            return value if isinstance(value, str) else parse_name(value)
        case Kind.FLAG:
            return _parse_flag(value)
        case Kind.DATE:
            return dates.parse_date(value, style.day_first, style.in_1904)
        case Kind.DAY:
            return _parse_day(value, style)
        case Kind.HOURS:
            return hours.parse_hours(value, style.decimal)
        case Kind.MONEY:
            return numbers.parse_number(value, style.decimal, money=True)
        case Kind.SHARE:
            return numbers.parse_number(value, style.decimal, numbers.SHARE)
        case Kind.DAYS:
            return numbers.parse_number(value, style.decimal, numbers.DAYS)
        case Kind.COUNT:
            return numbers.parse_number(value, style.decimal, numbers.PIECES)
    if field.unit == ANY_UNIT and (isinstance(value, dt.time | dt.timedelta) or ":" in str(value)):
        return hours.parse_hours(value)
    return numbers.parse_number(value, style.decimal, _UNITS.get(field.unit))


def as_seen(grid: Grid, rows: Sequence[int], column: int, field: Field) -> list[object]:
    """A column's values, with the number format applied where it changes their meaning."""
    values = [grid.rows[row][column] for row in rows]
    is_name = field.kind in (Kind.TEXT, Kind.NAMES)
    if not (is_name or field.kind is Kind.HOURS or field.unit == ANY_UNIT):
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
    raw = as_seen(grid, rows, column, field)
    is_name = field.kind in (Kind.TEXT, Kind.NAMES)
    style = style if is_name else style.refined(raw)
    values: list[Any] = []
    for index, value in enumerate(raw):
        try:
            values.append(parse_value(value, field, style))
        except Unreadable as error:
            values.append(None)
            name = subject(index) if subject else field.name
            findings.error(grid.place(rows[index], column), f"{name} {error}")

    def place(index: int) -> Place:
        return grid.place(rows[index], column)

    if style.assumed and not is_name:
        _warn_of_assumed_mark(raw, values, place, findings)
    return _without_times(values, field, place, findings)


def _warn_of_assumed_mark(
    raw: list[object], values: list[Any], place: Callable[[int], Place], findings: Findings
) -> None:
    for index, (text, value) in enumerate(zip(raw, values, strict=True)):
        if isinstance(value, float) and "," in str(text) and numbers.needs_decimal_mark(text):
            message = f"{quote(text)} was read as {quote(value)}: its comma marks thousands."
            findings.warn(place(index), message)
            return


def _without_times(
    values: list[Any], field: Field, place: Callable[[int], Place], findings: Findings
) -> list[Any]:
    if field.kind not in (Kind.DATE, Kind.DAY):
        return values
    for index, value in enumerate(values):
        if isinstance(value, dt.datetime) and dt.time() < value.time() < dt.time(23, 59):
            message = f"{field.name} goes by whole days, so the time {value:%H:%M} is not used."
            findings.warn(place(index), message)
            break
    return [value.date() if isinstance(value, dt.datetime) else value for value in values]


def _means_blank(value: object, field: Field) -> bool:
    if field.blank is None or not isinstance(value, str) or value.isdigit():
        return False
    if field.kind is Kind.NAMES:
        return False
    if field.kind is Kind.TEXT:
        return is_dash(value)
    if is_dash(value) and field.blank in ("no limit", "no cap", "the general value"):
        raise Unreadable(
            f"is a dash, which could mean 0 or {field.blank}. Type 0, or clear the cell."
        )
    word = tidy(value).casefold()
    unlimited = word in _NO_LIMIT and field.blank.startswith(("no ", "never"))
    return is_dash(value) or says_nothing(value) or unlimited or word == field.blank


def _parse_flag(value: object) -> bool:
    word = quote(value).strip('"').casefold()
    if word not in _YES | _NO:
        raise Unreadable(f"is {quote(value)}. Type TRUE or FALSE.")
    return word in _YES


def _parse_day(value: object, style: Style) -> float | dt.datetime:
    if isinstance(value, str) and (ordinal := _ORDINAL.fullmatch(tidy(value))):
        return float(ordinal[1])
    if dates.looks_like_date(value):
        return dates.parse_date(value, style.day_first)
    try:
        day = numbers.parse_number(value, style.decimal, numbers.DAYS)
    except Unreadable:
        if numbers.needs_decimal_mark(value):
            raise
        raise Unreadable(
            f"is {quote(value)}, which is neither a day number nor a whole date. "
            "Type 24, say, or 2027-03-24."
        ) from None
    return dates.parse_date(day) if dates.is_compact_date(day) else day


def _only(choices: set[T]) -> T | None:
    return next(iter(choices)) if len(choices) == 1 else None
