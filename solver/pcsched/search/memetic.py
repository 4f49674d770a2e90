"""The memetic algorithm: a population in NumPy, each child improved by compiled local search."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from pcsched.bound.relaxation import Prices
from pcsched.model.reach import Reach
from pcsched.model.types import Ints
from pcsched.scoring.population import stack
from pcsched.search import operators
from pcsched.search.run import SEARCHING, Run

COMPILING = "Compiling the search (first run only)"


def evolve(run: Run, reach: Reach, prices: Prices, seeds: list[Ints]) -> None:
    arrays, settings, rng = run.arrays, run.settings, np.random.default_rng(run.settings.seed)
    with run.paused():
        from pcsched.search.local.improve import Improver, Job

        improver = Improver(arrays, reach, prices)
        improver.prepare(lambda: setattr(run, "stage", COMPILING))
    run.stage = SEARCHING
    size = settings.population or 8
    run.settings = replace(settings, population=size)
    with ThreadPoolExecutor(run.cores) as pool:

        def improved(plans: list[Ints]) -> list[Ints]:
            jobs = [Job(p, int(rng.integers(2**62)), 100000, run.share(0.2), 1.0) for p in plans]
            return list(pool.map(lambda job: improver.improve(job, run.is_over), jobs))

        plans = improved([operators.first_plan(rng, arrays, reach, prices) for _ in range(size)])
        run.record(run.score(stack(plans)).fitness.mean())
        for _ in run.generations():
            plans += improved(plans[:2])
            genes = stack(plans)
            scores = run.score(genes)
            rows = operators.survivors(genes, scores.fitness, scores.breaches, size)
            plans = [plans[row] for row in rows]
            run.record(scores.fitness[rows].mean())
