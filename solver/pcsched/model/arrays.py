"""A problem as NumPy arrays, with every blank, date and general value resolved."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pcsched.model.calendar import Calendar, Shift, build_calendar
from pcsched.model.changeovers import Changeovers, resolve_changeovers
from pcsched.model.types import EPS, Floats, Ints
from pcsched.model.values import is_blank

if TYPE_CHECKING:
    from pcsched.model.problem import Problem

LABOUR, MATERIAL, CAPITAL, SLOTS, FIRST_RESOURCE = range(5)


class LimitName(NamedTuple):
    """A limit's named range (or the resource's name), and how it reads in a sentence."""

    name: str
    label: str
    unit: str


_CORE_LIMITS = (
    LimitName("LabourAvailable", "labour", "h"),
    LimitName("MaterialAvailable", "material", "kg"),
    LimitName("CapitalAvailable", "working capital", ""),
    LimitName("Slots", "slots", ""),
)


@dataclass(frozen=True, eq=False)
class Arrays:
    """One entry per product, in the table's order. Infinity stands for "no limit" or "never".

    Every limit that cuts a chromosome has one form: a unit of product j takes `use[r, j]` of
    limit r, and an hour of changeover takes `changeover_use[r]`.
    """

    names: tuple[str, ...]
    cost: Floats
    price: Floats
    deadline: Floats  # days
    release: Floats  # clock hours
    late_penalty: Floats
    return_after: Floats
    min_units: Floats
    max_units: Floats
    earlier: Ints  # After, as pairs: earlier[k] comes before later[k]
    later: Ints
    frozen: Ints
    limit_names: tuple[LimitName, ...]
    available: Floats
    use: Floats
    changeover_use: Floats
    changeovers: Changeovers
    calendar: Calendar | None
    start_date: dt.date | None
    min_distinct: int
    running_cost: float
    points: float
    points_loss: float
    weight: float
    whole_days: bool
    allow_returns: bool
    min_satisfaction: float = 0.0  # a further rule, which only the frontier sets

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def labour(self) -> Floats:
        hours: Floats = self.use[LABOUR]
        return hours

    @cached_property
    def ceiling(self) -> Floats:
        """What each limit allows, with room for the error of a float sum."""
        return self.available + EPS + 1e-11 * self.available

    @cached_property
    def limited(self) -> Ints:
        """The limits that are set."""
        return np.flatnonzero(np.isfinite(self.available))

    @cached_property
    def has_releases(self) -> bool:
        return bool(self.release.any())

    @cached_property
    def has_unit_rules(self) -> bool:
        return bool(self.min_units.any() or np.isfinite(self.max_units).any())

    @cached_property
    def value(self) -> Floats:
        """The fitness of a unit that is on time and needs no changeover."""
        return self.fitness(self.price - self.use[CAPITAL], np.array(self.points))

    @cached_property
    def ready(self) -> Floats:
        """Each release, in hours worked."""
        return self.worked(self.release)

    def worked(self, hour: Floats) -> Floats:
        """Hours that the line can work before a clock hour. Timing is done on this scale."""
        return self.calendar.worked(hour) if self.calendar else hour

    def clock(self, worked: Floats) -> Floats:
        """The clock hour at which that much work is finished."""
        return self.calendar.finish(worked) if self.calendar else worked

    def fitness(self, profit: Floats, satisfaction: Floats) -> Floats:
        return self.weight * profit + (1 - self.weight) * satisfaction


def build_arrays(problem: "Problem") -> Arrays:
    table, names, start = problem.products, problem.names, problem.start_date

    def column(name: str, blank: float | None = 0.0) -> Floats:
        cells = table[name].tolist()
        if start and table[name].dtype == object:
            cells = [(c - start).days + 1 if isinstance(c, dt.date) else c for c in cells]
        values = np.array(cells, float)
        return np.where(np.isnan(values), np.inf if blank is None else blank, values)

    row_of = {name: row for row, name in enumerate(names)}
    pairs = [(row_of[name], row) for row, after in enumerate(table["After"]) for name in after]
    earlier, later = np.array(pairs, np.int64).reshape(-1, 2).T
    families = [None if is_blank(family) else family for family in table["Family"]]
    cost, labour, rate = column("Cost"), column("Labour"), problem.running_cost_per_hour
    core_use = [labour, column("Material"), cost + rate * labour, np.ones(len(names))]
    available = [
        problem.labour_available,
        problem.material_available,
        problem.capital_available,
        problem.slots,
        *problem.resources.values(),
    ]
    return Arrays(
        names=names,
        cost=cost,
        price=column("Price"),
        deadline=column("Deadline", None),
        release=24 * np.maximum(column("Release") - 1, 0),
        late_penalty=column("Late penalty", problem.late_penalty_per_day),
        return_after=column("Return after", problem.return_after_days),
        min_units=column("Min units"),
        max_units=column("Max units", None),
        earlier=earlier,
        later=later,
        frozen=np.array([row_of[str(name)] for name in problem.frozen], np.int64),
        limit_names=(*_CORE_LIMITS, *(LimitName(name, name, "") for name in problem.resources)),
        available=np.array([np.inf if limit is None else limit for limit in available], float),
        use=np.array([*core_use, *map(column, problem.resources)]),
        changeover_use=np.array([1, 0, rate, 0] + [0] * len(problem.resources), float),
        changeovers=resolve_changeovers(
            problem.changeovers, names, families, problem.changeover_hours
        ),
        calendar=build_calendar(start, [Shift(*s) for s in problem.shifts], problem.holidays),
        start_date=start,
        min_distinct=problem.min_distinct or 0,
        running_cost=rate,
        points=problem.satisfaction_points,
        points_loss=problem.satisfaction_loss_per_day,
        weight=problem.profit_weight,
        whole_days=problem.whole_days,
        allow_returns=problem.allow_returns,
    )
