"""Times, labels and kinds of work as they read in a sentence."""

import datetime as dt
import math

import pandas as pd

from pcsched import Plan, Problem
from pcsched.wording import counted, figure


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def line_label(name: object) -> str:
    """A line's name, which alone would read as a figure if it is a number."""
    return f"line {name}" if str(name).isdigit() else str(name)


def limit_label(label: str, unit: str) -> str:
    return sentence(label) + (f" ({unit})" if unit else "")


def order_names(orders: pd.DataFrame) -> "pd.Series[str]":
    """Each row's Order; with its Product where rows share one; then numbered by deadline."""
    shared = orders["Order"].duplicated(keep=False)
    names = orders["Order"].where(~shared, orders["Order"] + " " + orders["Product"])
    turn = orders.sort_values("Due", kind="stable").groupby(names).cumcount().reindex(names.index)
    return names.where(turn == 0, names + " (" + (turn + 1).astype(str) + ")")


def has_money(plan: Plan) -> bool:
    return any((plan.income, plan.production_cost, plan.running_cost))


def has_steps(plan: Plan) -> bool:
    """Whether it matters which step of its route a gene is."""
    return not plan.schedule["Last step"].all() or plan.schedule["Step"].nunique() > 1


def has_products(plan: Plan) -> bool:
    """False where every order is its own product, so that naming both says nothing more."""
    orders = plan.orders
    return orders is None or orders.empty or bool((orders["Order"] != orders["Product"]).any())


def has_waits(plan: Plan) -> bool:
    """Whether any step is followed by a Wait or an outside step."""
    return bool(plan.schedule["Wait"].any())


def has_deadlines(plan: Plan) -> bool:
    return bool((plan.schedule["Deadline"] if plan.orders is None else plan.orders["Due"]).count())


def last_hour(plan: Plan) -> float:
    """When all is done: after the last Wait, and with every order back from outside."""
    return max([plan.end, *(() if plan.orders is None else plan.orders["Finish"].dropna())])


def noun(plan: Plan) -> str:
    """What one gene of this plan is."""
    if plan.orders is None:
        return "unit"
    return "job" if plan.schedule["Last step"].all() else "operation"


def moment(problem: Problem, hour: float) -> dt.datetime | None:
    """A clock hour to the nearest second. None without a StartDate, or after the year 9999."""
    if problem.start_date is None:
        return None
    try:
        midnight = dt.datetime.combine(problem.start_date, dt.time())
        return midnight + dt.timedelta(seconds=round(3600 * hour))
    except OverflowError:
        return None


def day(problem: Problem, hour: float) -> str:
    """As in "Tue 9 Mar" or "day 9"."""
    at = moment(problem, hour)
    return f"day {int(hour // 24) + 1:,}" if at is None else f"{at:%a} {at.day} {at:%b}"


def when(problem: Problem, hour: float) -> str:
    """As in "Tue 9 Mar 2027 at 14:30" or "day 9 at 14:30"."""
    at, minutes = moment(problem, hour), round(3600 * hour) // 60 % (24 * 60)
    year = "" if at is None else f" {at.year}"
    return f"{day(problem, hour + 1e-7)}{year} at {minutes // 60:02}:{minutes % 60:02}"


def deadline_text(problem: Problem, hour: float | None) -> str:
    """As in "Tue 9 Mar" for the end of that day, "Tue 9 Mar 14:30" or "none"."""
    if hour is None or math.isnan(hour):
        return "none"
    return day(problem, hour - 24) if round(60 * hour) % (24 * 60) == 0 else near(problem, hour)


def near(problem: Problem, hour: float) -> str:
    """As in "Tue 9 Mar 14:30" or "day 9 14:30"."""
    return f"{day(problem, hour + 1e-7)} {when(problem, hour)[-5:]}"


def span(hours: float) -> str:
    """A stretch of clock time, in the unit that suits it."""
    hours = round(hours, 6)  # or float error would round one figure two ways
    if hours < 1:
        return f"{max(round(60 * hours), 1)} min" if hours > 0 else "0 h"
    return f"{figure(round(hours, 1))} h" if hours < 48 else counted(round(hours / 24, 1), "day")


def duration(hours: float) -> str:
    """Working time, exactly enough to be checked. A day of it would be taken for a shift."""
    if hours >= 1 or not hours:
        return f"{figure(hours)} h"
    return f"{figure(60 * hours)} min" if 60 * hours >= 1 else f"{figure(3600 * hours)} s"


def deadline(problem: Problem, hour: float) -> str:
    """As in "the end of Tue 9 Mar 2027", where the hour is a midnight."""
    if hour % 24:
        return when(problem, hour)
    return f"the end of {when(problem, hour - 24).removesuffix(' at 00:00')}"
