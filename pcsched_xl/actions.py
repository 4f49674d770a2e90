"""What each button and each command does: read the workbook and compute.

An action writes nothing. Its `Outcome` does, when asked, so that a refused write can be tried
again or sent to another workbook, and `--json` can do without one.
"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import xlwings as xw

import pcsched
from pcsched import InputError, Plan, Result
from pcsched.result import OnProgress
from pcsched.wording import counted
from pcsched_xl import sheets
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import Inputs, known_genes, read_chromosome, read_genes, read_inputs
from pcsched_xl.reading.genes import NO_PLAN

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


class Action(Protocol):
    def __call__(
        self, book: xw.Book, *, options: Options = ..., progress: OnProgress | None = ...
    ) -> Outcome[Any]: ...


_CLICK = Options()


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


@dataclass(frozen=True)
class _Run:
    """`start` is the workbook's plan, less any products that are no longer in the table."""

    inputs: Inputs
    start: list[str]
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
        yield _Run(inputs, known_genes(stored, inputs.problem), time.monotonic())
    except InputError as error:
        raise Refusal(map(inputs.locate, error.faults)) from None


def _searched(run: _Run, result: Result) -> Outcome[Result]:
    plan = result.plan

    @cache
    def explanation() -> Any:
        return plan and pcsched.explain(run.inputs.problem, plan)

    def write(book: xw.Book) -> None:
        sheets.write_result(book, run.inputs, result, explanation())

    headline = (
        f"Fitness {plan.fitness:,.2f}: {result.verdict}." if plan else _capital(result.verdict)
    )
    return run.outcome(result, headline, write, ok=plan is not None)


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
    return f"Fitness {plan.fitness:,.2f}: this plan {rules}."


def _capital(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."
