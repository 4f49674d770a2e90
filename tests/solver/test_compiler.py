"""Kernels: their cache key, and running them without the compiler."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pcsched
from pcsched.compiler.kernels import fingerprint
from pcsched.decoder import calendars
from pcsched.search.local import anneal, lateness, moves, picks, trial


@pytest.mark.parametrize(
    ("module", "name"),
    [(lateness, "EPS"), (trial, "DROPPED"), (calendars, "SPILL"), (anneal, "ROUND")],
)
def test_a_changed_constant_changes_the_cache_key(monkeypatch, module, name):
    before = fingerprint(anneal.anneal.function)
    monkeypatch.setattr(module, name, 2 * getattr(module, name))
    assert fingerprint(anneal.anneal.function) != before


def test_a_changed_step_or_bounds_checking_changes_the_cache_key(monkeypatch):
    keys = {fingerprint(anneal.anneal.function)}
    monkeypatch.setattr(picks.anywhere, "__code__", moves._along.__code__)
    keys.add(fingerprint(anneal.anneal.function))
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0" if "NUMBA_BOUNDSCHECK" in os.environ else "1")
    assert len({*keys, fingerprint(anneal.anneal.function)}) == 3


def test_only_numbas_public_interface_is_used():
    source = "".join(
        path.read_text("utf-8") for path in Path(pcsched.__file__).parent.rglob("*.py")
    )
    assert set(re.findall(r"(?:from|import) (numba[\w.]*)", source)) == {"numba"}
    assert not re.search(r"numba\.core|_nrt", source)


def test_the_search_runs_as_plain_python():
    program = """
from pcsched import Settings, solve
from pcsched.search.loading import KERNELS
from pcsched.search.tuning import TUNING
from tests.solver.plain import optimum
from tests.solver.problems import crewed_shops, job_shops, plant, random_problem

for style in (each for each in vars(TUNING).values() if hasattr(each, "flux")):
    vars(style).update(moves_a_unit=10, founder_effort=6)
vars(TUNING).update(least_moves=0, tie_moves_a_unit=20, iterations_a_child=20)
routes = [(job, step, line, step) for job in "AB" for step, line in enumerate(("L1", "L2"), 1)]
by_tabu = plant({"A": {}, "B": {}}, ["L1", "L2"], routes, objective="makespan")
shops = job_shops(1, tight=False), job_shops(4, tight=False), crewed_shops(2, tight=False)
for problem in (random_problem(1), *shops, by_tabu):
    result = solve(problem, Settings(method="ga", generations=0, population=2))
    assert abs(result.plan.fitness - optimum(problem)) < 1e-6
assert not any(hasattr(kernel.load(), "py_func") for kernel in KERNELS)
"""
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", program],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
