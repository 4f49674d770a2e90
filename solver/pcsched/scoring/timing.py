"""When each gene starts and finishes. The last axis of every array runs along the chromosome."""

from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.types import NO_GENE, Floats, Ints


class Waits(NamedTuple):
    """For each gene, the earlier genes that it waits for, as flat indices; -1 stands for none.

    `job` is the last gene of the same job or, without orders, of the same product. `after` has a
    row for each gene, with the last gene so far of each job in its After.
    """

    line: Ints
    job: Ints
    tool: Ints
    after: Ints


def changeover_hours(arrays: Arrays, genes: Ints) -> Floats:
    """The changeover before each gene, from the last product on its line."""
    if arrays.line_count == 1:
        return arrays.changeovers.along(genes)
    operations, lines = np.divmod(genes, arrays.line_count)
    before = np.append(operations, NO_GENE)[_last_alike(lines)].reshape(genes.shape)
    return arrays.changeovers.between(before, operations, lines)


def finish_hours(arrays: Arrays, genes: Ints, hours: Floats) -> Floats:
    """Each gene's finish on the clock. `hours` holds its changeover and work, and may have
    further axes in front, one entry for each replay."""
    if arrays.line_count > 1:
        return _finish_in_waves(arrays, genes, hours)
    # On one line, all that a gene could wait for is over by the line's last finish.
    busy = hours.cumsum(axis=-1)
    if arrays.has_releases:
        # All the waiting so far is the worst shortfall of any gene against its release.
        busy += np.maximum.accumulate(arrays.ready[genes] - (busy - hours), axis=-1)
    finish = arrays.clock(busy)
    if arrays.calendars[0] and arrays.has_releases:
        # A gene that takes no time still waits for a release that falls between shifts.
        finish = np.maximum(finish, np.maximum.accumulate(arrays.release[genes], axis=-1))
    return finish


def find_waits(arrays: Arrays, genes: Ints) -> Waits:
    operations, lines = np.divmod(genes, arrays.line_count)
    jobs, tools = arrays.work.job[operations], arrays.tool[operations]
    tool = np.where(tools.ravel() < 0, -1, _last_alike(tools))
    return Waits(_last_alike(lines), _last_alike(jobs), tool, _last_after(arrays, jobs))


def _finish_in_waves(arrays: Arrays, genes: Ints, hours: Floats) -> Floats:
    """Times at once all the genes that wait only for genes which are timed already."""
    waits, shape = find_waits(arrays, genes), hours.shape
    operations, lines = np.divmod(genes.ravel(), arrays.line_count)
    earliest = np.maximum(arrays.release[operations], arrays.free_from[lines])
    hours = hours.reshape(*shape[: hours.ndim - genes.ndim], genes.size)
    # The entry at -1 stays 0. `done` is the latest finish of the gene's job so far.
    finish = np.zeros((*hours.shape[:-1], genes.size + 1))
    done = finish if arrays.work.has_orders else finish.copy()
    for wave in waves(np.column_stack(waits)):
        begin = np.maximum(earliest[wave], finish[..., waits.line[wave]])
        begin = np.maximum(begin, finish[..., waits.tool[wave]])
        begin = np.maximum(begin, done[..., waits.after[wave]].max(axis=-1, initial=0))
        if arrays.work.has_orders:
            begin = np.maximum(begin, finish[..., waits.job[wave]])
        worked = arrays.worked(begin, lines[wave]) + hours[..., wave]
        finish[..., wave] = np.maximum(arrays.clock(worked, lines[wave]), begin)
        done[..., wave] = np.maximum(finish[..., wave], done[..., waits.job[wave]])
    return finish[..., :-1].reshape(shape)


def waves(waits: Ints) -> list[Ints]:
    depth = [0] * (len(waits) + 1)
    for gene, earlier in enumerate(waits.tolist()):
        depth[gene] = 1 + max(map(depth.__getitem__, earlier))
    order = np.argsort(depth[:-1], kind="stable")
    return np.split(order, np.flatnonzero(np.diff(np.take(depth, order))) + 1)


def _apart(keys: Ints) -> Ints:
    """Flat keys that no two chromosomes share."""
    rows = np.arange(keys.size) // max(keys.shape[-1], 1)
    return keys.ravel() + 1 + (rows << 20)


def _last_alike(keys: Ints) -> Ints:
    """For each gene, the flat index of the last earlier one in its chromosome with its key."""
    keys = _apart(keys)
    order, last = np.argsort(keys, kind="stable"), np.full(len(keys), -1)
    last[order[1:]] = np.where(np.diff(keys[order]) == 0, order[:-1], -1)
    return last


def _last_after(arrays: Arrays, jobs: Ints) -> Ints:
    if not len(arrays.later) or not jobs.size:
        return np.zeros((jobs.size, 0), np.int64)
    by_later = np.argsort(arrays.later, kind="stable")
    earlier, later = (arrays.work.job[side[by_later]] for side in (arrays.earlier, arrays.later))
    own = jobs.reshape(-1, 1)
    pairs = np.searchsorted(later, own) + np.arange(np.bincount(later).max())
    pairs = pairs.clip(max=len(later) - 1)
    keys, count = _apart(jobs), jobs.size
    wanted = keys[:, None] - own + earlier[pairs]
    ranked = np.append(-1, np.sort(keys * count + np.arange(count)))
    found = ranked[np.searchsorted(ranked, wanted * count + np.arange(count)[:, None]) - 1]
    return np.where((later[pairs] == own) & (found // count == wanted), found % count, -1)
