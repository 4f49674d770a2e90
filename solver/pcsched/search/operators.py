"""The memetic algorithm's operators: first plans, crossover and mutation."""

import numpy as np
from numpy.random import Generator

from pcsched.bound.relaxation import Prices
from pcsched.decoder import time_plans
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.types import Ints
from pcsched.search import dispatching
from pcsched.search.arrange import arrange, arrange_mix, due_times
from pcsched.search.member import Member


def first_plan(rng: Generator, arrays: Arrays, domains: Domains, prices: Prices) -> Ints:
    """The required units and those that pay their shadow price, roughly by deadline."""
    surplus = arrays.value - prices.unit * rng.uniform(1.0, 1.2, arrays.size)
    units = np.where(surplus > 0, domains.most, domains.least)
    # A product that pays shares its surplus with those that it must come after.
    surplus = np.where(surplus > 0, surplus * domains.most, surplus * (domains.least == 0))
    waits_on = np.bincount(arrays.links[1], minlength=arrays.size)
    for (earlier, later), luck in zip(
        domains.order[::-1], rng.random(len(domains.order)), strict=True
    ):
        surplus[earlier] += 3 * luck * max(surplus[later], 0) / waits_on[later]
    units = np.maximum(units, surplus > 0)
    if units.sum() > domains.longest:
        units = np.maximum(domains.least, np.ceil(units * domains.longest / units.sum())).astype(
            int
        )
    if arrays.has_steps or (arrays.crews.names and arrays.work.has_orders):
        return dispatching.founder(rng, arrays, domains, units)
    luck = rng.random(len(arrays.work.jobs))[arrays.work.job]
    return arrange_mix(arrays, domains, units, due_times(arrays) + luck)


def crossover(
    rng: Generator, arrays: Arrays, domains: Domains, mother: Member, father: Member
) -> Ints:
    """Two-point crossover on the clock: the father's genes between two times, else the mother's.

    Cutting by time, not by position, leaves each gene near the hour that suited it, on its line.
    """
    end = mother.times.max(initial=0)
    begin = mother.times.min(initial=end)
    early, late = np.sort(begin + rng.uniform(-0.2, 1.2, 2) * (end - begin))
    inside = (father.times >= early) & (father.times < late)
    outside = (mother.times < early) | (mother.times >= late)
    fallback, spares = due_times(arrays), arrays.quickest.copy()
    for parent in (mother, father):
        operations = arrays.operation[parent.genes]
        fallback[operations], spares[operations] = parent.times, parent.genes
    genes = np.append(father.genes[inside], mother.genes[outside])
    times = np.append(father.times[inside], mother.times[outside])
    return arrange(arrays, domains, genes, times, fallback, spares)


def blend(rng: Generator, arrays: Arrays, domains: Domains, mother: Member, father: Member) -> Ints:
    """The mother's jobs, each operation at a time between its two parents', on either's line.

    What comes first in both parents comes first in the child, so jobs keep their steps together.
    """
    operations, share = arrays.operation[mother.genes], rng.uniform(0.3, 0.7)
    times, genes = np.zeros(arrays.size), np.zeros(arrays.size, np.int64)
    for parent in (mother, father):
        at = arrays.operation[parent.genes]
        times[at], genes[at] = parent.times, parent.genes
    chosen = np.where(rng.random(len(operations)) < share, genes[operations], mother.genes)
    return arrange(
        arrays, domains, chosen, mother.times + share * (times[operations] - mother.times), times
    )


def mingle(
    rng: Generator, arrays: Arrays, domains: Domains, mother: Member, father: Member
) -> Ints:
    """Each job whole from either parent: on its lines, at its times."""
    theirs = rng.random(len(arrays.work.jobs)) < rng.uniform(0.3, 0.7)
    own, other = (theirs[arrays.work.job[arrays.operation[p.genes]]] for p in (mother, father))
    genes = np.append(mother.genes[~own], father.genes[other])
    times = np.append(mother.times[~own], father.times[other])
    return arrange(arrays, domains, genes, times, due_times(arrays))


def mutation(rng: Generator, arrays: Arrays, domains: Domains, genes: Ints) -> Ints:
    """Tear out a short stretch. What is required of it goes back in another order, on any line."""
    times, first = np.arange(len(genes), dtype=float), arrays.work.first_mode
    start = rng.integers(max(len(genes), 1))
    torn = np.arange(len(genes))[start : start + rng.integers(2, 16)]
    operations = arrays.operation[genes[torn]]
    fallback, spares = np.zeros(arrays.size), arrays.quickest.copy()
    fallback[operations] = rng.permutation(times[torn])
    spares[operations] = rng.integers(first[operations], first[operations + 1])
    return arrange(
        arrays, domains, np.delete(genes, torn), np.delete(times, torn), fallback, spares
    )


def unlock(rng: Generator, arrays: Arrays, domains: Domains, genes: Ints) -> Ints:
    """Bring in a job together with the missing ones that it must come after.

    Local search adds one job at a time, so it rarely pays for a poor one to reach a good one.
    """
    absent = np.bincount(arrays.operation[genes], minlength=arrays.size) == 0
    locked = arrays.later[absent[arrays.earlier] & (domains.most[arrays.later] > 0)]
    if not len(locked):
        return genes
    wanted, due = rng.choice(locked), due_times(arrays)
    chain = np.arange(arrays.size) == wanted
    for earlier, later in reversed(domains.order):
        chain[earlier] |= chain[later] and absent[earlier]
    times = time_plans(arrays, genes).finish
    added = np.append(np.flatnonzero(chain), np.full(rng.integers(domains.most[wanted]), wanted))
    when = np.minimum(due[added], min(due[wanted], times.max(initial=0)))
    genes = np.append(genes, arrays.quickest[added])
    return arrange(arrays, domains, genes, np.append(times, when), due)


def tournament(rng: Generator, size: int) -> int:
    """The better of two random members of a population that is sorted best first."""
    return int(rng.integers(size, size=2).min())
