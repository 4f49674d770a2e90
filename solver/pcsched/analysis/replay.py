"""Risk: a plan replayed many times, with varying labour times and random breakdowns.

The whole plan is made in each replay, even past a limit. A repair stops the line like a wait:
it uses no labour and costs nothing, but everything after it finishes later.
"""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from pcsched.analysis.runs import running
from pcsched.model.arrays import Arrays
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings, Variation
from pcsched.model.types import Floats, Ints
from pcsched.result import OnProgress
from pcsched.scoring.plan import Plan, read_chromosome, score
from pcsched.scoring.timing import finish_hours
from pcsched.scoring.worth import deliver

_BATCH_CELLS = 250_000


@dataclass(frozen=True, eq=False)
class Risk:
    """Profit falls below `p10` in one replay of ten. Chances are shares from 0 to 1.

    `units` has the columns Position, Product, Chance late and Chance returned. `limits` maps each
    limit that is set to the chance of passing it. `profits` has one entry for each replay: fewer
    than `variation.runs` if the time limit came first.
    """

    plan: Plan
    variation: Variation
    p10: float
    p50: float
    p90: float
    mean: float
    limits: dict[str, float]
    any_limit: float
    units: pd.DataFrame = field(repr=False)
    profits: Floats = field(repr=False)


class _Batch(NamedTuple):
    profits: Floats
    late: Ints
    returned: Ints
    passed: Ints  # by limit, then any limit


def risk(
    problem: Problem,
    plan: Plan,
    variation: Variation | None = None,
    settings: Settings | None = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Risk:
    variation, settings = variation or Variation(), settings or Settings()
    arrays, plan = arrays_of(problem), score(problem, plan.sequence)
    genes = read_chromosome(problem, plan.sequence)
    size = max(_BATCH_CELLS // max(len(genes), 1), 1)
    jobs = [
        partial(
            _replay,
            arrays,
            genes,
            variation,
            (settings.seed, done),
            min(size, variation.runs - done),
        )
        for done in range(0, variation.runs, size)
    ]
    with running(executor, "Replaying the plan", settings, progress) as runner:
        batches = runner.run(jobs, skip_late=True)
    profits = np.concatenate([batch.profits for batch in batches])
    late, returned, passed = (
        np.sum([batch[column] for batch in batches], axis=0) / len(profits) for column in (1, 2, 3)
    )
    chances = {"Chance late": late, "Chance returned": returned}
    names = [arrays.limit_names[limit].name for limit in arrays.limited]
    p10, p50, p90 = np.percentile(profits, [10, 50, 90]).round(9).tolist()
    return Risk(
        plan=plan,
        variation=variation,
        p10=p10,
        p50=p50,
        p90=p90,
        mean=float(profits.mean().round(9)),
        limits=dict(zip(names, passed[:-1].tolist(), strict=True)),
        any_limit=float(passed[-1]),
        units=plan.schedule[["Position", "Product"]].assign(**chances),
        profits=profits,
    )


def _replay(
    arrays: Arrays,
    genes: Ints,
    variation: Variation,
    seed: tuple[int, int],
    runs: int,
    _seconds: float,
) -> _Batch:
    rng, shape = np.random.default_rng(seed), (runs, len(genes))
    labour = np.broadcast_to(arrays.labour[genes], shape)
    if variance := variation.labour_variation**2:
        labour = labour * rng.gamma(1 / variance, variance, shape)
    hours = arrays.changeovers.along(genes) + labour
    stopped = hours
    if variation.breakdown_every_hours and variation.breakdown_hours:
        breakdowns = rng.poisson(np.minimum(hours / variation.breakdown_every_hours, 1e12))
        stopped = hours + rng.gamma(breakdowns, variation.breakdown_hours)
    delivery = deliver(arrays, genes, finish_hours(arrays, genes, stopped))
    profits = (delivery.income - arrays.cost[genes] - arrays.running_cost[0] * hours).sum(axis=1)
    # An hour beyond the standard labour weighs on the limits as a changeover hour does.
    extra = hours.sum(axis=1) - arrays.labour[genes].sum()
    used = arrays.use[:, genes].sum(axis=1) + np.outer(extra, arrays.changeover_use)
    passed = (used > arrays.ceiling)[:, arrays.limited]
    return _Batch(
        profits,
        (delivery.days_late > 0).sum(axis=0),
        delivery.returned.sum(axis=0),
        np.append(passed.sum(axis=0), passed.any(axis=1).sum()),
    )
