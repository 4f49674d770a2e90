"""Moves for jobs with steps. They are made on the clock, and not along one line."""

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import advance
from pcsched.decoder.records import AFTER
from pcsched.search import tuning
from pcsched.search.local.chains import after, before, is_anchor
from pcsched.search.local.chance import below, exponential, happens, uniform
from pcsched.search.local.splicing import TICK, linked, relocate
from pcsched.search.local.state import BY_LINE, State
from pcsched.search.local.tables import Tables

FURTHER, REACH = tuning.TUNING.overtake_further, tuning.TUNING.reschedule_reach
PART, DAWDLE = tuning.TUNING.reschedule_part, tuning.TUNING.reschedule_dawdle
_AHEAD = 0.5
"""A key this many hours before a release comes before all that begin at it."""
_NEAREST_TWINS = 8


@called
def overtake(tables: Tables, state: State, number: int) -> bool:
    """A gene and the one that it waits for, on their line or for a resource, change order. Now and
    then the one that moves passes further genes too."""
    slots, frozen, holder = state.slots, tables.rules[0].frozen, state.slots[number].holder
    while holder >= 0 and _must_follow(tables, state, number, holder):
        number, holder = holder, slots[holder].holder
    if holder < frozen:
        return False
    state.status[0].roomy = True
    if below(state, 2):
        while happens(state, FURTHER):
            other = before(tables, state, holder, BY_LINE)
            holder = holder if is_anchor(state, other) or other < frozen else other
        _shift(tables, state, number, slots[holder].key - TICK)
    else:
        while happens(state, FURTHER):
            other = after(tables, state, number, BY_LINE)
            number = number if is_anchor(state, other) else other
        _shift(tables, state, holder, slots[number].key + TICK)
    return True


@called
def reschedule(tables: Tables, state: State, number: int) -> bool:
    """A whole job, or the rest of it from some step on, starts earlier or later and then goes
    through its steps with little waiting."""
    gene, step_hours = tables.genes[state.slots[number].gene], tables.rules[0].step_hours
    first = gene.operation - gene.step
    end = first + tables.operations[first].steps
    if happens(state, PART):
        first += below(state, gene.step + 1)
    number, hours = state.marks[first].last, REACH * step_hours * exponential(state)
    key = state.slots[number].begin + (hours if below(state, 2) else -hours)
    key = max(key, linked(tables, state, number) - step_hours)
    for operation in range(first, end):
        number = state.marks[operation].last
        own = tables.genes[state.slots[number].gene]
        key = max(key, own.release - _AHEAD) + TICK
        _shift(tables, state, number, key)
        work = own.setup + own.labour * (1 + DAWDLE * uniform(state))
        key = advance(tables, own.calendar, key, work) + own.lag
    return True


@called
def join(tables: Tables, state: State, number: int) -> bool:
    """A step goes next to its twin in a job that is due at about the same time, to spare a set-up.
    Half the time some of the steps around it go next to their twins too."""
    gene, operations = tables.genes[state.slots[number].gene], tables.operations
    own = operations[gene.operation]
    count = own.end_twin - own.first_twin
    if count < 2:
        return False
    away = 1 + below(state, min(count - 1, 1 + below(state, _NEAREST_TWINS)))
    place = own.twin - own.first_twin + (away if below(state, 2) else count - away)
    twin = tables.twins[own.first_twin + place % count]
    their_step = tables.genes[operations[twin].first_gene].step
    if not state.marks[twin - their_step].made:
        return False
    side, low, high = TICK if below(state, 2) else -TICK, 0, 0
    if below(state, 2):
        low = -below(state, 1 + min(gene.step, their_step))
        while below(state, 3) and not (
            operations[gene.operation + high].is_last or operations[twin + high].is_last
        ):
            high += 1
    for offset in range(low, high + 1):
        host = state.slots[state.marks[twin + offset].last]
        origin, line = state.marks[gene.operation + offset].last, tables.genes[host.gene].line
        relocate(tables, state, origin, max(host.key, -1.0) + side, line)
    return True


@inlined
def _must_follow(tables: Tables, state: State, number: int, holder: int) -> bool:
    own, theirs = tables.genes[state.slots[number].gene], tables.genes[state.slots[holder].gene]
    return own.job == theirs.job or (not own.simple and state.slots[number].cause == AFTER)


@inlined
def _shift(tables: Tables, state: State, number: int, key: float) -> None:
    relocate(tables, state, number, key, tables.genes[state.slots[number].gene].line)
