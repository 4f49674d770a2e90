"""Which sheets a new plan rewrites, and which it makes out of date."""

import itertools
from collections.abc import Sequence

import xlwings as xw

from pcsched import Explanation, Plan, Problem, Result
from pcsched.wording import counted
from pcsched_xl.inputs import Inputs
from pcsched_xl.reading.genes import known_genes
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.gantt import gantt_page
from pcsched_xl.sheets.plan import CHROMOSOME, empty_plan_page, plan_page
from pcsched_xl.sheets.schedule import schedule_page
from pcsched_xl.sheets.search import search_page
from pcsched_xl.sheets.summary import no_plan_page, sentence, summary_page
from pcsched_xl.sheets.why import why_page
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import Page
from pcsched_xl.sheets.writing.publish import mark, publish

_THE_PLAN = (Kind.PLAN, Kind.SCHEDULE, Kind.GANTT)
# Sheets that are about one particular plan, and the button that writes each.
_ABOUT_A_PLAN = {
    Kind.WHY: "Why",
    Kind.SEARCH: "Optimise",
    Kind.WHATIF: "What if",
    Kind.RISK: "Risk",
}


def write_empty_plan(book: xw.Book, version: int = 1) -> None:
    """Only the Plan sheet, with an empty `Chromosome` row, stamped with this workbook format."""
    page = empty_plan_page()
    page.format = version
    publish(book, [page])


def write_result(
    book: xw.Book, inputs: Inputs, result: Result, explanation: Explanation | None
) -> None:
    """Write a search's sheets. Without a plan, say why and mark the last good one out of date."""
    plan = result.plan
    if plan is None:
        has_old_plan = Kind.SCHEDULE in our_sheets(book)
        publish(book, [no_plan_page(inputs, result, has_old_plan)], inputs)
        text = f"Out of date: this is from an earlier run. In the latest, {result.verdict}."
        stale = [*(_THE_PLAN if has_old_plan else ()), *_ABOUT_A_PLAN, Kind.FRONTIER]
        mark(book, stale, f"{text} The Summary sheet says why.", style.BAD)
        return
    headline = f"Fitness {style.two_places(plan.fitness)}: {result.verdict}."
    clock = Clock.of(book, inputs.problem)
    pages = [
        summary_page(inputs, plan, result, headline, style.GOOD),
        plan_page(inputs.problem, plan, f"{sentence(result.verdict)}.", style.GOOD),
        schedule_page(plan, clock),
        gantt_page(plan, clock),
        *([why_page(inputs.problem, plan, explanation)] if explanation else []),
        search_page(result),
    ]
    _publish_plan(book, pages, inputs)


def write_check(
    book: xw.Book, inputs: Inputs, typed: Sequence[object], plan: Plan, origin: str | None = None
) -> None:
    """Write the sheets of a plan that was not searched for, keeping the row as it was `typed`.

    `origin` is a sentence on where the plan came from, if the planner did not type it.
    """
    rules = f"breaks {counted(len(plan.violations), 'rule')}" if plan.violations else "is feasible"
    cut = f" and is cut after {counted(plan.cut.kept, 'unit')}" if plan.cut else ""
    headline = (
        f"{origin or ''} This plan {rules}{cut}. Fitness {style.two_places(plan.fitness)}.".lstrip()
    )
    look = style.BAD if plan.violations else style.CAUTION if plan.cut else style.GOOD
    genes = _one_to_a_cell(typed, inputs.problem)
    page = plan_page(inputs.problem, plan, headline, look, genes)
    if origin is None:
        _respect_typing(book, page, genes)
    clock = Clock.of(book, inputs.problem)
    summary = summary_page(inputs, plan, None, headline, look)
    _publish_plan(
        book, [page, summary, schedule_page(plan, clock), gantt_page(plan, clock)], inputs
    )


def _publish_plan(book: xw.Book, pages: Sequence[Page], inputs: Inputs) -> None:
    publish(book, pages, inputs)
    for kind in [k for k in _ABOUT_A_PLAN if k not in {page.kind for page in pages}]:
        text = "Out of date: made before the plan was last optimised or checked."
        mark(book, [kind], f"{text} Click {_ABOUT_A_PLAN[kind]} again.", style.CAUTION)


def _one_to_a_cell(typed: Sequence[object], problem: Problem) -> list[object]:
    """Spread out a cell that names several units, such as "P1, P2"."""
    names = set(problem.names)
    genes: list[object] = []
    for value in typed:
        listing = isinstance(value, str) and value not in names and not value.isalnum()
        several = known_genes([value], problem) if listing else []
        genes += several if len(several) > 1 else [value]
    return genes


def _respect_typing(book: xw.Book, page: Page, genes: Sequence[object]) -> None:
    """Leave the planner's own cells in charge, formulas and all."""
    source, row = named_spot(book, CHROMOSOME), page.names[CHROMOSOME]
    if source is None or row is None:
        return
    ours = our_sheets(book).get(Kind.PLAN)
    if ours is None or source.name != ours.name:
        del page.names[CHROMOSOME]
        note = f"The row above is a copy of the range {CHROMOSOME}, on the sheet {source.name}."
        page.text([f"{note} Change the plan there."], style.CAUTION)
        return
    kept = source.area._replace(columns=min(source.area.columns, row.columns))
    there = spot_values(book, source)[0]
    unchanged = all(a == b for a, b in itertools.zip_longest(there, genes[: row.columns]))
    if row.holds(kept) and unchanged:
        page.keep = kept
