"""The cut and the fitness, for a whole population at once.

A population is a matrix of genes, one chromosome a row, padded with NO_GENE.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import SLOTS, Arrays
from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.scoring.moves import count_moves
from pcsched.scoring.rules import count_breaches
from pcsched.scoring.timing import changeover_hours, finish_hours
from pcsched.scoring.worth import worth

_BATCH_CELLS = 500_000


class Scores(NamedTuple):
    """One entry per chromosome. `breaches` is 0 where the cut plan is feasible."""

    length: Ints
    fitness: Floats
    satisfaction: Floats
    breaches: Floats

    def ranking(self) -> Ints:
        """Rows from best to worst: the fewest breaches first, then the highest fitness."""
        return np.lexsort((-self.fitness, self.breaches))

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
        operations, lines = np.divmod(genes, arrays.line_count)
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


def score_population(arrays: Arrays, genes: Ints) -> Scores:
    if not arrays.size:  # nothing is left to make, so there is no operation for NO_GENE to index
        zeros = np.zeros(len(genes))
        return Scores(zeros.astype(np.int64), zeros, zeros, zeros + arrays.min_distinct)
    rows = max(1, _BATCH_CELLS // max(genes.shape[1], arrays.size, len(arrays.later)))
    if len(genes) > rows:
        parts = [score_population(arrays, genes[i : i + rows]) for i in range(0, len(genes), rows)]
        return Scores.join(*parts)
    changeover = changeover_hours(arrays, genes)
    kept = cut(arrays, genes, changeover)
    hours = changeover + arrays.hours.take(genes)
    found = worth(arrays, genes, changeover, hours, finish_hours(arrays, genes, hours), kept)
    plans = np.where(kept, genes, NO_GENE)
    breaches = count_breaches(arrays, plans, found.delivery.returned & kept)
    if arrays.min_satisfaction:
        breaches += np.maximum(arrays.min_satisfaction - found.satisfaction, 0)
    if arrays.held:  # the fewest moves above the floor, and only then the fitness
        spare = found.fitness - arrays.held.floor
        breaches += np.maximum(-spare, 0)
        moves = [count_moves(arrays, arrays.held, plan[plan >= 0]) for plan in plans]
        found = found._replace(
            fitness=0.01 * spare / (1 + abs(arrays.held.floor) + abs(spare)) - moves
        )
    return Scores(kept.sum(axis=1), found.fitness, found.satisfaction, breaches)
