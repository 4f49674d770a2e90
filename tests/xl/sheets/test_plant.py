"""A plant's Summary, Plan, Schedule, Dispatch and Promises sheets."""

import dataclasses
import datetime as dt

import pytest

import pcsched
from pcsched_xl import actions, sheets
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets.writing.ownership import our_sheets
from tests.xl.books import ITEMS, LINES, ORDERS
from tests.xl.sheets.outcomes import (
    chart_of,
    result_of,
    row,
    rows,
    saved,
    series_of,
    text,
    write_plan,
)

MONDAY = dt.datetime(2027, 3, 1)
# Saw: A1 from 0 to 2 h, an hour's changeover, A3 to 4 h. Big mill: A2 from 0 to 6 h.
PLAN = ["A1@Saw", "A2@Big mill", "A3@Saw"]
TIGHT = [*ORDERS[:3], ["A3", "Ash", "Nut", 100, MONDAY.replace(hour=1, minute=30)]]
FREE = {"RunningCostPerHour": 0}


def at(hour):
    return MONDAY + dt.timedelta(hours=hour)


def test_the_summary_answers_first(plant):
    book = plant(cells=FREE, tables={"Orders": TIGHT})
    write_plan(book, PLAN)
    sheet = book.sheets["Summary"]
    assert sheet["B2"].value == "2 of 3 orders are on time and 1 is late."
    assert sheet["B4:B6"].value == [
        "Late: A3 by 2.5 h.",
        "3 jobs, with 1 h spent on 1 changeover. The plan ends on Mon 1 Mar 2027 at 06:00.",
        "The bottleneck is Big mill, which is busy for 100% of its open hours.",
    ]
    assert row(sheet, "A3") == ["Nut", 100, "2.5 h", at(1.5), at(4), "Ash"]
    assert row(sheet, "Saw") == [3, 1, 2, pytest.approx(4 / 6), 2]
    for name in ("Summary", "Schedule", "Gantt", "Dispatch", "Promises"):
        assert not {"profit", "income", "spend", "cost"} & {
            *text(book.sheets[name]).lower().split()
        }


def test_the_picture_is_each_lines_hours(plant, tmp_path):
    book = plant()
    write_plan(book, PLAN)
    assert [*series_of(chart_of(book, tmp_path, "Summary")).values()] == [[3, 6], [1, 0], [2, 0]]


def test_a_lone_lines_hours_are_shown_by_day(plant):
    orders = [ORDERS[0], ["A1", "", "Bolt", 2350, 5], ["A2", "", "Nut", 200, 5]]
    book = plant(tables={"Orders": orders, "Lines": LINES[:1]})
    write_plan(book, ["A1", "A2"])
    assert row(book.sheets["Summary"], "Mon 1 Mar")[:3] == [23.5, 0.5, 0]
    assert row(book.sheets["Summary"], "Tue 2 Mar")[:3] == [2, 0.5, 0]


def test_a_quote_that_makes_a_firm_order_late_is_named(plant):
    items = [["Product", "Rate", "Price"], ["Bolt", 100, 5]]
    orders = [
        ["Order", "Product", "Quantity", "Deadline", "Firm"],
        ["Q1", "Bolt", 2000, 1, "no"],
        ["F1", "Bolt", 1000, 1, "yes"],
    ]
    book = plant(items, tables={"Orders": orders, "Lines": LINES[:1]})
    write_plan(book, ["Q1", "F1"])
    assert "Taking the quote Q1 makes F1 late." in text(book.sheets["Summary"])
    advice = row(book.sheets["Promises"], "Q1")[-1]
    assert advice.startswith("Take it: it gains")
    assert advice.endswith("but makes F1 late.")


def test_the_summary_shows_what_safety_costs(plant):
    book = plant()
    inputs = read_inputs(book)
    result = dataclasses.replace(result_of(inputs, PLAN), safety=pcsched.Safety(-3, -7, -0.5, 900))
    sheets.write_result(book, inputs, result, None)
    assert row(book.sheets["Summary"], "Fitness if all goes well") == [-1, -0.5, -0.5]
    assert row(book.sheets["Summary"], "Mean of 900 replays") == [-3, -7, 4]


def test_the_plan_has_a_row_of_lines_that_check_plan_reads(plant):
    book = plant()
    write_plan(book, PLAN)
    sheet = book.sheets["Plan"]
    assert book.names["ChromosomeLines"].refers_to_range.address == "$C$9:$AZ$9"
    assert sheet["C4:E6"].value == [["A1", "A2", "A3"], [0, 0, 1], [2, 6, 1]]
    assert sheet["C9:E9"].value == ["Saw", "Big mill", "Saw"]
    sheet["E9"].value = "Big mill"
    sheet["C4"].value = "A1@Big mill"
    outcome = actions.check_plan(book)
    outcome.write(book)
    assert outcome.value.finish == (4, 11, 13)
    assert (sheet["C4"].value, sheet["C9:E9"].value) == ("A1", ["Big mill"] * 3)


def test_results_of_a_plant_are_stamped_format_2_and_others_1(plant, small):
    for book, genes, stamp in ((plant(), PLAN, 2), (small(), "AB", 1)):
        write_plan(book, genes)
        stamps = {book.sheets[name]["A1"].value for name, _ in our_sheets(book).values()}
        assert stamps == {f"PCSched format {stamp}"}


def test_the_schedule_speaks_of_orders_and_carries_their_columns(plant):
    book = plant(cells=FREE)
    write_plan(book, PLAN)
    due = MONDAY.replace(day=4)
    expected = ["A3", "Nut", 100, "Saw", 1, 1, at(2), at(4), due, 0, "On time", "Ash"]
    assert row(book.sheets["Schedule"], 3)[:11] == expected[:11]
    assert row(book.sheets["Schedule"], 3)[-1] == "Ash"


def test_dispatch_has_a_page_for_each_line_and_no_money(plant, tmp_path):
    more = [["Order value", "Net weight"], *[[9876, 55]] * 3]
    orders = [[*line, *own] for line, own in zip(ORDERS, more, strict=True)]
    book = plant(
        [[*line, "Price" if line[0] == "Product" else 7] for line in ITEMS],
        tables={"Orders": orders},
    )
    write_plan(book, PLAN)
    sheet = book.sheets["Dispatch"]
    assert sheet["B4:B8"].value == [
        "Saw: 2 jobs, 3 h of work and 1 h of changeovers",
        "Saw",
        "Saw",
        "Big mill: 1 job, 6 h of work and 0 h of changeovers",
        "Big mill",
    ]
    assert sheet["C6:G6"].value == [MONDAY, "A3", "Nut", 100, 1]
    assert sheet["H6"].options(dt.datetime).value in (at(2), pytest.approx(46447 + 2 / 24))
    assert sheet["I6:L6"].value == [at(4), at(72), "Ash", 55]
    assert "9876" not in text(sheet)
    assert [each.id for each in saved(book, tmp_path)["Dispatch"].row_breaks.brk] == [6]


def test_dispatch_runs_like_units_together(small):
    book = small()
    write_plan(book, "AAAB")
    assert book.sheets["Dispatch"]["C4:G5"].value == [["A", 3, None, 0, 6], ["B", 1, 1, 6, 10]]


def test_promises_has_every_order_with_its_slack(plant):
    items = [["Product", "Rate", "On hand"], ["Bolt", 100, 200], ["Nut", 100, 0]]
    book = plant(items)
    write_plan(book, PLAN[1:])
    sheet = book.sheets["Promises"]
    assert row(sheet, "A1") == ["Bolt", 200, at(24), "From stock", 200, "Ash"]
    assert row(sheet, "A2") == ["Nut", 300, at(48), at(6), 2.75, "On time", "Birch"]


@pytest.mark.parametrize(("count", "last"), [(30, "P29"), (900, None)])
def test_a_long_plan_prints_one_page_wide(plant, tmp_path, count, last):
    orders = [ORDERS[0], *([f"P{n}", "", "Nut", 1, 9] for n in range(count))]
    book = plant(tables={"Orders": orders})
    write_plan(book, [f"P{n}@Saw" for n in range(count)])
    sheet = saved(book, tmp_path)["Plan"]
    printed = sheet[sheet.print_area.split("!")[1].replace("$", "")]
    assert len(printed) < 120
    assert len(printed[0]) < 30
    values = {cell.value for line in printed for cell in line}
    assert last in values if last else "Dispatch sheet prints all" in " ".join(map(str, values))


def test_a_plant_with_nothing_left_to_make_is_written(plant):
    book = plant([["Product", "Rate", "On hand"], ["Bolt", 100, 900], ["Nut", 100, 900]])
    write_plan(book, [])
    assert book.sheets["Summary"]["B2"].value.startswith("All 3 orders are on time.")
    assert ["There is nothing to make."] in rows(book.sheets["Dispatch"])
