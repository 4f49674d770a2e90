"""Rows that sum up others: totals below them, and the headings of groups above them."""

import re

import numpy as np

from pcsched.model.types import Floats
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.parsing.hours import parse_hours
from pcsched_xl.reading.parsing.numbers import WEIGHT, parse_number
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable, is_blank
from pcsched_xl.reading.tables.columns import NAME_KINDS, style_of

_TOTAL = (
    r"(?:grand |sub[- ]?)?totals?|sums?|summe|gesamt(?:summe|ergebnis)?|ergebnis|totale?|totaal"
    r"|somme|suma|summa|razem|celkem|итого?|всего|合计|合計|总计|総計|集計|합계|Σ"
)
ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|average|avg|mean)\W*", re.IGNORECASE)
WITH_TOTAL = re.compile(rf"^\W*(?:{_TOTAL})\b|\b(?:{_TOTAL})\W*$", re.IGNORECASE)
_STARS = re.compile(r"[* ]*\*[* ]*")
_GROUP = re.compile(r".*\S \(\d+( \w+)?\) *|\D+: +\S.*")  # "Confirmed (12)", "Customer: Ash"


def figures_of(layout: Layout) -> list[int]:
    """The columns of amounts that every row needs, or else any that the table has."""
    shape = layout.shape
    found = {name: at for name, at in layout.columns.items() if shape.is_figure(name)}
    return [at for name, at in found.items() if name in shape.needed] or list(found.values())


def amount(value: object, decimal: str = ".") -> float:
    """NaN unless it is a number or a length of time."""
    try:
        return parse_number(value, decimal, WEIGHT, money=True)
    except Unreadable:
        try:
            return parse_hours(value, decimal)
        except Unreadable:
            return np.nan


class Totals:
    """Decides by the figures as well as the label, since a product may be called "Total Care"."""

    def __init__(self, layout: Layout) -> None:
        shape, columns = layout.shape, layout.columns
        self._layout, self._rows, self._figures = layout, layout.grid.rows, figures_of(layout)
        needed = [name for name in dict.fromkeys([layout.key, *shape.needed]) if name in columns]
        self._all_needed = any(map(shape.is_figure, needed))
        names = [name for name in needed if shape.fields[name].kind in NAME_KINDS]
        self._names = [columns[name] for name in names or [layout.key]]
        self._decimal: str | None = None
        self._sums = [np.zeros(len(self._figures))]  # over the first 0, 1, 2... rows
        self._highest, self._group_start = self._sums[0], 0

    def is_total(self, index: int, kept: list[int]) -> bool:
        found = self._is_marked(index) or self._sums_up(index, kept)
        self._group_start = len(kept) if found else self._group_start
        return found

    def _is_marked(self, index: int) -> bool:
        """A row that has stars in front and lacks a name, or only a group's name and figures."""
        row = self._rows[index]
        if self._layout.shape.name == "Changeovers":  # where a star stands for any product
            return False
        if _matches(_STARS, row[0]) or _matches(_STARS, row[self._names[0]]):
            return any(is_blank(row[at]) or _matches(_STARS, row[at]) for at in self._names)
        if not _matches(_GROUP, row[0]) or self._layout.shape.name not in ("Orders", "Routes"):
            return False
        return all(is_blank(cell) or not np.isnan(amount(cell)) for cell in row[1:]) and any(
            is_blank(row[at]) for at in self._layout.read
        )

    def _sums_up(self, index: int, kept: list[int]) -> bool:
        row = self._rows[index]
        names = [row[at] for at in self._names if not is_blank(row[at])]
        is_keyless = is_blank(row[self._names[0]])
        labels = [cell for cell in (row if is_keyless else names) if isinstance(cell, str)]
        worded = [cell for cell in labels if WITH_TOTAL.search(cell)]
        is_only = any(map(ONLY_TOTAL.fullmatch, labels))
        # A subtotal may repeat what its rows have in common, such as their product.
        is_echo = is_keyless and kept and all(name in self._rows[kept[-1]] for name in names)
        if names and not (worded or is_only or is_echo):
            return False
        values = self._values(index)
        for each in map(np.nan_to_num, map(self._values, kept[len(self._sums) - 1 :])):
            self._sums.append(self._sums[-1] + each)
            self._highest = np.maximum(self._highest, each)
        count, whole = len(kept), self._sums[-1]
        starts = [start for start in {0, self._group_start} if count - start > (not start)]
        if any(_agree(values, whole - self._sums[start]) for start in starts):
            return True
        gaps = np.isnan(values).sum() * self._all_needed + len(self._names) - len(names)
        if not (names and is_only):
            return bool(worded) and (not names or bool(gaps >= 2))
        is_mean = not worded and count > 1 and _agree(values, whole / count)
        is_above = count > 0 and (values > self._highest).sum() >= 2
        return bool(gaps or is_above or is_mean or not np.nan_to_num(values).any())

    def _values(self, index: int) -> Floats:
        if self._decimal is None:
            style = style_of(self._layout.grid, self._layout.body, self._figures, Style())
            self._decimal = style.decimal or "."
        return np.array([amount(self._rows[index][at], self._decimal) for at in self._figures])


def _matches(pattern: re.Pattern[str], cell: object) -> bool:
    return isinstance(cell, str) and pattern.fullmatch(cell) is not None


def _agree(values: Floats, sums: Floats) -> bool:
    given = ~np.isnan(values)
    return bool(values[given].any()) and np.allclose(values[given], sums[given], 1e-3, 0.01)
