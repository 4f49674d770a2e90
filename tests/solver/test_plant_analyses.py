"""What if, Risk, Frontier and Study with orders and lines."""

import math
import random
from dataclasses import replace

import pytest
from pytest import approx

from pcsched import (
    InputError,
    Settings,
    Variation,
    earliest_date,
    explain,
    frontier,
    quote_effects,
    risk,
    score,
    solve,
    study,
    whatif,
)
from pcsched.analysis.capacity import with_shift, with_twin
from pcsched.model.numeric import arrays_of
from tests.paper_case import paper_problem
from tests.solver.plain import feasible_plans, random_genes
from tests.solver.problems import MONDAY, crewed_shops, job_shops, plant, random_plant

FIXED = Settings(generations=1, population=2)
DAY = {"Quantity": 24, "Deadline": 1}
OFFICE_HOURS = [(weekday, 8, 16) for weekday in range(5)]


def test_whatif_adds_a_shift_and_a_machine_on_the_busiest_line():
    orders = {name: {"Quantity": 8, "Deadline": 1} for name in "AB"} | {"C": {}}
    products = {"A": {"Lines": "Press"}, "B": {"Lines": "Press"}, "C": {"Lines": "Saw"}}
    rules = {"start_date": MONDAY, "shifts": OFFICE_HOURS}
    outcome = whatif(plant(orders, ["Saw", "Press"], products=products, **rules), FIXED)
    assert outcome.base.plan.fitness == -16
    assert [(e.name, e.line, e.before, e.after, e.gain) for e in outcome.limits] == [
        ("Shifts", "Press", 40, 80, 16),
        ("Lines", "Press", 1, 2, 16),
    ]
    assert set(outcome.limits[1].plan.lines) == {"Saw", "Press", "Press (2)"}


def test_a_second_machine_is_no_help_with_one_tool():
    products = {name: {"Tool": "Mould"} for name in "AB"}
    gains = [
        [(e.label, e.gain) for e in whatif(plant({"A": DAY, "B": DAY}, products=p), FIXED).limits]
        for p in (None, products)
    ]
    assert gains == [[("a second line", 24)], [("a second line", 0)]]


def test_a_line_that_works_all_week_gets_its_shift_at_the_weekend():
    problem = plant({"A": {}}, start_date=MONDAY, shifts=[(day, 6, 6) for day in range(5)])
    spells = arrays_of(with_shift(problem, None)).calendars[0].spells(168)
    assert spells.tolist() == [[6, 5 * 24 + 14]]


@pytest.mark.parametrize("seed", range(25))
def test_more_capacity_leaves_a_plan_no_later(seed):
    problem = random_plant(seed)
    plan = score(problem, random_genes(problem, random.Random(seed)))
    line = (problem.line_names or [None])[-1]
    genes = plan.genes if line else [f"{gene}@Line 1" for gene in plan.genes]
    twinned = with_twin(problem, line)
    assert score(twinned, genes).finish == approx(plan.finish)
    before, after = (
        each.hours[each.line == each.line_count - 1] for each in map(arrays_of, (problem, twinned))
    )
    assert after == approx(before)
    if any(len(shift) == 3 or shift[3] == line for shift in problem.shifts):
        longer = score(with_shift(problem, line), plan.genes)
        assert all(a <= b + 1e-6 for a, b in zip(longer.finish, plan.finish, strict=True))


@pytest.mark.parametrize("make", [random_plant, job_shops, crewed_shops])
@pytest.mark.parametrize("seed", range(25))
def test_risk_without_events_is_the_plan_in_any_plant(seed, make):
    problem = make(seed, 8)
    plan = score(problem, random_genes(problem, random.Random(seed)))
    outcome = risk(problem, plan, Variation(labour_variation=0, breakdown_hours=0, runs=3))
    assert outcome.spread.loc["Fitness"].tolist() == approx([plan.fitness] * 5)
    assert outcome.any_limit == 0
    if plan.orders is not None:
        assert outcome.orders["Safe finish"].tolist() == approx(outcome.orders["Finish"].tolist())
        late = (outcome.orders["Status"] != "on time").tolist()
        assert outcome.orders["Chance late"].tolist() == late


def test_each_line_has_its_own_breakdowns():
    orders = {"A": DAY | {"Quantity": 48}, "B": DAY}
    problem = plant(orders, ["L1", "L2", "L3"], products={"A": {"Lot size": 24}})
    plan = score(problem, ["A/1@L1", "A/2@L2", "B@L3"])
    outcome = risk(problem, plan, Variation(labour_variation=0, breakdown_every_hours=48))
    chances = [1 - math.exp(-1), 1 - math.exp(-0.5)]
    assert outcome.orders["Chance late"].tolist() == approx(chances, abs=0.02)
    assert outcome.lines["Breakdowns"].tolist() == approx([0.5] * 3, abs=0.03)
    assert outcome.measure == "Hours late"
    assert outcome.spread.loc["Hours late", "Mean"] == approx(3 * 0.5 * 2, abs=0.15)


def test_on_time_trades_hours_late_against_changeovers():
    orders = {
        "A1": DAY | {"Product": "A"},
        "B": DAY | {"Deadline": 2.5},
        "A2": DAY | {"Product": "A", "Deadline": 9},
    }
    outcome = frontier(plant(orders, changeover_hours=2), FIXED)
    assert outcome.values.to_dict("list") == {"Hours late": [0, 14], "Changeover hours": [4, 2]}
    assert [plan.fitness for plan in outcome.points] == [-4, -16]


def test_makespan_trades_the_last_finish_against_hours_late():
    orders = {"A": {"Quantity": 30}, "B": {"Quantity": 12, "Release": 1.5, "Deadline": 1}}
    outcome = frontier(plant(orders, objective="makespan"), FIXED)
    assert outcome.values.to_dict("list") == {"Last finish": [42, 54], "Hours late": [18, 0]}


@pytest.mark.parametrize("seed", range(10))
def test_a_plants_frontier_matches_brute_force(seed):
    problem = random_plant(seed, 4, objective="fitness")
    points = {(round(p.profit, 6), round(p.satisfaction, 6)) for p in feasible_plans(problem)}
    beaten = {a for a in points for b in points if a != b and b[0] >= a[0] and b[1] >= a[1]}
    found = [score(problem, plan.genes) for plan in frontier(problem, FIXED).points]
    wanted = [approx(point, abs=1e-5) for point in sorted(points - beaten, reverse=True)]
    assert [(plan.profit, plan.satisfaction) for plan in found] == wanted


def test_a_study_refuses_orders_and_lines_by_name():
    with pytest.raises(InputError) as error:
        study(plant({"A": {}}, ["L1", "L2"]))
    assert [fault.name for fault in error.value.faults] == ["Orders", "Lines", "Objective"]


def test_a_stopped_analysis_gives_what_it_has():
    problem, endless = paper_problem(), Settings(method="ga", generations=10**6)

    def stop():
        return True

    eased = whatif(problem, endless, start=range(1, 21), stop=stop)
    assert (eased.interrupted, eased.limits) == (True, ())
    assert not frontier(problem.replace(slots=None), endless, stop=stop).complete
    plan = score(problem, range(1, 21))
    assert 0 < len(risk(problem, plan, Variation(runs=10**6), endless, stop=stop).profits) < 10**6
    studied = study(problem, Settings(generations=5, population=10), stop=stop)
    assert studied.interrupted
    assert studied.runs["Fitness"].count() < 100


@pytest.mark.parametrize("objective", ["fitness", "on time", "makespan"])
def test_every_analysis_answers_when_nothing_is_left_to_make(objective):
    problem = plant({"A": {"Done": 1}}, ["L1", "L2"], objective=objective)
    plan = solve(problem, replace(FIXED, plan_for_risk=True)).plan
    assert explain(problem, plan).products.empty
    assert quote_effects(problem, plan).empty
    assert earliest_date(problem, plan, "A", 3).finish == 3
    assert risk(problem, plan, Variation(runs=5)).mean == 0
    assert [easing.gain for easing in whatif(problem, FIXED).limits] == [0]
    assert [point.sequence for point in frontier(problem, FIXED).points] == [()]
