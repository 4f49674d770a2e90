"""What if: what easing each limit would gain."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from pcsched.analysis.runs import compile_first, running
from pcsched.model.arrays import SLOTS, Arrays, LimitName
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.reach import find_reach
from pcsched.model.settings import Settings
from pcsched.result import OnProgress, Result
from pcsched.scoring.plan import Plan, read_chromosome, score

STEP = 0.1
_BASE_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Easing:
    """One limit eased from `before` to `after`, and the best plan found then.

    `gain` is in fitness, and None unless there is a plan both before and after. It is `proven`
    when both plans are the best possible; `most` is the most that it could be, where known.
    """

    name: str
    label: str
    unit: str
    before: float
    after: float
    gain: float | None
    most: float | None
    proven: bool
    plan: Plan | None


@dataclass(frozen=True, eq=False)
class WhatIf:
    """`base` is the best plan found with the limits as they are. `limits` is ranked by gain."""

    base: Result
    limits: tuple[Easing, ...]


def whatif(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[object] | None = None,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> WhatIf:
    """Solve again with each limit that is set eased by a tenth."""
    settings, arrays = settings or Settings(), arrays_of(problem)
    find_reach(arrays)
    genes = read_chromosome(problem, () if start is None else start)
    cases = list(_eased(arrays))
    compile_first(progress)
    with running(executor, "Easing each limit", settings, progress) as runner:
        (base,) = runner.solve(settings, [(arrays, genes)], _BASE_SHARE if cases else 1.0)
        if base.plan:
            genes = read_chromosome(problem, base.plan.sequence)
        results = runner.solve(settings, [(eased, genes) for *_, eased in cases], 1.0)
    # A better plan that never needed the easing is no gain of that limit's.
    for plan in (score(problem, result.plan.sequence) for result in results if result.plan):
        if plan.feasible and (base.plan is None or plan.fitness > base.plan.fitness):
            base = replace(base, status="feasible", plan=replace(plan, cut=None), reasons=())
    easings = [
        _compare(name, before, after, base, result)
        for (name, before, after, _), result in zip(cases, results, strict=True)
    ]
    easings.sort(key=lambda easing: (easing.plan is None, -(easing.gain or 0)))
    return WhatIf(base, tuple(easings))


def _eased(arrays: Arrays) -> Iterator[tuple[LimitName, float, float, Arrays]]:
    for limit in arrays.limited:
        available = arrays.available.copy()
        before, each = float(available[limit]), arrays.use[limit]
        # A limit of 0 has no tenth, so it gets room for one unit.
        step = STEP * before or (each[each > 0].min() if each.any() else 1.0)
        after = float(round(before + (math.ceil(step - 1e-9) if limit == SLOTS else step), 9))
        available[limit] = after
        yield arrays.limit_names[limit], before, after, replace(arrays, available=available)
    if arrays.min_distinct:
        fewer = arrays.min_distinct - math.ceil(STEP * arrays.min_distinct - 1e-9)
        name = LimitName("MinDistinct", "fewest different products", "")
        yield name, arrays.min_distinct, fewer, replace(arrays, min_distinct=fewer)


def _compare(name: LimitName, before: float, after: float, base: Result, eased: Result) -> Easing:
    if base.plan is None or eased.plan is None:
        return Easing(*name, before, after, None, None, False, eased.plan)
    plan = max(eased.plan, base.plan, key=lambda plan: plan.fitness)
    gain = round(plan.fitness - base.plan.fitness, 6)
    most = None if eased.bound is None else float(np.round(eased.bound - base.plan.fitness, 6))
    proven = eased.status == "optimal" and (base.status == "optimal" or not gain)
    return Easing(*name, before, after, gain, most, proven, plan)
