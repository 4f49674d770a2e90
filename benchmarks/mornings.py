"""Ten mornings of one shop: how much Re-plan moves, and what that costs against a free plan."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

import pcsched
from benchmarks.shop_floor import Shop, tasks_of

ORDINARY = "ordinary"
MORNINGS = (
    *[ORDINARY] * 2,
    "change",
    "hold",
    ORDINARY,
    "breakdown",
    "cancel",
    "rush",
    "release",
    ORDINARY,
)
"""Each also has noise, and a new order for each that shipped."""
_ORDERS, _NOISE, _SECONDS, _SEEDS = 60, 0.15, 3, (1, 2, 3)


def measure(data: Path) -> Iterator[str]:
    rows = pd.DataFrame([row for seed in _SEEDS for row in play(seed)])
    rows["Moved %"] = 100 * rows["Moved"] / rows["Operations"]
    by_morning = rows.drop(columns="Seed").groupby(["Morning", "Event"])
    yield by_morning.agg(["mean", "max"]).round(1).to_string()
    ordinary = rows.loc[rows["Event"] == ORDINARY, "Moved %"]
    yield f"Moved on ordinary mornings: mean {ordinary.mean():.1f}%, most {ordinary.max():.1f}%"


def play(seed: int, settings: pcsched.Settings | None = None) -> Iterator[dict[str, object]]:
    settings = settings or pcsched.Settings(time_limit=_SECONDS, seed=seed)
    shop = Shop.of_size(_ORDERS, seed)
    problem = shop.problem(None)
    plan = pcsched.solve(problem, replace(settings, time_limit=10)).plan
    for morning, event in enumerate(MORNINGS, 1):
        assert plan is not None
        last, first = pcsched.remember(problem, plan), plan.schedule.groupby("Line").head(1)
        spared = first[first["Changeover"] == 0]
        shop.work_a_day(
            tasks_of(plan), dict(zip(spared["Line"], spared["Product"], strict=True)), _NOISE
        )
        while len(shop.orders) < _ORDERS:
            shop.take_order(_ORDERS // 5, 4 + _ORDERS // 3)
        shop.surprise(event)
        problem = shop.problem(last)
        found = pcsched.replan(problem, plan, settings)
        plan = found.result.plan
        assert plan is not None
        free = pcsched.solve(problem, replace(settings, time_limit=10), start=plan.genes).plan
        repeat = problem.replace(last_plan=pcsched.remember(problem, plan))
        again = pcsched.replan(repeat, plan, replace(settings, time_limit=0.1))
        assert free is not None
        yield {
            "Seed": seed,
            "Morning": morning,
            "Event": event,
            "Operations": len(plan.sequence),
            "Moved": found.moved,
            "Moved again": again.moved,
            "Hours lost": -plan.fitness,
            "Free plan": -free.fitness,
        }
