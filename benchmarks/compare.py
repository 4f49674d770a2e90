"""Plan quality: PCSched on every case, and the peers beside it."""

import importlib
import importlib.util
import math
import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import pcsched
from benchmarks.cases import Case
from pcsched import Problem, Settings
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Ints
from pcsched.scoring.plan import build_plan
from pcsched.search.run import core_count

PRODUCT = "PCSched"
PEERS = {
    "PyJobShop": "with_pyjobshop",
    "Hand rule": "hand_rule",
    "pymoo": "with_pymoo",
    "PyGAD": "with_pygad",
    "CP-SAT": "with_cpsat",
}
_ONE_CORE = ("pymoo", "PyGAD")


def installed_peers() -> list[str]:
    """All of them with the `bench` extra, and else the hand rule."""
    return list(PEERS) if importlib.util.find_spec("pyjobshop") else ["Hand rule"]


def compare(
    case: Case, seconds: float, seeds: Sequence[int], peers: Sequence[str]
) -> Iterator[dict[str, Any]]:
    """One row for each run. The peers get the first seed."""

    def row(solver: str, seed: int, fitness: float, **more: object) -> dict[str, Any]:
        where = {"suite": case.suite, "case": case.name, "seconds": seconds, "seed": seed}
        return where | {
            "solver": solver,
            "fitness": fitness,
            "percent": case.percent(fitness),
            **more,
        }

    for seed in seeds if case.repeated else seeds[:1]:
        result = pcsched.solve(case.problem, Settings(time_limit=seconds, seed=seed))
        fitness = result.plan.fitness if result.plan else math.nan
        bound = math.nan if result.bound is None else result.bound
        gap = 100 * (bound - fitness) / case.scale
        # A target is a plan's fitness to two decimals, so no true bound is below it.
        false = bound < case.target - 0.005
        yield row(PRODUCT, seed, fitness, gap=gap, proven=result.status == "optimal", false=false)
    for name in [each for each in case.peers if each in peers]:
        yield row(name, seeds[0], _run_peer(name, case.problem, seconds, seeds[0]))


def _run_peer(name: str, problem: Problem, seconds: float, seed: int) -> float:
    """A library that uses one core runs once on each, and its best run counts.

    Each has its own process, as OR-Tools carries a HiGHS that clashes with ours.
    """
    if name == "Hand rule":
        found = [_solve(PEERS[name], problem, seconds, seed)]
    else:
        runs = core_count() if name in _ONE_CORE else 1
        with ProcessPoolExecutor(runs, multiprocessing.get_context("spawn")) as pool:
            solving = [
                pool.submit(_solve, PEERS[name], problem, seconds, seed + run)
                for run in range(runs)
            ]
        found = [run.result() for run in solving]
    plans = [build_plan(arrays_of(problem), genes) for genes in found]
    return max((plan.fitness for plan in plans if plan.feasible), default=math.nan)


def _solve(module: str, problem: Problem, seconds: float, seed: int) -> Ints:
    return importlib.import_module(f"benchmarks.peers.{module}").solve(problem, seconds, seed)
