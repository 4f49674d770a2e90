import sys
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pytest
import xlwings as xw

import pcsched
from pcsched_xl.install import doctor, install, uninstall
from pcsched_xl.install.computer import SCRIPT, Computer, this_computer
from pcsched_xl.install.settings import read_settings, recorded_interpreter
from pcsched_xl.shipped import ADD_IN, shipped_file

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in Python is a script")

VERSION = version("pcsched")
HEALTHY = f"""echo '["{VERSION}", "{xw.__version__}"]'"""


@pytest.fixture(autouse=True)
def warmed(monkeypatch):
    calls = []
    monkeypatch.setattr(pcsched, "warm_up", lambda: calls.append(True))
    return calls


def make_python(folder, script=HEALTHY):
    """A virtual environment as pip leaves it on Windows, with a script for an interpreter."""
    python = folder / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True, exist_ok=True)
    python.write_text(f"#!/bin/sh\n{script}\n")
    python.chmod(0o755)
    for bits in (32, 64):
        (folder / f"xlwings{bits}-{xw.__version__}.dll").touch()
    return python


@pytest.fixture
def windows(tmp_path):
    home = tmp_path / "home"
    return Computer.windows(home, home / "AppData/Roaming", make_python(tmp_path / "my tools"))


@pytest.fixture
def mac(tmp_path):
    return Computer.mac(tmp_path / "home", make_python(tmp_path / "my tools"))


@pytest.fixture(params=["windows", "mac"])
def computer(request):
    return request.getfixturevalue(request.param)


def files(computer):
    return {
        path.relative_to(computer.home).as_posix(): path.read_bytes()
        for path in computer.home.rglob("*")
        if path.is_file()
    }


def problems(computer):
    report = doctor(computer)
    found = [line.split()[1].rstrip(":") for line in report.lines if line.startswith("PROBLEM")]
    assert report.status == (1 if found else 0)
    return found


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_windows_gets_the_add_in_and_the_interpreter(windows, warmed):
    assert install(windows).status == 0
    assert files(windows) == {
        ".pcsched/pcsched.conf": f'"INTERPRETER_WIN","{windows.interpreter}"\r\n'.encode(),
        "AppData/Roaming/Microsoft/Excel/XLSTART/PCSched.xlam": shipped_file(ADD_IN).read_bytes(),
    }
    assert warmed


def test_mac_gets_the_script_too(mac):
    assert install(mac).status == 0
    assert set(files(mac)) == {
        "Library/Containers/com.microsoft.Excel/Data/pcsched.conf",
        f"Library/Application Scripts/com.microsoft.Excel/xlwings-{xw.__version__}.applescript",
        "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/"
        "Excel/PCSched.xlam",
    }
    assert mac.script.read_bytes() == SCRIPT.read_bytes()
    assert read_settings(mac)["INTERPRETER_MAC"] == str(mac.interpreter)


def test_a_second_install_changes_nothing_and_uninstall_leaves_nothing(computer):
    install(computer)
    first = files(computer)
    assert install(computer).status == 0
    assert files(computer) == first
    assert uninstall(computer).status == 0
    assert files(computer) == {}
    assert uninstall(computer).lines == ("PCSched was not installed in Excel.",)


def test_an_existing_xlwings_is_left_alone(computer):
    put(computer.xlwings_settings, '"INTERPRETER","theirs"\n')
    put(computer.add_in.with_name("xlwings.xlam"), "theirs")
    if computer.script:
        put(computer.script, "theirs")
    theirs = files(computer)
    install(computer)
    assert theirs.items() < files(computer).items()
    uninstall(computer)
    assert files(computer) == theirs


def test_the_script_stays_for_an_xlwings_that_came_later(mac):
    install(mac)
    put(mac.xlwings_settings, "")
    uninstall(mac)
    assert mac.script.exists()


def test_install_keeps_the_users_settings_and_mends_the_file(computer):
    put(computer.settings, f'"PYTHONPATH","mine"\n\n"{computer.interpreter_key}","old"\n')
    assert "Settings" in problems(computer)
    install(computer)
    assert read_settings(computer)["PYTHONPATH"] == "mine"
    assert problems(computer) == []


@pytest.mark.parametrize(("system", "variable"), [("windows", "%USERPROFILE%"), ("mac", "$HOME")])
def test_a_home_folder_in_another_alphabet_goes_by_its_variable(tmp_path, system, variable):
    home = tmp_path / "Наташа"
    python = make_python(home / "pcsched")
    computer = (
        Computer.mac(home, python) if system == "mac" else Computer.windows(home, home, python)
    )
    assert install(computer).status == 0
    assert f'"{variable}/pcsched/Scripts/python.exe"' in computer.settings.read_text()
    assert recorded_interpreter(computer) == python


def test_a_path_that_excel_cannot_read_is_refused(computer, tmp_path):
    computer = replace(computer, interpreter=make_python(tmp_path / "工具"))
    report = install(computer)
    assert report.status == 1
    assert "A to Z" in report.lines[-1]
    assert files(computer) == {}


def test_an_add_in_that_excel_holds_open_stays_whole(windows, monkeypatch):
    install(windows)
    windows.add_in.write_bytes(b"an older release")

    def locked(path, target):
        raise PermissionError(13, "Access is denied", str(path), None, str(target))

    monkeypatch.setattr(Path, "replace", locked)
    report = install(windows)
    assert report.status == 1
    assert str(windows.add_in) in report.lines[-2]
    assert "Quit Excel" in report.lines[-1]
    assert [path.read_bytes() for path in windows.add_in.parent.iterdir()] == [b"an older release"]


def test_doctor_before_install(windows, mac):
    assert problems(windows) == ["Settings", "Add-in"]
    assert problems(mac) == ["Settings", "Script", "Add-in"]
    assert "pcsched install" in doctor(mac).lines[1]


def test_doctor_starts_the_real_interpreter(mac):
    mac = replace(mac, interpreter=Path(sys.executable))
    install(mac)
    assert problems(mac) == []


@pytest.mark.parametrize(
    ("script", "link", "words"),
    [
        ("echo \"No module named 'xlwings'\" >&2; exit 1", "Interpreter", "named 'xlwings'"),
        ("true", "Interpreter", "no answer"),
        (HEALTHY.replace(xw.__version__, "0.30.1"), "Versions", f"xlwings=={xw.__version__}"),
        (HEALTHY.replace(VERSION, "0.1"), "Versions", "Excel uses PCSched 0.1"),
    ],
)
def test_doctor_names_what_is_wrong_with_python(computer, script, link, words):
    install(computer)
    make_python(computer.interpreter.parents[1], script)
    assert problems(computer) == [link]
    assert words in "\n".join(doctor(computer).lines)


def test_doctor_finds_each_missing_or_changed_file(computer):
    install(computer)
    computer.add_in.write_bytes(b"an older release")
    computer.interpreter.unlink()
    (computer.script or next(computer.interpreter.parents[1].glob("*64*.dll"))).unlink()
    assert problems(computer) == ["Interpreter", "Script" if computer.script else "DLL", "Add-in"]


def test_install_warns_of_a_missing_dll(windows):
    next(windows.interpreter.parents[1].glob("*.dll")).unlink()
    report = install(windows)
    assert report.status == 0
    assert any("virtual environment" in line for line in report.lines)


def test_the_system_decides_the_folders(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("APPDATA", str(tmp_path / "roaming"))
    python = Path(sys.executable)
    monkeypatch.setattr(sys, "platform", "win32")
    assert this_computer() == Computer.windows(tmp_path, tmp_path / "roaming", python)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert this_computer() == Computer.mac(tmp_path, python)


@pytest.mark.parametrize("command", [install, uninstall, doctor])
def test_linux_is_pointed_to_the_command_line(command, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "linux")
    report = command()
    assert report.status == 0
    assert "no Excel" in report.lines[0]
    assert "  pcsched optimise plan.xlsx" in report.lines
    assert not list(tmp_path.iterdir())
