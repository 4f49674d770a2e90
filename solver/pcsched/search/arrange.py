"""Turning genes with rough times into a chromosome that keeps the hard rules.

Firm orders, Min units, Max units, steps, After and Frozen hold in every plan that the memetic
search handles. The limits, MinDistinct and AllowReturns are left to the local search.
"""

import numpy as np

from pcsched.decoder import dispatch
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.types import Floats, Ints


def due_times(arrays: Arrays) -> Floats:
    """The clock hour by which each operation should be done, if the rest of its job runs without
    a wait. Jobs without a deadline come last, by release."""
    last = arrays.last_step
    due, done = 24 * arrays.deadline[last], np.cumsum(arrays.labour + arrays.wait)
    rest = done[last] - done + arrays.wait
    beyond = due[np.isfinite(due)].max(initial=0) + 1 + rest.max(initial=0) + arrays.release
    return np.where(np.isfinite(due), due, beyond) - rest


def arrange_mix(arrays: Arrays, domains: Domains, units: Ints, times: Floats) -> Ints:
    """A chromosome with each product's units together, and families together at equal times.
    Each goes to the line that would finish it soonest."""
    by_family = np.argsort(arrays.changeovers.group, kind="stable")
    operations = np.repeat(by_family, units[by_family])
    genes = arrange(arrays, domains, arrays.quickest[operations], times[operations], times)
    return dispatch(arrays, genes, len(arrays.frozen)) if arrays.line_count > 1 else genes


def arrange(
    arrays: Arrays,
    domains: Domains,
    genes: Ints,
    times: Floats,
    fallback: Floats,
    spares: Ints | None = None,
) -> Ints:
    """Sort genes by time. Where an operation has too many, those listed first stay. One that is
    missing is put in at its `fallback` time, as its gene in `spares`."""
    of, work = arrays.operation, arrays.work
    frozen = np.bincount(of[arrays.frozen], minlength=arrays.size)
    most = domains.most.copy()
    closed = arrays.earlier[frozen[arrays.later] > 0]
    most[closed] = frozen[closed]
    keep = _occurrence(of[genes]) < most[of[genes]]
    genes, times = genes[keep], times[keep]
    units = np.bincount(of[genes], minlength=arrays.size)
    begun = units[work.first[work.job]]
    added = np.repeat(
        np.arange(arrays.size), np.maximum(np.maximum(domains.least, begun) - units, 0)
    )
    if len(added):
        spares = arrays.quickest if spares is None else spares
        genes, times = np.append(genes, spares[added]), np.append(times, fallback[added])
    genes = genes[np.argsort(times, kind="stable")]
    if not arrays.has_steps:
        genes = np.delete(genes, _surplus(domains, of[genes]))
    genes = np.append(arrays.frozen, genes[_occurrence(of[genes]) >= frozen[of[genes]]])
    return genes[_in_turn(arrays, domains, of[genes])] if domains.order else genes


def rearranged(arrays: Arrays, domains: Domains, plan: Ints) -> Ints:
    """A feasible plan as the search needs it, with the work under way at its very start."""
    return arrange(arrays, domains, plan, np.arange(len(plan), dtype=float), due_times(arrays))


def _occurrence(operations: Ints) -> Ints:
    """For each, how often it has come before."""
    order = np.argsort(operations, kind="stable")
    grouped = operations[order]
    occurrence = np.empty_like(operations)
    occurrence[order] = np.arange(len(operations)) - np.searchsorted(grouped, grouped)
    return occurrence


def _surplus(domains: Domains, operations: Ints) -> Ints:
    """The last optional positions, beyond the longest plan that the limits allow."""
    surplus = len(operations) - domains.longest
    if surplus <= 0:
        return np.zeros(0, np.int64)
    return np.flatnonzero(_occurrence(operations) >= domains.least[operations])[-surplus:]


def _in_turn(arrays: Arrays, domains: Domains, operations: Ints) -> Ints:
    """Positions that hold each operation back until those before it are done, and leave it out if
    one of them is not made."""
    position = np.arange(len(operations), dtype=float)
    last = np.full(arrays.size, -np.inf)
    np.maximum.at(last, operations, position)
    done = np.where(last < 0, np.inf, last).tolist()
    opens = [-np.inf] * arrays.size
    step = 1 / (arrays.size + 1)
    for earlier, later in domains.order:
        opens[later] = max(opens[later], done[earlier] + step)
        done[later] = max(done[later], opens[later])
    position = np.maximum(position, np.array(opens)[operations])
    return np.argsort(position, kind="stable")[: np.isfinite(position).sum()]
