"""From a `Problem` to its `Arrays`."""

from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from pcsched.model.arrays import CORE_LIMITS, Arrays, Labels, LimitName
from pcsched.model.calendar import closing_hours, opening_hours
from pcsched.model.changeovers import resolve_changeovers
from pcsched.model.orders import carried_columns
from pcsched.model.pinning import with_starts
from pcsched.model.problem import Problem, checked
from pcsched.model.setups import Changeovers
from pcsched.model.tables import Columns
from pcsched.model.types import Floats, Ints

_BUILT: WeakKeyDictionary[Problem, Arrays] = WeakKeyDictionary()


def arrays_of(problem: Problem) -> Arrays:
    """The problem's numeric form, which is for this package alone."""
    if problem not in _BUILT:
        _BUILT[problem] = with_starts(_build(problem))
    return _BUILT[problem]


def _build(problem: Problem) -> Arrays:
    products, orders, lines, work, calendars, *_ = checked(problem)
    rows, start = orders or products, problem.start_date
    is_last = np.diff(work.job, append=-1) != 0

    def own(name: str, blank: float | None = 0.0) -> Floats:
        """The order's value, or else the product's, or else the general one."""
        values = _filled(products, name, np.inf if blank is None else blank)[work.product]
        given = _filled(rows, name, np.nan)[work.row]
        return np.where(np.isnan(given), values, given)

    def used(name: str) -> Floats:
        return _filled(products, name, 0.0)[work.product] * work.pieces * work.opens_route

    now, frozen = checked(problem).state.now, checked(problem).state.frozen.genes
    free_from = np.maximum(opening_hours(lines["Free from"], start), now)
    release = np.maximum(opening_hours(rows["Release"], start)[work.row], free_from.min())
    release = np.maximum(release, now + work.lead)
    running = np.append(work.running, work.begun)
    running = running[~np.isin(running, frozen)]
    priority = _filled(rows, "Priority", 1.0)[work.row] if orders else np.ones(len(work.job))
    available = [
        problem.labour_available,
        problem.material_available,
        problem.capital_available,
        problem.slots,
        *problem.resources.values(),
    ]
    fixed_use = [0 * release, used("Material"), used("Cost"), 0 * release + 1]
    hourly_use = np.zeros((len(available), len(free_from)))
    hourly_use[0] = 1
    hourly_use[2] = _filled(lines, "Running cost", problem.running_cost_per_hour)
    return Arrays(
        work=work,
        labels=_labels(problem),
        objective=problem.aim,
        hours=work.modes.hours,
        wait=work.wait,
        price=own("Price") * work.quantity * is_last,
        deadline=np.where(is_last, closing_hours(rows["Deadline"], start)[work.row] / 24, np.inf),
        release=release,
        own_release=release,
        late_penalty=own("Late penalty", problem.late_penalty_per_day) * priority,
        return_after=own("Return after", problem.return_after_days),
        priority=priority,
        share=work.share * is_last,
        min_units=_filled(rows, "Firm", 1.0)[work.row] if orders else own("Min units"),
        max_units=np.ones(len(work.job)) if orders else own("Max units", None),
        tool=work.sole_tool,
        crews=checked(problem).crews,
        stock=checked(problem).stock,
        earlier=work.first[work.pairs[:, 0] + 1] - 1,
        later=work.first[work.pairs[:, 1]],
        frozen=np.append(frozen, running),
        running=running,
        limit_names=(*CORE_LIMITS, *(LimitName(name, name, "") for name in problem.resources)),
        available=np.array([np.inf if limit is None else limit for limit in available], float),
        fixed_use=np.array([*fixed_use, *map(used, problem.resources)]),
        hourly_use=hourly_use,
        changeovers=_changeovers(problem),
        calendars=calendars,
        now=now,
        free_from=free_from,
        start_date=start,
        min_distinct=problem.min_distinct or 0,
        points=problem.satisfaction_points,
        points_loss=problem.satisfaction_loss_per_day,
        weight=problem.profit_weight,
        whole_days=problem.whole_days,
        allow_returns=problem.allow_returns,
    )


def _filled(table: Columns, name: str, blank: float) -> Floats:
    values = np.array(table[name], float)
    return np.where(np.isnan(values), blank, values)


def changeover_tables(problem: Problem) -> tuple[Ints, Floats, Ints]:
    """Each product's group, the hours as [table, from group, to group], and each line's table."""
    products, _, lines, *_ = checked(problem)
    general = problem.changeover_hours, problem.family_changeover_hours
    return resolve_changeovers(problem.changeovers, products, lines, *general)


def _changeovers(problem: Problem) -> Changeovers:
    products, _, lines, work, *_ = checked(problem)
    group, hours, table = changeover_tables(problem)
    product_at = {name: at for at, name in enumerate(products["Product"])}
    first = np.array([product_at.get(name, -1) for name in lines["Set up for"]], np.int64)
    first_group = np.where(first < 0, hours.shape[1] - 1, np.append(group, 0)[first])
    return Changeovers(
        work, group[work.product], work.modes.setup, hours, table, first, first_group
    )


def _labels(problem: Problem) -> Labels:
    products, orders, _, work, *_ = checked(problem)
    book, carried = None, problem.products[[]]
    if orders is not None and problem.orders is not None:
        book = pd.DataFrame({name: orders[name] for name in ("Order", "Product", "Quantity")})
        book["From stock"], book["Firm"] = work.stock, np.array(orders["Firm"], bool)
        book["Priority"] = orders["Priority"]
        book["Due"] = closing_hours(orders["Deadline"], problem.start_date)
        carried = carried_columns(problem.orders)
    return Labels(products["Product"], products["Family"], book, carried)
