"""The compiled moves against the NumPy scorer."""

from collections import Counter
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import numpy as np
import pytest
from pytest import approx

from pcsched.bound.conflicts import plain_conflicts
from pcsched.bound.relaxation import Prices
from pcsched.decoder import decode
from pcsched.model.arrays import Held
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.scoring.moves import DROPPED, count_moves
from pcsched.scoring.plan import build_plan, limit_totals
from pcsched.scoring.population import score_population, stack
from pcsched.search import operators
from pcsched.search.local import moves
from pcsched.search.local.improve import Improver
from pcsched.search.local.state import NOW, new_state
from pcsched.search.member import Member
from tests.solver.problems import crewed_shops, job_shops, plant, random_plant, random_problem

HARD_RULES = ("Min units", "Max units", "After", "Frozen", "Firm", "Steps", "Running on")
KINDS = {
    "one line": lambda seed: random_problem(seed, shortest=0.25, size=9, slots=20),
    "plant": lambda seed: random_plant(seed, operations=14),
    "job shop": lambda seed: job_shops(seed, operations=14),
    "crews": lambda seed: crewed_shops(seed, operations=14),
}


@cache
def case(kind, seed):
    return arrays_of(KINDS[kind](seed))


def solvable(kind, seeds):
    for seed in seeds[: 60 if kind in ("job shop", "crews") else None]:  # those are slow to make
        arrays = case(kind, seed)
        domains = find_domains(arrays)
        if arrays.size and not plain_conflicts(arrays, domains):
            yield arrays, domains, Prices(np.zeros(arrays.size), 0.0)


def without_limits(arrays):
    return replace(arrays, available=np.full(len(arrays.available), np.inf))


def keeps_hard_rules(unlimited, genes):
    return not any(v.startswith(HARD_RULES) for v in build_plan(unlimited, genes).violations)


def wander(improver, genes, kind, seed, temperature=1e12):
    """One round of moves of one kind, by default so hot that all are made. Gives the totals and
    the plan."""
    state = new_state(improver.tables, improver.capacity, seed)
    state.status["temperature"], state.penalties[:] = temperature, 1
    with patch.object(improver, "menu", np.array([kind])):
        last, _ = improver.anneal(improver.tables, state, genes, 1, improver.unit_penalties)
    return state.totals[NOW], state.used[NOW], improver.timed(Member(last, 0.0)).genes


@pytest.mark.parametrize("temperature", [1e12, 10], ids=["all made", "many taken back"])
@pytest.mark.parametrize("problems", KINDS)
def test_each_moves_running_totals_equal_the_full_score(problems, temperature):
    rng, checked = np.random.default_rng(0), Counter()
    for arrays, domains, prices in solvable(problems, range(80)):
        improver, unlimited = Improver(arrays, domains, prices), without_limits(arrays)
        genes = operators.first_plan(rng, arrays, domains, prices)
        exact = arrays.objective != "makespan" and arrays.hours.all()
        for kind in np.unique(improver.menu)[::-1]:
            totals, used, after = wander(improver, genes, kind, 1, temperature)
            assert keeps_hard_rules(unlimited, after)
            wanted = limit_totals(arrays, after, decode(arrays, after).changeover)
            assert used == approx(wanted[arrays.limited], abs=1e-6)
            if exact and not totals["overrun"]:  # an overrun is penalised, not scored
                full = score_population(unlimited, stack([after])).fitness[0]
                assert totals["value"] - totals["loss"] == approx(full, abs=1e-5)
                checked[kind] += not np.array_equal(genes, after)
            genes = after
    wanted = {moves.SHIFT, moves.ADD, moves.DROP, moves.REPLACE}
    wanted |= {moves.SWAP} if problems != "job shop" else set()  # it is not tried on steps
    wanted |= (
        {moves.TRANSFER, moves.EXCHANGE, moves.JOIN, moves.OVERTAKE, moves.RESCHEDULE}
        if problems != "one line"
        else set()
    )
    if problems == "crews":
        wanted = {moves.SLIP, moves.SLIP_ACROSS, moves.TRADE, moves.ADD, moves.DROP, moves.JOIN}
    assert min(checked[kind] for kind in wanted) >= 5, checked


@pytest.mark.parametrize("fills", [False, True])
def test_after_many_moves_each_gene_has_the_decoders_times(fills):
    rng, listed = np.random.default_rng(0), Counter()
    for seed in range(24):
        arrays = arrays_of(crewed_shops(seed, operations=40, tight=False))
        domains, prices = find_domains(arrays), Prices(np.zeros(arrays.size), 0.0)
        improver = Improver(arrays, domains, prices)
        if not improver.rules.coupled:
            continue
        genes = operators.first_plan(rng, arrays, domains, prices)
        state = new_state(improver.tables, improver.capacity, 1)
        state.status["temperature"], state.status["fills"] = 10, fills
        genes, _ = improver.anneal(improver.tables, state, genes, 10, improver.unit_penalties)
        slots = state.slots[state.roster[: len(genes)]]
        finish = slots["finish"][np.argsort(slots["key"], kind="stable")]
        assert finish == approx(decode(arrays, genes).finish)
        listed[improver.rules.listed] += 1
    assert min(listed[0], listed[1]) >= 3


def test_a_move_retimes_no_gene_that_it_cannot_affect():
    routes = [(f"J{job}", step, f"L{job // 3}-{step}", 4) for job in range(60) for step in (1, 2)]
    lines = sorted({line for _, _, line, _ in routes})
    arrays = arrays_of(plant({f"J{job}": {"Deadline": 0} for job in range(60)}, lines, routes))
    improver = Improver(arrays, find_domains(arrays), Prices(np.zeros(arrays.size), 0.0))
    retimed = []
    for seed in range(20):
        state = new_state(improver.tables, improver.capacity, seed)
        state.status["temperature"] = 1e12
        improver.anneal(improver.tables, state, np.arange(120), 1, improver.unit_penalties)
        retimed.append(state.status[0].retimed)
    assert 0 < max(retimed) <= 6


@pytest.mark.parametrize("problems", KINDS)
def test_the_compiled_count_of_moves_equals_the_plain_one(problems):
    rng, counts = np.random.default_rng(0), set()
    for arrays, domains, prices in solvable(problems, range(40)):
        old = operators.first_plan(rng, arrays, domains, prices)
        held = Held(arrays.operation[old], old, -np.inf)
        improver, genes = Improver(replace(arrays, held=held), domains, prices), old
        for kind in np.unique(improver.menu):
            totals, _, genes = wander(improver, genes, kind, 2)
            counts.add(plain := count_moves(arrays, held, genes))
            assert totals["moves"] + DROPPED * len(old) == approx(plain)
    assert len(counts) > 5


@pytest.mark.parametrize("problems", KINDS)
def test_the_operators_keep_the_hard_rules(problems):
    rng = np.random.default_rng(0)
    for arrays, domains, prices in solvable(problems, range(60)):
        improver, unlimited = Improver(arrays, domains, prices), without_limits(arrays)
        plans = [operators.first_plan(rng, arrays, domains, prices) for _ in range(2)]
        for cross in (operators.crossover, operators.blend, operators.mingle):
            plans.append(operators.mutation(rng, arrays, domains, plans[-1]))
            plans.append(operators.unlock(rng, arrays, domains, plans[-1]))
            parents = [improver.timed(Member(plans[at], 0.0)) for at in (-1, -3)]
            plans.append(cross(rng, arrays, domains, *parents))
        assert all(keeps_hard_rules(unlimited, plan) for plan in plans)
