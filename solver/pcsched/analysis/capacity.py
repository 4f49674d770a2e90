"""More capacity on one line: the problem as the planner would type it in."""

from typing import Any

import pandas as pd

from pcsched.model.changeovers import is_by_line
from pcsched.model.lines import members_of
from pcsched.model.problem import Problem, checked

SHIFT_HOURS = 8
ONLY_LINE = "Line 1"
"""What a line without a name is called once it has a twin."""


def with_shift(problem: Problem, line: str | None) -> Problem:
    """With a further shift straight after each working day's last. The line must have shifts."""
    lines = checked(problem).lines
    owners = (*lines["Names"][lines["Line"].index(line)], None)
    worked = next(filter(None, (_shifts_of(problem, owner) for owner in owners)), [])
    last_end: dict[int, float] = {}
    for weekday, start, end in worked:
        if start is not None:
            last_end[weekday] = max(last_end.get(weekday, 0), end + 24 * (end <= start))
    added: list[tuple[Any, ...]] = [
        ((weekday + int(end // 24)) % 7, end % 24, (end + SHIFT_HOURS) % 24)
        for weekday, end in last_end.items()
    ]
    if line is not None:
        inherited = [] if _shifts_of(problem, line) else worked
        added = [(*shift, line) for shift in inherited + added]
    return problem.replace(shifts=[*problem.shifts, *added])


def with_twin(problem: Problem, line: str | None) -> Problem:
    """With a second machine like this one and in its group, as the last line. It works the same
    shifts, is free at once and set up for nothing, and has none of the first's own exceptions."""
    if problem.lines is None or line is None:
        table = pd.DataFrame({"Line": [ONLY_LINE, "Line 2"]})
        return problem.replace(lines=table, frozen=[f"{job}@{ONLY_LINE}" for job in problem.frozen])
    _, orders, lines, *_ = checked(problem)
    at, taken = lines["Line"].index(line), members_of(lines)
    twin, number = line, 1
    while twin in taken:
        number += 1
        twin = f"{line} ({number})"
    cells: dict[str, Any] = {"Line": twin, "Set up for": None, "Free from": None}
    if lines["Group"][at]:
        cells |= {"Group": (*lines["Names"][at], line)[1], "Count": 1}
    changes: dict[str, Any] = {
        "products": _also_on(problem.products, line, twin),
        "lines": _copied(problem.lines, problem.lines.index == lines["Row"][at], cells),
        "shifts": [*problem.shifts, *((*shift, twin) for shift in _shifts_of(problem, line))],
    }
    if problem.orders is not None and orders is not None:
        changes["orders"] = _also_on(problem.orders, line, twin)
        if any(orders["Running on"]):  # an order that names a group stays on the member it has
            changes["orders"]["Running on"] = orders["Running on"]
    by_line = problem.changeovers if is_by_line(problem.changeovers) else None
    for keyword, rows in (("routes", problem.routes), ("changeovers", by_line)):
        if rows is not None:
            changes[keyword] = _copied(rows, rows["Line"] == line, {"Line": twin})
    return problem.replace(**changes)


def _shifts_of(problem: Problem, owner: str | None) -> list[tuple[Any, ...]]:
    return [tuple(shift[:3]) for shift in problem.shifts if (*shift, None)[3] == owner]


def _also_on(table: pd.DataFrame, line: str, twin: str) -> pd.DataFrame:
    if "Lines" not in table:
        return table.copy()
    able = [(*names, twin) if line in names else names for names in table["Lines"]]
    return table.assign(Lines=pd.Series(able, dtype=object))


def _copied(table: pd.DataFrame, rows: Any, changes: dict[str, Any]) -> pd.DataFrame:
    table = table.astype(object)
    return pd.concat([table, table[rows].assign(**changes)], ignore_index=True)
