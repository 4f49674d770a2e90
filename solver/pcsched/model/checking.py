"""Checking a problem's inputs together, in the order in which they depend on each other."""

import dataclasses
import datetime as dt
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pcsched.model import fields
from pcsched.model.calendar import (
    check_holidays,
    check_shifts,
    closing_hours,
    opening_hours,
)
from pcsched.model.carry_over import doubts, set_ups, unspent_stock
from pcsched.model.changeovers import (
    check_changeovers,
    has_wildcard,
    is_by_line,
    resolve_changeovers,
)
from pcsched.model.components import Stock, resolve_stock, stock_doubts
from pcsched.model.crews import STAFF, Crews, Roster, check_crews, idle_columns, resolve_crews
from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.frozen import Frozen, check_frozen
from pcsched.model.genes import write_genes
from pcsched.model.hours import Calendars, calendars_of, closed_at, spans_of
from pcsched.model.inputs import Inputs
from pcsched.model.jobs import check_circles, work_of_orders, work_of_units
from pcsched.model.last_plan import PastPin
from pcsched.model.lines import check_lines, expand_lines, lines_named
from pcsched.model.matching import Match, earlier_work, match, paired_rows
from pcsched.model.orders import Book, carried_columns, check_orders, open_book
from pcsched.model.pins import WITHOUT_ORDERS, Pinboard
from pcsched.model.products import (
    check_products,
    check_resources,
    check_unit_rules,
    unused_columns,
    unused_setups,
    with_departed,
    with_further_products,
    without_shortages,
)
from pcsched.model.routes import check_routes, check_times, group_routes, missing_columns
from pcsched.model.routing import Route, Routing
from pcsched.model.running import Floor, starved, supplied_first
from pcsched.model.tables import Columns, as_typed, check_table, strangers, uses_format_3
from pcsched.model.tools import with_tool_counts
from pcsched.model.values import Field, check_cells, is_blank
from pcsched.model.work import Work
from pcsched.wording import listed


class State(NamedTuple):
    """The floor at Now, beside what `Work` holds of it. `match` is None without a last plan.

    `typed_set_ups` is by line, and `on_line` has the mode that is running on a line.
    """

    now: float
    match: Match | None
    frozen: Frozen
    typed_set_ups: list[str | None]
    on_line: dict[int, int]
    pins: tuple[PastPin, ...] = ()  # what they stand for, by row of Orders


class Checked(NamedTuple):
    """What checking a problem works out. It is for this package alone.

    `products` goes on with those that only Orders or Routes name. Each of `orders` has its
    Product, Quantity, Done and Priority, and its Running on is a line or None. `lines` has an
    entry for each line that Count makes, which is Set up for what it holds at Now.
    """

    products: Columns
    orders: Columns | None
    lines: Columns
    work: Work
    calendars: Calendars
    warnings: tuple[Fault, ...]
    book: Book | None
    state: State
    crews: Crews
    stock: Stock


class Checker:
    """Checks a problem's inputs, leaves each table in it under plain names, and finds its work."""

    def __init__(self, problem: Inputs) -> None:
        self.problem, self.keep = problem, problem._keep
        self.dated = not is_blank(problem.start_date)
        self.faults = check_cells(problem, fields.PROBLEM_CELLS)
        self.warnings: list[Fault] = []
        self.aim = fields.FITNESS
        self.is_format_3 = not (problem.freeze_hours is problem.lead_days is None)
        self.last = problem.last_plan and problem.last_plan.counted_from(problem.start_date)
        if self.last and self.last.now > 0 and problem.now is None:
            self.keep(now=_moment(self.last.now, problem.start_date))
        is_readable = problem.start_date or not isinstance(problem.now, dt.date)
        self.now = max(opening_hours([problem.now], problem.start_date)[0], 0) if is_readable else 0

    def run(self) -> Checked:
        problem, faults = self.problem, self.faults
        declared, typed = self._products()
        book, routes = self._orders(), self._routes()
        products = typed
        if book is None:
            faults += check_unit_rules(typed)
            faults += strangers("Routes", routes, "Product", typed["Product"], "Products")
        else:
            products = with_further_products(typed, declared, book, routes, faults, self.warnings)
            self.is_format_3 |= len(typed["Product"]) < max(len(products["Product"]), 1)
        self.aim = _aim(problem.objective, products, book)
        lines = self._lines(products, routes, book)
        typed_set_ups = lines["Set up for"]
        if self.last and book:
            lines["Set up for"] = set_ups(self.last, lines, self.now)
            products = with_departed(products, declared, lines["Set up for"], self.last.families)
        self._changeovers(products, lines)
        routing = self._routing(typed, products, lines, routes, book)
        exceptions = self._hours()
        pins, tools, crew_table = self._table("Pins"), self._table("Tools"), self._crews(routes)
        components, deliveries = self._table("Components"), self._table("Deliveries")
        faults += strangers("Components", components, "Product", products["Product"], "Products")
        if book is None:
            work = self._units(products, routing, lines)
            work = with_tool_counts(work, tools, faults, self.warnings)
            state = State(self.now, None, self._frozen(work, None), typed_set_ups, {})
        else:
            raise_any(faults)
            of_order = routing.of_orders(book, faults, self.warnings)
            raise_any(faults)
            rows = paired_rows(self.last, book) if self.last else {}
            past_work = earlier_work(self.last, rows) if self.last else {}
            work = work_of_orders(book, products, of_order, lines, past_work, self.warnings)
            work = with_tool_counts(work, tools, faults, self.warnings)
            known = match(self.last, rows, work) if self.last else None
            state = State(self.now, known, self._frozen(work, known), typed_set_ups, {})
            work, state = self._under_way(book, of_order, lines, work, exceptions, state)
            self.warnings += doubts(known, book, work, self.now) if known else ()
        raise_any(faults)
        start, names = problem.start_date, products["Product"]
        calendars, crews = self._staffed(crew_table, lines, routes, exceptions, work)
        of_rows = of_order if book else routing.of_products() * bool(components["Product"])
        stock = resolve_stock(
            components, deliveries, names, of_rows, work, start, self.now, problem.lead_days
        )
        made = [names[product] for product in np.unique(work.product)]
        self.warnings += stock_doubts(components, deliveries, stock, made, self.now)
        if book and state.match and stock.names:
            self.warnings += unspent_stock(state.match, book, work, of_rows, stock, components)
        work = supplied_first(work, stock)
        self.warnings += starved(work, stock, start, self.now)
        if book and pins["Order"]:
            work, state = self._pinned(pins, book, of_order, lines, calendars, crews, work, state)
        elif pins["Order"]:
            self.warnings.append(WITHOUT_ORDERS)
        orders, warnings = book.orders if book else None, tuple(self.warnings)
        return Checked(
            products, orders, lines, work, calendars, warnings, book, state, crews, stock
        )

    def _crews(self, routes: Columns) -> Columns:
        crews, staffed = self._table("Crews"), {"Lines": self._typed_lines, "Routes": routes}
        if self.problem.crews is None:
            self.warnings += idle_columns(staffed)
        else:
            self.faults += check_crews(crews, staffed)
        if len(crews["Crew"]) > fields.MAX_CREWS:
            self.faults.append(Fault(f"There may be at most {fields.MAX_CREWS} crews.", "Crews"))
        return crews

    def _staffed(
        self, table: Columns, lines: Columns, routes: Columns, exceptions: Columns, work: Work
    ) -> tuple[Calendars, Crews]:
        """The lines' calendars, and the crews with theirs."""
        problem, start = self.problem, self.problem.start_date
        hours = problem.shifts, problem.holidays, exceptions
        calendars, of_crews = calendars_of(start, lines, table["Crew"], *hours)
        crews = resolve_crews(table, of_crews, lines, routes)
        if crews.names:
            roster = Roster(crews, lines, calendars, work)
            raise_any(roster.faults())
            self.warnings += roster.warnings(exceptions, spans_of(exceptions, start, []))
        return calendars, crews

    def _pinned(
        self,
        pins: Columns,
        book: Book,
        routes: list[Route],
        lines: Columns,
        calendars: Calendars,
        crews: Crews,
        work: Work,
        state: State,
    ) -> tuple[Work, State]:
        problem = self.problem
        limits = [problem.labour_available, problem.material_available, problem.capital_available]
        limits += [problem.slots, *problem.resources.values()]
        board = Pinboard(
            table=pins,
            hours=opening_hours(pins["Start"], problem.start_date),
            book=book,
            routes=routes,
            lines=lines,
            calendars=calendars,
            crews=crews,
            work=work,
            frozen=state.frozen.genes,
            match=state.match,
            now=state.now,
            may_add_quotes=problem.allow_returns and all(limit is None for limit in limits),
            warnings=self.warnings,
        )
        return board.pin(), state._replace(pins=tuple(board.meant))

    def _products(self) -> tuple[dict[str, Field], Columns]:
        problem, has_orders = self.problem, self.problem.orders is not None
        declared = fields.product_columns(has_orders, problem.is_plant)
        resources = check_resources(dict(problem.resources or {}), declared, self.faults)
        # A resource keeps its column, even if a later format has one of that name.
        declared = {n: f for n, f in declared.items() if f.since < 3 or n not in resources}
        table = pd.DataFrame() if problem.products is None else problem.products
        products = check_products(table, declared, resources, self.dated, self.faults, has_orders)
        self.warnings += unused_columns(products, has_orders)
        self.is_format_3 |= uses_format_3(declared.values(), products)
        kept = as_typed("Products", table, declared.values(), products)
        self.keep(products=pd.DataFrame(kept), resources=resources)
        return declared, without_shortages(products, self.warnings) if has_orders else products

    def _orders(self) -> Book | None:
        if (table := self.problem.orders) is None:
            return None
        orders = check_orders(table, self.dated, self.faults, self.warnings)
        self.keep(orders=pd.concat([self._plain("Orders", orders), carried_columns(table)], axis=1))
        self.is_format_3 |= None in orders["Product"] or None in orders["Quantity"]
        # Dates without a StartDate are a fault already, and only their order matters here.
        due = closing_hours(orders["Deadline"], self.problem.start_date or dt.date.min)
        return open_book(
            orders, due, self.last.labels if self.last else set(), self.faults, self.warnings
        )

    def _routes(self) -> Columns:
        if self.problem.routes is not None and (lacking := [*missing_columns(self.problem.routes)]):
            raise InputError(self.faults + lacking)
        return self._table("Routes")

    def _lines(self, products: Columns, routes: Columns, book: Book | None) -> Columns:
        if self.problem.lines is None and (
            named := lines_named(routes, book.orders if book else None)
        ):
            names = list(dict.fromkeys(name for each in named.values() for name in each))
            where = f"those in {listed(list(named))}: {listed(names)}"
            message = f"There is no Lines table, so the lines are {where}."
            self.warnings.append(Fault(message, next(iter(named))))
            self.keep(lines=pd.DataFrame({"Line": names}))
        self._typed_lines = typed = check_lines(self.problem.lines, self.dated, self.faults)
        self._forgive_staff()
        known = [*products["Product"], *(self.last.products if self.last and book else ())]
        self.faults += strangers("Lines", typed, "Set up for", known, "Products")
        if self.problem.lines is not None:
            self.keep(lines=self._plain("Lines", typed))
        return expand_lines(typed, self.faults, self.warnings)

    def _forgive_staff(self) -> None:
        """Without Crews, an older workbook may have anything under these headers."""
        if self.problem.crews is None:
            self.faults[:] = [
                fault
                for fault in self.faults
                if fault.column not in STAFF or fault.name not in ("Lines", "Routes")
            ]

    def _changeovers(self, products: Columns, lines: Columns) -> None:
        problem, most = self.problem, fields.MAX_CHANGEOVER_LABELS
        table = check_changeovers(problem.changeovers, products, lines, self.faults)
        self.keep(changeovers=table)
        self.is_format_3 |= has_wildcard(table)
        if problem.family_changeover_hours is not None and len(set(products["Family"])) > most:
            message = f"FamilyChangeoverHours works with at most {most:,} families."
            self.faults.append(Fault(message, "FamilyChangeoverHours"))
        if is_by_line(table) and not self.faults:
            self.is_format_3 = True
            # This raises if the tables would be too large.
            resolve_changeovers(table, products, lines, 0.0, problem.family_changeover_hours)

    def _routing(
        self, typed: Columns, products: Columns, lines: Columns, routes: Columns, book: Book | None
    ) -> Routing:
        """A row that has a wrong cell gets no further fault for what follows from that."""
        found: list[Fault] = []
        grouped = group_routes(routes, book, found, self.warnings)
        if self.problem.is_plant:
            if not found:  # or an order might seem to have no route
                found += check_times(typed, grouped, lines, book)
            found += check_routes(routes, grouped, lines, book)
        faulted = {(fault.name, fault.row) for fault in self.faults}
        self.faults += [fault for fault in found if (fault.name, fault.row) not in faulted]
        if "Setup" in self.problem.resources:
            products = {name: cells for name, cells in products.items() if name != "Setup"}
        self.warnings += unused_setups(products, routes)
        return Routing(products, lines, routes, grouped)

    def _hours(self) -> Columns:
        problem, faults = self.problem, self.faults
        shifts, holidays = _rows(problem.shifts), _rows(problem.holidays)
        for name, rows in (("Shifts", shifts), ("Holidays", holidays)):
            if rows and not self.dated:
                faults.append(Fault(f"{name} need StartDate to be filled in.", name))
        if isinstance(problem.now, dt.date) and not self.dated:
            faults.append(Fault("Now is a date, so StartDate must be filled in.", "Now"))
        if problem.exceptions is not None and len(problem.exceptions) > fields.MAX_EXCEPTIONS:
            message = f"There may be at most {fields.MAX_EXCEPTIONS:,} exceptions."
            faults.append(Fault(message, "Exceptions"))
        self.keep(
            shifts=tuple(check_shifts(shifts, faults)),
            holidays=check_holidays(holidays, problem.start_date, faults),
        )
        return self._table("Exceptions")

    def _table(self, name: str) -> Columns:
        """A table that is absent has its columns all the same, with no rows."""
        declared = fields.TABLES[name]
        if (table := getattr(self.problem, declared.keyword)) is None:
            return {column.name: [] for column in declared.columns}
        columns = check_table(name, table, declared.columns, self.dated, self.faults)
        self.keep(**{declared.keyword: self._plain(name, columns)})
        return columns

    def _plain(self, name: str, columns: Columns) -> pd.DataFrame:
        """The table as the problem keeps it."""
        declared = fields.TABLES[name]
        own = (column for column in declared.columns if column.name not in STAFF)  # Crews tells
        self.is_format_3 |= declared.since >= 3 or uses_format_3(own, columns)
        table = getattr(self.problem, declared.keyword)
        return _frame(as_typed(name, table, declared.columns, columns))

    def _units(self, products: Columns, routing: Routing, lines: Columns) -> Work:
        if self.problem.is_plant:
            raise_any(self.faults)
        elif self.faults:  # so that a wrong Frozen gene is reported along with the other faults
            names = [name for name in dict.fromkeys(products["Product"]) if name]
            products = {"Product": names, "Labour": [0] * len(names), "After": [()] * len(names)}
            routing = Routing(products, lines, {}, {})
        return work_of_units(products, routing.of_products(), lines)

    def _frozen(self, work: Work, known: Match | None) -> Frozen:
        if self.problem.is_plant:
            check_circles(work)
        frozen = check_frozen(_rows(self.problem.frozen), work, known, self.faults, self.warnings)
        if not frozen.is_remembered:
            self.keep(frozen=write_genes(frozen.genes, work))
        return frozen

    def _under_way(
        self,
        book: Book,
        routes: list[Route],
        lines: Columns,
        work: Work,
        exceptions: Columns,
        state: State,
    ) -> tuple[Work, State]:
        """Also resolves Running on in the orders, and Set up for in the lines."""
        problem, orders, start = self.problem, book.orders, self.problem.start_date
        if not (any(orders["Running on"]) or work.is_part_done.any()):
            return work, state
        takes_quotes = self.aim == fields.FITNESS
        floor = Floor(
            book,
            routes,
            lines,
            work,
            wanted=[firm or takes_quotes for firm in orders["Firm"]],
            released=opening_hours(orders["Release"], start) <= self.now,
            closed=closed_at(self.now, start, lines, exceptions),
            frozen=state.frozen.genes.tolist(),
            warnings=self.warnings,
        )
        floor.settle(state.match, self.now, problem.begun)
        orders["Running on"], lines["Set up for"] = [None] * len(routes), [*lines["Set up for"]]
        for line, mode in floor.on_line.items():
            row = work.row[work.modes.operation[mode]]
            orders["Running on"][row] = lines["Line"][line]
            lines["Set up for"][line] = orders["Product"][row]
        running, begun, frozen = (
            np.array(modes, np.int64)
            for modes in (sorted(floor.running), floor.begun, floor.frozen)
        )
        state = state._replace(frozen=state.frozen._replace(genes=frozen), on_line=floor.on_line)
        return dataclasses.replace(work, running=running, begun=begun), state


def _aim(objective: str | None, products: Columns, book: Book | None) -> str:
    unpriced = book is not None and not any(products["Price"] + book.orders["Price"])
    return objective or (fields.ON_TIME if unpriced else fields.FITNESS)


def _moment(hour: float, start: dt.date | None) -> dt.datetime | float:
    """An hour as it would be typed in Now."""
    if start is None:
        return 1 + hour / 24
    return dt.datetime.combine(start, dt.time()) + dt.timedelta(seconds=round(3600 * hour))


def _frame(columns: Columns) -> pd.DataFrame:
    """Dates and moments stay as they are, where pandas would make one kind of them."""
    types = {name: set(map(type, cells)) for name, cells in columns.items()}
    kinds = {
        name: object if any(issubclass(t, dt.date) for t in types[name]) else None
        for name in columns
    }
    return pd.DataFrame({name: pd.Series(columns[name], dtype=kinds[name]) for name in columns})


def _rows(rows: Iterable[Any] | None) -> list[Any]:
    return [] if rows is None else list(rows)
