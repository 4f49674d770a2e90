"""The rows of the Plan sheet: the five of the paper's Table 2, and then the plant's."""

from collections.abc import Sequence
from typing import NamedTuple

from pcsched import Plan, Problem
from pcsched.model.values import as_name
from pcsched_xl.sheets.words import has_money, has_steps, has_waits

LINE = 5
"""Which row holds the lines, counting from 0."""


class Row(NamedTuple):
    """Its values by position, then the four columns on the right.

    A `folded` row is repeated below for the print, however long the plan is.
    """

    label: str
    values: Sequence[object] = ()
    used: float | None = None
    sign: str | None = None
    limit: float | None = None
    limit_label: str | None = None
    limit_name: str | None = None
    is_figures: bool = True
    folded: bool = False


def empty_rows(lines: bool) -> list[Row]:
    return [
        Row("Product", sign=">=", limit_label="Different products", is_figures=False, folded=True),
        Row("Changeover (h)", limit_label="Changeover time (h)"),
        Row("Labour (h)", sign="<=", limit_label="Labour + changeover (h)"),
        Row("Material (kg)", sign="<=", limit_label="Material (kg)"),
        Row("Cost", sign="<=", limit_label="Working capital (cost + running cost)"),
        *([Row("Line", is_figures=False, folded=True)] if lines else []),
    ]


def gene_places(problem: Problem, genes: Sequence[object]) -> list[int]:
    """Where in the row each gene stands. Blanks and zeros take a cell but make nothing."""
    names = set(problem.names)
    texts = ("" if g is None else f"{g:g}" if isinstance(g, float) else str(g) for g in genes)
    return [i for i, text in enumerate(texts) if text.strip() in names or text.strip().strip("0.")]


def plan_rows(
    problem: Problem, plan: Plan, genes: Sequence[object], places: Sequence[int]
) -> list[Row]:
    """`genes` are as typed, and may go on past the cut."""

    def spread(values: Sequence[object]) -> list[object]:
        placed = dict(zip(places, values, strict=False))
        return [placed.get(place) for place in range(max(placed, default=-1) + 1)]

    def column(name: str) -> list[object]:
        return spread(plan.schedule[name].tolist())

    rows = empty_rows(bool(problem.line_names))
    jobs, lines = _apart(problem, genes)
    rows[0] = rows[0]._replace(values=jobs, used=plan.used["distinct"], limit=problem.min_distinct)
    rows[1] = rows[1]._replace(values=column("Changeover"), limit=problem.changeover_hours)
    names = ("Labour", "Material", "Cost")
    for at, (name, limit) in enumerate(zip(names, plan.limits, strict=False), 2):
        absent = not has_money(plan) if name == "Cost" else not limit.used
        if plan.orders is not None and absent and limit.available is None:
            rows[at] = Row(rows[at].label)
        else:
            figures = {"used": limit.used, "limit": limit.available, "limit_name": limit.name}
            rows[at] = rows[at]._replace(values=column(name), **figures)  # type: ignore[arg-type]
    if problem.line_names:
        for place, line in zip(places, plan.lines or (), strict=False):
            lines[place] = line
        rows[LINE] = rows[LINE]._replace(values=lines)
    if plan.orders is not None:
        rows[0] = rows[0]._replace(label="Order")
        rows.append(Row("Product", column("Product"), is_figures=False, folded=True))
        rows += [Row("Step", column("Step"), is_figures=False)] * has_steps(plan)
        rows.append(Row("Quantity", column("Quantity")))
    rows += [Row("Wait, outside (h)", column("Wait"))] * has_waits(plan)
    resources = plan.limits[len(plan.limits) - plan.resources.shape[1] :]
    for index, limit in enumerate(resources):
        values, name = spread(plan.resources.iloc[:, index].tolist()), limit.name
        rows.append(Row(name, values, limit.used, "<=", limit.available, name, name))
    return rows


def _apart(problem: Problem, genes: Sequence[object]) -> tuple[list[object], list[object]]:
    """Each job@line as its job and its line. A whole name that holds "@" stays whole."""
    jobs: list[object] = list(genes)
    lines: list[object] = [None] * len(genes)
    names, known = set(problem.names), {name.casefold() for name in problem.line_names}
    for place, gene in enumerate(genes if known else ()):
        if isinstance(gene, str) and (text := as_name(gene)) not in names:
            signs = [at for at, letter in enumerate(text) if letter == "@"]
            fitting = [at for at in signs if text[at + 1 :].strip().casefold() in known]
            for at in ([at for at in fitting if text[:at] in names] or fitting)[:1]:
                jobs[place], lines[place] = text[:at].strip(), text[at + 1 :].strip()
    return jobs, lines
