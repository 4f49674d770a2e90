"""A workbook that a release saved opens whole.

Each was made with `new` and `optimise` from our examples, format 1 by commit 71fdc36, format 2 by
328ca64 and format 3 by 7b01a36, and its JSON is that release's own `record` of it. Never make them
again: they stand for the files that planners keep. "orders" has columns of the planner's own that
sound like ours.
"""

import json
import shutil
from pathlib import Path

import pytest

from pcsched_xl import actions, engine, sheets
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets.writing.ownership import our_sheets
from tests.xl.releases.record import plain, record

HERE = Path(__file__).parent
BOOKS = ["format-1-plant", "format-2-shop", "format-2-orders", "format-3-jobs"]
QUICK = actions.Options(overrides={"Method": "ga", "Generations": "1", "Population": "4"})


@pytest.fixture
def saved(tmp_path):
    return lambda name: Path(shutil.copy(HERE / f"{name}.xlsx", tmp_path))


def recorded(name):
    return json.loads((HERE / f"{name}.json").read_text())


def assert_holds(now, then, where=""):
    """A later release may know further inputs and columns."""
    if isinstance(then, dict):
        assert now.keys() >= then.keys(), where
        for key, value in then.items():
            assert_holds(now[key], value, f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for pair in zip(now, then, strict=True):
            assert_holds(*pair, where)
    else:
        assert now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then), where


def own_cells(book, *, but=()):
    """The planner's sheets, and the names that point into them."""
    others = {*(spot.name for spot in our_sheets(book).values()), *but}
    found = {s.name: s.used_range.formula for s in book.sheets if s.name not in others}
    names = {name.name: name.refers_to for name in book.names}
    return found | {name: to for name, to in names.items() if to[1:].split("!")[0] in found}


@pytest.mark.parametrize("name", BOOKS)
def test_its_inputs_and_the_score_of_its_plan_are_as_they_were(open_book, saved, name):
    now, then = record(open_book(saved(name))), recorded(name)
    if now["settings"]["replan_tolerance"] is None:  # a blank was 1%, and now prices each move
        assert then["settings"].pop("replan_tolerance", None) in (None, 0.01)
    assert_holds(now, then)


@pytest.mark.parametrize("name", BOOKS)
def test_a_run_loses_nothing(saved, name):
    path, then = saved(name), recorded(name)
    with engine.open_book(path) as book:
        before, tabs = own_cells(book), book.sheet_names
        outcome = actions.optimise(book, options=QUICK)
        outcome.write(book)
        book.save()
    with engine.open_book(path) as book:
        assert own_cells(book).items() >= before.items()
        assert [tab for tab in book.sheet_names if tab in tabs] == tabs
        assert not any("(PCSched" in tab for tab in book.sheet_names)
        assert book.sheets["Plan"]["A1"].value == f"PCSched format {name.split('-')[1]}"
        now = record(book)
    assert_holds(now["problem"], then["problem"])
    assert now["fitness"] == pytest.approx(outcome.value.plan.fitness)
    assert now["fitness"] >= then["fitness"] - 1e-9


@pytest.mark.parametrize("name", BOOKS[1:3])
def test_an_import_loses_nothing(open_book, saved, tmp_path, name):
    book, then = open_book(saved(name)), recorded(name)["problem"]
    orders = then.pop("orders")
    lines = [*zip(orders["Order"], orders["Product"], orders["Quantity"], strict=True)]
    lines = [("Order", "Product", "Quantity"), *lines, ("Rush", orders["Product"][0], 5)]
    file = tmp_path / "today.csv"
    file.write_text("\n".join(",".join(map(str, line)) for line in lines))
    before, plan = own_cells(book, but=["Orders"]), sheets.stored_plan(book)

    actions.import_orders(book, options=actions.Options(orders_file=file)).write(book)

    now = plain(read_inputs(book).problem)
    assert now["orders"]["Order"][-1] == "Rush"
    assert_holds({column: cells[:-1] for column, cells in now["orders"].items()}, orders)
    assert_holds(now, then)
    assert own_cells(book).items() >= before.items()
    assert sheets.stored_plan(book) == plan


def test_format_1_takes_an_order_book_and_keeps_the_rest(saved, tmp_path):
    then = recorded(BOOKS[0])["problem"]["products"]
    file = tmp_path / "today.csv"
    file.write_text(f"Order,Product,Quantity\nA1,{then['Product'][0]},2\n")
    with engine.open_book(saved(BOOKS[0])) as book:
        book.names["Frozen"].refers_to_range.clear_contents()  # It names products, not orders.
        before, plan = own_cells(book), sheets.stored_plan(book)
        actions.import_orders(book, options=actions.Options(orders_file=file)).write(book)
        assert read_inputs(book).problem.orders["Order"].tolist() == ["A1"]
        assert own_cells(book).items() >= before.items()
        assert sheets.stored_plan(book) == plan
