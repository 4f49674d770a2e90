"""The planner's rule of thumb: earliest deadline first, on the line that finishes it soonest.

A job waits for those in its After. One that need not be made is passed over if it does not fit the
limits, or would not pay.
"""

import copy
import heapq
from collections.abc import Iterator

import numpy as np

from pcsched import Problem
from pcsched.model.arrays import CAPITAL, Arrays
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.model.types import NO_GENE, Ints
from pcsched.scoring.worth import deliver


def solve(problem: Problem, seconds: float = 0, seed: int = 0) -> Ints:
    """It takes no time to speak of, and has no chance in it."""
    arrays = arrays_of(problem)
    domains, shop = find_domains(arrays), _Shop(arrays)
    genes, done = [], np.full(len(arrays.work.jobs), np.inf)
    for job in _by_deadline(arrays):
        steps = range(*arrays.work.first[job : job + 2])
        after = done[arrays.work.pairs[arrays.work.pairs[:, 1] == job, 0]].max(initial=0)
        finishes = []
        for unit in range(domains.most[steps[0]] if np.isfinite(after) else 0):
            trial = copy.copy(shop)
            made, finish = trial.make(steps, after)
            if unit >= domains.least[steps[0]] and not trial.gains_on(shop, steps[-1], finish):
                break
            shop = trial
            genes += made
            finishes.append(finish)
        done[job] = max(finishes, default=np.inf)
    return np.array(genes, np.int64)


def _by_deadline(arrays: Arrays) -> Iterator[int]:
    """Ties go by row."""
    due, pairs = arrays.deadline[arrays.is_last].tolist(), arrays.work.pairs
    waiting = np.bincount(pairs[:, 1], minlength=len(due))
    free = sorted((due[job], job) for job in np.flatnonzero(waiting == 0).tolist())
    while free:
        yield (job := heapq.heappop(free)[1])
        for later in pairs[pairs[:, 0] == job, 1].tolist():
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(free, (due[later], later))


class _Shop:
    """The lines and tools after the jobs so far. A shallow copy is a shop of its own."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.used = arrays, np.zeros(len(arrays.available))
        self.free, self.last = arrays.free_from, np.full(arrays.line_count, NO_GENE)
        self.tool_free: dict[int, float] = {}

    def make(self, steps: range, ready: float) -> tuple[list[int], float]:
        arrays, genes = self.arrays, []
        self.free, self.last = self.free.copy(), self.last.copy()
        for operation in steps:
            able, tool = arrays.genes_of(operation), int(arrays.tool[operation])
            lines = arrays.line[able]
            ready = max(ready, arrays.release[operation], self.tool_free.get(tool, 0))
            begin = np.maximum(self.free[lines], ready)
            hours = arrays.changeovers.between(self.last[lines], able) + arrays.hours[able]
            finish = np.maximum(arrays.clock(arrays.worked(begin, lines) + hours, lines), begin)
            best = int(finish.argmin())
            line, ready = int(lines[best]), float(finish[best])
            self.free[line], self.last[line] = ready, operation
            if tool >= 0:
                self.tool_free = self.tool_free | {tool: ready}
            taken = arrays.fixed_use[:, operation] + arrays.hourly_use[:, line] * hours[best]
            self.used = self.used + taken
            genes.append(int(able[best]))
            ready += arrays.wait[operation]
        return genes, ready

    def gains_on(self, before: "_Shop", operation: int, finish: float) -> bool:
        arrays, spend = self.arrays, self.used[CAPITAL] - before.used[CAPITAL]
        delivery = deliver(arrays, np.array(operation), np.array(finish - arrays.wait[operation]))
        pays = arrays.fitness(delivery.income - spend, delivery.points) > 0
        return bool(pays and (self.used <= arrays.ceiling).all())
