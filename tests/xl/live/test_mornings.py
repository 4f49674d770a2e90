"""Start the day, Undo and the question before a large removal, as buttons."""

import datetime as dt

import pytest

from pcsched_xl import buttons
from pcsched_xl.actions import morning
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets import stored_plan
from tests.xl.books import ORDERS, Formula, Shown, plant_book
from tests.xl.live.conftest import QUICK
from tests.xl.live.test_round_trips import MOST

SEVEN = dt.datetime(2027, 3, 1, 7)
HEAD = "Order,Product,Quantity,Deadline\n"


@pytest.fixture
def book(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(morning, "clock", lambda: SEVEN)
    cells = {"Now": Formula("=0+1", 1), "Generations": 2, "Population": 6}
    orders = [*ORDERS[:3], [*ORDERS[3][:4], Shown(4, "0.0")]]
    return desk.open(plant_book(tmp_path / "b.xlsx", cells=cells, tables={"Orders": orders}))


def bring(desk, path, text):
    path.write_text(HEAD + text)
    desk.excel.model.chosen = path
    desk.click(buttons.import_orders)


def inputs_of(book):
    sheets = [book.sheets[name].used_range for name in ("Orders", "Limits")]
    return [[row for row in each.formula if any(row)] for each in sheets], stored_plan(book)


def test_start_the_day_is_one_click_and_so_is_taking_it_back(desk, book, tmp_path):
    today = tmp_path / "orders.csv"
    bring(desk, today, "A1,Bolt,200,2027-03-02\nA2,Nut,300,2027-03-03\n")
    desk.click(buttons.optimise)
    before, last = inputs_of(book), read_inputs(book).problem.last_plan
    today.write_text(HEAD + "A2,Nut,300,2027-03-03\nA7,Bolt,50,2027-03-02\nA8,Nut,5,2027-03-08\n")
    desk.click(buttons.start_the_day)
    assert "2 new, and 1 gone (A1)" in desk.alerts[-1]
    assert "Now was set to Mon 1 Mar 2027 07:00." in desk.alerts[-1]
    assert (book.sheets.active.name, read_inputs(book).problem.now) == ("Changes", SEVEN)
    assert sorted(stored_plan(book)) == ["A2", "A7", "A8"]
    after = inputs_of(book)
    desk.click(buttons.undo)
    assert "Put back Orders, Columns, Now and the plan" in desk.alerts[-1]
    assert (inputs_of(book), book.names["Now"].refers_to_range.formula) == (before, "=0+1")
    assert "".join(filter(None, book.sheets["Last plan"]["A3:A9"].value)) == last.to_json()
    desk.click(buttons.undo)
    assert inputs_of(book) == after


def test_with_no_files_it_still_sets_now_and_plans(desk, book):
    desk.click(buttons.start_the_day)
    assert (book.sheets.active.name, read_inputs(book).problem.last_plan.now) == ("Summary", 7)


def test_a_file_that_takes_most_orders_asks_first(desk, book, tmp_path):
    before, sheets = inputs_of(book), book.sheet_names
    desk.excel.model.agrees = False
    bring(desk, tmp_path / "part.csv", "A3,Nut,1,2027-03-05\n")
    assert desk.alerts == ["part.csv lacks 2 of your 3 orders: A1 and A2.\n\nRemove them?"]
    assert (inputs_of(book), book.sheet_names) == (before, sheets)
    desk.excel.model.agrees = True
    bring(desk, tmp_path / "part.csv", "A3,Nut,1,2027-03-05\n")
    assert list(read_inputs(book).problem.names) == ["A3"]
    assert book.sheets.active.name == "Orders"
    book.sheets["Orders"]["A4"].value = "Ring Birch"
    desk.click(buttons.undo)
    assert desk.alerts[-1].startswith("Orders!A4: The table needs this cell")
    book.sheets["Orders"]["A4"].value = None
    desk.click(buttons.undo)
    assert (inputs_of(book), "Columns" in book.names) == (before, False)
    assert book.sheets["Orders"]["E4"].number_format == "0.0"


def test_the_papers_plan_can_be_undone(desk, shipped):
    book = desk.open(shipped, **QUICK)
    desk.click(buttons.optimise)
    first = stored_plan(book)
    book.names["Slots"].refers_to_range.value = 24
    desk.click(buttons.optimise)
    assert stored_plan(book) != first
    assert desk.click(buttons.undo) <= MOST[desk.system]
    assert stored_plan(book) == first
    assert "Put back by Undo" in book.sheets["Summary"]["B2"].value
