"""Check data reads the inputs back, and a plan's claims carry their caveats."""

import subprocess
import sys
from pathlib import Path

import pytest

from pcsched_xl.engine import open_book

ORDERS = """Order,Product,Quantity,Deadline,Rank,Hold,Remaining,Customer
W1,Hinge,100,2027-03-09,2,,,Abbot
W2,Pin,30,2027-03-02,1,,,Brook
W3,Pin,10,2027-03-03,3,yes,,Cole
W4,Pin,10,2027-03-03,3,,0,Dunn
W5,Pin,20,,3,,,Eden
"""
ROUTES = """Product,Step,Line,Labour ({unit}),Setup (h),Wait (h)
Hinge,1,Saw,5,0.5,4
Hinge,2,Drill,3,,
Pin,1,Saw,2,,
"""


@pytest.fixture
def shop(pcsched):
    def make(unit="min", orders=ORDERS):
        Path("orders.csv").write_text(orders)
        Path("routes.csv").write_text(ROUTES.format(unit=unit))
        Path("products.csv").write_text("Product,Labour (h)\nHinge,\nPin,\nLatch,1\n")
        files = "--orders orders.csv --routes routes.csv --products products.csv"
        assert pcsched(f"new b.xlsx {files}").status == 0
        return lambda command: pcsched(f"{command} b.xlsx --set StartDate=2027-03-01")

    return make


def test_one_order_is_worked_through(shop):
    found = shop()("check --json").json
    assert found["example"][:4] == [
        "Order W1 is for 100 of Hinge.",
        "Step 1: 100 × 5 min on Saw = 8.33 h, after 30 min of set-up, and then 4 h waiting.",
        "Then step 2: 100 × 3 min on Drill = 5 h.",
        "In all: 13.33 h of work, 30 min of set-up and 4 h of waiting. "
        "It is due by the end of Tue 9 Mar 2027, 9 days after the plan starts.",
    ]
    saw, drill = found["loads"]
    assert (saw["work"], saw["due"]) == pytest.approx((630 / 60, 590 / 60))
    assert (drill["open"], drill["load"]) == pytest.approx((216, 5 / 216))
    assert found["deadlines"] == {"read": 2, "missing": 1, "first": 48, "last": 216}
    assert found["priority"][0].startswith("A lower Rank is more urgent. W2 (Rank 1) is the most")
    assert found["left_out"] == [
        "Orders on hold: W3.",
        "Orders that are complete: W4.",
        "Products that no order uses: Latch.",
        'Columns of Orders that play no part in the plan: "Customer".',
    ]
    assert found["output"] is None


def test_minutes_taken_for_hours_are_in_the_first_line(shop):
    first = shop("h")("check").out.splitlines()[0]
    assert "Saw, the busiest line, has 560.5 h of work for 216 h open" in first
    assert "Are minutes being read as hours" in first


def test_the_papers_workbook_is_checked_without_the_compiler(pcsched):
    pcsched("new p.xlsx")
    code = "import sys; from pcsched_xl.cli import main; main(['check', 'p.xlsx', '--in-place']);"
    done = subprocess.run(
        [sys.executable, "-c", f"{code} assert 'numba' not in sys.modules"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Labour: 250 h available. An average unit takes 7.96 h" in done.stdout
    with open_book(Path("p.xlsx")) as book:
        assert "50 products to plan" in book.sheets["Data check"]["B2"].value


def test_orders_without_a_deadline_are_counted(shop):
    out = shop()("optimise --set Generations=1").out
    assert "Of those on time, 1 has no deadline." in out


def test_nothing_is_on_time_when_no_deadline_was_read(shop):
    run = shop(orders="Order,Product,Quantity\nW1,Pin,5\nW2,Pin,6\n")
    assert "No deadline was read" in run("check").out.splitlines()[0]
    out = run("optimise --set Generations=1").out
    assert "All 2 orders are planned. No deadline was read" in out
    assert "on time" not in out
