"""A Lagrangian bound in which order counts: each line takes its best path through time.

A path has real changeovers, releases and lateness, and no gene follows itself. But a job may be on
the paths any number of times. Prices on the jobs push that number towards the allowed one, and
any prices give a true bound.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.changeovers import setup_entries
from pcsched.bound.kernels import best_path
from pcsched.bound.networks import Lane, Terms, alike_lines, build_lane, span, sweep_steps
from pcsched.bound.relaxation import Duals
from pcsched.bound.windows import Windows, common_step, find_windows, round_up
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.types import Bools, Floats


class Goal(NamedTuple):
    """A good plan's fitness and last finish. They only steer."""

    fitness: float
    end: float


def path_bound(
    arrays: Arrays,
    domains: Domains,
    duals: Duals,
    goal: Goal,
    steps: float,
    stop: Callable[[], bool],
) -> float:
    """Prices are found on coarse ticks, from the relaxation's `duals`, and then on ever finer
    ones. `steps` is the work allowed. Infinite where that is too little to be of use."""
    windows, limits = find_windows(arrays, domains), np.zeros(len(arrays.available))
    limits[arrays.limited] = duals.limits
    hours = arrays.labour[(domains.most > 0) & (arrays.labour > 0)]
    if not len(hours):
        return math.inf
    horizon = float(windows.later(np.array(goal.end), hours.max()))
    setups = setup_entries(arrays)
    sure = setups.first[setups.kind] * (setups.units(arrays, domains) == 1)
    terms = Terms(windows, domains, _paid_steps(windows), sure, limits, horizon)
    lines = alike_lines(windows)
    spans = np.array([span(windows, horizon, line) for line in lines])
    genes = np.array([len(windows.genes_on(line)) for line in lines])
    if not spans.any() or spans @ genes * effort.FEWEST_SWEEPS > steps * np.median(hours):
        return math.inf
    area = sum(sweep_steps(terms, line) for line in lines)
    heads, changeovers = windows.ready - windows.opening[arrays.line], arrays.changeovers
    grain = common_step(arrays.hours, changeovers.hours, changeovers.setup, heads)
    finest = max(spans @ genes / effort.PATH_CELLS, spans.max() / effort.PATH_TICKS)
    allowance = float(duals.limits @ arrays.ceiling[arrays.limited])
    ascent, bound = _Ascent(domains, duals.gains, goal.fitness - allowance), math.inf
    for share, rounds, safe in effort.PATH_STAGES:
        tick = max(area * rounds / (share * steps), finest)
        if exact := tick <= effort.GRAIN_PULL * grain and grain >= finest:
            tick = grain
        tick = min(tick, float(np.median(hours)) / 2)
        lanes = [build_lane(terms, *line, tick, safe=safe or exact) for line in lines.items()]
        rounds = int(min(share * steps * tick / area, effort.PATH_ROUNDS))
        found = ascent.run(lanes, rounds, stop) + allowance
        if safe or exact:
            bound = min(bound, found)
        if bound <= goal.fitness + 1e-6:
            break
    return bound


class _Ascent:
    """Subgradient steps towards a target, each bent along those before it."""

    def __init__(self, domains: Domains, prices: Floats, target: float) -> None:
        self.domains, self.prices, self.target = domains, prices, target
        self.length = effort.FIRST_STEP

    def run(self, lanes: list[Lane], rounds: int, stop: Callable[[], bool]) -> float:
        floor = np.max([lane.outside for lane in lanes], axis=0)
        # The best whole solution of this relaxation is a multiple of whatever all its values are.
        values = [each for lane in lanes for each in (lane.network.gain, lane.network.cost)]
        step = common_step(floor, *values)
        prices, best, stalled = np.maximum(self.prices, floor), math.inf, 0
        heading, patience = np.zeros(len(prices)), max(rounds // effort.STALLS, 2)
        for _ in range(max(rounds, 1)):
            value, surplus = self._value(lanes, prices)
            if value < best:
                best, self.prices, stalled = value, prices, 0
            elif (stalled := stalled + 1) >= patience:
                self.length, stalled = self.length * effort.SHRINK, 0
            surplus[(surplus < 0) & (prices <= floor)] = 0
            if stop() or -round_up(-best, step) <= self.target + 1e-6 or not surplus.any():
                break
            heading = effort.MOMENTUM * heading + (1 - effort.MOMENTUM) * surplus
            size = max(heading @ heading, (1 - effort.MOMENTUM) ** 2 * (surplus @ surplus))
            move = self.length * (best - self.target) / size
            prices = np.maximum(prices + move * heading, floor)
        return -round_up(-best, step)

    def _value(self, lanes: list[Lane], prices: Floats) -> tuple[float, Floats]:
        """The bound at these prices, and by how much the paths overdo each operation."""
        units = np.where(prices > 0, self.domains.most, self.domains.least)
        value, counts = float(prices @ units), np.zeros(len(prices))
        for lane in lanes:
            made = np.zeros(len(lane.operations))
            gain = best_path(lane.network, prices[lane.operations], lane.labels, made)
            value += lane.lines * gain
            counts[lane.operations] += lane.lines * made
        units = np.where(prices == 0, counts.clip(self.domains.least, self.domains.most), units)
        return value, counts - units


def _paid_steps(windows: Windows) -> Bools:
    """Of each firm job, the step whose lines are the busiest; of a quote, the last step."""
    arrays = windows.arrays
    loads = np.bincount(arrays.operation, arrays.shared_by_line(arrays.labour)[arrays.line])
    busy = np.where(arrays.min_units > 0, loads / np.diff(arrays.work.first_mode), 0)
    paid = np.zeros(arrays.size, bool)
    paid[np.lexsort((busy, arrays.work.job))[arrays.is_last]] = True
    return paid
