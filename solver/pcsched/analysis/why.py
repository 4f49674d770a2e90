"""Why: the limits that bind, and a reason for each product that is left out, short or late."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from pcsched.analysis.edits import NOWHERE, added_changeover, try_edits
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.plan import Plan, limit_totals, read_chromosome, score
from pcsched.wording import amount, counted, figure, listed

_CELL_BUDGET = 6_000_000
_LEAST_TRIES = 4
_MOST_TRIED_PRODUCTS = 400


@dataclass(frozen=True, eq=False)
class Explanation:
    """`limits` has the columns Name, Limit, Unit, Used, Available, Binding and Reason.

    `products` has Product, Situation ("late", "short of demand" or "left out"), Units and Reason.
    """

    limits: pd.DataFrame
    products: pd.DataFrame


def explain(problem: Problem, plan: Plan) -> Explanation:
    """Reasons come from scoring changed copies of the plan. In a large problem only the likeliest
    changes are tried, and only for the products that earn most for their hours."""
    return _Explainer(problem, score(problem, plan.sequence)).explain()


class _Explainer:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.arrays = arrays = arrays_of(problem)
        self.plan, self.genes = plan, read_chromosome(problem, plan.sequence)
        self.units = np.bincount(self.genes, minlength=arrays.size)
        self.left = arrays.available - limit_totals(arrays, self.genes)
        self.hourly = arrays.value / np.maximum(arrays.labour, EPS)
        hours = max(float(arrays.labour @ self.units), EPS)
        self.mean_hourly = float(arrays.value @ self.units) / hours
        self.finish = plan.schedule["Finish"].to_numpy()
        self.days_late = plan.schedule["Days late"].to_numpy()
        self.weakest = np.argsort(self.hourly[self.genes], kind="stable")
        self.least_changeover = cache(self._least_changeover)
        capped = np.isfinite(arrays.max_units)
        self.short = (self.units < arrays.max_units) & (capped | (self.units == 0))
        self.late = np.unique(self.genes[self.days_late > 0])
        cells = max(len(self.genes), arrays.size) + 1
        share = _CELL_BUDGET // (3 * cells * max(self.short.sum() + len(self.late), 1))
        self.tries = max(int(share), _LEAST_TRIES)
        queue = np.append(self.late, np.flatnonzero(self.short))
        count = min(_CELL_BUDGET // (3 * cells * self.tries), _MOST_TRIED_PRODUCTS)
        self.tried = set(queue[np.argsort(-self.hourly[queue], kind="stable")[:count]].tolist())

    def explain(self) -> Explanation:
        situations = [(j, "late", self._why_late(j)) for j in self.late.tolist()]
        for product in np.flatnonzero(self.short).tolist():
            situation = "short of demand" if self.units[product] else "left out"
            situations.append((product, situation, self._why_not_more(product)))
        situations.sort(key=lambda row: ("late", "short of demand", "left out").index(row[1]))
        rows = [(self.arrays.names[j], what, self.units[j], why) for j, what, why in situations]
        columns = ["Product", "Situation", "Units", "Reason"]
        return Explanation(self._limits(), pd.DataFrame(rows, columns=columns))

    def _limits(self) -> pd.DataFrame:
        """A limit binds when it has no room for half or more of the wanted products that use it."""
        arrays, rows = self.arrays, []
        wanted = np.flatnonzero((self.units < arrays.max_units) & (arrays.value > 0)).tolist()
        excess = np.array([self._excess(j) for j in wanted]).reshape(len(wanted), len(self.left))
        for index in arrays.limited:
            limit, stopped = self.plan.limits[index], int((excess[:, index] > EPS).sum())
            users = max(int(np.count_nonzero(arrays.use[index, wanted])), stopped)
            reason = _room(amount(self.left[index], limit.unit), stopped, users)
            reason = reason if self.left[index] > 1e-6 else "None is left."
            binds = stopped > 0 and 2 * stopped >= users
            rows.append(
                (limit.name, limit.label, limit.unit, limit.used, limit.available, binds, reason)
            )
        if arrays.min_distinct:
            made = int(np.count_nonzero(self.units))
            spare = made - arrays.min_distinct
            reason = f"{abs(spare)} {'more' if spare > 0 else 'fewer'} than required."
            reason = reason if spare else "The plan has just the number required."
            label = "fewest different products"
            rows.append(("MinDistinct", label, "", made, arrays.min_distinct, spare <= 0, reason))
        columns = ["Name", "Limit", "Unit", "Used", "Available", "Binding", "Reason"]
        return pd.DataFrame(rows, columns=columns)

    def _least_changeover(self, group: int) -> float:
        """For a product of this group that is not in the plan yet."""
        absent = (self.arrays.changeovers.group == group) & (self.units == 0)
        hours = added_changeover(self.arrays, self.genes, int(absent.argmax()))
        return float(hours[min(len(self.arrays.frozen), len(self.genes)) :].min())

    def _excess(self, product: int) -> Floats:
        """How far one more unit would pass each limit, where it adds the least changeover."""
        arrays = self.arrays
        group = int(arrays.changeovers.group[product])
        hours = 0.0 if self.units[product] else self.least_changeover(group)
        return arrays.use[:, product] + hours * arrays.changeover_use - self.left

    def _why_not_more(self, product: int) -> str:
        arrays = self.arrays
        earlier = arrays.earlier[arrays.later == product]
        if missing := [arrays.names[j] for j in earlier if not self.units[j]]:
            return f"It must come after {listed(missing)}, which the plan does not make."
        if arrays.value[product] <= 0:
            return (
                f"Even on time, a unit adds no fitness: it scores {figure(arrays.value[product])}."
            )
        excess = self._excess(product)
        passed = [
            f"the {name.label} limit by {amount(excess[index], name.unit)}"
            for index, name in enumerate(arrays.limit_names)
            if excess[index] > EPS
        ]
        obstacle = f"Adding a unit would go over {listed(passed)}"
        if product not in self.tried:
            if passed:
                return f"{obstacle}."
            return (
                f"It competes for line time: it earns {figure(self.hourly[product])} fitness an "
                f"hour, and the plan's units earn {figure(self.mean_hourly)} on average."
            )
        gaps = self._likely_gaps(product)
        fitness, allowed = try_edits(arrays, self.genes, product, gaps, 0 * gaps + NOWHERE)
        if not passed and allowed.max() == -np.inf:
            obstacle = "Adding a unit would break a rule or a limit at each place tried"
        elif not passed:
            change = allowed.max() - self.plan.fitness
            if change > 1e-6:
                return f"Adding a unit gains {figure(change)}: a longer search would find that."
            obstacle = f"Adding a unit loses {figure(-change)} through lateness and changeovers"
        gap = gaps[(allowed if allowed.max() > -np.inf else fitness).argmax()]
        return f"{obstacle}, and {self._best_swap(product, int(gap))}."

    def _likely_gaps(self, product: int) -> Ints:
        """Gaps that add little changeover, and among those the nearest to the deadline."""
        hours = added_changeover(self.arrays, self.genes, product)
        due = np.searchsorted(self.finish, 24 * self.arrays.deadline[product])
        away = np.abs(np.arange(len(hours)) - due + 0.5)
        return np.argsort(hours + 0.05 * away, kind="stable")[: self.tries]

    def _best_swap(self, product: int, gap: int) -> str:
        """One planned unit gives way; the new one takes its place, or goes to `gap`."""
        drops = self.weakest[self.genes[self.weakest] != product][: self.tries]
        best = "swap" if self.tries > len(self.genes) else "swap tried"
        gaps, drops = np.append(drops, 0 * drops + gap), np.append(drops, drops)
        _, allowed = try_edits(self.arrays, self.genes, product, gaps, drops)
        if allowed.max(initial=-np.inf) == -np.inf:
            return f"no {best} for one planned unit keeps the limits and rules"
        other = self.arrays.names[self.genes[drops[allowed.argmax()]]]
        return f"the best {best} (in place of {other}) {_change(allowed.max() - self.plan.fitness)}"

    def _why_late(self, product: int) -> str:
        arrays, positions = self.arrays, np.flatnonzero(self.genes == product)
        late = positions[self.days_late[positions] > 0]
        days = counted(round(self.days_late[late].max(), 2), "day")
        fact = f"{counted(len(late), 'unit')} late, by up to {days}"
        if late[0] < len(arrays.frozen):
            return f"{fact}: its place is frozen."
        soonest = arrays.clock(arrays.ready[product] + arrays.labour[product] * len(positions))
        due = 24 * arrays.deadline[product]
        if soonest > due + EPS:
            return f"{fact}: its units would miss the deadline even if they were made first."
        if product not in self.tried:
            return f"{fact}: other units take the line until its deadline."
        # The latest gaps that are early enough disturb the fewest other units.
        starts = arrays.worked(np.append(0.0, self.finish))
        ends = np.maximum(starts, arrays.ready[product]) + arrays.labour[product]
        before = np.append(-1, self.genes)
        ends += arrays.changeovers.between(before, np.array(product))
        gaps = np.flatnonzero(arrays.clock(ends) <= due + EPS)[-self.tries :]
        _, allowed = try_edits(arrays, self.genes, product, gaps, 0 * gaps + late[0])
        if allowed.max(initial=-np.inf) == -np.inf:
            return f"{fact}: no place that is early enough keeps the limits and rules."
        change = _change(allowed.max() - self.plan.fitness)
        return f"{fact}: moving one up to be on time holds up others, and {change}."


def _room(left: str, stopped: int, users: int) -> str:
    if not stopped:
        return f"{left} left: enough for another unit of any product."
    which = "any product that uses it" if stopped == users else counted(stopped, "product")
    return f"{left} left: too little for another unit of {which}."


def _change(fitness: float) -> str:
    if abs(fitness) < 1e-6:
        return "scores the same"
    return f"{'gains' if fitness > 0 else 'loses'} {figure(abs(fitness))}"
