"""Moves for coupled lines that are made on the clock, and not along one line."""

from pcsched.compiler import called, inlined
from pcsched.decoder.records import LINE, RESOURCE
from pcsched.search.local.chains import after, before, is_anchor
from pcsched.search.local.chance import below, distance, exponential
from pcsched.search.local.splicing import TICK, linked, relocate
from pcsched.search.local.state import BY_LINE, Lane, State
from pcsched.search.local.tables import Tables


@called
def overtake(tables: Tables, state: State, number: int) -> bool:
    """A gene and the one that it waits for, on their line or for a resource, change order. Now and
    then the one that moves passes further genes too."""
    slots, frozen, p = state.slots, tables.rules[0].frozen, tables.p
    while slots[number].holder >= 0 and slots[number].cause not in (LINE, RESOURCE):
        number = slots[number].holder
    holder = slots[number].holder
    if holder < frozen:
        return False
    if below(state, 2):
        while below(state, 100) < p[1]:
            other = before(tables, state, holder, BY_LINE)
            holder = holder if is_anchor(state, other) or other < frozen else other
        _shift(tables, state, number, slots[holder].key - TICK)
    else:
        while below(state, 100) < p[1]:
            other = after(tables, state, number, BY_LINE)
            number = number if is_anchor(state, other) else other
        _shift(tables, state, holder, slots[number].key + TICK)
    return True


@called
def slide(tables: Tables, state: State, number: int) -> bool:
    """A job goes earlier, up to this step, or later from it on; or the whole of it does."""
    gene, p = tables.genes[state.slots[number].gene], tables.p
    first = gene.operation - gene.step
    end = first + tables.operations[first].steps
    hours = p[2] * tables.rules[0].step_hours * exponential(state)
    whole, earlier = below(state, 100) < p[3], below(state, 2)
    if end - first == 1:
        first, end = gene.operation, gene.operation
        _shift(tables, state, number, max(state.slots[number].key + hours * (1 - 2 * earlier), 0.0))
    elif not whole:
        first, end = (first, gene.operation + 1) if earlier else (gene.operation, end)
    soonest = -1.0
    for operation in range(first, end):
        origin = state.marks[operation].last
        slot = state.slots[origin]
        key = max(slot.key - hours, soonest) if earlier else slot.key + hours
        key = min(key, slot.key) if earlier else key
        _shift(tables, state, origin, key + TICK)
        soonest = max(key, 0.0) + slot.labour + 2 * TICK
    return True


@called
def reroute(tables: Tables, state: State, number: int) -> bool:
    """A gene goes to another line, about when its job is ready for it. It may send the gene that
    it finds there to its own."""
    slot = state.slots[number]
    own = tables.genes[slot.gene]
    operation = tables.operations[own.operation]
    if operation.end_gene - operation.first_gene < 2:
        return False
    gene = operation.first_gene + below(state, operation.end_gene - operation.first_gene - 1)
    line = tables.genes[gene + (gene >= slot.gene)].line
    ready = min(max(linked(tables, state, number), own.release), slot.key)
    key = slot.key - (slot.key - ready) * below(state, 4) / 3
    relocate(tables, state, number, key + (TICK if below(state, 2) else -TICK), line)
    return True


@called
def trade(tables: Tables, state: State, lane: Lane, position: int) -> bool:
    """Two jobs that meet on a line take each other's places, step for step."""
    later = position + distance(state, lane)
    if later > lane.end:
        return False
    early, late = tables.genes[state.units[position].gene], tables.genes[state.units[later].gene]
    one, other = early.operation, late.operation
    one_first, other_first = one - early.step, other - late.step
    if one_first == other_first:
        return False
    one_end = one_first + tables.operations[one_first].steps
    other_end = other_first + tables.operations[other_first].steps
    for offset in range(
        max(one_first - one, other_first - other), min(one_end - one, other_end - other)
    ):
        for mover, host in ((one + offset, other + offset), (other + offset, one + offset)):
            _beside(tables, state, mover, host, TICK)
    return True


@called
def join(tables: Tables, state: State, lane: Lane, position: int) -> bool:
    """A step goes next to another of its product on its line, to spare a set-up. Its job's earlier
    steps may go next to that job's too."""
    units, found, other = state.units, 0, 0
    for each in range(lane.head + 1, lane.end + 1):
        if units[each].product == units[position].product and abs(each - position) > 1:
            found += 1
            other = each if not below(state, found) else other
    if not found:
        return False
    own, theirs = tables.genes[units[position].gene], tables.genes[units[other].gene]
    side = TICK if below(state, 2) else -TICK
    for back in range(1 + below(state, 1 + min(own.step, theirs.step))):
        _beside(tables, state, own.operation - back, theirs.operation - back, side)
    return True


@inlined
def _beside(tables: Tables, state: State, operation: int, host: int, side: float) -> None:
    slot = state.slots[state.marks[host].last]
    key, line = max(slot.key, -1.0) + side, tables.genes[slot.gene].line
    relocate(tables, state, state.marks[operation].last, key, line)


@inlined
def _shift(tables: Tables, state: State, number: int, key: float) -> None:
    relocate(tables, state, number, key, tables.genes[state.slots[number].gene].line)
