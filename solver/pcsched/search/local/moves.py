"""The moves. Each writes a random proposal into the state, or says that it found none.

No move touches the frozen start, or takes a job outside its least and most units.
"""

from pcsched.compiler import called, inlined
from pcsched.search import tuning
from pcsched.search.local import picks
from pcsched.search.local.chance import below, distance, happens
from pcsched.search.local.job_moves import join, overtake, reschedule
from pcsched.search.local.list_moves import in_window, slip, trade
from pcsched.search.local.segments import begin, end, leave_out, put, put_foreign, put_new
from pcsched.search.local.state import MOVED, STAYS, Lane, State
from pcsched.search.local.tables import Tables, gene_on

SHIFT, SWAP, RELINK, TRANSFER, EXCHANGE, RESTORE = range(6)
OVERTAKE, RESCHEDULE, JOIN, SLIP, SLIP_ACROSS, TRADE, DROP, ADD, REPLACE = range(6, 15)
FOCUS, ROOMY = tuning.TUNING.focus, tuning.TUNING.roomy


@inlined
def propose(tables: Tables, state: State, kind: int) -> bool:
    status, rules = state.status[0], tables.rules[0]
    status.move += 1
    status.edits = status.segments = status.insertions = status.leavers = 0
    status.add_count = status.drop_count = 0
    status.blind = status.played = False
    status.patient = rules.listed and happens(state, rules.patient_share)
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
    if rules.listed:
        number, status.roomy = in_window(tables, state), False
        if kind == TRADE:
            return trade(tables, state, number)
        if kind in (SLIP, SLIP_ACROSS):
            return slip(tables, state, number, kind == SLIP_ACROSS)
        position = state.nodes[number].position
        lane = state.lanes[tables.genes[state.slots[number].gene].line]
    if rules.routed:
        status.roomy = happens(state, ROOMY)
        if kind == OVERTAKE or (not rules.listed and happens(state, FOCUS)):
            number = picks.critical(tables, state)
            position = state.nodes[number].position
            lane = state.lanes[tables.genes[state.slots[number].gene].line]
        if kind == OVERTAKE:
            return overtake(tables, state, state.units[position].slot)
        if kind == RESCHEDULE:
            return reschedule(tables, state, state.units[position].slot)
    if kind == JOIN:
        return join(tables, state, state.units[position].slot)
    if kind == DROP:
        return drop(tables, state, lane, position)
    if kind == RELINK:
        return relink(tables, state, lane, position)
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
    gap = picks.foreign_gap(tables, state, start, stop, other, near)
    return gap > 0 and _between(tables, state, lane, start, stop, start, other, gap, gap, gap)


@inlined
def exchange(
    tables: Tables, state: State, lane: Lane, start: int, stop: int, other: Lane, near: int
) -> bool:
    """Exchange a block with one on another line, or the two lines' ends. Where changeovers differ,
    each block may seek a cheap gap near the other's place."""
    if not other.first <= near <= other.end:
        return False
    other_start, other_stop = picks.block(tables, state, other, near)
    gap, other_gap = start, other_start
    if not below(state, 16):
        stop, other_stop = lane.end + 1, other.end + 1
    elif tables.rules[0].grouped and below(state, 2):
        gap = picks.foreign_gap(tables, state, other_start, other_stop, lane, start)
        other_gap = picks.foreign_gap(tables, state, start, stop, other, other_start)
    return min(gap, other_gap) > 0 and _between(
        tables, state, lane, start, stop, gap, other, other_start, other_stop, other_gap
    )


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
        return _between(tables, state, lane, start, stop, start, other, gap, gap, gap)
    return not start <= gap <= stop and _along(state, lane, start, stop, gap)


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
    gap: int,
    other: Lane,
    other_start: int,
    other_stop: int,
    other_gap: int,
) -> bool:
    """Two lines trade stretches, of which the second may be empty. Each line takes the other's
    into its gap."""
    for _ in range(2):
        other_gap = other_start if other_start < other_gap <= other_stop else other_gap
        begin(state, other, min(other_start, other_gap))
        put(state, other_stop, other_gap, STAYS)
        if not put_foreign(tables, state, start, stop):
            return False
        leave_out(tables, state, other_start, other_stop)
        put(state, other_gap, other_start, STAYS)
        end(state, other, max(other_stop, other_gap))
        lane, start, stop, gap, other, other_start, other_stop, other_gap = (
            other, other_start, other_stop, other_gap, lane, start, stop, gap
        )  # fmt: skip
    return True
