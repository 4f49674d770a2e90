"""Crews, tools and components in a workbook, and older workbooks that use their names."""

import datetime as dt

import pytest

from pcsched import score
from pcsched.model.problem import checked
from tests.xl.books import Formula, Shown, plant_book, small_book
from tests.xl.reading.reader import assert_lines, read, refused, warnings

PLAN = ["A1@Saw", "A2@Big mill", "A3@Saw"]
CREWS = [["Crew", "Size"], ["Operators", 1], [7, 1]]
STAFFED = [
    ["Line", "Crew", "Crew needed", "Setup crew"],
    ["Saw", " operators ", 1, "007"],
    ["Big mill", "OPERATORS", "1", "none"],
]
BILL = [["Product", "Component", "Per piece"], ["bolt", "Steel", 2], ["Nut", "steel ", 1]]
DUE = [["Component", "Quantity", "Date"], ["STEEL", 400, None], ["Steel", 300, dt.date(2027, 3, 3)]]
HOURS = ["Weekday", "From", "To", "Line"]
COLUMNS = ["Table", "Header", "Read as", "Leave out", "Stored as", "Imported as"]


@pytest.fixture
def book(tmp_path):
    def make(cells=None, names=None, **tables):
        products = tables.pop("Products", [["Product", "Rate"], ["Bolt", 100], ["Nut", 100]])
        cells = {"ChangeoverHours": 0} | (cells or {})
        return plant_book(tmp_path / "b.xlsx", products, cells, tables, names=names)

    return make


def finishes(inputs):
    return score(inputs.problem, PLAN).schedule["Finish"].tolist()


def test_crews_are_named_as_loosely_as_lines_are(book):
    shifts = [HOURS, ["Daily", 8, 16, "operators"]]
    away = [["Line", "From", "To", "Kind"], ["OPERATORS ", 1, 1, "closed"]]
    inputs = read(book(Crews=CREWS, Lines=STAFFED, Shifts=shifts, Exceptions=away))
    assert (warnings(inputs), inputs.format) == ([], 3)
    assert finishes(inputs) == [34, 37, 38]


@pytest.mark.parametrize("nobody", ["none", "-", "n/a", "Nobody", 0])
def test_a_word_for_nobody_is_a_blank(book, nobody):
    lines = [["Line", "Crew"], ["Saw", "Operators"], ["Big mill", nobody]]
    assert finishes(read(book(Crews=CREWS[:2], Lines=lines))) == [2, 3, 3]


def test_nobody_on_a_step_is_said_to_mean_the_lines_crew(book):
    routes = [["Product", "Line", "Rate", "Crew"], ["Bolt", "Saw", 100, "none"]]
    said = warnings(read(book(Crews=CREWS, Lines=STAFFED, Routes=routes)))
    assert any(line.startswith("Routes!D2") and "type 0 under" in line for line in said)


@pytest.mark.parametrize(
    ("tables", "cell", "words"),
    [
        ({"Lines": [["Line", "Crew"], ["Saw", "Fitters"]]}, "Lines!B2", "not in the Crews"),
        ({"Lines": [STAFFED[0], ["Saw", "Operators", 3, 7]]}, "Lines!C2", "only 1"),
        ({"Lines": [STAFFED[0], ["Saw", "Operators", "few", 7]]}, "Lines!C2", "not a number"),
        ({"Crews": [*CREWS, ["Operators", 2]]}, "Crews!A4", "twice"),
        ({"Shifts": [HOURS, ["Mon", 8, 16, "Fitters"]]}, "Shifts!D2", "Lines or Crews"),
        (
            {"Shifts": [HOURS, ["Mon", 8, 16, "Saw"], ["Tue", 8, 16, "operators"]]},
            "Lines!B2",
            "never there",
        ),
        ({"Tools": [["Tool", "Count"], ["Die", 0]]}, "Tools!B2", "Count"),
        ({"Components": [[*BILL[0], "Step"], ["Nut", "Oil", 1, 5]]}, "Components!D2", "no step 5"),
        ({"Components": [[*BILL[0], "Scrap %"], ["Nut", "Oil", 1, 500]]}, "Components!D2", "100"),
        ({"Components": BILL, "Deliveries": [*DUE, ["Steel", -1, 2]]}, "Deliveries!B4", "Quantity"),
        (
            {"Components": BILL, "Deliveries": DUE, "Stock": [DUE[0][:2], ["Steel", -1]]},
            "Stock!B2",
            "Quantity",
        ),
    ],
)
def test_each_fault_names_its_cell(book, tables, cell, words):
    assert_lines(refused(book(**{"Crews": CREWS, "Lines": STAFFED} | tables)), (cell, words))


def test_a_tool_is_matched_in_any_capitals(book):
    products = [["Product", "Rate", "Tool"], ["Bolt", 100, "Die"], ["Nut", 100, "die"]]
    lines = [["Line"], ["Saw"], ["Big mill"]]
    inputs = read(book(Products=products, Lines=lines, Tools=[["Tool", "Count"], ["DIE", "2"]]))
    assert (warnings(inputs), finishes(inputs)) == ([], [2, 3, 3])


def test_work_waits_for_deliveries_and_then_for_lead_days(book):
    path = book({"LeadDays": 5}, Components=BILL, Deliveries=DUE)
    inputs = read(path)
    assert (warnings(inputs), inputs.format, finishes(inputs)) == ([], 3, [2, 54, 121])
    assert finishes(read(path, overrides={"lead days": "10"}))[-1] == 241


def test_stock_is_deliveries_with_no_date(book):
    stock = [["Component", "Quantity"], ["steel", 150], ["Steel", 250]]
    inputs = read(book(Components=BILL, Stock=stock, Deliveries=[DUE[0], DUE[2]]))
    assert (warnings(inputs), finishes(inputs)) == ([], [2, 54, 721])
    twice = read(book(Components=BILL, Stock=stock, Deliveries=DUE))
    assert_lines(warnings(twice), ("Deliveries!C2", "added to Stock"))


def test_typed_units_scrap_and_base_quantities_count(book):
    bill = [
        ["Product", "Component", "Per piece (g)", "Base quantity", "Scrap %"],
        ["Bolt", "Steel", 2000, 100, Shown(0.1, "0%")],
        ["Nut", "Steel", 10, None, 50],
    ]
    inputs = read(book(Components=bill, Stock=[["Component", "Quantity (kg)"], ["Steel", 9]]))
    assert warnings(inputs) == []
    assert inputs.problem.components["Per piece"].tolist() == [0.022, 0.015]


OWN = {
    "ranges with other headers": {
        "Crews": [["Name", "Headcount"], ["Ann", 1]],
        "Tools": [["Tool", "Qty"], ["Die", "lost"]],
        "Components": [["Parent", "Child", "Qty per"], ["Bolt", "Steel", 9]],
        "Deliveries": [["Item", "Qty", "Date"], ["Bolt", "many", "soon"]],
    },
    "supplies with no components": {
        "Deliveries": [DUE[0], ["Steel", "lots", "soon"]],
        "Stock": [DUE[0][:2], ["Steel", "lots"]],
    },
    "broken names": {
        "names": {"Crews": "=#REF!", "Tools": "=3", "LeadDays": "=#REF!", "Stock": "=#REF!"}
    },
    "a column of the products": {"names": {"Components": "=Products!$A:$A"}},
    "a LeadDays of words": {"cells": {"LeadDays": "ask Bob"}},
    "a LeadDays of several cells": {"names": {"LeadDays": "=Orders!$D$2:$D$4"}},
    "columns that hold anything": {
        "Lines": [
            ["Line", "Speed", "Crew", "Crew needed", "Setup crew", "Crew"],
            ["Saw", 1, dt.date(2027, 1, 1), "two or three", Formula("=NA()", "#N/A"), "A"],
            ["Big mill", 0.5, "Ann, Bob", -1, 4, "B"],
            [None, None, "Ann is away"],
        ]
    },
}


@pytest.mark.parametrize("own", OWN.values(), ids=OWN)
def test_an_older_workbook_scores_as_it_did(book, own):
    inputs = read(book(**own))
    assert finishes(inputs) == [2, 6, 3]
    assert any("not used" in line for line in warnings(inputs))


def test_a_workbook_of_units_keeps_its_format_beside_ranges_of_its_own(tmp_path):
    tables = OWN["ranges with other headers"]
    assert read(small_book(tmp_path / "b.xlsx", tables=tables)).format == 1


def test_a_stock_of_the_planners_own_is_not_even_mentioned(book):
    assert warnings(read(book(Stock=[["Item", "Bin"], ["Bolt", 4]]))) == []


@pytest.mark.parametrize(
    "row",
    [
        ["Carry", None, "Crew", "Carry (asked)"],
        ["Carry", None, "Crew", "Carry (guessed)"],
        ["Carry", None, None, "(typed in the workbook)"],
        ["Ignore", None, None, None],
    ],
)
def test_a_stored_row_of_columns_keeps_its_force(book, row):
    lines = [["Line", "Crew"], ["Saw", "Ann"], ["Big mill", "Ann"]]
    inputs = read(book(Crews=CREWS, Lines=lines, Columns=[COLUMNS, ["Lines", "Crew", *row]]))
    assert finishes(inputs) == [2, 3, 3]
    assert checked(inputs.problem).lines["Crew"] == [None, None]
