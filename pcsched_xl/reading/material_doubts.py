"""Questions about Components, Stock and Deliveries."""

import re
from collections import Counter
from collections.abc import Iterable

from pcsched.wording import figure, listed
from pcsched_xl.file_tables import CARRY
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import spellings
from pcsched_xl.reading.headers.shapes import guess
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.materials import AMOUNT, Materials
from pcsched_xl.reading.parsing.measures import LOPSIDED
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.tables.table import Table


def ask_of_materials(materials: Materials, findings: Findings) -> None:
    tables = materials.tables
    needs, stock, due = (tables.get(name) for name in AMOUNT)
    for table in filter(None, (needs, stock, due)):
        if AMOUNT[table.layout.shape.name] in table.positions:
            _units(materials, table, findings)
            _no_unit(materials, table, findings)
    if needs and "Per piece" in needs.positions:
        _levels(needs, tables.get("Orders"), findings)
        _scrap(needs, findings)
        _repeats(needs, ("Product", "Component", "Step"), "alternatives or revisions", findings)
    if stock and "Quantity" in stock.positions:
        _repeats(stock, ("Component", "Quantity"), "one figure, repeated", findings)
    if due and "Quantity" in due.positions:
        _received(due, findings)
        _undated(due, stock, findings)


def _ask(table: Table, name: str, text: str, findings: Findings, *answers: str) -> None:
    """Of a column that came from a file, as it is imported."""
    layout, at = table.layout, table.positions[name]
    if layout.is_fresh(at) and not layout.is_ours(at):
        findings.ask(layout.question(at, text, *answers, is_grave=True))


def _doubt(table: Table, row: int, name: str, text: str, findings: Findings, *answers: str) -> None:
    """One that tomorrow's rows may raise anew. It is a warning where it cannot be a question."""
    layout, at = table.layout, table.positions[name]
    if layout.is_ours(at) or layout.is_confirmed(at):
        findings.warn(table.place(row, name), text)
    else:
        findings.ask(layout.question(at, text, *answers, is_grave=True))


def _names(table: Table, rows: Iterable[int]) -> str:
    return listed(list(dict.fromkeys(str(table.columns["Component"][row]) for row in rows)))


def _units(materials: Materials, table: Table, findings: Findings) -> None:
    layout, name = table.layout, AMOUNT[table.layout.shape.name]
    found = sorted(materials.mismatches(table), key=lambda each: each.factor is not None)
    if not found:
        return
    _, row, unit, wanted, factor = found[0]
    alike = _names(table, (each.row for each in found if each[2:4] == (unit, wanted)))
    text = f'{alike}: {name} is in "{unit}" here, but the supply is counted in "{wanted}". '
    if factor is None:
        text += "They were taken as the same. If they are not, give both in one Unit."
        _doubt(table, row, name, text, findings)
    elif not layout.is_ours(at := table.positions[name]):
        text += f"It was converted, at {factor:g} {wanted} to the {unit}. Are both units right?"
        findings.ask(layout.question(at, text, is_grave=True))


def _no_unit(materials: Materials, table: Table, findings: Findings) -> None:
    """An amount with no unit, of a component that is elsewhere in grams, say, or in two units."""
    layout, amount = table.layout, AMOUNT[table.layout.shape.name]
    for row, (name, unit) in enumerate(table.values("Component", "Unit")):
        stated = materials.stated.get(name, set())
        if not unit and (len(stated) > 1 or not stated.isdisjoint(LOPSIDED)):
            text = (
                f'{name} has no unit in {layout.shape.name}, and was taken to be in "'
                f'{materials.shown_units[name]}", as it is elsewhere. If it is not, give its Unit.'
            )
            is_settled = layout.is_confirmed(table.positions[amount]) or materials.is_converted
            if not is_settled:
                _doubt(table, row, amount, text, findings, f"{amount} (kg)")
            return


def _levels(needs: Table, orders: Table | None, findings: Findings) -> None:
    """A bill of several levels. The library speaks of a component that is on order itself."""
    parents = set(needs.column("Product"))
    ordered = set(orders.column("Product")) if orders else parents
    rows = [
        row
        for row, (product, name) in enumerate(needs.values("Product", "Component"))
        if name and product in ordered and name in parents and name not in ordered
    ]
    if rows:
        text = (
            f"What goes into {_names(needs, rows)} is not counted, as a component is taken to be "
            "bought. If you make it, list its components under the finished product instead."
        )
        _doubt(needs, rows[0], "Component", text, findings)


def _scrap(needs: Table, findings: Findings) -> None:
    if first := next(filter(None, needs.column("Scrap %")), None):
        title = quote(needs.layout.name(needs.positions["Scrap %"]))
        text = f"{title} was added to Per piece, as {figure(first)}% in its first row. "
        text += "If Per piece allows for it already, only carry this column."
        _ask(needs, "Scrap %", text, findings, "Scrap %", CARRY, "Scrap % (x 100)")


def _repeats(table: Table, key: tuple[str, ...], what: str, findings: Findings) -> None:
    keys = list(table.values(*key))
    counts = Counter(keys)
    if rows := [row for row, each in enumerate(keys) if counts[each] > 1 and all(each[:2])]:
        text = (
            f"Rows that repeat each other were added up, for {_names(table, rows)}. If they are "
            f"{what}, keep one of each."
        )
        _ask(table, "Component", text, findings)


def _received(due: Table, findings: Findings) -> None:
    if any(due.column("Received")):
        come, whole = (quote(due.layout.name(due.positions[n])) for n in ("Received", "Quantity"))
        text = f"{come} was taken off {whole}, as it is in stock or used. If {whole} is only "
        text += "what is still to come, only carry this column."
        _ask(due, "Received", text, findings, "Received", CARRY)


def _undated(due: Table, stock: Table | None, findings: Findings) -> None:
    """A purchase order that nobody has dated is not in stock, and stock is not still to come."""
    layout, at = due.layout, due.positions["Quantity"]
    title, names = quote(layout.name(at)), due.column("Component")
    rows = [
        row
        for row, (amount, come, date) in enumerate(due.values("Quantity", "Received", "Date"))
        if date is None and (amount or 0) > (come or 0)
    ]
    stocked = set(stock.column("Component")) if stock else set()
    is_stock = re.fullmatch(spellings.IN_STOCK.replace(" ", ""), header_key(layout.name(at)))
    if twice := [row for row in rows if names[row] in stocked]:
        text = f"A row with no Date is in stock, so it was added to Stock for {_names(due, twice)}."
        column = "Date" if "Date" in due.positions else "Quantity"
        _doubt(due, twice[0], column, f"{text} If it is still to come, date it.", findings)
    elif "Date" not in due.positions:
        text = f"There is no Date, so all of {title} was taken as in stock now, with nothing on "
        text += "order. Is that so? A list of stock can be given as Stock, beside the deliveries."
        _ask(due, "Quantity", text, findings)
    elif is_stock and any(due.column("Date")):
        text = f"{title} was taken as coming on {quote(layout.name(due.positions['Date']))}. "
        _ask(due, "Date", f"{text}If it is here already, only carry this column.", findings, CARRY)
    elif rows and not _has_our_headers(due):
        text = f"Rows with no date were taken as in stock now: {_names(due, rows)}. Are they?"
        if layout.grid.file:
            _doubt(due, rows[0], "Date", text, findings)


def _has_our_headers(due: Table) -> bool:
    titles = (due.layout.title(due.positions[name]) for name in ("Quantity", "Date"))
    return not any((guess(title, due.layout.shape) or ("", 1))[1] for title in titles)
