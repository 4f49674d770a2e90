"""The actions that make a plan the workbook's plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import xlwings as xw

import pcsched
from pcsched import Explanation, Plan, Result
from pcsched.result import OnProgress
from pcsched.wording import counted
from pcsched_xl import sheets
from pcsched_xl.actions.reordering import rearranged
from pcsched_xl.actions.running import CLICK, Options, Outcome, Run, reading
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import known_genes, read_chromosome, read_genes
from pcsched_xl.reading.genes import NO_PLAN
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.by_line import ByHand
from pcsched_xl.sheets.changes import Changes
from pcsched_xl.sheets.comparison import compare, cost_of
from pcsched_xl.sheets.plan_rows import gene_places
from pcsched_xl.sheets.promises import last_orders
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.style import two_places

FROM_THE_LIST = "Changed on the list by line."


@dataclass(frozen=True)
class Replanned:
    """`changes` is None where no plan was found."""

    result: Result
    changes: Changes | None


def optimise(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Result]:
    """Search, starting from what is left of the plan in the workbook."""
    with reading(book, options, replacing=True) as run:
        return searched(run, run.solve(progress))


def replan(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Replanned]:
    """Bring the workbook's plan up to date, moving as little of it as the tolerance allows."""
    with reading(book, options, replacing=True) as run:
        return replanned(book, run, progress)


def replanned(book: xw.Book, run: Run, progress: OnProgress | None) -> Outcome[Replanned]:
    problem, settings = run.inputs.problem, run.inputs.settings
    earlier = last_orders(book, problem)
    found = pcsched.replan(problem, run.stored, settings, progress=progress, stop=run.options.stop)
    plan = found.result.plan
    run = run.telling(plan)
    changes = Changes(problem, found, earlier) if plan else None
    search = searched(run, found.result, changes)
    headline = f"{changes.headline}\n{search.headline}" if changes else search.headline
    value = Replanned(found.result, changes)
    return run.outcome(value, headline, search.write_sheets, ok=search.ok)


def check_plan(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Plan]:
    """Cut and score what the planner typed, in the Plan sheet's row or on the list by line."""
    with reading(book, options, replacing=options.genes is not None) as run:
        problem = run.inputs.problem
        listed = rearranged(book, problem, run.stored) if options.genes is None else None
        genes = listed and listed.genes
        typed, plan = typed_plan(book, run, genes or options.genes)
        run = run.telling(plan)
        by_hand, before = ByHand(), None
        if listed:
            by_hand = ByHand(listed.marks_in(problem, plan.genes))
            if list(plan.genes) != listed.before:
                before = pcsched.score(problem, listed.before)
                by_hand = costed(by_hand, before, plan)
                by_hand = replace(by_hand, banner=by_hand.banner + listed.already_pinned(problem))
        origin = FROM_THE_LIST if genes else None
        outcome = run.outcome(
            plan,
            f"{by_hand.banner}\n{_led(run, plan, verdict(plan))}".lstrip(),
            lambda to: sheets.write_check(to, run.inputs, typed, plan, origin, by_hand),
        )
        if problem.last_plan and plan.orders is not None:
            # Undo goes back to the plan that was made, and not to the one that was typed.
            outcome = replace(outcome, held=outcome.held._replace(genes=problem.last_plan.genes))
        return replace(outcome, against=compare(before, plan) if before else None)


def costed(by_hand: ByHand, before: Plan, plan: Plan) -> ByHand:
    look = style.CAUTION if compare(before, plan).newly_late else style.GOOD
    return replace(by_hand, banner=cost_of(before, plan), look=look)


def use_point(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Plan]:
    """Make one of the frontier's plans the plan."""
    with reading(book, options, replacing=True) as run:
        picked = sheets.picked_point(book, options.point)
        genes = known_genes(picked, run.inputs.problem)
        if len(genes) != len(picked):
            raise Refusal(
                "That plan has products, orders or lines that are no longer listed. "
                "Click Frontier, or run pcsched frontier, again."
            )
        plan = pcsched.score(run.inputs.problem, genes)
        run, origin = run.telling(plan), "Picked from the frontier."
        return run.outcome(
            plan,
            _led(run, plan, verdict(plan)),
            lambda to: sheets.write_check(to, run.inputs, genes, plan, origin),
        )


def searched(run: Run, result: Result, changes: Changes | None = None) -> Outcome[Result]:
    run = run.telling(result.plan)

    @cache
    def explanation() -> Explanation | None:
        return pcsched.explain(run.problem, result.plan) if result.plan else None

    def write(book: xw.Book) -> None:
        sheets.write_result(book, run.inputs, result, explanation(), changes)

    return run.outcome(
        result, _led(run, result.plan, found_text(result)), write, ok=result.plan is not None
    )


def typed_plan(
    book: xw.Book, run: Run, given: Sequence[str] | None
) -> tuple[Sequence[object], Plan]:
    """A plan that is as it was stored goes on from where the work has got to."""
    typed: Sequence[object]
    inputs, last = run.inputs, run.inputs.problem.last_plan
    if given is None and last and tuple(run.stored) == last.genes != tuple(run.start):
        typed = run.start
    elif given is None:
        typed = read_chromosome(book, inputs)
        if not typed:
            raise Refusal(NO_PLAN)
    else:
        typed = read_genes(given, inputs.problem)
    genes = read_genes(typed, inputs.problem)
    # A cell that names several genes, such as "P1, P2", is spread out.
    crowded = len(genes) > len(gene_places(inputs.problem, typed))
    return genes if crowded else typed, pcsched.score(inputs.problem, genes)


def _led(run: Run, plan: Plan | None, text: str) -> str:
    """With an order book, what becomes of the orders comes before the score."""
    if plan is None or plan.orders is None:
        return text
    return f"{Account(run.inputs.problem, plan).answer}\n{text}"


def verdict(plan: Plan) -> str:
    rules = f"breaks {counted(len(plan.violations), 'rule')}" if plan.violations else "is feasible"
    return f"Fitness {two_places(plan.fitness)}: this plan {rules}."


def found_text(result: Result) -> str:
    if result.plan is None:
        return f"{result.verdict.capitalize()}."
    return f"Fitness {two_places(result.plan.fitness)}: {result.verdict}."
