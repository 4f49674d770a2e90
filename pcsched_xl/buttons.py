"""What the ribbon's buttons run. Saved workbooks call these functions by name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

import xlwings as xw

from pcsched_xl import actions, intake
from pcsched_xl.actions import picking
from pcsched_xl.excel.application import choose_file, choose_files
from pcsched_xl.excel.port import Port
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.excel.windows import WindowsPort
from pcsched_xl.grouping import grouped
from pcsched_xl.live import directory, session, stopping
from pcsched_xl.live.folders import make_file
from pcsched_xl.live.rescue import rescue
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading import Inputs
from pcsched_xl.sheets.finish_dates import write_finish_dates
from pcsched_xl.sources import Source
from pcsched_xl.template import create_workbook

__all__ = [
    "add_order",
    "check_data",
    "check_plan",
    "export_dates",
    "frontier",
    "import_files",
    "import_orders",
    "keep_as_pins",
    "new_workbook",
    "optimise",
    "promise",
    "read_again",
    "replan",
    "risk",
    "start_the_day",
    "study",
    "undo",
    "use_point",
    "whatif",
    "why",
]

_Chooser = Callable[[xw.Book], actions.Options | None]

_MOST_NOTICES = 8
_IF_EDITING = "If you are typing in a cell or have a dialog open, finish that and click again."


def start_the_day() -> None:
    _run(actions.start_the_day, announce=True)


def undo() -> None:
    book, app, _ = _caller()
    with session.only_run(app) as alone:
        if not alone:
            return
        with _explaining(book), session.StatusBar(app) as status:
            status.say("putting back the last change")
            try:
                found = session.patiently(lambda: actions.undo(book))
                with session.quiet(app):
                    notices = session.patiently(lambda: found.write(book))
            except Refusal:
                raise
            except Exception as error:
                raise Refusal(f"PCSched could not undo ({error}). {_IF_EDITING}") from error
            raise Refusal([Notice(found.headline), *notices])


def optimise() -> None:
    _run(actions.optimise)


def replan() -> None:
    _run(actions.replan)


def import_orders() -> None:
    def choose(book: xw.Book) -> actions.Options | None:
        path = choose_file(book.app, "Choose the file of orders")
        return actions.Options(orders_file=path) if path else None

    _run(actions.import_orders, choose=choose, announce=True)


def import_files() -> None:
    def choose(book: xw.Book) -> actions.Options | None:
        paths = choose_files(book.app, "Choose your files: orders, products, routes and so on")
        return intake.take(book, picking.picks_of(book, paths)) if paths else None

    _run(actions.import_files, choose=choose, announce=True)


def read_again() -> None:
    def choose(book: xw.Book) -> actions.Options | None:
        return intake.take(book, picking.picks_again(book))

    _run(actions.import_files, choose=choose, announce=True)


def promise() -> None:
    _run(actions.promise, announce=True)


def add_order() -> None:
    _run(actions.add_order, announce=True, amends=True)


def keep_as_pins() -> None:
    _run(actions.keep_as_pins, amends=True)


def export_dates() -> None:
    book, app, _ = _caller()
    with session.only_run(app) as alone:
        if not alone:
            return
        with _explaining(book), session.StatusBar(app) as status:
            status.say("reading the workbook")
            outcome, _, _ = _compute(actions.plan_as_shown, book, app, actions.Options(), status)
            write = partial(write_finish_dates, outcome.inputs.problem, outcome.value)
            path = make_file("PCSched finish dates", ".csv", write)
            raise Refusal(replace(outcome, headline=f"The finish dates are in {path}").announcement)


def check_data() -> None:
    _run(actions.check_data)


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
    book, app, _ = _caller()
    with _explaining(book), session.StatusBar(app) as status:
        status.say("making a new workbook")
        intake.open_new(app, make_file("PCSched plan", ".xlsm", create_workbook))


def _run(
    action: actions.Action,
    *,
    choose: _Chooser | None = None,
    announce: bool = False,
    amends: bool = False,
) -> None:
    """`choose` gives the files to read, or None if there is no more to do.

    With `announce`, the outcome's headline is shown in a message box. An action that `amends` a
    table has no result to save apart.
    """
    book, app, name = _caller()
    with session.only_run(app) as alone:
        if not alone:
            return  # A second click gets no message box: one would hold up the first run's writing.
        with _explaining(book), session.StatusBar(app) as status, stopping.listening(app) as stop:
            if (options := choose(book) if choose else actions.Options()) is None:
                return
            options = replace(options, stop=stop, confirm=partial(session.confirm, book))
            status.say("reading the workbook")
            reads_files = choose or action is actions.start_the_day
            with intake.answerable(book, options.picks) if reads_files else nullcontext():
                outcome, sources, port = _compute(action, book, app, options, status)
            status.say("writing the sheets")
            _write(outcome, sources, port, app, None if choose or amends else name)
            headline = [Notice(outcome.announcement)] if announce or not outcome.ok else []
            # No sheet lists what was made of an imported file, as the summary does for a search.
            of_file = [each for each in outcome.inputs.warnings if choose and not each.cell]
            if told := [*headline, *outcome.alerts, *port.notices, *grouped(of_file)]:
                raise Refusal(told)


def _caller() -> tuple[xw.Book, xw.App, str]:
    def find() -> tuple[xw.Book, xw.App, str]:
        book = xw.Book.caller()
        app, name = book.app, book.name
        # By name: on the Mac the caller is a position, which shifts when another book is closed.
        return app.books[name], app, name

    session.bound_com_retries()
    try:
        return session.patiently(find)
    except Exception as error:
        raise SystemExit(f"PCSched could not reach Excel ({error}). {_IF_EDITING}") from error


def _compute(
    action: actions.Action,
    book: xw.Book,
    app: xw.App,
    options: actions.Options,
    status: session.StatusBar,
) -> tuple[actions.Outcome[Any], Sequence[Source], Port]:
    ports: list[Port] = []
    read: list[Sequence[Source]] = []

    def on_read(inputs: Inputs) -> None:
        read.append(inputs.sources(book) if inputs.sources else ())  # before they can change

    def attempt() -> actions.Outcome[Any]:
        if app.calculation == "manual":
            app.calculate()  # Or inputs that are formulas could be out of date.
        ports.append(port_of(book))
        with holding(ports[-1]):
            return action(book, options=replace(options, on_read=on_read), progress=status)

    try:
        outcome = session.patiently(attempt, until=lambda: bool(read))
    except Exception as error:
        if read or isinstance(error, Refusal):
            raise
        raise Refusal(f"PCSched could not read the workbook ({error}). {_IF_EDITING}") from error
    return outcome, read[-1] if read and not outcome.inputs.tables else (), ports[-1]


def _write(
    outcome: actions.Outcome[Any],
    sources: Sequence[Source],
    read: Port,
    app: xw.App,
    name: str | None,
) -> None:
    """With the workbook's `name`, a refused result is saved apart. An import still has its file."""

    def attempt() -> None:
        with holding(read.for_writing()) as port:
            outcome.write(port.book)
            if sources and isinstance(port, WindowsPort):
                directory.record(port.book, sources)

    try:
        with session.quiet(app):
            session.patiently(attempt)
    except Exception as error:
        causes = [Notice(f"Excel would not take the result: {str(error).rstrip('.')}.")]
        if isinstance(error, Refusal) and error.notices[0].cell:
            causes = list(error.notices)
        end = "It was not completed." if outcome.is_about_a_plan else "The import failed."
        end = f"The result is saved in {rescue(outcome, name)}" if name else end
        raise Refusal([*causes, *read.notices, Notice(end)]) from error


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
        if lines:
            session.tell(book, "\n\n".join(lines))
