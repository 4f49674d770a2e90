import ast
import sys
from pathlib import Path
from types import MethodType, SimpleNamespace

import pytest
import xlwings as xw

import pcsched
from pcsched_xl import actions, buttons, engine, sheets
from pcsched_xl.engine.book import App
from pcsched_xl.live import session
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from tests.paper_case import TABLE_2

AS_FOUND = {
    "screen_updating": True,
    "enable_events": False,
    "display_alerts": True,
    "calculation": "semiautomatic",
    "status_bar": False,
}


@pytest.fixture(autouse=True)
def excel_is_left_as_found(caller):
    for name, value in AS_FOUND.items():
        setattr(caller.app, name, value)
    yield
    assert {name: getattr(caller.app, name) for name in AS_FOUND} == AS_FOUND


@pytest.fixture
def alerts(caller):
    return caller.app.impl.alerts


@pytest.fixture
def typed(caller):
    cell(caller, "Chromosome").value = TABLE_2


def cell(book, name):
    return book.names[name].refers_to_range


def fitness(book):
    return pcsched.score(read_inputs(book).problem, sheets.stored_plan(book)).fitness


def fail_writes(monkeypatch, book, error, times=sys.maxsize):
    """Make Excel refuse. Gives a list of its calculation mode at each try."""
    tries, write = [], actions.Outcome.write

    def refusing(outcome, target):
        if target.name == book.name:
            tries.append(book.app.calculation)
            if len(tries) <= times:
                raise error
        write(outcome, target)

    monkeypatch.setattr(actions.Outcome, "write", refusing)
    return tries


def test_optimise_shows_progress_and_writes_the_plan(caller, alerts, monkeypatch):
    shown = []
    bar = property(lambda _: shown[-1], lambda _, text: shown.append(text))
    with monkeypatch.context() as patch:
        patch.setattr(App, "status_bar", bar, raising=False)
        buttons.optimise()
    assert fitness(caller) == 6604.70
    assert shown[0] == "PCSched: reading the workbook"
    assert any("%" in text for text in shown[1:-2])
    assert shown[-2:] == ["PCSched: writing the sheets", False]
    assert alerts == []


def test_check_plan_keeps_what_was_typed(caller, typed, alerts):
    buttons.check_plan()
    assert cell(caller, "Chromosome").value == TABLE_2
    assert caller.sheets["Plan"]["BA6"].value == 242
    assert alerts == []


def test_an_input_error_selects_its_cell(caller, alerts):
    caller.sheets["Products"]["D9"].value = "dear"
    buttons.optimise()
    assert caller.sheets.active.name == "Products"
    assert caller.app.selection.address == "$D$9"
    [message] = alerts
    assert message.startswith("Products!D9: ")
    assert "dear" in message


def test_many_errors_fit_in_one_message(caller, alerts):
    caller.sheets["Products"]["D5:D16"].value = "dear"
    buttons.optimise()
    assert alerts[0].count("Products!") == 8
    assert alerts[0].endswith("And 4 more.")


def test_no_plan_is_said_aloud(caller, alerts):
    cell(caller, "LabourAvailable").value = 30
    buttons.optimise()
    assert len(alerts) == 1
    assert "Summary" in caller.sheet_names


def test_a_busy_excel_is_tried_again(caller, typed, alerts, monkeypatch):
    monkeypatch.setattr(session, "PATIENCE", 60)
    tries = fail_writes(monkeypatch, caller, TimeoutError("Excel is busy"), times=2)
    buttons.check_plan()
    assert tries == ["manual"] * 3
    assert caller.sheets["Plan"]["BA6"].value == 242
    assert alerts == []


@pytest.mark.parametrize("error", [TimeoutError("Excel is busy"), Refusal("It is protected.")])
def test_a_refused_plan_is_saved_elsewhere(caller, alerts, documents, monkeypatch, error):
    (documents / "PCSched result.xlsx").write_text("an earlier one")
    fail_writes(monkeypatch, caller, error)
    buttons.optimise()
    saved = documents / "PCSched result 2.xlsx"
    assert str(error).rstrip(".") in alerts[0]
    assert alerts[0].endswith(str(saved))
    assert (documents / "PCSched result.xlsx").read_text() == "an earlier one"
    with engine.open_book(saved) as book:
        plan = sheets.stored_plan(book)
    assert pcsched.score(read_inputs(caller).problem, plan).fitness == 6604.70


def test_without_a_documents_folder_or_a_message_box_the_plan_is_still_found(
    caller, typed, documents, tmp_path, monkeypatch
):
    documents.rmdir()
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.delattr(App, "alert")
    fail_writes(monkeypatch, caller, TimeoutError())
    with pytest.raises(SystemExit, match=r"PCSched result\.xlsx"):
        buttons.check_plan()
    assert (tmp_path / "PCSched result.xlsx").exists()


def test_settings_come_back_after_an_interruption(caller, typed, monkeypatch):
    tries = fail_writes(monkeypatch, caller, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        buttons.check_plan()
    assert tries == ["manual"]


def test_a_failed_search_is_not_repeated(monkeypatch):
    searches = []
    monkeypatch.setattr(pcsched, "solve", lambda *_, **__: searches.append(1) or 1 / 0)
    with pytest.raises(ZeroDivisionError):
        buttons.optimise()
    assert searches == [1]


def test_an_excel_that_cannot_be_read_gets_plain_advice(alerts, monkeypatch):
    def busy(*_, **__):
        raise TimeoutError("Excel is busy")

    monkeypatch.setattr(actions.running, "read_inputs", busy)
    buttons.optimise()
    assert "typing in a cell" in alerts[0]


def test_a_second_click_does_nothing(caller, typed, alerts, monkeypatch):
    write, bars = actions.Outcome.write, []

    def click_meanwhile(outcome, book):
        buttons.check_plan()
        bars.append(book.app.status_bar)
        write(outcome, book)

    monkeypatch.setattr(actions.Outcome, "write", click_meanwhile)
    buttons.check_plan()
    buttons.check_plan()
    assert bars == ["PCSched: writing the sheets"] * 2
    assert alerts == []


def test_the_workbooks_path_is_never_asked_for(caller, typed, alerts, monkeypatch):
    monkeypatch.delattr(xw.Book, "fullname")
    buttons.check_plan()
    assert alerts == []


def test_new_workbook_opens_a_fresh_file_each_time(documents, monkeypatch):
    opened = []
    monkeypatch.setattr(xw.main.Books, "open", lambda _, path: opened.append(path))
    buttons.new_workbook()
    buttons.new_workbook()
    assert opened == [documents / "PCSched plan.xlsm", documents / "PCSched plan 2.xlsm"]


def test_xlwings_own_retry_loop_on_windows_comes_to_an_end(monkeypatch):
    class ComError(Exception):
        hresult = -2147418111  # Excel rejected the call.

    source = ast.parse((Path(xw.__file__).parent / "_xlwindows.py").read_text("utf-8"))
    source.body = [n for n in source.body if getattr(n, "name", "") == "COMRetryMethodWrapper"]
    windows = SimpleNamespace(
        N_COM_ATTEMPTS=0,
        pywintypes=SimpleNamespace(com_error=ComError),
        types=SimpleNamespace(MethodType=MethodType),
    )
    exec(compile(source, "_xlwindows.py", "exec"), vars(windows))
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", windows)
    monkeypatch.setattr(session, "_COM_PAUSE", 0)
    calls = []

    def rejected():
        calls.append(1)
        assert len(calls) < 1000
        raise ComError

    session.bound_com_retries()
    with pytest.raises(TimeoutError):
        windows.COMRetryMethodWrapper(rejected)()
    assert len(calls) == 20
