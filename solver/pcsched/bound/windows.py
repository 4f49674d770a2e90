"""How early each operation can be, what must follow it, and what it can then earn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.calendar import Calendar, worked_in
from pcsched.model.domains import OVERRUN, Domains
from pcsched.model.fields import FITNESS, ON_TIME
from pcsched.model.types import Bools, Floats, Ints
from pcsched.scoring.worth import deliver, hours_late

_PARTS = 180_000
"""`common_step` finds steps that are whole numbers of these parts of 1, such as 1/3600."""


@dataclass(frozen=True, eq=False)
class Windows:
    """Heads and tails. A tail is in the hours of the calendar that all lines keep, if there is
    one, and otherwise in clock hours."""

    arrays: Arrays
    calendar: Calendar | None
    begin: Floats  # the earliest clock hour
    steps_tail: Floats  # to the finish of its job's last step
    plan_tail: Floats  # until it, and all that is required and must follow it, is done
    possible: Bools  # by gene

    @cached_property
    def ready(self) -> Floats:
        """By gene: the earliest start, in hours worked by its line."""
        return self.arrays.worked(self._earliest, self.arrays.line)

    @cached_property
    def opening(self) -> Floats:
        """By line: the earliest start of anything on it, in its hours worked."""
        first = self.least_by_line(self.ready)
        return np.where(np.isfinite(first), first, 0.0)

    @cached_property
    def _earliest(self) -> Floats:
        arrays = self.arrays
        return np.maximum(self.begin[arrays.operation], arrays.free_from[arrays.line])

    def least_by_line(self, by_gene: Floats) -> Floats:
        """Among the possible genes; infinite where a line has none."""
        least = np.full(self.arrays.line_count, np.inf)
        np.minimum.at(least, self.arrays.line[self.possible], by_gene[self.possible])
        return least

    def genes_on(self, line: int) -> Ints:
        return np.flatnonzero(self.possible & (self.arrays.line == line))

    @cached_property
    def accepted_until(self) -> Floats:
        """The clock hour by which AllowReturns wants each operation's job finished."""
        never = np.inf if self.arrays.allow_returns else 0.0
        return np.maximum(self.arrays.last_accepted_hour[self.arrays.last_step], never)

    def later(self, hour: Floats, tail: Floats) -> Floats:
        """The earliest clock hour at which a tail that begins at `hour` is over."""
        if self.calendar is None or not np.any(tail):
            return hour + tail
        return np.maximum(self.calendar.finish(self.calendar.worked(hour) + tail), hour)

    def finish(self, genes: Ints | slice = slice(None), worked: Floats | float = 0.0) -> Floats:
        """The earliest finish on the clock, if it is no sooner than the line's hour `worked`."""
        arrays = self.arrays
        soonest = np.maximum(worked, self.ready[genes] + arrays.hours[genes])
        return np.maximum(arrays.clock(soonest, arrays.line[genes]), self._earliest[genes])

    def earnings(self, operations: Ints, finish: Floats) -> tuple[Floats, Floats, Bools]:
        """For operations that are finished at this clock hour or later: the most fitness (before
        costs) and points that their jobs can bring, and whether AllowReturns permits it."""
        arrays, last = self.arrays, self.arrays.last_step[operations]
        finish = self.later(finish, self.steps_tail[operations])
        delivery = deliver(arrays, last, finish)
        revenue = arrays.fitness(delivery.income, delivery.points)
        if arrays.objective != FITNESS:
            weight = arrays.priority[last] * (arrays.objective == ON_TIME)
            revenue = -weight * hours_late(arrays, last, finish)
        elif arrays.allow_returns:  # a job whose penalty passes its price does better to come back
            comes_back = np.isfinite(arrays.last_accepted_hour[last])
            revenue = np.where(comes_back, revenue.clip(0), revenue)
        return revenue, delivery.points, finish <= self.accepted_until[operations] + OVERRUN


def find_windows(arrays: Arrays, domains: Domains) -> Windows:
    calendar = shared_calendar(arrays, np.arange(arrays.line_count))
    possible, nothing = domains.most[arrays.operation] > 0, np.zeros(arrays.size)
    # A lag may pass in closed hours, so it counts only where tails are on the clock.
    lags = nothing if calendar else arrays.wait
    windows = Windows(arrays, calendar, arrays.earliest, nothing, lags, possible)
    if not domains.order:
        return windows
    finish = arrays.least_by_operation(windows.finish())
    done = worked_in(calendar, finish).tolist()
    labour, required, lag = arrays.labour.tolist(), (domains.least > 0).tolist(), lags.tolist()
    head, tail = nothing.tolist(), lags.tolist()
    for earlier, later in domains.order:
        head[later] = max(head[later], done[earlier] + lag[earlier])
        done[later] = max(done[later], head[later] + labour[later])
    for earlier, later in reversed(domains.order):
        onward = (labour[later] + tail[later]) * required[later]
        tail[earlier] = max(tail[earlier], lag[earlier] + onward)
    begin = calendar.finish(np.array(head)) if calendar else np.array(head)
    total = np.cumsum(arrays.labour + lags) - lags
    steps = total[arrays.last_step] - total
    return Windows(arrays, calendar, begin.clip(arrays.earliest), steps, np.array(tail), possible)


def shared_calendar(arrays: Arrays, lines: Ints) -> Calendar | None:
    """The calendar that all these lines keep. None, which is the clock, if they differ."""
    kinds = set(arrays.same_hours_as[lines].tolist())
    return arrays.calendars[kinds.pop()] if len(kinds) == 1 else None


def money_weight(arrays: Arrays) -> float:
    """The fitness that spending 1 loses."""
    return arrays.weight * (arrays.objective == FITNESS)


def changeover_cost(arrays: Arrays) -> Floats:
    """By line: the fitness that an hour of changeover loses, apart from the delay."""
    return money_weight(arrays) * arrays.running_cost + (arrays.objective == ON_TIME)


def common_step(*values: Floats) -> float:
    """The largest step of which every finite value is a multiple; 0 if there is none."""
    parts = np.concatenate([each.ravel() for each in values]) * _PARTS
    parts = parts[np.isfinite(parts)]
    if np.abs(parts).max(initial=0) > 1e12 or np.abs(parts - parts.round()).max(initial=0) > 1e-4:
        return 0.0
    return int(np.gcd.reduce(parts.round().astype(np.int64))) / _PARTS


def round_up(value: float, step: float) -> float:
    """To a multiple of `step`, unless it is above one by no more than a solver's error."""
    if not step or not np.isfinite(value):
        return value
    return float(step * np.ceil((value - 1e-5 - 1e-9 * abs(value)) / step))
