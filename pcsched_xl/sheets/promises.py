"""The Promises sheet: each order's date, and the earliest date for a new one.

Re-plan reads the dates back, to say which have slipped.
"""

import datetime as dt
from typing import NamedTuple

import xlwings as xw

from pcsched import Problem
from pcsched.model.fields import FITNESS
from pcsched.scoring import reports
from pcsched_xl.excel.native import Printing
from pcsched_xl.excel.port import Spot
from pcsched_xl.excel.ports import port_of
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.clock import DAY_NUMBERS, WHOLE_DAYS, Clock
from pcsched_xl.sheets.columns import names, own_columns
from pcsched_xl.sheets.words import has_deadlines, has_waits, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import LEFT, Column, Highlight, Page
from pcsched_xl.sheets.writing.publish import as_typed
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

ENQUIRY, DATES = "PCSched_Enquiry", "PCSched_PromiseDates"
_HOW_TO_ASK = (
    "Type a product in C3 and a quantity in D3, then click Promise date, "
    "for the earliest date that makes no firm order later."
)
_LOOKS = {
    reports.LATE: style.CAUTION,
    reports.RETURNED: style.BAD,
    reports.MISSING: style.BAD,
    reports.ON_HOLD: Style(colour=style.NOTE.colour, fill=style.RULE),
}


class Promised(NamedTuple):
    """An order as the sheet last showed it. Its times are in hours from the start of day 1."""

    order: str
    product: str
    due: float | None
    finish: float


def promises_page(account: Account, clock: Clock) -> Page:
    orders, book = account.plan.orders, account.problem.orders
    assert orders is not None and book is not None  # noqa: PT018
    advice, has_due = account.advice(), has_deadlines(account.plan)
    undated = (orders["Status"] == reports.ON_TIME) & orders["Due"].isna()
    states = list(map(sentence, orders["Status"].mask(undated, "planned")))
    dated = [
        names("Order", orders["Order"]),
        names("Product", orders["Product"]),
        Column("Quantity", orders["Quantity"].tolist()),
        clock.deadlines(orders["Due"]),
        clock.moments("Finish", orders["Finish"]),
    ]
    stock = orders["From stock"].where(orders["From stock"] > 0)
    columns = [
        *dated,
        *[Column("Slack (days)", (orders["Slack"] / 24).tolist(), style.DECIMAL)] * has_due,
        Column("Status", states),
        *([Column("From stock", stock.tolist())] if stock.notna().any() else []),
        *own_columns(book.iloc[orders.index][list(account.plan.carried.columns)]),
        *([Column("Quote", list(map(advice.get, orders.index)))] if advice else []),
    ]
    page = Page(Kind.PROMISES, right=LEFT + len(columns) - 1, least_width=120, row=3)
    gains = " A quote gains or loses in fitness." * bool(
        advice and account.plan.objective == FITNESS
    )
    slack = " Slack is the time from finish to deadline." * has_due
    waits = " A finish includes Waits and outside steps." * (
        has_waits(account.plan) or bool(account.away)
    )
    page.banner(f"{account.delivered}{waits}{slack}{gains}")
    _enquiry(page)
    header, table = page.row, page.table(*columns)
    status = table.column(len(dated) + has_due)
    page.highlights += [
        Highlight(table.body, sentence(state), look, by=status.column)
        for state, look in _LOOKS.items()
        if sentence(state) in states
    ]
    page.names[DATES] = table.series(0, len(dated))
    page.frozen = (header, 0)
    page.printing = Printing(landscape=True, titles=f"${header}:${header}")
    return page


def _enquiry(page: Page) -> None:
    """The yellow cells stand over the columns of their kind, with the answer below them."""
    page.put(page.row, LEFT, [["New order"]], Style(bold=True))
    page.fit(LEFT, ["New order"])
    cells = Area(page.row, LEFT + 1, 1, 2)
    page.look(cells, style.INPUT)
    page.look(cells._replace(columns=1), Style(number=style.TEXT))
    page.names[ENQUIRY] = Area(page.row, LEFT, 2, 3)
    page.row += 1
    answer = Area(page.row, LEFT)
    page.text([_HOW_TO_ASK])
    page.wrapped(answer._replace(columns=page.right - LEFT + 1), ["room for\nan answer"])
    page.row -= 1


def enquiry_cells(book: xw.Book) -> Spot | None:
    """The cells for a new order's product and quantity, side by side."""
    spot = _on_our_sheet(book, ENQUIRY)
    return spot and Spot(spot.name, Area(spot.area.row, spot.area.column + 1, 1, 2))


def write_answer(book: xw.Book, product: str, quantity: float, answer: str) -> None:
    """The rest of the sheet stays, since the plan does."""
    if spot := enquiry_cells(book):
        port, below = port_of(book), Area(spot.area.row + 1, spot.area.column - 1)
        if port.peek(*spot) != [[product, quantity]]:
            port.write(*spot, [[as_typed(product), quantity]])
        port.write(spot.name, below, [[as_typed(answer)]])


def promised_dates(book: xw.Book, problem: Problem) -> list[Promised]:
    """The orders that have a finish on the sheet. Empty if its times cannot be compared."""
    spot = _on_our_sheet(book, DATES)
    if spot is None:
        return []
    header, *rows = spot_values(book, spot)
    # Columns are found again by their headers, in case the planner has put others in between.
    titles = [str(title).split(" (")[0] for title in header]
    if not {"Order", "Product", "Deadline", "Finish"} <= {*titles}:
        return []
    order, product, due, finish = map(titles.index, ("Order", "Product", "Deadline", "Finish"))
    found = []
    for row in rows:
        hour = _hour(row[finish], problem, 1 if header[finish] == "Finish (hour)" else None)
        if hour is not None:
            deadline = _hour(row[due], problem, 24 if header[due] == DAY_NUMBERS else None)
            if deadline is not None and header[due] == WHOLE_DAYS:
                deadline += 24
            found.append(Promised(str(row[order]), str(row[product]), deadline, hour))
    return found


def _hour(value: object, problem: Problem, unit: float | None) -> float | None:
    """`unit` is the hours that a plain number counts in, where the column holds such numbers."""
    if isinstance(value, dt.datetime) and problem.start_date:
        return (value - dt.datetime.combine(problem.start_date, dt.time())).total_seconds() / 3600
    return unit * value if unit and isinstance(value, int | float) else None


def _on_our_sheet(book: xw.Book, title: str) -> Spot | None:
    ours, spot = our_sheets(book, [Kind.PROMISES]).get(Kind.PROMISES), named_spot(book, title)
    return spot if ours and spot and spot.name == ours.name else None
