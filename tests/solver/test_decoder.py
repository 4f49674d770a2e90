"""The decoder: its entry points against each other, and the rules that it holds as arrays."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pcsched import decoder, score
from pcsched.decoder import plans, records
from pcsched.decoder.records import CHANGEOVER, CONSUMED, RUN, WHOLE, Demand, Resource, Supply
from pcsched.decoder.shop import shop_of
from pcsched.model.numeric import arrays_of
from pcsched.model.rules import Rule, rules_of
from pcsched.scoring.plan import read_chromosome
from pcsched.search import one_line
from pcsched.search.local import appraise, tabu
from tests.solver.plain import random_genes
from tests.solver.problems import MONDAY, job_shops, plant, random_problem, table


def some_plan(problem, seed):
    return arrays_of(problem), read_chromosome(problem, random_genes(problem, random.Random(seed)))


@pytest.mark.parametrize("seed", range(40))
def test_every_entry_point_gives_the_same_times(seed, monkeypatch):
    arrays, genes = some_plan(job_shops(seed, 12), seed)
    decoder.load()
    timing, positions = decoder.decode(arrays, genes), np.arange(len(genes))
    wanted = np.array([timing.changeover, timing.finish])
    assert np.array(decoder.time_plans(arrays, genes)) == approx(wanted)
    assert np.array(decoder.probe(arrays, genes[None], 0, positions, genes)) == approx(wanted)
    monkeypatch.setattr(plans._decode, "_compiled", None)
    assert np.array(decoder.decode(arrays, genes)) == approx(np.array(timing))


@pytest.mark.parametrize("seed", range(40))
def test_the_papers_numpy_timing_is_the_decoders(seed):
    arrays, genes = some_plan(random_problem(seed, slots=12), seed)
    setup = np.random.default_rng(seed).integers(3, size=arrays.size).astype(float)
    arrays = replace(arrays, changeovers=replace(arrays.changeovers, setup=setup))
    wanted = np.array(decoder.time_plans(arrays, genes))
    assert np.array(one_line.time_plans(arrays, genes)) == approx(wanted, abs=1e-6)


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


def side_by_side(hours, demands, resources, supplies=(), **rules):
    """A job of so many hours on each of its own lines. `demands` has a list for each job."""
    orders = {f"J{at}": {"Quantity": each} for at, each in enumerate(hours)}
    lines = {f"L{at}": {"Set up for": "Other"} for at in range(len(hours))}
    products = {f"J{at}": {"Lines": f"L{at}"} for at in range(len(hours))} | {"Other": {}}
    shop = shop_of(arrays_of(plant(orders, lines, products=products, **rules)))
    genes, ends = shop.genes.copy(), np.cumsum([len(each) for each in demands])
    genes["first_demand"], genes["end_demand"] = np.append(0, ends[:-1]), ends
    genes["crewed"] = [any(use in (CHANGEOVER, RUN) for *_, use in each) for each in demands]
    return replace(
        shop,
        genes=genes,
        demands=np.array([demand for each in demands for demand in each], Demand.dtype()),
        resources=np.array(resources, Resource.dtype()),
        supplies=np.array(list(supplies), Supply.dtype()),
    )


def timed(shop):
    decoder.load()
    return plans.decode_in(shop, np.arange(len(shop.genes)))


@pytest.mark.parametrize("seed", range(25))
def test_a_gene_waits_until_the_unfinished_ones_leave_enough(seed):
    rng = random.Random(seed)
    size = rng.choice([1, 2, 2.5])
    hours, needs = ([rng.choice(each) for _ in range(8)] for each in (range(1, 9), (0.5, 1)))
    shop = side_by_side(hours, [[(0, need, WHOLE)] for need in needs], [(size, 0, int(size / 0.5))])
    ends = []
    for work, need in zip(hours, needs, strict=True):
        busy = list(zip(ends, needs, strict=False))
        free = (t for t in sorted([0, *ends]) if sum(n for e, n in busy if e > t) + need <= size)
        ends.append(next(free) + work)
    assert timed(shop).finish.tolist() == ends


def test_each_phase_has_its_own_crew_and_hours():
    setter, operator = (0, 1, CHANGEOVER), (1, 1, RUN)
    days = {"start_date": MONDAY, "shifts": [(day, 8, 11, "L2") for day in range(5)]}
    shop = side_by_side(
        [30, 1, 1],
        [[setter, operator]] * 2 + [[]],
        [(1, 0, 1), (1, 1, 2)],
        changeover_hours=2,
        **days,
    )
    shop.genes["changeover_calendar"][:2] = 2  # the setter keeps the hours of L2
    timing = timed(shop)
    assert timing.start[:2].tolist() == [8, 10]
    assert timing.run_start[:2].tolist() == [10, 40]
    assert timing.finish[:2].tolist() == [40, 41]
    assert (timing.cause[1], timing.holder[1]) == (records.RESOURCE, 0)


def test_a_gene_waits_until_deliveries_cover_it_and_all_before_it():
    needs = [[(0, amount, CONSUMED)] for amount in (6, 4, 1, 50)]
    supplies = [(0, 10), (48, 30), (720, np.inf)]
    timing = timed(side_by_side([1] * 4, needs, [(0, 0, 3)], supplies))
    assert timing.start.tolist() == [0, 0, 48, 720]
    assert timing.cause.tolist() == [records.NOTHING] * 2 + [records.STOCK] * 2
