"""What if: what easing each limit would gain, more capacity, more people and earlier deliveries."""

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pcsched.analysis.capacity import with_shift, with_twin
from pcsched.analysis.runs import running
from pcsched.analysis.supplying import more_people, sooner_deliveries
from pcsched.model.arrays import SLOTS, Arrays, LimitName
from pcsched.model.domains import find_domains
from pcsched.model.faults import InputError
from pcsched.model.numeric import arrays_of
from pcsched.model.pinning import carried
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings
from pcsched.result import OnProgress, Result, with_plan
from pcsched.scoring.plan import Plan, read_chromosome, score, standing

STEP = 0.1
SHIFT, MACHINE = "Shifts", "Lines"
_BASE_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Easing:
    """One limit eased from `before` to `after`, and the best plan found then.

    `gain` is in fitness, and None unless there is a plan both before and after. It is `proven`
    when both plans are the best possible; `most` is the most that it could be, where known.
    The names Shifts and Lines stand for a further shift and a second machine, on `line`; Crews for
    one more person; and Deliveries and LeadDays for components that come earlier.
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
    line: str | None = None
    adds_capacity: bool = False


@dataclass(frozen=True, eq=False)
class WhatIf:
    """`base` is the best plan found with the limits as they are. `limits` is ranked by gain.
    If it was `interrupted`, some may be missing."""

    base: Result
    limits: tuple[Easing, ...]
    interrupted: bool = False


class _Case(NamedTuple):
    name: LimitName
    before: float
    after: float
    arrays: Arrays
    line: str | None = None
    adds_capacity: bool = False


def whatif(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[object] | None = None,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> WhatIf:
    """Solve again with each limit that is set eased by a tenth. With orders, lines or routes, also
    with a further shift on the busiest line, and with a second machine like it. Each crew gets one
    more person, and each delivery comes a week earlier."""
    settings, arrays = settings or Settings(), arrays_of(problem)
    find_domains(arrays)
    genes = read_chromosome(problem, () if start is None else start)
    cases = list(_eased(arrays))
    with running(executor, "Easing each limit", settings, progress, stop) as runner:
        share = _BASE_SHARE if cases or problem.is_plant or arrays.stock.names else 1.0
        (base,) = runner.solve(settings, [(arrays, genes)], share)
        if base.plan:
            genes = read_chromosome(problem, base.plan.genes)
        if problem.is_plant:
            cases = [*_enlarged(problem, _busiest(arrays, base.plan)), *cases]
        supplied = (*more_people(arrays, base.plan), *sooner_deliveries(arrays, base.plan))
        cases += [_Case(*change, adds_capacity=True) for change in supplied]
        solves = [(case.arrays, carried(genes, arrays, case.arrays)) for case in cases]
        if problem.is_plant and base.status == "feasible":
            # As long again without any easing, or the mere search would pass for a gain.
            solves.append((arrays, genes))
        results = runner.solve(settings, solves, 1.0)
    # A better plan that never needed the easing is no gain of that limit's.
    for result in results:
        base = _better(problem, base, result.plan)
    easings = [_compare(case, base, result) for case, result in zip(cases, results, strict=False)]
    easings.sort(key=lambda easing: (easing.plan is None, -(easing.gain or 0)))
    return WhatIf(base, tuple(easings), runner.clock.stopped)


def _eased(arrays: Arrays) -> Iterator[_Case]:
    for limit in arrays.limited:
        available = arrays.available.copy()
        before, each = float(available[limit]), arrays.use[limit]
        # A limit of 0 has no tenth, so it gets room for one unit.
        step = STEP * before or (each[each > 0].min() if each.any() else 1.0)
        after = float(round(before + (math.ceil(step - 1e-9) if limit == SLOTS else step), 9))
        available[limit] = after
        yield _Case(arrays.limit_names[limit], before, after, replace(arrays, available=available))
    if arrays.min_distinct:
        fewer = arrays.min_distinct - math.ceil(STEP * arrays.min_distinct - 1e-9)
        name = LimitName("MinDistinct", "fewest different products", "")
        yield _Case(name, arrays.min_distinct, fewer, replace(arrays, min_distinct=fewer))


def _busiest(arrays: Arrays, plan: Plan | None) -> int:
    """Without a plan, the line with the most work if all that can do a step share it."""
    if plan and plan.bottleneck:
        return arrays.work.lines.index(plan.bottleneck)
    return int(arrays.shared_by_line(np.maximum(arrays.min_units, 1e-6) * arrays.labour).argmax())


def _enlarged(problem: Problem, busiest: int) -> Iterator[_Case]:
    line = problem.line_names[busiest] if problem.line_names else None
    if calendar := arrays_of(problem).calendars[busiest]:
        longer = arrays_of(with_shift(problem, line))
        before, after = (round(c.weekly, 6) for c in (calendar, longer.calendars[busiest]) if c)
        if after > before:
            name = LimitName(SHIFT, f"a further shift{f' on {line}' if line else ''}", "h a week")
            yield _Case(name, before, after, longer, line, True)
    with suppress(InputError):  # one more line can be past the size limits
        twinned = arrays_of(with_twin(problem, line))
        find_domains(twinned)
        yield _Case(LimitName(MACHINE, f"a second {line or 'line'}", ""), 1, 2, twinned, line, True)


def _better(problem: Problem, base: Result, found: Plan | None) -> Result:
    if found is None or not set(found.lines or ()) <= set(problem.line_names):
        return base
    plan = score(problem, found.genes)
    if plan.feasible and (base.plan is None or standing(plan) > standing(base.plan)):
        return with_plan(base, replace(plan, cut=None))
    return base


def _compare(case: _Case, base: Result, eased: Result) -> Easing:
    what, where = (*case.name, case.before, case.after), (case.line, case.adds_capacity)
    if base.plan is None or (eased.plan is None and eased.status == "unknown"):
        return Easing(*what, None, None, False, eased.plan, *where)
    # The base plan is a plan of the eased problem too, so it tests that problem's bounds.
    plan = max(eased.plan or base.plan, base.plan, key=standing)
    eased = with_plan(eased, plan)
    gain = round(plan.fitness - base.plan.fitness, 6)
    most = None if eased.bound is None else float(np.round(eased.bound - base.plan.fitness, 6))
    proven = eased.status == "optimal" and (base.status == "optimal" or not gain)
    return Easing(*what, gain, most, proven, plan, *where)
