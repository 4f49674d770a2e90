"""How the planner stops a search: the Stop button or, on Windows, the Esc key.

The button's VBA makes a file beside the settings. Looking for it costs no call to Excel.
"""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import xlwings as xw

from pcsched_xl.install.computer import this_computer

_ESCAPE, _DOWN = 0x1B, 0x8000


def stop_file() -> Path | None:
    """It must agree with StopFile in the VBA."""
    computer = this_computer()
    return computer.settings.with_suffix(".stop") if computer else None


@contextmanager
def listening(app: xw.App) -> Iterator[Callable[[], bool]]:
    """Gives a test of whether the planner has asked to stop since this began."""
    path, pid, asked = stop_file(), app.pid, False

    def forget() -> None:
        with suppress(OSError):
            if path:
                path.unlink()

    def stop() -> bool:
        nonlocal asked
        with suppress(OSError):
            asked = asked or _escape_is_down(pid) or (path is not None and path.exists())
        return asked

    forget()
    try:
        yield stop
    finally:
        forget()


def _escape_is_down(pid: int) -> bool:
    """Only while this Excel is in front: in another program the key means something else."""
    system = getattr(ctypes, "windll", None)
    if system is None or not system.user32.GetAsyncKeyState(_ESCAPE) & _DOWN:
        return False
    front = ctypes.c_ulong()
    system.user32.GetWindowThreadProcessId(system.user32.GetForegroundWindow(), ctypes.byref(front))
    return front.value == pid
