"""What makes each order or product late: too little time, or what it must wait for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcsched.analysis.why.findings import Hindrance
from pcsched.analysis.why.hindrances import (
    CLOSED,
    LAGS,
    PIN_AHEAD,
    PINNED,
    RUNNING_AHEAD,
    Hindrances,
)
from pcsched.analysis.why.queues import Queues
from pcsched.analysis.why.shortages import NO_COMPONENT, NO_CREW, Shortages
from pcsched.model import pinning
from pcsched.model.arrays import Arrays
from pcsched.model.demands import COMPONENT, CREW, TOOL
from pcsched.model.fields import FITNESS, ON_TIME
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.plan import Plan
from pcsched.wording import amount

LINE_BUSY, TOOL_BUSY, WAITS_FOR_ORDER = "line busy", "tool in use", "follows other work"
OVERDUE, RELEASED_LATE, TOO_LONG = "already overdue", "released too late", "too little time"
FROZEN, UNDER_WAY, SLOW = "place frozen", "already running", "changeover or slow line"
CAUSES = (
    *(OVERDUE, RELEASED_LATE, TOO_LONG, FROZEN, UNDER_WAY, LINE_BUSY, TOOL_BUSY, WAITS_FOR_ORDER),
    *(SLOW, CLOSED, PINNED, PIN_AHEAD, RUNNING_AHEAD, LAGS, NO_CREW, NO_COMPONENT),
)
_LACKS = {CREW: NO_CREW, TOOL: TOOL_BUSY}
_PIN_TOO_LATE = Hindrance(PINNED, None, 0.0, "its pins leave too little time")
_MOSTLY = 0.5
"""A hindrance that makes up this share of a job's hold-up is its cause."""


class Delay(NamedTuple):
    """A late row of Orders or Products. `late` holds the positions of its late genes. If it is
    `hopeless`, no other place puts it on time. `wait` is the kind of thing that its latest job
    queued for longest, `awaited` its name, and `waited` the clock hours. `hindrances` are those
    worth naming, with any that is the cause first."""

    row: int
    late: Ints
    hours: float
    loss: float
    cause: str
    hopeless: bool
    wait: str | None
    awaited: str | None
    waited: float
    hindrances: list[Hindrance]

    @property
    def obstacle(self) -> str | None:
        """The line, tool, order, crew or component behind the cause."""
        own = (each.obstacle for each in self.hindrances if each.cause == self.cause)
        return next(own, self.awaited)

    @property
    def shortages(self) -> tuple[str, ...]:
        """In words, each that holds it up."""
        return tuple(e.words for e in self.hindrances if e.cause in (NO_CREW, NO_COMPONENT))


def find_delays(problem: Problem, genes: Ints, plan: Plan) -> Iterator[Delay]:
    arrays = arrays_of(problem)
    schedule, operations = plan.schedule, arrays.operation[genes]
    hours, rows = schedule["Hours late"].to_numpy(), arrays.work.row[operations]
    late = np.flatnonzero(hours > 0)
    if not len(late):
        return
    loss, soonest = _losses(arrays, operations, plan), _soonest(arrays, operations)
    hindrances = Hindrances(problem, arrays, genes, plan)
    waits = _Waits(arrays, genes, plan, hindrances.shortages)
    without = {CLOSED: hindrances.unclosed, PINNED: hindrances.unpinned}
    relieved = {k: _soonest(each, operations) for k, each in without.items() if each is not arrays}
    late = late[np.argsort(rows[late], kind="stable")]
    for positions in np.split(late, np.flatnonzero(np.diff(rows[late])) + 1):
        worst = int(positions[hours[positions].argmax()])
        operation, row = operations[worst], int(rows[worst])
        due, deadline = arrays.due[operation] + 24 * EPS, 24 * arrays.deadline[operation]
        causes = {
            FROZEN: positions[0] < len(arrays.frozen) - len(arrays.running),
            OVERDUE: deadline <= arrays.free_from.min(),
            RELEASED_LATE: deadline <= arrays.own_release[operation]
            and not arrays.work.lead[operation],
            TOO_LONG: soonest[row] > due,
            UNDER_WAY: genes[worst] in arrays.running,
        }
        fixed = next((name for name, holds in causes.items() if holds), None)
        found, most = hindrances.of(worst), _MOSTLY * hindrances.hold_up(worst)
        if fixed == TOO_LONG:  # what counts is whether it could be on time without the hindrance
            cures = [cause for cause, finish in relieved.items() if finish[row] <= due]
            cures += [
                LAGS
                for each in found
                if each.cause == LAGS and each.hours >= max(most, soonest[row] - due)
            ]
            blamed = [each for cure in cures for each in found if each.cause == cure][:1]
            blamed = blamed or [_PIN_TOO_LATE] * (PINNED in cures)
        else:
            blamed = [each for each in found if each.direct and each.hours >= hours[worst] - 1e-6]
            blamed = (blamed or [each for each in found if each.hours >= most])[:1]
            blamed *= fixed not in (OVERDUE, RELEASED_LATE)
        named = blamed + [e for e in found if e.direct or e.cause == LAGS or e.hours >= most]
        kind, name, waited = wait = waits.longest(worst)
        if kind == NO_CREW:
            named.append(
                Hindrance(NO_CREW, name, waited, f"it waited {amount(waited, 'h')} for {name}")
            )
        named += [each for each in found if each.cause == NO_COMPONENT]
        yield Delay(
            row,
            positions,
            float(hours[worst]),
            float(loss[positions].sum()),
            blamed[0].cause if blamed else fixed or kind or SLOW,
            fixed is not None,
            *wait,
            _one_of_each(named),
        )


def _one_of_each(hindrances: list[Hindrance]) -> list[Hindrance]:
    first: dict[tuple[str, str | None], Hindrance] = {}
    for each in hindrances:
        is_shortage = each.cause in (NO_CREW, NO_COMPONENT)
        first.setdefault((each.cause, each.obstacle if is_shortage else None), each)
    return list(first.values())


class _Waits:
    def __init__(self, arrays: Arrays, genes: Ints, plan: Plan, shortages: Shortages) -> None:
        self.arrays, self.shortages, self.queues = arrays, shortages, Queues(arrays, genes, plan)
        self.operations = operations = arrays.operation[genes]
        self.position = np.full(arrays.size + 1, -1)
        self.position[operations] = np.arange(len(operations))
        names = ("Waited for", "Waited on", "Finish", "Line", "Tool", "Job")
        self.kind, self.holder, self.finish, self.line, self.tool, self.job = (
            plan.schedule[name].tolist() for name in names
        )
        by_line = plan.schedule.groupby("Line", dropna=False)["Finish"]
        self.line_free = by_line.shift(fill_value=0.0).tolist()
        self.done = (self.finish + arrays.wait[operations]).tolist()

    def longest(self, position: int) -> tuple[str | None, str | None, float]:
        """Over all the steps of the job that ends at this position."""
        arrays, hours = self.arrays, dict[tuple[str, str | None], float]()
        while position >= 0:
            operation, holder = self.operations[position], self.holder[position] - 1
            before = int(self.position[arrays.previous[operation]])
            ready = max(self.done[before] if before >= 0 else 0, arrays.release[operation])
            kind, line = self.kind[position], self.line[position]
            line = line if isinstance(line, str) else None
            obstacles = {
                "tool": (TOOL_BUSY, self.tool[position]),
                "after": (WAITS_FOR_ORDER, self.job[holder]),
            }
            if kind in obstacles:
                until = (self.done if kind == "after" else self.finish)[holder]
                hours[obstacles[kind]] = hours.get(obstacles[kind], 0) + until - ready
            elif kind in ("line", CREW, COMPONENT) and (free := self.line_free[position]) > ready:
                lacking = self.queues.lacking(position, ready, free)
                key = (_LACKS[lacking[0]], lacking[1]) if lacking else (LINE_BUSY, line)
                hours[key] = hours.get(key, 0) + free - ready
            for cause, name, stood in self.shortages.waits(position):
                hours[cause, name] = hours.get((cause, name), 0) + stood
            position = before
        if not hours or max(hours.values()) <= 1e-6:
            return None, line, 0.0
        key = max(hours, key=hours.__getitem__)
        return *key, float(hours[key])


def _losses(arrays: Arrays, operations: Ints, plan: Plan) -> Floats:
    """The fitness that each gene's lateness costs."""
    late, income, points = (plan.schedule[n].to_numpy() for n in ("Hours late", "Income", "Points"))
    if arrays.objective == FITNESS:
        full = arrays.points * arrays.share[operations]
        return arrays.fitness(arrays.price[operations] - income, full - points)
    return np.asarray(arrays.priority[operations] * late * (arrays.objective == ON_TIME))


def _soonest(arrays: Arrays, operations: Ints) -> Floats:
    """By row: an hour before which its planned work cannot be finished, were there no other."""
    work, copies = arrays.work, np.bincount(operations, minlength=arrays.size)
    finish = np.where(copies > 0, pinning.soonest(arrays)[1], 0)
    # Its lots or units cannot overlap at a step that has one line, nor at all if they need a tool.
    _, first, group = np.unique(
        np.column_stack([work.row, work.step]), axis=0, return_index=True, return_inverse=True
    )
    total = np.bincount(group.ravel(), copies * arrays.labour).astype(float)
    line = arrays.line[work.first_mode[first]]
    begin = np.maximum(arrays.release[first], arrays.free_from[line])
    queued = arrays.clock(arrays.worked(begin, line) + total, line)
    queued *= np.diff(work.first_mode)[first] == 1
    queued = np.maximum(queued, (arrays.release[first] + total) * (arrays.tool[first] >= 0))
    soonest = np.zeros(work.row.max() + 1)
    np.maximum.at(soonest, np.append(work.row, work.row[first]), np.append(finish, queued))
    return soonest
