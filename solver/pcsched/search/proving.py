"""The steps that bound a search: ever dearer, and each only if the ones before left a gap."""

import math

from pcsched.bound.exhaustive import take_census
from pcsched.bound.relaxation import Prices, Relaxation, Relaxed
from pcsched.model.reach import Reach
from pcsched.search.arrange import arrange_mix, due_times
from pcsched.search.run import BOUND, Run

_LINEAR_DETAIL, _WHOLE_DETAIL = 12_000, 3_000
_PARTIAL_PLANS_A_SECOND = 600_000
_WHOLE_NODES = 300
_MOST_PRODUCTS_WHOLE, _MOST_GROUPS_WHOLE = 400, 30
"""Beyond these, the integer solver closes next to nothing of the gap in the time that it has."""


def first_bounds(run: Run, reach: Reach) -> Prices | None:
    """Before the GA. Gives the shadow prices that guide it."""
    if run.arrays.line_count > 1 or run.arrays.work.has_orders or run.arrays.objective != "fitness":
        return None
    return _bound(run, reach) if run.settings.method == "auto" else _price(run, reach)


def later_bounds(run: Run, reach: Reach) -> None:
    """Once the GA has a good plan, for the steps that need one."""


def _linear(run: Run, reach: Reach) -> Relaxed:
    """The finest linear relaxation that the time allows."""
    detail = int(min(1.0, run.time_limit / 3) * _LINEAR_DETAIL)
    relaxed = Relaxation(run.arrays, reach, detail).solve_linear(run.share(0.3))
    if relaxed.bound == math.inf:
        return Relaxation(run.arrays, reach, 0).solve_linear(run.share(0.2))
    return relaxed


def _price(run: Run, reach: Reach) -> Prices | None:
    """Method ga takes only the shadow prices, or the proof that there is no plan."""
    relaxed = _linear(run, reach)
    if relaxed.bound == -math.inf:
        run.tighten(relaxed.bound)
    return relaxed.prices


def _bound(run: Run, reach: Reach) -> Prices | None:
    """Method auto: ever dearer steps, each only if the ones before left a gap."""
    arrays = run.arrays
    linear = _linear(run, reach)
    _use(run, reach, linear)
    if not run.is_over():
        _count_out(run, reach)
    groups = arrays.changeovers.hours.shape[1]
    if arrays.size > _MOST_PRODUCTS_WHOLE or groups > _MOST_GROUPS_WHOLE:
        return linear.prices
    for detail in (0, _WHOLE_DETAIL):
        if run.is_over():
            break
        relaxation = Relaxation(arrays, reach, detail)
        loose = relaxation.solve_linear(run.share(0.05)).bound - linear.bound
        # Whole numbers gain little, so they cannot help a relaxation that is already far looser.
        if loose <= 0.002 * abs(linear.bound):
            # Where the order hardly matters the programme is the problem itself, so it gets longer.
            exact = not detail and groups == 1 and loose <= 1e-6 * abs(linear.bound)
            seconds = run.share(0.6 if exact else 0.08)
            nodes = None if run.timed else _WHOLE_NODES * (10 if exact else 1)
            _use(run, reach, relaxation.solve_whole(seconds, nodes, run.is_over))
    return linear.prices


def _use(run: Run, reach: Reach, relaxed: Relaxed) -> None:
    """Take a relaxation's bound, and its mix as a plan: by deadline, or in its own order."""
    if relaxed.units is not None and relaxed.when is not None:
        orders = (due_times(run.arrays), relaxed.when)
        run.offer([arrange_mix(run.arrays, reach, relaxed.units, at) for at in orders], BOUND)
    run.tighten(relaxed.bound)


def _count_out(run: Run, reach: Reach) -> None:
    """Settle a small problem by going through all its plans."""
    budget = _PARTIAL_PLANS_A_SECOND * min(run.time_limit if run.timed else 5, 30)
    until = run.elapsed + run.share(0.4)
    census = take_census(
        run.arrays, reach, budget, lambda: run.is_over() or run.elapsed > until, trade_offs=False
    )
    if census is not None:
        fitness = run.arrays.fitness(census.profit, census.points)
        if len(fitness):
            run.offer([census.genes(int(fitness.argmax()))], BOUND)
        run.tighten(fitness.max(initial=-math.inf))
