"""One run in a live Excel: its lock, its status bar, its settings and its messages."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import xlwings as xw
from filelock import FileLock, Timeout

from pcsched import Progress
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Cell, Refusal
from pcsched_xl.xlsx.address import Area

_T = TypeVar("_T")

PATIENCE = 20.0
"""Seconds to wait for an Excel that is busy, as it is while the planner edits a cell."""

_PAUSE = 1.0
_STATUS_EVERY, _STATUS_STEP = 0.5, 0.1  # seconds and share, so a long run makes no more calls
_COM_ATTEMPTS, _COM_PAUSE = 20, 0.05


class _ComAttempts(int):
    """The limit in xlwings' retry loops on Windows, which ask `attempt < limit` after a failure.

    With a plain number they would spin without a pause, and then raise an error that xlwings takes
    to mean "no such name": an optional input would be dropped in silence.
    """

    def __gt__(self, attempt: int) -> bool:
        if attempt >= int(self):
            raise TimeoutError("Excel is busy")
        if attempt > 1:
            time.sleep(_COM_PAUSE)
        return True


def bound_com_retries() -> None:
    """By default xlwings on Windows repeats a refused call for ever."""
    if engine := sys.modules.get("xlwings._xlwindows"):
        vars(engine)["N_COM_ATTEMPTS"] = _ComAttempts(_COM_ATTEMPTS)


def patiently(attempt: Callable[[], _T], *, until: Callable[[], bool] = bool) -> _T:
    """Try until Excel accepts, PATIENCE runs out, or `until()` is true.

    How a busy Excel shows depends on the system and the call, so all errors but our own refusals
    are tried again.
    """
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return attempt()
        except Refusal:
            raise
        except Exception:
            if until() or time.monotonic() >= deadline:
                raise
            time.sleep(_PAUSE)


@contextmanager
def only_run(app: xw.App) -> Iterator[bool]:
    """Whether no other run is at work in this Excel. The system frees the lock of a killed run."""
    lock = FileLock(Path(tempfile.gettempdir()) / f"pcsched-{app.pid}.lock", timeout=0)
    with ExitStack() as stack:
        try:
            stack.enter_context(lock)
            alone = True
        except Timeout:
            alone = False
        yield alone


@contextmanager
def quiet(app: xw.App) -> Iterator[None]:
    """No redrawing, events, questions or recalculation while sheets are written."""
    wanted = {
        "screen_updating": False,
        "enable_events": False,
        "display_alerts": False,
        "calculation": "manual",
    }
    with ExitStack() as stack:
        for name, value in wanted.items():
            stack.enter_context(_setting(app, name, value))
        yield


@contextmanager
def _setting(app: xw.App, name: str, value: object) -> Iterator[None]:
    before = patiently(lambda: getattr(app, name))
    try:
        patiently(lambda: setattr(app, name, value))
        yield
    finally:
        with suppress(Exception):  # Excel may be gone; the other settings still get their turn.
            patiently(lambda: setattr(app, name, before))


class StatusBar:
    """Progress in Excel's status bar. A busy Excel must not stop or slow the search."""

    def __init__(self, app: xw.App) -> None:
        self._app = app
        self._hint = (
            "Click Stop" + (" or press Esc" if sys.platform == "win32" else "") + " to end now."
        )
        self._due = 0.0
        self._shown = Progress("", 0)

    def __enter__(self) -> "StatusBar":
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(Exception):
            self._app.status_bar = False  # Gives the bar back to Excel.

    def __call__(self, progress: Progress) -> None:
        moved = abs(progress.fraction - self._shown.fraction) >= _STATUS_STEP
        if time.monotonic() < self._due or (progress.stage == self._shown.stage and not moved):
            return
        self._shown = progress
        best = "" if progress.best is None else f", best fitness so far {progress.best:,.2f}"
        self.say(f"{progress.stage}, {progress.fraction:.0%}{best}. {self._hint}")
        self._due = max(self._due, time.monotonic() + _STATUS_EVERY)

    def say(self, text: str) -> None:
        try:
            self._app.status_bar = f"PCSched: {text}"
        except Exception:
            self._due = time.monotonic() + PATIENCE


def select(book: xw.Book, cell: Cell) -> None:
    """Take the planner to a cell. A hidden or protected sheet may not allow it."""
    with suppress(Exception):
        port_of(book).show(cell.sheet, Area.parse(cell.address))


def confirm(book: xw.Book, question: str) -> bool:
    answer = book.app.alert(question, title="PCSched", buttons="yes_no", mode="critical")
    return bool(answer == "yes")


def tell(book: xw.Book, message: str) -> None:
    """Show a message box. If Excel will not, xlwings shows what we leave on standard error."""
    try:
        book.app.alert(message, title="PCSched", mode="info")
    except Exception:
        raise SystemExit(message) from None
