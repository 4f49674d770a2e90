"""Finding today's orders and operations in the last plan: by order, product, lot and step.

A job's name will not do, since it changes when another row of its order comes or goes.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pcsched.model.last_plan import LastPlan, PastOperation, PastOrder
from pcsched.model.orders import Book
from pcsched.model.pairing import Row, paired
from pcsched.model.types import NO_GENE
from pcsched.model.work import Work


class PastWork(NamedTuple):
    """An order's quantity in the last plan, and what it had left, by lot and step."""

    quantity: float
    operations: dict[tuple[int, float], PastOperation]


@dataclass(frozen=True, eq=False)
class Match:
    """`rows` takes a row of Orders to its index in `last.orders`, and `operations` an operation to
    its index in `last.operations`. What is new is in neither."""

    last: LastPlan
    rows: dict[int, int]
    operations: dict[int, int]

    @cached_property
    def today(self) -> dict[int, int]:
        """`operations`, the other way round."""
        return {past: operation for operation, past in self.operations.items()}

    def past(self, operation: int) -> PastOperation | None:
        at = self.operations.get(operation)
        return None if at is None else self.last.operations[at]

    def gene(self, operation: int, work: Work) -> int:
        """On the line that the last plan gave it. NO_GENE if there was none, or it will not do."""
        past = self.past(operation)
        if past is None or past.start is None:
            return NO_GENE
        line = work.lines.index(past.line) if past.line in work.lines else -bool(work.lines)
        return int(work.mode_at(operation, line))


def match(last: LastPlan, rows: dict[int, int], work: Work) -> Match:
    index = {(each.order, each.lot, each.step): at for at, each in enumerate(last.operations)}
    keys = zip(map(rows.get, work.row.tolist()), work.lot.tolist(), work.step.tolist(), strict=True)
    return Match(last, rows, {at: index[key] for at, key in enumerate(keys) if key in index})


def as_past(book: Book, row: int) -> PastOrder:
    """With no finish or status."""
    order, product, quantity = (book.orders[n][row] for n in ("Order", "Product", "Quantity"))
    due = float(book.due[row]) if math.isfinite(book.due[row]) else None
    return PastOrder(book.names[row], order, product, quantity, due, None, "")


def paired_rows(last: LastPlan, book: Book) -> dict[int, int]:
    """Of rows that cannot be told apart, those that were to finish first have shipped."""

    def row_of(order: PastOrder) -> Row:
        return Row((order.order, order.product), (order.due, order.quantity))

    old = sorted(range(len(last.orders)), key=lambda at: _or_never(last.orders[at].due))
    return paired(
        {row: row_of(as_past(book, row)) for row in book.by_deadline},
        {at: row_of(last.orders[at]) for at in old},
        sorted(old, key=lambda at: _or_never(last.orders[at].finish)),
    )


def earlier_work(last: LastPlan, rows: dict[int, int]) -> dict[int, PastWork]:
    """By row of Orders."""
    found = [PastWork(order.quantity, {}) for order in last.orders]
    for each in last.operations:
        found[each.order].operations[each.lot, each.step] = each
    return {row: found[at] for row, at in rows.items()}


def _or_never(hour: float | None) -> float:
    return math.inf if hour is None else hour
