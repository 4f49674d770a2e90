"""The changeover hours that a mix of products cannot avoid."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.programme import Programme
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.setups import Changeovers
from pcsched.model.types import Floats, Ints


class Entries(NamedTuple):
    """Hours that a line spends at least once on each kind of gene that it makes.

    `first` is what it spends if the kind goes first, and `hours` the least if it does not.
    `saving` has, for each line, the most that going first saves.
    """

    kind: Ints  # by gene
    line: Ints
    gene: Ints  # one of the kind's
    hours: Floats
    first: Floats
    saving: Floats

    def unavoidable(self, genes: Ints, line: int) -> Floats:
        """The least hours for the first one, two and so on of some genes on a line."""
        kinds, hours = self.kind[genes], np.zeros(len(genes))
        new = np.unique(kinds, return_index=True)[1]
        hours[new] = self.hours[kinds[new]]
        return np.maximum(hours.cumsum() - self.saving[line], 0)

    def units(self, arrays: Arrays, domains: Domains) -> Floats:
        """By gene: the most units of its kind, among which its hours can be shared."""
        return np.maximum(np.bincount(self.kind, domains.most[arrays.operation]), 1)[self.kind]


def without_setups(arrays: Arrays) -> Changeovers:
    return replace(arrays.changeovers, setup=0 * arrays.hours)


def product_entries(arrays: Arrays) -> Entries:
    """The changeover into each product on each line, apart from any Setup."""
    kind, gene, line = _kinds(arrays, arrays.work.product)
    first = without_setups(arrays).between(np.array(-1), gene)
    hours = first.copy()
    for each in np.unique(line).tolist():
        here = line == each
        group, between = _between_groups(arrays, gene[here])
        quickest = between.min(axis=0)[group]
        hours[here] = np.where(np.isfinite(quickest), quickest, first[here])
    return Entries(kind, line, gene, hours, first, _savings(arrays, line, hours - first))


def setup_entries(arrays: Arrays) -> Entries:
    """Each Setup on each line."""
    kind, gene, line = _kinds(arrays, arrays.work.setup_source)
    hours = np.full(len(gene), np.inf)
    np.minimum.at(hours, kind, arrays.changeovers.setup)
    product = arrays.work.product[arrays.operation[gene]]
    first = hours * (product != arrays.changeovers.first_product[line])
    return Entries(kind, line, gene, hours, first, _savings(arrays, line, hours - first))


def _kinds(arrays: Arrays, labels: Ints) -> tuple[Ints, Ints, Ints]:
    """A kind is an operation's label and a line. Gives `Entries`' kind, gene and line."""
    keys = labels[arrays.operation] * arrays.line_count + arrays.line
    _, gene, kind = np.unique(keys, return_index=True, return_inverse=True)
    return kind, gene, arrays.line[gene]


def _savings(arrays: Arrays, lines: Ints, saved: Floats) -> Floats:
    saving = np.zeros(arrays.line_count)
    np.maximum.at(saving, lines, saved)
    return saving


def add_quickest(
    programme: Programme, entries: Entries, kinds: Ints, columns: Ints, units: Floats, totals: Ints
) -> None:
    """Hold each line's total at or above the columns' shares of their kinds' hours."""
    rows = programme.rows(low=-entries.saving)
    programme.put(rows, totals, 1)
    programme.put(rows[entries.line[kinds]], columns, -entries.hours[kinds] / units)


def add_flows(
    programme: Programme, arrays: Arrays, entries: Entries, used: Ints, totals: Ints
) -> None:
    """Count changeovers between groups, as the assignment bound does for a travelling salesman.
    `used` has a column for each of the products' entries, and `totals` for each line."""
    lines = [entries.line == line for line in range(arrays.line_count)]
    groups = arrays.changeovers.group[arrays.operation[entries.gene]]
    counts = [len(set(groups[here])) for here in lines]
    if np.square(counts).sum() > effort.FLOW_GROUPS**2:
        return
    for here, count, total in zip(lines, counts, totals.tolist(), strict=True):
        if count > 1:
            group, between = _between_groups(arrays, entries.gene[here])
            first = np.full(count, np.inf)
            np.minimum.at(first, group, entries.first[here])
            _add_flow(programme, np.vstack([between, first]), group, used[here], total)


def _between_groups(arrays: Arrays, genes: Ints) -> tuple[Ints, Floats]:
    """For one gene of each product on a line: their groups, numbered afresh, and the hours
    from group to group. These are infinite where that changeover can never happen."""
    changeovers, operations = arrays.changeovers, arrays.operation[genes]
    every, table = changeovers.group, changeovers.table[arrays.line[genes[0]]]
    kinds, group = np.unique(every[operations], return_inverse=True)
    hours = changeovers.hours[table][np.ix_(kinds, kinds)]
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
