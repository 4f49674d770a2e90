"""What holds a plan back most: a line, a crew, a tool or a component."""

from typing import NamedTuple

import numpy as np

from pcsched.analysis.why.delays import LINE_BUSY, TOOL_BUSY, find_delays
from pcsched.analysis.why.queues import Queues
from pcsched.analysis.why.shortages import NO_COMPONENT, NO_CREW, Shortages
from pcsched.model.arrays import Arrays
from pcsched.model.demands import COMPONENT, CREW, TOOL
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.types import Ints
from pcsched.scoring.plan import Plan, read_chromosome

LINE = "line"
_KINDS = {LINE_BUSY: LINE, NO_CREW: CREW, TOOL_BUSY: TOOL, NO_COMPONENT: COMPONENT}
_SHORTER = 0.1
"""A plan that would be shorter by this share without a shortage is held back by it."""


class Bottleneck(NamedTuple):
    """`late` counts the orders or products that it makes late. Without it, the plan would end
    `sooner` by so many hours. Either is 0 unless it is the reason for the choice."""

    kind: str
    name: str | None
    late: int = 0
    sooner: float = 0.0


def find_bottleneck(problem: Problem, plan: Plan) -> Bottleneck:
    """A crew, a tool or a component, if it is to blame for more hours late than any line, or makes
    the plan much longer. Otherwise whichever line or crew is busiest."""
    arrays, busiest, crews = arrays_of(problem), Bottleneck(LINE, plan.bottleneck), plan.crews
    has_like_tools = (arrays.work.tool_count > 1).any()
    if not (len(crews) or has_like_tools or plan.schedule["Component"].notna().any()):
        return busiest
    genes, late = read_chromosome(problem, plan.genes), dict[Bottleneck, list[float]]()
    for delay in find_delays(problem, genes, plan):
        if delay.cause in _KINDS:
            late.setdefault(Bottleneck(_KINDS[delay.cause], delay.obstacle), []).append(delay.hours)
    worst = max(late, key=lambda each: sum(late[each]), default=None)
    if worst and worst.kind != LINE:
        return worst._replace(late=len(late[worst]))
    if not worst and (found := _lengthening(arrays, genes, plan)):
        return found
    if len(crews) and crews["Load"].max() > plan.loads["Load"].max() + 1e-9:
        return Bottleneck(CREW, crews["Crew"].iloc[crews["Load"].argmax()])
    for last in np.flatnonzero(plan.schedule["Line"] == busiest.name)[-1:].tolist():
        if lacking := Queues(arrays, genes, plan).lacking(last, arrays.now, plan.finish[last]):
            return Bottleneck(*lacking)
    return busiest


def _lengthening(arrays: Arrays, genes: Ints, plan: Plan) -> Bottleneck | None:
    shortages = Shortages(arrays, genes, plan)
    saved = {(CREW, name): hours for name, hours in shortages.saved_by_crew.items()}
    if (waited := plan.components["Waited"]).any():
        name = plan.components["Component"].iloc[waited.argmax()]
        saved[COMPONENT, name] = shortages.saved_by_stock
    finish = np.array(plan.finish)
    found = [
        Bottleneck(*which, sooner=float(finish.max() - (finish - hours).max()))
        for which, hours in saved.items()
    ]
    least = _SHORTER * (finish.max(initial=0) - arrays.now)
    return max((e for e in found if e.sooner > least), key=lambda e: e.sooner, default=None)
