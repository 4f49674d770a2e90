"""Running one search, and turning what it leaves into a result."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pandas as pd

from pcsched.bound.conflicts import cycle_among
from pcsched.model.arrays import Arrays
from pcsched.model.fields import FITNESS
from pcsched.model.reach import Reach, find_reach
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Result, Status
from pcsched.scoring.plan import Plan, build_plan
from pcsched.search import paper
from pcsched.search.run import START, Run
from pcsched.search.strategy import search
from pcsched.wording import listed

_REPORT_SECONDS = 0.1
_SUSPICIOUSLY_MANY = 100


def solve_arrays(
    arrays: Arrays,
    settings: Settings,
    start: Ints,
    cores: int,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
    *,
    charted: bool = True,
    rival: Ints | None = None,
) -> Result:
    """A `charted` search runs the GA's first generations even if the best plan is known by then.
    `rival` is a further plan to beat."""
    if settings.method == "paper":
        paper.refuse_other_rules(arrays)
        settings = paper.paper_settings(settings)
    run = Run(arrays, settings, cores)
    reach = find_reach(arrays)
    if rival is not None:
        run.offer([rival], START)
    # The search has a thread of its own, so that Ctrl-C and Excel's status bar are served here.
    with ThreadPoolExecutor(1) as thread:
        searching = thread.submit(search, run, reach, start, charted)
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
    return Result(
        status=status,
        plan=plan,
        bound=bound if math.isfinite(bound) and not conflicts else None,
        seconds=run.elapsed,
        settings=run.settings,
        history=pd.DataFrame(run.history, columns=["Generation", "Seconds", "Best", "Mean"]),
        reasons=tuple(_not_found(run) if status == "unknown" else conflicts),
        notes=tuple(_notes(run.arrays, reach, plan) if plan else ()),
        source=run.source,
        joined=run.joined,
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


def _notes(arrays: Arrays, reach: Reach, plan: Plan) -> Iterable[str]:
    if cycle := cycle_among(arrays, reach.circular):
        names = listed([arrays.names[product] for product in np.flatnonzero(reach.circular)])
        yield f"After runs in a cycle ({cycle}), so {names} cannot be made."
    if not plan.sequence:
        yield f"The plan makes nothing. {_why_empty(arrays, reach)}"
    made = plan.units
    units = np.array([made.get(name, 0) for name in arrays.names])
    for product in np.flatnonzero(units >= _SUSPICIOUSLY_MANY):
        if np.isinf(arrays.max_units[product]) and not arrays.min_units[product]:
            yield (
                f"The plan makes {units[product]:,} of {arrays.names[product]}, because nothing "
                "says how many you can sell. Fill in its Max units, or list your orders in Orders."
            )


def _why_empty(arrays: Arrays, reach: Reach) -> str:
    if not arrays.size:
        return "Every order is complete, or served from stock."
    if arrays.objective != FITNESS:
        firm = "no order is Firm" if arrays.work.has_orders else "no product has Min units"
        return f'The objective "{arrays.objective}" makes only what is firm, and {firm}.'
    if not reach.most.any():
        return "Nothing fits within the limits. Check that times and limits are in the same units."
    return (
        "Nothing earns more than it costs. Check the prices, the running cost and the deadlines, "
        "and that times are in hours."
    )
