"""`solve`: from a problem to a result."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pandas as pd

from pcsched.bound.conflicts import cycle_among
from pcsched.model.arrays import Arrays
from pcsched.model.problem import Problem, arrays_of
from pcsched.model.reach import Reach, find_reach
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Result, Status
from pcsched.scoring.plan import build_plan, read_chromosome
from pcsched.search import paper
from pcsched.search.run import Run, core_count
from pcsched.search.strategy import search
from pcsched.wording import listed

_REPORT_SECONDS = 0.1


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Iterable[object] | None = None,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Search for the best plan. It is never worse than a feasible `start`, except with the
    paper's method, which always starts at random.

    `progress` and `stop` are called on the caller's thread, about ten times a second. When `stop`
    gives True, or on Ctrl-C, the result holds the best plan so far.
    """
    genes = read_chromosome(problem, () if start is None else start)
    return solve_arrays(
        arrays_of(problem), settings or Settings(), genes, core_count(), progress, stop
    )


def solve_arrays(
    arrays: Arrays,
    settings: Settings,
    start: Ints,
    cores: int,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    if settings.method == "paper":
        paper.refuse_other_rules(arrays)
        settings = paper.paper_settings(settings)
    run = Run(arrays, settings, cores)
    reach = find_reach(arrays)
    # The search has a thread of its own, so that Ctrl-C and Excel's status bar are served here.
    with ThreadPoolExecutor(1) as thread:
        searching = thread.submit(search, run, reach, start)
        done = False
        while not done:
            try:
                done = searching.done()
                if progress:
                    progress(run.progress())
                if stop and not done and stop():
                    run.interrupted = True
                wait([searching], _REPORT_SECONDS)
            except KeyboardInterrupt:
                run.interrupted = True
            except BaseException:
                run.interrupted = True
                raise
    return _result(run, reach, searching.result())


def _result(run: Run, reach: Reach, conflicts: list[str]) -> Result:
    plan = None if run.best is None else build_plan(run.arrays, run.best)
    status: Status
    if plan is None:
        status, bound = "infeasible" if conflicts else "unknown", run.bound
    elif run.proven:
        status, bound = "optimal", plan.fitness
    else:
        status, bound = "feasible", run.bound
    if plan and not run.history:
        run.record(plan.fitness)
    return Result(
        status=status,
        plan=plan,
        bound=bound if math.isfinite(bound) and not conflicts else None,
        seconds=run.elapsed,
        settings=run.settings,
        history=pd.DataFrame(run.history, columns=["Generation", "Seconds", "Best", "Mean"]),
        reasons=tuple(_not_found(run) if status == "unknown" else conflicts),
        notes=tuple(_notes(run.arrays, reach) if plan else ()),
        interrupted=run.interrupted and not run.proven,
    )


def _not_found(run: Run) -> Iterable[str]:
    setting = "TimeLimit" if run.timed else "Generations"
    yield f"No plan that keeps every rule was found, though one may exist. Try a higher {setting}."
    if run.closest:
        closest = build_plan(run.arrays, run.closest[1])
        if closest.cut:
            yield f"The closest plan does not fit the limits. {closest.cut}"
        for violation in closest.violations[:5]:
            yield f"The closest plan breaks {violation}"


def _notes(arrays: Arrays, reach: Reach) -> Iterable[str]:
    if cycle := cycle_among(arrays, reach.circular):
        names = listed([arrays.names[product] for product in np.flatnonzero(reach.circular)])
        yield f"After runs in a cycle ({cycle}), so {names} cannot be made."


def warm_up(progress: OnProgress | None = None) -> None:
    """Compile the search and cache it on disk, so that no later run has to wait for that."""
    table = {"Product": ["A"], "Cost": [0], "Price": [1], "Labour": [1], "Material": [0]}
    problem = Problem(pd.DataFrame(table), slots=1)
    solve(problem, Settings(method="ga", generations=0, population=2), progress=progress)
