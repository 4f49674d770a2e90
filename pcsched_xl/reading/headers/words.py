"""The words of one header, and the unit that it names."""

import re
import unicodedata
from functools import lru_cache

from pcsched_xl.reading.parsing.hours import HOURS
from pcsched_xl.reading.parsing.numbers import PIECES, is_currency
from pcsched_xl.reading.parsing.text import tidy

#: The hours in each unit of time that a header may name.
TIMES = {
    **HOURS,
    **dict.fromkeys(["std", "stunde", "stunden", "heure", "heures", "horas", "ore", "uur"], 1),
    **dict.fromkeys(["mn", "minuten", "minutos", "minuti"], 1 / 60),
    **dict.fromkeys(["sek", "sekunden", "secondes", "seg", "segundos", "secondi"], 1 / 3600),
}

TIME_NAMES = {TIMES[name]: name for name in ("h", "min", "s")}

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}")
_TIME = "|".join(sorted(TIMES, key=len, reverse=True))
_PER = r"(?: ?/ ?|\b(?:per|pro|par|an) )"
_PER_TIME = re.compile(rf"{_PER}({_TIME}|day|shift|week)\b")
_PLURAL = re.compile(r"(?<=hour|nute|cond)\(s\)|(?<=hr)\(s\)|(?<=min)\(s\)|['’]s\b|\bstd\b(?!\W*$)")
_ANY_TIME = re.compile(rf"\b({_TIME})\b")
# Outside brackets, "min" may be a minimum. It is a unit at the end, or before "per".
_BARE_TIME = re.compile(
    rf"\b({_TIME})\.? ?(?:/|p(?:er|or|ar|ro)\b|each\b|[:*]?$)|\b(minutes|seconds)\b"
)
_PER_MANY = re.compile(rf"{_PER}(1[,. ]?000|100|thousand|hundred)\b(?![,. ]?\d)")
_MONEY = re.compile(r"cost|price|wage|charge|[$£€¥]")
_FACTOR = re.compile(r"[ ,]*(?<![a-z])[x×*] ?(\d+(?:\.\d+)?)(?:/([1-9]\d*))?\)$")
_ONE = dict.fromkeys([*PIECES, "part", "parts", "item", "items", "stk", "st"], "piece")
_SAME = _ONE | {
    "tonne": "t",
    "ton": "t",
    "kilo": "kg",
    "l": "litre",
    "liter": "litre",
    "cs": "case",
}
_NO_GOODS = re.compile(r"rate|speed|output|capacity|unit|each|qty|quantity|time|order|\d+|\W*")
_PACKS = "cases|cartons|pallets|bottles|kg|tonnes|tons|lit(?:re|er)s|pcs|pieces"
_LONGEST = 200
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")  # as in "RunMinutes"


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", _HUMP.sub(" ", tidy(text[:_LONGEST]))).casefold()
    return tidy(text.replace("_x000a_", " ").replace("_", " "))


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", _BRACKETS.sub(" ", _plain(text))))


def words_of(header: object) -> tuple[str, ...]:
    """The words outside any brackets, in lower case."""
    return _words(header) if isinstance(header, str) else ()


def header_key(header: object) -> str:
    """A header without its letter case, spaces, punctuation or unit in brackets."""
    return "".join(words_of(header))


def unit_of(header: object) -> str:
    """What a header has in brackets, in lower case."""
    match = _BRACKETS.search(str(header))
    return tidy(match[0][1:-1]).casefold() if match else ""


def time_unit(header: object) -> float | None:
    """The hours in the unit of "Cycle time (s)", "Minutes" or "min/pc"."""
    text = _PLURAL.sub("", _PER_TIME.sub("", _plain(str(header))))
    if re.search(r"(?<![\w:])(mm?|min):(ss?|sec)\b", text):
        return TIMES["min"]
    if words := _ANY_TIME.findall(" ".join(_BRACKETS.findall(text))):
        return max(TIMES[word] for word in words)  # "(h:min)" and "(min. 1 h)" are hours
    match = _BARE_TIME.search(text)
    return TIMES[match[1] or match[2]] if match else None


def per_time(header: object) -> str | None:
    """The "hour" of "Cases/hour", or the "shift" of "Output per shift"."""
    match = _PER_TIME.search(_plain(str(header)))
    return match[1] if match else None


def per_many(header: object) -> int:
    """The 1000 of "Price per 1,000", or else 1."""
    match = _PER_MANY.search(_plain(str(header)))
    return 1 if match is None else 100 if match[1] in ("100", "hundred") else 1000


def split_factor(read_as: str) -> tuple[str, float]:
    """ "Rate (per min x 1000)" is "Rate (per min)", times 1000."""
    if (match := _FACTOR.search(read_as)) is None:
        return read_as, 1
    rest = f"{read_as[: match.start()]})".removesuffix("()").strip()
    return rest, float(match[1]) / float(match[2] or 1)


def goods_of(header: str, name: str) -> str:
    """What a column of ours counts, if its header says: the "case" of "Cases/hour"."""
    text = _plain(header)
    if name == "Labour":
        found = re.findall(rf"{_PER}(?:[\d,. ]+)?([^\W\d]+)", text)
    elif name == "Rate":
        found = re.findall(rf"([^\W\d]+)(?:{_PER_TIME.pattern})|\b(kg)ph", text)
        found = [each[0] or each[-1] for each in found]
    else:
        found = [unit_of(text), *re.findall(rf"\b({_PACKS})\b", text)]
    words = (word if word in _SAME else word.removesuffix("s") for word in found)
    word = next((each for each in words if not _NO_GOODS.fullmatch(each)), "")
    return "" if word in TIMES else _SAME.get(word, word)


def is_money(header: object) -> bool:
    text = _plain(str(header))
    return bool(_MONEY.search(text)) or any(map(is_currency, re.findall(r"\b[a-z]{3}\b", text)))
