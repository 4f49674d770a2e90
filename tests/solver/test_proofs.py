"""Brute force keeps the bound, `optimal` and `infeasible` honest."""

import math
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pcsched import Problem, Settings, solve
from pcsched.bound import relaxation
from pcsched.bound.conflicts import plain_conflicts
from pcsched.bound.relaxation import Relaxation
from pcsched.model.numeric import arrays_of
from pcsched.model.reach import find_reach
from tests.paper_case import TABLE_2, paper_problem
from tests.solver.plain import PlainScorer, optimum
from tests.solver.problems import random_problem, shop

SEEDS = range(120)


@cache
def case(seed):
    problem = random_problem(seed, slots=4)
    return problem, optimum(problem)


def test_the_cases_hold_both_kinds():
    assert 15 < sum(case(seed)[1] is None for seed in SEEDS) < 60


@pytest.mark.parametrize("seed", SEEDS)
def test_no_relaxation_is_below_the_optimum(seed, monkeypatch):
    problem, best = case(seed)
    arrays = arrays_of(problem)
    reach = find_reach(arrays)
    if plain_conflicts(arrays, reach):
        assert best is None
        return
    bounds = []
    for detail in (0, 30, 1000):
        model = Relaxation(arrays, reach, detail)
        bounds += [model.solve_linear(math.inf), model.solve_whole(math.inf, None, bool)]
    monkeypatch.setattr(relaxation, "FULL_MODEL_PRODUCTS", 3)
    bounds.append(Relaxation(arrays, reach, 100).solve_linear(math.inf))
    assert min(found.bound for found in bounds) >= (-math.inf if best is None else best - 1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_settles_small_problems_truly(seed):
    problem, best = case(seed)
    result = solve(problem, Settings(generations=1))
    if best is None:
        assert (result.status, result.plan, result.bound) == ("infeasible", None, None)
        assert result.reasons
    else:
        assert (result.status, result.plan.fitness) == ("optimal", approx(best, abs=1e-6))
        assert not PlainScorer(problem)(list(result.plan.sequence)).broken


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
    assert (result.status, result.bound) == ("feasible", None)


def linear_bound(problem, detail):
    arrays = arrays_of(problem)
    return Relaxation(arrays, find_reach(arrays), detail).solve_linear(math.inf).bound


def test_deadlines_tighten_the_bound():
    problem = shop({"A": {"Labour": 24, "Deadline": 2}}, slots=5, return_after_days=0)
    assert linear_bound(problem, 0) == approx(500)
    assert linear_bound(problem, 1000) == approx(200)


def test_changeovers_between_families_tighten_the_bound():
    firm = {"Min units": 1, "Max units": 1, "Labour": 0}
    products = {name: firm | {"Family": name[0]} for name in ("F1", "F2", "G1", "G2")}
    table = pd.DataFrame([[0, 9], [9, 0]], ["F", "G"], ["F", "G"])
    problem = shop(products, changeovers=table, running_cost_per_hour=1)
    assert linear_bound(problem, 0) == approx(400 - 9)


def test_a_sample_gives_a_true_and_close_bound(monkeypatch):
    rng, size = np.random.default_rng(0), 1200
    columns = {"Price": 300, "Labour": 15, "Deadline": 100, "Material": 50, "Cost": 30}
    table = pd.DataFrame({name: rng.integers(1, top, size) for name, top in columns.items()})
    table = table.assign(Product=[f"P{i}" for i in range(size)], **{"Max units": 2})
    problem = Problem(table, material_available=9000, return_after_days=3, changeover_hours=1)
    whole = linear_bound(problem, 4000)
    monkeypatch.setattr(relaxation, "FULL_MODEL_PRODUCTS", 1000)
    assert whole - 1e-3 <= linear_bound(problem, 4000) <= 1.02 * whole
