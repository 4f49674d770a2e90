"""Finding a table's header, which may lie under titles and take several rows."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pcsched_xl.engine import UNCALCULATED
from pcsched_xl.reading.headers.shapes import Shape, meaning
from pcsched_xl.reading.headers.words import TIMES, header_key
from pcsched_xl.reading.parsing.hours import NAMED_TIMES
from pcsched_xl.reading.parsing.numbers import PIECES, WEIGHT, is_currency
from pcsched_xl.reading.parsing.text import is_blank, is_error, says_nothing, tidy

#: The header is looked for among this many rows that are not blank.
HEADER_DEPTH = 50

_LIKELY_DEPTH = 10
_SHORT_DEPTH = 3  # in a range that may have no header at all
# What a title may hold, though it has digits: a remark in brackets, and a year after its words.
_ASIDES = re.compile(r"\(.*\)|(?<=[^\W\d]) 20\d\d$")

Rows = Sequence[Sequence[object]]


@dataclass(frozen=True)
class Header:
    """The positions of the header's first and last row, and a title for each column."""

    top: int
    bottom: int
    titles: Sequence[object]


def header_score(row: Iterable[object], shape: Shape) -> int:
    """How many of the shape's columns a row names."""
    return len({found[0] for value in row if (found := meaning(value, shape))})


def best_score(rows: Rows, shape: Shape) -> int:
    """How many of the shape's columns the header among these rows names."""
    header = find_header(rows, shape)
    return header_score(header.titles, shape) if header else 0


def find_header(rows: Rows, shape: Shape) -> Header | None:
    """The row that is most like a header, with any rows beside it that are part of it."""
    depth = HEADER_DEPTH
    if shape.order:
        leading = [is_wordy(row, shape) for row in rows[:_SHORT_DEPTH]]
        depth = [*leading, False].index(False)
    merits = [(header_score(row, shape), _filled(row) > 1) for row in rows[:depth]]
    if not merits:
        return None
    at = merits.index(max(merits))
    if merits[at] == (1, False) and merits[at + 1 : at + 2] == [(1, False)]:
        # A title such as "Lines" may stand over the header, but Press is more often a line's name.
        first, second = ("".join(map(header_key, row)) for row in rows[at : at + 2])
        at += second != "press" and first.endswith("s") and first != "press"
    header = Header(at, at, rows[at])
    for top in (at, at - 1):
        if 0 <= top < len(rows) - 1 and is_wordy(rows[top + 1], shape):
            both = Header(top, top + 1, _joined(rows[top], rows[top + 1], shape))
            gain = header_score(both.titles, shape) - merits[at][0]
            if gain > 0 and _filled(rows[top]) > 1:
                header = both
                break
    for below in rows[header.bottom + 1 : header.bottom + 2]:
        if is_wordy(below, shape) and _is_units(below, header.titles, shape):
            header = Header(header.top, header.bottom + 1, _joined(header.titles, below, shape))
    named = {found[0] for title in header.titles if (found := meaning(title, shape))}
    is_alone = len(shape.groups) == 1 and at == 0 and _filled(rows[0]) == max(map(_filled, rows))
    if len(named) >= 2 or (shape.key in named and (len(shape.needed) == 1 or is_alone)):
        return header
    # Words of the planner's own over a range whose columns have a fixed order.
    is_full = _filled(rows[at]) >= len(shape.order) > 0 and len(rows) > at + 1
    return header if is_full and at <= 1 else None


def likely_header(rows: Rows, shape: Shape) -> Header | None:
    """Where no header is known for one: the fullest of the first rows that have only words."""
    wordy = [at for at, row in enumerate(rows[:-1][:_LIKELY_DEPTH]) if is_wordy(row, shape)]
    at = max(wordy, key=lambda at: _filled(rows[at]), default=None)
    is_full = at is not None and 2 * _filled(rows[at]) > _filled(rows[at + 1])
    return Header(at, at, rows[at]) if at is not None and is_full else None


def is_wordy(row: Sequence[object], shape: Shape) -> bool:
    """Whether a row has only words, and no figure, date or time."""
    if header_score(row, shape) > 2:
        return True
    return all(
        is_blank(cell) or _is_word(cell) or _is_unit(cell) or meaning(cell, shape) for cell in row
    )


def _is_word(value: object) -> bool:
    if not isinstance(value, str) or is_error(value) or value == UNCALCULATED:
        return False
    return header_key(value) not in NAMED_TIMES and not re.search(r"\d", _ASIDES.sub("", value))


def _filled(row: Sequence[object]) -> int:
    return sum(not is_blank(cell) for cell in row)


def _is_unit(value: object) -> bool:
    text = tidy(str(value)).casefold()
    word = re.split(r" ?/| per ", text.strip("()[]"))[0]
    known = is_currency(word) or word in TIMES or word in WEIGHT or word in PIECES
    shaped = re.fullmatch(r"[(\[]\D.*[)\]]|\D* ?(/|per) ?(h|hr|hour|min)", text)
    return (known or bool(shaped)) and not says_nothing(value)


def _is_units(row: Sequence[object], above: Sequence[object], shape: Shape) -> bool:
    """A second header row, such as K$, K$, h, kg."""
    figures = [
        cell
        for cell, title in zip(row, above, strict=False)
        if (found := meaning(title, shape)) and shape.is_figure(found[0]) and not is_blank(cell)
    ]
    return any(map(_is_unit, figures))


def _joined(upper: Sequence[object], lower: Sequence[object], shape: Shape) -> list[object]:
    """One title for each column. A title over blanks, merged or not, goes for all of them."""
    titles: list[object] = []
    group: object = None
    for top, bottom in zip(upper, lower, strict=False):
        group = group if is_blank(top) else top
        if is_blank(bottom) or is_blank(group) or bottom == top:
            titles.append(top if is_blank(bottom) else bottom)
            continue
        choices = [f"{group} {bottom}", f"{bottom} {group}", bottom]
        if meaning(top, shape):
            unit = f"{top} ({str(bottom).strip('()[]')})"
            choices.insert(0 if _is_unit(bottom) else len(choices), unit)
        fallback = bottom if is_blank(top) else choices[0]
        titles.append(next((title for title in choices if meaning(title, shape)), fallback))
    return titles
