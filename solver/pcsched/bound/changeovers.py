"""The changeover hours that a mix of products cannot avoid."""

from typing import NamedTuple

import numpy as np

from pcsched.bound.programme import Programme
from pcsched.model.arrays import Arrays
from pcsched.model.types import Floats, Ints

_MOST_FLOW_GROUPS = 110


class Entry(NamedTuple):
    """The quickest changeover into each product, and the most that going first saves on it."""

    hours: Floats
    saving: float


def quickest_entry(arrays: Arrays) -> Entry:
    group, hours = arrays.changeovers.group, arrays.changeovers.hours
    quickest = _between_groups(arrays).min(axis=0)
    quickest = np.where(np.isfinite(quickest), quickest, hours[-1])
    return Entry(quickest[group], float(np.maximum(quickest - hours[-1], 0).max()))


def add_quickest(
    programme: Programme, arrays: Arrays, products: Ints, total: Ints, share: Floats
) -> None:
    """Hold the column `total` at or above each product's share of its quickest changeover."""
    entry = quickest_entry(arrays)
    row = programme.rows(low=-entry.saving)
    programme.put(row, total, 1)
    programme.put(row, products, -entry.hours * share)


def _between_groups(arrays: Arrays) -> Floats:
    """Hours from group to group; infinite where that changeover can never happen."""
    group, hours = arrays.changeovers.group, arrays.changeovers.hours[:-1].copy()
    alone = np.bincount(group) == 1
    hours[alone, alone] = np.inf
    earlier, later = group[arrays.earlier], group[arrays.later]
    backwards = alone[earlier] & alone[later]
    hours[later[backwards], earlier[backwards]] = np.inf
    return hours


def add_flows(programme: Programme, arrays: Arrays, made: Ints, total: Ints) -> None:
    """Count changeovers between groups, as the assignment bound does for a travelling salesman."""
    if not 1 < arrays.changeovers.hours.shape[1] <= _MOST_FLOW_GROUPS:
        return
    group = arrays.changeovers.group
    hours = np.vstack([_between_groups(arrays), arrays.changeovers.hours[-1]])
    start = len(hours) - 1
    source, target = np.nonzero(np.isfinite(hours))
    flows = programme.columns(np.zeros(len(source)))
    row = programme.rows(low=0)
    programme.put(row, total, 1)
    programme.put(row, flows, -hours[source, target])
    # Each product that is made has a changeover into it.
    entered = programme.rows(low=np.zeros(start))
    programme.put(entered[target], flows, 1)
    programme.put(entered[group], made, -1)
    # A group is left no more often than it is entered, and the start is left once.
    left = programme.rows(high=np.append(np.zeros(start), 1))
    programme.put(left[source], flows, 1)
    programme.put(left[target], flows, -1)
    # A group that is used is entered from outside.
    visits = programme.columns(np.zeros(start))
    visited = programme.rows(low=np.zeros(start))
    programme.put(visited[target], flows, source != target)
    programme.put(visited, visits, -1)
    used = programme.rows(low=np.zeros(len(made)))
    programme.put(used, visits[group], 1)
    programme.put(used, made, -1)
