"""Dates as business systems code them, and the fillers that they write for "no date".

A code such as 270301 says little by itself. A reading holds if it fits every code in the column,
and gives dates near the plan.
"""

import calendar
import datetime as dt
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pcsched_xl.reading.parsing.languages import fold

#: A day number above this, ten years, is more likely a code than a day.
FURTHEST_DAY = 3660

_YEARS_WITHOUT_A_START = range(2015, 2061)
_FILLER = re.compile(
    r"0{6,8}|9{4,8}|0000-00-00|00?[-./]00?[-./](?:0000|00|1900)|99[-./]99[-./]9{2,4}"
    r"|[_ ]*[./][_ ]*[./][_ ]*|#"
    r"|(?:9999|2999|4712)[-./]?12[-./]?31|(?:31[-./]?12|12[-./]?31)[-./]?(?:9999|2999|4712)"
    r"|(?:0001|1753|1900)[-./]?01[-./]?01|0?1[-./]0?1[-./](?:0001|1753|1900)"
    r"|1899[-./]?12[-./]?3[01]|(?:3[01][-./]12|12[-./]3[01])[-./]1899"
)
_MIDNIGHT = re.compile(r"[ t](?:0?0:00|12:00(?=.*am)|23:59).*$")
_WEEK = r"(?:w|wk|cw|kw|week|s|sem)\.? ?"
_WEEK_TEXTS = (
    re.compile(rf"(?P<year>20\d\d)[-/. ]?{_WEEK}(?P<part>\d\d?)"),
    re.compile(rf"{_WEEK}(?P<part>\d\d?)[-/., ]+(?P<year>(?:20)?\d\d)"),
)
_PERIOD_TEXTS = (
    re.compile(r"(?P<year>20\d\d)[-/](?P<part>\d\d)"),
    re.compile(r"(?P<part>\d\d?)[-/.](?P<year>20[1-5]\d)"),
)

Span = tuple[dt.date, dt.date]


@dataclass(frozen=True)
class Reading:
    """One way to read a column: the first and last day that each of its codes stands for."""

    name: str
    spans: tuple[Span, ...]


def is_filler(value: object, among_dates: bool) -> bool:
    """Whether a value stands for "no date". 1 Jan 1900 may be day 1, unless it is `among_dates`."""
    if isinstance(value, dt.date):
        return _FILLER.fullmatch(value.isoformat()[:10]) is not None and (
            among_dates or value.year not in (1899, 1900)
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = f"{value:.15g}"
    return isinstance(value, str) and bool(_FILLER.fullmatch(_MIDNIGHT.sub("", fold(value))))


def code_of(value: object) -> str | None:
    """A value's code: its digits if they are too many for a day, or W202708 for a week's text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.15g}" if FURTHEST_DAY < value < 1e14 else None
    if not isinstance(value, str) or not 4 <= len(value) < 20:
        return None
    text = fold(value)
    if re.fullmatch(r"[0-9]+|[0-9]{5}[.,][0-9]+", text):
        text = text.replace(",", ".")
        return text if float(text) > FURTHEST_DAY else None
    for mark, shapes in (("W", _WEEK_TEXTS), ("P", _PERIOD_TEXTS)):
        for shape in shapes:
            if match := shape.fullmatch(text):
                return f"{mark}20{match['year'][-2:]}{int(match['part']):02}"
    return None


def readings(codes: Sequence[str], start: dt.date | None, in_1904: bool) -> list[Reading]:
    """The different readings that fit all of these codes."""
    years = range(start.year - 10, start.year + 11) if start else _YEARS_WITHOUT_A_START
    found: dict[tuple[Span, ...], Reading] = {}
    for name, shape, build in _schemes(in_1904):
        try:
            spans = tuple(build(*_parts(shape, code)) for code in codes)
        except (ValueError, OverflowError):
            continue
        if spans and all(first.year in years for first, _ in spans):
            found.setdefault(spans, Reading(name, spans))
    return list(found.values())


def _parts(shape: str, code: str) -> list[float]:
    match = re.fullmatch(shape, code) or re.fullmatch(shape, f"0{code}")  # Excel drops that zero
    if match is None:
        raise ValueError(code)
    return [float(part) if "." in part else int(part) for part in match.groups()]


def _date(year: int, month: int, day: int) -> Span:
    return (dt.date(year + 2000 if year < 100 else year, month, day),) * 2


def _day_of_year(year: int, day: int) -> Span:
    first = _date(year, 1, 1)[0]
    if not 1 <= day <= 365 + calendar.isleap(first.year):
        raise ValueError(day)
    return (first + dt.timedelta(day - 1),) * 2


def _week(year: int, week: int) -> Span:
    return dt.date.fromisocalendar(year, week, 1), dt.date.fromisocalendar(year, week, 7)


def _month(year: int, month: int) -> Span:
    return dt.date(year, month, 1), dt.date(year, month, calendar.monthrange(year, month)[1])


def _schemes(in_1904: bool) -> list[tuple[str, str, Callable[..., Span]]]:
    day_zero = dt.datetime(1904, 1, 1) if in_1904 else dt.datetime(1899, 12, 30)

    def serial(days: float) -> Span:
        return (day_zero + dt.timedelta(seconds=round(days * 86_400)),) * 2

    two, year = r"(\d\d)", r"(20\d\d)"
    return [
        ("Excel's count of days", r"(\d{5}(?:\.\d+)?)", serial),
        ("year, month and day", year + two + two, _date),
        ("year, month and day", "1?" + two + two + two, _date),
        ("year, month, day and time", year + two + two + r"(?:0{4}|0{6})", _date),
        ("day, month and year", two + two + r"((?:20)?\d\d)", lambda d, m, y: _date(y, m, d)),
        ("month, day and year", two + two + r"((?:20)?\d\d)", lambda m, d, y: _date(y, m, d)),
        ("year and day of the year", r"(?:1|20)(\d\d)(\d{3})", _day_of_year),
        ("year and day of the year", r"([12]\d|3[0-4])(\d{3})", _day_of_year),
        ("year and week", "[WP]?" + year + two, _week),
        ("year and month", "P?" + year + two, _month),
    ]
