"""The worksheet functions. Their docstrings are what the Function Wizard shows.

Every argument and result is annotated `Any`, because xlwings reads annotations as converters:
with `caller: xw.Range` the caller would arrive as None.
"""

# ruff: noqa: N802

from collections.abc import Callable
from typing import Any

import xlwings as xw

from pcsched_xl.live.cached import refresh_cached
from pcsched_xl.live.results import Rows, evaluate, problem_of

__all__ = [
    "PCSCHED_CHECK",
    "PCSCHED_CUT",
    "PCSCHED_FITNESS",
    "PCSCHED_PROFIT",
    "PCSCHED_SATISFACTION",
    "PCSCHED_SCHEDULE",
    "refresh_cached",
]

_Function = Callable[[Any, Any], Any]
_PLAN = "A row, a column or one cell of products, by name or row number. Each is one unit."


def _worksheet_function(function: _Function) -> _Function:
    # Volatile, because prices and limits are not arguments, so Excel cannot see them change.
    # `xw.func` comes last: `xw.arg` resets its options.
    with_plan = xw.arg("plan", ndim=2, err_to_str=True, doc=_PLAN)(function)
    registered: _Function = xw.func(category="PCSched", volatile=True)(with_plan)
    return registered


def _value(function: str, plan: Rows, caller: xw.Range) -> Rows:
    """The workbook is the formula's own, whichever is active."""
    return evaluate(function, problem_of(caller.sheet.book), plan, caller.shape)


@_worksheet_function
def PCSCHED_FITNESS(plan: Any, caller: Any) -> Any:
    """The weighted sum of a plan's profit and satisfaction, after the limits have cut it."""
    return _value("PCSCHED_FITNESS", plan, caller)


@_worksheet_function
def PCSCHED_PROFIT(plan: Any, caller: Any) -> Any:
    """A plan's income less its costs, late penalties and returns, after the limits have cut it."""
    return _value("PCSCHED_PROFIT", plan, caller)


@_worksheet_function
def PCSCHED_SATISFACTION(plan: Any, caller: Any) -> Any:
    """A plan's customer satisfaction points, after the limits have cut it."""
    return _value("PCSCHED_SATISFACTION", plan, caller)


@_worksheet_function
def PCSCHED_CHECK(plan: Any, caller: Any) -> Any:
    """OK if a plan breaks no rule; otherwise the broken rules in words."""
    return _value("PCSCHED_CHECK", plan, caller)


@_worksheet_function
def PCSCHED_CUT(plan: Any, caller: Any) -> Any:
    """An array of the products in a plan that fit within the limits."""
    return _value("PCSCHED_CUT", plan, caller)


@_worksheet_function
def PCSCHED_SCHEDULE(plan: Any, caller: Any) -> Any:
    """A table with a row for each unit of a plan: start, finish, deadline, days late, income."""
    return _value("PCSCHED_SCHEDULE", plan, caller)
