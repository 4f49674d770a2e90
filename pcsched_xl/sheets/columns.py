"""Columns that several sheets share: what a gene is, and the planner's own columns."""

import datetime as dt
import re
from decimal import Decimal

import pandas as pd

from pcsched import Plan
from pcsched.model.values import is_blank
from pcsched_xl.sheets.words import has_products, has_steps
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Column, Page

RUNNING, _PINNED, _AWAITED = "Running", "Pinned", "Awaits outside work"
_MONEY = re.compile(
    r"[$€£¥]|\b(prices?|costs?|value|amount|total|margin|revenue|profit|discount|tax|vat|net|gross"
    r"|usd|eur|gbp)\b(?!\W*(weight|wt|kg|qty|quantity|pieces|hours))",
    re.IGNORECASE,
)


def names(header: str, values: "pd.Series[str]") -> Column:
    return Column(header, [cell_value(value) for value in values.tolist()], widest=WIDEST_NAME)


def job_columns(plan: Plan, rows: pd.DataFrame) -> list[Column]:
    """What each of some rows of the schedule makes."""
    described = if_used("Step description", rows["Step description"])
    if plan.orders is None:
        return [names("Product", rows["Product"]), *described]
    return [
        names("Order", rows["Job"]),
        *([names("Product", rows["Product"])] if has_products(plan) else []),
        *([Column("Step", rows["Step"].tolist(), "")] if has_steps(plan) else []),
        *described,
        Column("Quantity", rows["Quantity"].tolist()),
    ]


def tool_column(rows: pd.DataFrame) -> list[Column]:
    return if_used("Tool", rows["Tool"])


def crew_columns(rows: pd.DataFrame) -> list[Column]:
    """Who runs each, and who changes over where that is another crew."""
    return [*if_used("Crew", rows["Crew"]), *if_used("Setup crew", setters(rows))]


def setters(rows: pd.DataFrame) -> "pd.Series[str]":
    return rows["Setup crew"].where(rows["Setup crew"] != rows["Crew"])


def state_column(rows: pd.DataFrame) -> list[Column]:
    """Marks the work that is under way, is pinned, or cannot start until outside work is back."""
    states = pd.Series(None, rows.index, object).mask(rows["Waited for"] == "outside", _AWAITED)
    return if_used("State", states.mask(rows["Pinned"], _PINNED).mask(rows["Running"], RUNNING))


def waits(rows: pd.DataFrame) -> dict[str, "pd.Series[float]"]:
    """The hours after each step, by kind. A kind that is not used is left out."""
    kinds = {"Wait": (rows["Wait"] - rows["Outside"]).round(9), "Outside": rows["Outside"]}
    return {kind: hours.where(hours > 0) for kind, hours in kinds.items() if hours.any()}


def if_used(header: str, values: "pd.Series[str]") -> list[Column]:
    return [names(header, values)] if values.notna().any() else []


def own_columns(table: pd.DataFrame, *, money: bool = True) -> list[Column]:
    """The planner's columns that hold anything. Numbers stay as they are: they may be codes."""
    columns = [
        Column(str(header), [cell_value(value) for value in values.tolist()], "", WIDEST_NAME)
        for header, values in table.items()
        if money or not _MONEY.search(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", str(header)))
    ]
    return [column for column in columns if any(value is not None for value in column.values)]


def even_out(page: Page, width: float) -> None:
    """Make the narrow columns alike. Each change of width along a sheet is a call to Excel."""
    page.least_width = 0
    for column in range(LEFT, page.right + 1):
        page.widen(column, width)


def cell_value(value: object) -> object:
    """A value from one of the planner's tables, as a cell can hold it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if is_blank(value):
        return None
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime() if value.year <= dt.MAXYEAR else f"after {dt.MAXYEAR}"
    if isinstance(value, str | int | float | dt.datetime):
        return value
    if isinstance(value, dt.date):
        return dt.datetime.combine(value, dt.time())
    return str(value)
