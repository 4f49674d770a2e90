"""Trying small changes to a plan, many at once."""

from collections.abc import Sequence

import numpy as np

from pcsched.analysis.timetable import Timetable
from pcsched.model.arrays import Arrays
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.population import score_population, stack

NOWHERE = 2**40
"""As a position: no unit is dropped."""
_ONE_LINE_CELLS, _SHOP_CELLS = 6_000_000, 200_000
_PAUSES = np.array([0.0, 0.5, 1.0])
"""Shares of a job's spare time that it may spend in the queues between its steps."""


def affordable(arrays: Arrays, length: int) -> int:
    """How many plans of this length are scored in a fraction of a second."""
    if arrays.line_count == 1:
        cells = _ONE_LINE_CELLS // (3 if arrays.work.has_orders else 1)
        return cells // (max(length, arrays.size, len(arrays.later)) + 1)
    widest = int(np.bincount(arrays.later).max(initial=0))
    return _SHOP_CELLS // (length + (length * widest + arrays.size + len(arrays.later)) // 8 + 1)


def judge(arrays: Arrays, plans: Ints, breaches: float = 0) -> tuple[Floats, Floats]:
    """Each plan's fitness, and the same with minus infinity where it is cut or breaks more rules
    than `breaches`."""
    scores = score_population(arrays, plans)
    allowed = (scores.breaches <= breaches) & (scores.length == (plans >= 0).sum(axis=1))
    return scores.fitness, np.where(allowed, scores.fitness, -np.inf)


def judge_groups(arrays: Arrays, base: Ints, groups: Sequence[Sequence[Ints]]) -> list[Floats]:
    """What each plan gains over `base`, or minus infinity where it is cut or breaks more rules."""
    before = score_population(arrays, stack([base]))
    plans = stack([base, *(plan for group in groups for plan in group)])
    gains = judge(arrays, plans, before.breaches[0])[1] - before.fitness[0]
    return np.split(gains, np.cumsum([1, *map(len, groups)]))[1:-1]


def swapped(genes: Ints, new: Ints, gaps: Ints, drops: Ints) -> Ints:
    """A plan for each entry: the gene `new` before position `gap`, and position `drop` out."""
    position = np.arange(len(genes) + 1)
    gaps, drops = gaps[:, None], drops[:, None]
    position = position + (position >= drops + (drops >= gaps))
    padded = np.append(genes, [NO_GENE, NO_GENE])
    return np.where(position == gaps, new[:, None], padded[position - (position > gaps)])


def placings(table: Timetable, operations: Ints, tries: int, on_time: bool = False) -> list[Ints]:
    """Plans with these operations put in, in this order, and taken from where they were.

    The first goes to each of its likeliest places, and the others follow on the lines that finish
    them soonest. With `on_time`, the places that keep the deadline are the likeliest.
    """
    arrays, first = table.arrays, int(operations[0])
    first_gap, ready = table.ready(first)
    gaps, lines = table.places(first, first_gap)
    fit = table.fit(first, gaps, lines, ready)
    due = min(24 * arrays.deadline[operations[-1]], table.finish.max(initial=0) + 1e6)
    rest = arrays.labour[operations[1:]].sum()
    spare = arrays.worked(0 * fit.finish + due, lines) - arrays.worked(fit.finish, lines) - rest
    # Just in time disturbs the fewest others, and of those places the ones with no changeover.
    cost = fit.added + 0.02 * np.abs(spare) + (1e6 if on_time else 0.02) * np.maximum(-spare, 0)
    pauses = _PAUSES[: 1 if len(operations) == 1 else max(tries // 4, 1)]
    best = np.argsort(cost, kind="stable")[: max(tries // len(pauses), 1)]
    if not on_time and len(best) > 1 and gaps.max() not in gaps[best]:
        last = np.flatnonzero(fit.follower + fit.borrower == -2)  # these hold nothing up
        best[-1] = last[fit.finish[last].argmin()]
    best, pause = (each.ravel() for each in np.meshgrid(best, pauses))
    finish = fit.finish[best]
    pause = pause * np.maximum(min(due, table.finish.max(initial=0)) - finish - rest, 0)
    all_gaps, all_genes = [gaps[best]], [first * arrays.line_count + lines[best]]
    for operation in operations[1:].tolist():
        able = np.flatnonzero(arrays.able[operation])
        finish = finish * (arrays.previous[operation] >= 0)  # another job need not wait for it
        gap = np.maximum(table.gap_at(finish + pause / len(operations)), all_gaps[-1])
        ends = table.fit(operation, gap[:, None], able, finish[:, None]).finish
        finish = ends.min(axis=1)
        all_gaps.append(gap)
        all_genes.append(operation * arrays.line_count + able[ends.argmin(axis=1)])
    others = np.where(np.isin(table.operations, operations), NO_GENE, table.genes)
    places = zip(np.transpose(all_gaps), np.transpose(all_genes), strict=True)
    return [plan[plan >= 0] for plan in (np.insert(others, *place) for place in places)]
