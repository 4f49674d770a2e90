"""Which sheets a new plan rewrites, and which it makes out of date."""

from collections.abc import Sequence

import xlwings as xw

from pcsched import Explanation, Plan, Result, remember
from pcsched.wording import counted
from pcsched_xl.excel.ports import port_of
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.buy_list import buy_page
from pcsched_xl.sheets.by_line import ByHand, by_line_page
from pcsched_xl.sheets.changes import Changes
from pcsched_xl.sheets.changes_page import changes_page
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.dispatch import dispatch_page
from pcsched_xl.sheets.gantt import gantt_page
from pcsched_xl.sheets.plan import LINES, bare_plan_page, empty_plan_page, plan_page
from pcsched_xl.sheets.promises import promises_page
from pcsched_xl.sheets.schedule import schedule_page
from pcsched_xl.sheets.search import search_page
from pcsched_xl.sheets.stored import keep_last_plan, respect_typing
from pcsched_xl.sheets.summary import no_plan_page, summary_page
from pcsched_xl.sheets.why import why_page
from pcsched_xl.sheets.words import noun, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot
from pcsched_xl.sheets.writing.ownership import Kind, Sheets, our_sheets
from pcsched_xl.sheets.writing.page import Page
from pcsched_xl.sheets.writing.publish import mark, publish

_THE_PLAN = (Kind.PLAN, Kind.BY_LINE, Kind.SCHEDULE, Kind.GANTT, Kind.DISPATCH)
# Sheets that are about one particular plan, and the button that writes each.
_ABOUT_A_PLAN = {
    Kind.CHANGES: "Re-plan",
    Kind.PROMISES: "Optimise",
    Kind.BUY: "Optimise",
    Kind.WHY: "Why",
    Kind.SEARCH: "Optimise",
    Kind.WHATIF: "What if",
    Kind.RISK: "Risk",
}


def write_empty_plan(book: xw.Book, version: int = 1, *, lines: bool = False) -> None:
    """Only the Plan sheet, with empty rows to type in, stamped with this workbook format."""
    page = empty_plan_page(lines)
    page.format = version
    publish(book, [page])


def write_result(
    book: xw.Book,
    inputs: Inputs,
    result: Result,
    explanation: Explanation | None,
    changes: Changes | None = None,
) -> None:
    """Write a search's sheets. Without a plan, say why and mark the last good one out of date.

    `changes` come with a re-plan, whose sheet is then the one that is shown.
    """
    plan, problem = result.plan, inputs.problem
    if plan is None:
        has_old_plan = Kind.SCHEDULE in our_sheets(book)
        publish(book, [no_plan_page(inputs, result, has_old_plan)], inputs)
        text = f"Out of date: this is from an earlier run. In the latest, {result.verdict}."
        stale = [*(_THE_PLAN if has_old_plan else ()), *_ABOUT_A_PLAN, Kind.FRONTIER]
        mark(book, stale, f"{text} The Summary sheet says why.", style.BAD)
        return
    verdict = f"Fitness {style.two_places(plan.fitness)}: {result.verdict}."
    account, clock = Account(problem, plan, inputs.units), Clock.of(book, problem).reaching(plan)
    pages = [
        *([changes_page(changes, clock)] if changes else []),
        summary_page(inputs, account, clock, result, verdict),
        plan_page(problem, plan, f"{sentence(result.verdict)}.", style.GOOD),
        *_by_line(book, account, clock, ByHand()),
        *_handouts(account, clock),
        *([why_page(problem, plan, explanation)] if explanation else []),
        search_page(result, replanned=changes is not None),
    ]
    _publish_plan(book, pages, inputs, plan)
    # Without orders there is no state to keep, and from a proven plan nothing could move.
    if plan.orders is not None or result.status != "optimal":
        _remember(book, inputs, plan)


def write_check(
    book: xw.Book,
    inputs: Inputs,
    typed: Sequence[object],
    plan: Plan,
    origin: str | None = None,
    by_hand: ByHand | None = None,
) -> None:
    """Write the sheets of a plan that was not searched for, keeping the row as it was `typed`.

    `typed` has one gene or a blank for each cell. `origin` is a sentence on where the plan came
    from, if the planner did not type it in the row. A plan that came from the list by line
    shows that sheet.
    """
    rules = f"breaks {counted(len(plan.violations), 'rule')}" if plan.violations else "is feasible"
    cut = f" and is cut after {counted(plan.cut.kept, noun(plan))}" if plan.cut else ""
    headline = (
        f"{origin or ''} This plan {rules}{cut}. Fitness {style.two_places(plan.fitness)}.".lstrip()
    )
    look = (
        style.BAD
        if plan.violations
        else style.CAUTION
        if plan.cut or plan.missed_pins
        else style.GOOD
    )
    page = plan_page(inputs.problem, plan, headline, look, typed)
    if origin is None:
        respect_typing(book, page)
    account, clock = (
        Account(inputs.problem, plan, inputs.units),
        Clock.of(book, inputs.problem).reaching(plan),
    )
    summary = summary_page(inputs, account, clock, None, headline)
    by_hand = by_hand or ByHand()
    listing = _by_line(book, account, clock, by_hand)
    first = [*listing, page] if by_hand.banner and origin else [page, *listing]
    _publish_plan(book, [*first, summary, *_handouts(account, clock)], inputs, plan)
    if plan.feasible and plan.orders is not None:
        _remember(book, inputs, plan)


def write_bare_plan(book: xw.Book, genes: Sequence[str]) -> None:
    """Put genes in the Plan sheet's rows as they are. The other sheets are not about them."""
    _mark_undone(book, [Kind.SUMMARY, *_THE_PLAN[1:], *_ABOUT_A_PLAN], genes)
    page = bare_plan_page(genes, lines=named_spot(book, LINES) is not None)
    page.format = Sheets(port_of(book)).format_of(Kind.PLAN)
    publish(book, [page])


def write_put_back(
    book: xw.Book, inputs: Inputs, plan: Plan, genes: Sequence[str], *, fits: bool
) -> None:
    """The sheets of the plan that Undo has put back. Unless its `genes` still fit the tables,
    `plan` is what is left of them, and the Plan sheet keeps them all for Re-plan."""
    problem, headline = inputs.problem, "Put back by Undo."
    headline += f" Fitness {style.two_places(plan.fitness)}."
    if not (fits and plan.feasible):
        headline += " It does not fit the tables as they are now, so click Re-plan."
    account, clock = Account(problem, plan, inputs.units), Clock.of(book, problem).reaching(plan)
    pages = [
        summary_page(inputs, account, clock, None, headline),
        plan_page(problem, plan, headline, style.GOOD if plan.feasible else style.BAD, genes)
        if fits
        else bare_plan_page(genes, lines=bool(problem.line_names)),
        *_by_line(book, account, clock, ByHand()),
        *_handouts(account, clock),
    ]
    _mark_undone(book, [k for k in _ABOUT_A_PLAN if k not in {page.kind for page in pages}], genes)
    publish(book, pages, inputs)


def _mark_undone(book: xw.Book, kinds: Sequence[Kind], genes: Sequence[str]) -> None:
    text = "Out of date: Undo took back the plan that this was made from."
    mark(book, kinds, text if genes else f"{text} Click Optimise.", style.BAD)


def _by_line(book: xw.Book, account: Account, clock: Clock, by_hand: ByHand) -> list[Page]:
    """Only for orders. A protected workbook that lacks this one sheet still gets the others."""
    if account.plan.orders is None:
        return []
    has_room = our_sheets(book, [Kind.BY_LINE]) or port_of(book).takes_sheets()
    return [by_line_page(account, clock, by_hand)] if has_room else []


def _remember(book: xw.Book, inputs: Inputs, plan: Plan) -> None:
    keep_last_plan(book, remember(inputs.problem, plan, inputs.settings), inputs.format)


def _handouts(account: Account, clock: Clock) -> list[Page]:
    return [
        schedule_page(account, clock),
        gantt_page(account),
        dispatch_page(account, clock),
        *([] if account.problem.components is None else [buy_page(account, clock)]),
        *([] if account.plan.orders is None else [promises_page(account, clock)]),
    ]


def _publish_plan(book: xw.Book, pages: Sequence[Page], inputs: Inputs, plan: Plan) -> None:
    publish(book, pages, inputs)
    port_of(book).journal.genes = plan.genes
    for kind in [k for k in _ABOUT_A_PLAN if k not in {page.kind for page in pages}]:
        text = "Out of date: made before the plan was last optimised or checked."
        mark(book, [kind], f"{text} Click {_ABOUT_A_PLAN[kind]} again.", style.CAUTION)
