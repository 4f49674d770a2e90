"""PyGAD, with its fitness function called on whole batches."""

import time

import pygad

from benchmarks.peers.keys import POPULATION, Keys
from pcsched import Problem
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Ints


def solve(problem: Problem, seconds: float, seed: int) -> Ints:
    keys = Keys(arrays_of(problem))
    end = time.perf_counter() + seconds
    pygad.GA(
        num_generations=10**9,
        num_parents_mating=POPULATION // 2,
        initial_population=keys.first_population(seed),
        fitness_func=lambda _ga, batch, _rows: keys.fitness(batch),
        fitness_batch_size=POPULATION,
        parent_selection_type="tournament",
        crossover_type="uniform",
        keep_elitism=5,
        mutation_num_genes=2,
        mutation_by_replacement=True,
        random_mutation_min_val=0.0,
        random_mutation_max_val=1.0,
        on_generation=lambda _ga: "stop" if time.perf_counter() > end else None,
        random_seed=seed,
        suppress_warnings=True,
    ).run()
    return keys.best
