"""The shipped workbook's VBA, run in LibreOffice with only the xlwings module replaced."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from pcsched import score
from pcsched_xl import buttons
from pcsched_xl.functions import refresh_cached
from pcsched_xl.install.computer import Computer
from pcsched_xl.live.directory import DIRECTORY
from pcsched_xl.sheets.writing.basis import NOTICE
from pcsched_xl.shipped import ADD_IN, WORKBOOK
from tests.paper_case import TABLE_2, paper_problem
from tests.xl.excel import windows
from tests.xl.excel.ribbon import controls
from tests.xl.sheets.outcomes import write_plan
from tests.xl.validators import missing, require

SYSTEM_PYTHON = Path("/usr/bin/python3")


def sent(action):
    return f"from pcsched_xl import buttons; buttons.{action}()"


OPTIMISE = sent("optimise")


class Office:
    """Talks to `uno_driver`, and plays xlwings' part in what the VBA asks of Python."""

    def __init__(self, driver):
        self.driver = driver
        self.book = None
        self.commands = []
        self.meanwhile = ""

    def ask(self, *request):
        self._send(request)
        while "answer" not in (message := json.loads(self.driver.stdout.readline())):
            reply = ""
            try:
                reply = getattr(self, message["call"])(*message["arguments"])
            finally:
                self._send(reply)
        return message["answer"]

    def _send(self, message):
        print(json.dumps(message), file=self.driver.stdin, flush=True)

    def RunPython(self, command):  # noqa: N802
        self.commands.append(command)
        return self.meanwhile if len(self.commands) == 1 else ""

    def CallUDF(self, module, function, plan):  # noqa: N802
        sheet, address = plan.lstrip("$").split(".")
        sheet = self.book.sheets[sheet]
        rows = windows.call(function, sheet[address], sheet["A1"], module)
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def driver(tmp_path_factory, home):
    soffice = require("soffice", "apt-get install libreoffice-calc")
    if not SYSTEM_PYTHON.exists() or subprocess.call([SYSTEM_PYTHON, "-c", "import uno"]):
        missing("LibreOffice's Python bridge", "apt-get install python3-uno")
    profile = tmp_path_factory.mktemp("profile").as_uri()
    command = [SYSTEM_PYTHON, "-P", Path(__file__).with_name("uno_driver.py"), soffice, profile]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        command, env=os.environ | {"USERPROFILE": str(home / "me")}, text=True, **pipes
    ) as run:
        yield run


@pytest.fixture
def office(driver, caller, tmp_path):
    copy = tmp_path / "in LibreOffice.xlsm"
    copy.write_bytes(Path(caller.fullname).read_bytes())
    office = Office(driver)
    office.book = caller
    office.ask("open", str(copy))
    yield office
    office.ask("close")


def test_every_button_sends_its_command(office):
    commands = {}
    for button in controls(WORKBOOK, "button"):
        if button["label"] != "Stop":
            office.commands.clear()
            office.ask("click", f"Buttons.{button['onAction']}")
            commands[button["label"]] = office.commands[:]
    assert commands.pop("Help") == []
    names = {"Re-plan": "replan", "What if": "whatif", "Promise date": "promise"}
    assert commands == {
        label: [sent(names.get(label, label.lower().replace(" ", "_")))] for label in commands
    }
    assert len(commands) == len(buttons.__all__)


def test_stop_leaves_a_file_and_starts_no_python(office, home):
    office.ask("click", "Buttons.PCSchedStop")
    assert office.commands == []
    # Here the path's backslashes are just part of a name.
    windows = Computer.windows(Path("me"), Path(), Path()).settings.with_suffix(".stop")
    assert [path.name for path in home.iterdir()] == ["\\".join(windows.parts)]


def test_result_sheets_say_by_themselves_when_an_input_has_changed(driver, caller):
    def cell(name):
        found = caller.names[name].refers_to_range[0, 0]
        return found.sheet.name, found.get_address(False, False)

    caller.sheets["Products"]["O9"].value = "#N/A"
    write_plan(caller, [1, 2])
    caller.save()
    office = Office(driver)
    office.book = caller
    office.ask("open", caller.fullname)

    def notices():
        rows = [office.ask("recalculate", name, "A1:Z1")[0] for name in ("Summary", "Plan")]
        return [NOTICE in row for row in rows]

    try:
        assert notices() == [False, False]
        for place, new, old in [
            (cell("LabourAvailable"), "251", "250"),
            (cell("FamilyChangeoverHours"), "0", ""),  # a zero is not a blank
            (("Products", "D30"), "0.5", str(caller.sheets["Products"]["D30"].value)),
            (("Products", "B5"), "p1", "P1"),
            (("Products", "B55"), "Typed below the table", ""),
        ]:
            office.ask("calculate", *place, new)
            assert notices() == [True, True], place
            office.ask("calculate", *place, old)
            assert notices() == [False, False], place
        office.ask("calculate", *cell("TimeLimit"), "99")
        assert notices() == [False, False]
    finally:
        office.ask("close")


def test_the_directory_is_true_only_while_it_is_right(driver, caller):
    caller.names["Products"].refers_to = "=Products!$B$4:$N$54"  # LibreOffice needs an address.
    refresh_cached(caller)
    office, answers = Office(driver), []
    office.book = caller
    for change in (None, ("Slots", "=Start!$C$15"), ("Lines", "=Start!$C$15")):
        if change:
            refresh_cached(caller)
            caller.names.add(*change)
        caller.save()
        office.ask("open", caller.fullname)
        answers.append(office.ask("calculate", "Start", "A40", f"={DIRECTORY}"))
        office.ask("close")
    assert answers == [1, 0, 0]


def test_the_sheets_button_optimises(office):
    office.ask("invoke", "Buttons.OptimiseButton")
    assert office.commands == [OPTIMISE]


@pytest.mark.parametrize("meanwhile", ["click again", "be killed", "fail"])
def test_a_run_leaves_excel_ready_for_the_next(office, meanwhile):
    office.meanwhile = meanwhile
    office.ask("click", "Buttons.PCSchedOptimise")
    assert office.commands == [OPTIMISE]
    assert office.ask("invoke", "xlwings.ExcelSettings") == [True, True]
    office.ask("click", "Buttons.PCSchedOptimise")
    assert office.commands == [OPTIMISE] * 2


def test_the_workbooks_groups_give_way_to_the_add_in(office, shipped, tmp_path):
    assert office.ask("click", "xlwings.GroupsShown") is True
    # LibreOffice has no add-ins, but an open workbook of that name looks the same to the VBA.
    (tmp_path / ADD_IN).write_bytes(Path(shipped).read_bytes())
    office.ask("open", str(tmp_path / ADD_IN))
    try:
        assert office.ask("click", "xlwings.GroupsShown") is False
    finally:
        office.ask("close")


def test_a_formula_gives_table_2s_fitness(office, caller):
    caller.sheets["Start"]["A40"].value = TABLE_2
    assert office.ask("calculate", "Start", "A41", "=PCSCHED_FITNESS(A40:AX40)") == 3670.12


def test_the_formulas_sheet_is_recalculated(office, caller):
    caller.names["Slots"].refers_to_range.value = 2
    results = [value for (value,) in office.ask("recalculate", "Formulas", "F6:F11")]
    plan = score(paper_problem(slots=2), TABLE_2)
    finish = plan.schedule["Finish"][0]
    assert results == [plan.fitness, plan.profit, 20, plan.violations[0], "P49", finish]
