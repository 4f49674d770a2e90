"""The commands on an order book with several lines."""

import csv
from pathlib import Path

import pytest

from tests.xl.books import ORDERS, plant_book

PLAN = "A1@Saw A3@Saw"
MILL = "A2@Big mill"
QUICK = "--set Generations=2"


@pytest.fixture
def book(tmp_path):
    orders = [*ORDERS[:3], ["A3", "=cmd|' /C calc'!A0", *ORDERS[3][2:]]]
    return plant_book(
        tmp_path / "b.xlsx", cells={"RunningCostPerHour": 0}, tables={"Orders": orders}
    )


@pytest.fixture
def planned(pcsched, book):
    assert pcsched(f"score b.xlsx --in-place {PLAN}", MILL).status == 0


def test_a_plans_json_has_lines_finishes_and_the_schedule(pcsched, book):
    plan = pcsched(f"score b.xlsx --json {PLAN}", MILL).json
    assert (plan["sequence"], plan["finish"]) == (["A1", "A3", "A2"], [2, 4, 6])
    assert plan["lines"] == ["Saw", "Saw", "Big mill"]
    wanted = {"job": "A2", "quantity": 300, "due": 72, "finish_time": "2027-03-01T06:00:00"}
    assert plan["schedule"][2].items() >= (wanted | {"carried": {"Customer": "Birch"}}).items()
    assert [order["slack"] for order in plan["orders"]] == [46, 66, 92]
    assert [line["idle"] for line in plan["loads"]] == [2, 0]


def test_the_terminal_speaks_of_orders_and_lines_and_no_money(pcsched, book):
    out = pcsched(f"score b.xlsx {PLAN}", MILL).out
    for words in ("All 3 orders are on time.", "600 of 2 products", "bottleneck is Big mill"):
        assert words in " ".join(out.split())
    assert "rofit" not in out
    assert "unit" not in out


def test_the_schedule_goes_to_a_csv_file_with_text_kept_as_text(pcsched, book):
    assert pcsched(f"score b.xlsx --csv s.csv {PLAN}", MILL).status == 0
    with Path("s.csv").open(encoding="utf-8-sig", newline="") as file:
        _, row, _ = csv.DictReader(file)
    wanted = {"Order": "A3", "Line": "Saw", "Quantity": "100", "Finish time": "2027-03-01 04:00:00"}
    assert row.items() >= (wanted | {"Tool": "", "Customer": "'=cmd|' /C calc'!A0"}).items()


@pytest.mark.parametrize("name", ["b.xlsx", "o.csv", "other.xlsx", "nowhere/s.csv", "."])
def test_a_csv_file_never_takes_the_place_of_an_input(pcsched, book, name):
    Path("o.csv").write_text("Order,Product,Quantity\nA1,Nut,1\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert pcsched(f"optimise b.xlsx --orders o.csv --csv {name}").status == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_tables_from_files_are_kept_in_the_saved_workbook(pcsched, book):
    files = {
        "orders": "Order,Product,Quantity\nX,Bolt,10\nY,Nut,10\n",
        "lines": "Line\nCut\nFit\n",
        "routes": "Product,Step,Line,Labour (min)\nBolt,1,Cut,6\nBolt,2,Fit,12\nNut,1,Fit,1.23\n",
        "changeovers": "From,To,Hours\nBolt,Nut,0.125\n",
    }
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text)
    flags = " ".join(f"--{name} {name}.csv" for name in files)
    first = pcsched(f"score b.xlsx X X Y --json -o out.xlsx {flags}").json
    assert first["finish"] == [1, 3, 3.33]
    assert pcsched("score out.xlsx --json").json["schedule"] == first["schedule"]


def _with_own_columns(path, priority=5):
    Path("o.csv").write_text("Order,Product,Quantity\nN1,Bolt,100\nA3,Nut,100\nA2,Nut,200\n")
    orders = [
        ["Order", "Product", "Quantity", "Hold", "Priority", "Remaining", "Setup (min)", "After"],
        ["A1", "Bolt", 200, None, "gone, so not read", None, None, None],
        ["A2", "Nut", 300, None, priority, 50, 30, "A1"],
        ["A3", "Nut", 100, "yes", None, None, None, None],
    ]
    return plant_book(path, tables={"Orders": orders})


def test_a_file_of_orders_keeps_the_workbooks_own_columns_as_an_import_does(pcsched, tmp_path):
    before = _with_own_columns(tmp_path / "b.xlsx").read_bytes()
    score = "score --json {} A2@Saw N1@Saw".format
    direct = pcsched(score("b.xlsx") + " --orders o.csv").json
    assert (direct["on_hold"], direct["finish"]) == (["A3"], [1, 3])  # with a changeover
    assert "o.csv: The file has no Hold, Priority, Remaining and Setup" in direct["warnings"][0]
    assert {path.name for path in Path().iterdir()} == {"b.xlsx", "o.csv"}
    assert Path("b.xlsx").read_bytes() == before
    pcsched(score("b.xlsx") + " --orders o.csv -o saved.xlsx")
    pcsched("import b.xlsx --orders o.csv -o imported.xlsx")
    for name in ("saved.xlsx", "imported.xlsx"):
        assert pcsched(score(name)).json["schedule"] == direct["schedule"]


def test_a_fault_is_named_in_the_workbook_or_the_file_that_it_came_from(pcsched, tmp_path):
    _with_own_columns(tmp_path / "b.xlsx", priority="soon")
    assert "Orders!E3: " in pcsched("score b.xlsx --orders o.csv A2 N1").err
    Path("o.csv").write_text("Order,Product,Quantity\nA3,Nut,100\nA2,Nut,many\n")
    assert "o.csv, line 3: " in pcsched("score b.xlsx --orders o.csv A2").err


def test_promise_gives_a_date_and_saves_nothing(pcsched, planned):
    answer = pcsched("promise b.xlsx Bolt 500 --json").json
    assert (answer["finish"], answer["finish_time"]) == (5, "2027-03-01T05:00:00")
    assert "Mon 1 Mar 2027 at 05:00" in pcsched("promise b.xlsx Bolt 500").out
    assert [path.name for path in Path().iterdir()] == ["b.xlsx"]
    assert pcsched("promise b.xlsx Washer 5").status == pcsched("promise b.xlsx Nut 0").status == 2


def test_promise_finds_a_plan_first_if_there_is_none(pcsched, book):
    run = pcsched(f"promise b.xlsx Nut 5 {QUICK}")
    assert run.status == 0
    assert "one was found first" in run.out


def test_the_morning_routine(pcsched, planned):
    Path("today.csv").write_text(
        "Order,Product,Quantity,Deadline\nA2,Nut,300,2027-03-03\nA3,Nut,100,2027-03-04\n"
        "R1,Nut,100,2027-03-02\n"
    )
    brought = pcsched("import b.xlsx --orders today.csv --in-place --json").json
    assert (brought["new"], brought["gone"]) == (["R1"], ["A1"])
    plan = pcsched(f"replan b.xlsx --json --in-place {QUICK} --set Now=2027-03-02").json
    assert (plan["moved"], sorted(plan["sequence"])) == (0, ["A2", "A3", "R1"])
    assert {(each["job"], each["change"]) for each in plan["changes"]} == {
        ("R1", "new"),
        ("A1", "gone"),
    }
    assert {each["order"]: each["was"] for each in plan["slipped"]} == {"A2": 6, "A3": 4}
    again = pcsched(f"replan b.xlsx {QUICK} --set Now=2027-03-02").out
    assert again.startswith("Nothing moved. No order is newly late.")
