"""What a cell can hold, and what Excel makes of a value that is assigned to one."""

import datetime as dt
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import NamedTuple, TypeAlias

from pcsched_xl.xlsx.limits import CELL_TEXT

UNCALCULATED = "#UNCALCULATED!"
ERRORS = frozenset({"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"})


@dataclass(frozen=True)
class CellError:
    """An error value such as #N/A, as against text that reads the same."""

    code: str


Value: TypeAlias = float | str | bool | CellError | None


class Entry(NamedTuple):
    """The outcome of assigning to a cell. `number_format` applies if the cell has none."""

    value: Value
    number_format: str | None = None
    formula: str | None = None
    quoted: bool = False


_NUMBERS = (float, int, Decimal)
_NUMBER = re.compile(r"([+-]?)[$£€]?((?:\d{1,3}(?:,\d{3})+|\d+)\.?\d*|\.\d+)([eE][+-]?\d+)?(%?)")
_TIME = re.compile(r"(\d{1,4}):([0-5]?\d)(?::([0-5]?\d))?")
_DATE_PATTERNS = ("%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%d-%b-%Y", "%d %b %Y", "%Y-%m-%d %H:%M")
_DAY_PATTERNS = ("%m/%d", "%m-%d", "%d-%b", "%d %b", "%b %d", "%b-%d", "%B %d")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm|a/p', re.IGNORECASE)


def to_serial(moment: dt.date, date1904: bool) -> float:
    if not isinstance(moment, dt.datetime):
        moment = dt.datetime.combine(moment, dt.time())
    return (moment.replace(tzinfo=None) - _epoch(date1904)) / dt.timedelta(days=1)


def from_serial(serial: float, date1904: bool) -> dt.datetime | float:
    """The date, or the bare number where Excel could show no date for it."""
    if serial >= 0:
        with suppress(OverflowError):
            return _epoch(date1904) + dt.timedelta(milliseconds=round(serial * 86_400_000))
    return serial


def _epoch(date1904: bool) -> dt.datetime:
    return dt.datetime(1904, 1, 1) if date1904 else dt.datetime(1899, 12, 30)


@cache
def is_date_format(number_format: str) -> bool:
    """Whether Excel hands over such a cell as a date. A bare time arrives as a share of a day."""
    codes = set(_LITERALS.sub("", number_format).partition(";")[0].lower())
    return bool(codes & {"y", "d"}) or ("m" in codes and not codes & {"h", "s"})


@cache
def shows_date_or_time(number_format: str) -> bool:
    return bool(set(_LITERALS.sub("", number_format).lower()) & set("ymdhs"))


def entered(value: object, *, text_cell: bool, date1904: bool) -> Entry:
    """Treat a value as an English-language Excel does: text is read as if it had been typed."""
    if value is None or value == "":
        return Entry(None)
    if isinstance(value, bool):
        return Entry(value)
    if isinstance(value, _NUMBERS):
        return Entry(float(value) if math.isfinite(value) else CellError("#NUM!"))
    if isinstance(value, dt.date):
        serial = to_serial(value, date1904)
        return Entry(serial, "m/d/yyyy h:mm" if serial % 1 else "m/d/yyyy")
    if not isinstance(value, str):
        raise TypeError(f"Excel cannot hold a value of type {type(value).__name__}")
    if len(value.removeprefix("'")) > CELL_TEXT:
        raise ValueError(f"Excel cannot hold more than {CELL_TEXT} characters in a cell")
    if value.startswith("'"):
        return Entry(value[1:], quoted=True)
    return Entry(value) if text_cell else _typed(value, date1904)


def _typed(text: str, date1904: bool) -> Entry:
    bare = text.strip()
    if bare.upper() in ("TRUE", "FALSE"):
        return Entry(bare.upper() == "TRUE")
    if bare in ERRORS:
        return Entry(CellError(bare))
    if match := _NUMBER.fullmatch(bare):
        number = float(match[1] + match[2].replace(",", "") + (match[3] or ""))
        if math.isfinite(number):
            return Entry(number / 100, "0%") if match[4] else Entry(number)
    if len(text) > 1 and text[0] in "=+-":
        return Entry(CellError(UNCALCULATED), formula=text.removeprefix("="))
    if match := _TIME.fullmatch(bare):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return Entry((hours * 3600 + minutes * 60 + seconds) / 86_400, "h:mm")
    if moment := _typed_date(bare):
        return entered(moment, text_cell=False, date1904=date1904)
    return Entry(text)


def _typed_date(text: str) -> dt.datetime | None:
    if len(text) > 20 or not re.search(r"\d[-/ ]|[-/ ]\d", text):
        return None
    attempts = [(text, pattern) for pattern in _DATE_PATTERNS]
    attempts += [(f"{text};{dt.date.today().year}", f"{pattern};%Y") for pattern in _DAY_PATTERNS]
    for attempt in attempts:
        with suppress(ValueError):
            return dt.datetime.strptime(*attempt)
    return None
