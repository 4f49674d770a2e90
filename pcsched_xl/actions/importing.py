"""The action that brings in today's orders, and any other table."""

from dataclasses import dataclass, field

import xlwings as xw

from pcsched.result import OnProgress
from pcsched_xl.actions.refreshing import account
from pcsched_xl.actions.running import CLICK, Options, Outcome, Run, reading
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Refusal
from pcsched_xl.reading.own_tables import own_table


@dataclass(frozen=True)
class Imported:
    """How many `orders` there are, which are `new` or `gone`, and the planner's `kept` columns.

    `tables` are all that came from files.
    """

    orders: int
    new: list[str]
    gone: list[str]
    kept: list[str]
    tables: list[str] = field(default_factory=list, compare=False)

    @classmethod
    def of(cls, run: Run) -> "Imported":
        orders, files = run.inputs.problem.orders, list(run.options.files)
        count = 0 if orders is None else len(orders)
        if "Orders" not in files:
            return cls(count, [], [], [], files)
        refresh = run.inputs.refreshes["Orders"]
        return cls(count, refresh.new, refresh.gone, refresh.kept, files)


def import_orders(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Imported]:
    """Refresh tables from files, and remember how each was read. The plan stays, for Re-plan."""
    if not options.files:
        raise Refusal("Name the file of orders, with --orders FILE.")

    def show(target: xw.Book) -> None:
        first = "Orders" if "Orders" in options.files else next(iter(options.files))
        if table := own_table(target, first):
            port_of(target).show(table.spot.name)

    with reading(book, options, remember=True) as run:
        told = [*account(book, run.inputs, options.files)]
        told.append("Set Now, and then Re-plan." if run.stored else "Optimise next.")
        return run.outcome(Imported.of(run), " ".join(told), show)
