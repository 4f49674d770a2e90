"""One scored plan, with everything that a planner reads about it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pcsched.decoder import decode
from pcsched.model.arrays import CAPITAL, FIRST_RESOURCE, LABOUR, MATERIAL, Arrays
from pcsched.model.faults import Fault, raise_any
from pcsched.model.fields import FITNESS, MAX_PLAN_UNITS
from pcsched.model.genes import find_genes, write_genes
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem, checked
from pcsched.model.types import Floats, Ints
from pcsched.scoring import reports, supplies
from pcsched.scoring.effort import crew_loads
from pcsched.scoring.pins import missed_pins, plan_misses
from pcsched.scoring.population import cut, running_total
from pcsched.scoring.rules import violations
from pcsched.scoring.worth import worth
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
    noun: str = field(default="unit", repr=False)

    def __str__(self) -> str:
        causes = [
            f"{limit.label} to {amount(limit.used, limit.unit)} "
            f"(the limit is {amount(limit.available or 0, limit.unit)})"
            for limit in self.limits
        ]
        return (
            f"Cut after {counted(self.kept, self.noun)}: {self.product} at position "
            f"{self.kept + 1} would take {listed(causes)}."
        )


@dataclass(frozen=True, eq=False)
class Plan:
    """A cut chromosome and its score.

    `limits` holds labour, material, working capital and slots, then each resource.
    `sequence` names each gene's job, and `lines` its line (None without Lines); `genes` joins
    the two as they are typed. `schedule`, `resources` and `carried` (the order's other columns)
    have a row for each gene, `loads` for each line, and `orders` (None without Orders) for each
    order. `cut` is None if nothing was dropped. `missed_pins` names each cell of Pins that it
    does not keep, and says why. That breaks no rule. `crews` and `components` have a row for each
    of those, and `purchases` one for each shortage.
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
    objective: str = FITNESS
    lines: tuple[str, ...] | None = field(default=None, repr=False)
    genes: tuple[str, ...] = field(default=(), repr=False)
    carried: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    loads: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    orders: pd.DataFrame | None = field(default=None, repr=False)
    missed_pins: tuple[Fault, ...] = field(default=(), repr=False)
    _miss: float = field(default=0.0, repr=False)
    crews: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    components: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    purchases: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    @property
    def finish(self) -> tuple[float, ...]:
        """Each gene's finish, in hours from the start of day 1."""
        return tuple(self.schedule["Finish"].tolist())

    @property
    def end(self) -> float:
        """The hour at which the last job is done, with any Wait after its finish."""
        finish, wait, last = (self.schedule[n].to_numpy() for n in ("Finish", "Wait", "Last step"))
        return float((finish + wait * last).max(initial=0))

    @property
    def bottleneck(self) -> str | None:
        """The line that is busy for the largest share of its open hours."""
        if not self.lines:
            return None
        return str(self.loads["Line"].iloc[self.loads["Load"].argmax()])

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def units(self) -> dict[str, int]:
        """Genes of each product or job that is made, in order of first appearance."""
        return dict(Counter(self.sequence))

    @property
    def used(self) -> dict[str, float]:
        """Labour, material, capital and the number of distinct products."""
        return {
            "labour": self.limits[LABOUR].used,
            "material": self.limits[MATERIAL].used,
            "capital": self.limits[CAPITAL].used,
            "distinct": len(set(self.schedule["Product"])),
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
    """Cut and score a chromosome. A gene is a job's name or row number (from 1), or job@line."""
    return build_plan(arrays_of(problem), read_chromosome(problem, genes))


def read_chromosome(problem: Problem, genes: Iterable[object]) -> Ints:
    faults: list[Fault] = []
    found = find_genes(genes, checked(problem).work, "Chromosome", faults)
    if len(found) > MAX_PLAN_UNITS:
        faults.append(Fault(f"A plan may hold at most {MAX_PLAN_UNITS:,} units.", "Chromosome"))
    raise_any(faults)
    return found


def build_plan(arrays: Arrays, chromosome: Ints) -> Plan:
    uncut = decode(arrays, chromosome)
    kept = int(cut(arrays, chromosome, uncut.changeover).sum())
    genes, timing = chromosome[:kept], uncut.head(kept)
    operations, lines = arrays.operation[genes], arrays.line[genes]
    changeover, finish = timing.changeover, timing.finish
    hours = changeover + arrays.hours.take(genes)
    fitness, profit, satisfaction, delivery = worth(arrays, genes, changeover, hours, finish)
    price, work = arrays.price[operations], arrays.work
    schedule = reports.schedule(arrays, genes, timing, delivery)
    purchases = supplies.purchases(arrays, operations, schedule)
    return Plan(
        sequence=tuple(schedule["Job"].tolist()),
        fitness=_tidy(fitness),
        profit=_tidy(profit),
        satisfaction=_tidy(satisfaction),
        income=_tidy(price.sum()),
        production_cost=_tidy(arrays.cost[operations].sum()),
        running_cost=_tidy(arrays.running_cost[lines] @ hours),
        late_penalties=_tidy((price - delivery.income)[~delivery.returned].sum()),
        returns=_tidy(price[delivery.returned].sum()),
        violations=tuple(violations(arrays, genes, delivery.returned)),
        cut=_cut_at(arrays, chromosome, uncut.changeover, kept) if kept < len(chromosome) else None,
        limits=_limits(arrays, limit_totals(arrays, genes, changeover)),
        schedule=schedule,
        resources=pd.DataFrame(
            arrays.fixed_use[FIRST_RESOURCE:, operations].T,
            columns=[limit.name for limit in arrays.limit_names[FIRST_RESOURCE:]],
        ),
        objective=arrays.objective,
        lines=tuple(schedule["Line"].tolist()) if work.lines else None,
        genes=write_genes(genes, work),
        carried=arrays.labels.carried.iloc[work.row[operations]].reset_index(drop=True),
        loads=reports.loads(arrays, lines, schedule),
        orders=reports.orders(arrays, operations, schedule),
        missed_pins=tuple(missed_pins(arrays, genes, timing)),
        _miss=float(plan_misses(arrays, genes, timing.start)),
        crews=crew_loads(arrays, schedule),
        components=supplies.components(arrays, operations, schedule, purchases),
        purchases=purchases,
    )


def standing(plan: Plan) -> tuple[float, float]:
    """Of two feasible plans, the better keeps the pins more nearly, or else has more fitness."""
    return -round(plan._miss, 4), plan.fitness


def limit_totals(arrays: Arrays, genes: Ints, changeover: Floats) -> Floats:
    """What the genes take of each limit, summed exactly as the cut sums it."""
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


def _cut_at(arrays: Arrays, genes: Ints, changeover: Floats, kept: int) -> Cut:
    totals = limit_totals(arrays, genes[: kept + 1], changeover[: kept + 1])
    limits = _limits(arrays, totals)
    passed = tuple(limits[r] for r in np.flatnonzero(totals > arrays.ceiling))
    noun = "operation" if arrays.has_steps else "job"
    name = arrays.names[arrays.operation[genes[kept]]]
    return Cut(kept, name, passed, noun if arrays.work.has_orders else "unit")
