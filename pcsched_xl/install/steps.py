"""Putting the add-in, the settings and the Mac script in place, and taking them away."""

from contextlib import suppress
from pathlib import Path

import pcsched
from pcsched_xl.install.checks import check_dll
from pcsched_xl.install.computer import NO_EXCEL, SCRIPT, Computer, Report, this_computer
from pcsched_xl.install.settings import interpreter_setting, read_settings, settings_bytes
from pcsched_xl.shipped import ADD_IN, shipped_file

# Records that the Mac script was not there before, so that uninstall may remove it.
_OUR_SCRIPT = "INSTALLED_SCRIPT"


def install(computer: Computer | None = None) -> Report:
    """Set Excel up to use this Python. Running it again changes only what is out of date."""
    computer = computer or this_computer()
    if computer is None:
        return Report((*NO_EXCEL, _warm_up()))
    lines: list[str] = []
    try:
        settings = read_settings(computer)
        settings[computer.interpreter_key] = interpreter_setting(computer)
        if computer.script and not computer.script.exists():
            settings[_OUR_SCRIPT] = computer.script.name
        _put(computer.settings, settings_bytes(computer, settings))
        lines.append(f"Excel will use {computer.interpreter} (noted in {computer.settings}).")
        if computer.script:
            if settings.get(_OUR_SCRIPT) == computer.script.name:
                _put(computer.script, SCRIPT.read_bytes())
            lines.append(f"The script that starts Python is {computer.script}.")
        _put(computer.add_in, shipped_file(ADD_IN).read_bytes())
        lines.append(f"The add-in is {computer.add_in}.")
    except UnicodeEncodeError:
        advice = "Install PCSched in a folder whose name has only the letters A to Z."
        return Report((f"Excel cannot read the path {computer.interpreter}.", advice), 1)
    except OSError as error:
        return Report((*lines, *_refused(error, "install")), 1)
    if not computer.script and not (dll := check_dll(computer.interpreter)).passed:
        lines += dll.lines
    lines += [_warm_up(), "Done. Quit Excel if it is open, then start it: it has a PCSched tab."]
    return Report(tuple(lines))


def uninstall(computer: Computer | None = None) -> Report:
    """Remove what `install` put in place, and nothing else."""
    computer = computer or this_computer()
    if computer is None:
        return Report(NO_EXCEL)
    lines: list[str] = []
    try:
        ours = [computer.add_in]
        script = computer.script
        ours_alone = script and read_settings(computer).get(_OUR_SCRIPT) == script.name
        if script and ours_alone and not computer.uses_xlwings:
            ours.append(script)
        for path in (*ours, computer.settings):
            if path.exists():
                path.unlink()
                lines.append(f"Removed {path}.")
    except OSError as error:
        return Report((*lines, *_refused(error, "uninstall")), 1)
    if not computer.script:
        with suppress(OSError):  # The folder stays if the user keeps anything else in it.
            computer.settings.parent.rmdir()
    if not lines:
        return Report(("PCSched was not installed in Excel.",))
    return Report((*lines, "Your workbooks are untouched."))


def _put(path: Path, content: bytes) -> None:
    """Write a file whole or not at all. One that is already right may be open in Excel."""
    if path.exists() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.new")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _refused(error: OSError, command: str) -> tuple[str, str]:
    return (
        f"Could not change {error.filename2 or error.filename or 'a file'}: {error.strerror}.",
        f"Quit Excel, allow access if the system asks, and run `pcsched {command}` again.",
    )


def _warm_up() -> str:
    pcsched.warm_up()
    return "The search is compiled, so the first run will start at once."
