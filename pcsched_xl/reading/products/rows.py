"""Telling product rows from what else a table holds: totals, notes, units and repeated headers."""

import math
import re

from pcsched_xl.engine import UNCALCULATED
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import NEEDED, Layout, header_key
from pcsched_xl.reading.parsing.hours import HOURS, parse_hours
from pcsched_xl.reading.parsing.numbers import WEIGHT, is_currency, parse_number
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, is_error, quote, tidy
from pcsched_xl.reading.parsing.values import style_of

_TOTAL = (
    r"(?:grand |sub[- ]?)?totals?|sums?|summe|gesamt(?:summe|ergebnis)?|ergebnis|totale?|totaal"
    r"|somme|suma|summa|razem|celkem|итого?|всего|合计|合計|总计|総計|集計|합계|Σ"
)
_ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|average|avg|mean)\W*", re.IGNORECASE)
_WITH_TOTAL = re.compile(rf"^\W*(?:{_TOTAL})\b|\b(?:{_TOTAL})\W*$", re.IGNORECASE)
_NOTE = re.compile(
    r"^(?:#|\*|//|--)|^\W*(?:notes?|source|generated|exported|printed|created|page|end of)\b"
    r"|\b\d+ (?:rows?|records?|items|products|lines)\b",
    re.IGNORECASE,
)
_ZERO = (0, "0")  # what a formula shows for an empty cell
_RULE = re.compile(r"[-=_+:* ]*|```\w*")


def product_rows(grid: Grid, layout: Layout, findings: Findings) -> list[int]:
    """The positions of the rows that are products. A row with figures is never dropped unsaid."""
    name_at = layout.columns["Product"]
    read = [*layout.columns.values(), *layout.resources.values()]
    figures = [layout.columns[name] for name in NEEDED[1:] if name in layout.columns]
    header = [header_key(value) for value in grid.rows[layout.row]]
    totals = _Totals(grid, layout, figures)
    kept: list[int] = []
    zeros: list[int] = []
    for index in range(layout.row + 1, len(grid.rows)):
        row = grid.rows[index]
        name = row[name_at]
        filled = [row[column] for column in read if not is_blank(row[column])]
        if not filled or all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in filled):
            continue
        if header_key(name) == header[name_at] and _repeats(row, header, figures):
            continue
        if index == layout.row + 1 and _is_units(row, figures):
            continue
        if name in _ZERO and all(row[column] in _ZERO for column in figures):
            zeros.append(index)
        elif totals.is_total(index, kept):
            findings.warn(grid.place(index, name_at), "This row was taken as totals, and left out.")
        elif len(filled) == 1 and _is_note(grid, index, filled[0]):
            message = f"{quote(filled[0])} was taken as a note, and left out."
            findings.warn(grid.place(index, row.index(filled[0])), message)
        else:
            kept.append(index)
            if isinstance(name, str) and _ONLY_TOTAL.fullmatch(name):
                message = f"{quote(name)} was taken as a product. If it is not, delete the row."
                findings.warn(grid.place(index, name_at), message)
    if zeros:
        message = "Rows of zeros, such as this one, were taken as empty and left out."
        findings.warn(grid.place(zeros[0], name_at), message)
    return kept


def looks_like_product(row: list[object], layout: Layout) -> bool:
    """Whether a row outside the table has figures where a product would, and is not its totals."""
    name, *figures = (row[layout.columns[at]] if at in layout.columns else None for at in NEEDED)
    count = sum(is_error(v) or v == UNCALCULATED or _figure(v, ".") is not None for v in figures)
    return count >= 2 and not is_blank(name) and not _ONLY_TOTAL.fullmatch(str(name))


def may_be_product(row: list[object], layout: Layout) -> bool:
    """Whether a row outside the table has anything but a total or a remark for a name."""
    name = row[layout.columns.get("Product", 0)]
    if is_blank(name) or _ONLY_TOTAL.fullmatch(str(name)):
        return False
    return looks_like_product(row, layout) or not _is_remark(str(name), least_words=4)


def _repeats(row: list[object], header: list[str], figures: list[int]) -> bool:
    return all(header_key(row[column]) == header[column] for column in figures)


def _is_units(row: list[object], figures: list[int]) -> bool:
    """A second header row, such as K$, K$, h, kg."""
    cells = [row[column] for column in figures if not is_blank(row[column])]
    if not all(isinstance(cell, str) and not re.search(r"[\d#]", cell) for cell in cells):
        return False
    words = [re.split(r" ?/| per ", tidy(str(cell)).casefold().strip("()[]"))[0] for cell in cells]
    return any(is_currency(word) or word in HOURS or word in WEIGHT for word in words)


def _is_note(grid: Grid, index: int, value: object) -> bool:
    """A lone text that reads as a remark, and not as a product whose figures are missing."""
    if not isinstance(value, str) or is_error(value):
        return False
    apart = grid.numbers[index] - grid.numbers[index - 1] > 1
    return _is_remark(value, least_words=3 if apart else 6)


def _is_remark(text: str, least_words: int) -> bool:
    return bool(_NOTE.search(tidy(text))) or len(text.split()) >= least_words


def _figure(value: object, decimal: str) -> float | None:
    try:
        return parse_number(value, decimal, WEIGHT, money=True)
    except Unreadable:
        try:
            return parse_hours(value, decimal)
        except Unreadable:
            return None


class _Totals:
    """Decides by the figures as well as the label, since a product may be called "Total Care"."""

    def __init__(self, grid: Grid, layout: Layout, figures: list[int]) -> None:
        self._grid, self._layout, self._figures = grid, layout, figures
        self._decimal: str | None = None
        self._sums = [[0.0] * len(figures)]  # over the first 0, 1, 2... products
        self._highest = [0.0] * len(figures)
        self._group_start = 0

    def is_total(self, index: int, kept: list[int]) -> bool:
        row = self._grid.rows[index]
        name = row[self._layout.columns["Product"]]
        nameless = is_blank(name)
        labels = [cell for cell in (row if nameless else [name]) if isinstance(cell, str)]
        if not nameless and not any(
            _WITH_TOTAL.search(cell) or _ONLY_TOTAL.fullmatch(cell) for cell in labels
        ):
            return False
        values = self._values(index)
        self._catch_up(kept)
        if nameless:
            found = any(map(_WITH_TOTAL.search, labels)) or self._adds_up(values)
        elif _ONLY_TOTAL.fullmatch(str(name)):
            above = sum(
                (value or 0) > top for value, top in zip(values, self._highest, strict=True)
            )
            unlike_product = None in values or not any(values) or (bool(kept) and above >= 2)
            is_mean = not _WITH_TOTAL.search(str(name)) and self._is_mean(values)
            found = unlike_product or is_mean or self._adds_up(values)
        else:
            found = self._adds_up(values) or values.count(None) >= 2
        if found:
            self._group_start = len(kept)
        return found

    def _values(self, index: int) -> list[float | None]:
        if self._decimal is None:
            rows = range(self._layout.row + 1, len(self._grid.rows))
            self._decimal = style_of(self._grid, rows, self._figures).decimal or "."
        return [_figure(self._grid.rows[index][at], self._decimal) for at in self._figures]

    def _catch_up(self, kept: list[int]) -> None:
        for index in kept[len(self._sums) - 1 :]:
            values = [value or 0.0 for value in self._values(index)]
            self._sums.append([a + b for a, b in zip(self._sums[-1], values, strict=True)])
            self._highest = list(map(max, self._highest, values))

    def _adds_up(self, values: list[float | None]) -> bool:
        """Whether the figures are the sums of all the products so far, or of the last group."""
        count = len(self._sums) - 1
        for start in {0, self._group_start}:
            if count - start >= (1 if start else 2):
                sums = [a - b for a, b in zip(self._sums[-1], self._sums[start], strict=True)]
                if _agree(values, sums):
                    return True
        return False

    def _is_mean(self, values: list[float | None]) -> bool:
        count = len(self._sums) - 1
        return count > 1 and _agree(values, [total / count for total in self._sums[-1]])


def _agree(values: list[float | None], sums: list[float]) -> bool:
    pairs = [(value, total) for value, total in zip(values, sums, strict=True) if value is not None]
    close = all(math.isclose(value, total, rel_tol=1e-3, abs_tol=0.01) for value, total in pairs)
    return close and any(value for value, _ in pairs)
