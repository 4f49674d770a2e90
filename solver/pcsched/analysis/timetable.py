"""A timed plan, and the places in it where another operation could go.

A place is a line and a gap: the position of the gene that the new one goes before. What is worked
out here ignores how the rest of the plan gives way, so it only chooses what is worth scoring.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.timing import changeover_hours, finish_hours


class Fit(NamedTuple):
    """An operation at some places. `follower` is the position of the next gene on the line, and
    `borrower` that of the next with its tool; -1 is none. `onward` is the follower's new
    changeover, and `added` what the plan's changeovers grow by."""

    finish: Floats
    added: Floats
    onward: Floats
    follower: Ints
    borrower: Ints


class Timetable:
    """The plan's genes in the order in which they start, which changes none of their times.

    `order` gives each one's position in the plan as it came. Frozen genes stay where they are.
    """

    def __init__(self, arrays: Arrays, genes: Ints) -> None:
        self.arrays, self.first_gap = arrays, min(len(arrays.frozen), len(genes))
        self.genes, self.order = genes, np.arange(len(genes))
        self.operations, self.lines = np.divmod(genes, arrays.line_count)
        self.hours = changeover_hours(arrays, genes) + arrays.hours.take(genes)
        self.finish = finish_hours(arrays, genes, self.hours)
        self.start = self.start_for(self.finish, self.order)
        self.sort(self.start)

    def start_for(self, finish: Floats, positions: Ints) -> Floats:
        """The latest hour at which these genes can start, to be finished by then."""
        arrays, lines, bounded = self.arrays, self.lines[positions], np.isfinite(finish)
        worked = arrays.worked(np.where(bounded, finish, 0), lines) - self.hours[positions]
        start = arrays.resumed(np.maximum(worked, 0), lines)
        return np.where(bounded, np.minimum(start, finish), np.inf)

    def sort(self, hours: Floats) -> Ints:
        """By any hours in which no gene comes before one that it waits for. Gives the new order."""
        key = hours.round(6)
        key[: self.first_gap] = -np.inf
        order = np.argsort(key, kind="stable")
        for name in ("order", "genes", "operations", "lines", "hours", "finish", "start"):
            setattr(self, name, getattr(self, name)[order])
        vars(self).pop("_by_line", None)
        return order

    def places(self, operation: int, first_gap: int = 0) -> tuple[Ints, Ints]:
        """Gaps and lines: each way to put it among the genes on a line and those with its tool."""
        able, first = np.flatnonzero(self.arrays.able[operation]), max(first_gap, self.first_gap)
        own = first + np.flatnonzero(self.arrays.able[operation, self.lines[first:]])
        shared = self._sharing(operation)
        shared = np.append(first, shared[shared >= first] + 1)
        count = self.arrays.line_count
        places = np.union1d((own + 1) * count + self.lines[own], shared[:, None] * count + able)
        return places // count, places % count

    def gap_at(self, hour: Floats) -> Ints:
        """Before the first gene that has not started by then."""
        return self.first_gap + np.searchsorted(self.start[self.first_gap :], hour - 1e-6)

    def fit(self, operation: int, gaps: Ints, lines: Ints, ready: Floats | float = 0.0) -> Fit:
        """Broadcasts. `ready` is when the operations that it waits for are finished."""
        arrays, width = self.arrays, len(self.genes) + 1
        gaps, lines = np.broadcast_arrays(gaps, lines)
        at = np.searchsorted(self._by_line, lines * width + gaps)
        leader, follower = (
            np.where(keys // width == lines, keys % width, -1)
            for keys in (self._by_line[at - 1], self._by_line[at])
        )
        shared = self._sharing(operation)
        at, shared = np.searchsorted(shared, gaps), np.append(shared, -1)
        finish, operations = np.append(self.finish, 0.0), np.append(self.operations, NO_GENE)
        begin = np.maximum(arrays.free_from[lines], np.maximum(arrays.release[operation], ready))
        begin = np.maximum(begin, np.maximum(finish[leader], finish[shared[at - 1]]))
        before, new, after = operations[leader], np.array(operation), operations[follower]
        setup, onward, direct = (
            arrays.changeovers.between(*pair, lines)
            for pair in ((before, new), (new, after), (before, after))
        )
        worked = arrays.worked(begin, lines) + setup + arrays.hours[operation, lines]
        end = np.maximum(arrays.clock(worked, lines), begin)
        return Fit(end, setup + onward - direct, onward, follower, shared[at])

    def ready(self, operation: int) -> tuple[int, float]:
        """The first gap and hour after the planned genes that it must follow."""
        arrays = self.arrays
        earlier = np.append(arrays.earlier[arrays.later == operation], arrays.previous[operation])
        positions = np.flatnonzero(np.isin(self.operations, earlier))
        return int(positions.max(initial=-1)) + 1, float(self.finish[positions].max(initial=0))

    def _sharing(self, operation: int) -> Ints:
        tool = self.arrays.tool[operation]
        return np.flatnonzero((self.arrays.tool[self.operations] == tool) & (tool >= 0))

    @cached_property
    def _by_line(self) -> Ints:
        width = len(self.genes) + 1
        keys = np.sort(self.lines * width + np.arange(width - 1))
        return np.concatenate([[-1], keys, [self.arrays.line_count * width]])
