"""Small problems: ones to check by hand, and random ones that mix all the rules."""

import datetime as dt
import random

import pandas as pd

from pcsched import Problem

MONDAY = dt.date(2027, 3, 1)


def shop(products, **rules):
    """`products` maps each name to the cells that differ from a free one-hour unit sold at 100."""
    plain = {"Cost": 0, "Price": 100, "Labour": 1, "Deadline": None, "Material": 0}
    rows = [{"Product": name, **plain, **cells} for name, cells in products.items()]
    return Problem(pd.DataFrame(rows), **rules)


def random_problem(seed, size=4, slots=5, shortest=0):
    rng = random.Random(seed)
    names = [f"P{i}" for i in range(1, size + 1)]
    scale = slots / 5

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    def quarters(low, high):
        return rng.randint(int(4 * low), int(4 * high)) / 4

    dated = rng.random() < 0.5
    releases, precedence, firm = (rng.choice([0, 0, chance]) for chance in (0.5, 0.4, 0.4))
    products = {}
    for name in names:
        least = sometimes(firm, rng.choice([1, 1, 2]))
        due = sometimes(0.8, quarters(0, 3 * scale))
        if dated and due is not None and rng.random() < 0.3:
            due = MONDAY + dt.timedelta(int(due))
        products[name] = {
            "Cost": rng.randint(0, 40),
            "Price": rng.randint(0, 120),
            "Labour": rng.choice([shortest, *[quarters(1, 20)] * 9]),
            "Deadline": due,
            "Material": rng.randint(0, 10),
            "Paint": rng.randint(0, 3),
            "Min units": least,
            "Max units": sometimes(0.6, (least or 0) + rng.randint(0, 2)),
            "Release": sometimes(releases, quarters(1, 3 * scale)),
            "Late penalty": sometimes(0.3, rng.choice([0, 0.3, 1])),
            "Return after": sometimes(0.3, quarters(0, 3)),
            "Family": rng.choice([None, "F", "G"]),
            "After": sometimes(precedence, rng.choice(names)),
        }
    labels = [*names[:3], *sorted({p["Family"] for p in products.values()} - {None})]
    matrix = [[sometimes(0.6, quarters(0, 8)) for _ in labels] for _ in range(len(labels) + 1)]
    shifts = [
        (rng.randrange(7), quarters(0, 23), quarters(0, 24)) for _ in range(rng.randint(4, 9))
    ]
    return shop(
        products,
        labour_available=sometimes(0.6, quarters(15, 70) * scale),
        material_available=sometimes(0.4, rng.randint(8, 30) * scale),
        capital_available=sometimes(0.4, rng.randint(40, 140) * scale),
        min_distinct=sometimes(0.4, rng.randint(1, 3)),
        return_after_days=sometimes(0.6, quarters(0, 4)),
        changeover_hours=quarters(0, 3),
        running_cost_per_hour=rng.choice([0, 0.2, 1.5]),
        late_penalty_per_day=rng.choice([0, 0.05, 0.4]),
        satisfaction_points=10,
        satisfaction_loss_per_day=rng.choice([0, 1, 6]),
        profit_weight=rng.choice([0, 0.3, 0.7, 0.7, 1]),
        slots=slots,
        whole_days=rng.random() < 0.3,
        allow_returns=rng.random() < 0.7,
        start_date=MONDAY if dated else None,
        changeovers=sometimes(0.6, pd.DataFrame(matrix, [*labels, "Start"], labels)),
        resources=sometimes(0.3, {"Paint": rng.randint(2, 8) * scale}),
        frozen=sometimes(0.2, rng.choices(names, k=rng.randint(1, 2))),
        shifts=sometimes(0.7 * dated, shifts),
        holidays=sometimes(0.4 * dated, [MONDAY + dt.timedelta(rng.randint(-1, 4))]),
    )
