"""Where a run's workbook goes, and getting it there."""

import signal
import tempfile
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import xlwings as xw

from pcsched_xl.actions import Outcome
from pcsched_xl.cli.arguments import FILE_FLAGS
from pcsched_xl.engine import check_target
from pcsched_xl.functions import refresh_cached
from pcsched_xl.notices import Notice, Refusal


def choose_target(book: xw.Book, arguments: Namespace) -> Path | None:
    """Where to save, if anywhere. A place that will not do is refused now, before the search."""
    source: Path = arguments.book
    target: Path | None = source if arguments.in_place else arguments.output
    if target is None:
        if arguments.json or arguments.command == "score":
            return None
        target = usual_target(source)
    for flag in FILE_FLAGS:
        if _same(target, getattr(arguments, flag)) and not _same(target, source):
            raise Refusal(f"{target} is the file that --{flag} reads. Save under another name.")
    check_target(book, target)
    return target


def usual_target(source: Path) -> Path:
    return source.with_name(f"{source.stem}-plan{source.suffix}")


def save(book: xw.Book, outcome: Outcome[Any], target: Path) -> None:
    """If the target has become unusable during the search, the work is put somewhere else."""
    with _uninterrupted():
        outcome.write(book)
        refresh_cached(book)
        try:
            book.save(target)
        except Refusal as refusal:
            notices = list(refusal.notices)
            with suppress(Refusal, OSError):
                spare = Path(tempfile.mkdtemp(prefix="pcsched-")) / target.name
                book.save(spare)
                notices.append(Notice(f"The results were saved in {spare} instead."))
            raise Refusal(notices) from None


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
