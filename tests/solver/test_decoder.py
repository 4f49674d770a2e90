"""The decoder: its entry points against each other."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pcsched import decoder, score
from pcsched.decoder import plans
from pcsched.model.numeric import arrays_of
from pcsched.model.rules import Rule, rules_of
from pcsched.scoring.plan import read_chromosome
from pcsched.search import one_line
from pcsched.search.local import appraise, tabu
from tests.solver.plain import random_genes
from tests.solver.problems import crewed_shops, job_shops, plant, random_problem, table


def some_plan(problem, seed):
    return arrays_of(problem), read_chromosome(problem, random_genes(problem, random.Random(seed)))


@pytest.mark.parametrize("seed", range(40))
def test_every_entry_point_gives_the_same_times(seed, monkeypatch):
    arrays, genes = some_plan((job_shops, crewed_shops)[seed % 2](seed, 12), seed)
    decoder.load()
    timing, positions = decoder.decode(arrays, genes), np.arange(len(genes))
    wanted = np.array([timing.changeover, timing.finish])
    assert np.array(decoder.time_plans(arrays, genes)[:2]) == approx(wanted)
    assert np.array(decoder.probe(arrays, genes[None], 0, positions, genes)[:2]) == approx(wanted)
    monkeypatch.setattr(plans._decode, "_compiled", None)
    assert np.array(decoder.decode(arrays, genes)) == approx(np.array(timing))


@pytest.mark.parametrize("seed", range(40))
def test_the_papers_numpy_timing_is_the_decoders(seed):
    arrays, genes = some_plan(random_problem(seed, slots=12), seed)
    setup = np.random.default_rng(seed).integers(3, size=arrays.size).astype(float)
    arrays = replace(arrays, changeovers=replace(arrays.changeovers, setup=setup))
    wanted = np.array(decoder.time_plans(arrays, genes)[:2])
    assert np.array(one_line.time_plans(arrays, genes)[:2]) == approx(wanted, abs=1e-6)


def test_a_schedule_says_what_each_step_waited_for():
    routes = table(
        [
            {"Product": "A", "Step": 1, "Line": "Saw", "Labour": 2, "Setup": 1, "Wait": 4},
            {"Product": "A", "Step": 2, "Wait": 10},
            {"Product": "A", "Step": 3, "Line": "Mill", "Labour": 1, "Wait": 5},
        ]
    )
    orders = {"X": {"Product": "A", "Deadline": 0.5}, "Y": {"Product": "A", "Step": 2}}
    problem = plant({"X": {"Product": "A"}}, ["Saw", "Mill"]).replace(
        routes=routes, orders=table({"Order": name, **cells} for name, cells in orders.items())
    )
    plan = score(problem, ["X", "Y", "X"])
    assert plan.schedule["Start"].tolist() == [0, 10, 17]
    assert plan.schedule["Waited for"].tolist()[1:] == ["outside", "step"]
    assert (plan.finish, plan.end, plan.fitness) == ((3, 11, 18), 23, -(11 + 1))


@pytest.mark.parametrize("supported", [one_line.SUPPORTS, appraise.WALK_SUPPORTS, tabu.SUPPORTS])
def test_fast_paths_step_aside_for_a_wait_that_holds_up_other_work(supported):
    problem = plant({"X": {}, "Y": {"After": "X"}}, ["Saw"])
    routes = table([{"Product": "X", "Line": "Saw", "Labour": 1, "Wait": 3}])
    rules = rules_of(arrays_of(problem.replace(routes=routes)))
    assert Rule.LAGS in rules & ~supported
