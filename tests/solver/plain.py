"""The model written out one unit at a time, sharing no code with the scorer under test."""

import datetime as dt
import itertools
import math
from types import SimpleNamespace

import pandas as pd

TINY = 1e-9


def given(value, otherwise=None):
    return otherwise if value is None or value != value else value


def day_number(problem, value):
    return (value - problem.start_date).days + 1 if isinstance(value, dt.date) else value


def is_working(problem, hour):
    today = math.floor(hour / 24)
    for day in (today - 1, today):
        date = problem.start_date + dt.timedelta(day)
        for weekday, begins, ends in problem.shifts or [(d, 0, 24) for d in range(7)]:
            ends += 24 if ends <= begins else 0
            if weekday == date.weekday() and date not in problem.holidays:  # noqa: SIM102
                if begins <= hour - 24 * day < ends:
                    return True
    return False


def work(problem, clock, hours):
    """Tests with shifts keep to quarter hours, so the clock can simply tick."""
    if not (problem.shifts or problem.holidays):
        return clock + hours
    while hours > TINY:
        hours -= 0.25 * is_working(problem, clock)
        clock += 0.25
    return clock


class PlainScorer:
    def __init__(self, problem):
        self.problem = problem
        self.rows = {row["Product"]: row for row in problem.products.to_dict("records")}
        table = pd.DataFrame() if problem.changeovers is None else problem.changeovers
        self.matrix = {key: v for key, v in table.stack().items() if given(v) is not None}

    def changeover(self, before, after):
        if before == after:
            return 0
        sources = ["Start"] if before is None else [before, self.rows[before]["Family"]]
        for pair in itertools.product(sources, [after, self.rows[after]["Family"]]):
            if pair in self.matrix:
                return self.matrix[pair]
        return 0 if before is None else self.problem.changeover_hours

    def __call__(self, names):
        p = self.problem
        limits = [p.labour_available, p.material_available, p.capital_available, p.slots]
        limits += p.resources.values()
        out = SimpleNamespace(sequence=[], finish=[], profit=0, satisfaction=0, returned=0)
        out.used, clock, before = [0] * len(limits), 0, None
        for name in names:
            row = self.rows[name]
            hours = self.changeover(before, name) + row["Labour"]
            spend = row["Cost"] + p.running_cost_per_hour * hours
            takes = [hours, row["Material"], spend, 1, *(row[r] for r in p.resources)]
            totals = [a + b for a, b in zip(out.used, takes, strict=True)]
            if any(t > given(cap, math.inf) + TINY for t, cap in zip(totals, limits, strict=True)):
                break
            release = 24 * (day_number(p, given(row["Release"], 1)) - 1)
            clock = work(p, max(clock, release), hours)
            late = max(0, clock / 24 - day_number(p, given(row["Deadline"], math.inf)))
            late = math.ceil(late - TINY) if p.whole_days else late
            out.profit -= spend
            if late > given(row["Return after"], given(p.return_after_days, math.inf)) + TINY:
                out.returned += 1
            else:
                penalty = given(row["Late penalty"], p.late_penalty_per_day)
                out.profit += row["Price"] * (1 - penalty * late)
                points = p.satisfaction_points - p.satisfaction_loss_per_day * late
                out.satisfaction += max(0, points)
            out.sequence.append(name)
            out.finish.append(clock)
            out.used, before = totals, name
        out.fitness = p.profit_weight * out.profit + (1 - p.profit_weight) * out.satisfaction
        out.broken = self.broken(out.sequence, out.returned)
        return out

    def broken(self, made, returned):
        p, rules = self.problem, set()
        if len(set(made)) < given(p.min_distinct, 0):
            rules.add("MinDistinct")
        if made[: len(p.frozen)] != list(p.frozen):
            rules.add("Frozen")
        if returned and not p.allow_returns:
            rules.add("AllowReturns")
        for name, row in self.rows.items():
            if made.count(name) < row["Min units"]:
                rules.add("Min units")
            if made.count(name) > given(row["Max units"], math.inf):
                rules.add("Max units")
            for earlier in row["After"] if name in made else ():
                if earlier not in made or earlier in made[made.index(name) :]:
                    rules.add("After")
        return rules


def feasible_plans(problem):
    """Brute force: every feasible plan, scored."""
    scorer, stack = PlainScorer(problem), [[]]
    while stack:
        names = stack.pop()
        plan = scorer(names)
        if len(plan.sequence) < len(names) or "Max units" in plan.broken:
            continue
        if not plan.broken:
            yield plan
        stack.extend([*names, name] for name in problem.names)


def optimum(problem):
    return max((plan.fitness for plan in feasible_plans(problem)), default=None)
