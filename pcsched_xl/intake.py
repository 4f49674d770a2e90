"""From picked files to a workbook that can be planned, without leaving Excel."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import xlwings as xw

from pcsched_xl import actions, sheets
from pcsched_xl.actions import picking
from pcsched_xl.engine import open_book
from pcsched_xl.excel.application import open_workbook
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.file_tables import COLUMNS, COLUMNS_HEADERS, Pick
from pcsched_xl.grouping import grouped
from pcsched_xl.inputs import Unread
from pcsched_xl.live import session
from pcsched_xl.live.folders import make_file
from pcsched_xl.notices import Notice, Question, Refusal
from pcsched_xl.own_table import text_of
from pcsched_xl.reading import read_tables
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.mapping.rulebook import Rulebook
from pcsched_xl.reading.mapping.stored import read_rulebook
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.own_tables import own_table
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.template import EXAMPLES, write_workbook
from pcsched_xl.template.contents import table
from pcsched_xl.template.own import advice, own
from pcsched_xl.xlsx.address import Area

_TO_PLAN = {"Orders", "Products"}
_ANSWER = (
    "The files could not be read yet. The Columns sheet shows how they were taken: put it right "
    "there, or mend the file, and click {}. Nothing else was changed."
)


def take(book: xw.Book, picks: Sequence[Pick]) -> actions.Options | None:
    """The options for an import into this workbook, or None once a new one is made instead."""
    with session.quiet(book.app):
        picking.drop_stale_rows(book, picks)
    options = picking.options_of(picks)
    if options.tables and not _needs_a_new_workbook(book, picks):
        return options
    with answerable(book, picks):
        told = _start(book, options)
    session.tell(book, "\n\n".join(told))
    return None


@contextmanager
def answerable(book: xw.Book, picks: Sequence[Pick]) -> Iterator[None]:
    """Where files are refused, write the Columns sheet, so that the planner can answer there."""
    try:
        yield
    except Unread as unread:
        if not (picks or any(each.is_grave for each in unread.questions)):
            raise
        tried = picking.as_taken(picks, is_read=False) or None
        with session.quiet(book.app):
            picking.write_columns(book, unread.columns, unread.questions, tried)
        # A row of Columns may have moved, so its old cell is not named.
        sheet = our_sheets(book)[Kind.COLUMNS].name
        faults = [
            Notice(n.message) if n.cell and n.cell.sheet == sheet else n for n in unread.notices
        ]
        raise Refusal(
            [Notice(_ANSWER.format("Read again" if picks else "this button again")), *faults]
        ) from None


def open_new(app: xw.App, path: Path) -> None:
    try:
        open_workbook(app, path)
    except Exception as error:
        raise Refusal(f"Your new workbook is {path}. Open it from the File menu.") from error


def _needs_a_new_workbook(book: xw.Book, picks: Sequence[Pick]) -> bool:
    """Whether this one has no products, or an example's, or was just made from a wrong guess."""
    with holding(port_of(book)):
        if (products := own_table(book, "Products")) is None:
            return True
        names = set(map(text_of, products.columns.get("Product", ())))
        examples = (set(each().tables["Products"].get("Product", ())) for each in EXAMPLES.values())
        if any(
            2 * len(theirs & names) > max(len(theirs), len(names - {""})) for theirs in examples
        ):
            return True
        is_corrected = any(pick.is_read and pick.taken_as not in ("", pick.table) for pick in picks)
        return is_corrected and not sheets.stored_plan(book)


def _start(book: xw.Book, options: actions.Options) -> list[str]:
    """Make and open a workbook that has only what the files give. Gives what to tell."""
    findings, today, files = Findings(), dt.date.today(), options.tables
    rulebook = _answers(book, options)
    tables = read_tables(files, findings, options.flags, rulebook) if files else {}
    if not _TO_PLAN & files.keys():
        message = (
            "None of the files was taken to hold Orders or Products, so nothing can be planned."
        )
        raise Unread([Notice(message)], tables.get(COLUMNS, table(COLUMNS_HEADERS, [])), ())
    contents, picks = own(tables, today), picking.as_taken(options.picks, is_read=True)
    questions: list[Question] = findings.questions

    def write(path: Path) -> None:
        write_workbook(path, contents, files)
        with open_book(path) as new:
            picking.write_columns(new, contents.columns, questions, picks)
            with suppress(Refusal):  # what the planner has still to type is in the advice
                outcome = actions.check_data(new)
                outcome.write(new)
                questions[:] = outcome.inputs.questions
            ours = our_sheets(new)
            first = ours[Kind.COLUMNS if questions or Kind.CHECK not in ours else Kind.CHECK]
            port_of(new).show(first.name, Area(1, 1))
            new.save(path)

    path = make_file("PCSched plan", ".xlsm", write)
    open_new(book.app, path)
    made = f"Your files are in a new workbook, {path}. Carry on there."
    told = [
        made,
        picking.say_taken(picks),
        picking.ask_for_answers(questions) or "Look over the Data check sheet, and click Optimise.",
    ]
    warnings = map(str, grouped(findings.warnings)[:3])
    return [*told, " ".join(advice(contents, today)), *warnings]


def _answers(book: xw.Book, options: actions.Options) -> Rulebook:
    """What the Columns sheet says of these files, and nothing of the workbook's own tables."""
    findings = Findings()
    with holding(port_of(book)):
        found = read_rulebook(Names(Cells(book), findings), findings)
    findings.refuse_if_any()
    answers = Rulebook(has_range=True)
    for name in options.tables:
        answers.rules[name] = {key: r for key, r in found.rules[name].items() if not r.is_own}
    return answers
