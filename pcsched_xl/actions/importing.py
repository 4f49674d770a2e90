"""The action that brings in today's orders."""

from dataclasses import dataclass

import xlwings as xw

from pcsched.result import OnProgress
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.notices import Refusal


@dataclass(frozen=True)
class Imported:
    orders: int


def import_orders(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[None]:
    if options.orders_file is None:
        raise Refusal("Name the file of orders, with --orders FILE.")
    with reading(book, options) as run:
        return run.outcome(None, "Imported.", lambda to: None)
