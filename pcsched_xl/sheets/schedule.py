"""The Schedule sheet: the planner's list, with a row for each gene."""

from pcsched import Plan
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.account import LATE, RETURNED, Account, deliveries
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import (
    RUNNING,
    crew_columns,
    even_out,
    job_columns,
    names,
    own_columns,
    state_column,
    tool_column,
    waits,
)
from pcsched_xl.sheets.words import has_deadlines, has_money, has_waits, last_hour
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Highlight, Page

_LOOKS = (
    ("Delivery", LATE, style.CAUTION),
    ("Delivery", RETURNED, style.BAD),
    ("State", RUNNING, style.GOOD),
)


def schedule_page(account: Account, clock: Clock) -> Page:
    plan, rows = account.plan, account.plan.schedule
    # A plant's schedule has many columns, and its Deadline gives the year.
    is_short = account.problem.is_plant and last_hour(plan) < 24 * 365
    moment = style.NEAR_MOMENT if is_short else style.MOMENT
    columns = [
        Column("Position", rows["Position"].tolist()),
        *job_columns(plan, rows),
        *([names("Line", rows["Line"])] if plan.lines else []),
        *tool_column(rows),
        *crew_columns(rows),
        *state_column(rows),
        Column("Changeover (h)", rows["Changeover"].tolist()),
        Column("Labour (h)", rows["Labour"].tolist()),
        clock.moments("Start", rows["Start"], moment),
        *([clock.moments("Run start", rows["Run start"], moment)] if len(plan.crews) else []),
        clock.moments("Finish", rows["Finish"], moment),
    ]
    if clock.origin is None:
        columns.append(Column("Finish (days)", (rows["Finish"] / 24).tolist(), style.DECIMAL))
    if has_waits(plan):
        columns += [Column(f"{kind} (h)", hours.tolist()) for kind, hours in waits(rows).items()]
        ends = (rows["Finish"] + rows["Wait"]).where(rows["Wait"] > 0)
        columns.append(clock.moments("Ready", ends, moment))
    if plan.orders is None or has_deadlines(plan):  # a table of units keeps its columns
        columns += [
            clock.deadlines(24 * rows["Deadline"]),
            Column("Days late", rows["Days late"].where(rows["Last step"]).tolist(), style.DECIMAL),
            Column("Delivery", deliveries(plan)),
        ]
    ours = {column.header: at for at, column in enumerate(columns)}
    columns += [*_earnings(plan), *own_columns(plan.carried)]
    page = Page(Kind.SCHEDULE, right=LEFT + len(columns) - 1, row=3)
    money = " Income is after late penalties; spend is cost plus running cost." * has_money(plan)
    ready = (
        " The line is free at Finish; a job that then waits or goes outside is back at Ready."
        * has_waits(plan)
    )
    notes = [account.answer, *account.away, f"Each row starts with its changeover.{ready}{money}"]
    page.banner(" ".join(notes))
    table = page.table(*columns)
    even_out(page, 11 if account.problem.is_plant else 13)
    page.highlights += [
        Highlight(table.column(ours[header]), state, look)
        for header, state, look in _LOOKS
        if header in ours and state in columns[ours[header]].values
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
