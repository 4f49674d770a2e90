"""The study: the paper's Tables 10 and 11, which vary its mutation and crossover rates."""

import math
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from pcsched.analysis.runs import Runner
from pcsched.bound.conflicts import plain_conflicts
from pcsched.clock import Clock
from pcsched.model.arrays import Arrays
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings
from pcsched.result import OnProgress
from pcsched.search import paper
from pcsched.search.run import Run, core_count

RATES = (0.1, 0.2, 0.3, 0.4, 0.5)
RUNS = 10
_REMEDY = "A study runs only that method, so clear this in a copy of the workbook."


@dataclass(frozen=True, eq=False)
class Study:
    """`runs` has the columns Varied ("mutation" or "crossover"), Rate, Run, Convergence, Fitness.

    Convergence is the generation that first reached the run's best fitness. Both are NaN for a run
    that found no feasible plan; `reasons` says why if none can. The rate that is not varied is
    the one in `settings`. If it was `interrupted`, the runs that were not made are NaN too.
    """

    settings: Settings
    runs: pd.DataFrame = field(repr=False)
    reasons: tuple[str, ...] = ()
    interrupted: bool = False

    @property
    def averages(self) -> pd.DataFrame:
        """Mean Convergence and Fitness for each Varied and Rate."""
        groups = self.runs.groupby(["Varied", "Rate"], sort=False)
        return groups[["Convergence", "Fitness"]].mean().reset_index()


def study(
    problem: Problem,
    settings: Settings | None = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> Study:
    """Run the paper's method ten times at each rate. It ignores Method and TimeLimit."""
    arrays, settings = arrays_of(problem), paper.paper_settings(settings or Settings())
    paper.refuse_other_rules(arrays, _REMEDY)
    reasons = plain_conflicts(arrays, find_domains(arrays))
    runs = pd.MultiIndex.from_product(
        [("mutation", "crossover"), RATES, range(1, RUNS + 1)], names=["Varied", "Rate", "Run"]
    ).to_frame(index=False)
    if reasons:
        return Study(settings, runs.assign(Convergence=np.nan, Fitness=np.nan), tuple(reasons))
    seeds = np.random.SeedSequence(settings.seed).generate_state(len(runs)).tolist()
    jobs = [
        partial(_run, arrays, replace(settings, seed=seed, **{f"{varied}_rate": rate}))
        for varied, rate, seed in zip(runs["Varied"], runs["Rate"], seeds, strict=True)
    ]
    with ExitStack() as stack:
        executor = executor or stack.enter_context(_processes())
        clock = Clock(math.inf, progress, stop, "Running the paper's method")
        outcomes = Runner(executor, clock).run(jobs)
    missing = len(jobs) - len(outcomes)
    runs[["Convergence", "Fitness"]] = outcomes + [(math.nan, math.nan)] * missing
    return Study(settings, runs, interrupted=missing > 0)


@contextmanager
def _processes() -> Iterator[Executor]:
    """Small NumPy steps hold Python's lock, so threads would not help. Unlike the standard pool,
    loky's workers do not run the caller's script again, and can be stopped in mid-run."""
    import loky

    pool = loky.ProcessPoolExecutor(core_count(), initializer=_ignore_ctrl_c)
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run(arrays: Arrays, settings: Settings, _seconds: float) -> tuple[float, float]:
    run = Run(arrays, settings, cores=1)
    paper.evolve(run, find_domains(arrays))
    if run.best is None:
        return math.nan, math.nan
    reached = (generation for generation, _, best, _ in run.history if best >= run.fitness - 1e-7)
    return next(reached), round(run.fitness, 9)
