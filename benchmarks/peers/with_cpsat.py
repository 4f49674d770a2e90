"""OR-Tools CP-SAT, with two models. Where both apply, each gets half the time.

The circuit model is exact, but has an arc for each pair of units. The batch model fixes the order
and chooses the counts, which scales to thousands of products. Building a model is not timed.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.peers.keys import Keys
from pcsched import Problem
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains, find_domains
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Ints
from pcsched.scoring.population import score_population, stack
from pcsched.search.one_line import time_plans

_TICKS = 20
"""Whole numbers per hour, kg or unit of money: enough for every figure in the cases."""
_MOST_CIRCUIT_UNITS = 150
_MOST_TIMED = 500
_WORKERS = 8
"""Fewer would leave out the neighbourhood searches, even though there are only two cores."""


def solve(problem: Problem, seconds: float, seed: int) -> Ints:
    arrays = arrays_of(problem)
    domains = find_domains(arrays)
    models = [_circuit] if domains.most.sum() <= _MOST_CIRCUIT_UNITS else []
    if not (arrays.release.any() or domains.least.any()):
        models.append(_batches)
    plans = []
    for model in models:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds / len(models)
        solver.parameters.num_workers, solver.parameters.random_seed = _WORKERS, seed
        plans.append(model(arrays, domains, solver))
    scores = score_population(arrays, stack(plans))
    return plans[scores.ranking()[0]]


def _ticks(value: Any) -> int:
    return round(float(value) * _TICKS)


def _limits_and_value(model: Any, arrays: Arrays, counts: list[Any], changeover: Any) -> Any:
    """Add the limits and MinDistinct. Gives the fitness if nothing were late."""
    for limit in arrays.limited:
        used = sum(
            _ticks(use) * count for use, count in zip(arrays.use[limit], counts, strict=True)
        )
        total = _TICKS * used + _ticks(arrays.changeover_use[limit]) * changeover
        model.add(total <= _TICKS * _ticks(arrays.available[limit]))
    made = [model.new_bool_var("") for _ in counts]
    for is_made, count in zip(made, counts, strict=True):
        model.add(is_made <= count)
    model.add(sum(made) >= arrays.min_distinct)
    value = arrays.value.tolist()
    gain = sum(each * count for each, count in zip(value, counts, strict=True))
    return gain - arrays.weight * arrays.running_cost[0] / _TICKS * changeover


def _loss_rate(arrays: Arrays, product: int) -> float:
    """Fitness lost for each tick that a unit is late."""
    penalty = arrays.price[product] * arrays.late_penalty[product]
    return float(arrays.fitness(penalty, np.array(arrays.points_loss))) / 24 / _TICKS


def _found(solver: Any, model: Any) -> bool:
    return solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)


def _circuit(arrays: Arrays, domains: Domains, solver: Any) -> Ints:
    """A greedy plan is its hint, and arcs that the time windows or After rule out are left out."""
    model, units = cp_model.CpModel(), np.repeat(np.arange(arrays.size), domains.most)
    hours = arrays.changeovers.between(np.append(-1, units)[:, None], units[None])
    horizon = arrays.ready.max() + (arrays.labour[units] + hours.max(axis=0)).sum()
    last = np.minimum(arrays.last_accepted_hour, horizon)[units]
    labour, ready = arrays.labour[units], arrays.ready[units]
    kept = [model.new_constant(1) if domains.least[j] else model.new_bool_var("") for j in units]
    ends = [
        model.new_int_var(_ticks(min(soonest, latest)), _ticks(latest), "")
        for soonest, latest in zip(ready + labour, last, strict=True)
    ]
    spans, loss = [], 0
    for u, j in enumerate(units.tolist()):
        size = _ticks(labour[u])
        spans.append(model.new_optional_fixed_size_interval_var(ends[u] - size, size, kept[u], ""))
        if np.isfinite(arrays.deadline[j]):
            late = model.new_int_var(0, _ticks(horizon), "")
            model.add(late >= ends[u] - _ticks(24 * arrays.deadline[j])).only_enforce_if(kept[u])
            loss += _loss_rate(arrays, j) * late
    if np.isfinite(arrays.deadline).any():
        model.add_no_overlap(spans)
    possible = np.maximum(np.append(0, ready + labour)[:, None], ready) + hours + labour <= last
    np.fill_diagonal(possible[1:], False)
    for earlier, later in domains.order:  # the cases with After have one unit a product
        model.add(ends[later] > ends[earlier])
        possible[[0, later + 1], [later, earlier]] = False
    arcs, changeover = {}, 0
    if hours.any():  # without changeovers, the intervals alone are far stronger
        for before, u in np.argwhere(possible).tolist():
            arcs[before, u + 1] = follows = model.new_bool_var("")
            changeover += _ticks(hours[before, u]) * follows
            work = _ticks(hours[before, u] + labour[u])
            for free in [ends[before - 1]] * (before > 0) + [_ticks(ready[u])]:
                model.add(ends[u] >= free + work).only_enforce_if(follows)
        arcs |= {(u + 1, 0): model.new_bool_var("") for u in range(len(units))}
        skipped = [(u + 1, u + 1, ~kept[u]) for u in range(len(units))]
        model.add_circuit([(*pair, follows) for pair, follows in arcs.items()] + skipped)
    counts = [sum(kept[u] for u in np.flatnonzero(units == j)) for j in range(arrays.size)]
    model.maximize(_limits_and_value(model, arrays, counts, changeover) - loss)

    greedy = Keys(arrays).greedy_plan()
    nodes = [int(np.searchsorted(units, j)) + (greedy[:k] == j).sum() for k, j in enumerate(greedy)]
    tour = set(pairwise([0, *(node + 1 for node in nodes), 0]))
    for pair, follows in arcs.items():
        model.add_hint(follows, pair in tour)
    for u, finish in zip(nodes, time_plans(arrays, greedy).finish, strict=True):
        model.add_hint(ends[u], _ticks(finish))
    if not _found(solver, model):
        return greedy
    made = [u for u in range(len(units)) if solver.value(kept[u])]
    return units[sorted(made, key=lambda u: solver.value(ends[u]))]


def _batches(arrays: Arrays, domains: Domains, solver: Any) -> Ints:
    """Products go by the week of their deadline, then by family, then by deadline. A family's
    first product in a week is charged the mean changeover into that family.

    With many products, a finish time for each gives no plan in time. Each week's work then only
    has to end within its week."""
    model, group, hours = cp_model.CpModel(), arrays.changeovers.group, arrays.changeovers.hours[0]
    week = arrays.deadline // 7
    order = np.lexsort((arrays.deadline, group, week))
    week_end = dict(zip(week[order], order, strict=True)) if arrays.size > _MOST_TIMED else None
    counts = [model.new_int_var(0, int(most), "") for most in domains.most]
    time: Any = 0
    changeover, loss, opened = 0, 0, {}
    for j in order.tolist():
        made, within = model.new_bool_var(""), hours[group[j], group[j]]
        model.add(counts[j] <= int(domains.most[j]) * made)
        setup = _ticks(within) * made
        if (week[j], group[j]) not in opened:
            opened[week[j], group[j]] = model.new_bool_var("")
            setup += _ticks(hours[:-1, group[j]].mean() - within) * opened[week[j], group[j]]
        model.add_implication(made, opened[week[j], group[j]])
        changeover += setup
        time += setup + _ticks(arrays.labour[j]) * counts[j]
        if week_end is None:
            end = model.new_int_var(0, _ticks(arrays.available[0] + hours.max()), "")
            model.add(end == time)
            late, time = model.new_int_var(0, _ticks(24 * arrays.return_after[j]), ""), end
            model.add(late >= end - _ticks(24 * arrays.deadline[j])).only_enforce_if(made)
            loss += _loss_rate(arrays, j) * min(int(domains.most[j]), 3) * late
        elif week_end[week[j]] == j:
            end = model.new_int_var(0, _ticks(24 * 7 * (week[j] + 1)), "")
            model.add(end == time)
            time = end
    first = _ticks(hours[:-1].min())  # the first set-up is free
    model.maximize(_limits_and_value(model, arrays, counts, changeover - first) - loss)
    if not _found(solver, model):
        return order[:0]
    return np.repeat(order, [solver.value(counts[j]) for j in order])
