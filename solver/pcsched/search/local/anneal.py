"""Annealing at one temperature, with penalties that follow how often each rule is broken."""

from pcsched.compiler import Kernel, called, inlined
from pcsched.decoder.calendars import finish_at
from pcsched.model.types import Floats, Ints
from pcsched.scoring.moves import rank_by_moves
from pcsched.scoring.pins import BROKEN, NOISE
from pcsched.search import tuning
from pcsched.search.local.accounts import is_broken, merit
from pcsched.search.local.appraise import is_worth
from pcsched.search.local.chance import below, exponential
from pcsched.search.local.chromosome import load, write_out
from pcsched.search.local.listing import open_window, price_delay
from pcsched.search.local.moves import propose
from pcsched.search.local.state import MOVES, NOW, PIN_HOURS, PINS, State
from pcsched.search.local.tables import Tables
from pcsched.search.local.timeline import apply
from pcsched.search.local.trial import keep, take_back

ROUND = tuning.TUNING.round
_SHORT = 64
_NOTE_BITS = 6


@inlined
def fitness(tables: Tables, state: State) -> float:
    if not tables.rules[0].makespan:
        return state.totals[NOW].value - state.totals[NOW].loss
    end = 0.0
    for lane in state.lanes:
        for position in range(lane.end, lane.head, -1):
            unit = state.units[position]
            if not tables.rules[0].coupled:
                end = max(end, finish_at(tables, lane.line, unit.finish))
                break
            finish = state.slots[unit.slot].finish
            if finish + tables.rules[0].longest_lag <= end:
                break
            end = max(end, finish + tables.genes[unit.gene].lag)
    return -end


@called
def _note_best(tables: Tables, state: State) -> None:
    status, rules, score = state.status[0], tables.rules[0], fitness(tables, state)
    if rules.held:
        if score < rules.floor:
            return
        score = rank_by_moves(
            score, state.totals[NOW].moves, rules.floor, rules.move_price, rules.allowance
        )
    miss = BROKEN * state.totals[NOW].broken_pins + state.totals[NOW].pin_hours
    if miss > status.best_miss + NOISE:
        return
    if miss >= status.best_miss - NOISE and score <= status.best + 1e-9:
        return
    for rule in range(len(state.penalties)):
        if is_broken(tables, state, rule):
            return
    status.best, status.best_miss, status.best_length = score, miss, status.length
    status.noted = status.move
    write_out(tables, state, state.best, state.best_keys)


@inlined
def _drifts(tables: Tables, state: State) -> bool:
    length = state.status[0].length
    return max(below(state, length), below(state, length)) < tables.rules[0].drift


@inlined
def _steer_penalties(tables: Tables, state: State, least_penalties: Floats) -> None:
    for rule in range(len(state.penalties)):
        change, most = 1.1 if is_broken(tables, state, rule) else 0.99, 1e6
        if rule in (PINS, PIN_HOURS):  # in the end, one broken pin outweighs any hours
            misses = state.totals[NOW].broken_pins or state.totals[NOW].pin_hours
            change = 1.1 if misses else 0.99
            most = (1e8 if rule == PINS else 1e5) ** (1 - state.status[0].leniency)
        if rule == MOVES:  # dearer while there are too many, or there is fitness to spare
            many = state.totals[NOW].moves > state.status[0].most_moves
            change = 1.05 if many or fitness(tables, state) >= tables.rules[0].floor else 0.95
        penalty = max(state.penalties[rule] * change, least_penalties[rule])
        state.penalties[rule] = min(penalty, most * least_penalties[rule])
    _price_moves(tables, state)


@inlined
def _price_moves(tables: Tables, state: State) -> None:
    if tables.rules[0].move_price:
        state.penalties[MOVES] = tables.rules[0].move_price


@Kernel
def anneal(tables: Tables, state: State, menu: Ints, rounds: int, least_penalties: Floats) -> float:
    """Try moves from `menu` on the plan in `scratch`, at the state's temperature, and leave the
    last plan there. Gives the sum of what the moves made for the worse gave up."""
    status, rules, given_up = state.status[0], tables.rules[0], 0.0
    _price_moves(tables, state)
    start, end, status.window_end = status.window_start, status.window_end, 0
    load(tables, state)
    open_window(state, start, end)
    _note_best(tables, state)
    for _round in range(rounds):
        status.merit = merit(tables, state, NOW)
        if rules.listed:
            price_delay(tables, state)
        for _move in range(ROUND):
            if not propose(tables, state, menu[below(state, len(menu))]):
                continue
            status.blind |= rules.coupled and below(state, status.length + _SHORT) < rules.blind
            is_made = is_worth(tables, state, -status.temperature * exponential(state))
            if not (is_made and (abs(status.gain) > 1e-7 or _drifts(tables, state))):
                if status.played:
                    take_back(tables, state)
                continue
            if rules.coupled:
                keep(tables, state)
            else:
                apply(tables, state)
            status.merit = merit(tables, state, NOW)
            given_up += max(-status.gain, 0.0)
            # Writing out a long plan takes as long as many moves.
            if not rules.coupled or status.move - status.noted > status.length >> _NOTE_BITS:
                _note_best(tables, state)
        _note_best(tables, state)
        _steer_penalties(tables, state, least_penalties)
    if rules.makespan:
        status.end = -fitness(tables, state)
    write_out(tables, state, state.scratch, state.keys)
    return given_up
