"""The plan line by line: bringing a line's running totals up to date, and carrying out a move."""

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import worked
from pcsched.decoder.records import Mounting
from pcsched.decoder.rule import mount, switch
from pcsched.model.domains import OVERRUN
from pcsched.model.types import NO_GENE
from pcsched.search.local.accounts import close_trial
from pcsched.search.local.lateness import place
from pcsched.search.local.state import FOREIGN, NEW, NOW, Lane, Segment, State
from pcsched.search.local.tables import Tables, gene_on

OUTSIDE_HOURS = 24.0
"""What waits for a unit on other lines is taken to be this many hours late."""
_END = -2
"""The product of the blank unit after a line's end."""


@inlined
def gene_in(tables: Tables, state: State, segment: Segment, position: int, line: int) -> int:
    """The gene at a position of a segment, once the segment is on this line."""
    if segment.kind == NEW:
        return segment.gene
    gene = state.units[position].gene
    return gene_on(tables, tables.genes[gene].operation, line) if segment.kind == FOREIGN else gene


@inlined
def take_after(target: Mounting, like: Mounting) -> None:
    """So that changeovers to and from it are those of `like`."""
    mount(target, like)
    target.column, target.setup = like.column, like.setup


@called
def total_up(tables: Tables, state: State, line: int, start: int) -> None:
    """Recompute a line's totals from position `start` on."""
    units, rules, lane = state.units, tables.rules[0], state.lanes[line]
    pace = tables.lines[line].pace
    for position in range(start, lane.end + 1):
        before, unit = units[position - 1], units[position]
        gene = tables.genes[unit.gene]
        operation = tables.operations[gene.operation]
        take_after(unit, gene)
        changeover = switch(tables, before, unit)
        begin, outside, delay = max(before.finish, gene.ready), 0.0, 0.0
        if rules.coupled:  # timed already, together with the other lines
            slot = state.slots[unit.slot]
            begin = (
                before.finish if slot.holder == before.slot else worked(tables, line, slot.begin)
            )
            finish = min(begin + changeover + gene.labour, gene.cutoff)
            overrun, loss, points = slot.overrun, slot.loss, slot.lost_points
            delay = outside_rate(tables, state, position) * pace
            outside = delay * OUTSIDE_HOURS
        else:
            finish, overrun, loss, points = place(tables, gene, begin, changeover)
        delay += rules.flow_cost * operation.is_last * pace
        advance, hourly = delay, operation.daily_loss * pace * (1 / 24)
        if finish > gene.returns + OVERRUN:
            advance += loss / (finish - gene.returns) + hourly
        elif finish > gene.due:
            slipping = rules.points_weight * rules.points_loss * operation.share * pace * (1 / 24)
            advance += hourly + slipping
            delay += hourly + (slipping if points < rules.points * operation.share else 0.0)
        unit.finish = finish
        unit.changeover = before.changeover + changeover
        unit.wait = before.wait + max(begin - before.finish, 0.0)
        unit.overrun = before.overrun + overrun
        unit.loss = before.loss + loss + outside
        unit.lost_points = before.lost_points + points
        unit.delay = before.delay + delay
        unit.advance = before.advance + advance
    lane.stale = False
    close_line(tables, state, lane)
    if len(tables.arcs) and not rules.coupled:  # there is one line, so a gene is an operation
        for position in range(1, lane.end + 1):
            state.marks[units[position].gene].last = position
            state.marks[units[lane.end + 1 - position].gene].first = lane.end + 1 - position


@inlined
def close_line(tables: Tables, state: State, lane: Lane) -> None:
    blank = state.units[lane.end + 1]
    blank.product, blank.column, blank.setup = _END, tables.changeovers.shape[1] - 1, 0.0
    blank.gene = NO_GENE


@inlined
def outside_rate(tables: Tables, state: State, position: int) -> float:
    """What an hour's delay to a unit would lose on other lines."""
    number, following = state.units[position].slot, state.units[position + 1]
    rate = state.nodes[number].rate - state.nodes[number].own_rate
    if following.gene != NO_GENE and state.nodes[following.slot].holder == number:
        rate -= state.nodes[following.slot].rate
    return max(rate, 0.0)


@called
def apply(tables: Tables, state: State) -> None:
    """Carry out the move under trial, which was valued exactly, on lines that are not coupled."""
    status, count = state.status[0], 0
    for index in range(status.edits):
        edit = state.edits[index]
        lane = state.lanes[edit.line]
        lane.end = edit.start - 1
        for at in range(edit.first_segment, edit.end_segment):
            segment = state.segments[at]
            for position in range(segment.start, segment.stop):
                state.scratch[count] = gene_in(tables, state, segment, position, edit.line)
                count += 1
            lane.end += segment.stop - segment.start
    count = 0
    for index in range(status.edits):
        edit = state.edits[index]
        lane = state.lanes[edit.line]
        for position in range(edit.start, lane.end + 1):
            state.units[position].gene = state.scratch[count]
            count += 1
        total_up(tables, state, edit.line, edit.start)
    status.length += status.add_count - status.drop_count
    close_trial(tables, state)
    sum_lines(state)


@inlined
def sum_lines(state: State) -> None:
    """The lateness of lines that are not coupled, summed afresh so that 0 is exactly 0."""
    now = state.totals[NOW]
    now.loss = now.overrun = now.lost_points = 0.0
    for lane in state.lanes:
        end = state.units[lane.end]
        now.loss += end.loss
        now.overrun += end.overrun
        now.lost_points += end.lost_points
