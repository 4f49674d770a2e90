"""What each worksheet function gives for a plan, as rows of plain values."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import xlwings as xw

from pcsched import InputError, Plan, Problem, score
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_genes, read_inputs

Rows = list[list[Any]]
Shape = tuple[int, int]

_SCHEDULE_COLUMNS = (
    "Position",
    "Product",
    "Start",
    "Finish",
    "Deadline",
    "Days late",
    "Returned",
    "Income",
    # These three come with a StartDate.
    "Start time",
    "Finish time",
    "Due time",
)

_LONGEST_IN_ARRAY = 255  # Excel turns an array with longer text into #VALUE!
_LONGEST_IN_CELL = 32_767


def _schedule(plan: Plan) -> Rows:
    headers = [name for name in _SCHEDULE_COLUMNS if name in plan.schedule]
    units = plan.schedule[headers].astype(object).itertuples(index=False)
    return [list(headers), *([_plain(value) for value in unit] for unit in units)]


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return ""
    return value.to_pydatetime() if isinstance(value, pd.Timestamp) else value


RESULTS: dict[str, Callable[[Plan], Rows]] = {
    "PCSCHED_FITNESS": lambda plan: [[plan.fitness]],
    "PCSCHED_PROFIT": lambda plan: [[plan.profit]],
    "PCSCHED_SATISFACTION": lambda plan: [[plan.satisfaction]],
    "PCSCHED_CHECK": lambda plan: [[" ".join(plan.violations) or "OK"]],
    "PCSCHED_CUT": lambda plan: [[product] for product in plan.sequence] or [[""]],
    "PCSCHED_SCHEDULE": _schedule,
}


def problem_of(book: xw.Book) -> Problem | Refusal:
    try:
        return read_inputs(book).problem
    except Refusal as refusal:
        return refusal


def evaluate(function: str, problem: Problem | Refusal, genes: Rows, area: Shape) -> Rows:
    """The function's value in a formula that covers `area`. Bad input gives text, not a number."""
    try:
        rows = RESULTS[function](_plan(problem, genes))
    except (Refusal, InputError) as error:
        first, *others = str(error).splitlines()
        rows = [[f"Error: {first}" + (f" (and {len(others)} more)" if others else "")]]
    if function == "PCSCHED_CUT" and _lies_flat(genes, area):
        rows = [[row[0] for row in rows]]
    return _filling(rows, area)


def _plan(problem: Problem | Refusal, genes: Rows) -> Plan:
    if isinstance(problem, Refusal):
        raise problem
    if len(genes) > 1 and len(genes[0]) > 1:
        raise Refusal("Give the plan as one row, one column or one cell.")
    return score(problem, read_genes([gene for row in genes for gene in row], problem))


def _lies_flat(genes: Rows, area: Shape) -> bool:
    """An array formula has a direction of its own; one that spills follows its input."""
    return len(genes) == 1 if area == (1, 1) else area[0] == 1


def _filling(rows: Rows, area: Shape) -> Rows:
    """Pad with empty text, or Excel would fill the rest of an array formula with #N/A."""
    height, width = max(len(rows), area[0]), max(len(rows[0]), area[1])
    longest = _LONGEST_IN_CELL if (height, width) == (1, 1) else _LONGEST_IN_ARRAY
    return [
        [value[:longest] if isinstance(value, str) else value for value in row]
        + [""] * (width - len(row))
        for row in rows + [[]] * (height - len(rows))
    ]
