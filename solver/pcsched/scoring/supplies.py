"""A plan's components: what it takes of each, and what must be bought, and by when."""

import numpy as np
import pandas as pd

from pcsched.model.arrays import Arrays
from pcsched.model.components import groups
from pcsched.model.types import EPS, Ints
from pcsched.scoring.reports import add_times


def purchases(arrays: Arrays, operations: Ints, schedule: pd.DataFrame) -> pd.DataFrame:
    """A row for each start that takes more than the deliveries and the rows before have brought,
    by component and then by time. It is Needed then, and LeadDays earlier is Order by."""
    stock, start = arrays.stock, schedule["Start"].to_numpy()
    position, component, amount = stock.draws(operations)
    order = np.argsort(start[position], kind="stable")
    position, component, amount = position[order], component[order], amount[order]
    short = np.zeros(len(order))
    for each, own in groups(component):
        (hours, totals), needed = stock.arrivals(each), amount[own].cumsum()
        arrived = totals[np.searchsorted(hours, start[position[own]] + 1e-6, "right") - 1]
        lacking = np.where(arrived < needed * (1 - EPS), needed - arrived, 0.0)
        short[own] = np.diff(np.maximum.accumulate(lacking), prepend=0)
    rows = np.flatnonzero(short > 0)
    rows = rows[np.argsort(component[rows], kind="stable")]
    work = schedule.iloc[position[rows]]
    columns = {
        "Component": [stock.names[each] for each in component[rows].tolist()],
        "Quantity": short[rows].round(9),
        "Needed": work["Start"].to_numpy(),
        "Order by": work["Start"].to_numpy() - (stock.lead - arrays.now),
    }
    table = pd.DataFrame(columns | {n: work[n].tolist() for n in ("Position", "Job", "Order")})
    add_times(arrays, table, **{name: table[name].to_numpy() for name in ("Needed", "Order by")})
    return table


def components(
    arrays: Arrays, operations: Ints, schedule: pd.DataFrame, bought: pd.DataFrame
) -> pd.DataFrame:
    """A row for each component that the work could take. `bought` are its `purchases`."""
    stock, names = arrays.stock, list(arrays.stock.names)
    draws, due = stock.draws(operations), stock.deliveries
    is_here = due.hour <= arrays.now
    return pd.DataFrame(
        {
            "Component": names,
            "Needed": np.bincount(draws.component, draws.amount, len(names)).round(9),
            "In stock": np.bincount(due.component, due.quantity * is_here, len(names)),
            "Due": np.bincount(due.component, due.quantity * ~is_here, len(names)),
            "Short": _sums(bought, "Quantity", names),
            "Waited": _sums(schedule, "Component wait", names),
        }
    )


def _sums(table: pd.DataFrame, column: str, names: list[str]) -> list[float]:
    totals = table.groupby("Component")[column].sum().to_dict() if names else {}
    return [round(totals.get(name, 0.0), 9) for name in names]
