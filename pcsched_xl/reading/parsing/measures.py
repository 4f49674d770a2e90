"""The units in which components are counted, and those that convert to each other."""

import re
from functools import lru_cache

from pcsched_xl.reading.parsing.languages import fold

# For each kind: a unit, its size, and its other spellings. A ton may be any of three, so is none.
_KINDS = (
    {
        "kg": (1, "kgs|kgm|kilos?|kilogram(me)?s?"),
        "g": (1e-3, "gr|grm|gram(me)?s?"),
        "mg": (1e-6, "milligram(me)?s?"),
        "t": (1e3, "tne|tonnes?"),
        "lb": (0.45359237, "lbs|pounds?"),
    },
    {"l": (1, "lt|ltrs?|lit(re|er)s?"), "ml": (1e-3, "millilit(re|er)s?")},
    {
        "m": (1, "mtrs?|met(re|er)s?"),
        "cm": (1e-2, "centimet(re|er)s?"),
        "mm": (1e-3, "millimet(re|er)s?"),
        "ft": (0.3048, "foot|feet"),
    },
    {"pieces": (1, "pcs?|pce|piece|ea|each|units?|nos?|stk?|stück|off")},
)
#: Those in which a component is seldom both used and bought.
LOPSIDED = ("g", "mg", "ml", "mm", "cm", "t")

_PER = re.compile(r"(/|\bper\b)[^()\[\]]*")


@lru_cache(maxsize=256)
def measure(text: str) -> str:
    """One spelling for each unit. An unknown one only loses its plural."""
    word = fold(text).strip(" .")
    return _known(word) or word.removesuffix("s")


def measure_in(header: object) -> str:
    """The "g" of "Usage (g)", "g per piece" or "Qty per piece g". Blank if there is none."""
    text = fold(str(header or "")).replace("_", " ")
    words = re.findall(r"[^\W\d]+", _PER.sub(" ", text))
    last = [word for word in text.split()[-1:] if _known(word) != "pieces"]
    inside = re.findall(r"[(\[]([^\W\d]{2,})[)\]]", text)
    known = (_known(word) for word in [*words, *last] if word not in ("no", "unit", "off", "each"))
    packs = (word for word in inside if re.fullmatch("(bag|box|roll|drum|sheet|ton)e?s?", word))
    return next(filter(None, known), "") or next(packs, "")


def ratio(unit: str, wanted: str) -> float | None:
    """How many of the `wanted` make one `unit`, if that is known."""
    kind = next((kind for kind in _KINDS if unit in kind and wanted in kind), None)
    return float(f"{kind[unit][0] / kind[wanted][0]:.12g}") if kind else None


def _known(word: str) -> str:
    spelt = ((unit, others) for kind in _KINDS for unit, (_, others) in kind.items())
    return next((unit for unit, others in spelt if re.fullmatch(f"{unit}|{others}", word)), "")
