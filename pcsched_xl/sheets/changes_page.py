"""The Changes sheet. Its tables share their first columns, so that they read as one list."""

import pandas as pd

from pcsched.analysis.replanning import MOVED, NEW
from pcsched.wording import counted
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.changes import Changes
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import names, own_columns
from pcsched_xl.sheets.words import day, has_products, noun, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Page, Table

_MOST_LATER, _MOST_NAMED, _MOST_CARRIED = 10, 20, 2


def changes_page(changes: Changes, clock: Clock) -> Page:
    page = Page(Kind.CHANGES, right=LEFT + 7, least_width=120, printing=Printing(landscape=True))
    page.banner(changes.headline, style.GOOD if changes.is_calm else style.CAUTION)
    if table := _orders(page, "Orders that need a decision", changes, changes.orders.alarms, clock):
        page.look(table.column(1 + has_products(changes.plan)), style.CAUTION)
    _orders(page, "Changes in the order book", changes, changes.orders.edits, clock)
    today = f"Moved and new work on {day(changes.problem, changes.today)}"
    _work(page, today, changes, changes.work(MOVED, NEW, today=True), clock)
    later = changes.work(MOVED, today=False)
    _work(page, "Moves on later days", changes, later[:_MOST_LATER], clock)
    if len(later) > _MOST_LATER:
        page.row -= 1
        more = counted(len(later) - _MOST_LATER, f"more {noun(changes.plan)}")
        page.text([f"And {more}, later still."], style.NOTE)
    others = changes.others(_MOST_NAMED)
    page.section("The rest", [f"{heading}: {text}" for heading, text in others.items()])
    page.section("What keeping to the plan costs", [changes.price])
    return page


def _orders(
    page: Page, heading: str, changes: Changes, rows: pd.DataFrame, clock: Clock
) -> Table | None:
    if not len(rows):
        return None
    book = changes.problem.orders
    assert book is not None
    carried = book[list(changes.plan.carried.columns)].reset_index(drop=True).astype(object)
    was, finish, due = (rows[name].astype(float) for name in ("Was", "Finish", "Due"))
    page.heading(heading)
    return page.table(
        names("Order", rows["Order"]),
        *[names("Product", rows["Product"])] * has_products(changes.plan),
        Column("Change", list(map(sentence, changes.orders.words(rows)))),
        clock.moments("Finish was", was, style.NEAR_MOMENT),
        clock.moments("Finish", finish, style.NEAR_MOMENT),
        *[clock.deadlines(due)] * bool(due.notna().any()),
        *own_columns(carried.reindex(rows["Row"]), money=False)[:_MOST_CARRIED],
    )


def _work(page: Page, heading: str, changes: Changes, rows: pd.DataFrame, clock: Clock) -> None:
    if not len(rows):
        return
    plan, at = changes.plan, rows["Position"].to_numpy(int) - 1
    now = plan.schedule.iloc[at]
    before = plan.schedule.groupby("Line", dropna=False, sort=False)["Job"].shift().iloc[at]
    described = [f" ({text})" if isinstance(text, str) else "" for text in now["Step description"]]
    words = [sentence(a + b) for a, b in zip(changes.words(rows), described, strict=True)]
    times = {
        "Start was": rows["From start"],
        "Start": rows["Start"],
        "Finish was": rows["From finish"],
        "Finish": rows["Finish"],
    }
    first = (
        Column("Position", (at + 1).tolist()) if plan.orders is None else names("Order", now["Job"])
    )
    page.heading(heading)
    page.table(
        first,
        *[names("Product", now["Product"])] * has_products(plan),
        Column("Change", words),
        *(
            clock.moments(header, hours.astype(float), style.NEAR_MOMENT)
            for header, hours in times.items()
            if hours.notna().any()
        ),
        names("Follows", before.fillna("(first)")),
    )
