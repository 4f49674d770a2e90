"""Plans by rule: an order in which to let the jobs in, and their queues do the rest."""

import numpy as np
from numpy.random import Generator

from pcsched.clock import Stop
from pcsched.decoder import Queued, queue_up
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.fields import MAKESPAN
from pcsched.model.types import Floats, Ints
from pcsched.search.arrange import arrange, due_times
from pcsched.search.tuning import TUNING


def has_long_routes(arrays: Arrays) -> bool:
    return arrays.line_count >= TUNING.long_route * len(arrays.work.jobs)


def by_deadline(arrays: Arrays, domains: Domains, plan: Ints) -> Ints:
    """The planner's rule of thumb, for the orders of this plan: earliest deadline first, with ties
    by row."""
    firsts, due = _firsts(arrays, _units(arrays, plan)), due_times(arrays)
    order = firsts[np.argsort(arrays.deadline[arrays.last_step[firsts]], kind="stable")]
    return _arranged(arrays, domains, queue_up(arrays, order, by_rank=True), due)


def founder(rng: Generator, arrays: Arrays, domains: Domains, units: Ints) -> Ints:
    """Of the jobs that have `units`: roughly by deadline, or under `makespan` by Johnson's rule."""
    firsts, due = _firsts(arrays, units), due_times(arrays)
    if arrays.objective == MAKESPAN:
        ranks = _johnson(arrays)[arrays.work.job[firsts]].argsort().argsort()
        keys = ranks + rng.normal(0, TUNING.rank_noise, len(ranks))
    else:
        luck = rng.uniform(0, arrays.labour.sum() / len(arrays.work.jobs), len(firsts))
        keys = due[arrays.last_step[firsts]] - arrays.now + luck
        if has_long_routes(arrays):  # most jobs will be late, so priorities count too
            keys /= arrays.priority[arrays.last_step[firsts]].clip(1e-9) ** rng.random()
    queued = queue_up(arrays, firsts[np.argsort(keys)], by_rank=arrays.objective != MAKESPAN)
    return _arranged(arrays, domains, queued, due)


def reordered(
    rng: Generator, arrays: Arrays, domains: Domains, plan: Ints, tries: int, stop: Stop
) -> Ints:
    """Under `makespan`: climb from the order in which the plan lets its jobs in. In a flow shop
    that order decides most, and no move of single operations can change it much."""
    operations, due = arrays.operation[plan], due_times(arrays)
    order = operations[np.isin(operations, _firsts(arrays, _units(arrays, plan)))]
    if len(order) < 2:
        return plan
    best = queue_up(arrays, order, by_rank=False)
    least = _soft_end(arrays, best)
    while tries > 0 and not stop():
        trial, tries = _changed(rng, order), tries - 1
        queued = queue_up(arrays, trial, by_rank=False)
        if (cost := _soft_end(arrays, queued)) <= least:
            order, best, least = trial, queued, cost
    return _arranged(arrays, domains, best, due)


def _changed(rng: Generator, order: Ints) -> Ints:
    """Move one job, or swap two. Half the time one is among the first or the last few."""
    one, other = rng.integers(len(order), size=2)
    if rng.random() < 0.5:
        one = int(rng.laplace(0, TUNING.outer_jobs) // 1) % len(order)
    if rng.random() < 0.5:
        return np.insert(np.delete(order, one), other, order[one])
    changed = order.copy()
    changed[[one, other]] = order[[other, one]]
    return changed


def _soft_end(arrays: Arrays, queued: Queued) -> float:
    """The jobs that end just before the last count too, or most changes would show no gain."""
    operations = arrays.operation[queued.genes]
    ends = np.sort((queued.finish + arrays.wait[operations])[arrays.is_last[operations]])
    return float(ends[-1] + 2 * ends[-min(TUNING.outer_jobs, max(len(ends) // 4, 1)) :].mean())


def _arranged(arrays: Arrays, domains: Domains, queued: Queued, due: Floats) -> Ints:
    """A job that is After one that is not made is left out."""
    return arrange(arrays, domains, queued.genes, np.arange(len(queued.genes), dtype=float), due)


def _units(arrays: Arrays, plan: Ints) -> Ints:
    return np.bincount(arrays.operation[plan], minlength=arrays.size)


def _firsts(arrays: Arrays, units: Ints) -> Ints:
    """Of each job that is made: its first operation that is not frozen, if it has one."""
    work = arrays.work
    frozen = np.bincount(work.job[arrays.operation[arrays.frozen]], minlength=len(work.jobs))
    firsts = work.first[:-1] + frozen
    return firsts[(firsts < work.first[1:]) & (units[work.first[:-1]] > 0)]


def _johnson(arrays: Arrays) -> Floats:
    """By job. First come those whose work lies late in their route, the quickest to get going
    first; then the others, the quickest to finish last."""
    job, operations = arrays.work.job, np.arange(arrays.size)
    done, left = operations - arrays.work.first[job], arrays.last_step - operations
    early, late = (np.bincount(job, arrays.labour * steps) for steps in (left, done))
    return np.where(early < late, early, 2 * (early.max() + late.max()) - late)
