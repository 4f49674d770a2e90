"""The objects that `--json` prints. Their keys are public: add to them, but never change one."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pcsched import Explanation, Frontier, Plan, Result, Study, WhatIf
from pcsched_xl.actions import Outcome, Replay

Document = dict[str, Any]
Maker = Callable[[Outcome[Any]], Document]

_USED = ("labour", "material", "capital", "distinct")


def optimise(outcome: Outcome[Result]) -> Document:
    return _result(outcome.value)


def check(outcome: Outcome[Plan]) -> Document:
    plan = outcome.value
    return _plan(plan, outcome.seconds) | {"cut": str(plan.cut) if plan.cut else None}


def why(outcome: Outcome[tuple[Plan, Explanation]]) -> Document:
    plan, reasons = outcome.value
    return _plan(plan, outcome.seconds) | {
        "limits": _records(reasons.limits[["Name", "Used", "Available", "Binding", "Reason"]]),
        "products": _records(reasons.products[["Product", "Situation", "Units", "Reason"]]),
    }


def whatif(outcome: Outcome[WhatIf]) -> Document:
    found = outcome.value
    limits = [
        {"name": e.name, "from": e.before, "to": e.after, "gain": e.gain, "proven": e.proven}
        for e in found.limits
    ]
    return {"limits": limits, "base": _result(found.base), "seconds": round(outcome.seconds, 3)}


def frontier(outcome: Outcome[Frontier]) -> Document:
    found = outcome.value
    return {
        "points": [_plan(plan, outcome.seconds) for plan in found.points],
        "complete": found.complete,
        "reasons": found.reasons,
        "seconds": round(outcome.seconds, 3),
    }


def risk(outcome: Outcome[Replay]) -> Document:
    found, search = outcome.value.risk, outcome.value.search
    return {
        "plan": _result(search) if search else _plan(found.plan if found else None, 0.0),
        **{key: found and getattr(found, key) for key in ("p10", "p50", "p90", "mean")},
        "runs": len(found.profits) if found else 0,
        "limits": [{"name": n, "chance": c} for n, c in found.limits.items()] if found else [],
        "units": _records(found.units) if found else [],
        "seconds": round(outcome.seconds, 3),
    }


def study(outcome: Outcome[Study]) -> Document:
    found = outcome.value
    return {
        "averages": _records(found.averages),
        "runs": _records(found.runs),
        "reasons": found.reasons,
        "seconds": round(outcome.seconds, 3),
    }


def strict(value: Any) -> Any:
    """In JSON's own types. It has no NaN or infinity, so these become null."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _result(result: Result) -> Document:
    return _plan(result.plan, result.seconds) | {
        "status": result.status,
        "bound": result.bound,
        "gap": result.gap,
        "reasons": result.reasons,
        "notes": result.notes,
        "interrupted": result.interrupted,
    }


def _plan(plan: Plan | None, seconds: float) -> Document:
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


def _records(table: pd.DataFrame) -> list[Document]:
    keys = [header.lower().replace(" ", "_") for header in table.columns]
    return [dict(zip(keys, row, strict=True)) for row in table.itertuples(index=False)]
