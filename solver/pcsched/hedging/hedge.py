"""PlanForRisk, step by step: the ordinary plan, plans made with padded times, annealing on the
mean fitness from the best of these, and then fresh replays to say what it bought."""

import itertools
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pcsched.hedging.course import Course
from pcsched.model.arrays import Arrays
from pcsched.model.faults import Fault, InputError
from pcsched.model.genes import find_genes
from pcsched.model.settings import Settings, Variation
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Result, Safety
from pcsched.scoring.events import batches, repair_share, replay
from pcsched.scoring.plan import Plan, build_plan
from pcsched.search.run import core_count
from pcsched.wording import counted, figure

if TYPE_CHECKING:
    from pcsched.hedging.cooling import Cooler

_PADDINGS = (0.1, 0.45)
"""In standard deviations of a labour time, on top of the mean time under repair."""
_SHARES, _LONG_SHARES = (0.25, 0.35, 0.45, 0.95), (0.3, 0.55, 0.8, 0.9)
"""The time that is gone after the ordinary plan, each padded one, and the annealing."""
_LONG = 300
"""Genes from which annealing on samples is too slow to do more than polish."""
_STEPS_A_GENERATION, _LEAST_STEPS, _MOST_STEPS = 8, 16, 240
_UNTIMED_WALKS = 2
_SCALE_RUNS = 100


def hedge(
    arrays: Arrays,
    settings: Settings,
    variation: Variation,
    start: Ints,
    progress: OnProgress | None,
    stop: Callable[[], bool] | None,
) -> Result:
    if settings.method == "paper":
        message = (
            "The paper's method cannot honour PlanForRisk. Clear it, or use Method auto or ga."
        )
        raise InputError([Fault(message, "PlanForRisk")])
    eventful = bool(variation.labour_variation or repair_share(variation))
    shares = _LONG_SHARES if arrays.min_units.sum() > _LONG else _SHARES
    course = Course(settings, progress, stop)
    ordinary = course.search(arrays, settings, start, shares[0] if eventful else 1.0, first=True)
    if ordinary.plan is None and ordinary.status == "unknown" and course.timed and not course.over:
        ordinary = course.search(arrays, settings, start, shares[-1], first=True)
    used = replace(ordinary.settings, time_limit=settings.time_limit)
    if ordinary.plan is None:
        return replace(ordinary, settings=used, seconds=course.elapsed)
    plain = safe = _genes(arrays, ordinary.plan)
    if eventful and len(plain) and not course.over:
        shares = _LONG_SHARES if len(plain) > _LONG else _SHARES
        safe = _safest(arrays, variation, course, shares, plain, start)
    plan = ordinary.plan if np.array_equal(safe, plain) else build_plan(arrays, safe)
    safety = _measure(arrays, variation, course, safe, plain, ordinary.plan.fitness)
    as_good = plan.fitness >= ordinary.plan.fitness - 1e-9 * abs(plan.fitness)
    return replace(
        ordinary,
        status="optimal" if ordinary.status == "optimal" and as_good else "feasible",
        plan=plan,
        bound=None if ordinary.bound is None else max(ordinary.bound, plan.fitness),
        seconds=course.elapsed,
        settings=used,
        notes=(_note(plan, safety, plan is ordinary.plan), *ordinary.notes),
        interrupted=course.stopped,
        safety=safety,
    )


def padded(arrays: Arrays, padding: float) -> Arrays:
    """With every time longer by this share, but costing and using of each limit what it did."""
    factor = 1 + padding
    changeovers = replace(arrays.changeovers, hours=factor * arrays.changeovers.hours)
    hours, hourly_use = factor * arrays.hours, arrays.hourly_use / factor
    return replace(arrays, hours=hours, hourly_use=hourly_use, changeovers=changeovers)


def _new_cooler(arrays: Arrays, genes: Ints, variation: Variation, seed: int) -> "Cooler":
    """Numba is imported only here, as it takes a second to load."""
    from pcsched.hedging.cooling import Cooler

    cooler = Cooler(arrays, variation, seed, genes)
    cooler.offer(genes)
    return cooler


def _genes(arrays: Arrays, plan: Plan) -> Ints:
    return find_genes(plan.genes, arrays.work, "", [])


def _safest(
    arrays: Arrays,
    variation: Variation,
    course: Course,
    shares: tuple[float, ...],
    plain: Ints,
    start: Ints,
) -> Ints:
    settings, cooler = course.settings, None
    try:
        cooler = course.off_the_clock(lambda: _new_cooler(arrays, plain, variation, settings.seed))
        cooler.offer(start)
        repairs = repair_share(variation)
        swing = max(variation.labour_variation, repairs)
        for deviations, until in zip(_PADDINGS, shares[1:], strict=False):
            if not course.over:
                slower = padded(arrays, repairs + deviations * swing)
                found = course.search(slower, replace(settings, method="ga"), cooler.best, until)
                if found.plan:
                    cooler.offer(_genes(arrays, found.plan))
        if not course.over:
            _anneal(cooler, plain, variation, course, shares[-1])
    except KeyboardInterrupt:
        course.stopped = True
    return cooler.best if cooler else plain


def _anneal(
    cooler: "Cooler", plain: Ints, variation: Variation, course: Course, until: float
) -> None:
    runs = replay(cooler.arrays, plain, variation, cooler.rng, _SCALE_RUNS)
    scale = float(runs.worth.fitness.std()) / math.sqrt(len(plain))
    generations, began, taken = course.settings.generations or 0, course.spent, itertools.count(1)
    steps = min(max(_STEPS_A_GENERATION * generations, _LEAST_STEPS), _MOST_STEPS)

    def advance() -> float:
        done = (course.spent - began) / (until - began) if course.timed else next(taken) / steps
        course.tick(began + (until - began) * done)
        return 1.0 if course.stopped else done

    if began < until:
        with ThreadPoolExecutor(core_count()) as pool:
            cooler.cool(pool, core_count() if course.timed else _UNTIMED_WALKS, scale, advance)


def _measure(
    arrays: Arrays, variation: Variation, course: Course, safe: Ints, plain: Ints, fitness: float
) -> Safety:
    """The safe plan meets the very events that Risk would replay it under."""
    totals, runs = np.zeros(2), 0
    for seed, size in batches(course.settings.seed, variation.runs, len(safe)):
        if runs and course.over:
            break
        for index, genes in enumerate((safe, plain)):
            replays = replay(arrays, genes, variation, np.random.default_rng(seed), size)
            totals[index] += replays.worth.fitness.sum()
        runs += size
    mean, ordinary_mean = ((totals / runs).round(9) + 0.0).tolist()
    return Safety(mean, ordinary_mean, fitness, runs)


def _note(plan: Plan, safety: Safety, unchanged: bool) -> str:
    averages = f"averages {figure(safety.mean)} over {counted(safety.runs, 'fresh replay')}"
    if unchanged:
        return f"PlanForRisk found nothing safer than the ordinary plan, which {averages}."
    return (
        f"Planned for risk: this plan scores {figure(plan.fitness)} if all goes well and "
        f"{averages}. The ordinary plan scores {figure(safety.ordinary_fitness)} and averages "
        f"{figure(safety.ordinary_mean)}. The bound is on the score if all goes well."
    )
