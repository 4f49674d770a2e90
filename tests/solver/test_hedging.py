"""PlanForRisk."""

import random
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from pytest import approx

from pcsched import InputError, Settings, Variation, risk, solve
from pcsched.hedging import Contest
from pcsched.model.genes import write_genes
from pcsched.model.numeric import arrays_of
from pcsched.scoring.events import replay
from pcsched.scoring.plan import read_chromosome
from pcsched.scoring.population import stack
from tests.solver.plain import PlainScorer, random_genes
from tests.solver.problems import plant, random_plant, shop

SAFE = Settings(method="ga", generations=0, population=2, plan_for_risk=True)
STEADY = Variation(labour_variation=0, breakdown_every_hours=0)
ROUGH = Variation(labour_variation=0.3, breakdown_every_hours=20, runs=4000)


def gamble():
    """Tight pays more, but comes back unless all goes well."""
    once = {"Deadline": 1, "Return after": 0, "Max units": 1}
    products = {"Tight": once | {"Labour": 24}, "Easy": once | {"Labour": 12, "Price": 80}}
    return shop(products, allow_returns=False)


def feasible_case(seed):
    for attempt in count(1000 * seed):
        problem = random_plant(attempt, 7)
        scorer, rng = PlainScorer(problem), random.Random(seed)
        for genes in (random_genes(problem, rng) for _ in range(5)):
            plan = scorer(genes)
            if plan.genes and not plan.broken:
                return problem, arrays_of(problem), read_chromosome(problem, plan.genes)


def test_the_safe_plan_gives_up_fitness_for_a_better_mean():
    result = solve(gamble(), replace(SAFE, method="auto"))
    assert (result.plan.sequence, result.status, result.bound) == (("Easy",), "feasible", 100)
    safety = result.safety
    assert (safety.ordinary_fitness, safety.runs) == (100, 5000)
    assert 35 < safety.ordinary_mean < 50 < 79 < safety.mean
    assert safety.mean == approx(risk(gamble(), result.plan).spread.loc["Fitness", "Mean"])
    assert "The ordinary plan scores 100" in result.notes[0]


def test_without_events_it_is_the_ordinary_plan():
    result = solve(gamble(), replace(SAFE, method="auto"), variation=STEADY)
    assert (result.plan.sequence, result.status, result.safety.mean) == (("Tight",), "optimal", 100)


def test_it_spreads_work_over_lines_to_leave_slack():
    orders = {name: {"Product": "P", "Quantity": 12, "Deadline": 1} for name in "AB"}
    lines = {"L1": {"Set up for": "P"}, "L2": {"Set up for": "Q"}}
    problem = plant(orders, lines, products={"Q": {}}, changeover_hours=0.25)
    result = solve(problem, SAFE)
    assert (result.safety.ordinary_fitness, result.plan.fitness) == (0, -0.25)
    assert sorted(result.plan.lines) == ["L1", "L2"]


def test_generations_make_it_repeat_on_any_number_of_cores(monkeypatch):
    problem = random_plant(3, 12, lines=3, orders=True, tight=False)
    first = solve(problem, SAFE, variation=ROUGH)
    monkeypatch.setattr("pcsched.hedging.core_count", lambda: 1)
    second = solve(problem, SAFE, variation=ROUGH)
    assert (first.plan.genes, first.safety) == (second.plan.genes, second.safety)


def test_it_can_be_stopped_and_keeps_a_plan():
    endless = replace(SAFE, generations=10**6)
    result = solve(gamble(), endless, start=["Easy"], stop=lambda: True)
    assert result.plan.feasible
    assert result.safety.runs > 0


def test_the_highest_seed_is_accepted():
    assert solve(gamble(), replace(SAFE, seed=10**12)).plan.sequence == ("Easy",)


def test_an_impossible_problem_has_no_safety():
    result = solve(shop({"A": {"Min units": 2}}, slots=1), SAFE)
    assert (result.status, result.safety) == ("infeasible", None)


def test_the_papers_method_refuses_it_by_name():
    with pytest.raises(InputError) as error:
        solve(shop({"A": {}}, slots=1), replace(SAFE, method="paper"))
    assert error.value.faults[0].name == "PlanForRisk"


@pytest.mark.parametrize("seed", range(6))
def test_the_sampled_mean_is_that_of_risks_replays(seed):
    _, arrays, genes = feasible_case(seed)
    fitness = replay(arrays, genes, ROUGH, np.random.default_rng(seed), 4000).worth.fitness
    mean = Contest(arrays, ROUGH, seed, genes).mean_of(genes)
    assert mean == approx(fitness.mean(), abs=0.12 * fitness.std() + 1e-4)


def test_an_operation_meets_the_same_events_in_any_position():
    problem = plant({"A": {"Quantity": 5}, "B": {"Quantity": 40}}, ["L1"], objective="makespan")
    one, other = (read_chromosome(problem, jobs) for jobs in (["A", "B"], ["B", "A"]))
    contest = Contest(arrays_of(problem), ROUGH, 0, one)
    assert contest.mean_of(one) == approx(contest.mean_of(other))
    assert contest.mean_of(one) != approx(Contest(arrays_of(problem), ROUGH, 1, one).mean_of(one))


def test_a_plan_that_breaks_a_rule_never_wins():
    problem = shop({"A": {"Max units": 1}}, slots=2)
    once, twice = (read_chromosome(problem, ["A"] * units) for units in (1, 2))
    contest = Contest(arrays_of(problem), ROUGH, 0, once)
    contest.judge(stack([once, twice]))
    assert (len(contest.best), contest.highest_fitness) == (1, 100)


def test_a_safe_start_is_kept_when_no_search_finds_it(monkeypatch):
    monkeypatch.setattr("pcsched.hedging.search", lambda *_, **__: [])
    assert solve(gamble(), SAFE, start=["Easy"]).plan.sequence == ("Easy",)


@pytest.mark.parametrize("seed", range(6))
def test_the_safe_plan_keeps_every_rule_and_averages_no_less(seed):
    problem, arrays, genes = feasible_case(seed)
    result = solve(problem, SAFE, start=write_genes(genes, arrays.work), variation=ROUGH)
    assert not PlainScorer(problem)(list(result.plan.genes)).broken
    assert result.safety.mean >= result.safety.ordinary_mean - 0.01 * abs(result.safety.mean)
