"""Numbers as people type them and as other programs export them."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from pcsched_xl.reading.parsing.text import PLAIN_FORMS, Unreadable, is_dash, quote, tidy

#: The units that may stand beside a number, and what each multiplies it by.
Units = Mapping[str, float]

SHARE: Units = {"%": 0.01, "percent": 0.01, "per cent": 0.01}
DAYS: Units = dict.fromkeys(["d", "day", "days"], 1)
WEIGHT: Units = dict.fromkeys(["kg", "kgs"], 1)
PIECES: Units = dict.fromkeys(
    ["unit", "units", "pc", "pcs", "piece", "pieces", "ea", "each", "x"], 1
)
SECONDS: Units = dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1) | dict.fromkeys(
    ["min", "mins", "minute", "minutes"], 60
)

_SIGNS = "$¢£¤¥\u0e3f\u20a0-\u20c0\uffe1\uffe5"
_CODES = (
    "usd|eur|gbp|jpy|cny|rmb|chf|cad|aud|nzd|inr|sek|nok|dkk|pln|czk|huf|ron|brl|mxn|zar|rub|try"
    "|krw|sgd|hkd|vnd|thb|idr|myr|php|aed|ils|kr|zł|kč|ft|fr|rs|rp|lei|руб|元|円"
)
_CURRENCY = re.compile(rf"[a-z]{{0,3}} ?[{_SIGNS}] ?[km]?|[km]? ?(?:{_CODES})\.?")
_PLAIN = re.compile(r"-?(?:\d{1,15}|0\.\d+|\d{1,15}\.\d\d?)")
_PARTS = re.compile(
    r"(?P<before>\D*?) ?(?P<body>(?:(?<![^\W\d])[.,])?\d(?:[\d.,'’ ]*\d)?\.?)"
    r"(?P<power>e[+-]?\d{1,3})? ?(?P<after>\D*)"
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"(\d+) (\d+)/([1-9]\d*)")


def _body(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}'’ ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?P<whole>{western}|{indian}|\d*)(?:[{decimal}](?P<part>\d*))?")


_BODIES = {".": _body(".", ","), ",": _body(",", ".")}


def parse_number(
    value: object, decimal: str | None = None, units: Units | None = None, *, money: bool = False
) -> float:
    """Read a number. `decimal` is the decimal mark, if known: only the likes of 1,234 need it."""
    if isinstance(value, str):
        number = _from_text(value, decimal, units or {}, money)
    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        number = float(value)
    elif isinstance(value, dt.date | dt.time | dt.timedelta):
        raise Unreadable(
            f"is a date or time ({quote(value)}), not a number. "
            "Set the cell's format to General and type the number again."
        )
    else:
        raise _not_a_number(value)
    if not math.isfinite(number):
        raise _not_a_number(value)
    return number


def decimal_marks(values: Iterable[object]) -> set[str]:
    """The decimal marks that these values prove: 1,5 proves a comma, and 1,234 proves nothing."""
    marks: set[str] = set()
    for text in {value for value in values if isinstance(value, str)}:
        parts = _parts(text) if "." in text or "," in text else None
        if parts and len(readings := _readings(parts["body"])) == 1:
            marks.update(readings)
    return marks


def mark_by_padding(values: Iterable[object]) -> str | None:
    """The decimal mark of a column such as 300 and 1,020: decimals would be 300,000 or 1,02."""
    texts = {value.strip() for value in values if isinstance(value, str)}
    padded = {text[-4] for text in texts if text.endswith("0") and _EITHER_WAY.fullmatch(text)}
    if len(padded) == 1 and any(re.fullmatch(r"[1-9]\d{0,2}", text) for text in texts):
        return "," if padded == {"."} else "."
    return None


def needs_decimal_mark(value: object) -> bool:
    """Whether a value is like 1,234, which has two readings."""
    return bool((parts := _parts(value)) and _EITHER_WAY.fullmatch(parts["body"]))


def currency_of(value: object) -> str | None:
    """The currency typed beside a number, such as "k$"."""
    unit = _unit(parts) if not _PLAIN.fullmatch(str(value)) and (parts := _parts(value)) else ""
    return unit.replace(" ", "") if is_currency(unit) else None


def is_currency(text: str) -> bool:
    """Whether text is a currency's sign or code, perhaps in thousands or millions."""
    return _CURRENCY.fullmatch(text.casefold()) is not None


def _plain(text: str) -> str:
    return tidy(text).translate(PLAIN_FORMS).removeprefix("'").casefold()


def _parts(value: object) -> re.Match[str] | None:
    return _PARTS.fullmatch(_plain(value)) if isinstance(value, str) else None


def _unit(parts: re.Match[str]) -> str:
    return (parts["before"] + parts["after"]).strip(" +-()").removesuffix(",")


def _from_text(value: str, decimal: str | None, units: Units, money: bool) -> float:
    if _PLAIN.fullmatch(value):
        return float(value)
    text = _plain(value)
    if fraction := _FRACTION.fullmatch(text):
        return float(fraction[1]) + float(fraction[2]) / float(fraction[3])
    parts = _PARTS.fullmatch(text)
    if parts is None:
        # The accounting format shows 0 as "$ -".
        if money and is_dash(_CURRENCY.sub("", text, count=1)) and not is_dash(text):
            return 0.0
        raise _not_a_number(value)
    unit = _unit(parts)
    if unit and unit not in units and not (money and is_currency(unit)):
        raise Unreadable(f"is {quote(value)}, which is not a plain number. Type just the number.")
    readings = _readings(parts["body"])
    if not readings:
        raise _not_a_number(value)
    if len(set(readings.values())) > 1:
        if decimal is None and unit in ("$", "£", "¥") and "," in parts["body"]:
            decimal = "."
        if decimal is None:
            small, large = sorted(readings.values(), key=float)
            raise Unreadable(
                f"is {quote(value)}, which could mean {large} or {float(small):g}. "
                f"Type {large}, or {parts['body']}0 for the smaller one."
            )
        readings = {decimal: readings[decimal]}
    number = float(next(iter(readings.values())) + (parts["power"] or ""))
    if (factor := units.get(unit, 1)) != 1:
        number = float(f"{number * factor:.15g}")
    return -number if _is_negative(parts, value) else number


def _readings(body: str) -> dict[str, str]:
    """The number in Python's spelling, for each decimal mark under which it is well formed."""
    readings = {}
    for mark, pattern in _BODIES.items():
        if match := pattern.fullmatch(body):
            whole = re.sub(r"\D", "", match["whole"])
            readings[mark] = f"{whole}.{match['part']}" if match["part"] else whole
    return readings


def _is_negative(parts: re.Match[str], value: str) -> bool:
    before, after = parts["before"], parts["after"].replace(",-", "")  # "15,-" is a whole price
    if parts["body"].endswith("."):
        after = after.removeprefix("-")  # and so is "15.-"
    signs = "".join(sign for sign in before + "0" + after if sign in "+-()0")
    if signs not in ("0", "+0", "-0", "0-", "(0)"):
        raise _not_a_number(value)
    return signs not in ("0", "+0")


def _not_a_number(value: object) -> Unreadable:
    return Unreadable(f"is {quote(value)}, which is not a number. Type a number.")
