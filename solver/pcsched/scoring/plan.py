"""One scored plan, with everything that a planner reads about it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pcsched.model.arrays import CAPITAL, FIRST_RESOURCE, LABOUR, MATERIAL, Arrays
from pcsched.model.faults import Fault, raise_any
from pcsched.model.fields import MAX_PLAN_UNITS
from pcsched.model.genes import find_genes
from pcsched.model.problem import Problem, arrays_of
from pcsched.model.types import Floats, Ints
from pcsched.scoring.population import cut, running_total
from pcsched.scoring.rules import violations
from pcsched.scoring.timing import Delivery, deliver, finish_hours, worked_by_finish
from pcsched.wording import amount, counted, listed


@dataclass(frozen=True)
class Limit:
    """How much of one limit a plan uses. `name` is its named range, or the resource's name."""

    name: str
    label: str
    unit: str
    used: float
    available: float | None


@dataclass(frozen=True)
class Cut:
    """Where a chromosome was cut: after `kept` units, because `product` would pass `limits`.

    Each of `limits` holds the total that the dropped unit would have brought it to.
    """

    kept: int
    product: str
    limits: tuple[Limit, ...]

    def __str__(self) -> str:
        causes = [
            f"{limit.label} to {amount(limit.used, limit.unit)} "
            f"(the limit is {amount(limit.available or 0, limit.unit)})"
            for limit in self.limits
        ]
        return (
            f"Cut after {counted(self.kept, 'unit')}: {self.product} at position {self.kept + 1} "
            f"would take {listed(causes)}."
        )


@dataclass(frozen=True, eq=False)
class Plan:
    """A cut chromosome and its score.

    `limits` holds labour, material, working capital and slots, then each resource.
    `schedule` and `resources` have one row for each unit. `cut` is None if nothing was dropped.
    """

    sequence: tuple[str, ...]
    fitness: float
    profit: float
    satisfaction: float  # the paper's S
    income: float  # I: every unit at its full price
    production_cost: float  # CP
    running_cost: float  # CR
    late_penalties: float  # CD
    returns: float  # CRT: the price of returned units
    violations: tuple[str, ...]
    cut: Cut | None
    limits: tuple[Limit, ...] = field(repr=False)
    schedule: pd.DataFrame = field(repr=False)
    resources: pd.DataFrame = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def units(self) -> dict[str, int]:
        """Units of each product that is made, in order of first appearance."""
        return dict(Counter(self.sequence))

    @property
    def used(self) -> dict[str, float]:
        """Labour, material, capital and the number of distinct products."""
        return {
            "labour": self.limits[LABOUR].used,
            "material": self.limits[MATERIAL].used,
            "capital": self.limits[CAPITAL].used,
            "distinct": len(set(self.sequence)),
        }

    @property
    def terms(self) -> dict[str, float]:
        """The terms of the fitness under the paper's symbols."""
        return {
            "I": self.income,
            "CP": self.production_cost,
            "CR": self.running_cost,
            "CD": self.late_penalties,
            "CRT": self.returns,
            "S": self.satisfaction,
        }


def score(problem: Problem, genes: Iterable[object]) -> Plan:
    """Cut and score a chromosome of product names or row numbers (from 1)."""
    return build_plan(arrays_of(problem), read_chromosome(problem, genes))


def read_chromosome(problem: Problem, genes: Iterable[object]) -> Ints:
    faults: list[Fault] = []
    rows = find_genes(genes, problem.names, "Chromosome", faults)
    if len(rows) > MAX_PLAN_UNITS:
        faults.append(Fault(f"A plan may hold at most {MAX_PLAN_UNITS:,} units.", "Chromosome"))
    raise_any(faults)
    return np.array(rows, np.int64)


def build_plan(arrays: Arrays, chromosome: Ints) -> Plan:
    changeover = arrays.changeovers.along(chromosome)
    kept = int(cut(arrays, chromosome, changeover).sum())
    genes, changeover = chromosome[:kept], changeover[:kept]
    hours = changeover + arrays.labour[genes]
    finish = finish_hours(arrays, genes, hours)
    delivery = deliver(arrays, genes, finish)
    price, cost = arrays.price[genes], arrays.cost[genes]
    profit = (delivery.income - cost - arrays.running_cost * hours).sum()
    return Plan(
        sequence=tuple(arrays.names[j] for j in genes.tolist()),
        fitness=_tidy(arrays.fitness(profit, delivery.points.sum())),
        profit=_tidy(profit),
        satisfaction=_tidy(delivery.points.sum()),
        income=_tidy(price.sum()),
        production_cost=_tidy(cost.sum()),
        running_cost=_tidy(arrays.running_cost * hours.sum()),
        late_penalties=_tidy((price - delivery.income)[~delivery.returned].sum()),
        returns=_tidy(price[delivery.returned].sum()),
        violations=tuple(violations(arrays, genes, delivery.returned)),
        cut=_cut_at(arrays, chromosome[: kept + 1]) if kept < len(chromosome) else None,
        limits=_limits(arrays, limit_totals(arrays, genes)),
        schedule=_schedule(arrays, genes, changeover, finish, delivery),
        resources=pd.DataFrame(
            arrays.use[FIRST_RESOURCE:, genes].T,
            columns=[limit.name for limit in arrays.limit_names[FIRST_RESOURCE:]],
        ),
    )


def limit_totals(arrays: Arrays, genes: Ints) -> Floats:
    """What the genes take of each limit, summed exactly as the cut sums it."""
    changeover = arrays.changeovers.along(genes)
    limits = range(len(arrays.available))
    return np.array([running_total(arrays, r, genes, changeover)[-1:].sum() for r in limits])


def _tidy(value: Floats | np.floating) -> float:
    """Drop the noise of a float sum, so that 483.40000000000003 reads 483.4."""
    return float(f"{float(value):.13g}") + 0.0


def _limits(arrays: Arrays, totals: Floats) -> tuple[Limit, ...]:
    return tuple(
        Limit(*name, _tidy(used), float(available) if np.isfinite(available) else None)
        for name, used, available in zip(arrays.limit_names, totals, arrays.available, strict=True)
    )


def _cut_at(arrays: Arrays, genes: Ints) -> Cut:
    totals = limit_totals(arrays, genes)
    limits = _limits(arrays, totals)
    passed = tuple(limits[r] for r in np.flatnonzero(totals > arrays.ceiling))
    return Cut(len(genes) - 1, arrays.names[genes[-1]], passed)


def _schedule(
    arrays: Arrays, genes: Ints, changeover: Floats, finish: Floats, delivery: Delivery
) -> pd.DataFrame:
    hours = changeover + arrays.labour[genes]
    start = worked_by_finish(arrays, genes, hours) - hours
    start = np.minimum(arrays.calendar.start(start) if arrays.calendar else start, finish)
    deadline = np.where(np.isfinite(arrays.deadline[genes]), arrays.deadline[genes], np.nan)
    table = pd.DataFrame(
        {
            "Position": np.arange(1, len(genes) + 1),
            "Product": [arrays.names[j] for j in genes.tolist()],
            "Changeover": changeover,
            "Labour": arrays.labour[genes],
            "Material": arrays.use[MATERIAL, genes],
            "Cost": arrays.cost[genes],
            "Spend": arrays.cost[genes] + arrays.running_cost * hours,
            "Start": start.round(9) + 0.0,
            "Finish": finish.round(9),
            "Deadline": deadline,
            "Days late": delivery.days_late,
            "Returned": delivery.returned,
            "Income": delivery.income + 0.0,
            "Points": delivery.points,
        }
    )
    if arrays.start_date:
        midnight = np.datetime64(arrays.start_date, "s")
        for label, hour in (("Start", start), ("Finish", finish), ("Due", 24 * deadline)):
            table[f"{label} time"] = midnight + np.round(3600 * hour).astype("timedelta64[s]")
    return table
