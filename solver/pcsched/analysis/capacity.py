"""More capacity on one line: the problem as the planner would type it in."""

from typing import Any

import pandas as pd

from pcsched.model.problem import Problem

SHIFT_HOURS = 8
ONLY_LINE = "Line 1"
"""What a line without a name is called once it has a twin."""


def with_shift(problem: Problem, line: str | None) -> Problem:
    """With a further shift straight after each working day's last. The line must have shifts."""
    own = [tuple(shift[:3]) for shift in _own_shifts(problem, line)]
    general = [tuple(shift) for shift in problem.shifts if len(shift) == 3]
    last_end: dict[int, float] = {}
    for weekday, start, end in own or general:
        if start is not None:
            last_end[weekday] = max(last_end.get(weekday, 0), end + 24 * (end <= start))
    added: list[tuple[Any, ...]] = [
        ((weekday + int(end // 24)) % 7, end % 24, (end + SHIFT_HOURS) % 24)
        for weekday, end in last_end.items()
    ]
    if line is not None:
        added = [(*shift, line) for shift in (added if own else general + added)]
    return problem.replace(shifts=[*problem.shifts, *added])


def with_twin(problem: Problem, line: str | None) -> Problem:
    """With a second machine like this one, as the last line. It works the same shifts, is free
    at once and set up for nothing, and has none of the first's own exceptions."""
    if problem.lines is None or line is None:
        lines = pd.DataFrame({"Line": [ONLY_LINE, "Line 2"]})
        return problem.replace(lines=lines, frozen=[f"{job}@{ONLY_LINE}" for job in problem.frozen])
    twin, number = line, 1
    while twin in problem.line_names:
        number += 1
        twin = f"{line} ({number})"
    lines = _copied(problem.lines, line, {"Line": twin, "Set up for": None, "Free from": None})
    able = [(*names, twin) if line in names else names for names in problem.products["Lines"]]
    return problem.replace(
        products=problem.products.assign(Lines=pd.Series(able, dtype=object)),
        lines=lines,
        routes=None if problem.routes is None else _copied(problem.routes, line, {"Line": twin}),
        shifts=[*problem.shifts, *((*shift[:3], twin) for shift in _own_shifts(problem, line))],
    )


def _own_shifts(problem: Problem, line: str | None) -> list[tuple[Any, ...]]:
    return [shift for shift in problem.shifts if shift[3:] == (line,)]


def _copied(table: pd.DataFrame, line: str, changes: dict[str, Any]) -> pd.DataFrame:
    table = table.astype(object)
    return pd.concat([table, table[table["Line"] == line].assign(**changes)], ignore_index=True)
