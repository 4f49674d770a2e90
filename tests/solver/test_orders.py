"""Orders, lines and routes in the library: cases small enough to follow by hand."""

import datetime as dt

import pandas as pd
import pytest
from pytest import approx

from pcsched import InputError, Problem, Settings, score, solve
from tests.solver.problems import MONDAY, plant, shop

QUICK = Settings(generations=2)
CUT_THEN_PAINT = [("A", 10, "Saw", 2), ("A", 20, "Booth", 3)]


def fault_of(build):
    with pytest.raises(InputError) as caught:
        build()
    return caught.value.faults[0]


def test_stock_serves_firm_orders_by_deadline_and_the_rest_is_made_in_lots():
    orders = {
        "Late": {"Product": "A", "Quantity": 250, "Deadline": 9},
        "Soon": {"Product": "A", "Quantity": 30, "Deadline": 2},
        "Quote": {"Product": "A", "Quantity": 500, "Deadline": 1, "Firm": False},
    }
    problem = plant(orders, products={"A": {"On hand": 50, "Lot size": 100}})
    assert problem.names == ("Late/1", "Late/2", "Late/3", "Quote")
    plan = score(problem, problem.names[:3])
    assert plan.schedule["Quantity"].tolist() == [100, 100, 30]
    assert plan.orders["Status"].tolist() == ["late", "from stock", "not taken"]


def test_rows_of_one_order_are_told_apart():
    rows = [("SO", "A", 1, 5), ("SO", "A", 1, 2), ("SO", "B", 1, 9), ("Other", "B", 0, 1)]
    orders = pd.DataFrame(rows, columns=["Order", "Product", "Quantity", "Deadline"])
    problem = Problem(pd.DataFrame({"Product": ["A", "B"], "Rate": 2}), orders=orders)
    assert problem.names == ("SO A (2)", "SO A", "SO B")


def test_millions_of_pieces_are_one_job():
    problem = plant({"A": {"Quantity": 3e6}}, products={"A": {"Labour": None, "Rate": 1e5}})
    assert solve(problem, QUICK).plan.finish == (30,)


def test_done_shortens_the_step_reached():
    problem = plant({"A": {"Quantity": 10, "Done": 4}}, ["Saw", "Booth"], CUT_THEN_PAINT)
    assert score(problem, ["A", "A"]).finish == (12, 42)


@pytest.mark.parametrize(
    ("header", "cell"), [("Labour (s)", 1800), ("labour [min]", 30), ("Labour (hours)", 0.5)]
)
def test_seconds_and_minutes_in_a_header_are_converted(header, cell):
    table = pd.DataFrame([{"Product": "A", "Cost": 0, "Price": 1, header: cell, "Material": 0}])
    assert score(Problem(table), ["A"]).finish == approx((0.5,))


def test_a_changeover_list_and_the_time_within_a_family_need_no_matrix():
    families = {"A": {"Family": "F"}, "B": {"Family": "F"}, "C": {"Family": "G"}}
    washes = pd.DataFrame({"From": ["G"], "To": ["F"], "Hours": [5]})
    rules = {"changeover_hours": 2, "family_changeover_hours": 0.25, "changeovers": washes}
    plan = score(shop(families, **rules), "ABCA")
    assert plan.schedule["Changeover"].tolist() == [0, 0.25, 2, 5]


def test_a_tool_is_on_one_line_at_a_time():
    problem = plant({"A": {}, "B": {}}, ["L", "M"], products=dict.fromkeys("AB", {"Tool": "T"}))  # noqa: RUF024
    plan = score(problem, ["A@L", "B@M"])
    assert (plan.finish, plan.schedule["Waited for"].iloc[1]) == ((1, 2), "tool")


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"After": "A"}, "After", "circle"),
        ({"After": "Z"}, "After", "not in the Orders table"),
        ({"Deadline": dt.date(2027, 3, 1)}, "Deadline", "StartDate"),
    ],
)
def test_a_wrong_order_is_named_by_its_cell(cells, column, words):
    fault = fault_of(lambda: plant({"B": {}, "A": cells}, ["Saw", "Booth"], CUT_THEN_PAINT))
    assert (fault.name, fault.row, fault.column) == ("Orders", 1, column)
    assert words in fault.message


def test_a_line_that_is_unknown_or_never_open_is_named():
    unknown = fault_of(lambda: plant({"A": {}}, ["Saw"], CUT_THEN_PAINT))
    assert (unknown.name, unknown.row, unknown.column) == ("Routes", 1, "Line")
    stop = pd.DataFrame(
        [{"Line": "Saw", "From": MONDAY, "To": dt.date(9999, 12, 31), "Kind": "closed"}]
    )
    closed = fault_of(lambda: plant({"A": {}}, ["Saw"], exceptions=stop, start_date=MONDAY))
    assert closed.name == "Exceptions"
    assert "Saw is never open" in closed.message


@pytest.mark.parametrize(
    ("genes", "words"),
    [(["A@Booth"], "Booth cannot do"), (["A", "A", "A"], "too often"), (["B"], "Say which")],
)
def test_a_gene_that_cannot_be_made_is_bad_input(genes, words):
    problem = plant({"A": {}, "B": {}}, ["Saw", "Booth"], CUT_THEN_PAINT)
    assert words in fault_of(lambda: score(problem, genes)).message


def test_a_whole_name_that_holds_an_at_sign_wins():
    problem = plant({"A@L": {}, "A": {}}, ["L"])
    assert score(problem, ["A@L"]).sequence == ("A@L",)


def test_the_papers_method_refuses_a_plant_by_name():
    with pytest.raises(InputError) as caught:
        solve(plant({"A": {}}, ["L", "M"]), Settings(method="paper"))
    assert {fault.name for fault in caught.value.faults} == {"Orders", "Lines", "Objective"}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shop({"A": {"Cost": 200}}, slots=5), "The plan makes nothing"),
        (shop({"A": {}}, labour_available=150), "150 of A"),
    ],
)
def test_a_result_that_is_surely_not_meant_gets_a_note(problem, words):
    assert words in solve(problem, QUICK).notes[0]


def test_the_tabu_search_finds_johnsons_order():
    """On two machines in a row, Johnson's rule gives the earliest end."""
    times = [(3, 6), (8, 2), (5, 9), (7, 4), (1, 2), (6, 7), (9, 8), (4, 1), (2, 5), (10, 3)]
    routes = [(f"J{j}", s, f"M{s}", h) for j, pair in enumerate(times) for s, h in enumerate(pair)]
    problem = plant({f"J{j}": {} for j in range(10)}, ["M0", "M1"], routes, objective="makespan")
    first = second = 0
    for one, two in sorted(times, key=lambda t: (t[0] > t[1], t[0] if t[0] <= t[1] else -t[1])):
        first += one
        second = max(first, second) + two
    assert solve(problem, Settings(method="ga", generations=0)).plan.fitness == -second
