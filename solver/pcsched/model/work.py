"""What there is to make: jobs, each with the operations that it has left.

With Orders, a job is an order or one of its lots, and is made at most once. Without, it is one
unit of a product, and may be made again and again.
"""

import graphlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.fields import MAX_AFTER_PAIRS, MAX_OPERATIONS, MAX_OPERATIONS_TIMES_LINES
from pcsched.model.orders import from_stock, name_rows, rows_after
from pcsched.model.routing import Routing
from pcsched.model.tables import Columns
from pcsched.model.types import Bools, Floats, Ints
from pcsched.wording import figure, listed

_DUST = 1e-12
"""A share of a quantity that is only float error."""

_Operation = tuple[int, int, int, int, float, float, float]
"""Job, row, product, step of the routing, quantity, pieces left, and share of the order."""


@dataclass(frozen=True, eq=False)
class Work:
    """The arrays have one entry for each operation. A job's operations stand together, in order.

    `row` is the row of Orders, or else of Products. `pieces` is what is left to do of the job's
    `quantity`, and `share` is the job's share of its order. `pairs` holds After, as (earlier job,
    later job). `stock` is what each row of Orders takes from stock, and None without Orders.
    """

    jobs: tuple[str, ...]
    lines: tuple[str, ...]
    job: Ints
    row: Ints
    product: Ints
    step: Floats
    opens_route: Bools
    quantity: Floats
    pieces: Floats
    share: Floats
    hours: Floats  # [operation, line]; NaN where the line cannot do it
    pairs: Ints
    stock: Floats | None

    @property
    def has_orders(self) -> bool:
        return self.stock is not None

    @cached_property
    def first(self) -> Ints:
        """Job j has the operations from `first[j]` up to `first[j + 1]`."""
        return np.searchsorted(self.job, np.arange(len(self.jobs) + 1))


def work_of_units(products: Columns, routing: Routing, lines: tuple[str, ...]) -> Work:
    names = products["Product"]
    row_of = {name: row for row, name in enumerate(names)}
    pairs = [(row_of[name], row) for row, after in enumerate(products["After"]) for name in after]
    operations = [(row, row, row, row, 1.0, 1.0, 1.0) for row in range(len(names))]
    return _work(names, lines, operations, routing, pairs, None)


def work_of_orders(
    orders: Columns, due: Floats, products: Columns, routing: Routing, lines: tuple[str, ...]
) -> Work:
    faults: list[Fault] = []
    names, stock = name_rows(orders, due), from_stock(orders, products, due)
    product_at = {name: row for row, name in enumerate(products["Product"])}
    most = min(MAX_OPERATIONS, MAX_OPERATIONS_TIMES_LINES // max(len(lines), 1))
    jobs: dict[str, int] = {}
    jobs_of_row: list[list[int]] = [[] for _ in names]
    operations: list[_Operation] = []
    for row, ordered in enumerate(orders["Quantity"]):
        if (quantity := ordered - stock[row]) <= _DUST * ordered:
            continue
        product = product_at[orders["Product"][row]]
        steps = _steps_left(orders, row, routing, product, faults)
        size = (orders["Firm"][row] and products["Lot size"][product]) or quantity
        if len(operations) + len(steps) * quantity / size > most:
            raise InputError([*faults, _too_many(most, names[row], row, product, quantity / size)])
        for label, lot, left in _lots(names[row], quantity, size, orders["Done"][row]):
            pieces = [(step, left if step == steps[0] else lot) for step in steps]
            pieces = [(step, count) for step, count in pieces if count > _DUST * ordered]
            if pieces and label in jobs:
                message = f'Two jobs would both be called "{label}". Rename this order.'
                faults.append(Fault(message, "Orders", row, "Order"))
            elif pieces:
                job = jobs[label] = len(jobs)
                jobs_of_row[row].append(job)
                operations += [(job, row, product, s, lot, n, lot / quantity) for s, n in pieces]
    pairs: list[tuple[int, int]] = []
    for earlier, later in rows_after(orders, names, faults):
        if len(pairs) + len(jobs_of_row[earlier]) * len(jobs_of_row[later]) > MAX_AFTER_PAIRS:
            message = f"After links more than {MAX_AFTER_PAIRS:,} pairs of jobs. Use larger lots."
            raise InputError([*faults, Fault(message, "Orders", later, "After")])
        pairs += [(one, other) for one in jobs_of_row[earlier] for other in jobs_of_row[later]]
    raise_any(faults)
    return _work(list(jobs), lines, operations, routing, list(dict.fromkeys(pairs)), stock)


def _steps_left(
    orders: Columns, row: int, routing: Routing, product: int, faults: list[Fault]
) -> range:
    steps = range(routing.first[product], routing.first[product + 1])
    if (reached := orders["Step"][row]) is None:
        return steps
    numbers = routing.number[steps.start : steps.stop].tolist()
    if reached in numbers:
        return steps[numbers.index(reached) :]
    message = (
        f"{orders['Product'][row]} has no step {figure(reached)}. "
        f"Its route has {listed([figure(number) for number in numbers])}."
    )
    faults.append(Fault(message, "Orders", row, "Step"))
    return steps


def _lots(
    name: str, quantity: float, size: float, done: float
) -> Iterator[tuple[str, float, float]]:
    """Each lot's name, its quantity, and the pieces of it that are not done."""
    count = math.ceil(quantity / size * (1 - _DUST))
    for index in range(count):
        lot = min(size, quantity - index * size)
        left = lot - min(max(done - index * size, 0), lot)
        yield f"{name}/{index + 1}" if count > 1 else name, lot, left


def _too_many(most: int, name: str, row: int, product: int, lots: float) -> Fault:
    limit = f"With these lines, PCSched plans at most {most:,} operations (jobs times their steps)."
    if lots > 100:
        message = f"This Lot size splits {name} into {math.ceil(lots):,} lots. {limit}"
        return Fault(message, "Products", product, "Lot size")
    return Fault(f"{limit} Leave out the latest orders.", "Orders", row, "Order")


def _work(
    jobs: Sequence[str],
    lines: tuple[str, ...],
    operations: Sequence[_Operation],
    routing: Routing,
    pairs: Sequence[tuple[int, int]],
    stock: Floats | None,
) -> Work:
    table = np.array(operations, float).reshape(-1, 7).T
    job, row, product, step = table[:4].astype(np.int64)
    quantity, pieces, share = table[4:].copy()
    return Work(
        jobs=tuple(jobs),
        lines=lines,
        job=job,
        row=row,
        product=product,
        step=routing.number[step],
        opens_route=step == routing.first[product],
        quantity=quantity,
        pieces=pieces,
        share=share,
        hours=routing.hours[step] * pieces[:, None],
        pairs=np.array(pairs, np.int64).reshape(-1, 2),
        stock=stock,
    )


def check_circles(work: Work) -> None:
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for earlier, later in work.pairs.tolist():
        sorter.add(earlier, later)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        circle = error.args[1]
        message = (
            f"After runs in a circle ({' after '.join(work.jobs[job] for job in circle)}), "
            "so none of these can start. Take one of them out of After."
        )
        row = int(work.row[work.first[circle[0]]])
        name = "Orders" if work.has_orders else "Products"
        raise InputError([Fault(message, name, row, "After")]) from None
