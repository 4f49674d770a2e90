"""Each line's work against its open hours, with no plan made."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pcsched import Problem
from pcsched.model.arrays import SLOTS
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Floats
from pcsched.wording import amount, counted, figure
from pcsched_xl.sheets.words import duration, line_label, sentence

_FAR_TOO_MUCH, _FAR_TOO_LITTLE = 2, 0.01  # shares of the open hours


def counts_of(problem: Problem) -> Floats:
    """How often each operation counts: a quote's not at all, and a product's at least once."""
    arrays = arrays_of(problem)
    if arrays.work.has_orders:
        return arrays.min_units
    return np.minimum(np.maximum(arrays.min_units, 1), arrays.max_units)


def shared_hours(problem: Problem) -> Floats:
    """By gene: its line's hours, if the lines that can do a step finish it together."""
    arrays = arrays_of(problem)
    hours = arrays.hours + arrays.work.modes.setup
    pace = np.bincount(arrays.operation, 1 / np.maximum(hours, 1e-12), arrays.size)
    shares: Floats = (counts_of(problem) / pace)[arrays.operation]
    return shares


def line_loads(problem: Problem) -> pd.DataFrame:
    """For each line its Work, the part that is Due by some deadline, its Open hours up to the last
    deadline, the Load that those two make, and the hour when it would be Through without a gap.

    Lines that can do the same step share it so that they finish together.
    """
    arrays, counts = arrays_of(problem), counts_of(problem)
    every, share = np.arange(arrays.line_count), shared_hours(problem)
    deadlines = 24 * arrays.deadline[arrays.last_step]
    dated = np.isfinite(deadlines) & (counts > 0)
    work, due = (
        np.bincount(arrays.line, each, len(every)).round(9)
        for each in (share, share * dated[arrays.operation])
    )
    begun, open_hours = arrays.worked(arrays.free_from, every), np.full(len(every), np.nan)
    if dated.any():
        open_hours = np.maximum(arrays.worked_by_line(deadlines[dated].max()) - begun, 0)
    return pd.DataFrame(
        {
            "Line": arrays.work.lines or ["The line"],
            "Work": work,
            "Due": due,
            "Open": open_hours,
            "Load": due / np.where(open_hours > 0, open_hours, np.nan),
            "Through": np.where(work > 0, arrays.clock(begun + work, every), np.nan),
        }
    )


def what_counts(problem: Problem) -> str:
    arrays = arrays_of(problem)
    what = "the firm orders" if arrays.work.has_orders else "one unit of each product"
    what += ", or its Min units" * bool(not arrays.work.has_orders and arrays.min_units.any())
    shared = " A step that several lines can do is shared among them."
    return f"The work is {what}, with set-ups but no changeovers." + shared * (
        len(arrays.hours) > arrays.size
    )


def verdict(problem: Problem, loads: pd.DataFrame) -> tuple[str, bool]:
    """How the busiest line stands, and whether that is past belief."""
    if not loads["Work"].any():
        return "There is no work that must be done.", False
    dated = loads["Load"].any()
    line, work, due, open_hours, load, _ = loads.iloc[loads["Load" if dated else "Work"].argmax()]
    name = sentence(line_label(line)) + ", the busiest line," * (len(loads) > 1)
    if not dated:
        why = "has no deadline" if math.isnan(open_hours) else "has no open hour left to do it in"
        return f"{name} has {duration(work)} of work, and {why}.", False
    said = f"{name} has {duration(due)} of work for {duration(open_hours)} open until the last "
    if problem.orders is None:  # the plan chooses what to make, so any load is believable
        return f"{said}deadline, if every product is made.", False
    if load > _FAR_TOO_MUCH:
        advice = "Are minutes being read as hours, or a batch's time as one piece's?"
        return f"{said}deadline: {figure(round(load, 1))} times as much. {advice}", True
    if load < _FAR_TOO_LITTLE:
        advice = "Are the times or quantities in too small a unit, or is a date far off?"
        return f"{said}deadline: under 1%. {advice}", True
    return f"{said}deadline: {load:.0%}." + " Some orders will be late." * int(load > 1), False


def limits(problem: Problem) -> Iterator[str]:
    """What each limit that is set allows."""
    arrays, counts = arrays_of(problem), counts_of(problem)
    for at in arrays.limited if arrays.size else ():
        (_, label, unit), available = arrays.limit_names[at], arrays.available[at]
        said = f"{sentence(label)}: {amount(available, unit)} available."
        if arrays.work.has_orders:
            yield f"{said} The firm orders need {amount(arrays.use[at] @ counts, unit)}."
        elif at != SLOTS and (mean := arrays.use[at].mean()):
            enough = counted(math.floor(available / mean), "such unit")
            yield f"{said} An average unit takes {amount(mean, unit)}, so that allows {enough}."
        else:
            yield said
