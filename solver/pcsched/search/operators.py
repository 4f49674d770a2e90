"""The memetic algorithm's operators: first plans, crossover, mutation and survival."""

import numpy as np
from numpy.random import Generator

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.search.arrange import arrange, arrange_mix, due_times, finish_times

_TWIN_DISTANCE = 0.25
_MOST_COMPARED = 24


def first_plan(rng: Generator, arrays: Arrays, reach: Reach, prices: Prices) -> Ints:
    """The required units and those that pay their shadow price, roughly by deadline."""
    surplus = arrays.value - prices.unit * rng.uniform(1.0, 1.2, arrays.size)
    units = np.where(surplus > 0, reach.most, reach.least)
    # A product that pays shares its surplus with those that it must come after.
    surplus = np.where(surplus > 0, surplus * reach.most, surplus * (reach.least == 0))
    waits_on = np.bincount(arrays.later, minlength=arrays.size)
    for (earlier, later), luck in zip(reach.order[::-1], rng.random(len(reach.order)), strict=True):
        surplus[earlier] += 3 * luck * max(surplus[later], 0) / waits_on[later]
    units = np.maximum(units, surplus > 0)
    if units.sum() > reach.longest:
        units = np.maximum(reach.least, np.ceil(units * reach.longest / units.sum())).astype(int)
    times = due_times(arrays)
    return arrange_mix(arrays, reach, units, times + rng.random(arrays.size))


def crossover(rng: Generator, arrays: Arrays, reach: Reach, mother: Ints, father: Ints) -> Ints:
    """Two-point crossover on the clock: the father's units between two times, else the mother's.

    Cutting by time, not by position, leaves each unit near the hour that suited it.
    """
    mother_times, father_times = finish_times(arrays, mother), finish_times(arrays, father)
    end = mother_times.max(initial=0)
    early, late = np.sort(rng.uniform(-0.2 * end, 1.2 * end, 2))
    inside = (father_times >= early) & (father_times < late)
    outside = (mother_times < early) | (mother_times >= late)
    fallback = due_times(arrays)
    fallback[father] = father_times
    genes = np.append(father[inside], mother[outside])
    times = np.append(father_times[inside], mother_times[outside])
    return arrange(arrays, reach, genes, times, fallback)


def mutation(rng: Generator, arrays: Arrays, reach: Reach, genes: Ints) -> Ints:
    """Tear out a short stretch. Its required units go back in another order."""
    times = finish_times(arrays, genes)
    start = rng.integers(max(len(genes), 1))
    torn = np.arange(len(genes))[start : start + rng.integers(2, 16)]
    fallback = due_times(arrays)
    fallback[genes[torn]] = rng.permutation(times[torn])
    return arrange(arrays, reach, np.delete(genes, torn), np.delete(times, torn), fallback)


def unlock(rng: Generator, arrays: Arrays, reach: Reach, genes: Ints) -> Ints:
    """Bring in a product together with the missing ones that it must come after.

    Local search adds one product at a time, so it rarely pays for a poor one to reach a good one.
    """
    absent = np.bincount(genes, minlength=arrays.size) == 0
    locked = arrays.later[absent[arrays.earlier] & (reach.most[arrays.later] > 0)]
    if not len(locked):
        return genes
    product, due = rng.choice(locked), due_times(arrays)
    chain = np.arange(arrays.size) == product
    for earlier, later in reversed(reach.order):
        chain[earlier] |= chain[later] and absent[earlier]
    times = finish_times(arrays, genes)
    added = np.append(np.flatnonzero(chain), np.full(rng.integers(reach.most[product]), product))
    when = np.minimum(due[added], min(due[product], times.max(initial=0)))
    return arrange(arrays, reach, np.append(genes, added), np.append(times, when), due)


def tournament(rng: Generator, size: int) -> int:
    """The better of two random members of a population that is sorted best first."""
    return int(rng.integers(size, size=2).min())


def survivors(genes: Ints, ranked: Ints, size: int) -> Ints:
    """Rows of the next population, best first. A near twin of a better plan stays only if there
    is room, so that crossover has differences to work with."""
    # A plan is known by which product follows which.
    links = [set(row) for row in (genes[:, :-1] * (genes.max() + 2) + genes[:, 1:]).tolist()]
    kept: list[int] = []
    for row in ranked:
        rivals = (links[other] for other in kept[:_MOST_COMPARED])
        if len(kept) < size and not any(_are_twins(links[row], rival) for rival in rivals):
            kept.append(row)
    distinct = np.isin(ranked, kept)
    return ranked[distinct | (np.cumsum(~distinct) <= size - len(kept))]


def _are_twins(one: set[int], other: set[int]) -> bool:
    return len(one & other) >= (1 - _TWIN_DISTANCE) * max(len(one), len(other))
