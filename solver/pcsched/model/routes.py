"""Checking Routes, and that whatever is to be made has a time on a line that exists."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from pcsched.model.faults import Fault
from pcsched.model.lines import members_of
from pcsched.model.orders import Book
from pcsched.model.tables import Columns, find_column, strangers
from pcsched.wording import figure, listed

Owner = tuple[str | None, str]
"""Whose route it is: an order and its product, or None and a product."""

RouteRows = dict[Owner, dict[float, list[int]]]
"""The rows of Routes for each step of each route."""

_AGREEING = 0.02


def missing_columns(table: pd.DataFrame) -> Iterator[Fault]:
    """Routes can do without a column only if it has the one that takes its place."""
    for column, other in (("Product", "Order"), ("Line", "Wait")):
        if all(find_column("Routes", table, header, []) is None for header in (column, other)):
            yield Fault(f'The Routes table has no "{column}" column.', "Routes")


def group_routes(
    routes: Columns, book: Book | None, faults: list[Fault], warnings: list[Fault]
) -> RouteRows:
    """The rows of an order that is gone, or has a Quantity of 0, are passed over."""
    products_of: dict[str, dict[str, None]] = {}
    if book is not None:
        for order, product, quantity in zip(
            *(book.orders[name] for name in ("Order", "Product", "Quantity")), strict=True
        ):
            products_of.setdefault(order, {}).update({product: None} if quantity else {})
    grouped: RouteRows = {}
    gone: dict[str, int] = {}
    for row, (order, product) in enumerate(zip(routes["Order"], routes["Product"], strict=True)):
        if order is not None and book is not None and not products_of.get(order):
            if order not in products_of:
                gone.setdefault(order, row)
            continue
        products = list(products_of.get(order, ()))
        if wrong := _wrong_owner(order, product, products):
            faults.append(Fault(wrong[1], "Routes", row, wrong[0]))
        else:
            steps = grouped.setdefault((order, product or products[0]), {})
            steps.setdefault(routes["Step"][row], []).append(row)
    if gone:
        message = (
            f"Routes has rows for {listed(list(gone))}, which Orders lacks. They are not used."
        )
        warnings.append(Fault(message, "Routes", min(gone.values()), "Order"))
    return grouped


def _wrong_owner(
    order: str | None, product: str | None, products: list[str]
) -> tuple[str, str] | None:
    """The column at fault, and why. `products` are those on the order."""
    if order is None:
        return None if product else ("Product", "Product is blank. Name a product or an Order.")
    if not products:
        return "Order", f"A route for the order {order} needs an Orders table."
    if product is None and len(products) > 1:
        return "Product", f"The order {order} is for {listed(products)}. Say which in Product."
    if product is not None and product not in products:
        return "Product", f"The order {order} is for {listed(products)}, not for {product}."
    return None


def check_routes(
    routes: Columns, grouped: RouteRows, lines: Columns, book: Book | None
) -> Iterator[Fault]:
    yield from strangers("Routes", routes, "Line", members_of(lines), "Lines")
    untimed = _not_timed(grouped, book) if book else set()
    for owner, steps in grouped.items():
        name = owner[0] or owner[1]
        for step, rows in steps.items():
            what = f"step {figure(step)} of {name}"
            yield from _step_faults(routes, rows, what)
            for row in rows:
                yield from _row_faults(routes, row, f"S{what[1:]}", owner not in untimed)
        if book is None:
            inside = [rows[0] for rows in steps.values() if routes["Line"][rows[0]]]
            for row in inside[1:]:
                message = f"{name} has more than one step, which needs an Orders table."
                yield Fault(message, "Routes", row, "Step")
            if not inside:
                message = f"{name} has no step on a line, so it cannot be planned."
                yield Fault(message, "Routes", min(steps.values())[0], "Line")


def _not_timed(grouped: RouteRows, book: Book) -> set[Owner]:
    """The routes whose orders are all on hold, or bring hours of their own."""
    named, timed = set(), set()
    for row, hours in enumerate(book.orders["Total hours"]):
        owner = owner_of(grouped, book, row)
        if book.orders["Quantity"][row]:
            named.add(owner)
        if book.planned[row] and (hours is None or len(grouped.get(owner, ())) > 1):
            timed.add(owner)
    return named - timed


def owner_of(grouped: RouteRows, book: Book, row: int) -> Owner:
    """An order follows its own route, or else its product's."""
    own = book.orders["Order"][row], book.orders["Product"][row]
    return own if own in grouped else (None, own[1])


def _step_faults(routes: Columns, rows: list[int], what: str) -> Iterator[Fault]:
    """The rows of one step are its choice of lines, and must agree on all else."""
    if len(rows) < 2:
        return
    seen = set()
    for row in rows:
        if (line := routes["Line"][row]) in seen:
            message = f"Routes has {what}{f' on {line}' if line else ''} twice. Keep one."
            yield Fault(message, "Routes", row, "Line")
        seen.add(line)
    for row in rows if len(seen) > 1 else ():
        if routes["Line"][row] is None and routes["Wait"][row] is not None:
            message = (
                f"Routes has {what} both outside and on a line. "
                "Fill in this Line, or give this row its own Step."
            )
            yield Fault(message, "Routes", row, "Line")
            return
    for column in ("Wait", "Done"):
        first = first_filled(routes[column], rows)
        for row in rows:
            if (value := routes[column][row]) not in (None, first):
                message = (
                    f"{column} is {figure(value)} here, but {figure(first)} on another row for "
                    f"{what}. A step has one {column}, whichever line does it."
                )
                yield Fault(message, "Routes", row, column)


def first_filled(cells: list[Any], rows: list[int]) -> Any:
    for row in rows:
        if cells[row] is not None:
            return cells[row]
    return None


def _row_faults(routes: Columns, row: int, what: str, timed: bool) -> Iterator[Fault]:
    if routes["Order"][row] is None:
        for column in ("Total hours", "Done"):
            if routes[column][row] is not None:
                message = f"{column} belongs to one order. Fill in Order, or clear this cell."
                yield Fault(message, "Routes", row, column)
                return
    if routes["Line"][row] is None:
        if any(routes[column][row] for column in ("Labour", "Rate", "Total hours", "Setup")):
            message = (
                f"{what} has hours but no Line. Name its line; an outside step has only a Wait."
            )
            yield Fault(message, "Routes", row, "Line")
        elif routes["Wait"][row] is None:
            message = f"{what} has no Line. Name its line, or give a Wait if it is done outside."
            yield Fault(message, "Routes", row, "Line")
    elif timed and routes["Total hours"][row] is None:
        others = ", or Total hours" * (routes["Order"][row] is not None)
        yield from _time_faults("Routes", routes, row, what, others)


def check_times(
    products: Columns, grouped: RouteRows, lines: Columns, book: Book | None
) -> Iterator[Fault]:
    """What has no route needs a time in `products`, which are as typed, or on its order."""
    members, wanted = members_of(lines), set(products["Product"])
    yield from strangers("Products", products, "Lines", members, "Lines")
    if book is not None:
        unknown = strangers("Orders", book.orders, "Lines", members, "Lines")
        yield from (fault for fault in unknown if book.planned[fault.row or 0])
        known, wanted = wanted, set()
        for row, product in enumerate(book.orders["Product"]):
            hours = book.orders["Total hours"][row]
            if book.planned[row] and hours is None and owner_of(grouped, book, row) not in grouped:
                wanted.add(product)
                if product not in known:
                    yield _no_work(book, row, bool(known))
    for row, product in enumerate(products["Product"]):
        if product in wanted and (None, product) not in grouped:
            others = ", or give it rows in Routes"
            yield from _time_faults("Products", products, row, product, others)


def _no_work(book: Book, row: int, has_products: bool) -> Fault:
    order, product = book.orders["Order"][row], book.orders["Product"][row]
    if has_products and product != order:
        message = f'Product names "{product}", which is not in the product table.'
        return Fault(message, "Orders", row, "Product")
    message = (
        f"{order} has no time, so no line can make it. Fill in its Total hours, give it rows in "
        "Routes, or name a Product that is in the product table."
    )
    timed = any(book.orders["Total hours"])
    return Fault(message, "Orders", row, "Total hours" if timed else "Product")


def _time_faults(name: str, columns: Columns, row: int, what: str, others: str) -> Iterator[Fault]:
    labour, rate = columns["Labour"][row], columns["Rate"][row]
    if labour is None and rate is None:
        message = f"{what} has no time, so no line can make it. Fill in Labour or Rate{others}."
        yield Fault(message, name, row, "Labour")
    elif labour is not None and rate is not None and abs(labour * rate - 1) > _AGREEING:
        message = (
            f"{what} has a Labour of {labour:g} h and a Rate of {rate:g} an hour, which "
            "disagree. Keep one of them."
        )
        yield Fault(message, name, row, "Rate")
