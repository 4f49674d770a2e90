"""Risk: a plan replayed many times, with varying labour times and random breakdowns."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from pcsched.analysis.runs import running
from pcsched.decoder import KERNELS
from pcsched.model.arrays import Arrays
from pcsched.model.fields import MAKESPAN, ON_TIME
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings, Variation
from pcsched.model.types import Floats, Ints
from pcsched.result import OnProgress
from pcsched.scoring import events
from pcsched.scoring.plan import Plan, build_plan, read_chromosome
from pcsched.scoring.worth import hours_late

MEASURES = PROFIT, FITNESS, HOURS_LATE, LATE, LAST_FINISH = (
    "Profit",
    "Fitness",
    "Hours late",
    "Late",
    "Last finish",
)
_STEADY = Variation(labour_variation=0, breakdown_every_hours=0)
_KEPT_BATCHES = 16
"""The batches whose finishes are kept, to find each order's safe date."""


@dataclass(frozen=True, eq=False)
class Risk:
    """Profit falls below `p10` in one replay of ten. Chances are shares from 0 to 1.

    `units` has the columns Position, Product, Chance late, Chance returned, Job and Line. `limits`
    maps each limit that is set to the chance of passing it. `profits` has one entry for each
    replay: fewer than `variation.runs` if the time limit came first.

    `replays` has a row for each of them too, with Profit, Fitness, Hours late (summed over jobs),
    Late (orders, or else units) and Last finish. `spread` has those as its rows, and As planned,
    P10, P50, P90 and Mean as its columns. `measure` names the one that matters most here.
    `lines` has each line's mean Breakdowns and Repair hours. `orders` adds Chance late, Chance
    returned and Safe finish (met in nine replays of ten) to the orders that the plan makes.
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
    measure: str = PROFIT
    spread: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    replays: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    lines: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    orders: pd.DataFrame | None = field(default=None, repr=False)


class _Batch(NamedTuple):
    """The fields from `genes` on are totals over the replays."""

    measures: Floats  # [replay, measure]
    finishes: Floats  # [replay, order]
    genes: Ints  # late, returned
    orders: Ints  # late, returned
    lines: Floats  # breakdowns, repair hours
    passed: Ints  # by limit, then any limit


def risk(
    problem: Problem,
    plan: Plan,
    variation: Variation | None = None,
    settings: Settings | None = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> Risk:
    """When `stop` gives True, the figures are those of the replays made so far."""
    variation, settings, arrays = (
        variation or Variation(),
        settings or Settings(),
        arrays_of(problem),
    )
    genes = read_chromosome(problem, plan.genes or plan.sequence)
    plan = build_plan(arrays, genes)
    genes = genes[: len(plan.sequence)]
    jobs = [
        partial(_replay, arrays, genes, variation, *batch, at < _KEPT_BATCHES)
        for at, batch in enumerate(events.batches(settings.seed, variation.runs, len(genes)))
    ]
    with running(executor, "Replaying the plan", settings, progress, stop) as runner:
        runner.load(KERNELS)
        batches = runner.run(jobs, skip_late=True)
    replays = pd.DataFrame(np.vstack([batch.measures for batch in batches]), columns=MEASURES)
    by_gene, by_order, by_line, passed = (
        np.sum(totals, axis=0) / len(replays) for totals in list(zip(*batches, strict=True))[2:]
    )
    spread = _spread(replays, _replay(arrays, genes, _STEADY, (0, 0), 1, False, 0).measures[0])
    p10, p50, p90, mean = spread.to_numpy()[0, 1:].tolist()
    names = [arrays.limit_names[limit].name for limit in arrays.limited]
    units = plan.schedule[["Position", "Product"]].assign(**_chances(by_gene))
    return Risk(
        plan=plan,
        variation=variation,
        p10=p10,
        p50=p50,
        p90=p90,
        mean=mean,
        limits=dict(zip(names, passed[:-1].tolist(), strict=True)),
        any_limit=float(passed[-1]),
        units=units.join(plan.schedule[["Job", "Line"]]),
        profits=replays[PROFIT].to_numpy(),
        measure=_measure(arrays),
        spread=spread,
        replays=replays,
        lines=plan.loads[["Line"]].assign(Breakdowns=by_line[0], **{"Repair hours": by_line[1]}),
        orders=_orders(plan, by_order, np.vstack([batch.finishes for batch in batches])),
    )


def _measure(arrays: Arrays) -> str:
    money = arrays.price.any() or arrays.cost.any() or arrays.running_cost.any()
    by_objective = {ON_TIME: HOURS_LATE, MAKESPAN: LAST_FINISH}
    return by_objective.get(arrays.objective, PROFIT if money or not arrays.points else FITNESS)


def _spread(replays: pd.DataFrame, planned: Floats) -> pd.DataFrame:
    figures = [planned, *np.percentile(replays, [10, 50, 90], axis=0), replays.mean()]
    columns = ["As planned", "P10", "P50", "P90", "Mean"]
    return pd.DataFrame(np.transpose(figures).round(9) + 0.0, MEASURES, columns)


def _chances(shares: Floats) -> dict[str, Floats]:
    return {"Chance late": shares[0], "Chance returned": shares[1]}


def _orders(plan: Plan, shares: Floats, finishes: Floats) -> pd.DataFrame | None:
    if plan.orders is None:
        return None
    safe = {"Safe finish": np.percentile(finishes, 90, axis=0).round(9)}
    orders = plan.orders.loc[np.unique(plan.schedule["Row"])].assign(**_chances(shares), **safe)
    return orders[orders["Finish"].notna()]


def _replay(
    arrays: Arrays,
    genes: Ints,
    variation: Variation,
    seed: tuple[int, int],
    runs: int,
    keep_finishes: bool,
    _seconds: float,
) -> _Batch:
    drawn, finish, worth = events.replay(
        arrays, genes, variation, np.random.default_rng(seed), runs
    )
    operations, lines = arrays.operation[genes], arrays.line[genes]
    hours = hours_late(arrays, operations, finish)
    finish = finish + arrays.last_wait[operations]
    by_gene = by_order = np.array([hours > 0, worth.delivery.returned])
    finishes = finish[:, :0]
    if arrays.work.has_orders:
        rows = arrays.work.row[operations]
        by_order, finishes = _worst_by(rows, by_gene), _worst_by(rows, finish)
    late, last = by_order[0].sum(axis=1), finish.max(axis=1, initial=0)
    used = drawn.hours @ arrays.hourly_use[:, lines].T + arrays.fixed_use[:, operations].sum(axis=1)
    passed = (used > arrays.ceiling)[:, arrays.limited]
    stops = (drawn.breakdowns.sum(axis=0, dtype=float), drawn.repairs.sum(axis=0))
    return _Batch(
        np.column_stack([worth.profit, worth.fitness, hours.sum(axis=1), late, last]),
        finishes[: runs * keep_finishes],
        by_gene.sum(axis=1),
        by_order.sum(axis=1),
        np.array([np.bincount(lines, each, arrays.line_count) for each in stops]),
        np.append(passed.sum(axis=0), passed.any(axis=1).sum()),
    )


def _worst_by(rows: Ints, values: Floats) -> Floats:
    """Along the last axis, the largest value of each row that occurs."""
    order = np.argsort(rows, kind="stable")
    starts = np.flatnonzero(np.diff(rows[order], prepend=-1))
    return np.maximum.reduceat(values[..., order], starts, axis=-1)
