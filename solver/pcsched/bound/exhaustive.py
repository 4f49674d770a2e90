"""Every plan of a small problem, by dynamic programming.

Partial plans grow one gene at a time. Of those with the same operations and the same last product
on each line, one that is nowhere earlier and no better than another is dropped.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.dominance import undominated
from pcsched.bound.windows import find_windows, money_weight
from pcsched.model.arrays import CAPITAL, Arrays
from pcsched.model.fields import FITNESS, MAKESPAN, ON_TIME
from pcsched.model.reach import Reach
from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.scoring.worth import deliver, hours_late


class Partials(NamedTuple):
    """Partial plans of one length. `mix` holds each operation's count as mixed-radix digits."""

    parent: Ints
    gene: Ints
    mix: Ints
    last: Ints  # [plan, line]: an operation of the product that it is set up for
    free: Floats  # [plan, line], on the clock
    ready: Floats  # [plan, operation that can wait for a tool or for another line]
    used: Floats  # [plan, limit that is set]
    profit: Floats
    points: Floats
    fitness: Floats

    def take(self, rows: Ints) -> "Partials":
        return Partials._make(column.take(rows, axis=0) for column in self)


@dataclass(frozen=True, eq=False)
class Census:
    """The feasible plans that were not dropped. The best is among them, if there is any plan."""

    layers: list[tuple[Ints, Ints]]
    length: Ints
    row: Ints
    profit: Floats
    points: Floats
    fitness: Floats

    def genes(self, index: int) -> Ints:
        genes, row = [], self.row[index]
        for parent, gene in self.layers[self.length[index] : 0 : -1]:
            genes.append(gene[row])
            row = parent[row]
        return np.array(genes[::-1], np.int64)


def take_census(
    arrays: Arrays,
    reach: Reach,
    budget: float,
    stop: Callable[[], bool],
    *,
    trade_offs: bool,
    above: float = -math.inf,
) -> Census | None:
    """None if it takes more than `budget` partial plans. With `trade_offs`, every best balance of
    profit and satisfaction is kept, not just the best fitness. Plans that cannot have a fitness
    `above` the one given may be left out."""
    if not is_small(arrays, reach):
        return None
    growth = _Growth(arrays, reach)
    plans, found = growth.root(), []
    layers: list[tuple[Ints, Ints]] = []
    while True:
        units = growth.units(plans)
        rows = np.flatnonzero(growth.complete(plans, units) & (len(layers) >= len(arrays.frozen)))
        values = plans.profit[rows], plans.points[rows], plans.fitness[rows]
        found.append((0 * rows + len(layers), rows, *values))
        layers.append((plans.parent, plans.gene))
        allowed = growth.may_follow(units, len(layers) - 1)
        if above > -math.inf and arrays.line_count > 1:
            allowed &= (growth.hope(plans, units) > above)[:, None]
        budget -= allowed.sum() * growth.dearness
        if budget < 0 or stop():
            return None
        if not allowed.any():
            return Census(layers, *map(np.concatenate, zip(*found, strict=True)))
        plans = growth.thin(growth.grow(plans, *np.nonzero(allowed)), trade_offs)


def is_small(arrays: Arrays, reach: Reach) -> bool:
    """Whether a census stands a chance. A job's steps come in order, so they count as one digit."""
    digits = np.bincount(arrays.work.job, reach.most) + 1
    mixes = effort.CENSUS_MIXES if arrays.line_count == 1 else effort.CENSUS_MIXES_ON_LINES
    fits = np.log2(reach.most + 1).sum() < 44 and reach.longest <= effort.CENSUS_GENES
    return bool(fits and np.log2(digits).sum() <= np.log2(mixes))


class _Growth:
    """The rules, for the operations that may be made. `units` has a column for each of those."""

    def __init__(self, arrays: Arrays, reach: Reach) -> None:
        self.arrays, self.reach, self.windows = arrays, reach, find_windows(arrays, reach)
        self.made = made = np.flatnonzero(reach.most)
        self.radix = np.cumprod(np.append(1, reach.most[made] + 1))
        self.column, self.line = np.nonzero(arrays.able[made])
        self.place = np.cumsum(reach.most > 0) - 1
        self.links = [self.place[list(pair)] for pair in reach.order if reach.most[pair[1]]]
        _, first, product = np.unique(arrays.work.product[made], True, True)
        self.twin, self.products = made[first][product], np.eye(len(first), dtype=bool)[product]
        tool = arrays.tool[made]
        holds = (tool[:, None] == tool) & (tool >= 0)
        for earlier, later in self.links:
            holds[earlier, later] = True
        # On one line, all that a gene could wait for is over by the line's last finish.
        self.waiting = np.flatnonzero(holds.any(axis=0) & (arrays.line_count > 1))
        self.holds = holds[:, self.waiting]
        self.dearness = 2 + (arrays.line_count - 1) + len(self.waiting) / 4

    def root(self) -> Partials:
        arrays, whole, real = self.arrays, np.zeros(1, np.int64), np.zeros(1)
        last, free = np.full((1, arrays.line_count), NO_GENE), arrays.free_from[None]
        ready, used = np.zeros((1, len(self.waiting))), np.zeros((1, len(arrays.limited)))
        return Partials(whole, whole, whole, last, free, ready, used, real, real, real)

    def units(self, plans: Partials) -> Ints:
        return plans.mix[:, None] % self.radix[1:] // self.radix[:-1]

    def complete(self, plans: Partials, units: Ints) -> Bools:
        arrays, reach = self.arrays, self.reach
        complete = (units >= reach.least[self.made]).all(axis=1) & (reach.least <= reach.most).all()
        steps = np.flatnonzero(~arrays.is_last[self.made])
        complete &= (units[:, steps] == units[:, steps + 1]).all(axis=1)
        if arrays.min_distinct:
            complete &= ((units > 0) @ self.products).sum(axis=1) >= arrays.min_distinct
        return np.logical_and(complete, plans.points >= arrays.min_satisfaction)

    def may_follow(self, units: Ints, length: int) -> Bools:
        """Which genes Max units, Frozen, After and the routes let each partial plan go on with."""
        arrays, least = self.arrays, self.reach.least[self.made]
        allowed = units < self.reach.most[self.made]
        for earlier, later in self.links:
            allowed[:, later] &= units[:, earlier] >= max(least[earlier], 1)
            allowed[:, earlier] &= units[:, later] == 0
        allowed = allowed[:, self.column]
        if length < len(arrays.frozen):
            allowed &= (
                self.made[self.column] * arrays.line_count + self.line == arrays.frozen[length]
            )
        return allowed

    def hope(self, plans: Partials, units: Ints) -> Floats:
        """The most fitness that each can reach: all that is left goes next, on its best line."""
        arrays, windows, made = self.arrays, self.windows, self.made
        begin = np.tile(windows.begin[made], (len(units), 1))
        begin[:, self.waiting] = np.maximum(begin[:, self.waiting], plans.ready)
        begin = np.maximum(begin[:, self.column], plans.free[:, self.line])
        worked = arrays.worked(begin, self.line) + arrays.hours[made[self.column], self.line]
        edges = np.searchsorted(self.column, np.arange(len(made)))
        finish = np.minimum.reduceat(arrays.clock(worked, self.line), edges, axis=1)
        needed = (self.reach.least[made] - units).clip(0)
        if arrays.objective == MAKESPAN:
            ends = windows.later(finish, windows.plan_tail[made]) * (needed > 0)
            return np.minimum(plans.fitness, -ends.max(axis=1, initial=0))
        left, jobs = self.reach.most[made] - units, np.flatnonzero(arrays.previous[made] < 0)
        revenue = np.where(left > 0, windows.earnings(made, finish)[0], np.inf)
        revenue = np.minimum.reduceat(revenue, jobs, axis=1)
        spend = money_weight(arrays) * arrays.use[CAPITAL, made] * (left > 0)
        gain = np.where(np.isinf(revenue), 0, revenue) - np.add.reduceat(spend, jobs, axis=1)
        last = arrays.is_last[made]
        gains = gain * np.where(gain > 0, left[:, last], needed[:, last])
        return np.add(plans.fitness, gains.sum(axis=1))

    def grow(self, plans: Partials, parent: Ints, choice: Ints) -> Partials:
        arrays, rows = self.arrays, np.arange(len(parent))
        column, line = self.column[choice], self.line[choice]
        operation, on = self.made[column], line if arrays.line_count > 1 else 0
        last, free = plans.last.take(parent, axis=0), plans.free.take(parent, axis=0)
        ready, used = plans.ready.take(parent, axis=0), plans.used.take(parent, axis=0)
        changeover = arrays.changeovers.between(last[rows, line], operation, on)
        hours = changeover + arrays.hours[operation, line]
        begin = np.maximum(free[rows, line], arrays.release[operation])
        if len(self.waiting):
            begin = np.maximum(begin, (ready * (self.waiting == column[:, None])).max(axis=1))
        finish = np.maximum(arrays.clock(arrays.worked(begin, on) + hours, on), begin)
        last[rows, line], free[rows, line] = self.twin[column], finish
        delivery = deliver(arrays, operation, finish)
        profit = delivery.income - arrays.cost[operation] - arrays.running_cost[line] * hours
        fitness = plans.fitness[parent]
        if arrays.objective == MAKESPAN:
            fitness = np.minimum(fitness, -finish)
        elif arrays.objective == ON_TIME:
            fitness -= (
                arrays.priority[operation] * hours_late(arrays, operation, finish) + changeover
            )
        else:
            fitness += arrays.fitness(profit, delivery.points)
        limits = arrays.limited
        if len(limits):
            used += arrays.fixed_use[limits].T[operation]
            used += arrays.hourly_use[limits].T[line] * hours[:, None]
        grown = Partials(
            parent,
            operation * arrays.line_count + line,
            plans.mix[parent] + self.radix[column],
            last,
            free,
            np.maximum(ready, self.holds[column] * finish[:, None]) if ready.size else ready,
            used,
            plans.profit[parent] + profit,
            plans.points[parent] + delivery.points,
            fitness,
        )
        refused = delivery.returned & (not arrays.allow_returns)
        return grown.take(np.flatnonzero((used <= arrays.ceiling[limits]).all(axis=1) & ~refused))

    def thin(self, plans: Partials, trade_offs: bool) -> Partials:
        arrays = self.arrays
        alike: list[Ints | Floats] = [plans.mix]
        if arrays.changeovers.hours.any():
            alike = [plans.mix * (arrays.size + 1) + plans.last[:, 0] + 1, *plans.last.T[1:]]
        if trade_offs or arrays.min_satisfaction:
            alike.append(plans.points)
        times = [plans.free]
        if len(
            self.waiting
        ):  # a wait counts only if its operation is to come, and no line is later
            waiting = self.made[self.waiting]
            soonest = np.array([plans.free[:, able].min(axis=1) for able in arrays.able[waiting]])
            is_open = self.units(plans)[:, self.waiting] < self.reach.most[waiting]
            times.append(np.maximum(plans.ready, soonest.T) * is_open)
        if _later_can_pay(arrays, trade_offs):
            alike += list(np.hstack(times).T)
        if arrays.line_count > 1 or len(set(arrays.release)) > 1:  # else earlier is thriftier too
            times.append(plans.used[:, arrays.hourly_use[arrays.limited].any(axis=1)])
        value = plans.profit if trade_offs else plans.fitness
        return plans.take(undominated(alike, np.hstack(times), value))


def _later_can_pay(arrays: Arrays, trade_offs: bool) -> bool:
    """Whether some job's penalty can pass its price, so that being returned is a relief."""
    comes_back = np.isfinite(arrays.last_accepted_hour)
    worst = arrays.late_penalty[comes_back] * arrays.return_after[comes_back]
    counts = trade_offs or arrays.objective == FITNESS
    return counts and arrays.allow_returns and bool((worst > 1).any())
