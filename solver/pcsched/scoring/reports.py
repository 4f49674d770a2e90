"""A plan's tables: its schedule, each line's load, and what becomes of each order."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pcsched.decoder import Timing, records
from pcsched.model.arrays import MATERIAL, Arrays
from pcsched.model.crews import Phase
from pcsched.model.demands import demands_of
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.worth import Delivery, hours_late

ON_TIME, LATE, RETURNED = "on time", "late", "returned"
FROM_STOCK, COMPLETE, NOT_TAKEN, MISSING = "from stock", "complete", "not taken", "missing"
ON_HOLD = "on hold"
_CAUSES = {
    records.LINE: "line",
    records.STEP: "step",
    records.AFTER: "after",
    records.RELEASE: "release",
}


def schedule(arrays: Arrays, genes: Ints, timing: Timing, delivery: Delivery) -> pd.DataFrame:
    """A row for each gene. docs/library.md lists the columns."""
    work, labels = arrays.work, arrays.labels
    operations, lines = arrays.operation[genes], arrays.line[genes]
    labour, products = arrays.hours.take(genes), work.product[operations]
    changeover, start, finish = timing.changeover, timing.start, timing.finish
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
    add_times(arrays, table, Start=start, Finish=finish, Due=24 * deadline)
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
        "Tool": _named([*work.tools, None], work.tool[operations]),
        "Family": _named(labels.families, products),
        "Run start": timing.run_start.round(9) + 0.0,
        "Hours late": hours_late(arrays, operations, finish),
        "Waited for": _causes(arrays, operations, timing),
        "Waited on": timing.holder + 1,
        "Wait": arrays.wait[operations],
        "Outside": work.outside[operations],
        "Step description": _named(work.description, operations),
        "Running": np.isin(genes, work.running),
        "Pinned": np.zeros(len(genes), bool)
        if work.pins is None
        else work.pins.is_pinned[operations],
    }
    more |= _staffing(arrays, genes, timing) | _supply(arrays, genes, timing)
    return pd.concat([table, pd.DataFrame(more)], axis=1)


def _staffing(arrays: Arrays, genes: Ints, timing: Timing) -> dict[str, Any]:
    """A wait is in the line's open hours, whether the crew is busy or away."""
    lines, names = arrays.line[genes], [*arrays.crews.names, None]
    setting, running = (Phase(crew[genes], people[genes]) for crew, people in arrays.staffing)
    changes, is_crewed = timing.changeover > 0, (setting.crew >= 0) | (running.crew >= 0)
    unhindered = arrays.clock(arrays.worked(timing.start, lines) + timing.changeover, lines)
    changed = np.where(changes, np.where(is_crewed, timing.changed, unhindered), timing.equipped)
    moments = np.array([timing.equipped, changed, timing.finish])
    waits = np.diff(arrays.worked(moments, lines), axis=0) - [
        timing.changeover,
        arrays.hours[genes],
    ]
    waits = (waits * is_crewed).clip(0).round(6) + 0.0
    return {
        "Crew": _named(names, running.crew),
        "Crew needed": running.people,
        "Crew wait": waits[1],
        "Setup crew": _named(names, np.where(changes, setting.crew, -1)),
        "Setup crew needed": setting.people * changes,
        "Setup crew wait": waits[0],
        "Changeover end": np.where(changes, changed.round(9), np.nan),
    }


def _supply(arrays: Arrays, genes: Ints, timing: Timing) -> dict[str, Any]:
    """Of the components that are not there at Now, the one that comes last."""
    hour, component = arrays.stock.awaited(arrays.operation[genes])
    moments = np.array([timing.free, np.maximum(timing.free, hour)])
    waits = np.diff(arrays.worked(moments, arrays.line[genes]), axis=0)[0]
    return {
        "Component": _named(
            [*arrays.stock.names, None], np.where(hour > arrays.now, component, -1)
        ),
        "Component ready": np.where(hour > arrays.now, hour, np.nan),
        "Component wait": waits.round(6) + 0.0,
    }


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
    """A row for each row of Orders that has a quantity, under that row's number from 0. Its Finish
    includes the last Wait."""
    if (book := arrays.labels.book) is None:
        return None
    work = arrays.work
    assert work.away is not None
    rows, away = work.row[operations], work.away > 0
    needed, made = (np.bincount(each, minlength=len(book)) for each in (work.row, rows))
    finish = np.zeros(len(book))
    np.maximum.at(finish, rows, schedule["Finish"].to_numpy() + arrays.wait[operations])
    finish[(made < needed) | (needed == 0)] = np.nan
    finish[away] = arrays.now + work.away[away]
    late, returned = (
        np.bincount(rows, schedule[name].to_numpy(), len(book)) > 0
        for name in ("Hours late", "Returned")
    )
    late |= away & (finish > book["Due"].to_numpy() + 24 * EPS)
    states = {
        ON_HOLD: work.on_hold,
        FROM_STOCK: (needed == 0) & np.isclose(book["From stock"], book["Quantity"].astype(float)),
        COMPLETE: (needed == 0) & ~away,
        NOT_TAKEN: (made == 0) & ~away & ~book["Firm"].to_numpy(),
        MISSING: made < needed,
        RETURNED: returned,
        LATE: late,
    }
    due = np.where(np.isinf(book["Due"]), np.nan, book["Due"])
    table = book.assign(Due=due, Finish=finish, Slack=(due - finish).round(9))
    table["Status"] = np.select(list(states.values()), list(states), ON_TIME)
    add_times(arrays, table, Due=due, Finish=finish)
    return table[book["Quantity"] > 0]


def _causes(arrays: Arrays, operations: Ints, timing: Timing) -> list[str | None]:
    """An outside step that is not over, or a pin, reaches the decoder as a later release."""
    lead = arrays.work.lead[operations]
    away = (lead > 0) & np.isclose(arrays.release[operations], arrays.now + lead, 0, EPS)
    away &= timing.cause == records.RELEASE
    kinds = _CAUSES | dict(enumerate(demands_of(arrays).kinds, records.RESOURCE))
    causes = [kinds.get(cause) for cause in timing.cause.tolist()]
    for at in np.flatnonzero(away).tolist():
        causes[at] = "outside"
    pinned = (arrays.release > arrays.own_release)[operations]
    for at in np.flatnonzero(pinned & (timing.cause == records.RELEASE)).tolist():
        causes[at] = "pin"
    return causes


def _named(names: Sequence[str | None], indices: Ints) -> list[str | None]:
    return [names[index] for index in indices.tolist()]


def add_times(arrays: Arrays, table: pd.DataFrame, **hours: Floats) -> None:
    if arrays.start_date:
        midnight = np.datetime64(arrays.start_date, "s")
        for label, hour in hours.items():
            table[f"{label} time"] = midnight + np.round(3600 * hour).astype("timedelta64[s]")
