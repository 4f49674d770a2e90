"""Coupled lines: what each gene is to blame for.

Each gene waits for at most one other, its holder, so the waits form trees. A node's `rate` is what
an hour's delay would lose in its whole subtree, and `losers` counts the genes there that lose.
"""

from pcsched.compiler import called, inlined
from pcsched.search.local.state import PIN_HOURS, Node, State
from pcsched.search.local.tables import Tables


@called
def retrace(tables: Tables, state: State) -> None:
    """Bring the trees up to date with the move that was made. All cuts come first, so that no
    half-finished tree has a cycle."""
    status, nodes, slots = state.status[0], state.nodes, state.slots
    for index in range(status.leavers):
        _cut(state, nodes[state.leavers[index]])
    for index in range(status.retimed):
        number = state.agenda[index].slot
        if nodes[number].holder != slots[number].holder:
            _cut(state, nodes[number])
    # Last first: a new stretch of a tree is then summed before it is hung on to the rest.
    for index in range(status.retimed - 1, -1, -1):
        number = state.agenda[index].slot
        node, slot = nodes[number], slots[number]
        gene = tables.genes[slot.gene]
        state.lanes[gene.line].stale = True
        if gene.ends_job or gene.pinned:
            operation, rate = tables.operations[gene.operation], 0.0
            if gene.ends_job:
                rate = operation.daily_loss * (1 / 24) * (slot.finish > operation.due)
                rate += tables.rules[0].flow_cost
            rate += state.penalties[PIN_HOURS] * (slot.pin_hours > 0)
            loses = slot.loss + slot.overrun + slot.pin_hours > 0
            rate *= loses
            if rate != node.own_rate or loses != node.loses:
                _add(state, number, rate - node.own_rate, loses - node.loses)
                node.own_rate, node.loses = rate, loses
        if node.holder != slot.holder:
            node.holder = slot.holder
            if node.losers:
                _add(state, node.holder, node.rate, node.losers)


@inlined
def _cut(state: State, node: Node) -> None:
    if node.losers:
        _add(state, node.holder, -node.rate, -node.losers)
    node.holder = -1


@inlined
def _add(state: State, number: int, rate: float, losers: int) -> None:
    """To a node and all above it."""
    while number >= 0:
        node = state.nodes[number]
        node.losers += losers
        node.rate = node.rate + rate if node.losers else 0.0
        number = node.holder
