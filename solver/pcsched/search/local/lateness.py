"""What a gene's finish costs. `scoring/worth.py` states that in NumPy, and is its check.

A gene that would overrun the last hour that AllowReturns permits is moved back to it, at a penalty
for the overrun (a time warp). One bad spot then does not spoil the rest of the plan.
"""

import math

from pcsched.compiler import inlined
from pcsched.decoder.calendars import finish_at
from pcsched.model.domains import OVERRUN
from pcsched.model.types import EPS
from pcsched.search.local.tables import Operation, SearchGene, Tables


@inlined
def losses(tables: Tables, operation: Operation, hour: float) -> tuple[float, float]:
    """The fitness and the points that are lost if it is finished at this clock hour."""
    rules = tables.rules[0]
    flow = rules.flow_cost * hour * operation.is_last
    if hour <= operation.due + 24 * EPS:
        return flow, 0.0
    if hour > operation.returns + OVERRUN:
        return flow + operation.worth, operation.share * rules.points
    late = (hour - operation.due) * (1 / 24)
    if rules.whole_days:
        late = math.ceil(late - EPS)
    points = operation.share * min(rules.points, rules.points_loss * late)
    return flow + operation.daily_loss * late + rules.points_weight * points, points


@inlined
def place(
    tables: Tables, gene: SearchGene, begin: float, changeover: float
) -> tuple[float, float, float, float]:
    """On a line that waits for no other, and in its hours worked: the gene's finish, its overrun,
    and the fitness and points lost."""
    finish, overrun = begin + changeover + gene.labour, 0.0
    if finish <= gene.due + 24 * EPS and not tables.rules[0].flow_cost:
        return finish, 0.0, 0.0, 0.0
    if finish > gene.cutoff + OVERRUN:
        finish, overrun = gene.cutoff, finish - gene.cutoff
    hour = finish_at(tables, gene.calendar, finish)
    loss, points = losses(tables, tables.operations[gene.operation], hour)
    return finish, overrun, loss, points
