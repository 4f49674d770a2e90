"""A job shop's columns in a workbook: their names, their faults, and older workbooks' namesakes."""

import pytest

from pcsched import score
from pcsched_xl.file_tables import COLUMNS_HEADERS
from tests.xl.books import ITEMS, LINES, ORDERS, SMALL, plant_book, small_book
from tests.xl.reading.reader import assert_lines, read, refused, warnings, with_column

PLAN = ["A1@Saw", "A2@Saw", "A3@Big mill"]
SHOP = {
    "Columns": [COLUMNS_HEADERS[:4]],
    "Orders": [
        ["Order", "Product", "Quantity", "Total hours", "Lines", "Running on", "Step"],
        ["J1", "Shaft", 10, None, None, "lathe 2", 10],
        ["007", None, None, None, None, None, None],
        ["J3", None, None, 2, "cutting", None, None],
    ],
    "Lines": [
        ["Line", "Group", "Count"],
        ["Lathe", None, 2],
        ["Saw", "Cutting"],
        ["Jet", "CUTTING"],
    ],
    "Routes": [
        ["Product", "Order", "Step", "Line", "Setup (min)", "Labour", "Total hours", "Wait"],
        ["Shaft", None, 10, "LATHE", 30, 0.1, None, None],
        ["shaft", None, 20, None, None, None, None, 48],
        [None, 7, 10, "saw", None, None, 3, None],
    ],
    "Changeovers": [["From", "To", "Hours", "Line"], ["shaft", "j3", 1, "cutting"]],
    "Shifts": [["Day", "From", "To", "Line"], ["Mon-Fri", 6, 14, "lathe 1"]],
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def shop(path, name=None, row=0, column=0, value=None):
    tables = {each: [list(cells) for cells in rows] for each, rows in SHOP.items()}
    if name:
        tables[name][row][column] = value
    return plant_book(path, [["Product"]], tables=tables)


def test_names_are_spelt_as_their_own_tables_have_them(path):
    inputs = read(shop(path))
    problem = inputs.problem
    assert_lines(warnings(inputs), ("Orders!A1", "nothing is late"))
    assert problem.line_names == ("Lathe 1", "Lathe 2", "Saw", "Jet")
    assert (problem.orders["Running on"][0], problem.orders["Lines"][2]) == (
        "Lathe 2",
        ("Cutting",),
    )
    assert (problem.routes["Order"][2], problem.routes["Setup"][0]) == ("007", 0.5)
    assert problem.changeovers.to_numpy().tolist() == [["Shaft", "J3", 1, "Cutting"]]
    assert problem.shifts[0][3] == "Lathe 1"


@pytest.mark.parametrize(
    ("change", "start", "words"),
    [
        (("Orders", 3, 4, "Milling"), "Orders!E4", "Milling"),
        (("Orders", 3, 3, None), "Orders!B4", "no time"),
        (("Lines", 1, 2, 1.5), "Lines!C2", "whole number"),
        (("Routes", 1, 4, "long"), "Routes!E2", "Setup"),
        (("Routes", 2, 7, None), "Routes!D3", "Wait"),
        (("Changeovers", 1, 3, "Oven"), "Changeovers!D2", "Oven"),
    ],
)
def test_a_fault_is_at_its_cell(path, change, start, words):
    lines = refused(shop(path, *change))
    assert any(line.startswith(start) and words in line for line in lines), lines


def test_an_outside_step_typed_under_the_range_counts(path):
    tables = SHOP | {"Routes": [*SHOP["Routes"], [None, "007", 20, None, None, None, None, 5]]}
    names = {"Routes": "=Routes!$A$1:$H$4"}
    assert (
        len(read(plant_book(path, [["Product"]], tables=tables, names=names)).problem.routes) == 4
    )


@pytest.mark.parametrize(
    ("name", "header", "value"),
    [
        ("Orders", "Setup time", 5),
        ("Orders", "Machine", "Big mill"),
        ("Orders", "On hold", "yes"),
        ("Orders", "Processing time", 9),
        ("Products", "Set-up (h)", 5),
        ("Lines", "No of machines", 2),
    ],
)
def test_another_spelling_of_a_new_column_changes_no_older_plan(path, name, header, value):
    tables = {"Orders": ORDERS, "Lines": LINES, "Products": ITEMS}
    tables[name] = with_column(tables[name], header, value)
    inputs = read(plant_book(path, tables.pop("Products"), tables=tables))
    assert (list(score(inputs.problem, PLAN).finish), inputs.format) == ([2, 6, 2], 2)
    assert_lines(warnings(inputs), (f"{name}!", "is not read"))


def test_a_spelling_that_came_later_changes_no_older_plan(path):
    rows = [["Order", "Product", "Qty", "Pending qty", "Sched end"], ["A1", "Bolt", 200, 50, 0]]
    plan = score(read(plant_book(path, tables={"Orders": rows})).problem, ["A1@Saw"])
    assert (list(plan.finish), plan.orders["Due"].isna().all()) == ([2], True)


def test_a_line_may_be_called_press(path):
    tables = {"Lines": [["Line"], ["Press"], ["Oven"]]}
    assert read(plant_book(path, tables=tables)).problem.line_names == ("Press", "Oven")


def test_a_new_column_under_its_exact_name_counts_and_is_pointed_out(path):
    inputs = read(plant_book(path, tables={"Orders": with_column(ORDERS, "Total hours (min)", 30)}))
    assert (score(inputs.problem, PLAN).finish[0], inputs.format) == (0.5, 3)
    assert_lines(warnings(inputs), ("Orders!F1", "Total hours, which PCSched now reads"))


def test_a_format_1_range_called_orders_still_needs_its_quantity(path):
    inputs = read(small_book(path, tables={"Orders": [["Order", "Product", "Hold"], [1, "A", 0]]}))
    assert (inputs.problem.orders, inputs.format) == (None, 1)


def test_a_resource_called_setup_stays_a_resource(path):
    tables = {"Lines": LINES, "Resources": [["Setup", 1]]}
    inputs = read(small_book(path, with_column(SMALL, "Setup", 1), tables=tables))
    assert (list(score(inputs.problem, ["A@Saw"] * 2).finish), warnings(inputs)) == ([2], [])
