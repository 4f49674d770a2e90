"""The moves. Each writes a random proposal into the state, or says that it found none.

No move touches the frozen start, or takes a job outside its least and most units.
"""

from pcsched.compiler import called, inlined
from pcsched.search.local import picks
from pcsched.search.local.chance import below, distance
from pcsched.search.local.segments import begin, end, leave_out, put, put_foreign, put_new
from pcsched.search.local.splicing import TICK, relocate
from pcsched.search.local.state import MOVED, STAYS, Lane, State
from pcsched.search.local.tables import Tables, gene_on

SHIFT, SWAP, RELINK, TRANSFER, EXCHANGE, RESTORE, TRADE, JOIN, DROP, ADD, REPLACE = range(11)


@inlined
def propose(tables: Tables, state: State, kind: int) -> bool:
    status = state.status[0]
    status.edits = status.segments = status.insertions = 0
    status.add_count = status.drop_count = 0
    status.blind = False
    lane = state.lanes[below(state, len(state.lanes)) if len(state.lanes) > 1 else 0]
    if kind >= ADD:
        line, gap = picks.addition(tables, state, lane)
        lane = state.lanes[line]
        if not gap:
            return False
        return add(tables, state, lane, gap) if kind == ADD else replace(tables, state, lane, gap)
    if lane.end < lane.first:
        return False
    position = picks.anywhere(state, lane)
    if tables.rules[0].chained and below(state, 16) < tables.rules[0].focus:
        slot = picks.critical(tables, state)
        if slot >= 0:
            position = state.slots[slot].position
            lane = state.lanes[tables.genes[state.slots[slot].gene].line]
    if kind == DROP:
        return drop(tables, state, lane, position)
    if kind == RELINK:
        return relink(tables, state, lane, position)
    if kind == TRADE:
        return trade(tables, state, lane, position)
    if kind == JOIN:
        return join(tables, state, lane, position)
    start, stop = picks.block(tables, state, lane, position)
    if kind == SHIFT:
        return shift(tables, state, lane, start, stop)
    if kind == SWAP:
        return swap(tables, state, lane, start, stop)
    if kind == RESTORE:
        return restore(tables, state, lane, start, stop)
    other = picks.other_line(tables, state, start)
    if other.line == lane.line:
        return False
    near = picks.across(tables, state, lane, start, other)
    if kind == TRANSFER:
        return transfer(tables, state, lane, start, stop, other, near)
    return exchange(tables, state, lane, start, stop, other, near)


@inlined
def shift(tables: Tables, state: State, lane: Lane, start: int, stop: int) -> bool:
    """Move a block earlier or later on its line."""
    if below(state, 2):
        low, high, near = stop + 1, lane.end + 1, stop + distance(state, lane)
    else:
        low, high, near = lane.first, start - 1, start - distance(state, lane)
    if low > high:
        return False
    gap = picks.cheap_gap(tables, state, state.units[start], state.units[stop - 1], near, low, high)
    return _along(state, lane, start, stop, gap)


@inlined
def swap(tables: Tables, state: State, lane: Lane, start: int, stop: int) -> bool:
    """Exchange a block with a later one on its line."""
    position = stop + distance(state, lane)
    if position > lane.end:
        return False
    other_start, other_stop = picks.block(tables, state, lane, position)
    if other_start < stop:
        return False
    begin(state, lane, start)
    put(state, other_start, other_stop, MOVED)
    put(state, stop, other_start, STAYS)
    put(state, start, stop, MOVED)
    end(state, lane, other_stop)
    return True


@inlined
def relink(tables: Tables, state: State, lane: Lane, gap: int) -> bool:
    """Fill a gap with a stretch from elsewhere on the line, chosen for its three changeovers."""
    start = picks.quick_follower(tables, state, lane, gap)
    if gap - 1 <= start <= gap:
        return False
    stop = picks.cheap_end(tables, state, start, gap, gap - 1 if start < gap else lane.end + 1)
    return _along(state, lane, start, stop, gap)


@inlined
def transfer(
    tables: Tables, state: State, lane: Lane, start: int, stop: int, other: Lane, near: int
) -> bool:
    """Move a block to another line."""
    head, tail = state.units[start], state.units[stop - 1]
    gap = picks.cheap_gap(tables, state, head, tail, near, other.first, other.end + 1)
    return _between(tables, state, lane, start, stop, other, gap, gap)


@inlined
def exchange(
    tables: Tables, state: State, lane: Lane, start: int, stop: int, other: Lane, near: int
) -> bool:
    """Exchange a block with one on another line, or the two lines' ends."""
    if not other.first <= near <= other.end:
        return False
    other_start, other_stop = picks.block(tables, state, other, near)
    if not below(state, 16):
        stop, other_stop = lane.end + 1, other.end + 1
    return _between(tables, state, lane, start, stop, other, other_start, other_stop)


@called
def restore(tables: Tables, state: State, lane: Lane, start: int, stop: int) -> bool:
    """Put a block back where the earlier plan had its first unit."""
    operation = tables.genes[state.units[start].gene].operation
    gene = picks.gene_for(tables, state, operation)
    other = state.lanes[tables.genes[gene].line]
    first, count = tables.home_start[gene], tables.home_start[gene + 1] - tables.home_start[gene]
    if not count:
        return False
    home, gap, latest = tables.homes[first + below(state, count)], other.first, -1
    for position in range(other.first, other.end + 1):
        gene = state.units[position].gene
        for theirs in tables.homes[tables.home_start[gene] : tables.home_start[gene + 1]]:
            if latest < theirs < home and not start <= position < stop:
                gap, latest = position + 1, theirs
    state.status[0].blind = True
    if other.line != lane.line:
        return _between(tables, state, lane, start, stop, other, gap, gap)
    return not start <= gap <= stop and _along(state, lane, start, stop, gap)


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
            slot = state.slots[state.marks[host].last]
            relocate(tables, state, mover, slot.begin, tables.genes[slot.gene].line)
    state.status[0].blind = True
    return True


@called
def join(tables: Tables, state: State, lane: Lane, position: int) -> bool:
    """A step goes next to another of its product on its line, to spare a set-up. Its job's earlier
    steps may go next to that job's too."""
    units, slots, found, other = state.units, state.slots, 0, 0
    for each in range(lane.head + 1, lane.end + 1):
        if units[each].product == units[position].product and abs(each - position) > 1:
            found += 1
            other = each if not below(state, found) else other
    if not found:
        return False
    own, theirs = tables.genes[units[position].gene], tables.genes[units[other].gene]
    side = TICK if below(state, 2) else -TICK
    for back in range(1 + below(state, 1 + min(own.step, theirs.step))):
        slot = slots[state.marks[theirs.operation - back].last]
        relocate(
            tables, state, own.operation - back, slot.begin + side, tables.genes[slot.gene].line
        )
    state.status[0].blind = True
    return True


@inlined
def add(tables: Tables, state: State, lane: Lane, gap: int) -> bool:
    """Add the job that was picked."""
    status = state.status[0]
    begin(state, lane, gap)
    put_new(tables, state, gene_on(tables, status.added, lane.line), status.add_count)
    end(state, lane, gap)
    return True


@inlined
def drop(tables: Tables, state: State, lane: Lane, start: int) -> bool:
    """Drop a job, or some units of one product."""
    stop = picks.removal(tables, state, lane, start)
    begin(state, lane, start)
    leave_out(tables, state, start, stop)
    end(state, lane, stop)
    return stop > start


@inlined
def replace(tables: Tables, state: State, lane: Lane, gap: int) -> bool:
    """Add the job that was picked, and drop another: mostly one nearby."""
    status, other = state.status[0], lane
    if below(state, 4):
        start = gap + (distance(state, lane) - 1 if below(state, 2) else -distance(state, lane))
    else:
        other = state.lanes[below(state, len(state.lanes))]
        start = picks.anywhere(state, other)
    if other.line != lane.line:
        dropped = drop(tables, state, other, start)
        return dropped and status.added != status.dropped and add(tables, state, lane, gap)
    stop = picks.removal(tables, state, lane, start)
    if stop == start or status.added == status.dropped:
        return False
    begin(state, lane, min(start, gap))
    leave_out(tables, state, start, stop)
    put(state, stop, gap, STAYS)
    put_new(tables, state, gene_on(tables, status.added, lane.line), status.add_count)
    put(state, gap, start, STAYS)
    end(state, lane, max(stop, gap))
    return True


@inlined
def _along(state: State, lane: Lane, start: int, stop: int, gap: int) -> bool:
    begin(state, lane, min(start, gap))
    put(state, stop, gap, STAYS)
    put(state, start, stop, MOVED)
    put(state, gap, start, STAYS)
    end(state, lane, max(stop, gap))
    return True


@called
def _between(
    tables: Tables,
    state: State,
    lane: Lane,
    start: int,
    stop: int,
    other: Lane,
    other_start: int,
    other_stop: int,
) -> bool:
    """Two lines trade stretches, of which the second may be empty."""
    for _ in range(2):
        begin(state, other, other_start)
        if not put_foreign(tables, state, start, stop):
            return False
        leave_out(tables, state, other_start, other_stop)
        end(state, other, other_stop)
        lane, start, stop, other, other_start, other_stop = (
            other, other_start, other_stop, lane, start, stop
        )  # fmt: skip
    return True
