"""Each product's or order's steps, with the lines that can do them and their times there."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcsched.model.faults import Fault
from pcsched.model.lines import members_of, nearest_first
from pcsched.model.orders import Book
from pcsched.model.routes import Owner, RouteRows, first_filled, owner_of
from pcsched.model.tables import Columns
from pcsched.wording import figure


class Choice(NamedTuple):
    """Lines that do a step in the same `hours` a piece. If `paced`, their Speed divides that.
    `row` is that of Routes, or -1."""

    lines: tuple[int, ...]
    hours: float
    setup: float
    paced: bool
    row: int = -1


class Step(NamedTuple):
    """An outside step has no `choices`. Steps whose Setup comes from one place share a `source`.

    `done` is the pieces that Routes has through it, and None in a route that has no Done.
    """

    number: float
    choices: tuple[Choice, ...]
    source: int
    wait: float = 0.0
    description: str | None = None
    done: float | None = None


Route = tuple[Step, ...]


class Routing:
    """Makes routes from tables that have passed their checks."""

    def __init__(
        self, products: Columns, lines: Columns, routes: Columns, grouped: RouteRows
    ) -> None:
        self._products, self._routes, self._grouped = products, routes, grouped
        self._product_at = {name: row for row, name in enumerate(products["Product"])}
        self._members, self._nearness = members_of(lines), nearest_first(lines)
        self._lines_of: dict[tuple[str, ...], tuple[int, ...]] = {
            (): tuple(range(len(lines["Line"])))
        }
        self._sources = itertools.count()

    def of_products(self) -> list[Route]:
        return [self._route((None, name), 1.0) for name in self._products["Product"]]

    def of_orders(self, book: Book, faults: list[Fault], warnings: list[Fault]) -> list[Route]:
        """By row of Orders; empty for a row that is not planned.

        Rows that share an order's route share its Total hours, and its Done by deadline.
        """
        quantities = book.orders["Quantity"]
        owners = [owner_of(self._grouped, book, row) for row in range(len(quantities))]
        totals: dict[Owner, float] = {}
        for owner, quantity in zip(owners, quantities, strict=True):
            totals[owner] = totals.get(owner, 0.0) + quantity
        shared: dict[Owner, Route] = {}
        served: dict[Owner, float] = {}
        routes: list[Route] = [()] * len(owners)
        outranked = []
        for row in book.by_deadline:
            owner = owners[row]
            before = served.get(owner, 0.0)
            served[owner] = before + quantities[row]
            if not book.planned[row]:
                continue
            if owner not in shared:
                shared[owner] = self._route(owner, totals[owner])
                warnings += self._overruns(owner, totals[owner])
            route = shared[owner]
            if before and route[0].done is not None:
                route = tuple(s._replace(done=max((s.done or 0) - before, 0)) for s in route)
            # The order's figure may be for the whole job, when its route has one step left.
            total = book.orders["Total hours"][row]
            if total is not None and owner[0] is not None and _is_one_timed_step(route):
                total = None
                outranked.append(row)
            routes[row] = self._with_own_work(route, total, book, row, faults)
        message = "Routes has hours for {}, which are used in place of Total hours."
        warnings += book.warning(sorted(outranked), "Total hours", message)
        warnings += _number_named_steps(routes, book)
        warnings += _unused_figures(routes, book) + _odd_progress(routes, book)
        warnings += self._taken_as_one(owners, book)
        return routes

    def _route(self, owner: Owner, quantity: float) -> Route:
        if owner not in self._grouped:
            products, row = self._products, self._product_at[owner[1]]
            lines = self._named(products["Lines"][row] if "Lines" in products else ())
            setup = products["Setup"][row] if "Setup" in products else 0.0
            choice = Choice(lines, _piece_hours(products, row), setup, paced=True)
            return (Step(1.0, (choice,), next(self._sources)),)
        routes, steps = self._routes, sorted(self._grouped[owner].items())
        done = _through([first_filled(routes["Done"], rows) for _, rows in steps])
        return tuple(
            Step(
                number,
                self._choices(rows, quantity),
                next(self._sources),
                first_filled(routes["Wait"], rows) or 0.0,
                first_filled(routes["Description"], rows),
                through,
            )
            for (number, rows), through in zip(steps, done, strict=True)
        )

    def _choices(self, rows: list[int], quantity: float) -> tuple[Choice, ...]:
        """A line's own row outranks its group's."""
        routes, choices, taken = self._routes, [], set[int]()
        names = routes["Line"]
        if names[rows[0]] is None:
            return ()
        for row in sorted(rows, key=lambda row: self._nearness[names[row]]):
            lines = self._members[names[row]]
            if not taken.isdisjoint(lines):
                lines = tuple(line for line in lines if line not in taken)
            taken.update(lines)
            total = routes["Total hours"][row]
            hours = _piece_hours(routes, row) if total is None else total / quantity
            if lines:
                choices.append(Choice(lines, hours, routes["Setup"][row], paced=False, row=row))
        return tuple(choices)

    def _named(self, names: tuple[str, ...]) -> tuple[int, ...]:
        """The lines that these names stand for. No name stands for every line."""
        if names not in self._lines_of:
            lines = {line for name in names for line in self._members[name]}
            self._lines_of[names] = tuple(sorted(lines))
        return self._lines_of[names]

    def _with_own_work(
        self, route: Route, total: float | None, book: Book, row: int, faults: list[Fault]
    ) -> Route:
        """The route, with the order's `total` hours, Setup and Lines if one step is on a line."""
        setup, names = book.orders["Setup"][row], book.orders["Lines"][row]
        if (total is None and setup is None and not names) or _inside(route) != 1:
            return route
        at = next(at for at, step in enumerate(route) if step.choices)
        step = route[at]
        choices = step.choices
        if names and choices[0].paced:  # a product's Labour holds on any line
            choices = (Choice(self._named(names), *choices[0][1:]),)
        elif names:
            choices = self._on_own_lines(choices, names, any_line=total is not None)
            able = {line for choice in choices for line in choice.lines}
            is_blank = book.orders["Total hours"][row] is None
            advice = "fill in the order's Total hours" if is_blank else "correct this cell"
            for name in (name for name in names if able.isdisjoint(self._members[name])):
                message = (
                    f"Routes has no time for {book.names[row]} on {name}. "
                    f"Add a row there, or {advice}."
                )
                faults.append(Fault(message, "Orders", row, "Lines"))
        hours = None if total is None else total / book.orders["Quantity"][row]
        choices = tuple(
            Choice(
                choice.lines,
                choice.hours if hours is None else hours,
                choice.setup if setup is None else setup,
                paced=choice.paced or hours is not None,
                row=choice.row,
            )
            for choice in choices
        )
        source = step.source if setup is None else next(self._sources)
        return (*route[:at], step._replace(choices=choices, source=source), *route[at + 1 :])

    def _on_own_lines(
        self, choices: tuple[Choice, ...], names: tuple[str, ...], any_line: bool
    ) -> tuple[Choice, ...]:
        """A step of Routes, on these lines alone. With `any_line`, one that Routes lacks is
        allowed, and gets the step's longest Setup."""
        wanted = set(self._named(names))
        kept = [c._replace(lines=tuple(wanted.intersection(c.lines))) for c in choices]
        if any_line:
            others = tuple(wanted.difference(*(choice.lines for choice in choices)))
            kept.append(max(choices, key=lambda choice: choice.setup)._replace(lines=others))
        return tuple(choice for choice in kept if choice.lines)

    def _rows(self, owner: Owner) -> list[int]:
        """The rows of an order's own route."""
        return [] if owner[0] is None else [*itertools.chain(*self._grouped[owner].values())]

    def _overruns(self, owner: Owner, quantity: float) -> list[Fault]:
        words = f"is above the Quantity of {owner[0]} ({figure(quantity)}). That step is complete."
        return [
            Fault(f"Done ({figure(done)}) {words}", "Routes", row, "Done")
            for row in self._rows(owner)
            if (done := self._routes["Done"][row] or 0) > quantity * (1 + 1e-9)
        ]

    def _taken_as_one(self, owners: list[Owner], book: Book) -> list[Fault]:
        """A blank Quantity matters where the time is for one piece."""
        totals = self._routes["Total hours"]
        rows = [
            row
            for row in book.unquantified
            if book.planned[row]
            and book.orders["Total hours"][row] is None
            and first_filled(totals, self._rows(owners[row])) is None
        ]
        return book.warning(rows, "Quantity", "There is no Quantity for {}, so it is taken as 1.")


_OWN_FIGURES = ("Total hours", "Setup", "Lines")


def _inside(route: Route) -> int:
    return sum(bool(step.choices) for step in route)


def _is_one_timed_step(route: Route) -> bool:
    hours = [choice.hours for step in route for choice in step.choices]
    return _inside(route) == 1 and not any(map(math.isnan, hours))


def _number_named_steps(routes: list[Route], book: Book) -> Iterator[Fault]:
    """An order's Step may be a step's Description. Any other word is taken as not begun."""
    steps = book.orders["Step"]
    for row, (route, name) in enumerate(zip(routes, steps, strict=True)):
        if not isinstance(name, str):
            continue
        named = [s.number for s in route if (s.description or "").casefold() == name.casefold()]
        steps[row] = named[0] if named else None
        if not route or route[0].done is not None or len(named) == 1:
            continue
        book.orders["Done"][row] *= bool(named)
        found = "more than one step" if named else "no step"
        message = (
            f'{book.names[row]} is at step "{name}", but its route has {found} of that name. It is '
            f"planned from step {figure(steps[row] or route[0].number)}. Type its number here."
        )
        yield Fault(message, "Orders", row, "Step")


def _unused_figures(routes: list[Route], book: Book) -> list[Fault]:
    warnings = []
    for column in _OWN_FIGURES:
        filled = (row for row, cell in enumerate(book.orders[column]) if cell)
        rows = [row for row in filled if routes[row] and _inside(routes[row]) != 1]
        message = f"{column} is for an order of one step. For {{}}, Routes is used in its place."
        warnings += book.warning(rows, column, message)
    return warnings


def _odd_progress(routes: list[Route], book: Book) -> list[Fault]:
    """Warnings for progress that may not be planned as it was meant."""
    orders, unplaced, skipped = book.orders, [], []
    for row, route in enumerate(routes):
        if route and route[0].done is not None:
            if any((a.done or 0) < (b.done or 0) for a, b in itertools.pairwise(route)):
                skipped.append(row)
        elif len(route) > 1 and orders["Done"][row] and orders["Step"][row] is None:
            unplaced += [row] * (orders["Remaining"][row] is not None)
    return book.warning(
        unplaced,
        "Remaining",
        "With no Step, Remaining shortens only the first step of {}. Later ones stay whole.",
    ) + book.warning(
        skipped,
        "Order",
        "Routes has more Done at a later step of {} than at an earlier one, still to do.",
    )


def _through(typed: list[float | None]) -> Sequence[float | None]:
    """Done by step. A blank takes the next step's, since those pieces have passed it."""
    if all(done is None for done in typed):
        return typed
    backwards = itertools.accumulate(
        reversed(typed), lambda later, done: later if done is None else done, initial=0.0
    )
    return list(backwards)[:0:-1]


def _piece_hours(columns: Columns, row: int) -> float:
    """NaN where there is no time, which the checks allow only if it is never used."""
    if (labour := columns["Labour"][row]) is not None:
        return float(labour)
    return 1 / (columns["Rate"][row] or math.nan)
