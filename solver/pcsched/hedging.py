"""PlanForRisk: the ordinary plan, then searches with padded times, whose plans are replayed under
the same random events. The one with the best mean fitness wins, and fresh replays say by how much.
"""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from pcsched.clock import Clock
from pcsched.model.arrays import Arrays
from pcsched.model.domains import find_domains
from pcsched.model.faults import Fault, InputError
from pcsched.model.genes import find_genes
from pcsched.model.pinning import carried, narrowed
from pcsched.model.settings import Settings, Variation
from pcsched.model.types import Floats, Ints
from pcsched.result import Result, Safety, with_plan
from pcsched.scoring.events import Events, batches, draw_events, repair_share, replay, replay_under
from pcsched.scoring.pins import NOISE
from pcsched.scoring.plan import Plan, build_plan
from pcsched.scoring.population import Scores, score_population, stack
from pcsched.search import loading
from pcsched.search.driver import solve_arrays
from pcsched.search.run import Run, core_count
from pcsched.search.strategy import search
from pcsched.wording import counted, figure

HEDGING = "Planning for things going wrong"
_ORDINARY_UNTIL, _SEARCHES_UNTIL = 0.2, 0.96
"""The share of the time that is gone after the ordinary search, and after the padded ones."""
_FIRST_PADDING = 1.3
"""In standard deviations of a line's whole work, on top of the mean time under repair."""
_TRIALS = (1, 1.6, 0.5, 2.5, 0.8, 1.25, 1, 1)
"""Each search's padding, as a multiple of the one that gave the best plan so far."""
_GENES_A_SECOND = 40
"""A padded search wants a second for every so many genes."""
_FEWEST_SEARCHES, _UNTIMED_SEARCHES = 2, 4
_SAMPLE_CELLS, _FEWEST_SAMPLES, _MOST_SAMPLES = 32_000, 64, 1024


def hedge(
    arrays: Arrays, settings: Settings, variation: Variation, start: Ints, clock: Clock
) -> Result:
    if settings.method == "paper":
        message = (
            "The paper's method cannot honour PlanForRisk. Clear it, or use Method auto or ga."
        )
        raise InputError([Fault(message, "PlanForRisk")])
    eventful = bool(variation.labour_variation or repair_share(variation))
    part = clock.part(0, _ORDINARY_UNTIL if eventful else 1)
    ordinary = solve_arrays(arrays, settings, start, core_count(), part)
    if ordinary.status == "unknown" and clock.timed and not clock.is_over():
        part = clock.part(clock.spent, _SEARCHES_UNTIL)
        ordinary = solve_arrays(arrays, settings, start, core_count(), part)
    if ordinary.plan is None or not loading.is_loaded():  # or stopped while compiling
        return replace(ordinary, seconds=clock.elapsed)
    if not any(pin.column == "Line" for pin in ordinary.plan.missed_pins):
        whole, arrays = arrays, narrowed(arrays)
        start = carried(start, whole, arrays)
    plain = find_genes(ordinary.plan.genes, arrays.work, "", [])
    contest = Contest(arrays, variation, settings.seed, plain)
    clock.stage = HEDGING
    if eventful and len(plain):
        clock.watch(lambda: _search_padded(contest, settings, start, clock))
    safe = contest.best
    plan = ordinary.plan if np.array_equal(safe, plain) else build_plan(arrays, safe)
    safety = clock.watch(lambda: _measure(contest, plain, ordinary, clock))
    notes = [_note(plan, safety, plan is ordinary.plan)] if safety else []
    return replace(
        with_plan(ordinary, plan, contest.highest_fitness),
        seconds=clock.elapsed,
        notes=(*notes, *ordinary.notes),
        interrupted=clock.stopped,
        safety=safety,
    )


class Contest:
    """The plan with the best mean so far, on common random numbers: an operation meets the same
    events wherever a plan puts it, so two plans differ by far less noise than each has."""

    def __init__(self, arrays: Arrays, variation: Variation, seed: int, first: Ints) -> None:
        self.arrays, self.variation = arrays, variation
        self.best, self.mean = first, -math.inf
        self.highest_fitness = -math.inf  # as planned, of all the feasible plans
        self._miss = score_population(arrays, stack([first])).miss[0]
        self.samples = min(max(_SAMPLE_CELLS // (len(first) + 1), _FEWEST_SAMPLES), _MOST_SAMPLES)
        # Spawned, so that it shares no numbers with the fresh replays of the same seed.
        (self._rng,) = np.random.default_rng(seed).spawn(1)
        self._factors: dict[tuple[int, int], Floats] = {}
        self._means: dict[bytes, float] = {}

    def judge(self, population: Ints) -> Scores:
        """The scores under the real times, with the mean for the fitness."""
        scores = score_population(self.arrays, population)
        means = scores.fitness.copy()
        for row in np.flatnonzero((scores.breaches == 0) & (scores.miss <= self._miss + NOISE)):
            genes = population[row, : scores.length[row]]
            if (key := genes.tobytes()) not in self._means:
                self._means[key] = self.mean_of(genes) if len(genes) else means[row]
            means[row] = self._means[key]
            self.highest_fitness = max(self.highest_fitness, float(scores.fitness[row]))
            if means[row] > self.mean + 1e-8:
                self.best, self.mean = genes.copy(), float(means[row])
        return scores._replace(fitness=means)

    def mean_of(self, genes: Ints) -> float:
        def draw(operations: Ints, changeover: Floats, labour: Floats) -> Events:
            factors = self._factors_of(operations, changeover, labour)
            hours = changeover + labour * factors[0]
            uncounted = np.zeros(hours.shape, np.int64)
            return Events(hours, breakdowns=uncounted, repairs=hours * factors[1])

        return float(replay_under(self.arrays, genes, draw).worth.fitness.mean())

    def _factors_of(self, operations: Ints, changeover: Floats, labour: Floats) -> Floats:
        """[2, sample, gene]: labour as a share of the planned, and repairs for each hour of work.
        They are drawn for the hours that a unit takes in the first plan that has it."""
        copies, keys = Counter[int](), []
        for operation in operations.tolist():
            keys.append((operation, copies[operation]))
            copies[operation] += 1
        if new := [at for at, key in enumerate(keys) if key not in self._factors]:
            changeover, labour = changeover[new], np.maximum(labour[new], 1e-6)
            drawn = draw_events(self.variation, self._rng, changeover, labour, self.samples)
            repairs = drawn.repairs / np.maximum(drawn.hours, 1e-12)
            factors = np.array([(drawn.hours - changeover) / labour, repairs]).transpose(2, 0, 1)
            self._factors.update(zip([keys[at] for at in new], factors.copy(), strict=True))
        return np.array([self._factors[key] for key in keys]).transpose(1, 2, 0)


def _search_padded(contest: Contest, settings: Settings, start: Ints, clock: Clock) -> None:
    """In each search the annealer works with padded times, and the GA selects by the mean."""
    count = _UNTIMED_SEARCHES
    if clock.timed:
        count = round(clock.remaining * _GENES_A_SECOND / len(contest.best))
    repairs = repair_share(contest.variation)
    genes_a_line = max(len(contest.best) / contest.arrays.line_count, 1)
    deviation = max(contest.variation.labour_variation, repairs) / math.sqrt(genes_a_line)
    trials, centre = _TRIALS[: max(count, _FEWEST_SEARCHES)], _FIRST_PADDING
    contest.judge(stack([contest.best, start]))
    clock.done = 0.0 if clock.timed else _ORDINARY_UNTIL
    for index, multiple in enumerate(trials):
        since, before = clock.fraction, contest.mean
        if clock.is_over() or since >= _SEARCHES_UNTIL:
            return
        until = since + (_SEARCHES_UNTIL - since) / (len(trials) - index)
        slower = contest.arrays.padded(repairs + multiple * centre * deviation)
        seed = (settings.seed + 1 + index) % 2**32  # never past the highest Seed
        own = replace(settings, method="ga", seed=seed)
        run = Run(slower, own, core_count(), clock.part(since, until))
        run.judge = contest.judge
        search(run, find_domains(slower), contest.best, charted=False)
        if contest.mean > before:
            centre *= multiple
        clock.done = until


def _measure(contest: Contest, plain: Ints, ordinary: Result, clock: Clock) -> Safety:
    """The safe plan meets the very events that Risk would replay it under."""
    assert ordinary.plan is not None
    arrays, variation, safe = contest.arrays, contest.variation, contest.best
    totals, runs = np.zeros(2), 0
    for seed, size in batches(ordinary.settings.seed, variation.runs, len(safe)):
        if runs and clock.is_over():
            break
        for index, genes in enumerate((safe, plain)):
            replays = replay(arrays, genes, variation, np.random.default_rng(seed), size)
            totals[index] += replays.worth.fitness.sum()
        runs += size
    mean, ordinary_mean = ((totals / runs).round(9) + 0.0).tolist()
    return Safety(mean, ordinary_mean, ordinary.plan.fitness, runs)


def _note(plan: Plan, safety: Safety, unchanged: bool) -> str:
    averages = f"averages {figure(safety.mean)} over {counted(safety.runs, 'fresh replay')}"
    if unchanged:
        return f"PlanForRisk found nothing safer than the ordinary plan, which {averages}."
    return (
        f"Planned for risk: this plan scores {figure(plan.fitness)} if all goes well and "
        f"{averages}. The ordinary plan scores {figure(safety.ordinary_fitness)} and averages "
        f"{figure(safety.ordinary_mean)}. The bound is on the score if all goes well."
    )
