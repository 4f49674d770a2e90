"""A bound that a feasible plan beats proves nothing, whichever of the two comes first."""

import math
from dataclasses import replace
from itertools import permutations

import pytest

from pcsched import Settings, replan, score, solve, whatif
from pcsched.analysis.runs import Runner
from pcsched.model.numeric import arrays_of
from pcsched.result import with_plan
from pcsched.scoring.plan import read_chromosome
from pcsched.search.run import START, Run
from tests.solver.problems import shop

BRIEF = Settings(generations=2, population=2)


def three_slots(**rules):
    """The best plan is A, A, B, which scores 290."""
    return shop({"A": {"Max units": 2}, "B": {"Price": 90}}, slots=3, **rules)


def claim(monkeypatch, *bounds):
    monkeypatch.setattr(
        "pcsched.search.proving.first_bounds", lambda run, _: run.bounds.extend(bounds)
    )


@pytest.mark.parametrize("false", [250, -math.inf])
def test_any_order_of_arrival_leaves_the_bound_that_holds(false):
    problem = three_slots()
    for arrivals in permutations([false, 300, 400, "plan"]):
        run = Run(arrays_of(problem), Settings(), 1)
        for each in arrivals:
            if each == "plan":
                run.offer([read_chromosome(problem, ["A", "A", "B"])], START)
            else:
                run.tighten(each)
        assert (run.bound, run.proven, run.is_over()) == (300, False, False)


@pytest.mark.parametrize("start", [None, ["A", "A", "B"]])
@pytest.mark.parametrize("plan_for_risk", [False, True])
@pytest.mark.parametrize(("others", "bound"), [((), None), ((300,), 300)])
def test_the_search_goes_on_past_a_false_bound(monkeypatch, start, plan_for_risk, others, bound):
    claim(monkeypatch, 150, *others)
    result = solve(three_slots(), replace(BRIEF, plan_for_risk=plan_for_risk), start=start)
    assert (result.status, result.plan.fitness, result.bound) == ("feasible", 290, bound)
    assert len(result.history) == 3


def test_a_false_proof_that_there_is_no_plan_is_found_out(monkeypatch):
    claim(monkeypatch, -math.inf)
    monkeypatch.setattr(Run, "offer", lambda *_: None)  # so that only the GA has plans
    result = solve(three_slots(min_distinct=2), BRIEF)
    assert (result.status, result.plan.fitness, result.bound) == ("feasible", 290, None)
    assert result.reasons == ()


def falsely_proven(problem):
    """A result that stopped at a plan of 100, as a bound said that there is none better."""
    result = replace(solve(problem, BRIEF), plan=None, _bounds=(100, 500))
    result = with_plan(result, score(problem, ["A"]))
    assert result.verdict == "proven best"
    return result


@pytest.mark.parametrize("false_one", [0, 1])
def test_what_if_drops_a_proof_that_another_solve_beats(monkeypatch, false_one):
    problem = three_slots()
    true = solve(problem, BRIEF)
    results = [true, true]
    results[false_one] = falsely_proven(problem)
    monkeypatch.setattr(Runner, "solve", lambda *_: [results.pop(0)])
    found = whatif(problem, BRIEF)
    if false_one:
        assert (found.limits[0].proven, found.limits[0].most) == (False, 210)
    else:
        assert (found.base.status, found.base.bound) == ("feasible", 500)


def test_a_replan_drops_a_proof_that_its_second_search_beats(monkeypatch):
    problem = three_slots()
    results = [falsely_proven(problem), solve(problem, BRIEF)]
    monkeypatch.setattr("pcsched.analysis.replanning.solve_arrays", lambda *_, **__: results.pop(0))
    result = replan(problem, ["A"], BRIEF).result
    assert (result.status, result.plan.fitness, result.bound) == ("feasible", 290, 500)


def test_plan_for_risk_drops_a_proof_that_a_padded_search_beats(monkeypatch):
    problem = three_slots()
    ordinary = falsely_proven(problem)
    monkeypatch.setattr("pcsched.hedging.solve_arrays", lambda *_: ordinary)
    result = solve(problem, replace(BRIEF, plan_for_risk=True))
    assert (result.status, result.plan.fitness, result.bound) == ("feasible", 290, 500)
