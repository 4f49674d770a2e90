"""Promises: whether to take each quote, and the earliest date for a new order."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pcsched.analysis.edits import NOWHERE, swapped
from pcsched.analysis.quotes import weigh_quotes
from pcsched.analysis.timetable import Timetable
from pcsched.model.calendar import opening_hours
from pcsched.model.faults import Fault, InputError
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.types import EPS, Floats, Ints
from pcsched.model.values import as_name
from pcsched.scoring.plan import Plan, build_plan, read_chromosome
from pcsched.scoring.population import cut
from pcsched.scoring.timing import changeover_hours, find_waits, finish_hours, waves

NEW_ORDER = "New order"
_QUOTE_EFFORT = 2.0
_CHECKED_PLACES = 6
_MOST_PLACED, _MOST_PLACED_CELLS = 200, 60_000
"""So many operations are fitted in one by one, or fewer in a long plan. The rest go at its end."""


@dataclass(frozen=True, eq=False)
class Promise:
    """`finish` is in hours from the start of day 1. It is None if the order would pass a limit,
    and `reason` then says which. `plan` holds the new order under the name `order`, and is a plan
    of `problem`. `from_stock` is the quantity that needs no making."""

    finish: float | None
    plan: Plan | None
    order: str
    from_stock: float
    problem: Problem = field(repr=False)
    reason: str | None = None


def quote_effects(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each quote that has anything to make, under its row of Orders (from 0).

    The columns are Quote, Taken, Gain, Makes late, Finish and Tried. The plan is compared with
    itself without a quote that it takes, or with one that it leaves put in at the best place
    found. Gain is in fitness; it is NaN if the other plan would break a rule or a limit, or, in a
    very large book, was not Tried. Makes late holds the firm orders that are late only with it.
    """
    table = Timetable(arrays_of(problem), read_chromosome(problem, plan.genes))
    return weigh_quotes(table, _QUOTE_EFFORT)


def earliest_date(problem: Problem, plan: Plan, product: object, quantity: float) -> Promise:
    """The earliest finish for a new order that makes no firm order later than both its deadline
    and its finish in `plan`. Planned work may be pushed back, but keeps its lines and its order.
    The new order gets only the stock that no firm order needs."""
    wider, name = _with_order(problem, as_name(product), quantity)
    arrays, genes = arrays_of(wider), read_chromosome(wider, plan.genes)
    work, row = arrays.work, len(arrays.labels.carried) - 1
    assert work.stock is not None
    new, latest = np.flatnonzero(work.row == row), _promised(Timetable(arrays, genes))
    count = min(_MOST_PLACED, max(_MOST_PLACED_CELLS // (len(genes) + 1), 4))
    for operation in new[:count].tolist():
        genes = _fit_in(Timetable(arrays, genes), operation, latest)
    found = build_plan(arrays, _appended(Timetable(arrays, genes), new[count:]))
    if found.cut:
        limits = " and ".join(limit.label for limit in found.cut.limits)
        reason = f"It does not fit beside the planned work: there is too little {limits}."
        return Promise(None, None, name, float(work.stock[row]), wider, reason)
    finishes = found.schedule.loc[found.schedule["Row"] == row, "Finish"].to_numpy()
    finish = finishes.max() if len(new) else opening_hours([problem.now], problem.start_date)[0]
    return Promise(max(float(finish), 0.0), found, name, float(work.stock[row]), wider)


def _with_order(problem: Problem, product: str, quantity: float) -> tuple[Problem, str]:
    if problem.orders is None:
        raise InputError([Fault("A date for a new order needs an Orders table.", "Orders")])
    name, labels = NEW_ORDER, problem.orders["Order"].astype(str)
    while labels.str.startswith(name).any():
        name += "+"
    rows = problem.orders.astype(object).reset_index(drop=True)
    cells = {"Order": name, "Product": product, "Quantity": quantity}
    new_row = [[cells.get(header) for header in rows.columns]]
    rows = pd.concat([rows, pd.DataFrame(new_row, [len(rows)], rows.columns, object)])
    try:
        wider = problem.replace(orders=rows, objective=problem.aim)
    except InputError as error:  # the new row is in no table of the planner's
        new = ("Orders", len(rows) - 1)
        faults = [Fault(f.message) if (f.name, f.row) == new else f for f in error.faults]
        raise InputError(faults) from None
    if wider.orders is None or not wider.orders["Quantity"].iloc[-1]:
        raise InputError([Fault("A new order needs a Quantity above 0.")])
    return wider, name


def _promised(table: Timetable) -> Floats:
    """The latest finish that each operation may have, for its own sake."""
    arrays, rows = table.arrays, table.arrays.work.row
    now = np.zeros(len(arrays.labels.carried))
    np.maximum.at(now, rows[table.operations], table.finish)
    firm = arrays.min_units > 0
    latest = np.where(firm, np.maximum(24 * arrays.deadline, now[rows]), np.inf)
    accepted = arrays.last_accepted_hour
    kept = table.operations[table.finish <= accepted[table.operations] + 24 * EPS]
    kept = kept[firm[kept] | (not arrays.allow_returns)]
    latest[kept] = np.minimum(latest[kept], accepted[kept])
    return latest


def _latest_finishes(table: Timetable, latest: Floats) -> Floats:
    """How far each gene can slip, for its own sake and that of all that wait for it."""
    waits = np.column_stack(find_waits(table.arrays, table.genes))
    finish = np.append(np.maximum(latest[table.operations], table.finish), np.inf)
    for wave in reversed(waves(waits)):
        np.minimum.at(finish, waits[wave], table.start_for(finish[wave], wave)[:, None])
    return finish[:-1]


def _fit_in(table: Timetable, operation: int, latest: Floats) -> Ints:
    """The plan with an operation at its earliest harmless place. Holds it there in `latest`."""
    arrays, slipped = table.arrays, _latest_finishes(table, latest)
    plans = [_harmless(table, operation, slipped)]
    # A gene that starts before the step ahead of this one, but could wait, is passed this way.
    slipped = slipped[table.sort(table.start_for(slipped, np.arange(len(slipped))))]
    genes = np.vstack([*plans, _harmless(table, operation, slipped)])
    operations, changeover = genes // arrays.line_count, changeover_hours(arrays, genes)
    finish = finish_hours(arrays, genes, changeover + arrays.hours.take(genes))
    harms = (finish > latest[operations] + 24 * EPS).any(axis=1)
    own = finish[operations == operation]
    best = np.lexsort((own.round(6), ~cut(arrays, genes, changeover)[:, -1], harms))[0]
    latest[operation] = own[best]
    return np.asarray(genes[best])


def _harmless(table: Timetable, operation: int, slipped: Floats) -> Ints:
    """Plans with it where it seems to harm nothing: the earliest places, the one with the least
    changeover, and the earliest that holds nothing up at all."""
    arrays, (first_gap, ready) = table.arrays, table.ready(operation)
    gaps, lines = table.places(operation, first_gap)
    fit = table.fit(operation, gaps, lines, ready)
    start, work = np.append(table.start, 0.0), np.append(arrays.hours.take(table.genes), 0.0)
    resumes = arrays.worked(np.maximum(fit.finish, start[fit.follower]), lines)
    room = arrays.worked(np.append(slipped, np.inf)[fit.follower], lines) - resumes
    needed_by = np.append(table.start_for(slipped, np.arange(len(slipped))), np.inf)[fit.borrower]
    lends = (fit.finish <= needed_by + 1e-6) | (fit.borrower == fit.follower)
    places = np.flatnonzero((room >= fit.onward + work[fit.follower] - 1e-6) & lends)
    places = places[np.lexsort((fit.added[places], fit.finish[places].round(6)))]
    last = places[(fit.follower + fit.borrower == -2)[places]]
    least = places[(fit.added + arrays.hours[operation, lines])[places].argmin()]
    places = np.append(places[:_CHECKED_PLACES], [least, last[0]])
    new = operation * arrays.line_count + lines[places]
    return swapped(table.genes, new, gaps[places], 0 * new + NOWHERE)


def _appended(table: Timetable, operations: Ints) -> Ints:
    """Operations at the plan's end, each on the line whose work would then be over soonest."""
    arrays, genes = table.arrays, []
    free = arrays.free_from.copy()
    np.maximum.at(free, table.lines, table.finish)
    for operation in operations.tolist():
        ends = np.where(arrays.able[operation], free + arrays.hours[operation], np.inf)
        line = int(ends.argmin())
        free[line] = ends[line]
        genes.append(operation * arrays.line_count + line)
    return np.append(table.genes, np.array(genes, np.int64))
