"""Quotes, the date for a new order, and Why for an order book."""

import random

import pytest
from pytest import approx

from pcsched import InputError, earliest_date, explain, quote_effects, score
from pcsched.analysis import promises
from pcsched.analysis.remembering import with_work_under_way
from tests.solver.plain import feasible_plans, random_genes
from tests.solver.problems import crewed_shops, job_shops, plant, random_plant, shop, table

DAY = {"Quantity": 24}


def some_plans(problem, count=40):
    """The first feasible plans that brute force meets."""
    return [plan for plan, _ in zip(feasible_plans(problem), range(count), strict=False)]


def why(problem, genes):
    return explain(problem, score(problem, genes)).products.set_index("Order", drop=False)


def test_a_quote_shows_its_gain_and_whom_it_makes_late():
    quote = DAY | {"Firm": False, "Deadline": 1, "Return after": 0}
    orders = {
        "Firm": DAY | {"Deadline": 1, "Price": 10, "Late penalty": 0.5},
        "Good": quote | {"Price": 20},
        "Poor": quote | {"Price": 1},
    }
    problem = plant(orders)
    taken = quote_effects(problem, score(problem, ["Good", "Firm"])).loc[1]
    assert taken.tolist() == ["Good", True, 480 - 120, ("Firm",), 24, True]
    left = quote_effects(problem.replace(allow_returns=False), score(problem, ["Firm"]))
    assert left["Gain"].tolist() == [480 - 120, 24 - 120]
    assert left["Makes late"].tolist() == [("Firm",), ("Firm",)]
    assert not left["Taken"].any()


def test_a_quote_brings_the_quote_that_it_follows():
    quote = {"Firm": False, "Price": 5}
    problem = plant({"A": quote, "B": quote | {"After": "A"}, "C": {}}, labour_available=3)
    assert quote_effects(problem, score(problem, "C"))["Gain"].tolist() == [5, 10]
    assert quote_effects(problem, score(problem, "CAB"))["Gain"].tolist() == [10, 5]
    tight = problem.replace(labour_available=2)
    assert quote_effects(tight, score(tight, "C"))["Gain"].isna().tolist() == [False, True]


def insertions(problem, genes, job):
    for line in problem.line_names or [None]:
        for gap in range(len(genes) + 1):
            try:
                gene = f"{job}@{line}" if line else job
                yield score(problem, [*genes[:gap], gene, *genes[gap:]])
            except InputError:
                break


@pytest.mark.parametrize("make", [random_plant, job_shops, crewed_shops])
@pytest.mark.parametrize("seed", range(20))
def test_a_quote_gains_at_least_what_any_insertion_does(seed, make):
    problem = make(seed, orders=True, objective="fitness", tight=False)
    plan = score(problem, min(some_plans(problem), key=lambda plan: len(plan.genes)).genes)
    for quote in quote_effects(problem, plan).query("not Taken").itertuples():
        tried = [p.fitness for p in insertions(problem, plan.genes, quote.Quote) if p.feasible]
        if tried:
            assert quote.Gain == approx(max(tried) - plan.fitness, abs=1e-5)


def test_a_new_order_takes_the_slack_that_others_can_spare():
    orders = {"A": DAY | {"Deadline": 1}, "B": DAY | {"Deadline": 2.5}, "C": DAY | {"Deadline": 9}}
    problem = plant(orders, products={"N": {"On hand": 2}})
    plan = score(problem, "ABC")
    dates = [earliest_date(problem, plan, "N", quantity).finish for quantity in (2, 14, 15)]
    assert dates == [0, 36, 61]


def test_a_new_order_waits_for_its_tool_and_runs_its_lots_side_by_side():
    products = {"A": {"Tool": "T"}, "N": {"Tool": "T"}, "M": {"Lot size": 10}}
    problem = plant({"A": DAY | {"Deadline": 1}}, ["L1", "L2", "L3"], products=products)
    plan = score(problem, ["A@L1"])
    assert earliest_date(problem, plan, "N", 5).finish == 29
    assert earliest_date(problem, plan, "M", 20).finish == 10


def test_lots_past_the_budget_go_at_the_end(monkeypatch):
    monkeypatch.setattr(promises, "_MOST_PLACED", 2)
    problem = plant({"A": {}}, ["L1", "L2"], products={"N": {"Lot size": 1}})
    found = earliest_date(problem, score(problem, ["A@L1"]), "N", 99)
    assert (found.finish, found.plan.feasible) == (50, True)


def test_a_new_order_that_passes_a_limit_gets_no_date():
    problem = plant({"A": {}}, labour_available=5)
    found = earliest_date(problem, score(problem, "A"), "A", 5)
    assert (found.finish, found.plan) == (None, None)
    assert "labour" in found.reason


@pytest.mark.parametrize(
    ("product", "quantity", "words"), [("X", 1, '"X"'), ("A", -1, "Quantity"), ("A", 0, "above 0")]
)
def test_a_bad_new_order_is_refused(product, quantity, words):
    problem = plant({"A": {}})
    with pytest.raises(InputError, match=words) as error:
        earliest_date(problem, score(problem, "A"), product, quantity)
    assert error.value.faults[0].row is None


def test_without_orders_there_are_no_quotes_and_no_dates():
    problem = shop({"A": {}}, slots=1)
    assert quote_effects(problem, score(problem, "A")).empty
    with pytest.raises(InputError, match="Orders"):
        earliest_date(problem, score(problem, "A"), "A", 1)


def harms(before, after):
    firm = before.orders[before.orders["Firm"] & before.orders["Due"].notna()]
    later = after.orders.loc[firm.index]
    returned = (later["Status"] == "returned") & (firm["Status"] != "returned")
    return (later["Finish"] > firm[["Due", "Finish"]].max(axis=1) + 1e-6).any() or returned.any()


@pytest.mark.parametrize("make", [random_plant, job_shops, crewed_shops])
@pytest.mark.parametrize("seed", range(25))
def test_the_date_harms_no_firm_order_and_no_insertion_beats_it(seed, make):
    problem = make(seed, 7, orders=True, tight=False)
    plan = score(problem, some_plans(problem, 1 + seed)[-1].genes)
    found = earliest_date(problem, plan, problem.products["Product"].iloc[0], 1 + seed % 3)
    assert found.plan.feasible
    assert not harms(plan, found.plan)
    assert sorted(g for g in found.plan.genes if not g.startswith("New order")) == sorted(
        plan.genes
    )
    if len(found.plan.genes) == len(plan.genes) + 1:
        others = insertions(with_work_under_way(found.problem, plan.genes), plan.genes, found.order)
        for other in others:
            if other.feasible and not harms(plan, other):
                assert found.finish <= other.orders["Finish"].iloc[-1] + 1e-6


def test_why_names_the_line_the_tool_or_the_order_behind_each_delay():
    due = DAY | {"Deadline": 1}
    orders = {
        "A": due,
        "B": due | {"Priority": 3},
        "C": due,
        "D": due | {"After": "B"},
        "E": due | {"Quantity": 30},
        "Q": {"Firm": False},
    }
    tool = {"Tool": "Mould"}
    problem = plant(orders, ["L1", "L2", "L3", "L4"], products={"A": tool, "C": tool})
    found = why(problem, ["A@L1", "B@L1", "C@L2", "D@L3", "E@L4"])
    columns = ["Order", "Cause", "Obstacle", "Hours late", "At stake"]
    assert found[columns][:4].to_numpy().tolist() == [
        ["B", "line busy", "L1", 24, 72],
        ["D", "follows other work", "B", 48, 48],
        ["C", "tool in use", "Mould", 24, 24],
        ["E", "too little time", "L4", 6, 6],
    ]
    assert found.loc["B", "Effect"] == 72 + 24
    assert found.loc["C", "Makes late"] == ("A",)
    assert "waited 24 h for the tool Mould" in found.loc["C", "Reason"]
    assert found.loc["Q", ["Situation", "Cause"]].tolist() == ["not taken", "not firm"]


def test_why_blames_the_step_with_the_longest_queue():
    routes = [("A", 1, "Saw", 1), ("A", 2, "Spray", 30), ("B", 1, "Saw", 1), ("B", 2, "Spray", 1)]
    routes += [("B", 3, "Bench", 1)]
    problem = plant({"A": {}, "B": {"Deadline": 1}}, ["Saw", "Spray", "Bench"], routes)
    late = why(problem, "AABBB").loc["B"]
    assert (late["Obstacle"], late["Hours waited"], late["Effect"]) == ("Spray", 29, 9)


def test_why_names_the_limit_that_keeps_a_quote_out():
    orders = {"A": {"Quantity": 4}, "Q": {"Quantity": 3, "Firm": False, "Price": 9}}
    problem = plant(orders, labour_available=5)
    assert why(problem, "A").loc["Q", "Excess"] == {"LabourAvailable": 2}
    assert explain(problem, score(problem, "A")).limits["Binding"].tolist() == [True]


@pytest.mark.parametrize("make", [random_plant, job_shops, crewed_shops])
@pytest.mark.parametrize("seed", range(40))
def test_why_covers_all_that_falls_short_in_any_plant(seed, make):
    problem = make(seed, 8)
    plan = score(problem, random_genes(problem, random.Random(seed)))
    found = explain(problem, plan).products
    assert not any(word in " ".join(found["Reason"]) for word in ("nan", "inf", "None"))
    assert found["Cause"].notna().all()
    if plan.orders is None:
        late = plan.schedule.query("`Hours late` > 0")["Product"]
        assert set(found.query("Situation == 'late'")["Product"]) == set(late)
    else:
        short = plan.orders.query("Status in ['late', 'returned', 'missing', 'not taken']")
        assert sorted(zip(found["Order"], found["Situation"], strict=True)) == sorted(
            zip(short["Order"], short["Status"], strict=True)
        )


def test_why_moves_up_the_later_steps_of_running_work_and_names_its_waits():
    routes = table(
        [
            {"Product": "A", "Step": 1, "Line": "Saw", "Labour": 2, "Wait": 3},
            {"Product": "A", "Step": 2, "Line": "Mill", "Labour": 1},
            {"Product": "B", "Step": 1, "Line": "Mill", "Labour": 30},
        ]
    )
    orders = table([{"Order": "A", "Deadline": 1, "Running on": "Saw"}, {"Order": "B"}])
    problem = plant({"A": {}, "B": {}}, ["Saw", "Mill"]).replace(routes=routes, orders=orders)
    row = why(problem, ["A@Saw", "B@Mill", "A@Mill"]).loc["A"]
    assert (row["Hours waited"], row["Change"], row["Effect"]) == (25, "move it up", 7)
    assert "hold it up for 3 h" in row["Reason"]
