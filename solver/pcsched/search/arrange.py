"""Turning units with rough times into a chromosome that keeps the hard rules.

Min units, Max units, After and Frozen hold in every plan that the memetic search handles.
The limits, MinDistinct and AllowReturns are left to the local search.
"""

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Floats, Ints
from pcsched.scoring.timing import changeover_hours, finish_hours


def finish_times(arrays: Arrays, genes: Ints) -> Floats:
    return arrays.worked(
        finish_hours(arrays, genes, changeover_hours(arrays, genes) + arrays.hours.take(genes))
    )


def due_times(arrays: Arrays) -> Floats:
    """Each product's deadline in hours worked; products without one come last, by release."""
    due = arrays.worked(24 * arrays.deadline)
    return np.where(np.isfinite(due), due, due[np.isfinite(due)].max(initial=0) + 1 + arrays.ready)


def arrange_mix(arrays: Arrays, reach: Reach, units: Ints, times: Floats) -> Ints:
    """A chromosome with each product's units together, and families together at equal times."""
    products = np.argsort(arrays.changeovers.group, kind="stable")
    genes = np.repeat(products, units[products])
    return arrange(arrays, reach, genes, times[genes], times)


def arrange(arrays: Arrays, reach: Reach, genes: Ints, times: Floats, fallback: Floats) -> Ints:
    """Sort units by time. Where a product has too many, those listed first stay; required units
    that are missing are put in at the product's `fallback` time."""
    frozen = np.bincount(arrays.frozen, minlength=arrays.size)
    most = reach.most.copy()
    closed = arrays.earlier[frozen[arrays.later] > 0]
    most[closed] = frozen[closed]
    keep = _occurrence(genes) < most[genes]
    genes, times = genes[keep], times[keep]
    missing = np.maximum(reach.least - np.bincount(genes, minlength=arrays.size), 0)
    added = np.repeat(np.arange(arrays.size), missing)
    genes = np.append(genes, added)[np.argsort(np.append(times, fallback[added]), kind="stable")]
    genes = _trim(reach, genes)
    genes = np.append(arrays.frozen, genes[_occurrence(genes) >= frozen[genes]])
    return _keep_precedence(arrays, reach, genes) if reach.order else genes


def _occurrence(genes: Ints) -> Ints:
    """For each gene, how many units of its product come before it."""
    order = np.argsort(genes, kind="stable")
    grouped = genes[order]
    occurrence = np.empty_like(genes)
    occurrence[order] = np.arange(len(genes)) - np.searchsorted(grouped, grouped)
    return occurrence


def _trim(reach: Reach, genes: Ints) -> Ints:
    """Drop optional units from the end, down to the longest plan that the limits allow."""
    surplus = len(genes) - reach.longest
    if surplus <= 0:
        return genes
    return np.delete(genes, np.flatnonzero(_occurrence(genes) >= reach.least[genes])[-surplus:])


def _keep_precedence(arrays: Arrays, reach: Reach, genes: Ints) -> Ints:
    """Hold units back until their earlier products are done; drop them if one is not made."""
    position = np.arange(len(genes), dtype=float)
    last = np.full(arrays.size, -np.inf)
    np.maximum.at(last, genes, position)
    done = np.where(last < 0, np.inf, last).tolist()
    opens = [-np.inf] * arrays.size
    step = 1 / (arrays.size + 1)
    for earlier, later in reach.order:
        opens[later] = max(opens[later], done[earlier] + step)
        done[later] = max(done[later], opens[later])
    position = np.maximum(position, np.array(opens)[genes])
    return genes[np.argsort(position, kind="stable")[: np.isfinite(position).sum()]]
