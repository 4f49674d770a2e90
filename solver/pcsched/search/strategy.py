"""What each method does, step by step."""

import math

import numpy as np

from pcsched.bound.conflicts import joint_conflict, plain_conflicts
from pcsched.bound.exhaustive import take_census
from pcsched.bound.relaxation import Prices, Relaxation, Relaxed
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.scoring.population import stack
from pcsched.search import memetic, paper
from pcsched.search.arrange import arrange, arrange_mix, due_times, finish_times
from pcsched.search.run import Run

BOUNDING = "Working out the best possible"
_LINEAR_DETAIL, _WHOLE_DETAIL = 12_000, 3_000
_PARTIAL_PLANS_A_SECOND = 600_000
_WHOLE_NODES = 300
_MOST_PRODUCTS_WHOLE, _MOST_GROUPS_WHOLE = 400, 30
"""Beyond these, the integer solver closes next to nothing of the gap in the time that it has."""


def search(run: Run, reach: Reach, start: Ints) -> list[str]:
    """Leaves the best plan and the bound in `run`. Gives the reasons if there can be no plan."""
    if reasons := plain_conflicts(run.arrays, reach):
        return reasons
    if run.settings.method == "paper":
        paper.evolve(run, reach)
        return []
    arrays, seeds = run.arrays, []
    run.score(stack([start, arrange_mix(arrays, reach, reach.least, due_times(arrays))]))
    if len(start):
        seeds.append(arrange(arrays, reach, start, finish_times(arrays, start), due_times(arrays)))
    run.stage = BOUNDING
    prices = _bound(run, reach, seeds) if run.settings.method == "auto" else _price(run, reach)
    if run.best is None and run.proven:
        return joint_conflict(arrays, reach, min(run.share(0.5), 5.0))
    if not run.is_over():
        memetic.evolve(run, reach, prices or Prices(np.zeros(arrays.size), 0.0), seeds)
    return []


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
        _tighten(run, relaxed.bound)
    return relaxed.prices


def _bound(run: Run, reach: Reach, seeds: list[Ints]) -> Prices | None:
    """Method auto: ever dearer steps, each only if the ones before left a gap."""
    arrays = run.arrays
    linear = _linear(run, reach)
    _use(run, reach, linear, seeds)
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
            _use(run, reach, relaxation.solve_whole(seconds, nodes, run.is_over), seeds)
    return linear.prices


def _use(run: Run, reach: Reach, relaxed: Relaxed, seeds: list[Ints]) -> None:
    """Take a relaxation's bound, and its mix as a plan: by deadline, or in its own order."""
    if relaxed.units is not None and relaxed.when is not None:
        orders = (due_times(run.arrays), relaxed.when)
        plans = [arrange_mix(run.arrays, reach, relaxed.units, times) for times in orders]
        scores = run.score(stack(plans))
        seeds.append(plans[scores.ranking()[0]])
    _tighten(run, relaxed.bound)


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
            run.score(stack([census.genes(int(fitness.argmax()))]))
        _tighten(run, fitness.max(initial=-math.inf))


def _tighten(run: Run, bound: float) -> None:
    """A bound below a plan in hand can only be numerical trouble, and must not pass for a proof."""
    if bound >= run.fitness - run.tolerance:
        run.bound = min(run.bound, float(bound))
