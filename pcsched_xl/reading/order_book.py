"""What only the order book needs: its own times, its guesses said aloud, and its left-out rows."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from pcsched.wording import listed
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.claims import FOR_A_PIECE
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.shapes import guess
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.tables.table import Table

#: An export rounds an order's hours, so its pieces never take exactly the same time.
ROUNDING = 0.05
_LONGEST_ORDER = 1000  # hours; two orders with one figure do not make a longer one likely
_TIME_OF = {"Labour": "one piece", "Total hours": "the whole order"}
_SAYS_WHICH = re.compile(f"total|{FOR_A_PIECE.pattern}", re.IGNORECASE)


def settle_orders(orders: Table, findings: Findings) -> None:
    """Give each order its time as Total hours, and say what was assumed of its columns."""
    if orders.layout.grid.file:
        _piece_or_whole(orders, findings)
    _total_hours(orders, findings)


def quantities(orders: Table) -> list[float]:
    pairs = zip(orders.column("Quantity"), orders.column("Remaining"), strict=True)
    return [next((each for each in pair if each is not None), 1.0) for pair in pairs]


def for_a_piece(orders: Table, name: str) -> list[float | None]:
    pairs = zip(orders.column(name), quantities(orders), strict=True)
    return [None if hours is None or pieces <= 0 else hours / pieces for hours, pieces in pairs]


def by_product(orders: Table) -> dict[str, list[int]]:
    """The rows of each product. An order that names none is its own."""
    rows = defaultdict(list)
    for row, names in enumerate(zip(orders.column("Product"), orders.column("Order"), strict=True)):
        rows[names[0] or names[1]].append(row)
    return rows


def agree(values: Iterable[Any], leeway: float = 1e-9) -> bool:
    """Whether all that are given are alike."""
    first, *others = [value for value in values if value is not None] or [None]
    if isinstance(first, float):
        return all(math.isclose(first, other, rel_tol=leeway) for other in others)
    return all(str(first).casefold() == str(other).casefold() for other in others)


def _piece_or_whole(orders: Table, findings: Findings) -> None:
    """A product's orders may show which a time is for: they all have one figure, or one rate."""
    layout, groups = orders.layout, by_product(orders).values()
    names = [name for name in _TIME_OF if name in layout.found]
    if len(names) != 1:
        return
    name, other = sorted(_TIME_OF, key=lambda each: each not in names)
    at, cells, rates = layout.columns[name], orders.columns[name], for_a_piece(orders, name)
    is_same = [agree(cells[row] for row in rows) for rows in groups]
    is_in_step = [agree((rates[row] for row in rows), ROUNDING) for rows in groups]
    if name == "Labour":
        is_other = sum(is_in_step) > sum(is_same)
    else:
        pairs = zip(cells, quantities(orders), strict=True)
        is_likely = all((hours or 0) * pieces <= _LONGEST_ORDER for hours, pieces in pairs)
        is_other = is_likely and all(is_same) and not all(is_in_step)
    is_guess = not (layout.read_as(at) or _SAYS_WHICH.search(str(layout.title(at))))
    if is_other and is_guess:
        layout.found[other], orders.positions[other] = layout.found.pop(name), at
        orders.columns[other] = orders.columns.pop(name)
        del orders.positions[name]
        name, other = other, name
    elif not (is_guess or (is_other and name == "Labour")):
        return
    text = f"{quote(layout.title(at))} was read as the time for {_TIME_OF[name]}."
    is_shown = not all(is_same) and all(is_in_step) and name == "Total hours"
    if not is_shown and set(quantities(orders)) != {1}:
        text += f" Is it? If it is for {_TIME_OF[other]}, it is {other}."
        findings.ask(layout.question(at, text, other, is_grave=True))


def _total_hours(orders: Table, findings: Findings) -> None:
    totals, pieces = orders.column("Total hours"), quantities(orders)
    for name in ("Labour", "Rate"):
        if name not in orders.columns:
            continue
        for row, value in enumerate(orders.columns.pop(name)):
            try:
                if (
                    orders.layout.shape.fields[name].check(value) is not None
                    and totals[row] is None
                ):
                    hours = pieces[row] * value if name == "Labour" else pieces[row] / value
                    totals[row] = float(f"{max(hours, 0):.15g}")
            except ValueError as error:
                findings.error(orders.place(row, name), str(error))
        orders.positions.setdefault("Total hours", orders.positions.pop(name))
        orders.columns["Total hours"] = totals


def take_running(orders: Table, routes: Table, findings: Findings) -> None:
    """Beside the step reached on a longer route, an export's machine is where that step runs."""
    layout, positions = orders.layout, orders.positions
    at = positions.get("Running on", positions.get("Lines"))
    has_steps = len(set(routes.column("Step"))) > 1 and {"Step", "Done"} <= layout.found.keys()
    if at is None or not (has_steps and layout.grid.file) or layout.is_confirmed(at):
        return
    if (guess(layout.title(at), layout.shape) or [""])[0] == "Lines":
        name = "Running on" if "Running on" in positions else "Lines"
        pairs = zip(orders.columns.pop(name), orders.column("Done"), strict=True)
        orders.columns["Running on"] = [line if done else None for line, done in pairs]
        layout.found["Running on"], positions["Running on"] = (
            layout.found.pop(name),
            positions.pop(name),
        )
        message = f"{quote(layout.title(at))} was read as Running on, for orders with any Done."
        findings.warn(layout.place(at), message)


def take_products(orders: Table, routes: Table) -> None:
    """An order that names no product is for the one that its own route names."""
    pairs = zip(routes.column("Order"), routes.column("Product"), strict=True)
    if routed := {order: product for order, product in pairs if order and product}:
        named = zip(orders.column("Order"), orders.column("Product"), strict=True)
        orders.columns["Product"] = [product or routed.get(order) for order, product in named]


def drop_finished(orders: Table, routes: Table | None, findings: Findings) -> None:
    """An order is complete if all of its own steps were left out. Then After forgets it too."""
    gone = _left_out(orders)
    finished = _left_out(routes) if routes else Directory([])
    if rows := [
        row for row, name in enumerate(orders.column("Order")) if name and name in finished
    ]:
        names = [orders.columns["Order"][row] for row in rows]
        said = f"Every step of {listed(list(dict.fromkeys(names)))} is left out of Routes"
        if not orders.layout.grid.file:
            message = f"{said}. Give the orders' file too, or delete this order."
            findings.error(orders.place(rows[0]), message)
            return
        findings.warn(orders.place(rows[0]), f"{said}, so there is nothing to plan for it.")
        orders.keep([name not in finished for name in map(str, orders.columns["Order"])])
    afters = orders.columns.get("After", [])
    for row, after in enumerate(afters):
        afters[row] = after and tuple(n for n in after if n not in gone and n not in finished)


def _left_out(table: Table) -> Directory:
    """The orders that have only rows that were left out."""
    layout, kept = table.layout, Directory(table.column("Order"))
    cells = (
        layout.grid.rows[row][at] for at in layout.found.get("Order", ()) for row in table.left_out
    )
    return Directory(name for name in map(header_text, cells) if name not in kept)
