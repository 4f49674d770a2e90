"""What makes each order or product late: too little time, or a line, a tool or another order."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcsched.decoder import probe
from pcsched.model.arrays import Arrays
from pcsched.model.fields import FITNESS, ON_TIME
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.plan import Plan

LINE_BUSY, TOOL_BUSY, WAITS_FOR_ORDER = "line busy", "tool in use", "follows other work"
OVERDUE, RELEASED_LATE, TOO_LONG = "already overdue", "released too late", "too little time"
FROZEN, UNDER_WAY, SLOW = "place frozen", "already running", "changeover or slow line"
HOPELESS = (OVERDUE, RELEASED_LATE, TOO_LONG, FROZEN, UNDER_WAY)
"""With these causes no other place puts it on time."""
CAUSES = (*HOPELESS, LINE_BUSY, TOOL_BUSY, WAITS_FOR_ORDER, SLOW)


class Delay(NamedTuple):
    """A late row of Orders or Products. `late` holds the positions of its late genes. `wait` is the
    kind of thing that its latest job waited for longest, `obstacle` its name, and `waited` the
    clock hours. `lags` are the hours for which Waits and outside steps hold its job up."""

    row: int
    late: Ints
    hours: float
    loss: float
    cause: str
    wait: str | None
    obstacle: str | None
    waited: float
    lags: float


def find_delays(arrays: Arrays, genes: Ints, plan: Plan) -> Iterator[Delay]:
    schedule, operations = plan.schedule, arrays.operation[genes]
    hours, rows = schedule["Hours late"].to_numpy(), arrays.work.row[operations]
    late = np.flatnonzero(hours > 0)
    if not len(late):
        return
    loss, soonest = _losses(arrays, operations, plan), _soonest(arrays, operations)
    waits = _Waits(arrays, operations, plan)
    late = late[np.argsort(rows[late], kind="stable")]
    for positions in np.split(late, np.flatnonzero(np.diff(rows[late])) + 1):
        worst = int(positions[hours[positions].argmax()])
        operation, row = operations[worst], int(rows[worst])
        due, (wait, obstacle, waited) = arrays.due[operation], waits.longest(worst)
        deadline = 24 * arrays.deadline[operation]
        causes = {
            FROZEN: positions[0] < len(arrays.frozen) - len(arrays.running),
            OVERDUE: deadline <= arrays.free_from.min(),
            RELEASED_LATE: deadline <= arrays.release[operation]
            and not arrays.work.lead[operation],
            TOO_LONG: soonest[row] > due + 24 * EPS,
            UNDER_WAY: genes[worst] in arrays.running,
        }
        cause = next((name for name, holds in causes.items() if holds), wait or SLOW)
        lost = float(loss[positions].sum())
        first = arrays.work.first[arrays.work.job[operation]]
        lags = float(arrays.work.lead[first] + arrays.wait[first : operation + 1].sum())
        yield Delay(row, positions, float(hours[worst]), lost, cause, wait, obstacle, waited, lags)


class _Waits:
    def __init__(self, arrays: Arrays, operations: Ints, plan: Plan) -> None:
        self.arrays, self.operations = arrays, operations
        self.position = np.full(arrays.size + 1, -1)
        self.position[operations] = np.arange(len(operations))
        names = ("Waited for", "Waited on", "Finish", "Line", "Tool", "Job")
        self.kind, self.holder, self.finish, self.line, self.tool, self.job = (
            plan.schedule[name].tolist() for name in names
        )
        self.done = (self.finish + arrays.wait[operations]).tolist()

    def longest(self, position: int) -> tuple[str | None, str | None, float]:
        """Over all the steps of the job that ends at this position."""
        arrays, hours = self.arrays, dict[tuple[str, str | None], float]()
        while position >= 0:
            operation, holder = self.operations[position], self.holder[position] - 1
            before = int(self.position[arrays.previous[operation]])
            ready = self.done[before] if before >= 0 else arrays.release[operation]
            kind, line = self.kind[position], self.line[position]
            line = line if isinstance(line, str) else None
            obstacles = {
                "line": (LINE_BUSY, line),
                "tool": (TOOL_BUSY, self.tool[position]),
                "after": (WAITS_FOR_ORDER, self.job[holder]),
            }
            if kind in obstacles:
                until = (self.done if kind == "after" else self.finish)[holder]
                hours[obstacles[kind]] = hours.get(obstacles[kind], 0) + until - ready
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
    work, old = arrays.work, arrays.changeovers
    bare = replace(arrays, changeovers=replace(old, hours=0 * old.hours, setup=0 * old.setup))
    copies = np.bincount(operations, minlength=arrays.size)
    step = (np.arange(arrays.size) - work.first[work.job])[arrays.operation]
    finish, nothing = np.where(copies > 0, np.inf, 0), np.zeros((1, 0), np.int64)
    for depth in range(step.max() + 1):
        genes = np.flatnonzero((step == depth) & (copies[arrays.operation] > 0))
        own = arrays.operation[genes]
        ready = finish[own - 1] + arrays.wait[own - 1] if depth else 0.0
        np.minimum.at(finish, own, probe(bare, nothing, 0, 0, genes, ready).finish)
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
