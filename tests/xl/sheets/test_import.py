"""Import orders: the planner's own table is refreshed, and nothing of theirs is lost."""

import datetime as dt

import pandas as pd
import pytest

from pcsched_xl import actions
from pcsched_xl.actions.tables import put_table
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from tests.xl.books import ABSENT, ITEMS, LINES, ORDERS, PLANT_CELLS, Formula, Shown, building
from tests.xl.sheets.outcomes import rows, saved, write_plan
from tests.xl.sheets.test_plant import PLAN

TODAY = """Open orders
Order No,Item,Qty,Due date,Note
A3,Nut,150,2027-03-05,=1+1
A2,Nut,300,2027-03-03,
007,Bolt,40,2027-03-09,rush
B2,Bolt,50,2027-03-09,
"""


@pytest.fixture
def bring(tmp_path):
    def bring(book, text=TODAY):
        file = tmp_path / "today.csv"
        file.write_text(text)
        outcome = actions.import_orders(book, options=actions.Options(orders_file=file))
        outcome.write(book)
        return outcome

    return bring


def orders_in(book, *columns):
    return read_inputs(book).problem.orders[list(columns)].to_numpy(object).tolist()


def test_the_table_grows_and_own_columns_follow_their_orders(plant, bring):
    book = plant()
    write_plan(book, PLAN)
    before = {name: rows(book.sheets[name]) for name in ("Plan", "Promises")}
    outcome = bring(book)
    assert book.names["Orders"].refers_to_range.value == [
        ["Order", "Customer", "Product", "Quantity", "Deadline", "Note"],
        ["A3", "Ash", "Nut", 150, dt.datetime(2027, 3, 5), "=1+1"],
        ["A2", "Birch", "Nut", 300, dt.datetime(2027, 3, 3), None],
        ["007", None, "Bolt", 40, dt.datetime(2027, 3, 9), "rush"],
        ["B2", None, "Bolt", 50, dt.datetime(2027, 3, 9), None],
    ]
    assert outcome.value == actions.Imported(4, ["007", "B2"], ["A1"], ["Customer"])
    assert {name: rows(book.sheets[name])[1:] for name in before} == {
        name: found[1:] for name, found in before.items()
    }
    assert "Orders used" not in book.sheet_names
    bring(book, "Order,Product,Quantity\nA2,Nut,5\n")
    assert rows(book.sheets["Orders"])[1] == ["A2", "Birch", "Nut", 5, dt.datetime(2027, 3, 3)]
    assert not any(rows(book.sheets["Orders"])[2:])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TODAY.replace("B2,Bolt", "B2,Washer"), "today.csv, line 6"),
        (TODAY.replace("150", "many"), "today.csv, line 3"),
        ("Order,Product,Quantity\n", "today.csv"),
    ],
)
def test_a_bad_file_changes_nothing(plant, bring, text, words):
    book = plant()
    before = rows(book.sheets["Orders"])
    with pytest.raises(Refusal, match=words):
        bring(book, text)
    assert rows(book.sheets["Orders"]) == before


def test_an_excel_table_is_resized(open_book, bring, tmp_path):
    tables, names = {"Orders": ORDERS, "Lines": LINES}, {"Orders": "=Open[#All]"}
    with building(tmp_path / "b.xlsx", ITEMS, PLANT_CELLS, tables, names=names) as made:
        options = {"name": "Open", "columns": [{"header": header} for header in ORDERS[0]]}
        made.get_worksheet_by_name("Orders").add_table("A1:E4", options)
    book = open_book(tmp_path / "b.xlsx")
    bring(book)
    assert orders_in(book, "Order") == [["A3"], ["A2"], ["007"], ["B2"]]
    assert saved(book, tmp_path)["Orders"].tables["Open"].ref == "A1:F5"


def test_an_excel_table_keeps_its_total_row(open_book, bring, tmp_path):
    tables = {"Orders": ORDERS, "Lines": LINES}
    with building(tmp_path / "b.xlsx", ITEMS, PLANT_CELLS, tables) as made:
        columns = [{"header": header, "total_string": "Total"} for header in ORDERS[0]]
        options = {"name": "Open", "columns": columns, "total_row": True}
        made.get_worksheet_by_name("Orders").add_table("A1:E5", options)
    book = open_book(tmp_path / "b.xlsx")
    bring(book, TODAY.replace("B2,Bolt,50,2027-03-09,", ""))
    table = saved(book, tmp_path)["Orders"].tables["Open"]
    assert (table.ref, table.autoFilter.ref) == ("A1:F5", "A1:F4")


@pytest.mark.parametrize("obstacle", ["formula", "note"])
def test_a_table_that_cannot_be_rewritten_is_left_alone(plant, bring, obstacle):
    last = ["A3", Formula('="As"&"h"', "Ash") if obstacle == "formula" else "Ash", *ORDERS[3][2:]]
    book = plant(tables={"Orders": [*ORDERS[:3], last]})
    sheet = book.sheets["Orders"]
    if obstacle == "note":
        sheet["F3"].value = "Ring Birch"
    before = sheet["A1:F4"].formula
    assert '"Orders used"' in bring(book).headline
    assert sheet["A1:F4"].formula == before
    assert rows(sheet)[0][-1].startswith(
        'Not read: Orders is now taken from the sheet "Orders used"'
    )
    assert orders_in(book, "Order", "Customer")[:2] == [["A3", "Ash"], ["A2", "Birch"]]
    bring(book)
    assert len(orders_in(book, "Order")) == 4


def test_a_workbook_without_orders_gets_them_on_a_sheet_of_ours(plant, bring):
    book = plant(names={"Orders": ABSENT})
    bring(book)
    assert book.sheets["Orders used"]["A1"].value == "PCSched format 3"
    assert len(orders_in(book, "Order")) == 4


@pytest.mark.parametrize("quantity", [1, Formula("=0+1", 1)], ids=["in place", "on our sheet"])
def test_a_column_that_is_kept_keeps_its_unit(plant, bring, quantity):
    old = [["Order", "Product", "Quantity", "Setup (min)"], ["A2", "Nut", quantity, 30]]
    book = plant(tables={"Orders": old})
    bring(book, "Order,Product,Quantity\nA2,Nut,5\n")
    assert orders_in(book, "Setup") == [[0.5]]


def test_units_in_old_headers_and_orders_that_are_gone_do_not_linger(plant, bring):
    old = [
        ["Order", "Product", "Quantity", "Price (per 1000)", "After"],
        ["A1", "Nut", 1, 500, None],
        ["A2", "Nut", 1, 500, None],
        ["A3", "Nut", 1, 500, "A1, A2"],
    ]
    book = plant(tables={"Orders": old})
    bring(book, "Order,Product,Quantity,Price\nA2,Nut,1,0.5\nA3,Nut,1,0.75\n")
    assert orders_in(book, "Price", "After") == [[0.5, ()], [0.75, ("A2",)]]


def test_a_number_keeps_its_meaning_under_a_header_or_a_format_with_a_unit(plant, bring):
    old = [
        ["Order", "Product", "Setup (min)", "Total hours"],
        ["A1", "Nut", 30, dt.time(1, 30)],
        ["A2", "Nut", 30, 2],
    ]
    book = plant(tables={"Orders": old})
    bring(book, "Order,Product,Setup (h)\nA2,Nut,1\nA1,Nut,0.25\n")
    assert rows(book.sheets["Orders"])[1][2] == 60
    assert orders_in(book, "Setup", "Total hours") == [[1, 2], [0.25, 1.5]]
    bring(book, "Order,Product,Total hours\nA2,Nut,1.25\nA1,Nut,1.75\n")
    assert orders_in(book, "Total hours") == [[1.25], [1.75]]


def test_a_typed_value_stays_with_its_row_when_another_of_the_order_ships(plant, bring):
    old = [["Order", "Product", "Quantity", "Deadline", "Priority"]]
    old += [["A1", "Nut", 5, dt.date(2027, 3, day), day] for day in (2, 9)]
    book = plant(tables={"Orders": old})
    bring(book, "Order,Product,Quantity,Deadline\nA1,Nut,5,2027-03-09\n")
    assert orders_in(book, "Priority") == [[9]]


def test_a_row_is_added_below_formulas_and_a_table_is_made_if_there_is_none(plant):
    last = ["A3", Formula('="As"&"h"', "Ash"), "Nut", Shown(100, "0.0"), 4]
    book = plant(tables={"Orders": [*ORDERS[:3], last]})
    new = pd.DataFrame({"Order": ["A1"], "Product": ["Nut"], "Quantity": [7], "Firm": [False]})
    put_table(book, "Orders", new, append=True)
    assert book.sheets["Orders"]["B4"].formula == '="As"&"h"'
    assert book.sheets["Orders"]["A5:F5"].value == ["A1", None, "Nut", 7, None, "no"]
    put_table(book, "Pins", pd.DataFrame({"Order": ["A2"], "Line": ["Saw"]}), append=True)
    assert read_inputs(book).problem.pins["Line"].tolist() == ["Saw"]
