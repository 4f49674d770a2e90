"""The compiled moves against the NumPy scorer."""

import numpy as np
import pytest
from pytest import approx

from pcsched.bound.conflicts import plain_conflicts
from pcsched.bound.relaxation import Prices
from pcsched.compiler import compiled
from pcsched.model.numeric import arrays_of
from pcsched.model.reach import find_reach
from pcsched.scoring.plan import build_plan, limit_totals
from pcsched.scoring.population import score_population, stack
from pcsched.search import operators
from pcsched.search.local import moves
from pcsched.search.local.anneal import is_broken
from pcsched.search.local.appraise import is_worth
from pcsched.search.local.tables import build_tables, new_state
from pcsched.search.local.timeline import apply, load
from tests.solver.problems import random_problem

KINDS = (moves.SHIFT, moves.SWAP, moves.REPLACE, moves.ADD, moves.DROP)
HARD_RULES = ("Min units", "Max units", "After", "Frozen")


@compiled
def try_move(tables, state, kind):
    """Make any move that keeps After, whatever it is worth. 0: none; 1: feasible; 2: not."""
    if not (moves.propose(tables, state, kind) and is_worth(tables, state, -1e18)):
        return 0
    apply(tables, state)
    for rule in range(len(state.fines)):
        if is_broken(tables, state, rule):
            return 2
    return 1


def solvable(seeds, **sizes):
    for seed in seeds:
        problem = random_problem(seed, shortest=0.25, **sizes)
        arrays = arrays_of(problem)
        reach = find_reach(arrays)
        if not plain_conflicts(arrays, reach):
            yield problem, arrays, reach, Prices(np.zeros(arrays.size), 0.0)


def keeps_hard_rules(unlimited, genes):
    return not any(v.startswith(HARD_RULES) for v in build_plan(unlimited, genes).violations)


def without_limits(problem):
    blank = dict.fromkeys(["labour_available", "material_available", "capital_available", "slots"])
    return arrays_of(problem.replace(resources=dict.fromkeys(problem.resources), **blank))


def test_each_moves_incremental_value_equals_the_full_score():
    rng, checked = np.random.default_rng(0), dict.fromkeys(KINDS, 0)
    for problem, arrays, reach, prices in solvable(range(90), size=9, slots=20):
        tables, unlimited = build_tables(arrays, reach, prices), without_limits(problem)
        state = new_state(tables, reach.longest + 4, 1)
        genes = operators.first_plan(rng, arrays, reach, prices)
        load(tables, state, genes, len(genes))
        for kind in KINDS * 12 if len(tables.candidates) else KINDS[:2] * 12:
            status, was_exact = state.status[0], not state.units["overrun"][len(genes)]
            before = score_population(unlimited, stack([genes])).fitness[0]
            if not (outcome := try_move(tables, state, kind)):
                continue
            genes = state.units["product"][1 : status["length"] + 1].astype(np.int64)
            full, cut = (score_population(a, stack([genes])) for a in (unlimited, arrays))
            assert (outcome == 1) == (cut.breaches[0] == 0 and cut.length[0] == len(genes))
            assert state.used == approx(limit_totals(arrays, genes)[arrays.limited])
            assert full.breaches[0] == 0 or keeps_hard_rules(unlimited, genes)
            if not state.units["overrun"][len(genes)]:  # an overrun is fined, not scored
                assert status["fitness"] == approx(full.fitness[0], abs=1e-6)
                if was_exact:
                    assert status["gain"] == approx(full.fitness[0] - before, abs=1e-6)
                    checked[kind] += 1
    assert min(checked.values()) > 100


@pytest.mark.parametrize("first_seed", [0, 50])
def test_the_operators_keep_the_hard_rules(first_seed):
    rng = np.random.default_rng(0)
    for problem, arrays, reach, prices in solvable(range(first_seed, first_seed + 50), size=8):
        plans = [operators.first_plan(rng, arrays, reach, prices) for _ in range(2)]
        for _ in range(3):
            plans.append(operators.mutation(rng, arrays, reach, plans[-1]))
            plans.append(operators.unlock(rng, arrays, reach, plans[-1]))
            plans.append(operators.crossover(rng, arrays, reach, plans[-1], plans[-3]))
        unlimited = without_limits(problem)
        assert all(keeps_hard_rules(unlimited, plan) for plan in plans)
