"""The order book: checking it, and naming what is to be made."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import MAX_ORDERS, ORDER_COLUMNS
from pcsched.model.tables import Columns, check_table, find_column, strangers
from pcsched.model.types import Floats
from pcsched.wording import figure


def check_orders(
    table: pd.DataFrame, products: list[str], dated: bool, faults: list[Fault]
) -> Columns:
    if len(table) > MAX_ORDERS:
        message = f"The Orders table has {len(table):,} rows; it may have {MAX_ORDERS:,}."
        raise InputError([*faults, Fault(message, "Orders")])
    orders = check_table("Orders", table, ORDER_COLUMNS, dated, faults)
    unknown = strangers("Orders", orders, "Product", products, "Products")
    faults += (fault for fault in unknown if orders["Quantity"][fault.row or 0] != 0)
    for row, (quantity, done) in enumerate(zip(orders["Quantity"], orders["Done"], strict=True)):
        if quantity and done > quantity:
            message = f"Done ({figure(done)}) is above Quantity ({figure(quantity)})."
            faults.append(Fault(message, "Orders", row, "Done"))
    return orders


def carried_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that PCSched does not read, such as the customer."""
    read = {find_column("Orders", table, field.name, []) for field in ORDER_COLUMNS}
    others = [at for at in range(table.shape[1]) if at not in read]
    return table.iloc[:, others].reset_index(drop=True)


def name_rows(orders: Columns, due: Floats) -> list[str]:
    """Each row's Order; with its Product if rows share the Order; then numbered by deadline."""
    rows = [row for row in np.argsort(due, kind="stable").tolist() if orders["Quantity"][row]]
    shared = Counter(orders["Order"][row] for row in rows)
    names, seen = list(orders["Order"]), Counter[str]()
    for row in rows:
        if shared[names[row]] > 1:
            name = f"{names[row]} {orders['Product'][row]}"
            seen[name] += 1
            names[row] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


def from_stock(orders: Columns, products: Columns, due: Floats) -> Floats:
    """What each row takes from stock: firm orders only, by deadline."""
    stock = dict(zip(products["Product"], products["On hand"], strict=True))
    taken = np.zeros(len(due))
    for row in np.argsort(due, kind="stable").tolist():
        if orders["Firm"][row] and orders["Quantity"][row]:
            product = orders["Product"][row]
            taken[row] = min(stock[product], orders["Quantity"][row])
            stock[product] -= taken[row]
    return taken


def rows_after(orders: Columns, names: list[str], faults: list[Fault]) -> Iterator[tuple[int, int]]:
    """(earlier row, later row) for each After, which may name a whole order or one row of it."""
    rows_of: dict[str, list[int]] = {}
    for row, labels in enumerate(zip(orders["Order"], names, strict=True)):
        for label in set(labels):
            rows_of.setdefault(label, []).append(row)
    for later, after in enumerate(orders["After"]):
        for label in after if orders["Quantity"][later] else ():
            if label not in rows_of:
                message = (
                    f'After names "{label}", which is not in the Orders table. '
                    "If that order is complete, take it out of After."
                )
                faults.append(Fault(message, "Orders", later, "After"))
            yield from ((earlier, later) for earlier in rows_of.get(label, ()))
