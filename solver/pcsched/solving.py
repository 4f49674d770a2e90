"""`solve`: from a problem to a result."""

from collections.abc import Callable, Iterable

from pcsched.clock import Clock
from pcsched.hedging import hedge
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings, Variation
from pcsched.result import OnProgress, Result
from pcsched.scoring.plan import read_chromosome
from pcsched.search.driver import solve_arrays
from pcsched.search.loading import load
from pcsched.search.run import clock_for, core_count

LOADING = "Loading the search"


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[object] | None = None,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
    variation: Variation | None = None,
) -> Result:
    """Search for the best plan. It is never worse than a feasible `start`, except with the
    paper's method, which always starts at random.

    `progress` and `stop` are called on the caller's thread, about ten times a second. When `stop`
    gives True, or on Ctrl-C, the result holds the best plan so far.

    With `settings.plan_for_risk`, best means the highest mean fitness under `variation`.
    """
    genes = read_chromosome(problem, () if start is None else start)
    arrays, settings = arrays_of(problem), settings or Settings()
    clock = clock_for(settings, progress, stop)
    if settings.plan_for_risk:
        return hedge(arrays, settings, variation or Variation(), genes, clock)
    return solve_arrays(arrays, settings, genes, core_count(), clock)


def warm_up(progress: OnProgress | None = None) -> None:
    """Compile the searches and cache them on disk, so that no later run has to wait for that."""
    clock = Clock(progress=progress, stage=LOADING)
    clock.watch(lambda: load(clock))
