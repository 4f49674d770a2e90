"""Why: the limits that bind, and a reason for all that is late, short or left out."""

from dataclasses import dataclass

import pandas as pd

from pcsched.analysis.timetable import Timetable
from pcsched.analysis.why.delays import find_delays
from pcsched.analysis.why.findings import tabulate
from pcsched.analysis.why.orders import explain_orders
from pcsched.analysis.why.room import Room
from pcsched.analysis.why.units import explain_units
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.scoring.plan import Plan, build_plan, read_chromosome


@dataclass(frozen=True, eq=False)
class Explanation:
    """`limits` has the columns Name, Limit, Unit, Used, Available, Binding and Reason.

    `products` has a row for each product or order that falls short, the worst first. Product,
    Situation, Units and Reason say it in a sentence, and the other columns give that sentence's
    parts; docs/analyses.md lists them.
    """

    limits: pd.DataFrame
    products: pd.DataFrame


def explain(problem: Problem, plan: Plan) -> Explanation:
    """Reasons come from the schedule, and from scoring changed copies of the plan. In a large
    problem only the likeliest changes are tried, and only where most is at stake."""
    arrays = arrays_of(problem)
    genes = read_chromosome(problem, plan.genes or plan.sequence)
    plan = build_plan(arrays, genes)
    table = Timetable(arrays, genes[: len(plan.sequence)])
    room = Room(table)
    late = list(find_delays(problem, genes[: len(plan.sequence)], plan))
    reasons = explain_orders if arrays.work.has_orders else explain_units
    findings = reasons(table, plan, room, late)
    return Explanation(room.limits(plan), tabulate(findings))
