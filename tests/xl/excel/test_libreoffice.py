"""The shipped workbook's VBA, run in LibreOffice with only the xlwings module replaced."""

import json
import subprocess
from pathlib import Path

import pytest

from pcsched import score
from pcsched_xl import sheets
from pcsched_xl.shipped import ADD_IN, WORKBOOK
from tests.paper_case import TABLE_2, paper_problem
from tests.xl.excel import windows
from tests.xl.excel.ribbon import controls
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
def driver(tmp_path_factory):
    soffice = require("soffice", "apt-get install libreoffice-calc")
    if not SYSTEM_PYTHON.exists() or subprocess.call([SYSTEM_PYTHON, "-c", "import uno"]):
        missing("LibreOffice's Python bridge", "apt-get install python3-uno")
    profile = tmp_path_factory.mktemp("profile").as_uri()
    command = [SYSTEM_PYTHON, "-P", Path(__file__).with_name("uno_driver.py"), soffice, profile]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:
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


def test_every_button_does_its_job(office, caller, documents):
    for name, value in {"Slots": 22, "Generations": 2, "Population": 6, "RiskRuns": 20}.items():
        caller.names[name].refers_to_range.value = value
    added = {}
    for button in controls(WORKBOOK, "button"):
        office.commands.clear()
        office.ask("click", f"Buttons.{button['onAction']}")
        before = set(caller.sheet_names)
        for command in office.commands:
            exec(command, {})
        added[button["label"]] = (office.commands[:], set(caller.sheet_names) - before)
    assert added == {
        "Optimise": ([sent("optimise")], {"Summary", "Schedule", "Gantt", "Why", "Search"}),
        "Check plan": ([sent("check_plan")], set()),
        "Why": ([sent("why")], set()),
        "What if": ([sent("whatif")], {"What if"}),
        "Frontier": ([sent("frontier")], {"Frontier"}),
        "Use point": ([sent("use_point")], set()),
        "Risk": ([sent("risk")], {"Risk"}),
        "Study": ([sent("study")], {"Study"}),
        "New workbook": ([sent("new_workbook")], set()),
        "Help": ([], set()),
    }
    assert [path.name for path in documents.iterdir()] == ["PCSched plan.xlsm"]
    [message] = caller.app.impl.alerts  # A file has no Excel to open the new workbook in.
    assert "PCSched plan.xlsm" in message
    assert sheets.stored_plan(caller) == sheets.picked_point(caller)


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
