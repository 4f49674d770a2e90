"""Running one search, and turning what it leaves into a result."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from pcsched.bound.conflicts import cycle_among
from pcsched.clock import Clock
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains, find_domains
from pcsched.model.fields import FITNESS
from pcsched.model.pinning import carried, narrowed
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import Result, with_plan
from pcsched.scoring.pins import NOISE
from pcsched.scoring.plan import Plan, build_plan
from pcsched.scoring.population import score_population
from pcsched.search import dispatching, loading, paper
from pcsched.search.run import START, Run, clock_for
from pcsched.search.strategy import search
from pcsched.wording import listed

_SUSPICIOUSLY_MANY = 100
_PINNED_SHARE = 0.85


def solve_arrays(
    arrays: Arrays,
    settings: Settings,
    start: Ints,
    cores: int,
    clock: Clock | None = None,
    *,
    charted: bool = True,
    rival: Ints | None = None,
) -> Result:
    """A `charted` search runs the GA's first generations even if the best plan is known by then,
    and settles ties. `rival` is a further plan to beat. A `clock` takes the place of
    the settings' time limit."""
    if settings.method == "paper":
        paper.refuse_other_rules(arrays)
        settings = paper.paper_settings(settings)
    clock, pinned = clock or clock_for(settings), narrowed(arrays)

    def solve_in(allowed: Arrays, clock: Clock) -> Result:
        first, other = (None if g is None else carried(g, arrays, allowed) for g in (start, rival))
        assert first is not None
        return _solve(Run(allowed, settings, cores, clock), first, charted, other)

    if pinned is arrays or (arrays.allow_returns and not len(arrays.limited)):
        return solve_in(pinned, clock)
    # The pinned lines may pass a limit, or make work so late that it comes back.
    found = solve_in(pinned, clock.part(clock.spent, _PINNED_SHARE))
    if found.plan or found.interrupted:
        return found
    return replace(solve_in(arrays, clock.part(clock.spent, 1)), seconds=clock.elapsed)


def _solve(run: Run, start: Ints, charted: bool, rival: Ints | None) -> Result:
    arrays = run.arrays
    domains = find_domains(arrays)
    conflicts = run.clock.watch(lambda: search(run, domains, start, charted, rival))
    if conflicts is None and len(start) and build_plan(arrays, start).feasible:
        run.best, run.source = start, START  # it was stopped while the search was compiled
    return _result(run, domains, conflicts or [])


def _result(run: Run, domains: Domains, conflicts: list[str]) -> Result:
    plan = None if run.best is None else build_plan(run.arrays, run.best)
    result = Result(
        status="infeasible" if conflicts else "unknown",
        plan=None,
        bound=run.bound if math.isfinite(run.bound) and not conflicts else None,
        seconds=run.clock.elapsed,
        settings=run.settings,
        history=pd.DataFrame(run.history, columns=["Generation", "Seconds", "Best", "Mean"]),
        reasons=() if plan else (*(conflicts or _not_found(run)), *_suspects(run.arrays)),
        notes=tuple(_notes(run.arrays, domains, plan) if plan else ()),
        source=run.source,
        joined=run.joined,
        interrupted=run.clock.stopped and not (run.proven if plan else conflicts),
        held_still=_held_still(run.arrays),
        _bounds=tuple(run.bounds),
        _least_miss=run.least_miss,
        by_deadline=_by_deadline(run, domains),
        improving=run.improving,
    )
    return with_plan(result, plan) if plan else result


def _by_deadline(run: Run, domains: Domains) -> float | None:
    if run.best is None or not len(run.best) or run.arrays.held or not run.arrays.work.has_orders:
        return None
    # A search that was stopped while it was compiled has no decoder to try the rule with.
    if not loading.is_loaded() or np.isinf(run.arrays.deadline).all():
        return None
    genes = dispatching.by_deadline(run.arrays, domains, run.best)
    scores = score_population(run.arrays, genes[None])
    is_fair = scores.length[0] == len(run.best) and scores.miss[0] <= run.miss + NOISE
    return float(scores.fitness[0]) + 0.0 if is_fair and not scores.breaches[0] else None


def _held_still(arrays: Arrays) -> tuple[str, ...]:
    under_way = np.append(arrays.work.running, arrays.work.begun)
    kinds = {
        "running work": len(under_way),
        "Frozen": len(arrays.frozen) - len(arrays.running),
        "pins": arrays.work.pins is not None,
        "the work within FreezeHours": len(np.setdiff1d(arrays.running, under_way)),
    }
    return tuple(kind for kind, count in kinds.items() if count)


def _suspects(arrays: Arrays) -> Iterable[str]:
    pins = arrays.work.pins
    if pins is not None and not arrays.allow_returns and (pins.earliest > arrays.now).any():
        yield "Work waits for each Start in Pins. There may be a plan with fewer of those."


def _not_found(run: Run) -> Iterable[str]:
    if run.clock.stopped and run.closest is None:
        yield "The search was stopped before it had a plan."
        return
    setting = "TimeLimit" if run.clock.timed else "Generations"
    yield f"No plan that keeps every rule was found, though one may exist. Try a higher {setting}."
    if run.closest:
        closest = build_plan(run.arrays, run.closest[1])
        if closest.cut:
            yield f"The closest plan does not fit the limits. {closest.cut}"
        for violation in closest.violations[:5]:
            yield f"The closest plan breaks {violation}"


def _notes(arrays: Arrays, domains: Domains, plan: Plan) -> Iterable[str]:
    if cycle := cycle_among(arrays, domains.circular):
        names = listed([arrays.names[product] for product in np.flatnonzero(domains.circular)])
        yield f"After runs in a cycle ({cycle}), so {names} cannot be made."
    if not plan.sequence:
        yield f"The plan makes nothing. {_why_empty(arrays, domains)}"
    made = plan.units
    units = np.array([made.get(name, 0) for name in arrays.names])
    for product in np.flatnonzero(units >= _SUSPICIOUSLY_MANY):
        if np.isinf(arrays.max_units[product]) and not arrays.min_units[product]:
            yield (
                f"The plan makes {units[product]:,} of {arrays.names[product]}, because nothing "
                "says how many you can sell. Fill in its Max units, or list your orders in Orders."
            )


def _why_empty(arrays: Arrays, domains: Domains) -> str:
    if not arrays.size:
        held = "on hold, " * bool(arrays.work.held_jobs)
        away = "at an outside step, " * bool(
            arrays.work.away is not None and arrays.work.away.any()
        )
        return f"Every order is {held}{away}complete, or served from stock."
    if arrays.objective != FITNESS:
        firm = "no order is Firm" if arrays.work.has_orders else "no product has Min units"
        return f'The objective "{arrays.objective}" makes only what is firm, and {firm}.'
    if not domains.most.any():
        return "Nothing fits within the limits. Check that times and limits are in the same units."
    return (
        "Nothing earns more than it costs. Check the prices, the running cost and the deadlines, "
        "and that times are in hours."
    )
