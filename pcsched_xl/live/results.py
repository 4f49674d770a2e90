"""What each worksheet function gives for a plan, as rows of plain values."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import xlwings as xw

from pcsched import InputError, Plan, Problem, score
from pcsched.model.problem import checked
from pcsched.wording import listed
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_genes, read_inputs
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.text import is_blank, is_error
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.words import has_waits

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
# With orders or lines, these follow.
_PLANT_COLUMNS = ("Job", "Quantity", "Step", "Line")

_LONGEST_IN_ARRAY = 255  # Excel turns an array with longer text into #VALUE!
_LONGEST_IN_CELL = 32_767


def _schedule(plan: Plan) -> Rows:
    headers = [name for name in _SCHEDULE_COLUMNS if name in plan.schedule]
    if plan.orders is not None or plan.lines is not None:
        headers += [name for name in _PLANT_COLUMNS if name != "Line" or plan.lines is not None]
    headers += ["Wait"] * has_waits(plan)
    units = plan.schedule[headers].astype(object).itertuples(index=False)
    return [list(headers), *([_plain(value) for value in unit] for unit in units)]


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return ""
    return cell_value(value) if isinstance(value, pd.Timestamp) else value


RESULTS: dict[str, Callable[[Plan], Rows]] = {
    "PCSCHED_FITNESS": lambda plan: [[plan.fitness]],
    "PCSCHED_PROFIT": lambda plan: [[plan.profit]],
    "PCSCHED_SATISFACTION": lambda plan: [[plan.satisfaction]],
    "PCSCHED_CHECK": lambda plan: [
        [" ".join([*plan.violations, *map(str, plan.missed_pins)]) or "OK"]
    ],
    "PCSCHED_CUT": lambda plan: [[gene] for gene in plan.genes] or [[""]],
    "PCSCHED_SCHEDULE": _schedule,
}


def problem_of(book: xw.Book) -> Problem | Refusal:
    try:
        return read_inputs(book).problem
    except Refusal as refusal:
        return refusal


def evaluate(
    function: str, problem: Problem | Refusal, genes: Rows, area: Shape, lines: Rows | None = None
) -> Rows:
    """The function's value in a formula that covers `area`. Bad input gives text, not a number."""
    try:
        if isinstance(problem, Refusal):
            raise problem
        genes = _with_lines(genes, lines, problem)
        typed, held = _without_holds([gene for row in genes for gene in row], problem)
        plan = score(problem, read_genes(typed, problem))
        holds = [f"On hold, and left out of the plan: {listed(held)}."] if held else []
        rows = RESULTS[function](replace(plan, violations=(*plan.violations, *holds)))
    except (Refusal, InputError) as error:
        first, *others = str(error).splitlines()
        rows = [[f"Error: {first}" + (f" (and {len(others)} more)" if others else "")]]
    if function == "PCSCHED_CUT" and _lies_flat(genes, area):
        rows = [[row[0] for row in rows]]
    return _filling(rows, area)


def _without_holds(genes: list[Any], problem: Problem) -> tuple[list[Any], list[str]]:
    """The genes with a blank for each job that has been put on hold, and the names of those."""
    work = checked(problem).work
    jobs, held, kept = set(work.jobs), {}, list(genes)
    for at, gene in enumerate(genes if work.held_jobs else ()):
        text = parse_name(gene) if isinstance(gene, str | int | float) else ""
        readings = (text, text.rpartition("@")[0].strip())
        if jobs.isdisjoint(readings) and (job := next(filter(work.is_held, readings), None)):
            held[job], kept[at] = True, None
    return kept, list(held)


def _with_lines(genes: Rows, lines: Rows | None, problem: Problem) -> Rows:
    """One row or column of genes. Their lines may be a range apart, or a second row or column."""
    height, width = len(genes), len(genes[0])
    if lines is None and problem.line_names and min(height, width) == 2:
        known = {line.casefold() for line in problem.line_names}
        second_row = all(is_blank(v) or str(parse_name(v)).casefold() in known for v in genes[1])
        if height == 2 and (width > 2 or second_row):
            genes, lines = genes[:1], genes[1:]
        else:
            genes, lines = [row[:1] for row in genes], [row[1:] for row in genes]
    elif min(height, width) > 1:
        raise Refusal("Give the plan as one row, one column or one cell.")
    if lines is None or all(is_blank(line) for row in lines for line in row):
        return genes
    if (len(lines), len(lines[0])) != (len(genes), len(genes[0])):
        raise Refusal("Give the lines in a range of the same shape as the plan.")
    return [list(map(_gene, *rows)) for rows in zip(genes, lines, strict=True)]


def _gene(job: object, line: object) -> object:
    if is_blank(job) or is_blank(line) or is_error(job) or job == 0:
        return job
    return line if is_error(line) else f"{parse_name(job)}@{parse_name(line)}"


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
