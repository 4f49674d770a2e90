"""A generated machine shop that follows its plan, with noise, and reports each morning.

It has arithmetic of its own, so that it can check the library. Its export is a plain one: a step
and the pieces done, with no word of where the work is.
"""

import datetime as dt
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from pcsched import LastPlan, Plan, Problem

MONDAY, OPENS, CLOSES = dt.date(2027, 3, 1), 7, 15
CENTRES = {
    "Saw": ["Saw"],
    "Lathes": ["Lathe 1", "Lathe 2"],
    "Mills": ["Mill 1", "Mill 2"],
    "Drill": ["Drill"],
    "Grinder": ["Grinder"],
    "Bench": ["Bench"],
}


class Step(NamedTuple):
    centre: str
    setup: float
    labour: float


class Task(NamedTuple):
    """`step` counts from 0."""

    order: str
    step: int
    line: str


class Times(NamedTuple):
    setup: float
    run_start: float
    finish: float


@dataclass
class Order:
    product: str
    quantity: int
    due: float
    step: int = 0
    done: int = 0
    hold: bool = False
    line: str | None = None  # where its pieces were done


def tasks_of(plan: Plan) -> list[Task]:
    rows = plan.schedule[["Order", "Step", "Line"]].itertuples(index=False)
    return [Task(order, int(step) // 10 - 1, line) for order, step, line in rows]


@dataclass
class Shop:
    """`stops` are breakdowns of whole days, as (line, first day, last day), counting from 0."""

    rng: random.Random
    routes: dict[str, list[Step]]
    orders: dict[str, Order] = field(default_factory=dict)
    stops: list[tuple[str, int, int]] = field(default_factory=list)
    now: float = OPENS
    taken: int = 0

    @classmethod
    def of_size(cls, orders: int, seed: int, days: int) -> "Shop":
        """Its orders are due within so many days."""
        rng, routes = random.Random(seed), {}
        for part in range(max(orders // 3, 3)):
            centres = [
                name for name, lines in CENTRES.items() if rng.random() < 0.3 + len(lines) / 4
            ]
            routes[f"Part {part}"] = [
                Step(name, rng.randint(1, 4) / 4 * share, rng.randint(2, 6) / 100 * share)
                for name in centres or ["Lathes", "Bench"]
                for share in [1.3 * len(CENTRES[name]) - 0.3]
            ]
        shop = cls(rng, routes)
        for _ in range(orders):
            shop.take_order(3, days)
        return shop

    def take_order(self, soonest: int, latest: int) -> None:
        """It is due in so many days."""
        self.taken += 1
        product, quantity = self.rng.choice(list(self.routes)), 10 * self.rng.randint(2, 8)
        due = 24 * (self.now // 24 + 1 + self.rng.randint(soonest, latest))
        self.orders[f"W{self.taken}"] = Order(product, quantity, due)

    def problem(self, last: LastPlan | None) -> Problem:
        day = [MONDAY + dt.timedelta(days) for days in range(400)]
        midnight = dt.datetime.combine(MONDAY, dt.time())
        orders = [
            (name, o.product, o.quantity, o.due / 24, 10 + 10 * o.step, o.done, o.hold)
            for name, o in self.orders.items()
        ]
        routes = [
            (product, 10 + 10 * at, *step)
            for product, steps in self.routes.items()
            for at, step in enumerate(steps)
        ]
        lines = [
            (line, centre * (line != centre)) for centre in CENTRES for line in CENTRES[centre]
        ]
        stops = [(line, day[first], day[end], "closed") for line, first, end in self.stops]
        return Problem(
            pd.DataFrame({"Product": list(self.routes)}),
            orders=_table(orders, "Order Product Quantity Deadline Step Done Hold"),
            routes=_table(routes, "Product Step Line Setup Labour"),
            lines=_table(lines, "Line Group"),
            exceptions=_table(stops, "Line From To Kind"),
            shifts=[(weekday, OPENS, CLOSES) for weekday in range(5)],
            start_date=MONDAY,
            now=midnight + dt.timedelta(hours=self.now),
            last_plan=last,
        )

    def is_open(self, line: str, day: int) -> bool:
        return day % 7 < 5 and not any(n == line and a <= day <= b for n, a, b in self.stops)

    def after(self, line: str, hour: float, work: float) -> float:
        """The hour at which so much work is done."""
        while True:
            day = int(hour // 24)
            hour, end = max(hour, 24 * day + OPENS), 24 * day + CLOSES
            if self.is_open(line, day) and hour < end:
                if work <= end - hour + 1e-9:
                    return hour + work
                work -= end - hour
            hour = 24 * day + 24

    def times(
        self, tasks: list[Task], set_ups: dict[str, str], noise: float = 0.0
    ) -> dict[Task, Times]:
        """`set_ups` has the product on each line at Now."""
        line_free, order_free, found = dict[str, float](), dict[str, float](), {}
        last: dict[str, tuple[str, int]] = {}
        for task in tasks:
            order, line = self.orders[task.order], task.line
            step, work = self.routes[order.product][task.step], (order.product, task.step)
            spared = last[line] == work if line in last else set_ups.get(line) == order.product
            pieces = order.quantity - order.done * (task.step == order.step)
            pace = self.rng.lognormvariate(0, noise) if noise else 1.0
            begin = max(line_free.get(line, self.now), order_free.get(task.order, self.now))
            run_start = self.after(line, begin, setup := step.setup * (not spared))
            finish = self.after(line, run_start, step.labour * pieces * pace)
            found[task] = Times(setup, self.after(line, run_start, 0), finish)
            line_free[line], order_free[task.order], last[line] = finish, finish, work
        return found

    def cost(self, tasks: list[Task], set_ups: dict[str, str]) -> float:
        """Hours late and of set-up."""
        times = self.times(tasks, set_ups)
        finish = {task.order: each.finish for task, each in times.items()}
        late = sum(max(hour - self.orders[name].due, 0) for name, hour in finish.items())
        return late + sum(each.setup for each in times.values())

    def work_a_day(self, tasks: list[Task], set_ups: dict[str, str], noise: float) -> None:
        """Follow the plan until the shift ends, and go on to the next working morning."""
        end = self.now - OPENS + CLOSES
        for task, (_, run_start, finish) in self.times(tasks, set_ups, noise).items():
            order = self.orders[task.order]
            if finish <= end:
                order.step, order.done, order.line = task.step + 1, 0, None
            elif run_start < end:
                hours = 0.0
                while self.after(task.line, run_start, hours + 0.05) < finish:
                    hours += 0.05
                share = (end - run_start) / (hours + 0.05)
                order.done += math.floor((order.quantity - order.done) * min(share, 0.999))
                order.line = task.line if order.done else None
        self.orders = {n: o for n, o in self.orders.items() if o.step < len(self.routes[o.product])}
        self.now += 24 * (3 if self.now // 24 % 7 == 4 else 1)

    def surprise(self, kind: str) -> None:
        """A "change" of one order's quantity and deadline, a "hold", a "release" of all holds, a
        "cancel", a "rush" order, or a "breakdown" of a lathe for three days."""
        name = self.rng.choice(list(self.orders))
        order, today = self.orders[name], int(self.now // 24)
        if kind == "change":
            order.quantity, order.due = order.quantity + 10, max(order.due - 48, 24 * today + 48)
        elif kind == "hold":
            order.hold = True
        elif kind == "release":
            for each in self.orders.values():
                each.hold = False
        elif kind == "cancel":
            del self.orders[name]
        elif kind == "rush":
            self.take_order(2, 3)
        elif kind == "breakdown":
            self.stops.append(("Lathe 1", today, today + 2))


def _table(rows: Sequence[tuple[object, ...]], headers: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=headers.split())
