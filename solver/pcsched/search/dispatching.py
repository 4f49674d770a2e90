"""First plans for jobs with steps: an order in which to let the jobs in, and queues do the rest."""

import time

import numpy as np
from numpy.random import Generator

from pcsched.clock import Stop
from pcsched.decoder import queue_up
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.fields import MAKESPAN
from pcsched.model.types import Floats, Ints
from pcsched.search.arrange import arrange, due_times
from pcsched.search.tuning import TUNING


def by_rule(rng: Generator, arrays: Arrays, domains: Domains, units: Ints) -> Ints:
    """Of the jobs that have `units`: roughly by deadline, or under `makespan` by Johnson's rule."""
    firsts, due = _firsts(arrays, units), due_times(arrays)
    if arrays.objective == MAKESPAN:
        keys, urgency = _johnson(arrays)[arrays.work.job[firsts]], 0.0
        keys = keys.argsort().argsort() + rng.normal(0, TUNING.rule_noise, len(keys))
    else:
        last, urgency = arrays.last_step[firsts], rng.uniform(0, TUNING.urgency)
        hours = arrays.labour.sum() / len(arrays.work.jobs)
        keys = (due[last] - arrays.now) / np.maximum(arrays.priority[last], 1e-9) ** (rng.random() * TUNING.weighting)
        keys += rng.uniform(0, hours, len(keys))
    genes, begin, _ = queue_up(arrays, arrays.frozen, firsts[np.argsort(keys)], due, urgency)
    return arrange(arrays, domains, genes, begin, due)


def reordered(
    rng: Generator, arrays: Arrays, domains: Domains, plan: Ints, tries: int, stop: Stop
) -> Ints:
    """Under `makespan`: climb from the order in which the plan lets its jobs in, by moving one job
    or swapping two."""
    operations, due = arrays.operation[plan], due_times(arrays)
    firsts = _firsts(arrays, np.bincount(operations, minlength=arrays.size))
    order = trial = operations[np.isin(operations, firsts)]
    least, best = np.inf, None
    for attempt in range(tries if len(order) > 1 else 0):
        queued = queue_up(arrays, arrays.frozen, trial, due, 0.0)
        ends = np.sort((queued.finish + arrays.wait[arrays.operation[queued.genes]])[arrays.is_last[arrays.operation[queued.genes]]])
        # The jobs that end just before the last count too, or most changes would show no gain.
        cost = ends[-1] + TUNING.runners_weight * ends[-TUNING.runners :].mean()
        if cost <= least:
            order, least, best = trial, cost, queued
        if stop():
            break
        one, other = rng.integers(len(order), size=2)
        if rng.random() < TUNING.near_rate:
            one = int(rng.exponential(TUNING.near) * rng.choice([-1, 1]) // 1) % len(order)
        if rng.random() < 0.5:
            trial = np.insert(np.delete(order, one), other, order[one])
        else:
            trial = order.copy()
            trial[[one, other]] = order[[other, one]]
    return plan if best is None else arrange(arrays, domains, best.genes, best.begin, due)


def _firsts(arrays: Arrays, units: Ints) -> Ints:
    """Of each job that is made: its first operation that is not frozen, if it has one."""
    work = arrays.work
    frozen = np.bincount(work.job[arrays.operation[arrays.frozen]], minlength=len(work.jobs))
    firsts = work.first[:-1] + frozen
    return firsts[(firsts < work.first[1:]) & (units[work.first[:-1]] > 0)]


def _johnson(arrays: Arrays) -> Floats:
    """By job. First come those whose work lies late in their route, the quickest to get going
    first; then the others, the quickest to finish last."""
    job = arrays.work.job
    done = np.arange(arrays.size) - arrays.work.first[job]
    left = arrays.last_step - np.arange(arrays.size)
    early, late = (np.bincount(job, arrays.labour * steps) for steps in (left, done))
    return np.where(early < late, early, 2 * (early.max() + late.max()) - late)
