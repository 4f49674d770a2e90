"""The Schedule sheet: one row for each unit."""

import numpy as np

from pcsched import Plan
from pcsched.wording import counted
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Column, Highlight, Page
from pcsched_xl.sheets.writing.style import Style

ON_TIME, LATE, RETURNED = "On time", "Late", "Returned"


def deliveries(plan: Plan) -> list[str]:
    """For each unit: on time, late or returned."""
    late = np.where(plan.schedule["Days late"] > 0, LATE, ON_TIME)
    return list(np.where(plan.schedule["Returned"], RETURNED, late).tolist())


def delivery_sentence(plan: Plan) -> str:
    states = deliveries(plan)
    if not states:
        return "The plan makes nothing."
    counts = [f"{states.count(s):,} {s.lower()}" for s in (ON_TIME, LATE, RETURNED) if s in states]
    if set(states) == {ON_TIME}:
        counts = ["all on time"]
    return f"{counted(len(states), 'unit')}: {', '.join(counts)}."


def schedule_page(plan: Plan, clock: Clock) -> Page:
    def column(header: str, name: str, number: str | None = None) -> Column:
        return Column(header, plan.schedule[name].tolist(), number)

    columns = [
        column("Position", "Position"),
        Column("Product", plan.schedule["Product"].tolist(), widest=WIDEST_NAME),
        column("Changeover (h)", "Changeover"),
        column("Labour (h)", "Labour"),
        *_times(plan, clock),
        column("Days late", "Days late", style.DECIMAL),
        Column("Delivery", deliveries(plan)),
        column("Income", "Income"),
        column("Spend", "Spend"),
        column("Points", "Points"),
    ]
    page = Page(Kind.SCHEDULE, right=LEFT + len(columns) - 1, least_width=120, row=3)
    page.banner(
        f"{delivery_sentence(plan)} Each starts with its changeover. Income is after late "
        "penalties; spend is cost plus running cost; points are for satisfaction."
    )
    table = page.table(*columns)
    page.look(table.series(0), Style(align="center"))
    page.look(table.series(1), Style(align="left"))
    delivery = table.column(len(columns) - 4)
    page.highlights += [
        Highlight(delivery, LATE, style.CAUTION),
        Highlight(delivery, RETURNED, style.BAD),
    ]
    page.frozen = (3, 0)
    page.printing = Printing(landscape=True, titles="$3:$3")
    return page


def _times(plan: Plan, clock: Clock) -> list[Column]:
    start, finish, deadline = (plan.schedule[name] for name in ("Start", "Finish", "Deadline"))
    if not clock.shows_dates(max(finish, default=0) / 24):
        return [
            Column("Start (hour)", start.tolist()),
            Column("Finish (hour)", finish.tolist()),
            Column("Finish (days)", (finish / 24).tolist(), style.DECIMAL),
            Column("Deadline (days)", deadline.tolist()),
        ]
    # The end of a day is the next one's 00:00, which would read as a day too late.
    if (deadline.dropna() % 1 == 0).all():
        due = Column("Deadline (end of day)", clock.dates(deadline - 1), style.DAY)
    else:
        due = Column("Deadline", clock.dates(deadline), style.MOMENT)
    return [
        Column("Start", clock.dates(start / 24), style.MOMENT),
        Column("Finish", clock.dates(finish / 24), style.MOMENT),
        due,
    ]
