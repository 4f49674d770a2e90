"""The schedule as the floor sees it: line by line, with like units run together."""

import numpy as np
import pandas as pd

from pcsched import Plan, Problem

_SUMMED = ["Quantity", "Changeover", "Labour"]


def runs_of(problem: Problem, plan: Plan) -> pd.DataFrame:
    """Rows of the schedule under their own index, by Lane (the line's number) and then by start.

    Units of one product that follow each other and fare alike make one row. A row is Late if it
    ends, or the Wait after it does, after its job's deadline. That is Due, in hours.
    """
    rows = plan.schedule
    lanes = {name: lane for lane, name in enumerate(problem.line_names)}
    due = rows["Deadline"]
    if plan.orders is not None:
        due = rows.groupby("Job", sort=False)["Deadline"].transform("max")
    rows = rows.assign(
        Lane=np.array([lanes.get(line, 0) for line in rows["Line"].tolist()], int),
        Due=24 * due,
        Late=(rows["Hours late"] > 0) | (rows["Finish"] + rows["Wait"] > 24 * due + 1e-6),
    ).sort_values("Lane", kind="stable")
    if plan.orders is not None or not len(rows):
        return rows
    kinds = rows[["Lane", "Product", "Late"]]
    waited = rows["Waited for"].notna() & (rows["Waited for"] != "line")
    begins = (kinds != kinds.shift()).any(axis=1) | waited
    runs, first = rows.groupby(begins.cumsum()), rows[begins].copy()
    first[_SUMMED] = runs[_SUMMED].sum().to_numpy()
    first["Finish"] = runs["Finish"].max().to_numpy()
    return first
