"""The Buy list: what runs short, by how much, when it is needed and for which orders."""

import pandas as pd

from pcsched.model.numeric import arrays_of
from pcsched.wording import counted, figure, listed
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import names
from pcsched_xl.sheets.words import day, span
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Page

_MOST_ORDERS, _WIDEST_LIST = 4, 45


def buy_page(account: Account, clock: Clock) -> Page:
    bought, stock = account.plan.purchases, account.plan.components
    page = Page(Kind.BUY, right=LEFT + 6, least_width=110, printing=Printing(landscape=True))
    if len(bought):
        page.banner(f"{account.buying[0]} {_lead(account)}", style.CAUTION)
        _by_component(page, account, clock)
        page.heading("Which order needs what")
        _by_job(page, account, clock)
    else:
        page.banner("Nothing must be bought: stock and deliveries cover the plan.", style.GOOD)
    if len(stock := stock[stock["Needed"] > 0]):
        page.heading("All that the plan takes")
        _balances(
            page, account, stock.sort_values(["Short", "Waited"], ascending=False, kind="stable")
        )
    return page


def _lead(account: Account) -> str:
    arrays = arrays_of(account.problem)
    days = counted((arrays.stock.lead - arrays.now) / 24, "day")
    return f"Buying is taken to need {days} (LeadDays). Once you have a date, add it to Deliveries."


def _by_component(page: Page, account: Account, clock: Clock) -> None:
    groups = _with_lateness(account).groupby("Component", sort=False)
    rows = groups.agg({"Quantity": "sum", "Needed": "min", "Order by": "min", "Late": "max"})
    rows["For"] = groups["Job"].agg(lambda jobs: listed([*dict.fromkeys(jobs)], _MOST_ORDERS))
    rows = rows.sort_values("Needed", kind="stable").reset_index()
    pairs = zip(rows["Component"], rows["Needed"], strict=True)
    later = [_due_later(account, name, hour) for name, hour in pairs]
    page.heading("To buy")
    page.table(
        _components(account, rows),
        Column("Short by", rows["Quantity"].tolist()),
        _days(clock, "Order by", rows["Order by"]),
        clock.moments("First needed", rows["Needed"], style.NEAR_MOMENT),
        Column("For", rows["For"].tolist(), widest=_WIDEST_LIST),
        *_late(rows),
        *([Column("Or bring forward", later)] if any(later) else []),
    )


def _due_later(account: Account, name: str, needed: float) -> str | None:
    """The first delivery that comes too late for that need."""
    stock = arrays_of(account.problem).stock
    due = stock.deliveries
    later = (due.component == stock.names.index(name)) & (due.hour > needed) & (due.quantity > 0)
    if not later.any():
        return None
    first = due.hour[later].argmin()
    return (
        f"{figure(due.quantity[later][first])} due {day(account.problem, due.hour[later][first])}"
    )


def _by_job(page: Page, account: Account, clock: Clock) -> None:
    bought = _with_lateness(account)
    page.table(
        _components(account, bought),
        Column("Short by", bought["Quantity"].tolist()),
        _days(clock, "Order by", bought["Order by"]),
        clock.moments("Needed", bought["Needed"], style.NEAR_MOMENT),
        names("For", bought["Job"]),
        *_late(bought),
    )


def _with_lateness(account: Account) -> pd.DataFrame:
    late = account.plan.schedule.groupby("Job")["Hours late"].max()
    return account.plan.purchases.assign(Late=lambda rows: rows["Job"].map(late))


def _late(rows: pd.DataFrame) -> list[Column]:
    """The dates keep the plan, which may itself be late."""
    cells = [span(hours) if hours > 0 else None for hours in rows["Late"]]
    return [Column("Late even so", cells)] if any(cells) else []


def _balances(page: Page, account: Account, stock: pd.DataFrame) -> None:
    headers = {"Short": "Short by", "Needed": "Taken", "In stock": "In stock", "Due": "Still due"}
    page.table(
        _components(account, stock),
        *(Column(header, stock[name].tolist()) for name, header in headers.items()),
        Column("Lines wait for it (h)", stock["Waited"].tolist(), style.DECIMAL),
    )


def _components(account: Account, rows: pd.DataFrame) -> Column:
    units = account.units
    return names(
        "Component", rows["Component"].map(lambda n: f"{n} ({units[n]})" if n in units else n)
    )


def _days(clock: Clock, header: str, hours: "pd.Series[float]") -> Column:
    days = (hours + 1e-6) // 24
    if clock.origin is None:
        return Column(f"{header} (day)", (days + 1).tolist())
    return Column(header, clock.dates(days.tolist()), style.DAY)
