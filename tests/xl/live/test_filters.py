"""A filter garbles no write, and a planner's table is either right or as it was."""

import datetime as dt

import openpyxl
import pytest

from pcsched_xl import actions, buttons, engine
from pcsched_xl.cli import main
from pcsched_xl.excel.live import LivePort
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx.address import Area
from tests.xl import validators
from tests.xl.books import ITEMS, LINES, ORDERS, PLANT_CELLS, Shown, building, write_rows
from tests.xl.engine.rich_book import replace_in
from tests.xl.filtering import filter_out, hidden, hide, protect
from tests.xl.live.plants import plant
from tests.xl.standins import ENGINES
from tests.xl.standins.application import Table
from tests.xl.standins.filters import AutoFilter
from tests.xl.standins.member import Refused
from tests.xl.standins.ranges import Range

TODAY = """Order,Product,Quantity,Deadline,Note
A3,Nut,150,2027-03-05,=1+1
A2,Nut,300,2027-03-03,
007,Bolt,40,2027-03-09,rush
B2,Bolt,50,2027-03-09,
"""
IMPORTED = [
    ["Order", "Customer", "Product", "Quantity", "Deadline", "Note"],
    ["A3", "Ash", "Nut", 150, dt.datetime(2027, 3, 5), "=1+1"],
    ["A2", "Birch", "Nut", 300, dt.datetime(2027, 3, 3), None],
    ["007", None, "Bolt", 40, dt.datetime(2027, 3, 9), "rush"],
    ["B2", None, "Bolt", 50, dt.datetime(2027, 3, 9), None],
]
BESIDE = [["Who", "Phone"], ["Ann", 11], ["Bob", 12], ["Cy", 13]]
CLEARED = "The filter on the sheet {} was cleared"
FILTERS = {
    "sheet": lambda sheet: filter_out(sheet, 3, over="A1:E4"),
    "table": lambda sheet: filter_out(sheet, 3),
    "beside": lambda sheet: filter_out(sheet, 2, 4, table=1),
}


@pytest.fixture
def today(tmp_path):
    (tmp_path / "today.csv").write_text(TODAY)
    return tmp_path / "today.csv"


@pytest.fixture
def orders(tmp_path):
    """Makes a workbook whose orders are a plain range, or a table with another beside it."""

    def make(kind="sheet", rows=ORDERS, **options):
        path, tables = tmp_path / "orders.xlsx", {"Orders": rows, "Lines": LINES}
        names = {} if kind == "sheet" else {"Orders": "=Open[#All]"}
        with building(path, ITEMS, PLANT_CELLS, tables, names=names, **options) as made:
            sheet = made.get_worksheet_by_name("Orders")
            write_rows(made, sheet, BESIDE, left=7)
            for name, cells, header in (("Open", "A1:E4", rows[0]), ("Crew", "H1:I4", BESIDE[0])):
                if kind != "sheet":
                    columns = [{"header": each} for each in header]
                    sheet.add_table(cells, {"name": name, "columns": columns})
        return path

    return make


def click_import(desk, today):
    desk.excel.model.chosen = today
    desk.click(buttons.import_orders)
    [message] = (each for each in desk.alerts if not each.endswith("Remove them?"))
    return message


def contents(book):
    return {sheet.name: sheet.used_range.formula for sheet in book.sheets}


def refuse(*_):
    raise Refused("Not now.")


@pytest.mark.parametrize("kind", FILTERS)
def test_the_stand_in_garbles_an_array_as_excel_does(desk, orders, kind):
    sheet = desk.open(orders(kind)).sheets["Orders"]
    FILTERS[kind](sheet)
    cells = desk.excel.model.active.sheet(sheet.api).Range("A2:A5")
    cells.Value = [["a"], ["b"], ["c"], ["d"]]
    garbled = ["A1", "a", "A3", "a"] if kind == "beside" else ["a", "A2", "a", "b"]
    assert sheet["A2:A5"].value == garbled
    cells.ClearContents()
    assert [row for row in range(2, 6) if sheet[f"A{row}"].value] == hidden(sheet)


@pytest.mark.parametrize("kind", FILTERS)
def test_an_import_clears_the_filter_and_says_so(desk, orders, today, kind):
    sheet = desk.open(orders(kind)).sheets["Orders"]
    FILTERS[kind](sheet)
    message = click_import(desk, today)
    assert sheet["A1:F5"].value == IMPORTED
    assert (sheet["H1:I4"].value, hidden(sheet)) == (BESIDE, [])
    assert message.startswith("4 orders came")
    assert CLEARED.format("Orders") in message


def test_a_workbook_that_takes_no_sheet_for_columns_keeps_its_orders(desk, orders, today):
    lock = b'<workbookProtection lockStructure="1"/><bookViews>'
    book = desk.open(replace_in(orders(), "xl/workbook.xml", b"<bookViews>", lock))
    before = contents(book)
    assert "Protect Workbook" in click_import(desk, today)
    assert contents(book) == before


@pytest.mark.parametrize("kind", ["sheet", "table"])
def test_rows_hidden_by_hand_are_written_and_other_sheets_keep_their_filters(
    desk, orders, today, kind
):
    book = desk.open(orders(kind))
    hide(book.sheets["Orders"], 3)
    filter_out(book.sheets["Lines"], 2, over="A1:B3")
    assert "filter" not in click_import(desk, today)
    assert book.sheets["Orders"]["A1:F5"].value == IMPORTED
    assert (hidden(book.sheets["Orders"]), hidden(book.sheets["Lines"])) == ([3], [2])


@pytest.mark.parametrize("kind", FILTERS)
@pytest.mark.parametrize("hindrance", ["protected", "refusing", "deaf"])
def test_a_filter_that_stays_changes_nothing(
    desk, orders, today, kind, hindrance, monkeypatch, caplog
):
    book = desk.open(orders(kind))
    FILTERS[kind](book.sheets["Orders"])
    if hindrance == "protected":
        protect(book.sheets["Orders"])
    else:
        instead = refuse if hindrance == "refusing" else lambda *_: None
        monkeypatch.setattr(AutoFilter, "clear_field", instead)
    before = contents(book)
    message = click_import(desk, today)
    caplog.clear()
    assert contents(book) == before
    assert "The sheet Orders is filtered" in message
    assert ("Unprotect" if hindrance == "protected" else "Data > Clear") in message
    assert "came from" not in message


def test_the_orders_stay_if_the_columns_sheet_keeps_its_filter(desk, orders, today):
    book = desk.open(orders())
    click_import(desk, today)
    desk.alerts.clear()
    filter_out(book.sheets["Columns"], 5, over="B3:E8")
    protect(book.sheets["Columns"])
    before = contents(book)
    today.write_text("Order,Product,Quantity\nA2,Nut,5\n")
    assert "The sheet Columns is filtered" in click_import(desk, today)
    assert contents(book) == before


def test_the_mac_clears_a_table_column_by_column_if_it_must(
    desk_of, orders, today, monkeypatch, caplog
):
    desk = desk_of("mac")
    sheet = desk.open(orders("table")).sheets["Orders"]
    filter_out(sheet, 3)
    monkeypatch.setattr(AutoFilter, "ShowAllData", refuse)
    assert CLEARED.format("Orders") in click_import(desk, today)
    caplog.clear()
    assert sheet["A1:F5"].value == IMPORTED


def test_a_table_that_does_not_say_it_is_filtered_is_told_by_its_rows(
    desk, orders, today, monkeypatch
):
    sheet = desk.open(orders("table")).sheets["Orders"]
    filter_out(sheet, 3)
    desk.excel.model.active.sheet(sheet.api).selection = Area(20, 20)
    monkeypatch.setattr(AutoFilter, "FilterMode", None)
    assert CLEARED.format("Orders") in click_import(desk, today)
    assert sheet["A1:F5"].value == IMPORTED


@pytest.fixture
def unseen(desk, orders, monkeypatch):
    """Orders under a filter that PCSched fails to find."""
    rows = [[*ORDERS[0][:4], "Deadline (week)"], *([*row[:4], 2] for row in ORDERS[1:])]
    rows[1][1], rows[3][1] = "=text", Shown(0.1 + 0.2, "0.0")
    book = desk.open(orders(rows=rows), "nl")
    filter_out(book.sheets["Orders"], 3, over="A1:E4")
    monkeypatch.setattr(LivePort, "_is_filtered", lambda *_: False)
    return book


def test_a_garbled_table_is_put_back_and_its_cell_named(desk, unseen, today):
    sheet = unseen.sheets["Orders"]
    before = sheet["A1:I6"].value, sheet["A1:I6"].formula
    message = click_import(desk, today)
    assert (sheet["A1:I6"].value, sheet["A1:I6"].formula) == before
    assert message.startswith('Orders!E3: PCSched wrote "2027-03-03')
    assert "put back as it was" in message
    assert "came from" not in message
    assert desk.excel.model.active.sheet(sheet.api).selection == Area.parse("E3")
    assert unseen.names["Orders"].refers_to == "=Orders!$A$1:$E$4"


def test_a_table_that_cannot_be_put_back_is_not_said_to_be(desk, unseen, today, monkeypatch):
    assign = Range.Value.fset

    def spoil(cells, rows):
        assign(cells, [["?"]] if cells.area == Area.parse("A2") else rows)

    monkeypatch.setattr(Range, "Value", Range.Value.setter(spoil))
    message = click_import(desk, today)
    assert message.startswith('Orders!A2: This cell held "A1", and PCSched could not put')


def test_a_table_that_grew_by_itself_is_put_back_to_its_size(desk, orders, today, monkeypatch):
    sheet = desk.open(orders("table")).sheets["Orders"]
    table, assign = sheet.api.tables[0], Range.Value.fset

    def grow_and_garble(cells, rows):
        if len(rows) > 1:
            table.resize(table.area.union(cells.area))
        assign(cells, rows[::-1])

    monkeypatch.setattr(Range, "Value", Range.Value.setter(grow_and_garble))
    assert "put back as it was" in click_import(desk, today)
    assert table.area == Area.parse("A1:E4")


def test_a_table_that_cannot_grow_is_put_back(desk, orders, today, monkeypatch):
    sheet = desk.open(orders("table")).sheets["Orders"]
    before = sheet["A1:I6"].value
    monkeypatch.setattr(Table, "Resize", refuse)
    assert "would not take" in click_import(desk, today)
    assert sheet["A1:I6"].value == before


@pytest.mark.parametrize("date_1904", [False, True])
def test_a_cells_format_is_no_difference(open_book, orders, today, date_1904):
    shown = [Shown("A1", "@"), "Ash", "Bolt", Shown(2, "@"), Shown(46_000, "0.00")]
    dated = ["A2", Shown("Birch", "yyyy-mm-dd"), "Nut", Shown(3, "yyyy-mm-dd"), 4]
    book = open_book(orders(rows=[ORDERS[0], shown, dated, ORDERS[3]], date_1904=date_1904))
    outcome = actions.import_orders(book, options=actions.Options(orders_file=today))
    assert outcome.write(book) == []
    assert book.sheets["Orders"]["A2:A5"].value == ["A3", "A2", "007", "B2"]


@pytest.fixture(params=ENGINES)
def planned(request, desk_of, tmp_path):
    """A desk with the results of six orders, after which one order has changed."""
    desk = desk_of(request.param)
    book = desk.open(plant(tmp_path / "plant.xlsx", 6))
    desk.click(buttons.check_plan)
    book.sheets["Orders"]["C2"].value = 900
    return desk


def test_filtered_result_sheets_come_out_as_unfiltered_ones(planned, tmp_path):
    book = planned.file
    names = ("Schedule", "Dispatch", "Promises", "Plan", "Inputs seen")
    for name in names:
        filter_out(book.sheets[name], 2, 4, 6, 7, over="A1:D12")
    planned.click(buttons.check_plan)
    [message] = planned.alerts
    plain = planned.open(plant(tmp_path / "plain.xlsx", 6))
    plain.sheets["Orders"]["C2"].value = 900
    planned.click(buttons.check_plan)
    for name in names:
        ours, control = book.sheets[name], plain.sheets[name]
        assert (ours.used_range.formula, hidden(ours)) == (control.used_range.formula, [])
        assert CLEARED.format(name) in message


def test_no_result_is_written_if_one_sheet_keeps_its_filter(planned):
    book = planned.file
    for name in ("Schedule", "Promises"):
        filter_out(book.sheets[name], 8, over="B6:D12")
    protect(book.sheets["Promises"])
    before = contents(book)
    planned.click(buttons.check_plan)
    assert "The sheet Promises is filtered and protected" in planned.alerts[0]
    assert (contents(book), hidden(book.sheets["Schedule"])) == (before, [8])


@pytest.mark.parametrize(("row", "still_hidden"), [(2, [3]), (3, [])])
def test_one_row_clears_the_filter_only_if_it_is_hidden(open_book, orders, row, still_hidden):
    book = open_book(orders())
    sheet = book.sheets["Orders"]
    filter_out(sheet, 3, over="A1:E4")
    port_of(book).write("Orders", Area(row, 1, 1, 2), [["a", "b"]])
    assert (sheet[f"A{row}:B{row}"].value, hidden(sheet)) == (["a", "b"], still_hidden)


def saved_with(path, change):
    with engine.open_book(path) as book:
        change(book)
        book.save()
    return path


@pytest.mark.parametrize("kind", FILTERS)
def test_a_saved_import_keeps_no_stale_filter(orders, today, kind, capsys):
    path = saved_with(orders(kind), lambda book: FILTERS[kind](book.sheets["Orders"]))
    assert main(["import", str(path), "--orders", str(today), "--in-place"]) == 0
    assert CLEARED.format("Orders") in capsys.readouterr().err
    sheet = openpyxl.load_workbook(path)["Orders"]
    filters = [table.autoFilter for table in sheet.tables.values()] or [sheet.auto_filter]
    assert [each.ref for each in filters] == ["A1:F5", "H1:I4"][: len(filters)]
    assert not any(each.filterColumn for each in filters)
    assert not any(row.hidden for row in sheet.row_dimensions.values())
    assert not sheet.sheet_properties.filterMode
    with engine.open_book(path) as book:
        ranges = [name.refers_to for name in book.names if "_FilterDatabase" in name.name]
    assert ranges == ["=Orders!$A$1:$F$5"] * (kind == "sheet")
    assert validators.audit_faults(path) == []


def test_a_saved_filter_shrinks_with_its_list_even_if_it_hid_nothing(orders, today):
    path = saved_with(orders(), lambda book: filter_out(book.sheets["Orders"], over="A1:E4"))
    today.write_text("Order,Product,Quantity\nA2,Nut,5\n")
    assert main(["import", str(path), "--orders", str(today), "--in-place"]) == 0
    found = openpyxl.load_workbook(path)["Orders"].auto_filter
    assert (found.ref, found.filterColumn) == ("A1:E2", [])


def test_a_saved_result_keeps_no_stale_filter(tmp_path):
    path = plant(tmp_path / "plant.xlsx", 6)
    assert main(["score", str(path), "--in-place"]) == 0
    theirs = openpyxl.load_workbook(path)
    theirs["Dispatch"].auto_filter.ref = "B4:D6"
    theirs["Dispatch"].row_dimensions[5].hidden = True
    top = next(row[0].row for row in theirs["Schedule"].iter_rows() if row[2].value == "Order")
    theirs["Schedule"].add_table(
        openpyxl.worksheet.table.Table(displayName="Mine", ref=f"B{top}:D{top + 2}")
    )
    theirs["Schedule"].row_dimensions[top + 1].hidden = True
    theirs.save(path)
    assert main(["score", str(path), "--in-place"]) == 0
    after = openpyxl.load_workbook(path)
    assert after["Dispatch"].auto_filter.ref is None
    assert after["Schedule"].tables["Mine"].autoFilter.ref == f"B{top}:D{top + 6}"
    assert not any(row.hidden for sheet in after for row in sheet.row_dimensions.values())


def test_a_protected_file_is_refused_in_words(orders, today):
    with engine.open_book(orders()) as book:
        protect(book.sheets["Orders"])
        outcome = actions.import_orders(book, options=actions.Options(orders_file=today))
        with pytest.raises(Refusal, match="Unprotect Sheet"):
            outcome.write(book)
