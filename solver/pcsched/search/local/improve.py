"""Improving one child: the cooling schedule around the compiled annealer."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba.core import event

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.search.local.anneal import ROUND, anneal
from pcsched.search.local.tables import State, build_tables, new_state

HOT, COLD = 0.02, 0.0003
TOLL = 0.8
RAISED = 1.05
_STEPS = 50
_MOST_ROUNDS = 250


class Job(NamedTuple):
    genes: Ints
    seed: int
    moves: int
    seconds: float
    heat: float


class Improver:
    def __init__(self, arrays: Arrays, reach: Reach, prices: Prices) -> None:
        self.tables = tables = build_tables(arrays, reach, prices)
        self.capacity = max(reach.longest, int(reach.least.sum())) + 4
        self.scale = max(np.abs(tables.products["value"][:-1]).mean(), 1e-6)
        amounts = np.append([arrays.labour.mean(), 1, arrays.points], tables.use[:-1].mean(axis=0))
        self.least_fines = 0.003 * self.scale / np.where(amounts > 0, amounts, 1)

    def prepare(self, on_compile: Callable[[], None]) -> None:
        """Load the compiled code, or compile it."""

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                on_compile()

            def on_end(self, _: object) -> None:
                pass

        with event.install_listener("numba:compile", Listener()):
            state = new_state(self.tables, self.capacity, 0)
            anneal(self.tables, state, np.zeros(0, np.int64), 0, self.least_fines, RAISED)

    def improve(self, job: Job, stop: Callable[[], bool]) -> Ints:
        state = new_state(self.tables, self.capacity, job.seed)
        status, genes = state.status, job.genes
        status["best"] = -np.inf
        state.fines[:] = 100 * self.least_fines
        temperature, started, done = 0.03 * self.scale, time.perf_counter(), 0
        rounds = min(max(job.moves // (_STEPS * ROUND), 1), _MOST_ROUNDS)
        while True:
            x = max(done / job.moves, (time.perf_counter() - started) / job.seconds)
            if x >= 1 or stop():
                break
            x = 1 - job.heat * (1 - x)
            target = HOT * (COLD / HOT) ** x
            status["temperature"], status["toll_share"] = temperature, TOLL * (1 - x * x)
            flux = anneal(self.tables, state, genes, rounds, self.least_fines, RAISED)
            flux /= temperature * rounds * ROUND
            temperature *= min(max((target / (flux + 1e-9)) ** 0.3, 0.7), 1.15)
            genes, done = _plan(state), done + rounds * ROUND
        if status["best"][0] == -np.inf:
            return genes
        return state.best[: status["best_length"][0]]


def _plan(state: State) -> Ints:
    return state.units["product"][1 : state.status["length"][0] + 1].astype(np.int64)
