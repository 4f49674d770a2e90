"""One member of the memetic algorithm's population."""

import math
from typing import NamedTuple

import numpy as np

from pcsched.model.types import Floats, Ints


class Member(NamedTuple):
    """A plan, and what its forebears have learnt about annealing this problem.

    Its jobs pay `price_share` of their shadow prices at first. It is annealed over the last share
    `heat` of the cooling schedule, starting from its mother's `temperatures` and `penalties`. After
    that it has `times`, the clock hour at which each gene can begin, and then its score.
    """

    genes: Ints
    price_share: float
    heat: float = 1.0
    temperatures: Floats | None = None
    penalties: Floats | None = None
    most_moves: float = math.inf  # in a re-plan, what it aims at
    times: Floats = np.zeros(0)
    fitness: float = -math.inf
    breaches: float = math.inf
    miss: float = 0.0
    spare_share: float = 0.0  # of its anneal that goes as if every crew had people to spare
