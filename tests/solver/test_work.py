"""The work that a problem finds in its tables, against the plain model, on random job shops."""

import itertools

import numpy as np
import pytest
from pytest import approx

from pcsched.analysis.capacity import with_shift, with_twin
from pcsched.model.numeric import changeover_tables
from pcsched.model.problem import checked
from tests.solver.plain import PlainScorer
from tests.solver.plain_work import plain_calendar, plain_orders
from tests.solver.problems import job_shops


def modes_of(work, operation):
    """By line: the hours and the Setup."""
    modes = zip(*(column[work.modes.operation == operation] for column in work.modes), strict=True)
    return {work.lines[line]: (hours, setup) for _, line, hours, setup, _ in modes}


def assert_agrees(problem):
    products, orders, lines, work, calendars, *_ = checked(problem)
    plain = PlainScorer(problem)
    assert (work.jobs, work.lines) == (tuple(plain.jobs), tuple(plain.lines))
    assert (np.diff(work.modes.operation * len(work.lines) + work.modes.line) > 0).all()
    steps = [(job, step) for job in plain.jobs.values() for step in job.steps]
    assert len(work.job) == len(steps)
    for at, (job, step) in enumerate(steps):
        wanted = {line: approx((hours, step.setup[line])) for line, hours in step.hours.items()}
        assert modes_of(work, at) == wanted
        assert products["Product"][work.product[at]] == job.product["Product"]
        assert [*work.tools, None][work.tool[at]] == job.tool
        assert (work.step[at], work.wait[at]) == (step.number, step.wait)
        assert work.lead[at] == job.lead * (step is job.steps[0])
        assert work.pieces[at] * work.opens_route[at] == approx(step.paid)
        assert (work.quantity[at], work.share[at]) == approx((job.quantity, job.share))
        same = [other.source == step.source for _, other in steps]
        assert (work.setup_source == work.setup_source[at]).tolist() == same
    after = {(earlier, name) for name, job in plain.jobs.items() for earlier in job.after}
    assert {(work.jobs[earlier], work.jobs[later]) for earlier, later in work.pairs} == after

    running = work.modes.operation[work.running], work.modes.line[work.running]
    assert {
        work.lines[line]: work.jobs[work.job[operation]]
        for operation, line in zip(*running, strict=True)
    } == plain.running
    assert lines["Set up for"] == list(plain.set_up.values())
    for row in plain_orders(problem):
        at = row["row"]
        assert (work.on_hold[at], work.away[at]) == (row["held"], row["away"])
        assert orders["Priority"][at] == row["Priority"]

    group, hours, table_of_line = changeover_tables(problem)
    groups = dict(zip([*products["Product"], None], [*group, -1], strict=True))
    for line, table, calendar in zip(work.lines, table_of_line, calendars, strict=True):
        for before, product in itertools.permutations(groups, 2):
            if product is not None:
                found = hours[table, groups[before], groups[product]]
                assert found == plain.changeover(before, product, line)
        finish = calendar.finish(np.array(30.0)) if calendar else 30
        assert finish == approx(plain_calendar(problem, line)(0, 30))


@pytest.mark.parametrize("seed", range(30))
def test_the_work_agrees_with_the_plain_model(seed):
    problem = job_shops(seed, operations=(5, 10)[seed % 2])
    assert_agrees(problem)
    assert_agrees(problem.replace())


@pytest.mark.parametrize("seed", range(40, 52))
def test_a_twin_does_what_its_line_does_and_nothing_else_changes(seed):
    problem = job_shops(seed)
    line = problem.line_names[at := seed % len(problem.line_names)]
    twinned = with_twin(problem, line)
    before, after = checked(problem).work, checked(twinned).work
    assert (after.jobs, after.lines[:-1]) == (before.jobs, before.lines)
    assert after.job.tolist() == before.job.tolist()
    for operation in range(len(before.job)):
        modes = modes_of(before, operation)
        twin = {after.lines[-1]: modes[line]} if line in modes else {}
        assert modes_of(after, operation) == modes | twin
    assert after.modes.line[after.running].tolist() == before.modes.line[before.running].tolist()
    _, hours, table_of_line = changeover_tables(twinned)
    assert table_of_line[-1] == table_of_line[at]
    assert hours.tolist() == changeover_tables(problem)[1].tolist()
    weekly = [calendar.weekly if calendar else 168 for calendar in checked(twinned).calendars]
    assert weekly[-1] == weekly[at]


@pytest.mark.parametrize("seed", range(60, 66))
def test_a_further_shift_is_on_one_line_alone(seed):
    problem = job_shops(seed)
    line = problem.line_names[at := seed % len(problem.line_names)]
    before, after = (
        np.array([calendar.weekly if calendar else 168 for calendar in checked(each).calendars])
        for each in (problem, with_shift(problem, line))
    )
    assert np.delete(after, at).tolist() == np.delete(before, at).tolist()
    assert after[at] > before[at] or before[at] == 168
