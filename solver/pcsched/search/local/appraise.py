"""What a move is worth, without making it.

A move keeps the plan up to some position, and rebuilds the rest from at most four pieces: stretches
of the present plan, or new units. Inside a stretch only the times change. So a first estimate takes
constant time and turns most moves down. The rest are walked unit by unit, until the times are back
where they were or the move can no longer pay.
"""

import math

from pcsched.compiler import inlined
from pcsched.search.local.tables import DISTINCT, FIRST_LIMIT, LATE, OLD, POINTS, State, Tables
from pcsched.search.local.timeline import place

_LOOK_AHEAD_EVERY = 8


@inlined
def is_worth(tables: Tables, state: State, threshold: float) -> bool:
    """Whether the move gains at least `threshold`, fines and tolls counted. If so, `status.gain`
    is its exact change in fitness."""
    status, rules = state.status[0], tables.rules[0]
    end, kept = state.units[status.length], state.units[status.start - 1]
    changeover, hope = _estimate(tables, state)
    changeover -= end.changeover - kept.changeover
    added, dropped = tables.products[status.added], tables.products[status.dropped]
    gain = status.add_count * added.value - status.drop_count * dropped.value
    gain += end.loss - kept.loss - rules.hour_cost * changeover
    tolls = status.add_count * added.toll - status.drop_count * dropped.toll
    tolls += rules.hour_toll * changeover
    points = rules.points * (status.length + status.add_count - status.drop_count)
    shortfall = max(rules.min_satisfaction - rules.points * status.length + end.lost_points, 0.0)
    # What the new times may cost before the move stops paying.
    budget = gain - status.toll_share * tolls - _fines(tables, state, changeover) - threshold
    budget += state.fines[LATE] * (end.overrun - kept.overrun) + state.fines[POINTS] * shortfall
    if hope > budget + rules.margin or not _keeps_order(tables, state):
        return False
    loss, overrun, lost_points = _walk(tables, state, budget + rules.margin - hope)
    shortfall = max(rules.min_satisfaction - points + kept.lost_points + lost_points, 0.0)
    status.gain = gain - loss
    spare = budget - loss - state.fines[LATE] * overrun - state.fines[POINTS] * shortfall
    status.guided_gain = spare + threshold
    return spare >= 0


@inlined
def _fines(tables: Tables, state: State, changeover: float) -> float:
    """The change in the fines for the limits and for MinDistinct."""
    status, fines = state.status[0], 0.0
    for limit in range(len(state.used)):
        over = state.used[limit] - tables.ceiling[limit]
        change = changeover * tables.use[-1, limit]
        change += status.add_count * tables.use[status.added, limit]
        change -= status.drop_count * tables.use[status.dropped, limit]
        fines += state.fines[FIRST_LIMIT + limit] * (max(over + change, 0.0) - max(over, 0.0))
    missing = tables.rules[0].min_distinct - status.distinct
    gained = int(status.add_count > 0 and state.made[status.added] == 0)
    gained -= int(status.drop_count > 0 and state.made[status.dropped] == status.drop_count)
    return fines + state.fines[DISTINCT] * (max(missing - gained, 0) - max(missing, 0))


@inlined
def _estimate(tables: Tables, state: State) -> tuple[float, float]:
    """The pieces' changeover hours, exactly, and a hopeful estimate of their cost in lateness."""
    status, units = state.status[0], state.units
    time, previous = units[status.start - 1].finish, units[status.start - 1].product
    group, hours, total = units[status.start - 1].group, 0.0, 0.0
    for index in range(status.pieces):
        piece = state.pieces[index]
        head = units[piece.start].product if piece.product == OLD else piece.product
        product = tables.products[head]
        changeover = 0.0 if head == previous else tables.changeover[group, product.group]
        time, overrun, cost, _ = place(tables, product, time, changeover)
        cost += state.fines[LATE] * overrun
        if piece.product == OLD:
            first, last = units[piece.start], units[piece.stop - 1]
            rest, shift = _shifted(state, piece.start, piece.stop - 1, time - first.finish)
            cost, time = cost + rest, last.finish + shift
            changeover += last.changeover - first.changeover
            previous, group = last.product, last.group
        else:
            cost *= 1 if overrun else piece.stop
            time = min(time + (piece.stop - 1) * product.labour, product.cutoff)
            previous, group = head, product.group
        piece.estimate = cost
        hours, total = hours + changeover, total + cost
    return hours, total


@inlined
def _shifted(state: State, done: int, last: int, shift: float) -> tuple[float, float]:
    """A hopeful cost for the units after `done` up to `last`, if `done` finishes `shift` later;
    and how much later `last` then finishes at the least."""
    first, end = state.units[done], state.units[last]
    loss, overrun, wait = end.loss - first.loss, end.overrun - first.overrun, end.wait - first.wait
    if shift < 0:
        loss = max(loss + shift * (end.advance - first.advance), 0.0)
        return loss + state.fines[LATE] * max(overrun + shift, 0.0), 0.0 if wait else shift
    shift = max(shift - wait, 0.0)
    if overrun:
        return loss + state.fines[LATE] * (overrun + shift), 0.0
    return loss + shift * (end.delay - first.delay), shift


@inlined
def _walk(tables: Tables, state: State, slack: float) -> tuple[float, float, float]:
    """The pieces' exact loss, overrun and lost points. The loss is infinite as soon as the pieces
    cost `slack` more than their estimates."""
    status, units, fine = state.status[0], state.units, state.fines[LATE]
    time, previous = units[status.start - 1].finish, units[status.start - 1].product
    group = units[status.start - 1].group
    loss = overrun = points = 0.0
    for index in range(status.pieces):
        piece = state.pieces[index]
        slack += piece.estimate
        for position in range(piece.start, piece.stop):
            current = units[position].product if piece.product == OLD else piece.product
            product = tables.products[current]
            changeover = 0.0 if current == previous else tables.changeover[group, product.group]
            time, over, lost, lost_points = place(tables, product, time, changeover)
            loss, overrun, points = loss + lost, overrun + over, points + lost_points
            previous, group = current, product.group
            if loss + fine * overrun > slack:
                return math.inf, 0.0, 0.0
            if piece.product != OLD:
                continue
            unit, last = units[position], units[piece.stop - 1]
            if time == unit.finish:
                loss, overrun = loss + last.loss - unit.loss, overrun + last.overrun - unit.overrun
                points += last.lost_points - unit.lost_points
                time, previous, group = last.finish, last.product, last.group
                break
            if position % _LOOK_AHEAD_EVERY == 0:
                rest, _ = _shifted(state, position, piece.stop - 1, time - unit.finish)
                if loss + fine * overrun + rest > slack:
                    return math.inf, 0.0, 0.0
    return loss, overrun, points


@inlined
def _keeps_order(tables: Tables, state: State) -> bool:
    """Whether After still holds. Only units in the rebuilt stretch can break it."""
    if not len(tables.links):
        return True
    status, starts = state.status[0], tables.link_start
    if status.drop_count and state.made[status.dropped] == status.drop_count:
        for link in range(starts[2 * status.dropped + 1], starts[2 * status.dropped + 2]):
            later = tables.links[link]
            if state.made[later] or (status.add_count and later == status.added):
                return False
    keeps, count = True, 0
    for index in range(status.pieces - int(status.tail <= status.length)):
        piece = state.pieces[index]
        for position in range(piece.start, piece.stop if keeps else piece.start):
            product = state.units[position].product if piece.product == OLD else piece.product
            for link in range(starts[2 * product], starts[2 * product + 1]):
                earlier = tables.links[link]
                done = state.made[earlier] > 0 and state.extent[earlier, 1] < status.tail
                keeps = keeps and done
            for link in range(starts[2 * product + 1], starts[2 * product + 2]):
                later = tables.links[link]
                before = state.made[later] > 0 and state.extent[later, 0] < status.start
                keeps = keeps and not (before or state.seen[later])
            state.seen[product], state.scratch[count] = True, product
            count += 1
            if not keeps:
                break
    for index in range(count):
        state.seen[state.scratch[index]] = False
    return keeps
