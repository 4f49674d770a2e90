"""The scorer, the search and the bound under pins, against the plain scorer and brute force."""

import random
from functools import cache

import pytest
from pytest import approx

from pcsched import Settings, score, solve
from tests.solver.plain import PlainScorer, feasible_plans, random_genes
from tests.solver.problems import job_shops, pinned_shops, table

SEEDS = range(40)


def standing(plan):
    """Higher is better."""
    return -plan.astray, -len(plan.delays), -round(sum(plan.delays), 4), round(plan.fitness, 5)


problem_of = cache(pinned_shops)


@cache
def case(seed):
    problem = problem_of(seed, operations=4)
    wanted = set(PlainScorer(problem).wanted())
    plans = (plan for plan in feasible_plans(problem) if wanted <= set(plan.sequence))
    return problem, max(map(standing, plans), default=None)


def test_the_cases_hold_pins_that_can_be_kept_and_some_that_cannot():
    missed = [best[1] < 0 for _, best in map(case, SEEDS) if best]
    assert 5 < sum(missed) < len(missed) - 5


@pytest.mark.parametrize("seed", SEEDS)
def test_any_plan_is_timed_and_told_as_the_plain_scorer_has_it(seed):
    problem, rng = problem_of(seed, operations=8), random.Random(seed)
    for genes in (random_genes(problem, rng) for _ in range(4)):
        plan, plain = score(problem, genes), PlainScorer(problem)(genes)
        assert plan.finish == approx(plain.finish)
        assert plan.fitness == approx(plain.fitness)
        columns = [pin.column for pin in plan.missed_pins]
        assert (columns.count("Line"), columns.count("Start")) == (plain.astray, len(plain.delays))


@pytest.mark.parametrize("method", ["auto", "ga"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_keeps_the_pins_most_nearly_and_then_scores_best(seed, method):
    problem, best = case(seed)
    result = solve(problem, Settings(method=method, generations=3, population=4))
    if best is None:
        assert result.plan is None
        return
    assert standing(PlainScorer(problem)(result.plan.genes)) == approx(best, abs=1e-3)
    assert result.bound is None or result.bound >= best[-1] - 1e-4
    assert result.status == "optimal" or method == "ga"


@pytest.mark.parametrize("seed", range(3))
def test_many_pins_from_one_plan_are_all_kept_from_a_cold_start(seed):
    problem = job_shops(seed, operations=60, objective="on time", orders=True, tight=False)
    rows = solve(problem, Settings(method="ga", generations=1, population=2)).plan.schedule
    pins = table(
        {"Order": row.Job, "Step": row.Step, "Line": row.Line, "Start": 1 + row.Start / 24}
        for row in rows[rows["Labour"] > 0].sample(12, random_state=seed).itertuples()
    )
    settings = Settings(method="ga", generations=2, population=2, seed=2)
    assert not solve(problem.replace(pins=pins), settings).plan.missed_pins
