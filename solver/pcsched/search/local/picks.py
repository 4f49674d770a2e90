"""The random choices that moves are made of: a line, a block of units, a place to put it."""

import math

from pcsched.compiler import called, inlined
from pcsched.search.local.chance import batch, below, distance
from pcsched.search.local.state import State
from pcsched.search.local.tables import Record, Tables
from pcsched.search.local.timing import clock, switch, worked


@inlined
def line_for(tables: Tables, state: State, operation: int) -> Record:
    """One of the lines that can do an operation."""
    if len(state.lanes) == 1:
        return state.lanes[0]
    first = tables.choice_start[operation]
    choice = first + below(state, tables.choice_start[operation + 1] - first)
    return state.lanes[tables.choices[choice]]


@inlined
def other_line(tables: Tables, state: State, position: int) -> Record:
    """Another line that can do the unit at a position; its own, if there is none."""
    gene = tables.genes[state.units[position].gene]
    first, last = tables.choice_start[gene.operation], tables.choice_start[gene.operation + 1] - 1
    line = tables.choices[first + below(state, last - first)]
    return state.lanes[tables.choices[last] if line == gene.line else line]


@inlined
def first_step(tables: Tables, operation: int) -> int:
    while not tables.operations[operation].steps:
        operation -= 1
    return operation


@inlined
def anywhere(state: State, lane: Record) -> int:
    """A unit that may be moved. The line must have one."""
    return lane.first + below(state, lane.end + 1 - lane.first)


@inlined
def block(tables: Tables, state: State, lane: Record, position: int) -> tuple[int, int]:
    """Around a position: one unit, its product's run, its family's run, or any stretch."""
    units, end = state.units, lane.end + 1
    start, stop, kind = position, position + 1, below(state, 16 if tables.rules[0].chained else 8)
    if kind < 2 or kind > 7:
        return start, stop
    if kind < 6:
        product, group = units[position].product, units[position].group
        family = kind >= 4 and len(tables.changeover) > 2
        while start > lane.first and (
            units[start - 1].group == group if family else units[start - 1].product == product
        ):
            start -= 1
        while units[stop].group == group if family else units[stop].product == product:
            stop += 1
        return start, stop
    # Of a few ends for the stretch, take the one that closes the hole it leaves most cheaply.
    nearest, least = min(start + distance(state, lane), end), math.inf
    for after in range(nearest, min(nearest + 6, end) + 1):
        hours = switch(tables.changeover, units[start - 1], units[after])
        hours -= switch(tables.changeover, units[after - 1], units[after])
        if hours < least:
            stop, least = after, hours
    return start, stop


@inlined
def cheap_gap(
    tables: Tables, state: State, head: Record, tail: Record, near: int, low: int, high: int
) -> int:
    """Of a few positions from `low` to `high`, the one where a block adds the least changeover."""
    radius, table = (1 << below(state, 4)) - 1, tables.changeover
    near = max(low, min(near, high))
    best, least = near, math.inf
    for gap in range(max(low, near - radius), min(high, near + radius) + 1):
        before, after = state.units[gap - 1], state.units[gap]
        hours = 1e-6 * abs(gap - near) - switch(table, before, after)
        hours += switch(table, before, head) + switch(table, tail, after)
        if hours < least:
            best, least = gap, hours
    return best


@inlined
def quick_follower(tables: Tables, state: State, lane: Record, gap: int) -> int:
    """Of some units around a gap, the one that is quickest to change over to there."""
    before, width = state.units[gap - 1], tables.rules[0].width
    low, high = max(gap - 4 * width, lane.first), min(gap + 4 * width, lane.end)
    first = low + below(state, high - low + 1)
    best, least = gap, math.inf
    for position in range(first, first + min(2 + below(state, width), high - low)):
        position -= (high - low + 1) * (position > high)
        hours = switch(tables.changeover, before, state.units[position])
        if hours < least and position != gap:
            best, least = position, hours
    return best


@inlined
def cheap_end(tables: Tables, state: State, start: int, gap: int, furthest: int) -> int:
    """Of some ends for a stretch that is to fill a gap, the one with the least changeover."""
    units, table = state.units, tables.changeover
    best, least = start + 1, math.inf
    for stop in range(
        start + 1, min(start + 1 + below(state, 2 * tables.rules[0].width), furthest) + 1
    ):
        hours = switch(table, units[start - 1], units[stop]) + switch(
            table, units[stop - 1], units[gap]
        )
        hours -= switch(table, units[stop - 1], units[stop])
        if hours < least:
            best, least = stop, hours
    return best


@inlined
def position_at(state: State, lane: Record, time: float) -> int:
    """The line's first position that finishes after `time`."""
    low, count = lane.head, lane.end + 1 - lane.head
    while count > 1:
        half = count >> 1
        low += half if state.units[low + half].finish <= time else 0
        count -= half
    return low + 1


@called
def across(tables: Tables, state: State, lane: Record, position: int, other: Record) -> int:
    """A position on the other line at about the same time; now and then, one further off."""
    time = (state.units[position - 1].finish + state.units[position].finish) / 2
    own, theirs = tables.lines[lane.line], tables.lines[other.line]
    if own.spell_end != theirs.spell_end:
        time = worked(theirs, tables.spells, clock(own, tables.spells, time))
    near, kind = position_at(state, other, time), below(state, 4)
    if kind < 2:
        return near + (distance(state, other) if kind else -distance(state, other))
    return near


@inlined
def addition(tables: Tables, state: State, lane: Record) -> tuple[int, int]:
    """Set the job and count to add. Gives its line and the position that it would take, or 0."""
    status = state.status[0]
    gap = lane.first + below(state, lane.end + 2 - lane.first)
    lengthens = gap > lane.head + 1 and below(state, 8) == 0
    if lengthens:
        status.added = tables.genes[state.units[gap - 1].gene].operation
    else:
        status.added = tables.candidates[below(state, len(tables.candidates))]
    job = tables.operations[status.added]
    room = min(job.most - state.marks[status.added].made, len(state.slots) - status.length)
    if room <= 0 or not job.steps:
        return lane.line, 0
    status.add_count, status.blind = batch(state, room), job.steps > 1
    if lengthens:
        return lane.line, gap
    if len(state.lanes) > 1:
        lane = line_for(tables, state, status.added)
        gap = lane.first + below(state, lane.end + 2 - lane.first)
    gene = tables.genes[status.added * len(state.lanes) + lane.line]
    if gene.due < math.inf and below(state, 8):
        gap = position_at(state, lane, gene.due)
        gap += distance(state, lane) - 1 if below(state, 3) == 0 else -distance(state, lane)
        if gene.ready > state.units[max(min(gap, lane.end), lane.head)].finish:
            gap = position_at(state, lane, gene.ready) + below(state, 3)
    return lane.line, cheap_gap(tables, state, gene, gene, gap, lane.first, lane.end + 1)


@inlined
def removal(tables: Tables, state: State, lane: Record, start: int) -> int:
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
    status.drop_count = stop - start
    status.blind |= job.steps > 1
    return stop
