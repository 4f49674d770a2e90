"""One plan against another of the same inputs, in the planner's units."""

from dataclasses import dataclass

from pcsched import Plan
from pcsched.model.fields import FITNESS, MAKESPAN
from pcsched.scoring import reports
from pcsched.wording import figure, listed
from pcsched_xl.sheets.words import has_money, last_hour, order_names, span
from pcsched_xl.sheets.writing.style import two_places

_LEAST = 0.005


@dataclass(frozen=True)
class Comparison:
    """The figures are what the second plan has more of. The lists name orders."""

    hours_late: float
    changeover: float
    profit: float
    end: float
    fitness: float
    newly_late: list[str]
    no_longer_late: list[str]


def compare(before: Plan, after: Plan) -> Comparison:
    was, now = _late(before), _late(after)
    pairs = zip(_figures(before), _figures(after), strict=True)
    hours_late, changeover, profit, end, fitness = (round(b - a, 6) + 0.0 for a, b in pairs)
    newly = [name for row, name in now.items() if row not in was]
    mended = [name for row, name in was.items() if row not in now and _is_made(after, row)]
    return Comparison(hours_late, changeover, profit, end, fitness, newly, mended)


def differences(before: Plan, after: Plan) -> str:
    """As in "3 h more lateness, the same changeover and 120.00 less profit"."""
    found = compare(before, after)
    parts = [_more(found.hours_late, "lateness", " h"), _more(found.changeover, "changeover", " h")]
    if abs((weighted := _weighted_late(after) - _weighted_late(before)) - found.hours_late) > 0.05:
        parts[0] += f" ({_more(weighted, 'lateness', ' h')} when Priority is counted)"
    if has_money(before) or has_money(after):
        parts.append(_more(found.profit, "profit", ""))
    points = after.satisfaction - before.satisfaction
    if after.objective == FITNESS and abs(points) >= _LEAST:
        parts.append(
            f"{figure(abs(points))} {'more' if points > 0 else 'fewer'} satisfaction points"
        )
    if after.objective == MAKESPAN and abs(found.end) >= _LEAST:
        parts.append(f"an end {span(abs(found.end))} {'later' if found.end > 0 else 'earlier'}")
    return listed(parts)


def cost_of(before: Plan, after: Plan) -> str:
    """What a change by hand costs, and whom."""
    found = compare(before, after)
    late = (
        f"Newly late: {listed(found.newly_late)}." if found.newly_late else "No order becomes late."
    )
    mended = f" Now on time: {listed(found.no_longer_late)}." * bool(found.no_longer_late)
    return f"Against the last plan: {differences(before, after)}. {late}{mended}"


def _more(change: float, what: str, unit: str) -> str:
    if abs(change) < _LEAST:
        return f"the same {what}"
    size = f"{figure(abs(change))}{unit}" if unit else two_places(abs(change))
    return f"{size} {'more' if change > 0 else 'less'} {what}"


def _figures(plan: Plan) -> list[float]:
    late = plan.schedule["Hours late"] if plan.orders is None else -plan.orders["Slack"]
    hours = float(late.clip(lower=0).sum()), float(plan.schedule["Changeover"].sum())
    return [*hours, plan.profit, last_hour(plan), plan.fitness]


def _weighted_late(plan: Plan) -> float:
    if plan.orders is None:
        return _figures(plan)[0]
    return float(((-plan.orders["Slack"]).clip(lower=0) * plan.orders["Priority"]).sum())


def _late(plan: Plan) -> dict[int, str]:
    """The names of the late orders by their rows, the latest first."""
    if plan.orders is None:
        return {}
    late = plan.orders[plan.orders["Status"].isin([reports.LATE, reports.RETURNED])]
    names = order_names(plan.orders)
    return {row: names[row] for row in late.sort_values("Slack", kind="stable").index}


def _is_made(plan: Plan, row: int) -> bool:
    return plan.orders is not None and plan.orders["Status"][row] == reports.ON_TIME
