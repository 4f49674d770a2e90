"""Lengths of time, times of day and weekdays."""

import datetime as dt
import re

from pcsched_xl.reading.parsing.numbers import Units, parse_number
from pcsched_xl.reading.parsing.text import PLAIN_FORMS, Unreadable, quote, tidy

HOURS: Units = (
    dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 1)
    | dict.fromkeys(["min", "mins", "minute", "minutes"], 1 / 60)
    | dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1 / 3600)
)
NAMED_TIMES = {"noon": 12, "midday": 12, "midnight": 0}

_COLONS = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|hours?))?")
_SPELT = re.compile(r"(\d{1,6}) ?(?:h|hrs?|hours?) ?([0-5]?\d) ?(?:m|mins?|minutes?)?()")
_HALF_DAY = re.compile(r"(1[0-2]|0?[1-9])(?:[:.]([0-5]\d)(?::00)?)? ?([ap])\.?m\.?")
_FOUR_DIGITS = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am/pm|general')

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {
    "weekday": range(5),
    "weekend": range(5, 7),
    **dict.fromkeys(["daily", "every day", "everyday", "all", "all day"], range(7)),
}


def is_time_format(code: str | None) -> bool:
    """Whether a number format shows a time and no date, so that 0.0625 is seen as 1:30."""
    letters = _LITERALS.sub("", (code or "").lower())
    return bool(re.search(r"[hs]|\[m+\]", letters)) and not re.search("[dy]", letters)


def as_duration(value: object) -> object:
    """What a cell in a time format holds. Excel gives a share of a day, or a date near day 0."""
    if isinstance(value, dt.datetime) and value.year <= 1904:
        return value - (
            dt.datetime(1904, 1, 1) if value.year == 1904 else dt.datetime(1899, 12, 30)
        )
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e6:
        return dt.timedelta(days=value)
    return value


def parse_hours(value: object, decimal: str | None = None) -> float:
    """Read a length of time in hours: 1.5, 1:30, "1h30" and "90 min" are all the same."""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return round(value.total_seconds(), 3) / 3600
    if isinstance(value, str) and not value.isdigit():
        text = _plain(value)
        if match := _COLONS.fullmatch(text) or _SPELT.fullmatch(text):
            return (int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3] or 0)) / 3600
    return parse_number(value, decimal, HOURS)


def parse_clock(value: object) -> float:
    """Read a time of day, as hours from 0 to 24."""
    text = _plain(value) if isinstance(value, str) else ""
    if text in NAMED_TIMES:
        return NAMED_TIMES[text]
    if match := _HALF_DAY.fullmatch(text):
        return int(match[1]) % 12 + int(match[2] or 0) / 60 + (12 if match[3] == "p" else 0)
    advice = "Type a time of day such as 6:30 or 22:00."
    try:
        hours = parse_hours(value)
    except Unreadable:
        raise Unreadable(f"is {quote(value)}, which is not a time. {advice}") from None
    if not isinstance(value, dt.time | dt.timedelta) and not re.search("[:h]", text):
        if match := _FOUR_DIGITS.fullmatch(text or f"{hours:g}"):
            hours = int(match[1]) + int(match[2]) / 60
        elif 0 < hours < 1 or hours % 0.25:  # 0.25 is Excel's 6:00, and 6.30 may be 6:30
            raise Unreadable(f"is {quote(value)}, which could mean more than one time. {advice}")
    if not 0 <= hours <= 24:
        raise Unreadable(f"is {quote(value)}, which is not a time of day. {advice}")
    return hours


def parse_weekdays(value: object) -> list[int]:
    """Read "Mon", "Mon-Fri", "Sat, Sun" or "Weekdays", as numbers from Monday = 0."""
    if isinstance(value, int | float) or (isinstance(value, str) and value.strip().isdigit()):
        raise Unreadable(
            f"is {quote(value)}, and weeks can be counted from Sunday or from Monday. "
            "Type the day's name, such as Mon."
        )
    days: list[int] = []
    for part in re.split(r" ?(?:[,;/&+]|\band\b) ?", _plain(str(value))):
        if group := _GROUPS.get(part.removesuffix("s")):
            days += group
            continue
        ends = [_weekday(end, value) for end in re.split(r" ?- ?| to ", part, maxsplit=1)]
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return list(dict.fromkeys(days))


def _weekday(word: str, value: object) -> int:
    word = word.removesuffix(".")
    for number, name in enumerate(_WEEKDAYS):
        if len(word) >= 2 and (name.startswith(word) or word in (name + "s", name[:3] + "s")):
            return number
    raise Unreadable(f"is {quote(value)}, which is not a weekday. Type Mon, say, or Mon-Fri.")


def _plain(text: str) -> str:
    return tidy(text).translate(PLAIN_FORMS).casefold()
