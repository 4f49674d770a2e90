"""Brute force keeps the bound, `optimal` and `infeasible` honest."""

import math
from functools import cache, partial

import pytest
from pytest import approx

from pcsched import Settings, solve
from pcsched.bound import effort, relaxation
from pcsched.bound.conflicts import plain_conflicts
from pcsched.bound.exhaustive import enumerate_plans
from pcsched.bound.loads import plain_bound
from pcsched.bound.paths import Goal, path_bound
from pcsched.bound.relaxation import Relaxation
from pcsched.bound.tours import least_changeover
from pcsched.bound.windows import find_windows
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.scoring.plan import build_plan
from tests.paper_case import TABLE_2, paper_problem
from tests.solver.plain import PlainScorer, optimum
from tests.solver.problems import crewed_shops, job_shops, random_plant, random_problem

SEEDS = range(360)
"""In turn: tables of units on one line, plants, job shops, and those with crews and components."""
KINDS = partial(random_problem, slots=4), random_plant, job_shops, crewed_shops


@cache
def case(seed):
    problem = KINDS[seed % 4](seed // 4)
    return problem, optimum(problem)


def test_the_cases_hold_both_kinds():
    for kind in (SEEDS[first::4] for first in range(4)):
        assert 5 < sum(case(seed)[1] is None for seed in kind) < 50


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_is_below_the_optimum(seed, monkeypatch):
    problem, best = case(seed)
    arrays = arrays_of(problem)
    domains = find_domains(arrays)
    conflicts = plain_conflicts(arrays, domains)
    if best is None or not arrays.size:
        assert best is None or not conflicts
        return
    assert not conflicts
    bounds = {"plain": plain_bound(find_windows(arrays, domains), domains)}
    for detail in (0, 30, 1000):
        model = Relaxation(arrays, domains, detail)
        linear = model.solve_linear(math.inf)
        bounds["linear", detail] = linear.bound
        bounds["whole", detail] = model.solve_whole(math.inf, None, bool).bound
    hours = least_changeover(arrays, domains, math.inf, 20, lambda: math.inf)
    bounds["tour"] = Relaxation(arrays, domains, 0, hours).solve_linear(math.inf).bound
    if linear.duals and arrays.objective != "makespan":
        monkeypatch.setattr(effort, "PATH_ROUNDS", 40)
        monkeypatch.setattr(effort, "FEWEST_SWEEPS", 0)
        goal = Goal(best - 5, (20, 150)[seed % 4 > 0])  # too low, to drive it down
        for steps in (1e3, 1e6):
            bounds["paths", steps] = path_bound(arrays, domains, linear.duals, goal, steps, bool)
    monkeypatch.setattr(effort, "FULL_MODEL_GENES", 3)
    bounds["sample"] = Relaxation(arrays, domains, 100).solve_linear(math.inf).bound
    assert not {name: bound for name, bound in bounds.items() if not bound >= best - 1e-6}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_dynamic_programme_finds_the_optimum(seed):
    problem, best = case(seed)
    arrays = arrays_of(problem)
    for above in [-math.inf] if best is None else [-math.inf, best - 1e-3]:
        found = enumerate_plans(
            arrays, find_domains(arrays), 1e6, bool, trade_offs=False, above=above
        )
        assert max(found.fitness, default=None) == (best if best is None else approx(best))
        if best is not None:
            plan = build_plan(arrays, found.genes(found.fitness.argmax()))
            assert (plan.fitness, plan.violations) == (approx(best, abs=1e-6), ())


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_settles_small_problems_truly(seed):
    problem, best = case(seed)
    result = solve(problem, Settings(generations=1))
    if best is None:
        assert (result.status, result.plan, result.bound) == ("infeasible", None, None)
        assert result.reasons
    else:
        assert (result.status, result.plan.fitness) == ("optimal", approx(best, abs=1e-6))
        assert not PlainScorer(problem)(result.plan.genes).broken


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_ga_finds_the_optimum_and_claims_no_proof(seed):
    problem, best = case(seed)
    result = solve(problem, Settings(method="ga", generations=1, population=4))
    if best is None:
        assert result.status in ("infeasible", "unknown")
    else:
        assert (result.status, result.bound) == ("feasible", None)
        assert result.plan.fitness == approx(best, abs=1e-6)


def test_a_bound_that_a_plan_contradicts_is_no_proof(monkeypatch):
    for solver in ("solve_linear", "solve_whole"):
        monkeypatch.setattr(Relaxation, solver, lambda *_: relaxation.Relaxed(-math.inf))
    result = solve(paper_problem(), Settings(generations=0, population=2), start=TABLE_2)
    assert (result.status, result.bound > 6604) == ("feasible", True)
