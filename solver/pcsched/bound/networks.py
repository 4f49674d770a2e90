"""A line's time cut into ticks, for the best path through them.

Every time is rounded down, so each real plan has a path that is nowhere later and earns no less.
"""

from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.kernels import ANY, START, Labels, Network
from pcsched.bound.windows import Windows, changeover_cost, money_weight
from pcsched.model.arrays import CAPITAL
from pcsched.model.reach import Reach
from pcsched.model.types import Bools, Floats, Ints

_NEARLY = 1e-9


class Terms(NamedTuple):
    """What all the networks share. A job's revenue is `paid` on one of its steps. `limits` has a
    price for each limit, and the lines are cut into ticks up to the clock hour `horizon`."""

    windows: Windows
    reach: Reach
    paid: Bools
    limits: Floats
    horizon: float


class Lane(NamedTuple):
    """The network of one line, which stands for so many `lines` that are alike.

    `outside` is the most that each operation can gain there without being on the path: past the
    horizon, or for being shorter than a tick.
    """

    lines: int
    operations: Ints
    network: Network
    labels: Labels
    outside: Floats


def alike_lines(windows: Windows) -> dict[int, int]:
    """The first line of each kind, and how many there are of it."""
    arrays, changeovers = windows.arrays, windows.arrays.changeovers
    traits = [
        arrays.same_hours_as,
        arrays.free_from,
        arrays.running_cost,
        changeovers.first_product,
    ]
    kinds: dict[bytes, list[int]] = {}
    for line, key in enumerate(np.vstack([*traits, arrays.hours, arrays.able]).T):
        if windows.possible[:, line].any():
            kinds.setdefault(key.tobytes(), []).append(line)
    return {lines[0]: len(lines) for lines in kinds.values()}


def span(windows: Windows, horizon: float, line: int) -> float:
    """The hours that a line can work before the horizon."""
    return max(float(windows.arrays.worked(np.array(horizon), line) - windows.opening[line]), 0.0)


def sweep_steps(terms: Terms, line: int) -> float:
    """The steps that finding this line's path takes, with ticks of an hour."""
    windows, operations = terms.windows, np.flatnonzero(terms.windows.possible[:, line])
    classes, gene, *_ = _sources(terms, line, operations, operations[:0])
    until = windows.arrays.worked(windows.accepted_until[operations].clip(max=terms.horizon), line)
    hours = (until - windows.ready[operations, line]).clip(0)
    every_tick = len(operations) + effort.CLASS_STEPS * (classes.max() - ANY)
    further_ways = hours[gene].sum() - hours.sum()
    return float(
        every_tick * span(windows, terms.horizon, line) + effort.WAY_IN_STEPS * further_ways
    )


def build_lane(terms: Terms, line: int, count: int, tick: float, *, safe: bool) -> Lane:
    """Unless it is `safe`, hours go to the nearest tick. That gives better prices, and no bound."""
    windows, arrays = terms.windows, terms.windows.arrays
    every = np.flatnonzero(windows.possible[:, line])
    hours, opening = arrays.hours[every, line], windows.opening[line]
    ticks = np.arange(int(span(windows, terms.horizon, line) / tick) + 2)
    finish = windows.finish(every, line, opening + tick * ticks[:, None])
    revenue, _, allowed = windows.earnings(every, finish)
    prices = terms.limits + money_weight(arrays) * (np.arange(len(terms.limits)) == CAPITAL)
    hourly = prices @ arrays.hourly_use[:, line]
    gain = revenue * terms.paid[every] - prices @ arrays.fixed_use[:, every] - hourly * hours
    gain[~allowed] = -np.inf
    nudge = _NEARLY if safe else 0.5
    short = hours / tick + nudge < 1
    outside = np.full(arrays.size, -np.inf)
    outside[every] = np.where(short, gain[0], gain[-1])

    operations, ready = every[~short], windows.ready[every[~short], line] - opening
    classes, gene, source, changeover = _sources(terms, line, operations, every[short])
    steps = ((changeover + hours[~short][gene]) / tick + nudge).astype(np.int64)
    edge = np.searchsorted(gene, np.arange(len(operations) + 1))
    ready = (ready / tick + nudge).astype(np.int64)
    network = Network(
        np.ascontiguousarray(gain[:-1, ~short]),
        ready + steps[edge[:-1]],
        allowed[:-1, ~short].sum(axis=0),
        ready,
        terms.reach.most[operations] > 1,
        classes,
        edge,
        source,
        steps,
        changeover * (changeover_cost(arrays)[line] + terms.limits @ arrays.hourly_use[:, line]),
    )
    shape = len(ticks) - 1, 2 * int(classes.max(initial=ANY)) + 2
    whole = (np.empty(size, np.int64) for size in (shape, shape, network.gain.size))
    return Lane(count, operations, network, Labels(np.empty(shape), *whole), outside)


def _sources(
    terms: Terms, line: int, operations: Ints, short: Ints
) -> tuple[Ints, Ints, Ints, Floats]:
    """Each gene's classes, and (gene, class, changeover) for its ways in, the quickest first.

    Any gene may follow any other at its slowest changeover, so only the quicker ways in need
    classes of their own: a group, or the gene's own product.
    """
    changeovers, size = terms.windows.arrays.changeovers, len(operations)
    groups, group = np.unique(changeovers.group[operations], return_inverse=True)
    product = np.unique(changeovers.product[operations], return_inverse=True)[1]
    units = terms.reach.most[operations]
    by_group = changeovers.hours[np.ix_(groups, groups[group])].T
    alone = np.bincount(group, units)[group] == 1
    by_group[alone, group[alone]] = np.nan
    # A gene that is left off the path can still be the quickest way into the next.
    via_short = changeovers.between(short[:, None], operations, line).min(axis=0, initial=np.inf)
    slowest = np.minimum(np.fmax.reduce(by_group, axis=1, initial=0), via_short)
    if len(groups) > effort.WAYS_IN + 1:
        slowest = np.minimum(slowest, np.partition(by_group, effort.WAYS_IN)[:, effort.WAYS_IN])
    first = np.minimum(changeovers.between(np.array(-1), operations, line), via_short)
    gene, quicker = np.nonzero(by_group < slowest[:, None])
    again = np.flatnonzero((np.bincount(product, units)[product] > 1) & (slowest > 0))
    every, own = np.arange(size), np.column_stack([group, len(groups) + product])
    needed, number = np.unique(np.append(quicker, own[again, 1]), return_inverse=True)
    own = np.where(np.isin(own, needed), np.searchsorted(needed, own) + ANY + 1, -1)
    opens = np.flatnonzero(first < slowest)
    source = np.concatenate([0 * opens + START, 0 * every + ANY, number + ANY + 1])
    hours: Floats = np.concatenate([first[opens], slowest, by_group[gene, quicker], 0.0 * again])
    gene = np.concatenate([opens, every, gene, again])
    order = np.lexsort((hours, gene))
    classes = np.column_stack([0 * every + ANY, own])
    return classes, gene[order].astype(np.int64), source[order].astype(np.int64), hours[order]
