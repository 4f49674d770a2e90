"""Dating a new order, and telling what a re-plan has changed."""

import datetime as dt

import pandas as pd
import pytest

import pcsched
from pcsched_xl import actions, sheets
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets.changes import Changes
from pcsched_xl.sheets.promises import promised_dates
from tests.xl.sheets.outcomes import result_of, row, rows, text, write_plan
from tests.xl.sheets.test_plant import PLAN, at

COLUMNS = ["Job", "Step", "Change", "From line", "To line", "Position"]


def test_a_new_order_is_dated_from_the_yellow_cells(plant):
    book = plant()
    write_plan(book, PLAN)
    sheet = book.sheets["Promises"]
    sheet["C3:D3"].value = ["bolt", 500]
    table = rows(sheet)[4:]
    actions.promise(book).write(book)
    assert sheet["B4"].value.startswith("500 of Bolt can be ready on Mon 1 Mar 2027 at 05:00")
    assert rows(sheet)[4:] == table


def test_what_is_wrong_with_an_enquiry_is_named_at_its_cells(plant):
    book = plant()
    with pytest.raises(Refusal, match="Click Optimise first"):
        actions.promise(book)
    write_plan(book, PLAN)
    book.sheets["Promises"]["C3:D3"].value = ["Washer", "lots"]
    with pytest.raises(Refusal, match=r'Promises!C3: "Washer" is not.*\nPromises!D3: The quantity'):
        actions.promise(book)


def test_no_date_is_given_on_a_plan_that_misses_an_order(plant):
    book = plant()
    write_plan(book, PLAN[:2])
    with pytest.raises(Refusal, match="Re-plan"):
        actions.promise(book, options=actions.Options(product="Nut", quantity=1))


def test_changes_lists_moves_slips_and_the_price_of_holding_still(plant):
    book = plant()
    write_plan(book, PLAN)
    inputs = read_inputs(book)
    result = result_of(inputs, ["A3@Saw", "A1@Saw", "A2@Big mill"])
    free = pcsched.score(inputs.problem, ["A1@Big mill", "A2@Saw", "A3@Saw"])
    table = [["A3", 1, "moved", "Big mill", "Saw", 1], ["Z9", 1, "gone", "Saw", None, 0]]
    operations = pd.DataFrame(table, columns=COLUMNS)
    changes = Changes(result.plan, free, 1, operations, promised_dates(book, inputs.problem))
    sheets.write_result(book, inputs, result, None, changes)
    sheet = book.sheets["Changes"]
    assert (
        sheet["B2"].value == "1 of 3 jobs moved and 1 is finished or gone. 1 promise date slipped."
    )
    assert "would gain 1.00" in text(sheet)
    assert row(sheet, "A3") == ["Nut", 100, "Moved", "Big mill → Saw", "(first)", at(0), at(1)]
    assert row(sheet, "A1") == ["Bolt", 200, "On time", "2 h", at(2), at(4), at(24)]
    assert "Z9." in text(sheet)
    write_plan(book, PLAN)
    assert sheet["B2"].value.startswith("Out of date")


@pytest.mark.parametrize("start", [None, dt.date(2027, 3, 1)])
def test_rows_of_one_order_are_told_apart_by_their_deadlines(plant, start):
    header = ["Order", "Product", "Quantity", "Deadline"]
    orders = [header, ["A", "Nut", 100, 1], ["A", "Nut", 300, 2]]
    book = plant(cells={"StartDate": start}, tables={"Orders": orders})
    write_plan(book, ["A Nut@Saw", "A Nut (2)@Saw"])
    book.sheets["Orders"]["C2"].value = 0
    problem = read_inputs(book).problem
    plan = pcsched.score(problem, [f"{problem.names[0]}@Big mill"])
    changes = Changes(plan, None, 1, pd.DataFrame(columns=COLUMNS), promised_dates(book, problem))
    assert changes.slipped[["Was", "Finish"]].to_numpy().tolist() == [[4, 6]]
