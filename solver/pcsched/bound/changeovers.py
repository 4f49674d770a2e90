"""The changeover hours that a mix of products cannot avoid."""

from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.programme import Programme
from pcsched.model.arrays import Arrays
from pcsched.model.types import Floats, Ints


class SetUps(NamedTuple):
    """Each pair of a line and a product that it can make.

    `hours` is the quickest changeover into it from another product, and `first` the changeover
    if it goes first. `saving` has, for each line, the most that going first saves.
    """

    of_gene: Ints  # [operation, line]; meaningless where the line is not able
    line: Ints
    operation: Ints  # one of the product's
    hours: Floats
    first: Floats
    saving: Floats

    def unavoidable(self, chosen: Ints, line: int) -> Floats:
        """The least changeover hours for the first one, two and so on of operations on a line."""
        setups, hours = self.of_gene[chosen, line], np.zeros(len(chosen))
        new = np.unique(setups, return_index=True)[1]
        hours[new] = self.hours[setups[new]]
        return np.maximum(hours.cumsum() - self.saving[line], 0)


def find_setups(arrays: Arrays) -> SetUps:
    operations, lines = np.nonzero(arrays.able)
    keys = arrays.work.product[operations] * arrays.line_count + lines
    _, sample, index = np.unique(keys, return_index=True, return_inverse=True)
    of_gene = np.zeros(arrays.able.shape, np.int64)
    of_gene[operations, lines] = index
    operation, line = operations[sample], lines[sample]
    first = arrays.changeovers.between(np.array(-1), operation, line)
    hours, saving = first.copy(), np.zeros(arrays.line_count)
    for each in np.unique(line).tolist():
        here = line == each
        group, between = _between_groups(arrays, operation[here])
        quickest = between.min(axis=0)[group]
        hours[here] = np.where(np.isfinite(quickest), quickest, first[here])
        saving[each] = (hours - first)[here].max(initial=0)
    return SetUps(of_gene, line, operation, hours, first, saving)


def add_quickest(
    programme: Programme, setups: SetUps, which: Ints, columns: Ints, share: Floats, totals: Ints
) -> None:
    """Hold each line's total at or above the columns' shares of their quickest changeovers."""
    rows = programme.rows(low=-setups.saving)
    programme.put(rows, totals, 1)
    programme.put(rows[setups.line[which]], columns, -setups.hours[which] * share)


def add_flows(
    programme: Programme, arrays: Arrays, setups: SetUps, used: Ints, totals: Ints
) -> None:
    """Count changeovers between groups, as the assignment bound does for a travelling salesman.
    `used` has a column for each set-up, and `totals` for each line."""
    lines = [setups.line == line for line in range(arrays.line_count)]
    counts = [len(set(arrays.changeovers.group[setups.operation[here]])) for here in lines]
    if np.square(counts).sum() > effort.FLOW_GROUPS**2:
        return
    for here, count, total in zip(lines, counts, totals.tolist(), strict=True):
        if count > 1:
            group, between = _between_groups(arrays, setups.operation[here])
            first = np.full(count, np.inf)
            np.minimum.at(first, group, setups.first[here])
            _add_flow(programme, np.vstack([between, first]), group, used[here], total)


def _between_groups(arrays: Arrays, operations: Ints) -> tuple[Ints, Floats]:
    """For one operation of each product on a line: their groups, numbered afresh, and the hours
    from group to group. These are infinite where that changeover can never happen."""
    every = arrays.changeovers.group
    kinds, group = np.unique(every[operations], return_inverse=True)
    hours = arrays.changeovers.hours[np.ix_(kinds, kinds)]
    alone = np.bincount(group) == 1
    hours[alone, alone] = np.inf
    place = np.full(arrays.size, -1)
    place[operations] = np.where(np.bincount(every)[every[operations]] == 1, group, -1)
    earlier, later = place[arrays.earlier], place[arrays.later]
    backwards = (earlier >= 0) & (later >= 0)
    hours[later[backwards], earlier[backwards]] = np.inf
    return group, hours


def _add_flow(programme: Programme, hours: Floats, group: Ints, made: Ints, total: int) -> None:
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
