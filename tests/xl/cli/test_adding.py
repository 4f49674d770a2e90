"""Adding a promised order to the book, and what later imports do with it."""

import datetime as dt
from pathlib import Path

import pytest

from tests.xl.books import plant_book

CELLS = {"ChangeoverHours": 0, "RunningCostPerHour": 0, "Generations": 2}
HEADER = "Order,Product,Quantity,Deadline\n"
EXPORT = f"{HEADER}A1,Bolt,200,2027-03-09\n"


def book(pcsched, products=None, plan="A1", **cells):
    orders = [HEADER.strip().split(","), ["A1", "Bolt", 200, 9]]
    tables = {"Orders": orders, "Lines": [["Line"], ["Saw"]]}
    plant_book(Path("b.xlsx"), *[products] * bool(products), cells=CELLS | cells, tables=tables)
    assert pcsched(f"score b.xlsx --in-place {plan}").status == 0


def finishes(pcsched, command="replan"):
    plan = pcsched(f"{command} b.xlsx --json --in-place").json
    assert plan["questions"] == []
    return {each["order"]: (each["finish"], each["due"]) for each in plan["orders"]}


def imported(pcsched, text):
    Path("o.csv").write_text(text)
    run = pcsched("import b.xlsx --orders o.csv --in-place")
    assert run.status == 0, run.err
    return run.out + run.err


@pytest.mark.parametrize("start", [dt.date(2027, 3, 1), None])
def test_two_callers_do_not_get_one_slot(pcsched, start):
    book(pcsched, StartDate=start)
    first = pcsched("promise b.xlsx Nut 300 --add --in-place --json").json
    assert (first["order"], first["finish"]) == ("Promised 1", 3)
    second = pcsched("promise b.xlsx Nut 100 --add --name =P2 --in-place --json").json
    assert (second["order"], second["finish"]) == ("=P2", 4)
    wanted = {"A1": (6, 216), "Promised 1": (3, 3), "=P2": (4, 4)}
    assert finishes(pcsched) == {name: pytest.approx(v, abs=1e-4) for name, v in wanted.items()}


def test_a_finish_at_midnight_is_due_on_the_day_that_it_ends(pcsched):
    book(pcsched)
    pcsched("promise b.xlsx Nut 2400 --add --in-place")
    assert finishes(pcsched)["Promised 1"] == (24, 24)


def test_the_date_that_was_told_is_the_deadline_or_nothing_is_added(pcsched):
    book(pcsched)
    pcsched("promise b.xlsx Nut 300 --in-place")
    late = pcsched("promise b.xlsx Nut 300 --add -o late.xlsx --set", "Now=2027-03-01 08:00")
    assert late.status == 1
    assert "not added. It can no longer be ready by Mon 1 Mar 03:00" in late.out
    assert "can be ready on Mon 1 Mar 2027 at 11:00" in late.out
    assert pcsched("score late.xlsx --json").json["sequence"] == ["A1"]
    pcsched("promise b.xlsx Nut 300 --add --by 2027-03-02")
    assert pcsched("score b-plan.xlsx --json").json["orders"][1]["due"] == 48


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--add --name a1", "already an order"),
        ("--add --by soon", '--by: The deadline is "soon"'),
        ("--name X", "go with --add"),
    ],
)
def test_a_bad_name_or_date_adds_nothing(pcsched, flags, message):
    book(pcsched)
    before = Path("b.xlsx").read_bytes()
    assert message in pcsched(f"promise b.xlsx Nut 300 --in-place {flags}").err
    assert Path("b.xlsx").read_bytes() == before


def test_stock_that_the_new_order_takes_from_a_later_one_is_made_up(pcsched):
    book(pcsched, [["Product", "Rate", "On hand"], ["Bolt", 100, 100]])
    assert pcsched("promise b.xlsx Bolt 300 --add --in-place").status == 0
    assert finishes(pcsched, "score") == {"A1": (4, 216), "Promised 1": (2, 3)}


def test_an_import_keeps_the_order_until_a_file_has_it(pcsched):
    book(pcsched)
    pcsched("promise b.xlsx Nut 300 --add --name N7 --in-place")
    for _ in range(2):
        assert "N7 was added here and is not in the file" in imported(pcsched, EXPORT)
        assert finishes(pcsched)["N7"] == (3, 3)
    assert "N7" not in imported(pcsched, f"{EXPORT}N7,Nut,300,2027-03-02\n")
    assert finishes(pcsched) == {"A1": (5, 216), "N7": (3, 48)}
    assert "1 gone (N7)" in imported(pcsched, EXPORT)


def test_an_import_names_an_order_that_may_be_the_same_under_another_number(pcsched):
    book(pcsched)
    pcsched("promise b.xlsx Nut 300 --add --in-place")
    for _ in range(2):
        told = imported(pcsched, f"{EXPORT}S9,Nut,300,2027-03-02\n")
        assert "S9 in the file may be the same order" in told
    assert finishes(pcsched).keys() == {"A1", "S9", "Promised 1"}
