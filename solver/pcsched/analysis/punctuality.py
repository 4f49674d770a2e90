"""The frontier where money does not decide: hours late against changeovers, or against the end.

Each solve weighs the two differently, so only some of the trade-offs are found.
"""

from dataclasses import replace

import numpy as np

from pcsched.analysis.runs import Runner
from pcsched.model.arrays import Arrays
from pcsched.model.fields import MAKESPAN, ON_TIME
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import Result
from pcsched.scoring.plan import Plan, read_chromosome

HOURS_LATE, CHANGEOVERS, LAST_FINISH = "Hours late", "Changeover hours", "Last finish"
AXES = {ON_TIME: (HOURS_LATE, CHANGEOVERS), MAKESPAN: (LAST_FINISH, HOURS_LATE)}
_ABOVE_ALL = 100.0
_WEIGHTS = (0.2, 0.05, 0.01, 0.001)
"""What an hour late counts for, against an hour of changeover. `on time` itself has 1."""
_ENDS = (0.0, 0.25, 0.5, 0.75)
"""Ends to aim for, from the earliest to that of the most punctual plan."""


def measures(problem: Problem, plan: Plan) -> dict[str, float]:
    """Hours late are summed over jobs, each times its Priority."""
    schedule, arrays = plan.schedule, arrays_of(problem)
    operations = arrays.operation[read_chromosome(problem, plan.genes)]
    return {
        HOURS_LATE: round(float(arrays.priority[operations] @ schedule["Hours late"]), 6),
        CHANGEOVERS: round(float(schedule["Changeover"].sum()), 6),
        LAST_FINISH: plan.end,
    }


def sweep(problem: Problem, settings: Settings, start: Ints, runner: Runner) -> list[Result]:
    """The first result is the problem's own. The others' fitness is that of altered problems."""
    arrays = arrays_of(problem)
    switches = arrays.objective == MAKESPAN or arrays.changeovers.any
    if not (switches and np.isfinite(arrays.deadline).any()):
        return runner.solve(settings, [(arrays, start)], 1.0)
    results = runner.solve(settings, [(arrays, start), (_weighed(arrays, _ABOVE_ALL), start)], 0.4)
    plans = [result.plan for result in results if result.plan]
    if not plans:
        return results
    genes = read_chromosome(problem, plans[0].genes)
    cases = [_weighed(arrays, weight) for weight in _WEIGHTS]
    if arrays.objective == MAKESPAN:
        first, last = (plan.end for plan in (plans[0], plans[-1]))
        cases = [_ending(arrays, first + share * (last - first)) for share in _ENDS if last > first]
    return results + runner.solve(settings, [(case, genes) for case in cases], 1.0)


def _weighed(arrays: Arrays, weight: float) -> Arrays:
    return replace(arrays, objective=ON_TIME, priority=weight * arrays.priority)


def _ending(arrays: Arrays, end: float) -> Arrays:
    """The fewest hours late, where work that is finished after `end` breaks a rule."""
    deadline = np.where(arrays.is_last, np.minimum(arrays.deadline, end / 24), np.inf)
    grace = np.where(arrays.is_last, end / 24 - np.minimum(deadline, end / 24) + 1e-7, np.inf)
    if not arrays.allow_returns:
        accepted = (arrays.last_accepted_hour + arrays.wait) / 24
        grace = np.minimum(grace, accepted - np.minimum(deadline, end / 24))
    strict = replace(_weighed(arrays, _ABOVE_ALL), allow_returns=False, whole_days=False)
    return replace(strict, deadline=deadline, return_after=grace)
