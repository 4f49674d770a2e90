"""The plan as one list: reading it into the state, and writing it out."""

import math

from pcsched.compiler import called, inlined
from pcsched.decoder.rule import mount
from pcsched.model.types import Floats, Ints
from pcsched.search.local import chains, timeline, trial
from pcsched.search.local.accounts import charge, close_trial, count, enter, open_trial
from pcsched.search.local.state import NOW, TRIAL, State
from pcsched.search.local.tables import Tables

FIRST_KEY = -1e7
"""The keys of the frozen start count from here, so that nothing can come before it."""


@called
def load(tables: Tables, state: State) -> None:
    """Make the plan of the genes in `scratch`."""
    status, now = state.status[0], state.totals[NOW]
    now.value = now.points = now.shadow_cost = now.moves = 0.0
    now.loss = now.overrun = now.lost_points = now.pin_hours = 0.0
    now.distinct = now.broken_pins = status.add_count = status.drop_count = 0
    for limit in range(len(tables.ceiling)):
        state.used[NOW, limit] = 0
    for mark in state.marks:
        mark.made = 0
    for product in range(len(state.kinds)):
        state.kinds[product] = 0
    for lane in state.lanes:
        mount(state.units[lane.head], tables.lines[lane.line])
        state.units[lane.head].finish = tables.lines[lane.line].ready
        lane.end, lane.kept = lane.head, 0
        timeline.close_line(tables, state, lane)
    open_trial(tables, state)
    for index in range(status.length):
        gene = tables.genes[state.scratch[index]]
        if not gene.step:
            state.totals[TRIAL].distinct += state.kinds[gene.product] == 0
            state.totals[TRIAL].moves += trial.in_both(tables, state, gene.operation, 1)
            enter(tables, state, gene.operation, 1)
            count(tables, state, gene.operation, 1)
    if tables.rules[0].coupled:
        _chain_up(tables, state)
    else:
        _line_up(tables, state)


@inlined
def _line_up(tables: Tables, state: State) -> None:
    for gene in state.scratch[: state.status[0].length]:
        lane = state.lanes[tables.genes[gene].line]
        lane.end += 1
        state.units[lane.end].gene = gene
        charge(tables, state, lane.line, tables.genes[gene].labour, 0.0)
    for lane in state.lanes:
        timeline.total_up(tables, state, lane.line, lane.head + 1)
        charge(tables, state, lane.line, 0.0, state.units[lane.end].changeover)
    close_trial(tables, state)
    timeline.sum_lines(state)


@inlined
def _chain_up(tables: Tables, state: State) -> None:
    """As one move, which inserts every gene into an empty plan."""
    status = state.status[0]
    status.move += 1
    status.insertions, status.length = status.length, 0
    status.leavers = status.scheduled = status.retimed = 0
    status.as_given, status.fills, status.patient = not status.fills, False, False
    chains.empty(tables, state)
    for number in range(len(state.nodes)):
        state.roster[number] = state.nodes[number].place = number
    for number in range(status.insertions):
        trial.admit(tables, state, number, state.scratch[number], FIRST_KEY + number, -1)
    if tables.rules[0].held:
        trial.count_moves(tables, state)
    trial.work_out(tables, state, math.inf)
    trial.keep(tables, state)
    status.as_given = False


@inlined
def write_out(tables: Tables, state: State, genes: Ints, keys: Floats) -> None:
    """The plan's genes, which their keys sort into a chromosome. Lines that are not coupled come
    one after another, without keys."""
    if tables.rules[0].coupled:
        for index in range(state.status[0].length):
            slot = state.slots[state.roster[index]]
            genes[index], keys[index] = slot.gene, slot.key
        return
    index = 0
    for lane in state.lanes:
        for unit in state.units[lane.head + 1 : lane.end + 1]:
            genes[index] = unit.gene
            index += 1
