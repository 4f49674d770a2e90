"""A generated machine shop, to show how time and memory grow with orders and machines."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

_GROUP_SIZE, _PARTS = 4, 600


def write_files(folder: Path, orders: int, machines: int) -> dict[str, Path]:
    """By flag. Each part has three to five steps, each in one work centre of four machines."""
    rng, groups = np.random.default_rng(0), machines // _GROUP_SIZE
    routes = [
        (f"Part {part}", 10 * step, f"Centre {group}", hours, setup, wait)
        for part in range(_PARTS)
        for step, group in enumerate(rng.choice(groups, rng.integers(3, 6), replace=False), 1)
        for hours, setup, wait in [
            (rng.integers(1, 12) / 100, rng.integers(8) / 4, 48 * (rng.random() < 0.1))
        ]
    ]
    today = dt.date.today()
    tables = {
        "lines": pd.DataFrame(
            {"Line": [f"Centre {group}" for group in range(groups)], "Count": _GROUP_SIZE}
        ),
        "routes": pd.DataFrame(
            routes, columns=["Product", "Step", "Line", "Labour (h)", "Setup (h)", "Wait (h)"]
        ),
        "orders": pd.DataFrame(
            {
                "Order": [f"J{number}" for number in range(orders)],
                "Product": [f"Part {part}" for part in rng.integers(_PARTS, size=orders)],
                "Quantity": 10 * rng.integers(1, 11, orders),
                "Deadline": [today + dt.timedelta(int(day)) for day in rng.integers(4, 36, orders)],
            }
        ),
    }
    for flag, table in tables.items():
        table.to_csv(folder / f"{flag}.csv", index=False)
    return {flag: folder / f"{flag}.csv" for flag in tables}
