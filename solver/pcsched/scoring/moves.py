"""How far a plan is from an earlier one."""

from bisect import bisect_left

import numpy as np

from pcsched.compiler import inlined
from pcsched.model.arrays import Arrays, Held
from pcsched.model.types import Ints

DROPPED = 0.2
"""Dropping a job that was planned is no move, but the search counts it as this much of one."""
STEEP = 6.0
"""A move beyond the allowance must save this many hours, where the others must save one. At 4, a
shop that is behind moves 6% of its work each day. At 24, a breakdown costs twice the hours."""


def kept_in_place(arrays: Arrays, held: Held, genes: Ints) -> dict[int, int]:
    """The most genes that keep their line and their order on it: each one's position in the plan,
    and in the earlier plan."""
    homes: dict[int, list[int]] = {}
    for position in np.flatnonzero(held.genes >= 0)[::-1].tolist():
        homes.setdefault(int(held.genes[position]), []).append(position)
    # For each line and length of run: the earliest position in the earlier plan that it can end
    # on, and that run as a chain of (position, earlier position, the run before).
    ends: list[list[int]] = [[] for _ in range(arrays.line_count)]
    runs: list[list[tuple]] = [[()] for _ in ends]  # type: ignore[type-arg]
    lines = arrays.line[genes].tolist()
    for position, (gene, line) in enumerate(zip(genes.tolist(), lines, strict=True)):
        for home in homes.get(gene, ()):
            length = bisect_left(ends[line], home)
            ends[line][length : length + 1] = [home]
            runs[line][length + 1 : length + 2] = [(position, home, runs[line][length])]
    kept = {}
    for run in (line[-1] for line in runs):
        while run:
            position, kept[position], run = run
    return kept


def in_both(arrays: Arrays, held: Held, genes: Ints) -> int:
    counts = (
        np.bincount(each, minlength=arrays.size)
        for each in (held.operations, arrays.operation[genes])
    )
    return int(np.minimum(*counts).sum())


@inlined
def surcharge(moves: float, allowance: float) -> float:
    """What the moves beyond the allowance cost on top, in moves."""
    return (STEEP - 1) * max(moves - allowance, 0.0)


@inlined
def rank_by_moves(
    fitness: float, moves: float, floor: float, price: float, allowance: float
) -> float:
    """A plan's score in a re-plan. Without a price, the fewest moves come first."""
    if price:
        return fitness - price * (moves + surcharge(moves, allowance))
    spare = fitness - floor
    return 0.01 * spare / (1 + abs(floor) + abs(spare)) - moves


def count_moves(arrays: Arrays, held: Held, genes: Ints) -> float:
    common = in_both(arrays, held, genes)
    dropped = len(held.operations) - common
    return common - len(kept_in_place(arrays, held, genes)) + DROPPED * dropped
