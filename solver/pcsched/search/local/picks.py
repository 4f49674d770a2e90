"""The random choices that moves are made of: a line, a block of units, a place to put it."""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import finish_at, worked
from pcsched.decoder.records import Mounting
from pcsched.decoder.rule import switch
from pcsched.search.local.chance import batch, below, distance
from pcsched.search.local.state import Lane, State
from pcsched.search.local.tables import Tables, gene_on

_MOST_LINES_TRIED = 6


@inlined
def gene_for(tables: Tables, state: State, operation: int) -> int:
    """An operation on any of the lines that can do it."""
    first, end = tables.operations[operation].first_gene, tables.operations[operation].end_gene
    return first + below(state, end - first)


@inlined
def other_line(tables: Tables, state: State, position: int) -> Lane:
    """Another line that can do the unit at a position, more often a quick one; its own, if there
    is none."""
    own = state.units[position].gene
    operation = tables.operations[tables.genes[own].operation]
    first, last, best = operation.first_gene, operation.end_gene - 1, -1
    for _ in range(1 + below(state, min(last - first, _MOST_LINES_TRIED))):
        gene = first + below(state, last - first)
        gene = last if gene == own else gene
        if best < 0 or tables.genes[gene].labour < tables.genes[best].labour:
            best = gene
    return state.lanes[tables.genes[best].line]


@inlined
def anywhere(state: State, lane: Lane) -> int:
    """A unit that may be moved. The line must have one."""
    return lane.first + below(state, lane.end + 1 - lane.first)


@inlined
def critical(tables: Tables, state: State) -> int:
    """A slot that may be moved: one to blame for a loss, if a few draws find one."""
    frozen, number = tables.rules[0].frozen, -1
    for _ in range(16):
        number = state.roster[frozen + below(state, state.status[0].length - frozen)]
        if state.nodes[number].losers:
            break
    return number


@inlined
def block(tables: Tables, state: State, lane: Lane, position: int) -> tuple[int, int]:
    """Around a position: one unit, its product's run, its family's run, or any stretch."""
    units, end = state.units, lane.end + 1
    start, stop, kind = position, position + 1, below(state, 16 if tables.rules[0].routed else 8)
    if kind < 2 or kind > 7:
        return start, stop
    if kind < 6:
        product, group = units[position].product, units[position].column
        family = kind >= 4 and tables.rules[0].grouped
        while start > lane.first and (
            units[start - 1].column == group if family else units[start - 1].product == product
        ):
            start -= 1
        while units[stop].column == group if family else units[stop].product == product:
            stop += 1
        return start, stop
    # Of a few ends for the stretch, take the one that closes the hole it leaves most cheaply.
    nearest, least = min(start + distance(state, lane), end), math.inf
    for after in range(nearest, min(nearest + 6, end) + 1):
        hours = switch(tables, units[start - 1], units[after])
        hours -= switch(tables, units[after - 1], units[after])
        if hours < least:
            stop, least = after, hours
    return start, stop


@inlined
def cheap_gap(
    tables: Tables, state: State, head: Mounting, tail: Mounting, near: int, low: int, high: int
) -> int:
    """Of a few positions from `low` to `high`, the one where a block adds the least changeover."""
    radius = (1 << below(state, 4)) - 1
    near = max(low, min(near, high))
    best, least = near, math.inf
    for gap in range(max(low, near - radius), min(high, near + radius) + 1):
        before, after = state.units[gap - 1], state.units[gap]
        hours = 1e-6 * abs(gap - near) - switch(tables, before, after)
        hours += switch(tables, before, head) + switch(tables, tail, after)
        if hours < least:
            best, least = gap, hours
    return best


@called
def foreign_gap(tables: Tables, state: State, start: int, stop: int, other: Lane, near: int) -> int:
    """A `cheap_gap` on another line, by that line's changeovers. 0 if it cannot do the block."""
    head = gene_on(tables, tables.genes[state.units[start].gene].operation, other.line)
    tail = gene_on(tables, tables.genes[state.units[stop - 1].gene].operation, other.line)
    if min(head, tail) < 0:
        return 0
    genes = tables.genes
    return cheap_gap(tables, state, genes[head], genes[tail], near, other.first, other.end + 1)


@inlined
def quick_follower(tables: Tables, state: State, lane: Lane, gap: int) -> int:
    """Of some units around a gap, the one that is quickest to change over to there."""
    before, width = state.units[gap - 1], tables.rules[0].width
    low, high = max(gap - 4 * width, lane.first), min(gap + 4 * width, lane.end)
    first = low + below(state, high - low + 1)
    best, least = gap, math.inf
    for position in range(first, first + min(2 + below(state, width), high - low)):
        position -= (high - low + 1) * (position > high)
        hours = switch(tables, before, state.units[position])
        if hours < least and position != gap:
            best, least = position, hours
    return best


@inlined
def cheap_end(tables: Tables, state: State, start: int, gap: int, furthest: int) -> int:
    """Of some ends for a stretch that is to fill a gap, the one with the least changeover."""
    units = state.units
    best, least = start + 1, math.inf
    for stop in range(
        start + 1, min(start + 1 + below(state, 2 * tables.rules[0].width), furthest) + 1
    ):
        hours = switch(tables, units[start - 1], units[stop])
        hours += switch(tables, units[stop - 1], units[gap])
        hours -= switch(tables, units[stop - 1], units[stop])
        if hours < least:
            best, least = stop, hours
    return best


@inlined
def finish_of(tables: Tables, state: State, position: int) -> float:
    """On the clock if lines are coupled, and else in hours worked."""
    unit = state.units[position]
    return state.slots[unit.slot].finish if tables.rules[0].coupled else unit.finish


@inlined
def position_at(tables: Tables, state: State, lane: Lane, time: float) -> int:
    """The line's first position whose `finish_of` is after `time`."""
    low, count = lane.head, lane.end + 1 - lane.head
    while count > 1:
        half = count >> 1
        low += half if finish_of(tables, state, low + half) <= time else 0
        count -= half
    return low + 1


@called
def across(tables: Tables, state: State, lane: Lane, position: int, other: Lane) -> int:
    """A position on the other line at about the same time; now and then, one further off."""
    time = (finish_of(tables, state, position - 1) + finish_of(tables, state, position)) / 2
    differ = tables.calendars[lane.line].end != tables.calendars[other.line].end
    if differ and not tables.rules[0].coupled:
        time = worked(tables, other.line, finish_at(tables, lane.line, time))
    near, kind = position_at(tables, state, other, time), below(state, 4)
    if kind < 2:
        return near + (distance(state, other) if kind else -distance(state, other))
    return near


@inlined
def addition(tables: Tables, state: State, lane: Lane) -> tuple[int, int]:
    """Set the job and count to add. Gives its line and the position that it would take, or 0."""
    status = state.status[0]
    gap = lane.first + below(state, lane.end + 2 - lane.first)
    lengthens = gap > lane.head + 1 and below(state, 8) == 0
    if lengthens:
        status.added = tables.genes[state.units[gap - 1].gene].operation
    else:
        status.added = tables.candidates[below(state, len(tables.candidates))]
    job = tables.operations[status.added]
    room = min(job.most - state.marks[status.added].made, len(state.best) - status.length)
    if room <= 0 or not job.steps:
        return lane.line, 0
    status.add_count = batch(state, room)
    if lengthens:
        return lane.line, gap
    if len(state.lanes) > 1:
        lane = state.lanes[tables.genes[gene_for(tables, state, status.added)].line]
        gap = lane.first + below(state, lane.end + 2 - lane.first)
    gene = tables.genes[gene_on(tables, status.added, lane.line)]
    if gene.due < math.inf and below(state, 8):
        due, ready = gene.due, gene.ready
        if tables.rules[0].coupled:
            due, ready = job.due, gene.release
        gap = position_at(tables, state, lane, due)
        gap += distance(state, lane) - 1 if below(state, 3) == 0 else -distance(state, lane)
        if ready > finish_of(tables, state, max(min(gap, lane.end), lane.head)):
            gap = position_at(tables, state, lane, ready) + below(state, 3)
    return lane.line, cheap_gap(tables, state, gene, gene, gap, lane.first, lane.end + 1)


@inlined
def removal(tables: Tables, state: State, lane: Lane, start: int) -> int:
    """Set the job and count to drop from `start` on. Gives the position after them."""
    status = state.status[0]
    if not lane.first <= start <= lane.end:
        return start
    gene = state.units[start].gene
    status.dropped = tables.genes[gene].operation
    job = tables.operations[status.dropped]
    spare = state.marks[status.dropped].made - job.least
    spare = batch(state, spare) if spare > 0 else 0
    stop = start
    while stop - start < spare and stop <= lane.end and state.units[stop].gene == gene:
        stop += 1
    status.drop_start, status.drop_count = start, stop - start
    return stop
