"""What every action shares: its options, its reading of the workbook, and its outcome."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import xlwings as xw

from pcsched import InputError
from pcsched.result import OnProgress
from pcsched_xl import sheets
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import Inputs, known_genes, read_genes, read_inputs

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    """What the command line can ask for beyond a button's click.

    `genes` stand in for the Chromosome row, and `point` for the frontier plan that is marked.
    `on_read` is called as soon as the inputs are known to be good, and `stop` throughout a
    search: once it gives True, the best plan so far is kept.
    """

    overrides: Mapping[str, str] = field(default_factory=dict)
    products_file: Path | None = None
    genes: Sequence[str] | None = None
    point: int | None = None
    cluster: str | None = None
    on_read: Callable[[Inputs], None] | None = None
    stop: Callable[[], bool] | None = None
    orders_file: Path | None = None
    lines_file: Path | None = None
    routes_file: Path | None = None
    changeovers_file: Path | None = None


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


CLICK = Options()


@dataclass(frozen=True)
class Run:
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
def reading(book: xw.Book, options: Options) -> Iterator[Run]:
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
        yield Run(inputs, start, stale, time.monotonic())
    except InputError as error:
        raise Refusal(map(inputs.locate, error.faults)) from None
