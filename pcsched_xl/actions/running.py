"""What every action shares: its options, its reading of the workbook, and its outcome."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import xlwings as xw

import pcsched
from pcsched import InputError, Problem, Result
from pcsched.analysis.remembering import surviving_plan, with_work_under_way
from pcsched.result import OnProgress
from pcsched_xl import sheets
from pcsched_xl.actions.refreshing import as_if_imported
from pcsched_xl.actions.reordering import unkept
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.file_tables import NO_FLAGS, Flags
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading import Inputs, read_inputs
from pcsched_xl.reading.genes import spelled_genes, typed_plan
from pcsched_xl.sheets.comparison import Comparison

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    """What the command line can ask for beyond a button's click.

    `tables` are files by their tables' names, `orders_file` is the one that the Import button asks
    for, and `flags` say how to read them.
    `genes` stand in for the Chromosome row, and `point` for the frontier plan that is marked.
    `product` and `quantity` stand in for the yellow cells of the Promises sheet.
    `on_read` is called as soon as the inputs are known to be good, and `stop` throughout a
    search: once it gives True, the best plan so far is kept.
    """

    overrides: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, Path] = field(default_factory=dict)
    orders_file: Path | None = None
    flags: Flags = NO_FLAGS
    genes: Sequence[str] | None = None
    point: int | None = None
    cluster: str | None = None
    on_read: Callable[[Inputs], None] | None = None
    stop: Callable[[], bool] | None = None
    product: str | None = None
    quantity: str | float | None = None

    @property
    def files(self) -> dict[str, Path]:
        return {**self.tables, **({"Orders": self.orders_file} if self.orders_file else {})}


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """An action's `value`, not yet written. `ok` is false where no feasible plan was found.

    `write_own` changes the planner's own table. It goes first, so its refusal changes nothing else.
    `alerts` are those of the warnings that a button must not leave to a sheet.
    `against` sets a plan that was changed by hand beside the last one.
    """

    inputs: Inputs
    value: T
    headline: str
    seconds: float
    ok: bool
    write_sheets: Callable[[xw.Book], None]
    write_own: Callable[[xw.Book], None] | None = None
    is_about_a_plan: bool = True
    alerts: Sequence[Notice] = ()
    against: Comparison | None = None

    @property
    def announcement(self) -> str:
        """The headline as it is told: while a question is open, in one breath with that."""
        caveat = self.inputs.caveat if self.is_about_a_plan else ""
        return " ".join([caveat, *self.headline.splitlines()]) if caveat else self.headline

    def write(self, book: xw.Book) -> list[Notice]:
        """Gives what the planner should be told, such as that a filter was cleared."""
        with holding(port_of(book)) as port:
            sheets.prepare_tables(book, self.inputs.tables)
            if self.write_own:
                self.write_own(book)
            for name, table in self.inputs.tables.items():
                sheets.write_table(book, name, table, self.inputs.format)
            self.write_sheets(book)
        return port.notices


class Action(Protocol):
    def __call__(
        self, book: xw.Book, *, options: Options = ..., progress: OnProgress | None = ...
    ) -> Outcome[Any]: ...


CLICK = Options()


@dataclass(frozen=True)
class Run:
    """`stored` is the workbook's plan as typed, and `start` what can still be made of it."""

    inputs: Inputs
    options: Options
    stored: list[str]
    start: list[str]
    began: float
    alerts: Sequence[Notice] = ()

    @cached_property
    def problem(self) -> Problem:
        """The one to search: no part-done step is broken into, even on the first morning."""
        return with_work_under_way(self.inputs.problem, self.stored)

    def solve(self, progress: OnProgress | None) -> Result:
        inputs = self.inputs
        return pcsched.solve(
            self.problem,
            inputs.settings,
            start=self.start,
            progress=progress,
            stop=self.options.stop,
            variation=inputs.variation,
        )

    def outcome(
        self, value: T, headline: str, write: Callable[[xw.Book], None], ok: bool = True
    ) -> Outcome[T]:
        seconds = time.monotonic() - self.began
        return Outcome(self.inputs, value, headline, seconds, ok, write, alerts=self.alerts)


@contextmanager
def reading(
    book: xw.Book, options: Options, *, remember: bool = False, replacing: bool = False
) -> Iterator[Run]:
    """Read the inputs. A fault that the library finds later is pointed at its cell too.

    An action that is `replacing` the plan warns of changes by hand that go with it.
    """
    stored = sheets.stored_plan(book)  # first, as it refuses a workbook from a later release
    read = partial(
        read_inputs,
        book,
        overrides=options.overrides,
        files=options.files,
        flags=options.flags,
        remember=remember,
        afresh=not stored,
    )
    # An import, which alone remembers, keeps the planner's columns as it writes.
    orders = None if remember else options.files.get("Orders")
    inputs = as_if_imported(book, read, Path(orders).name) if orders else read()
    alerts = unkept(book, inputs.problem) if replacing else []
    inputs = replace(inputs, warnings=(*alerts, *inputs.warnings))
    if options.on_read:
        options.on_read(inputs)
    if stored and inputs.problem.line_names:
        with suppress(Refusal):
            stored = [gene for gene in typed_plan(book, inputs.problem)[0] if gene is not None]
    genes = spelled_genes(stored, inputs.problem)
    start = list(surviving_plan(inputs.problem, genes))
    try:
        yield Run(inputs, options, genes, start, time.monotonic(), alerts)
    except InputError as error:
        raise Refusal(map(inputs.locate, error.faults)) from None
