"""What `--json` prints for the further questions. Add to the keys, but never change one."""

from pcsched import Explanation, Frontier, Plan, Risk, Study, WhatIf
from pcsched_xl.actions import Outcome, Replay
from pcsched_xl.cli.documents import Document, of_plan, of_result, records


def why(outcome: Outcome[tuple[Plan, Explanation]]) -> Document:
    plan, reasons = outcome.value
    return of_plan(plan, outcome.seconds) | {
        "limits": records(reasons.limits[["Name", "Used", "Available", "Binding", "Reason"]]),
        "products": records(reasons.products),
    }


def whatif(outcome: Outcome[WhatIf]) -> Document:
    found = outcome.value
    limits = [
        {"name": e.name, "from": e.before, "to": e.after, "gain": e.gain, "proven": e.proven}
        | ({"label": e.label, "line": e.line} if e.adds_capacity else {})
        for e in found.limits
    ]
    return {
        "limits": limits,
        "base": of_result(found.base),
        "interrupted": found.interrupted,
        "seconds": round(outcome.seconds, 3),
    }


def frontier(outcome: Outcome[Frontier]) -> Document:
    found = outcome.value
    return {
        "points": [of_plan(plan, outcome.seconds) for plan in found.points],
        "values": records(found.values),
        "complete": found.complete,
        "reasons": found.reasons,
        "seconds": round(outcome.seconds, 3),
    }


def risk(outcome: Outcome[Replay]) -> Document:
    found, search = outcome.value.risk, outcome.value.search
    return {
        "plan": of_result(search) if search else of_plan(found.plan if found else None, 0.0),
        **{key: found and getattr(found, key) for key in ("p10", "p50", "p90", "mean")},
        "runs": len(found.profits) if found else 0,
        "limits": [{"name": n, "chance": c} for n, c in found.limits.items()] if found else [],
        "units": records(found.units) if found else [],
        "orders": _orders(found),
        "lines": records(found.lines) if found else [],
        "measure": found and _key(found.measure),
        "spread": found
        and dict(zip(map(_key, found.spread.index), records(found.spread), strict=True)),
        "seconds": round(outcome.seconds, 3),
    }


def _orders(found: Risk | None) -> list[Document]:
    if found is None or found.orders is None:
        return []
    columns = ["Order", "Product", "Due", "Finish", "Safe finish", "Chance late", "Chance returned"]
    return records(found.orders[columns])


def _key(name: str) -> str:
    return name.lower().replace(" ", "_")


def study(outcome: Outcome[Study]) -> Document:
    found = outcome.value
    return {
        "averages": records(found.averages),
        "runs": records(found.runs),
        "reasons": found.reasons,
        "seconds": round(outcome.seconds, 3),
    }
