"""From a move on one line or two, to the trial chromosome that it stands for.

The genes that move are *extras*. Each gets a key, the hour at which it would begin, and they are
merged by it into the chromosome. A step that is moved past another of its job takes that along.
"""

import math

from pcsched.compiler import called, inlined
from pcsched.search.local.chance import below
from pcsched.search.local.state import MOST_EXTRAS, NEW, STAYS, State
from pcsched.search.local.tables import Record, Tables
from pcsched.search.local.timeline import gene_in

_TICK = 1e-6


@called
def splice(tables: Tables, state: State) -> bool:
    """False if the move is too large."""
    status, slots = state.status[0], state.slots
    for edit in state.edits[: status.edits]:
        for position in range(edit.start, edit.tail):
            slots[state.units[position].slot].leaves = 1
    for edit in state.edits[: status.edits]:
        _key_pieces(tables, state, edit)
    for step in range(1, tables.operations[status.dropped].steps if status.drop_count else 0):
        slots[state.marks[status.dropped + step].last].leaves = 1
    for index in range(min(status.extras, MOST_EXTRAS) if tables.rules[0].chained else 0):
        _take_steps_along(tables, state, state.extras[index])
    return _merge(tables, state)


@called
def relocate(tables: Tables, state: State, operation: int, key: float, line: int) -> None:
    """Give a step another key, and this line if that can do it. A frozen one stays. The move
    must go on to `splice`."""
    source, gene = state.marks[operation].last, operation * len(tables.lines) + line
    if source >= tables.rules[0].frozen:
        slot = state.slots[source]
        slot.leaves = 1
        _add_extra(state, key, gene if tables.genes[gene].labour >= 0 else slot.gene, source)


@inlined
def _key_pieces(tables: Tables, state: State, edit: Record) -> None:
    slots, units, lane = state.slots, state.units, state.lanes[edit.line]
    key, hour = -1.0, 0.0
    if edit.start - 1 > lane.head:
        key, hour = slots[units[edit.start - 1].slot].begin, slots[units[edit.start - 1].slot].clock
    for index in range(edit.first_piece, edit.end_piece):
        piece = state.pieces[index]
        if piece.kind == STAYS:
            for position in range(piece.start, min(piece.stop, edit.tail)):
                slots[units[position].slot].leaves = 0
            last = slots[units[piece.stop - 1].slot]
            key, hour = last.begin, last.clock
            continue
        latest = math.inf
        if index + 1 < edit.end_piece:  # the next piece, or the one after it, stays
            after = index + 1 + (state.pieces[index + 1].kind != STAYS)
            if after < edit.end_piece:
                latest = slots[units[state.pieces[after].start].slot].begin
        if not below(state, 4):  # so that it sometimes takes its tool sooner
            hour = key
        for position in range(piece.start, piece.stop):
            number = gene_in(tables, state, piece, position, edit.line)
            source = -1 if piece.kind == NEW else units[position].slot
            if source >= 0:
                hour = max(hour, slots[source].linked)
            key = max(min(hour, latest - MOST_EXTRAS * _TICK), key + _TICK)
            hour += tables.genes[number].labour * tables.frames[edit.line].pace
            _add_extra(state, key, number, source)


@inlined
def _add_extra(state: State, key: float, gene: int, source: int) -> None:
    extra = state.extras[min(state.status[0].extras, MOST_EXTRAS - 1)]
    extra.key, extra.gene, extra.source = key, gene, source
    state.status[0].extras += 1


@inlined
def _take_steps_along(tables: Tables, state: State, extra: Record) -> None:
    operations, slots, count = tables.operations, state.slots, len(tables.lines)
    gene, key = tables.genes[extra.gene], extra.key
    while gene.operation + 1 < len(operations) and not operations[gene.operation + 1].steps:
        step, source = gene.operation + 1, -1
        if extra.source < 0:
            first = tables.choice_start[step]
            line = tables.choices[first + below(state, tables.choice_start[step + 1] - first)]
            number = step * count + line
        else:
            source = state.marks[step].last
            if slots[source].leaves or slots[source].begin > key:
                break
            number, slots[source].leaves = slots[source].gene, 1
        key += gene.labour * tables.frames[gene.line].pace + _TICK
        _add_extra(state, key, number, source)
        gene = tables.genes[number]
    step, key = tables.genes[extra.gene].operation, extra.key
    while not operations[step].steps:
        step -= 1
        source = state.marks[step].last
        if slots[source].leaves or slots[source].begin <= key or source < tables.rules[0].frozen:
            break
        gene, slots[source].leaves = tables.genes[slots[source].gene], 1
        key -= gene.labour * tables.frames[gene.line].pace + _TICK
        _add_extra(state, key, slots[source].gene, source)


@inlined
def _merge(tables: Tables, state: State) -> bool:
    status, extras, order = state.status[0], state.extras, state.scratch
    kept = 0
    for slot in state.slots[: status.length]:
        kept += 1 - slot.leaves
    fits = status.extras <= MOST_EXTRAS and kept + status.extras <= len(state.trial)
    count = status.extras if fits else 0
    for index in range(count):
        place = index
        while place and extras[order[place - 1]].key > extras[index].key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index
    length, taken, frozen = 0, 0, tables.rules[0].frozen
    for index in range(status.length + 1):
        begin = state.slots[index].begin if index < status.length else math.inf
        while taken < count and index >= frozen and extras[order[taken]].key < begin:
            state.trial[length].gene, state.trial[length].source = extras[order[taken]].gene, -1
            length, taken = length + 1, taken + 1
        if index < status.length:
            slot = state.slots[index]
            if not slot.leaves:
                state.trial[length].gene, state.trial[length].source = slot.gene, index
                length += 1
            slot.leaves = 0
    status.trial_length = length
    return fits
