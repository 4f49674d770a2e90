"""What every value goes through first: tidying text, and telling blanks and errors apart."""

import datetime as dt
import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"))
_ERROR = re.compile(
    r"#(?:N/A|NV|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!|WERT!|BEZUG!|SPILL!|CALC!|FIELD!|BLOCKED!"
    r"|CONNECT!|BUSY!|UNKNOWN!|PYTHON!|ERROR!|GETTING_DATA)|Err:\d{3}"
)
_NOTHING = frozenset({"n/a", "n.a.", "na", "none", "null", "\\n", "(blank)"})
_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2212"
_LONGEST_QUOTE = 40

#: Full-width forms and the minus sign. NFKC would do more, and turn 10² into 102.
PLAIN_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x2212: 0x2D, 0x2013: 0x2D}


class Unreadable(ValueError):
    """A value cannot be read as what its cell should hold.

    The message carries on from the name of the cell: "Cost of P7" + " is blank. Type a number."
    """


def tidy(text: str) -> str:
    """Trim text, drop invisible marks, and make each run of spaces or line breaks one space."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def is_blank(value: object) -> bool:
    """Whether a cell looks empty."""
    return value is None or (isinstance(value, str) and not value[:1].isalnum() and not tidy(value))


def is_error(value: object) -> bool:
    """Whether a cell holds one of Excel's errors, such as #N/A."""
    return isinstance(value, str) and _ERROR.fullmatch(value.strip()) is not None


def is_dash(value: object) -> bool:
    """Whether a cell holds only dashes, which people type for "nothing" and Excel shows for 0."""
    return isinstance(value, str) and bool(text := tidy(value)) and not text.strip(_DASHES)


def says_nothing(value: object) -> bool:
    """Whether a cell holds a word for "no value", such as n/a or NULL."""
    return isinstance(value, str) and tidy(value).casefold() in _NOTHING


def quote(value: object) -> str:
    """Show a value in a message, much as the planner sees it in the cell."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, dt.date):
        return f"{value.day} {value:%b %Y}"
    if isinstance(value, str):
        text = tidy(value)
        return f'"{text[:_LONGEST_QUOTE]}..."' if len(text) > _LONGEST_QUOTE else f'"{text}"'
    return str(value)
