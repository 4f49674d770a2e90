"""Orders, Lines, Routes and Exceptions: in a workbook, and as a plant's systems export them."""

import datetime as dt

import pandas as pd
import pytest

from pcsched import score
from pcsched_xl.engine import open_book
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import (
    known_genes,
    read_chromosome,
    read_genes,
    read_inputs,
    read_tables,
    table_layout,
)
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import meaning, shapes
from tests.xl.books import (
    ITEMS,
    LINES,
    ORDERS,
    SMALL,
    Formula,
    plant_book,
    small_book,
)
from tests.xl.reading.reader import assert_lines, read, refused, warnings, with_column

ITEM_LIST = shapes.products_shape(True, True)
PLAN = ["A1@Saw", "A2@Saw", "A3@Big mill"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name.lower()}.csv").write_text(text, encoding="utf-8")
        return {name: tmp_path / f"{name.lower()}.csv" for name in texts}

    return write


def finishes(inputs, genes=PLAN):
    return list(score(inputs.problem, genes).finish)


def test_a_plant(path):
    inputs = read(plant_book(path))
    assert (finishes(inputs), warnings(inputs)) == ([2, 6, 2], [])
    assert inputs.problem.orders["Customer"].tolist() == ["Ash", "Birch", "Ash"]


def test_routes_exceptions_and_shifts_by_line(path):
    tables = {
        "Routes": [
            ["Product", "Step", "Line", "Labour (min)"],
            ["bolt", 10, "saw", 0.3],
            ["Bolt", 20, "BIG MILL", 0.6],
            ["Nut", None, "Saw", 0.6],
        ],
        "Shifts": [
            ["Day", "From", "To", "Line"],
            ["Mon", 6, 14, "all"],
            ["Mon", 8, 20, "big mill"],
        ],
        "Exceptions": [
            ["Machine", "Start", "End", "Type", "Reason"],
            ["saw", "2027-03-01 06:00", dt.datetime(2027, 3, 1, 9, 30), "Maintenance", "Blade"],
        ],
    }
    inputs = read(plant_book(path, [["Product"], ["Bolt"], ["Nut"]], tables=tables))
    assert (finishes(inputs, ["A1", "A1"]), warnings(inputs)) == ([10.5, 12.5], [])


@pytest.mark.parametrize(
    ("shape", "name", "headers"),
    [
        (shapes.ORDERS, "Order", "Sales order;Works Order No.;SO #;WO;Order number;Job no;Auftrag"),
        (shapes.ORDERS, "Product", "SKU;Part no;Item code;P/N;Material;Stock code;Article"),
        (shapes.ORDERS, "Quantity", "Open qty;Qty;Order Qty (cases);qty_ordered;Outstanding;Cases"),
        (shapes.ORDERS, "Deadline", "Due date;Required date;Need by;Promised;Ship date;Req. date"),
        (shapes.ORDERS, "Firm", "Firm?;Firm (Y/N);Firm Y/N;Confirmed"),
        (shapes.ORDERS, "Done", "Qty done;Completed qty;Made;Qty made"),
        (
            ITEM_LIST,
            "Rate",
            "Cases/hour;Parts/Hr;Items per hour;pcs per hr;Units/min;Run rate;Output (kg/h);PPH",
        ),
        (ITEM_LIST, "Labour", "Cycle time (s);cycle_sec;Min/pc;Hours per 1000;Rate (s/part)"),
        (ITEM_LIST, "On hand", "In stock;Qty on hand;Stock;Free stock;Inventory"),
        (ITEM_LIST, "Tool", "Mould;Mold no;Die;Fixture"),
        (ITEM_LIST, "Lines", "Machines;Machine;Presses;Runs on;Work centres"),
        (ITEM_LIST, "Lot size", "Batch size;Max batch;Lot qty"),
        (ITEM_LIST, None, "Labour rate (£/h);Cost per hour;Description;Scrap rate;Safety stock"),
        (ITEM_LIST, None, "Sales per week;kWh/hour;Material per hour;Shots/h"),
        (ITEM_LIST, "Late penalty", "Late penalty (of price per day)"),
        (shapes.LINES, "Line", "Machine;Work center;Resource;Press;Machine ID"),
        (shapes.LINES, "Running cost", "Cost/hour;Hourly rate;Rate (£/h);Machine cost per hour"),
        (shapes.ROUTES, "Step", "Op no;Operation;Seq"),
        (shapes.CHANGEOVERS, "Hours", "Minutes;Wash time (min);Setup (h);Clean-down (mins)"),
    ],
)
def test_the_usual_spellings(shape, name, headers):
    found = {each: (meaning(each, shape) or [None])[0] for each in headers.split(";")}
    assert found == dict.fromkeys(found, name)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *[("Cycle time (s)", 36), ("Labour (min)", 0.6), ("labour_mins", 0.6), ("Pcs/hour", 100)],
        *[("Rate (per min)", 100 / 60), ("Hours per 1,000", 10), ("Min/100", 60)],
        *[("Labour (min)", "36 s"), ("Labour (s)", dt.time(0, 0, 36)), ("Cycle time", "36 sec")],
    ],
)
def test_a_time_in_any_unit(path, header, value):
    inputs = read(plant_book(path, [["Product", header], ["Bolt", value], ["Nut", value]]))
    assert (finishes(inputs)[0], warnings(inputs)) == (pytest.approx(2), [])


def test_units_in_a_second_header_row(path):
    rows = [["Product", "Labour", "Price"], [None, "min", "£ per 100"], ["Bolt", 0.6, 50]]
    products = read(plant_book(path, [*rows, ["Nut", 1.2, 70]])).problem.products
    assert products[["Labour", "Price"]].to_numpy().tolist() == [[0.01, 0.5], [0.02, 0.7]]


@pytest.mark.parametrize(
    "table",
    [
        [["From", "To", "Minutes"], ["bolt", "NUT", 150]],
        [
            ["Washes"],
            ["To product", "From product", "Time (h)", "Notes"],
            ["Nut", "Bolt", 2.5, "x"],
        ],
        [["From \\ To (min)", "Nut"], ["Bolt", 150]],
        [["Changeovers in minutes"], [None, "Nut"], ["Bolt", 150]],
        [["From", "Nut (min)"], ["Bolt", 150]],
    ],
)
def test_changeovers_as_a_list_or_in_minutes(path, table):
    inputs = read(plant_book(path, tables={"Changeovers": table}))
    assert (finishes(inputs)[1], warnings(inputs)) == (7.5, [])


EXPORTS = {
    "Orders": """Open orders, printed 26.02.2027

Kunde;Works order;Sales order;Part no;Order qty;Open qty;Required date;Firm
Ash;A1;S9;bolt;1.500;1.200;02.03.2027;Y
Birch;A2;S9;Nut;2.000;2.000;03.03.2027 14:00;N
Ash total;;;;1.500;1.200;;
Kunde;Works order;Sales order;Part no;Order qty;Open qty;Required date;Firm
Ash;A3;S8;Nut;3.000;3.000;00.00.0000;y
;Total;;;6.500;6.200;;
3 records
""",
    "Products": "Part no;Machines;Cycle time (s);Bin\nBolt;saw / Big mill;4,5;007\nNut;;9;\n",
    "Lines": "Machine\tSpeed (%)\nSaw\t100\nBig mill\t50\n",
    "Changeovers": "Minutes;Bolt;Nut\nStart;30;\nBolt;-;7,5\n",
}


def test_exports_as_they_come_are_read_back_the_same_from_a_sheet(path, files):
    given = files(**EXPORTS)
    first = read(plant_book(path), files=given)
    orders = first.tables["Orders"]
    assert orders["Quantity"].tolist() == [1200, 2000, 3000]
    assert orders["Deadline"].tolist() == [dt.date(2027, 3, 2), dt.datetime(2027, 3, 3, 14), None]
    assert orders["Firm"].tolist() == [True, False, True]
    assert finishes(first) == [2, 7.125, 15]

    alone = read_tables(given)
    for name, table in first.tables.items():
        pd.testing.assert_frame_equal(alone[name], table)
    rows = {name: [list(table), *table.to_numpy().tolist()] for name, table in alone.items()}
    second = read(plant_book(path, rows.pop("Products"), tables=rows))
    assert (finishes(second), second.warnings) == (finishes(first), ())
    pd.testing.assert_frame_equal(second.problem.orders, first.problem.orders)


def test_a_file_by_itself(files):
    tables = read_tables(files(Products=EXPORTS["Products"].replace(" /", ",")))
    assert tables["Lines"]["Line"].tolist() == ["saw", "Big mill"]
    assert read_tables(files(Lines="Lines\nLine\n#1 Press\nOven\n"))["Lines"].shape == (2, 1)
    with_a_return = files(Orders="Order,SKU,Qty,Hours\nA,Bolt,-5,1\nB,Bolt,4,2\n")
    assert read_tables(with_a_return)["Products"]["Labour"].tolist() == [0.5]


def test_what_settles_or_questions_an_exports_values(files):
    findings = Findings()
    text = (
        "Open at 26/02/2027\nOrder,SKU,Open qty,Step,Done,Due,Buyer,Total hours\n"
        "A,Nut,2.400,1,1,03/04/2027, Al\xa0B ,5\n"
    )
    row = read_tables(files(Orders=text), findings)["Orders"].iloc[0]
    assert (row["Deadline"], row["Buyer"]) == (dt.date(2027, 4, 3), "Al B")
    lines = list(map(str, findings.warnings + findings.questions))
    assert_lines(lines, ("orders.csv, line 3", "as 2.4"), ("orders.csv, line 2", "what is left"))
    with pytest.raises(Refusal, match="No changeovers"):
        read_tables(files(Changeovers="From,To,Hours\n"))


def test_files_given_together_settle_each_others_values(files):
    tables = read_tables(
        files(
            Products="Material;Units per minute\n4711;12,5\n",
            Orders="Prod. order;Material;Target qty;Due\n0100;00004711;1.200;25/03/2027\n",
            Lines="Line;Free from\nOven;01/03/2027 13:00\n",
        )
    )
    assert tables["Products"].to_numpy().tolist() == [["4711", 750]]
    assert tables["Orders"].to_numpy().tolist() == [["0100", "4711", 1200, dt.date(2027, 3, 25)]]
    assert tables["Lines"]["Free from"].tolist() == [dt.datetime(2027, 3, 1, 13)]


def test_the_sheets_of_one_file(path, tmp_path):
    export = plant_book(tmp_path / "export.xlsx", names=dict.fromkeys(["Orders", "Lines"], "=1"))
    given = dict.fromkeys(["Orders", "Products", "Lines"], export)
    assert finishes(read(small_book(path, cells={"StartDate": "2027-03-01"}), files=given))[1] == 6


def orders(*row):
    return {"tables": {"Orders": [*ORDERS, list(row)]}}


def order_column(header, *values):
    return {"tables": {"Orders": with_column(ORDERS, header, *values)}}


FAULTS = {
    "unknown product": (orders("A4", None, "Washer", 5), "Orders!C5", '"Washer"'),
    "no order": (orders(None, None, "Nut", 5), "Orders!A5", "Order is blank"),
    "firm": (order_column("Firm", "?"), "Orders!F2", "yes or no"),
    "no orders": ({"tables": {"Orders": ORDERS[:1]}}, "Orders!A1", "no orders"),
    "no time": ({"products": [*ITEMS[:2], ["Nut"]]}, "Products!B3", "no time"),
    "a rate in words": ({"products": [*ITEMS[:2], ["Nut", "fast"]]}, "Products!B3", "a number"),
    "unknown line": ({"products": with_column(ITEMS, "Lines", "Lathe")}, "Products!C2", "Lathe"),
    "a cycle with no unit": (
        {"products": [["Product", "Cycle time"], *ITEMS[1:]]},
        "Products!B1",
        "needs its unit",
    ),
    "a rate for a shift": (
        {"products": [["Product", "Cases per shift"], *ITEMS[1:]]},
        "Products!B1",
        "for an hour",
    ),
    "a speed that is a rate": (
        {"tables": {"Lines": [["Line", "Speed (pcs/h)"], *LINES[1:]]}},
        "Lines!B1",
        "as its Rate",
    ),
    "objective": ({"cells": {"Objective": "cheap"}}, "Limits!B", "on time"),
    "deleted lines": ({"names": {"Routes": "=#REF!"}}, "The name Routes", "#REF!"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_gives_one_message_at_its_cell(path, fault):
    options, start, words = FAULTS[fault]
    assert_lines(refused(plant_book(path, **options)), (start, words))


TOLD = {
    "unused": ({"products": with_column(ITEMS, "Deadline", 3)}, "Products!C2", "not used"),
    "cavities": ({"products": with_column(ITEMS, "Cavities", 4)}, "Products!C1", "Base quantity"),
    "a total": (orders("Total", None, None, 600), "Orders!A5", "totals"),
    "a row below": ({"names": {"Orders": "=Orders!$A$1:$E$3"}}, "Orders!A4", "just below"),
    "a line below": ({"names": {"Lines": "=Lines!$A$1:$B$2"}}, "Lines!A3", "just below"),
    "shipped": (order_column("Shipped", 1), "Orders!F1", "not read"),
    "on hold": (order_column("Status", "Open", "On hold"), "Orders!F1", "Leave out"),
    "open beside all": (order_column("Open qty", 5), "Orders!F1", "read as Quantity"),
    "a time apart": (order_column("Due time", "14:00"), "Orders!F1", "not read"),
    "twin families": (
        {"products": with_column(ITEMS, "Family", "Nut", "Nut.")},
        "Products!C3",
        "two",
    ),
    "to midnight": (
        {
            "tables": {
                "Exceptions": [
                    ["From", "To", "Kind"],
                    ["2027-03-08 18:00", "2027-03-09 0:00", "closed"],
                ]
            }
        },
        "Exceptions!B2",
        "the end of 9 Mar",
    ),
    "crosses": (order_column("Firm", "x"), "Orders!F1", "blank"),
    "an unknown column": ({"tables": {"Lines": with_column(LINES, "Crews", 2)}}, "Lines!C1", "not"),
}


@pytest.mark.parametrize("case", TOLD)
def test_read_with_a_warning(path, case):
    options, start, words = TOLD[case]
    inputs = read(plant_book(path, **options))
    assert finishes(inputs) == [2, 6, 2]
    assert_lines(warnings(inputs), (start, words))


def test_a_refusal_says_why_the_orders_did_not_count(path):
    tables = {"Orders": [row[1:] for row in ORDERS]}
    assert "lacks the header Order" in refused(plant_book(path, tables=tables))[0]


ITS_OWN = {
    "a list of customers": {"tables": {"Orders": [["Customer", "Town"], ["Ash", "York"]]}},
    "other headers": {"tables": {"Orders": [["Order no", "Item", "Qty"], [1, "A", 5]]}},
    "telephone lines": {"tables": {"Lines": [["Name", "Extension"], ["Ann", 12]]}},
    "a count": {"names": {"Lines": "=3"}},
    "a cell": {"cells": {"Routes": 7}},
    "deleted": {"names": {"Exceptions": "=#REF!"}},
    "the product table": {"names": {"Orders": "=Products!$A$1:$F$4"}},
    "Solver's objective": {"cells": {"Objective": Formula("=1+1", 2)}},
    "today's date": {"cells": {"Now": dt.date(2027, 3, 9)}},
    "a formula": {"names": {"Now": "=NOW()"}},
    "a block": {"tables": {"PlanForRisk": [["a", "b"]]}},
}


@pytest.mark.parametrize("case", ITS_OWN)
def test_a_format_1_workbook_that_uses_a_new_name_plans_as_before(path, case):
    plain = score(read(small_book(path)).problem, "ABC").fitness
    inputs = read(small_book(path, **ITS_OWN[case]))
    assert (score(inputs.problem, "ABC").fitness, inputs.problem.format) == (plain, 1)
    assert_lines(warnings(inputs), ("", "not used"))


def test_new_columns_count_only_in_a_plant(path):
    rows = SMALL
    for header in ("Rate", "Lot size", "On hand", "Lines", "Tool", "Cases/hour"):
        rows = with_column(rows, header, "ours")
    empty = {"Orders": ORDERS[:1], "Lines": LINES[:1], "Routes": [[None]]}
    inputs = read(small_book(path, rows, tables=empty))
    assert (inputs.problem.format, inputs.warnings) == (1, ())


def test_units_on_lines_beside_an_empty_order_table(path):
    rows = [["Product", "Cost", "Price", "Rate", "Deadline", "Material"], *SMALL[1:]]
    inputs = read(small_book(path, rows, tables={"Orders": ORDERS[:1], "Lines": LINES}))
    assert finishes(inputs, ["A@Saw"]) == [0.5]


def test_new_cells(path):
    cells = {"Now": "2027-03-01 08:30", "Objective": "On-Time", "ReplanTolerance": "5%"}
    inputs = read(plant_book(path, cells=cells), overrides={"planforrisk": "y"})
    assert (finishes(inputs)[0], inputs.problem.aim) == (10.5, "on time")
    assert (inputs.settings.replan_tolerance, inputs.settings.plan_for_risk) == (0.05, True)
    assert_lines(refused(small_book(path), overrides={"Objective": "x"}), ("--set", "on time"))


def test_genes_with_lines(path):
    problem = read(plant_book(path, tables={"Frozen": [["a1 @ saw"]]})).problem
    assert problem.frozen == ("A1@Saw",)
    assert read_genes(["a1@SAW a2@saw", "A3 @ big mill"], problem) == PLAN
    assert known_genes(["A0@Saw", "A1@Saw, A2@Saw", "A1@Saw"], problem) == ["A2@Saw", "A1@Saw"]
    with pytest.raises(Refusal, match=r'Position 2: .*"Lathe"'):
        read_genes(["A1@Saw", "A2@Lathe"], problem)


def test_the_chromosome_takes_its_lines_from_the_row_beneath(path):
    def typed(jobs, lines):
        tables = {"Chromosome": [jobs], "ChromosomeLines": [lines]}
        with open_book(plant_book(path, tables=tables | {"ChromosomeRest": [PLAN[2:]]})) as book:
            return read_chromosome(book, read_inputs(book))

    assert typed(["A1", None, "A2@Saw"], ["Saw", "Saw", "Big mill"]) == [PLAN[0], None, *PLAN[1:]]
    with pytest.raises(Refusal, match=r"Chromosome!B1: .*Say which"):
        typed(["A1", "A2"], ["Saw", None])


def test_where_a_table_is(path):
    rows = [["Orders of March"], ["Sales order", "Customer", "SKU", "Qty"], ["A1", "x", "Nut", "?"]]
    names = {"Orders": "=Orders!$A$1:$D$3"}
    tables = {"Orders": [*rows, ["A2", "y", "Nut", 5]]}
    with open_book(plant_book(path, tables=tables, names=names)) as book:
        sheet, area, headers = table_layout(book, "Orders")
        assert table_layout(book, "Routes") is None
    assert (sheet, area.row, area.last_row) == ("Orders", 2, 4)
    assert headers == ["Order", "Customer", "Product", "Quantity"]


def test_a_resource_in_minutes(path):
    rows = with_column(SMALL, "Oven (min)", 30)
    hours = read(small_book(path, rows, tables={"Resources": [["Name", "Limit (h)"], ["Oven", 1]]}))
    assert (len(score(hours.problem, "AAA").sequence), warnings(hours)) == (2, [])
    unsaid = read(small_book(path, rows, tables={"Resources": [["Oven", 60]]}))
    assert_lines(warnings(unsaid), ("Products!G1", "Available (h)"))


def test_what_was_assumed_of_a_file_is_said(files):
    findings = Findings()
    read_tables(files(**EXPORTS), findings)
    assert_lines(
        list(map(str, findings.warnings + findings.questions)),
        ("orders.csv, line 3", '"Open qty" was read as Quantity'),
        ("orders.csv, line 4", "read as 1200"),
        ("orders.csv, line 6", "totals"),
        ("orders.csv, line 9", "totals"),
    )
