"""Moves for coupled lines that are made on the clock, and not along one line."""

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import advance
from pcsched.decoder.records import AFTER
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
    holder = slots[number].holder
    while holder >= 0 and _is_linked(tables, state, holder, number):
        number, holder = holder, slots[holder].holder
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
def reschedule(tables: Tables, state: State, number: int) -> bool:
    """A whole job starts earlier or later, and goes through its steps with little waiting."""
    gene, p = tables.genes[state.slots[number].gene], tables.p
    first = gene.operation - gene.step
    if below(state, 100) < p[8]:
        first = gene.operation - below(state, gene.step + 1)
    hours = p[2] * tables.rules[0].step_hours * exponential(state)
    number = state.marks[first].last
    key = state.slots[number].begin + (hours if below(state, 2) else -hours)
    key = max(key, linked(tables, state, number) - tables.rules[0].step_hours, -0.5)
    for operation in range(first, gene.operation - gene.step + tables.operations[gene.operation - gene.step].steps):
        number = state.marks[operation].last
        own = tables.genes[state.slots[number].gene]
        key = max(key, own.release - 0.5) + TICK
        _shift(tables, state, number, key)
        work = own.labour * (1 + p[3] * below(state, 64) / 64) + own.setup
        key = advance(tables, own.calendar, key, work) + own.lag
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
def join(tables: Tables, state: State, number: int) -> bool:
    """A step goes next to the same step of another job of its product, to spare a set-up. Some of
    its job's other steps may go next to that job's too."""
    gene = tables.genes[state.slots[number].gene]
    own = tables.operations[gene.operation]
    if own.end_twin - own.first_twin < 2:
        return False
    count = own.end_twin - own.first_twin
    step = 1 + below(state, min(count - 1, 1 + below(state, 8)))
    twin = tables.twins[own.first_twin + (own.twin - own.first_twin + (step if below(state, 2) else count - step)) % count]
    theirs = tables.genes[tables.operations[twin].first_gene]
    if not state.marks[twin - theirs.step].made:
        return False
    side, low, high = TICK if below(state, 2) else -TICK, 0, 0
    if below(state, 100) < tables.p[11]:
        low = -below(state, 1 + min(gene.step, theirs.step))
        while not tables.operations[gene.operation + high].is_last and not tables.operations[twin + high].is_last and below(state, 3):
            high += 1
    for offset in range(low, high + 1):
        _beside(tables, state, gene.operation + offset, twin + offset, side)
    return True


@inlined
def _is_linked(tables: Tables, state: State, holder: int, number: int) -> bool:
    own, theirs = tables.genes[state.slots[number].gene], tables.genes[state.slots[holder].gene]
    return own.job == theirs.job or (not own.simple and state.slots[number].cause == AFTER)


@inlined
def _beside(tables: Tables, state: State, operation: int, host: int, side: float) -> None:
    slot = state.slots[state.marks[host].last]
    key, line = max(slot.key, -1.0) + side, tables.genes[slot.gene].line
    relocate(tables, state, state.marks[operation].last, key, line)


@inlined
def _shift(tables: Tables, state: State, number: int, key: float) -> None:
    relocate(tables, state, number, key, tables.genes[state.slots[number].gene].line)
