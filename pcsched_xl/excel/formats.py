"""Number formats in the language of the computer: 1:00 is u:mm in Dutch and ч:мм in Russian."""

import re
from collections.abc import Mapping, Sequence

# Places in Excel's Application.International, from 1, of what each code is called there.
_PLACES = {
    **{".": 3, ",": 4, ":": 18, "y": 19, "m": 20, "d": 21},
    **{"h": 22, "minute": 23, "s": 24, "General": 26},
}
_LITERAL = r'"[^"]*"|[\\_*].|\[(?!(?P<elapsed>[^\W\d_])(?P=elapsed)?\])[^\]]*\]|(?i:am/pm|a/p)'
_PARTS = re.compile(rf"(?P<literal>{_LITERAL})|(?P<word>(?:G/)?[^\W\d_]+)|.", re.DOTALL)
_SAME_EVERYWHERE = re.compile(r"General|[0#@%]*")


def local_codes(international: Sequence[object]) -> dict[str, str]:
    """What each English code is called, from Excel's regional settings."""
    return {code: str(international[place - 1]) for code, place in _PLACES.items()}


def is_universal(code: str) -> bool:
    return _SAME_EVERYWHERE.fullmatch(code) is not None


def localise(code: str, local: Mapping[str, str]) -> str:
    """One of our format codes in a language's own letters and separators."""

    def translate(match: re.Match[str]) -> str:
        if match[0] == ":mm" and local:
            return local[":"] + local["minute"] * 2
        return local.get(match[0], match[0])

    return re.sub(r'"[^"]*"|General|:mm|[.,ymdhs]', translate, code)


def in_english(code: str, local: Mapping[str, str]) -> str:
    """A format that may be in the computer's language, with its dates and times in English.

    Letters that `local` does not explain are told by their place: before a colon or in square
    brackets they are hours, after one minutes or seconds, and anywhere else part of a date.
    """
    letters = {local[key].lower(): key[0] for key in ("y", "d", "m", "minute", "h", "s") if local}
    parts = list(_PARTS.finditer(code))
    english = []
    for index, part in enumerate(parts):
        text = part[0]
        if part["word"]:
            before = parts[index - 1][0] if index else ""
            after = parts[index + 1][0] if index + 1 < len(parts) else ""
            text = _word(text, before, after, letters)
        english.append(text)
    return "".join(english)


def _word(word: str, before: str, after: str, letters: Mapping[str, str]) -> str:
    runs = [match[0] for match in re.finditer(r"(.)\1*", word.lower())]
    if word.upper() == "E" and after in ("+", "-"):
        return word
    if len(runs) > 1:
        if all(run[0] in letters or run[0] in "ymdhs" for run in runs):
            return "".join(letters.get(run[0], run[0]) * len(run) for run in runs)
        return "General"  # Standaard, Основной, G/標準
    letter = runs[0][0]
    if letter in letters:
        letter = letters[letter]
    elif before == "[" or (after == ":" and before != ":"):
        letter = letter if letter in "hms" else "h"
    elif before == ":":
        letter = letter if letter in "ms" else "m"
    elif letter not in "ymdhs":
        letter = "d"
    return letter * len(word)
