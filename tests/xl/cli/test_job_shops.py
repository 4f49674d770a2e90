"""A job shop's own exports, through `pcsched new` with no more than their file flags."""

from pathlib import Path

import pytest

from pcsched.model.problem import checked
from tests.xl.reading.reader import read


@pytest.fixture
def new(pcsched):
    def run(*more, **files):
        for flag, text in files.items():
            Path(f"{flag}.csv").write_text(text, "utf-8")
        return pcsched("new b.xlsx", *(f"--{flag}={flag}.csv" for flag in files), *more)

    return run


def table(name, *columns):
    frame = getattr(read("b.xlsx").problem, name)[list(columns)].astype(object)
    return frame.where(frame.notna(), None).to_numpy().tolist()


def test_each_order_keeps_its_own_time_set_up_machine_and_tool(new):
    made = new(
        orders="WO,Part,Qty,Work centre,Die,Set-up (min),Run time\n"
        "1,Cup,100,0,D1,30,4\n2,cup,100,1,d1,,6\n3,Mug,50,,,90,1\n"
    )
    assert table("orders", "Product", "Lines", "Tool", "Setup", "Total hours") == [
        ["Cup", ("0",), "D1", 0.5, 4],
        ["Cup", ("1",), "D1", None, 6],
        ["Mug", (), None, 1.5, 1],
    ]
    for header in ("Work centre", "Die"):
        assert f'"{header}" was read as' in made.err
    inputs = read("b.xlsx")
    assert [question.header for question in inputs.questions] == ["Run time"]
    assert (inputs.problem.products.empty, inputs.warnings) == (True, ())


def test_an_order_needs_no_product_and_no_quantity(new, pcsched):
    new(orders="Job,Duration (min),Due\nRefit,90,2\nWeld,30,1\n")
    assert pcsched("score b.xlsx Weld Refit --json").json["finish"] == [0.5, 2]
    Path("o.csv").write_text("Job,Duration (min),Due\nRefit,60,2\nCut,30,1\n")
    today = pcsched("import b.xlsx --orders o.csv --in-place --json").json
    assert (today["new"], today["gone"]) == (["Cut"], ["Weld"])
    assert table("orders", "Total hours") == [[1], [0.5]]


@pytest.mark.parametrize("headers", ["Product,Qty to build", "Widget,Qty"])
def test_a_column_that_was_not_recognised_is_not_taken_for_absent(new, headers):
    new(orders=f"Order,{headers}\n1,Peg,40\n", products="Product,Rate\nPeg,10\n")
    assert table("orders", "Product", "Quantity") == [["Peg", 40]]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Qty made,Qty remaining", "70,30"),
        ("Qty,Qty made,Balance qty", "100,70,30"),
        ("Ordered,Qty left", "100,30"),
        ("Qty,Qty made", "100,70"),
        ("Qty,Open qty", "100,30"),
    ],
)
def test_what_is_done_comes_off_once(new, pcsched, headers, cells):
    new(orders=f"Order,Product,{headers}\nA,Peg,{cells}\n", products="Product,Rate\nPeg,10\n")
    assert pcsched("score b.xlsx A --json").json["finish"] == [pytest.approx(3)]


OPERATIONS = """Works order,Op no,Work center,Op status,Setup hrs,Run hrs,Drying (days)
W1,10,Saw,Complete,1,2,
W1,20,Paint,Open,0.5,3,1
W1,30,,Open,,,2
W2,10,Saw,complete,1,1,
"""


def test_operations_by_job_leave_out_what_is_complete(new):
    made = new(
        "--column=routes:Drying (days)=Wait",
        orders="Works order,Qty\nw1,10\nW2,5\n",
        routes=OPERATIONS,
    )
    assert table("routes", "Order", "Step", "Line", "Setup", "Total hours", "Wait") == [
        ["w1", 20, "Paint", 0.5, 3, 24],
        ["w1", 30, None, 0, None, 48],
    ]
    assert table("orders", "Order") == [["w1"]]
    assert "Left out: 2 rows" in made.err
    assert "Every step of W2" in made.err


def test_a_line_that_cannot_do_the_work_gets_none(new):
    new(
        orders="Order,Product,Qty\nA,Peg,10\n",
        routes="Product,Machine,Eligible,Setup time (min),Time per piece (min)\n"
        "Peg,M1,no,,0\nPeg,M2,yes,15,6\n",
    )
    assert table("routes", "Line", "Setup", "Labour") == [["M2", 0.25, 0.1]]


@pytest.mark.parametrize(
    ("header", "priorities", "said"),
    [("Priority", [1, 3], "Priority=Rank"), ("Priority (1 is first)", [2, 1], "as Rank")],
)
def test_which_way_a_priority_runs_is_said(new, header, priorities, said):
    assert said in new(orders=f"Order,Total hours,{header}\nA,1,1\nB,1,3\n").out
    assert checked(read("b.xlsx").problem).orders["Priority"] == priorities


def test_the_numbered_lines_of_a_sales_order_are_no_machines(new):
    made = new(orders="Order,Line,Product,Qty,Rate,Due\nS1,1,Peg,5,5,1\nS1,2,Pin,5,5,1\n")
    assert (read("b.xlsx").problem.line_names, made.err) == ((), "")


def test_a_work_centre_beside_a_machine_is_its_group(new):
    new(
        orders="Order,Total hours,Work centre\nA,1,turning\n",
        lines="Work centre,Machine\nTurning,L1\nTurning,L2\n",
    )
    assert table("lines", "Line", "Group") == [["L1", "Turning"], ["L2", "Turning"]]
    assert table("orders", "Lines") == [[("Turning",)]]


def test_orders_without_products_may_have_families(new, pcsched):
    new(orders="Job,Hours,Family\nA,1,Red\nB,2,Blue\n", changeovers="From,To,Hours\nred,blue,4\n")
    assert pcsched("score b.xlsx A B --json").json["finish"] == [1, 7]


@pytest.mark.parametrize(
    ("header", "hours", "words"),
    [("Est run hrs", 2, "Est total hrs=Total hours"), ("Planner", 3, "If that includes it")],
)
def test_a_total_that_may_include_the_set_up_is_not_taken_in_silence(new, header, hours, words):
    made = new(orders=f"Job,Setup,{header},Est total hrs\nA,1,2,3\n")
    assert words in made.out + made.err
    assert table("orders", "Total hours") == [[hours]]


def test_orders_on_hold_are_listed(new, pcsched):
    new(orders="Order,Total hours,On hold,After\nA,1,,\nB,1,x,\nC,1,no,B\n")
    assert pcsched("score b.xlsx A --json").json["on_hold"] == ["B", "C"]
    assert "B and C, left out" in pcsched("score b.xlsx A").out


def hours(pcsched, genes):
    schedule = pcsched(f"score b.xlsx {genes} --json").json["schedule"]
    return [(gene["changeover"], gene["labour"]) for gene in schedule]


@pytest.mark.parametrize(
    "headers",
    [
        "PartNum,OprSeq,ResourceGrpID,SetupMinutes,RunMinutes",
        "Item,Routing step,Resource ID,Changeover (min),Run (min/pc)",
        "Material,Activity,Work ctr,Set (min),Work (min)",
    ],
)
def test_a_route_in_another_systems_words(new, pcsched, headers):
    new(orders="JobNum,PartNum,ProdQty\nJ,P,10\n", routes=f"{headers}\nP,1,A,30,6\nP,2,B,60,3\n")
    assert hours(pcsched, "J J") == [(0.5, 1), (1, 0.5)]


def test_two_orders_with_one_figure_do_not_make_years_of_work(new):
    new(orders="Order,Part,Qty,Run time\n1,Cup,900,8\n2,Cup,1100,8\n")
    assert table("orders", "Total hours") == [[8], [8]]


@pytest.mark.parametrize("whole", ["Quantity", "Order qty"])
def test_what_is_open_takes_its_share_of_the_hours(new, pcsched, whole):
    new(orders=f"Order,{whole},Outstanding,Total hours\nA,10,4,5\n")
    assert hours(pcsched, "A") == [(0, 2)]


def test_a_jobs_last_step_does_not_take_the_whole_jobs_hours(new, pcsched):
    made = new(
        orders="Job,Est total hrs\nJ,20\n",
        routes="Job,Op,Machine,Hours,Status\nJ,1,Saw,14,COMP\nJ,2,Mill,6,O\n",
    )
    assert "Routes has hours for J" in made.err
    assert hours(pcsched, "J") == [(0, 6)]


def test_an_order_is_for_the_product_that_its_route_names(new, pcsched):
    new(
        orders="Job\nJ\n",
        routes="Job,Part,Machine,Hours\nJ,Peg,Saw,3\n",
        changeovers="From,To,Hours\nStart,Peg,2\n",
    )
    assert hours(pcsched, "J") == [(2, 3)]


def test_only_the_ticked_lines_can_run(new):
    new(orders="Order,Part,Qty\n1,P,1\n", routes="Part,Line,Eligible,Rate\nP,A,,9\nP,B,x,3\n")
    assert table("routes", "Line") == [["B"]]


def test_a_step_that_no_line_can_do_is_refused_if_it_is_ordered(new):
    routes = "Part,Step,Line,Capable,Rate\nP,1,A,0,9\nP,1,B,0,9\nP,2,B,1,3\nQ,1,A,0,3\n"
    failed = new(orders="Order,Part,Qty\n1,P,1\n", routes=routes)
    assert (failed.status, failed.err.count("Error")) == (2, 1)
    assert 'routes.csv, line 2: By "Capable", no line can do this step of P.' in failed.err


def test_an_orders_rows_with_no_step_are_asked_about(new):
    new(orders="Job\nJ\n", routes="Job,Round,Machine,Hours\nJ,1,Saw,3\nJ,2,Mill,4\n")
    assert [each.header for each in read("b.xlsx").questions] == ["Machine", "Round"]


def test_a_promise_says_what_its_product_lacks(new, pcsched):
    new(orders="Job,Part,Total hours,Machine\nJ,Peg,3,Saw\n")
    failed = pcsched("promise b.xlsx Peg 5")
    assert failed.status == 2
    assert 'Only the orders for "Peg"' in failed.err


def test_work_that_outlasts_the_calendar_is_no_crash(new):
    assert new(orders="Job,Total hours,Due\nJ,1e8,2027-03-05\n").status == 0
