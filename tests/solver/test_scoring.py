import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pcsched import InputError, score
from pcsched.model.numeric import arrays_of
from pcsched.scoring.population import score_population, stack
from tests.paper_case import TABLE_2, paper_problem
from tests.solver.plain import PlainScorer
from tests.solver.problems import MONDAY, random_problem, shop


def finishes(problem, genes):
    return score(problem, genes).schedule["Finish"].tolist()


def broken(problem, genes):
    return {violation.split(":")[0] for violation in score(problem, genes).violations}


def test_table_2():
    plan = score(paper_problem(), TABLE_2)
    assert (len(plan.sequence), plan.fitness, plan.profit) == (26, 3670.12, 5131.6)
    assert plan.used == {"labour": 242, "material": 766, "capital": 483.4, "distinct": 21}
    assert plan.terms == {"I": 5615, "CP": 435, "CR": 48.4, "CD": 0, "CRT": 0, "S": 260}
    assert plan.feasible
    assert str(plan.cut) == (
        "Cut after 26 units: P19 at position 27 would take working capital to 513.8 "
        "(the limit is 500)."
    )


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.lists(st.lists(st.integers(0, 3), max_size=12), min_size=1))
def test_population_and_plan_agree_with_the_plain_scorer(seed, chromosomes):
    problem = random_problem(seed, slots=9)
    scores = score_population(arrays_of(problem), stack([np.array(c, int) for c in chromosomes]))
    for row, chromosome in enumerate(chromosomes):
        names = [problem.names[j] for j in chromosome]
        plain, plan = PlainScorer(problem)(names), score(problem, names)
        assert scores.length[row] == len(plain.sequence) == len(plan.sequence)
        assert scores.fitness[row] == approx(plain.fitness) == plan.fitness
        assert scores.satisfaction[row] == approx(plain.satisfaction) == plan.satisfaction
        assert bool(scores.breaches[row]) == bool(plain.broken)
        assert broken(problem, names) == plain.broken
        assert plan.schedule["Finish"].tolist() == approx(plain.finish)
        assert [limit.used for limit in plan.limits] == approx(plain.used)
        costs = sum(plan.terms[term] for term in ("CP", "CR", "CD", "CRT"))
        assert plan.income - costs == approx(plain.profit, abs=1e-9)


def test_late_and_returned_units():
    problem = shop(
        {"A": {"Labour": 36, "Deadline": 1}},
        late_penalty_per_day=0.1,
        return_after_days=2,
        satisfaction_points=10,
        satisfaction_loss_per_day=6,
    )
    plan = score(problem, "AAA")
    assert plan.schedule["Days late"].tolist() == [0.5, 2, 3.5]
    assert plan.schedule["Income"].tolist() == [95, 80, 0]
    assert plan.schedule["Points"].tolist() == [7, 0, 0]
    assert (plan.late_penalties, plan.returns) == (25, 100)
    assert broken(problem.replace(allow_returns=False), "AAA") == {"AllowReturns"}
    assert score(problem.replace(whole_days=True), "AA").schedule["Income"].tolist() == [90, 80]


def test_own_penalty_and_return_replace_the_general_ones_and_are_uncapped():
    late = {"Labour": 72, "Deadline": 0}
    problem = shop(
        {"A": late | {"Late penalty": 0.5, "Return after": 9}, "B": late},
        late_penalty_per_day=0.1,
        return_after_days=1,
    )
    assert (score(problem, "A").fitness, score(problem, "B").fitness) == (-50, 0)


def test_a_limit_may_be_met_exactly_despite_float_sums():
    problem = shop({"A": {}}, running_cost_per_hour=0.2, capital_available=50)
    assert len(score(problem, "A" * 251).sequence) == 250


def test_the_cut_drops_everything_after_the_first_unit_that_does_not_fit():
    problem = shop({"A": {"Paint": 3}, "B": {"Paint": None}}, resources={"Paint": 5})
    plan = score(problem, "BAAB")
    assert plan.sequence == ("B", "A")
    assert [(limit.name, limit.used) for limit in plan.cut.limits] == [("Paint", 6)]
    assert score(problem.replace(slots=1), "BB").cut.limits[0].name == "Slots"


def test_a_release_holds_back_the_changeover_and_waiting_is_free():
    problem = shop({"A": {}, "B": {"Release": 3}}, changeover_hours=2, running_cost_per_hour=1)
    assert finishes(problem, "AB") == [1, 51]
    assert score(problem, "AB").running_cost == 4


def test_changeovers_are_looked_up_from_the_particular_to_the_general():
    families = {"A": "F", "B": "F", "C": "G", "D": "G", "E": None}
    table = pd.DataFrame(
        {"C": [1, 3, None], "G": [2, 4, 7]},
        index=["A", "F", "Start"],
    )
    problem = shop(
        {name: {"Family": family} for name, family in families.items()},
        changeovers=table,
        changeover_hours=5,
    )
    expected = {"AC": 1, "AD": 2, "BC": 3, "BD": 4, "AB": 5, "EC": 5, "AA": 0, "A": 0, "C": 7}
    for genes, hours in expected.items():
        assert score(problem, genes).schedule["Changeover"].iloc[-1] == hours


def test_work_pauses_outside_shifts_and_on_holidays():
    shifts = [(0, 8, 16), (1, 22, 6), (2, 8, 16)]
    problem = shop({"A": {"Labour": 8}}, start_date=MONDAY, shifts=shifts)
    assert finishes(problem, "AAAA") == [16, 54, 64, 184]
    schedule = score(problem, "AA").schedule
    assert schedule["Start time"].tolist()[1] == dt.datetime(2027, 3, 2, 22)
    assert finishes(problem.replace(holidays=[dt.date(2027, 3, 2)]), "AA") == [16, 64]
    assert finishes(problem.replace(shifts=(), holidays=[MONDAY]), "A") == [32]
    assert finishes(problem, "A" * 301)[-1] == 100 * 168 + 16


def test_the_night_shift_of_the_day_before_runs_into_day_1():
    assert finishes(shop({"A": {}}, start_date=MONDAY, shifts=[(6, 22, 6)]), "A") == [1]


def test_a_date_is_due_at_its_end_and_released_at_its_start():
    cells = {"Labour": 24, "Deadline": dt.date(2027, 3, 2), "Release": dt.date(2027, 3, 2)}
    schedule = score(shop({"A": cells}, start_date=MONDAY), "AA").schedule
    assert schedule["Days late"].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("genes", "rules"),
    [
        ("ABC", set()),
        ("AAC", {"Min units", "After"}),
        ("ABCB", {"After"}),
        ("ABCC", {"Max units"}),
        ("BA", {"Frozen"}),
        ("", {"Frozen", "Min units", "MinDistinct"}),
    ],
)
def test_violations(genes, rules):
    products = {"A": {}, "B": {"Min units": 1}, "C": {"After": "A, B", "Max units": 1}}
    assert broken(shop(products, frozen=["A"], min_distinct=2), genes) == rules


def test_genes_are_names_or_row_numbers():
    problem = shop({"A": {}, "B": {}})
    assert score(problem, ["B", 1, 0, None, "", 2.0, "1", "0"]).sequence == ("B", "A", "B", "A")
    with pytest.raises(InputError, match="Row numbers run from 1 to 2"):
        score(problem, [3])


def test_numeric_names_switch_row_numbers_off():
    problem = shop({7: {}, "012": {}})
    assert score(problem, [7.0, "012"]).sequence == ("7", "012")
    with pytest.raises(InputError, match="row numbers cannot be used"):
        score(problem, [1])
