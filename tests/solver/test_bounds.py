"""Each bound sees what it is there to see. test_proofs.py checks that none sees too much."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pcsched import Problem, Settings, solve
from pcsched.bound import effort
from pcsched.bound.exhaustive import enumerate_plans
from pcsched.bound.paths import Goal, path_bound
from pcsched.bound.relaxation import Relaxation
from pcsched.bound.tours import least_changeover
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from tests.solver.problems import MONDAY, plant, shop

FIRM = {"Min units": 1, "Max units": 1}


def model(problem):
    arrays = arrays_of(problem)
    return arrays, find_domains(arrays)


def linear_bound(problem, detail=1000):
    return Relaxation(*model(problem), detail).solve_linear(math.inf).bound


def best_fitness(problem):
    return enumerate_plans(*model(problem), math.inf, bool, trade_offs=False).fitness.max()


def late_orders(seed, count, lines):
    rng = np.random.default_rng(seed)
    cells = rng.integers(1, [20, 10, 6 * count // lines], (count, 3)).tolist()
    orders = {
        f"O{at}": {"Quantity": hours, "Priority": weight, "Deadline": due / 24}
        for at, (hours, weight, due) in enumerate(cells)
    }
    return plant(orders, [f"L{line}" for line in range(lines)])


def ordering(seed, count):
    rng, names = np.random.default_rng(seed), [f"P{at}" for at in range(count)]
    products = {name: FIRM | {"Price": 0, "Labour": 0} for name in names}
    for later in range(2, count, 2):
        products[names[later]] |= {"After": names[rng.integers(later)]}
    hours = pd.DataFrame(rng.integers(1, 100, (count, count)), names, names)
    return shop(products, changeovers=hours, running_cost_per_hour=1)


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
    monkeypatch.setattr(effort, "FULL_MODEL_GENES", 1000)
    assert whole - 1e-3 <= linear_bound(problem, 4000) <= 1.02 * whole


def test_a_line_that_is_set_up_for_something_else_needs_a_changeover():
    orders = {"A1": {"Product": "A"}, "A2": {"Product": "A"}, "B": {}}
    rules = {"products": {"C": {}}, "changeover_hours": 3}
    for set_up, hours in [("AB", 0), ("AC", 3), ("CC", 6)]:
        lines = {f"L{at}": {"Set up for": product} for at, product in enumerate(set_up)}
        problem = plant(orders, lines, **rules)
        assert best_fitness(problem) == -hours
        assert Relaxation(*model(problem), 0).solve_whole(math.inf, None, bool).bound == approx(
            -hours
        )


def test_the_busiest_step_of_a_route_makes_jobs_late():
    orders = {name: {"Product": "A", "Deadline": 2} for name in "VWXYZ"}
    problem = plant(orders, ["Saw", "Paint"], [("A", 1, "Saw", 24), ("A", 2, "Paint", 1)])
    assert best_fitness(problem) == -148 <= linear_bound(problem) < -90


@pytest.mark.parametrize(
    ("more", "hours"),
    [
        ({}, 18),
        ({"products": {"A": {"Tool": "T"}}}, 36),
        ({"products": {"A": {"Lines": "L2"}}}, 36),
        ({"lines": {"L1": {"Speed": 2}, "L2": {}}}, 12),
        ({"routes": [("A", 1, "L1", 0.5), ("A", 2, "L2", 1)]}, 39),
        ({"start_date": MONDAY, "shifts": [(day, 8, 20) for day in range(5)]}, 38),
        ({"start_date": MONDAY, "shifts": [(day, 8, 14, "L2") for day in range(5)]}, 30),
    ],
)
def test_makespan_counts_lines_tools_heads_and_calendars(more, hours):
    orders = {f"O{at}": {"Product": "A", "Quantity": 6} for at in range(6)}
    problem = plant(orders, **{"lines": ["L1", "L2"]} | more, objective="makespan")
    assert best_fitness(problem) == -hours
    assert linear_bound(problem) == approx(-hours)


@pytest.mark.parametrize(("seed", "lines"), list(itertools.product(range(3), (1, 2))))
def test_paths_come_close_to_the_least_lateness(seed, lines):
    problem = late_orders(seed, 13 - 2 * lines, lines)
    arrays, domains = model(problem)
    best, linear = best_fitness(problem), Relaxation(arrays, domains, 2000).solve_linear(math.inf)
    goal = Goal(best, arrays.labour.sum() / lines)
    assert best - 1e-6 <= path_bound(arrays, domains, linear.duals, goal, 2e6, bool) <= 0.98 * best


@pytest.mark.parametrize("seed", range(4))
def test_tours_come_close_to_the_least_changeover(seed):
    problem = ordering(seed, 12)
    least = least_changeover(*model(problem), math.inf, 50, lambda: math.inf)
    assert 0.9 * -best_fitness(problem) <= least <= -best_fitness(problem)


@pytest.mark.parametrize(
    ("problem", "gap"),
    [(late_orders(0, 30, 1), 0.02), (late_orders(0, 30, 3), 0.02), (ordering(0, 22), 0.1)],
)
def test_auto_uses_them_where_the_dynamic_programme_is_out_of_reach(problem, gap):
    results = [solve(problem, Settings(generations=4, population=4)) for _ in range(2)]
    fitness, bound = results[0].plan.fitness, results[0].bound
    assert fitness <= bound <= (1 - gap) * fitness < linear_bound(problem)
    assert results[1].bound == bound


def test_a_plant_too_large_for_the_programme_still_has_a_bound(monkeypatch):
    monkeypatch.setattr(effort, "MOST_GENES", 10)
    result = solve(late_orders(0, 30, 2), Settings(generations=0, population=2))
    assert result.plan.fitness < result.bound < 0
