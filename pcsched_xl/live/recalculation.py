"""Reading a workbook once for all the formulas of one recalculation.

Excel does not say when a recalculation starts. But the functions are volatile, so each one calls
every formula, in quick succession and nearly always in the same order.
"""

import time
from dataclasses import dataclass, field

import xlwings as xw

from pcsched import Problem
from pcsched_xl.excel.ports import holding
from pcsched_xl.excel.windows import book_and_sheet, is_on_windows
from pcsched_xl.live.directory import quickest_port
from pcsched_xl.live.results import problem_of
from pcsched_xl.notices import Refusal

PAUSE = 0.2
"""Seconds between two calls after which the planner could have changed something."""


@dataclass
class _Burst:
    """Calls without a pause. `follows` has the cell that each one first came after."""

    problem: Problem | Refusal | None = None
    last: str | None = None
    ended: float = 0.0
    follows: dict[str, str | None] = field(default_factory=dict)

    def continues_with(self, cell: str) -> bool:
        """False for the first cell, and for any that calls again out of its turn."""
        before, self.last = self.last, cell
        return self.follows.setdefault(cell, before) == before and before is not None


_bursts: dict[str, _Burst] = {}


def problem_for(caller: xw.Range, address: str) -> Problem | Refusal:
    """The inputs of the formula's own workbook, whichever is active."""
    if not is_on_windows(caller):
        return problem_of(caller.sheet.book)
    book, sheet = book_and_sheet(caller)
    now, title = time.monotonic(), book.name
    for name in [name for name, burst in _bursts.items() if now - burst.ended > PAUSE]:
        del _bursts[name]
    burst = _bursts.setdefault(title, _Burst())
    if not burst.continues_with(address) or burst.problem is None:
        burst.problem = None
        with holding(quickest_port(book, sheet)):
            burst.problem = problem_of(book)
    burst.ended = time.monotonic()
    return burst.problem
