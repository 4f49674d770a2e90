"""The Summary sheet. Its figures stay at the same addresses; what varies in length comes after."""

from collections import Counter
from collections.abc import Sequence

from pcsched import Plan, Problem, Result
from pcsched.model.fields import SEARCH_CELLS
from pcsched.wording import counted, figure
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.schedule import LATE, RETURNED, deliveries
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def limit_label(label: str, unit: str) -> str:
    return sentence(label) + (f" ({unit})" if unit else "")


def summary_page(
    inputs: Inputs, plan: Plan, result: Result | None, headline: str, look: Style
) -> Page:
    """`result` is None for a plan that was checked rather than searched for."""
    page = _start(inputs, headline, look)
    _figures(page, inputs.problem, plan, result)
    _profit(page, plan)
    _limits(page, inputs.problem, plan)
    page.section("Broken rules", plan.violations, style.BAD)
    page.section("The cut", [str(plan.cut)] if plan.cut and result is None else [])
    _run(page, inputs, result)
    _units(page, plan)
    return page


def no_plan_page(inputs: Inputs, result: Result, has_old_plan: bool) -> Page:
    headline = f"{sentence(result.verdict)}."
    if has_old_plan:
        headline += " The last good plan is kept, and marked as out of date."
    page = _start(inputs, headline, style.BAD)
    labels = ["Status", "Fitness", "Profit", "Satisfaction"]
    page.table(Column("Result", labels), Column("Value", [result.status, *["no plan"] * 3]))
    page.section("Why there is no plan", result.reasons)
    _run(page, inputs, result)
    return page


def remarks(page: Page, inputs: Inputs) -> None:
    """What a reader must know about the inputs that a sheet was made from."""
    page.section("Warnings", [str(warning) for warning in inputs.warnings], style.CAUTION)
    changes = [f"{name} = {text or '(blank)'}" for name, text in inputs.overrides.items()]
    page.section("Set for this run only, in place of the workbook's values", changes)


def _start(inputs: Inputs, headline: str, look: Style) -> Page:
    page = Page(Kind.SUMMARY, right=LEFT + 4, least_width=100)
    if inputs.warnings:
        headline += f" See the {counted(len(inputs.warnings), 'warning')} below."
    page.banner(headline, look)
    return page


def _explained(page: Page, header: str, rows: Sequence[tuple[str, object, str]]) -> Area:
    """Labels, values and a few words on each, which run on over the columns to the right."""
    labels, values, notes = zip(*rows, strict=True)
    blank = Column("", [None] * len(rows))
    table = page.table(Column(header, labels), Column("Value", values, style.DECIMAL), *[blank] * 3)
    indented = [[f"  {note}" if note else None] for note in notes]
    page.put(table.body.row, LEFT + 2, indented, style.NOTE, Style(align="left"))
    for column in range(LEFT + 2, page.right + 1):
        page.widen(column, (max(map(len, notes)) + 2) / 3)
    return table.column(1)


def _figures(page: Page, problem: Problem, plan: Plan, result: Result | None) -> None:
    weight = problem.profit_weight
    formula = f"{weight:.4g} × profit + {1 - weight:.4g} × satisfaction"
    if result:
        status, verdict = str(result.status), result.verdict if result.bound is not None else ""
    else:
        status = "feasible" if plan.feasible else "infeasible"
        verdict = "checked, not optimised" if plan.feasible else "this plan breaks a rule"
    bound = result.bound if result else None
    states = deliveries(plan)
    values = _explained(
        page,
        "Result",
        [
            ("Status", status, verdict),
            ("Fitness", plan.fitness, formula),
            ("Profit", plan.profit, ""),
            ("Satisfaction", plan.satisfaction, "points for delivering on time (S)"),
            ("Best possible fitness", bound, "not known" if bound is None else "no plan beats it"),
            ("Units", len(states), ""),
            ("Late units", states.count(LATE), ""),
            ("Returned units", states.count(RETURNED), ""),
        ],
    )
    page.look(Area(values.row + 1, LEFT, 1, 5), style.TOTAL)
    page.look(Area(values.last_row - 2, values.column, 3), Style(number=style.WHOLE))


def _profit(page: Page, plan: Plan) -> None:
    values = _explained(
        page,
        "Where the profit comes from",
        [
            ("Income at full price", plan.income, "I, in the paper's notation"),
            ("less production cost", plan.production_cost, "CP"),
            ("less running cost", plan.running_cost, "CR"),
            ("less late penalties", plan.late_penalties, "CD"),
            ("less returned units", plan.returns, "CRT"),
            ("Profit", plan.profit, "I − (CP + CR + CD + CRT)"),
        ],
    )
    page.look(Area(values.last_row, LEFT, 1, 5), style.TOTAL)


def _limits(page: Page, problem: Problem, plan: Plan) -> None:
    rows: list[tuple[object, ...]] = []
    for limit in plan.limits:
        label = limit_label(limit.label, limit.unit)
        if limit.available is None:
            rows.append((label, limit.used, "no limit", None, None))
        else:
            left = max(round(limit.available - limit.used, 9), 0)
            share = limit.used / limit.available if limit.available else None
            rows.append((label, limit.used, limit.available, left, share))
    least = f"at least {figure(problem.min_distinct)}" if problem.min_distinct else "no limit"
    rows.append(("Different products", len(plan.units), least, None, None))
    number = style.number_format(value for row in rows for value in row[1:4])
    headers = ("Limit", "Used", "Available", "Left", "Share used")
    numbers = (None, number, number, number, style.SHARE)
    table = page.table(*map(Column, headers, zip(*rows, strict=True), numbers))
    page.look(table.series(1, 4), Style(align="right"))
    for index, row in enumerate(rows):
        figures = Area(table.body.row + index, LEFT + 1, 1, 3)
        page.look(figures, Style(number=style.number_format(row[1:4])))


def _run(page: Page, inputs: Inputs, result: Result | None) -> None:
    remarks(page, inputs)
    if result is None:
        return
    stopped = ["The search was stopped early."] if result.interrupted else []
    page.section("Notes", [*stopped, *result.notes])
    rows: list[tuple[str, object, str]] = []
    for field in SEARCH_CELLS:
        value = getattr(result.settings, field.keyword)
        rows.append(
            (field.label, "not set", "") if value is None else (field.label, value, field.unit)
        )
    rows.append(("Time taken", round(result.seconds, 2), "seconds"))
    values = _explained(page, "Settings", rows)
    for row, (label, value, _) in enumerate(rows, values.row):
        plain = style.DECIMAL if isinstance(value, float) and value % 1 else "0"
        number = style.SHARE if label.endswith("rate") else plain
        page.look(Area(row, values.column), Style(number=number))


def _units(page: Page, plan: Plan) -> None:
    states = Counter(zip(plan.sequence, deliveries(plan), strict=True))
    income = plan.schedule.groupby("Product", sort=False)["Income"].sum().to_dict()
    units = plan.units
    page.table(
        Column("Units per product", list(units), widest=WIDEST_NAME),
        Column("Units", list(units.values())),
        Column("Late", [states[name, LATE] for name in units]),
        Column("Returned", [states[name, RETURNED] for name in units]),
        Column("Income", [income[name] for name in units], style.DECIMAL),
    )
