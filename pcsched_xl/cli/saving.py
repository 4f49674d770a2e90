"""Where a run's workbook goes, and getting it there."""

import os
import signal
import tempfile
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import xlwings as xw

from pcsched.model.fields import PROBLEM_CELLS
from pcsched_xl.actions import Outcome
from pcsched_xl.cli.arguments import ONLY_ANSWER, files_of
from pcsched_xl.cli.terminal import warn
from pcsched_xl.engine import check_target
from pcsched_xl.functions import refresh_cached
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.sheets import remembered_files

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".xlam", ".ods")


def choose_target(book: xw.Book, arguments: Namespace) -> Path | None:
    """Where to save, if anywhere. A place that will not do is refused now, before the search."""
    source: Path = arguments.book
    target: Path | None = source if arguments.in_place else arguments.output
    if target is None:
        if arguments.json or (arguments.command in ONLY_ANSWER and not arguments.add):
            return None
        target = usual_target(source)
    for name, path in _files_read(book, arguments).items():
        if _same(target, path) and not _same(target, source):
            reads = f"--{name.lower()} reads" if name in files_of(arguments) else f"{name} is from"
            raise Refusal(f"{target} is the file that {reads}. Save under another name.")
    check_target(book, target)
    return target


def check_csv(book: xw.Book, arguments: Namespace, target: Path | None) -> None:
    """Refuse, before the search, a place for a CSV file that cannot or must not be written."""
    used = [
        path for path in (arguments.book, target, *_files_read(book, arguments).values()) if path
    ]
    for flag, path in (("--csv", arguments.csv), ("--finish-dates", arguments.finish_dates)):
        if path is None:
            continue
        if any(_same(path, other) or path.resolve() == other.resolve() for other in used):
            raise Refusal(f"This run already uses {path}. Give {flag} another name.")
        if path.suffix.lower() in _WORKBOOKS:
            raise Refusal(f"{flag} writes plain text, so {path} is the wrong name. End it in .csv.")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise Refusal(
                f"{path} cannot be written. Give {flag} a file in a folder that is there."
            )
        used.append(path)


def usual_target(source: Path) -> Path:
    return source.with_name(f"{source.stem}-plan{source.suffix}")


def save(book: xw.Book, outcome: Outcome[Any], target: Path) -> None:
    """If the target has become unusable during the search, the work is put somewhere else."""
    with _uninterrupted():
        warn(outcome.write(book))
        inputs = outcome.inputs
        overridden = any(cell.name in inputs.overrides for cell in PROBLEM_CELLS)
        as_read = not (overridden or inputs.tables or outcome.write_own)
        refresh_cached(book, inputs.problem if as_read else None)
        save_as(book, target)


def save_as(book: xw.Book, target: Path) -> None:
    try:
        book.save(target)
    except Refusal as refusal:
        notices = list(refusal.notices)
        with suppress(Refusal, OSError):
            spare = Path(tempfile.mkdtemp(prefix="pcsched-")) / target.name
            book.save(spare)
            notices.append(Notice(f"The results were saved in {spare} instead."))
        raise Refusal(notices) from None


def _files_read(book: xw.Book, arguments: Namespace) -> dict[str, Path]:
    return (remembered_files(book) if arguments.command == "day" else {}) | files_of(arguments)


def _same(one: Path, other: Path | None) -> bool:
    try:
        return other is not None and one.samefile(other)
    except OSError:
        return False


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """A late or repeated Ctrl-C must not throw away the plan that is being saved."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
