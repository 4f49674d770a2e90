"""One search's clock, best plan so far, bound and history."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import Progress, Source
from pcsched.scoring.population import Scores, score_population, stack

SEARCHING = "Searching"
GA: Source = "ga"
BOUND: Source = "bound"
START: Source = "start"


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Run:
    """With Generations set there is no clock: nothing may then depend on time or on `cores`."""

    def __init__(self, arrays: Arrays, settings: Settings, cores: int) -> None:
        self.arrays, self.settings, self.cores = arrays, settings, cores
        self.time_limit = settings.time_limit if settings.generations is None else math.inf
        self.stage = SEARCHING
        self.interrupted = False
        self.bound = math.inf
        self.best: Ints | None = None
        self.fitness = -math.inf
        self.source = GA
        self.joined: int | None = None
        self.closest: tuple[float, Ints] | None = None
        self.history: list[tuple[int, float, float, float]] = []
        self._started = time.perf_counter()
        self._paused_at: float | None = None

    @property
    def timed(self) -> bool:
        return self.settings.generations is None

    @property
    def elapsed(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._started

    @property
    def remaining(self) -> float:
        return self.time_limit - self.elapsed

    @property
    def tolerance(self) -> float:
        """The integer solver's own precision, and that of a float sum."""
        return 0.0 if self.best is None else 2e-6 + 1e-9 * abs(self.fitness)

    @property
    def proven(self) -> bool:
        """The bound is met, or shows that there is no plan."""
        return self.bound <= self.fitness + self.tolerance

    def is_over(self) -> bool:
        return self.interrupted or self.proven or self.remaining <= 0

    def generations(self) -> Iterator[int]:
        """The number of the generation to breed next, until the search is to stop."""
        while len(self.history) - 1 != self.settings.generations and not self.is_over():
            yield len(self.history)

    def share(self, fraction: float) -> float:
        """Seconds for a step that may take this fraction of the time limit."""
        return min(fraction * self.time_limit, self.remaining)

    def offer(self, plans: list[Ints], source: Source) -> None:
        """Take the best of some plans that were not bred by the GA."""
        self.score(stack(plans), source)

    def tighten(self, bound: float) -> None:
        """A bound below a plan in hand can only be numerical trouble, and is no proof."""
        if bound >= self.fitness - self.tolerance:
            self.bound = min(self.bound, float(bound))

    def score(self, genes: Ints, source: Source = GA) -> Scores:
        """Score a population, and keep its best plan if that is the best so far."""
        scores = score_population(self.arrays, genes)
        fitness = np.where(scores.breaches, -math.inf, scores.fitness)
        row = fitness.round(8).argmax()  # of equal plans the first stays, despite float noise
        if fitness[row] > self.fitness + 1e-8:
            self.best, self.fitness = genes[row, : scores.length[row]].copy(), float(fitness[row])
            self.source = source
        elif self.best is None:
            row = scores.breaches.argmin()
            if self.closest is None or scores.breaches[row] < self.closest[0]:
                self.closest = scores.breaches[row], genes[row][genes[row] >= 0]
        return scores

    def record(self, best: float, mean: float) -> None:
        """Close a generation with these fitnesses. `best` is NaN while no plan is feasible."""
        self.history.append((len(self.history), self.elapsed, best, mean))

    def progress(self) -> Progress:
        if self.settings.generations is None:
            fraction = self.elapsed / self.time_limit
        else:
            fraction = len(self.history) / (self.settings.generations + 1)
        return Progress(self.stage, min(fraction, 1.0), None if self.best is None else self.fitness)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock."""
        self._paused_at = paused_at = time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - paused_at
            self._paused_at = None
