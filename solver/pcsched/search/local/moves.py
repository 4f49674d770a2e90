"""The moves. Each writes a random proposal into the state, or says that it found none.

No move touches the frozen start or takes a product outside its least and most units.
"""

import math

from pcsched.compiler import inlined
from pcsched.search.local.chance import batch, below, distance
from pcsched.search.local.tables import OLD, State, Tables
from pcsched.search.local.timeline import switch

SHIFT, SWAP, REPLACE, ADD, DROP = range(5)


@inlined
def propose(tables: Tables, state: State, kind: int) -> bool:
    status = state.status[0]
    status.pieces = status.add_count = status.drop_count = 0
    if status.length == tables.rules[0].frozen and kind != ADD:
        return False
    if kind == SHIFT:
        return shift(tables, state)
    if kind == SWAP:
        return swap(tables, state)
    return remix(tables, state, kind != DROP, kind != ADD)


@inlined
def shift(tables: Tables, state: State) -> bool:
    """Move a block of units earlier or later."""
    start, stop = _block(tables, state, _anywhere(tables, state))
    head, tail = state.units[start].product, state.units[stop - 1].product
    if below(state, 2):
        low, high = stop + 1, state.status[0].length + 1
        near = stop + distance(state)
    else:
        low, high = tables.rules[0].frozen + 1, start - 1
        near = start - distance(state)
    if low > high:
        return False
    gap = _cheap_gap(tables, state, head, tail, near, low, high)
    first, middle, last = (start, stop, gap) if gap > stop else (gap, start, stop)
    state.status[0].start = first
    _keep(state, middle, last)
    _keep(state, first, middle)
    return _keep_rest(state, last)


@inlined
def swap(tables: Tables, state: State) -> bool:
    """Exchange two blocks."""
    start, stop = _block(tables, state, _anywhere(tables, state))
    other = stop + distance(state)
    if other > state.status[0].length:
        return False
    other_start, other_stop = _block(tables, state, other)
    if other_start < stop:
        return False
    state.status[0].start = start
    _keep(state, other_start, other_stop)
    _keep(state, stop, other_start)
    _keep(state, start, stop)
    return _keep_rest(state, other_stop)


@inlined
def remix(tables: Tables, state: State, adds: bool, drops: bool) -> bool:
    """Add units of one product, drop units of another, or replace these with those."""
    status = state.status[0]
    start = stop = gap = 0
    if adds:
        gap = _choose_addition(tables, state)
        if not gap:
            return False
        start = stop = gap
    if drops:
        start = _anywhere(tables, state)
        if adds and below(state, 4):
            start = gap + (distance(state) - 1 if below(state, 2) else -distance(state))
        stop = _choose_removal(tables, state, start)
        gap = gap if adds else start
        if stop == start or (adds and status.added == status.dropped):
            return False
    if status.length + status.add_count - status.drop_count + 2 > len(state.units):
        return False
    status.start = min(start, gap)
    _keep(state, stop, gap)
    if adds:
        piece = state.pieces[status.pieces]
        piece.start, piece.stop, piece.product = 0, status.add_count, status.added
        status.pieces += 1
    _keep(state, gap, start)
    return _keep_rest(state, max(stop, gap))


@inlined
def _choose_addition(tables: Tables, state: State) -> int:
    """Set the product and count to add. Gives the position that they would take, or 0."""
    status = state.status[0]
    low, high = tables.rules[0].frozen + 1, status.length + 1
    gap = low + below(state, high - low + 1)
    lengthens = gap > 1 and below(state, 8) == 0
    if lengthens:
        status.added = state.units[gap - 1].product
    else:
        status.added = tables.candidates[below(state, len(tables.candidates))]
    product = tables.products[status.added]
    room = product.most - state.made[status.added]
    if room <= 0:
        return 0
    status.add_count = batch(state, room)
    if lengthens:
        return gap
    if product.due < math.inf and below(state, 8):
        gap = _position_at(state, product.due)
        gap += distance(state) - 1 if below(state, 3) == 0 else -distance(state)
        if product.ready > state.units[max(min(gap, status.length), 0)].finish:
            gap = _position_at(state, product.ready) + below(state, 3)
    return _cheap_gap(tables, state, status.added, status.added, gap, low, high)


@inlined
def _choose_removal(tables: Tables, state: State, start: int) -> int:
    """Set the product and count to drop from `start` on. Gives the position after them."""
    status = state.status[0]
    if not tables.rules[0].frozen < start <= status.length:
        return start
    status.dropped = state.units[start].product
    spare = state.made[status.dropped] - tables.products[status.dropped].least
    spare = batch(state, spare) if spare > 0 else 0
    stop = start
    while stop - start < spare and state.units[stop].product == status.dropped:
        stop += 1
    status.drop_count = stop - start
    return stop


@inlined
def _block(tables: Tables, state: State, position: int) -> tuple[int, int]:
    """Around a position: one unit, its product's run, its family's run, or any stretch."""
    units, end = state.units, state.status[0].length + 1
    start, stop, kind = position, position + 1, below(state, 8)
    if kind < 2:
        return start, stop
    if kind < 6:
        product, group = units[position].product, units[position].group
        family = kind >= 4 and len(tables.changeover) > 2
        while start > tables.rules[0].frozen + 1 and (
            units[start - 1].group == group if family else units[start - 1].product == product
        ):
            start -= 1
        while units[stop].group == group if family else units[stop].product == product:
            stop += 1
        return start, stop
    # Of a few ends for the stretch, take the one that closes the hole it leaves most cheaply.
    nearest, least = min(start + distance(state), end), math.inf
    for after in range(nearest, min(nearest + 6, end) + 1):
        hours = switch(tables, units[start - 1], units[after])
        hours -= switch(tables, units[after - 1], units[after])
        if hours < least:
            stop, least = after, hours
    return start, stop


@inlined
def _cheap_gap(
    tables: Tables, state: State, head: int, tail: int, near: int, low: int, high: int
) -> int:
    """Of a few positions from `low` to `high`, the one where a block adds the least changeover."""
    radius = (1 << below(state, 4)) - 1
    near = max(low, min(near, high))
    head_group, tail_group = tables.products[head].group, tables.products[tail].group
    best, least = near, math.inf
    for gap in range(max(low, near - radius), min(high, near + radius) + 1):
        before, after = state.units[gap - 1], state.units[gap]
        hours = 1e-6 * abs(gap - near) - switch(tables, before, after)
        hours += 0.0 if before.product == head else tables.changeover[before.group, head_group]
        hours += 0.0 if after.product == tail else tables.changeover[tail_group, after.group]
        if hours < least:
            best, least = gap, hours
    return best


@inlined
def _position_at(state: State, time: float) -> int:
    """The first position that finishes after `time`."""
    low, count = 0, state.status[0].length + 1
    while count > 1:
        half = count // 2
        low += half if state.units[low + half].finish <= time else 0
        count -= half
    return low + 1


@inlined
def _anywhere(tables: Tables, state: State) -> int:
    frozen = tables.rules[0].frozen
    return frozen + 1 + below(state, state.status[0].length - frozen)


@inlined
def _keep(state: State, start: int, stop: int) -> None:
    if start < stop:
        piece = state.pieces[state.status[0].pieces]
        piece.start, piece.stop, piece.product = start, stop, OLD
        state.status[0].pieces += 1


@inlined
def _keep_rest(state: State, start: int) -> bool:
    state.status[0].tail = start
    _keep(state, start, state.status[0].length + 1)
    return True
