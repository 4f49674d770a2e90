"""Running one search, and turning what it leaves into a result."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pandas as pd

from pcsched.bound.conflicts import cycle_among
from pcsched.model.arrays import Arrays
from pcsched.model.reach import Reach, find_reach
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Result, Status
from pcsched.scoring.plan import build_plan
from pcsched.search import paper
from pcsched.search.run import Run
from pcsched.search.strategy import search
from pcsched.wording import listed

_REPORT_SECONDS = 0.1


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
        source=run.source,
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
