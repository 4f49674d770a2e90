"""What each method does, step by step."""

import numpy as np

from pcsched.bound.conflicts import joint_conflict, plain_conflicts
from pcsched.bound.relaxation import Prices
from pcsched.model.domains import Domains
from pcsched.model.types import Floats, Ints
from pcsched.scoring.pins import least_miss
from pcsched.search import loading, memetic, paper, proving, ties
from pcsched.search.arrange import arrange, arrange_mix, due_times
from pcsched.search.local.improve import Improver
from pcsched.search.run import BOUND, START, Run
from pcsched.search.tuning import TUNING

BOUNDING = "Working out the best possible"


def search(
    run: Run, domains: Domains, start: Ints, charted: bool, rival: Ints | None = None
) -> list[str]:
    """Leaves the best plan and the bound in `run`. Gives the reasons if there can be no plan."""
    arrays = run.arrays
    if not arrays.size and not arrays.min_distinct:  # every order is complete
        run.best, run.fitness, run.bounds, run.source = start, 0.0, [0.0], BOUND
        return []
    if reasons := plain_conflicts(arrays, domains):
        return reasons
    if run.settings.method == "paper":
        paper.evolve(run, domains)
        return []
    loading.load(run.clock)
    run.least_miss = least_miss(arrays, domains.least)
    if rival is not None:
        run.offer([rival], START)
    due, mended = due_times(arrays), []
    if len(start):
        mended.append(_mended(run, domains, start, due))
        run.offer([start, *mended], START)
    run.offer([start[:0], arrange_mix(arrays, domains, domains.least, due)], BOUND)
    settles, prices = charted and arrays.breaks_ties, None
    with run.clock.holding_back(TUNING.tie_share * settles):
        if arrays.held is None:
            run.clock.stage = BOUNDING
            prices = proving.first_bounds(run, domains)
        if no_plan := run.best is None and run.proven:
            reasons = joint_conflict(arrays, domains, min(run.clock.share(0.5), 5.0))
        improver = Improver(arrays, domains, prices or Prices(np.zeros(arrays.size), 0.0))
        # The GA's early generations also test a proof that there is no plan.
        if not run.clock.stopped and (not run.is_over() or no_plan or (charted and run.proven)):
            memetic.evolve(run, domains, improver, mended)
    if settles and run.best is not None and len(run.best):
        ties.break_ties(run, domains, improver)
    return reasons if run.best is None else []


def _mended(run: Run, domains: Domains, start: Ints, due: Floats) -> Ints:
    """The plan with what it lacks put in among the jobs that are due at about the same time."""
    times = np.sort(due[run.arrays.operation[start]])
    return arrange(run.arrays, domains, start, times, due)
