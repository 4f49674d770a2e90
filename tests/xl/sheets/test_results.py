"""The Summary, Schedule and Search sheets, and the products that were used."""

import dataclasses
import datetime as dt

import pandas as pd
import pytest

import pcsched
from pcsched_xl import sheets
from pcsched_xl.notices import Cell, Notice
from pcsched_xl.reading import read_inputs
from tests.paper_case import TABLE_2
from tests.solver.test_dispatching import urgent_but_long
from tests.xl.books import ABSENT, HEADER, SMALL, building
from tests.xl.sheets.outcomes import chart_of, result_of, row, saved, series_of, text, write_plan
from tests.xl.sheets.test_plan import UNLIMITED

# With no changeovers, each unit takes a day: on time, half a day late, and returned.
DAYS = [HEADER, ["A", 1, 100, 24, 1, 1], ["B", 1, 100, 24, 1.5, 1], ["C", 1, 100, 24, 0, 1]]
DAY_CELLS = UNLIMITED | {"ChangeoverHours": 0, "ReturnAfterDays": 2, "Slots": 9}


def test_the_summary_has_the_figures_of_table_2(paper):
    write_plan(paper, TABLE_2, bound=4000)
    sheet = paper.sheets["Summary"]
    assert sheet["C5:C12"].value == ["feasible", 3670.12, 5131.6, 260, 4000, 26, 0, 0]
    assert sheet["C15:C20"].value == [5615, 435, 48.4, 0, 0, 5131.6]
    assert "at most 8.25% below the best possible" in sheet["B2"].value
    assert row(sheet, "Working capital") == [483.4, 500, 16.6, pytest.approx(0.9668)]
    assert row(sheet, "P30") == [3, 0, 0, 729]
    assert row(sheet, "Seed") == [1]


def test_a_loose_bound_does_not_lead_the_summary(small):
    book = small()
    inputs = dataclasses.replace(read_inputs(book), problem=urgent_but_long())
    found = pcsched.solve(inputs.problem, pcsched.Settings(generations=2, population=2))
    result = dataclasses.replace(found, status="feasible", bound=-1.0, improving=True)
    sheets.write_result(book, inputs, result, None)
    sheet = book.sheets["Summary"]
    assert "25% less lateness and changeover time than by earliest" in row(sheet, "Status")[1]
    assert row(sheet, "Earliest deadline first")[0] == -4
    assert row(sheet, "Still improving at the end")[0] == "yes"
    assert "the best plan may fall far short of it" in row(sheet, "Best possible fitness")[1]
    assert "worse than the best possible" not in text(sheet) + text(book.sheets["Plan"])


def test_the_summary_lists_warnings_and_overrides(small):
    book = small()
    warning = Notice("2 rows are hidden.", Cell("Products", "A3"))
    inputs = read_inputs(book, overrides={"LabourAvailable": "9", "Slots": ""})
    inputs = dataclasses.replace(inputs, warnings=(warning,))
    result = result_of(inputs, ["A"], status="optimal", bound=1)
    sheets.write_result(book, inputs, result, pcsched.explain(inputs.problem, result.plan))
    for words in ("proven best", str(warning), "LabourAvailable = 9", "Slots = (blank)"):
        assert words in text(book.sheets["Summary"])


def test_late_and_returned_units_are_marked(small, tmp_path):
    book = small(DAYS, DAY_CELLS)
    write_plan(book, "ABC")
    assert book.sheets["Schedule"]["F4:L6"].value == [
        [0, 24, 1, 1, 0, "On time", 100],
        [24, 48, 2, 1.5, 0.5, "Late", 97.5],
        [48, 72, 3, 0, 3, "Returned", 0],
    ]
    sheet = saved(book, tmp_path)["Schedule"]
    rules = [rule.formula for group in sheet.conditional_formatting for rule in group.rules]
    assert sorted(rules) == [['K4="Late"'], ['K4="Returned"']]
    assert (sheet.freeze_panes, sheet.page_setup.orientation) == ("A4", "landscape")


@pytest.mark.parametrize("date_1904", [False, True])
def test_a_start_date_gives_real_dates(small, tmp_path, date_1904):
    book = small(cells={"StartDate": dt.date(2027, 3, 1)}, date_1904=date_1904)
    write_plan(book, "AB")
    monday = dt.datetime(2027, 3, 1)
    start, finish, deadline = book.sheets["Schedule"]["F5:H5"].value
    assert (start, finish) == (monday.replace(hour=2), monday.replace(hour=6))
    assert deadline == monday.replace(day=2)


def test_a_deadline_beyond_excels_calendar_is_put_in_words(small):
    book = small([HEADER, ["A", 1, 9, 1, 9_000_000, 1]], {"StartDate": dt.date(2027, 3, 1)})
    write_plan(book, "A")
    assert book.sheets["Schedule"]["H4"].value == "after 9999"


def test_a_plan_that_makes_nothing_is_written(small):
    book = small()
    write_plan(book, [])
    assert "makes nothing" in text(book.sheets["Gantt"])
    assert row(book.sheets["Summary"], "Units") == [0]


@pytest.mark.parametrize(("generations", "kind"), [(1, "barChart"), (2000, "scatterChart")])
def test_the_fitness_chart_shows_best_mean_and_bound(small, tmp_path, generations, kind):
    book = small()
    plan = write_plan(book, "A", generations=generations, bound=99)
    chart = chart_of(book, tmp_path, "Search")
    best, mean, bound = series_of(chart).values()
    assert chart.find(f".//{{*}}{kind}") is not None
    assert (len(best), best[-1], set(bound)) == (generations, plan.fitness, {99})
    assert mean[-1] == pytest.approx(plan.fitness - 10)
    assert {"Generation", "Fitness"} <= {title.text for title in chart.iter("{*}t")}


TABLE = pd.DataFrame([["007", 1.125, 9, 1, dt.date(2027, 3, 5), 1]], columns=HEADER)


def test_the_table_that_was_used_is_kept_beside_the_planners_own(small):
    book = small(cells={"StartDate": dt.date(2027, 3, 1)})
    for _ in range(2):
        sheets.write_table(book, "Products", TABLE)
    products = read_inputs(book).problem.products
    assert (
        products.loc[0, ["Product", "Cost", "Deadline"]].tolist()
        == TABLE.iloc[0, [0, 1, 4]].tolist()
    )
    assert book.names["ProductsBefore"].refers_to_range.value == SMALL


def test_an_excel_table_called_products_gets_no_twin(open_book, tmp_path):
    cells = {"StartDate": dt.date(2027, 3, 1), "MinDistinct": None}
    with building(tmp_path / "b.xlsx", SMALL, cells, names={"Products": ABSENT}) as made:
        columns = [{"header": header} for header in HEADER]
        made.worksheets()[0].add_table("A1:F4", {"name": "Products", "columns": columns})
    book = open_book(tmp_path / "b.xlsx")
    sheets.write_table(book, "Products", TABLE)
    assert read_inputs(book).problem.names == ("007",)
    assert "Products" not in saved(book, tmp_path).defined_names


def test_a_banner_rounds_as_excel_rounds_the_cell_below_it(small):
    book = small([HEADER, ["A", 0, 2.675, 1, 5, 1]], {"RunningCostPerHour": 0, "ProfitWeight": 1})
    write_plan(book, "A")
    assert book.sheets["Summary"]["B2"].value.count(" 2.68") == 2
