"""Nothing of the planner's is written over, whatever they do during a search."""

import subprocess
import sys
from types import SimpleNamespace
from unittest import mock

import pytest
import xlwings as xw

import pcsched
from pcsched_xl import buttons, hooks, sheets
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.live import stopping
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import Page
from pcsched_xl.sheets.writing.publish import publish
from tests.xl.books import small_book
from tests.xl.standins import ENGINES, SYSTEMS

RESULTS = ("Summary", "Plan", "Schedule", "Gantt", "Why", "Search")
NOTE = [["Ring", "the supplier"]]


@pytest.fixture
def small(tmp_path):
    return lambda name="small": small_book(tmp_path / f"{name}.xlsx", cells={"Generations": 2})


def during_the_search(monkeypatch, act):
    solve = pcsched.solve
    monkeypatch.setattr(pcsched, "solve", lambda *a, **k: (act(), solve(*a, **k))[1])


def contents(book):
    return {sheet.name: sheet.used_range.value for sheet in book.sheets}


def test_each_result_lands_on_its_own_sheet(desk, small):
    book = desk.open(small())
    book.sheets.add("Notes", after=book.sheets[-1])["A1"].value = NOTE
    before = contents(book)
    desk.click(buttons.optimise)
    assert {name: contents(book)[name] for name in before} == before
    assert [book.sheets[name]["B1"].value for name in RESULTS] == list(RESULTS)
    assert book.sheets.active.name == "Summary"
    assert [sheet.name for sheet in book.sheets if not sheet.visible] == ["Inputs seen", "Undo"]


def test_closing_an_earlier_workbook_sends_nothing_astray(desk, small, monkeypatch):
    desk.open(small("earlier"))
    ours, clicked = desk.open(small("ours")), desk.book
    later = desk.open(small("later"))
    before = contents(later)
    during_the_search(monkeypatch, desk.excel.model.books[0].Close)
    desk.click(buttons.optimise, clicked)
    assert contents(later) == before
    assert set(RESULTS) <= set(ours.sheet_names)


def test_if_ours_is_closed_the_result_is_saved_apart(desk, small, tmp_path, monkeypatch):
    ours, clicked = desk.open(small("ours")), desk.book
    later = desk.open(small("later"))
    before = contents(later), contents(ours)
    during_the_search(monkeypatch, desk.excel.model.books[0].Close)
    desk.click(buttons.optimise, clicked)
    assert (contents(later), contents(ours)) == before
    assert (tmp_path / "PCSched result.xlsx").exists()


def test_a_sheet_taken_over_during_the_search_is_left_alone(desk, small, monkeypatch):
    book = desk.open(small())
    desk.click(buttons.optimise)

    def take_over():
        book.sheets["Why"].clear()
        book.sheets["Why"]["A1"].value = NOTE

    during_the_search(monkeypatch, take_over)
    desk.click(buttons.optimise)
    assert [book.sheets["Why"].used_range.value] == NOTE
    assert book.sheets["Why (PCSched)"]["B1"].value == "Why"


def test_a_sheet_is_checked_again_just_before_it_is_cleared(desk, small):
    book = desk.open(small())
    publish(desk.book, [Page(Kind.WHY, 4)])
    with holding(port_of(desk.book)):
        assert Kind.WHY in our_sheets(desk.book)
        book.sheets["Why"]["A1"].value = NOTE
        publish(desk.book, [Page(Kind.WHY, 4)])
    assert [book.sheets["Why"]["A1:B1"].value] == NOTE


def test_a_marker_on_the_planners_sheet_does_not_make_it_ours(desk, small):
    book = desk.open(small())
    book.names.add("PCSched_Summary", "=Products!$A$1")
    before = contents(book)["Products"]
    desk.click(buttons.optimise)
    assert contents(book)["Products"] == before


@pytest.mark.parametrize("system", ENGINES)
def test_stop_keeps_the_best_plan_so_far(desk_of, system, shipped, monkeypatch):
    desk = desk_of(system)
    book = desk.open(shipped, Method="paper", Generations=1_000_000, MinDistinct=1)
    solve = pcsched.solve

    def stopped_once_it_has_a_plan(*given, progress, **named):
        def watch(step):
            if step.best is not None:
                stopping.stop_file().touch()

        return solve(*given, progress=watch, **named)

    stopping.stop_file().touch()  # An earlier click, when nothing ran, stops nothing.
    monkeypatch.setattr(pcsched, "solve", stopped_once_it_has_a_plan)
    desk.click(buttons.optimise)
    assert desk.alerts == []
    assert sheets.stored_plan(book)
    assert "stopped early" in str(contents(book)["Summary"])
    assert not stopping.stop_file().exists()


@pytest.mark.parametrize(("front", "stops"), [(1, True), (2, False)])
def test_escape_stops_only_while_our_excel_is_in_front(desk_of, monkeypatch, front, stops):
    keys = SimpleNamespace(
        GetAsyncKeyState=lambda key: -0x8000 * (key == 27),
        GetForegroundWindow=int,
        GetWindowThreadProcessId=lambda _, pid: setattr(pid._obj, "value", front),
    )
    monkeypatch.setattr(stopping.ctypes, "windll", SimpleNamespace(user32=keys), raising=False)
    with stopping.listening(SimpleNamespace(pid=1)) as stop:
        assert stop() is stops


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_exit_hook_of_xlwings_is_taken_off(system, monkeypatch):
    engine, registered = SYSTEMS[system].loaded()
    monkeypatch.setitem(sys.modules, f"xlwings._xl{system}", engine)
    with mock.patch("atexit.unregister") as unregister:
        hooks.disarm()
    assert registered
    assert set(registered) <= {each.args[0] for each in unregister.call_args_list}


@pytest.mark.parametrize("module", ["actions", "install"])
def test_loading_xlwings_leaves_no_hook_to_run(module):
    """In a Python of its own, where xlwings comes with a hook that leaves a word."""
    code = f"""if True:
        import atexit, sys, types, pcsched_xl
        assert "xlwings" not in sys.modules
        hook = atexit.register(lambda: print("ran"))
        sys.modules["xlwings._xlwindows"] = types.SimpleNamespace(cleanup=hook)
        import pcsched_xl.{module}"""
    assert subprocess.check_output([sys.executable, "-c", code]) == b""


def test_a_crash_on_the_mac_is_shown_without_a_macro(desk_of, small, monkeypatch):
    desk = desk_of("mac")
    desk.open(small())
    monkeypatch.setattr(xw, "apps", SimpleNamespace(active=desk.excel.app))
    monkeypatch.setattr(sys, "last_value", MemoryError("no room"), raising=False)
    hooks.report_failure()
    assert "no room" in desk.alerts[0]
