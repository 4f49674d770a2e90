"""The worksheet functions. Their docstrings are what the Function Wizard shows.

Every argument and result is annotated `Any`, because xlwings reads annotations as converters:
with `caller: xw.Range` the caller would arrive as None.
"""

# ruff: noqa: N802

from collections.abc import Callable
from typing import Any

import xlwings as xw

from pcsched_xl.live.cached import refresh_cached
from pcsched_xl.live.recalculation import problem_for
from pcsched_xl.live.results import Rows, evaluate
from pcsched_xl.xlsx.address import Area

__all__ = [
    "PCSCHED_CHECK",
    "PCSCHED_CUT",
    "PCSCHED_FITNESS",
    "PCSCHED_PROFIT",
    "PCSCHED_SATISFACTION",
    "PCSCHED_SCHEDULE",
    "refresh_cached",
]

_Function = Callable[..., Any]
_PLAN = "A row, a column or one cell of products or orders, by name or row number."
_LINES = "Optional: the line for each, in a range of the same shape. Or write order@line in plan."


def _worksheet_function(function: _Function) -> _Function:
    # Volatile, because prices and limits are not arguments, so Excel cannot see them change.
    # `xw.func` comes last: `xw.arg` resets its options.
    for name, doc in (("plan", _PLAN), ("lines", _LINES)):
        function = xw.arg(name, ndim=2, err_to_str=True, doc=doc)(function)
    registered: _Function = xw.func(category="PCSched", volatile=True)(function)
    return registered


def _value(function: str, plan: Rows, caller: xw.Range, lines: Rows | None) -> Rows:
    address = caller.address
    return evaluate(function, problem_for(caller, address), plan, Area.parse(address)[2:], lines)


@_worksheet_function
def PCSCHED_FITNESS(plan: Any, caller: Any, lines: Any = None) -> Any:
    """The weighted sum of a plan's profit and satisfaction, after the limits have cut it."""
    return _value("PCSCHED_FITNESS", plan, caller, lines)


@_worksheet_function
def PCSCHED_PROFIT(plan: Any, caller: Any, lines: Any = None) -> Any:
    """A plan's income less its costs, late penalties and returns, after the limits have cut it."""
    return _value("PCSCHED_PROFIT", plan, caller, lines)


@_worksheet_function
def PCSCHED_SATISFACTION(plan: Any, caller: Any, lines: Any = None) -> Any:
    """A plan's customer satisfaction points, after the limits have cut it."""
    return _value("PCSCHED_SATISFACTION", plan, caller, lines)


@_worksheet_function
def PCSCHED_CHECK(plan: Any, caller: Any, lines: Any = None) -> Any:
    """OK if a plan breaks no rule; otherwise the broken rules in words."""
    return _value("PCSCHED_CHECK", plan, caller, lines)


@_worksheet_function
def PCSCHED_CUT(plan: Any, caller: Any, lines: Any = None) -> Any:
    """An array of the products or orders in a plan that fit within the limits."""
    return _value("PCSCHED_CUT", plan, caller, lines)


@_worksheet_function
def PCSCHED_SCHEDULE(plan: Any, caller: Any, lines: Any = None) -> Any:
    """A table of the units or steps of a plan: start, finish, deadline, days late, income."""
    return _value("PCSCHED_SCHEDULE", plan, caller, lines)
