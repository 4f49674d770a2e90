"""The built bridge module, run by pyOpenVBA's interpreter as Windows and as Mac would compile it.

Files, the shell and the DLL are stand-ins. What counts is the command that would be run.
"""

import json
import re
import subprocess
import sys

import pytest
from pyopenvba import ExcelFile
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import Interpreter
from pyopenvba.interpreter._preprocess import strip_directives
from xlwings.utils import prepare_sys_path

from pcsched_xl.shipped import ADD_IN, WORKBOOK, shipped_file

COMMAND = "from pcsched_xl import buttons; buttons.optimise()"
PYTHON = r"C:\My Tools\Scripts\python.exe"
STAND_INS = {
    "GetConfigFromFile": "GetConfigFromFile = Setting(sFile, sName) <> vbNullString\n"
    "sValue = Setting(sFile, sName)",
    "FileExists": f'FileExists = (FileSpec = "{PYTHON}")',
    "WScript": "Set WScript = New Outside",
    "CreateGUID": 'CreateGUID = "guid"',
    "ReadFile": 'ReadFile = ""',
    "GetMacDir": 'GetMacDir = "/sandbox"',
}
OUTSIDE = """
Public Name, FullName, Path, Hwnd, StatusBar
Public Function Run(command, style, wait)
    Debug.Print command
End Function
Public Function ExpandEnvironmentStrings(text)
    ExpandEnvironmentStrings = text
End Function
"""
# The workbook has no Sheets or Worksheets: any look at its contents fails the test.
HOST = """
Public ActiveWorkbook As New Outside
Public Application As New Outside
Sub OpenWorkbook(name)
    ActiveWorkbook.Name = name
    ActiveWorkbook.FullName = "https://stranger.example/" & name
    Application.Name = "Microsoft Excel"
    Application.Path = "/Excel.app"
    Application.Hwnd = 7
End Sub
Function Environ(name)
    Environ = "<" & name & ">"
End Function
Function AppleScriptTask(script, handler, parameters)
    Debug.Print script & "|" & parameters
End Function
"""


def module_text(name):
    with ExcelFile(shipped_file(name)) as file:
        return file.get_module("xlwings").replace("\r\n", "\n")


def excel(*, mac=False, workbook="plan.xlsx", **settings):
    source = re.sub(
        r"(?m)^(#Const .*?) '.*", r"\1", module_text(ADD_IN)
    )  # It takes no comment there.
    source = strip_directives(source, constants={"Mac": mac})
    for name, body in STAND_INS.items():
        procedure = rf"^(Private Function {name}\(.*?\n).*?^End Function"
        source = re.sub(
            procedure,
            lambda found, body=body: f"{found[1]}{body}\nEnd Function",
            source,
            flags=re.M | re.S,
        )
    source = re.sub(r"^ *Kill .*", "", source, flags=re.M)
    own_file = "/sandbox/pcsched.conf" if mac else r"<USERPROFILE>\.pcsched\pcsched.conf"
    lookups = "".join(
        f'If file = "{own_file}" And key = "{key}" Then Setting = "{value}"\n'
        for key, value in settings.items()
    )
    vba = Interpreter()
    vba.add_module(OUTSIDE, name="Outside", kind="class")
    vba.add_module(f"{HOST}Function Setting(file, key)\n{lookups}End Function\n", name="Host")
    vba.add_module(source)
    vba.run("OpenWorkbook", [workbook])
    return vba


def test_both_files_have_the_same_bridge():
    assert module_text(WORKBOOK) == module_text(ADD_IN)


def test_windows_starts_the_recorded_python_and_nothing_from_the_workbooks_folder():
    vba = excel(INTERPRETER_WIN=PYTHON)
    vba.run("RunPython", [COMMAND])
    assert vba.console == [
        rf'<SystemRoot>\System32\cmd.exe /C C: & cd "C:\My Tools\Scripts" & "{PYTHON}" -P -B -c '
        rf'"import xlwings.utils;xlwings.utils.prepare_sys_path(\"false;;;;;\"); {COMMAND}"  '
        r'--wb="plan.xlsx" --from_xl=1 --app="/Excel.app\Microsoft Excel" --hwnd="7" '
        r'2> "<Temp>\xlwings-guid.log" '
    ]


def test_worksheet_functions_start_python_by_the_same_rules():
    command = excel(INTERPRETER_WIN=PYTHON).run("XLPyCommand")
    assert command.startswith(rf'<SystemRoot>\System32\cmd.exe  /K ""{PYTHON}" -P -B -c ')
    assert r"prepare_sys_path(\"false;;;;;\")" in command


@pytest.mark.parametrize(("setting", "added"), [("", []), (";/mine;;", ["/mine"])])
def test_only_the_users_folders_join_the_python_path(setting, added, monkeypatch):
    vba = excel(mac=True, INTERPRETER_MAC="/bin/python", PYTHONPATH=setting)
    vba.run("RunPython", [COMMAND])
    path = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "path", path)
        prepare_sys_path(vba.console[0].split("|")[1])
    assert path == added


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
@pytest.mark.parametrize("workbook", ["plan.xlsx", 'Ann\'s "K$" $(date) `date` \\.xlsx'])
def test_the_macs_shell_gets_paths_and_names_as_text(workbook, tmp_path):
    python = tmp_path / "Ann's $tools" / "python"
    python.parent.mkdir()
    python.write_text(f"#!{sys.executable}\nimport json, sys; print(json.dumps(sys.argv[1:]))")
    python.chmod(0o755)
    vba = excel(mac=True, workbook=workbook, INTERPRETER_MAC=python)
    vba.run("RunPython", [COMMAND])
    script, _, interpreter, command, name, *_ = vba.console[0].split("|")
    assert script.endswith(".applescript")
    # Joined as the AppleScript joins them.
    shell = subprocess.run(
        f'{interpreter} -c "{command}" "--wb={name}"', shell=True, capture_output=True, check=True
    )
    assert json.loads(shell.stdout) == ["-P", "-c", COMMAND, f"--wb={workbook}"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "not set up"),
        ({"mac": True}, "not set up"),
        ({"INTERPRETER_WIN": "python"}, "not set up"),
        ({"INTERPRETER_WIN": r"C:\gone\python.exe"}, "moved or is gone"),
        ({"INTERPRETER_WIN": PYTHON, "workbook": "x=1.xlsx"}, "under a name without"),
        ({"INTERPRETER_WIN": PYTHON, "workbook": "%PATH%.xlsx"}, "under a name without"),
    ],
)
def test_a_button_that_cannot_work_says_what_to_do(settings, words):
    vba = excel(**settings)
    with pytest.raises(VBARuntimeError, match=words):
        vba.run("RunPython", [COMMAND])
    assert vba.console == []


@pytest.mark.parametrize(("mac", "words"), [(True, "Windows. Use Check plan"), (False, "install")])
def test_a_worksheet_function_that_cannot_work_says_what_to_do(mac, words):
    with pytest.raises(VBARuntimeError, match=words):
        excel(mac=mac, INTERPRETER_MAC="/bin/python").run("XLPy")


@pytest.mark.parametrize(
    ("procedure", "arguments"),
    [
        ("RunPython", ["print(1)"]),
        ("RunPython", [f"{COMMAND}; print()"]),
        ("ExecuteWindows", [False, "print(1)", PYTHON]),
    ],
)
def test_only_a_buttons_command_is_run(procedure, arguments):
    vba = excel(INTERPRETER_WIN=PYTHON)
    vba.run("RunPython", [COMMAND])
    vba.run(procedure, arguments)
    assert len(vba.console) == 1
