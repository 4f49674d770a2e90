"""The plan's running totals: placing one unit, and bringing the totals up to date."""

import math

from pcsched.compiler import compiled, inlined
from pcsched.model.calendar import SPILL, WEEK
from pcsched.model.reach import OVERRUN
from pcsched.model.types import EPS, Ints
from pcsched.search.local.tables import OLD, Record, State, Tables


@inlined
def switch(tables: Tables, before: Record, after: Record) -> float:
    """The changeover between two units."""
    return 0.0 if before.product == after.product else tables.changeover[before.group, after.group]


@inlined
def clock(tables: Tables, worked: float) -> float:
    """`Calendar.finish` for one value."""
    spells, weekly = tables.spells, tables.rules[0].weekly
    low, high = 0, spells.shape[1] - 1
    if high < 0:
        return worked
    weeks = max(math.ceil((worked - SPILL - spells[2, high]) / weekly), 0)
    worked -= weeks * weekly
    while low < high:
        middle = (low + high) // 2
        if spells[2, middle] < worked - SPILL:
            low = middle + 1
        else:
            high = middle
    return spells[0, low] + worked - spells[1, low] + weeks * WEEK


@inlined
def place(
    tables: Tables, product: Record, time: float, changeover: float
) -> tuple[float, float, float, float]:
    """Make a unit once the line is free at `time`: finish, overrun, fitness and points lost.

    A unit that would overrun the last hour that AllowReturns permits is moved back to it, and
    fined for the overrun. One bad spot then does not spoil the rest of the plan.
    """
    finish = max(time, product.ready) + changeover + product.labour
    if finish <= product.due + 24 * EPS:
        return finish, 0.0, 0.0, 0.0
    overrun = 0.0
    if finish > product.cutoff + OVERRUN:
        finish, overrun = product.cutoff, finish - product.cutoff
    rules = tables.rules[0]
    if finish > product.returns + OVERRUN:
        return finish, overrun, product.worth, rules.points
    late = max(clock(tables, finish) * (1 / 24) - product.deadline, 0.0)
    if rules.whole_days:
        late = math.ceil(late - EPS)
    points = min(rules.points, rules.points_loss * late)
    return finish, overrun, product.penalty * late + rules.points_weight * points, points


@inlined
def retime(tables: Tables, state: State, start: int) -> None:
    """Recompute the totals from position `start` on."""
    units, rules, length = state.units, tables.rules[0], state.status[0].length
    # Days that pass on the clock for each hour worked.
    pace = (WEEK / rules.weekly if rules.weekly else 1.0) / 24
    for position in range(start, length + 1):
        before, unit = units[position - 1], units[position]
        product = tables.products[unit.product]
        unit.group = product.group
        changeover = switch(tables, before, unit)
        finish, overrun, loss, points = place(tables, product, before.finish, changeover)
        delay = advance = 0.0
        if finish > product.returns + OVERRUN:
            advance = loss / (finish - product.returns) + product.penalty * pace
        elif finish > product.due:
            delay = product.penalty * pace
            advance = delay + rules.points_weight * rules.points_loss * pace
            delay = advance if points < rules.points else delay
        unit.finish = finish
        unit.changeover = before.changeover + changeover
        unit.wait = before.wait + max(product.ready - before.finish, 0.0)
        unit.overrun = before.overrun + overrun
        unit.loss = before.loss + loss
        unit.lost_points = before.lost_points + points
        unit.delay = before.delay + delay
        unit.advance = before.advance + advance
    units[length + 1].product, units[length + 1].group = units[0].product, units[0].group
    if len(tables.links):
        for position in range(1, length + 1):
            state.extent[units[position].product, 1] = position
            state.extent[units[length + 1 - position].product, 0] = length + 1 - position


@inlined
def recount(tables: Tables, state: State, product: int, change: int) -> None:
    status, count = state.status[0], state.made[product]
    status.distinct += int(count + change > 0) - int(count > 0)
    state.made[product] = count + change
    for limit in range(len(state.used)):
        state.used[limit] += change * tables.use[product, limit]


@compiled
def load(tables: Tables, state: State, genes: Ints, length: int) -> None:
    status, units = state.status[0], state.units
    state.made[:] = 0
    state.used[:] = 0
    status.length, status.distinct, value = length, 0, 0.0
    units[0].product, units[0].group = len(tables.products) - 1, tables.products[-1].group
    for position in range(length):
        units[position + 1].product = genes[position]
        value += tables.products[genes[position]].value
        recount(tables, state, genes[position], 1)
    retime(tables, state, 1)
    end = units[length]
    status.fitness = value - end.loss - tables.rules[0].hour_cost * end.changeover
    for limit in range(len(state.used)):
        state.used[limit] += end.changeover * tables.use[-1, limit]


@inlined
def apply(tables: Tables, state: State) -> None:
    """Carry out the move under trial, which must have been valued exactly."""
    status, units = state.status[0], state.units
    changeover, count = units[status.length].changeover, 0
    for index in range(status.pieces):
        piece = state.pieces[index]
        for position in range(piece.start, piece.stop):
            state.scratch[count] = (
                units[position].product if piece.product == OLD else piece.product
            )
            count += 1
    for offset in range(count):
        units[status.start + offset].product = state.scratch[offset]
    status.length = status.start + count - 1
    status.fitness += status.gain
    recount(tables, state, status.dropped, -status.drop_count)
    recount(tables, state, status.added, status.add_count)
    retime(tables, state, status.start)
    for limit in range(len(state.used)):
        state.used[limit] += (units[status.length].changeover - changeover) * tables.use[-1, limit]
