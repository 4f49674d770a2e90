"""The problem without an exact order: a programme over unit counts that no plan can beat."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.bound.changeovers import add_flows, add_quickest
from pcsched.bound.periods import add_periods, find_options
from pcsched.bound.programme import Programme
from pcsched.model.arrays import CAPITAL, Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Floats, Ints

FULL_MODEL_PRODUCTS = 3000
"""With more products, the programme is solved for a sample of about half as many."""


class Prices(NamedTuple):
    """Shadow prices: the fitness that a unit of each product, or a changeover hour, displaces."""

    unit: Floats
    changeover: float


@dataclass(frozen=True)
class Relaxed:
    """`bound` is infinite if nothing was proven, and minus infinity if there can be no plan.

    A solution makes `units` of each product, and works on them around the hour `when`.
    """

    bound: float
    units: Ints | None = None
    when: Floats | None = None
    prices: Prices | None = None


class Relaxation:
    """`detail` caps the product-and-period options; with 0, all units are as early as can be."""

    def __init__(self, arrays: Arrays, reach: Reach, detail: int) -> None:
        self.arrays, self.reach = arrays, reach
        self.sampled = arrays.size > FULL_MODEL_PRODUCTS
        self.weight = _sample(arrays) if self.sampled else np.ones(arrays.size)
        self.options = options = find_options(arrays, reach, int(detail * self.weight.max()))
        self.programme = programme = Programme()
        spend, nothing = arrays.weight * arrays.use[CAPITAL], np.zeros(arrays.size)
        least, most = self.weight * reach.least, self.weight * reach.most
        self.units = units = programme.columns(-spend, least, most, whole=True)
        self.changeover = changeover = programme.columns(-arrays.weight * arrays.running_cost[0])
        self.work = programme.columns(
            options.revenue, high=np.where(most, np.inf, 0)[options.product]
        )
        rows = programme.rows(nothing, nothing)
        programme.put(rows, units, -1)
        programme.put(rows[options.product], self.work, 1)

        self.limits = programme.rows(high=arrays.ceiling[arrays.limited])
        programme.put(self.limits[:, None], units, arrays.use[arrays.limited])
        programme.put(self.limits, changeover, arrays.changeover_use[arrays.limited])
        self.periods = add_periods(programme, arrays, options, self.work)
        self.end = programme.rows(high=reach.cutoff.max() + 1e-6)
        programme.put(self.end, units, arrays.labour)
        programme.put(self.end, changeover, 1)
        if arrays.min_satisfaction:
            programme.put(programme.rows(low=arrays.min_satisfaction), self.work, options.points)
        if self.sampled:
            add_quickest(programme, arrays, units, changeover, 1 / np.maximum(reach.most, 1))
        else:
            made = self._add_made()
            add_quickest(programme, arrays, made, changeover, nothing + 1)
            add_flows(programme, arrays, made, changeover)

    def solve_linear(self, seconds: float) -> Relaxed:
        answer = self.programme.solve(whole=False, seconds=seconds)
        if answer.values is None or answer.duals is None:
            return Relaxed(math.inf if self.sampled else answer.bound)
        prices = self._prices(answer.duals)
        if self.sampled:
            return self._extend(answer.bound, answer.duals, prices)
        return Relaxed(answer.bound, *self._mix(answer.values), prices)

    def solve_whole(self, seconds: float, nodes: int | None, stop: Callable[[], bool]) -> Relaxed:
        if self.sampled:
            return Relaxed(math.inf)
        answer = self.programme.solve(whole=True, seconds=seconds, nodes=nodes, stop=stop)
        if answer.values is None:
            return Relaxed(answer.bound)
        return Relaxed(answer.bound, *self._mix(answer.values))

    def least_use(self, limit: int, seconds: float) -> float:
        """No plan takes less of a limit than this. Infinite if there is no plan anyway."""
        self.programme.aim_at(
            np.append(self.units, self.changeover),
            -np.append(self.arrays.use[limit], self.arrays.changeover_use[limit]),
        )
        return -self.solve_whole(seconds, 200, bool).bound

    def _add_made(self) -> Ints:
        """A column for whether each product is made at all, with MinDistinct and After on it."""
        arrays, reach, programme = self.arrays, self.reach, self.programme
        nothing = np.zeros(arrays.size)
        made = programme.columns(nothing, reach.least > 0, reach.most > 0, whole=True)
        at_least, at_most = programme.rows(low=nothing), programme.rows(high=nothing)
        for rows, units in ((at_least, 1), (at_most, reach.most)):
            programme.put(rows, self.units, 1)
            programme.put(rows, made, np.negative(units))
        rows = programme.rows(low=np.zeros(len(arrays.later)))
        programme.put(rows, made[arrays.earlier], 1)
        programme.put(rows, made[arrays.later], -1)
        programme.put(programme.rows(low=arrays.min_distinct), made, 1)
        return made

    def _best_options(self, duals: Floats) -> tuple[Ints, Floats]:
        """Each product's best option at these prices, and what a unit then gains."""
        reduced = self.programme.reduced_gains(duals)
        best_last = np.argsort(reduced[self.work], kind="stable")
        best = np.zeros(self.arrays.size, np.int64)
        best[self.options.product[best_last]] = best_last
        return best, reduced[self.units] + reduced[self.work][best]

    def _prices(self, duals: Floats) -> Prices:
        arrays = self.arrays
        if not len(self.work):
            return Prices(np.zeros(arrays.size), 0.0)
        limits, hourly, end = duals[self.limits], duals[self.periods], duals[self.end].item()
        if arrays.allow_returns:  # lateness then makes the search feel what time is worth
            hourly = 0 * hourly
        best, _ = self._best_options(duals)
        rent = hourly[(arrays.ready > 0).astype(int), self.options.period[best]]
        busy = hourly[1][hourly[1] > 0]
        return Prices(
            limits @ arrays.use[arrays.limited] + (rent + end) * arrays.labour,
            limits @ arrays.changeover_use[arrays.limited] + end + busy.sum() / max(len(busy), 1),
        )

    def _extend(self, sample_bound: float, duals: Floats, prices: Prices) -> Relaxed:
        """Any prices give a true bound (by Lagrange), so the sample's serve for all products."""
        if not len(self.work):
            return Relaxed(sample_bound)
        best, gain = self._best_options(duals)
        units = np.where(gain > 0, self.reach.most, self.reach.least)
        bound = sample_bound + float((1 - self.weight) @ (units * gain))
        return Relaxed(bound, units, self.options.starts[self.options.period[best]], prices)

    def _mix(self, values: Floats) -> tuple[Ints, Floats]:
        options, units = self.options, values[self.units]
        hours = values[self.work] * options.starts[options.period]
        when = np.bincount(options.product, hours, self.arrays.size) / np.maximum(units, 1e-6)
        return np.floor(units + 1e-6).astype(np.int64), when


def _sample(arrays: Arrays) -> Floats:
    """How many products each one stands for: every k-th by deadline stands for k, the rest 0."""
    every = math.ceil(2 * arrays.size / FULL_MODEL_PRODUCTS)
    weight = np.zeros(arrays.size)
    weight[np.lexsort((arrays.labour, arrays.deadline))[every // 2 :: every]] = every
    return weight
