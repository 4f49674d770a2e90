"""The Schedule sheet: the planner's list, with a row for each gene."""

from pcsched import Plan
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.account import LATE, RETURNED, Account, deliveries
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import even_out, job_columns, names, own_columns, tool_column
from pcsched_xl.sheets.words import has_money
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Highlight, Page


def schedule_page(account: Account, clock: Clock) -> Page:
    plan, rows = account.plan, account.plan.schedule
    # A plant's schedule has many columns, and its Deadline gives the year.
    is_short = account.problem.is_plant and max([0, *plan.finish]) < 24 * 365
    moment = style.NEAR_MOMENT if is_short else style.MOMENT
    columns = [
        Column("Position", rows["Position"].tolist()),
        *job_columns(plan, rows),
        *([names("Line", rows["Line"])] if plan.lines else []),
        *tool_column(rows),
        Column("Changeover (h)", rows["Changeover"].tolist()),
        Column("Labour (h)", rows["Labour"].tolist()),
        clock.moments("Start", rows["Start"], moment),
        clock.moments("Finish", rows["Finish"], moment),
    ]
    if clock.origin is None:
        columns.append(Column("Finish (days)", (rows["Finish"] / 24).tolist(), style.DECIMAL))
    columns += [
        clock.deadlines(24 * rows["Deadline"]),
        Column("Days late", rows["Days late"].where(rows["Last step"]).tolist(), style.DECIMAL),
        Column("Delivery", deliveries(plan)),
    ]
    delivery = len(columns) - 1
    columns += [*_earnings(plan), *own_columns(plan.carried)]
    page = Page(Kind.SCHEDULE, right=LEFT + len(columns) - 1, row=3)
    money = " Income is after late penalties; spend is cost plus running cost." * has_money(plan)
    page.banner(f"{account.answer} Each row starts with its changeover.{money}")
    table = page.table(*columns)
    even_out(page, 11 if account.problem.is_plant else 13)
    page.highlights += [
        Highlight(table.column(delivery), state, look)
        for state, look in ((LATE, style.CAUTION), (RETURNED, style.BAD))
        if state in columns[delivery].values
    ]
    page.frozen = (3, 0)
    page.printing = Printing(landscape=True, titles="$3:$3")
    return page


def _earnings(plan: Plan) -> list[Column]:
    """A table of units always has all three, so that they keep their places."""
    shown = ["Income", "Spend", "Points"]
    if plan.orders is not None:
        shown = shown[:2] * has_money(plan) + shown[2:] * bool(plan.satisfaction)
    return [Column(name, plan.schedule[name].tolist()) for name in shown]
