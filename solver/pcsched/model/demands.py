"""What genes share beside their lines: tools, crews and components, as one list of resources."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.components import spread
from pcsched.model.types import Bools, Floats, Ints

WHOLE, CHANGEOVER, RUN, CONSUMED = range(4)
"""How a gene uses a resource: held throughout (a tool), held for one phase (a crew), or used up."""
TOOL, CREW, COMPONENT = "tool", "crew", "component"

_BUILT: "WeakKeyDictionary[Arrays, Demands]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Demands:
    """Gene g has the entries from `first[g]` up to `end[g]`, by resource. Genes with the same
    demands share their entries. A component that cannot run short has none, and nor has a crew of
    infinite size.

    The resources are the tools, then the crews, then the components, whose `capacity` is 0.
    """

    first: Ints
    end: Ints
    resource: Ints
    amount: Floats
    use: Ints
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    capacity: Floats

    def of(self, genes: Ints) -> tuple[Ints, Ints]:
        """Each entry of these genes, after its gene's place among them."""
        return spread(self.first[genes], self.end[genes])

    def sharing(self, genes: Ints, others: Ints) -> Bools:
        """Which of the `others` use a resource that one of these genes does."""
        place, entries = self.of(others)
        shared = np.isin(self.resource[entries], self.resource[self.of(genes)[1]])
        return np.bincount(place[shared], minlength=len(others)) > 0

    def resources_by_gene(self, genes: Ints) -> list[list[int]]:
        resources = self.resource.tolist()
        stretches = zip(self.first[genes].tolist(), self.end[genes].tolist(), strict=True)
        return [resources[first:end] for first, end in stretches]


def demands_of(arrays: Arrays) -> Demands:
    if arrays not in _BUILT:
        _BUILT[arrays] = _build(arrays)
    return _BUILT[arrays]


def _build(arrays: Arrays) -> Demands:
    work, crews, stock = arrays.work, arrays.crews, arrays.stock
    first_crew, first_component = len(work.tools), len(work.tools) + len(crews.names)
    # Genes of one operation are of one kind if they are staffed alike.
    is_new = np.diff(arrays.operation, prepend=-1) != 0
    for column in (column for phase in arrays.staffing for column in phase):
        is_new[1:] |= column[1:] != column[:-1]
    genes, kind = np.flatnonzero(is_new), is_new.cumsum() - 1
    operations = arrays.operation[genes]
    tool = np.where(work.sole_tool >= 0, arrays.tool, work.tool)[operations]
    parts = [_entries(tool >= 0, tool, np.ones(len(genes)), WHOLE)]
    for use, (crew, people) in zip((CHANGEOVER, RUN), arrays.staffing, strict=True):
        is_few = np.isfinite(np.append(crews.size, np.inf))[crew[genes]]
        parts.append(_entries(is_few, first_crew + crew[genes], people[genes], use))
    draws = stock.draws(operations)
    scarce = _can_run_short(arrays)[draws.component]
    drawn = _entries(scarce, first_component + draws.component, draws.amount, CONSUMED)
    parts.append((draws.owner[drawn[0]], *drawn[1:]))
    owner, resource, amount, uses = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((resource, owner))
    edges = np.searchsorted(owner[order], np.arange(len(genes) + 1))
    groups = {TOOL: work.tools, CREW: crews.names, COMPONENT: stock.names}
    return Demands(
        edges[kind],
        edges[kind + 1],
        resource[order],
        amount[order],
        uses[order],
        names=tuple(name for names in groups.values() for name in names),
        kinds=tuple(each for each, names in groups.items() for _ in names),
        capacity=np.concatenate([work.tool_count, crews.size, np.zeros(len(stock.names))]),
    )


def _entries(
    wanted: Bools, resource: Ints, amount: Floats, use: int
) -> tuple[Ints, Ints, Floats, Ints]:
    at = np.flatnonzero(wanted)
    return at, resource[at], amount[at], np.full(len(at), use)


def _can_run_short(arrays: Arrays) -> Bools:
    """By component. A plan of units may be typed with any number of them."""
    stock, count = arrays.stock, len(arrays.stock.names)
    needed = np.bincount(stock.needs.component, stock.needs.amount, count)
    most = needed.astype(float) if arrays.work.has_orders else np.full(count, np.inf)
    return stock.covered(np.arange(count), most) > arrays.now
