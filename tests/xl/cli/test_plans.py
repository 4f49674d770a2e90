"""`optimise`, `score` and `new`."""

from pathlib import Path

import pytest

from pcsched_xl import actions
from tests.paper_case import TABLE_2
from tests.xl.books import HEADER, SMALL, make_book, small_book
from tests.xl.reading.reader import as_text, read, with_column

KEYS = {"status", "fitness", "bound", "profit", "satisfaction"}
KEYS |= {"sequence", "violations", "seconds", "used"}


def files():
    return sorted(path.name for path in Path().iterdir())


def test_score_gives_table_2(pcsched):
    make_book("b.xlsx")
    run = pcsched("score b.xlsx --json", *TABLE_2)
    assert (run.status, run.err, files()) == (0, "", ["b.xlsx"])
    assert run.json.keys() >= KEYS
    assert (run.json["status"], run.json["bound"]) == ("feasible", None)
    assert run.json["fitness"] == pytest.approx(3670.12)
    used = {"labour": 242, "material": 766, "capital": 483.4, "distinct": 21}
    assert run.json["used"] == pytest.approx(used)
    words = pcsched("score b.xlsx", *TABLE_2).out
    assert "Fitness 3,670.12" in words
    assert "P19 at position 27" in words
    assert files() == ["b.xlsx"]


def test_a_plan_with_violations_is_still_scored(pcsched):
    make_book("b.xlsx")
    run = pcsched("score b.xlsx P1 --json P2")
    assert (run.status, run.json["status"]) == (0, "infeasible")
    assert run.json["sequence"] == ["P1", "P2"]
    assert "MinDistinct" in run.json["violations"][0]


def test_optimise_proves_the_papers_optimum_and_saves_beside_the_book(pcsched):
    before = Path(make_book("b.xlsx")).read_bytes()
    run = pcsched("optimize b.xlsx")
    assert run.status == 0
    assert run.out.startswith("Fitness 6,604.70: proven best.")
    assert run.out.endswith("Saved b-plan.xlsx\n")
    assert Path("b.xlsx").read_bytes() == before
    assert pcsched("score b-plan.xlsx --json").json["fitness"] == pytest.approx(6604.70)


def test_json_alone_writes_no_workbook(pcsched):
    make_book("b.xlsx")
    found = pcsched("optimise b.xlsx --json --set Slots=").json
    assert found.keys() >= KEYS
    assert (found["status"], found["output"], files()) == ("optimal", None, ["b.xlsx"])
    assert [found["fitness"], found["bound"]] == pytest.approx([6760.10, 6760.10])


def test_set_leaves_the_cell_alone(pcsched):
    small_book("b.xlsx")
    run = pcsched("optimise b.xlsx --in-place --set slots=2")
    assert "Slots = 2" in run.out
    assert files() == ["b.xlsx"]
    assert read("b.xlsx").problem.slots == 6
    assert pcsched("score b.xlsx --json").json["sequence"] == ["B", "B"]


def test_no_plan_gives_status_1_and_keeps_the_last_good_plan(pcsched):
    make_book("b.xlsx")
    pcsched("optimise b.xlsx --in-place")
    run = pcsched("optimise b.xlsx --in-place --json --set LabourAvailable=30")
    assert (run.status, run.json["status"], run.json["fitness"]) == (1, "infeasible", None)
    assert run.json.keys() >= KEYS
    assert run.json["used"] == dict.fromkeys(["labour", "material", "capital", "distinct"])
    assert "20 quickest" in run.json["reasons"][0]
    assert pcsched("score b.xlsx --json").json["fitness"] == pytest.approx(6604.70)


def test_the_search_starts_from_what_is_left_of_the_old_plan(pcsched, monkeypatch):
    small_book("b.xlsx", tables={"Chromosome": [["C", "Gone", None, 1]]})
    starts, solve = [], actions.planning.pcsched.solve

    def watched(*arguments, start, **options):
        starts.append(start)
        return solve(*arguments, start=start, **options)

    monkeypatch.setattr(actions.planning.pcsched, "solve", watched)
    assert pcsched("optimise b.xlsx --json").status == 0
    assert starts == [["C", "A"]]


def test_the_result_holds_the_table_that_was_used_with_its_names_as_text(pcsched):
    names = ["=1+1", "+A1", "007", "1/2", "-x"]
    rows = with_column([HEADER, *([name, 1, 50, 1, 9, 1] for name in names)], "After", "007, 1/2")
    Path("p.csv").write_text(as_text(rows))
    small_book("b.xlsx")
    run = pcsched("optimise b.xlsx --products p.csv --set MinDistinct=5 -o out.xlsx --json")
    assert set(run.json["sequence"]) == set(names)
    assert read("out.xlsx").problem.names == tuple(names)
    assert pcsched("score out.xlsx --json").json["sequence"] == run.json["sequence"]
    assert pcsched("score out.xlsx --json -- -x 007").json["sequence"] == ["-x", "007"]


def test_warnings_go_to_standard_error_and_into_the_json(pcsched):
    small_book("b.xlsx", [*SMALL, ["Total", 35, 290, 6, None, 16]])
    run = pcsched("score b.xlsx A --json")
    assert run.err == f"Warning: {run.json['warnings'][0]}\n"
    assert run.err.startswith("Warning: Products!A5: ")


@pytest.mark.parametrize("book", ["new.xlsx", "new.xlsm"])
def test_new_then_optimise(pcsched, book):
    assert pcsched("new", book).status == 0
    run = pcsched("optimise --json", book)
    assert (run.json["fitness"], run.err) == (pytest.approx(6604.70), "")
    made = Path(book).read_bytes()
    again = pcsched("new", book)
    assert (again.status, Path(book).read_bytes()) == (2, made)
    assert "already exists" in again.err


def test_new_with_the_plant(pcsched):
    pcsched("new p.xlsx --example plant")
    inputs = read("p.xlsx")
    assert inputs.warnings == ()
    assert inputs.problem.shifts
    assert inputs.problem.resources
