"""Plan quality: PCSched on every case, and the peers beside it."""

import importlib
import math
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import pcsched
from benchmarks.cases import Case
from pcsched import InputError, Problem, Settings
from pcsched.model.types import Ints
from pcsched.search.run import core_count

PRODUCT, PAPER = "PCSched", "Method=paper"
PEERS = {"pymoo": "with_pymoo", "PyGAD": "with_pygad", "CP-SAT": "with_cpsat"}


def compare(case: Case, seconds: float, seed: int, peers: bool) -> Iterator[dict[str, Any]]:
    """One row for each solver. `reached` is when PCSched first matched that solver's result."""
    ours = pcsched.solve(case.problem, Settings(time_limit=seconds, seed=seed))
    results = {PRODUCT: ours.plan.fitness if ours.plan else math.nan}
    if peers and case.compared:
        results |= {name: _run_peer(name, case.problem, seconds, seed) for name in PEERS}
        results |= _run_paper(case.problem, seed)
    for solver, fitness in results.items():
        matched = ours.history["Seconds"][ours.history["Best"] >= fitness - 1e-6]
        yield {
            "suite": case.suite,
            "case": case.name,
            "compared": case.compared,
            "solver": solver,
            "fitness": fitness,
            "percent": case.percent(fitness),
            "gap": 100 * (ours.bound - fitness) / abs(ours.bound) if ours.bound else math.nan,
            "proven": solver == PRODUCT and ours.status == "optimal",
            "reached": matched.min(),
        }


def _run_paper(problem: Problem, seed: int) -> dict[str, float]:
    try:
        plan = pcsched.solve(problem, Settings(method="paper", seed=seed)).plan
    except InputError:  # it refuses Max units
        return {}
    return {PAPER: plan.fitness if plan else math.nan}


def _run_peer(name: str, problem: Problem, seconds: float, seed: int) -> float:
    """A library that uses one core runs once on each, and its best run counts.

    Each has its own process, as OR-Tools carries a HiGHS that clashes with ours.
    """
    runs = 1 if name == "CP-SAT" else core_count()
    with ProcessPoolExecutor(runs, multiprocessing.get_context("spawn")) as pool:
        solving = [
            pool.submit(_solve, PEERS[name], problem, seconds, seed + run) for run in range(runs)
        ]
    plans = [pcsched.score(problem, [problem.names[j] for j in run.result()]) for run in solving]
    return max((plan.fitness for plan in plans if plan.feasible), default=math.nan)


def _solve(module: str, problem: Problem, seconds: float, seed: int) -> Ints:
    return importlib.import_module(f"benchmarks.peers.{module}").solve(problem, seconds, seed)
