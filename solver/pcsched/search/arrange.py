"""Turning genes with rough times into a chromosome that keeps the hard rules.

Firm orders, Min units, Max units, steps, After and Frozen hold in every plan that the memetic
search handles. The limits, MinDistinct and AllowReturns are left to the local search.
"""

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Floats, Ints


def due_times(arrays: Arrays) -> Floats:
    """The clock hour by which each operation should be done, if the rest of its job runs without
    a wait. Jobs without a deadline come last, by release."""
    work = arrays.work
    last = work.first[work.job + 1] - 1
    due, done = 24 * arrays.deadline[last], np.cumsum(arrays.labour)
    rest = done[last] - done
    beyond = due[np.isfinite(due)].max(initial=0) + 1 + rest.max(initial=0) + arrays.release
    return np.where(np.isfinite(due), due, beyond) - rest


def arrange_mix(arrays: Arrays, reach: Reach, units: Ints, times: Floats) -> Ints:
    """A chromosome with each product's units together, and families together at equal times.
    Each goes to the line that would finish it soonest."""
    by_family = np.argsort(arrays.changeovers.group, kind="stable")
    operations = np.repeat(by_family, units[by_family])
    genes = arrange(arrays, reach, any_line(arrays)[operations], times[operations], times)
    return _spread(arrays, genes) if arrays.line_count > 1 else genes


def any_line(arrays: Arrays) -> Ints:
    """A gene for each operation, on its quickest line."""
    quickest = np.where(arrays.able, arrays.hours, np.inf).argmin(axis=1)
    return np.arange(arrays.size) * arrays.line_count + quickest


def arrange(
    arrays: Arrays,
    reach: Reach,
    genes: Ints,
    times: Floats,
    fallback: Floats,
    spares: Ints | None = None,
) -> Ints:
    """Sort genes by time. Where an operation has too many, those listed first stay. One that is
    missing is put in at its `fallback` time, as its gene in `spares`."""
    count, work = arrays.line_count, arrays.work
    frozen = np.bincount(arrays.frozen // count, minlength=arrays.size)
    most = reach.most.copy()
    closed = arrays.earlier[frozen[arrays.later] > 0]
    most[closed] = frozen[closed]
    keep = _occurrence(genes // count) < most[genes // count]
    genes, times = genes[keep], times[keep]
    units = np.bincount(genes // count, minlength=arrays.size)
    begun = units[work.first[work.job]]
    added = np.repeat(np.arange(arrays.size), np.maximum(np.maximum(reach.least, begun) - units, 0))
    if len(added):
        spares = any_line(arrays) if spares is None else spares
        genes, times = np.append(genes, spares[added]), np.append(times, fallback[added])
    genes = genes[np.argsort(times, kind="stable")]
    if not (arrays.previous >= 0).any():
        genes = np.delete(genes, _surplus(reach, genes // count))
    genes = np.append(arrays.frozen, genes[_occurrence(genes // count) >= frozen[genes // count]])
    return genes[_in_turn(arrays, reach, genes // count)] if reach.order else genes


def _occurrence(operations: Ints) -> Ints:
    """For each, how often it has come before."""
    order = np.argsort(operations, kind="stable")
    grouped = operations[order]
    occurrence = np.empty_like(operations)
    occurrence[order] = np.arange(len(operations)) - np.searchsorted(grouped, grouped)
    return occurrence


def _surplus(reach: Reach, operations: Ints) -> Ints:
    """The last optional positions, beyond the longest plan that the limits allow."""
    surplus = len(operations) - reach.longest
    if surplus <= 0:
        return np.zeros(0, np.int64)
    return np.flatnonzero(_occurrence(operations) >= reach.least[operations])[-surplus:]


def _in_turn(arrays: Arrays, reach: Reach, operations: Ints) -> Ints:
    """Positions that hold each operation back until those before it are done, and leave it out if
    one of them is not made."""
    position = np.arange(len(operations), dtype=float)
    last = np.full(arrays.size, -np.inf)
    np.maximum.at(last, operations, position)
    done = np.where(last < 0, np.inf, last).tolist()
    opens = [-np.inf] * arrays.size
    step = 1 / (arrays.size + 1)
    for earlier, later in reach.order:
        opens[later] = max(opens[later], done[earlier] + step)
        done[later] = max(done[later], opens[later])
    position = np.maximum(position, np.array(opens)[operations])
    return np.argsort(position, kind="stable")[: np.isfinite(position).sum()]


def _spread(arrays: Arrays, genes: Ints) -> Ints:
    """Choose each gene's line in turn. Closed hours count only through each line's usual week."""
    count, changeovers, every = arrays.line_count, arrays.changeovers, np.arange(arrays.line_count)
    pace = np.array([168 / each.weekly if each else 1 for each in arrays.calendars])
    hours = np.where(arrays.able, arrays.hours, np.inf)
    free, done = arrays.free_from.copy(), np.zeros(len(arrays.work.jobs))
    product, group = changeovers.first_product.copy(), changeovers.first_group.copy()
    spread, tools = genes.copy(), np.zeros(arrays.tool.max() + 2)
    for position, operation in enumerate((genes // count).tolist()):
        job, own = arrays.work.job[operation], changeovers.product[operation]
        switch = changeovers.hours[group, changeovers.group[operation]] * (product != own)
        tool = arrays.tool[operation]
        begin = np.maximum(free, max(done[job], tools[tool], arrays.release[operation]))
        finish = begin + pace * (switch + hours[operation])
        line = every[finish.argmin()] if position >= len(arrays.frozen) else genes[position] % count
        tools[tool] = finish[line] * (tool >= 0)
        free[line], product[line], group[line] = finish[line], own, changeovers.group[operation]
        done[job], spread[position] = (
            finish[line] * arrays.work.has_orders,
            operation * count + line,
        )
    return spread
