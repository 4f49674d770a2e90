"""The genetic algorithm of Dao and Marian (2011). docs/search.md lists the readings taken."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

from pcsched.model.arrays import SLOTS, Arrays
from pcsched.model.domains import Domains
from pcsched.model.faults import Fault, InputError, raise_any
from pcsched.model.rules import Rule, rules_of
from pcsched.model.settings import Settings
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.population import Scores, cut, score_population
from pcsched.scoring.rules import count_units
from pcsched.search import one_line
from pcsched.search.run import Run

_DEFAULTS = {"generations": 2000, "population": 100, "crossover_rate": 0.1, "mutation_rate": 0.1}
_FIRST_REPAIRS = 20
_MOST_GENES = 20_000_000


def paper_settings(settings: Settings) -> Settings:
    blank = {name: value for name, value in _DEFAULTS.items() if getattr(settings, name) is None}
    return replace(settings, method="paper", **blank)  # type: ignore[arg-type]


def refuse_other_rules(arrays: Arrays, remedy: str = "Clear it, or use Method auto or ga.") -> None:
    """A rule is never ignored. Where the planner could have set it, the fault is at its cell."""
    advice = "The paper's method cannot honour {}. " + remedy
    others = rules_of(arrays) & ~one_line.SUPPORTS
    objective = f"Objective = {arrays.objective}", "Objective"
    ranges = {
        Rule.ORDERS: ("Orders", "Orders"),
        Rule.SEVERAL_LINES: ("several Lines", "Lines"),
        Rule.CREWS: ("Crews", "Crews"),
        Rule.COMPONENTS: ("Components that can run short", "Components"),
        Rule.ON_TIME: objective,
        Rule.MAKESPAN: objective,
        Rule.FROZEN: ("Frozen", "Frozen"),
        Rule.NO_RETURNS: ("AllowReturns = FALSE", "AllowReturns"),
    }
    columns = {
        "Min units": np.flatnonzero(arrays.min_units),
        "Max units": np.flatnonzero(np.isfinite(arrays.max_units)),
        "After": arrays.later,
    }
    faults = [
        Fault(advice.format(column), "Products", int(rows[0]), column)
        for column, rows in columns.items()
        if len(rows) and Rule.ORDERS not in others
    ]
    faults += [Fault(advice.format(ranges[r][0]), ranges[r][1]) for r in others if r in ranges]
    if others:
        raise InputError(faults or [Fault(advice.format("all of this plant's rules"), "Method")])


def evolve(run: Run, domains: Domains) -> None:
    settings, rng = run.settings, np.random.default_rng(run.settings.seed)
    size = settings.population or 0
    run.judge = partial(score_population, run.arrays, timer=one_line.time_plans)
    genes = initial_chromosomes(rng, run.arrays, domains, size)
    scores = test_and_repair(rng, run, genes, _FIRST_REPAIRS)
    _record(run, scores)
    for _ in run.generations():
        crossed = crossover(rng, genes, scores.length, settings.crossover_rate or 0)
        mutated = mutation(rng, genes, scores.length, settings.mutation_rate or 0)
        offspring = np.concatenate([crossed, mutated])
        if len(offspring):
            tested = test_and_repair(rng, run, offspring, 1)
            genes = np.concatenate([genes, offspring])
            scores = Scores.join(scores, tested)
        chosen = roulette(rng, scores.fitness, scores.breaches, size)
        genes, scores = genes[chosen], scores.take(chosen)
        _record(run, scores)


def _record(run: Run, scores: Scores) -> None:
    mean = scores.fitness.sum() / len(scores.fitness)
    run.record(np.nan if run.best is None else run.fitness, mean)


def initial_chromosomes(rng: Generator, arrays: Arrays, domains: Domains, size: int) -> Ints:
    length = int(min(arrays.available[SLOTS], domains.longest + 1)) or 1
    if size > (most := _MOST_GENES // max(length, arrays.size)):
        message = f"Population may be at most {most:,} with a problem this large."
        raise_any([Fault(message, "Population")])
    return rng.integers(arrays.size, size=(size, length))


def crossover(rng: Generator, genes: Ints, cuts: Ints, rate: float) -> Ints:
    """Pairs of uncut chromosomes swap a stretch inside the shorter feasible region."""
    parents = (rng.random(len(genes)) < rate).nonzero()[0]  # roulette has shuffled them
    pairs = parents[: len(parents) // 2 * 2].reshape(2, -1)
    points = (rng.random(pairs.shape) * cuts[pairs].min(axis=0)).astype(int)
    points.sort(axis=0)
    position = np.arange(genes.shape[1])
    between = (position >= points[0, :, None]) & (position <= points[1, :, None])
    uncut = genes[pairs]
    return np.where(between, uncut[::-1], uncut).reshape(-1, genes.shape[1])


def mutation(rng: Generator, genes: Ints, cuts: Ints, rate: float) -> Ints:
    """Two genes inside the feasible region change places."""
    parents = (rng.random(len(genes)) < rate).nonzero()[0]
    offspring, rows = genes[parents], np.arange(len(parents))
    points = (rng.random((2, len(parents))) * cuts[parents]).astype(int)
    offspring[rows, points] = offspring[rows, points[::-1]]
    return offspring


def test_and_repair(rng: Generator, run: Run, genes: Ints, rounds: int) -> Scores:
    """Repair in place those with too few different products before the cut. Then score them all."""
    arrays = run.arrays
    for _ in range(rounds if arrays.min_distinct else 0):
        kept = cut(arrays, genes, one_line.changeover_hours(arrays, genes))
        units = count_units(arrays, np.where(kept, genes, NO_GENE))
        short = ((units > 0).sum(axis=1) < arrays.min_distinct).nonzero()[0]
        if not len(short):
            break
        # A repeated gene, or else any, gives way to an absent product.
        repeated = units[short[:, None], genes[short]] > 1
        position = (kept[short] * (rng.random(repeated.shape) + repeated)).argmax(axis=1)
        genes[short, position] = (rng.random((len(short), arrays.size)) - units[short]).argmax(
            axis=1
        )
    return run.score(genes)


def roulette(rng: Generator, fitness: Floats, breaches: Floats, size: int) -> Ints:
    """Draw in proportion to fitness, counted from the worst if that is negative.

    Only feasible chromosomes take part, once there are any, and the best always survives.
    """
    feasible = breaches == 0
    if feasible.any():
        weights = (fitness - min(fitness[feasible].min(), 0) + 1e-9) * feasible
    else:
        weights = 1 / breaches
    wheel = weights.cumsum()
    chosen = wheel.searchsorted(rng.random(size) * wheel[-1], side="right")
    chosen[0] = weights.argmax()
    return chosen
