"""Number formats as Excel shows them in a few languages."""

import re

# Decimal mark, thousands mark, the letters for year, month, day, hour, minute, second; General.
LANGUAGES = {
    "en": (".", ",", "ymdhms", "General"),
    "nl": (",", ".", "jmdums", "Standaard"),
    "de": (",", ".", "JMThms", "Standard"),
    "da": (",", ".", "åmdtms", "Standard"),
    "pl": (",", " ", "rmdgms", "Standardowy"),
    "tr": (",", ".", "yagsdn", "Genel"),
    "ru": (",", " ", "ГМДчмс", "Основной"),
}
_PARTS = re.compile(r'"[^"]*"|\\.|General|(?<=:)mm|mm(?=:)|.')


def international(language):
    """Application.International, whose places count from 1."""
    decimal, thousands, letters, general = LANGUAGES[language]
    known = {3: decimal, 4: thousands, 18: ":", 26: general, **dict(enumerate(letters, 19))}
    return tuple(known.get(place, 0.0) for place in range(1, 46))


def _words(language):
    decimal, thousands, (year, month, day, hour, minute, second), general = LANGUAGES[language]
    dates = {"y": year, "m": month, "d": day, "h": hour, "mm": minute * 2, "s": second}
    return {".": decimal, ",": thousands, "General": general, **dates}


def shown(code, language):
    words = _words(language)
    return _PARTS.sub(lambda part: words.get(part[0], part[0]), code)


def understood(code, language):
    """The English code that Excel stores when it is given a local one."""
    if code == _words(language)["General"]:
        return "General"
    english = {local[0]: word[0] for word, local in _words(language).items() if word != "General"}
    return re.sub(r'"[^"]*"|.', lambda part: english.get(part[0], part[0]), code)
