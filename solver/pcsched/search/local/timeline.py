"""The plan line by line: bringing a line's running totals up to date, and carrying out a move."""

from pcsched.compiler import called, inlined
from pcsched.model.reach import OVERRUN
from pcsched.search.local.accounts import close_trial
from pcsched.search.local.state import NEW, NOW, State
from pcsched.search.local.tables import Record, Tables
from pcsched.search.local.timing import place, switch

_END = -2
"""The product of the blank unit after a line's end."""


@inlined
def gene_in(tables: Tables, state: State, piece: Record, position: int, line: int) -> int:
    """The gene at a position of a piece, once the piece is on this line."""
    if piece.kind == NEW:
        return piece.gene
    gene = state.units[position].gene
    return gene - tables.genes[gene].line + line


@called
def retime(tables: Tables, state: State, line: int, start: int) -> None:
    """Recompute a line's totals from position `start` on."""
    units, rules, lane = state.units, tables.rules[0], state.lanes[line]
    pace = tables.lines[line].pace
    for position in range(start, lane.end + 1):
        before, unit = units[position - 1], units[position]
        gene = tables.genes[unit.gene]
        unit.product, unit.group = gene.product, gene.group
        changeover = switch(tables.changeover, before, unit)
        ready, blame, delay = gene.ready, 0.0, 0.0
        if rules.coupled:  # timed already, together with the other lines
            slot = state.slots[unit.slot]
            ready, blame, delay = slot.ready, slot.blame, slot.pull * tables.frames[line].pace
            finish, overrun, loss, points = slot.finish, slot.overrun, slot.loss, slot.lost_points
        else:
            finish, overrun, loss, points = place(
                rules, tables.lines, tables.spells, gene, max(before.finish, ready), changeover
            )
        advance, hourly = delay, gene.penalty * pace * (1 / 24)
        if finish > gene.returns + OVERRUN:
            advance += loss / (finish - gene.returns) + hourly
        elif finish > gene.due:
            slipping = rules.points_weight * rules.points_loss * gene.share * pace * (1 / 24)
            advance += hourly + slipping
            delay += hourly + (slipping if points < rules.points * gene.share else 0.0)
        unit.finish = finish
        unit.changeover = before.changeover + changeover
        unit.wait = before.wait + max(ready - before.finish, 0.0)
        unit.overrun = before.overrun + overrun
        unit.loss = before.loss + loss + blame
        unit.lost_points = before.lost_points + points
        unit.delay = before.delay + delay
        unit.advance = before.advance + advance
    units[lane.end + 1].product, units[lane.end + 1].group = _END, len(tables.changeover) - 1
    if len(tables.links) and not rules.coupled:  # there is one line, so a gene is an operation
        for position in range(1, lane.end + 1):
            state.marks[units[position].gene].last = position
            state.marks[units[lane.end + 1 - position].gene].first = lane.end + 1 - position


@called
def apply(tables: Tables, state: State) -> None:
    """Carry out the move under trial, which was valued exactly, on lines that are not coupled."""
    status, now, count = state.status[0], state.totals[NOW], 0
    for index in range(status.edits):
        edit = state.edits[index]
        lane = state.lanes[edit.line]
        lane.end = edit.start - 1
        for piece in state.pieces[edit.first_piece : edit.end_piece]:
            for position in range(piece.start, piece.stop):
                state.scratch[count] = gene_in(tables, state, piece, position, edit.line)
                count += 1
            lane.end += piece.stop - piece.start
    count = 0
    for index in range(status.edits):
        edit = state.edits[index]
        lane = state.lanes[edit.line]
        lane.labour += edit.labour
        for position in range(edit.start, lane.end + 1):
            state.units[position].gene = state.scratch[count]
            count += 1
        retime(tables, state, edit.line, edit.start)
    status.length += status.add_count - status.drop_count
    close_trial(tables, state)
    now.loss = now.overrun = now.lost_points = 0.0  # summed afresh, so that 0 is exactly 0
    for lane in state.lanes:
        end = state.units[lane.end]
        now.loss += end.loss
        now.overrun += end.overrun
        now.lost_points += end.lost_points
