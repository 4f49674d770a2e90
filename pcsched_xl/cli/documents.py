"""The objects that `--json` prints. Their keys are public: add to them, but never change one."""

import datetime as dt
import math
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from pcsched import Plan, Result
from pcsched_xl.actions import Enquiry, Imported, Morning, Outcome, Pinned, Replanned
from pcsched_xl.cli.export import schedule_table
from pcsched_xl.notices import Question
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.comparison import compare
from pcsched_xl.sheets.words import last_hour, moment

Document = dict[str, Any]
Maker = Callable[[Outcome[Any]], Document]

_USED = ("labour", "material", "capital", "distinct")
_TABLES = ("loads", "crews", "components", "purchases")


def optimise(outcome: Outcome[Result]) -> Document:
    return of_result(outcome.value)


def check(outcome: Outcome[Plan]) -> Document:
    plan = outcome.value
    return of_plan(plan, outcome.seconds) | {
        "cut": str(plan.cut) if plan.cut else None,
        "against_last": outcome.against and asdict(outcome.against),
    }


def pin(outcome: Outcome[Pinned]) -> Document:
    return of_plan(outcome.value.plan, outcome.seconds) | {
        "pinned": records(outcome.value.pins),
        "against_last": outcome.against and asdict(outcome.against),
    }


def replan(outcome: Outcome[Replanned] | Outcome[Morning]) -> Document:
    document, changes = of_result(outcome.value.result), outcome.value.changes
    if changes is None:
        lists = ("changes", "slipped", "decisions", "order_changes")
        singles = dict.fromkeys(("moved", "free_fitness", "free_gain"))
        return document | singles | {key: [] for key in lists}
    free, orders = changes.found.free, changes.orders
    return document | {
        "moved": changes.found.moved,
        "free_fitness": free and free.fitness,
        "free_gain": free and asdict(compare(changes.plan, free)),
        "changes": records(changes.operations),
        "slipped": records(orders.slipped[["Order", "Product", "Was", "Finish", "Status"]]),
        "decisions": records(orders.alarms[["Order", "Product", "Change", "Was", "Finish", "Due"]]),
        "order_changes": records(orders.edits[["Order", "Product", "Change", "From", "To"]]),
    }


def day(outcome: Outcome[Morning]) -> Document:
    now = outcome.value.now
    now_as = now.isoformat() if isinstance(now, dt.date) else now
    return replan(outcome) | {"imported": asdict(outcome.value.imported), "now": now_as}


def import_orders(outcome: Outcome[Imported]) -> Document:
    return asdict(outcome.value)


def promise(outcome: Outcome[Enquiry]) -> Document:
    asked, found = outcome.value, outcome.value.promise
    finish = found.finish if found else None
    return {
        "product": asked.product,
        "quantity": asked.quantity,
        "finish": finish,
        "finish_time": None if finish is None else moment(outcome.inputs.problem, finish),
        "from_stock": found and found.from_stock,
        "order": asked.order,
        "due": asked.due,
        "answer": outcome.announcement,
        "seconds": round(outcome.seconds, 3),
    }


def of_questions(questions: Iterable[Question]) -> list[Document]:
    return [{"table": q.table, "header": q.header, "text": q.text} for q in questions]


def strict(value: Any) -> Any:
    """In JSON's own types. It has no NaN or infinity, so these become null."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if value is pd.NaT or value is pd.NA:
        return None
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def of_result(result: Result) -> Document:
    return of_plan(result.plan, result.seconds) | {
        "status": result.status,
        "bound": result.bound,
        "gap": result.gap,
        "by_deadline": result.by_deadline,
        "improving": result.improving,
        "reasons": result.reasons,
        "notes": result.notes,
        "interrupted": result.interrupted,
        "source": result.plan and result.source,
        "safety": result.safety and asdict(result.safety),
    }


def of_plan(plan: Plan | None, seconds: float) -> Document:
    """Every key is there with or without a plan."""
    resources = plan.limits[len(plan.limits) - plan.resources.shape[1] :] if plan else ()
    return {
        "status": "feasible" if plan and plan.feasible else "infeasible",
        "fitness": plan and plan.fitness,
        "bound": None,
        "profit": plan and plan.profit,
        "satisfaction": plan and plan.satisfaction,
        "sequence": plan.sequence if plan else (),
        "lines": plan and plan.lines,
        "finish": plan.finish if plan else (),
        "end": plan and last_hour(plan),
        "violations": plan.violations if plan else (),
        "seconds": round(seconds, 3),
        "used": plan.used if plan else dict.fromkeys(_USED),
        "resources": {limit.name: limit.used for limit in resources},
        "objective": plan and plan.objective,
        "schedule": _schedule(plan) if plan else [],
        "orders": records(plan.orders) if plan and plan.orders is not None else None,
        **{name: records(getattr(plan, name)) if plan else [] for name in _TABLES},
    }


def _schedule(plan: Plan) -> list[Document]:
    """The order's own columns keep their headers, so they go in an object of their own."""
    rows, headers = records(schedule_table(plan)), list(map(str, plan.carried.columns))
    if plan.orders is not None:
        cells = plan.carried.to_numpy(object).tolist()
        for row, own in zip(rows, cells, strict=True):
            row["carried"] = dict(zip(headers, map(cell_value, own), strict=True))
    return rows


def records(table: pd.DataFrame) -> list[Document]:
    keys = [header.lower().replace(" ", "_") for header in table.columns]
    return [dict(zip(keys, row, strict=True)) for row in table.itertuples(index=False)]
