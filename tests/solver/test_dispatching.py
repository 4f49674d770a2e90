"""Plans by rule, and what a result says where its bound says little."""

from dataclasses import replace

import numpy as np
import pytest

from pcsched import Settings, score, solve
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.scoring.plan import build_plan
from pcsched.search import dispatching
from pcsched.search.member import Member
from pcsched.search.run import Run
from pcsched.search.survival import survivors
from pcsched.search.tuning import TUNING
from tests.solver.problems import plant

QUICK = Settings(generations=2, population=2)


def flow_shop(hours, deadlines=None, **rules):
    """Each job's hours on the saw, and then on the drill."""
    routes = [
        (job, step, line, each)
        for job, both in hours.items()
        for step, (line, each) in enumerate(zip(("Saw", "Drill"), both, strict=True), 1)
    ]
    orders = {job: {"Deadline": deadlines[job] / 24} if deadlines else {} for job in hours}
    return plant(orders, ["Saw", "Drill"], routes, **rules)


def urgent_but_long():
    """By deadline A is 2 h late, B 1 h and C 1 h. With A last, it alone is late, by 3 h."""
    hours = {"C": (0.5, 1), "B": (0.5, 1), "A": (6, 4)}
    return flow_shop(hours, {"A": 8, "B": 10, "C": 11})


def test_the_result_has_the_fitness_of_earliest_deadline_first():
    result = solve(urgent_but_long(), QUICK)
    assert (result.plan.fitness, result.by_deadline) == pytest.approx((-3, -4))
    assert score(urgent_but_long(), list("ABCABC")).fitness == pytest.approx(-4)


def test_there_is_no_such_fitness_where_the_rule_breaks_a_limit():
    orders = {
        name: {"Product": name[0], "Deadline": 9 + day}
        for day, name in enumerate(["A1", "B1", "A2"])
    }
    problem = plant(orders, changeover_hours=2)
    assert solve(problem, QUICK).by_deadline == -4
    result = solve(problem.replace(labour_available=5), QUICK)
    assert (result.plan.fitness, result.by_deadline) == (-2, None)


@pytest.mark.parametrize(
    ("bound", "by_deadline", "verdict"),
    [
        (-1, -4, "25% less lateness and changeover time than by earliest deadline first"),
        (-2, -4, "at most 1 h worse than the best possible"),
        (-1, -3, "at most 2 h worse than the best possible"),
        (-1, None, "at most 2 h worse than the best possible"),
    ],
)
def test_a_loose_bound_gives_way_to_the_gain_over_the_rule(bound, by_deadline, verdict):
    found = solve(urgent_but_long(), QUICK)
    assert (
        replace(found, status="feasible", bound=bound, by_deadline=by_deadline).verdict == verdict
    )


@pytest.mark.parametrize(("generation", "improving"), [(2, False), (9, True)])
def test_a_search_is_still_improving_if_its_last_quarter_gained(generation, improving):
    arrays = arrays_of(urgent_but_long())
    run = Run(arrays, Settings(generations=9), cores=1)
    for number in range(10):
        run.score(np.array([[0, 1, 2, 3, 4, 5] if number >= generation else [4, 5, 2, 3, 0, 1]]))
        run.record(run.fitness, run.fitness)
    assert run.improving is improving
    run.tighten(run.fitness)
    assert run.improving is None


def test_reordering_a_flow_shop_finds_johnsons_best():
    hours = {"A": (5, 2), "B": (1, 6), "C": (9, 7), "D": (3, 8), "E": (10, 4)}
    arrays = arrays_of(flow_shop(hours, objective="makespan"))
    domains, by_row = find_domains(arrays), np.arange(arrays.size)
    assert build_plan(arrays, by_row).fitness == -34
    rng = np.random.default_rng(0)
    better = dispatching.reordered(rng, arrays, domains, by_row, 200, lambda: False)
    assert build_plan(arrays, better).fitness == -30


def test_a_job_with_a_late_release_holds_up_no_other():
    problem = plant({"A": {"Deadline": 3, "Release": 3}, "B": {"Deadline": 4}}, ["Saw"])
    arrays = arrays_of(problem)
    genes = dispatching.by_deadline(arrays, find_domains(arrays), np.arange(2))
    assert build_plan(arrays, genes).finish == (1, 49)


@pytest.mark.parametrize("cause", [{"After": "A"}, {"Tool": "Jig"}])
def test_the_rule_leaves_no_line_idle_for_an_order_that_must_wait(cause):
    work = {"A": ("Saw", 5, {"Tool": "Jig"}), "B": ("Drill", 1, cause), "C": ("Drill", 2, {})}
    orders = {
        name: {"Lines": line, "Total hours": hours, "Deadline": day, **more}
        for day, (name, (line, hours, more)) in enumerate(work.items(), 1)
    }
    arrays = arrays_of(plant(orders, ["Saw", "Drill"]))
    plan = build_plan(arrays, dispatching.by_deadline(arrays, find_domains(arrays), np.arange(3)))
    assert dict(zip(plan.sequence, plan.finish, strict=True)) == {"A": 5, "B": 6, "C": 2}


def test_without_deadlines_there_is_no_such_fitness():
    assert solve(flow_shop({"A": (1, 2), "B": (2, 1)}), QUICK).by_deadline is None


def test_near_twins_give_way_early_in_a_run_but_not_at_its_end():
    arrays, genes = arrays_of(urgent_but_long()), np.arange(6)
    members = [
        Member(genes, 0.0, times=genes + shift, fitness=fitness, breaches=0)
        for shift, fitness in [(0.0, -1), (0.5, -2), (9.0, -3)]
    ]
    assert [each.fitness for each in survivors(members, arrays, 2, 0, TUNING.plain)] == [-1, -3]
    assert [each.fitness for each in survivors(members, arrays, 2, 1, TUNING.plain)] == [-1, -2]
