"""The words for months, weekdays, yes and no in the main European languages.

Months and weekdays come from Babel, which is loaded only for a word that is not English.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Literal

from pcsched_xl.reading.parsing.text import PLAIN_FORMS, tidy

Calendar = Literal["months", "days"]

LANGUAGES = (
    *("de", "de_AT", "fr", "es", "it", "pt", "nl", "pl", "cs", "sk", "sl", "hu", "ro", "bg"),
    *("sv", "da", "nb", "fi", "el", "tr", "ru", "uk"),
)
MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august", "september"),
    *("october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NOT_IN_BABEL = {"mrz": 3, "maerz": 3}  # Windows' German, and German without umlauts


def fold(text: str) -> str:
    """Text without its capitals and accents, which people and exports often leave off."""
    text = tidy(text).translate(PLAIN_FORMS).casefold()
    if text.isascii():
        return text
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    return unicodedata.normalize("NFC", bare).replace("ł", "l").replace("ı", "i")


def _folded(words: str) -> frozenset[str]:
    return frozenset(fold(words).split())


# Babel leaves out the locale data's words for yes and no, and never had Excel's for TRUE and FALSE.
YES = _folded(
    "true yes y on 1 x ✓ ✔ ja j oui o sí sì s sim tak t ano áno igen da kyllä ναι evet да так "
    "wahr vrai verdadero vero verdadeiro waar prawda pravda igaz sant sand sann tosi doğru истина"
)
NO = _folded(
    "false no n f off 0 nein non não nee nie ne nem nu nej nei ei όχι hayır нет не ні falsch faux "
    "falso onwaar fałsz nepravda hamis falskt falsk usann epätosi yanlış ложь"
)
#: What stands before the two ends of a span, as in "von Montag bis Freitag".
FROM = _folded("from von vom du de del desde dal dalle da van od från fra с з")
TO = _folded("to until till thru through bis à au al alle hasta até às tot t/m do až til до по")


@cache
def _names(calendar: Calendar, language: str) -> dict[str, int]:
    from babel import Locale

    return {
        re.sub(r"\.$|-feira$", "", fold(name)): number
        for context in getattr(Locale.parse(language), calendar).values()
        for width in ("short", "abbreviated", "wide")
        for number, name in context.get(width, {}).items()
    }


def _found(word: str, calendar: Calendar, language: str) -> set[int]:
    """What a name, or the start of one, stands for."""
    names = _names(calendar, language)
    if word in names:
        return {names[word]}
    return {number for name, number in names.items() if len(word) > 1 and name.startswith(word)}


@cache
def month_of(word: str) -> int | None:
    """The month from 1 that a folded word names, if it names only one."""
    if english := [number for number, name in enumerate(MONTHS, 1) if name.startswith(word)]:
        return english[0]
    tables = [_NOT_IN_BABEL, *(_names("months", language) for language in LANGUAGES)]
    found = {names[word] for names in tables if word in names} or {
        number for language in LANGUAGES for number in _found(word, "months", language)
    }
    return found.pop() if len(found) == 1 else None


def english_weekday(word: str) -> int | None:
    for number, name in enumerate(WEEKDAYS):
        if len(word) >= 2 and (name.startswith(word) or word in (name + "s", name[:3] + "s")):
            return number
    return None


def weekdays_of(word: str, beside: Iterable[str] = ()) -> set[int]:
    """The weekdays, from Monday = 0, that a folded word can name.

    "Di" is Tuesday in German and Sunday in French. The languages that know most of the words
    `beside` it are asked.
    """
    if (english := english_weekday(word)) is not None:
        return {english}
    others = set(beside)
    merits = {
        language: (
            sum(bool(_found(other, "days", language)) for other in others),
            word in _names("days", language),
        )
        for language in LANGUAGES
        if _found(word, "days", language)
    }
    best = [language for language, merit in merits.items() if merit == max(merits.values())]
    return {day for language in best for day in _found(word, "days", language)}


@cache
def is_and(word: str) -> bool:
    """Whether a folded word joins the last two items of a list."""
    if word == "and" or english_weekday(word) is not None:
        return word == "and"
    from babel.lists import format_list

    return any(fold(format_list(["", ""], locale=language)) == word for language in LANGUAGES)
