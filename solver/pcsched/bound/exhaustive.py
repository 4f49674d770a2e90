"""Every plan of a small problem, by dynamic programming.

Partial plans grow one unit at a time. Of those with the same units and the same last product,
one that is no earlier and no better than another is dropped.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.scoring.worth import deliver

_MOST_MIXES = 2**18
_MOST_UNITS = 300


class Partials(NamedTuple):
    """Partial plans of one length. `mix` holds the units of each product as mixed-radix digits."""

    parent: Ints
    last: Ints
    mix: Ints
    time: Floats  # hours worked
    release: Floats  # the latest release so far, on the clock
    changeover: Floats
    profit: Floats
    points: Floats

    def take(self, rows: Ints) -> "Partials":
        return Partials._make(column[rows] for column in self)


@dataclass(frozen=True, eq=False)
class Census:
    """The feasible plans that were not dropped. The best is among them, if there is any plan."""

    layers: list[Partials]
    length: Ints
    row: Ints
    profit: Floats
    points: Floats

    def genes(self, index: int) -> Ints:
        genes, row = [], self.row[index]
        for layer in self.layers[self.length[index] : 0 : -1]:
            genes.append(layer.last[row])
            row = layer.parent[row]
        return np.array(genes[::-1], np.int64)


def take_census(
    arrays: Arrays, reach: Reach, budget: float, stop: Callable[[], bool], *, trade_offs: bool
) -> Census | None:
    """None if it takes more than `budget` partial plans. With `trade_offs`, every best balance of
    profit and satisfaction is kept, not just the best fitness."""
    if np.log2(reach.most + 1).sum() > np.log2(_MOST_MIXES) or reach.longest > _MOST_UNITS:
        return None
    radix = np.cumprod(np.append(1, reach.most + 1))
    whole, real = np.zeros(1, np.int64), np.zeros(1)
    layers = [Partials(whole, whole + NO_GENE, whole, real, real, real, real, real)]
    products = np.flatnonzero(reach.most + reach.least)
    found = [(whole[:0], whole[:0], real[:0], real[:0])]
    while len(layers[-1].mix):
        plans = layers[-1]
        budget -= len(plans.mix) * len(products)
        if budget < 0 or stop():
            return None
        units = plans.mix[:, None] % radix[products + 1] // radix[products]
        complete = (units >= reach.least[products]).all(axis=1)
        complete &= (units > 0).sum(axis=1) >= arrays.min_distinct
        complete &= plans.points >= arrays.min_satisfaction
        if len(layers) > len(arrays.frozen):
            rows = np.flatnonzero(complete)
            found.append((0 * rows + len(layers) - 1, rows, plans.profit[rows], plans.points[rows]))
        parent, column = np.nonzero(_may_follow(arrays, reach, products, units, len(layers) - 1))
        used = units @ arrays.use[np.ix_(arrays.limited, products)].T
        grown = _grow(arrays, plans.take(parent), parent, products[column], used[parent], radix)
        layers.append(_undominated(arrays, grown, trade_offs))
    length, row, profit, points = map(np.concatenate, zip(*found, strict=True))
    return Census(layers, length, row, profit, points)


def _may_follow(arrays: Arrays, reach: Reach, products: Ints, units: Ints, length: int) -> Bools:
    """Which products Max units, Frozen and After let each partial plan go on with."""
    allowed = units < reach.most[products]
    if length < len(arrays.frozen):
        allowed &= products == arrays.frozen[length]
    column = {product: index for index, product in enumerate(products.tolist())}
    for earlier, later in reach.order:
        if reach.most[later]:
            allowed[:, column[later]] &= units[:, column[earlier]] >= max(reach.least[earlier], 1)
            allowed[:, column[earlier]] &= units[:, column[later]] == 0
    return allowed


def _grow(
    arrays: Arrays, plans: Partials, parent: Ints, product: Ints, used: Floats, radix: Ints
) -> Partials:
    changeover = arrays.changeovers.between(plans.last, product)
    hours = changeover + arrays.labour[product]
    time = np.maximum(plans.time, arrays.ready[product]) + hours
    release = np.maximum(plans.release, arrays.release[product])
    delivery = deliver(arrays, product, np.maximum(arrays.clock(time), release))
    grown = Partials(
        parent,
        product,
        plans.mix + radix[product],
        time,
        release,
        plans.changeover + changeover,
        plans.profit + delivery.income - arrays.cost[product] - arrays.running_cost[0] * hours,
        plans.points + delivery.points,
    )
    limits, forbidden = arrays.limited, not arrays.allow_returns
    used += arrays.use[limits].T[product] + np.outer(
        grown.changeover, arrays.changeover_use[limits]
    )
    fits = ~(used > arrays.ceiling[limits]).any(axis=1) & ~(delivery.returned & forbidden)
    return grown.take(np.flatnonzero(fits))


def _undominated(arrays: Arrays, plans: Partials, trade_offs: bool) -> Partials:
    time = plans.time.round(9)
    alike: list[Ints | Floats] = [plans.mix * arrays.size + plans.last]
    if trade_offs or arrays.min_satisfaction:
        alike.append(plans.points.round(9))
    if arrays.has_releases and arrays.changeover_use[arrays.limited].any():
        alike.append(plans.changeover.round(9))  # earlier no longer means less changeover
    if _later_can_pay(arrays):
        alike.append(time)
    value = plans.profit if trade_offs else arrays.fitness(plans.profit, plans.points)
    rank = np.unique(value.round(9), return_inverse=True)[1]
    order = np.lexsort((-rank, time, *alike))
    changes = np.any([np.diff(key[order], prepend=-1) != 0 for key in alike], axis=0)
    # Ranks that rise from group to group let one running maximum serve every group.
    merit = np.cumsum(changes) * len(rank) + rank[order]
    return plans.take(order[np.diff(np.maximum.accumulate(merit), prepend=-1) > 0])


def _later_can_pay(arrays: Arrays) -> bool:
    """Whether some unit's penalty can pass its price, so that being returned is a relief."""
    comes_back = np.isfinite(arrays.last_accepted_hour)
    worst = arrays.late_penalty[comes_back] * arrays.return_after[comes_back]
    return arrays.allow_returns and bool((worst > 1).any())
