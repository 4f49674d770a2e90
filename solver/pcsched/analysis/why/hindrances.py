"""What holds a late job up, other than the queue: a closure, a pin, running work, a Wait, or a
shortage of people or components.

Each gene's start goes back along a chain of waits, to one that waited for no other gene. A
hindrance is measured by the clock hours that it takes of that chain.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from pcsched.analysis.why.findings import Hindrance
from pcsched.analysis.why.shortages import Shortages
from pcsched.model.arrays import Arrays
from pcsched.model.fields import EXCEPTION_COLUMNS
from pcsched.model.hours import calendars_of, closures
from pcsched.model.problem import Problem, checked
from pcsched.model.tables import Columns, check_table
from pcsched.model.types import Floats, Ints
from pcsched.scoring.plan import Plan
from pcsched.wording import amount, figure, moment

CLOSED, PINNED, PIN_AHEAD = "line closed", "pinned", "pin in the way"
RUNNING_AHEAD, LAGS = "running work in the way", "waits and outside steps"
_DUST = 1e-6


class _Closure(NamedTuple):
    line: int
    start: float
    end: float


class Hindrances:
    """For one plan. A position is one of its genes."""

    def __init__(self, problem: Problem, arrays: Arrays, genes: Ints, plan: Plan) -> None:
        self.problem, self.arrays, self.genes = problem, arrays, genes
        self.operations, self.lines = arrays.operation[genes], arrays.line[genes]
        schedule = plan.schedule
        self.start, self.finish = schedule["Start"].to_numpy(), schedule["Finish"].to_numpy()
        self.waited_for = schedule["Waited for"].tolist()
        self.holder = schedule["Waited on"].to_numpy() - 1
        self.position = np.full(arrays.size + 1, -1)
        self.position[self.operations] = np.arange(len(genes))
        before = self.position[arrays.previous[self.operations]]
        done = self.finish + arrays.wait[self.operations]
        release = self.unpinned.release[self.operations]
        # When its own job would let each gene begin, and below when everything does.
        self.ready = np.maximum(np.where(before >= 0, done[before], 0), release)
        links = np.isin(self.waited_for, ["step", "after"])
        held = np.where(links, done[self.holder], self.finish[self.holder]) * (self.holder >= 0)
        self.begin = np.maximum(held, arrays.release[self.operations])
        self.begin = np.maximum(self.begin, arrays.free_from[self.lines]).clip(max=self.start)
        self.shortages = Shortages(arrays, genes, plan)

    @cached_property
    def unpinned(self) -> Arrays:
        work = self.arrays.work
        if work.pins is None:
            return self.arrays
        return replace(self.arrays, work=replace(work, pins=None), release=self.arrays.own_release)

    @cached_property
    def unclosed(self) -> Arrays:
        """Without the Exceptions that close a line."""
        problem = self.problem
        if not self._closures:
            return self.arrays
        keep = [kind == "open" for kind in self._exceptions["Kind"]]
        opened = {name: list(compress(cells, keep)) for name, cells in self._exceptions.items()}
        lines, crews, start = checked(problem).lines, self.arrays.crews.names, problem.start_date
        calendars, _ = calendars_of(start, lines, crews, problem.shifts, problem.holidays, opened)
        return replace(self.arrays, calendars=calendars)

    def of(self, position: int) -> list[Hindrance]:
        """For the job that ends here, the longest first."""
        steps = [position]
        while (before := self.position[self.arrays.previous[self.operations[steps[-1]]]]) >= 0:
            steps.append(int(before))
        found = [
            *self._closed(steps),
            *self._own_pins(steps),
            *self._ahead(steps),
            *self.shortages.of(steps, self.ready),
            *self._lags(self.operations[position]),
        ]
        return sorted((each for each in found if each.hours > _DUST), key=lambda each: -each.hours)

    def hold_up(self, position: int) -> float:
        """The clock hours from the job's release to its end that are not spent working on it."""
        arrays, last = self.arrays, self.operations[position]
        first = arrays.work.first[arrays.work.job[last]]
        since = self.unpinned.release[first] - arrays.work.lead[first]
        work = arrays.hours[self.genes[self.position[first : last + 1]]].sum()
        return float(self.finish[position] + arrays.wait[last] - since - work)

    @cached_property
    def _exceptions(self) -> Columns:
        assert self.problem.exceptions is not None
        return check_table("Exceptions", self.problem.exceptions, EXCEPTION_COLUMNS, True, [])

    @cached_property
    def _closures(self) -> list[_Closure]:
        problem, end = self.problem, self.finish.max(initial=0)
        if problem.exceptions is None:
            return []
        found = closures(problem.start_date, checked(problem).lines, self._exceptions)
        return [_Closure(*each) for each in found if each[1] < end and each[2] > self.arrays.now]

    def _lost(self, closure: _Closure, since: Floats, until: Floats) -> Floats:
        """The clock hours of each stretch that it takes, if the line would else have worked."""
        since, until = np.maximum(since, closure.start), np.minimum(until, closure.end)
        worked = self.unclosed.worked(np.array([since, np.maximum(since, until)]), closure.line)
        return np.where(worked[1] - worked[0] > _DUST, until - since, 0.0)

    @cached_property
    def _closed_on_chain(self) -> list[tuple[float, int]]:
        """By position: the most hours that one closure takes of a gene on its chain, and which."""
        hours, which = np.zeros(len(self.genes)), np.zeros(len(self.genes), np.int64)
        for index, closure in enumerate(self._closures):
            own = np.flatnonzero(self.lines == closure.line)
            lost = self._lost(closure, self.begin[own], self.finish[own])
            which[own[lost > hours[own]]] = index
            hours[own] = np.maximum(hours[own], lost)
        found = list(zip(hours.tolist(), which.tolist(), strict=True))
        for position, holder in enumerate(self.holder.tolist()):
            found[position] = max(found[position], found[holder if holder >= 0 else position])
        return found

    def _closed(self, steps: list[int]) -> Iterator[Hindrance]:
        """The closure on its chain, and the longest of any line that could have done a step. The
        earlier steps may have been put off because of that one."""
        if not self._closures:
            return
        hours, index = self._closed_on_chain[steps[0]]
        yield self._closing(self._closures[index], hours, steps, direct=True)
        others, since = [(0.0, index)], self.ready[steps[-1:]]
        for at, closure in enumerate(self._closures):
            able = self.arrays.work.mode_at(self.operations[steps], closure.line) >= 0
            if able.any():
                until = self.finish[np.array(steps)[able][:1]]
                others.append((float(self._lost(closure, since, until)[0]), at))
        if (worst := max(others))[1] != index or worst[0] > hours:
            yield self._closing(self._closures[worst[1]], worst[0], steps, direct=False)

    def _closing(
        self, closure: _Closure, hours: float, steps: list[int], direct: bool
    ) -> Hindrance:
        name, date = self._line(closure.line), self.arrays.start_date
        dates = f"from {moment(closure.start, date)} until {moment(closure.end, date)}"
        is_other = not direct and closure.line not in self.lines[steps]
        words = f"{name}{', which could do it too,' * is_other} is closed {dates}"
        return Hindrance(CLOSED, name, hours, words, direct)

    def _own_pins(self, steps: list[int]) -> Iterator[Hindrance]:
        arrays, pins = self.arrays, self.arrays.work.pins
        for at in steps if pins is not None else ():
            operation, what = self.operations[at], "it"
            if len(steps) > 1:
                what = f"its step {figure(arrays.work.step[operation])}"
            if self.waited_for[at] == "pin":
                start = moment(arrays.release[operation], arrays.start_date)
                hours, direct = self.begin[at] - self.ready[at], self._root[steps[0]] == at
                yield Hindrance(
                    PINNED, None, hours, f"{what} is pinned to start on {start}", direct
                )
            elif pins is not None and pins.astray[arrays.genes_of(operation)].any():
                line, quickest = self._line(self.lines[at]), arrays.labour[operation]
                hours = self.start[at] - self.ready[at] + arrays.hours[self.genes[at]] - quickest
                yield Hindrance(PINNED, line, hours, f"{what} is pinned to {line}", direct=False)

    @cached_property
    def _root(self) -> list[int]:
        """By position: the first gene of its chain."""
        roots = list(range(len(self.genes)))
        for position, holder in enumerate(self.holder.tolist()):
            roots[position] = roots[holder] if holder >= 0 else position
        return roots

    def _ahead(self, steps: list[int]) -> Iterator[Hindrance]:
        """Another job's running or pinned work: just before one of its steps, or at the start of
        its chain. Only the hours count for which the job is there to wait."""
        arrays, work = self.arrays, self.arrays.work
        pairs = [(at, int(self.holder[at])) for at in steps if self.holder[at] >= 0]
        for at, other in [*pairs, (steps[-1], self._root[steps[0]])]:
            if other in steps:
                continue
            gene, operation = self.genes[other], self.operations[other]
            name, line = arrays.names[operation], self._line(self.lines[other])
            hours = self.finish[other] - self.ready[at]
            until = f"until {moment(self.finish[other], arrays.start_date)}"
            if gene in work.running or gene in work.begun:
                words = f"{name} is running on {line} {until}"
                yield Hindrance(RUNNING_AHEAD, name, hours, words, direct=False)
            elif work.pins is not None and np.isfinite(work.pins.start[operation]):
                # The line may stand idle before it, for want of work that fits.
                ahead = np.flatnonzero(self.lines[:other] == self.lines[other])
                hours = min(hours, self.finish[other] - self.finish[ahead].max(initial=0))
                words = f"{name} is pinned, and has {line} {until}"
                yield Hindrance(PIN_AHEAD, name, hours, words, other == self.holder[at])

    def _lags(self, last: int) -> Iterator[Hindrance]:
        arrays = self.arrays
        first = arrays.work.first[arrays.work.job[last]]
        hours = float(arrays.work.lead[first] + arrays.wait[first : last + 1].sum())
        words = f"Waits and outside steps hold it up for {amount(hours, 'h')}"
        yield Hindrance(LAGS, None, hours, words, direct=False)

    def _line(self, line: int) -> str:
        return self.arrays.work.lines[line] if self.arrays.work.lines else "the line"
