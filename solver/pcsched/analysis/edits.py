"""Trying small changes to a plan, many at once."""

from collections.abc import Sequence

import numpy as np

from pcsched.analysis.relisting import relisted
from pcsched.analysis.timetable import Timetable
from pcsched.model.arrays import Arrays
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.pins import NOISE
from pcsched.scoring.population import score_population, stack

NOWHERE = 2**40
"""As a position: no unit is dropped."""
_CELLS = 4_500_000
_PAUSES = np.array([0.0, 0.5, 1.0])
"""Shares of a job's spare time that it may spend in the queues between its steps."""


def affordable(arrays: Arrays, length: int) -> int:
    """How many plans of this length are scored in a fraction of a second."""
    cells = _CELLS // (3 if arrays.work.has_orders else 1) // (4 if arrays.crews.names else 1)
    return cells // (max(length, arrays.size, len(arrays.later)) + 1)


def judge(
    arrays: Arrays, plans: Ints, breaches: float = 0, miss: float = 0
) -> tuple[Floats, Floats]:
    """Each plan's fitness, and the same with minus infinity where it is cut, breaks more rules
    than `breaches`, or misses its pins by more than `miss`."""
    scores = score_population(arrays, plans)
    allowed = (scores.breaches <= breaches) & (scores.length == (plans >= 0).sum(axis=1))
    allowed &= scores.miss <= miss + NOISE
    return scores.fitness, np.where(allowed, scores.fitness, -np.inf)


def judge_groups(arrays: Arrays, base: Ints, groups: Sequence[Sequence[Ints]]) -> list[Floats]:
    """What each plan gains over `base`, or minus infinity where it is cut or breaks more rules."""
    before = score_population(arrays, stack([base]))
    plans = stack([base, *(plan for group in groups for plan in group)])
    gains = judge(arrays, plans, before.breaches[0], before.miss[0])[1] - before.fitness[0]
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
    gaps, genes = table.places(first, table.first_gap_for(first))
    fit, lines = table.fit(gaps, genes), arrays.line[genes]
    due = arrays.due[operations[-1]] - arrays.wait[operations[:-1]].sum()
    due = min(due, table.finish.max(initial=0) + 1e6)
    rest = arrays.labour[operations[1:]].sum()
    spare = arrays.worked(0 * fit.finish + due, lines) - arrays.worked(fit.finish, lines) - rest
    # Just in time disturbs the fewest others, and of those places the ones with no changeover.
    cost = fit.added + 0.02 * np.abs(spare) + (1e6 if on_time else 0.02) * np.maximum(-spare, 0)
    pauses = _PAUSES[: 1 if len(operations) == 1 else max(tries // 4, 1)]
    best = np.argsort(cost, kind="stable")[: max(tries // len(pauses), 1)]
    if not on_time and len(best) > 1 and gaps.max() not in gaps[best]:
        last = np.flatnonzero(fit.is_last)
        best[-1] = last[fit.finish[last].argmin()]
    best, pause = (each.ravel() for each in np.meshgrid(best, pauses))
    finish = fit.finish[best]
    pause = pause * np.maximum(min(due, table.finish.max(initial=0)) - finish - rest, 0)
    all_gaps, all_genes = [gaps[best]], [genes[best]]
    for operation in operations[1:].tolist():
        able, previous = arrays.genes_of(operation), arrays.previous[operation]
        finish = (finish + arrays.wait[previous]) * (previous >= 0)  # another job need not wait
        gap = np.maximum(table.gap_at(finish + pause / len(operations)), all_gaps[-1])
        ends = table.fit(gap[:, None], able, finish[:, None]).finish
        finish = ends.min(axis=1)
        all_gaps.append(gap)
        all_genes.append(able[ends.argmin(axis=1)])
    others = np.where(np.isin(table.operations, operations), NO_GENE, table.genes)
    places = zip(np.transpose(all_gaps), np.transpose(all_genes), strict=True)
    plans = (np.insert(others, *place) for place in places)
    return relisted(arrays, [plan[plan >= 0] for plan in plans])
