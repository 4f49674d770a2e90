"""A reason for each order that is late or missing, and for each quote that is not taken."""

from collections.abc import Iterator

import numpy as np

from pcsched.analysis.edits import affordable, judge_groups, placings
from pcsched.analysis.quotes import newly_late, order_finishes, weigh_quotes
from pcsched.analysis.timetable import Timetable
from pcsched.analysis.why import delays, findings
from pcsched.analysis.why.delays import Delay
from pcsched.analysis.why.findings import Finding, change_in_words
from pcsched.analysis.why.room import Room
from pcsched.model.fields import FITNESS
from pcsched.model.types import EPS
from pcsched.scoring.plan import Plan
from pcsched.scoring.reports import LATE, MISSING, NOT_TAKEN
from pcsched.wording import amount, figure, listed

MOVE_UP, TAKE = "move it up", "take it"
_EFFORT = 0.4
"""The share of the affordable plans that the late orders get, and again the quotes."""
_MOST_TRIES, _LEAST_TRIES, _MOST_MOVED, _MOST_MOVED_STEPS = 60, 4, 60, 30
_BECAUSE = {
    delays.FROZEN: "its place is frozen",
    delays.UNDER_WAY: "it is already running",
    delays.OVERDUE: "it was due before the plan begins",
    delays.RELEASED_LATE: "it is released after its deadline",
    delays.TOO_LONG: "it would miss its deadline even if it were made first",
    delays.SLOW: "it waits for nothing, but its changeovers or its line take too long",
}
_WAITED = "it waited "
_Move = tuple[float, tuple[str, ...]]


def explain_orders(
    table: Timetable, plan: Plan, room: Room, late: list[Delay]
) -> Iterator[Finding]:
    assert plan.orders is not None
    work = table.arrays.work
    columns = (plan.orders[name].tolist() for name in ("Product", "Status", "Quantity", "Order"))
    rows = {
        row: Finding(product, status, quantity, "", order)
        for row, product, status, quantity, order in zip(plan.orders.index, *columns, strict=True)
    }
    late = [delay for delay in late if rows[delay.row].situation != MISSING]
    moves = _move_up(table, late)
    for delay in late:
        yield _late(rows[delay.row], delay, moves.get(delay.row))
    for row, slack in zip(rows, plan.orders["Slack"].tolist(), strict=True):
        if rows[row].situation == LATE and work.away is not None and work.away[row]:
            reason = f"{amount(-slack, 'h')} late: all that it has left is an outside step."
            yield rows[row]._replace(reason=reason, cause=delays.TOO_LONG, hours_late=-slack)
    yield from _unmade(table, rows, room)


def _late(order: Finding, delay: Delay, move: _Move | None) -> Finding:
    parts = [_BECAUSE[delay.cause]] if delay.cause in _BECAUSE else []
    parts += [each.words for each in delay.hindrances]
    if delay.wait and (delay.wait, delay.awaited) not in (each[:2] for each in delay.hindrances):
        tool = "the tool " * (delay.wait == delays.TOOL_BUSY)
        parts.append(
            f"it waited {amount(delay.waited, 'h')} for {tool}{delay.awaited or 'the line'}"
        )
    for at in range(len(parts) - 1, 0, -1):
        if parts[at - 1].startswith(_WAITED):
            parts[at] = parts[at].removeprefix(_WAITED)
    reason = (
        f"{amount(delay.hours, 'h')} late: {('; ' if len(parts) > 2 else ', and ').join(parts)}."
    )
    if move:
        others = f", and makes {listed(move[1], 3)} late" if move[1] else ""
        reason += f" Moving it up to be on time {change_in_words(move[0])}{others}."
        order = order._replace(change=MOVE_UP, effect=move[0], makes_late=move[1])
    return order._replace(
        reason=reason,
        cause=delay.cause,
        obstacle=delay.obstacle,
        at_stake=delay.loss,
        hours_late=delay.hours,
        hours_waited=delay.waited,
        waited_for=delay.shortages,
    )


def _move_up(table: Timetable, late: list[Delay]) -> dict[int, _Move]:
    """By row: what the best move that puts the order on time gains, and whom it makes late."""
    arrays, work = table.arrays, table.arrays.work
    jobs = work.job[table.operations[np.argsort(table.order)]]
    plans = int(_EFFORT * affordable(arrays, len(table.genes)))
    queue = sorted((d for d in late if not d.hopeless), key=lambda d: (-d.loss, -d.hours))
    queue = queue[: min(plans // (2 * _LEAST_TRIES), _MOST_MOVED)]
    free = ~np.isin(np.arange(arrays.size), arrays.operation[arrays.frozen])
    moved = {d.row: np.flatnonzero(np.isin(work.job, jobs[d.late]) & free) for d in queue}
    moved = {row: steps for row, steps in moved.items() if 0 < len(steps) <= _MOST_MOVED_STEPS}
    if not moved:
        return {}
    tries = min(plans // (2 * len(moved)), _MOST_TRIES)
    groups = [placings(table, steps, tries, on_time=True) for steps in moved.values()]
    finishes = order_finishes(arrays, [table.genes, *(plan for group in groups for plan in group)])
    planned, *tried = np.split(finishes, np.cumsum([1, *map(len, groups)])[:-1])
    found = {}
    for row, gains, ends in zip(
        moved, judge_groups(arrays, table.genes, groups), tried, strict=True
    ):
        gains[ends[:, row] > 24 * (arrays.deadline[moved[row][-1]] + EPS)] = -np.inf
        if np.isfinite(gains.max()):
            found[row] = float(gains.max()), newly_late(arrays, planned[0], ends[gains.argmax()])
    return found


def _unmade(table: Timetable, rows: dict[int, Finding], room: Room) -> Iterator[Finding]:
    arrays, work = table.arrays, table.arrays.work
    unmade = {row: each for row, each in rows.items() if each.situation in (MISSING, NOT_TAKEN)}
    weighed = arrays.objective == FITNESS and any(e.situation == NOT_TAKEN for e in unmade.values())
    quotes = weigh_quotes(table, _EFFORT).to_dict("index") if weighed else {}
    for row, order in unmade.items():
        start, end = np.searchsorted(work.row, [row, row + 1]).tolist()
        first, last = work.job[start], work.job[end - 1]
        order = order._replace(at_stake=float(room.value[first : last + 1].sum()))
        if order.situation == NOT_TAKEN and arrays.objective != FITNESS:
            yield order._replace(cause=findings.NOT_FIRM, reason=findings.FIRM_ONLY)
        elif order.situation == NOT_TAKEN and order.at_stake <= 0:
            reason = f"Even on time it adds no fitness: it scores {figure(order.at_stake)}."
            yield order._replace(cause=findings.NO_GAIN, reason=reason)
        elif room.wanted[last] and (over := room.blame(order, int(last), "Making it")).cause:
            yield over._replace(reason=f"{over.reason}.")
        elif order.situation == MISSING:
            reason = "The plan does not make all of it."
            yield order._replace(cause=findings.BREAKS_RULE, reason=reason)
        else:
            quote = quotes[row]
            yield _not_taken(order, quote["Tried"], quote["Gain"], quote["Makes late"])


def _not_taken(order: Finding, tried: bool, gain: float, late: tuple[str, ...]) -> Finding:
    if not tried:
        return order._replace(cause=findings.NO_TIME, reason="It competes for line time.")
    if np.isnan(gain):
        reason = "Taking it would break a rule or a limit at each place tried."
        return order._replace(cause=findings.BREAKS_RULE, reason=reason)
    cause, reason = findings.COSTS_MORE, f"At the best place tried it {change_in_words(gain)}"
    reason += f", and makes {listed(late, 3)} late." if late else "."
    if gain > 1e-6:
        cause, reason = findings.WOULD_GAIN, f"{reason} A longer search would find that."
    return order._replace(cause=cause, reason=reason, change=TAKE, effect=gain, makes_late=late)
