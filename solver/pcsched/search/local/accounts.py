"""A plan's totals, and its merit: its fitness, less shadow prices and penalties."""

from pcsched.compiler import inlined
from pcsched.scoring.moves import surcharge
from pcsched.search.local.state import (
    DISTINCT,
    FIRST_LIMIT,
    LATE,
    MOVES,
    NOW,
    PIN_HOURS,
    PINS,
    POINTS,
    TRIAL,
    State,
)
from pcsched.search.local.tables import Tables


@inlined
def open_trial(tables: Tables, state: State) -> None:
    """The trial's totals become the plan's, with the jobs that the move adds and drops."""
    status, trial = state.status[0], state.totals[TRIAL]
    state.totals[TRIAL] = state.totals[NOW]
    for limit in range(len(tables.ceiling)):
        state.used[TRIAL, limit] = state.used[NOW, limit]
    if not status.add_count + status.drop_count:
        return
    enter(tables, state, status.added, status.add_count)
    enter(tables, state, status.dropped, -status.drop_count)
    added = _product(tables, status.added)
    dropped = _product(tables, status.dropped)
    if not (status.add_count and status.drop_count and added == dropped):
        trial.distinct += status.add_count > 0 and state.kinds[added] == 0
        trial.distinct -= status.drop_count > 0 and state.kinds[dropped] == status.drop_count


@inlined
def enter(tables: Tables, state: State, operation: int, count: int) -> None:
    """Enter in the trial what so many of a job bring and take, on whichever lines."""
    trial, job = state.totals[TRIAL], tables.operations[operation]
    trial.value += count * job.value
    trial.shadow_cost += count * job.shadow_cost
    trial.points += count * job.points
    for limit in range(len(tables.ceiling)):
        state.used[TRIAL, limit] += count * tables.use[operation, limit]


@inlined
def charge(tables: Tables, state: State, line: int, labour: float, changeover: float) -> None:
    """Enter in the trial so many more hours on a line."""
    trial, rates = state.totals[TRIAL], tables.lines[line]
    trial.value -= rates.work_cost * labour + rates.switch_cost * changeover
    trial.shadow_cost += tables.rules[0].hour_price * changeover
    row = len(tables.operations) + line
    for limit in range(len(tables.ceiling)):
        state.used[TRIAL, limit] += (labour + changeover) * tables.use[row, limit]


@inlined
def close_trial(tables: Tables, state: State) -> None:
    """The trial's totals become the plan's."""
    status = state.status[0]
    count(tables, state, status.added, status.add_count)
    count(tables, state, status.dropped, -status.drop_count)
    state.totals[NOW] = state.totals[TRIAL]
    for limit in range(len(tables.ceiling)):
        state.used[NOW, limit] = state.used[TRIAL, limit]


@inlined
def count(tables: Tables, state: State, operation: int, change: int) -> None:
    state.marks[operation].made += change
    state.kinds[_product(tables, operation)] += change


@inlined
def _product(tables: Tables, operation: int) -> int:
    return tables.genes[tables.operations[operation].first_gene].product


@inlined
def merit(tables: Tables, state: State, which: int) -> float:
    totals, rules, penalties = state.totals[which], tables.rules[0], state.penalties
    penalty = state.status[0].price_share * totals.shadow_cost
    penalty += penalties[LATE] * totals.overrun + penalties[MOVES] * totals.moves
    penalty += rules.move_price * surcharge(totals.moves, rules.allowance)
    penalty += penalties[DISTINCT] * max(rules.min_distinct - totals.distinct, 0)
    if rules.pinned:
        penalty += pin_penalty(state, totals.broken_pins, totals.pin_hours)
    if rules.min_satisfaction:
        penalty += penalties[POINTS] * max(
            rules.min_satisfaction - totals.points + totals.lost_points, 0
        )
    for limit in range(len(tables.ceiling)):
        over = state.used[which, limit] - tables.ceiling[limit]
        penalty += penalties[FIRST_LIMIT + limit] * max(over, 0.0)
    return totals.value - totals.loss - penalty


@inlined
def pin_penalty(state: State, broken: int, hours: float) -> float:
    return state.penalties[PINS] * broken + state.penalties[PIN_HOURS] * hours


@inlined
def is_broken(tables: Tables, state: State, rule: int) -> bool:
    totals, rules = state.totals[NOW], tables.rules[0]
    if rule == LATE:
        return totals.overrun > 0
    if rule == DISTINCT:
        return totals.distinct < rules.min_distinct
    if rule == POINTS:
        return rules.min_satisfaction > max(totals.points - totals.lost_points, 0)
    if rule in (MOVES, PINS, PIN_HOURS):  # these rank a plan, and never rule it out
        return False
    return state.used[NOW, rule - FIRST_LIMIT] > tables.ceiling[rule - FIRST_LIMIT]
