"""The schedule for the plant's other systems: its columns, and a CSV file of them."""

from pathlib import Path

import pandas as pd

from pcsched import Plan
from pcsched_xl.sheets.csv_file import carried_beside, typed_deadlines, write_table_csv
from pcsched_xl.sheets.words import has_waits

_COLUMNS = (
    *("Position", "Job", "Order", "Product", "Step", "Quantity", "Line", "Tool"),
    *("Changeover", "Labour", "Start", "Run start", "Finish", "Due", "Hours late", "Returned"),
    *("Start time", "Finish time", "Due time"),
)
_SHOP_COLUMNS = ("Step description", "Running", "Wait", "Outside", "Ready", "Ready time")
_SUPPLY_COLUMNS = (
    *("Crew", "Crew needed", "Crew wait", "Setup crew", "Setup crew wait", "Changeover end"),
    *("Component", "Component ready", "Component wait"),
)


def schedule_table(plan: Plan) -> pd.DataFrame:
    """The same columns for every plan, blank where they do not apply."""
    rows = plan.schedule
    ready = (rows["Finish"] + rows["Wait"]).round(9)
    table = rows.assign(Due=(24 * rows["Deadline"]).round(9), Ready=ready)
    if "Finish time" in rows:
        seconds = (3600 * ready).round() - (3600 * rows["Finish"]).round()
        table["Ready time"] = rows["Finish time"] + seconds.to_numpy().astype("timedelta64[s]")
    return table.reindex(columns=[*_COLUMNS, *_SHOP_COLUMNS, *_SUPPLY_COLUMNS])


def write_csv(plan: Plan, path: Path) -> None:
    """Our columns, the order's own, a job shop's if the plan uses any, the deadline as it was
    typed, and those for any crews and components. They are in that order so that none moves."""
    ours = schedule_table(plan)
    used = has_waits(plan) or ours["Running"].any() or ours["Step description"].notna().any()
    first, last = list(_COLUMNS), [*(_SHOP_COLUMNS if used else ()), "Deadline"]
    last += _SUPPLY_COLUMNS * bool(len(plan.crews) or len(plan.components))
    ours["Deadline"] = typed_deadlines(plan.schedule.assign(Due=ours["Due"]))
    own = carried_beside(plan.carried, first + last)
    write_table_csv(pd.concat([ours[first], own, ours[last]], axis=1), path)
