"""A line's time cut into ticks, for the best path through them.

Every time is rounded down, so each real plan has a path that is nowhere later and earns no less.
"""

from typing import NamedTuple

import numpy as np

from pcsched.bound import effort
from pcsched.bound.changeovers import without_setups
from pcsched.bound.kernels import ANY, START, Labels, Network
from pcsched.bound.windows import Windows, changeover_cost, money_weight
from pcsched.model.arrays import CAPITAL
from pcsched.model.domains import Domains
from pcsched.model.types import Bools, Floats, Ints

_NEARLY = 1e-9


class Terms(NamedTuple):
    """What all the networks share. A job's revenue is `paid` on one of its steps. `setup` is what
    each gene is sure to spend on its Setup. `limits` has a price for each limit, and the lines are
    cut into ticks up to the clock hour `horizon`."""

    windows: Windows
    domains: Domains
    paid: Bools
    setup: Floats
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
        changeovers.table,
    ]
    kinds: dict[bytes, list[int]] = {}
    for line, key in enumerate(np.transpose(traits)):
        if len(genes := windows.genes_on(line)):
            own = [each[genes] for each in (arrays.operation, arrays.hours, changeovers.setup)]
            kinds.setdefault(np.concatenate([key, *own]).tobytes(), []).append(line)
    return {lines[0]: len(lines) for lines in kinds.values()}


def span(windows: Windows, horizon: float, line: int) -> float:
    """The hours that a line can work before the horizon."""
    return max(float(windows.arrays.worked(np.array(horizon), line) - windows.opening[line]), 0.0)


def sweep_steps(terms: Terms, line: int) -> float:
    """The steps that finding this line's path takes, with ticks of an hour."""
    windows, genes = terms.windows, terms.windows.genes_on(line)
    operations = windows.arrays.operation[genes]
    classes, gene, *_ = _sources(terms, line, genes, genes[:0])
    until = windows.arrays.worked(windows.accepted_until[operations].clip(max=terms.horizon), line)
    hours = (until - windows.ready[genes]).clip(0)
    every_tick = len(operations) + effort.CLASS_STEPS * (classes.max() - ANY)
    further_ways = hours[gene].sum() - hours.sum()
    return float(
        every_tick * span(windows, terms.horizon, line) + effort.WAY_IN_STEPS * further_ways
    )


def build_lane(terms: Terms, line: int, count: int, tick: float, *, safe: bool) -> Lane:
    """Unless it is `safe`, hours go to the nearest tick. That gives better prices, and no bound."""
    windows, arrays = terms.windows, terms.windows.arrays
    genes, opening = windows.genes_on(line), windows.opening[line]
    every, setup = arrays.operation[genes], terms.setup[genes]
    hours = arrays.hours[genes] + setup
    ticks = np.arange(int(span(windows, terms.horizon, line) / tick) + 2)
    finish = windows.finish(genes, opening + tick * ticks[:, None])
    revenue, _, allowed = windows.earnings(every, finish)
    prices = terms.limits + money_weight(arrays) * (np.arange(len(terms.limits)) == CAPITAL)
    hourly = prices @ arrays.hourly_use[:, line]
    switching = changeover_cost(arrays)[line] + terms.limits @ arrays.hourly_use[:, line]
    spend = prices @ arrays.fixed_use[:, every] + hourly * arrays.hours[genes] + switching * setup
    gain = revenue * terms.paid[every] - spend
    gain[~allowed] = -np.inf
    nudge = _NEARLY if safe else 0.5
    short = hours / tick + nudge < 1
    outside = np.full(arrays.size, -np.inf)
    outside[every] = np.where(short, gain[0], gain[-1])

    operations, ready = every[~short], windows.ready[genes[~short]] - opening
    classes, gene, source, changeover = _sources(terms, line, genes[~short], every[short])
    steps = ((changeover + hours[~short][gene]) / tick + nudge).astype(np.int64)
    edge = np.searchsorted(gene, np.arange(len(operations) + 1))
    ready = (ready / tick + nudge).astype(np.int64)
    network = Network(
        np.ascontiguousarray(gain[:-1, ~short]),
        ready + steps[edge[:-1]],
        allowed[:-1, ~short].sum(axis=0),
        ready,
        terms.domains.most[operations] > 1,
        np.ascontiguousarray(classes),
        edge,
        source,
        steps,
        changeover * switching,
    )
    shape = len(ticks) - 1, 2 * int(classes.max(initial=ANY)) + 2
    whole = (np.empty(size, np.int64) for size in (shape, shape, network.gain.size))
    return Lane(count, operations, network, Labels(np.empty(shape), *whole), outside)


def _sources(terms: Terms, line: int, genes: Ints, short: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Each gene's classes, and (gene, class, changeover) for its ways in, the quickest first.

    Any gene may follow any other at its slowest changeover, so only the quicker ways in need
    classes of their own: a group, or the gene's own product.
    """
    arrays, size = terms.windows.arrays, len(genes)
    changeovers, operations = without_setups(arrays), arrays.operation[genes]
    groups, group = np.unique(changeovers.group[operations], return_inverse=True)
    product = np.unique(arrays.work.product[operations], return_inverse=True)[1]
    units = terms.domains.most[operations]
    by_group = changeovers.hours[changeovers.table[line]][np.ix_(groups, groups[group])].T
    alone = np.bincount(group, units)[group] == 1
    by_group[alone, group[alone]] = np.nan
    # A gene that is left off the path can still be the quickest way into the next.
    via_short = changeovers.between(short[:, None], genes).min(axis=0, initial=np.inf)
    slowest = np.minimum(np.fmax.reduce(by_group, axis=1, initial=0), via_short)
    if len(groups) > effort.WAYS_IN + 1:
        slowest = np.minimum(slowest, np.partition(by_group, effort.WAYS_IN)[:, effort.WAYS_IN])
    first = np.minimum(changeovers.between(np.array(-1), genes), via_short)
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
