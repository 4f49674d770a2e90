"""What the ribbon's buttons run. Saved workbooks call these functions by name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlwings as xw

from pcsched_xl import actions
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.live import session
from pcsched_xl.live.folders import make_file
from pcsched_xl.live.rescue import rescue
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import Inputs
from pcsched_xl.template import create_workbook

__all__ = [
    "check_plan",
    "frontier",
    "new_workbook",
    "optimise",
    "risk",
    "study",
    "use_point",
    "whatif",
    "why",
]

_MOST_NOTICES = 8
_IF_EDITING = "If you are typing in a cell or have a dialog open, finish that and click again."


def optimise() -> None:
    _run(actions.optimise)


def check_plan() -> None:
    _run(actions.check_plan)


def why() -> None:
    _run(actions.why)


def whatif() -> None:
    _run(actions.whatif)


def frontier() -> None:
    _run(actions.frontier)


def use_point() -> None:
    _run(actions.use_point)


def risk() -> None:
    _run(actions.risk)


def study() -> None:
    _run(actions.study)


def new_workbook() -> None:
    book = _caller()
    with _explaining(book), session.StatusBar(book.app) as status:
        status.say("making a new workbook")
        path = make_file("PCSched plan", ".xlsm", create_workbook)
        try:
            book.app.books.open(path)
        except Exception as error:
            raise Refusal(f"Your new workbook is {path}. Open it from the File menu.") from error


def _run(action: actions.Action) -> None:
    book = _caller()
    with session.only_run(book.app) as alone:
        # A second click gets no message box: one would hold up the first run's writing.
        if alone:
            with _explaining(book), session.StatusBar(book.app) as status:
                status.say("reading the workbook")
                name = session.patiently(lambda: book.name)
                outcome = _compute(action, book, status)
                status.say("writing the sheets")
                _write(outcome, book, name)
                if not outcome.ok:
                    raise Refusal(outcome.headline)


def _caller() -> xw.Book:
    session.bound_com_retries()
    try:
        book = session.patiently(xw.Book.caller)
        # By name: on the Mac the caller is a position, which shifts when another book is closed.
        return session.patiently(lambda: book.app.books[book.name])
    except Exception as error:
        raise SystemExit(f"PCSched could not reach Excel ({error}). {_IF_EDITING}") from error


def _compute(
    action: actions.Action, book: xw.Book, status: session.StatusBar
) -> actions.Outcome[Any]:
    read: list[Inputs] = []

    def on_read(inputs: Inputs) -> None:
        if inputs.sources:
            inputs.sources(book)  # while the cells are as they were read
        read.append(inputs)

    def attempt() -> actions.Outcome[Any]:
        if book.app.calculation == "manual":
            book.app.calculate()  # Or inputs that are formulas could be out of date.
        with holding(port_of(book)):
            return action(book, options=actions.Options(on_read=on_read), progress=status)

    try:
        return session.patiently(attempt, until=lambda: bool(read))
    except Exception as error:
        if read or isinstance(error, Refusal):
            raise
        raise Refusal(f"PCSched could not read the workbook ({error}). {_IF_EDITING}") from error


def _write(outcome: actions.Outcome[Any], book: xw.Book, name: str) -> None:
    def attempt() -> None:
        with holding(port_of(book)):
            outcome.write(book)

    try:
        with session.quiet(book.app):
            session.patiently(attempt)
    except Exception as error:
        cause = f"Excel would not take the result: {str(error).rstrip('.')}."
        raise Refusal(f"{cause}\n\nIt is saved in {rescue(outcome, name)}") from error


@contextmanager
def _explaining(book: xw.Book) -> Iterator[None]:
    """Turn a refusal into a message, with its first cell selected."""
    try:
        yield
    except Refusal as refusal:
        notices = refusal.notices
        if cell := next((notice.cell for notice in notices if notice.cell), None):
            session.select(book, cell)
        lines = [str(notice) for notice in notices[:_MOST_NOTICES]]
        if len(notices) > _MOST_NOTICES:
            lines.append(f"And {len(notices) - _MOST_NOTICES:,} more.")
        session.tell(book, "\n\n".join(lines))
