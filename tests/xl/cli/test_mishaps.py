"""Bad input, bad places to save, interruptions and awkward consoles."""

import io
import os
import signal
import sys
import tempfile
from pathlib import Path

import pytest

from pcsched import Progress
from pcsched_xl import actions
from pcsched_xl.cli import main, saving
from pcsched_xl.cli.progress import progress_bar
from tests.xl.books import HEADER, SMALL, make_book, small_book


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(
        actions.planning.pcsched, "solve", lambda *_, **__: pytest.fail("it searched")
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("optimise gone.xlsx", "no file gone.xlsx"),
        ("optimise p.csv", "p.csv"),
        ("optimise b.xlsx --set Slots", "NAME=VALUE"),
        ("optimise b.xlsx --set Slotz=1", "Did you mean Slots?"),
        ("optimise b.xlsx --set TimeLimit=nan", "--set TimeLimit"),
        ("optimise b.xlsx -o x.xlsx --in-place", "not allowed with"),
        ("optimise b.xlsx -o nowhere/x.xlsx", "no folder"),
        ("optimise b.xlsx -o x.csv", ".xlsx or .xlsm"),
        ("optimise b.xlsx --products other.xlsx -o other.xlsx", "--products reads"),
        ("optimise b.xlsx --fast", "--fast"),
        ("score b.xlsx A Z --json", 'Position 2: "Z"'),
        ("score b.xlsx", "no plan in the workbook"),
        ("pick b.xlsx 1", "no frontier"),
        ("new b.csv", ".xlsm"),
    ],
)
def test_bad_input_is_refused_before_any_search(pcsched, no_search, line, words):
    small_book("b.xlsx")
    small_book("other.xlsx")
    Path("p.csv").write_text("Product")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = pcsched(line)
    assert (run.status, run.out) == (2, "")
    assert words in run.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_every_bad_cell_gets_a_line(pcsched):
    small_book("b.xlsx", [*SMALL, ["D", "x", -1, 1, 1, 1]])
    run = pcsched("optimise b.xlsx --json")
    assert (run.status, run.out) == (2, "")
    assert [line[:19] for line in run.err.splitlines()] == [
        "Error: Products!B5:",
        "Error: Products!C5:",
    ]


def test_a_problem_that_nothing_bounds_is_bad_input(pcsched):
    limits = ("LabourAvailable", "MaterialAvailable", "CapitalAvailable", "Slots")
    small_book("b.xlsx", cells=dict.fromkeys(limits))
    run = pcsched("optimise b.xlsx")
    assert run.status == 2
    assert "!" in run.err.split(": ")[1]


def test_ctrl_c_keeps_and_saves_the_best_plan(pcsched, monkeypatch, keyboard):
    solve, presses = actions.planning.pcsched.solve, [signal.SIGINT]

    def interrupted(*arguments, progress, **options):
        def press(step):
            if step.best is not None and presses:
                signal.raise_signal(presses.pop())

        return solve(*arguments, progress=press, **options)

    monkeypatch.setattr(actions.planning.pcsched, "solve", interrupted)
    monkeypatch.setattr(saving, "refresh_cached", lambda *_: signal.raise_signal(signal.SIGINT))
    make_book("b.xlsx", cells={"Method": "paper", "Generations": 20_000})
    run = pcsched("optimise b.xlsx --json -o out.xlsx")
    assert (run.status, run.json["status"], run.json["interrupted"]) == (0, "feasible", True)
    assert pcsched("score out.xlsx --json").json["fitness"] == run.json["fitness"]


def test_a_plan_whose_file_was_opened_meanwhile_is_saved_elsewhere(pcsched, monkeypatch, tmp_path):
    before = Path(small_book("b.xlsx")).read_bytes()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(saving, "refresh_cached", lambda *_: Path("~$b.xlsx").touch())
    run = pcsched("optimise b.xlsx --in-place")
    (spare,) = tmp_path.glob("pcsched-*/b.xlsx")
    assert (run.status, Path("b.xlsx").read_bytes()) == (2, before)
    assert "open in Excel" in run.err
    assert str(spare) in run.err
    assert pcsched("score --json", spare).json["sequence"]


def test_a_fault_of_our_own_gives_one_line(pcsched, monkeypatch):
    small_book("b.xlsx")
    monkeypatch.setattr(actions.planning.pcsched, "solve", lambda *_, **__: 1 / 0)
    run = pcsched("optimise b.xlsx")
    assert (run.status, run.err.count("\n")) == (3, 1)
    assert "ZeroDivisionError" in run.err


def test_a_console_that_cannot_show_a_name(tmp_path, monkeypatch):
    book = small_book(tmp_path / "b.xlsx", [HEADER, ["製品", 1, 9, 1, 1, 1]])
    console = io.TextIOWrapper(io.BytesIO(), "cp437")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["score", os.fspath(book), "1"]) == 0
    assert rb"\u88fd\u54c1" in console.buffer.getvalue()


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_is_for_terminals(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    with progress_bar() as show:
        show(Progress("Searching", 0.5, 1234.5))
    shown = screen.getvalue()
    assert ("Searching  50%" in shown and "1,234.50" in shown) if terminal else shown == ""


def test_help_and_version(pcsched):
    assert "exit status" in pcsched("--help").out
    assert "--cluster" in pcsched("risk --help").out
    assert pcsched("--version").out.startswith("pcsched 3.")
    assert pcsched("").status == 2
