"""The planner's buttons, through xlwings' own Windows and Mac code."""

import csv
import datetime as dt

import pytest

from pcsched_xl import buttons, sheets
from pcsched_xl.live import session
from pcsched_xl.reading import read_inputs
from tests.xl.books import plant_book
from tests.xl.sheets.outcomes import text, write_plan
from tests.xl.sheets.test_by_line import PLAN, SHOP, Listing


@pytest.fixture
def book(desk, tmp_path):
    book = desk.open(plant_book(tmp_path / "b.xlsx", **SHOP))
    write_plan(book, PLAN)
    return book


def test_a_change_is_checked_and_pinned_or_else_its_loss_is_told(desk, book):
    listing = Listing(book)
    listing.type("C10", Place=1)
    desk.click(buttons.check_plan)
    assert "Newly late: A." in listing.sheet["B2"].value
    desk.click(buttons.keep_as_pins)
    assert listing.sheet["B2"].value.startswith("Pinned: step 10 of C on Saw at Mon 1 Mar 00:00.")
    desk.alerts.clear()  # of the new sheet for Pins
    listing.type("B20", Line="Lathe", Place=9)
    for agrees in (False, True):
        desk.excel.model.agrees = agrees
        desk.click(buttons.replan)
        assert "will be lost: B step 20 to place 4 on Lathe" in desk.alerts.pop()
        assert ("Changes" in book.sheet_names) == agrees
    assert listing.queues["Saw"] == "C10 A10 B10 D20"
    assert book.sheets["Changes"]["B2"].value.startswith("Nothing moved")
    assert desk.alerts == []


def test_a_promised_order_is_added_once_with_the_date_that_was_told(desk, book, monkeypatch):
    sheet = book.sheets["Promises"]
    sheet["B3:D3"].value = ["N7", "Hub", 1]
    desk.click(buttons.promise)
    assert "Mon 1 Mar 2027 at 02:00" in desk.alerts.pop()
    assert sheet["E3"].value == dt.datetime(2027, 3, 1, 2)
    sheet["D3"].value = 2
    desk.click(buttons.add_order)
    assert "E3: This date was found for another product or quantity" in desk.alerts.pop()
    sheet["D3"].value = 1
    write, busy = sheets.write_check, [RuntimeError("busy")]

    def busy_once(*arguments):
        if busy:
            raise busy.pop()
        write(*arguments)

    monkeypatch.setattr(sheets, "write_check", busy_once)
    monkeypatch.setattr(session, "PATIENCE", 60)
    monkeypatch.setattr(session, "_PAUSE", 0)
    desk.click(buttons.add_order)
    assert desk.alerts.pop().startswith("Added N7: 1 of Hub, due Mon 1 Mar 02:00.")
    desk.click(buttons.add_order)
    assert "Type the product" in desk.alerts.pop()
    assert read_inputs(book).problem.names == ("A", "B", "C", "D", "N7")
    assert "N7" in text(book.sheets["Dispatch"])


def test_the_dates_are_exported_only_while_they_hold(desk, book, tmp_path):
    desk.click(buttons.export_dates)
    path = tmp_path / "PCSched finish dates.csv"
    assert desk.alerts.pop().endswith(str(path))
    with path.open(encoding="utf-8-sig") as file:
        assert [row["Finish"] for row in csv.DictReader(file)] == ["3", "4", "5", "7"]
    book.sheets["Orders"]["C2"].value = 5
    desk.click(buttons.export_dates)
    assert "Click Re-plan first" in desk.alerts.pop()
    assert len(list(tmp_path.glob("*.csv"))) == 1
