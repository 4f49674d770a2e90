"""The Summary's tables of figures: the score, the money, the limits and the settings."""

from collections.abc import Sequence

from pcsched import Plan, Problem, Result
from pcsched.model.fields import FITNESS, MAKESPAN, ON_TIME, SEARCH_CELLS
from pcsched.model.problem import checked
from pcsched.wording import figure
from pcsched_xl.sheets.words import limit_label
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.page import LEFT, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

Figure = tuple[str, object] | tuple[str, object, str]
"""A label, a value, and perhaps a few words that run on to its right."""


def figures(page: Page, header: str, rows: Sequence[Figure], total: str | None = None) -> None:
    """Counts are shown whole. The row labelled `total` stands out."""
    labels, values = [row[0] for row in rows], [row[1] for row in rows]
    table = page.table(Column(header, labels), Column("Value", values, style.DECIMAL))
    page.look(table.series(1), Style(align="right"))
    for row, (label, value, *note) in enumerate(rows, table.body.row):
        if isinstance(value, int):
            page.look(Area(row, LEFT + 1), Style(number=style.WHOLE))
        if any(note):
            page.put(row, LEFT + 2, [[f"  {note[0]}"]])
        if label == total:
            page.look(Area(row, LEFT, 1, 2), style.TOTAL)


def status_of(plan: Plan, result: Result | None) -> str:
    return result.status if result else "feasible" if plan.feasible else "infeasible"


def meaning_of_fitness(problem: Problem) -> str:
    weight = problem.profit_weight
    mixed = f"{weight:.4g} × profit + {1 - weight:.4g} × satisfaction"
    waits = ", with its Wait" * bool(checked(problem).work.wait.any())
    return {
        FITNESS: "the profit" if weight == 1 else mixed,
        ON_TIME: "minus the hours late (times priority) and the changeover hours",
        MAKESPAN: f"minus the hour of the last finish{waits}",
    }[problem.aim]


def profit(page: Page, plan: Plan) -> None:
    rows: list[Figure] = [
        ("Income at full price", plan.income),
        ("less production cost", plan.production_cost),
        ("less running cost", plan.running_cost),
        ("less late penalties", plan.late_penalties),
        ("less returned units" if plan.orders is None else "less returns", plan.returns),
        ("Profit", plan.profit),
    ]
    figures(page, "Where the profit comes from", rows, "Profit")


def limits(page: Page, problem: Problem, plan: Plan) -> None:
    """With orders, only the limits that are set."""
    rows: list[tuple[object, ...]] = []
    for limit in plan.limits:
        label = limit_label(limit.label, limit.unit)
        if limit.available is not None:
            left = max(round(limit.available - limit.used, 9), 0)
            share = limit.used / limit.available if limit.available else None
            rows.append((label, limit.used, limit.available, left, share))
        elif plan.orders is None:
            rows.append((label, limit.used, "no limit", None, None))
    if problem.min_distinct or plan.orders is None:
        least = f"at least {figure(problem.min_distinct)}" if problem.min_distinct else "no limit"
        rows.append(("Different products", plan.used["distinct"], least, None, None))
    if not rows:
        return
    number = style.number_format(value for row in rows for value in row[1:4])
    headers = ("Limit", "Used", "Available", "Left", "Share used")
    numbers = (None, number, number, number, style.SHARE)
    table = page.table(*map(Column, headers, zip(*rows, strict=True), numbers))
    page.look(table.series(1, 4), Style(align="right"))


def safety(page: Page, plan: Plan, result: Result) -> None:
    """What PlanForRisk gave up on a smooth run, and what it gained on average."""
    if (found := result.safety) is None:
        return
    smooth, mean = (plan.fitness, found.ordinary_fitness), (found.mean, found.ordinary_mean)
    rows = [(*pair, pair[0] - pair[1]) for pair in (smooth, mean)]
    headers = ("This plan", "Ordinary plan", "Difference")
    page.table(
        Column(
            "What safety costs", ["Fitness if all goes well", f"Mean of {found.runs:,} replays"]
        ),
        *(
            Column(h, v, style.DECIMAL)
            for h, v in zip(headers, zip(*rows, strict=True), strict=True)
        ),
    )


def settings(page: Page, result: Result) -> None:
    rows: list[Figure] = []
    for field in SEARCH_CELLS:
        value = getattr(result.settings, field.keyword)
        if value is not None:
            shown = f"{value:.1%}" if field.label.endswith("rate") else value
            rows.append((field.label, shown, field.unit))
    figures(page, "Settings", [*rows, ("Time taken", round(result.seconds, 2), "seconds")])
