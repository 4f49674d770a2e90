"""The frontier: plans that trade profit against satisfaction.

Each solve seeks the most profit above a floor on satisfaction. Unlike a sweep of ProfitWeight,
that also reaches the plans in the frontier's hollows.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from pcsched.analysis import punctuality
from pcsched.analysis.runs import Runner, running
from pcsched.bound.conflicts import plain_conflicts
from pcsched.bound.exhaustive import enumerate_plans
from pcsched.decoder import KERNELS
from pcsched.model.domains import Domains, find_domains
from pcsched.model.fields import FITNESS
from pcsched.model.numeric import arrays_of
from pcsched.model.pinning import narrowed
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings
from pcsched.model.types import Floats, Ints
from pcsched.result import OnProgress, Result
from pcsched.scoring.plan import Plan, build_plan, read_chromosome, score, standing

MOST_POINTS = 200
_RECURSION_BUDGET = 2_000_000
_SMALLEST_STEP = 0.01
_FLOORS_A_ROUND = 4
_ROUNDS = 3
_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Frontier:
    """`points` run from the most profit to the most satisfaction; none beats another on both.

    `weighted[i]` tells whether some ProfitWeight would choose `points[i]` from among them.
    `complete` is True when it is proven that no trade-off is missing. With no points,
    `reasons` says why.

    `values` has a row for each point, and a column for each of the two things that are traded.
    Under `on time` those are Hours late and Changeover hours, and under `makespan` Last finish and
    Hours late. `weighted` is then all True.
    """

    points: tuple[Plan, ...]
    weighted: tuple[bool, ...]
    complete: bool
    reasons: tuple[str, ...] = ()
    values: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    def __post_init__(self) -> None:
        if self.values.empty:
            pairs = [(plan.profit, plan.satisfaction) for plan in self.points]
            vars(self)["values"] = pd.DataFrame(pairs, columns=["Profit", "Satisfaction"])


def frontier(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[object] | None = None,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> Frontier:
    """The best trade-offs found. Each plan's fitness is at the problem's own ProfitWeight."""
    settings, arrays = settings or Settings(), arrays_of(problem)
    domains = find_domains(arrays)
    if reasons := plain_conflicts(arrays, domains):
        return Frontier((), (), True, tuple(reasons))
    genes = read_chromosome(problem, () if start is None else start)
    if arrays.objective != FITNESS:
        with running(executor, "Looking for trade-offs", settings, progress, stop) as runner:
            return _in_hours(problem, punctuality.sweep(problem, settings, genes, runner))
    stage = "Trading profit against satisfaction"
    with running(executor, stage, settings, progress, stop) as runner:
        return _count_out(problem, domains, runner) or _sweep(problem, settings, genes, runner)


def _in_hours(problem: Problem, results: list[Result]) -> Frontier:
    plans = _nearest_to_pins([plan for plan in _plans(problem, results) if plan.feasible])
    if not plans:
        return Frontier((), (), results[0].status == "infeasible", results[0].reasons)
    values = pd.DataFrame([punctuality.measures(problem, plan) for plan in plans])
    values = values[list(punctuality.AXES[problem.aim])]
    best = _undominated(*-values.to_numpy().T)
    # A proven best plan with none of the second thing cannot be beaten on either.
    complete = len(best) == 1 and results[0].status == "optimal" and not values.iloc[best[0], 1]
    points = tuple(plans[at] for at in best)
    return Frontier(
        points, (True,) * len(best), complete, (), values.iloc[best].reset_index(drop=True)
    )


def _count_out(problem: Problem, domains: Domains, runner: Runner) -> Frontier | None:
    arrays = narrowed(arrays_of(problem))
    runner.load(KERNELS)
    found = enumerate_plans(
        arrays, domains, _RECURSION_BUDGET, lambda: runner.clock.spent > 0.3, trade_offs=True
    )
    if found is None or not len(found.profit):
        return None
    best = _undominated(found.profit, found.points)
    shown = best[np.unique(np.linspace(0, len(best) - 1, MOST_POINTS).round().astype(int))]
    return _frontier([build_plan(arrays, found.genes(i)) for i in shown], len(shown) == len(best))


def _sweep(problem: Problem, settings: Settings, start: Ints, runner: Runner) -> Frontier:
    arrays = arrays_of(problem)
    for_profit = replace(arrays, weight=1.0)
    ends = [for_profit, replace(arrays, weight=0.0), arrays] if arrays.points else [for_profit]
    results = runner.solve(settings, [(end, start) for end in ends], 0.3 if arrays.points else 1.0)
    plans = _plans(problem, results)
    if not plans:
        return Frontier((), (), results[0].status == "infeasible", results[0].reasons)
    proven = all(result.status == "optimal" for result in results[:2])
    # Stretches of satisfaction that hold nothing new: from a floor up to the plan that it gave.
    covered = [(-1.0, results[0].plan.satisfaction if results[0].plan else -1.0)]
    for round_ in range(_MOST_ROUNDS):
        floors = _next_floors(covered, plans)
        over = (
            runner.clock.stopped or runner.clock.spent > 0.9 or (round_ >= _ROUNDS and not proven)
        )
        if over or not floors:
            break
        cases = []
        for floor in floors:
            above = max((p for p in plans if p.satisfaction >= floor), key=lambda p: p.profit)
            genes = read_chromosome(problem, above.genes)
            cases.append((replace(for_profit, min_satisfaction=floor - 1e-7), genes))
        until = runner.clock.spent + (1 - runner.clock.spent) / max(_ROUNDS - round_, 1)
        results = runner.solve(settings, cases, until)
        plans += _plans(problem, results)
        proven &= all(result.status == "optimal" for result in results)
        for floor, result in zip(floors, results, strict=False):
            covered.append((floor, result.plan.satisfaction if result.plan else floor))
    return _frontier(
        plans, proven and not runner.clock.stopped and not _next_floors(covered, plans)
    )


def _plans(problem: Problem, results: list[Result]) -> list[Plan]:
    return [score(problem, result.plan.genes) for result in results if result.plan]


def _nearest_to_pins(plans: list[Plan]) -> list[Plan]:
    """Pins are not traded."""
    best = max((standing(plan)[0] for plan in plans), default=0.0)
    return [plan for plan in plans if standing(plan)[0] == best]


def _next_floors(covered: list[tuple[float, float]], plans: list[Plan]) -> list[float]:
    """Floors in the widest stretches of satisfaction that are still open."""
    top = max(plan.satisfaction for plan in plans)
    gaps, reached = [], -1.0
    for low, high in [*sorted(covered), (top + _SMALLEST_STEP, top)]:
        if low - reached > 1.5 * _SMALLEST_STEP:
            gaps.append((reached + _SMALLEST_STEP, min(low, top)))
        reached = max(reached, high)
    gaps = sorted(gaps, key=lambda gap: gap[0] - gap[1])[:_FLOORS_A_ROUND]
    floors: set[float] = set()
    for low, high in gaps:
        each = _FLOORS_A_ROUND // len(gaps)
        if high == top and all(end < top for _, end in covered):
            floors.update(np.linspace(high, low, each, endpoint=False))
        elif each > 1 or high - low < 0.05 * top:  # the lowest floor can close the whole stretch
            floors.update(np.linspace(low, high, each, endpoint=False))
        else:
            floors.add((low + high) / 2)
    return sorted(min(max(float(floor), 0.0), top) for floor in floors)


def _undominated(profit: Floats, points: Floats) -> Ints:
    """Indices from the most profit to the most points."""
    profit, points = profit.round(6), points.round(6)
    order = np.lexsort((-points, -profit))
    return order[np.diff(np.maximum.accumulate(points[order]), prepend=-np.inf) > 0]


def _frontier(plans: list[Plan], complete: bool) -> Frontier:
    plans = _nearest_to_pins(plans)
    profit, points = np.array([(plan.profit, plan.satisfaction) for plan in plans]).T
    best = _undominated(profit, points)
    profit, points = profit[best], points[best]
    # A weight reaches just the plans on the upper convex hull.
    weighted = np.ones(len(best), bool)
    for left, right in pairwise(_hull(points, profit)):
        line = np.interp(points[left:right], points[[left, right]], profit[[left, right]])
        weighted[left:right] = profit[left:right] >= line - 1e-9
    return Frontier(tuple(plans[i] for i in best), tuple(weighted.tolist()), complete)


def _hull(x: Floats, y: Floats) -> list[int]:
    corners = [0]
    while (last := corners[-1]) < len(x) - 1:
        slopes = (y[last + 1 :] - y[last]) / (x[last + 1 :] - x[last])
        corners.append(last + 1 + int(slopes.argmax()))
    return corners
