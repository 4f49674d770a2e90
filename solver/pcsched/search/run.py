"""One search's best plan so far, bounds and history."""

import math
import os
from collections.abc import Callable, Iterator
from functools import partial

from pcsched.clock import Clock, Stop
from pcsched.model.arrays import Arrays
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Source, meets, tightest
from pcsched.scoring.pins import NOISE
from pcsched.scoring.population import Scores, score_population, stack

SEARCHING = "Searching"
GA: Source = "ga"
BOUND: Source = "bound"
START: Source = "start"
_MUCH = 0.005


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def clock_for(
    settings: Settings, progress: OnProgress | None = None, stop: Stop | None = None
) -> Clock:
    """Generations replace the time limit, and the paper's method always counts them."""
    timed = settings.generations is None and settings.method != "paper"
    return Clock(settings.time_limit if timed else math.inf, progress, stop, SEARCHING)


class Run:
    """With Generations set, nothing may depend on time or on `cores`."""

    def __init__(
        self, arrays: Arrays, settings: Settings, cores: int, clock: Clock | None = None
    ) -> None:
        self.arrays, self.settings, self.cores = arrays, settings, cores
        self.clock = clock or clock_for(settings)
        self.judge: Callable[[Ints], Scores] = partial(score_population, arrays)
        self.bounds: list[float] = []
        self.best: Ints | None = None
        self.fitness, self.flow = -math.inf, math.inf
        self.miss, self.least_miss = math.inf, 0.0  # of pins: the best plan's, and a bound on that
        self.source = GA
        self._earlier = -math.inf  # the fitness before the last quarter of the search
        self.joined: int | None = None
        self.closest: tuple[float, Ints] | None = None
        self.history: list[tuple[int, float, float, float]] = []

    @property
    def bound(self) -> float:
        return tightest(self.bounds, self.fitness)

    @property
    def proven(self) -> bool:
        """The bound is met, or shows that there is no plan. A better plan can undo this."""
        keeps_pins = self.best is None or self.miss <= self.least_miss + NOISE
        return keeps_pins and meets(self.fitness, self.bound)

    @property
    def done(self) -> float:
        """The share of the time, or of the generations, that is over."""
        last = self.settings.generations
        return min(self.clock.spent if last is None else len(self.history) / (last + 1), 1.0)

    @property
    def improving(self) -> bool | None:
        if self.proven or self.clock.stopped or self.best is None or len(self.history) < 2:
            return None
        return self.fitness - self._earlier > _MUCH * abs(self.fitness)

    def is_over(self) -> bool:
        """A stage that is to run even after a proof asks the clock instead."""
        return self.clock.is_over() or self.proven

    def generations(self) -> Iterator[int]:
        """The number of the generation to breed next, until the search is to stop."""
        last = math.inf if self.settings.generations is None else self.settings.generations
        while len(self.history) <= last and not self.is_over():
            yield len(self.history)

    def offer(self, plans: list[Ints], source: Source) -> Scores:
        """Take the best of some plans that were not bred by the GA."""
        return self.score(stack(plans), source)

    def tighten(self, bound: float) -> None:
        self.bounds.append(float(bound))

    def score(self, genes: Ints, source: Source = GA) -> Scores:
        """Score a population, and keep its best plan if that is the best so far."""
        scores = self.judge(genes)
        row = scores.ranking()[0]  # of equal plans the first stays, despite float noise
        lead = -math.inf if scores.breaches[row] else scores.fitness[row] - self.fitness
        if not scores.breaches[row] and abs(scores.miss[row] - self.miss) > NOISE:
            lead = math.copysign(math.inf, self.miss - scores.miss[row])
        if lead > 1e-8 or (lead >= -1e-8 and scores.flow[row] < self.flow - 1e-6):
            self.best = genes[row, : scores.length[row]].copy()
            self.fitness, self.flow = float(scores.fitness[row]), float(scores.flow[row])
            self.miss = float(scores.miss[row])
            self._earlier = self.fitness if self.done <= 0.75 else self._earlier
            self.source = source if lead > 1e-8 else self.source
            if self.arrays.held is None:  # a held plan's score is a count of moves
                self.clock.best = self.fitness
        elif self.best is None and (not self.closest or scores.breaches[row] < self.closest[0]):
            self.closest = scores.breaches[row], genes[row][genes[row] >= 0]
        return scores

    def record(self, best: float, mean: float) -> None:
        """Close a generation with these fitnesses. `best` is NaN while no plan is feasible."""
        self.history.append((len(self.history), self.clock.elapsed, best, mean))
        if self.settings.generations is not None:
            self.clock.done = self.done
