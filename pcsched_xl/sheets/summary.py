"""The Summary sheet: the answer in words and a picture, and then the figures behind it."""

from collections import Counter

from pcsched import Plan, Result
from pcsched.scoring import reports
from pcsched.wording import counted
from pcsched_xl.grouping import grouped
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets import figures
from pcsched_xl.sheets.account import LATE, RETURNED, Account, deliveries
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import names, own_columns
from pcsched_xl.sheets.figures import Figure
from pcsched_xl.sheets.loads import MOST_BARS, crew_table, load_table
from pcsched_xl.sheets.remarks import questions, remarks
from pcsched_xl.sheets.words import has_deadlines, has_money, sentence, span
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

_RIGHT, _CHART_COLUMN, _CHART_ROWS = LEFT + 6, LEFT + 2, 13
_MOST_LATE = 20


def summary_page(
    inputs: Inputs, account: Account, clock: Clock, result: Result | None, verdict: str
) -> Page:
    """`result` is None for a plan that was checked. `verdict` says how good the plan is."""
    plan = account.plan
    look = style.GOOD if account.all_is_well else style.CAUTION if plan.feasible else style.BAD
    if plan.orders is None:
        page = _start(inputs, f"{account.answer} {verdict}", look, result)
        _units(page, inputs, account, result)
    else:
        lead = account.answer if result else f"{account.answer} {verdict}"
        page = _start(inputs, lead, look, result)
        _orders(page, inputs, account, clock, result)
    if result:
        figures.safety(page, plan, result)
    _run(page, inputs, result)
    if plan.orders is None:
        _units_by_product(page, plan)
    return page


def no_plan_page(inputs: Inputs, result: Result, has_old_plan: bool) -> Page:
    headline = f"{sentence(result.verdict)}."
    if has_old_plan:
        headline += " The last good plan is kept, and marked as out of date."
    page = _start(inputs, headline, style.BAD, None)
    rows: list[Figure] = [(label, "no plan") for label in ("Fitness", "Profit", "Satisfaction")]
    figures.figures(page, "Result", [("Status", result.status), *rows])
    page.section("Why there is no plan", result.reasons)
    questions(page, inputs)
    page.section("Notes", _notes(result))
    _run(page, inputs, result)
    return page


def _start(inputs: Inputs, headline: str, look: Style, result: Result | None) -> Page:
    page = Page(Kind.SUMMARY, right=_RIGHT, least_width=0)
    page.widen(LEFT, 29)
    for column in range(LEFT + 1, _RIGHT + 1):
        page.widen(column, 17)
    # With orders, the notes come straight after the banner.
    notes = result.notes if result and inputs.problem.orders is None else ()
    counts = {
        "question": len(inputs.questions),
        "warning": len(grouped(inputs.warnings)),
        "note": len(notes),
    }
    if below := [counted(count, what) for what, count in counts.items() if count]:
        headline += f" See the {' and the '.join(below)} below."
    page.banner(headline, look)
    page.look(Area(2, LEFT), Style(bold=True))
    return page


def _units(page: Page, inputs: Inputs, account: Account, result: Result | None) -> None:
    """The first three tables stay at their addresses, for the planner's formulas."""
    plan, states, top = account.plan, deliveries(account.plan), page.row
    rows: list[Figure] = [
        ("Status", figures.status_of(plan, result)),
        ("Fitness", plan.fitness),
        ("Profit", plan.profit),
        ("Satisfaction", plan.satisfaction),
        ("Best possible fitness", result.bound if result else None),
        ("Units", len(states)),
        ("Late units", states.count(LATE)),
        ("Returned units", states.count(RETURNED)),
    ]
    figures.figures(page, "Result", rows, "Fitness")
    figures.profit(page, plan)
    place = _beside(top, page.row - top - 1)
    figures.limits(page, account.problem, plan)
    _faults(page, plan, result)
    questions(page, inputs)
    page.section("Notes", _notes(result))
    meaning = f"Fitness is {figures.meaning_of_fitness(account.problem)}."
    page.text([*account.workload(), *_to_buy(account), meaning])
    load_table(page, account, place)
    crew_table(page, account)


def _orders(
    page: Page, inputs: Inputs, account: Account, clock: Clock, result: Result | None
) -> None:
    plan = account.plan
    lateness = [f"Late: {account.lateness}"] * bool(account.lateness)
    orders = [*lateness, *account.holds, *account.away, *account.quote_effects()]
    page.text([*orders, *account.workload(), *_to_buy(account), *_notes(result)])
    questions(page, inputs)
    _faults(page, plan, result)
    top, late = page.row, account.late
    ready = account.promised["Status"].isin([reports.FROM_STOCK, reports.COMPLETE])
    dated = has_deadlines(plan)
    good = "On time" if dated else "Planned, with no deadline"
    rows: list[Figure] = [
        ("Orders", len(account.promised)),
        (good, account.on_time),
        *([("of which in stock or done", int(ready.sum()))] if ready.any() else []),
        *([("of which with no deadline", account.undated)] if dated and account.undated else []),
        *([("Late", len(late))] if dated else []),
        *([("Not planned in full", account.missing)] if account.missing else []),
        *([("On hold, and not counted", len(account.held))] if account.held else []),
        *([("Hours late in all", float(abs(late["Slack"].sum())))] if dated else []),
        ("Changeover hours", float(plan.loads["Changeover"].sum())),
    ]
    figures.figures(page, "Result", rows, good)
    if has_money(plan):
        figures.profit(page, plan)
    if plan.sequence:
        page.row = max(page.row, top + _CHART_ROWS + min(len(plan.loads), MOST_BARS) // 2)
    place = _beside(top, page.row - top - 1)
    _late_orders(page, account, clock)
    load_table(page, account, place)
    crew_table(page, account)
    figures.limits(page, account.problem, plan)
    verdict = result.verdict if result else ""
    verdict += ", if the open questions were guessed rightly" * bool(verdict and inputs.questions)
    score: list[Figure] = [
        ("Status", figures.status_of(plan, result), verdict),
        ("Fitness", plan.fitness, figures.meaning_of_fitness(account.problem)),
        *(_yardsticks(result) if result else [("Best possible fitness", None, "not known")]),
        *([("Satisfaction", plan.satisfaction, "points")] if plan.satisfaction else []),
    ]
    figures.figures(page, "How good the plan is", score, "Fitness")


def _to_buy(account: Account) -> list[str]:
    return [f"{words} See the Buy list." for words in account.buying]


def _yardsticks(result: Result) -> list[Figure]:
    about = "not known" if result.bound is None else "no plan beats it"
    about += ", but the best plan may fall far short of it" * result.is_bound_loose
    rows: list[Figure] = [("Best possible fitness", result.bound, about)]
    if result.by_deadline is not None:
        rule = "the fitness if each free line took its most urgent waiting order"
        rows.append(("Earliest deadline first", result.by_deadline, rule))
    if result.improving is not None:
        answer = ("yes", "a higher TimeLimit may give a better plan")
        if not result.improving:
            answer = ("no", "the last quarter of the search gained little or nothing")
        rows.append(("Still improving at the end", *answer))
    return rows


def _late_orders(page: Page, account: Account, clock: Clock) -> None:
    late, orders = account.late.head(_MOST_LATE), account.problem.orders
    if orders is None or not len(late):
        return
    carried = orders.iloc[late.index][list(account.plan.carried.columns)]
    page.table(
        names("Late orders, worst first", late["Order"]),
        names("Product", late["Product"]),
        Column("Quantity", late["Quantity"].tolist()),
        Column("Late by", [span(-slack) for slack in late["Slack"]]),
        clock.deadlines(late["Due"]),
        clock.moments("Finish", late["Finish"]),
        *own_columns(carried)[:1],
    )
    if rest := len(account.late) - len(late):
        page.row -= 1
        page.text([f"The Promises sheet has the other {rest:,}."], style.NOTE)


def _beside(top: int, rows: int) -> Area:
    return Area(top, _CHART_COLUMN, rows, _RIGHT - _CHART_COLUMN + 1)


def _faults(page: Page, plan: Plan, result: Result | None) -> None:
    page.section("Broken rules", plan.violations, style.BAD)
    page.section("The cut", [str(plan.cut)] if plan.cut and result is None else [])


def _notes(result: Result | None) -> list[str]:
    if result is None:
        return []
    return [*(["The search was stopped early."] if result.interrupted else []), *result.notes]


def _run(page: Page, inputs: Inputs, result: Result | None) -> None:
    remarks(page, inputs)
    if result:
        figures.settings(page, result)


def _units_by_product(page: Page, plan: Plan) -> None:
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
