"""The plan as one list: timing a trial chromosome across all lines, and making it the plan."""

import math

from pcsched.compiler import called, inlined
from pcsched.model.types import Ints
from pcsched.scoring.moves import DROPPED
from pcsched.search.local.accounts import book, charge, close_trial, count, open_trial
from pcsched.search.local.state import LATE, NOW, TRIAL, State
from pcsched.search.local.tables import Record, Tables
from pcsched.search.local.timeline import retime
from pcsched.search.local.timing import clock, place, switch, worked


@called
def load(tables: Tables, state: State, genes: Ints) -> None:
    status, now = state.status[0], state.totals[NOW]
    now.value = now.points = now.toll = now.distinct = status.add_count = status.drop_count = 0
    for limit in range(len(tables.ceiling)):
        state.used[NOW, limit] = 0
    for mark in state.marks:
        mark.made = 0
    for product in range(len(state.kinds)):
        state.kinds[product] = 0
    for lane in state.lanes:
        line, head = tables.lines[lane.line], state.units[lane.head]
        head.finish, head.product, head.group = line.free, line.product, line.group
        lane.labour, lane.end = 0.0, lane.head
    open_trial(tables, state)
    for index in range(len(genes)):
        gene = tables.genes[genes[index]]
        state.trial[index].gene, state.trial[index].source = genes[index], -1
        if tables.operations[gene.operation].steps:
            state.totals[TRIAL].distinct += state.kinds[gene.product] == 0
            book(tables, state, gene.operation, 1)
            count(tables, state, gene.operation, 1)
    close_trial(tables, state)
    status.trial_length = len(genes)
    play(tables, state, math.inf)
    adopt(tables, state)


@called
def play(tables: Tables, state: State, most_loss: float) -> bool:
    """Time the trial chromosome, and fill in its totals. False if it breaks the order of steps or
    After, or as soon as it loses more than `most_loss`."""
    rules, marks, tools = tables.rules[0], state.marks, len(tables.operations)
    for lane in state.lanes:
        line = tables.lines[lane.line]
        lane.time, lane.product, lane.group = line.free, line.product, line.group
        lane.clock, lane.new_labour, lane.new_changeover, lane.last = 0.0, 0.0, 0.0, -1
    loss = overrun = lost_points = 0.0
    played, fine, sound = 0, state.fines[LATE], True
    while played < state.status[0].trial_length and sound:
        slot = state.trial[played]
        gene = tables.genes[slot.gene]
        lane, line, tool = state.lanes[gene.line], tables.frames[gene.line], gene.operation
        slot.linked, slot.holder = 0.0, -1
        if len(tables.links):
            sound = _follow_links(tables, state, gene.operation, slot)
        held = slot.linked
        if tables.operations[tool].tool >= 0:
            tool = tools + tables.operations[tool].tool
            if marks[tool].seen and marks[tool].done > held:
                held, slot.holder = marks[tool].done, marks[tool].by
        slot.ready = gene.ready
        if held > lane.clock:
            slot.ready = max(gene.ready, worked(line, tables.spells, held))
        if held <= lane.clock or slot.ready == gene.ready:
            slot.holder = lane.last if lane.time >= slot.ready else -1
        begin = max(lane.time, slot.ready)
        slot.changeover = switch(tables.changeover, lane, gene)
        old = state.slots[max(slot.source, 0)]
        if slot.source >= 0 and begin + slot.changeover + gene.labour == old.finish:
            slot.finish, slot.clock, slot.overrun = old.finish, old.clock, 0.0
            slot.loss, slot.lost_points = old.loss, old.lost_points
        else:
            slot.finish, slot.overrun, slot.loss, slot.lost_points = place(
                rules, tables.lines, tables.spells, gene, begin, slot.changeover
            )
            slot.clock = clock(line, tables.spells, slot.finish)
        slot.begin = max(held, lane.clock)
        if gene.ready > lane.time:
            slot.begin = max(slot.begin, clock(line, tables.spells, gene.ready))
        lane.time, lane.product, lane.group = slot.finish, gene.product, gene.group
        lane.clock, lane.last = max(slot.clock, slot.begin), played
        lane.new_labour += gene.labour
        lane.new_changeover += slot.changeover
        _finished(marks[gene.operation], lane.clock, played)
        _finished(marks[tool], lane.clock, played)
        loss, overrun = loss + slot.loss, overrun + slot.overrun
        lost_points += slot.lost_points
        sound = (sound or most_loss == math.inf) and loss + fine * overrun <= most_loss
        played += 1
    for index in range(played):
        marks[tables.genes[state.trial[index].gene].operation].seen = 0
    for tool in range(tools, len(marks)):
        marks[tool].seen = 0
    if sound:
        _total(tables, state, loss, overrun, lost_points)
    return sound


@inlined
def _follow_links(tables: Tables, state: State, operation: int, slot: Record) -> bool:
    """Note the last finish of what an operation must follow. False if it is out of turn."""
    starts, in_turn = tables.link_start, True
    for link in range(starts[2 * operation], starts[2 * operation + 1]):
        earlier = state.marks[tables.links[link]]
        if not earlier.seen:
            in_turn = False
        elif earlier.done > slot.linked:
            slot.linked, slot.holder = earlier.done, earlier.by
    if state.marks[operation].seen:
        for link in range(starts[2 * operation + 1], starts[2 * operation + 2]):
            if state.marks[tables.links[link]].seen:
                in_turn = False
    return in_turn


@inlined
def _finished(mark: Record, hour: float, slot: int) -> None:
    if not mark.seen or hour >= mark.done:
        mark.seen, mark.done, mark.by = 1, hour, slot


@inlined
def _total(tables: Tables, state: State, loss: float, overrun: float, lost_points: float) -> None:
    open_trial(tables, state)
    trial = state.totals[TRIAL]
    trial.loss, trial.overrun, trial.lost_points = loss, overrun, lost_points
    for lane in state.lanes:
        changeover = lane.new_changeover - state.units[lane.end].changeover
        charge(tables, state, lane.line, lane.new_labour - lane.labour, changeover)
    if tables.rules[0].held:
        trial.moves = _count_moves(tables, state)


@inlined
def _count_moves(tables: Tables, state: State) -> float:
    """The operations in both plans, less the longest run on each line that keeps its old order.
    One that is dropped counts a little too. `scratch` holds the least end of each length of run."""
    length, moves = state.status[0].trial_length, 0.0
    for lane in state.lanes:
        lane.kept = 0
    for index in range(length):
        number = state.trial[index].gene
        gene = tables.genes[number]
        lane, mark = state.lanes[gene.line], state.marks[gene.operation]
        mark.seen += 1
        moves += (1 - DROPPED) * (mark.seen <= tables.operations[gene.operation].held)
        for home in tables.homes[tables.home_start[number] : tables.home_start[number + 1]]:
            run = lane.kept
            while run and state.scratch[lane.head + run - 1] >= home:
                run -= 1
            state.scratch[lane.head + run] = home
            lane.kept = max(lane.kept, run + 1)
    for index in range(length):
        state.marks[tables.genes[state.trial[index].gene].operation].seen = 0
    for lane in state.lanes:
        moves -= lane.kept
    return moves


@called
def adopt(tables: Tables, state: State) -> None:
    """Make the trial chromosome, which has been played, the plan."""
    status, order, rules = state.status[0], state.scratch, tables.rules[0]
    length = status.length = status.trial_length
    _lay_blame(tables, state)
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
        gene = tables.genes[slot.gene]
        lane = state.lanes[gene.line]
        lane.end += 1
        slot.position, slot.leaves, state.marks[gene.operation].last = lane.end, 0, index
        state.units[lane.end].gene, state.units[lane.end].slot = slot.gene, index
    for lane in state.lanes:
        retime(tables, state, lane.line, lane.head + 1)
    close_trial(tables, state)


@inlined
def _lay_blame(tables: Tables, state: State) -> None:
    """Pass each loss back along the chain of waits that led to it, and note where the chain
    leaves a line. A line's own totals then show what its moves could do for the others."""
    length = state.status[0].trial_length
    for slot in state.trial[:length]:
        slot.blame = slot.pull = 0.0
        slot.owed = slot.loss + state.fines[LATE] * slot.overrun
        gene = tables.genes[slot.gene]
        pace = tables.lines[gene.line].pace / tables.frames[gene.line].pace
        slot.rate = gene.penalty * pace * (1 / 24) if slot.loss else 0.0
    for index in range(length - 1, -1, -1):
        slot = state.trial[index]
        if slot.owed and slot.holder >= 0:
            holder = state.trial[slot.holder]
            holder.owed += slot.owed
            holder.rate += slot.rate
            if tables.genes[holder.gene].line != tables.genes[slot.gene].line:
                holder.blame += slot.owed
                holder.pull += slot.rate
