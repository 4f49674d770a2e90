"""From a move on one line or two, to the trial chromosome that it stands for.

The genes that move are *insertions*. Each gets a key, the hour at which it would begin, by which
it is merged into the chromosome. A step that is moved past another of its job takes that along.
"""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import advance, finish_at, worked
from pcsched.search.local.chance import below
from pcsched.search.local.picks import gene_for
from pcsched.search.local.state import MOST_INSERTIONS, NEW, STAYS, Edit, Insertion, State
from pcsched.search.local.tables import Tables, gene_on
from pcsched.search.local.timeline import gene_in

TICK = 1e-6


@called
def splice(tables: Tables, state: State) -> bool:
    """False if the move is too large."""
    status, slots = state.status[0], state.slots
    for edit in state.edits[: status.edits]:
        for position in range(edit.start, edit.tail):
            slots[state.units[position].slot].leaves = True
    for edit in state.edits[: status.edits]:
        _key_segments(tables, state, edit)
    for step in range(1, tables.operations[status.dropped].steps if status.drop_count else 0):
        slots[state.marks[status.dropped + step].last].leaves = True
    for index in range(min(status.insertions, MOST_INSERTIONS) if tables.rules[0].chained else 0):
        _take_steps_along(tables, state, state.insertions[index])
    return _merge(tables, state)


@called
def relocate(tables: Tables, state: State, operation: int, key: float, line: int) -> None:
    """Give a step another key, and this line if that can do it. A frozen one stays. The move
    must go on to `splice`."""
    origin, gene = state.marks[operation].last, gene_on(tables, operation, line)
    if origin >= tables.rules[0].frozen:
        slot = state.slots[origin]
        slot.leaves = True
        _insert(state, key, gene if gene >= 0 else slot.gene, origin)


@inlined
def _key_segments(tables: Tables, state: State, edit: Edit) -> None:
    slots, units, lane = state.slots, state.units, state.lanes[edit.line]
    key, hour = -1.0, 0.0
    if edit.start - 1 > lane.head:
        key, hour = (
            slots[units[edit.start - 1].slot].begin,
            slots[units[edit.start - 1].slot].finish,
        )
    for index in range(edit.first_segment, edit.end_segment):
        segment = state.segments[index]
        if segment.kind == STAYS:
            for position in range(segment.start, min(segment.stop, edit.tail)):
                slots[units[position].slot].leaves = False
            last = slots[units[segment.stop - 1].slot]
            key, hour = last.begin, last.finish
            continue
        latest = math.inf
        if index + 1 < edit.end_segment:  # the next segment, or the one after it, stays
            after = index + 1 + (state.segments[index + 1].kind != STAYS)
            if after < edit.end_segment:
                latest = slots[units[state.segments[after].start].slot].begin
        if not below(state, 4):  # so that it sometimes takes its tool sooner
            hour = key
        for position in range(segment.start, segment.stop):
            number = gene_in(tables, state, segment, position, edit.line)
            origin = -1 if segment.kind == NEW else units[position].slot
            if origin >= 0:
                hour = max(hour, slots[origin].linked)
            key = max(min(hour, latest - MOST_INSERTIONS * TICK), key + TICK)
            hour = advance(tables, edit.line, hour, tables.genes[number].labour)
            _insert(state, key, number, origin)


@inlined
def _insert(state: State, key: float, gene: int, origin: int) -> None:
    insertion = state.insertions[min(state.status[0].insertions, MOST_INSERTIONS - 1)]
    insertion.key, insertion.gene, insertion.origin = key, gene, origin
    state.status[0].insertions += 1


@inlined
def _take_steps_along(tables: Tables, state: State, insertion: Insertion) -> None:
    slots, gene, key = state.slots, tables.genes[insertion.gene], insertion.key
    while not tables.operations[gene.operation].is_last:
        origin = -1 if insertion.origin < 0 else state.marks[gene.operation + 1].last
        if origin < 0:
            number = gene_for(tables, state, gene.operation + 1)
        elif slots[origin].leaves or slots[origin].begin > key:
            break
        else:
            number, slots[origin].leaves = slots[origin].gene, True
        key = advance(tables, gene.line, key, gene.labour) + gene.lag + TICK
        _insert(state, key, number, origin)
        gene = tables.genes[number]
    gene, key = tables.genes[insertion.gene], insertion.key
    while gene.step:
        origin = state.marks[gene.operation - 1].last
        if slots[origin].leaves or slots[origin].begin <= key or origin < tables.rules[0].frozen:
            break
        gene, slots[origin].leaves = tables.genes[slots[origin].gene], True
        key -= gene.lag
        begin = worked(tables, gene.line, key) - gene.labour
        key = min(finish_at(tables, gene.line, begin), key) - TICK
        _insert(state, key, slots[origin].gene, origin)


@inlined
def _merge(tables: Tables, state: State) -> bool:
    status, insertions, order, slots = state.status[0], state.insertions, state.scratch, state.slots
    count = min(status.insertions, MOST_INSERTIONS)
    for index in range(count):
        place = index
        while place and insertions[order[place - 1]].key > insertions[index].key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index
    length, taken, frozen = 0, 0, tables.rules[0].frozen
    first = insertions[order[0]].key if count else math.inf
    while length < status.length and (
        length < frozen or not (slots[length].leaves or slots[length].begin > first)
    ):
        length += 1
    status.unchanged, room = length, len(state.trial) - 1
    for index in range(length, status.length + 1):
        begin = slots[index].begin if index < status.length else math.inf
        while taken < count and insertions[order[taken]].key < begin:
            slot = state.trial[min(length, room)]
            slot.gene, slot.origin = insertions[order[taken]].gene, -1
            length, taken = length + 1, taken + 1
        if index < status.length:
            if not slots[index].leaves:
                slot = state.trial[min(length, room)]
                slot.gene, slot.origin = slots[index].gene, index
                length += 1
            slots[index].leaves = False
    status.trial_length = length
    return status.insertions <= MOST_INSERTIONS and length <= len(state.trial)
