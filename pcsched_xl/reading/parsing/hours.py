"""Lengths of time and times of day."""

import datetime as dt
import re

from pcsched_xl.reading.parsing import languages
from pcsched_xl.reading.parsing.numbers import Units, needs_decimal_mark, parse_number
from pcsched_xl.reading.parsing.text import Unreadable, quote

HOURS: Units = (
    dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 1)
    | dict.fromkeys(["min", "mins", "minute", "minutes"], 1 / 60)
    | dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1 / 3600)
)
Span = tuple[float, float]

NAMED_TIMES = {"noon": 12, "midday": 12, "midnight": 0}

_COLONS = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|hours?))?")
_AMOUNT = r"(\d{1,6}(?:[.,]\d\d?)?) ?"
# Such as 1h30, "1 hour and 5 min", "2m 30s" and PT1H30M. A last part may leave out its unit.
_SPELT = re.compile(
    rf"(?:pt)?(?=\d[\d., ]*[hms])(?:{_AMOUNT}(?:h|hrs?|hours?|std)[., ]*(?:and )?)?"
    rf"(?:{_AMOUNT}(?:(?:m|mins?|minutes?)[., ]*(?:and )?|(?<!\d{{3}})$))?"
    r"(?:(\d{1,6}(?:[.,]\d+)?(?= ?s)|[0-5]?\d$) ?(?:s|se[ck]s?|seconds?)?\.?)?"
)
_HALF_DAY = re.compile(r"(1[0-2]|0?[1-9])(?:[:.]([0-5]\d)(?::00)?)? ?([ap])\.?m\.?")
_OCLOCK = ("uhr", "uur", "o'clock")
_FOUR_DIGITS = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am/pm|general')
_JOINT = re.compile(rf" ?[-—~] ?| (?:{'|'.join(sorted(languages.TO))}) ")
_WHOLE_DAY = re.compile(r"24 ?(?:h|hrs?|hours?)|all day|round the clock")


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


def parse_hours(value: object, decimal: str | None = None, unit: float = 1) -> float:
    """Read a length of time in hours: 1.5, 1:30, "1h30" and "90 min" are all the same.

    `unit` is the hours in one of what the column's header names. A value's own unit wins.
    """
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return round(value.total_seconds(), 3) / 3600
    if isinstance(value, str) and not value.isdigit():
        text = languages.fold(value)
        match = _COLONS.fullmatch(text)
        if match and unit < 1 and match[3] is None and "h" not in text:
            raise Unreadable(
                f"is {quote(value)}, which could be hours and minutes, or minutes and seconds. "
                "Type a plain number."
            )
        if match := match or (None if needs_decimal_mark(text) else _SPELT.fullmatch(text)):
            whole, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
            return (whole * 3600 + minutes * 60 + seconds) / 3600
        if text[-1:].isalpha():
            unit = 1
    return scaled(parse_number(value, decimal, HOURS), unit)


def scaled(number: float, unit: float) -> float:
    """Divides, since 1/60 is not exact: 180 minutes are then 3 hours, and no hair more."""
    return number / round(1 / unit)


def parse_clock(value: object) -> float:
    """Read a time of day, as hours from 0 to 24."""
    text = languages.fold(value) if isinstance(value, str) else ""
    if text.endswith(_OCLOCK):
        value = text = re.sub(r" ?\D+$", "", text).replace(".", ":")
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


def is_span(value: object) -> bool:
    """Whether a value is written as hours from one time to another."""
    text = languages.fold(value) if isinstance(value, str) else ""
    return bool(_WHOLE_DAY.fullmatch(text) or (_JOINT.search(text[1:-1]) and text.strip("-—")))


def parse_spans(value: object) -> list[Span]:
    """Read "6:00-14:00" or "8 to 12, 1pm to 5pm"."""
    text = languages.fold(str(value))
    if _WHOLE_DAY.fullmatch(text):
        return [(0, 24)]
    spans = []
    for part in re.split(r" ?(?:[;/&+]|,(?!\d\d?(?:-|$))| and ) ?", text.removeprefix("from ")):
        ends = _JOINT.split(part)
        if len(ends) != 2:
            raise Unreadable(f"is {quote(value)}, which is no span of hours. Type 6:00-14:00, say.")
        # In a span, 6.30 is half past six: nobody writes hours with two decimals there.
        begins, finishes = (parse_clock(re.sub(r"\.(?=[0-5]\d)", ":", end)) for end in ends)
        if _HALF_DAY.fullmatch(ends[1]) and ends[0][-1:].isdigit() and begins + 12 < finishes:
            begins += 12  # 1-5pm
        spans.append((begins, finishes))
    return spans


def in_sequence(spans: list[Span]) -> list[Span]:
    """One day's spans, with hours that count on past 24 once they have crossed midnight."""
    counted: list[Span] = []
    for start, end in spans:
        end += 24 * (end <= start) + 24 * (start == 24 and end == 0)
        later = 24 * bool(counted and counted[-1][1] >= 24 and start < counted[0][0])
        counted.append((start + later, end + later))
    return counted


def without(spans: list[Span], gap: Span) -> list[Span]:
    """Spans from `in_sequence`, less a break that is given in times of day."""
    length = (gap[1] - gap[0]) % 24
    for begins in (gap[0], gap[0] + 24) if length else ():
        sides = [((a, min(b, begins)), (max(a, begins + length), b)) for a, b in spans]
        spans = [(start, end) for pair in sides for start, end in pair if end > start]
    return spans


def clock(hours: float) -> str:
    """A time of day for a message, such as 6:30."""
    return "{}:{:02}".format(*divmod(round(hours * 60), 60))
