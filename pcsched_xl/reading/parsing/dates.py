"""Dates: real ones, serial numbers and text.

General date parsers guess the order of 01/02/2027 and fill in a missing year. This one does not.
"""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress

from pcsched_xl.reading.parsing import languages
from pcsched_xl.reading.parsing.text import Unreadable, quote

_WEEKDAY = re.compile(r"^([^\W\d]{2,12})(?:-feira)?\.?,? (?:den |le |il )?(?=.*\d)")
_TIME = re.compile(
    r"(?:t|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.?m\.?)?"
    r"(?P<zone> ?(?:z|utc|gmt|[ecmp][sd]t|ces?t|bst)?(?: ?[+-]\d\d?(?::?\d\d)?)?)$"
)
_YEAR_FIRST = re.compile(
    r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?|(\d{4})(\d\d)(\d\d)"
)
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>[^\W\d_]{3,12})"
_GAP = r"(?: de | of |[-/., ]{0,3})"
_SPELT = (
    re.compile(rf"{_DAY}{_GAP}{_MONTH}{_GAP}(?P<year>\d{{4}}|\d\d)(?: ?[rгр]\.?)?"),
    re.compile(rf"{_MONTH}{_GAP}{_DAY}[-/., ]{{1,3}}(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}\.?"),
)
_SHAPES = (_YEAR_FIRST, _YEAR_LAST, *_SPELT)
_JOINT = re.compile(rf"[-—~]|\.\.+|(?<=\d{{4}}-\d\d-\d\d)/| (?:{'|'.join(sorted(languages.TO))}) ")
_ADVICE = "Type it as 2027-03-31 or 31 Mar 2027."
_FIRST_YEAR, _LAST_YEAR = 1950, 2199


def parse_date(value: object, day_first: bool | None = None, in_1904: bool = False) -> dt.datetime:
    """Read a date, with its time of day if it has one. `day_first` settles 01/02/2027.

    24:00 is the day's last instant.
    """
    if isinstance(value, str) and re.fullmatch(r"\d{5}(\.\d+)?", value.strip()):
        value = float(value)
    if isinstance(value, dt.datetime):
        moment = value.replace(tzinfo=None)
    elif isinstance(value, dt.date):
        moment = dt.datetime.combine(value, dt.time())
    elif isinstance(value, str):
        moment = _from_text(value, day_first)
    elif isinstance(value, int | float) and is_compact_date(value):
        moment = _from_text(f"{value:.0f}", day_first)
    elif isinstance(value, int | float) and is_serial(value):
        day_zero = dt.datetime(1904, 1, 1) if in_1904 else dt.datetime(1899, 12, 30)
        moment = day_zero + dt.timedelta(seconds=round(value * 86400))
    else:
        raise _not_a_date(value)
    if moment.year < _FIRST_YEAR:
        raise Unreadable(
            f"is {quote(moment)}, which may be a small number shown as a date. "
            "Set the cell's format to General, or type the right date."
        )
    return moment


def split_span(value: object) -> tuple[str, str] | None:
    """The two dates of a text such as "2 Mar 2027 to 5 Mar 2027" or "2-5 March 2027"."""
    if not isinstance(value, str) or len(value) > 100 or looks_like_date(value):
        return None
    words = languages.fold(value).split()
    text = " ".join(words[1:] if words[:1] and words[0] in languages.FROM else words)
    for joint in _JOINT.finditer(text):
        first, last = text[: joint.start()].strip(), text[joint.end() :].strip()
        if looks_like_date(last):
            # The first date may leave to the last what they share: the year, or the month too.
            for gap in [len(last), *(m.start() for m in re.finditer("[ ./,]+", last))]:
                whole = first.rstrip(".") + last[gap:]
                if re.search(r"\d", first) and looks_like_date(whole):
                    return _before(whole, last) if last[gap:] else whole, last
        elif (day := re.fullmatch(r"(\D+ )\d\d?", first)) and looks_like_date(day[1] + last):
            return first + re.sub(r"^\d+", "", last), day[1] + last  # March 2-5, 2027
    return None


def _before(first: str, last: str) -> str:
    """A December that took its year from the January after it is given the year before."""
    with suppress(Unreadable):
        begins, ends = parse_date(first, True), parse_date(last, True)
        if begins.month == 12 and ends.month == 1:
            return f"{begins.year - 1}-12-{begins.day}"
    return first


def is_serial(number: float) -> bool:
    """Whether a number could be how Excel stores a date of this century."""
    return 35_000 <= number < 73_051


def is_compact_date(number: float) -> bool:
    """Whether a number reads as a date, as 20270331 does."""
    if not _FIRST_YEAR <= number // 10_000 <= _LAST_YEAR or number % 1:
        return False
    return 1 <= number // 100 % 100 <= 12 and 1 <= number % 100 <= 31


def looks_like_date(value: object) -> bool:
    """Whether a value is a date, or text in the shape of one, possible or not."""
    if not isinstance(value, str):
        return isinstance(value, dt.date)
    if not 6 <= len(value) < 100 or value.isdigit():
        return False
    text = _TIME.sub("", _plain(value))
    return any(shape.fullmatch(text) for shape in _SHAPES)


def has_zone(value: object) -> bool:
    """Whether text ends in a time with its zone, as "23:00Z" and "10:00+09:00" do."""
    time = _TIME.search(value.strip().lower()) if isinstance(value, str) else None
    return bool(time and time["zone"])


def day_orders(values: Iterable[object]) -> set[bool]:
    """The orders that these values prove: True for 31/01/2027, False for 01/31/2027."""
    orders = set()
    for text in {value for value in values if isinstance(value, str) and len(value) > 5}:
        if match := _YEAR_LAST.fullmatch(_TIME.sub("", _plain(text))):
            first, second = int(match[1]), int(match[3])
            if (first > 12) != (second > 12):
                orders.add(first > 12)
    return orders


def _plain(text: str) -> str:
    """Folded, and without a weekday in front."""
    text = languages.fold(text).removeprefix("'")
    if (first := _WEEKDAY.match(text)) is not None:
        rest = text[first.end() :]
        whole = any(shape.fullmatch(_TIME.sub("", rest)) for shape in _SHAPES)
        if whole and languages.weekdays_of(first[1]):
            return rest
    return text


def _from_text(value: str, day_first: bool | None) -> dt.datetime:
    text = _plain(value)
    clock: tuple[int, ...] = ()
    if time := _TIME.search(text):
        hour = int(time[1]) % 12 + 12 * (time[4] == "p") if time[4] else int(time[1])
        text, clock = text[: time.start()], (hour, int(time[2]), int(time[3] or 0))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _YEAR_LAST.fullmatch(text):
        year, (day, month) = int(match[4]), _day_and_month(match, day_first, value)
    elif match := next(filter(None, (shape.fullmatch(text) for shape in _SPELT)), None):
        year, month, day = int(match["year"]), _month(match["month"], value), int(match["day"])
    else:
        raise _not_a_date(value)
    if clock == (24, 0, 0):
        clock = (23, 59, 59, 999_999)
    try:
        return dt.datetime(year + 2000 * (year < 100), month, day, *clock)  # type: ignore[arg-type]
    except ValueError:
        raise Unreadable(f"is {quote(value)}, and there is no such date. {_ADVICE}") from None


def _day_and_month(match: re.Match[str], day_first: bool | None, value: str) -> tuple[int, int]:
    first, mark, second, year = int(match[1]), match[2], int(match[3]), match[4]
    if mark == "-" and len(year) == 2:
        raise Unreadable(f"is {quote(value)}, where the year could come first or last. {_ADVICE}")
    if first > 12 or second > 12 or first == second or 0 in (first, second):
        return max(first, second), min(first, second)
    if day_first is None and mark != ".":  # where dates have dots, the day comes first
        name = [month.title() for month in languages.MONTHS]
        raise Unreadable(
            f"is {quote(value)}, which could be {first} {name[second - 1]} or "
            f"{second} {name[first - 1]}. {_ADVICE}"
        )
    return (second, first) if day_first is False else (first, second)


def _month(word: str, value: str) -> int:
    if (month := languages.month_of(word)) is None:
        raise _not_a_date(value)
    return month


def _not_a_date(value: object) -> Unreadable:
    return Unreadable(f"is {quote(value)}, which is not a whole date. {_ADVICE}")
