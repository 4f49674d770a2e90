"""What a re-plan holds still, and what it may give up to move less."""

from dataclasses import replace

import numpy as np

from pcsched.bound.windows import changeover_cost, find_windows
from pcsched.decoder import decode
from pcsched.model.arrays import Arrays, Held
from pcsched.model.calendar import overlap, worked_in
from pcsched.model.domains import find_domains
from pcsched.model.fields import FITNESS, MAKESPAN
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem, checked
from pcsched.model.types import Bools, Floats, Ints
from pcsched.scoring.pins import GRACE
from pcsched.scoring.worth import worth

_ALLOWANCE, _LEAST_ALLOWANCE = 0.03, 5
"""The share of the operations, and the least number, that may move for an hour's gain each. In a
shop that is behind, an hour can always be found, and the whole floor would change every day."""
_LEAST_PRICE = 1e-4
"""Of a typical operation's value, where neither lateness nor changeovers cost anything."""


def with_freeze(problem: Problem, planned: Ints) -> Arrays:
    """The `planned` genes that start within FreezeHours join the work that is under way.

    One that could not now start within that time stays free, with all that must follow it: its
    line is closed or its crew away, its Release or a delivery is later, or it waits for work that
    is not frozen. The work makes room for a pinned step.
    """
    arrays = arrays_of(problem)
    if not problem.freeze_hours or not len(planned):
        return arrays
    end, operations = arrays.now + problem.freeze_hours, arrays.operation
    starts = _starts(problem, planned)
    soon = _able_to_start(
        arrays, planned[(starts < end) & ~_off_pins(arrays, planned, starts)], end
    )
    units = np.bincount(operations[arrays.frozen], minlength=arrays.size)
    most, (earlier, later), kept = find_domains(arrays).most, arrays.links, []
    fixed = units.copy()
    for gene in _around_pins(arrays, soon, planned).tolist():
        operation = operations[gene]
        if units[operation]:
            units[operation] -= 1
        elif fixed[operation] < most[operation] and fixed[earlier[later == operation]].all():
            fixed[operation] += 1
            kept.append(gene)
    frozen, running = (
        np.append(each, kept).astype(np.int64) for each in (arrays.frozen, arrays.running)
    )
    return replace(arrays, frozen=frozen, running=running)


def _able_to_start(arrays: Arrays, genes: Ints, end: float) -> Ints:
    """Those that could before the hour `end`, if no other work had their lines or crews."""
    stock, lines, of_crews = arrays.stock, arrays.line[genes], (*arrays.crews.calendars, None)
    earliest = np.maximum(arrays.earliest[arrays.operation[genes]], arrays.free_from[lines])
    changes = decode(arrays, genes).changeover > 0
    crews = np.where(changes, *(phase.crew[genes] for phase in arrays.staffing))
    hours = (overlap(arrays.calendars[n], of_crews[c]) for n, c in zip(lines, crews, strict=True))
    spans = np.column_stack([earliest, np.full(len(genes), end)])
    worked = map(worked_in, hours, spans)
    genes = genes[[first < last for first, last in worked]]
    while True:
        others = ~np.isin(genes, arrays.frozen)
        drawing = arrays.operation[np.append(arrays.frozen, genes[others])]
        is_short = stock.awaited(drawing)[0][len(arrays.frozen) :] >= end
        if not is_short.any():
            return genes
        genes = np.delete(genes, np.flatnonzero(others)[is_short.argmax()])


def _off_pins(arrays: Arrays, planned: Ints, starts: Floats) -> Bools:
    """The genes that are pinned to another line or time."""
    if (pins := arrays.work.pins) is None:
        return np.zeros(len(planned), bool)
    wanted = pins.start[arrays.operation[planned]]
    is_off = np.maximum(np.abs(starts - wanted), decode(arrays, planned).start - wanted) > GRACE
    off: Bools = pins.astray[planned] | (is_off & np.isfinite(wanted))
    return off


def _around_pins(arrays: Arrays, genes: Ints, planned: Ints) -> Ints:
    """With each pinned step ahead of those that would have its line or tool when it is to start.
    If it must wait for work that is not ahead of them, they are left out instead."""
    if (pins := arrays.work.pins) is None:
        return genes
    settled = arrays.operation[np.append(genes, arrays.frozen)]
    timed = np.setdiff1d(np.flatnonzero(np.isfinite(pins.start)), settled)
    earlier, later = arrays.links
    for pinned in sorted(timed.tolist(), key=pins.start.__getitem__):
        timing = decode(arrays, genes)
        order = np.argsort(timing.start.round(6), kind="stable")
        genes, is_late = genes[order], timing.finish[order] > pins.start[pinned] + GRACE
        own, tool = arrays.genes_of(pinned), arrays.tool[pinned]
        own = own[~pins.astray[own]]
        gene = own[np.isin(own, planned).argmax()]
        rivals = arrays.line[genes] == arrays.line[gene]
        rivals |= (arrays.tool[arrays.operation[genes]] == tool) & (tool >= 0)
        if (rivals := rivals & is_late).any():
            at = int(rivals.argmax())
            ahead = arrays.operation[np.append(arrays.frozen, genes[:at])]
            is_ready = np.isin(earlier[later == pinned], ahead).all()
            genes = np.insert(genes, at, gene) if is_ready else genes[~rivals]
    return genes


def _starts(problem: Problem, planned: Ints) -> Floats:
    """As the last plan had them, or else as they would be from Now."""
    arrays, match = arrays_of(problem), checked(problem).state.match
    starts = decode(arrays, planned).start
    for at, operation in enumerate(arrays.operation[planned].tolist() if match else ()):
        if match and (past := match.past(operation)) and past.start is not None:
            starts[at] = past.start
    return starts


def priced(arrays: Arrays, held: Held) -> Held:
    """A move that only breaks even is not made."""
    allowance = max(int(_ALLOWANCE * len(held.operations)), _LEAST_ALLOWANCE)
    return held._replace(price=_move_price(arrays) * (1 + 1e-6), allowance=allowance)


def _move_price(arrays: Arrays) -> float:
    """The fitness that a move must gain: an hour of lateness or of changeover. In money, that is
    the dearer of a typical job's first hour late and a line's hour."""
    if arrays.objective != FITNESS:
        return 1.0
    dated = np.flatnonzero(np.isfinite(arrays.deadline))
    hourly = arrays.fitness(arrays.price * arrays.late_penalty, arrays.points_loss * arrays.share)
    late = np.median(hourly[dated]) / 24 if len(dated) else 0.0
    least = _LEAST_PRICE * (np.abs(arrays.value).mean() if arrays.size else 0.0)
    return float(max(late, changeover_cost(arrays).mean(), least, 1e-6))


def fitness_floor(arrays: Arrays, best: float, tolerance: float) -> float:
    """The least fitness within a tolerance. What no plan can avoid does not widen it."""
    floor = best - tolerance * min(abs(best), abs(best + _certain_loss(arrays)))
    return floor - 1e-9 * abs(floor) - 1e-7


def _certain_loss(arrays: Arrays) -> float:
    """What the required work would lose if each job had the plant to itself."""
    if arrays.objective == MAKESPAN:
        return arrays.now
    domains = find_domains(arrays)
    windows = find_windows(arrays, domains)
    finish = arrays.least_by_operation(arrays.clock(windows.ready + arrays.hours, arrays.line))
    operations = np.repeat(np.arange(arrays.size), domains.least)
    genes, zeros = arrays.quickest[operations], np.zeros(len(operations))
    on_time = np.minimum(finish, arrays.due)
    at_best, alone = (worth(arrays, genes, zeros, zeros, f[operations]) for f in (on_time, finish))
    return float(at_best.fitness - alone.fitness)
