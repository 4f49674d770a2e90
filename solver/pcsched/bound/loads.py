"""The work that some lines, a tool or a crew cannot pass on, and when it can be over."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.programme import Programme
from pcsched.bound.windows import Windows, common_step, money_weight, round_up, shared_calendar
from pcsched.model.arrays import CAPITAL
from pcsched.model.calendar import WEEK, Calendar, overlap, worked_in
from pcsched.model.domains import Domains
from pcsched.model.fields import MAKESPAN
from pcsched.model.types import Bools, Floats, Ints


class Load(NamedTuple):
    """Required operations that only these lines can do or, with a `holder`, that all need that
    tool or crew. It can work `at_once` on so many of their `hours`, in its `calendar`."""

    operations: Ints
    hours: Floats
    lines: Ints
    at_once: float
    calendar: Calendar | None
    holder: str = ""


def find_loads(windows: Windows, domains: Domains) -> Iterator[Load]:
    """The smallest sets of lines first, then the tools that more lines could wait for than there
    are of them, and then the crews."""
    arrays, required = windows.arrays, np.flatnonzero(domains.least)
    if not len(required):
        return
    packed = np.zeros((arrays.size, (arrays.line_count + 7) // 8), np.uint8)
    bits = (128 >> arrays.line % 8).astype(np.uint8)
    np.bitwise_or.at(packed, (arrays.operation, arrays.line // 8), bits)
    packed, work, labour = packed[required], arrays.work, (domains.least * arrays.labour)[required]

    def load(wanted: Bools, hours: Floats, at_once: float, holder: str) -> Load:
        lines = np.flatnonzero(np.unpackbits(np.bitwise_or.reduce(packed[wanted])))
        calendar = shared_calendar(arrays, lines)
        return Load(required[wanted], hours[wanted], lines, at_once or len(lines), calendar, holder)

    sets, kind = np.unique(packed, axis=0, return_inverse=True)
    order = np.argsort(np.unpackbits(sets, axis=1).sum(axis=1), kind="stable")
    for lines in [*sets[order[: effort.LOADS]], np.bitwise_or.reduce(sets)]:
        yield load(~(sets & ~lines).any(axis=1)[kind.ravel()], labour, 0, "")
    tools = work.tool[required]
    hours = np.bincount(tools + 1, labour)[1:]
    for tool in np.argsort(-hours, kind="stable")[: min(effort.LOADS, np.count_nonzero(hours))]:
        found = load(tools == tool, labour, work.tool_count[tool], f"the tool {work.tools[tool]}")
        yield from [found] * (len(found.lines) > int(found.at_once))
    crews, run = arrays.crews, arrays.staffing.run
    for crew in range(min(len(crews.names), effort.LOADS)):
        each = arrays.least_by_operation(arrays.hours * run.people * (run.crew == crew))
        if (own := (domains.least * each)[required]).any():
            found = load(own > 0, own, crews.size[crew], f"the crew {crews.names[crew]}")
            yield found._replace(calendar=overlap(found.calendar, crews.calendars[crew]))


def plain_bound(windows: Windows, domains: Domains) -> float:
    """A bound that needs no solver, so that there always is one: no job is in another's way."""
    arrays = windows.arrays
    if arrays.objective == MAKESPAN:
        return -least_makespan(windows, domains)
    revenue = -arrays.least_by_operation(-windows.earnings(arrays.operation, windows.finish())[0])
    gain = revenue * arrays.is_last - money_weight(arrays) * arrays.use[CAPITAL]
    return float(gain @ np.where(gain > 0, domains.most, domains.least))


def least_makespan(windows: Windows, domains: Domains) -> float:
    """No plan ends before its longest job, or before any load is through with its head and tail."""
    finish = windows.arrays.least_by_operation(windows.finish())
    jobs = windows.later(finish, windows.plan_tail)[domains.least > 0].max(initial=0)
    loads = (_through(windows, load) for load in find_loads(windows, domains))
    return round_up(max([float(jobs), *loads]), _time_step(windows))


class Overrun:
    """The makespan in a programme: the hours by which some line must work on past `least`."""

    def __init__(
        self, programme: Programme, windows: Windows, placed: Ints, changeover: Ints, least: float
    ) -> None:
        arrays = windows.arrays
        self.windows, self.least, self.step = windows, least, _time_step(windows)
        self.tail = windows.least_by_line(windows.plan_tail[arrays.operation])
        self.lines = np.flatnonzero(np.isfinite(self.tail))
        self.ends = np.maximum(arrays.worked_by_line(np.array(least)) - self.tail, windows.opening)
        self.rows = rows = programme.rows(high=self.ends - windows.opening)
        programme.put(rows[arrays.line], placed, arrays.hours)
        programme.put(rows, changeover, 1)
        unit = self.step if self.step > 1e-4 * least else 0.0  # whole steps let the solver prune
        programme.put(rows, programme.columns(-(unit or 1), whole=bool(unit)), -(unit or 1))

    def makespan(self, hours: float, duals: Floats | None = None) -> float:
        """The least makespan, where the overrun is at least so many hours."""
        if hours < 1e-6 or np.isinf(hours):
            return max(self.least, hours)
        finish = self.windows.arrays.clock(self.ends[self.lines] + hours - 1e-7, self.lines)
        end = float(self.windows.later(finish, self.tail[self.lines]).min())
        if duals is not None and self.windows.arrays.same_hours_as.any():
            end = self._on_average(hours, duals[self.rows].clip(0), end)
        return max(self.least, round_up(end, self.step))

    def _on_average(self, hours: float, weights: Floats, early: float) -> float:
        """The lines' overruns, weighted by their prices, add up to those hours too. That tells
        more where some lines are closed while others work."""
        arrays, late = self.windows.arrays, 2 * early + WEEK
        for _ in range(50):
            middle = (early + late) / 2
            worked = arrays.worked((middle - self.tail).clip(0), np.arange(arrays.line_count))
            if weights @ (np.maximum(worked, self.windows.opening) - self.ends) < hours - 1e-7:
                early = middle
            else:
                late = middle
        return early


def _through(windows: Windows, load: Load) -> float:
    """Operations with at least a given head and tail must all be worked between the two."""
    arrays, calendar = windows.arrays, load.calendar
    order = np.argsort(-windows.begin[load.operations], kind="stable")
    operations = load.operations[order]
    begin = np.maximum(windows.begin[operations], arrays.free_from[load.lines].min())
    tail, hours = windows.plan_tail[operations], load.hours[order]
    tails = np.unique(tail)
    tails = tails[:: len(tails) * len(tail) // effort.LOAD_CELLS + 1, None]
    work = (hours * (tail >= tails)).cumsum(axis=1) / load.at_once
    ends: Floats = worked_in(calendar, begin) + work
    ends = np.where(work > 0, ends, 0).max(axis=1)
    return float(windows.later(calendar.finish(ends) if calendar else ends, tails[:, 0]).max())


def _time_step(windows: Windows) -> float:
    """Every finish is a multiple of this; 0 if there is no such step."""
    arrays = windows.arrays
    if any(arrays.calendars) or any(arrays.crews.calendars):
        return 0.0
    changeovers, stock = arrays.changeovers, arrays.stock
    moments = [arrays.release, arrays.free_from]
    moments += [np.append(stock.deliveries.hour, stock.lead)] * bool(stock.names)
    return common_step(arrays.hours, arrays.wait, changeovers.hours, changeovers.setup, *moments)
