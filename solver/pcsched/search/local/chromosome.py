"""The plan as one list: decoding a trial chromosome, and making it the plan."""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder import rule
from pcsched.model.domains import OVERRUN
from pcsched.scoring.moves import DROPPED
from pcsched.scoring.pins import GRACE, NOISE
from pcsched.search.local.accounts import charge, close_trial, count, enter, open_trial, pin_penalty
from pcsched.search.local.lateness import losses
from pcsched.search.local.state import LATE, NOW, PIN_HOURS, TRIAL, SearchSlot, State
from pcsched.search.local.tables import SearchGene, Tables
from pcsched.search.local.timeline import retime, sum_lines


@called
def load(tables: Tables, state: State) -> None:
    """Make the plan of the genes in `scratch`."""
    status, now = state.status[0], state.totals[NOW]
    now.value = now.points = now.shadow_cost = 0.0
    now.distinct = status.add_count = status.drop_count = 0
    for limit in range(len(tables.ceiling)):
        state.used[NOW, limit] = 0
    for mark in state.marks:
        mark.made = 0
    for product in range(len(state.kinds)):
        state.kinds[product] = 0
    for lane in state.lanes:
        rule.mount(state.units[lane.head], tables.lines[lane.line])
        state.units[lane.head].finish = tables.lines[lane.line].ready
        lane.labour, lane.end = 0.0, lane.head
    open_trial(tables, state)
    for index in range(status.length):
        gene = tables.genes[state.scratch[index]]
        state.trial[index].gene, state.trial[index].origin = state.scratch[index], -1
        if not gene.step:
            state.totals[TRIAL].distinct += state.kinds[gene.product] == 0
            enter(tables, state, gene.operation, 1)
            count(tables, state, gene.operation, 1)
    close_trial(tables, state)
    status.trial_length, status.unchanged = status.length, 0
    play(tables, state, math.inf)
    adopt(tables, state)
    if not tables.rules[0].coupled:
        sum_lines(state)


@called
def play(tables: Tables, state: State, most_loss: float) -> bool:
    """Decode the trial chromosome, and fill in its totals. False if it breaks the order of steps or
    After, or as soon as it loses more than `most_loss`."""
    status = state.status[0]
    rule.clear(tables, state)
    for lane in state.lanes:
        lane.new_labour = lane.new_changeover = 0.0
    loss = overrun = lost_points = end = 0.0
    status.broken_pins, status.pin_hours = 0, 0.0
    for position in range(status.trial_length):
        slot = _trial_slot(state, position)
        gene = tables.genes[slot.gene]
        if position >= status.unchanged:
            if not (_in_turn(tables, state, gene) or most_loss == math.inf):
                return False
            _time(tables, state, slot)
        rule.book(tables, state, slot, position)
        state.lanes[gene.line].new_labour += gene.labour
        state.lanes[gene.line].new_changeover += slot.changeover
        loss, overrun = loss + slot.loss, overrun + slot.overrun
        lost_points, end = lost_points + slot.lost_points, max(end, slot.finish + gene.lag)
        if gene.pinned:
            most_loss -= _charge_pin(tables, state, slot)
        if loss + state.penalties[LATE] * overrun > most_loss:
            return False
    open_trial(tables, state)
    trial = state.totals[TRIAL]
    trial.loss, trial.overrun, trial.lost_points, trial.end = loss, overrun, lost_points, end
    trial.broken_pins, trial.pin_hours = status.broken_pins, status.pin_hours
    for lane in state.lanes:
        changeover = lane.new_changeover - state.units[lane.end].changeover
        charge(tables, state, lane.line, lane.new_labour - lane.labour, changeover)
    if tables.rules[0].held:
        trial.moves = _count_moves(tables, state)
    return True


@inlined
def _trial_slot(state: State, position: int) -> SearchSlot:
    return state.slots[position] if position < state.status[0].unchanged else state.trial[position]


@inlined
def _in_turn(tables: Tables, state: State, gene: SearchGene) -> bool:
    """All that it must follow is complete so far, and nothing that must follow it has begun."""
    begun = rule.is_begun(state, gene.job)
    if gene.step:
        return begun and state.jobs[gene.job].operation == gene.operation - 1
    for link in range(gene.first_link, gene.end_link):
        job = tables.links[link]
        if not (rule.is_begun(state, job) and tables.operations[state.jobs[job].operation].is_last):
            return False
    if begun:  # a further unit of a product, which is a job of one operation
        part = 2 * gene.operation + 1
        for arc in range(tables.arc_start[part], tables.arc_start[part + 1]):
            if rule.is_begun(state, tables.arcs[arc]):
                return False
    return True


@inlined
def _time(tables: Tables, state: State, slot: SearchSlot) -> None:
    slot.labour, old = tables.genes[slot.gene].labour, state.slots[max(slot.origin, 0)]
    rule.find_begin(tables, state, slot)
    if slot.origin >= 0 and rule.runs_like(tables, slot, old):
        slot.finish, slot.overrun = old.finish, old.overrun
        slot.loss, slot.lost_points = old.loss, old.lost_points
        return
    rule.find_finish(tables, state, slot)
    operation, slot.overrun = tables.operations[tables.genes[slot.gene].operation], 0.0
    if slot.finish > operation.cutoff + OVERRUN:
        slot.overrun = slot.finish - operation.cutoff
        slot.finish = max(operation.cutoff, slot.begin)
    slot.loss, slot.lost_points = losses(tables, operation, min(slot.finish, operation.cutoff))


@called
def _pin_hours(tables: Tables, slot: SearchSlot) -> float:
    """By which it misses its Start, beyond those that are certain."""
    operation = tables.operations[tables.genes[slot.gene].operation]
    late = rule.starts(tables, slot)[0] - operation.pin
    return late if late > (GRACE if operation.keepable else NOISE) else 0.0


@called
def _charge_pin(tables: Tables, state: State, slot: SearchSlot) -> float:
    """Note in the status what it misses, and give the penalty for that."""
    status, gene, hours = state.status[0], tables.genes[slot.gene], _pin_hours(tables, slot)
    broken = gene.astray + (hours > 0) * tables.operations[gene.operation].keepable
    status.broken_pins += broken
    status.pin_hours += hours
    return pin_penalty(state, broken, hours)


@inlined
def _count_moves(tables: Tables, state: State) -> float:
    """The operations in both plans, less the longest run on each line that keeps its old order.
    One that is dropped counts a little too. `scratch` holds the least end of each length of run."""
    length, moves = state.status[0].trial_length, 0.0
    for lane in state.lanes:
        lane.kept = 0
    for index in range(length):
        number = _trial_slot(state, index).gene
        gene = tables.genes[number]
        lane, mark = state.lanes[gene.line], state.marks[gene.operation]
        mark.seen += 1
        moves += (1 - DROPPED) * (mark.seen <= tables.operations[gene.operation].held)
        for at in range(tables.home_start[number], tables.home_start[number + 1]):
            run = lane.kept
            while run and state.scratch[lane.head + run - 1] >= tables.homes[at]:
                run -= 1
            state.scratch[lane.head + run] = tables.homes[at]
            lane.kept = max(lane.kept, run + 1)
    for index in range(length):
        state.marks[tables.genes[_trial_slot(state, index).gene].operation].seen = 0
    for lane in state.lanes:
        moves -= lane.kept
    return moves


@called
def adopt(tables: Tables, state: State) -> None:
    """Make the trial chromosome, which has been played, the plan."""
    status, order, rules = state.status[0], state.scratch, tables.rules[0]
    length = status.length = status.trial_length
    for index in range(status.unchanged):
        state.trial[index] = state.slots[index]
    _trace_losses(tables, state)
    for index in range(length):  # an insertion sort, as a move leaves it nearly in order
        begin, place = state.trial[index].begin, index
        while (
            rules.coupled and place > rules.frozen and state.trial[order[place - 1]].begin > begin
        ):
            order[place] = order[place - 1]
            place -= 1
        order[place] = index
    for lane in state.lanes:
        lane.end, lane.labour = lane.head, lane.new_labour
    for index in range(length):
        state.slots[index] = state.trial[order[index]]
        slot = state.slots[index]
        state.trial[order[index]].position = index
        if slot.holder >= 0:  # it is sorted already
            slot.holder = state.trial[slot.holder].position
        gene = tables.genes[slot.gene]
        lane = state.lanes[gene.line]
        lane.end += 1
        slot.position, slot.leaves, state.marks[gene.operation].last = lane.end, False, index
        state.units[lane.end].gene, state.units[lane.end].slot = slot.gene, index
    for lane in state.lanes:
        retime(tables, state, lane.line, lane.head + 1)
    close_trial(tables, state)


@inlined
def _trace_losses(tables: Tables, state: State) -> None:
    """Pass each loss back along the chain of waits that led to it, and note where the chain
    leaves a line. A line's own totals then show what its moves could do for the others."""
    length, flow_cost = state.status[0].trial_length, tables.rules[0].flow_cost
    for index in range(length):
        slot = state.trial[index]
        operation = tables.operations[tables.genes[slot.gene].operation]
        slot.outside_loss = slot.outside_rate = 0.0
        slot.chain_loss = slot.loss + state.penalties[LATE] * slot.overrun
        is_late = slot.finish > operation.due
        slot.chain_rate = operation.daily_loss * (1 / 24) * is_late + flow_cost * operation.is_last
    for index in range(length if tables.rules[0].pinned else 0):
        slot = state.trial[index]
        hours = _pin_hours(tables, slot) if tables.genes[slot.gene].pinned else 0.0
        if hours:
            slot.chain_loss += state.penalties[PIN_HOURS] * hours
            slot.chain_rate += state.penalties[PIN_HOURS]
    for index in range(length - 1, -1, -1):
        slot = state.trial[index]
        if slot.chain_loss and slot.holder >= 0:
            holder = state.trial[slot.holder]
            holder.chain_loss += slot.chain_loss
            holder.chain_rate += slot.chain_rate
            if tables.genes[holder.gene].line != tables.genes[slot.gene].line:
                holder.outside_loss += slot.chain_loss
                holder.outside_rate += slot.chain_rate
