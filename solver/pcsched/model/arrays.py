"""A problem as NumPy arrays, with every blank, date and general value resolved."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from pcsched.model.calendar import WEEK, Calendar
from pcsched.model.components import Stock
from pcsched.model.crews import Crews, Staffing
from pcsched.model.fields import FITNESS
from pcsched.model.setups import Changeovers
from pcsched.model.types import EPS, Bools, Floats, Ints
from pcsched.model.work import Work

LABOUR, MATERIAL, CAPITAL, SLOTS, FIRST_RESOURCE = range(5)


class LimitName(NamedTuple):
    """A limit's named range (or the resource's name), and how it reads in a sentence."""

    name: str
    label: str
    unit: str


CORE_LIMITS = (
    LimitName("LabourAvailable", "labour", "h"),
    LimitName("MaterialAvailable", "material", "kg"),
    LimitName("CapitalAvailable", "working capital", ""),
    LimitName("Slots", "slots", ""),
)


class Labels(NamedTuple):
    """What a plan's tables show, and no figure depends on.

    `book` is None without Orders. It has a row for each order: Order, Product, Quantity,
    From stock, Firm, Priority and Due (a clock hour). `carried` has the orders' other columns.
    """

    products: list[str]
    families: list[str | None]
    book: pd.DataFrame | None
    carried: pd.DataFrame


class Held(NamedTuple):
    """An earlier plan to keep close to: each move from it costs `price` in fitness, and those
    beyond the `allowance` cost more. Without a price, the fewest moves are sought among the plans
    whose fitness is at least `floor`.

    `genes` has NO_GENE where an operation's line is gone, or can no longer do it.
    """

    operations: Ints
    genes: Ints
    floor: float = -np.inf
    price: float = 0.0
    allowance: float = np.inf

    @property
    def possible(self) -> Ints:
        return self.genes[self.genes >= 0]


@dataclass(frozen=True, eq=False)
class Arrays:
    """One entry per operation. Without orders that is one per product, in the table's order.

    Infinity stands for "no limit" or "never". Income, deadline and points are on a job's last
    operation. A gene is an operation on a line that can do it: an index into `work.modes`. With
    one line, it is the operation's own index.

    Every limit that cuts a chromosome has one form: operation j takes `fixed_use[r, j]` of
    limit r, and each hour of work or changeover on line l takes `hourly_use[r, l]`.
    """

    work: Work
    labels: Labels
    objective: str
    hours: Floats  # by gene
    wait: Floats  # clock hours from its finish until its job goes on, or is done
    price: Floats
    deadline: Floats  # days
    release: Floats  # clock hours; not before Now, or before some line is free
    own_release: Floats  # the same, but for the Starts of pins
    late_penalty: Floats  # times the priority
    return_after: Floats
    priority: Floats
    share: Floats  # of the satisfaction points
    min_units: Floats
    max_units: Floats
    tool: Ints  # of which there is only one, or else -1
    crews: Crews
    stock: Stock
    earlier: Ints  # After, as pairs: the last operation earlier[k] comes before the first later[k]
    later: Ints
    frozen: Ints  # the genes that every plan that is sought starts with
    running: Ints  # those of them that a plan needs only first on their lines and with their tools
    limit_names: tuple[LimitName, ...]
    available: Floats
    fixed_use: Floats
    hourly_use: Floats
    changeovers: Changeovers
    calendars: tuple[Calendar | None, ...]  # by line
    now: float
    free_from: Floats  # by line: clock hours, and not before Now
    start_date: dt.date | None
    min_distinct: int
    points: float
    points_loss: float
    weight: float
    whole_days: bool
    allow_returns: bool
    min_satisfaction: float = 0.0  # a further rule, which only the frontier sets
    held: Held | None = None  # and one that only a re-plan sets

    @property
    def size(self) -> int:
        return len(self.price)

    @property
    def line_count(self) -> int:
        return len(self.free_from)

    @property
    def operation(self) -> Ints:
        """By gene."""
        return self.work.modes.operation

    @property
    def line(self) -> Ints:
        """By gene."""
        return self.work.modes.line

    def genes_of(self, operation: int) -> Ints:
        return np.arange(*self.work.first_mode[operation : operation + 2])

    def operations_in(self, plans: Ints) -> Ints:
        """Each gene's operation, where NO_GENE stays as it is."""
        return plans if self.line_count == 1 else np.where(plans < 0, plans, self.operation[plans])

    def least_by_operation(self, by_gene: Floats) -> Floats:
        """Along the last axis."""
        return np.minimum.reduceat(by_gene, self.work.first_mode[:-1], axis=-1)

    def shared_by_line(self, by_operation: Floats) -> Floats:
        """Each line's total, if each operation's amount is split among the lines that can do it."""
        each = by_operation / np.diff(self.work.first_mode)
        return np.bincount(self.line, each[self.operation], self.line_count).astype(float)

    @cached_property
    def staffing(self) -> Staffing:
        return self.crews.staffing(self.line, self.work.modes.route_row)

    @cached_property
    def busy_crews(self) -> list[int]:
        """Those that some gene needs."""
        crews = np.unique([phase.crew for phase in self.staffing] if self.crews.names else [])
        return [crew for crew in crews.tolist() if crew >= 0]

    @cached_property
    def earliest(self) -> Floats:
        """Its release, or later if the deliveries do not cover even its own needs by then."""
        return np.maximum(self.release, self.stock.soonest(self.size))

    @cached_property
    def quickest(self) -> Ints:
        """Each operation's gene with the fewest hours."""
        return np.lexsort((self.hours, self.operation))[self.work.first_mode[:-1]]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each operation's job."""
        return tuple(self.work.jobs[job] for job in self.work.job.tolist())

    @cached_property
    def previous(self) -> Ints:
        """The operation before it in its job, or -1."""
        return np.where(np.diff(self.work.job, prepend=-1) == 0, np.arange(self.size) - 1, -1)

    @cached_property
    def has_steps(self) -> bool:
        return bool((self.previous >= 0).any())

    @cached_property
    def pace(self) -> Floats:
        """By line: clock hours to an hour worked."""
        return np.array([WEEK / each.weekly if each else 1.0 for each in self.calendars])

    @cached_property
    def step_hours(self) -> float:
        """The clock hours of a typical operation."""
        return float(self.labour.mean() * self.pace.mean() if self.size else 0) or 1.0

    @cached_property
    def is_last(self) -> Bools:
        return np.diff(self.work.job, append=-1) != 0

    @cached_property
    def last_step(self) -> Ints:
        """The last operation of its job."""
        return self.work.first[self.work.job + 1] - 1

    @cached_property
    def links(self) -> tuple[Ints, Ints]:
        """All pairs of an operation and one that must follow it: by After, or as its next step."""
        steps = np.flatnonzero(self.previous >= 0)
        return np.append(self.earlier, steps - 1), np.append(self.later, steps)

    @property
    def cost(self) -> Floats:
        return self.fixed_use[CAPITAL]

    @property
    def running_cost(self) -> Floats:
        """By line."""
        return self.hourly_use[CAPITAL]

    @cached_property
    def use(self) -> Floats:
        """[limit, operation]: the least that it takes on any line, without a changeover."""
        use = self.fixed_use.copy()
        for limit in np.flatnonzero(self.hourly_use.any(axis=1)):
            use[limit] += self.least_by_operation(self.hourly_use[limit, self.line] * self.hours)
        return use

    @cached_property
    def changeover_use(self) -> Floats:
        """By limit: the least that an hour of changeover takes on any line."""
        return self.hourly_use.min(axis=1)

    @property
    def labour(self) -> Floats:
        """The hours on the quickest line."""
        return self.use[LABOUR]

    @cached_property
    def ceiling(self) -> Floats:
        """What each limit allows, with room for the error of a float sum."""
        return self.available + EPS + 1e-11 * self.available

    @cached_property
    def limited(self) -> Ints:
        """The limits that are set."""
        return np.flatnonzero(np.isfinite(self.available))

    @property
    def breaks_ties(self) -> bool:
        """Whether, at equal fitness, the plan whose jobs finish earlier in all is the better."""
        has_floor = self.held is not None and not self.held.price
        return not has_floor and (self.work.has_orders or self.line_count > 1)

    @cached_property
    def has_unit_rules(self) -> bool:
        return bool(self.min_units.any() or np.isfinite(self.max_units).any())

    @cached_property
    def value(self) -> Floats:
        """The most fitness that an operation adds: on time, and with no changeover."""
        money = self.fitness(self.price - self.use[CAPITAL], self.points * self.share)
        return money * (self.objective == FITNESS)

    @cached_property
    def last_wait(self) -> Floats:
        """The wait of a job's last operation, after which the job is done; 0 for the others."""
        return self.wait * self.is_last

    @cached_property
    def due(self) -> Floats:
        """The latest clock hour at which it can be finished, for its job to be on time."""
        return 24 * self.deadline - self.wait

    @cached_property
    def last_accepted_hour(self) -> Floats:
        """The latest clock hour at which it can be finished without coming back."""
        grace = np.floor(self.return_after + EPS) if self.whole_days else self.return_after
        return self.due + 24 * grace

    @cached_property
    def ready(self) -> Floats:
        """Each release, in hours worked by the first line."""
        return self.worked(self.release)

    @cached_property
    def same_hours_as(self) -> Ints:
        """For each line, the first line that keeps the same calendar."""
        return np.array([self.calendars.index(calendar) for calendar in self.calendars])

    def worked(self, hour: Floats, line: Ints | int = 0) -> Floats:
        """Hours that a line can work before a clock hour."""
        return self._convert(Calendar.worked, hour, line)

    def clock(self, worked: Floats, line: Ints | int = 0) -> Floats:
        """The clock hour at which that much work is finished."""
        return self._convert(Calendar.finish, worked, line)

    def resumed(self, worked: Floats, line: Ints | int = 0) -> Floats:
        """The clock hour at which the line goes on after that much work."""
        return self._convert(Calendar.start, worked, line)

    def worked_by_line(self, hour: Floats) -> Floats:
        """`worked` for every line, along a new last axis."""
        return self.worked(np.asarray(hour)[..., None], np.arange(self.line_count))

    def fitness(self, profit: Floats, satisfaction: Floats) -> Floats:
        return self.weight * profit + (1 - self.weight) * satisfaction

    def padded(self, share: float) -> "Arrays":
        """With every time longer by this share, but costing and using of each limit what it did."""
        factor, old = 1 + share, self.changeovers
        changeovers = replace(old, hours=factor * old.hours, setup=factor * old.setup)
        hours, hourly_use = factor * self.hours, self.hourly_use / factor
        return replace(self, hours=hours, hourly_use=hourly_use, changeovers=changeovers)

    def _convert(
        self, convert: Callable[[Calendar, Floats], Floats], values: Floats, line: Ints | int
    ) -> Floats:
        if isinstance(line, int):
            calendar = self.calendars[line]
            return convert(calendar, values) if calendar else values
        values, kinds = np.broadcast_arrays(values, self.same_hours_as[line])
        converted = values.astype(float)
        for kind in set(self.same_hours_as[line].ravel().tolist()):
            if calendar := self.calendars[kind]:
                converted[kinds == kind] = convert(calendar, values[kinds == kind])
        return converted
