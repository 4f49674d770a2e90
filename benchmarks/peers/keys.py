"""The encoding that the two GA libraries share: random keys and a compiled greedy decoder."""

import numba
import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.domains import find_domains
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.population import score_population
from pcsched.search.arrange import due_times

POPULATION = 100


class Keys:
    """Where demand is capped, each unit has a key for its place and a key for its acceptance.
    Otherwise each key picks a product, as a gene does in the paper.

    The decoder skips a unit that does not fit or would be returned, and sorts After into the keys.
    """

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.domains = domains = find_domains(arrays)
        capped = np.isfinite(arrays.max_units).all()
        self.units = np.repeat(np.arange(arrays.size), domains.most) if capped else None
        self.size = domains.longest if self.units is None else 2 * len(self.units)
        self.best, self._best_fitness = np.zeros(0, np.int64), -np.inf
        self.fitness(np.zeros((1, self.size)))  # compiles, before the clock starts

    def first_population(self, seed: int) -> Floats:
        """Random, with half of it in roughly the order of the deadlines."""
        keys = np.random.default_rng(seed).random((POPULATION, self.size))
        if self.units is not None:
            rank = due_times(self.arrays).argsort().argsort()[self.units] / self.arrays.size
            noise = np.geomspace(0.001, 0.5, POPULATION // 2)[:, None]
            places = keys[: POPULATION // 2, : len(self.units)]
            places[:] = (1 - noise) * rank + noise * places
        return keys

    def greedy_plan(self) -> Ints:
        """The best of a first population."""
        self.fitness(self.first_population(0))
        return self.best

    def fitness(self, keys: Floats) -> Floats:
        """With a heavy penalty for each breach. Keeps the best feasible plan."""
        arrays, genes = self.arrays, self._order(keys)
        hours, group = arrays.changeovers.hours[0], arrays.changeovers.group
        last = np.where(self.domains.least > 0, np.inf, arrays.last_accepted_hour)
        limits = arrays.use.T.copy(), arrays.changeover_use, arrays.ceiling
        _skip_misfits(genes, hours, group, *limits, arrays.ready, last)
        scores = score_population(arrays, genes)
        feasible = np.where(scores.breaches, -np.inf, scores.fitness)
        if feasible.max() > self._best_fitness:
            row = feasible.argmax()
            self.best, self._best_fitness = genes[row, : scores.length[row]], feasible[row]
        return scores.fitness - 2 * arrays.price.max() * scores.breaches

    def _order(self, keys: Floats) -> Ints:
        if self.units is None:
            return (keys.clip(0, 1 - 1e-9) * self.arrays.size).astype(np.int64)
        places, accepted = np.split(keys.copy(), 2, axis=1)
        for earlier, later in self.domains.order:  # the cases with After have one unit a product
            places[:, later] = np.maximum(places[:, later], places[:, earlier] + 1e-9)
        order = places.argsort(axis=1)
        wanted = (accepted > 0.3) | (self.domains.least[self.units] > 0)
        return np.where(np.take_along_axis(wanted, order, 1), self.units[order], NO_GENE)


@numba.njit  # type: ignore[untyped-decorator]
def _skip_misfits(
    genes: Ints,
    hours: Floats,
    group: Ints,
    use: Floats,
    changeover_use: Floats,
    ceiling: Floats,
    ready: Floats,
    last: Floats,
) -> None:
    for row in genes:
        used, time, before, kept = np.zeros(len(ceiling)), 0.0, -1, 0
        for product in row:
            if product < 0:
                continue
            source = -1 if before < 0 else group[before]
            changeover = 0.0 if product == before else hours[source, group[product]]
            finish = max(time, ready[product]) + changeover + use[product, 0]
            fits = finish <= last[product]
            for r in range(len(used)):
                fits &= used[r] + use[product, r] + changeover * changeover_use[r] <= ceiling[r]
            if fits:
                for r in range(len(used)):
                    used[r] += use[product, r] + changeover * changeover_use[r]
                row[kept], time, before = product, finish, product
                kept += 1
        row[kept:] = NO_GENE
