"""The saved value of each result sheet's out-of-date notice. LibreOffice tests the formulas."""

import pytest
from openpyxl import load_workbook

from pcsched_xl import actions, buttons, engine
from pcsched_xl.functions import refresh_cached
from pcsched_xl.sheets.writing.basis import NOTICE
from pcsched_xl.sheets.writing.ownership import Kind
from tests.xl.books import small_book
from tests.xl.engine.rich_book import replace_in
from tests.xl.live.test_safety import during_the_search


@pytest.fixture
def book(tmp_path):
    with engine.open_book(small_book(tmp_path / "book.xlsx", cells={"Generations": 2})) as book:
        run(actions.optimise, book)
        yield book


def run(action, book, **options):
    action(book, options=actions.Options(**options)).write(book)


def out_of_date(book):
    book.save()
    saved = load_workbook(book.fullname, data_only=True)
    return {sheet.title for sheet in saved if NOTICE in [cell.value for cell in sheet[1]]}


def test_only_the_sheets_made_from_other_inputs_are_out_of_date(book):
    assert out_of_date(book) == set()
    book.sheets["Products"]["C2"].value = 101
    run(actions.why, book)
    assert {"Summary", "Plan", "Gantt"} <= out_of_date(book)
    assert "Why" not in out_of_date(book)
    book.sheets["Products"]["C2"].value = 100
    run(actions.check_plan, book)
    assert out_of_date(book) == {"Why"}


def test_a_change_that_no_run_followed_shows_when_the_file_is_saved(book):
    book.names["LabourAvailable"].refers_to_range.value = None
    refresh_cached(book)
    assert "Summary" in out_of_date(book)
    book.names["LabourAvailable"].refers_to_range.value = 20
    refresh_cached(book)
    assert out_of_date(book) == set()


def test_search_settings_and_overrides_change_no_input(book):
    book.names["Generations"].refers_to_range.value = 3
    run(actions.why, book, overrides={"Slots": "4"})
    assert out_of_date(book) == set()


def test_a_table_from_a_file_is_what_the_results_are_made_from(book, tmp_path):
    table = tmp_path / "products.csv"
    table.write_text("Product,Cost,Price,Labour,Deadline,Material\nA,1,9,1,1,1\n")
    run(actions.whatif, book)
    run(actions.optimise, book, tables={"Products": table})
    refresh_cached(book)
    assert out_of_date(book) == {"What if"}


def test_what_is_typed_during_a_search_is_not_taken_as_seen(desk, tmp_path, monkeypatch):
    file = desk.open(small_book(tmp_path / "book.xlsx", cells={"Generations": 2}))
    during_the_search(monkeypatch, lambda: setattr(file.sheets["Products"]["C2"], "value", 7.0))
    desk.click(buttons.optimise)
    refresh_cached(file)
    assert "Summary" in out_of_date(file)
    desk.click(buttons.optimise)
    refresh_cached(file)
    assert out_of_date(file) == set()


def test_a_workbook_that_takes_no_further_sheet_still_gets_its_results(book):
    book.names[Kind.INPUTS.marker].delete()
    book.save()
    lock = b'<workbookProtection lockStructure="1"/><bookViews>'
    with engine.open_book(
        replace_in(book.fullname, "xl/workbook.xml", b"<bookViews>", lock)
    ) as locked:
        locked.sheets["Summary"]["B1"].value = None
        run(actions.optimise, locked)
        assert locked.sheets["Summary"]["B1"].value == "Summary"
