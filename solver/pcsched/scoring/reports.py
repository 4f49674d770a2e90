"""A plan's tables: its schedule, each line's load, and what becomes of each order."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pcsched.model.arrays import MATERIAL, Arrays
from pcsched.model.types import Floats, Ints
from pcsched.scoring.timing import find_waits
from pcsched.scoring.worth import Delivery, hours_late

ON_TIME, LATE, RETURNED = "on time", "late", "returned"
FROM_STOCK, COMPLETE, NOT_TAKEN, MISSING = "from stock", "complete", "not taken", "missing"
_CAUSES = ("line", "step", "after", "tool", "release")


def schedule(
    arrays: Arrays, genes: Ints, changeover: Floats, finish: Floats, delivery: Delivery
) -> pd.DataFrame:
    """A row for each gene. docs/library.md lists the columns."""
    work, labels = arrays.work, arrays.labels
    operations, lines = np.divmod(genes, arrays.line_count)
    labour, products = arrays.hours.take(genes), work.product[operations]
    begin, cause, holder = _beginnings(arrays, genes, finish)
    start, running = (
        np.minimum(arrays.resumed(arrays.worked(begin, lines) + hours, lines), finish)
        for hours in (0, changeover)
    )
    deadline = np.where(np.isinf(arrays.deadline), np.nan, arrays.deadline)[operations]
    table = pd.DataFrame(
        {
            "Position": np.arange(1, len(genes) + 1),
            "Product": _named(labels.products, products),
            "Changeover": changeover,
            "Labour": labour,
            "Material": arrays.fixed_use[MATERIAL, operations],
            "Cost": arrays.cost[operations],
            "Spend": arrays.cost[operations] + arrays.running_cost[lines] * (changeover + labour),
            "Start": start.round(9) + 0.0,
            "Finish": finish.round(9),
            "Deadline": deadline,
            "Days late": delivery.days_late,
            "Returned": delivery.returned,
            "Income": delivery.income + 0.0,
            "Points": delivery.points,
        }
    )
    _add_times(arrays, table, Start=start, Finish=finish, Due=24 * deadline)
    rows = work.row[operations]
    book = labels.book
    more = {
        "Job": _named(arrays.names, operations),
        "Order": _named([None] if book is None else book["Order"].tolist(), rows * work.has_orders),
        "Row": rows,
        "Quantity": work.pieces[operations],
        "Step": work.step[operations],
        "Last step": arrays.is_last[operations],
        "Line": _named(work.lines or [None], lines),
        "Tool": _named([*labels.tools, None], arrays.tool[operations]),
        "Family": _named(labels.families, products),
        "Run start": running.round(9) + 0.0,
        "Hours late": hours_late(arrays, operations, finish),
        "Waited for": _named([*_CAUSES, None], cause),
        "Waited on": holder + 1,
    }
    return pd.concat([table, pd.DataFrame(more)], axis=1)


def loads(arrays: Arrays, lines: Ints, schedule: pd.DataFrame) -> pd.DataFrame:
    """A row for each line. Its open hours run from when it is free to the end of the plan."""
    count, every = arrays.line_count, np.arange(arrays.line_count)
    labour, changeover = (
        np.bincount(lines, schedule[name].to_numpy(), count) for name in ("Labour", "Changeover")
    )
    finish = np.zeros(count)
    np.maximum.at(finish, lines, schedule["Finish"].to_numpy())
    open_hours = arrays.worked_by_line(finish.max()) - arrays.worked(arrays.free_from, every)
    open_hours = np.maximum(open_hours, labour + changeover)
    return pd.DataFrame(
        {
            "Line": _named(arrays.work.lines or [None], every),
            "Operations": np.bincount(lines, minlength=count),
            "Labour": labour,
            "Changeover": changeover,
            "Idle": (open_hours - labour - changeover).round(6),
            "Open": open_hours,
            "Load": (labour + changeover) / np.where(open_hours > 0, open_hours, 1),
            "Finish": finish,
        }
    )


def orders(arrays: Arrays, operations: Ints, schedule: pd.DataFrame) -> pd.DataFrame | None:
    """A row for each row of Orders that has a quantity, under that row's number from 0."""
    if (book := arrays.labels.book) is None:
        return None
    rows = arrays.work.row[operations]
    needed, made = (np.bincount(each, minlength=len(book)) for each in (arrays.work.row, rows))
    finish = np.zeros(len(book))
    np.maximum.at(finish, rows, schedule["Finish"].to_numpy())
    finish[(made < needed) | (needed == 0)] = np.nan
    late, returned = (
        np.bincount(rows, schedule[name].to_numpy(), len(book)) > 0
        for name in ("Hours late", "Returned")
    )
    states = {
        FROM_STOCK: (needed == 0) & np.isclose(book["From stock"], book["Quantity"].astype(float)),
        COMPLETE: needed == 0,
        NOT_TAKEN: (made == 0) & ~book["Firm"].to_numpy(),
        MISSING: made < needed,
        RETURNED: returned,
        LATE: late,
    }
    due = np.where(np.isinf(book["Due"]), np.nan, book["Due"])
    table = book.assign(Due=due, Finish=finish, Slack=(due - finish).round(9))
    table["Status"] = np.select(list(states.values()), list(states), ON_TIME)
    _add_times(arrays, table, Due=due, Finish=finish)
    return table[book["Quantity"] > 0]


def _beginnings(arrays: Arrays, genes: Ints, finish: Floats) -> tuple[Floats, Ints, Ints]:
    """When each gene could begin, the last thing that it waited for, and the gene behind that."""
    operations, lines = np.divmod(genes, arrays.line_count)
    waits, finish, every = find_waits(arrays, genes), np.append(finish, 0.0), np.arange(len(genes))
    latest = every.copy()  # of the genes of its job so far, the one that is finished last
    for gene in np.flatnonzero(waits.job >= 0).tolist() if waits.after.size else ():
        before = latest[waits.job[gene]]
        latest[gene] = before if finish[before] > finish[gene] else gene
    after = np.append(latest, -1)[np.column_stack([waits.after, 0 * every - 1])]
    steps = waits.job if arrays.work.has_orders else 0 * every - 1
    holders = np.array(
        [waits.line, steps, after[every, finish[after].argmax(axis=1)], waits.tool, 0 * every - 1]
    )
    times = finish[holders]
    times[-1] = np.maximum(arrays.release[operations], arrays.free_from[lines])
    cause, begin = times.argmax(axis=0), times.max(axis=0)
    at_once = (holders[cause, every] < 0) & (begin <= arrays.free_from[lines])
    return begin, np.where(at_once, -1, cause), holders[cause, every]


def _named(names: Sequence[str | None], indices: Ints) -> list[str | None]:
    return [names[index] for index in indices.tolist()]


def _add_times(arrays: Arrays, table: pd.DataFrame, **hours: Floats) -> None:
    if arrays.start_date:
        midnight = np.datetime64(arrays.start_date, "s")
        for label, hour in hours.items():
            table[f"{label} time"] = midnight + np.round(3600 * hour).astype("timedelta64[s]")
