"""The flat records that the compiled code reads and writes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Floats, Ints

Records = NDArray[Any]
Record = Any

OLD = -1
"""In a piece: the piece is a stretch of the present plan, not new units."""
LATE, DISTINCT, POINTS, FIRST_LIMIT = range(4)
"""The rules that a plan may break for a while, at a price. The limits follow in order."""


def _record(floats: str, ints: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in ints.split()]
    return np.dtype(fields, align=True)


# Times are hours worked, except `deadline`, which is a day on the clock.
# `value` is the fitness of a unit on time, `worth` what a return loses, `penalty` a day late.
PRODUCT = _record(
    "labour ready due cutoff returns deadline value worth penalty toll",
    "group least most",
)
RULES = _record(
    "points points_loss points_weight min_satisfaction hour_cost hour_toll margin span weekly",
    "min_distinct frozen whole_days",
)
# All but `finish` are running totals up to this unit, so a stretch's total is one subtraction.
# `delay` and `advance` are the fitness lost or won for each hour that the units are moved.
UNIT = _record("finish changeover wait overrun loss lost_points delay advance", "product group")
PIECE = _record("estimate", "start stop product")
# The move under trial, then the plan's totals, then the annealer's controls.
STATUS = _record(
    "gain guided_gain fitness best temperature toll_share",
    "start tail pieces added add_count dropped drop_count length distinct best_length",
)


class Tables(NamedTuple):
    """The problem. One extra product stands at both ends of every plan."""

    products: Records
    rules: Records
    changeover: Floats
    use: Floats  # [product, limit that is set]; the last row is a changeover hour's use
    ceiling: Floats
    spells: Floats  # the calendar: opens, worked by open, worked by close; empty without one
    link_start: Ints  # j's earlier products are links[link_start[2j]:link_start[2j + 1]],
    links: Ints  # and its later ones follow, up to link_start[2j + 2]
    candidates: Ints  # products to try adding, the promising ones more than once


class State(NamedTuple):
    """One plan under improvement. Its units stand at positions 1 to `length`."""

    status: Records
    units: Records
    made: Ints  # units by product
    extent: Ints  # [product, first or last position]; kept only where there is precedence
    seen: NDArray[np.bool_]
    used: Floats
    fines: Floats  # by rule: the price of breaking it by one
    pieces: Records
    scratch: Ints
    best: Ints
    random: NDArray[np.uint64]


def build_tables(arrays: Arrays, reach: Reach, prices: Prices) -> Tables:
    products = _products(arrays, reach, prices)
    calendar = arrays.calendars[0]
    spells = np.zeros((3, 0))
    rules = np.zeros(1, RULES)
    if calendar:
        spells = np.array([calendar.opens, calendar.worked_by_open, calendar.worked_by_close])
        rules["span"], rules["weekly"] = calendar.span, calendar.weekly
    rules["points"], rules["points_loss"] = arrays.points, arrays.points_loss
    rules["points_weight"], rules["min_satisfaction"] = 1 - arrays.weight, arrays.min_satisfaction
    rules["hour_cost"], rules["hour_toll"] = (
        arrays.weight * arrays.running_cost[0],
        prices.changeover,
    )
    rules["min_distinct"], rules["frozen"] = arrays.min_distinct, len(arrays.frozen)
    rules["whole_days"] = arrays.whole_days
    if calendar or arrays.whole_days:  # lateness comes in steps, which rates per hour miss
        rules["margin"] = 2 * (products["penalty"].max() + (1 - arrays.weight) * arrays.points_loss)
    use = np.column_stack([arrays.use, arrays.changeover_use])[arrays.limited].T.copy()
    owner = np.concatenate([2 * arrays.later, 2 * arrays.earlier + 1])
    by_owner = np.argsort(owner, kind="stable")
    return Tables(
        products,
        rules,
        np.pad(arrays.changeovers.hours, ((0, 0), (0, 1))),
        use,
        arrays.ceiling[arrays.limited],
        spells,
        np.searchsorted(owner[by_owner], np.arange(2 * arrays.size + 1)),
        np.concatenate([arrays.earlier, arrays.later])[by_owner],
        _candidates(products[:-1]),
    )


def new_state(tables: Tables, capacity: int, seed: int) -> State:
    size = len(tables.products)
    return State(
        np.zeros(1, STATUS),
        np.zeros(capacity + 2, UNIT),
        np.zeros(size, np.int64),
        np.zeros((size, 2), np.int64),
        np.zeros(size, bool),
        np.zeros(len(tables.ceiling)),
        np.zeros(FIRST_LIMIT + len(tables.ceiling)),
        np.zeros(4, PIECE),
        np.zeros(capacity + 2, np.int64),
        np.zeros(capacity + 2, np.int64),
        np.array([seed], np.uint64),
    )


def _products(arrays: Arrays, reach: Reach, prices: Prices) -> Records:
    worth = arrays.fitness(arrays.price, np.full(arrays.size, arrays.points))
    columns = {
        "labour": arrays.labour,
        "ready": arrays.ready,
        "due": arrays.worked(24 * arrays.deadline),
        "cutoff": reach.cutoff,
        "returns": arrays.worked(arrays.last_accepted_hour),
        "deadline": arrays.deadline,
        "value": arrays.value,
        "worth": worth,
        "penalty": arrays.weight * arrays.price * arrays.late_penalty,
        "toll": prices.unit,
        "group": arrays.changeovers.group,
        "least": reach.least,
        "most": reach.most,
    }
    products = np.zeros(arrays.size + 1, PRODUCT)
    for name, values in columns.items():
        products[name][:-1] = values
    products["group"][-1] = len(arrays.changeovers.hours) - 1
    return products


def _candidates(products: Records) -> Ints:
    """Every product whose count is free; four times over if it nearly pays its toll."""
    free = products["most"] > products["least"]
    promising = products["value"] >= 0.7 * products["toll"]
    return np.repeat(np.arange(len(products)), free * (1 + 3 * promising))
