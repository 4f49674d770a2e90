"""What makes each order or product late: too little time, or a line, a tool or another order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.fields import FITNESS, ON_TIME
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.plan import Plan

LINE_BUSY, TOOL_BUSY, WAITS_FOR_ORDER = "line busy", "tool in use", "follows other work"
OVERDUE, RELEASED_LATE, TOO_LONG = "already overdue", "released too late", "too little time"
FROZEN, SLOW = "place frozen", "changeover or slow line"
HOPELESS = (OVERDUE, RELEASED_LATE, TOO_LONG, FROZEN)
"""With these causes no other place puts it on time."""
CAUSES = (*HOPELESS, LINE_BUSY, TOOL_BUSY, WAITS_FOR_ORDER, SLOW)


class Delay(NamedTuple):
    """A late row of Orders or Products. `late` holds the positions of its late genes. `wait` is the
    kind of thing that its latest job waited for longest, `obstacle` its name, and `waited` the
    clock hours."""

    row: int
    late: Ints
    hours: float
    loss: float
    cause: str
    wait: str | None
    obstacle: str | None
    waited: float


def find_delays(arrays: Arrays, genes: Ints, plan: Plan) -> Iterator[Delay]:
    schedule, operations = plan.schedule, genes // arrays.line_count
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
        due, (wait, obstacle, waited) = 24 * arrays.deadline[operation], waits.longest(worst)
        causes = {
            FROZEN: positions[0] < len(arrays.frozen),
            OVERDUE: due <= arrays.free_from.min(),
            RELEASED_LATE: due <= arrays.release[operation],
            TOO_LONG: soonest[row] > due + 24 * EPS,
        }
        cause = next((name for name, holds in causes.items() if holds), wait or SLOW)
        lost = float(loss[positions].sum())
        yield Delay(row, positions, float(hours[worst]), lost, cause, wait, obstacle, waited)


class _Waits:
    def __init__(self, arrays: Arrays, operations: Ints, plan: Plan) -> None:
        self.arrays, self.operations = arrays, operations
        self.position = np.full(arrays.size + 1, -1)
        self.position[operations] = np.arange(len(operations))
        names = ("Waited for", "Waited on", "Finish", "Line", "Tool", "Job")
        self.kind, self.holder, self.finish, self.line, self.tool, self.job = (
            plan.schedule[name].tolist() for name in names
        )

    def longest(self, position: int) -> tuple[str | None, str | None, float]:
        """Over all the steps of the job that ends at this position."""
        arrays, hours = self.arrays, dict[tuple[str, str | None], float]()
        while position >= 0:
            operation, holder = self.operations[position], self.holder[position] - 1
            before = int(self.position[arrays.previous[operation]])
            ready = self.finish[before] if before >= 0 else arrays.release[operation]
            kind, line = self.kind[position], self.line[position]
            line = line if isinstance(line, str) else None
            blame = {
                "line": (LINE_BUSY, line),
                "tool": (TOOL_BUSY, self.tool[position]),
                "after": (WAITS_FOR_ORDER, self.job[holder]),
            }
            if kind in blame:
                hours[blame[kind]] = hours.get(blame[kind], 0) + self.finish[holder] - ready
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
    work, lines = arrays.work, np.arange(arrays.line_count)
    copies = np.bincount(operations, minlength=arrays.size)
    step = np.arange(arrays.size) - work.first[work.job]
    finish = np.zeros(arrays.size + 1)

    def ends(chosen: Ints, ready: Floats, hours: Floats) -> Floats:
        begin = np.maximum(np.maximum(ready, arrays.release[chosen])[:, None], arrays.free_from)
        found = np.maximum(arrays.clock(arrays.worked(begin, lines) + hours, lines), begin)
        return np.asarray(np.where(arrays.able[chosen], found, np.inf).min(axis=1))

    for depth in range(step.max() + 1):
        chosen = np.flatnonzero((step == depth) & (copies > 0))
        finish[chosen] = ends(chosen, finish[arrays.previous[chosen]], arrays.hours[chosen])
    # Its lots or units cannot overlap at a step that has one line, nor at all if they need a tool.
    _, first, group = np.unique(
        np.column_stack([work.row, work.step]), axis=0, return_index=True, return_inverse=True
    )
    total = np.bincount(group.ravel(), copies * arrays.labour).astype(float)
    queued = ends(first, 0 * total, total[:, None]) * (arrays.able[first].sum(axis=1) == 1)
    queued = np.maximum(queued, (arrays.release[first] + total) * (arrays.tool[first] >= 0))
    soonest = np.zeros(work.row.max() + 1)
    np.maximum.at(soonest, np.append(work.row, work.row[first]), np.append(finish[:-1], queued))
    return soonest
