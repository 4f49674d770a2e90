"""Orders that were added in the workbook, and that the business system may not have yet."""

from dataclasses import replace

import pandas as pd

from pcsched.wording import listed
from pcsched_xl.notices import Place
from pcsched_xl.own_table import ENTERED_HERE, ENTERED_IN, OwnTable, Refresh, key_of, text_of
from pcsched_xl.reading.findings import Findings


def with_entered(orders: Refresh, findings: Findings) -> Refresh:
    """They follow the file's rows until a file has their name. Then they lose their mark."""
    old, fresh = orders.old, orders.fresh
    marks = old.columns.get(ENTERED_IN, ()) if old else ()
    marked = [row for row, mark in enumerate(marks) if key_of(mark) == key_of(ENTERED_HERE)]
    if old is None or not marked or "Order" not in fresh:
        return orders
    in_file = {"", *map(key_of, fresh["Order"])}
    waiting = [row for row in marked if key_of(old.columns["Order"][row]) not in in_file]
    for row in waiting:
        findings.warn(Place(), _reminder(old, row, fresh))
    # The file's columns are filled from the old rows. The others follow by themselves.
    cells = [
        {name: _in_our_unit(old, row, at) for name, at in orders.places.items()}
        | {ENTERED_IN: ENTERED_HERE}
        for row in waiting
    ]
    rows = [*fresh.assign(**{ENTERED_IN: None}).to_dict("records"), *cells]
    return replace(orders, fresh=pd.DataFrame(rows, dtype=object), held_over=len(waiting))


def _in_our_unit(old: OwnTable, row: int, column: int) -> object:
    value = old.rows[row][column] if column < len(old.headers) else None
    unit = old.units.get(column) or 1
    return value * unit if unit != 1 and isinstance(value, int | float) else value


def _reminder(old: OwnTable, row: int, fresh: pd.DataFrame) -> str:
    name = text_of(old.columns["Order"][row])
    alike = pd.Series("Product" in fresh, fresh.index)
    for header in ("Product", "Quantity"):
        if header in fresh and header in old.columns:
            alike &= fresh[header].map(key_of) == key_of(old.columns[header][row])
    # Those that are new today come first.
    known = set(map(key_of, old.columns["Order"]))
    twins = sorted(map(text_of, fresh["Order"][alike]), key=lambda each: key_of(each) in known)
    lead = f"{name} was added here and is not in the file, so it stays in the plan."
    if twins:
        return (
            f"{lead} {listed(twins, 3)} in the file may be the same order: if so, delete the row "
            f"of {name} from Orders, or it will be made twice."
        )
    return f"{lead} If it is cancelled, or has another number now, delete its row from Orders."
