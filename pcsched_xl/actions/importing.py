"""The action that brings in today's orders."""

from dataclasses import dataclass, replace

import xlwings as xw

from pcsched.result import OnProgress
from pcsched.wording import counted, listed
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import table_layout
from pcsched_xl.sheets.order_table import ORDERS, Refresh


@dataclass(frozen=True)
class Imported:
    """How many `orders` there are, which are `new` or `gone`, and the planner's `kept` columns."""

    orders: int
    new: list[str]
    gone: list[str]
    kept: list[str]


def import_orders(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Imported]:
    """Refresh the Orders table from a file. The plan and its dates stay, for Re-plan."""
    file = options.orders_file
    if file is None:
        raise Refusal("Name the file of orders, with --orders FILE.")
    with reading(book, options) as run:
        tables = dict(run.inputs.tables)
        if (fresh := tables.pop(ORDERS, None)) is None or not len(fresh):
            raise Refusal(f"{file.name} has no orders, so the table was left as it is.")

        def refresh(target: xw.Book) -> Refresh:
            return Refresh.of(target, table_layout(target, ORDERS), fresh)

        planned = refresh(book)
        found = Imported(len(fresh), planned.new, planned.gone, planned.kept)
        told = [
            f"{counted(found.orders, 'order')} came from {file.name}: {len(found.new):,} new, and "
            + (f"{len(found.gone):,} gone ({listed(found.gone)})." if found.gone else "none gone.")
        ]
        if found.kept:
            told.append(f"The file has no {listed(found.kept)}, so each order keeps yours.")
        if obstacle := planned.obstacle(port_of(book)):
            told.append(f'{obstacle}, so they go on the sheet "Orders used", and are read there.')
        told.append("Set Now, and then Re-plan." if run.stored else "Optimise next.")
        # Looked up again when it is written: the planner may have moved the table meanwhile.
        outcome = run.outcome(found, " ".join(told), lambda to: refresh(to).write(to))
        return replace(outcome, inputs=replace(run.inputs, tables=tables))
