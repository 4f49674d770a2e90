"""The objects that `--json` prints. Their keys are public: add to them, but never change one."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pcsched import Plan, Result
from pcsched_xl.actions import Outcome

Document = dict[str, Any]
Maker = Callable[[Outcome[Any]], Document]

_USED = ("labour", "material", "capital", "distinct")


def optimise(outcome: Outcome[Result]) -> Document:
    return of_result(outcome.value)


def check(outcome: Outcome[Plan]) -> Document:
    plan = outcome.value
    return of_plan(plan, outcome.seconds) | {"cut": str(plan.cut) if plan.cut else None}


def strict(value: Any) -> Any:
    """In JSON's own types. It has no NaN or infinity, so these become null."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def of_result(result: Result) -> Document:
    return of_plan(result.plan, result.seconds) | {
        "status": result.status,
        "bound": result.bound,
        "gap": result.gap,
        "reasons": result.reasons,
        "notes": result.notes,
        "interrupted": result.interrupted,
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
        "violations": plan.violations if plan else (),
        "seconds": round(seconds, 3),
        "used": plan.used if plan else dict.fromkeys(_USED),
        "resources": {limit.name: limit.used for limit in resources},
    }


def records(table: pd.DataFrame) -> list[Document]:
    keys = [header.lower().replace(" ", "_") for header in table.columns]
    return [dict(zip(keys, row, strict=True)) for row in table.itertuples(index=False)]
