"""The timing rule, compiled. `pcsched.scoring` states it a second time, and is its check."""

import math

from pcsched.compiler import inlined
from pcsched.model.calendar import SPILL, WEEK
from pcsched.model.reach import OVERRUN
from pcsched.model.types import EPS, Floats
from pcsched.search.local.tables import Record, Records


@inlined
def place(
    rules: Record, lines: Records, spells: Floats, gene: Record, begin: float, changeover: float
) -> tuple[float, float, float, float]:
    """Make a gene from the hour worked `begin`: its finish, overrun, and fitness and points lost.

    One that would overrun the last hour that AllowReturns permits is moved back to it, and fined
    for the overrun. One bad spot then does not spoil the rest of the plan.
    """
    finish = begin + changeover + gene.labour
    if finish <= gene.due + 24 * EPS:
        return finish, 0.0, 0.0, 0.0
    overrun = 0.0
    if finish > gene.cutoff + OVERRUN:
        finish, overrun = gene.cutoff, finish - gene.cutoff
    if finish > gene.returns + OVERRUN:
        return finish, overrun, gene.worth, gene.share * rules.points
    late = max(clock(lines[gene.line], spells, finish) * (1 / 24) - gene.deadline, 0.0)
    if rules.whole_days:
        late = math.ceil(late - EPS)
    points = gene.share * min(rules.points, rules.points_loss * late)
    return finish, overrun, gene.penalty * late + rules.points_weight * points, points


@inlined
def switch(changeover: Floats, before: Record, after: Record) -> float:
    """The changeover between any two records that have a product and a group."""
    return 0.0 if before.product == after.product else changeover[before.group, after.group]


@inlined
def clock(line: Record, spells: Floats, worked: float) -> float:
    """`Calendar.finish` for one value."""
    if not line.weekly:
        return worked
    beyond = worked - SPILL - spells[2, line.spell_end - 1]
    weeks = math.ceil(beyond / line.weekly) if beyond > 0 else 0
    worked -= weeks * line.weekly
    spell = _last_below(line, spells, 1, worked - SPILL)
    return spells[0, spell] + worked - spells[1, spell] + weeks * WEEK


@inlined
def worked(line: Record, spells: Floats, hour: float) -> float:
    """`Calendar.worked` for one value."""
    if not line.weekly:
        return hour
    weeks = math.ceil((hour - line.span) / WEEK) if hour > line.span else 0
    hour -= weeks * WEEK
    spell = _last_below(line, spells, 0, hour)
    inside = spells[1, spell] + max(hour - spells[0, spell], 0.0)
    return min(inside, spells[2, spell]) + weeks * line.weekly


@inlined
def _last_below(line: Record, spells: Floats, row: int, value: float) -> int:
    """The line's last spell whose entry in `row` is below `value`, or else its first."""
    low, count = line.spell, line.spell_end - line.spell
    while count > 1:
        half = count >> 1
        low += half if spells[row, low + half] < value else 0
        count -= half
    return low
