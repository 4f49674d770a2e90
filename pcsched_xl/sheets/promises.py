"""The Promises sheet: each order's date, and the earliest date for a new one.

In a workbook with no stored plan, Re-plan reads the dates back to say what has changed.
"""

import datetime as dt
from typing import NamedTuple

import xlwings as xw

from pcsched import LastPlan, Problem
from pcsched.model.fields import FITNESS
from pcsched.model.last_plan import PastOrder
from pcsched.model.matching import Match, match, paired_rows
from pcsched.model.problem import checked
from pcsched.model.values import as_name
from pcsched.scoring import reports
from pcsched.wording import figure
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
UNNAMED = "New order"
_HOW_TO_ASK = (
    "Type a product in C3 and a quantity in D3, then click Promise date, for the earliest date "
    "that makes no firm order later. Add order takes it, under the name in B3 and due as in E3."
)
_LOOKS = {
    reports.LATE: style.CAUTION,
    reports.RETURNED: style.BAD,
    reports.MISSING: style.BAD,
    reports.ON_HOLD: Style(colour=style.NOTE.colour, fill=style.RULE),
}


class Form(NamedTuple):
    """The yellow cells for a new order, from the `corner`, and the `answer` below them."""

    sheet: str
    corner: Area
    name: object
    product: object
    quantity: object
    deadline: object
    answer: object

    def cell(self, field: str) -> str:
        along = self._fields.index(field) - self._fields.index("name")
        return Area(self.corner.row, self.corner.column + along).address()

    @property
    def is_answered(self) -> bool:
        return self.answer not in (None, _HOW_TO_ASK)

    def answers(self, product: str, quantity: float) -> bool:
        return str(self.answer).startswith(f"{goods(product, quantity)} can")


def goods(product: str, quantity: float) -> str:
    return f"{figure(quantity)} of {product}"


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
    _enquiry(page, clock)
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


def _enquiry(page: Page, clock: Clock) -> None:
    """The yellow cells stand over the columns of their kind, with the answer below them."""
    page.put(page.row, LEFT, [[UNNAMED]])
    page.fit(LEFT, [UNNAMED])
    cells = Area(page.row, LEFT, 1, 4)
    page.look(cells, style.INPUT)
    page.look(cells._replace(columns=2), Style(number=style.TEXT))
    if clock.origin is not None:
        page.look(Area(page.row, cells.last_column), Style(number=style.MOMENT))
        page.fit(cells.last_column, [clock.origin], style.MOMENT)
    page.names[ENQUIRY] = Area(page.row, LEFT, 2, 3)
    page.row += 1
    answer = Area(page.row, LEFT)
    page.text([_HOW_TO_ASK])
    page.wrapped(answer._replace(columns=page.right - LEFT + 1), ["room for\nan answer"])
    page.row -= 1


def read_form(book: xw.Book) -> Form | None:
    spot = _on_our_sheet(book, ENQUIRY)
    if spot is None:
        return None
    cells, below = port_of(book).values(spot.name, spot.area._replace(rows=2, columns=4))
    return Form(spot.name, spot.area, *cells, below[0])  # type: ignore[call-arg]


def write_answer(book: xw.Book, cells: list[object], answer: str) -> None:
    """`cells` are the product, quantity and deadline. The rest stays, as the plan does."""
    if spot := _on_our_sheet(book, ENQUIRY):
        port, (row, column, *_) = port_of(book), spot.area
        # A product or a quantity that is already there may be a formula, and stays.
        same = port.peek(spot.name, Area(row, column + 1, 1, 2)) == [cells[:2]]
        area = Area(row, column + 1 + 2 * same, 1, 3 - 2 * same)
        port.write(spot.name, area, [list(map(as_typed, cells[2 * same :]))])
        port.write(spot.name, Area(row + 1, column), [[as_typed(answer)]])


def last_orders(book: xw.Book, problem: Problem) -> Match | None:
    """The orders, paired with those of the stored plan or else with those on the sheet."""
    found = checked(problem)
    if found.state.match or found.book is None or not (shown := _shown_orders(book, problem)):
        return found.state.match
    last = LastPlan(0, problem.start_date, "", 0, (), shown)
    return match(last, paired_rows(last, found.book), found.work)


def _shown_orders(book: xw.Book, problem: Problem) -> tuple[PastOrder, ...]:
    """Empty if the sheet's times cannot be compared with today's."""
    spot = _on_our_sheet(book, DATES)
    if spot is None:
        return ()
    # Status stands one or two columns after the named ones.
    wider = spot.area._replace(columns=spot.area.columns + 2)
    header, *rows = spot_values(book, Spot(spot.name, wider))
    # Columns are found again by their headers, in case the planner has put others in between.
    titles = [str(title).split(" (")[0] for title in header]
    wanted = ("Order", "Product", "Quantity", "Deadline", "Finish", "Status")
    if not {*wanted} <= {*titles}:
        return ()
    columns = [titles.index(title) for title in wanted]
    due_header, finish_header = header[columns[3]], header[columns[4]]
    found = []
    for order, product, quantity, due, finish, status in (
        [row[c] for c in columns] for row in rows
    ):
        hour = _hour(finish, problem, 1 if finish_header == "Finish (hour)" else None)
        if hour is None and isinstance(finish, dt.datetime):
            return ()
        deadline = _hour(due, problem, 24 if due_header == DAY_NUMBERS else None)
        if deadline is not None and due_header == WHOLE_DAYS:
            deadline += 24
        elif deadline is not None and round(60 * deadline + 1) % (24 * 60) == 0:
            deadline = 24.0 * round(deadline / 24)  # the end of a day, shown as its last minute
        if isinstance(quantity, int | float):
            name, state = as_name(order), str(status).lower()
            found.append(PastOrder(name, name, as_name(product), quantity, deadline, hour, state))
    return tuple(found)


def _hour(value: object, problem: Problem, unit: float | None) -> float | None:
    """`unit` is the hours that a plain number counts in, where the column holds such numbers."""
    if isinstance(value, dt.datetime) and problem.start_date:
        return (value - dt.datetime.combine(problem.start_date, dt.time())).total_seconds() / 3600
    return unit * value if unit and isinstance(value, int | float) else None


def _on_our_sheet(book: xw.Book, title: str) -> Spot | None:
    ours, spot = our_sheets(book, [Kind.PROMISES]).get(Kind.PROMISES), named_spot(book, title)
    return spot if ours and spot and spot.name == ours.name else None
