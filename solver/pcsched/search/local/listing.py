"""Crews: decoding the plan as one list, from the first gene that a move disturbs.

A crew ties nearly every gene to the one before it, so chains for resources would spare little.
Here `order` has the slots in the chromosome's order, and the floor is kept at every few of them.

A gene that is not ready keeps its crew from those listed after it, which would spoil most moves.
So a later gene that is ready sooner goes first, though lines keep their order. Now and then it pays
to keep the crew waiting, so no gene passes one that is `patient`.
"""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder import rule
from pcsched.model.demands import CHANGEOVER, RUN
from pcsched.search.local import chains, retiming
from pcsched.search.local.chains import before, is_anchor
from pcsched.search.local.retiming import KEY_GAP, schedule
from pcsched.search.local.state import BY_JOB, BY_LINE, LATE, PIN_HOURS, TRIAL, State
from pcsched.search.local.tables import Tables

UNLISTED = 2**40
"""The rank of a slot that the move under trial brings in."""
_BEYOND = 1e9
"""What is added to the keys of the genes beyond the window."""
_BACK = 3
"""So many genes before the first that is moved may now have one to let past."""


@called
def relist(tables: Tables, state: State, budget: float) -> bool:
    """Decode the list with the move in it, until it is back at its old times, and enter what
    changes in the trial's totals. False once the move is behind, if the losses so far and those
    that its delays foretell cost more than the `budget`."""
    status, rules, slots, nodes = state.status[0], tables.rules[0], state.slots, state.nodes
    last_key, horizon, delay = _open(tables, state)
    pending, key = status.scheduled, -math.inf
    if status.window_end and (last_key > _BEYOND / 2 or horizon == math.inf):
        return False
    if status.listed_from:
        key = slots[state.order[status.listed_from - 1]].key
    while _feed(state, 0):
        head = state.agenda[status.retimed]
        if head.key > last_key:
            if budget < status.delay_rate * (delay - rules.spared_delay):
                return False
            is_over = not pending and horizon < nodes[head.slot].soonest and key < head.key
            if is_over or head.key > _BEYOND / 2:
                break
        is_pulled = _fill(tables, state)
        number, old = state.agenda[status.retimed].slot, state.journal[status.retimed]
        slot, node = slots[number], nodes[number]
        gene = tables.genes[slot.gene]
        state.journal[status.retimed] = slot
        status.retimed, node.timed = status.retimed + 1, status.move
        retiming.decode(tables, state, number)
        if number >= rules.frozen:
            slot.key = max(slot.begin, key + KEY_GAP)
        key, pending = slot.key, pending - (node.awaited == status.move)
        if slot.changeover != old.changeover or gene.pinned:
            budget -= retiming.enter_hours(tables, state, slot, old)
        budget -= node.hope * (node.rewired == status.move)
        if slot.finish != old.finish or slot.overrun != old.overrun:
            delay += slot.finish - max(old.finish, 0.0)
            budget -= retiming.enter_loss(tables, state, slot, old) if gene.ends_job else 0.0
        if is_pulled or slot.finish != old.finish or slot.changed != old.changed:
            horizon = max(horizon, max(slot.finish, old.finish) + gene.lag)
        elif slot.changeover != old.changeover or slot.job_ready != old.job_ready:
            horizon = max(horizon, slot.job_ready, old.job_ready)
    state.totals[TRIAL].value -= status.delay_rate * delay * (status.window_end > 0)
    return True


@called
def open_window(state: State, start: int, end: int) -> None:
    """Keep the moves to these ranks. What they do to later genes is only foretold."""
    state.status[0].window_start, state.status[0].window_end = start, end
    for number in state.order[end : state.status[0].length if end else 0]:
        state.slots[number].key += _BEYOND


@inlined
def _open(tables: Tables, state: State) -> tuple[float, float, float]:
    """Set the floor up for the first gene to decode. Gives the last key that the move touches,
    the hour until which what it took out had any effect, and minus the finishes of those genes."""
    status, slots = state.status[0], state.slots
    first, last_key, horizon, delay = status.length, -math.inf, 0.0, 0.0
    for index in range(status.scheduled):
        state.nodes[state.agenda[index].slot].awaited = status.move
    for number in state.leavers[: status.leavers]:
        slot = slots[number]
        first, last_key = min(first, state.nodes[number].rank), max(last_key, slot.key)
        horizon, delay = max(horizon, slot.job_ready), delay - slot.finish
    for number in state.roster[status.length : status.length + status.insertions]:
        last_key = max(last_key, slots[number].key)
    if status.scheduled:
        first = _rank_at(state, state.agenda[0].key, first)
    if status.add_count or status.drop_count:  # the stock is not as it was, and nor are the sums
        horizon = math.inf
        delay += (status.leavers - status.insertions) * max(last_key, 0.0)
    first = max(first - _BACK, min(first, tables.rules[0].frozen))
    status.listed_from = status.fed = first
    _restore(tables, state, first)
    return last_key, horizon, delay


@inlined
def _rank_at(state: State, key: float, end: int) -> int:
    """The first rank whose key is not below this one, but at most `end`."""
    low = 0
    while low < end:
        middle = (low + end) >> 1
        if state.slots[state.order[middle]].key < key:
            low = middle + 1
        else:
            end = middle
    return low


@inlined
def _restore(tables: Tables, state: State, rank: int) -> None:
    """The resources as the genes before a rank leave them: from the last snapshot that still
    holds, taking any that are due on the way."""
    status, every = state.status[0], tables.rules[0].snapshot_every
    held, stocks = len(state.holdings), len(state.consumed)
    index = min(rank // every, status.snapshots)
    for at in range(held):
        state.holdings[at] = state.old_holdings[index * held + at]
    for at in range(tables.rules[0].first_stock, stocks):
        state.consumed[at] = state.old_consumed[index, at]
    due = (index + 1) * every
    for place in range(index * every, rank):
        rule.take(tables, state, state.slots[state.order[place]], state.order[place])
        if place + 1 == due:
            status.snapshots, due = status.snapshots + 1, due + every
            for at in range(held):
                state.old_holdings[status.snapshots * held + at] = state.holdings[at]
            for at in range(tables.rules[0].first_stock, stocks):
                state.old_consumed[status.snapshots, at] = state.consumed[at]


@inlined
def _feed(state: State, ahead: int) -> bool:
    """Put the list on the agenda as far as so many entries past its head. False if it ends."""
    status, place = state.status[0], state.status[0].retimed + ahead
    while status.fed < status.length:
        number = state.order[status.fed]
        if state.nodes[number].left != status.move:
            if place < status.scheduled and state.agenda[place].key < state.slots[number].key:
                break
            schedule(state, number)
        status.fed += 1
    return place < status.scheduled


@inlined
def _fill(tables: Tables, state: State) -> bool:
    """If the crews of the agenda's head would stand idle until it is ready, bring forward the
    first gene that is ready by then, or else the one that is ready soonest.

    A plan that is being loaded `as_given` stays so: the head is then patient instead.
    """
    status, rules, agenda = state.status[0], tables.rules[0], state.agenda
    number = agenda[status.retimed].slot
    gene = tables.genes[state.slots[number].gene]
    if state.nodes[number].patient or not gene.crewed or gene.pinned or number < rules.frozen:
        return False
    soonest, free = _ready(tables, state, number), rule.crew_free(tables, state, gene, RUN)[0]
    if soonest > free:
        free = max(free, rule.crew_free(tables, state, gene, CHANGEOVER)[0])
    best, ahead = 0, 1
    while soonest > free and ahead < rules.look_ahead and _feed(state, ahead):
        if agenda[status.retimed + ahead].key > _BEYOND / 2:
            break
        ready = _ready(tables, state, agenda[status.retimed + ahead].slot)
        if ready < soonest:
            best, soonest = ahead, ready
        ahead += 1
    if status.as_given or not best:
        state.nodes[number].patient = best > 0
        return False
    key, number = agenda[status.retimed + best].key, agenda[status.retimed + best].slot
    for place in range(status.retimed + best, status.retimed, -1):
        agenda[place] = agenda[place - 1]
    agenda[status.retimed].key, agenda[status.retimed].slot = key, number
    return True


@inlined
def _ready(tables: Tables, state: State, number: int) -> float:
    """When its line, its job and its release let it begin. Never, if it may not be next."""
    last = before(tables, state, number, BY_LINE)
    if not _is_placed(state, last):
        return math.inf
    gene = tables.genes[state.slots[number].gene]
    ready = max(gene.soonest, state.slots[last].finish)
    if gene.tied:
        last = before(tables, state, number, BY_JOB)
        if not _is_placed(state, last):
            return math.inf
        ready = max(ready, state.slots[last].job_ready) if gene.step else ready
        for link in range(gene.first_link, gene.end_link):
            last = before(tables, state, chains.job_anchor(state, tables.links[link]), 0)
            if not _is_placed(state, last):
                return math.inf
            ready = ready if is_anchor(state, last) else max(ready, state.slots[last].job_ready)
    return ready


@inlined
def _is_placed(state: State, number: int) -> bool:
    status = state.status[0]
    return is_anchor(state, number) or (
        state.nodes[number].rank < status.listed_from or state.nodes[number].timed == status.move
    )


@called
def keep_order(tables: Tables, state: State) -> None:
    """The list becomes the trial's. The plan's length is still the old one."""
    status, order, nodes = state.status[0], state.order, state.nodes
    length = status.length + status.insertions - status.leavers
    while status.fed < status.length and status.fed != status.listed_from + status.scheduled:
        _feed(state, status.scheduled - status.retimed)
    end = min(status.listed_from + status.scheduled, length)
    soonest = nodes[order[end]].soonest if end < length else math.inf
    for rank in range(end - 1, -1, -1):
        if rank >= status.listed_from:
            order[rank] = state.agenda[rank - status.listed_from].slot
        node, soonest = nodes[order[rank]], min(soonest, state.slots[order[rank]].begin)
        if rank < status.listed_from and node.soonest == soonest:
            break
        node.rank, node.soonest = rank, soonest
    every = tables.rules[0].snapshot_every
    status.snapshots = min(status.snapshots, status.listed_from // every)


@called
def price_delay(tables: Tables, state: State) -> None:
    """What an hour's delay to one gene foretells: its share of an hour's delay to them all."""
    status, rules, rate = state.status[0], tables.rules[0], 0.0
    for number in state.order[: status.length]:
        slot = state.slots[number]
        operation = tables.operations[tables.genes[slot.gene].operation]
        rate += operation.daily_loss * (1 / 24) * (slot.finish > operation.due)
        rate += rules.flow_cost * operation.is_last + state.penalties[LATE] * (slot.overrun > 0)
        rate += state.penalties[PIN_HOURS] * (slot.pin_hours > 0)
    status.delay_rate = rules.delay_share * rate / max(status.length, 1)
