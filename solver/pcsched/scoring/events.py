"""Random events: labour times that vary, and lines that break down.

The whole plan is made in each replay, even past a limit. A repair stops its line like a wait:
it uses no labour and costs nothing, but all that waits for the line finishes later.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pcsched.decoder import time_plans
from pcsched.model.arrays import Arrays
from pcsched.model.settings import Variation
from pcsched.model.types import Floats, Ints
from pcsched.scoring.worth import Worth, worth

_BATCH_CELLS = 250_000
"""Replays times genes that are worked out at once."""


class Events(NamedTuple):
    """[replay, gene]. `hours` are the changeover and the work, and `repairs` come on top."""

    hours: Floats
    breakdowns: Ints
    repairs: Floats


class Replays(NamedTuple):
    events: Events
    finish: Floats
    worth: Worth


def breaks_down(variation: Variation) -> bool:
    return bool(variation.breakdown_every_hours and variation.breakdown_hours)


def repair_share(variation: Variation) -> float:
    """The mean hours under repair for each hour of work."""
    return variation.breakdown_hours / (variation.breakdown_every_hours or np.inf)


def batches(seed: int, runs: int, length: int) -> list[tuple[tuple[int, int], int]]:
    """The seed and the size of each batch of replays, for a plan of this length."""
    size = max(_BATCH_CELLS // max(length, 1), 1)
    return [((seed, done), min(size, runs - done)) for done in range(0, runs, size)]


def draw_events(
    variation: Variation, rng: Generator, changeover: Floats, labour: Floats, runs: int
) -> Events:
    """Each gene's labour is a gamma draw. Each line's breakdowns are a Poisson process over its
    own working hours, so its genes draw theirs independently. Repairs are exponential."""
    shape = (runs, len(labour))
    labour = np.broadcast_to(labour, shape)
    if variance := variation.labour_variation**2:
        labour = labour * rng.gamma(1 / variance, variance, shape)
    hours = changeover + labour
    if not breaks_down(variation):
        return Events(hours, np.zeros(shape, np.int64), np.zeros(shape))
    breakdowns = rng.poisson(np.minimum(hours / variation.breakdown_every_hours, 1e12))
    return Events(hours, breakdowns, rng.gamma(breakdowns, variation.breakdown_hours))


def replay(arrays: Arrays, genes: Ints, variation: Variation, rng: Generator, runs: int) -> Replays:
    def draw(_: Ints, changeover: Floats, labour: Floats) -> Events:
        return draw_events(variation, rng, changeover, labour, runs)

    return replay_under(arrays, genes, draw)


def replay_under(
    arrays: Arrays, genes: Ints, draw: Callable[[Ints, Floats, Floats], Events]
) -> Replays:
    """`draw` gives the events for the genes' operations, changeovers and labour."""
    changeover = time_plans(arrays, genes).changeover
    events = draw(arrays.operation[genes], changeover, arrays.hours.take(genes))
    finish = time_plans(arrays, genes, events.hours - changeover + events.repairs).finish
    return Replays(events, finish, worth(arrays, genes, changeover, events.hours, finish))
