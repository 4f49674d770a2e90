"""Lines and routes: each product's steps, and the time of each step on each line."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import LINE_COLUMNS, MAX_LINES, MAX_OPERATIONS_TIMES_LINES
from pcsched.model.tables import Columns, check_table, strangers, twins
from pcsched.model.types import Floats, Ints
from pcsched.wording import figure


@dataclass(frozen=True, eq=False)
class Routing:
    """Product p has the steps from `first[p]` up to `first[p + 1]`.

    `hours[step, line]` is for one piece, and NaN where the line cannot do the step.
    """

    first: Ints
    number: Floats
    hours: Floats


def check_lines(
    table: pd.DataFrame | None, products: list[str], dated: bool, faults: list[Fault]
) -> Columns:
    """Without a table there is one line, which has no name."""
    if table is None:
        return {field.name: [field.default] for field in LINE_COLUMNS}
    if len(table) > MAX_LINES:
        raise InputError([*faults, Fault(f"There may be at most {MAX_LINES} lines.", "Lines")])
    lines = check_table("Lines", table, LINE_COLUMNS, dated, faults)
    faults += twins("Lines", lines, "Line")
    faults += strangers("Lines", lines, "Set up for", products, "Products")
    return lines


def check_routes(
    products: Columns, lines: Columns, routes: Columns, orders: Columns | None
) -> Iterator[Fault]:
    """Every product that may be made needs a time, on a line that exists."""
    yield from strangers("Routes", routes, "Product", products["Product"], "Products")
    yield from strangers("Routes", routes, "Line", lines["Line"], "Lines")
    seen, step_of = set(), dict[str, float]()
    for row, key in enumerate(zip(routes["Product"], routes["Step"], routes["Line"], strict=True)):
        product, step, line = key
        yield from _time_faults("Routes", routes, row, f"Step {figure(step)} of {product}")
        if key in seen:
            message = f"Routes has step {figure(step)} of {product} on {line} twice. Keep one."
            yield Fault(message, "Routes", row, "Line")
        elif step_of.setdefault(product, step) != step and orders is None:
            message = f"{product} has more than one step, which needs an Orders table."
            yield Fault(message, "Routes", row, "Step")
        seen.add(key)
    if "Lines" not in products:
        return
    yield from strangers("Products", products, "Lines", lines["Line"], "Lines")
    wanted = set(products["Product"])
    if orders is not None:
        wanted = {p for p, q in zip(orders["Product"], orders["Quantity"], strict=True) if q}
    for row, product in enumerate(products["Product"]):
        if product in wanted and product not in step_of:
            yield from _time_faults("Products", products, row, product)


def _time_faults(name: str, columns: Columns, row: int, what: str) -> Iterator[Fault]:
    labour, rate = columns["Labour"][row], columns["Rate"][row]
    if labour is None and rate is None:
        routes = ", or give it rows in Routes" * (name == "Products")
        message = f"{what} has no time, so no line can make it. Fill in Labour or Rate{routes}."
        yield Fault(message, name, row, "Labour")
    elif labour is not None and rate is not None and abs(labour * rate - 1) > 0.02:
        message = (
            f"{what} has a Labour of {labour:g} h and a Rate of {rate:g} an hour, which "
            "disagree. Keep one of them."
        )
        yield Fault(message, name, row, "Rate")


def build_routing(products: Columns, lines: Columns, routes: Columns) -> Routing:
    line_at = {name: index for index, name in enumerate(lines["Line"])}
    product_at = {name: index for index, name in enumerate(products["Product"])}
    listed = [
        (product_at[p], step) for p, step in zip(routes["Product"], routes["Step"], strict=True)
    ]
    plain = sorted(set(product_at.values()) - {product for product, _ in listed})
    steps = sorted({*listed, *((product, 1.0) for product in plain)})
    if len(steps) * len(line_at) > MAX_OPERATIONS_TIMES_LINES:
        message = (
            f"{len(steps):,} products and steps on {len(line_at)} lines are too many: multiplied, "
            f"they may come to {MAX_OPERATIONS_TIMES_LINES:,}. Leave out products with no orders."
        )
        raise InputError([Fault(message, "Products")])
    owner, number = np.array(steps).T
    first = np.searchsorted(owner, np.arange(len(product_at) + 1))
    hours = np.full((len(steps), len(line_at)), np.nan)
    hours[first[plain]] = _piece_hours(products)[plain, None] / np.array(lines["Speed"])
    for product in plain if "Lines" in products else ():
        if allowed := products["Lines"][product]:
            hours[first[product], [name not in allowed for name in line_at]] = np.nan
    step_at = {step: index for index, step in enumerate(steps)}
    places = [step_at[step] for step in listed], [line_at[name] for name in routes["Line"]]
    hours[places] = _piece_hours(routes)
    return Routing(first, number, hours)


def _piece_hours(columns: Columns) -> Floats:
    labour = np.array(columns["Labour"], float)
    return np.where(np.isnan(labour), 1 / np.array(columns.get("Rate", 1), float), labour)
