"""Finding today's orders and operations in the last plan: by order, product, lot and step.

A job's name will not do, since it changes when another row of its order comes or goes.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

from pcsched.model.last_plan import LastPlan, PastOperation, PastOrder
from pcsched.model.orders import Book
from pcsched.model.types import NO_GENE
from pcsched.model.work import Work

_LIKENESS: tuple[Callable[[PastOrder], Hashable], ...] = (
    lambda row: (row.due, row.quantity),
    lambda row: row.due,
    lambda row: row.quantity,
    lambda row: None,
)
"""Rows that share an order and a product are paired by each of these in turn."""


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


def match(last: LastPlan, book: Book, work: Work) -> Match:
    rows = dict(_paired_rows(last, book))
    index = {(each.order, each.lot, each.step): at for at, each in enumerate(last.operations)}
    keys = zip(map(rows.get, work.row.tolist()), work.lot.tolist(), work.step.tolist(), strict=True)
    return Match(last, rows, {at: index[key] for at, key in enumerate(keys) if key in index})


def as_past(book: Book, row: int) -> PastOrder:
    """With no finish or status."""
    order, product, quantity = (book.orders[n][row] for n in ("Order", "Product", "Quantity"))
    due = float(book.due[row]) if math.isfinite(book.due[row]) else None
    return PastOrder(book.names[row], order, product, quantity, due, None, "")


def _paired_rows(last: LastPlan, book: Book) -> Iterator[tuple[int, int]]:
    new = {row: as_past(book, row) for row in book.by_deadline}
    old = dict(sorted(enumerate(last.orders), key=lambda each: _or_never(each[1].due)))
    for likeness in _LIKENESS:
        groups: dict[Hashable, tuple[list[int], list[int]]] = {}
        for side, rows in enumerate((new, old)):
            for at, row in rows.items():
                groups.setdefault((row.order, row.product, likeness(row)), ([], []))[side].append(
                    at
                )
        for rows_now, rows_then in groups.values():
            # Of rows that cannot be told apart, those that were to finish first have shipped.
            by_finish = sorted(rows_then, key=lambda at: _or_never(old[at].finish))
            shipped = set(by_finish[: max(len(rows_then) - len(rows_now), 0)])
            for pair in zip(rows_now, (at for at in rows_then if at not in shipped), strict=False):
                del new[pair[0]], old[pair[1]]
                yield pair


def _or_never(hour: float | None) -> float:
    return math.inf if hour is None else hour
