"""The memetic algorithm: a population in NumPy, each child improved by compiled local search."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from pcsched.bound.relaxation import Prices
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.scoring.population import stack
from pcsched.search import operators
from pcsched.search.member import Member
from pcsched.search.run import SEARCHING, Run

if TYPE_CHECKING:
    from pcsched.search.local.improve import Improver

COMPILING = "Compiling the search (first run only)"

_CROSSOVER_RATE, _MUTATION_RATE = 0.8, 0.2
_MOVES_A_UNIT = 1500
_FOUNDER_EFFORT = 6
_FOUNDER_TIME_SHARE = 0.85
_HEAT = (0.15, 0.65)
_TOLL_SHARES = (0.0, 0.8, 0.4)
"""Shadow prices help where the mix is a knapsack, and hinder where the order matters most.
A child mostly inherits its share, so the one that suits the problem spreads."""
_TOLL_CHANGE_RATE = 0.2
_MOST_MEMBERS = 24
_MOVES_A_CORE_SECOND_A_MEMBER = 200_000
"""Five million moves a second, with enough left for 25 children for each member."""
_UNTIMED_CORE_SECONDS = 6


def evolve(run: Run, reach: Reach, prices: Prices, seeds: list[Ints]) -> None:
    """`seeds` are plans to found the population with, before any random ones."""
    with run.paused():
        from pcsched.search.local.improve import Improver

        improver = Improver(run.arrays, reach, prices)
        improver.prepare(lambda: setattr(run, "stage", COMPILING))
    run.stage = SEARCHING
    rng = np.random.default_rng(run.settings.seed)
    moves = _MOVES_A_UNIT * max(len(operators.first_plan(rng, run.arrays, reach, prices)), 10)
    size = _fill_in_settings(run, moves)
    brood = max(size // 3, 2, min(run.cores, size) if run.timed else 0)
    with ThreadPoolExecutor(run.cores) as pool:
        nursery = _Nursery(run, reach, prices, improver, pool, rng)
        founders = [partial(nursery.founder, index, seeds) for index in range(size)]
        members = nursery.raise_all(founders, _FOUNDER_EFFORT * moves, _FOUNDER_TIME_SHARE)
        if members and run.best is not None:  # as it came, in case annealing did worse
            members.append(members[0]._replace(genes=run.best))
        members = _select(run, members, size)
        for _ in run.generations():
            children = nursery.raise_all([partial(nursery.child, members)] * brood, moves, 1.0)
            members = _select(run, members + children, size)


def _fill_in_settings(run: Run, moves: int) -> int:
    """Gives the population's size: by default, as many members as there is time to breed."""
    settings = run.settings
    core_seconds = run.time_limit * run.cores if run.timed else _UNTIMED_CORE_SECONDS
    affordable = int(core_seconds * _MOVES_A_CORE_SECOND_A_MEMBER / moves) // 2 * 2
    size = settings.population or max(min(affordable, _MOST_MEMBERS), run.cores if run.timed else 2)
    crossover, mutation = settings.crossover_rate, settings.mutation_rate
    run.settings = replace(
        settings,
        population=max(size, 2),
        crossover_rate=_CROSSOVER_RATE if crossover is None else crossover,
        mutation_rate=_MUTATION_RATE if mutation is None else mutation,
    )
    return size


def _select(run: Run, members: list[Member], size: int) -> list[Member]:
    if not members:
        return []
    genes = stack([member.genes for member in members])
    scores = run.score(genes)
    rows = operators.survivors(genes, scores.ranking(), size)
    run.record(scores.fitness[rows].mean())
    return [members[row] for row in rows]


@dataclass(frozen=True)
class _Nursery:
    """Makes and improves plans on all cores. Each has its own generator, whichever core it gets."""

    run: Run
    reach: Reach
    prices: Prices
    improver: "Improver"
    pool: Executor
    rng: Generator

    def founder(self, index: int, seeds: list[Ints], rng: Generator) -> Member:
        if index < len(seeds):
            genes = seeds[index]
        else:
            genes = operators.first_plan(rng, self.run.arrays, self.reach, self.prices)
        return Member(genes, _TOLL_SHARES[index % len(_TOLL_SHARES)])

    def child(self, members: list[Member], rng: Generator) -> Member:
        arrays, settings = self.run.arrays, self.run.settings
        mother, father = (members[operators.tournament(rng, len(members))] for _ in range(2))
        genes, toll_share = mother.genes, mother.toll_share
        if rng.random() < (settings.crossover_rate or 0):
            genes = operators.crossover(rng, arrays, self.reach, genes, father.genes)
        if rng.random() < (settings.mutation_rate or 0):
            genes = operators.mutation(rng, arrays, self.reach, genes)
        if rng.random() < (settings.mutation_rate or 0):
            genes = operators.unlock(rng, arrays, self.reach, genes)
        if rng.random() < _TOLL_CHANGE_RATE:
            toll_share = rng.choice(_TOLL_SHARES)
        return mother._replace(genes=genes, toll_share=toll_share, heat=rng.uniform(*_HEAT))

    def raise_all(
        self, makers: Sequence[Callable[[Generator], Member]], moves: int, time_share: float
    ) -> list[Member]:
        run = self.run
        seconds = time_share * run.remaining / math.ceil(len(makers) / run.cores)

        def raise_one(make: Callable[[Generator], Member], rng: Generator) -> Member | None:
            if run.is_over():
                return None
            seed = int(rng.integers(2**62))
            return self.improver.improve(make(rng), seed, moves, seconds, run.is_over)

        raised = self.pool.map(raise_one, makers, self.rng.spawn(len(makers)))
        return [member for member in raised if member]
