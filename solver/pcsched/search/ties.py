"""The last stage: of the plans with the best fitness, seek that whose jobs finish earliest in all.

Each hour of each job's finish gets a cost so small that no fitness is given up for it, and the
best plan is annealed on that scale.
"""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pcsched.model.domains import Domains
from pcsched.model.types import Ints
from pcsched.search.arrange import rearranged
from pcsched.search.local.building import with_flow_cost, with_target
from pcsched.search.local.improve import Improver
from pcsched.search.local.state import new_state
from pcsched.search.local.tables import Tables
from pcsched.search.run import Run
from pcsched.search.tuning import TUNING

SETTLING = "Bringing work forward"


def break_ties(run: Run, domains: Domains, improver: Improver) -> None:
    clock, cost, stale = run.clock, TUNING.flow_cost, 0
    clock.stage, rng = SETTLING, np.random.default_rng(run.settings.seed)
    until = clock.elapsed + clock.share(TUNING.most_tie_share)

    def cool(tables: Tables, genes: Ints, seed: int) -> Ints:
        state, began = new_state(tables, improver.capacity, seed), clock.elapsed
        status, (hot, cold) = state.status[0], TUNING.tie_heat
        status.best, status.best_miss = np.inf, 0.0  # its last plan is the one that counts
        # A broken rule must outweigh any gain in fitness from the start.
        state.penalties[:] = penalties = improver.unit_penalties / TUNING.flow_cost
        effort = TUNING.tie_moves_a_unit * max(len(genes), 10)
        rounds = improver.rounds_a_step(len(genes), effort, until - began)
        steps = effort / (rounds * TUNING.round)
        for step in itertools.count():
            done = max(step / steps, (clock.elapsed - began) / max(until - began, 1e-6))
            if done >= 1 or clock.stopped:
                break
            status.temperature = cost * run.arrays.step_hours * hot * (cold / hot) ** done
            genes, _ = improver.anneal(tables, state, genes, rounds, penalties)
        return improver.settle(state, genes)[0]

    with ThreadPoolExecutor(run.cores) as pool:
        for _ in range(TUNING.most_tie_rounds):
            if stale >= TUNING.tie_patience or clock.stopped or clock.elapsed >= until:
                return
            assert run.best is not None
            tables = with_flow_cost(improver.tables, cost)
            if improver.rules.makespan:
                tables = with_target(tables, run.arrays, -run.fitness)
            fitness, flow, genes = run.fitness, run.flow, rearranged(run.arrays, domains, run.best)
            seeds = rng.integers(2**62, size=run.cores if clock.timed else 2).tolist()
            plans = pool.map(cool, itertools.repeat(tables), itertools.repeat(genes), seeds)
            scores = run.offer(list(plans), run.source)
            if scores.fitness.max() < fitness - 1e-8:  # the cost was not small enough
                cost /= 10
            stale = 0 if run.fitness > fitness or run.flow < flow * (1 - 1e-3) else stale + 1
