import _thread

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pcsched import InputError, Settings, paper_case, score, solve
from pcsched.model.numeric import arrays_of
from pcsched.search.driver import solve_arrays
from tests.paper_case import TABLE_2, paper_problem
from tests.solver.plain import PlainScorer
from tests.solver.problems import random_problem, shop

ENDLESS = Settings(method="ga", generations=10**6, population=2)


@pytest.mark.parametrize(("slots", "best"), [(50, 6604.70), (None, 6760.10)])
def test_auto_proves_the_papers_optimum(slots, best):
    result = solve(paper_problem(slots=slots), Settings(generations=0))
    assert (result.status, result.plan.fitness, result.bound) == ("optimal", best, best)
    assert (result.verdict, result.gap) == ("proven best", 0)


@pytest.mark.parametrize("seed", range(3))
def test_ga_passes_the_papers_best_run(seed):
    result = solve(paper_problem(), Settings(method="ga", generations=3, seed=seed))
    assert result.plan.fitness >= 6560.28
    assert result.history["Generation"].tolist() == [0, 1, 2, 3]
    assert result.history["Best"].is_monotonic_increasing
    assert (result.history["Mean"] <= result.history["Best"] + 1e-6).all()


@pytest.mark.parametrize("method", ["auto", "ga"])
def test_seed_and_generations_fix_the_plan_on_any_number_of_cores(method):
    arrays = arrays_of(random_problem(11, size=30, slots=40))
    settings = Settings(method=method, generations=2, population=4, time_limit=0.01)
    one, three = (solve_arrays(arrays, settings, np.zeros(0, int), cores) for cores in (1, 3))
    assert len(one.history) == 3
    assert (one.plan.sequence, one.bound) == (three.plan.sequence, three.bound)
    assert one.history["Mean"].tolist() == three.history["Mean"].tolist()


def test_a_start_is_never_made_worse():
    best = solve(paper_problem()).plan
    result = solve(paper_problem(), Settings(method="ga", time_limit=0.01), start=best.sequence)
    assert result.plan.fitness == best.fitness


def test_a_start_that_no_longer_fits_is_only_a_hint():
    problem = paper_problem(labour_available=150, frozen=["P7"])
    result = solve(problem, Settings(method="ga", generations=0, population=2), start=TABLE_2)
    assert result.plan.feasible


def test_the_verdict_rounds_the_gap_up():
    result = solve(random_problem(11, size=30, slots=40), Settings(generations=0, population=2))
    shown = float(result.verdict.removeprefix("at most ").split("%")[0])
    assert shown - 0.01 < 100 * (1 - result.plan.fitness / result.bound) <= shown


def test_stop_and_ctrl_c_keep_the_best_plan_so_far(keyboard):
    seen = []

    def ctrl_c(progress):
        if progress.best and not seen:
            seen.append(progress.best)
            _thread.interrupt_main()

    result = solve(paper_problem(), ENDLESS, progress=ctrl_c)
    assert result.interrupted
    assert result.plan.fitness >= seen[0] - 1e-6
    stopped = solve(paper_problem(), ENDLESS, start=TABLE_2, stop=lambda: True)
    assert stopped.interrupted
    assert stopped.plan.fitness >= 3670.12


def test_an_error_in_the_progress_callback_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        solve(paper_problem(), ENDLESS, progress=lambda _: 1 / 0)


def test_a_firm_book_with_one_feasible_order_is_found():
    rng = np.random.default_rng(0)
    order = [f"P{i}" for i in rng.permutation(24)]
    table = pd.DataFrame(9.0, order, order)
    for before, after in zip(order, order[1:], strict=False):  # noqa: RUF007
        table.loc[before, after] = 1
    products = {name: {"Min units": 1, "Max units": 1} for name in sorted(order)}
    problem = shop(products, changeovers=table, labour_available=24 + 23)
    assert solve(problem, Settings(method="ga", generations=5)).plan.sequence == tuple(order)


def test_dense_precedence_holds():
    products = {
        f"P{i}": {
            "After": [f"P{j}" for j in range(i + 2, 40, 3)],
            "Max units": 2,
            "Deadline": i / 9,
        }
        for i in range(40)
    }
    products["P0"]["Min units"] = 1
    problem = shop(products, labour_available=90, changeover_hours=1, late_penalty_per_day=0.1)
    plan = solve(problem, Settings(generations=1, population=2)).plan
    assert not PlainScorer(problem)(list(plan.sequence)).broken


def test_poor_products_are_made_to_reach_a_good_one():
    poor = {"Price": 0, "Cost": 200}
    products = {"A": poor, "B": poor, "C": {"After": "A, B", "Price": 400, "Max units": 4}, "D": {}}
    result = solve(shop(products, slots=8), Settings(method="ga", generations=5))
    assert result.plan.units == {"A": 1, "B": 1, "C": 4, "D": 2}


def test_a_long_run_pays_for_a_long_changeover():
    products = {name: {"Labour": 0.1, "Max units": 60, "Price": 5} for name in "ABC"}
    problem = shop(products, changeover_hours=100, running_cost_per_hour=1)
    assert len(solve(problem, Settings(method="ga", generations=0)).plan.sequence) == 180


def test_of_equal_plans_the_one_by_deadline_is_shown():
    assert solve(paper_problem()).plan.schedule["Deadline"].is_monotonic_increasing


def test_making_nothing_can_be_best():
    result = solve(shop({"A": {"Cost": 200}}, slots=3))
    assert (result.status, result.plan.sequence, result.plan.fitness) == ("optimal", (), 0)


@pytest.mark.parametrize(
    ("products", "rules", "place"),
    [
        ({"A": {}}, {}, ("LabourAvailable", None)),
        ({"A": {"Material": 1}, "B": {}}, {"material_available": 5}, ("Products", 1)),
        ({"A": {}}, {"labour_available": 1e9}, ("Slots", None)),
    ],
)
def test_an_unbounded_problem_is_an_input_error_but_can_be_scored(products, rules, place):
    problem = shop(products, **rules)
    with pytest.raises(InputError) as caught:
        solve(problem)
    assert (caught.value.faults[0].name, caught.value.faults[0].row) == place
    assert score(problem, "A").fitness == approx(100)


def test_the_ga_runs_unaided_even_when_the_bound_has_the_best_plan():
    result = solve(paper_case.problem(), Settings(generations=12))
    history = result.history
    assert (result.status, result.source, result.joined) == ("optimal", "bound", None)
    assert len(history[["Best", "Mean"]].drop_duplicates()) >= 10
    assert history["Best"].dropna().is_monotonic_increasing
    assert history["Mean"].iloc[0] < history["Mean"].iloc[-1] <= result.bound + 1e-6
