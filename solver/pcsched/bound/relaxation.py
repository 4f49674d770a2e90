"""The problem without an exact order: a programme over counts of genes that no plan can beat."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.changeovers import (
    Entries,
    add_flows,
    add_quickest,
    product_entries,
    setup_entries,
)
from pcsched.bound.loads import Overrun, least_makespan
from pcsched.bound.periods import add_periods, find_options
from pcsched.bound.programme import Programme
from pcsched.bound.windows import changeover_cost, find_windows, money_weight
from pcsched.model.arrays import CAPITAL, Arrays
from pcsched.model.domains import Domains
from pcsched.model.fields import MAKESPAN
from pcsched.model.types import Floats, Ints


class Prices(NamedTuple):
    """Shadow prices: the fitness that each operation, or a changeover hour, displaces."""

    unit: Floats
    changeover: float


class Duals(NamedTuple):
    """The price of each limit that is set, and what each operation gains after all prices."""

    limits: Floats
    gains: Floats


@dataclass(frozen=True)
class Relaxed:
    """`bound` is infinite if nothing was proven, and minus infinity if there can be no plan.

    A solution makes `units` of each operation, and works on them around the hour `when`.
    """

    bound: float
    units: Ints | None = None
    when: Floats | None = None
    prices: Prices | None = None
    duals: Duals | None = None


class Relaxation:
    """`detail` caps the gene-and-period options; with 0, all genes are as early as can be.

    `changeover` and `makespan` are hours that every plan is already known to take.
    """

    def __init__(
        self,
        arrays: Arrays,
        domains: Domains,
        detail: int,
        changeover: float = 0,
        makespan: float = 0,
    ) -> None:
        self.arrays, self.domains = arrays, domains
        self.windows = windows = find_windows(arrays, domains)
        self.operations, self.lines = arrays.operation, arrays.line
        operations = self.operations
        self.sampled = len(operations) > effort.FULL_MODEL_GENES and arrays.objective != MAKESPAN
        self.weight = _sample(arrays) if self.sampled else np.ones(arrays.size)
        self.options = find_options(windows, domains, int(detail * self.weight.max(initial=1)))
        self.owner = operations[self.options.gene]
        self.programme = programme = Programme()
        self._add_counts()
        self.limits = programme.rows(high=arrays.ceiling[arrays.limited])
        programme.put(self.limits[:, None], self.placed, self._use(arrays.limited))
        programme.put(self.limits[:, None], self.changeover, arrays.hourly_use[arrays.limited])

        products = product_entries(arrays)
        setups = [setup_entries(arrays)] if arrays.changeovers.setup.any() else []
        self.capacity, self.drawn_from = add_periods(
            programme, windows, domains, [products, *setups], self.options, self.work
        )
        self.end = self._add_cutoff()
        if changeover:
            programme.put(programme.rows(low=changeover), self.changeover, 1)
        if arrays.min_satisfaction:
            points = self.options.points * arrays.is_last[self.owner]
            programme.put(programme.rows(low=arrays.min_satisfaction), self.work, points)
        switching = self._apart_from(setups[0]) if setups else self.changeover
        if len(operations) > effort.FULL_MODEL_GENES:
            self._add_shares(products, switching)
        else:
            self._add_steps()
            used = self._add_made(products.kind, operations[products.gene])
            every = np.arange(len(used))
            add_quickest(programme, products, every, used, np.ones(len(used)), switching)
            add_flows(programme, arrays, products, used, switching)
        self.overrun = None
        if arrays.objective == MAKESPAN:
            least = makespan or least_makespan(windows, domains)
            self.overrun = Overrun(programme, windows, self.placed, self.changeover, least)

    def solve_linear(self, seconds: float) -> Relaxed:
        answer = self.programme.solve(whole=False, seconds=seconds)
        if answer.values is None or answer.duals is None:
            return Relaxed(math.inf if self.sampled else self._fitness(answer.bound))
        if not len(self.work):
            return Relaxed(self._fitness(answer.bound))
        best, gains = self._best_options(answer.duals)
        found = self._prices(answer.duals, best), Duals(answer.duals[self.limits].clip(0), gains)
        if not self.sampled:
            bound = self._fitness(answer.bound, answer.duals)
            return Relaxed(bound, *self._mix(answer.values), *found)
        # Any prices give a true bound (by Lagrange), so the sample's serve for all operations.
        units = np.where(gains > 0, self.domains.most, self.domains.least)
        bound = answer.bound + float((1 - self.weight) @ (units * gains))
        return Relaxed(bound, units, self._starts()[best], *found)

    def solve_whole(self, seconds: float, nodes: int | None, stop: Callable[[], bool]) -> Relaxed:
        if self.sampled:
            return Relaxed(math.inf)
        answer = self.programme.solve(whole=True, seconds=seconds, nodes=nodes, stop=stop)
        if answer.values is None:
            return Relaxed(self._fitness(answer.bound))
        return Relaxed(self._fitness(answer.bound), *self._mix(answer.values))

    def least_use(self, limit: int, seconds: float) -> float:
        """No plan takes less of a limit than this. Infinite if there is no plan anyway."""
        if self.sampled:
            return -math.inf
        use = np.append(self._use(np.array([limit])), self.arrays.hourly_use[limit])
        self.programme.aim_at(np.append(self.placed, self.changeover), -use)
        return -self.programme.solve(whole=True, seconds=seconds, nodes=200).bound

    def _fitness(self, bound: float, duals: Floats | None = None) -> float:
        return bound if self.overrun is None else -self.overrun.makespan(-bound, duals)

    def _use(self, limits: Ints) -> Floats:
        """[limit, gene], without changeovers."""
        arrays = self.arrays
        hourly = arrays.hourly_use[limits][:, self.lines] * arrays.hours
        return arrays.fixed_use[limits][:, self.operations] + hourly

    def _add_counts(self) -> None:
        """Units of each operation, those `placed` on each line, and the `work` in each option."""
        arrays, programme, options = self.arrays, self.programme, self.options
        least, most = self.weight * self.domains.least, self.weight * self.domains.most
        spend = money_weight(arrays) * self._use(np.array([CAPITAL]))[0]
        room = np.where(most, np.inf, 0)
        if arrays.line_count == 1:
            self.units = self.placed = programme.columns(-spend, least, most, whole=True)
        else:
            self.units = programme.columns(0, least, most, whole=True)
            self.placed = programme.columns(-spend, high=room[self.operations], whole=True)
            _add_parts(programme, self.units, self.placed, self.operations)
        self.changeover = programme.columns(-changeover_cost(arrays))
        revenue = options.revenue * arrays.is_last[self.owner]
        self.work = programme.columns(revenue, high=room[self.owner])
        _add_parts(programme, self.placed, self.work, options.gene)

    def _apart_from(self, setups: Entries) -> Ints:
        """Split each line's changeover hours into Setups and the rest. Gives the rest's columns."""
        lines = np.arange(self.arrays.line_count)
        parts = self.programme.columns(np.zeros(2 * len(lines)))
        _add_parts(self.programme, self.changeover, parts, np.append(lines, lines))
        self._add_shares(setups, parts[lines])
        return parts[len(lines) :]

    def _add_shares(self, entries: Entries, totals: Ints) -> None:
        units = entries.units(self.arrays, self.domains)
        add_quickest(self.programme, entries, entries.kind, self.placed, units, totals)

    def _add_cutoff(self) -> Ints:
        """Each line's work ends by the last hour at which AllowReturns accepts any of it."""
        arrays, windows, programme = self.arrays, self.windows, self.programme
        last = -windows.least_by_line(-windows.accepted_until[self.operations]).clip(max=0)
        hours = arrays.worked(last, np.arange(arrays.line_count)) - windows.opening
        rows = programme.rows(high=hours.clip(0) + 1e-6)
        programme.put(rows[self.lines], self.placed, arrays.hours)
        programme.put(rows, self.changeover, 1)
        return rows

    def _add_steps(self) -> None:
        """A job is made whole, and earns no more than the timing of any of its steps allows."""
        arrays, programme, last = self.arrays, self.programme, self.arrays.last_step
        steps = np.flatnonzero(~arrays.is_last)
        if not len(steps):
            return
        _add_parts(programme, self.units[last[steps]], self.units[steps], np.arange(len(steps)))
        earned = programme.columns(0, np.full(arrays.size, -np.inf))
        rows = programme.rows(0, np.zeros(arrays.size))
        programme.put(rows, earned, -1)
        programme.put(rows[self.owner], self.work, self.options.revenue)
        overpaid = programme.columns(-np.ones(len(arrays.work.jobs)))[arrays.work.job[steps]]
        rows = programme.rows(low=np.zeros(len(steps)))
        programme.put(rows, [overpaid, earned[steps], earned[last[steps]]], [[1], [1], [-1]])

    def _add_made(self, kind: Ints, samples: Ints) -> Ints:
        """Whether each product is made at all, with MinDistinct and After on that. Gives the
        columns for whether each product is made on each line."""
        arrays, domains, programme = self.arrays, self.domains, self.programme
        product = np.unique(arrays.work.product, return_inverse=True)[1]
        least, most = (np.bincount(product, counts) > 0 for counts in (domains.least, domains.most))
        made = programme.columns(0, least, most, whole=True)
        _add_parts(programme, made, self.units, product, high=np.inf)
        _add_switches(programme, self.units, made[product], domains.most)
        begun = self.units if arrays.work.has_orders else made
        _add_switches(programme, begun[arrays.later], begun[arrays.earlier], 1)
        programme.put(programme.rows(low=arrays.min_distinct), made, 1)
        if arrays.line_count == 1:
            return made
        used = programme.columns(0, high=np.ones(len(samples)), whole=True)
        _add_parts(programme, made, used, product[samples], high=np.inf)
        _add_switches(programme, self.placed, used[kind], domains.most[self.operations])
        return used

    def _best_options(self, duals: Floats) -> tuple[Ints, Floats]:
        """Each operation's best option at these prices, and what a unit then gains."""
        reduced = self.programme.reduced_gains(duals)
        gains = reduced[self.work] + reduced[self.units][self.owner]
        if self.arrays.line_count > 1:
            gains += reduced[self.placed][self.options.gene]
        best_last = np.argsort(gains, kind="stable")
        best = np.zeros(self.arrays.size, np.int64)
        best[self.owner[best_last]] = best_last
        return best, np.where(self.owner[best] == np.arange(len(best)), gains[best], 0)

    def _prices(self, duals: Floats, best: Ints) -> Prices:
        arrays, limits, end = self.arrays, duals[self.limits], duals[self.end]
        hourly = duals * (not arrays.allow_returns)  # else lateness shows what time is worth
        rent = hourly[self.drawn_from[best]] + end[self.lines[self.options.gene[best]]]
        busy = hourly[self.capacity][hourly[self.capacity] > 0]
        changeover = limits @ arrays.changeover_use[arrays.limited] + end.mean()
        return Prices(
            limits @ arrays.use[arrays.limited] + rent * arrays.labour,
            changeover + busy.sum() / max(len(busy), 1),
        )

    def _starts(self) -> Floats:
        """Each option's start, in hours worked by the first line."""
        starts, lines = self.options.starts, np.arange(self.arrays.line_count)[:, None]
        if self.arrays.same_hours_as.any():
            starts = self.arrays.worked(self.arrays.clock(starts, lines))
        return starts[self.lines[self.options.gene], self.options.period]

    def _mix(self, values: Floats) -> tuple[Ints, Floats]:
        units, hours = values[self.units], values[self.work] * self._starts()
        when = np.bincount(self.owner, hours, self.arrays.size) / np.maximum(units, 1e-6)
        return np.floor(units + 1e-6).astype(np.int64), when


def _add_parts(
    programme: Programme, totals: Ints, parts: Ints, owner: Ints, high: float = 0
) -> None:
    """The parts of each total add up to it, or to at most `high` more."""
    rows = programme.rows(np.zeros(len(totals)), high)
    programme.put(rows, totals, -1)
    programme.put(rows[owner], parts, 1)


def _add_switches(programme: Programme, counts: Ints, switches: Ints, most: Ints | int) -> None:
    """Each count is at most `most` times its switch."""
    rows = programme.rows(high=np.zeros(len(counts)))
    programme.put(rows, counts, 1)
    programme.put(rows, switches, np.negative(most))


def _sample(arrays: Arrays) -> Floats:
    """How many operations each one stands for: every k-th by deadline stands for k, the rest 0."""
    every = math.ceil(2 * len(arrays.hours) / effort.FULL_MODEL_GENES)
    weight = np.zeros(arrays.size)
    weight[np.lexsort((arrays.labour, arrays.deadline))[every // 2 :: every]] = every
    return weight
