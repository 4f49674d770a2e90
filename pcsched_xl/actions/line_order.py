"""What the planner meant by the list by line: which work goes on which line, in what order."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pcsched.model.values import as_name, is_blank
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.numbers import parse_number
from pcsched_xl.reading.parsing.text import Unreadable, quote
from pcsched_xl.sheets.by_line import LINE, PLACE, LineList, Row

_MOST_STRAY_RUNS = 6  # beyond that the rows were sorted, if by no column that we can tell


class Wish(NamedTuple):
    """A row's `line` and `place` as they now stand, and the place that it `had`."""

    row: Row
    line: str
    place: float | None
    had: int

    @property
    def is_reassigned(self) -> bool:
        return self.line != self.row.planned_on

    @property
    def is_renumbered(self) -> bool:
        return self.place != self.had


@dataclass(frozen=True)
class LineOrder:
    """`queues` hold each line's work, in order. It `was_carried` if any row has been moved."""

    queues: dict[str, list[Wish]]
    was_carried: bool

    @property
    def wishes(self) -> list[Wish]:
        return [wish for queue in self.queues.values() for wish in queue]

    @property
    def is_changed(self) -> bool:
        return any(
            wish.is_reassigned or wish.had != place
            for queue in self.queues.values()
            for place, wish in enumerate(queue, 1)
        )


def line_order(listing: LineList, line_names: Sequence[str]) -> LineOrder:
    """Rows count in the order in which they stand, but a Place that was typed outranks that."""
    wishes = _wishes(listing, line_names)
    _refuse_strays(listing, wishes)
    lanes = {name: lane for lane, name in enumerate(line_names)}
    written = [(lanes.get(wish.row.planned_on, 0), wish.had) for wish in wishes]
    was_carried = written != sorted(written)
    standing: dict[str, list[Wish]] = defaultdict(list)
    numbered: dict[str, list[Wish]] = defaultdict(list)
    for line, run in itertools.groupby(wishes, lambda wish: wish.line):
        together = list(run)
        # A row with a new Line keeps its Place, unless it was also carried to that line's rows.
        has_joined = was_carried and not all(wish.is_reassigned for wish in together)
        for wish in together:
            by_number = wish.is_renumbered or (wish.is_reassigned and not has_joined)
            (numbered if by_number else standing)[line].append(wish)
    lines = dict.fromkeys(wish.line for wish in wishes)
    return LineOrder({line: _queue(standing[line], numbered[line]) for line in lines}, was_carried)


def _queue(standing: list[Wish], numbered: list[Wish]) -> list[Wish]:
    """Place 3 becomes the third, 2.5 goes between 2 and 3, and a blank keeps its turn."""
    queue = list(standing)
    for wish in sorted(numbered, key=lambda wish: wish.place or 0):
        if wish.place is None:
            queue.insert(sum(each.row.position < wish.row.position for each in queue), wish)
        elif wish.place % 1:
            earlier = [at + 1 for at, each in enumerate(queue) if (each.place or 0) <= wish.place]
            queue.insert(max(earlier, default=0), wish)
    at = -1
    whole = [wish for wish in numbered if wish.place is not None and not wish.place % 1]
    for wish in sorted(whole, key=lambda wish: wish.place or 0):
        at = min(max(int(wish.place or 0) - 1, at + 1), len(queue))
        queue.insert(at, wish)
    return queue


def _wishes(listing: LineList, line_names: Sequence[str]) -> list[Wish]:
    counts, had = Counter[str](), {}
    for row in sorted(listing.rows, key=lambda row: row.position):
        counts[row.planned_on] += 1
        had[row.position] = counts[row.planned_on]
    lines, faults, wishes = Directory(line_names), list[Notice](), []
    for row in listing.rows:
        line = "" if is_blank(row.line) else as_name(row.line)
        if line != row.planned_on and line not in lines:
            what = f"{quote(line)} is not one of the lines." if line else "Type a line here."
            faults.append(listing.notice(row, LINE, f"{what} It was {row.planned_on}."))
        elif line != row.planned_on:
            line = lines.spell(line)
        place = None if is_blank(row.place) else _number(row.place)
        if place is not None and not math.isfinite(place):
            message = "Place must be a number, such as 1 for first on its line."
            faults.append(listing.notice(row, PLACE, message))
        wishes.append(Wish(row, line, place, had[row.position]))
    if faults:
        raise Refusal(faults)
    return wishes


def _number(value: object) -> float:
    try:
        return float(parse_number(value, "."))
    except Unreadable:
        return math.nan


def _refuse_strays(listing: LineList, wishes: Sequence[Wish]) -> None:
    """A row that was put among another line's rows may or may not be meant for that line."""
    untyped = (wish for wish in wishes if not (wish.is_reassigned or wish.is_renumbered))
    runs = [list(run) for _, run in itertools.groupby(untyped, lambda wish: wish.line)]
    lines = [run[0].line for run in runs]
    if listing.is_sorted or not 0 < len(lines) - len(set(lines)) <= _MOST_STRAY_RUNS:
        return

    def likelihood(at: int) -> tuple[int, int, int]:
        """The least is the run without which the list is in order, and that splits another."""
        others = [line for line, _ in itertools.groupby(lines[:at] + lines[at + 1 :])]
        return len(others) - len(set(others)), len(runs[at]), len(others)

    at = min(range(len(runs)), key=likelihood)
    stray, host = runs[at][0], lines[at - 1 if at else 1]
    message = (
        f"This row stands with the work of {host}, but its Line is {stray.line}. Type {host} "
        f"here, or move the row back among those of {stray.line}."
    )
    raise Refusal([listing.notice(stray.row, LINE, message)])
