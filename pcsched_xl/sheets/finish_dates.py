"""Each order's finish, to go back to the business system."""

import datetime as dt
from pathlib import Path

import pandas as pd

from pcsched import Plan, Problem
from pcsched.model.problem import checked
from pcsched.scoring import reports
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.csv_file import carried_beside, days_of, write_table_csv

NO_QUANTITY = "no quantity"
_COLUMNS = (
    *("Order", "Product", "Quantity", "Deadline", "Status"),
    *("Finish date", "Finish time", "Finish", "Hours late"),
)


def require_orders(problem: Problem) -> None:
    if problem.orders is None:
        raise Refusal("Finish dates are those of orders, and there is no Orders table.")


def write_finish_dates(problem: Problem, plan: Plan, path: Path) -> None:
    """A row for each row of Orders, with its own columns after ours."""
    orders, book = plan.orders, checked(problem).orders
    assert orders is not None and book is not None and problem.orders is not None  # noqa: PT018
    planned = orders.assign(
        **{
            "Finish date": days_of(orders, "Finish"),
            "Hours late": 0 - orders["Slack"].clip(upper=0),
        }
    )
    table = planned.astype(object).reindex(range(len(book["Order"])), columns=list(_COLUMNS))
    for name in _COLUMNS[:4]:
        table[name] = pd.Series(book[name], dtype=object)
    idle = [reports.COMPLETE if left == 0 else NO_QUANTITY for left in book["Remaining"]]
    table["Status"] = table["Status"].where(table["Status"].notna(), idle)
    undated = (table["Status"] == reports.ON_TIME) & table["Deadline"].isna()
    table["Status"] = table["Status"].mask(undated, "planned")
    own = problem.orders[list(plan.carried.columns)].reset_index(drop=True)
    own = carried_beside(own, _COLUMNS).apply(_bare_dates)
    write_table_csv(pd.concat([table, own], axis=1), path)


def _bare_dates(column: "pd.Series[object]") -> "pd.Series[object]":  # type: ignore[type-var]
    """A cell holds a date as its midnight. A column with any other time keeps its times."""
    values = list(map(cell_value, column))
    if any(isinstance(each, dt.datetime) and each.time() != dt.time() for each in values):
        return column
    pairs = zip(values, column, strict=True)
    days = [each.date() if isinstance(each, dt.datetime) else exact for each, exact in pairs]
    return pd.Series(days, column.index, object)
