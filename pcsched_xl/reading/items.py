"""The product table, for a planner who has no file of products but times in their other files."""

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from pcsched import InputError, Problem
from pcsched.model.fields import TABLES, product_columns
from pcsched.wording import figure
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.exports import read_tables
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import shapes, spellings
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.tables.table import Table

_TIMES = ("Labour", "Rate")
_OF_A_PRODUCT = (*_TIMES, "Family", "Tool", "Lot size", "On hand")
_ORDERS_AND_ITEMS = replace(
    shapes.ORDERS,
    fields={**shapes.ORDERS.fields, **{n: product_columns(True, True)[n] for n in _OF_A_PRODUCT}},
    spellings={**shapes.ORDERS.spellings, **{n: spellings.ITEMS[n] for n in _OF_A_PRODUCT}},
)
_FOR_A_PIECE = re.compile(r"cycle|\bct\b|\bper\b|/|each|unit|piece|\bpc", re.IGNORECASE)
# An export rounds an order's hours, so its pieces never take exactly the same time.
_ROUNDING = 0.05

_Rows = dict[str, list[int]]


def read_without_products(files: Mapping[str, Path], findings: Findings) -> dict[str, pd.DataFrame]:
    """Like `read_tables`, with a product table drawn from the orders and the routes."""
    if "Orders" not in files:
        raise Refusal("There is nothing to plan yet. Give --orders FILE, --products FILE, or both.")
    tables = (
        read_tables({n: path for n, path in files.items() if n != "Orders"}, findings)
        if len(files) > 1
        else {}
    )
    orders = Origins(None, files, Style(dated=True), findings).table(_ORDERS_AND_ITEMS)
    if orders:
        orders.check(findings)
    findings.refuse_if_any()
    if orders is None or not orders.rows:
        raise Refusal(f"{files['Orders'].name} has no orders.")
    routed = list(tables["Routes"]["Product"]) if "Routes" in tables else []
    if not routed and not any(name in orders.columns for name in _TIMES):
        raise Refusal(
            f"{files['Orders'].name} does not say how long each product takes. Give --products "
            'FILE too, with the columns Product and a time, such as "Cycle time (s)" or '
            '"Pieces per hour". Or add such a column to the orders.'
        )
    spelt = {product.casefold(): product for product in routed}
    orders.columns["Product"] = [
        spelt.setdefault(product.casefold(), product) for product in orders.columns["Product"]
    ]
    rows: _Rows = defaultdict(list)
    for row, product in enumerate(orders.columns["Product"]):
        rows[product].append(row)
    names = list(dict.fromkeys([*rows, *routed]))
    columns = {
        name: _values(orders, name, rows, findings)
        for name in _OF_A_PRODUCT
        if name in orders.columns
    }
    findings.refuse_if_any()
    items = {name: [values.get(product) for product in names] for name, values in columns.items()}
    tables["Products"] = pd.DataFrame({"Product": names, **items}, dtype=object)
    tables["Orders"] = orders.whole().drop(columns=list(columns))
    _check(
        tables, orders, [rows[name][0] if name in rows else None for name in names], files, findings
    )
    return tables


def _values(orders: Table, name: str, rows: _Rows, findings: Findings) -> dict[str, object]:
    """One value for each product, on which all of its orders that give one must agree."""
    cells, leeway = orders.columns[name], 1e-9
    if name == "Labour" and _is_for_whole_orders(orders, rows, findings):
        cells, leeway = _per_piece(orders), _ROUNDING
    values: dict[str, object] = {}
    for product, own in rows.items():
        given = [row for row in own if cells[row] is not None]
        if odd := [row for row in given if not _alike(cells[row], cells[given[0]], leeway)]:
            findings.error(
                orders.place(odd[0], name),
                f"{name} of {quote(product)} is {_shown(cells[odd[0]], name)} here, but "
                f"{_shown(cells[given[0]], name)} on an earlier order. Make them agree, or give "
                "the products in a file of their own, with --products.",
            )
        elif given:
            # The largest order loses least to rounding.
            values[product] = cells[max(given, key=lambda row: orders.columns["Quantity"][row])]
    return values


def _per_piece(orders: Table) -> list[float | None]:
    pairs = zip(orders.columns["Labour"], orders.columns["Quantity"], strict=True)
    return [
        hours / quantity if hours is not None and quantity else None for hours, quantity in pairs
    ]


def _is_for_whole_orders(orders: Table, rows: _Rows, findings: Findings) -> bool:
    """The header may say, or a product's orders may show it. If not, only Labour is a piece's."""
    title = str(orders.layout.title(orders.layout.columns["Labour"]))
    if _FOR_A_PIECE.search(title):
        return False

    def is_steady(cells: list[float | None], leeway: float) -> bool:
        groups = ([cells[row] for row in own if cells[row] is not None] for own in rows.values())
        return all(_alike(cell, group[0], leeway) for group in groups for cell in group)

    each, whole = (
        is_steady(orders.columns["Labour"], 1e-9),
        is_steady(_per_piece(orders), _ROUNDING),
    )
    if each == whole:
        whole = shapes.meaning(title, _ORDERS_AND_ITEMS) != ("Labour", 0)
    read, other = ("the whole order", "one piece") if whole else ("one piece", "the whole order")
    mend = 'add "per piece" to the header' if whole else "divide it by the quantity"
    message = (
        f"The column {quote(title)} was read as the time for {read}. If it is for {other}, {mend}."
    )
    findings.warn(orders.place(None, "Labour"), message)
    return whole


def _alike(one: object, other: object, leeway: float) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=leeway)
    return str(one).casefold() == str(other).casefold()


def _shown(value: object, name: str) -> str:
    if isinstance(value, float):
        return f"{value:.4g} h for a piece" if name == "Labour" else figure(value)
    return quote(value)


def _check(
    tables: Mapping[str, pd.DataFrame],
    orders: Table,
    first_orders: list[int | None],
    files: Mapping[str, Path],
    findings: Findings,
) -> None:
    """Let the library check the tables together. A product's fault is at its first order."""
    keywords = {TABLES[name].keyword: table for name, table in tables.items()}
    try:
        Problem(**keywords, start_date=dt.date.today())  # type: ignore[arg-type]
    except InputError as error:
        for fault in error.faults:
            place = Place(words=files.get(fault.name or "", files["Orders"]).name)
            if fault.name == "Orders":
                place = orders.place(fault.row, fault.column)
            elif fault.name == "Products" and fault.row is not None:
                place = orders.place(first_orders[fault.row], fault.column)
            findings.error(place, fault.message)
    findings.refuse_if_any()
