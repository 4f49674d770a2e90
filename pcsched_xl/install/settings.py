"""The user's settings file, in the form that VBA's `Input #` reads: "KEY","value" lines."""

import csv
import io
from pathlib import Path

from pcsched_xl.install.computer import Computer


def read_settings(computer: Computer) -> dict[str, str]:
    """The settings by upper-case key. As in the VBA, the first line for a key counts."""
    settings: dict[str, str] = {}
    for row in _rows(computer):
        if len(row) == 2:
            settings.setdefault(row[0].upper(), row[1])
    return settings


def is_well_formed(computer: Computer) -> bool:
    """VBA reads values in pairs, so one odd or blank line spoils every look-up after it."""
    return all(len(row) == 2 for row in _rows(computer))


def settings_bytes(computer: Computer, settings: dict[str, str]) -> bytes:
    """Raises UnicodeEncodeError for a value that Excel could not read back."""
    text = io.StringIO()
    line_end = "\n" if computer.script else "\r\n"
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator=line_end).writerows(settings.items())
    return text.getvalue().encode(computer.encoding)


def interpreter_setting(computer: Computer) -> str:
    """The interpreter's path. A home folder with other than plain letters goes by its variable."""
    path, home = str(computer.interpreter), str(computer.home)
    if not home.isascii() and computer.interpreter.is_relative_to(home):
        return computer.home_variable + path[len(home) :]
    return path


def recorded_interpreter(computer: Computer) -> Path | None:
    """The interpreter that Excel will start."""
    value = read_settings(computer).get(computer.interpreter_key)
    return Path(value.replace(computer.home_variable, str(computer.home), 1)) if value else None


def _rows(computer: Computer) -> list[list[str]]:
    if not computer.settings.exists():
        return []
    text = computer.settings.read_text(computer.encoding, errors="ignore")
    return [next(csv.reader([line]), []) for line in text.splitlines()]
