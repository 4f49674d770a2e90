"""The order book: checking it, and naming what is to be made."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import MAX_AFTER_PAIRS, MAX_ORDERS, ORDER_COLUMNS
from pcsched.model.tables import Columns, check_table, find_column, find_field
from pcsched.model.types import Floats
from pcsched.wording import figure, listed

_MOST_HELD = 50
"""How many orders on hold a warning names."""


@dataclass(frozen=True, eq=False)
class Book:
    """The orders with their Product, Quantity, Done and Priority resolved. Lists are by row.

    `by_deadline` holds the rows that have a Quantity above 0, and `unquantified` those that were
    given none. `after` holds After, as (earlier row, later row).
    """

    orders: Columns
    names: list[str]
    due: Floats
    by_deadline: list[int]
    unquantified: list[int]
    after: list[tuple[int, int]]
    on_hold: list[bool]
    planned: list[bool]

    def warning(self, rows: Sequence[int], column: str, message: str, most: int = 8) -> list[Fault]:
        """One for all these rows, if there are any. Their names take the place of "{}"."""
        names = listed([self.names[row] for row in rows], most)
        return [Fault(message.format(names), "Orders", row, column) for row in rows[:1]]


def check_orders(
    table: pd.DataFrame, dated: bool, faults: list[Fault], warnings: list[Fault]
) -> Columns:
    if len(table) > MAX_ORDERS:
        message = f"The Orders table has {len(table):,} rows; it may have {MAX_ORDERS:,}."
        raise InputError([*faults, Fault(message, "Orders")])
    for field in ORDER_COLUMNS:
        like = find_column("Orders", table, field.name, []) if field.since >= 3 else None
        if like is not None and find_field("Orders", table, field, []) is None:
            header = str(table.columns[like])
            message = f'The column "{header}" is only carried. To use it, head it "{field.name}".'
            warnings.append(Fault(message, "Orders", None, header))
    return check_table("Orders", table, ORDER_COLUMNS, dated, faults)


def carried_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that PCSched does not read, such as the customer."""
    read = {find_field("Orders", table, field, []) for field in ORDER_COLUMNS}
    others = [at for at in range(table.shape[1]) if at not in read]
    return table.iloc[:, others].reset_index(drop=True)


def open_book(
    typed: Columns, due: Floats, shipped: Set[str], faults: list[Fault], warnings: list[Fault]
) -> Book:
    """After may name an order that is in `shipped`, though no longer in the table."""
    orders = dict(typed)
    orders["Product"] = [p or o for p, o in zip(typed["Product"], typed["Order"], strict=True)]
    orders["Quantity"], orders["Done"] = _progress(typed, warnings)
    orders["Priority"], orders["Step"] = _priorities(orders), [*typed["Step"]]
    quantities = orders["Quantity"]
    by_deadline = [row for row in np.argsort(due, kind="stable").tolist() if quantities[row]]
    names = _name_rows(orders, by_deadline)
    after = _rows_after(orders, names, shipped, faults)
    on_hold = _on_hold(orders, after)
    given = zip(typed["Quantity"], typed["Remaining"], strict=True)
    book = Book(
        orders=orders,
        names=names,
        due=due,
        by_deadline=by_deadline,
        unquantified=[row for row, cells in enumerate(given) if cells == (None, None)],
        after=after,
        on_hold=on_hold,
        planned=[bool(each) and not held for each, held in zip(quantities, on_hold, strict=True)],
    )
    warnings += [*_overruled(typed, book), *_held(book)]
    return book


def _progress(typed: Columns, warnings: list[Fault]) -> tuple[list[float], list[float]]:
    """Each row's Quantity and Done. Figures that cannot all be right get a warning."""
    quantities, dones = [], []
    for row, order in enumerate(typed["Order"]):
        quantity, done, remaining = (typed[n][row] for n in ("Quantity", "Done", "Remaining"))
        if quantity is None:
            quantity = 1.0 if remaining is None else max(remaining, 0.0)
        column, pieces = ("Done", done) if remaining is None else ("Remaining", remaining)
        done = done if remaining is None else quantity - remaining
        if quantity < 0:
            message = f"{order} has a Quantity of {figure(quantity)}, as a return has."
            warnings.append(Fault(f"{message} That row is left out.", "Orders", row, "Quantity"))
        elif quantity and not 0 <= done <= quantity:
            message = (
                f"{order} has {figure(pieces)} {column} of a Quantity of {figure(quantity)}. "
                f"Its step is taken as {'complete' if done > 0 else 'not begun'}."
            )
            warnings.append(Fault(message, "Orders", row, column))
        quantities.append(max(quantity, 0.0))
        dones.append(max(min(done, quantity), 0.0))
    return quantities, dones


def _priorities(orders: Columns) -> list[float]:
    """A Priority other than 1 is the planner's own word, and outranks a Rank."""
    ranks = {r for r, quantity in zip(orders["Rank"], orders["Quantity"], strict=True) if quantity}
    of_rank = {rank: at + 1.0 for at, rank in enumerate(sorted(ranks - {None}, reverse=True))}
    return [
        of_rank.get(rank, priority) if priority == 1 else priority
        for rank, priority in zip(orders["Rank"], orders["Priority"], strict=True)
    ]


def _overruled(typed: Columns, book: Book) -> Iterator[Fault]:
    """Warnings for a Done or a Rank that another column replaces."""
    rows = sorted(book.by_deadline)
    done, ranks = book.orders["Done"], typed["Rank"]
    reported = [row for row in rows if typed["Done"][row] and typed["Quantity"][row]]
    reported = [row for row in reported if typed["Remaining"][row] is not None]
    yield from book.warning(
        [row for row in reported if abs(typed["Done"][row] - done[row]) > 1e-6 * (1 + done[row])],
        "Done",
        "Done and Remaining do not add up to Quantity for {}. Remaining is used.",
    )
    yield from book.warning(
        [row for row in rows if ranks[row] is not None and typed["Priority"][row] != 1],
        "Rank",
        "Both Priority and Rank are filled in for {}. Priority is used.",
    )


def _name_rows(orders: Columns, by_deadline: list[int]) -> list[str]:
    """Each row's Order; with its Product if rows share the Order; then numbered by deadline."""
    shared = Counter(orders["Order"][row] for row in by_deadline)
    names, seen = [name or "" for name in orders["Order"]], Counter[str]()
    for row in by_deadline:
        if shared[names[row]] > 1:
            name = f"{names[row]} {orders['Product'][row]}"
            seen[name] += 1
            names[row] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


def _rows_after(
    orders: Columns, names: list[str], shipped: Set[str], faults: list[Fault]
) -> list[tuple[int, int]]:
    """After may name a whole order or one row of it."""
    rows_of: dict[str, list[int]] = {}
    for row, labels in enumerate(zip(orders["Order"], names, strict=True)):
        for label in set(labels):
            rows_of.setdefault(label, []).append(row)
    pairs: list[tuple[int, int]] = []
    for later, after in enumerate(orders["After"]):
        for label in after if orders["Quantity"][later] else ():
            if label not in rows_of and label not in shipped:
                message = (
                    f'After names "{label}", which is not in the Orders table. '
                    "If that order is complete, take it out of After."
                )
                faults.append(Fault(message, "Orders", later, "After"))
            pairs += [(earlier, later) for earlier in rows_of.get(label, ())]
            if len(pairs) > MAX_AFTER_PAIRS:
                message = f"After links more than {MAX_AFTER_PAIRS:,} pairs of orders."
                raise InputError([*faults, Fault(message, "Orders", later, "After")])
    return pairs


def _on_hold(orders: Columns, after: list[tuple[int, int]]) -> list[bool]:
    held = [bool(hold and q) for hold, q in zip(orders["Hold"], orders["Quantity"], strict=True)]
    followers: dict[int, list[int]] = {}
    for earlier, later in after:
        followers.setdefault(earlier, []).append(later)
    rows = [row for row, is_held in enumerate(held) if is_held]
    while rows:
        for later in followers.get(rows.pop(), ()):
            if not held[later]:
                held[later] = True
                rows.append(later)
    return held


def _held(book: Book) -> Iterator[Fault]:
    rows, hold = [row for row, held in enumerate(book.on_hold) if held], book.orders["Hold"]
    yield from book.warning(
        [row for row in rows if hold[row]],
        "Hold",
        "On hold, and left out of the plan: {}.",
        _MOST_HELD,
    )
    yield from book.warning(
        [row for row in rows if not hold[row]],
        "After",
        "Left out of the plan too, for coming After an order on hold: {}.",
        _MOST_HELD,
    )


def from_stock(book: Book, products: Columns) -> Floats:
    """What each row takes from stock: firm orders only, by deadline."""
    orders, stock = book.orders, dict(zip(products["Product"], products["On hand"], strict=True))
    taken = np.zeros(len(book.names))
    for row in book.by_deadline:
        if orders["Firm"][row] and book.planned[row]:
            product = orders["Product"][row]
            taken[row] = min(stock[product], orders["Quantity"][row])
            stock[product] -= taken[row]
    return taken
