"""What every action shares: its options, its reading of the workbook, and its outcome."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import xlwings as xw

import pcsched
from pcsched import InputError, Plan, Problem, Result
from pcsched.analysis.remembering import surviving_plan, with_work_under_way
from pcsched.model.carry_over import NOW_UNMOVED
from pcsched.result import OnProgress
from pcsched_xl import sheets
from pcsched_xl.actions.refreshing import asides, is_a_trial, mass_removal
from pcsched_xl.actions.reordering import unkept
from pcsched_xl.actions.retired import mark_unread
from pcsched_xl.actions.states import all_or_none, note_before, one_step
from pcsched_xl.actions.tables import write_tables
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.file_tables import FILES, NO_FLAGS, Flags, Pick
from pcsched_xl.journal import HeldPlan
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading import Inputs, read_inputs
from pcsched_xl.reading.genes import spelled_genes, typed_plan
from pcsched_xl.sheets.comparison import Comparison
from pcsched_xl.sheets.files import Remembered, as_found, write_files

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    """What the command line can ask for beyond a button's click.

    `tables` are files by their tables' names, `orders_file` is the one that the Import button asks
    for, and `flags` say how to read them.
    `picks` are the same files as the Import files button has them.
    `genes` stand in for the Chromosome row, and `point` for the frontier plan that is marked.
    `product`, `quantity`, `name` and `deadline` stand in for the yellow cells of Promises.
    `folder` is where the workbook will be saved, if that is not where it is.
    `cells` are to be typed in the workbook's single cells of those names.
    `confirm` puts a yes-or-no question to the planner. Without it, they are only warned.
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
    name: str | None = None
    deadline: str | None = None
    folder: Path | None = None
    cells: Mapping[str, str] = field(default_factory=dict)
    confirm: Callable[[str], bool] | None = None
    picks: Sequence[Pick] = ()

    @property
    def files(self) -> dict[str, Path]:
        return {**self.tables, **({"Orders": self.orders_file} if self.orders_file else {})}


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """An action's `value`, not yet written. `ok` is false where no feasible plan was found.

    `write_own` changes the planner's own cells, before any result is written.
    `files` are those that were read, to be remembered in a workbook that goes to `folder`.
    `held` is the plan that the workbook had, for Undo.
    `picks` are listed on the Columns sheet.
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
    files: Mapping[str, Remembered] = field(default_factory=dict, kw_only=True)
    folder: Path | None = field(default=None, kw_only=True)
    held: HeldPlan = field(default=HeldPlan(), kw_only=True)
    alerts: Sequence[Notice] = ()
    against: Comparison | None = None
    picks: Sequence[Pick] = field(default=(), kw_only=True)

    @property
    def announcement(self) -> str:
        """The headline as it is told: while a question is open, in one breath with that."""
        caveat = self.inputs.caveat if self.is_about_a_plan else ""
        return " ".join([caveat, *self.headline.splitlines()]) if caveat else self.headline

    def write(self, book: xw.Book) -> list[Notice]:
        """Gives what the planner should be told, such as that a filter was cleared."""
        inputs = self.inputs
        with holding(port_of(book)) as port, one_step(book, self.held):
            with all_or_none(book):
                if inputs.tables:
                    write_tables(book, inputs, self.picks)
                if self.files:
                    note_before(book, FILES)
                    write_files(book, self.files, self.folder)
                if self.write_own:
                    self.write_own(book)
            mark_unread(book)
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
    files: Mapping[str, Remembered] = field(default_factory=dict)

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

    def telling(self, plan: Plan | None) -> "Run":
        """With a warning at each cell of Pins that this plan does not keep."""
        missed = map(self.inputs.locate, plan.missed_pins if plan else ())
        warnings = tuple(dict.fromkeys([*self.inputs.warnings, *missed]))
        return replace(self, inputs=replace(self.inputs, warnings=warnings))

    def outcome(
        self, value: T, headline: str, write: Callable[[xw.Book], None], ok: bool = True
    ) -> Outcome[T]:
        seconds = time.monotonic() - self.began
        outcome = Outcome(self.inputs, value, headline, seconds, ok, write, alerts=self.alerts)
        last = self.inputs.problem.last_plan
        held = HeldPlan(self.stored, last.to_json() if last else None)
        return replace(outcome, files=self.files, folder=self.options.folder, held=held)


@contextmanager
def reading(
    book: xw.Book,
    options: Options,
    *,
    remember: bool = False,
    replacing: bool = False,
    alerts: Sequence[Notice] = (),
) -> Iterator[Run]:
    """Read the inputs. A fault that the library finds later is pointed at its cell too.

    Any action takes a file as an import does. With `remember` it is one, and says so itself.
    An action that is `replacing` the plan warns of changes by hand that go with it.
    `alerts` are the action's own.
    """
    stored = sheets.stored_plan(book)  # first, as it refuses a workbook from a later release
    files = options.files
    imports = bool(files) and (remember or not is_a_trial(book, files))
    found = {name: as_found(path) for name, path in files.items() if imports}
    inputs = read_inputs(
        book,
        overrides=options.overrides,
        files=files,
        flags=options.flags,
        remember=imports,
        afresh=not stored,
        cells=options.cells,
    )
    alerts = [*alerts, *(unkept(book, inputs.problem, options.confirm) if replacing else ())]
    if (doubt := mass_removal(inputs, files)) and options.confirm is None:
        alerts.insert(0, Notice(f'{doubt} If that is saved by mistake, run "pcsched undo".'))
    elif doubt and options.confirm and not options.confirm(f"{doubt}\n\nRemove them?"):
        raise Refusal(())  # the planner needs no telling of their own answer
    remarks = () if remember else asides(book, inputs, files)
    awaits_now = remember and not replacing  # after an import, setting Now is the next step
    said = (each for each in inputs.warnings if not (awaits_now and NOW_UNMOVED in each.message))
    inputs = replace(inputs, warnings=(*alerts, *remarks, *said))
    if options.on_read:
        options.on_read(inputs)
    if stored and inputs.problem.line_names:
        with suppress(Refusal):
            stored = [gene for gene in typed_plan(book, inputs.problem)[0] if gene is not None]
    genes = spelled_genes(stored, inputs.problem)
    start = list(surviving_plan(inputs.problem, genes))
    try:
        yield Run(inputs, options, genes, start, time.monotonic(), alerts, found)
    except InputError as error:
        raise Refusal(map(inputs.locate, error.faults)) from None
