"""A timed plan, and the places in it where another operation could go.

A place is a gene and a gap: the position of the gene that the new one goes before. What is worked
out here ignores how the rest of the plan gives way, so it only chooses what is worth scoring.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcsched import decoder
from pcsched.model.arrays import Arrays
from pcsched.model.demands import demands_of
from pcsched.model.types import NO_GENE, Bools, Floats, Ints

_BY_POSITION = ("order", "genes", "operations", "lines", "changeover", "start", "finish", "keys")


class Fit(NamedTuple):
    """Genes at some gaps. `added` is what the plan's changeovers grow by. Where a gene `is_last`
    on its line and with its tool, crews and components, it holds nothing up."""

    finish: Floats
    added: Floats
    is_last: Bools


class Timetable:
    """The plan's genes in the order in which they start, as far as that changes none of their
    times: those that share a crew, a component or like tools keep their order.

    `order` gives each one's position in the plan as it came. The frozen start and the work under
    way come first, up to `first_gap`.
    """

    def __init__(self, arrays: Arrays, genes: Ints) -> None:
        decoder.load()
        timing, fixed = decoder.decode(arrays, genes), _fixed(arrays, genes)
        self.arrays, self.first_gap = arrays, int(fixed.sum())
        self.genes, self.order = genes, np.arange(len(genes))
        self.operations, self.lines = arrays.operation[genes], arrays.line[genes]
        self.changeover, self.start, self.finish = timing.changeover, timing.start, timing.finish
        self.demands, self.keys = demands_of(arrays), self.start
        if arrays.crews.names or arrays.stock.names or (arrays.work.tool_count > 1).any():
            self.keys = self._in_turn(self.start)
        self._sort(np.where(fixed, -np.inf, self.keys.round(6)))

    def hasten(self, position: int) -> None:
        """List a gene as early as can be, behind only those that it could have to wait for. That
        changes no times either, but the genes are then no longer in the order of their starts."""
        work, needed = self.arrays.work, np.arange(len(self.genes)) < self.first_gap
        after: dict[int, list[int]] = {}
        for earlier, later in work.pairs.tolist():
            after.setdefault(later, []).append(earlier)
        job, uses = work.job[self.operations].tolist(), self.demands.resources_by_gene(self.genes)
        lines, jobs, resources = set[int](), {job[position]}, set[int]()
        for at, line in reversed(list(enumerate(self.lines[: position + 1].tolist()))):
            if line in lines or job[at] in jobs or not resources.isdisjoint(uses[at]):
                needed[at] = True
                lines.add(line)
                jobs.update([job[at], *after.get(job[at], ())])
                resources.update(uses[at])
        self._sort(~needed)

    def places(self, operation: int, first_gap: int = 0) -> tuple[Ints, Ints]:
        """Gaps and genes: each way to put it among those that share its line or a resource, but
        behind running work that has its line or its tool."""
        arrays, first = self.arrays, max(first_gap, self.first_gap)
        own = arrays.work.mode_at(operation, self.lines)
        behind = first + np.flatnonzero(own[first:] >= 0)
        shared = self._sharing(operation)
        gaps, count = np.append(first, shared[shared >= first] + 1), len(arrays.hours)
        anywhere = gaps[:, None] * count + arrays.genes_of(operation)
        places = np.union1d((behind + 1) * count + own[behind], anywhere)
        if arrays.work.pins is not None:
            places = places[~arrays.work.pins.astray[places % count]]
        tool = arrays.work.sole_tool
        for at in first + np.flatnonzero(np.isin(self.genes[first:], arrays.running)):
            is_rival = arrays.line[places % count] == self.lines[at]
            is_rival |= 0 <= tool[operation] == tool[self.operations[at]]
            places = places[~is_rival | (places // count > at)]
        return places // count, places % count

    def gap_at(self, hour: Floats) -> Ints:
        """Before the first gene that has not started by then."""
        return self.first_gap + np.searchsorted(self.keys[self.first_gap :], hour - 1e-6)

    def fit(self, gaps: Ints, genes: Ints, ready: Floats | float = 0.0) -> Fit:
        """Broadcasts. The genes are those of one operation, which is not `ready` before then."""
        arrays, width = self.arrays, len(self.genes) + 1
        changeover, finish, *_ = decoder.probe(arrays, self.genes[None], 0, gaps, genes, ready)
        operations, lines = arrays.operation[genes], arrays.line[genes]
        keys = self._by_line[np.searchsorted(self._by_line, lines * width + gaps)]
        follower = np.where(keys // width == lines, keys % width, -1)
        onward = arrays.changeovers.between(operations, np.append(self.genes, NO_GENE)[follower])
        added = changeover + onward - np.append(self.changeover, 0.0)[follower]
        borrowed = gaps <= self._sharing(int(operations.flat[0])).max(initial=-1)
        return Fit(finish, added, (follower < 0) & ~borrowed)

    def first_gap_for(self, operation: int) -> int:
        """After the planned genes that it must follow."""
        arrays = self.arrays
        earlier = np.append(arrays.earlier[arrays.later == operation], arrays.previous[operation])
        return int(np.flatnonzero(np.isin(self.operations, earlier)).max(initial=-1)) + 1

    def _sort(self, keys: Floats | Bools) -> None:
        order = np.argsort(keys, kind="stable")
        for name in _BY_POSITION:
            setattr(self, name, getattr(self, name)[order])
        vars(self).pop("_by_line", None)

    def _sharing(self, operation: int) -> Ints:
        return np.flatnonzero(self.demands.sharing(self.arrays.genes_of(operation), self.genes))

    def _in_turn(self, hours: Floats) -> Floats:
        """Each hour, or else the latest of the genes before it that it could have to wait for."""
        work, keys, latest = self.arrays.work, hours.tolist(), dict[object, float]()
        after: dict[int, list[object]] = {}
        for earlier, later in work.pairs.tolist():
            after.setdefault(later, []).append(("job", earlier))
        uses, jobs = self.demands.resources_by_gene(self.genes), work.job[self.operations].tolist()
        for at, (line, job) in enumerate(zip(self.lines.tolist(), jobs, strict=True)):
            own = [*uses[at], ("line", line), *[("job", job)] * work.has_orders]
            keys[at] = max(keys[at], *(latest.get(n, 0.0) for n in [*own, *after.get(job, ())]))
            latest |= dict.fromkeys(own, keys[at])
            latest["job", job] = max(latest.get(("job", job), 0.0), keys[at])
        return np.array(keys)

    @cached_property
    def _by_line(self) -> Ints:
        width = len(self.genes) + 1
        keys = np.sort(self.lines * width + np.arange(width - 1))
        return np.append(keys, self.arrays.line_count * width)


def _fixed(arrays: Arrays, genes: Ints) -> Bools:
    """The frozen start, and the work under way that the plan has behind no other work."""
    fixed, typed = np.isin(genes, arrays.running), len(arrays.frozen) - len(arrays.running)
    fixed[:typed] = True
    operations, at = arrays.operation[genes], np.arange(len(genes))
    lines, demands = arrays.line[genes], demands_of(arrays)
    for each in np.flatnonzero(fixed)[typed:].tolist():
        operation, earlier = operations[each], arrays.earlier[arrays.later == operations[each]]
        ahead = (lines == lines[each]) | demands.sharing(genes[[each]], genes)
        ahead |= np.isin(operations, np.append(earlier, arrays.previous[operation]))
        fixed[each] = fixed[ahead & (at < each)].all()
    return fixed
