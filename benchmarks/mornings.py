"""Ten mornings of one shop: how much Re-plan moves, and what that costs against a free plan."""

from collections.abc import Iterator
from dataclasses import replace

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
SHOPS = {"keeping up": 36, "behind": 24}
"""The days within which each shop's orders are due."""
_ORDERS, _NOISE, _SECONDS, _SEEDS = 60, 0.15, 3, (1, 2, 3)


def measure() -> Iterator[str]:
    for name, days in SHOPS.items():
        rows = pd.DataFrame([row for seed in _SEEDS for row in play(days, seed)])
        rows["Moved %"] = 100 * rows["Moved"] / rows["Operations"]
        rows["Loss"] = rows["Hours lost"] - rows["Free plan"]
        yield f"A shop that is {name}"
        yield rows.groupby(["Morning", "Event"]).agg(["mean", "max"]).round(1).to_string()
        for is_ordinary, some in rows.groupby(rows["Event"] == ORDINARY):
            yield "Ordinary mornings" if is_ordinary else "Other mornings"
            yield some.drop(columns=["Morning", "Event"]).agg(["mean", "max"]).round(1).to_string()


def play(days: int, seed: int) -> Iterator[dict[str, object]]:
    settings = pcsched.Settings(time_limit=_SECONDS, seed=seed)
    shop = Shop.of_size(_ORDERS, seed, days)
    problem = shop.problem(None)
    plan = pcsched.solve(problem, settings).plan
    for morning, event in enumerate(MORNINGS, 1):
        assert plan is not None
        last, first = pcsched.remember(problem, plan), plan.schedule.groupby("Line").head(1)
        spared = first[first["Changeover"] == 0]
        shop.work_a_day(
            tasks_of(plan), dict(zip(spared["Line"], spared["Product"], strict=True)), _NOISE
        )
        while len(shop.orders) < _ORDERS:
            shop.take_order(days // 2, days)
        shop.surprise(event)
        problem = shop.problem(last)
        found = pcsched.replan(problem, plan, settings)
        plan = found.result.plan
        assert plan is not None
        free = pcsched.solve(problem, settings, start=plan.genes).plan
        repeat = problem.replace(last_plan=pcsched.remember(problem, plan))
        again = pcsched.replan(repeat, plan, replace(settings, time_limit=0.1))
        assert free is not None
        yield {
            "Morning": morning,
            "Event": event,
            "Operations": len(plan.sequence),
            "Moved": found.moved,
            "Moved again": again.moved,
            "Hours lost": -plan.fitness,
            "Free plan": -free.fitness,
        }
