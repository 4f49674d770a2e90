"""Reading one raw value as what its field declares."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from typing import Any

from pcsched.model.values import Field, Kind, is_word
from pcsched_xl.engine import UNCALCULATED
from pcsched_xl.reading.parsing import dates, hours, languages, numbers
from pcsched_xl.reading.parsing.days import ENDS
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import (
    Unreadable,
    is_blank,
    is_dash,
    is_error,
    quote,
    says_nothing,
    tidy,
)

#: The `unit` of a resource's field. A resource may be hours, litres or anything else.
ANY_UNIT = "any"

_PLAIN_NUMBERS = (Kind.NUMBER, Kind.MONEY, Kind.HOURS, Kind.DAYS, Kind.SHARE, Kind.COUNT)
_ORDINAL = re.compile(r"(\d\d?)(?:st|nd|rd|th)", re.IGNORECASE)
_FLAG_WORDS = {
    "Firm": dict.fromkeys(["firm", "confirmed", "order"], True)
    | dict.fromkeys(["quote", "quotation", "forecast", "tentative", "provisional"], False)
    | dict.fromkeys(["enquiry", "inquiry"], False),
    "Hold": dict.fromkeys(["hold", "on hold", "held", "blocked"], True)
    | dict.fromkeys(["open", "released", "active"], False),
}
_CHOICES = dict.fromkeys(["overtime", "extra", "extrashift", "working"], "open") | dict.fromkeys(
    ["close", "down", "downtime", "maintenance", "shutdown", "breakdown", "holiday"], "closed"
)
_URGENCIES = {
    0.25: "lowest verylow",
    0.5: "low niedrig basse baja",
    1.0: "normal medium med standard noturgent mittel normale moyenne media",
    2.0: "high important hoch haute alta",
    4.0: "veryhigh highest urgent rush hot asap expedite dringend urgente",
    8.0: "veryurgent critical emergency",
}
#: The Priority of each grade, as in A, B and C or P1, P2 and P3.
GRADES = {"a": 4.0, "b": 2.0, "c": 1.0, "d": 0.5} | {f"p{n}": 8 / 2**n for n in range(5)}
_NO_LIMIT = frozenset({"no limit", "unlimited", "no cap", "never", "inf", "infinity", "∞"})
_AMOUNTS = {
    **numbers.WEIGHT,
    **numbers.PIECES,
    **dict.fromkeys(["h", "l", "litre", "litres", "liter", "liters", "m", "m2", "m3", "kwh"], 1),
}
_GOODS = _AMOUNTS | dict.fromkeys(["case", "cases", "cs", "box", "boxes", "stk", "st"], 1)
#: What may stand beside a number, by its field's kind or else by its unit.
_UNITS: dict[Kind | str, numbers.Units] = {
    Kind.SHARE: numbers.SHARE,
    Kind.DAYS: numbers.DAYS,
    Kind.COUNT: numbers.PIECES,
    "kg": numbers.WEIGHT,
    "seconds": numbers.SECONDS,
    "%": {"%": 1},
    "points": {"points": 1},
    "pieces": _GOODS,
    "pieces per h": {f"{what}/{per}": 1 for what in ("", *_GOODS) for per in ("h", "hr", "hour")},
    "Speed": {**numbers.SHARE, "x": 1},
    ANY_UNIT: _AMOUNTS,
}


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
        return hours.scaled(value, style.hours)
    if isinstance(value, str):
        require_value(value)
    if is_blank(value) or _means_blank(value, field):
        if field.blank is None:
            raise Unreadable("is blank, but needs a value.")
        return None
    match field.kind:
        case Kind.TEXT:
            return parse_name(value)
        case Kind.CHOICE:
            return _parse_choice(parse_name(value), field)
        case Kind.NAMES:
            return value if isinstance(value, str) else parse_name(value)
        case Kind.FLAG:
            return _parse_flag(value, field)
        case Kind.DATE:
            return dates.parse_date(value, style.day_first, style.in_1904)
        case Kind.DAY | Kind.MOMENT:
            day = _parse_day(value, style)
            if isinstance(day, dt.datetime) and day.time() == dt.time.max:  # typed as 24:00
                return day.date() + dt.timedelta(field.name not in ENDS)
            return day
        case Kind.HOURS:
            return hours.parse_hours(value, style.decimal, style.hours)
    if field.or_name and is_word(value):
        return parse_name(value)
    if field.name in ("Priority", "Rank") and (weight := urgency(value)):
        return weight if field.name == "Priority" else max(_URGENCIES) / weight
    if field.unit == ANY_UNIT and (isinstance(value, dt.time | dt.timedelta) or ":" in str(value)):
        return hours.parse_hours(value)
    units = _UNITS.get(field.kind) or _UNITS.get(field.unit or field.name)
    return numbers.parse_number(value, style.decimal, units, money=field.kind is Kind.MONEY)


def urgency(value: object) -> float | None:
    """The Priority that a word such as "High" or "3 - Low" stands for, or a grade."""
    text = languages.fold(value) if isinstance(value, str) else ""
    word = re.sub(r"priority|[\W\d_]", "", text)
    weights = (weight for weight, words in _URGENCIES.items() if word in words.split())
    return next(weights, GRADES.get(text))


def is_something_else(cells: Sequence[object], field: Field) -> bool:
    """Whether most of these cells cannot be the field's, however a number is written."""
    styles = [Style(decimal=mark) for mark in ".,"]

    def could_be(cell: object, style: Style) -> bool:
        try:
            parse_value(cell, field, style)
        except Unreadable:
            return is_error(cell) or cell == UNCALCULATED
        return True

    return 2 * sum(any(could_be(cell, each) for each in styles) for cell in cells) < len(cells)


def says_no_limit(value: object) -> bool:
    return isinstance(value, str) and tidy(value).casefold() in _NO_LIMIT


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
    unlimited = says_no_limit(value) and field.blank.startswith(("no ", "never"))
    return is_dash(value) or says_nothing(value) or unlimited or word == field.blank


def _parse_flag(value: object, field: Field) -> bool:
    word = languages.fold(quote(value).strip('"'))
    if word in (own := _FLAG_WORDS.get(field.name, {})):
        return own[word]
    if word not in languages.YES | languages.NO:
        advice = "Type yes or no." if own else "Type TRUE or FALSE."
        raise Unreadable(f"is {quote(value)}. {advice}")
    return word in languages.YES


def _parse_choice(text: str, field: Field) -> str:
    """The choice that a text spells. Any other text is left for the library to refuse."""
    key = re.sub(r"[\W_]", "", text.casefold())
    spelt = (each for each in field.choices if each.replace(" ", "") in (key, _CHOICES.get(key)))
    return next(spelt, text)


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
