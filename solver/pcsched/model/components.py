"""Components: what each operation takes of them, and when deliveries cover that."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcsched.model.calendar import opening_hours
from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import LEAD_DAYS, MAX_NEEDS
from pcsched.model.routing import Route
from pcsched.model.tables import Columns
from pcsched.model.types import EPS, Floats, Ints
from pcsched.model.work import Work
from pcsched.wording import figure, listed


class Needs(NamedTuple):
    """Sorted by `owner`, an operation or a position in a plan, and then by component."""

    owner: Ints
    component: Ints
    amount: Floats


class Deliveries(NamedTuple):
    """In the order of the table's `row`s. What is in stock has the hour 0."""

    component: Ints
    hour: Floats
    quantity: Floats
    row: Ints


@dataclass(frozen=True, eq=False)
class Stock:
    """The components that the work takes. Any amount can be had from the clock hour `lead` on."""

    names: tuple[str, ...]
    needs: Needs
    deliveries: Deliveries
    lead: float

    def arrivals(self, component: int) -> tuple[Floats, Floats]:
        """Hours in rising order from 0, and all that has been delivered by each."""
        own = self._by_component[slice(*self._edges[component : component + 2])]
        hours, quantities = self.deliveries.hour[own], self.deliveries.quantity[own]
        return np.append(0, hours), np.append(0, quantities.cumsum())

    def supplies(self, component: int) -> tuple[Floats, Floats]:
        """The same up to `lead`, which comes last and covers any need."""
        hours, totals = self.arrivals(component)
        return np.append(hours[hours < self.lead], self.lead), np.append(
            totals[hours < self.lead], np.inf
        )

    @cached_property
    def supplied(self) -> dict[str, float]:
        """By name: all that is in stock or on its way."""
        totals = np.bincount(self.deliveries.component, self.deliveries.quantity, len(self.names))
        return dict(zip(self.names, map(float, totals), strict=True))

    def covered(self, components: Ints, totals: Floats) -> Floats:
        """The hour by which so much of each has come."""
        found = np.zeros(len(components))
        for component, own in groups(components):
            hours, supplied = self.supplies(component)
            found[own] = hours[np.searchsorted(supplied, totals[own] * (1 - EPS))]
        return found

    def draws(self, operations: Ints) -> Needs:
        """The needs of a plan with these operations."""
        first, end = (np.searchsorted(self.needs.owner, operations, s) for s in ("left", "right"))
        position, at = spread(first, end)
        return Needs(position, self.needs.component[at], self.needs.amount[at])

    def awaited(self, operations: Ints) -> tuple[Floats, Ints]:
        """For each position of a plan: when the deliveries cover it and all before it, and the
        component that comes last, or -1."""
        draws = self.draws(operations)
        totals = draws.amount.copy()
        for _, own in groups(draws.component):
            totals[own] = totals[own].cumsum()
        return _latest(draws, self.covered(draws.component, totals), len(operations))

    def soonest(self, size: int) -> Floats:
        """By operation: when the deliveries cover it, if it is the first to draw on them."""
        return _latest(self.needs, self.covered(*self.needs[1:]), size)[0]

    @cached_property
    def _by_component(self) -> Ints:
        return np.lexsort((self.deliveries.hour, self.deliveries.component))

    @cached_property
    def _edges(self) -> Ints:
        components = self.deliveries.component[self._by_component]
        return np.searchsorted(components, np.arange(len(self.names) + 1))


def spread(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every index from each `first` up to its `end`, after the number of its stretch."""
    counts = end - first
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (first - counts.cumsum() + counts)[owner]


def groups(components: Ints) -> Iterator[tuple[int, Ints]]:
    """Each component that occurs, and its places in rising order."""
    order = np.argsort(components, kind="stable")
    kinds, starts = np.unique(components[order], return_index=True)
    return zip(kinds.tolist(), np.split(order, starts[1:]), strict=False)


def _latest(needs: Needs, hours: Floats, size: int) -> tuple[Floats, Ints]:
    latest, component, order = np.zeros(size), np.full(size, -1), np.argsort(hours, kind="stable")
    latest[needs.owner[order]], component[needs.owner[order]] = hours[order], needs.component[order]
    return latest, component


def resolve_stock(
    components: Columns,
    deliveries: Columns,
    products: Sequence[str],
    routes: Sequence[Route],
    work: Work,
    start: dt.date | None,
    now: float,
    lead_days: float | None,
) -> Stock:
    """`routes` are by the row that `work` has for each operation."""
    number: dict[str, int] = {}
    needs: dict[tuple[int, int], float] = {}
    for operation, row in _takers(components, products, routes, work):
        key = operation, number.setdefault(components["Component"][row], len(number))
        needs[key] = needs.get(key, 0.0) + components["Per piece"][row]
        if len(needs) > MAX_NEEDS:
            message = (
                f"Counting each component once for every job that takes it, PCSched plans at most "
                f"{MAX_NEEDS:,}. Leave out those that never run short."
            )
            raise InputError([Fault(message, "Components")])
    keys = sorted(needs)
    owner, component = np.array(keys, np.int64).reshape(-1, 2).T
    amount = np.array([needs[key] for key in keys], float) * work.pieces[owner]
    rows = np.flatnonzero([name in number for name in deliveries["Component"]])
    dated = Deliveries(
        np.array([number[deliveries["Component"][row]] for row in rows], np.int64),
        opening_hours(deliveries["Date"], start).clip(0)[rows],
        np.array(deliveries["Quantity"], float)[rows],
        rows,
    )
    lead = now + 24 * (LEAD_DAYS if lead_days is None else lead_days)
    return Stock(tuple(number), Needs(owner, component, amount), dated, lead)


def _takers(
    components: Columns, products: Sequence[str], routes: Sequence[Route], work: Work
) -> Iterator[tuple[int, int]]:
    """Each operation with each row of Components that it draws by.

    A Step that is done outside, or that an order's own route lacks, falls to the last step on a
    line before it, or else to the first.
    """
    rows_of: dict[str, list[int]] = {}
    for row, product in enumerate(components["Product"]):
        rows_of.setdefault(product, []).extend([row] * (components["Per piece"][row] > 0))
    steps, has_step = components["Step"], dict[int, bool]()
    taken: dict[tuple[str, tuple[float, ...]], dict[float, list[int]]] = {}
    for job in range(len(work.jobs) if rows_of else 0):
        first, end = work.first[job : job + 2].tolist()
        product, route = products[work.product[first]], routes[work.row[first]]
        key = product, tuple(step.number for step in route if step.choices)
        if key not in taken:
            taken[key] = {}
            for row in rows_of.get(product, ()):
                before = [n for n in key[1] if steps[row] is not None and n <= steps[row]]
                taken[key].setdefault(max(before, default=key[1][0]), []).append(row)
                is_known = steps[row] in (None, *(step.number for step in route))
                has_step[row] = has_step.get(row, False) or is_known
        for operation in range(first, end):
            yield from ((operation, row) for row in taken[key].get(work.step[operation], ()))
    message = "{} has no step {}. Type one of its steps, or clear this cell for the first."
    if faults := [
        Fault(
            message.format(components["Product"][row], figure(steps[row])),
            "Components",
            row,
            "Step",
        )
        for row in sorted(has_step)
        if not has_step[row]
    ]:
        raise InputError(faults)


def stock_doubts(
    components: Columns, deliveries: Columns, stock: Stock, made: Sequence[str], now: float
) -> Iterator[Fault]:
    """Warnings where the two tables may not mean what they say. `made` are the plan's products."""

    def warning(table: str, rows: Sequence[int], column: str, words: str) -> Iterator[Fault]:
        cells = (components if table == "Components" else deliveries)["Component"]
        if len(rows):
            names = listed(list(dict.fromkeys(cells[row] for row in rows)))
            yield Fault(words.format(names), table, int(rows[0]), column)

    known, own = set(components["Component"]), set(made) & set(stock.names)
    yield from warning(
        "Deliveries",
        [row for row, name in enumerate(deliveries["Component"]) if name not in known],
        "Component",
        "No row of Components takes {}, so those deliveries are not used.",
    )
    yield from warning(
        "Components",
        [row for row, name in enumerate(components["Component"]) if name in own],
        "Component",
        "What the plan makes of {} does not count as a delivery. If it is made for these orders, "
        "take it out of Components and name its order in After.",
    )
    dates = deliveries["Date"]
    yield from warning(
        "Deliveries",
        [row for row in stock.deliveries.row[stock.deliveries.hour < now - now % 24] if dates[row]],
        "Date",
        "Deliveries that were due before Now are taken as here and unused: {}. Change the Date of "
        "one that is late, and delete one that is counted in the stock.",
    )
