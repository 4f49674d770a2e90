"""Moves for plans with crews. They are made along the one list, which decides who gets a crew."""

from pcsched.compiler import called, inlined
from pcsched.search.local import picks
from pcsched.search.local.chance import below, exponential
from pcsched.search.local.splicing import TICK, relocate
from pcsched.search.local.state import State
from pcsched.search.local.tables import Tables, gene_on

_MOST_PASSED = 24


@inlined
def in_window(tables: Tables, state: State) -> int:
    """A slot that may be moved. There must be one."""
    status = state.status[0]
    first = max(tables.rules[0].frozen, status.window_start)
    return state.order[first + below(state, (status.window_end or status.length) - first)]


@called
def slip(tables: Tables, state: State, number: int, changes_line: bool) -> bool:
    """A gene goes some places up or down the list, perhaps on another line."""
    rank, line = state.nodes[number].rank, tables.genes[state.slots[number].gene].line
    away = _away(tables, state)
    if changes_line:
        other = picks.other_line(tables, state, state.nodes[number].position).line
        if other == line:
            return False
        line, away = other, away * (below(state, 4) > 0)
    if not tables.rules[0].frozen <= rank + away < state.status[0].length:
        return False
    key = state.slots[state.order[rank + away]].key
    relocate(tables, state, number, key + (TICK if away > 0 else -TICK), line)
    return True


@called
def trade(tables: Tables, state: State, number: int) -> bool:
    """Two genes change places in the list. Mostly they change lines too, and half of those times
    the other is about as long, so that the rest of the plan still fits."""
    slots, away, kind = state.slots, _away(tables, state), below(state, 4)
    own, rank = tables.genes[slots[number].gene], state.nodes[number].rank + away
    for _ in range(_MOST_PASSED):
        if not tables.rules[0].frozen <= rank < state.status[0].length:
            break
        other = state.order[rank]
        theirs, rank = tables.genes[slots[other].gene], rank + (1 if away > 0 else -1)
        there, here = own.line, theirs.line
        if kind:
            gene = gene_on(tables, own.operation, theirs.line)
            if gene < 0 or gene_on(tables, theirs.operation, own.line) < 0:
                continue
            if kind == 1 and abs(tables.genes[gene].labour - theirs.labour) > 0.3 * theirs.labour:
                continue
            there, here = theirs.line, own.line
        if own.job != theirs.job:
            relocate(tables, state, number, slots[other].key + TICK, there)
            relocate(tables, state, other, slots[number].key + TICK, here)
            return True
    return False


@inlined
def _away(tables: Tables, state: State) -> int:
    """A number of places, either way: mostly about as many as there are lines."""
    reach = tables.rules[0].reach * (1 if below(state, 3) else 4)
    places = 1 + int(reach * exponential(state))
    return places if below(state, 2) else -places
