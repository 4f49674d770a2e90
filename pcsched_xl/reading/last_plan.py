"""Reading the hidden sheet that remembers the last plan."""

from typing import Any

from pcsched import LastPlan
from pcsched.model.calendar import opening_hours
from pcsched_xl.inputs import LAST_PLAN, LAST_PLAN_ROW
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.ranges.singles import Singles


def read_last_plan(names: Names, findings: Findings) -> LastPlan | None:
    own = Names(names.cells, Findings())
    own.look_up([LAST_PLAN])
    if (stamp := own.area(LAST_PLAN)) is None:
        return None
    port = names.cells.port
    rows = port.values(stamp.sheet, port.used(stamp.sheet))[LAST_PLAN_ROW - 1 :]
    try:
        text = "".join(row[0] for row in rows if row[0])
        return LastPlan.from_json(text) if text else None
    except (TypeError, ValueError):
        message = (
            f'The hidden sheet "{stamp.sheet}" has been changed, so the last plan\'s times and '
            "set-ups are not known. Check Now, Running on and Set up for."
        )
        findings.warn(Place(), message)
        return None


def with_last_plan(
    last: LastPlan | None, singles: Singles, is_set: bool, findings: Findings
) -> dict[str, Any]:
    """`Problem`'s keywords. Its Now is the cell's, or the plan's if later, unless that `is_set`."""
    if last is None:
        return {}
    now, start = singles.values.get("Now"), singles.style.start
    is_usable = now is not None and (start or isinstance(now, int | float))
    if is_set or not is_usable or opening_hours([now], start)[0] >= last.counted_from(start).now:
        return {"last_plan": last}
    message = (
        "Now is earlier than it was for the last plan, so the last plan's Now is used. "
        "If that one was a slip, click Undo, or clear the yellow row of the Plan sheet."
    )
    findings.warn(singles.places["Now"], message)
    return {"last_plan": last, "now": None}
