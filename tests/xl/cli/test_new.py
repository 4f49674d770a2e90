"""`pcsched new`, with the planner's own files and with the examples of a plant."""

import datetime as dt
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

from pcsched import Settings, frontier, score
from pcsched.model.fields import CELLS, TABLES
from pcsched_xl.template.own import own
from tests.xl.books import SMALL
from tests.xl.reading.reader import as_text, read
from tests.xl.validators import assert_valid

EXPORTS = Path(__file__).parents[3] / "examples"
LIMITS = ("labour_available", "material_available", "capital_available", "min_distinct", "slots")
RATES = ("changeover_hours", "running_cost_per_hour", "late_penalty_per_day", "satisfaction_points")
ORDERS = "Order,Customer,Part no,Quantity\n007,=1+1,A,3600\n8,Jones,B,100\n"
ITEMS = "Part no,Cycle time (s),Machines\nA,1.5,Press 1\nB,36,\n"


@pytest.fixture
def new(pcsched):
    def run(**files):
        for flag, text in files.items():
            Path(f"{flag}.csv").write_text(text, "utf-8")
        return pcsched("new b.xlsx", *(f"--{flag}={flag}.csv" for flag in files))

    return run


def stamp():
    return load_workbook("b.xlsx")["Plan"]["A1"].value


def assert_nothing_added(problem):
    assert [getattr(problem, name) for name in (*LIMITS, "return_after_days")] == [None] * 6
    assert [getattr(problem, name) for name in RATES] == [0] * 4
    assert (problem.profit_weight, problem.shifts, problem.start_date) == (1, (), None)


def test_products_alone_get_no_limit(new):
    run = new(products=as_text(SMALL, ";"))
    assert "First type a limit" in run.out
    inputs = read("b.xlsx")
    assert_nothing_added(inputs.problem)
    assert (inputs.warnings, stamp()) == ((), "PCSched format 3")
    assert score(inputs.problem, ["A", "B"]).fitness == 220
    assert {*CELLS, *TABLES} <= set(load_workbook("b.xlsx").defined_names)


def test_all_five_files(new):
    run = new(
        orders=ORDERS,
        products=ITEMS,
        lines="Machine,Speed\nPress 1,1\nPress 2,0.5\n",
        routes="Product,Step,Line,Rate\nB,1,Press 2,50\nB,2,Press 1,100\n",
        changeovers="From,To,Minutes\nA,B,30\n",
    )
    assert run.status == 0
    problem = read("b.xlsx").problem
    assert_nothing_added(problem)
    assert list(score(problem, ["007", "8", "8"]).finish) == pytest.approx([1.5, 2, 3.5])
    assert list(problem.orders["Customer"]) == ["=1+1", "Jones"]
    book = load_workbook("b.xlsx", data_only=True)
    assert [cell.value for cell in book["Products"]["C"][3:]] == ["Labour (s)", 1.5, 36]
    assert [row[0].value for row in book["Formulas"]["B6:B7"]] == ["007@Press 1", "8@Press 2"]
    assert book["Formulas"]["F9"].value == "OK"
    for name in ("StartDate", "Now", "ChangeoverHours", "Shifts"):
        assert book.defined_names[name].value.startswith("Start!")
    for name in ("Orders", "Products", "Lines", "Routes", "Changeovers"):
        assert book.defined_names[name].value == f"{next(iter(book[name].tables))}[#All]"
    assert_valid("b.xlsx")


@pytest.mark.parametrize("text", ["From,To,Hours\nA,B,2\n", ",A,B\nA,,2\nB,1,\n"])
def test_changeovers_as_a_list_or_a_matrix(new, text):
    new(products=as_text(SMALL), changeovers=text)
    assert list(score(read("b.xlsx").problem, ["A", "B"]).finish) == [2, 7]


def test_an_item_list_waits_for_its_orders(new, pcsched):
    assert "need orders" in new(products="Part no,Cycle time (s)\nA,1\nB,36\n").out
    assert "no orders" in pcsched("optimise b.xlsx").err
    Path("o.csv").write_text(ORDERS)
    assert read("b.xlsx", files={"Orders": Path("o.csv")}).problem.names == ("007", "8")


@pytest.mark.parametrize(
    ("header", "times", "said"),
    [
        ("Pieces/hour", (10, 10, 4), ""),
        ("Cycle time (min)", (6, 6, 15), ""),
        ("Hours", (2, 4, 2), ""),
        ("Hours", (0.1, 0.1, 0.25), "for one piece"),
    ],
)
def test_orders_alone_with_their_times(new, header, times, said):
    rows = zip("123", "AaB", (20, 40, 8), "xxy", times, strict=True)
    run = new(orders=as_text([["Order", "Product", "Qty", "Family", header], *rows]))
    assert (f"read as the time {said}" in run.out) == bool(said)
    problem = read("b.xlsx").problem
    assert list(score(problem, ["1", "2", "3"]).finish) == pytest.approx([2, 6, 8])
    assert list(problem.products["Family"]) == ["x", "y"]


def test_orders_with_routes_need_no_products(new):
    new(orders=ORDERS, routes="Product,Line,Rate\nA,Saw,1800\nB,Drill,100\n")
    assert list(score(read("b.xlsx").problem, ["007", "8"]).finish) == [2, 1]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"orders": ORDERS}, "does not say how long"),
        ({"lines": "Line\nSaw\n"}, "Give --orders"),
        ({"orders": ORDERS, "products": "Product,Rate\nA,1\n"}, "orders.csv, line 3"),
        ({"products": as_text([*SMALL, SMALL[1]])}, "products.csv, line 5"),
        ({"orders": "Order,Product,Qty,Rate,Family\n1,A,5,9,x\n2,A,5,9,y\n"}, "line 3: Family"),
        ({"orders": "Order,Product,Qty,Rate\n1,A,5,10\n2,B,5,\n"}, "orders.csv, line 3"),
        ({"orders": "Order,Product,Qty,Rate\n1,A,five,10\n"}, "orders.csv, line 2"),
    ],
)
def test_files_that_are_not_enough_make_no_workbook(new, files, words):
    run = new(**files)
    assert (run.status, Path("b.xlsx").exists()) == (2, False)
    assert words in run.err


@pytest.mark.parametrize(
    ("today", "start"),
    [
        (dt.date(2027, 1, 5), dt.date(2027, 1, 5)),
        (dt.date(2027, 3, 15), dt.date(2027, 3, 15)),
        (dt.date(2027, 4, 1), dt.date(2027, 3, 1)),
    ],
)
def test_the_plan_starts_today_unless_every_deadline_has_passed(today, start):
    orders = pd.DataFrame({"Deadline": [dt.date(2027, 3, 10), dt.datetime(2027, 3, 20, 6), None]})
    assert own({"Orders": orders}, today).cells["StartDate"] == start


def test_the_exports_hold_the_example_of_orders(pcsched):
    pcsched("new e.xlsx --example orders")
    files = {"orders": "orders", "products": "items", "changeovers": "washes"}
    run = pcsched("new b.xlsx", *(f"--{flag}={EXPORTS / name}.csv" for flag, name in files.items()))
    assert "The plan starts on" in run.out
    theirs, example = read("b.xlsx").problem, read("e.xlsx").problem
    for table in ("orders", "products", "changeovers"):
        pd.testing.assert_frame_equal(getattr(theirs, table), getattr(example, table))
    # With prices but no late penalty, the most profitable plan would ignore every deadline.
    assert (theirs.aim, example.aim) == ("on time", "fitness")


@pytest.mark.parametrize("example", ["orders", "shop"])
def test_an_example_of_a_plant_reads_cleanly(pcsched, example):
    pcsched(f"new b.xlsx --example {example}")
    assert (read("b.xlsx").warnings, stamp()) == ((), "PCSched format 2")
    assert load_workbook("b.xlsx", data_only=True)["Formulas"]["F9"].value == "OK"


def test_the_job_shop_says_only_what_is_on_hold(pcsched):
    pcsched("new b.xlsx --example jobs")
    (warning,) = read("b.xlsx").warnings
    assert ("J-56" in warning.message, stamp()) == (True, "PCSched format 3")
    sample = [row[0].value for row in load_workbook("b.xlsx")["Formulas"]["B6:B7"]]
    assert sample == ["J-51@CNC hobber", "J-52@Lathe 1"]


def test_the_exports_of_a_job_shop(pcsched):
    run = pcsched(
        "new b.xlsx",
        *(f"--{name}={EXPORTS / 'job-shop' / name}.csv" for name in ("orders", "routes", "lines")),
        *("--column", "orders:Urgency=Rank", "--skip", "orders:Status=Shipped"),
    )
    problem = read("b.xlsx").problem
    assert (run.status, problem.names) == (0, ("J-51", "J-52", "J-53", "J-57"))
    assert problem.line_names[1:3] == ("Lathe 1", "Lathe 2")
    assert list(problem.routes["Wait"].dropna()) == [72, 16, 4]


def test_an_example_takes_no_files(pcsched):
    assert "not both" in pcsched("new b.xlsx --example shop --orders o.csv").err


def test_the_example_of_orders_has_a_trade_off(pcsched):
    pcsched("new b.xlsx --example orders")
    points = frontier(
        read("b.xlsx").problem, Settings(method="ga", generations=1, population=4)
    ).points
    assert len(points) >= 4
