"""Rows and values that can be read, but may not mean what they seem to."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from pcsched.wording import counted
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.parsing.dates import has_zone
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.tables.table import Table

_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_ROUNDED_AND_RETYPED = re.compile(r"\d{6}0{6,}")
_DOTTED = re.compile(r" *(\d+)[.,](\d+) *")


def check_rows(tables: Mapping[str, Table], findings: Findings) -> None:
    routes = tables.get("Routes")
    if routes and "Step" in routes.positions:
        _dotted_steps(routes, findings)
    if orders := tables.get("Orders"):
        _rounded_names(orders, findings)
        _product_above(orders, tables, findings)
        _operations(orders, routes, findings)
        _twins(orders, findings)
    for table in tables.values():
        for name in table.positions.keys() & {
            "Deadline",
            "Release",
            "Free from",
            "From",
            "To",
            "Date",
        }:
            if zoned := next(filter(has_zone, table.typed(name)), None):
                text = f"has time zones, as in {quote(zoned)}. They were dropped. Are the times "
                _ask(table, name, f"{text}those of your own clocks?", findings)


def _ask(table: Table, name: str, text: str, findings: Findings) -> None:
    layout, at = table.layout, table.positions[name]
    findings.ask(layout.question(at, f"{quote(layout.title(at))} {text}", name, is_grave=True))


def _dotted_steps(routes: Table, findings: Findings) -> None:
    """Steps are numbers, so 1.10 is 1.1, and comes before 1.2. A cell has lost its last 0."""
    seen: dict[object, list[str]] = defaultdict(list)
    cells = zip(routes.values("Order", "Product"), routes.typed("Step"), strict=True)
    for row, (owner, step) in enumerate(cells):
        if not (match := _DOTTED.fullmatch(str(step))) or not int(match[2]):
            continue
        part, earlier = match[2], seen[owner, match[1]]
        last, share = earlier[-1] if earlier else part, float(f".{part}")
        is_twin = any(each != part and float(f".{each}") == share for each in earlier)
        falls = share < float(f".{last}") and (int(part) > int(last) or last + part == "91")
        text = f"has {step} after {match[1]}.{last}, but steps run in the order of their numbers."
        text += " Number them 10, 20, 30 and so on."
        if is_twin or (falls and str(step).endswith("0")):
            findings.error(routes.place(row, "Step"), f"Step {text}")
            cell = routes.rows[row], routes.positions["Step"]
            routes.layout.grid.unreadable[cell] = f"Step {text}"
        elif falls:
            _ask(routes, "Step", text, findings)
        earlier += [part] * (part != last or not earlier)


def _rounded_names(orders: Table, findings: Findings) -> None:
    for name in orders.positions.keys() & {"Order", "Product"}:
        for code, count in Counter(filter(None, orders.columns[name])).items():
            if _ROUNDED.fullmatch(code) or (count > 1 and _ROUNDED_AND_RETYPED.fullmatch(code)):
                text = f"has {code}, a long number that Excel has rounded, so different ones may "
                _ask(orders, name, f"{text}count as one. Export the column as text.", findings)
                break


def _product_above(orders: Table, tables: Mapping[str, Table], findings: Findings) -> None:
    """In a file that is sorted by product, an order with no work of its own takes that above."""
    timed = orders.columns.keys() & {"Total hours", "Labour", "Rate"}
    if timed or not orders.layout.grid.file or None not in orders.columns.get("Product", ()):
        return
    others = [table for table in tables.values() if table is not orders]
    known = {name for table in others for pair in table.values("Order", "Product") for name in pair}
    products = orders.columns["Product"]
    for row, order in enumerate(orders.column("Order")):
        if row and products[row] is None and order not in known and products[row - 1]:
            products[row] = products[row - 1]
            _ask(orders, "Product", "was filled down into blank cells. Is that right?", findings)


def _operations(orders: Table, routes: Table | None, findings: Findings) -> None:
    """Rows that differ in Step are one order's operations, or else its lots on their way."""
    rows_of: dict[tuple[str, str], dict[float, int]] = defaultdict(dict)
    for row, (order, product, step) in enumerate(orders.values("Order", "Product", "Step")):
        if step is not None:
            rows_of[order, product].setdefault(step, row)
    groups = {key: rows for key, rows in rows_of.items() if len(rows) > 1}
    steps = defaultdict(set)
    for order, product, step in routes.values("Order", "Product", "Step") if routes else ():
        steps[order or product].add(step)
    pieces, done, due = map(orders.column, ("Quantity", "Done", "Deadline"))
    are_alike = all(len({pieces[row] for row in rows.values()}) == 1 for rows in groups.values())
    is_whole = any(rows.keys() == steps.get(o, steps[p]) for (o, p), rows in groups.items())
    if not (orders.layout.grid.file and are_alike and is_whole):
        if groups and (orders.layout.grid.file or are_alike):
            text = f"differs between rows of {next(iter(groups))[0]}, and each was planned in full."
            text += " If they are its operations, keep the first, or give the file as Routes too."
            _ask(orders, "Step", text, findings)
        return
    gone: set[int] = set()
    for by_step in groups.values():
        is_numbered = not any(isinstance(step, str) for step in by_step)
        rows = [by_step[step] for step in (sorted(by_step) if is_numbered else by_step)]
        reached = next((row for row in rows if (done[row] or 0) < (pieces[row] or 1)), rows[-1])
        due[reached] = due[rows[-1]] or due[reached]
        gone |= {*rows} - {reached}
    message = "The file has a row for each operation. Each order is planned once, from its first "
    message += f"open step, which leaves out {counted(len(gone), 'row')}."
    findings.warn(orders.place(min(gone), "Step"), message)
    orders.keep([row not in gone for row in range(len(orders.rows))])


def _twins(orders: Table, findings: Findings) -> None:
    """Rows that nothing tells apart. A column that is only carried may number an order's lines."""
    seen = set()
    for row, order in zip(orders.rows, orders.column("Order"), strict=True):
        if (cells := tuple(orders.layout.grid.rows[row])) in seen and order:
            text = f"has {order} on rows that are alike in every column. Each was planned. Is the "
            return _ask(orders, "Order", f"{text}order really there more than once?", findings)
        seen.add(cells)
