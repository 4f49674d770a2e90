"""The action behind the finish dates that go back to the business system."""

import xlwings as xw

import pcsched
from pcsched import Plan
from pcsched.result import OnProgress
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.finish_dates import require_orders
from pcsched_xl.sheets.order_changes import OrderChanges
from pcsched_xl.sheets.promises import last_orders


def plan_as_shown(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Plan]:
    """The workbook's plan, if it still gives the dates that its sheets show. Nothing is written."""
    with reading(book, options) as run:
        problem = run.inputs.problem
        require_orders(problem)
        earlier = last_orders(book, problem)
        if earlier is None:
            raise Refusal("There are no finish dates yet. Click Optimise first.")
        plan = pcsched.score(problem, run.start)
        changes = OrderChanges(problem, plan, earlier)
        if plan.violations or plan.cut or len(changes.edits) or changes.has_new_dates:
            raise Refusal(
                "The plan does not fit the inputs as they now are, so its dates would be wrong. "
                "Click Re-plan first."
            )
        return run.outcome(plan, "", lambda _: None)
