"""What each method does, step by step."""

import numpy as np

from pcsched.bound.conflicts import joint_conflict, plain_conflicts
from pcsched.bound.relaxation import Prices
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.search import memetic, paper, proving
from pcsched.search.arrange import arrange, arrange_mix, due_times, finish_times
from pcsched.search.run import BOUND, START, Run

BOUNDING = "Working out the best possible"


def search(run: Run, reach: Reach, start: Ints) -> list[str]:
    """Leaves the best plan and the bound in `run`. Gives the reasons if there can be no plan."""
    if reasons := plain_conflicts(run.arrays, reach):
        return reasons
    if run.settings.method == "paper":
        paper.evolve(run, reach)
        return []
    arrays = run.arrays
    run.offer([start], START)
    run.offer([arrange_mix(arrays, reach, reach.least, due_times(arrays))], BOUND)
    if len(start):
        run.offer(
            [arrange(arrays, reach, start, finish_times(arrays, start), due_times(arrays))], START
        )
    run.stage = BOUNDING
    prices = proving.first_bounds(run, reach)
    if run.best is None and run.proven:
        return joint_conflict(arrays, reach, min(run.share(0.5), 5.0))
    if not run.is_over():
        memetic.evolve(run, reach, prices or Prices(np.zeros(arrays.size), 0.0), run.offers)
    return []
