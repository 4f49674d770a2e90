"""Annealing at one temperature, with fines that follow how often each rule is broken."""

from collections.abc import Callable

from pcsched.compiler import cached, inlined, source_digest
from pcsched.model.types import Floats, Ints
from pcsched.search.local.appraise import is_worth
from pcsched.search.local.chance import below, exponential
from pcsched.search.local.moves import ADD, DROP, REPLACE, SHIFT, SWAP, propose
from pcsched.search.local.tables import DISTINCT, FIRST_LIMIT, LATE, POINTS, State, Tables
from pcsched.search.local.timeline import apply, load

_ORDER_MOVES = 6
_MENU = (SHIFT,) * 5 + (SWAP,) + (REPLACE,) * 6 + (ADD,) * 3 + (DROP,)
ROUND = 200
"""Moves between two adjustments of the fines."""
_DRIFT = 30
"""Moves that gain nothing let a plan drift, but each costs time in proportion to its length.
So in a plan longer than this, only a share of them is made."""


@inlined
def is_broken(tables: Tables, state: State, rule: int) -> bool:
    status, rules = state.status[0], tables.rules[0]
    end = state.units[status.length]
    if rule == LATE:
        return end.overrun > 0
    if rule == DISTINCT:
        return status.distinct < rules.min_distinct
    if rule == POINTS:
        return rules.min_satisfaction > max(rules.points * status.length - end.lost_points, 0)
    return state.used[rule - FIRST_LIMIT] > tables.ceiling[rule - FIRST_LIMIT]


@inlined
def _note_best(tables: Tables, state: State) -> None:
    status = state.status[0]
    if status.fitness <= status.best + 1e-9:
        return
    for rule in range(len(state.fines)):
        if is_broken(tables, state, rule):
            return
    status.best, status.best_length = status.fitness, status.length
    for position in range(status.length):
        state.best[position] = state.units[position + 1].product


def _entry_point(digest: str) -> Callable[[Tables, State, Ints, int, Floats], float]:
    def anneal(
        tables: Tables, state: State, genes: Ints, rounds: int, least_fines: Floats
    ) -> float:
        """Try moves from the plan `genes` at the state's temperature. Gives the sum of what the
        moves that were made for the worse gave up."""
        _ = digest
        status, given_up = state.status[0], 0.0
        load(tables, state, genes, len(genes))
        _note_best(tables, state)
        choices = len(_MENU) if len(tables.candidates) else _ORDER_MOVES
        for _round in range(rounds):
            for _move in range(ROUND):
                if not propose(tables, state, _MENU[below(state, choices)]):
                    continue
                if not is_worth(tables, state, -status.temperature * exponential(state)):
                    continue
                if abs(status.guided_gain) > 1e-7 or below(state, status.length) < _DRIFT:
                    apply(tables, state)
                    _note_best(tables, state)
                    given_up += max(-status.guided_gain, 0.0)
            for rule in range(len(state.fines)):
                fine = state.fines[rule] * (1.1 if is_broken(tables, state, rule) else 0.99)
                state.fines[rule] = min(max(fine, least_fines[rule]), 1e6 * least_fines[rule])
        return given_up

    return cached(anneal)


anneal = _entry_point(source_digest(__file__))
