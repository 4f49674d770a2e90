import math
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from pytest import approx

from pcsched import (
    InputError,
    Settings,
    Variation,
    explain,
    frontier,
    risk,
    score,
    solve,
    study,
    whatif,
)
from pcsched.analysis import trade_offs
from pcsched.analysis.runs import cluster
from tests.paper_case import TABLE_2, paper_problem
from tests.solver.plain import feasible_plans
from tests.solver.problems import random_problem, shop

FIXED = Settings(generations=1, population=2)
STEADY = Variation(labour_variation=0, breakdown_every_hours=0, runs=20)


def reasons(problem, genes):
    table = explain(problem, score(problem, genes)).products
    return {(row.Product, row.Situation): row.Reason for row in table.itertuples()}


def test_why_names_the_limit_and_the_best_swap():
    products = {"A": {"Material": 10}, "B": {"Material": 12, "Price": 95.8}, "C": {"Cost": 120}}
    problem = shop(products, material_available=22, labour_available=50, min_distinct=1)
    assert reasons(problem, "AA") == {
        ("B", "left out"): "Adding a unit would go over the material limit by 10 kg, "
        "and the best swap (in place of A) loses 4.2.",
        ("C", "left out"): "Even on time, a unit adds no fitness: it scores -20.",
    }
    limits = explain(problem, score(problem, "AA")).limits.set_index("Name")["Binding"]
    assert limits.to_dict() == {
        "LabourAvailable": False,
        "MaterialAvailable": True,
        "MinDistinct": True,
    }


def test_a_resource_that_few_products_use_can_bind():
    problem = shop({"A": {"Ink": 1}, "B": {}, "C": {}}, resources={"Ink": 1}, slots=9)
    limits = explain(problem, score(problem, "A")).limits.set_index("Name")
    assert limits.loc["Ink", ["Binding", "Reason"]].tolist() == [True, "None is left."]


def test_why_explains_lateness_demand_and_precedence():
    day = {"Labour": 24, "Deadline": 1, "Max units": 1}
    products = {
        "A": day | {"Price": 300},
        "B": day,
        "C": day | {"Labour": 30},
        "D": {"After": "E"},
        "E": {"Max units": 0},
        "F": {"Max units": 2},
    }
    found = reasons(shop(products, late_penalty_per_day=0.1), "ABCF")
    assert found["B", "late"].startswith("1 unit late, by up to 1 day")
    assert found["B", "late"].endswith("loses 20.")
    assert "even if they were made first" in found["C", "late"]
    assert "after E" in found["D", "left out"]
    assert "gains 100" in found["F", "short of demand"]
    assert len(found) == 4


@pytest.mark.parametrize("seed", range(25))
def test_why_covers_every_product_that_needs_a_reason(seed):
    problem = random_problem(seed)
    plan = score(problem, [1, 2, 2, 3][: seed % 5])
    found = reasons(problem, plan.sequence)
    late = set(plan.schedule.query("`Days late` > 0")["Product"])
    wanted = problem.products.query("`Max units` != 0")["Product"]
    assert {name for name, what in found if what == "late"} == late
    assert {name for name, what in found if what == "left out"} == set(wanted) - set(plan.sequence)
    assert not any(word in " ".join(found.values()) for word in ("nan", "inf"))


def test_whatif_ranks_proven_gains():
    products = {"A": {"Labour": 1, "Ink": 1}, "B": {"Labour": 1, "Price": 30}}
    problem = shop(products, labour_available=20, resources={"Ink": 10}, material_available=5)
    found = [(e.name, e.before, e.after, e.gain, e.proven) for e in whatif(problem, FIXED).limits]
    assert found == [
        ("Ink", 10, 11, 70, True),
        ("LabourAvailable", 20, 22, 60, True),
        ("MaterialAvailable", 5, 5.5, 0, True),
    ]


def test_whatif_shows_that_the_papers_slots_cost_fitness():
    outcome = whatif(paper_problem(), FIXED, start=TABLE_2)
    slots = next(easing for easing in outcome.limits if easing.name == "Slots")
    assert outcome.base.plan.fitness == 6604.70
    assert (slots.before, slots.after, slots.gain) == (50, 55, approx(103.2))


def test_whatif_shows_which_limit_would_allow_a_plan():
    problem = shop({"A": {"Min units": 11}}, labour_available=10, slots=20)
    outcome = whatif(problem, FIXED)
    assert outcome.base.status == "infeasible"
    assert [(e.name, e.gain, e.plan is not None) for e in outcome.limits] == [
        ("LabourAvailable", None, True),
        ("Slots", None, False),
    ]


def true_frontier(problem):
    points = {(round(p.profit, 6), round(p.satisfaction, 6)) for p in feasible_plans(problem)}
    beaten = {a for a in points for b in points if a != b and b[0] >= a[0] and b[1] >= a[1]}
    return sorted(points - beaten, reverse=True)


@pytest.mark.parametrize("by_solves", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_frontier_matches_brute_force(seed, by_solves, monkeypatch):
    if by_solves:
        monkeypatch.setattr(trade_offs, "_RECURSION_BUDGET", 0)
    problem = random_problem(seed, slots=4)
    outcome = frontier(problem, FIXED)
    found = [(plan.profit, plan.satisfaction) for plan in outcome.points]
    assert found == [approx(point, abs=1e-5) for point in true_frontier(problem)]
    assert outcome.complete
    assert all(plan.feasible for plan in outcome.points)


def test_frontier_holds_a_plan_that_no_weight_reaches():
    products = {
        "Big": {"Labour": 6, "Price": 100},
        "Mid": {"Labour": 3, "Price": 25},
        "Small": {"Labour": 2, "Price": 10},
    }
    outcome = frontier(shop(products, labour_available=6, satisfaction_points=10))
    assert [(p.profit, p.satisfaction) for p in outcome.points] == [(100, 10), (50, 20), (30, 30)]
    assert outcome.weighted == (True, False, True)


@pytest.mark.parametrize("seed", range(15))
def test_risk_without_variation_is_the_plain_score(seed):
    problem = random_problem(seed)
    plan = score(problem, [1, 2, 2, 3, 4])
    outcome = risk(problem, plan, STEADY)
    assert [outcome.p10, outcome.p50, outcome.p90] == approx([plan.profit] * 3)
    assert outcome.units["Chance late"].tolist() == (plan.schedule["Days late"] > 0).tolist()
    assert outcome.any_limit == 0


def test_risk_matches_known_chances():
    problem = shop({"A": {"Labour": 24, "Deadline": 1}}, labour_available=24)
    plan = score(problem, "A")
    breakdowns = risk(problem, plan, Variation(labour_variation=0, breakdown_every_hours=48))
    assert breakdowns.units["Chance late"][0] == approx(1 - math.exp(-0.5), abs=0.02)
    assert breakdowns.limits == {"LabourAvailable": 0}
    exponential = risk(problem, plan, Variation(labour_variation=1, breakdown_every_hours=0))
    assert exponential.limits["LabourAvailable"] == approx(math.exp(-1), abs=0.02)


def test_risk_keeps_to_the_time_limit_and_says_how_many_replays_it_made():
    problem = paper_problem()
    variation, settings = Variation(runs=10**6), Settings(time_limit=0.01)
    assert 0 < len(risk(problem, score(problem, TABLE_2), variation, settings).profits) < 10**6


def test_study_has_ten_runs_at_each_rate():
    outcome = study(paper_problem(), Settings(generations=5, population=10))
    assert outcome.runs.groupby(["Varied", "Rate"]).size().tolist() == [10] * 10
    assert outcome.runs["Convergence"].between(0, 5).all()
    assert outcome.runs["Fitness"].nunique() > 90
    assert outcome.averages["Fitness"].mean() == approx(outcome.runs["Fitness"].mean())


@pytest.mark.parametrize("analysis", [whatif, frontier, study])
def test_an_interrupted_analysis_stops_its_solves(analysis):
    def ctrl_c(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        analysis(paper_problem(), Settings(method="ga", generations=10**6), progress=ctrl_c)


def test_a_dask_cluster_gives_the_same_results():
    from distributed import LocalCluster

    problem = paper_problem()
    settings = Settings(method="ga", generations=1, population=2)
    plan = solve(problem).plan

    def everything(executor):
        return (
            study(problem, settings, executor=executor).runs,
            [(e.name, e.gain) for e in whatif(problem, settings, executor=executor).limits],
            [p.sequence for p in frontier(problem, settings, executor=executor).points],
            risk(
                problem, plan, Variation(runs=12_000), settings, executor=executor
            ).profits.tolist(),
        )

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 3}
    with LocalCluster(n_workers=1, **options) as dask, cluster(dask.scheduler_address) as remote:
        there = everything(remote)
    with ThreadPoolExecutor(1) as local:
        here = everything(local)
    pd.testing.assert_frame_equal(here[0], there[0])
    assert here[1:] == there[1:]


def test_a_bad_cluster_address_is_an_input_error():
    with pytest.raises(InputError, match="No Dask cluster"), cluster("nonsense://127.0.0.1:1"):
        pass
