"""From products or orders, and their routes, to the `Work` that is left."""

import bisect
import graphlib
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.fields import MAX_AFTER_PAIRS, MAX_MODES, MAX_OPERATIONS
from pcsched.model.matching import PastWork
from pcsched.model.orders import Book, from_stock
from pcsched.model.routing import Route, Step
from pcsched.model.tables import Columns
from pcsched.model.types import Floats, Ints
from pcsched.model.work import Modes, Work
from pcsched.wording import figure, listed

_DUST = 1e-12
"""A share of a quantity that is only float error."""


@dataclass(slots=True)
class _Operation:
    step: Step
    pieces: float
    opens_route: bool
    outside: float = 0.0


@dataclass(slots=True)
class _Job:
    name: str
    row: int
    product: int
    lot: int
    tool: str | None
    quantity: float
    share: float
    lead: float
    operations: list[_Operation]


def work_of_units(products: Columns, routes: Sequence[Route], lines: Columns) -> Work:
    names, jobs, modes = products["Product"], [], 0
    tools = products.get("Tool", [None] * len(names))
    for row, route in enumerate(routes):
        if (modes := modes + _count_modes(route)) > MAX_MODES:
            message = f"{_TOO_MANY_MODES} Name fewer lines for each product."
            raise InputError([Fault(message, "Products", row, "Lines")])
        left = _operations(route, [1.0] * len(route), 0.0)
        jobs.append(_Job(names[row], row, row, 1, tools[row], 1.0, 1.0, *left))
    row_of = {name: row for row, name in enumerate(names)}
    pairs = [(row_of[name], row) for row, after in enumerate(products["After"]) for name in after]
    return _work(jobs, pairs, tools, lines)


def work_of_orders(
    book: Book,
    products: Columns,
    routes: Sequence[Route],
    lines: Columns,
    past_work: Mapping[int, PastWork],
    warnings: list[Fault],
) -> Work:
    faults: list[Fault] = []
    stock = from_stock(book, products)
    jobs: dict[str, _Job] = {}
    jobs_of_row: list[list[int]] = [[] for _ in routes]
    away = np.zeros(len(routes))
    for job in _lots(book, products, routes, stock, past_work, warnings):
        if not job.operations:
            away[job.row] = max(away[job.row], job.lead)
        elif job.name in jobs:
            message = f'Two jobs would both be called "{job.name}". Rename this order.'
            faults.append(Fault(message, "Orders", job.row, "Order"))
        else:
            jobs_of_row[job.row].append(len(jobs))
            jobs[job.name] = job
    away[[job.row for job in jobs.values()]] = 0
    pairs, found = _pairs(book, jobs_of_row, faults), list(jobs.values())
    raise_any(faults)
    for earlier, later in book.after:
        for at in jobs_of_row[later] if away[earlier] else ():
            found[at].lead = max(found[at].lead, away[earlier])
    unfinished = {later for earlier, later in book.after if jobs_of_row[earlier] or away[earlier]}
    warnings += book.warning(
        [row for row in sorted(unfinished) if away[row]],
        "After",
        "Only outside steps are left of {}, so the Wait runs from Now and After is not used.",
    )
    return replace(
        _work(found, pairs, products["Tool"] + book.orders["Tool"], lines),
        stock=stock,
        on_hold=np.array(book.on_hold, bool),
        away=away,
        held_jobs=tuple(itertools.compress(book.names, book.on_hold)),
    )


def _lots(
    book: Book,
    products: Columns,
    routes: Sequence[Route],
    stock: Floats,
    past_work: Mapping[int, PastWork],
    warnings: list[Fault],
) -> Iterator[_Job]:
    """Every lot of every order, with what it has left. That may be nothing."""
    orders, operations, modes = book.orders, 0, 0
    product_at = {name: row for row, name in enumerate(products["Product"])}
    for row, (route, taken) in enumerate(zip(routes, stock.tolist(), strict=True)):
        dust = _DUST * orders["Quantity"][row]
        if not route or (quantity := orders["Quantity"][row] - taken) <= dust:
            continue
        name, product = book.names[row], product_at[orders["Product"][row]]
        tool = orders["Tool"][row] or products["Tool"][product]
        size = (orders["Firm"][row] and products["Lot size"][product]) or quantity
        done = _done_by_step(book, row, route, warnings)
        steps = [step for step, count in zip(route, done, strict=True) if count < quantity]
        lots = max(sum(bool(step.choices) for step in steps), 1) * quantity / size
        if operations + lots > MAX_OPERATIONS + 1e-6:
            raise InputError([_too_many(_TOO_MANY, name, row, product, quantity / size)])
        count = math.ceil(quantity / size * (1 - _DUST))
        sizes = [min(size, quantity - index * size) for index in range(count)]
        ahead = [index * size for index in range(count)]
        begun = [step for step, made in zip(route, done, strict=True) if 0 < made < quantity]
        if count > 1 and begun and (past := past_work.get(row)):
            ahead = _pieces_ahead(sizes, route, begun[-1], past, past.quantity - taken)
        for index, lot in enumerate(sizes):
            pieces = [lot - min(max(through - ahead[index], 0), lot) for through in done]
            lead, left = _operations(route, pieces, dust)
            operations += len(left)
            if (modes := modes + _count_modes(each.step for each in left)) > MAX_MODES:
                raise InputError([_too_many(_TOO_MANY_MODES, name, row, product, count)])
            label = f"{name}/{index + 1}" if count > 1 else name
            yield _Job(label, row, product, index + 1, tool, lot, lot / quantity, lead, left)


def _pieces_ahead(
    sizes: list[float], route: Route, reached: Step, past: PastWork, to_make: float
) -> list[float]:
    """For each lot, the pieces that Done fills before it. The floor follows the last plan, so the
    lots that had got furthest come first, and then those that it had first at the step reached."""

    def turn(index: int) -> tuple[float, float]:
        if index * sizes[0] >= to_make * (1 - _DUST):
            return math.inf, 0  # the order has grown by this lot
        left = filter(None, (past.operations.get((index + 1, step.number)) for step in route))
        there = past.operations.get((index + 1, reached.number))
        share = sum(min(each.pieces / sizes[index], 1) for each in left)
        return round(share, 6), (there and there.start) or 0

    ahead, pieces = [0.0] * len(sizes), 0.0
    for index in sorted(range(len(sizes)), key=turn):
        ahead[index], pieces = pieces, pieces + sizes[index]
    return ahead


def _done_by_step(book: Book, row: int, route: Route, warnings: list[Fault]) -> list[float]:
    """The pieces that are through each step. An order at a step that its route lacks, such as
    rework, goes on with the next one that it has, or else does its last."""
    if route[0].done is not None:
        return [step.done or 0.0 for step in route]
    numbers, orders = [step.number for step in route], book.orders
    reached, done = orders["Step"][row], orders["Done"][row]
    at = 0 if reached is None else min(bisect.bisect_left(numbers, reached), len(route) - 1)
    if reached not in (None, numbers[at]):
        message = (
            f"{book.names[row]} is at step {figure(reached)}, but its route has only "
            f"{listed([figure(number) for number in numbers])}. It is planned from the start of "
            f"step {figure(numbers[at])}."
        )
        warnings.append(Fault(message, "Orders", row, "Step"))
        done = 0.0
    return [math.inf] * at + [done] + [0.0] * (len(route) - at - 1)


def _operations(route: Route, pieces: list[float], dust: float) -> tuple[float, list[_Operation]]:
    """The hours outside before the first operation that has pieces left, and those operations."""
    lead, operations, opens_route = 0.0, list[_Operation](), True
    for step, count in zip(route, pieces, strict=True):
        if count > dust:
            if step.choices:
                operations.append(_Operation(step, count, opens_route))
            elif operations:
                operations[-1].outside += step.wait
            else:
                lead += step.wait
        opens_route = opens_route and not step.choices
    return lead, operations


def _count_modes(steps: Iterable[Step]) -> int:
    return sum(len(choice.lines) for step in steps for choice in step.choices)


_TOO_MANY = f"PCSched plans at most {MAX_OPERATIONS:,} operations (jobs times their steps)."
_TOO_MANY_MODES = (
    f"Counting each step once for every line that can do it, PCSched plans at most {MAX_MODES:,}."
)


def _too_many(limit: str, name: str, row: int, product: int, lots: float) -> Fault:
    if lots > 100:
        message = f"This Lot size splits {name} into {np.ceil(lots):,.0f} lots. {limit}"
        return Fault(message, "Products", product, "Lot size")
    return Fault(f"{limit} Leave out the latest orders.", "Orders", row, "Order")


def _pairs(book: Book, jobs_of_row: list[list[int]], faults: list[Fault]) -> list[tuple[int, int]]:
    pairs: list[tuple[int, int]] = []
    for earlier, later in dict.fromkeys(book.after):
        if len(pairs) + len(jobs_of_row[earlier]) * len(jobs_of_row[later]) > MAX_AFTER_PAIRS:
            message = f"After links more than {MAX_AFTER_PAIRS:,} pairs of jobs. Use larger lots."
            raise InputError([*faults, Fault(message, "Orders", later, "After")])
        pairs += itertools.product(jobs_of_row[earlier], jobs_of_row[later])
    return pairs


def _work(
    jobs: Sequence[_Job], pairs: Sequence[tuple[int, int]], tools: list[str | None], lines: Columns
) -> Work:
    names = tuple(dict.fromkeys(filter(None, tools)))
    tool_at: dict[str | None, int] = {name: at for at, name in enumerate(names)}
    operations = [operation for each in jobs for operation in each.operations]
    job = np.repeat(np.arange(len(jobs)), _ints(len(each.operations) for each in jobs))
    outside = _floats(each.outside for each in operations)
    return Work(
        jobs=tuple(each.name for each in jobs),
        lines=tuple(filter(None, lines["Line"])),
        tools=names,
        tool_count=np.ones(len(names), np.int64),
        modes=_modes(operations, np.array(lines["Speed"], float)),
        pairs=np.array(pairs, np.int64).reshape(-1, 2),
        running=_ints(()),
        begun=_ints(()),
        job=job,
        row=_ints(each.row for each in jobs)[job],
        product=_ints(each.product for each in jobs)[job],
        lot=_ints(each.lot for each in jobs)[job],
        step=_floats(each.step.number for each in operations),
        description=tuple(each.step.description for each in operations),
        opens_route=np.array([each.opens_route for each in operations], bool),
        quantity=_floats(each.quantity for each in jobs)[job],
        pieces=_floats(each.pieces for each in operations),
        share=_floats(each.share for each in jobs)[job],
        setup_source=_ints(each.step.source for each in operations),
        tool=_ints(tool_at.get(each.tool, -1) for each in jobs)[job],
        lead=_floats(each.lead for each in jobs)[job] * (np.diff(job, prepend=-1) != 0),
        wait=_floats(each.step.wait for each in operations) + outside,
        outside=outside,
    )


def _modes(operations: Sequence[_Operation], speed: Floats) -> Modes:
    choices = [choice for each in operations for choice in each.step.choices]
    owner = np.repeat(np.arange(len(operations)), _ints(len(o.step.choices) for o in operations))
    choice = np.repeat(np.arange(len(choices)), _ints(len(each.lines) for each in choices))
    line = _ints(itertools.chain.from_iterable(each.lines for each in choices))
    order = np.argsort(owner[choice] * len(speed) + line, kind="stable")
    choice, line = choice[order], line[order]
    paced = np.array([each.paced for each in choices], bool)[choice]
    hours = _floats(each.hours for each in choices)[choice] / np.where(paced, speed[line], 1)
    hours *= _floats(each.pieces for each in operations)[owner[choice]]
    setup, row = _floats(each.setup for each in choices), _ints(each.row for each in choices)
    return Modes(owner[choice], line, hours, setup[choice], row[choice])


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)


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
