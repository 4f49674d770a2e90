"""The cut and the fitness, for a whole population at once.

A population is a matrix of genes, one chromosome a row, padded with NO_GENE.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pcsched.decoder import Times, time_plans
from pcsched.model.arrays import SLOTS, Arrays
from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.scoring.moves import count_moves, rank_by_moves
from pcsched.scoring.pins import plan_misses
from pcsched.scoring.rules import count_breaches
from pcsched.scoring.worth import worth

_BATCH_CELLS = 500_000

Timer = Callable[[Arrays, Ints], Times]


class Scores(NamedTuple):
    """One entry per chromosome. `breaches` is 0 where the cut plan is feasible. `flow` is the sum
    of its jobs' finishes, which settles a tie in fitness. `miss` is 0 where it keeps every pin."""

    length: Ints
    fitness: Floats
    satisfaction: Floats
    breaches: Floats
    flow: Floats
    miss: Floats

    def ranking(self) -> Ints:
        """Rows from best to worst: by breaches, then miss, then fitness, then flow."""
        return np.lexsort((self.flow, -self.fitness.round(8), self.miss, self.breaches))

    def take(self, rows: Ints) -> "Scores":
        return Scores._make(column[rows] for column in self)

    @classmethod
    def join(cls, *parts: "Scores") -> "Scores":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))


def stack(chromosomes: Sequence[Ints]) -> Ints:
    """Chromosomes of any lengths as one population."""
    genes = np.full((len(chromosomes), max([1, *map(len, chromosomes)])), NO_GENE)
    for row, chromosome in zip(genes, chromosomes, strict=True):
        row[: len(chromosome)] = chromosome
    return genes


def running_total(arrays: Arrays, limit: int, genes: Ints, changeover: Floats) -> Floats:
    if arrays.line_count > 1:
        operations, lines = arrays.operation.take(genes), arrays.line.take(genes)
        hourly = arrays.hourly_use[limit].take(lines) * (changeover + arrays.hours.take(genes))
        return (arrays.fixed_use[limit].take(operations) + hourly).cumsum(axis=-1)
    taken: Floats = arrays.use[limit].take(genes)
    if arrays.changeover_use[limit]:
        taken += arrays.changeover_use[limit] * changeover
    return taken.cumsum(axis=-1)


def cut(arrays: Arrays, genes: Ints, changeover: Floats) -> Bools:
    """Which genes are kept. Totals only grow, so each row is True up to its cut."""
    kept = genes >= 0
    for limit in arrays.limited.tolist():
        if limit == SLOTS:
            kept[..., int(arrays.available[SLOTS]) :] = False
        else:
            kept &= running_total(arrays, limit, genes, changeover) <= arrays.ceiling[limit]
    return kept


def score_population(arrays: Arrays, genes: Ints, timer: Timer = time_plans) -> Scores:
    if not arrays.size:  # nothing is left to make, so there is no operation for NO_GENE to index
        zeros = np.zeros(len(genes))
        return Scores(
            zeros.astype(np.int64), zeros, zeros, zeros + arrays.min_distinct, zeros, zeros
        )
    rows = max(1, _BATCH_CELLS // max(genes.shape[1], arrays.size, len(arrays.later)))
    if len(genes) > rows:
        parts = np.split(genes, range(rows, len(genes), rows))
        return Scores.join(*(score_population(arrays, part, timer) for part in parts))
    changeover, finish, start = timer(arrays, genes)
    kept = cut(arrays, genes, changeover)
    hours = changeover + arrays.hours.take(genes)
    found = worth(arrays, genes, changeover, hours, finish, kept)
    plans = np.where(kept, genes, NO_GENE)
    breaches = count_breaches(arrays, plans, found.delivery.returned & kept)
    if arrays.min_satisfaction:
        breaches += np.maximum(arrays.min_satisfaction - found.satisfaction, 0)
    fitness, flow = found.fitness, np.zeros(len(genes))
    if arrays.held:
        _, _, floor, *terms = arrays.held
        breaches += np.maximum(floor - fitness, 0)
        moves = [count_moves(arrays, arrays.held, plan[plan >= 0]) for plan in plans]
        pairs = zip(fitness.tolist(), moves, strict=True)
        fitness = np.array([rank_by_moves(each, count, floor, *terms) for each, count in pairs])
    if arrays.breaks_ties:
        operations = arrays.operation[genes]
        flow = ((finish + arrays.wait[operations]) * (kept & arrays.is_last[operations])).sum(1)
    miss = plan_misses(arrays, plans, start)
    return Scores(kept.sum(axis=1), fitness, found.satisfaction, breaches, flow, miss)
