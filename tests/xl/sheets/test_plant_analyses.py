"""The analyses' sheets for a plant with orders and lines."""

import datetime as dt

import pytest

import pcsched
from pcsched_xl import actions, sheets
from pcsched_xl.cli import question_documents, question_summaries
from pcsched_xl.reading import read_inputs
from tests.xl.books import plant_book
from tests.xl.sheets.outcomes import row, text, write_plan

DUE = dt.date(2027, 3, 1)
ORDERS = [
    ["Order", "Product", "Quantity", "Deadline"],
    ["A1", "Bolt", 2300, DUE],
    ["A2", "Nut", 1000, DUE],
    ["A3", "Nut", 1000, DUE],
]
CELLS = {"ChangeoverHours": 0, "RunningCostPerHour": 0, "Generations": 0, "Population": 2}
PLAN = ["A1@Saw", "A2@Saw", "A3@Big mill"]


@pytest.fixture
def book(open_book, tmp_path):
    book = open_book(plant_book(tmp_path / "b.xlsx", cells=CELLS, tables={"Orders": ORDERS}))
    write_plan(book, PLAN)
    return book


def test_why_names_the_line_that_holds_an_order_up(book):
    sheet = book.sheets["Why"]
    assert sheet["B2"].value.startswith("1 order is late. Saw holds it up.")
    assert row(sheet, "A2")[:6] == ["Nut", "Late", 1000, 9, "Line busy", "Saw"]


def test_risk_gives_hours_late_and_each_orders_chance(book):
    outcome = actions.risk(book)
    outcome.write(book)
    sheet = book.sheets["Risk"]
    assert "hours late" in sheet["B2"].value
    assert "Profit" not in text(sheet)
    assert [row(sheet, order)[1] for order in ("A1", "A2")] == ["At risk", "Late as planned"]
    document = question_documents.risk(outcome)
    assert row(sheet, "A1")[2] == document["orders"][0]["chance_late"]
    assert document["spread"][document["measure"]]["as_planned"] == 9
    assert "that A1 (Bolt) becomes late" in "\n".join(question_summaries.risk(outcome))


def test_whatif_shows_a_second_machine_and_no_money(book):
    outcome = actions.whatif(book)
    outcome.write(book)
    (machine,) = question_documents.whatif(outcome)["limits"]
    assert (machine["name"], machine["from"], machine["to"]) == ("Lines", 1, 2)
    assert row(book.sheets["What if"], f"A second {machine['line']}")[2] == machine["gain"]
    assert "profit" not in text(book.sheets["What if"])


def test_a_point_of_the_frontier_keeps_its_lines(book):
    inputs = read_inputs(book)
    found = pcsched.frontier(inputs.problem, inputs.settings)
    sheets.write_frontier(book, inputs, found)
    assert "hours late and changeover hours" in book.sheets["Frontier"]["B2"].value
    assert sheets.picked_point(book) == list(found.points[0].genes)
    assert all("@" in gene for gene in sheets.picked_point(book))
