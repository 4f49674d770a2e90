"""Pins from a file and from their sheet, through the commands."""

from pathlib import Path

import pytest
from openpyxl import load_workbook

RUN = "--set StartDate=2027-03-01 --set Generations=2"


@pytest.fixture
def book(pcsched):
    Path("orders.csv").write_text("Order,Product,Quantity\nW1,Pin,5\nW2,Pin,4\n")
    Path("routes.csv").write_text("Product,Line,Labour (h)\nPin,A,1\nPin,B,1\n")
    Path("pins.csv").write_text(
        "Job no,Machine,Start time\nw1,b,2027-03-01 08:00\nW2,B,2027-03-01 09:00\n"
    )
    return lambda more="": pcsched(f"new b.xlsx --orders orders.csv --routes routes.csv {more}")


def words(path, sheet):
    return [cell for row in load_workbook(path)[sheet].values for cell in row if cell]


def test_pins_are_marked_and_one_that_is_missed_is_named_at_its_cell(pcsched, book):
    book("--pins pins.csv")
    run = pcsched(f"optimise b.xlsx {RUN} --json -o b-plan.xlsx")
    (warning,) = (each for each in run.json["warnings"] if "pin" in each)
    assert warning.startswith("Pins!")
    assert "W2 is not kept: it starts on Mon 1 Mar at 13:00, 4 h late, because W1" in warning
    assert run.status == 0
    assert warning in words("b-plan.xlsx", "Summary")
    for sheet in ("Schedule", "Dispatch"):
        assert words("b-plan.xlsx", sheet).count("Pinned") == 2
    typed = pcsched(f"score b.xlsx W1@A W2@B {RUN}")
    assert "The pin of W1 is not kept: the plan has it on A." in typed.err
    assert "does not keep 1 pin" in typed.out


def test_a_promise_waits_for_a_re_plan_after_new_pins_but_not_for_ever(pcsched, book):
    book()
    pcsched(f"optimise b.xlsx {RUN}")
    ask = f"promise b-plan.xlsx Pin 1 {RUN}"
    assert "does not fit the pins" in pcsched(f"{ask} --pins pins.csv").err
    assert pcsched(f"replan b-plan.xlsx --pins pins.csv {RUN}").status == 0
    assert pcsched(ask).status == 0
