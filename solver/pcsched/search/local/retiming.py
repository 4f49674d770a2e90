"""Coupled lines: decoding only the genes that a move disturbs.

The *agenda* lists them by key. Each is decoded on a floor that is set up from the genes before it
in its chains, and puts on the agenda those that its new times can affect. `journal` keeps the old
times, for a move that is turned down.
"""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder import rule
from pcsched.decoder.calendars import advance, worked
from pcsched.model.demands import CONSUMED
from pcsched.model.domains import OVERRUN
from pcsched.scoring.pins import GRACE, NOISE
from pcsched.search.local import chains
from pcsched.search.local.accounts import charge, pin_penalty
from pcsched.search.local.chains import NO_CHAIN, after, before, is_anchor
from pcsched.search.local.lateness import losses
from pcsched.search.local.state import (
    BY_DEMAND,
    BY_JOB,
    BY_LINE,
    LATE,
    TRIAL,
    SearchSlot,
    State,
)
from pcsched.search.local.tables import SearchGene, Tables

KEY_GAP = 1e-5
"""A slot's key is its begin, or this much after the keys before it in its chains."""


@inlined
def schedule(state: State, number: int) -> None:
    """Put a slot on the agenda, unless it is there."""
    status, agenda = state.status[0], state.agenda
    if is_anchor(state, number) or state.nodes[number].scheduled == status.move:
        return
    state.nodes[number].scheduled, state.nodes[number].shift = status.move, 0.0
    key, place = state.slots[number].key, status.scheduled
    while place > status.retimed and agenda[place - 1].key > key:
        agenda[place] = agenda[place - 1]
        place -= 1
    agenda[place].key, agenda[place].slot = key, number
    status.scheduled += 1


@called
def schedule_followers(tables: Tables, state: State, gene: SearchGene) -> None:
    """The first step, or every unit, of each job that is After its job."""
    for arc in chains.followers(tables, gene):
        number = chains.first_follower(tables, state, arc)
        while not (is_anchor(state, number) or tables.genes[state.slots[number].gene].step):
            schedule(state, number)
            number = after(tables, state, number, BY_JOB)


@called
def retime(tables: Tables, state: State, budget: float) -> bool:
    """Work through the agenda, and enter what changes in the trial's totals. Each shift is
    expected to reach the losses that wait on it. False as soon as those that have come and those
    that are expected cost more than the `budget`."""
    status, slots, nodes, move = state.status[0], state.slots, state.nodes, state.status[0].move
    while status.retimed < status.scheduled:
        if budget < 0:
            return False
        number, old = state.agenda[status.retimed].slot, state.journal[status.retimed]
        slot, node = slots[number], nodes[number]
        gene = tables.genes[slot.gene]
        state.journal[status.retimed] = slot
        status.retimed += 1
        is_rewired = node.rewired == move
        if gene.simple and not is_rewired:
            _ripple(tables, state, number, gene)
        else:
            decode(tables, state, number)
            budget -= enter_hours(tables, state, slot, old) + node.hope * is_rewired
        if gene.ends_job:
            budget -= enter_loss(tables, state, slot, old)
        _pass_on(tables, state, number, gene, old)
        if node.rate:
            node.shift = _shift(tables, gene, old.finish, slot.finish)
            budget -= (node.rate - node.own_rate - node.cut_rate * (node.cut == move)) * node.shift
            if node.holder >= 0 and nodes[node.holder].scheduled == move:
                budget += node.rate * nodes[node.holder].shift
    return True


@inlined
def _ripple(tables: Tables, state: State, number: int, gene: SearchGene) -> None:
    """What `decode` does, for a gene that keeps its changeover, and waits only for its release,
    its last step and its line."""
    slot, line_last = state.slots[number], before(tables, state, number, BY_LINE)
    key, free = state.slots[line_last].key, state.slots[line_last].finish
    begin, holder = gene.release, -1
    if gene.step:
        last = before(tables, state, number, BY_JOB)
        key, ready = max(key, state.slots[last].key), state.slots[last].job_ready
        begin, holder = max(begin, ready), last if ready >= begin else -1
    slot.ready = begin
    holder = line_last if free >= begin and not is_anchor(state, line_last) else holder
    slot.begin, slot.holder = max(begin, free), holder
    slot.finish = advance(tables, gene.calendar, slot.begin, slot.changeover + slot.labour)
    slot.key, slot.job_ready = max(slot.begin, key + KEY_GAP), slot.finish + gene.lag


@called
def enter_hours(tables: Tables, state: State, slot: SearchSlot, old: SearchSlot) -> float:
    """Its changeover, and the hours by which it misses a pin. Gives what the change costs."""
    gene, trial, cost = tables.genes[slot.gene], state.totals[TRIAL], 0.0
    if slot.changeover != old.changeover:
        charge(tables, state, gene.line, 0.0, slot.changeover - old.changeover)
        cost = tables.lines[gene.line].switch_cost * (slot.changeover - old.changeover)
    if gene.pinned:
        broken, hours = slot.broken_pins - old.broken_pins, slot.pin_hours - old.pin_hours
        trial.broken_pins += broken
        trial.pin_hours += hours
        cost += pin_penalty(state, broken, hours)
    return cost


@inlined
def enter_loss(tables: Tables, state: State, slot: SearchSlot, old: SearchSlot) -> float:
    """At a job's last step. Gives what the change costs."""
    operation, trial = tables.operations[tables.genes[slot.gene].operation], state.totals[TRIAL]
    slot.loss, slot.lost_points = losses(tables, operation, min(slot.finish, operation.cutoff))
    trial.loss += slot.loss - old.loss
    trial.lost_points += slot.lost_points - old.lost_points
    trial.overrun += slot.overrun - old.overrun
    return slot.loss - old.loss + state.penalties[LATE] * (slot.overrun - old.overrun)


@called
def undo(tables: Tables, state: State) -> None:
    """Give the slots their old times back."""
    size = tables.rules[0].record_size
    for index in range(state.status[0].retimed):
        number = state.agenda[index].slot
        state.slots[number] = state.journal[index]
        for at in range(tables.genes[state.slots[number].gene].record_size if size else 0):
            state.records[number * size + at] = state.old_records[number * size + at]


@inlined
def _shift(tables: Tables, gene: SearchGene, old: float, new: float) -> float:
    """By how many clock hours what waits for a finish may hope to move. A night that this gene
    crosses is not one that they cross."""
    if not tables.calendars[gene.calendar].weekly:
        return new - old
    hours = worked(tables, gene.calendar, new) - worked(tables, gene.calendar, old)
    pace = tables.lines[gene.line].pace
    return hours * (pace if hours < 0 else max(pace / 2, 1.0))


@called
def decode(tables: Tables, state: State, number: int) -> None:
    slot, gene = state.slots[number], tables.genes[state.slots[number].gene]
    key = _set_floor(tables, state, number, gene)
    rule.find_begin(tables, state, slot)
    rule.find_finish(tables, state, slot)
    if number >= tables.rules[0].frozen:
        slot.key = max(slot.begin, key + KEY_GAP)
    if gene.pinned:
        _check_pin(tables, slot, gene)
    cutoff, slot.overrun = tables.operations[gene.operation].cutoff, 0.0
    if slot.finish > cutoff + OVERRUN:
        slot.overrun, slot.finish = slot.finish - cutoff, max(cutoff, slot.begin)
    rule.book(tables, state, slot, number)
    slot.job_ready, slot.job_last = state.jobs[gene.job].ready, state.jobs[gene.job].last
    if gene.record_size:
        _pass_resources_on(tables, state, number, gene)


@inlined
def _set_floor(tables: Tables, state: State, number: int, gene: SearchGene) -> float:
    """As the genes before this one in its chains leave it. Gives the latest of their keys."""
    lane, other = state.lanes[gene.line], before(tables, state, number, BY_LINE)
    lane.free, lane.last, key = state.slots[other].finish, other, state.slots[other].key
    if is_anchor(state, other):
        rule.mount(lane, tables.lines[gene.line])
        lane.last = -1
    else:
        rule.mount(lane, tables.genes[state.slots[other].gene])
    state.jobs[gene.job].decoding = -1
    if gene.tied:
        key = max(key, _set_job(state, gene.job, before(tables, state, number, BY_JOB)))
        for link in range(gene.first_link, gene.end_link):
            last = before(tables, state, chains.job_anchor(state, tables.links[link]), 0)
            key = max(key, _set_job(state, tables.links[link], last))
    if gene.record_size:
        key = max(key, _set_resources(tables, state, number, gene))
    return key


@inlined
def _set_job(state: State, job: int, last: int) -> float:
    floor = state.jobs[job]
    if is_anchor(state, last):
        floor.decoding = -1
        return -math.inf
    slot = state.slots[last]
    floor.decoding, floor.ready, floor.last = state.decoding[0], slot.job_ready, slot.job_last
    return slot.key


@inlined
def _set_resources(tables: Tables, state: State, number: int, gene: SearchGene) -> float:
    bits, key = tables.rules[0].bits, -math.inf
    for index in range(gene.first_demand, gene.end_demand):
        link = state.links[(number << bits) + BY_DEMAND + index - gene.first_demand]
        if link.anchor == NO_CHAIN:
            continue
        demand, record = tables.demands[index], state.links[link.before].record
        if not is_anchor(state, link.before >> bits):
            key = max(key, state.slots[link.before >> bits].key)
        if demand.use == CONSUMED:
            state.consumed[demand.resource] = state.records[record].amount
            continue
        resource = tables.resources[demand.resource]
        for at in range(resource.end - resource.first):
            state.holdings[resource.first + at] = state.records[record + at]
    return key


@inlined
def _pass_on(tables: Tables, state: State, number: int, gene: SearchGene, old: SearchSlot) -> None:
    """Schedule the genes after it that waited for it, or will now."""
    slots, slot = state.slots, state.slots[number]
    if slot.finish != old.finish or slot.key != old.key:
        other = after(tables, state, number, BY_LINE)
        if max(slot.finish, old.finish) >= slots[other].begin or slot.key >= slots[other].key:
            schedule(state, other)
    if not gene.tied or (
        slot.job_ready == old.job_ready and slot.job_last == old.job_last and slot.key == old.key
    ):
        return
    other = after(tables, state, number, BY_JOB)
    if is_anchor(state, other):
        if gene.end_follower > gene.first_follower:
            schedule_followers(tables, state, gene)
    elif (
        max(slot.job_ready, old.job_ready) >= slots[other].begin
        or slot.key >= slots[other].key
        or gene.ends_job
    ):
        schedule(state, other)


@inlined
def _pass_resources_on(tables: Tables, state: State, number: int, gene: SearchGene) -> None:
    """Record each of its resources as it leaves them."""
    bits, records = tables.rules[0].bits, state.records
    for index in range(gene.first_demand, gene.end_demand):
        link = state.links[(number << bits) + BY_DEMAND + index - gene.first_demand]
        if link.anchor == NO_CHAIN:
            continue
        demand, other, changed = tables.demands[index], link.after >> bits, False
        for at in range(chains.record_size(tables, demand)):
            record = records[link.record + at]
            state.old_records[link.record + at] = record
            if demand.use == CONSUMED:
                changed = record.amount != state.consumed[demand.resource]
                record.amount = state.consumed[demand.resource]
            else:
                new = state.holdings[tables.resources[demand.resource].first + at]
                changed |= (record.until != new.until) | (record.amount != new.amount)
                changed |= record.holder != new.holder
                records[link.record + at] = new
        if not is_anchor(state, other) and (
            changed or state.slots[number].key >= state.slots[other].key
        ):
            schedule(state, other)


@called
def _check_pin(tables: Tables, slot: SearchSlot, gene: SearchGene) -> None:
    """By how many hours it misses its Start, beyond those that are certain."""
    operation = tables.operations[gene.operation]
    late = rule.starts(tables, slot)[0] - operation.pin
    slot.pin_hours = late if late > (GRACE if operation.keepable else NOISE) else 0.0
    slot.broken_pins = gene.astray + (slot.pin_hours > 0) * operation.keepable
