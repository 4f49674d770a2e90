"""Coupled lines: from a move on one line or two, to the insertions that it stands for.

Each insertion gets a key, the hour at which it would begin, which gives its place in all its
chains. A step that is moved past another of its job takes that along.
"""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import advance, finish_at, worked
from pcsched.search.local.chance import below
from pcsched.search.local.picks import gene_for, position_at
from pcsched.search.local.retiming import KEY_GAP
from pcsched.search.local.state import MOST_INSERTIONS, NEW, STAYS, Edit, Insertion, State
from pcsched.search.local.tables import Tables, gene_on
from pcsched.search.local.timeline import gene_in

TICK = KEY_GAP / (2 * MOST_INSERTIONS)
"""Small enough for all of a move's insertions to fit between two keys."""


@called
def splice(tables: Tables, state: State) -> bool:
    """False if the move is too large."""
    status = state.status[0]
    for edit in state.edits[: status.edits]:
        _key_segments(tables, state, edit)
    if status.drop_count:
        for position in range(status.drop_start, status.drop_start + status.drop_count):
            _leave(state, state.units[position].slot)
        for step in range(1, tables.operations[status.dropped].steps):
            _leave(state, state.marks[status.dropped + step].last)
    for index in range(min(status.insertions, MOST_INSERTIONS) if tables.rules[0].routed else 0):
        _take_steps_along(tables, state, state.insertions[index])
    length = status.length + status.insertions - status.leavers
    return status.insertions <= MOST_INSERTIONS and length <= len(state.best)


@called
def relocate(tables: Tables, state: State, origin: int, key: float, line: int) -> None:
    """Give a slot's gene another key, and this line if that can do it. A frozen one stays. The
    move must go on to `splice`."""
    if origin < tables.rules[0].frozen or _has_left(state, origin):
        return
    gene, near = state.slots[origin].gene, origin
    if line != tables.genes[gene].line:
        other = gene_on(tables, tables.genes[gene].operation, line)
        if other >= 0:
            position = position_at(tables, state, state.lanes[line], key) - 1
            gene, near = other, _slot_at(state, line, position)
    _insert(state, key, gene, origin, near)


@inlined
def linked(tables: Tables, state: State, number: int) -> float:
    """When its job lets it begin."""
    gene = tables.genes[state.slots[number].gene]
    if gene.step:
        return state.slots[state.marks[gene.operation - 1].last].job_ready
    return 0.0 if gene.simple else state.slots[number].linked


@inlined
def _slot_at(state: State, line: int, position: int) -> int:
    return state.units[position].slot if position > state.lanes[line].head else -1


@inlined
def _key_segments(tables: Tables, state: State, edit: Edit) -> None:
    slots, units = state.slots, state.units
    near = _slot_at(state, edit.line, edit.start - 1)
    key, hour = -1.0, 0.0
    if near >= 0:
        key, hour = max(slots[near].key, key), slots[near].finish
    for index in range(edit.first_segment, edit.end_segment):
        segment = state.segments[index]
        if segment.kind == STAYS:
            near = units[segment.stop - 1].slot
            key, hour = slots[near].key, slots[near].finish
            continue
        latest = math.inf
        if index + 1 < edit.end_segment:  # the next segment, or the one after it, stays
            after = index + 1 + (state.segments[index + 1].kind != STAYS)
            if after < edit.end_segment:
                latest = slots[units[state.segments[after].start].slot].key
        if not below(state, 4):  # so that it sometimes takes its tool sooner
            hour = key
        for position in range(segment.start, segment.stop):
            number = gene_in(tables, state, segment, position, edit.line)
            origin = -1 if segment.kind == NEW else units[position].slot
            if origin >= 0:
                hour = max(hour, linked(tables, state, origin))
            key = max(min(hour + TICK, latest - MOST_INSERTIONS * TICK), key + TICK)
            gene = tables.genes[number]
            hour = advance(tables, gene.calendar, hour, gene.labour)
            _insert(state, key, number, origin, near)


@inlined
def _insert(state: State, key: float, gene: int, origin: int, near: int) -> None:
    insertion = state.insertions[min(state.status[0].insertions, MOST_INSERTIONS - 1)]
    insertion.key, insertion.gene, insertion.origin, insertion.near = key, gene, origin, near
    state.status[0].insertions += 1
    if origin >= 0:
        _leave(state, origin)


@inlined
def _leave(state: State, number: int) -> None:
    status = state.status[0]
    state.leavers[status.leavers], state.nodes[number].left = number, status.move
    status.leavers += 1


@inlined
def _has_left(state: State, number: int) -> bool:
    return state.nodes[number].left == state.status[0].move


@inlined
def _take_steps_along(tables: Tables, state: State, insertion: Insertion) -> None:
    """Each goes just far enough to keep its turn, or with `status.roomy` to where it could run."""
    slots, gene, key = state.slots, tables.genes[insertion.gene], insertion.key
    roomy = state.status[0].roomy
    while not gene.ends_job:
        origin = -1 if insertion.origin < 0 else state.marks[gene.operation + 1].last
        if roomy or origin < 0:
            key = advance(tables, gene.calendar, key, gene.labour) + gene.lag
        key += TICK
        if origin >= 0 and (_has_left(state, origin) or slots[origin].key >= key):
            break
        number = slots[origin].gene if origin >= 0 else gene_for(tables, state, gene.operation + 1)
        _insert(state, key, number, origin, origin)
        gene = tables.genes[number]
    gene, key = tables.genes[insertion.gene], insertion.key
    while gene.step:
        origin = state.marks[gene.operation - 1].last
        if _has_left(state, origin) or origin < tables.rules[0].frozen:
            break
        gene = tables.genes[slots[origin].gene]
        if roomy and slots[origin].job_ready > key:
            begin = worked(tables, gene.calendar, key - gene.lag) - gene.labour
            key = min(finish_at(tables, gene.calendar, begin), key - gene.lag)
        key -= TICK
        if slots[origin].key <= key:
            break
        _insert(state, key, slots[origin].gene, origin, origin)
