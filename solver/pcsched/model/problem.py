"""A planning problem in the planner's words."""

import dataclasses
import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from pcsched.model import fields
from pcsched.model.calendar import Calendar, check_holidays, check_shifts, closing_hours
from pcsched.model.changeovers import check_changeovers
from pcsched.model.faults import Fault, raise_any
from pcsched.model.genes import find_genes, write_genes
from pcsched.model.hours import line_calendars
from pcsched.model.orders import carried_columns, check_orders
from pcsched.model.products import (
    check_products,
    check_resources,
    check_unit_rules,
    unused_columns,
)
from pcsched.model.routing import build_routing, check_lines, check_routes
from pcsched.model.tables import Columns, check_table
from pcsched.model.values import check_cells, is_blank
from pcsched.model.work import Work, check_circles, work_of_orders, work_of_units
from pcsched.wording import listed


class Checked(NamedTuple):
    """What checking a problem works out. It is for this package alone."""

    products: Columns
    orders: Columns | None
    lines: Columns
    work: Work
    calendars: tuple[Calendar | None, ...]
    warnings: tuple[Fault, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Products, orders, lines, limits and rules. Raises `InputError` if any is wrong.

    Each keyword is a named range of the workbook in snake case, and None is a blank cell.
    `changeovers` has the "from" labels as its index and the "to" labels as its columns, or else
    the columns From, To and Hours. `shifts` holds (weekday, from hour, to hour), with Monday as 0,
    and perhaps a line as a fourth. Afterwards each table is checked, with every column under its
    plain name; `orders` keeps its other columns too.
    """

    products: pd.DataFrame
    _: KW_ONLY
    labour_available: float | None = None
    material_available: float | None = None
    capital_available: float | None = None
    min_distinct: int | None = None
    return_after_days: float | None = None
    changeover_hours: float = 0.0
    running_cost_per_hour: float = 0.0
    late_penalty_per_day: float = 0.0
    satisfaction_points: float = 0.0
    satisfaction_loss_per_day: float = 0.0
    profit_weight: float = 1.0
    slots: int | None = None
    whole_days: bool = False
    allow_returns: bool = True
    start_date: dt.date | None = None
    changeovers: pd.DataFrame | None = None
    resources: Mapping[str, float | None] = field(default_factory=dict)
    frozen: Sequence[str | int] = ()
    shifts: Sequence[tuple[Any, ...]] = ()
    holidays: Sequence[dt.date] = ()
    orders: pd.DataFrame | None = None
    lines: pd.DataFrame | None = None
    routes: pd.DataFrame | None = None
    exceptions: pd.DataFrame | None = None
    now: dt.date | float | None = None
    objective: str | None = None
    family_changeover_hours: float | None = None

    def __post_init__(self) -> None:
        for keyword in ("lines", "routes", "exceptions"):
            if (table := getattr(self, keyword)) is not None and not len(table):
                self._keep(**{keyword: None})
        dated = not is_blank(self.start_date)
        faults = check_cells(self, fields.PROBLEM_CELLS)
        products = self._check_products(dated, faults)
        warnings = list(unused_columns(products, self.orders is not None))
        orders = None
        if self.orders is None:
            faults += check_unit_rules(products)
        else:
            orders = check_orders(self.orders, products["Product"], dated, faults)
            self._keep(orders=pd.concat([_frame(orders), carried_columns(self.orders)], axis=1))
        lines, routes = self._check_shop(products, orders, dated, faults, warnings)
        exceptions = self._check_hours(dated, faults)
        work = self._work(products, orders, lines, routes, faults)
        raise_any(faults)
        calendars = line_calendars(
            self.start_date, lines["Line"], self.shifts, self.holidays, exceptions
        )
        self._keep(_checked=Checked(products, orders, lines, work, calendars, tuple(warnings)))

    def __repr__(self) -> str:
        return f"<Problem with {len(self.products):,} products>"

    @property
    def names(self) -> tuple[str, ...]:
        """The jobs: the products in the table's order, or the orders and lots that are left."""
        return checked(self).work.jobs

    @property
    def line_names(self) -> tuple[str, ...]:
        """Empty where there is just the one line, without a name."""
        return checked(self).work.lines

    @property
    def warnings(self) -> tuple[Fault, ...]:
        """What is worth knowing about the inputs, though they can be used."""
        return checked(self).warnings

    @property
    def is_plant(self) -> bool:
        """Whether it has orders, lines or routes."""
        return any(table is not None for table in (self.orders, self.lines, self.routes))

    @property
    def format(self) -> int:
        """The first workbook format that can hold it."""
        later = (self.exceptions, self.now, self.family_changeover_hours)
        plain = self.aim == fields.FITNESS and all(value is None for value in later)
        return 1 if plain and not self.is_plant else 2

    @cached_property
    def aim(self) -> str:
        """The objective in force."""
        products, orders, *_ = checked(self)
        unpriced = orders is not None and not any(products["Price"] + orders["Price"])
        return self.objective or (fields.ON_TIME if unpriced else fields.FITNESS)

    def replace(self, **changes: Any) -> "Problem":
        """A checked copy with some inputs changed."""
        return dataclasses.replace(self, **changes)

    def _keep(self, **values: object) -> None:
        vars(self).update(values)

    def _check_products(self, dated: bool, faults: list[Fault]) -> Columns:
        columns = fields.product_columns(self.orders is not None, self.is_plant)
        resources = check_resources(dict(self.resources or {}), columns, faults)
        products = check_products(self.products, columns, resources, dated, faults)
        names, families = products["Product"], products["Family"]
        changeovers = check_changeovers(self.changeovers, names, families, faults)
        most = fields.MAX_CHANGEOVER_LABELS
        if self.family_changeover_hours is not None and len(set(families)) > most:
            message = f"FamilyChangeoverHours works with at most {most:,} families."
            faults.append(Fault(message, "FamilyChangeoverHours"))
        self._keep(products=pd.DataFrame(products), resources=resources, changeovers=changeovers)
        return products

    def _check_shop(
        self,
        products: Columns,
        orders: Columns | None,
        dated: bool,
        faults: list[Fault],
        warnings: list[Fault],
    ) -> tuple[Columns, Columns]:
        routes = self._check_table("Routes", dated, faults)
        if self.lines is None and (named := list(dict.fromkeys(filter(None, routes["Line"])))):
            message = f"There is no Lines table, so the lines are those in Routes: {listed(named)}."
            warnings.append(Fault(message, "Routes"))
            self._keep(lines=pd.DataFrame({"Line": named}))
        lines = check_lines(self.lines, products["Product"], dated, faults)
        if self.lines is not None:
            self._keep(lines=_frame(lines))
        faulted = {(fault.name, fault.row) for fault in faults}
        found = check_routes(products, lines, routes, orders)
        faults += [fault for fault in found if (fault.name, fault.row) not in faulted]
        return lines, routes

    def _check_hours(self, dated: bool, faults: list[Fault]) -> Columns:
        shifts, holidays = _rows(self.shifts), _rows(self.holidays)
        for name, rows in (("Shifts", shifts), ("Holidays", holidays)):
            if rows and not dated:
                faults.append(Fault(f"{name} need StartDate to be filled in.", name))
        if isinstance(self.now, dt.date) and not dated:
            faults.append(Fault("Now is a date, so StartDate must be filled in.", "Now"))
        if self.exceptions is not None and len(self.exceptions) > fields.MAX_EXCEPTIONS:
            message = f"There may be at most {fields.MAX_EXCEPTIONS:,} exceptions."
            faults.append(Fault(message, "Exceptions"))
        self._keep(
            shifts=tuple(check_shifts(shifts, faults)),
            holidays=check_holidays(holidays, self.start_date, faults),
        )
        return self._check_table("Exceptions", dated, faults)

    def _check_table(self, name: str, dated: bool, faults: list[Fault]) -> Columns:
        """A table that is absent has its columns all the same, with no rows."""
        declared = fields.TABLES[name]
        if (table := getattr(self, declared.keyword)) is None:
            return {column.name: [] for column in declared.columns}
        columns = check_table(name, table, declared.columns, dated, faults)
        self._keep(**{declared.keyword: _frame(columns)})
        return columns

    def _work(
        self,
        products: Columns,
        orders: Columns | None,
        lines: Columns,
        routes: Columns,
        faults: list[Fault],
    ) -> Work:
        if self.is_plant:
            raise_any(faults)
        elif faults:  # so that a wrong Frozen gene is reported along with the other faults
            names = [name for name in dict.fromkeys(products["Product"]) if name]
            products = {"Product": names, "Labour": [0] * len(names), "After": [()] * len(names)}
        routing = build_routing(products, lines, routes)
        named = () if self.lines is None else tuple(lines["Line"])
        if orders is None:
            work = work_of_units(products, routing, named)
        else:
            due = closing_hours(orders["Deadline"], self.start_date)
            work = work_of_orders(orders, due, products, routing, named)
        if self.is_plant:
            check_circles(work)
        self._keep(frozen=write_genes(find_genes(_rows(self.frozen), work, "Frozen", faults), work))
        return work


def checked(problem: Problem) -> Checked:
    found: Checked = vars(problem)["_checked"]
    return found


def _frame(columns: Columns) -> pd.DataFrame:
    """Dates and moments stay as they are, where pandas would make one kind of them."""
    dated = {name for name, cells in columns.items() if any(isinstance(c, dt.date) for c in cells)}
    kinds = {name: object if name in dated else None for name in columns}
    return pd.DataFrame({name: pd.Series(columns[name], dtype=kinds[name]) for name in columns})


def _rows(rows: Iterable[Any] | None) -> list[Any]:
    return [] if rows is None else list(rows)
