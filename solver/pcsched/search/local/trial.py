"""Coupled lines: making a move on trial, and then keeping it or taking it back.

A gene that moves leaves its slot and gets a spare one, so a move is only leavers and insertions.
"""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder.rule import switch
from pcsched.scoring.moves import DROPPED
from pcsched.search.local import chains, listing
from pcsched.search.local.accounts import charge, close_trial, merit, open_trial
from pcsched.search.local.blame import retrace
from pcsched.search.local.chains import NO_CHAIN, after, before, is_anchor, line_anchor
from pcsched.search.local.retiming import retime, schedule, schedule_followers, undo
from pcsched.search.local.state import BY_JOB, BY_LINE, NOW, TRIAL, Lane, Node, State
from pcsched.search.local.tables import Tables
from pcsched.search.local.timeline import close_line, take_after

_DUST = 1e-9
"""What is left of a running total whose parts have all gone."""


@called
def play(tables: Tables, state: State, threshold: float) -> bool:
    """Make the move, and fill in the trial's totals. False if it breaks the order of steps or
    After, or will hardly raise the merit by `threshold`. Either way it must be concluded."""
    status, trial, slots = state.status[0], state.totals[TRIAL], state.slots
    status.played, status.scheduled, status.retimed, hope = True, 0, 0, 0.0
    open_trial(tables, state)
    for index in range(status.insertions):
        insertion, number = state.insertions[index], state.roster[status.length + index]
        admit(tables, state, number, insertion.gene, insertion.key, insertion.near)
    for index in range(status.leavers):
        slot = slots[state.leavers[index]]
        gene = tables.genes[slot.gene]
        chains.leave(tables, state, state.leavers[index])
        charge(tables, state, gene.line, -slot.labour, -slot.changeover)
        trial.loss -= slot.loss
        trial.overrun -= slot.overrun
        trial.lost_points -= slot.lost_points
        trial.broken_pins -= slot.broken_pins
        trial.pin_hours -= slot.pin_hours
        state.lanes[gene.line].edited = status.move
    for index in range(status.insertions):
        number = state.roster[status.length + index]
        if not chains.is_in_turn(tables, state, number):
            return False
        state.nodes[number].hope = _hope(tables, state, number)
        hope += state.nodes[number].hope + _rewire_next(tables, state, number)
    for index in range(status.leavers):
        gene = tables.genes[slots[state.leavers[index]].gene]
        if gene.end_follower > gene.first_follower:
            if chains.is_missed(tables, state, gene):
                return False
            schedule_followers(tables, state, gene)
        hope += _rewire_next(tables, state, state.leavers[index])
        node = state.nodes[state.leavers[index]]
        if node.rate and node.holder >= 0:
            _note_cut(state, node)
    if tables.rules[0].held:
        count_moves(tables, state)
    budget = merit(tables, state, TRIAL) - status.merit - threshold + hope
    return work_out(tables, state, math.inf if status.blind else budget)


@inlined
def work_out(tables: Tables, state: State, budget: float) -> bool:
    """The times of the genes on the agenda, and of all that they affect."""
    if tables.rules[0].listed:
        return listing.relist(tables, state, budget)
    return retime(tables, state, budget)


@inlined
def admit(tables: Tables, state: State, number: int, gene: int, key: float, near: int) -> None:
    """Give a gene a spare slot in the chains, which is yet to be timed."""
    slot, node, own = state.slots[number], state.nodes[number], tables.genes[gene]
    slot.gene, slot.labour, slot.key = gene, own.labour, key
    slot.changeover = slot.loss = slot.overrun = slot.lost_points = slot.pin_hours = 0.0
    slot.broken_pins, slot.begin, slot.finish, slot.job_ready = 0, -1.0, -1.0, -1.0
    node.rate = node.own_rate = 0.0
    node.losers, node.loses, node.holder, node.rank = 0, False, -1, listing.UNLISTED
    node.rewired, node.hope, node.patient = state.status[0].move, 0.0, state.status[0].patient
    chains.join(tables, state, number, near)
    schedule(state, number)
    charge(tables, state, own.line, own.labour, 0.0)
    state.lanes[own.line].edited = state.status[0].move


@inlined
def _rewire_next(tables: Tables, state: State, number: int) -> float:
    """Schedule those that come, or came, next in its chains. Gives the most that they may gain."""
    hope, first, move = 0.0, number << tables.rules[0].bits, state.status[0].move
    for chain in range(tables.genes[state.slots[number].gene].chains):
        if state.links[first + chain].anchor == NO_CHAIN:
            continue
        other = after(tables, state, number, chain)
        if is_anchor(state, other) or move in (state.nodes[other].left, state.nodes[other].rewired):
            continue
        node = state.nodes[other]
        node.rewired, node.hope = move, _hope(tables, state, other)
        schedule(state, other)
        hope += node.hope
    return hope


@called
def _hope(tables: Tables, state: State, number: int) -> float:
    """What its new changeover saves, and what it may gain if it waited for a gene that has left."""
    slot, node = state.slots[number], state.nodes[number]
    gene, last = tables.genes[slot.gene], before(tables, state, number, BY_LINE)
    if is_anchor(state, last):
        hours = slot.changeover - switch(tables, tables.lines[gene.line], gene)
    else:
        hours = slot.changeover - switch(tables, tables.genes[state.slots[last].gene], gene)
    saving = tables.lines[gene.line].switch_cost * hours
    if node.rate and node.holder >= 0 and state.nodes[node.holder].left == state.status[0].move:
        other = state.slots[last]
        soonest = max(gene.release, other.finish, other.key)
        if gene.step:
            other = state.slots[before(tables, state, number, BY_JOB)]
            soonest = max(soonest, other.job_ready, other.key)
        hours += max(slot.begin - soonest, 0.0)
    return saving + node.rate * max(hours, 0.0) * tables.lines[gene.line].pace


@inlined
def _note_cut(state: State, leaver: Node) -> None:
    """A shift of its holder no longer reaches what waited on it."""
    holder, move = state.nodes[leaver.holder], state.status[0].move
    holder.cut_rate = leaver.rate + (holder.cut_rate if holder.cut == move else 0.0)
    holder.cut = move


@called
def take_back(tables: Tables, state: State) -> None:
    status = state.status[0]
    undo(tables, state)
    for index in range(status.leavers - 1, -1, -1):
        chains.rejoin(tables, state, state.leavers[index])
    for index in range(status.insertions):
        chains.leave(tables, state, state.roster[status.length + index])


@called
def keep(tables: Tables, state: State) -> None:
    status, roster, nodes, now = state.status[0], state.roster, state.nodes, state.totals[NOW]
    if tables.rules[0].listed:
        listing.keep_order(tables, state)
    else:
        retrace(tables, state)
    for index in range(status.length, status.length + status.insertions):
        gene = tables.genes[state.slots[roster[index]].gene]
        state.marks[gene.operation].last = roster[index]
        _list_line(tables, state, state.lanes[gene.line])
    status.length += status.insertions
    for index in range(status.leavers):
        number = state.leavers[index]
        status.length -= 1
        other, place = roster[status.length], nodes[number].place
        roster[place], roster[status.length] = other, number
        nodes[other].place, nodes[number].place = place, status.length
        _list_line(tables, state, state.lanes[tables.genes[state.slots[number].gene].line])
    close_trial(tables, state)
    now.overrun *= now.overrun > _DUST
    now.pin_hours *= now.pin_hours > _DUST


@inlined
def _list_line(tables: Tables, state: State, lane: Lane) -> None:
    """Bring the units of a line that the move edited up to date, but for their totals."""
    if lane.edited != state.status[0].move:
        return
    lane.edited, lane.stale, lane.kept, lane.end = -1, True, lane.new_kept, lane.head
    number = after(tables, state, line_anchor(state, lane.line), BY_LINE)
    while not is_anchor(state, number):
        lane.end += 1
        unit = state.units[lane.end]
        if unit.slot != number or unit.gene != state.slots[number].gene:
            unit.slot, unit.gene = number, state.slots[number].gene
            take_after(unit, tables.genes[unit.gene])
        state.nodes[number].position = lane.end
        number = after(tables, state, number, BY_LINE)
    close_line(tables, state, lane)


@called
def count_moves(tables: Tables, state: State) -> None:
    """The operations in both plans, less the longest run on each line that keeps its old order.
    One that is dropped counts a little too. `scratch` holds the least end of each length of run."""
    status, trial, ends = state.status[0], state.totals[TRIAL], state.scratch
    trial.moves += in_both(tables, state, status.added, status.add_count)
    trial.moves += in_both(tables, state, status.dropped, -status.drop_count)
    for lane in state.lanes:
        if lane.edited != status.move:
            continue
        number, lane.new_kept = after(tables, state, line_anchor(state, lane.line), BY_LINE), 0
        while not is_anchor(state, number):
            gene = state.slots[number].gene
            for at in range(tables.home_start[gene], tables.home_start[gene + 1]):
                run = lane.new_kept
                while run and ends[run - 1] >= tables.homes[at]:
                    run -= 1
                ends[run], lane.new_kept = tables.homes[at], max(lane.new_kept, run + 1)
            number = after(tables, state, number, BY_LINE)
        trial.moves -= lane.new_kept - lane.kept


@inlined
def in_both(tables: Tables, state: State, first: int, change: int) -> float:
    """What so many more of a job add to the operations that are in both plans."""
    made, more = state.marks[first].made, 0
    for operation in range(first, first + (tables.operations[first].steps if change else 0)):
        held = tables.operations[operation].held
        more += min(made + change, held) - min(made, held)
    return (1 - DROPPED) * more
