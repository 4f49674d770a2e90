"""How nearly plans keep their pins: as a figure that ranks them, and in words for one plan.

A plan's *miss* counts the pins that it breaks, and then the hours by which they start late.
"""

from collections.abc import Iterator

import numpy as np

from pcsched.decoder import Timing, decode, records
from pcsched.model.arrays import Arrays
from pcsched.model.demands import CREW, demands_of
from pcsched.model.faults import Fault
from pcsched.model.pinning import soonest
from pcsched.model.types import Floats, Ints
from pcsched.wording import amount, moment

GRACE = 1 / 60 + 1e-6
"""Hours by which a pinned step may start late. Times are typed to the minute."""
BROKEN = 1e6
"""What a broken pin adds to the miss, beside its hours."""
NOISE = 1e-5
"""Misses that differ by less are equal."""


def gene_misses(arrays: Arrays, genes: Ints, start: Floats) -> Floats:
    """Each gene's part of the miss. It never falls as the gene is put off."""
    if (pins := arrays.work.pins) is None:
        return np.zeros(genes.shape)
    return _miss(start - pins.start[arrays.operation[genes]]) + BROKEN * pins.astray[genes]


def plan_misses(arrays: Arrays, plans: Ints, start: Floats | None) -> Floats:
    """The last axis runs along each plan, which is padded with NO_GENE. A pinned quote that it
    leaves out is a broken pin."""
    if (pins := arrays.work.pins) is None or start is None:
        return np.zeros(plans.shape[:-1])
    each = gene_misses(arrays, plans, start)
    each -= BROKEN * pins.wanted[arrays.operation[plans]]
    return np.round((each * (plans >= 0)).sum(axis=-1) + BROKEN * pins.wanted.sum(), 6)


def _miss(late: Floats) -> Floats:
    return np.where(late > GRACE, BROKEN + late, 0.0)


def certain_delays(arrays: Arrays) -> Floats:
    """By operation: hours by which it misses its Start in any plan that has the frozen start."""
    if (pins := arrays.work.pins) is None or not np.isfinite(pins.start).any():
        return np.zeros(arrays.size)
    frozen, timing = arrays.frozen, decode(arrays, arrays.frozen)
    line_free, tool_free = np.zeros(arrays.line_count), np.zeros(len(arrays.work.tools) + 1)
    np.maximum.at(line_free, arrays.line[frozen], timing.finish)
    np.maximum.at(tool_free, arrays.tool[arrays.operation[frozen]], timing.finish)
    tool_free[-1] = 0
    free = np.maximum(line_free[arrays.line], tool_free[arrays.tool[arrays.operation]])
    free[np.isin(arrays.operation, arrays.operation[frozen])] = np.inf
    free[frozen] = timing.start
    late = soonest(arrays, np.minimum(free, 1e9))[0] - pins.start
    return np.where(late > GRACE, late, 0.0)


def least_miss(arrays: Arrays, required: Ints) -> float:
    """No plan that makes the `required` operations has a lower one."""
    return float(_miss(certain_delays(arrays))[required > 0].sum())


def missed_pins(arrays: Arrays, genes: Ints, timing: Timing) -> Iterator[Fault]:
    """One for each cell of Pins that the plan does not keep, in the table's order."""
    if (pins := arrays.work.pins) is None:
        return
    work, found = arrays.work, dict[tuple[int, str], str]()
    position = {int(operation): at for at, operation in enumerate(arrays.operation[genes])}
    for operation in np.flatnonzero(pins.is_pinned).tolist():
        line_row, start_row = int(pins.line_row[operation]), int(pins.start_row[operation])
        what = f"The pin of {work.step_name(operation)} is not kept"
        if (at := position.get(operation)) is None:
            advice = " Make the order Firm." * (not arrays.min_units[operation])
            cell = max(line_row, start_row), "Order"
            found.setdefault(cell, f"{what}: the plan does not make it.{advice}")
            continue
        if pins.astray[genes[at]]:
            line = work.lines[arrays.line[genes[at]]]
            found.setdefault((line_row, "Line"), f"{what}: the plan has it on {line}.")
        start = float(timing.start[at])
        starts = f"{what}: it starts on {moment(start, arrays.start_date)}"
        if (late := start - pins.start[operation]) > GRACE:
            why = _why_late(arrays, genes, timing, at)
            found[start_row, "Start"] = f"{starts}, {amount(late, 'h')} late, because {why}."
        elif start < pins.earliest[operation] - GRACE:
            why = "waiting would have it returned, which AllowReturns forbids"
            found.setdefault((start_row, "Start"), f"{starts}, because {why}.")
    for (row, column), message in sorted(found.items()):
        yield Fault(message, "Pins", row, column)


def _why_late(arrays: Arrays, genes: Ints, timing: Timing, at: int) -> str:
    work, pins = arrays.work, arrays.work.pins
    assert pins is not None
    operation, line = int(arrays.operation[genes[at]]), int(arrays.line[genes[at]])
    wanted, name = pins.start[operation], work.lines[line] if work.lines else "the line"
    if wanted < arrays.now - GRACE:
        return "its Start is before Now"
    if not np.diff(arrays.worked(np.array([wanted, timing.start[at]]), line))[0] > GRACE:
        return f"{name} is closed until then"
    cause, holder = timing.cause[at], genes[timing.holder[at]]
    other, demands = int(arrays.operation[holder]), demands_of(arrays)
    hours, components = arrays.stock.awaited(arrays.operation[genes])
    if hours[at] > wanted + GRACE and hours[at] >= timing.equipped[at] - GRACE:
        lacking, hour = arrays.stock.names[components[at]], moment(hours[at], arrays.start_date)
        return f"there is too little {lacking} until {hour}"
    crew = arrays.staffing[int(not timing.changeover[at])].crew[genes[at]]
    equipped = arrays.resumed(arrays.worked(timing.equipped[at], line), line)
    resource, is_ready = cause - records.RESOURCE, equipped <= wanted + GRACE
    is_taken = resource >= 0 and demands.kinds[resource] == CREW
    if crew >= 0 and timing.start[at] > equipped + GRACE and (is_taken or is_ready):
        state = "is free until then" if is_taken else "is at work until then"
        return f"nobody of {arrays.crews.names[crew]} {state}"
    if is_taken:  # only its run waits for that
        return "its line, its tool or the step before it is not ready sooner"
    is_held = timing.holder[at] >= 0
    if is_held and work.job[other] == work.job[operation]:
        return "the step before it is not done in time"
    if is_held and work.job[other] in work.pairs[work.pairs[:, 1] == work.job[operation], 0]:
        return f"it comes After {arrays.names[other]}, which is not done in time"
    if is_held:
        taken = name if cause == records.LINE else f"the tool {demands.names[resource]}"
        states = {
            ", which is under way,": holder in work.running or holder in work.begun,
            ", which is pinned too,": np.isfinite(pins.start[other]),
            ", which is frozen,": holder in arrays.frozen,
        }
        state = next((words for words, holds in states.items() if holds), "")
        return f"{work.step_name(other)}{state} has {taken} until then"
    if arrays.free_from[line] >= arrays.release[operation]:
        return f"{name} is not free sooner"
    is_away = (
        work.lead[operation] and arrays.release[operation] <= arrays.now + work.lead[operation]
    )
    return "it is still at an outside step" if is_away else "its Start is before its Release"
