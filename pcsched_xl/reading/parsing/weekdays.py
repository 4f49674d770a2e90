"""Weekdays, one by one or as lists and spans."""

import re
from collections.abc import Iterable

from pcsched_xl.reading.parsing import languages
from pcsched_xl.reading.parsing.text import Unreadable, quote

_GROUPS = {
    **dict.fromkeys(["weekday", "weekdays", "workdays", "workingdays"], range(5)),
    **dict.fromkeys(["weekend", "weekends"], range(5, 7)),
    **dict.fromkeys(["daily", "everyday", "all", "allday", "alldays", "allweek"], range(7)),
}
_PHRASE = re.compile(r"(?<=every) (?=day)|(?<=all) (?=day|week)|(?<=working) |(?<=week)[ -]|-feira")
_TOKEN = re.compile(r"t/m|\w+|\.\.+|[^\s.]")
_DASHES = ("-", "—", "~", "..", "...", "…", "→")
_LONGEST = 200


def weekday_words(values: Iterable[object]) -> frozenset[str]:
    """The words in a column of weekdays. Together they tell its language."""
    words = {word for value in values if isinstance(value, str) for word in _tokens(value)}
    return frozenset(sorted(word for word in words if word.isalpha())[:_LONGEST])


def parse_weekdays(value: object, beside: frozenset[str] = frozenset()) -> list[int]:
    """Read "Mon", "Mon-Fri", "Sat, Sun", "Weekdays" or "lundi à jeudi", from Monday = 0."""
    if isinstance(value, int | float) or (isinstance(value, str) and value.strip().isdigit()):
        raise Unreadable(
            f"is {quote(value)}, and weeks can be counted from Sunday or from Monday. "
            "Type the day's name, such as Mon."
        )
    if len(str(value)) > _LONGEST:
        raise _not_a_weekday(value)
    tokens = _tokens(str(value))
    beside |= weekday_words([value])
    if tokens == ["m", "-", "f"]:
        return list(range(5))
    if len(tokens) > 3 and tokens[0] in languages.FROM:
        del tokens[0]
    days: list[int] = []
    joint = ","  # what has come since the last day
    for at, token in enumerate(tokens):
        between = bool(days) and not joint and at + 1 < len(tokens)
        if token in (",", ";", "/", "&", "+") and joint != "-":
            joint = ","
        elif between and (token in _DASHES or _is_to(token, tokens[at + 1 :])):
            joint = "-"
        elif token in _GROUPS and joint != "-":
            days, joint = [*days, *_GROUPS[token]], ""
        elif days and joint != "-" and at + 1 < len(tokens) and languages.is_and(token):
            joint = ","
        else:
            day = _weekday(token, beside, value)
            first = days[-1] if joint == "-" else day
            days += [(first + step) % 7 for step in range((day - first) % 7 + 1)]
            joint = ""
    if not days or joint == "-":
        raise _not_a_weekday(value)
    return list(dict.fromkeys(days))


def is_weekday(value: object) -> bool:
    try:
        return isinstance(value, str) and bool(parse_weekdays(value))
    except Unreadable:
        return False


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(_PHRASE.sub("", languages.fold(text[:_LONGEST])))


def _is_to(token: str, rest: list[str]) -> bool:
    """Polish "do" means "to", but in "Mo Di Do Fr" it is the German Thursday."""
    return token in languages.TO and (token != "do" or not rest[0].startswith(("fr", "vr", "sa")))


def _weekday(word: str, beside: frozenset[str], value: object) -> int:
    found = sorted(languages.weekdays_of(word, beside)) if word.isalpha() else []
    if len(found) > 1:
        one, other = (languages.WEEKDAYS[day].title() for day in found[:2])
        raise Unreadable(
            f'is {quote(value)}, where "{word.title()}" could be {one} or {other}. '
            "Type the day's whole name."
        )
    if not found:
        raise _not_a_weekday(value)
    return found[0]


def _not_a_weekday(value: object) -> Unreadable:
    return Unreadable(f"is {quote(value)}, which is not a weekday. Type Mon, say, or Mon-Fri.")
