"""Carrying out each command."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import xlwings as xw

from pcsched import Plan, Result
from pcsched_xl import actions
from pcsched_xl.cli import (
    documents,
    question_documents,
    question_summaries,
    readback,
    summaries,
    undo,
)
from pcsched_xl.cli.arguments import files_of, flags_of
from pcsched_xl.cli.export import write_csv
from pcsched_xl.cli.progress import progress_bar
from pcsched_xl.cli.saving import check_csv, choose_target, save, usual_target
from pcsched_xl.cli.terminal import ask, warn
from pcsched_xl.engine import open_book
from pcsched_xl.grouping import grouped
from pcsched_xl.inputs import Inputs, on_hold
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading.genes import NO_PLAN as NOTHING_TYPED
from pcsched_xl.sheets.finish_dates import require_orders, write_finish_dates
from pcsched_xl.sheets.frontier import NO_FRONTIER

DONE, NO_PLAN = 0, 1

# For each command: the button's own action, then its result as JSON and in words.
_ON_A_BOOK: dict[str, tuple[actions.Action, documents.Maker, summaries.Maker]] = {
    "check": (actions.check_data, readback.document, readback.summary),
    "optimise": (actions.optimise, documents.optimise, summaries.optimise),
    "replan": (actions.replan, documents.replan, summaries.replan),
    "day": (actions.start_the_day, documents.day, summaries.replan),
    "import": (actions.import_orders, documents.import_orders, summaries.import_files),
    "promise": (actions.promise, documents.promise, summaries.promise),
    "score": (actions.check_plan, documents.check, summaries.check),
    "pin": (actions.keep_as_pins, documents.pin, summaries.pin),
    "pick": (actions.use_point, documents.check, summaries.check),
    "why": (actions.why, question_documents.why, question_summaries.why),
    "whatif": (actions.whatif, question_documents.whatif, question_summaries.whatif),
    "frontier": (actions.frontier, question_documents.frontier, question_summaries.frontier),
    "risk": (actions.risk, question_documents.risk, question_summaries.risk),
    "study": (actions.study, question_documents.study, question_summaries.study),
}


def run(arguments: Namespace) -> int:
    if arguments.command in _ON_A_BOOK:
        return _on_a_book(arguments)
    if arguments.command == "new":
        from pcsched_xl.cli import new

        return new.run(arguments)
    if arguments.command == "undo":
        return undo.run(arguments)
    return _set_up(arguments.command)


def _on_a_book(arguments: Namespace) -> int:
    action, as_document, as_lines = _ON_A_BOOK[arguments.command]
    if arguments.add:
        action = actions.add_order

    warned: set[Notice] = set()

    def on_read(inputs: Inputs) -> None:
        warn(inputs.warnings)
        warned.update(inputs.warnings)
        if arguments.finish_dates:
            require_orders(inputs.problem)

    options = actions.Options(
        overrides=dict(arguments.set),
        tables=files_of(arguments),
        flags=flags_of(arguments),
        genes=arguments.genes or None,
        product=arguments.product,
        quantity=arguments.quantity,
        name=arguments.name,
        deadline=arguments.by,
        point=arguments.point,
        cluster=arguments.cluster,
        folder=arguments.output and arguments.output.resolve().parent,
        on_read=on_read,
    )
    with redirect_stdout(sys.stderr), _as_caller(arguments.book) as book:
        target = choose_target(book, arguments)
        check_csv(book, arguments, target)
        with _pointing_to_results(arguments.book), progress_bar() as progress:
            outcome = action(book, options=options, progress=progress)
        warn(each for each in outcome.inputs.warnings if each not in warned)
        if target:
            save(book, outcome, target)
    saved = [target] if target else []
    if arguments.csv and (plan := _plan_of(outcome.value)):
        write_csv(plan, arguments.csv)
        saved.append(arguments.csv)
    if arguments.finish_dates and (plan := _plan_of(outcome.value)):
        write_finish_dates(outcome.inputs.problem, plan, arguments.finish_dates)
        saved.append(arguments.finish_dates)
    if arguments.json:
        document = as_document(outcome) | {
            "on_hold": on_hold(outcome.inputs.problem),
            "warnings": [str(notice) for notice in grouped(outcome.inputs.warnings)],
            "questions": documents.of_questions(outcome.inputs.questions),
            "output": str(target) if target else None,
        }
        print(json.dumps(documents.strict(document), allow_nan=False))
    else:
        told, asked = [*as_lines(outcome)], [*ask(outcome.inputs.questions)]
        body = asked + told if arguments.command == "check" else told + asked
        lines = [outcome.announcement, *body, *summaries.overrides(outcome.inputs)]
        print(*lines, *(f"Saved {path}" for path in saved), sep="\n")
    return DONE if outcome.ok else NO_PLAN


def _plan_of(value: Plan | Result | actions.Replanned | actions.Pinned) -> Plan | None:
    found = value.result if isinstance(value, actions.Replanned) else value
    return found.plan if isinstance(found, Result | actions.Pinned) else found


@contextmanager
def _pointing_to_results(source: Path) -> Iterator[None]:
    """A run leaves BOOK as it was, so the plan that seems to be missing may be in BOOK-plan."""
    try:
        yield
    except Refusal as refusal:
        results = usual_target(source)
        missing = refusal.notices[0].message in (NOTHING_TYPED, NO_FRONTIER)
        if not (missing and results.exists()):
            raise
        hint = f"Earlier results are in {results}: try the command on that file."
        raise Refusal(f"{refusal} {hint}") from None


@contextmanager
def _as_caller(path: Path) -> Iterator[xw.Book]:
    """The file as xlwings' calling workbook, which is what a button's action is given."""
    with open_book(path) as book:
        book.set_mock_caller()
        try:
            yield xw.Book.caller()
        finally:
            del xw.Book._mock_caller


def _set_up(command: str) -> int:
    from pcsched_xl import install

    steps = {"install": install.install, "uninstall": install.uninstall, "doctor": install.doctor}
    report = steps[command]()
    print(*report.lines, sep="\n")
    return report.status
