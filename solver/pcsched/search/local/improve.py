"""Improving one child: the cooling schedule around the compiled annealer.

Temperatures are in fitness, whose scale differs from problem to problem. So the schedule is set in
*flux*: what the accepted worsening moves give up, in temperatures per move tried. The temperature
is steered to meet it.
"""

import time
from collections.abc import Callable

import numpy as np
from numba.core import event

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.search.local.anneal import ROUND, anneal
from pcsched.search.local.tables import State, build_tables, new_state
from pcsched.search.member import Member

_HOT_FLUX, _COLD_FLUX = 0.015, 0.0003
_STEPS = 40
_MOST_WORK_A_STEP = 250_000
"""Rounds times units. It keeps a step to some tens of milliseconds, so that a stop is prompt."""
_FIRST_TEMPERATURE, _LEAST_FINE, _FIRST_FINE = 0.03, 0.03, 0.3
"""As shares of a typical unit's value; the fines are for passing a limit by a typical unit."""
_HOTTEST = 1e3
"""Where no move can make a plan worse, the flux is never met and the heat would rise for ever."""


class Improver:
    def __init__(self, arrays: Arrays, reach: Reach, prices: Prices) -> None:
        self.tables = tables = build_tables(arrays, reach, prices)
        self.capacity = max(reach.longest, int(reach.least.sum())) * 5 // 4 + 4
        changeover = (
            arrays.weight * arrays.running_cost[0] * np.median(arrays.changeovers.hours[:-1])
        )
        self.scale = float(np.abs(tables.products["value"][:-1]).mean() + changeover) or 1.0
        amounts = np.append([arrays.labour.mean(), 1, arrays.points], tables.use[:-1].mean(axis=0))
        self.unit_fines = self.scale / np.where(amounts > 0, amounts, 1)

    def prepare(self, on_compile: Callable[[], None]) -> None:
        """Load the compiled code, or compile it."""

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                on_compile()

            def on_end(self, _: object) -> None:
                pass

        with event.install_listener("numba:compile", Listener()):
            state = new_state(self.tables, self.capacity, 0)
            anneal(self.tables, state, np.zeros(0, np.int64), 0, self.unit_fines)

    def improve(
        self, member: Member, seed: int, moves: int, seconds: float, stop: Callable[[], bool]
    ) -> Member:
        """Cool down within both `moves` and `seconds`. Gives the best feasible plan that the
        annealer passed through, or else its last plan."""
        genes, toll_share, heat, temperatures, fines = member
        state = new_state(self.tables, self.capacity, seed)
        status, least_fines = state.status, _LEAST_FINE * self.unit_fines
        status["best"] = -np.inf
        state.fines[:] = _FIRST_FINE * self.unit_fines if fines is None else fines
        if temperatures is None:
            temperatures = np.full(_STEPS, _FIRST_TEMPERATURE * self.scale)
        temperatures, temperature = temperatures.copy(), temperatures[int((1 - heat) * _STEPS)]
        rounds = max(min(moves // (_STEPS * ROUND), _MOST_WORK_A_STEP // (len(genes) + 1)), 1)
        started, tried, done = time.perf_counter(), 0, 0.0
        while done < 1 and not stop():
            cooled = 1 - heat * (1 - done)
            temperatures[int(cooled * _STEPS) :] = temperature
            status["temperature"], status["toll_share"] = temperature, toll_share * (1 - cooled**2)
            given_up = anneal(self.tables, state, genes, rounds, least_fines)
            flux = given_up / (temperature * rounds * ROUND)
            wanted = _HOT_FLUX * (_COLD_FLUX / _HOT_FLUX) ** cooled
            temperature *= min(max((wanted / (flux + 1e-9)) ** 0.3, 0.7), 1.15)
            temperature = min(temperature, _HOTTEST * self.scale)
            genes, tried = _plan(state), tried + rounds * ROUND
            done = max(tried / moves, (time.perf_counter() - started) / max(seconds, 1e-6))
        if status["best"][0] > -np.inf:
            genes = state.best[: status["best_length"][0]].copy()
        return Member(genes, toll_share, heat, temperatures, state.fines)


def _plan(state: State) -> Ints:
    return state.units["product"][1 : state.status["length"][0] + 1].astype(np.int64)
