"""Every plan of a small problem, by dynamic programming.

Partial plans grow one gene at a time. Of those with the same operations and the same set-up
on each line, one that is nowhere earlier and no better than another is dropped.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.dominance import undominated
from pcsched.bound.pools import Pools
from pcsched.bound.windows import find_windows, money_weight
from pcsched.decoder import probe
from pcsched.model.arrays import CAPITAL, Arrays
from pcsched.model.domains import Domains
from pcsched.model.fields import FITNESS, MAKESPAN, ON_TIME
from pcsched.model.rules import Rule, rules_of
from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.scoring.pins import NOISE, gene_misses
from pcsched.scoring.worth import deliver, hours_late

SUPPORTS = (
    Rule.ORDERS
    | Rule.SEVERAL_LINES
    | Rule.STEPS
    | Rule.AFTER
    | Rule.AFTER_ACROSS_LINES
    | Rule.SHARED_TOOLS
    | Rule.CREWS
    | Rule.CREW_HOURS
    | Rule.COMPONENTS
    | Rule.SETUPS
    | Rule.LAGS
    | Rule.CALENDARS
    | Rule.OWN_CALENDARS
    | Rule.HOURLY_LIMITS
    | Rule.MIN_UNITS
    | Rule.MAX_UNITS
    | Rule.FROZEN
    | Rule.PINS
    | Rule.NO_RETURNS
    | Rule.ON_TIME
    | Rule.MAKESPAN
    | Rule.MIN_SATISFACTION
)
"""Under these, `Partials` holds all by which a plan's start can affect its rest. What it has
used of each component follows from its mix."""


class Partials(NamedTuple):
    """Partial plans of one length. `mix` holds each operation's count as mixed-radix digits."""

    parent: Ints
    gene: Ints
    mix: Ints
    last: Ints  # [plan, line]: an operation that would leave it set up as it is
    free: Floats  # [plan, line], on the clock
    ready: Floats  # [plan, operation that can wait for more than its line]
    held: Floats  # [plan, share of a crew or of several like tools]: until when
    used: Floats  # [plan, limit that is set]
    profit: Floats
    points: Floats
    fitness: Floats
    miss: Floats

    def take(self, rows: Ints) -> "Partials":
        return Partials._make(column.take(rows, axis=0) for column in self)


@dataclass(frozen=True, eq=False)
class Enumeration:
    """The feasible plans that were not dropped, and keep the pins most nearly. The best is among
    them, if there is any plan."""

    layers: list[Ints]  # by length: a matrix of plans
    length: Ints
    row: Ints
    profit: Floats
    points: Floats
    fitness: Floats

    def genes(self, index: int) -> Ints:
        return self.layers[self.length[index]][self.row[index]]


def enumerate_plans(
    arrays: Arrays,
    domains: Domains,
    budget: float,
    stop: Callable[[], bool],
    *,
    trade_offs: bool,
    above: float = -math.inf,
    most_miss: float = math.inf,
) -> Enumeration | None:
    """None if it takes more than `budget` partial plans. With `trade_offs`, every best balance of
    profit and satisfaction is kept, not just the best fitness. Plans that cannot have a fitness
    `above` the one given may be left out, as are those that miss their pins by more than
    `most_miss`."""
    if not is_small(arrays, domains):
        return None
    recursion = _Recursion(arrays, domains)
    plans, found = recursion.root(), []
    layers: list[Ints] = []
    genes = np.zeros((1, 0), np.int64)
    while True:
        units = recursion.units(plans)
        rows = np.flatnonzero(
            recursion.complete(plans, units) & (len(layers) >= len(arrays.frozen))
        )
        values = plans.profit[rows], plans.points[rows], plans.fitness[rows], plans.miss[rows]
        found.append((0 * rows + len(layers), np.arange(len(rows)), *values))
        layers.append(genes[rows])
        allowed = recursion.may_follow(units, len(layers) - 1)
        if above > -math.inf and arrays.line_count > 1:
            allowed &= (recursion.hope(plans, units) > above)[:, None]
        budget -= allowed.sum() * recursion.dearness
        if budget < 0 or stop():
            return None
        if not allowed.any():
            *columns, miss = map(np.concatenate, zip(*found, strict=True))
            nearest = miss <= miss.min(initial=np.inf) + NOISE
            return Enumeration(layers, *(column[nearest] for column in columns))
        parent, choice = np.nonzero(allowed)
        grown = recursion.grow(plans, genes, parent, choice, most_miss)
        plans = recursion.thin(grown, trade_offs)
        genes = np.column_stack([genes[plans.parent], plans.gene])


def is_small(arrays: Arrays, domains: Domains) -> bool:
    """Whether the recursion stands a chance. A job's steps come in order, so are one digit."""
    digits = np.bincount(arrays.work.job, domains.most) + 1
    mixes = effort.RECURSION_MIXES if arrays.line_count == 1 else effort.RECURSION_MIXES_ON_LINES
    fits = np.log2(domains.most + 1).sum() < 44 and domains.longest <= effort.RECURSION_GENES
    if not (fits and np.log2(digits).sum() <= np.log2(mixes)):
        return False
    return rules_of(arrays) in SUPPORTS and Pools(arrays).shares <= effort.RECURSION_SHARES


class _Recursion:
    """The rules, for the operations that may be made. `units` has a column for each of those."""

    def __init__(self, arrays: Arrays, domains: Domains) -> None:
        self.arrays, self.domains, self.windows = arrays, domains, find_windows(arrays, domains)
        self.made = made = np.flatnonzero(domains.most)
        self.radix = np.cumprod(np.append(1, domains.most[made] + 1))
        self.genes, self.place = (
            np.flatnonzero(self.windows.possible),
            np.cumsum(domains.most > 0) - 1,
        )
        self.column, self.line = self.place[arrays.operation[self.genes]], arrays.line[self.genes]
        self.links = [self.place[list(pair)] for pair in domains.order if domains.most[pair[1]]]
        _, first, product = np.unique(arrays.work.product[made], True, True)
        self.products = np.eye(len(first), dtype=bool)[product]
        if arrays.changeovers.setup.any():
            _, first, product = np.unique(arrays.work.setup_source[made], True, True)
        self.twin, tool = made[first][product], arrays.tool[made]
        # How long after the finish of one operation another is held up.
        lags = np.where((tool[:, None] == tool) & (tool >= 0), 0.0, -np.inf)
        for earlier, later in self.links:
            lags[earlier, later] = arrays.wait[made[earlier]]
        # On one line, a wait without a lag is over by the line's last finish.
        waits = lags >= 0 if arrays.line_count > 1 else lags > 0
        self.waiting = np.flatnonzero(waits.any(axis=0))
        self.lags = lags[:, self.waiting]
        self.pools = Pools(arrays)
        self.is_supplied = bool(rules_of(arrays) & (Rule.CREWS | Rule.COMPONENTS))
        self.dearness = 2 + (arrays.line_count - 1) + (len(self.waiting) + self.pools.shares) / 4

    def root(self) -> Partials:
        arrays, whole, real = self.arrays, np.zeros(1, np.int64), np.zeros(1)
        last, free = np.full((1, arrays.line_count), NO_GENE), arrays.free_from[None]
        ready, used = np.zeros((1, len(self.waiting))), np.zeros((1, len(arrays.limited)))
        held = np.zeros((1, int(self.pools.shares)))
        return Partials(whole, whole, whole, last, free, ready, held, used, real, real, real, real)

    def units(self, plans: Partials) -> Ints:
        return plans.mix[:, None] % self.radix[1:] // self.radix[:-1]

    def complete(self, plans: Partials, units: Ints) -> Bools:
        arrays, domains = self.arrays, self.domains
        complete = (units >= domains.least[self.made]).all(axis=1) & (
            domains.least <= domains.most
        ).all()
        steps = np.flatnonzero(~arrays.is_last[self.made])
        complete &= (units[:, steps] == units[:, steps + 1]).all(axis=1)
        if arrays.min_distinct:
            complete &= ((units > 0) @ self.products).sum(axis=1) >= arrays.min_distinct
        return np.logical_and(complete, plans.points >= arrays.min_satisfaction)

    def may_follow(self, units: Ints, length: int) -> Bools:
        """Which genes Max units, Frozen, After and the routes let each partial plan go on with."""
        arrays, least = self.arrays, self.domains.least[self.made]
        allowed = units < self.domains.most[self.made]
        for earlier, later in self.links:
            allowed[:, later] &= units[:, earlier] >= max(least[earlier], 1)
            allowed[:, earlier] &= units[:, later] == 0
        allowed = allowed[:, self.column]
        if length < len(arrays.frozen):
            allowed &= self.genes == arrays.frozen[length]
        return allowed

    def hope(self, plans: Partials, units: Ints) -> Floats:
        """The most fitness that each can reach: all that is left goes next, on its best line."""
        arrays, windows, made = self.arrays, self.windows, self.made
        begin = np.tile(windows.begin[made], (len(units), 1))
        begin[:, self.waiting] = np.maximum(begin[:, self.waiting], plans.ready)
        begin = np.maximum(begin[:, self.column], plans.free[:, self.line])
        worked = arrays.worked(begin, self.line) + arrays.hours[self.genes]
        edges = np.searchsorted(self.column, np.arange(len(made)))
        finish = np.minimum.reduceat(arrays.clock(worked, self.line), edges, axis=1)
        needed = (self.domains.least[made] - units).clip(0)
        if arrays.objective == MAKESPAN:
            ends = windows.later(finish, windows.plan_tail[made]) * (needed > 0)
            return np.minimum(plans.fitness, -ends.max(axis=1, initial=0))
        left, jobs = self.domains.most[made] - units, np.flatnonzero(arrays.previous[made] < 0)
        revenue = np.where(left > 0, windows.earnings(made, finish)[0], np.inf)
        revenue = np.minimum.reduceat(revenue, jobs, axis=1)
        spend = money_weight(arrays) * arrays.use[CAPITAL, made] * (left > 0)
        gain = np.where(np.isinf(revenue), 0, revenue) - np.add.reduceat(spend, jobs, axis=1)
        last = arrays.is_last[made]
        gains = gain * np.where(gain > 0, left[:, last], needed[:, last])
        return np.add(plans.fitness, gains.sum(axis=1))

    def grow(
        self, plans: Partials, genes: Ints, parent: Ints, choice: Ints, most_miss: float
    ) -> Partials:
        arrays, rows = self.arrays, np.arange(len(parent))
        column, line = self.column[choice], self.line[choice]
        operation, gene = self.made[column], self.genes[choice]
        last, free = plans.last.take(parent, axis=0), plans.free.take(parent, axis=0)
        ready, used = plans.ready.take(parent, axis=0), plans.used.take(parent, axis=0)
        changeover, finish, start, _ = times = probe(arrays, genes, parent, genes.shape[1], gene)
        hours = changeover + arrays.hours[gene]
        last[rows, line], free[rows, line] = self.twin[column], finish
        delivery = deliver(arrays, operation, finish)
        profit = delivery.income - arrays.cost[operation] - arrays.running_cost[line] * hours
        fitness = plans.fitness[parent]
        if arrays.objective == MAKESPAN:
            fitness = np.minimum(fitness, -finish - arrays.wait[operation])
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
            gene,
            plans.mix[parent] + self.radix[column],
            last,
            free,
            np.maximum(ready, self.lags[column] + finish[:, None]) if ready.size else ready,
            self.pools.after(plans.held.take(parent, axis=0), gene, times),
            used,
            plans.profit[parent] + profit,
            plans.points[parent] + delivery.points,
            fitness,
            plans.miss[parent] + gene_misses(arrays, gene, start),
        )
        refused = (delivery.returned & (not arrays.allow_returns)) | (
            grown.miss > most_miss + NOISE
        )
        return grown.take(np.flatnonzero((used <= arrays.ceiling[limits]).all(axis=1) & ~refused))

    def thin(self, plans: Partials, trade_offs: bool) -> Partials:
        arrays = self.arrays
        alike: list[Ints | Floats] = [plans.mix]
        if arrays.changeovers.any:
            alike = [plans.mix * (arrays.size + 1) + plans.last[:, 0] + 1, *plans.last.T[1:]]
        if trade_offs or arrays.min_satisfaction:
            alike.append(plans.points)
        times = [plans.free]
        # A wait counts only if its operation is to come, and no line is later.
        if len(waiting := self.made[self.waiting]):
            able = (self.line[self.column == column] for column in self.waiting)
            soonest = np.array([plans.free[:, lines].min(axis=1) for lines in able])
            is_open = self.units(plans)[:, self.waiting] < self.domains.most[waiting]
            times.append(np.maximum(plans.ready, soonest.T) * is_open)
        times.append(np.maximum(plans.held, plans.free.min(axis=1)[:, None]))
        if _later_can_pay(arrays, trade_offs):
            alike += list(np.hstack(times).T)
        # Without any waiting, the plan that is earlier has used fewer hours too.
        waits = len(waiting) or len(set(arrays.release)) > 1 or self.is_supplied
        if arrays.line_count > 1 or waits:
            times.append(plans.used[:, arrays.hourly_use[arrays.limited].any(axis=1)])
        if plans.miss.any():
            times.append(plans.miss[:, None].round(6))
        value = plans.profit if trade_offs else plans.fitness
        return plans.take(undominated(alike, np.hstack(times), value))


def _later_can_pay(arrays: Arrays, trade_offs: bool) -> bool:
    """Whether some job's penalty can pass its price, so that being returned is a relief."""
    comes_back = np.isfinite(arrays.last_accepted_hour)
    worst = arrays.late_penalty[comes_back] * arrays.return_after[comes_back]
    counts = trade_offs or arrays.objective == FITNESS
    return counts and arrays.allow_returns and bool((worst > 1).any())
