"""Promises: whether to take each quote, and the earliest date for a new order."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from pcsched.analysis.edits import NOWHERE, swapped
from pcsched.analysis.holding import with_freeze
from pcsched.analysis.quotes import order_finishes, weigh_quotes
from pcsched.analysis.remembering import with_work_under_way
from pcsched.analysis.timetable import Timetable
from pcsched.decoder import dispatch, time_plans
from pcsched.model.faults import Fault, InputError
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.types import EPS, Floats, Ints
from pcsched.model.values import as_name
from pcsched.scoring.pins import NOISE, plan_misses
from pcsched.scoring.plan import Plan, build_plan, read_chromosome
from pcsched.scoring.population import cut

NEW_ORDER = "New order"
_QUOTE_EFFORT = 2.0
_MOST_PLACED, _MOST_PLACED_CELLS = 200, 60_000
"""So many operations are fitted in one by one, or fewer in a long plan. The rest go at its end."""
_TRIED_CELLS, _MOST_CELLS_AT_ONCE, _LEAST_TRIES = 6_000_000, 1_000_000, 8
"""Places times genes that are decoded, for the whole order and in one pass."""


class _Trial(NamedTuple):
    flaws: int  # 2 if it harms an order or pushes a pin, and 1 more if it passes a limit
    finish: float
    genes: Ints


@dataclass(frozen=True, eq=False)
class Promise:
    """`finish` is in hours from the start of day 1, with any last Wait. It is None if the order
    would pass a limit, and `reason` then says which. `plan` holds the new order under the name
    `order`, and is a plan of `problem`. `from_stock` is the quantity that needs no making."""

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
    Work that is under way, or within FreezeHours, stays ahead. The new order gets only the stock
    that no firm order needs."""
    wider, name = _with_order(problem, as_name(product), quantity)
    genes = read_chromosome(wider, plan.genes)
    arrays = with_freeze(with_work_under_way(wider, plan.genes), genes)
    work, row = arrays.work, len(arrays.labels.carried) - 1
    assert work.stock is not None
    new, latest = np.flatnonzero(work.row == row), _promised(Timetable(arrays, genes))
    count = min(_MOST_PLACED, max(_MOST_PLACED_CELLS // (len(genes) + 1), 4))
    cells = min(_TRIED_CELLS // max(len(new[:count]), 1), _MOST_CELLS_AT_ONCE)
    tries = max(cells // (len(genes) + 1), _LEAST_TRIES)
    for operation in new[:count].tolist():
        genes = _fit_in(Timetable(arrays, genes), operation, latest, tries)
    rest = arrays.quickest[new[count:]]
    found = build_plan(arrays_of(wider), dispatch(arrays, np.append(genes, rest), len(genes)))
    if found.cut:
        limits = " and ".join(limit.label for limit in found.cut.limits)
        reason = f"It does not fit beside the planned work: there is too little {limits}."
        return Promise(None, None, name, float(work.stock[row]), wider, reason)
    assert found.orders is not None
    finish = np.fmax(found.orders["Finish"].iloc[-1], arrays.now)  # NaN if it is all in stock
    return Promise(float(finish), found, name, float(work.stock[row]), wider)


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
    if wider.orders is None or not (wider.orders["Quantity"].iloc[-1] or 0) > 0:
        raise InputError([Fault("A new order needs a Quantity above 0.")])
    return wider, name


def _promised(table: Timetable) -> Floats:
    """The latest finish that each operation may have, for its own sake."""
    arrays, firm = table.arrays, table.arrays.min_units > 0
    planned = order_finishes(arrays, [table.genes])[0, arrays.work.row]
    latest = np.where(firm, np.maximum(arrays.due, planned - arrays.wait), np.inf)
    accepted = arrays.last_accepted_hour
    kept = table.operations[table.finish <= accepted[table.operations] + 24 * EPS]
    kept = kept[firm[kept] | (not arrays.allow_returns)]
    latest[kept] = np.minimum(latest[kept], accepted[kept])
    return latest


def _fit_in(table: Timetable, operation: int, latest: Floats, tries: int) -> Ints:
    """The plan with an operation at its earliest harmless place. Holds it there in `latest`."""
    found = [_earliest(table, operation, latest, tries)]
    # A gene that starts before the step ahead of this one, but could wait, is passed this way.
    if (gap := table.first_gap_for(operation)) > table.first_gap:
        table.hasten(gap - 1)
        found.append(_earliest(table, operation, latest, tries))
    best = min(found, key=lambda trial: (trial.flaws, round(trial.finish, 6)))
    latest[operation] = best.finish
    return best.genes


def _earliest(table: Timetable, operation: int, latest: Floats, tries: int) -> _Trial:
    """The places are taken by their finish, up to the first that holds nothing up. Where they are
    more than `tries`, every so many are tried, and then those just before the best of them."""
    arrays = table.arrays
    gaps, genes = table.places(operation, table.first_gap_for(operation))
    fit = table.fit(gaps, genes)
    queue = np.lexsort((fit.added, fit.finish.round(6)))
    queue = queue[: fit.is_last[queue].argmax() + 1]
    miss = plan_misses(arrays, table.genes, table.start)
    thriftiest = (fit.added + arrays.hours[genes]).argmin()  # in case the others pass a limit
    while True:
        stride = math.ceil(len(queue) / tries)
        tried = np.append(queue[::-stride][::-1], thriftiest)
        plans = swapped(table.genes, genes[tried], gaps[tried], 0 * tried + NOWHERE)
        changeover, finish, start = time_plans(arrays, plans)
        harms = (finish > latest[arrays.operation[plans]] + 24 * EPS).any(axis=1)
        harms |= plan_misses(arrays, plans, start) > miss + NOISE
        flaws = 2 * harms + ~cut(arrays, plans, changeover)[:, -1]
        best = int(flaws.argmin())
        if stride == 1 or best == len(tried) - 1:
            return _Trial(int(flaws[best]), float(fit.finish[tried[best]]), plans[best])
        queue = queue[: (queue == tried[best]).argmax() + 1][-stride:]
