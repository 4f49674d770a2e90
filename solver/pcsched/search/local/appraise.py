"""What a move is worth, without making it.

A move keeps a line up to some position, and rebuilds the rest from a few segments: stretches of the
present plan, or new units. Inside a stretch only the times change. So a first estimate takes
constant time, and turns most moves down. The rest are walked unit by unit, until the times are back
where they were or the move can no longer pay. On coupled lines they are played out instead. Where
jobs have steps or crews every move is, as one line's totals then say too little.
"""

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import worked
from pcsched.decoder.rule import changeover
from pcsched.model.rules import Rule
from pcsched.search.local.accounts import charge, merit, open_trial
from pcsched.search.local.lateness import place
from pcsched.search.local.splicing import splice
from pcsched.search.local.state import (
    FOREIGN,
    LATE,
    MOVED,
    MOVES,
    NEW,
    STAYS,
    TRIAL,
    Edit,
    Segment,
    State,
)
from pcsched.search.local.tables import Tables
from pcsched.search.local.timeline import OUTSIDE_HOURS, gene_in, outside_rate, total_up
from pcsched.search.local.trial import play

WALK_SUPPORTS = (
    Rule.ORDERS
    | Rule.SEVERAL_LINES
    | Rule.AFTER
    | Rule.SETUPS
    | Rule.CALENDARS
    | Rule.OWN_CALENDARS
    | Rule.HOURLY_LIMITS
    | Rule.MIN_UNITS
    | Rule.MAX_UNITS
    | Rule.FROZEN
    | Rule.NO_RETURNS
    | Rule.ON_TIME
    | Rule.MAKESPAN
    | Rule.MIN_SATISFACTION
)
"""Under these a gene waits only for its line and its release. Any other rule couples the lines."""

_LOOK_AHEAD_EVERY = 8


@inlined
def is_worth(tables: Tables, state: State, threshold: float) -> bool:
    """Whether the move raises the merit by at least `threshold`. If so, the trial's totals and
    `status.gain` are exact."""
    status, rules = state.status[0], tables.rules[0]
    if rules.coupled:
        unweighed = status.blind or rules.routed or rules.listed
        if not (unweighed or _slack(tables, state, threshold) >= 0):
            return False
        if not (splice(tables, state) and play(tables, state, threshold)):
            return False
    else:
        slack = _slack(tables, state, threshold)
        if not (slack >= 0 and _keeps_order(tables, state) and _walk(tables, state, slack)):
            return False
    status.gain = merit(tables, state, TRIAL) - status.merit
    return status.gain >= threshold


@inlined
def _slack(tables: Tables, state: State, threshold: float) -> float:
    """How much more than their estimates the move's segments may lose, before it stops paying."""
    status, rules, trial = state.status[0], tables.rules[0], state.totals[TRIAL]
    open_trial(tables, state)
    trial.broken_pins, trial.pin_hours, hope = 0, 0.0, 0.0  # any move might keep them all
    for index in range(status.edits):
        lane = state.lanes[state.edits[index].line]
        if lane.stale:
            total_up(tables, state, lane.line, lane.head + 1)
        hope += _estimate(tables, state, state.edits[index])
    if rules.held:
        hope += _unsettling(tables, state)
    return merit(tables, state, TRIAL) - status.merit - threshold + rules.margin - hope


@inlined
def _estimate(tables: Tables, state: State, edit: Edit) -> float:
    """Enter the edit's hours in the trial, and take out the lateness of what it rebuilds. Gives a
    hopeful estimate of what its segments lose through lateness."""
    units, rules, trial = state.units, tables.rules[0], state.totals[TRIAL]
    before, end = units[edit.start - 1], units[state.lanes[edit.line].end]
    trial.loss -= end.loss - before.loss
    trial.overrun -= end.overrun - before.overrun
    trial.lost_points -= end.lost_points - before.lost_points
    time, product, source, row = before.finish, before.product, before.source, before.row
    hours, total = before.changeover - end.changeover, 0.0
    for index in range(edit.first_segment, edit.end_segment):
        segment, cost = state.segments[index], 0.0
        # Only a segment from another line has to be placed unit by unit.
        for position in range(
            segment.start, segment.stop if segment.kind == FOREIGN else segment.start + 1
        ):
            gene = tables.genes[gene_in(tables, state, segment, position, edit.line)]
            switch = changeover(tables, product, source, row, gene)
            begin, tied = max(time, gene.ready), rules.coupled and segment.kind != NEW
            if tied:
                begin = max(begin, _held_until(tables, state, segment, position, edit.line))
            time, overrun, loss, _ = place(tables, gene, begin, switch)
            cost += loss + state.penalties[LATE] * overrun
            if tied:
                cost += _outside_loss(tables, state, position, edit.line, time)
            hours, product, source, row = hours + switch, gene.product, gene.source, gene.row
        if segment.kind == NEW:
            cost *= 1 if overrun else segment.stop
            time = min(time + (segment.stop - 1) * gene.labour, gene.cutoff)
        elif segment.kind != FOREIGN:
            first, last = units[segment.start], units[segment.stop - 1]
            rest, shift = _shifted(state, segment.start, segment.stop - 1, time - first.finish)
            cost, time = cost + rest, last.finish + shift
            hours += last.changeover - first.changeover
            product, source, row = last.product, last.source, last.row
        segment.estimate = cost
        total += cost
    charge(tables, state, edit.line, edit.labour, hours)
    return total


@called
def _unsettling(tables: Tables, state: State) -> float:
    """In a re-plan, a hopeful penalty: one move for each line that gets a displaced unit."""
    moves = 0
    for edit in state.edits[: state.status[0].edits]:
        for segment in state.segments[edit.first_segment : edit.end_segment]:
            gene = state.units[segment.start].gene
            if STAYS < segment.kind < NEW and tables.home_start[gene] < tables.home_start[gene + 1]:
                moves += 1
                break
    return moves * state.penalties[MOVES]


@called
def _held_until(tables: Tables, state: State, segment: Segment, position: int, line: int) -> float:
    """How long other lines hold a unit up, if they stay as they are. One that moves may well
    find its tool free."""
    slot = state.slots[state.units[position].slot]
    hour = slot.ready if segment.kind == STAYS else slot.linked
    return worked(tables, line, hour) if hour else 0.0


@called
def _outside_loss(tables: Tables, state: State, position: int, line: int, finish: float) -> float:
    """A hopeful loss on other lines, if this unit were finished then."""
    rate = outside_rate(tables, state, position) * tables.lines[line].pace
    if not rate:
        return 0.0
    later = finish - worked(tables, line, state.slots[state.units[position].slot].finish)
    return rate * max(OUTSIDE_HOURS + later, 0.0)


@inlined
def _shifted(state: State, done: int, last: int, shift: float) -> tuple[float, float]:
    """A hopeful cost for the units after `done` up to `last`, if `done` finishes `shift` later;
    and how much later `last` then finishes at the least."""
    first, end = state.units[done], state.units[last]
    loss, overrun, wait = end.loss - first.loss, end.overrun - first.overrun, end.wait - first.wait
    if shift < 0:
        loss = max(loss + shift * (end.advance - first.advance), 0.0)
        return loss + state.penalties[LATE] * max(overrun + shift, 0.0), 0.0 if wait else shift
    shift = max(shift - wait, 0.0)
    if overrun:
        return loss + state.penalties[LATE] * (overrun + shift), 0.0
    return loss + shift * (end.delay - first.delay), shift


@inlined
def _walk(tables: Tables, state: State, slack: float) -> bool:
    """Enter the segments' exact lateness in the trial. False as soon as they cost `slack` more than
    their estimates."""
    units, penalty = state.units, state.penalties[LATE]
    loss = overrun = points = 0.0
    for edit in state.edits[: state.status[0].edits]:
        before = units[edit.start - 1]
        time, product, source, row = before.finish, before.product, before.source, before.row
        for segment in state.segments[edit.first_segment : edit.end_segment]:
            slack += segment.estimate
            for position in range(segment.start, segment.stop):
                gene = tables.genes[gene_in(tables, state, segment, position, edit.line)]
                hours = changeover(tables, product, source, row, gene)
                time, over, lost, lost_points = place(tables, gene, max(time, gene.ready), hours)
                loss, overrun, points = loss + lost, overrun + over, points + lost_points
                product, source, row = gene.product, gene.source, gene.row
                if loss + penalty * overrun > slack:
                    return False
                if segment.kind > MOVED:
                    continue
                unit, last = units[position], units[segment.stop - 1]
                if time == unit.finish:
                    loss += last.loss - unit.loss
                    overrun += last.overrun - unit.overrun
                    points += last.lost_points - unit.lost_points
                    time, product, source, row = last.finish, last.product, last.source, last.row
                    break
                if position % _LOOK_AHEAD_EVERY == 0:
                    rest, _ = _shifted(state, position, segment.stop - 1, time - unit.finish)
                    if loss + penalty * overrun + rest > slack:
                        return False
    trial = state.totals[TRIAL]
    trial.loss += loss
    trial.overrun += overrun
    trial.lost_points += points
    return True


@inlined
def _keeps_order(tables: Tables, state: State) -> bool:
    """Whether After still holds on a lone line. Only units in the rebuilt stretch can break it."""
    if not len(tables.arcs):
        return True
    status, starts, marks, edit = state.status[0], tables.arc_start, state.marks, state.edits[0]
    if status.drop_count and marks[status.dropped].made == status.drop_count:
        for arc in range(starts[2 * status.dropped + 1], starts[2 * status.dropped + 2]):
            later = tables.arcs[arc]
            if marks[later].made or (status.add_count and later == status.added):
                return False
    keeps, count = True, 0
    for segment in state.segments[: edit.end_segment - int(edit.tail <= state.lanes[0].end)]:
        for position in range(segment.start, segment.stop if keeps else segment.start):
            job = segment.gene if segment.kind == NEW else state.units[position].gene
            for arc in range(starts[2 * job], starts[2 * job + 1]):
                other = marks[tables.arcs[arc]]
                keeps = keeps and other.made > 0 and other.last < edit.tail
            for arc in range(starts[2 * job + 1], starts[2 * job + 2]):
                other = marks[tables.arcs[arc]]
                keeps = keeps and not (other.seen or (other.made > 0 and other.first < edit.start))
            marks[job].seen, state.scratch[count] = 1, job
            count += 1
            if not keeps:
                break
    for index in range(count):
        marks[state.scratch[index]].seen = 0
    return keeps
