"""The action that brings in today's orders."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import xlwings as xw

from pcsched.result import OnProgress
from pcsched.wording import counted, listed
from pcsched_xl.actions.refreshing import refresh_of, say_kept
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import table_layout
from pcsched_xl.sheets.order_table import ORDERS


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


def import_orders(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Imported]:
    """Refresh tables from files, and remember how each was read. The plan stays, for Re-plan."""
    if not options.files:
        raise Refusal("Name the file of orders, with --orders FILE.")
    with reading(book, options, remember=True) as run:
        tables = dict(run.inputs.tables)
        fresh, orders = tables.pop(ORDERS, None), run.inputs.problem.orders

        def write(target: xw.Book) -> None:
            # Looked up again when it is written: the planner may have moved the table meanwhile.
            if fresh is not None:
                refresh_of(target, fresh).write(target)

        def show(target: xw.Book) -> None:
            if fresh is not None and (layout := table_layout(target, ORDERS)):
                port_of(target).show(layout[0])

        found = Imported(0 if orders is None else len(orders), [], [], [], list(options.files))
        told = [
            f'{name} came from {file.name}, and went on the sheet "{name} used".'
            for name, file in options.files.items()
            if name != ORDERS
        ]
        if fresh is not None:
            planned = refresh_of(book, fresh)
            found = replace(found, new=planned.new, gone=planned.gone, kept=planned.kept)
            told[:0] = _account(found, options.files[ORDERS].name, planned.obstacle(port_of(book)))
        told.append("Set Now, and then Re-plan." if run.stored else "Optimise next.")
        outcome = run.outcome(found, " ".join(told), show)
        return replace(outcome, inputs=replace(run.inputs, tables=tables), write_own=write)


def _account(found: Imported, file: str, obstacle: str | None) -> Iterator[str]:
    gone = f"{len(found.gone):,} gone ({listed(found.gone)})" if found.gone else "none gone"
    yield f"{counted(found.orders, 'order')} came from {file}: {len(found.new):,} new, and {gone}."
    if found.kept:
        yield say_kept(found.kept)
    if obstacle:
        yield f'{obstacle}, so they go on the sheet "Orders used", and are read there.'
