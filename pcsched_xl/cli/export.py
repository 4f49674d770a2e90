"""The schedule for the plant's other systems: its columns, and a CSV file of them."""

import csv
import datetime as dt
import tempfile
from pathlib import Path

import pandas as pd

from pcsched import Plan
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.words import has_waits

_COLUMNS = (
    *("Position", "Job", "Order", "Product", "Step", "Quantity", "Line", "Tool"),
    *("Changeover", "Labour", "Start", "Run start", "Finish", "Due", "Hours late", "Returned"),
    *("Start time", "Finish time", "Due time"),
)
_SHOP_COLUMNS = ("Step description", "Running", "Wait", "Outside", "Ready", "Ready time")
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def schedule_table(plan: Plan) -> pd.DataFrame:
    """The same columns for every plan, blank where they do not apply."""
    rows = plan.schedule
    ready = (rows["Finish"] + rows["Wait"]).round(9)
    table = rows.assign(Due=(24 * rows["Deadline"]).round(9), Ready=ready)
    if "Finish time" in rows:
        seconds = (3600 * ready).round() - (3600 * rows["Finish"]).round()
        table["Ready time"] = rows["Finish time"] + seconds.to_numpy().astype("timedelta64[s]")
    return table.reindex(columns=[*_COLUMNS, *_SHOP_COLUMNS])


def write_csv(plan: Plan, path: Path) -> None:
    """Our columns, the order's own, and a job shop's if the plan uses any, so that none moves.

    An earlier file is replaced only by a whole one.
    """
    ours = schedule_table(plan)
    used = has_waits(plan) or ours["Running"].any() or ours["Step description"].notna().any()
    first, last = list(_COLUMNS), list(_SHOP_COLUMNS if used else ())
    own = plan.carried.rename(columns=lambda n: f"Order {n}" if n in first + last else n)
    table = pd.concat([ours[first], own, ours[last]], axis=1)
    rows = [list(table.columns), *table.to_numpy(object).tolist()]
    path = path.resolve()
    try:
        with tempfile.TemporaryDirectory(prefix=".pcsched-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            # The byte-order mark is how Excel tells UTF-8.
            with draft.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file).writerows(map(_field, row) for row in rows)
            draft.replace(path)
    except OSError as error:
        raise Refusal(f"{path} could not be written: {error.strerror or error}.") from None


def _field(value: object) -> object:
    value = cell_value(value)
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, float):
        return f"{value:.12g}"
    # A spreadsheet that opened the file would run such text as a formula.
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_SIGNS):
        return f"'{value}"
    return value
