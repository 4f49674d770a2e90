"""`pcsched doctor`: follow each link from Excel to Python, and say how to mend a broken one."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import requires, version
from pathlib import Path

import xlwings as xw

from pcsched_xl.install.computer import NO_EXCEL, SCRIPT, Computer, Report, this_computer
from pcsched_xl.install.settings import is_well_formed, recorded_interpreter
from pcsched_xl.shipped import ADD_IN, shipped_file

_INSTALL = "Run `pcsched install`."
_START_SECONDS = 120
_PROBE = (
    "import json, importlib.metadata, pcsched_xl.buttons, xlwings;"
    "print(json.dumps([importlib.metadata.version('pcsched'), xlwings.__version__]))"
)


@dataclass(frozen=True)
class Finding:
    """What was found at one link, and the remedy if it is broken."""

    link: str
    found: str
    remedy: str = ""

    @property
    def passed(self) -> bool:
        return not self.remedy

    @property
    def lines(self) -> list[str]:
        if self.passed:
            return [f"ok       {self.link}: {self.found}"]
        return [f"PROBLEM  {self.link}: {self.found}", f"         {self.remedy}"]


def doctor(computer: Computer | None = None) -> Report:
    """Check the settings, the interpreter, the versions, the DLL or script, and the add-in."""
    computer = computer or this_computer()
    if computer is None:
        return Report(NO_EXCEL)
    findings: list[Finding] = []
    try:
        findings.extend(_findings(computer))
    except OSError as error:
        found = f"cannot read {error.filename}: {error.strerror}"
        findings.append(Finding("Access", found, "Allow access to it, and run this again."))
    lines = [line for finding in findings for line in finding.lines]
    if not all(finding.passed for finding in findings):
        return Report(tuple(lines), 1)
    return Report(
        (
            *lines,
            "All is in place. If Excel shows no PCSched tab, quit it and start it again.",
            "If your company blocks macros, `pcsched optimise BOOK.xlsx` works without them.",
        )
    )


def check_dll(interpreter: Path) -> Finding:
    """The VBA looks beside the interpreter and one folder up, for the DLL that suits Excel."""
    names = [f"xlwings{bits}-{xw.__version__}.dll" for bits in (64, 32)]
    for folder in interpreter.parents[:2]:
        if all((folder / name).exists() for name in names):
            return Finding("DLL", str(folder / names[0]))
    return Finding(
        "DLL",
        f"{' or '.join(names)} is not beside {interpreter} or one folder up",
        "The buttons work without it; the worksheet functions do not. Install PCSched in a "
        "virtual environment, not with `pip --user`, and run `pcsched install` from there.",
    )


def _findings(computer: Computer) -> Iterator[Finding]:
    interpreter = recorded_interpreter(computer)
    if interpreter is None:
        yield Finding("Settings", f"{computer.settings} is missing or names no Python", _INSTALL)
    elif not is_well_formed(computer):
        yield Finding("Settings", f"{computer.settings} has a line Excel cannot read", _INSTALL)
    else:
        yield Finding("Settings", str(computer.settings))
    if interpreter is not None:
        yield from _check_interpreter(interpreter)
    if computer.script:
        remedy = "Delete it if it is there, then run `pcsched install`."
        yield _check_copy("Script", computer.script, SCRIPT, remedy)
    else:
        yield check_dll(interpreter or computer.interpreter)
    remedy = "Quit Excel, then run `pcsched install`."
    yield _check_copy("Add-in", computer.add_in, shipped_file(ADD_IN), remedy)


def _check_interpreter(interpreter: Path) -> Iterator[Finding]:
    """Start it as Excel does."""
    if not (interpreter.is_absolute() and interpreter.is_file()):
        yield Finding("Interpreter", f"there is no {interpreter}", _INSTALL)
        return
    try:
        probe = subprocess.run(
            [interpreter, "-P", "-c", _PROBE],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_START_SECONDS,
            check=True,
        )
        ours, bridge = json.loads(probe.stdout.strip().rpartition("\n")[2])
    except (OSError, ValueError, subprocess.SubprocessError) as error:
        said = error.stderr if isinstance(error, subprocess.CalledProcessError) else ""
        reason = said.strip().rpartition("\n")[2] or "it gave no answer"
        remedy = "Install the package again, then run `pcsched install`."
        yield Finding("Interpreter", f"{interpreter} cannot start PCSched: {reason}", remedy)
        return
    yield Finding("Interpreter", str(interpreter))
    found, needed = f"PCSched {ours}, xlwings {bridge}", _pinned_xlwings()
    if ours != version("pcsched"):
        yield Finding("Versions", f"Excel uses {found}; this is {version('pcsched')}", _INSTALL)
    elif bridge != needed:
        remedy = f'Run: "{interpreter}" -m pip install xlwings=={needed}'
        yield Finding("Versions", f"{found}; the add-in needs xlwings {needed}", remedy)
    else:
        yield Finding("Versions", found)


def _pinned_xlwings() -> str:
    """The xlwings that the add-in was built with."""
    pin = "xlwings=="
    return next(line for line in requires("pcsched") or () if line.startswith(pin))[len(pin) :]


def _check_copy(link: str, copy: Path, original: Path, remedy: str) -> Finding:
    if not copy.exists():
        return Finding(link, f"there is no {copy}", _INSTALL)
    if copy.read_bytes() != original.read_bytes():
        return Finding(link, f"{copy} is from another release, or has been changed", remedy)
    return Finding(link, str(copy))
