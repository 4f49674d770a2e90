"""The Why, What if, Frontier, Risk and Study sheets."""

import dataclasses
import datetime as dt

import numpy as np
import pytest

import pcsched
from pcsched_xl import sheets
from pcsched_xl.notices import Cell, Refusal
from pcsched_xl.reading import read_inputs
from tests.xl.books import HEADER
from tests.xl.sheets.everything import PLAN, RIVAL, every_input, frontier_of, study_of, whatif_of
from tests.xl.sheets.outcomes import chart_of, row, rows, saved, series_of, text, write_plan
from tests.xl.sheets.test_plan import UNLIMITED


@pytest.fixture
def book(open_book, tmp_path):
    return open_book(every_input(tmp_path / "book.xlsx"))


@pytest.fixture
def inputs(book):
    return read_inputs(book)


def test_why_gives_each_reason_and_charts_the_limits(book, inputs, tmp_path):
    plan = write_plan(book, PLAN)
    sheet = book.sheets["Why"]
    assert row(sheet, "Labour (h)")[:4] == [50, 52, pytest.approx(50 / 52), "Binds"]
    found = pcsched.explain(inputs.problem, plan).products
    assert len(found) == 3
    assert row(sheet, "007")[:2] == ["Late", 1]
    nut = found.set_index("Product").loc["=Nut"]
    assert row(sheet, "=Nut")[3:5] == ["Over a limit", 4]
    assert row(sheet, "=Nut")[-1] == nut["Effect"]
    (shares,) = series_of(chart_of(book, tmp_path, "Why")).values()
    assert shares[:2] == pytest.approx([50 / 52, 16 / 800])


def test_why_has_a_chart_without_any_limit(small, tmp_path):
    book = small([[*HEADER, "Max units"], ["A", 1, 9, 1, 5, 1, 2]], UNLIMITED)
    write_plan(book, "A")
    assert series_of(chart_of(book, tmp_path, "Why")) == {"Products": [1]}


def test_why_is_a_table_of_short_cells_with_the_most_at_stake_first(paper):
    write_plan(paper, [17] * 20)
    table = rows(paper.sheets["Why"])
    body = table[[cells[:1] for cells in table].index(["Product"]) + 1 :]
    assert max(len(str(cell)) for cells in body for cell in cells) < 60
    stakes = [cells[3] for cells in body if cells[1] == "Left out"]
    assert len(stakes) == 49
    assert stakes == sorted(stakes, reverse=True)


def test_whatif_ranks_the_gains_and_marks_the_proven(book, inputs, tmp_path):
    sheets.write_whatif(book, inputs, whatif_of(inputs))
    # One more nut: 40 - 5 - 0.2 x 6 h of profit, and 10 points.
    assert row(book.sheets["What if"], "Labour (h)") == pytest.approx(
        [52, 57.2, 26.66, "Proven", 26.66, 33.8, 6.5]
    )
    assert row(book.sheets["What if"], "Slots")[2:4] == [0, "Not proven"]
    assert series_of(chart_of(book, tmp_path, "What if")) == {"Gain in fitness": [26.66, 0]}


def test_whatif_without_a_plan_says_which_easing_gives_one(book, inputs):
    outcome = whatif_of(inputs)
    base = dataclasses.replace(outcome.base, status="infeasible", plan=None, reasons=("Too few.",))
    limits = (outcome.limits[0], dataclasses.replace(outcome.limits[1], plan=None))
    sheets.write_whatif(book, inputs, pcsched.WhatIf(base, limits))
    sheet = book.sheets["What if"]
    assert (row(sheet, "Labour (h)")[-1], row(sheet, "Slots")[-1]) == ("Yes", "No")
    assert "Too few." in text(sheet)


def test_the_planner_picks_a_point_of_the_frontier(book, inputs, tmp_path):
    outcome = frontier_of(inputs.problem)
    sheets.write_frontier(book, inputs, outcome)
    assert sheets.picked_point(book) == PLAN
    book.names["FrontierChoice"].refers_to_range.value = 2
    assert sheets.picked_point(book) == RIVAL
    assert sheets.picked_point(book, 1) == PLAN
    profits = series_of(chart_of(book, tmp_path, "Frontier"))["Profit"]
    assert profits == [plan.profit for plan in outcome.points]


@pytest.mark.parametrize("typed", [0, 3, 1.5, "two", None])
def test_a_wrong_pick_is_pointed_at(book, inputs, typed):
    sheets.write_frontier(book, inputs, frontier_of(inputs.problem))
    book.names["FrontierChoice"].refers_to_range.value = typed
    with pytest.raises(Refusal, match="from 1 to 2") as refusal:
        sheets.picked_point(book)
    assert refusal.value.notices[0].cell == Cell("Frontier", "C4")


def test_an_empty_frontier_leaves_nothing_to_pick(book, inputs):
    sheets.write_frontier(book, inputs, frontier_of(inputs.problem))
    sheets.write_frontier(book, inputs, pcsched.Frontier((), (), True, ("Too few.",)))
    assert "Too few." in text(book.sheets["Frontier"])
    with pytest.raises(Refusal, match="no frontier to pick"):
        sheets.picked_point(book)


@pytest.mark.parametrize("swing", [0, 0.3])
def test_risk_shows_percentiles_and_charts_every_replay(book, inputs, tmp_path, swing):
    variation = pcsched.Variation(labour_variation=swing, breakdown_hours=0, runs=300)
    outcome = pcsched.risk(inputs.problem, pcsched.score(inputs.problem, PLAN), variation)
    sheets.write_risk(book, inputs, outcome)
    sheet = book.sheets["Risk"]
    assert sheet["C6:C8"].value == [outcome.p10, outcome.p50, outcome.p90]
    assert row(sheet, "Labour (h)") == [50, 52, outcome.limits["LabourAvailable"]]
    assert row(sheet, "007")[2] == outcome.units["Chance late"][1]
    (shares,) = series_of(chart_of(book, tmp_path, "Risk")).values()
    assert sum(shares) == pytest.approx(1)
    assert (len(shares) > 5) == bool(swing)


def test_the_study_has_the_layout_of_the_papers_tables(book, inputs, tmp_path):
    sheets.write_study(book, inputs, study_of())
    table = rows(book.sheets["Study"])
    for title, first in (("Mutation rate", 1000), ("Crossover rate", 1050)):
        top = table.index([title, 0.1, 0.2, 0.3, 0.4, 0.5])
        assert table[top + 1] == ["Run", *["Convergent point", "Maximum fitness value"] * 5]
        assert table[top + 2][:5] == [1, 10, first, 10, first + 10]
        assert table[top + 12][:3] == ["Average", 55, first + 4.5]
    means = series_of(chart_of(book, tmp_path, "Study"))
    assert means["Varying crossover"] == [1054.5, 1064.5, 1074.5, 1084.5, 1094.5]


def test_a_study_without_a_feasible_run_says_so(book, inputs):
    runs = study_of().runs.assign(Convergence=np.nan, Fitness=np.nan)
    sheets.write_study(book, inputs, pcsched.Study(study_of().settings, runs, ("Too few.",)))
    assert "Too few." in text(book.sheets["Study"])


@pytest.mark.parametrize(("proven", "words"), [(True, "gains nothing"), (False, "longer search")])
def test_whatif_says_that_nothing_gains_only_if_that_is_proven(book, inputs, proven, words):
    outcome = whatif_of(inputs)
    limits = (dataclasses.replace(outcome.limits[1], proven=proven),)
    sheets.write_whatif(book, inputs, pcsched.WhatIf(outcome.base, limits))
    assert words in book.sheets["What if"]["B2"].value


@pytest.mark.parametrize(("deadline", "warned"), [(1, True), (9, False), (0.1, False)])
def test_the_risk_banner_names_a_unit_that_may_slip(small, deadline, warned):
    book = small([HEADER, ["Tight", 1, 9, 23.9, deadline, 1]], {"LabourAvailable": 99})
    inputs = read_inputs(book)
    plan = pcsched.score(inputs.problem, ["Tight"])
    sheets.write_risk(book, inputs, pcsched.risk(inputs.problem, plan, pcsched.Variation(runs=200)))
    assert ("Tight at position 1" in book.sheets["Risk"]["B2"].value) == warned


def test_a_long_name_wraps_and_leaves_each_sheet_narrow_enough_to_read(small, tmp_path):
    name = "Crème brûlée ramekin, glazed stoneware 250 ml (restaurant pack of 24)"
    book = small([HEADER, [name, 1, 9, 1, 5, 1]])
    plan, inputs = write_plan(book, [name]), read_inputs(book)
    sheets.write_frontier(book, inputs, pcsched.Frontier((plan,) * 6, (True,) * 6, True, ()))
    file = saved(book, tmp_path)
    for title in ("Summary", "Plan", "Schedule", "Frontier"):
        sheet = file[title]
        assert max(column.width for column in sheet.column_dimensions.values()) < 50, title
        cell = next(cell for cells in sheet for cell in cells if cell.value == name)
        assert cell.alignment.wrap_text
        height = sheet.row_dimensions[cell.row].height
        assert height is None or height >= 30  # live Excel fits a row that has no height
    assert file["Plan"].page_setup.fitToWidth <= 3


def test_the_gantt_speaks_of_shifts_only_where_there_are_some(small):
    book = small([HEADER, ["A", 1, 9, 1, 5, 1]], {"StartDate": dt.date(2027, 3, 1)})
    write_plan(book, "A")
    assert "shift" not in book.sheets["Gantt"]["B2"].value
