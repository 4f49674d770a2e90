"""One member of the memetic algorithm's population."""

from typing import NamedTuple

from pcsched.model.types import Floats, Ints


class Member(NamedTuple):
    """A plan, and what its line has learnt about annealing this problem.

    Its units pay `toll_share` of their shadow prices at first. It is annealed over the last share
    `heat` of the cooling schedule, starting from its mother's `temperatures` and `fines`.
    """

    genes: Ints
    toll_share: float
    heat: float = 1.0
    temperatures: Floats | None = None
    fines: Floats | None = None
