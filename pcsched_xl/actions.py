"""What each button and each command does: read the workbook and compute.

An action writes nothing. Its `Outcome` does, when asked, so that a refused write can be tried
again or sent to another workbook, and `--json` can do without one.
"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import xlwings as xw

import pcsched
from pcsched import Explanation, Frontier, InputError, Plan, Result, Risk, Study, WhatIf
from pcsched.analysis.runs import cluster
from pcsched.result import OnProgress
from pcsched.wording import counted
from pcsched_xl import sheets
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import Inputs, known_genes, read_chromosome, read_genes, read_inputs
from pcsched_xl.reading.genes import NO_PLAN
from pcsched_xl.sheets.writing.style import two_places

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    """What the command line can ask for beyond a button's click.

    `genes` stand in for the Chromosome row, and `point` for the frontier plan that is marked.
    `on_read` is called as soon as the inputs are known to be good.
    """

    overrides: Mapping[str, str] = field(default_factory=dict)
    products_file: Path | None = None
    genes: Sequence[str] | None = None
    point: int | None = None
    cluster: str | None = None
    on_read: Callable[[Inputs], None] | None = None


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """An action's `value`, not yet written. `ok` is false where no feasible plan was found."""

    inputs: Inputs
    value: T
    headline: str
    seconds: float
    ok: bool
    write_sheets: Callable[[xw.Book], None]

    def write(self, book: xw.Book) -> None:
        if self.inputs.table is not None:
            sheets.write_products(book, self.inputs.table)
        self.write_sheets(book)


@dataclass(frozen=True)
class Replay:
    """`search` is there if the workbook had no plan. Without `risk`, it found none."""

    risk: Risk | None
    search: Result | None


class Action(Protocol):
    def __call__(
        self, book: xw.Book, *, options: Options = ..., progress: OnProgress | None = ...
    ) -> Outcome[Any]: ...


_CLICK = Options()
_NONE_FOUND = "No plan that keeps every rule was found."
_SEARCH_SHARE = 0.8  # of the time limit, when Risk has to find a plan first


def optimise(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[Result]:
    """Search, starting from what is left of the plan in the workbook."""
    with _reading(book, options) as run:
        problem = run.inputs.problem
        result = pcsched.solve(problem, run.inputs.settings, start=run.start, progress=progress)
        return _searched(run, result)


def check_plan(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[Plan]:
    """Cut and score what the planner typed."""
    with _reading(book, options) as run:
        typed, plan = _typed_plan(book, run.inputs, options)
        return run.outcome(
            plan, _verdict(plan), lambda to: sheets.write_check(to, run.inputs, typed, plan)
        )


def why(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[tuple[Plan, Explanation]]:
    """Explain the plan that is in the workbook."""
    with _reading(book, options) as run:
        _, plan = _typed_plan(book, run.inputs, options)
        reasons = pcsched.explain(run.inputs.problem, plan)
        return run.outcome(
            (plan, reasons),
            _verdict(plan),
            lambda to: sheets.write_why(to, run.inputs, plan, reasons),
        )


def whatif(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[WhatIf]:
    """Search again with each limit eased."""
    with _reading(book, options) as run, _executor(options) as executor:
        inputs = run.inputs
        found = pcsched.whatif(
            inputs.problem, inputs.settings, start=run.start, executor=executor, progress=progress
        )
        return run.outcome(
            found,
            _found(found.base),
            lambda to: sheets.write_whatif(to, inputs, found),
            ok=found.base.plan is not None,
        )


def frontier(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[Frontier]:
    """Find the plans that trade profit against satisfaction."""
    with _reading(book, options) as run, _executor(options) as executor:
        inputs = run.inputs
        found = pcsched.frontier(
            inputs.problem, inputs.settings, start=run.start, executor=executor, progress=progress
        )
        count = len(found.points)
        return run.outcome(
            found,
            f"The frontier has {counted(count, 'point')}." if count else _NONE_FOUND,
            lambda to: sheets.write_frontier(to, inputs, found),
            ok=count > 0,
        )


def use_point(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[Plan]:
    """Make one of the frontier's plans the plan."""
    with _reading(book, options) as run:
        picked = sheets.picked_point(book, options.point)
        genes = known_genes(picked, run.inputs.problem)
        if len(genes) != len(picked):
            raise Refusal(
                "That plan has products that are no longer listed. "
                "Click Frontier, or run pcsched frontier, again."
            )
        plan = pcsched.score(run.inputs.problem, genes)
        origin = "Picked from the frontier."
        return run.outcome(
            plan, _verdict(plan), lambda to: sheets.write_check(to, run.inputs, genes, plan, origin)
        )


def risk(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[Replay]:
    """Replay the workbook's plan. Without one, search first, within the same time limit."""
    with _reading(book, options) as run, _executor(options) as executor:
        inputs, search = run.inputs, None
        problem, settings = inputs.problem, inputs.settings
        plan = pcsched.score(problem, run.start) if run.start and not run.stale else None
        if plan is None:
            share = replace(settings, time_limit=max(settings.time_limit * _SEARCH_SHARE, 0.01))
            search = _searched(
                run, pcsched.solve(problem, share, start=run.start, progress=progress)
            )
            plan = search.value.plan
            if plan is None:
                nothing = Replay(None, search.value)
                return run.outcome(nothing, search.headline, search.write_sheets, ok=False)
            left = settings.time_limit - min(search.value.seconds, share.time_limit)
            settings = replace(settings, time_limit=max(left, 0.01))
        found = pcsched.risk(
            problem, plan, inputs.variation, settings, executor=executor, progress=progress
        )

        def write(to: xw.Book) -> None:
            if search:
                search.write_sheets(to)
            sheets.write_risk(to, inputs, found)

        low, high = two_places(found.p10), two_places(found.p90)
        headline = f"Profit is between {low} and {high} in 8 replays of 10."
        return run.outcome(Replay(found, search.value if search else None), headline, write)


def study(
    book: xw.Book, *, options: Options = _CLICK, progress: OnProgress | None = None
) -> Outcome[Study]:
    """Run the paper's method at each mutation and crossover rate."""
    with _reading(book, options) as run, _executor(options) as executor:
        inputs = run.inputs
        found = pcsched.study(inputs.problem, inputs.settings, executor=executor, progress=progress)
        fitness = found.runs["Fitness"].dropna()
        headline = (
            f"In {counted(len(found.runs), 'run')} of the paper's method, the mean fitness was "
            f"{two_places(fitness.mean())} and the best {two_places(fitness.max())}."
        )
        return run.outcome(
            found,
            _NONE_FOUND if fitness.empty else headline,
            lambda to: sheets.write_study(to, inputs, found),
            ok=not fitness.empty,
        )


@dataclass(frozen=True)
class _Run:
    """`start` is the workbook's plan. It is `stale` if it has lost products that are gone."""

    inputs: Inputs
    start: list[str]
    stale: bool
    began: float

    def outcome(
        self, value: T, headline: str, write: Callable[[xw.Book], None], ok: bool = True
    ) -> Outcome[T]:
        return Outcome(self.inputs, value, headline, time.monotonic() - self.began, ok, write)


@contextmanager
def _reading(book: xw.Book, options: Options) -> Iterator[_Run]:
    """Read the inputs. A fault that the library finds later is pointed at its cell too."""
    stored = sheets.stored_plan(book)  # first, as it refuses a workbook from a later release
    inputs = read_inputs(book, overrides=options.overrides, products_file=options.products_file)
    if options.on_read:
        options.on_read(inputs)
    try:
        start, stale = read_genes(stored, inputs.problem), False
    except Refusal:
        start, stale = known_genes(stored, inputs.problem), True
    try:
        yield _Run(inputs, start, stale, time.monotonic())
    except InputError as error:
        raise Refusal(map(inputs.locate, error.faults)) from None


def _executor(options: Options) -> AbstractContextManager[Executor | None]:
    return nullcontext() if options.cluster is None else cluster(options.cluster)


def _searched(run: _Run, result: Result) -> Outcome[Result]:
    @cache
    def explanation() -> Explanation | None:
        return pcsched.explain(run.inputs.problem, result.plan) if result.plan else None

    def write(book: xw.Book) -> None:
        sheets.write_result(book, run.inputs, result, explanation())

    return run.outcome(result, _found(result), write, ok=result.plan is not None)


def _typed_plan(book: xw.Book, inputs: Inputs, options: Options) -> tuple[Sequence[object], Plan]:
    typed: Sequence[object]
    if options.genes is None:
        typed = read_chromosome(book, inputs)
        if not typed:
            raise Refusal(NO_PLAN)
    else:
        typed = read_genes(options.genes, inputs.problem)
    return typed, pcsched.score(inputs.problem, read_genes(typed, inputs.problem))


def _verdict(plan: Plan) -> str:
    rules = f"breaks {counted(len(plan.violations), 'rule')}" if plan.violations else "is feasible"
    return f"Fitness {two_places(plan.fitness)}: this plan {rules}."


def _found(result: Result) -> str:
    if result.plan is None:
        return f"{result.verdict.capitalize()}."
    return f"Fitness {two_places(result.plan.fitness)}: {result.verdict}."
