"""What each quote does to a plan: what it gains, and which firm orders it makes late."""

import graphlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pcsched.analysis.edits import affordable, judge_groups, placings
from pcsched.analysis.timetable import Timetable
from pcsched.decoder import time_plans
from pcsched.model.arrays import Arrays
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.population import stack

_MOST_TRIES = 240
_MOST_QUOTES = 200


def order_finishes(arrays: Arrays, plans: Sequence[Ints]) -> Floats:
    """[plan, row of Orders]: the hour at which it is done, or 0 where none of it is made."""
    genes = stack(plans)[:, : max(map(len, plans))]
    finish = time_plans(arrays, genes).finish
    plan, position = np.nonzero(genes >= 0)
    found = np.zeros((len(plans), len(arrays.labels.carried)))
    operations = arrays.operation[genes[plan, position]]
    done = finish[plan, position] + arrays.wait[operations]
    np.maximum.at(found, (plan, arrays.work.row[operations]), done)
    return found


def newly_late(arrays: Arrays, before: Floats, after: Floats) -> tuple[str, ...]:
    """The firm orders that are late with the finishes `after` only, the latest first."""
    book = arrays.labels.book
    assert book is not None
    due = book["Due"].to_numpy() + 24 * EPS
    rows = np.flatnonzero(book["Firm"].to_numpy() & (after > due) & (before <= due))
    rows = rows[np.argsort((due - after)[rows], kind="stable")]
    return tuple(dict.fromkeys(book["Order"].to_numpy()[rows].tolist()))


def weigh_quotes(table: Timetable, effort: float = 1.0) -> pd.DataFrame:
    """A row for each quote with something to make, under its row of Orders.

    `effort` multiplies the number of plans that are scored. Where that does not reach to every
    quote, those that are taken come first and then the most valuable; `Tried` says which.
    """
    arrays, work = table.arrays, table.arrays.work
    jobs = (
        np.flatnonzero(arrays.min_units[work.first[:-1]] == 0) if work.has_orders else work.job[:0]
    )
    made = np.bincount(work.job[table.operations], minlength=len(work.jobs))
    taken = made[jobs] == np.diff(work.first)[jobs]
    value = np.bincount(work.job, arrays.value, len(work.jobs))[jobs]
    plans = int(effort * affordable(arrays, len(table.genes)))
    cost = np.where(taken, 2, 4)
    queue = np.lexsort((-value, ~taken))[: int(effort * _MOST_QUOTES)]
    queue = queue[np.cumsum(cost[queue]) <= max(plans, 4)]
    tries = min(plans // max(int((~taken[queue]).sum()), 1), _MOST_TRIES)
    groups = [
        [_without(table, jobs[at])] if taken[at] else _with(table, jobs[at], max(tries, 2))
        for at in queue.tolist()
    ]
    gains = judge_groups(arrays, table.genes, groups)
    best = [group[gain.argmax()] for group, gain in zip(groups, gains, strict=True)]
    planned, *others = order_finishes(arrays, [table.genes, *best])
    rows = work.row[work.first[jobs]]
    gain, finish = np.full(len(jobs), np.nan), np.where(taken, planned[rows], np.nan)
    late: list[tuple[str, ...]] = [()] * len(jobs)
    for at, changes, other in zip(queue.tolist(), gains, others, strict=True):
        if np.isfinite(change := changes.max()):
            without, with_it = (other, planned) if taken[at] else (planned, other)
            gain[at], finish[at] = -change if taken[at] else change, with_it[rows[at]]
            late[at] = newly_late(arrays, without, with_it)
    columns = {
        "Quote": [work.jobs[job] for job in jobs.tolist()],
        "Taken": taken,
        "Gain": gain.round(6) + 0.0,
        "Makes late": pd.Series(late, rows, object),
        "Finish": finish.round(9),
        "Tried": np.isin(np.arange(len(jobs)), queue),
    }
    return pd.DataFrame(columns, index=rows)


def _without(table: Timetable, job: int) -> Ints:
    """The plan without a job, and so without those that come after it."""
    work = table.arrays.work
    return table.genes[~np.isin(work.job[table.operations], _linked(work.pairs, job))]


def _with(table: Timetable, job: int, tries: int) -> list[Ints]:
    """Plans with a job, and so with any missing job that it comes after."""
    work = table.arrays.work
    missing = work.pairs[~np.isin(work.pairs[:, 0], work.job[table.operations])]
    jobs = _linked(missing[:, ::-1], job)
    sorter = graphlib.TopologicalSorter(dict.fromkeys(jobs, ()))
    for earlier, later in missing[np.isin(missing[:, 1], jobs)].tolist():
        sorter.add(later, earlier)
    steps = [np.arange(*work.first[each : each + 2]) for each in sorter.static_order()]
    return placings(table, np.concatenate(steps), tries)


def _linked(pairs: Ints, job: int) -> list[int]:
    """The job, and all that are reached from it along the pairs."""
    found, newest = {job}, {job}
    while newest := set(pairs[np.isin(pairs[:, 0], list(newest)), 1].tolist()) - found:
        found |= newest
    return sorted(found)
