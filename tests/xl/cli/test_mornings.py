"""The morning's routine on the command line: import, start the day, and undo."""

import datetime as dt
import os
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from pcsched import Settings, solve
from pcsched_xl.actions import morning
from pcsched_xl.engine import open_book
from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.reading.own_tables import own_table
from pcsched_xl.sheets import remembered_files, stored_plan
from tests.xl.books import SMALL, small_book
from tests.xl.reading.reader import read

HEAD = "Order,Product,Quantity,Deadline,Step\n"
MONDAY = HEAD + "K1,Pin,10,2027-03-05,1\nK2,Cap,20,2027-03-04,1\nK3,Pin,30,2027-03-09,1\n"
TUESDAY = HEAD + "K3,Pin,30,2027-03-09,1\nK1,Pin,10,2027-03-05,2\nK4,Cap,5,2027-03-03,1\n"
ROUTES = "Product,Step,Line,Labour (min)\nPin,1,Saw,60\nPin,2,Mill,60\nCap,1,Saw,60\n"
NOW = "--set=Now=2027-03-01 06:00"


def type_in(table, key, path="b.xlsx", **values):
    """Type values in the row of a table whose first cell is `key`."""
    with open_book(Path(path)) as book:
        found = own_table(book, table)
        sheet, area = found.spot
        row = area.row + 1 + [cells[0] for cells in found.rows].index(key)
        for header, value in values.items():
            column = area.column + found.headers.index(header.replace("_", " "))
            book.sheets[sheet].range((row, column)).value = value
        book.save()


def column(table, header, path="b.xlsx"):
    with open_book(Path(path)) as book:
        found = own_table(book, table)
        return {row[0]: row[found.headers.index(header)] for row in found.rows if row[0]}


def state(path="b.xlsx"):
    """All that a later run goes by."""
    with open_book(Path(path)) as book:
        tables = [(t.spot, t.titles, t.rows) for n in FILE_TABLES if (t := own_table(book, n))]
        cells = [book.names[n].refers_to_range.value for n in ("Now", "Columns") if n in book.names]
        genes = [str(gene).partition("@")[0] for gene in stored_plan(book)]
    return tables, cells, genes, read(path).problem.last_plan


@pytest.fixture
def shop(pcsched):
    """A workbook made from files, with no plan yet."""
    for name, text in {"orders": MONDAY, "routes": ROUTES, "products": "Product\nPin\nCap"}.items():
        Path(f"{name}.csv").write_text(text)
    pcsched("new b.xlsx --orders orders.csv --routes routes.csv --products products.csv")
    with open_book(Path("b.xlsx")) as book:
        cells = {"StartDate": dt.date(2027, 3, 1), "Generations": 2, "Population": 6}
        for name, value in cells.items():
            book.names[name].refers_to_range.value = value
        book.save()
    return pcsched


def test_typed_values_stay_with_their_row_of_an_order_when_deadlines_slip(shop):
    def refresh(rows):
        Path("orders.csv").write_text(HEAD + rows)
        shop("import b.xlsx --orders orders.csv --in-place")
        return read("b.xlsx").problem.orders

    refresh("K1,Pin,10,2027-03-03,1\nK1,Pin,15,2027-03-09,1\n")
    type_in("Orders", "K1", Priority=5)
    assert list(refresh("K1,Pin,10,2027-03-09,1\nK1,Pin,15,2027-03-16,1\n")["Priority"]) == [5, 1]
    late = shop("optimise b.xlsx --set=Now=2027-03-20").out
    assert "K1 Pin by" in late
    assert "K1 Pin (2) by" in late
    assert list(refresh("K1,Pin,15,2027-03-15,1\n")["Priority"]) == [1]


def test_every_table_is_refreshed_in_place_and_keeps_what_was_typed(shop):
    type_in("Products", "Cap", Lot_size=8)
    type_in("Routes", "Cap", Setup=1.5)
    Path("products.csv").write_text("Product,Colour\nPeg,red\nCap,blue\nPin,green\n")
    Path("routes.csv").write_text(ROUTES.replace("Cap,1,Saw,60", "Peg,1,Saw,3\nCap,1,Saw,30"))
    done = shop("import b.xlsx --products products.csv --routes routes.csv --in-place")
    assert "3 products came from products.csv: 1 new" in done.out
    assert column("Products", "Lot size") == {"Peg": None, "Cap": 8, "Pin": None}
    assert column("Products", "Colour")["Peg"] == "red"
    assert read("b.xlsx").problem.routes.iloc[-1][["Labour", "Setup"]].tolist() == [0.5, 1.5]
    sheets = load_workbook("b.xlsx")
    assert not [name for name in sheets.sheetnames if name.endswith("used")]
    assert sheets["Products"]["P7"].fill.fgColor == sheets["Products"]["B5"].fill.fgColor


def test_a_file_flag_is_an_import_and_then_the_command(shop):
    type_in("Orders", "K3", Priority=7)
    type_in("Products", "Pin", Lot_size=20)
    shop("optimise b.xlsx --in-place")
    Path("orders.csv").write_text(TUESDAY)
    files = "--orders orders.csv --products products.csv"
    shop(f"import b.xlsx {files} -o two.xlsx")
    two = shop("replan two.xlsx --in-place --json", NOW).json
    one = shop(f"replan b.xlsx {files} -o one.xlsx --json", NOW).json
    assert (one["schedule"], one["changes"]) == (two["schedule"], two["changes"])
    assert state("one.xlsx") == state("two.xlsx")
    assert load_workbook("one.xlsx").sheetnames == load_workbook("two.xlsx").sheetnames
    assert column("Orders", "Priority", "one.xlsx")["K3"] == 7


def test_what_was_typed_of_a_step_goes_when_the_step_is_over(shop):
    type_in("Orders", "K1", Running_on="Saw", Done=4, Priority=2)
    type_in("Orders", "K3", Running_on="Saw", Done=1)
    Path("orders.csv").write_text(TUESDAY)
    done = shop("import b.xlsx --orders orders.csv --in-place")
    assert "The Running on that you typed for K1 was cleared" in done.err
    assert column("Orders", "Running on") == {"K3": "Saw", "K1": None, "K4": None}
    assert column("Orders", "Done") == {"K3": 1, "K1": None, "K4": None}
    assert column("Orders", "Priority")["K1"] == 2


def test_an_orders_own_route_shows_that_it_has_moved_on(pcsched):
    steps = "Order,Step,Line,Total hours,Done\nJ1,1,Saw,2,{}\nJ1,2,Mill,3,0\n"
    Path("orders.csv").write_text("Order,Quantity\nJ1,10\n")
    Path("routes.csv").write_text(steps.format(4))
    pcsched("new b.xlsx --orders orders.csv --routes routes.csv")
    type_in("Orders", "J1", Running_on="Saw")
    for done, line in ((7, "Saw"), (10, None)):
        Path("routes.csv").write_text(steps.format(done))
        assert pcsched("import b.xlsx --routes routes.csv --in-place").status == 0
        assert (column("Orders", "Running on"), column("Orders", "Quantity")) == (
            {"J1": line},
            {"J1": 10},
        )


def test_deadlines_that_are_kept_raise_no_alarm_but_a_new_order_without_one_does(shop):
    Path("orders.csv").write_text("Order,Product,Quantity\nK1,Pin,1\nK2,Cap,2\nK9,Cap,3\n")
    said = " ".join(shop("import b.xlsx --orders orders.csv --json").json["warnings"])
    assert "nothing is late" not in said
    assert "has a Deadline for K9." in said


def test_changeovers_keep_the_form_that_the_workbook_has(shop):
    Path("matrix.csv").write_text("From,Pin,Cap\nPin,,2\nCap,3,\n")
    assert shop("import b.xlsx --changeovers matrix.csv --in-place").status == 0
    assert column("Changeovers", "Hours") == {"Pin": 2, "Cap": 3}
    shop("new paper.xlsx")
    Path("list.csv").write_text("From,To,Hours\nP1,P2,4\nP2,P1,5\n")
    assert shop("import paper.xlsx --changeovers list.csv --in-place").status == 0
    assert shop("score paper.xlsx P2 P1 --json").json["schedule"][1]["changeover"] == 5
    assert "Changeovers used" not in load_workbook("paper.xlsx")


def test_a_file_that_takes_most_orders_is_saved_with_a_warning_and_can_be_undone(shop):
    shop("optimise b.xlsx --in-place")
    before, summary = state(), list(load_workbook("b.xlsx", data_only=True)["Summary"].values)
    Path("part.csv").write_text("Job no,Product,Quantity,Rack\nK1,Pin,10,x\n")
    done = shop("import b.xlsx --orders part.csv --in-place")
    assert "part.csv lacks 2 of your 3 orders" in done.err
    assert '"pcsched undo"' in done.err
    assert list(column("Orders", "Order")) == ["K1"]
    shop("check b.xlsx --in-place")  # which does not use up the undo
    assert "Put back Orders and Columns" in shop("undo b.xlsx").out
    assert state() == before
    assert list(load_workbook("b.xlsx", data_only=True)["Summary"].values) == summary
    with open_book(Path("b.xlsx")) as book:
        assert remembered_files(book)["Orders"].name == "orders.csv"


def test_one_undo_takes_back_the_day_and_a_second_brings_back_all_that_was_typed(shop):
    shop("optimise b.xlsx --in-place")
    before = state()
    Path("orders.csv").write_text(TUESDAY)
    day = shop("day b.xlsx --in-place --json", NOW).json
    assert (day["imported"]["new"], day["now"]) == (["K4"], "2027-03-01T06:00:00")
    assert min(row["start"] for row in day["schedule"]) == 6
    type_in("Orders", "K4", Priority="=1+1")
    after = load_workbook("b.xlsx")
    undone = shop("undo b.xlsx --in-place --json").json
    assert (undone["restored"], undone["plan"]) == (["Orders", "Columns", "Now"], True)
    assert state() == before
    sheets = load_workbook("b.xlsx", data_only=True)
    assert "K2" in str(list(sheets["Schedule"].values))
    assert "Out of date" not in str(list(sheets["Schedule"].values))
    assert "Out of date" in str(list(sheets["Changes"].values))
    again = shop("day b.xlsx --json", NOW).json
    assert (again["schedule"], again["changes"]) == (day["schedule"], day["changes"])
    assert shop("undo b.xlsx --in-place --json").json["redo"]
    for name in ("Orders", "Start", "Last plan"):
        assert list(load_workbook("b.xlsx")[name].values) == list(after[name].values)


def test_undoing_a_replan_leaves_the_import_before_it_and_what_was_typed_since(shop):
    shop("optimise b.xlsx --in-place")
    Path("orders.csv").write_text(TUESDAY)
    shop("import b.xlsx --orders orders.csv --in-place")
    before = state()
    first = shop("replan b.xlsx --in-place --json", NOW).json
    shop("undo b.xlsx")
    assert state() == before
    second = shop("replan b.xlsx --in-place --json", NOW).json
    assert (second["schedule"], second["changes"]) == (first["schedule"], first["changes"])
    type_in("Orders", "K4", Priority=3)
    shop("undo b.xlsx")
    assert column("Orders", "Priority")["K4"] == 3


def test_undo_changes_the_file_that_the_last_run_saved(shop):
    assert "nothing to undo" in shop("undo b.xlsx").err
    shop("optimise b.xlsx")
    untouched = Path("b.xlsx").read_bytes()
    assert shop("undo b.xlsx --json").json["output"] is None
    assert "Saved b-plan.xlsx" in shop("undo b.xlsx").out
    assert (Path("b.xlsx").read_bytes(), state("b-plan.xlsx")) == (untouched, state())
    shop("optimise b.xlsx --in-place")
    assert "Saved b.xlsx" in shop("undo b.xlsx").out


def test_products_tried_on_the_papers_workbook_leave_a_note_until_they_are_undone(pcsched):
    small_book("b.xlsx", cells={"Generations": 2})
    pcsched("score b.xlsx A B --in-place")
    Path("other.csv").write_text(",".join(SMALL[0]) + "\nZ,1,9,1,5,1\n")
    pcsched("optimise b.xlsx --products other.csv --in-place")
    assert "Not read" in str(list(load_workbook("b.xlsx")["Products"].values))
    for products, dead in ((("A", "B", "C"), "Products used"), (("Z",), "Products")):
        assert pcsched("undo b.xlsx").status == 0
        assert tuple(read("b.xlsx").problem.names) == products
        sheets = load_workbook("b.xlsx")
        assert [each.title for each in sheets if "Not read" in str(list(each.values))] == [dead]
        assert set(pcsched("score b.xlsx --json").json["sequence"]) <= set(products)


def test_the_first_day_optimises_at_the_time_on_the_clock(shop, monkeypatch):
    monkeypatch.setattr(morning, "clock", lambda: dt.datetime(2027, 3, 2, 7, 30))
    type_in("Orders", "K1", Quantity=11)
    day = shop("day b.xlsx --in-place --json").json
    assert (day["moved"], day["schedule"][0]["start"]) == (None, 31.5)
    assert read("b.xlsx").problem.now == dt.datetime(2027, 3, 2, 7, 30)
    assert "No newer than at the last import: orders.csv" in day["warnings"][0]
    assert column("Orders", "Quantity")["K1"] == 11


def test_an_older_file_is_read_with_a_warning_and_a_missing_one_changes_nothing(shop):
    Path("orders.csv").write_text(TUESDAY)
    os.utime("orders.csv", (1e9, 1e9))
    day = shop("day b.xlsx --json", NOW).json
    assert day["imported"]["new"] == ["K4"]
    assert any("orders.csv. It was read anyway" in each for each in day["warnings"])
    assert "already uses orders.csv" in shop("day b.xlsx --csv orders.csv").err
    Path("routes.csv").unlink()
    before = Path("b.xlsx").read_bytes()
    failed = shop("day b.xlsx --in-place", NOW)
    assert (failed.status, Path("b.xlsx").read_bytes()) == (2, before)
    assert "Files!C7: The file of Routes" in failed.err


def test_the_files_are_found_when_the_workbook_moves_with_them_or_alone(shop, tmp_path):
    for folder, pattern in (("all", "*.*"), ("alone", "*.xlsx")):
        Path(folder).mkdir()
        for path in Path().glob(pattern):
            shutil.copy(path, folder)
    for folder, home in (("all", tmp_path / "all"), ("alone", tmp_path)):
        with open_book(Path(folder, "b.xlsx")) as book:
            assert remembered_files(book)["Orders"] == home.resolve() / "orders.csv"
    with open_book(Path("b.xlsx")) as book:
        book.sheets["Files"]["C4"].value = "all\\routes.csv"
        book.sheets["Files"]["C5"].value = None
        assert remembered_files(book) == {
            "Orders": tmp_path.resolve() / "all" / "routes.csv",
            "Routes": tmp_path.resolve() / "routes.csv",
        }


def test_an_order_may_name_its_step_and_an_unknown_name_stops_nothing(pcsched):
    routes = "Product,Operation,Line,Labour (h)\nPin,Cut,Saw,1\nPin,Weld,Bay,2\nPin,Paint,Booth,3\n"
    Path("routes.csv").write_text(routes)
    rows = "K1,Pin,4,5,weld,1\nK2,Pin,2,5,REWORK,1\n"
    Path("orders.csv").write_text(f"Order,Product,Quantity,Deadline,Step,Done\n{rows}")
    pcsched("new b.xlsx --orders orders.csv --routes routes.csv")
    inputs = read("b.xlsx")
    hours = solve(inputs.problem, Settings(generations=1)).plan.schedule
    hours = {(r.Order, r.Line): r.Finish - r.Start for r in hours.itertuples()}
    assert hours == {
        **{("K1", "Bay"): 6, ("K1", "Booth"): 12},
        **{("K2", "Saw"): 2, ("K2", "Bay"): 4, ("K2", "Booth"): 6},
    }
    (warning,) = [str(each) for each in inputs.warnings if "is at step" in str(each)]
    assert 'K2 is at step "REWORK", but its route has no step of that name' in warning


def test_every_command_goes_by_the_now_of_the_stored_plan(shop):
    later = "--set=Now=2027-03-08 06:00"
    planned = shop("optimise b.xlsx --in-place --json", later).json
    assert planned["schedule"][0]["start"] == 7 * 24 + 6
    for command in ("score", "why", "replan"):
        assert shop(f"{command} b.xlsx --json").json["finish"] == planned["finish"]
    assert shop("promise b.xlsx Cap 1 --json").json["finish"] > 7 * 24 + 6
    assert shop("score b.xlsx --json", NOW).json["schedule"][0]["start"] == 6


def test_progress_with_no_new_now_is_pointed_out_by_replan_but_not_by_import(shop):
    shop("optimise b.xlsx --in-place")
    Path("orders.csv").write_text(TUESDAY)
    assert "Now is as it was" not in shop("import b.xlsx --orders orders.csv --in-place").err
    assert "Now is as it was" in shop("replan b.xlsx").err
    assert "Now is as it was" not in shop("replan b.xlsx", NOW).err


def test_a_damaged_last_plan_stops_nothing(shop):
    planned = shop("optimise b.xlsx --in-place --json").json
    with open_book(Path("b.xlsx")) as book:
        book.sheets["Last plan"]["A3"].value = "{"
        book.save()
    found = shop("replan b.xlsx --json").json
    assert found["fitness"] >= planned["fitness"]
    assert any('"Last plan" has been changed' in each for each in found["warnings"])


def test_a_now_cell_that_is_behind_the_last_plan_gives_way_to_it(shop):
    shop("day b.xlsx --in-place", NOW)
    shop("replan b.xlsx --in-place", "--set=Now=2027-03-02 06:00")
    inputs = read("b.xlsx")
    assert inputs.problem.now == dt.datetime.fromisoformat("2027-03-02 06:00")
    assert any("the last plan's Now is used" in str(each) for each in inputs.warnings)
