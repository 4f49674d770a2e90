"""Who stays in the population: the best, as long as they differ.

Crossover needs differences to work with, and a search that ends must close in. So the distance
that members must keep shrinks as the run goes on.
"""

from collections.abc import Callable

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.search.member import Member
from pcsched.search.tuning import TUNING, Style

_HasTwin = Callable[[int, list[int]], bool]


def survivors(
    members: list[Member], arrays: Arrays, size: int, done: float, style: Style
) -> list[Member]:
    """The next population, best first. A near twin of a better plan stays only if there is room.
    `done` is the share of the run that is over."""
    ranked = sorted(members, key=lambda member: (member.breaches, member.miss, -member.fitness))
    if arrays.has_steps:
        has_twin = _by_times(ranked, arrays, TUNING.twin_steps * arrays.step_hours * (1 - done))
    else:
        has_twin = _by_links(ranked, arrays, float(np.interp(done, (0, 1), style.twin_links)))
    kept: list[int] = []
    for row in range(len(ranked)):
        if len(kept) < size and not has_twin(row, kept[: TUNING.most_members]):
            kept.append(row)
    twins = sorted(set(range(len(ranked))) - set(kept))
    return [ranked[row] for row in sorted(kept + twins[: size - len(kept)])]


def _by_links(members: list[Member], arrays: Arrays, near: float) -> _HasTwin:
    """A plan is known by which gene follows which on a line."""
    links = []
    for member in members:
        genes = member.genes[np.argsort(arrays.line[member.genes], kind="stable")]
        links.append(set((genes[:-1] << 32 | genes[1:]).tolist()))

    def are_twins(one: set[int], other: set[int]) -> bool:
        return len(one & other) >= (1 - near) * max(len(one), len(other))

    return lambda row, others: any(are_twins(links[row], links[other]) for other in others)


def _by_times(members: list[Member], arrays: Arrays, near: float) -> _HasTwin:
    """A plan is known by when each operation begins. Most of its links matter little."""
    times = np.zeros((len(members), arrays.size))
    for own, member in zip(times, members, strict=True):
        own[arrays.operation[member.genes]] = member.times
    return lambda row, others: bool((abs(times[others] - times[row]).mean(axis=1) <= near).any())
