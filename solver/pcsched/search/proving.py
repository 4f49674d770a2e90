"""The steps that bound a search: ever dearer, and each only if the ones before left a gap."""

import math
from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pcsched.bound import effort
from pcsched.bound.exhaustive import enumerate_plans, is_small
from pcsched.bound.loads import plain_bound
from pcsched.bound.paths import Goal, path_bound
from pcsched.bound.relaxation import Duals, Prices, Relaxation, Relaxed
from pcsched.bound.tours import least_changeover
from pcsched.bound.windows import changeover_cost, find_windows
from pcsched.decoder import time_plans
from pcsched.model.domains import Domains
from pcsched.model.fields import MAKESPAN
from pcsched.model.types import Ints
from pcsched.scoring.pins import NOISE
from pcsched.scoring.worth import hours_late
from pcsched.search.arrange import arrange_mix, due_times
from pcsched.search.run import BOUND, Run


class _Begun(NamedTuple):
    """What the first steps leave to the later ones. `fitness` is the best plan's at the time."""

    seconds: float
    duals: Duals | None
    fitness: float


_BEGUN: WeakKeyDictionary[Run, _Begun] = WeakKeyDictionary()


def first_bounds(run: Run, domains: Domains) -> Prices | None:
    """Before the GA. Gives the shadow prices that guide it."""
    began, linear = run.clock.elapsed, _linear(run, domains)
    if run.settings.method != "auto":  # only the prices, or the proof that there is no plan
        if linear.bound == -math.inf:
            run.tighten(linear.bound)
        return linear.prices
    run.tighten(plain_bound(find_windows(run.arrays, domains), domains))
    _use(run, domains, linear)
    _count_out(run, domains)
    if run.arrays.objective != MAKESPAN and (run.arrays.line_count > 1 or not _all_firm(domains)):
        _whole(run, domains, linear.bound)
    _BEGUN[run] = _Begun(run.clock.elapsed - began, linear.duals, run.fitness)
    return linear.prices


def later_bounds(run: Run, domains: Domains) -> None:
    """Once the GA has a good plan, for the steps that need one."""
    arrays, begun = run.arrays, _BEGUN.pop(run, None)
    if begun is None or run.best is None or run.is_over():
        return
    if arrays.line_count > 1 and run.fitness > begun.fitness:
        _count_out(run, domains)
    share = max(effort.SHARE - begun.seconds / run.clock.limit, effort.LEAST_LATER_SHARE)
    until, work = run.clock.elapsed + run.clock.share(share), share * _seconds(run)

    def left() -> float:
        return 0.0 if run.is_over() else until - run.clock.elapsed

    if left() <= 0 or (_is_within(run, effort.NEAR_OPEN_MIX) and not _all_firm(domains)):
        return
    _tours(run, domains, run.best, work, left)
    if left() <= 0 or begun.duals is None:
        return
    if arrays.objective != MAKESPAN:
        _paths(run, domains, run.best, begun.duals, min(work, left()), left)
    elif _is_within(run, effort.NEAR_MAKESPAN):
        relaxation = Relaxation(arrays, domains, 0, makespan=-run.bound)
        _solve_whole(run, domains, relaxation, min(run.clock.share(effort.WHOLE_SHARE), left()), 1)


def _is_within(run: Run, gap: float) -> bool:
    return run.bound - run.fitness <= gap * abs(run.fitness)


def _all_firm(domains: Domains) -> bool:
    return bool((domains.least == domains.most).all())


def _seconds(run: Run) -> float:
    """The time that work is counted out for. It is a setting, and never read from the clock."""
    if (generations := run.settings.generations) is None:
        return min(run.clock.limit, effort.MOST_SECONDS)
    return min(effort.SECONDS_A_GENERATION * (generations + 1), effort.MOST_SECONDS)


def _linear(run: Run, domains: Domains) -> Relaxed:
    """The finest linear relaxation that the time allows."""
    most = effort.MOST_GENES_MAKESPAN if run.arrays.objective == MAKESPAN else effort.MOST_GENES
    if len(run.arrays.hours) > most:
        return Relaxed(math.inf)
    detail = effort.FIRM_DETAIL if _all_firm(domains) else effort.LINEAR_DETAIL
    relaxation = Relaxation(run.arrays, domains, int(min(1.0, run.clock.limit / 3) * detail))
    relaxed = relaxation.solve_linear(run.clock.share(effort.LINEAR_SHARE))
    if relaxed.bound == math.inf:
        return Relaxation(run.arrays, domains, 0).solve_linear(run.clock.share(effort.LINEAR_SHARE))
    return relaxed


def _use(run: Run, domains: Domains, relaxed: Relaxed) -> None:
    """Take a relaxation's bound, and its mix as a plan: by deadline, or in its own order."""
    if relaxed.units is not None and relaxed.when is not None:
        orders = [due_times(run.arrays), relaxed.when][_all_firm(domains) :]
        run.offer([arrange_mix(run.arrays, domains, relaxed.units, at) for at in orders], BOUND)
    run.tighten(relaxed.bound)


def _whole(run: Run, domains: Domains, linear: float) -> None:
    arrays, groups = run.arrays, run.arrays.changeovers.hours.shape[-1]
    if len(arrays.hours) > effort.WHOLE_GENES or groups > effort.WHOLE_GROUPS:
        return
    for detail in (0,) if _all_firm(domains) else (0, effort.WHOLE_DETAIL):
        if run.is_over():
            return
        relaxation = Relaxation(arrays, domains, detail)
        loose = relaxation.solve_linear(run.clock.share(effort.WHOLE_SHARE)).bound - linear
        if loose <= effort.WHOLE_GAIN * abs(linear):
            # Where the order hardly matters the programme is the problem itself, so it gets longer.
            exact = not detail and groups == arrays.line_count == 1 and loose <= 1e-6 * abs(linear)
            seconds = run.clock.share(effort.EXACT_SHARE if exact else effort.WHOLE_SHARE)
            _solve_whole(run, domains, relaxation, seconds, 10 if exact else 1)


def _solve_whole(run: Run, domains: Domains, model: Relaxation, seconds: float, times: int) -> None:
    nodes = None if run.clock.timed else effort.WHOLE_NODES * times
    _use(run, domains, model.solve_whole(seconds, nodes, run.is_over))


def _count_out(run: Run, domains: Domains) -> None:
    """Settle a small problem by going through all its plans that could be better."""
    if run.is_over() or not is_small(run.arrays, domains):
        return
    budget = effort.RECURSION_RATE * (
        _seconds(run) if run.clock.timed else effort.RECURSION_SECONDS
    )
    until = run.clock.elapsed + run.clock.share(effort.RECURSION_SHARE)

    def stop() -> bool:
        return run.is_over() or run.clock.elapsed > until

    # A plan that keeps the pins more nearly is better whatever its fitness.
    above = run.fitness if run.miss <= run.least_miss + NOISE else -math.inf
    found = enumerate_plans(
        run.arrays, domains, budget, stop, trade_offs=False, above=above, most_miss=run.miss
    )
    if found is not None:
        if len(found.fitness):
            run.offer([found.genes(int(found.fitness.argmax()))], BOUND)
        run.tighten(found.fitness.max(initial=run.fitness))
        run.least_miss = run.miss


def _tours(run: Run, domains: Domains, plan: Ints, work: float, left: Callable[[], float]) -> None:
    """Where the plan's changeovers could be most of the gap."""
    arrays, hours = run.arrays, float(time_plans(run.arrays, plan).changeover.sum())
    cost = max(changeover_cost(arrays)[0], arrays.objective == MAKESPAN)
    if arrays.line_count > 1 or 2 * cost * hours < run.bound - run.fitness:
        return
    rounds = 10**6 if run.clock.timed else 1 + int(effort.TOUR_ROUNDS_A_SECOND * work)
    if least := least_changeover(arrays, domains, hours, rounds, left):
        relaxation = Relaxation(arrays, domains, effort.FIRM_DETAIL, changeover=least)
        run.tighten(relaxation.solve_linear(run.clock.share(effort.WHOLE_SHARE)).bound)


def _paths(
    run: Run, domains: Domains, plan: Ints, duals: Duals, work: float, left: Callable[[], float]
) -> None:
    """Where the plan has lateness, or may have left jobs out to avoid it."""
    arrays = run.arrays
    finish = time_plans(arrays, plan).finish
    end, late = float(finish.max(initial=0)), hours_late(arrays, arrays.operation[plan], finish)
    if not late.any() and (_all_firm(domains) or arrays.due.min() >= end):
        return
    goal, steps = Goal(run.fitness, end), effort.PATH_RATE * work
    run.tighten(path_bound(arrays, domains, duals, goal, steps, lambda: left() <= 0))
