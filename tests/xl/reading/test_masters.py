"""Faults in the rows of master tables that no order uses."""

import json

import pytest

from pcsched_xl.cli import main
from tests.xl.books import ITEMS, LINES, ORDERS, plant_book
from tests.xl.reading.reader import read, refused, warnings

ROUTE = ["Product", "Step", "Line", "Labour"]
TIED = [ROUTE, ["Bolt", 1, "Saw", 1], ["Nut", 1, "Saw", 1]]
PAIRS = [["From", "To", "Hours"], ["Bolt", "Nut", 1]]
WITH_CAM = [*ITEMS, ["Cam", 5]]
FAULTS = {
    "a word": ([*ITEMS, ["Cam", "fast"]], {}),
    "an error": ([*ITEMS, ["Cam", "#N/A"]], {}),
    "a negative": ([ITEMS[0], ["Cam", -1], *ITEMS[1:]], {}),
    "twins": ([*WITH_CAM, ["Cam", 6]], {}),
    "a route with no time": (WITH_CAM, {"Routes": [ROUTE, ["Cam", 1, "Saw"]]}),
    "a route's line": (WITH_CAM, {"Routes": [ROUTE, ["Cam", 1, "Kiln", 1]]}),
    "a step twice": (WITH_CAM, {"Routes": [ROUTE, *[["Cam", 1, "Saw", 1]] * 2]}),
    "a changeover": (WITH_CAM, {"Changeovers": [*PAIRS, ["Bolt", "Cam", "ask"]]}),
    "a matrix": (
        WITH_CAM,
        {"Changeovers": [["", "Nut", "Cam"], ["Bolt", 1, "ask"], ["Cam", -2, 0]]},
    ),
    "its only line": (
        WITH_CAM,
        {"Routes": [*TIED, ["Cam", 1, "Kiln", 1]], "Lines": [*LINES, ["Kiln", 0]]},
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(("products", "tables"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_one_warning_until_its_product_is_ordered(path, products, tables):
    problem = (inputs := read(plant_book(path, products, tables=tables))).problem
    (warning,) = warnings(inputs)
    assert "no order uses" in warning
    assert "Cam" in warning
    assert problem.names == ("A1", "A2", "A3")
    if "Changeovers" in tables:
        assert problem.changeovers.loc["Bolt", "Nut"] == 1
    orders = [*ORDERS, ["A4", "Ash", "Cam", 1]]
    cell = warning.split(":")[0]
    assert any(
        line.startswith(cell)
        for line in refused(plant_book(path, products, tables=tables | {"Orders": orders}))
    )


def test_only_the_faults_that_stop_the_plan_are_refused_each_at_its_own_cell(path):
    products = [ITEMS[0], ["Cam", "fast"], ["Bolt", 100], ["Nut", -1]]
    (line,) = refused(plant_book(path, products))
    assert line.startswith("Products!B4")


def test_names_that_no_table_has_are_passed_over_unless_they_look_like_slips(path):
    def tables(name):
        return {"Routes": [*TIED, [name, 2, "Saw", 1]], "Changeovers": [*PAIRS, [name, "Nut", 2]]}

    assert len(warnings(read(plant_book(path, tables=tables("Washer"))))) == 1
    for slip in ("Blot", "Bolts"):
        assert slip in refused(plant_book(path, tables=tables(slip)))[0]


def test_a_product_with_no_name_is_passed_over(path):
    (warning,) = warnings(read(plant_book(path, [*ITEMS, [None, 7]])))
    assert "Product is blank" in warning


def test_a_line_that_an_order_could_take_must_be_sound(path):
    assert refused(plant_book(path, tables={"Lines": [*LINES, ["Kiln", 0]]}))[0].startswith("Lines")


def test_a_faulty_row_from_a_file_is_kept_and_stops_a_promise(tmp_path, capsys):
    book, products, orders = (tmp_path / name for name in ("plan.xlsx", "items.csv", "orders.csv"))
    products.write_text("Product,Labour (min)\nCam,1:30\nBolt,6\nPin,soon\nNut,3\n")
    orders.write_text("Order,Product,Quantity,Deadline\nW1,Bolt,10,2\n")
    assert main(["new", str(book), "--orders", str(orders), "--products", str(products)]) == 0
    assert main(["optimise", str(book), "--set", "Generations=1", "--json"]) == 0
    (warning,) = json.loads(capsys.readouterr().out.splitlines()[-1])["warnings"]
    assert "Cam and Pin" in warning
    assert main(["promise", str(book), "Nut", "5"]) == 0
    assert main(["promise", str(book), "Pin", "5"]) == 2
    assert 'Labour of "Pin" is "soon"' in capsys.readouterr().err


def test_a_faulty_row_comes_in_by_an_import_too(tmp_path):
    book, products = plant_book(tmp_path / "plan.xlsx"), tmp_path / "items.csv"
    products.write_text("Product,Rate\nCam,soon\nBolt,6\nNut,3\nCam,4\n")
    assert main(["import", str(book), "--products", str(products), "--in-place"]) == 0
    inputs = read(book)
    assert inputs.problem.products["Rate"].tolist() == [6, 3]
    assert any('"soon"' in warning for warning in warnings(inputs))
