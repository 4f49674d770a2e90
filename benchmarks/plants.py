"""Generated plants, the same on every run. Days count from `MONDAY`, which is day 1."""

import datetime as dt
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pcsched import Problem

MONDAY = dt.date(2027, 3, 1)
_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
_CENTRES = {"Saw": 1, "Lathe": 2, "Mill": 2, "Drill": 1, "Grinder": 1, "Bench": 1}


class Plant(NamedTuple):
    """`tables` go by the name of their keyword, which is also their flag."""

    tables: dict[str, pd.DataFrame]

    def problem(self) -> Problem:
        tables: dict[str, Any] = dict(self.tables)
        shifts = tables.pop("shifts").to_numpy().tolist()
        hours = [(_WEEKDAYS.index(day), *cells) for day, *cells in shifts]
        return Problem(**tables, shifts=hours, start_date=MONDAY)


def machine_shops(copies: int) -> Plant:
    """Copies of a shop of 8 machines and 56 orders, with set-ups and outside waits. Each copy may
    also use the machines of the next."""
    rng = np.random.default_rng(1)
    steps = [
        (part, 10 * step, centre, hours * count, rng.integers(2, 7) / 4, 24 * (rng.random() < 0.06))
        for part in range(22)
        for step, (centre, count) in enumerate(_CENTRES.items(), 1)
        for hours in [rng.integers(2, 9) / 100]
        if rng.random() < 0.3 + count / 4 or centre == "Bench"
    ]
    book = np.transpose(
        [rng.integers(low, high, 56) for low, high in ((0, 22), (2, 9), (5, 31), (1, 4))]
    )
    routes = [
        (f"Part {part}-{shop}", step, f"{centre} {place}", *times)
        for shop in range(copies)
        for part, step, centre, *times in steps
        for place in sorted({shop, (shop + 1) % copies})
    ]
    orders = [
        (f"W{row}-{shop}", f"Part {part}-{shop}", 10 * tens, _date(day), priority)
        for shop in range(copies)
        for row, (part, tens, day, priority) in enumerate(book.tolist())
    ]
    lines = [(f"{name} {shop}", _CENTRES[name]) for shop in range(copies) for name in _CENTRES]
    return _routed(routes, orders, lines, _shifts(7, 15))


def large_shop(orders: int, machines: int) -> Plant:
    """Each of 600 parts has three to five steps, each in one work centre of four machines."""
    rng, centres, parts = np.random.default_rng(0), machines // 4, 600
    routes = [
        (f"Part {part}", 10 * step, f"Centre {centre}", hours, setup, 48 * (rng.random() < 0.1))
        for part in range(parts)
        for step, centre in enumerate(rng.choice(centres, rng.integers(3, 6), replace=False), 1)
        for hours, setup in [(rng.integers(1, 12) / 100, rng.integers(8) / 4)]
    ]
    book = [
        (f"J{row}", f"Part {rng.integers(parts)}", 10 * rng.integers(1, 11), _date(day), 1)
        for row, day in enumerate(rng.integers(5, 37, orders))
    ]
    lines = [(f"Centre {centre}", 4) for centre in range(centres)]
    return _routed(routes, book, lines, _shifts(0, 24))


def joinery() -> Plant:
    """32 orders of three or four steps on six machines. One in five comes After another."""
    rng, machines = np.random.default_rng(2), {"Saw": 1, "Router": 2, "Sander": 2, "Booth": 1}
    routes = [
        (f"Item {item}", step, machine, count * rng.integers(10, 40) / 100, 0.5, 0)
        for item in range(12)
        for step, (machine, count) in enumerate(machines.items(), 1)
        if machine != "Sander" or rng.random() < 0.8
    ]
    orders = [
        (f"J{row}", f"Item {rng.integers(12)}", rng.integers(5, 30), _date(day), 1)
        for row, day in enumerate(np.sort(rng.integers(4, 26, 32)))
    ]
    plant = _routed(routes, orders, list(machines.items()), _shifts(8, 16))
    after = [f"J{row - 3}" if row % 5 == 4 else "" for row in range(len(orders))]
    return Plant(plant.tables | {"orders": plant.tables["orders"].assign(After=after)})


def moulder(presses: int, each: int = 18) -> Plant:
    """So many orders for `each` press. Two products share a mould, which fits up to three."""
    rng, moulds, products = np.random.default_rng(3), 4 * presses, []
    for mould in range(moulds):
        fits = {(mould + rng.integers(4)) % presses for _ in range(3)}
        lines, rate = ", ".join(f"Press {press}" for press in sorted(fits)), rng.integers(2, 8)
        products += [
            (f"Cap {mould}{shade}", 100 * rate, lines, *[f"Mould {mould}"] * 2) for shade in "AB"
        ]
    orders = [
        (f"M{row}", products[rng.integers(2 * moulds)][0], 500 * rng.integers(2, 18), _date(day), 1)
        for row, day in enumerate(rng.integers(3, 5 + each, each * presses))
    ]
    changes = [
        (f"Mould {one}", f"Mould {other}", 0.5 if one == other else 2 + abs(one - other) % 3)
        for one in range(moulds)
        for other in range(moulds)
    ]
    tables = {
        "products": _table(products, "Product,Rate,Lines,Tool,Family"),
        "orders": _table(orders, "Order,Product,Quantity,Deadline,Priority"),
        "lines": _table([(f"Press {press}",) for press in range(presses)], "Line"),
        "changeovers": _table(changes, "From,To,Hours"),
    }
    return Plant(tables | {"shifts": _shifts(6, 22)})


def crewed_moulder(presses: int, each: int, components: int) -> Plant:
    """Setters on days, too few operators for every press, two of some moulds, and three components
    to a product. Each has some stock and two deliveries, which may not cover it."""
    rng, tables = np.random.default_rng(5), dict(moulder(presses, each).tables)
    staff: dict[str, Any] = {"Crew": "Operators", "Crew needed": 0.5, "Setup crew": "Setters"}
    sizes = [("Operators", round(0.85 * presses) / 2), ("Setters", max(round(0.3 * presses), 1))]
    parts = _table(
        [
            (product, f"Part {part}", rng.integers(1, 4))
            for product in tables["products"]["Product"]
            for part in rng.choice(components, 3, replace=False)
        ],
        "Product,Component,Per piece",
    )
    taken = parts.merge(tables["orders"], on="Product")
    needed = (taken["Per piece"] * taken["Quantity"]).groupby(taken["Component"]).sum()
    deliveries = [
        (part, round(share * total), day and _date(int(day)))
        for part, total in needed.items()
        for share, day in (
            (rng.uniform(0.3, 0.7), None),
            (0.35, rng.integers(2, each // 3 + 3)),
            (0.3, rng.integers(each // 3, 2 * each // 3) + 3),
        )
    ]
    days = _shifts(7, 17).assign(Line="Setters")
    return Plant(
        tables
        | {
            "lines": tables["lines"].assign(**staff),
            "shifts": pd.concat([tables["shifts"], days]),
            "crews": _table(sizes, "Crew,Size"),
            "tools": _table([(f"Mould {4 * at}", 2) for at in range(presses)], "Tool,Count"),
            "components": parts,
            "deliveries": _table(deliveries, "Component,Quantity,Date"),
        }
    )


def crewed_shops(copies: int) -> Plant:
    """Each machine shop brings five machinists for its eight machines, and one setter."""
    tables = dict(machine_shops(copies).tables)
    setter = [None if name.startswith("Bench") else "Setter" for name in tables["lines"]["Line"]]
    lines = tables["lines"].assign(Crew="Machinists")
    lines["Setup crew"] = setter
    crews = _table([("Machinists", 5 * copies), ("Setter", copies)], "Crew,Size")
    return Plant(tables | {"lines": lines, "crews": crews})


def sauces() -> Plant:
    """One line and 54 priced orders, with lots, stock, quotes and washes between families."""
    rng, families = np.random.default_rng(4), ["Mild", "Hot", "Nut", "Dairy"]
    products = [
        (f"{family} {size}", family, rng.integers(8, 16) * 10, cost, 1.5 * cost, 600, stock)
        for family in families
        for size in range(1, 5)
        for cost, stock in [(rng.integers(10, 24), 100 * rng.integers(3))]
    ]
    orders = [
        (
            f"S{row}",
            products[rng.integers(16)][0],
            50 * rng.integers(2, 20),
            _date(day),
            row % 6 > 0,
        )
        for row, day in enumerate(rng.integers(3, 26, 54))
    ]
    washes = [
        (before, after, 0.25 if one == other else 1 + 2 * (other < one))
        for one, before in enumerate(families)
        for other, after in enumerate(families)
    ]
    table = _table(products, "Product,Family,Rate,Cost,Price,Lot size,On hand")
    tables = {
        "products": table.assign(**{"Late penalty": 0.03}),
        "orders": _table(orders, "Order,Product,Quantity,Deadline,Firm"),
        "changeovers": _table(washes, "From,To,Hours"),
    }
    return Plant(tables | {"shifts": _shifts(6, 20)})


PLANTS: dict[str, Callable[[], Plant]] = {
    "sauces": sauces,
    "moulder": lambda: moulder(4),
    "joinery": joinery,
    "machine-shop": lambda: machine_shops(1),
    "shops-10": lambda: machine_shops(10),
    "moulder-720": lambda: moulder(40),
    "crewed-shop": lambda: crewed_shops(1),
    "crewed-shops-10": lambda: crewed_shops(10),
    "crewed-72": lambda: crewed_moulder(4, 18, 6),
    "crewed-2000": lambda: crewed_moulder(40, 50, 200),
}


def _routed(routes: list[Any], orders: list[Any], lines: list[Any], shifts: pd.DataFrame) -> Plant:
    table = _table(routes, "Product,Step,Line,Labour,Setup,Wait")
    tables = {
        "products": table[["Product"]].drop_duplicates(),
        "routes": table,
        "orders": _table(orders, "Order,Product,Quantity,Deadline,Priority"),
        "lines": _table(lines, "Line,Count"),
    }
    return Plant(tables | {"shifts": shifts})


def _shifts(opens: int, closes: int) -> pd.DataFrame:
    return _table([(day, opens, closes) for day in _WEEKDAYS], "Day,From,To")


def _date(day: int) -> dt.date:
    return MONDAY + dt.timedelta(int(day) - 1)


def _table(rows: list[Any], headers: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=headers.split(","))
