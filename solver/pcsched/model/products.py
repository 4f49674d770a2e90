"""Checking the product table."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.fields import (
    MAX_PRODUCTS,
    MAX_RESOURCES,
    UNUSED_WITH_ORDERS,
    UNUSED_WITHOUT_ORDERS,
)
from pcsched.model.orders import Book
from pcsched.model.tables import Columns, check_table, find_column, strangers, twins
from pcsched.model.values import LARGEST, Field, Kind, as_name
from pcsched.wording import listed


def check_products(
    table: pd.DataFrame,
    fields: dict[str, Field],
    resources: Iterable[str],
    dated: bool,
    faults: list[Fault],
    has_orders: bool,
) -> Columns:
    """Each of `fields`, and each resource's column. Adds what is wrong to `faults`.

    The table may be empty beside Orders, which can bring their own work.
    """
    if has_orders and not len(table):
        table = pd.DataFrame(columns=list(dict.fromkeys(["Product", *table.columns])))
    elif not 0 < len(table) <= MAX_PRODUCTS:
        message = f"The product table has {len(table):,} rows; it needs 1 to {MAX_PRODUCTS:,}."
        raise InputError([*faults, Fault(message, "Products")])
    uses = []
    for row, name in enumerate(resources):
        if find_column("Products", table, name, []) is None:
            message = f'The resource "{name}" needs a column of that name in the product table.'
            faults.append(Fault(message, "Resources", row, "Resource"))
        if name not in fields:
            uses.append(Field(name, name, name, "", Kind.NUMBER, "", "none used", default=0.0))
    declared = [replace(f, low=-LARGEST) if f.name == "On hand" else f for f in fields.values()]
    columns = check_table("Products", table, [*declared, *uses], dated, faults)
    if len(table) and not any(columns["Product"]):
        raise_any(faults)
    faults += twins("Products", columns, "Product")
    return columns


def without_shortages(products: Columns, warnings: list[Fault]) -> Columns:
    """Stock below zero serves no order. Only Orders says what is to be made."""
    stock = products["On hand"]
    if rows := [row for row, pieces in enumerate(stock) if pieces < 0]:
        message = (
            f"On hand is below 0 for {listed([products['Product'][row] or '' for row in rows])}, "
            "and was taken as 0. To make up the shortage, add an order for it."
        )
        warnings.append(Fault(message, "Products", rows[0], "On hand"))
    return products | {"On hand": [max(pieces, 0.0) for pieces in stock]}


def with_further_products(
    products: Columns,
    fields: dict[str, Field],
    book: Book,
    routes: Columns,
    faults: list[Fault],
    warnings: list[Fault],
) -> Columns:
    """The table, and after it the products that only Orders or Routes name, with blank figures.

    Beside a product table, a name that is in Routes alone is taken for a slip, which would lose
    a step of some route.
    """
    known, orders = set(products["Product"]), book.orders
    ordered = [orders["Product"][row] for row in sorted(book.by_deadline)]
    routed = [None if o else p for o, p in zip(routes["Order"], routes["Product"], strict=True)]
    if known:
        named = [*known, *orders["Product"]]
        faults += strangers("Routes", {"Product": routed}, "Product", named, "Products")
        new = {
            product: row
            for row, product in reversed(list(enumerate(orders["Product"])))
            if book.planned[row] and product not in known and product != orders["Order"][row]
        }
        if names := sorted(new, key=new.__getitem__):
            message = (
                f"Not in the product table, so with no price, cost or family: {listed(names)}."
            )
            warnings.append(Fault(message, "Orders", new[names[0]], "Product"))
    own = [p for p, o in zip(orders["Product"], orders["Order"], strict=True) if p == o]
    further = [p for p in dict.fromkeys([*ordered, *routed, *own]) if p and p not in known]
    return _extended(products, fields, further)


def with_departed(
    products: Columns,
    fields: dict[str, Field],
    on_lines: list[str | None],
    families: dict[str, str | None],
) -> Columns:
    """With the products that are still on a line, though their last order has gone."""
    known = set(products["Product"])
    departed = [name for name in dict.fromkeys(on_lines) if name and name not in known]
    family = products["Family"] + [families.get(name) for name in departed]
    return _extended(products, fields, departed) | {"Family": family}


def _extended(products: Columns, fields: dict[str, Field], further: list[str]) -> Columns:
    blank = {name: fields[name].default if name in fields else 0.0 for name in products}
    longer = {name: cells + [blank[name]] * len(further) for name, cells in products.items()}
    return longer | {"Product": products["Product"] + further}


def unused_setups(products: Columns, routes: Columns) -> list[Fault]:
    routed = {p for o, p in zip(routes["Order"], routes["Product"], strict=True) if o is None}
    names = products["Product"]
    rows = [r for r, hours in enumerate(products.get("Setup", ())) if hours and names[r] in routed]
    message = (
        f"Setup in the product table is not used for {listed([names[row] for row in rows])}: "
        "a product with a route takes its Setup from Routes."
    )
    return [Fault(message, "Products", row, "Setup") for row in rows[:1]]


def check_unit_rules(columns: Columns) -> Iterator[Fault]:
    """The rules that only a plan of units has."""
    for row, (least, most) in enumerate(
        zip(columns["Min units"], columns["Max units"], strict=True)
    ):
        if most is not None and least > most:
            message = f"Min units ({least}) is above Max units ({most})."
            yield Fault(message, "Products", row, "Min units")
    yield from strangers("Products", columns, "After", columns["Product"], "Products")


def unused_columns(columns: Columns, orders: bool) -> Iterator[Fault]:
    """A warning for each column that is filled in to no effect."""
    why = "the Orders table says what to make and when" if orders else "there is no Orders table"
    for name in UNUSED_WITH_ORDERS if orders else UNUSED_WITHOUT_ORDERS:
        nothing = 0 if name in ("Min units", "On hand") else ()
        filled = (row for row, v in enumerate(columns.get(name, ())) if v not in (None, nothing))
        if (row := next(filled, None)) is not None:
            message = f"{name} in the product table is not used, because {why}."
            yield Fault(message, "Products", row, name)


def check_resources(
    resources: dict[str, float | None], fields: dict[str, Field], faults: list[Fault]
) -> dict[str, float | None]:
    if len(resources) > MAX_RESOURCES:
        faults.append(Fault(f"There may be at most {MAX_RESOURCES} resources.", "Resources"))
        return {}
    checked: dict[str, float | None] = {}
    for row, (label, available) in enumerate(resources.items()):
        name = as_name(label)
        checked[name] = None
        if name in fields and fields[name].kind in (Kind.TEXT, Kind.NAMES, Kind.DAY):
            message = f'"{name}" cannot be a resource: that column has another meaning.'
            faults.append(Fault(message, "Resources", row, "Resource"))
        try:
            checked[name] = Field(name, "", "", "", Kind.NUMBER, "", "no limit").check(available)
        except ValueError as error:
            faults.append(Fault(str(error), "Resources", row, "Available"))
    return checked
