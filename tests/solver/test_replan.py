"""Re-plan: the fewest moves within the tolerance."""

import itertools
import random

import pytest

from pcsched import Settings, remember, replan, score
from tests.solver.problems import plant, table


def settings(tolerance):
    return Settings(generations=6, population=4, replan_tolerance=tolerance)


def moves(old, new):
    """By the definition: the fewest to take out so that the rest keep their line and order."""
    jobs = {gene.split("@")[0] for gene in old} & {gene.split("@")[0] for gene in new}

    def by_line(genes, kept):
        return sorted((g for g in genes if g.split("@")[0] in kept), key=lambda g: g.split("@")[1])

    return next(
        count
        for count in itertools.count()
        for kept in itertools.combinations(jobs, len(jobs) - count)
        if by_line(old, kept) == by_line(new, kept)
    )


def test_nothing_moves_when_nothing_is_to_be_gained():
    problem = plant({name: {"Deadline": 9} for name in "ABCD"}, ["L", "M"], changeover_hours=1)
    old = ["D@M", "B@L", "A@L", "C@M"]
    found = replan(problem, old, settings(0))
    assert (found.moved, moves(old, found.result.plan.genes), len(found.changes)) == (0, 0, 0)


def test_gone_and_new_orders_are_no_moves():
    problem = plant({"A": {}, "B": {"Done": 1}, "C": {}, "New": {}}, ["L"])
    found = replan(problem, ["C@L", "Gone@L", "B@L", "A@L"], settings(0))
    assert found.moved == 0
    changes = dict(zip(found.changes["Job"], found.changes["Change"], strict=True))
    assert changes == {"New": "new", "Gone": "gone", "B": "gone"}


def test_work_under_way_stays_first_on_its_line():
    orders = {"Begun": {"Quantity": 48, "Done": 1}, "Rush": {"Deadline": 0.5}}
    problem = plant(orders, ["L", "M"], products={"Rush": {"Lines": "L"}})
    assert replan(problem, ["Begun@L"], settings(0)).result.plan.genes == ("Begun@L", "Rush@L")


def test_a_job_that_has_moved_on_keeps_the_line_of_its_later_step():
    routes = [("A", step, line, 1) for step in (1, 2) for line in "LM"]
    found = replan(plant({"A": {"Step": 2}}, ["L", "M"], routes), ["A@L", "A@M"], settings(0))
    assert (found.result.plan.genes, found.moved) == (("A@M",), 0)


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_fewest_moves_that_brute_force_does(seed):
    rng, tolerance = random.Random(seed), 0.3 * (seed % 3)
    orders = {n: {"Quantity": rng.randint(5, 30), "Deadline": rng.random()} for n in "ABCDE"}
    problem = plant(orders, ["L", "M"], changeover_hours=1)
    old = [f"{name}@{rng.choice('LM')}" for name in rng.sample("ABCD", 4)]

    def fitness(jobs):
        ends = itertools.accumulate(orders[job]["Quantity"] + 1 for job in jobs)
        late = (
            max(end - 1 - 24 * orders[job]["Deadline"], 0)
            for job, end in zip(jobs, ends, strict=True)
        )
        return -sum(late) - max(len(jobs) - 1, 0)

    plans = {
        (*(f"{job}@L" for job in jobs[:cut]), *(f"{job}@M" for job in jobs[cut:])): fitness(
            jobs[:cut]
        )
        + fitness(jobs[cut:])
        for jobs in itertools.permutations(orders)
        for cut in range(6)
    }
    best, certain = max(plans.values()), sum(fitness([job]) for job in orders)
    floor = best + tolerance * (best - certain) - 1e-6
    found = replan(problem, old, settings(tolerance))
    assert score(problem, found.result.plan.genes).fitness >= floor
    assert found.moved == moves(old, found.result.plan.genes)
    assert found.moved == min(moves(old, plan) for plan, value in plans.items() if value >= floor)


def test_a_part_done_step_that_waits_for_the_one_before_does_not_block_its_line():
    routes = table(
        [
            {"Order": "J", "Step": 10, "Line": "Saw", "Total hours": 50, "Done": 4},
            {"Order": "J", "Step": 20, "Line": "Mill", "Total hours": 10, "Done": 2},
            {"Order": "K", "Step": 10, "Line": "Mill", "Total hours": 5},
        ]
    )
    problem = plant({"J": {"Quantity": 10}, "K": {"Deadline": 1}}, ["Saw", "Mill"])
    found = replan(problem.replace(routes=routes), ["J@Saw", "K@Mill", "J@Mill"], settings(0))
    assert (found.moved, found.result.plan.fitness) == (0, 0)


def two_orders(deadline, **rules):
    """B is late by 5 h less its deadline, unless it goes first."""
    return plant({"A": {"Quantity": 4}, "B": {"Deadline": deadline / 24}}, ["L"], **rules)


@pytest.mark.parametrize(("deadline", "moved"), [(4.5, 0), (4, 0), (3.5, 1)])
def test_a_move_must_save_an_hour(deadline, moved):
    assert replan(two_orders(deadline), ["A@L", "B@L"], settings(None)).moved == moved


@pytest.mark.parametrize(("deadline", "moved"), [(4.5, 0), (3.5, 1)])
def test_in_money_a_move_must_save_what_an_hour_late_costs(deadline, moved):
    problem = two_orders(deadline, late_penalty_per_day=0.1)
    problem = problem.replace(products=problem.products.assign(Price=500))
    assert replan(problem, ["A@L", "B@L"], settings(None)).moved == moved


@pytest.mark.parametrize("tolerance", [None, 0.01])
def test_an_order_that_is_long_overdue_does_not_widen_the_tolerance(tolerance):
    orders = {"Old": {"Deadline": 1}, "A": {"Quantity": 9}, "B": {"Deadline": 200.1}}
    found = replan(plant(orders, ["L"], now=201), ["Old@L", "A@L", "B@L"], settings(tolerance))
    assert found.result.plan.sequence == ("Old", "B", "A")


def test_nothing_moves_until_an_input_changes():
    problem, genes = two_orders(1), ["A@L", "B@L"]
    problem = problem.replace(last_plan=remember(problem, score(problem, genes)))
    found = replan(problem, genes, settings(None))
    assert (found.moved, found.free.fitness - found.result.plan.fitness) == (0, 4)
    assert replan(problem, genes, settings(0)).moved == 1
    assert replan(problem.replace(now=1.01), genes, settings(None)).moved == 1


def test_beyond_a_few_moves_each_must_save_six_hours():
    lines = [f"L{n}" for n in range(8)]
    orders = {f"A{n}": {"Quantity": 2 if n else 30, "Lines": f"L{n}"} for n in range(8)}
    orders |= {f"B{n}": {"Deadline": 1 / 24, "Lines": f"L{n}"} for n in range(8)}
    found = replan(plant(orders, lines), list(orders), settings(None))
    assert (found.moved, found.result.plan.fitness) == (5, -6)
