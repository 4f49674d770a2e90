"""Of two plans with one fitness, the one whose jobs finish earlier in all."""

import pytest
from pytest import approx

from pcsched import Settings, solve
from tests.solver.plain import feasible_plans
from tests.solver.problems import crewed_shops, job_shops, plant, random_plant

BRIEF = Settings(generations=1, population=2)


def flow(plan):
    last = plan.schedule[plan.schedule["Last step"]]
    return (last["Finish"] + last["Wait"]).sum()


@pytest.mark.parametrize("method", ["auto", "ga"])
def test_no_line_stands_idle_beside_a_queue_that_it_could_share(method):
    orders = {f"Bolts {n}": {"Product": "Bolt", "Quantity": 8} for n in range(6)} | {"Nut": {}}
    problem = plant(orders, ["L1", "L2", "L3", "L4"], changeover_hours=2)
    plan = solve(problem, Settings(method=method, generations=1)).plan
    assert (plan.fitness, plan.end) == (0, 16)


def test_short_jobs_go_first_where_no_deadline_minds():
    orders = {"Long": {"Quantity": 9}, "Short": {}, "Urgent": {"Quantity": 6, "Deadline": 0.25}}
    result = solve(plant(orders), BRIEF)
    assert (result.status, result.plan.sequence) == ("optimal", ("Urgent", "Short", "Long"))


@pytest.mark.parametrize("make", [random_plant, job_shops, crewed_shops])
def test_nearly_always_no_plan_of_the_same_fitness_finishes_earlier(make):
    """The earliest is sought, not proven."""
    missed = 0
    for seed in range(20):
        problem = make(seed, orders=True, tight=False)
        plan = solve(problem, BRIEF).plan
        equals = [each for each in feasible_plans(problem) if each.fitness > plan.fitness - 1e-9]
        missed += flow(plan) != approx(min(sum(each.delivered) for each in equals))
    assert missed <= 1
