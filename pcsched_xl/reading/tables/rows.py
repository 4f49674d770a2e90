"""Telling a table's own rows from what else it holds: totals, notes and repeated headers."""

import math
import re
from itertools import chain

from pcsched_xl.engine import UNCALCULATED
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.parsing.dates import looks_like_date
from pcsched_xl.reading.parsing.hours import parse_hours
from pcsched_xl.reading.parsing.numbers import WEIGHT, parse_number
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, is_error, quote, tidy
from pcsched_xl.reading.tables.columns import NAME_KINDS, style_of

_TOTAL = (
    r"(?:grand |sub[- ]?)?totals?|sums?|summe|gesamt(?:summe|ergebnis)?|ergebnis|totale?|totaal"
    r"|somme|suma|summa|razem|celkem|итого?|всего|合计|合計|总计|総計|集計|합계|Σ"
)
_ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|average|avg|mean)\W*", re.IGNORECASE)
_WITH_TOTAL = re.compile(rf"^\W*(?:{_TOTAL})\b|\b(?:{_TOTAL})\W*$", re.IGNORECASE)
_NOTE = re.compile(
    r"^(?:#(?! ?\d)|\*|//|--)|^\W*(?:notes?|source|generated|exported|printed|created|page|end of)"
    r"\b|\b\d+ (?:rows?|records?|items|products|lines|orders)\b",
    re.IGNORECASE,
)
_ZERO = (0, "0")  # what a formula shows for an empty cell
_RULE = re.compile(r"[-=_+:* ]*|```\w*")


def data_rows(layout: Layout, findings: Findings) -> list[int]:
    """The positions of the table's own rows. A row with figures is never dropped unsaid."""
    grid, shape = layout.grid, layout.shape
    name_at, read = layout.columns[layout.key], sorted(layout.read)
    figures = _figures(layout)
    totals = _Totals(layout)
    kept: list[int] = []
    zeros: list[int] = []
    for index in layout.body:
        row = grid.rows[index]
        name = row[name_at]
        filled = [row[column] for column in read if not is_blank(row[column])]
        if not filled or all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in filled):
            continue
        if repeats_header(row, layout, [name_at, *figures]):
            continue
        if name in _ZERO and all(row[column] in _ZERO for column in figures):
            zeros.append(index)
        elif totals.is_total(index, kept):
            findings.warn(grid.place(index, name_at), "This row was taken as totals, and left out.")
        elif len(filled) == 1 and _is_note(layout, index, filled[0]):
            message = f"{quote(filled[0])} was taken as a note, and left out."
            findings.warn(grid.place(index, row.index(filled[0])), message)
        else:
            kept.append(index)
            if isinstance(name, str) and _ONLY_TOTAL.fullmatch(name):
                item = f"{'an' if shape.item[0] in 'aeiou' else 'a'} {shape.item}"
                message = f"{quote(name)} was taken as {item}. If it is not, delete the row."
                findings.warn(grid.place(index, name_at), message)
    if zeros:
        message = "Rows of zeros, such as this one, were taken as empty and left out."
        findings.warn(grid.place(zeros[0], name_at), message)
    return kept


def looks_like_row(row: list[object], layout: Layout) -> bool:
    """Whether a row outside the table is filled as its own rows are, and is not their totals."""
    shape, columns = layout.shape, layout.columns
    name = _name(row, layout)
    if is_blank(name) or _ONLY_TOTAL.fullmatch(str(name)):
        return False
    telling = {*shape.needed, *chain(*shape.groups), "Step", "Total hours", "Wait"} - {
        *shape.groups[0]
    }
    others = [at for each, at in columns.items() if each in telling]
    if not others:
        return not _is_remark(str(name), least_words=5)
    texts = {at for each, at in columns.items() if not shape.is_figure(each)}
    count = sum(not is_blank(row[at]) if at in texts else _is_figure(row[at]) for at in others)
    return count >= min(2, len(others))


def may_be_row(row: list[object], layout: Layout) -> bool:
    """Whether a row outside the table has anything but a total or a remark for a name."""
    name = _name(row, layout)
    if is_blank(name) or _ONLY_TOTAL.fullmatch(str(name)):
        return False
    return looks_like_row(row, layout) or not _is_remark(str(name), least_words=4)


def _name(row: list[object], layout: Layout) -> object:
    names = (row[layout.columns[name]] for name in layout.shape.groups[0] if name in layout.found)
    return next((name for name in names if not is_blank(name)), None)


def is_totals_label(value: object) -> bool:
    return isinstance(value, str) and bool(_WITH_TOTAL.search(value))


def _figures(layout: Layout) -> list[int]:
    """The columns of amounts that every row needs, or else any that the table has."""
    shape = layout.shape
    found = {name: at for name, at in layout.columns.items() if shape.is_figure(name)}
    return [at for name, at in found.items() if name in shape.needed] or list(found.values())


def _is_figure(value: object) -> bool:
    is_formula = is_error(value) or value == UNCALCULATED
    return is_formula or _figure(value, ".") is not None or looks_like_date(value)


def repeats_header(row: list[object], layout: Layout, columns: list[int]) -> bool:
    return layout.header is not None and any(
        all(header_key(row[at]) == header_key(header[at]) for at in columns)
        and not any(is_blank(header[at]) != is_blank(row[at]) for at in columns)
        for header in layout.grid.rows[layout.header.top : layout.header.bottom + 1]
    )


def _is_note(layout: Layout, index: int, value: object) -> bool:
    """A lone text that reads as a remark, and not as a row whose figures are missing."""
    if not isinstance(value, str) or is_error(value):
        return False
    apart = layout.grid.numbers[index] - layout.grid.numbers[index - 1] > 1
    if len(layout.shape.needed) == 1:  # a name alone is a whole row
        is_last = index >= len(layout.grid.rows) - 2
        return (apart or is_last) and bool(_NOTE.search(tidy(value)))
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

    def __init__(self, layout: Layout) -> None:
        shape, columns = layout.shape, layout.columns
        self._layout, self._grid = layout, layout.grid
        self._figures = figures = _figures(layout)
        needed = [name for name in dict.fromkeys([layout.key, *shape.needed]) if name in columns]
        self._all_needed = any(map(shape.is_figure, needed))
        names = [name for name in needed if shape.fields[name].kind in NAME_KINDS]
        self._names = [columns[name] for name in names or [layout.key]]
        self._decimal: str | None = None
        self._sums = [[0.0] * len(figures)]  # over the first 0, 1, 2... rows
        self._highest = [0.0] * len(figures)
        self._group_start = 0

    def is_total(self, index: int, kept: list[int]) -> bool:
        row = self._grid.rows[index]
        names = [row[at] for at in self._names if not is_blank(row[at])]
        labels = [cell for cell in (names or row) if isinstance(cell, str)]
        if names and not any(
            _WITH_TOTAL.search(cell) or _ONLY_TOTAL.fullmatch(cell) for cell in labels
        ):
            return False
        values = self._values(index)
        self._catch_up(kept)
        gaps = (values.count(None) if self._all_needed else 0) + len(self._names) - len(names)
        if not names:
            found = any(map(_WITH_TOTAL.search, labels)) or self._adds_up(values)
        elif any(map(_ONLY_TOTAL.fullmatch, labels)):
            above = sum(
                (value or 0) > top for value, top in zip(values, self._highest, strict=True)
            )
            unlike_others = gaps > 0 or not any(values) or (bool(kept) and above >= 2)
            is_mean = not any(map(_WITH_TOTAL.search, labels)) and self._is_mean(values)
            found = unlike_others or is_mean or self._adds_up(values)
        else:
            found = self._adds_up(values) or gaps >= 2
        if found:
            self._group_start = len(kept)
        return found

    def _values(self, index: int) -> list[float | None]:
        if self._decimal is None:
            style = style_of(self._grid, self._layout.body, self._figures, Style())
            self._decimal = style.decimal or "."
        return [_figure(self._grid.rows[index][at], self._decimal) for at in self._figures]

    def _catch_up(self, kept: list[int]) -> None:
        for index in kept[len(self._sums) - 1 :]:
            values = [value or 0.0 for value in self._values(index)]
            self._sums.append([a + b for a, b in zip(self._sums[-1], values, strict=True)])
            self._highest = list(map(max, self._highest, values))

    def _adds_up(self, values: list[float | None]) -> bool:
        """Whether the figures are the sums of all the rows so far, or of the last group."""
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
