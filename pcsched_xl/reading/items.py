"""The product table, for a planner whose file of orders is all that they have on products."""

import pandas as pd

from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.shapes import OF_A_PRODUCT
from pcsched_xl.reading.order_book import ROUNDING, agree, by_product, for_a_piece, quantities
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.tables.table import Table


def draw_products(orders: Table, routed: list[str], findings: Findings) -> pd.DataFrame:
    """What the orders say of their products. Empty if they say nothing.

    A product also gets the time and the tool on which all its orders agree, for an order that has
    none and for Promise. It does not if they have lines or set-ups, which those would then lack.
    """
    products, pieces = by_product(orders), quantities(orders)
    items: dict[str, dict[str, object]] = {}
    if "Product" in orders.columns and not orders.columns.keys() & {"Lines", "Setup"}:
        hours, tools = for_a_piece(orders, "Total hours"), orders.column("Tool")
        for product, rows in products.items():
            timed = [row for row in rows if hours[row] is not None]
            if timed and agree((hours[row] for row in timed), ROUNDING):
                largest = max(timed, key=pieces.__getitem__)  # it loses least to rounding
                items.setdefault("Labour", {})[product] = hours[largest]
            if tools[rows[0]] and agree(tools[row] or "" for row in rows):
                items.setdefault("Tool", {})[product] = tools[rows[0]]
    for name in filter(orders.columns.__contains__, OF_A_PRODUCT):
        cells, values = orders.columns[name], items.setdefault(name, {})
        for product, row in ((product, row) for product, rows in products.items() for row in rows):
            cell = cells[row]
            if cell is not None and not agree([values.setdefault(product, cell), cell]):
                findings.error(
                    orders.place(row, name),
                    f"{name} of {quote(product)} is {quote(cell)} here, but "
                    f"{quote(values[product])} on an earlier order. Make them agree, or give the "
                    "products in a file of their own, with --products.",
                )
    names = list(dict.fromkeys(filter(None, [*products, *routed]))) if items else []
    columns = {name: [values.get(product) for product in names] for name, values in items.items()}
    return pd.DataFrame({"Product": names, **columns}, dtype=object)
