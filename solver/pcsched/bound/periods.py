"""Deadlines and releases in the relaxation.

Time is cut into periods, and a unit's hours may be spread over any of them after its release.
Work done in a period is paid as if the unit were finished at the period's start. No real
schedule earns more than that, because its units finish after all their work.
"""

from dataclasses import dataclass

import numpy as np

from pcsched.bound.changeovers import quickest_entry
from pcsched.bound.programme import Programme
from pcsched.model.arrays import CAPITAL, LABOUR, Arrays
from pcsched.model.reach import OVERRUN, Reach
from pcsched.model.types import Floats, Ints
from pcsched.scoring.worth import deliver

_MOST_PERIODS = 400
_MOST_CELLS = 1_000_000
_JUST_AFTER = 1e-6


@dataclass(frozen=True, eq=False)
class Options:
    """The periods worth making each product in. The last period has no end and holds anything."""

    starts: Floats
    product: Ints
    period: Ints
    revenue: Floats
    points: Floats
    hours: Floats  # by product: a unit's labour and its share of the quickest changeover


def find_options(arrays: Arrays, reach: Reach, most: int) -> Options:
    """The finest periods that give no more than `most` options; a single one if none does."""
    horizon = _horizon(arrays, reach)
    count = min(_MOST_PERIODS, _MOST_CELLS // arrays.size)
    # Days, halved or doubled, so that deadlines fall on the periods' edges.
    step = 24 * 2.0 ** np.ceil(np.log2(max(horizon, 1e-3) / count / 24))
    while most and step < horizon:
        starts = np.unique(arrays.worked(np.arange(0, horizon + step, step)))
        options = _options(arrays, reach, starts)
        if len(options.product) <= most:
            return options
        step *= 2
    return _options(arrays, reach, np.zeros(1))


def add_periods(programme: Programme, arrays: Arrays, options: Options, work: Ints) -> Ints:
    """Limit the hours in each period; `work` has a column per option. Gives the rows that each
    option draws its hours from, as [has a release, period]."""
    lengths = np.diff(options.starts)
    capacity = programme.rows(high=np.append(lengths, np.inf))
    # A product with no release can use any earlier period's hours, so those are carried forward.
    pool = programme.rows(high=np.append(np.zeros(len(lengths)), np.inf))
    pooled, carried, saved = (programme.columns(np.zeros(len(lengths))) for _ in range(3))
    programme.put(capacity[:-1], pooled, 1)
    programme.put(pool[:-1], pooled, -1)
    programme.put(pool[:-1], carried, 1)
    programme.put(pool[1:], carried, -1)
    # The first product of the plan may skip its changeover, in whichever period it is made.
    programme.put(capacity[:-1], saved, -1)
    programme.put(programme.rows(high=quickest_entry(arrays).saving), saved, 1)
    rows = np.array([pool, capacity])
    released = (arrays.ready[options.product] > 0).astype(int)
    programme.put(rows[released, options.period], work, options.hours[options.product])
    return rows


def _horizon(arrays: Arrays, reach: Reach) -> float:
    """The clock hour after which finer periods would tell little more."""
    each = arrays.labour + arrays.changeovers.hours.max()
    busy = min(arrays.available[LABOUR], reach.most @ each, reach.longest * each.max())
    end = arrays.clock(np.array(arrays.ready.max() + busy))
    penalty = np.where(reach.least > 0, 0, arrays.late_penalty)
    worthless = 24 * (arrays.deadline + 1 / np.maximum(penalty, 1e-12))
    settled = np.minimum(worthless, arrays.last_accepted_hour)
    return float(min(end, settled[np.isfinite(settled)].max(initial=0)))


def _options(arrays: Arrays, reach: Reach, starts: Floats) -> Options:
    products, last = np.arange(arrays.size)[:, None], len(starts) - 1
    labour, ready = arrays.labour[:, None], arrays.ready[:, None]
    finish = np.maximum(starts + _JUST_AFTER * (labour > 0), ready + labour)
    delivery = deliver(arrays, products, arrays.clock(finish))
    revenue = arrays.fitness(delivery.income, delivery.points)
    if arrays.allow_returns:  # a unit whose penalty passes its price does better by coming back
        revenue = np.where(
            np.isfinite(arrays.last_accepted_hour)[:, None], revenue.clip(0), revenue
        )
    allowed = (finish <= reach.cutoff[:, None] + OVERRUN) & (reach.most > 0)[:, None]
    allowed[:, :-1] &= starts[1:] > ready
    same_as_next = np.zeros_like(allowed)
    same_as_next[:, :-1] = (np.diff(revenue) == 0) & (np.diff(delivery.points) == 0)
    same_as_next[:, :-1] &= allowed[:, 1:]
    # From where a product stops paying, or stops losing, one option without a time limit will do.
    settled = np.logical_and.accumulate(same_as_next[:, -2::-1], axis=1)[:, ::-1]
    spare = np.ones_like(allowed)
    spare[:, :-1] = settled
    if not arrays.min_satisfaction:
        unpaid = revenue <= arrays.weight * arrays.use[CAPITAL, :, None]
        spare |= unpaid & (reach.least == 0)[:, None]
    spare &= allowed
    timed = allowed & (spare.cumsum(axis=1) == 0) & ~(same_as_next & (ready == 0))
    product, period = np.nonzero(timed | (spare & (spare.cumsum(axis=1) == 1)))
    share = quickest_entry(arrays).hours / np.maximum(reach.most, 1)
    return Options(
        starts,
        product,
        np.where(spare[product, period], last, period),
        revenue[product, period],
        delivery.points[product, period],
        np.where(arrays.labour > 0, arrays.labour + share, 0),
    )
