"""pymoo's biased random-key GA."""

from typing import Any

from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from benchmarks.peers.keys import Keys
from pcsched import Problem
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Floats, Ints


def solve(problem: Problem, seconds: float, seed: int) -> Ints:
    keys = Keys(arrays_of(problem))

    class Planning(PymooProblem):  # type: ignore[misc]
        def _evaluate(self, x: Floats, out: dict[str, Floats], *_: Any, **__: Any) -> None:
            out["F"] = -keys.fitness(x)

    algorithm = BRKGA(
        n_elites=20, n_offsprings=70, n_mutants=10, sampling=keys.first_population(seed)
    )
    minimize(
        Planning(n_var=keys.size, xl=0.0, xu=1.0),
        algorithm,
        TimeBasedTermination(seconds),
        seed=seed,
    )
    return keys.best
