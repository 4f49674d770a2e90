"""Checking the product table."""

from collections.abc import Iterable, Iterator

import pandas as pd

from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.fields import (
    MAX_PRODUCTS,
    MAX_RESOURCES,
    UNUSED_WITH_ORDERS,
    UNUSED_WITHOUT_ORDERS,
)
from pcsched.model.tables import Columns, check_table, find_column, strangers, twins
from pcsched.model.values import Field, Kind, as_name


def check_products(
    table: pd.DataFrame,
    fields: dict[str, Field],
    resources: Iterable[str],
    dated: bool,
    faults: list[Fault],
) -> Columns:
    """Each of `fields`, and each resource's column. Adds what is wrong to `faults`."""
    if not 0 < len(table) <= MAX_PRODUCTS:
        message = f"The product table has {len(table):,} rows; it needs 1 to {MAX_PRODUCTS:,}."
        raise InputError([*faults, Fault(message, "Products")])
    uses = []
    for row, name in enumerate(resources):
        if find_column("Products", table, name, []) is None:
            message = f'The resource "{name}" needs a column of that name in the product table.'
            faults.append(Fault(message, "Resources", row, "Resource"))
        if name not in fields:
            uses.append(Field(name, name, name, "", Kind.NUMBER, "", "none used", default=0.0))
    columns = check_table("Products", table, [*fields.values(), *uses], dated, faults)
    if not any(columns["Product"]):
        raise_any(faults)
    faults += twins("Products", columns, "Product")
    return columns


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
