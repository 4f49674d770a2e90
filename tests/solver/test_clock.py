"""The clock, on a time that the tests move by hand."""

import threading
from types import SimpleNamespace

import pytest
from pytest import approx

from pcsched import Progress, Settings, replan, solve, whatif
from pcsched.clock import COMPILING, Clock
from pcsched.search.local.anneal import anneal
from tests.paper_case import TABLE_2, paper_problem


@pytest.fixture
def now(monkeypatch):
    now = SimpleNamespace(seconds=100.0)
    monkeypatch.setattr("pcsched.clock.time", SimpleNamespace(perf_counter=lambda: now.seconds))
    return now


def test_a_part_has_its_share_of_the_time_and_of_the_progress(now):
    seen = []
    clock = Clock(10, seen.append, stage="Work")
    now.seconds += 4
    part = clock.part(0.4, 0.8)
    now.seconds += 1
    part.tick()
    assert (part.remaining, part.share(0.5), part.share(0.9)) == approx((3, 2, 3))
    assert seen == [Progress("Work", approx(0.5))]
    part.stop()
    assert clock.is_over()


def test_a_pause_takes_no_time_and_shows_its_own_progress(now):
    seen = []
    clock = Clock(10, seen.append, stage="Work")
    part = clock.part(0, 1)
    now.seconds += 1
    with part.paused() as report:
        with clock.paused():
            now.seconds += 30
        now.seconds += 30
        report("Compiling", 0.7)
        clock.tick()
    now.seconds += 1
    clock.tick()
    assert (clock.elapsed, part.elapsed) == (2, 2)
    assert seen == [Progress("Compiling", 0.7), Progress("Work", 0.2)]


def test_time_that_is_held_back_is_left_for_the_last_stage(now):
    clock = Clock(10)
    with clock.holding_back(0.1):
        now.seconds += 9.5
        assert clock.is_over()
    assert (clock.is_over(), clock.remaining) == (False, 0.5)


def test_progress_and_stop_are_called_on_the_callers_thread():
    threads = set()

    def note(*_):
        threads.add(threading.current_thread())

    assert Clock(1, note, note).watch(threading.current_thread) not in threads
    assert threads == {threading.current_thread()}


def test_work_that_is_stopped_in_a_pause_goes_no_further():
    stages, release, workers = [], threading.Event(), []
    clock = Clock(1, lambda step: stages.append(step.stage), lambda: COMPILING in stages)

    def work():
        workers.append(threading.current_thread())
        with clock.paused() as report:
            report(COMPILING, 0.0)
            release.wait(30)
        stages.append("went on")

    assert clock.watch(work) is None
    release.set()
    workers[0].join()
    assert "went on" not in stages


@pytest.mark.parametrize(
    "action",
    [
        lambda problem, stop: solve(problem, Settings(method="ga"), start=TABLE_2, stop=stop),
        lambda problem, stop: solve(
            problem, Settings(plan_for_risk=True), start=TABLE_2, stop=stop
        ),
        lambda problem, stop: replan(problem, TABLE_2, Settings(method="ga"), stop=stop).result,
        lambda problem, stop: whatif(problem, start=TABLE_2, stop=stop).base,
    ],
)
def test_a_stop_does_not_wait_for_the_compiler(monkeypatch, action):
    compiling, release, compiled = (threading.Event() for _ in range(3))

    def compile_slowly():
        compiling.set()
        release.wait(30)
        compiled.set()

    monkeypatch.setattr(anneal, "_compiled", None)
    monkeypatch.setattr(anneal, "load", compile_slowly)
    result = action(paper_problem(), compiling.is_set)
    waited = compiled.is_set()
    release.set()
    assert not waited
    assert result.plan.feasible
