"""Names of products, families and resources: reading them, and finding the one that is meant."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from pcsched_xl.reading.parsing.text import Unreadable, is_dash, quote, says_nothing, tidy

_PADDED = re.compile(r"0+(?:\\?[-. ]0+)*")
_SEPARATOR = re.compile(r"([,;，、；\n|])")
_EVERY_LINE = ("all", "any", "all lines", "any line", "every line", "*")
_NOBODY = ("nobody", "no one", "no crew", "unmanned")
_MOST_PARTS = 6  # of one name that itself holds commas


def parse_name(value: object, number_format: str = "") -> str:
    """A name as the planner sees it: 1001 and not 1001.0, and 007 where the format pads it."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, int | float | Decimal):
        kind = "date" if isinstance(value, dt.date) else "time"
        raise Unreadable(
            f"is a {kind} ({quote(value)}): Excel may have changed what was typed. "
            "Set the cell's format to Text and type the name again."
        )
    if not float(value).is_integer():
        return f"{float(value):.15g}"
    if value < 0 or not _PADDED.fullmatch(number_format):
        return str(int(value))
    pattern = number_format.replace("\\", "")
    digits = str(int(value)).zfill(pattern.count("0"))
    spare = len(digits) - pattern.count("0")
    return digits[:spare] + pattern.replace("0", "{}").format(*digits[spare:])


class Directory:
    """Finds the name that a planner means: exactly, or else by a spelling that only one has."""

    def __init__(self, names: Iterable[str | None]) -> None:
        self._exact = {name for name in names if name}
        self._loose: dict[str, str | None] = {}
        for name in self._exact:
            key = _loose(name)
            self._loose[key] = None if key in self._loose else name

    def __bool__(self) -> bool:
        return bool(self._exact)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def __contains__(self, text: str) -> bool:
        return text in self._exact or self._loose.get(_loose(text)) is not None

    def spell(self, text: str) -> str:
        """The name as the table has it. An unknown name comes back as it is."""
        return text if text in self._exact else self._loose.get(_loose(text)) or text

    def split(self, text: str) -> list[str]:
        """The names in a list such as "P1, P2". A known name may itself hold commas."""
        if tidy(text) in self:
            return [self.spell(tidy(text))]
        if is_dash(text) or says_nothing(text):
            return []
        pieces = _SEPARATOR.split(text)  # parts, with the separators at the odd positions
        names, start = [], 0
        while start < len(pieces):
            ends = range(min(start + 2 * _MOST_PARTS - 1, len(pieces)), start, -2)
            joined = {end: tidy("".join(pieces[start:end])) for end in ends}
            end = next((end for end in ends if joined[end] in self), start + 1)
            names += self._words(joined[end])
            start = end + 1
        return names

    def _words(self, part: str) -> list[str]:
        for words in (part.split(), re.split(r" ?/ ?| or | and | & ", part)):
            if part not in self and all(word in self for word in words):
                return [self.spell(word) for word in words]
        return [self.spell(part)]


def names_nothing(text: str, home: str, directory: Directory) -> bool:
    """Whether text is as good as a blank, where a Product, Line, Order or Crew may be left out."""
    if (
        home == "Crew"
        and text not in directory
        and (says_nothing(text) or text.casefold() in _NOBODY)
    ):
        return True
    words = ("0", *(_EVERY_LINE if home == "Line" else ()))  # 0 is a link to an empty cell
    return text not in directory and tidy(text).casefold() in words


def spell_genes(text: str, jobs: Directory, lines: Directory) -> list[str]:
    """The genes in a cell such as "P1, P2", "3 1 2" or "so-1 @ saw", as the tables spell them."""

    def spelt(gene: str) -> str | None:
        if gene in jobs or gene.isdigit():
            return jobs.spell(gene)
        for at in re.finditer(" ?@ ?", gene):
            job, line = gene[: at.start()], gene[at.end() :]
            if (job in jobs or job.isdigit()) and line in lines:
                return f"{jobs.spell(job)}@{lines.spell(line)}"
        return None

    if whole := spelt(text):
        return [whole]
    genes: list[str] = []
    for part in jobs.split(text):
        words = [spelt(part)] if spelt(part) else list(map(spelt, part.split()))
        genes += filter(None, words) if all(words) else [part]
    return genes


def _loose(name: str) -> str:
    """Without letter case, and without the zeros that Excel drops when 007 is typed."""
    return (name.lstrip("0") or name) if name.isdigit() else name.casefold()
