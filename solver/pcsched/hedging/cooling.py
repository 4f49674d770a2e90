"""Annealing a few plans side by side on their mean fitness, and keeping the best."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from pcsched.hedging.anneal import anneal
from pcsched.hedging.samples import Walk, draw_samples, genes_of, new_walk
from pcsched.model.arrays import Arrays
from pcsched.model.reach import find_reach
from pcsched.model.settings import Variation
from pcsched.model.types import Ints
from pcsched.scoring.population import score_population, stack

_WORK_A_STEP = 300_000
"""Genes times blocks between two looks at the clock: about a hundredth of a second."""
_HEATS, _COLD = (0.2, 0.1, 0.1, 0.06, 0.06, 0.02), 0.01
"""Each round cools from one of these, starting from the best plan so far. They are shares of
the swing in fitness that one gene of the ordinary plan accounts for."""
_LEAST_BLOCKS = 2, 16
"""The blocks of samples that a move must pass, when hot and when cold."""


class Cooler:
    """`best` is the plan with the highest `mean` over the samples, of all that were offered."""

    def __init__(self, arrays: Arrays, variation: Variation, seed: int, start: Ints) -> None:
        reach, self.arrays = find_reach(arrays), arrays
        self.rng = np.random.default_rng((seed, 0, 1))
        self.samples = draw_samples(arrays, reach, variation, self.rng, len(start))
        self.longest, self.best, self.mean = reach.longest, start, -math.inf

    def mean_of(self, genes: Ints) -> float:
        return anneal(self.samples, self._walk(genes), 0.0, 0, 0)

    def offer(self, genes: Ints, mean: float | None = None) -> None:
        """The scorer has the last word on whether a plan keeps the rules."""
        mean = self.mean_of(genes) if mean is None else mean
        if mean > self.mean + 1e-9 * abs(mean):
            scores = score_population(self.arrays, stack([genes]))
            if not scores.breaches[0] and scores.length[0] == len(genes):
                self.best, self.mean = genes, mean

    def cool(self, pool: Executor, walks: int, scale: float, advance: Callable[[], float]) -> None:
        """`advance` is called after each step, and gives the share of the effort that is spent."""
        spent, (few, many) = 0.0, _LEAST_BLOCKS
        for round_, heat in enumerate(_HEATS):
            if spent * len(_HEATS) >= round_ + 1:
                continue
            team = [self._walk(self.best) for _ in range(walks)]
            while (done := spent * len(_HEATS) - round_) < 1:
                temperature = scale * heat * (_COLD / heat) ** done
                self._step(pool, team, temperature, round(few * (many / few) ** done))
                spent = advance()

    def _step(self, pool: Executor, team: Sequence[Walk], temperature: float, least: int) -> None:
        steps = [
            pool.submit(anneal, self.samples, w, temperature, least, _WORK_A_STEP) for w in team
        ]
        for walk, step in zip(team, steps, strict=True):
            mean = step.result()
            self.offer(genes_of(walk), mean)

    def _walk(self, genes: Ints) -> Walk:
        capacity = max(min(self.longest, 2 * len(genes) + 20), len(genes), 1)
        return new_walk(self.arrays, self.samples, genes, capacity, int(self.rng.integers(2**62)))
