"""Deadlines and releases in the relaxation.

Time is cut into periods, and a gene's hours may be spread over any of its line's after its
release. Work done in a period is paid as if it were finished at the period's start. No real
schedule earns more than that, because its genes finish after all their work.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcsched.bound import effort
from pcsched.bound.changeovers import Entries
from pcsched.bound.programme import Programme
from pcsched.bound.windows import Windows, money_weight
from pcsched.model.arrays import CAPITAL, LABOUR
from pcsched.model.domains import Domains
from pcsched.model.fields import FITNESS
from pcsched.model.types import Floats, Ints

_JUST_AFTER = 1e-6


@dataclass(frozen=True, eq=False)
class Options:
    """The periods worth making each gene in. The last period has no end and holds anything.

    `revenue` and `points` are those of the gene's whole job.
    """

    starts: Floats  # [line, period], in hours worked
    gene: Ints
    period: Ints
    revenue: Floats
    points: Floats


def find_options(windows: Windows, domains: Domains, most: int) -> Options:
    """The finest periods that give no more than `most` options; a single one if none does."""
    arrays, opening = windows.arrays, windows.opening[:, None]
    begin, end = 24 * (arrays.free_from.min() // 24), _horizon(windows, domains)
    count = min(effort.PERIODS, effort.PERIOD_CELLS // max(len(arrays.hours), 1) + 1)
    # Days, halved or doubled, so that deadlines fall on the periods' edges.
    step = 24 * 2.0 ** np.ceil(np.log2(max(end - begin, 1e-3) / count / 24))
    while most and step < end - begin:
        starts = arrays.worked_by_line(np.arange(begin, end + step, step)).T
        options = _options(windows, domains, np.unique(np.maximum(starts, opening), axis=1))
        if len(options.gene) <= most:
            return options
        step *= 2
    return _options(windows, domains, opening)


def add_periods(
    programme: Programme,
    windows: Windows,
    domains: Domains,
    entries: Sequence[Entries],
    options: Options,
    work: Ints,
) -> tuple[Ints, Ints]:
    """Limit each line's hours in each period. `work` has a column for each option. Gives the rows
    of the lines' hours, and the row of each option."""
    arrays, lines, ready = windows.arrays, windows.arrays.line, windows.ready
    lengths = np.diff(options.starts, append=np.inf)
    capacity = programme.rows(high=lengths).reshape(lengths.shape)
    # A gene with no release can use any earlier period's hours, so those are carried forward.
    pool = programme.rows(high=np.where(np.isinf(lengths), np.inf, 0)).reshape(lengths.shape)
    shape = lengths[:, :-1].shape
    pooled, carried, saved = (programme.columns(np.zeros(shape)).reshape(shape) for _ in range(3))
    programme.put(capacity[:, :-1], pooled, 1)
    programme.put(pool[:, :-1], pooled, -1)
    programme.put(pool[:, :-1], carried, 1)
    programme.put(pool[:, 1:], carried, -1)
    # The first product on a line may skip its changeover, in whichever period it is made.
    programme.put(capacity[:, :-1], saved, -1)
    programme.put(
        programme.rows(high=np.sum([e.saving for e in entries], axis=0))[:, None], saved, 1
    )
    # A changeover can be shared out only among genes that may all start as early as it does.
    hours = arrays.hours.copy()
    for each in entries:
        soonest = np.full(len(each.hours), np.inf)
        np.minimum.at(soonest, each.kind, ready)
        shares = each.hours[each.kind] / each.units(arrays, domains)
        hours += shares * (arrays.hours > 0) * (ready <= soonest[each.kind])
    released = (ready > windows.opening[lines]).astype(int)[options.gene]
    rows = np.array([pool, capacity])[released, lines[options.gene], options.period]
    programme.put(rows, work, hours[options.gene])
    return capacity, rows


def _horizon(windows: Windows, domains: Domains) -> float:
    """The clock hour after which finer periods would tell little more."""
    arrays = windows.arrays
    each = arrays.labour + arrays.changeovers.hours.max() + arrays.changeovers.setup.max()
    busy = min(arrays.available[LABOUR], domains.most @ each, domains.longest * each.max(initial=0))
    if arrays.line_count > 1:  # each line's share of the work, and one job more
        busy = arrays.shared_by_line(domains.most * each) + each.max(initial=0)
    last_ready = -windows.least_by_line(-windows.ready).clip(max=0)
    end = arrays.clock(last_ready + busy, np.arange(arrays.line_count)).max()
    penalty = np.where(domains.least > 0, 0, arrays.late_penalty)
    settled = 24 * (arrays.deadline + 1 / np.maximum(penalty, 1e-12))
    if arrays.objective == FITNESS or not arrays.allow_returns:
        settled = np.minimum(settled, arrays.last_accepted_hour)
    return float(min(end, settled[np.isfinite(settled)].max(initial=0)))


def _options(windows: Windows, domains: Domains, by_line: Floats) -> Options:
    arrays, genes = windows.arrays, np.arange(len(windows.ready))[:, None]
    starts, last = by_line[arrays.line], by_line.shape[1] - 1
    operations, labour, ready = arrays.operation[genes], arrays.hours[genes], windows.ready[genes]
    finish = windows.finish(genes, starts + np.minimum(labour, _JUST_AFTER))
    revenue, points, allowed = windows.earnings(operations, finish)
    allowed &= domains.most[operations] > 0
    allowed[:, :-1] &= starts[:, 1:] > ready
    same_as_next = np.zeros_like(allowed)
    same_as_next[:, :-1] = (np.diff(revenue) == 0) & allowed[:, 1:]
    if arrays.objective == FITNESS:
        same_as_next[:, :-1] &= np.diff(points) == 0
    # From where a gene stops paying, or stops losing, one option without a time limit will do.
    settled = np.logical_and.accumulate(same_as_next[:, -2::-1], axis=1)[:, ::-1]
    spare = np.ones_like(allowed)
    spare[:, :-1] = settled
    if not arrays.min_satisfaction:
        unpaid = revenue <= money_weight(arrays) * arrays.use[CAPITAL, operations]
        spare |= unpaid & (domains.least[operations] == 0)
    spare &= allowed
    timed = allowed & (spare.cumsum(axis=1) == 0) & ~(same_as_next & (ready <= starts[:, :1]))
    gene, period = np.nonzero(timed | (spare & (spare.cumsum(axis=1) == 1)))
    chosen = np.where(spare[gene, period], last, period)
    return Options(by_line, gene, chosen, revenue[gene, period], points[gene, period])
