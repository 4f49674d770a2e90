"""The commands that answer the next questions, on problems that are solved at once."""

from pathlib import Path

import pytest
from openpyxl import load_workbook

from pcsched_xl.engine import open_book
from tests.xl.books import HEADER, SMALL, small_book
from tests.xl.reading.reader import as_text

# Six hours make one Big (profit 100, 10 points) or two Small (profit 20, 20 points).
TRADE = [HEADER, ["Big", 0, 100, 6, 9, 0], ["Small", 0, 10, 3, 9, 0]]
CELLS = {"LabourAvailable": 6, "RunningCostPerHour": 0, "Generations": 2}


@pytest.fixture(autouse=True)
def book(pcsched):
    return small_book("b.xlsx", TRADE, CELLS)


def sheets(path):
    with open_book(path) as book:
        return {sheet.name for sheet in book.sheets}


def test_whatif(pcsched):
    found = pcsched("whatif b.xlsx --json --set LabourAvailable=11").json
    assert found["base"]["fitness"] == pytest.approx(83)  # Big and Small
    assert found["limits"][0] == pytest.approx(
        {"name": "LabourAvailable", "from": 11, "to": 12.1, "gain": 63, "proven": True}
    )
    assert "Labour (h)" in pcsched("whatif b.xlsx").out
    assert "What if" in sheets("b-plan.xlsx")


def test_frontier_and_pick(pcsched):
    points = pcsched("frontier b.xlsx --json --in-place").json["points"]
    assert [(p["profit"], p["satisfaction"]) for p in points] == [(100, 10), (20, 20)]
    assert "The frontier has 2 points" in pcsched("frontier b.xlsx --in-place").out
    assert pcsched("pick b.xlsx 2 --in-place").status == 0
    assert pcsched("score b.xlsx --json").json["sequence"] == ["Small", "Small"]
    assert pcsched("pick b.xlsx 3").status == 2
    Path("p.csv").write_text(as_text(SMALL))
    assert "no longer listed" in pcsched("pick b.xlsx 1 --products p.csv").err


def test_why(pcsched):
    assert "no plan in the workbook" in pcsched("why b.xlsx").err
    pcsched("optimise b.xlsx --in-place")
    (product,) = pcsched("why b.xlsx --json").json["products"]
    assert (product["product"], product["situation"]) == ("Small", "left out")
    assert "Small is left out" in pcsched("why b.xlsx").out


def test_risk_replays_the_workbooks_plan(pcsched):
    pcsched("score b.xlsx Small --in-place")
    found = pcsched("risk b.xlsx --json --set LabourVariation=0 --set BreakdownEveryHours=0").json
    assert found["plan"]["sequence"] == ["Small"]
    assert [found[key] for key in ("p10", "p50", "p90", "runs")] == [10, 10, 10, 5000]
    assert found["units"][0]["chance_late"] == 0


def test_risk_finds_a_plan_where_there_is_none_or_a_stale_one(pcsched):
    run = pcsched("risk b.xlsx")
    assert "one was found first" in run.out
    assert "chance of going over the labour limit" in run.out
    assert sheets("b-plan.xlsx") >= {"Plan", "Risk"}
    small_book("stale.xlsx", TRADE, CELLS, {"Chromosome": [["Small", "Gone"]]})
    assert pcsched("risk stale.xlsx --json").json["plan"]["sequence"] == ["Big"]


def test_study(pcsched):
    run = pcsched("study b.xlsx --json -o out.xlsx")
    assert (len(run.json["runs"]), len(run.json["averages"])) == (100, 10)
    assert run.json["averages"][0]["fitness"] == pytest.approx(73)
    assert "Study" in sheets("out.xlsx")


@pytest.mark.parametrize("command", ["whatif", "frontier", "risk", "study"])
def test_without_a_feasible_plan(pcsched, command):
    run = pcsched(command, "b.xlsx", "--set", "MinDistinct=2")
    assert run.status == 1
    assert "MinDistinct" in run.out
    run = pcsched(command, "b.xlsx", "--set", "MinDistinct=2", "--json")
    assert (run.status, run.json["output"]) == (1, None)


def test_a_cluster_gives_the_same_results(pcsched):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster:
        there = pcsched("whatif b.xlsx --json --cluster", cluster.scheduler_address)
    assert there.json["limits"] == pcsched("whatif b.xlsx --json").json["limits"]


@pytest.mark.parametrize(
    ("first", "then"), [("optimise", "why b.xlsx"), ("frontier", "pick b.xlsx 1")]
)
def test_results_that_went_to_another_file_are_pointed_at(pcsched, first, then):
    assert "b-plan.xlsx" not in pcsched(then).err
    pcsched(first, "b.xlsx")
    assert "Earlier results are in b-plan.xlsx" in pcsched(then).err


def test_a_refused_study_does_not_advise_another_method(pcsched):
    run = pcsched("study b.xlsx --set AllowReturns=FALSE")
    assert run.status == 2
    assert "A study runs only that method" in run.err
    assert "Method auto" not in run.err


def test_returned_units_are_counted_apart_from_late_ones_as_on_the_sheets(pcsched):
    small_book("late.xlsx", [HEADER, ["A", 0, 10, 3, 0, 0]], {**CELLS, "ReturnAfterDays": 0.2})
    assert "1 late, 1 returned" in pcsched("score late.xlsx A A").out


def test_a_heading_stands_over_its_dates(pcsched):
    Path("p.csv").write_text(as_text([HEADER, ["A", 0, 10, 3, "2027-03-09", 0]]))
    pcsched("score b.xlsx A --products p.csv --set StartDate=2027-03-01 -o out.xlsx")
    sheet = load_workbook("out.xlsx")["Products used"]
    heading = next(cell for row in sheet for cell in row if cell.value == "Deadline")
    assert heading.alignment.horizontal == heading.offset(1).alignment.horizontal == "right"
