"""Finding the product table's header row, and which column is which."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache

from pcsched.model.fields import COLUMNS, REQUIRED_COLUMNS
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.numbers import is_currency
from pcsched_xl.reading.parsing.text import is_blank, quote, tidy

#: The header is looked for among this many rows that are not blank.
HEADER_DEPTH = 50
#: The columns that a product table cannot do without.
NEEDED = tuple(column.name for column in REQUIRED_COLUMNS if column.blank is None)

# Other names for each column. Where a table has several for Product, the earliest here wins.
_SYNONYMS = {
    "Product": "products, product id, product code, product no, product number, sku, item, item id,"
    " item code, item no, item number, part, part no, part number, article, article no,"
    " product name, item name, name, code, id, job, order, order no, order id",
    "Cost": "costs, unit cost, cost per unit, cost each, production cost, product cost,"
    " standard cost, std cost, cost price",
    "Price": "prices, unit price, price per unit, price each, selling price, sales price,"
    " sale price, sell price",
    "Labour": "labor, labour hours, labor hours, labour time, labor time, labour per unit,"
    " labor per unit, hours, hours per unit, line hours, processing time, production time,"
    " run time",
    "Deadline": "deadlines, due, due date, due day, due by, date due, deadline day, deadline date,"
    " delivery date, delivery day",
    "Material": "materials, raw material, raw materials, material per unit, material use,"
    " material usage",
    "Min units": "min unit, minimum units, min qty, min quantity, minimum qty, minimum quantity,"
    " firm orders",
    "Max units": "max unit, maximum units, max qty, max quantity, maximum qty, maximum quantity,"
    " demand, max demand",
    "Release": "releases, release date, release day, earliest start",
    "Late penalty": "late penalties, late penalty per day, lateness penalty",
    "Return after": "return after days, returns after, returned after",
    "Family": "families, product family",
    "After": "predecessor, predecessors, comes after, must follow",
}
# Headers that may well mean an optional column, but too loosely to act on.
_HINTS = {
    "Min units": r"\bmin(imum)?\b|\bfirm\b",
    "Max units": r"\bmax(imum)?\b|\bdemand\b|^(order )?(qty|quantity|units)$",
    "Release": r"\brelease|\bearliest\b|\bavailable from\b",
    "Late penalty": r"\bpenalt",
    "Return after": r"\breturn",
    "Family": r"\bfamil",
    "After": r"\bafter\b|\bpreced|\bdepends\b",
    "Deadline": r"\bdue\b|\bdeadline|\b(need(ed)?|required|ship|promised?) (by|date)\b",
}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}")
_UNIT_WORDS = frozenset({"h", "hr", "hrs", "kg", "day", "days", "pct", "unit", "k", "in", "per"})
_TYPO = 0.85


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    text = unicodedata.normalize("NFKC", tidy(text)).replace("_x000a_", " ").casefold()
    return tuple(re.findall(r"[^\W_]+", _BRACKETS.sub(" ", text.replace("#", " "))))


def header_key(header: object) -> str:
    """A header without its letter case, spaces, punctuation or unit in brackets."""
    return "".join(_words(header)) if isinstance(header, str) else ""


_MEANINGS = {
    header_key(synonym): (name, rank)
    for name, synonyms in _SYNONYMS.items()
    for rank, synonym in enumerate([name, *synonyms.split(",")])
}


def meaning(header: object) -> tuple[str, int] | None:
    """The column that a header names, and how directly: 0 for the column's own name."""
    words = list(_words(header)) if isinstance(header, str) else []
    while words:
        if found := _MEANINGS.get("".join(words)):
            return found
        unit = words.pop()  # as in "Labour h" or "cost_eur"
        if unit not in _UNIT_WORDS and not is_currency(unit):
            break
    return None


def unit_of(header: object) -> str:
    """What a header has in brackets, in lower case."""
    match = _BRACKETS.search(str(header))
    return tidy(match[0][1:-1]).casefold() if match else ""


def header_score(row: Iterable[object]) -> int:
    """How many of the six core columns a row names."""
    named = {found[0] for value in row if (found := meaning(value))}
    return sum(column.name in named for column in REQUIRED_COLUMNS)


def find_header(grid: Grid) -> int | None:
    """The position of the row that is most like a header, if any is."""
    scores = [header_score(row) for row in grid.rows[:HEADER_DEPTH]]
    return scores.index(max(scores)) if scores and max(scores) >= 2 else None


def near_miss(header: object) -> tuple[str, bool] | None:
    """The column that an unknown header resembles, and whether it is surely a slip of the hand."""
    key = header_key(header)
    if not key:
        return None
    hinted = [
        name for name, hint in _HINTS.items() if re.search(hint, " ".join(_words(str(header))))
    ]
    for name in COLUMNS:
        own = header_key(name)
        swapped = len(key) > 4 and sorted(key) == sorted(own) and key[0] == own[0]
        if swapped or (abs(len(key) - len(own)) < 3 and _likeness(key, own) >= _TYPO):
            return name, len(own) > 5 and key not in (own + "d", own + "r")
    hinted += [name for name in _HINTS if _likeness(key, header_key(name)) >= 0.8]
    return (hinted[0], False) if hinted else None


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one[:40], other).ratio()


@dataclass
class Layout:
    """The header's row, and the position of each column that PCSched reads."""

    row: int
    columns: dict[str, int] = field(default_factory=dict)
    resources: dict[str, int] = field(default_factory=dict)


def match_headers(grid: Grid, row: int, resources: Sequence[str], findings: Findings) -> Layout:
    """Tell the columns apart, and report those that are missing, doubled or misspelt."""
    headers = grid.rows[row]
    layout = Layout(row)
    for name in resources:
        if (column := _resource_column(name, grid, row, findings)) is not None:
            layout.resources[name] = column
    claims: dict[str, list[tuple[int, int]]] = {}
    for column, header in enumerate(headers):
        found = meaning(header)
        if found and (column not in layout.resources.values() or _is_bare(header, found[0])):
            claims.setdefault(found[0], []).append((found[1], column))
    for name, claim in claims.items():
        layout.columns[name] = _choose(name, sorted(claim), grid, row, findings)
    _report_missing(layout, grid, findings)
    return layout


def _is_bare(header: object, name: str) -> bool:
    return tidy(str(header)).casefold() == name.casefold()


def _resource_column(name: str, grid: Grid, row: int, findings: Findings) -> int | None:
    headers = [
        parse_name(header) if isinstance(header, str | float | int) else ""
        for header in grid.rows[row]
    ]
    found = [i for i, header in enumerate(headers) if header.casefold() == name.casefold()] or [
        i for i, header in enumerate(headers) if header_key(header) == header_key(name) != ""
    ]
    if len(found) > 1:
        message = f'There is more than one column for the resource "{name}". Keep one.'
        findings.error(grid.place(row, found[1]), message)
    return found[0] if found else None


def _choose(
    name: str, claim: list[tuple[int, int]], grid: Grid, row: int, findings: Findings
) -> int:
    """One of the (rank, column) pairs that could be the column `name`."""
    headers = grid.rows[row]
    if claim[0][0] == 0:
        claim = [pair for pair in claim if pair[0] == 0]
    bare = [column for _, column in claim if _is_bare(headers[column], name)]
    column = bare[0] if bare else claim[0][1]
    if others := [other for _, other in claim if other != column]:
        both = f"{quote(headers[column])} and {quote(headers[others[0]])} could both be {name}."
        if len(bare) == 1 or (name == "Product" and claim[0][0] != claim[1][0]):
            findings.warn(grid.place(row, column), f"{both} The first of these was used.")
        else:
            findings.error(grid.place(row, others[0]), f"{both} Rename or remove one of them.")
    elif claim[0][0] and COLUMNS[name] not in REQUIRED_COLUMNS:
        message = f'The column {quote(headers[column])} was read as "{name}".'
        findings.warn(grid.place(row, column), message)
    return column


def _report_missing(layout: Layout, grid: Grid, findings: Findings) -> None:
    taken = {*layout.columns.values(), *layout.resources.values()}
    missing = [name for name in COLUMNS if name not in layout.columns]
    for column, header in enumerate(grid.rows[layout.row]):
        if column in taken or is_blank(header) or meaning(header):
            continue
        name, sure = near_miss(header) or ("", False)
        if name not in missing:
            continue
        place = grid.place(layout.row, column)
        if sure or name in NEEDED:
            missing.remove(name)
            findings.error(
                place,
                f'The header {quote(header)} looks like "{name}". '
                "Correct it, or give the column quite another name.",
            )
        else:
            message = f'The column {quote(header)} is not read. If it means "{name}", rename it so.'
            findings.warn(place, message)
    place = grid.place(layout.row)
    for name in missing:
        if name in NEEDED:
            findings.error(place, f'The product table has no "{name}" column. Add one.')
        elif name == "Deadline":
            findings.warn(place, 'The product table has no "Deadline" column, so nothing is late.')
