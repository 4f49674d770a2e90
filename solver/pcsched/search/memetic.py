"""The memetic algorithm: a population in NumPy, each child improved by compiled local search."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.types import Ints
from pcsched.result import Source
from pcsched.scoring.plan import build_plan
from pcsched.scoring.population import stack
from pcsched.search import dispatching, operators, proving
from pcsched.search.arrange import rearranged
from pcsched.search.local.improve import Improver
from pcsched.search.member import Member
from pcsched.search.run import GA, SEARCHING, Run
from pcsched.search.survival import survivors
from pcsched.search.tuning import TUNING

Maker = Callable[[Generator], Member]


def evolve(run: Run, domains: Domains, improver: Improver, starts: list[Ints]) -> None:
    """Breed from founders of the GA's own. `starts` has the plan that the search was started from,
    if any, made to keep the hard rules."""
    run.clock.stage = SEARCHING
    with ThreadPoolExecutor(run.cores) as pool:
        population = _Population(run, domains, improver, pool)
        if run.arrays.held is None:
            population.start_early()
        # With time for only one long anneal on each core, a plan in hand cannot wait to join.
        if population.size <= max(run.cores if run.clock.timed else 0, 2) or run.arrays.held:
            population.admit(starts)
        population.mature()
        halfway = run.arrays.held is not None
        for _ in run.generations():
            if not halfway and run.clock.fraction >= TUNING.join_share:
                halfway = True
                population.admit([])
                if run.settings.method == "auto":
                    proving.later_bounds(run, domains)
            population.breed(1.0)


class _Population:
    """Makes and improves plans on all cores. Each has its own generator, whichever core it gets."""

    def __init__(self, run: Run, domains: Domains, improver: Improver, pool: Executor) -> None:
        self.run, self.arrays, self.domains, self.prices = run, run.arrays, domains, improver.prices
        self.improver, self.pool = improver, pool
        self.rng = np.random.default_rng(run.settings.seed)
        self.members: list[Member] = []
        sample = operators.first_plan(self.rng, run.arrays, domains, improver.prices)
        self.style, self.effort = improver.style, improver.effort(len(sample))
        self.spare_shares = _spare_shares(run.arrays, sample)
        self.size = _fill_in_settings(
            run, self.style.children_a_member * self.effort / improver.speed
        )
        # A brood is a multiple of the cores, so that none of them stands idle.
        cores = min(run.cores, self.size) if run.clock.timed else 2
        self.brood = max(math.ceil(self.size // 3 / cores) * cores, cores, 2)
        self.is_over = run.is_over
        self.guests: list[Member] = []

    def start_early(self) -> None:
        """Raw founders, and some generations with ever more local search."""
        run, most, count = self.run, self.run.settings.generations, TUNING.early_generations
        if most is not None:
            count = min(most - TUNING.least_generations_for_early * (not run.proven), count)
        if count <= 0 and not run.proven:
            return
        until = run.clock.elapsed + TUNING.early_share * run.clock.limit
        self.is_over = lambda: run.clock.stopped
        self._select(self._raise([partial(self._founder, i) for i in range(self.size)], 0, 1))
        for effort in np.geomspace(*TUNING.early_effort, TUNING.early_generations)[:count]:
            if run.clock.stopped or run.clock.elapsed > until + run.proven:
                break
            self.breed(effort)
        self.is_over = run.is_over

    def mature(self) -> None:
        """Anneal each member from hot, so that they go their own ways."""
        if self.run.is_over() or self.arrays.held:
            return
        starts = [*(guest.genes for guest in self.guests), *[None] * self.size][: self.size]
        reorders = self.arrays.has_steps and self.improver.rules.makespan
        seconds = self._seconds_each(self.size, TUNING.reorder_share) if reorders else 0
        makers = [
            partial(self._founder, at, genes=genes, seconds=seconds)
            for at, genes in enumerate(starts)
        ]
        share = (self.style if self.size > self.run.cores else TUNING.plain).founder_time_share
        share *= 1 - TUNING.reorder_share * reorders
        self._select(self._raise(makers, self.style.founder_effort, share))

    def breed(self, effort: float) -> None:
        if self.members:
            self._select(self._raise([self._child] * self.brood, effort, 1.0))

    def admit(self, others: list[Ints]) -> None:
        """Let in these plans, and the best in hand if it is better than the GA's own."""
        run = self.run
        if run.best is not None and run.source != GA:
            others = [rearranged(self.arrays, self.domains, run.best), *others]
        # They take after the best member, which knows this problem's temperatures.
        guests = [
            self.members[0]._replace(genes=genes) if self.members else Member(genes, 0.0)
            for genes in others
        ]
        timed = [self.improver.timed(each) for each in guests]
        self.guests = self._scored(timed, run.source)
        if guests:
            everyone = self.guests + self.members
            self.members = survivors(everyone, self.arrays, self.size, run.done, self.style)
            run.joined = run.joined or len(run.history)

    def _founder(
        self, index: int, rng: Generator, genes: Ints | None = None, seconds: float = 0
    ) -> Member:
        """`seconds` are for the order of its jobs."""
        if genes is None:
            genes = operators.first_plan(rng, self.arrays, self.domains, self.prices)
            genes = self._reordered(rng, genes, seconds) if seconds else genes
        price, spare = (
            each[index % len(each)] for each in (TUNING.price_shares, self.spare_shares)
        )
        return Member(genes, price, spare_share=spare)

    def _reordered(self, rng: Generator, genes: Ints, seconds: float) -> Ints:
        clock, tries = self.run.clock, len(self.arrays.work.jobs) ** 2
        if not clock.timed:
            tries = min(tries, TUNING.reorder_work // self.arrays.size)
        until = clock.elapsed + seconds

        def stop() -> bool:
            return self.is_over() or clock.elapsed > until

        return dispatching.reordered(rng, self.arrays, self.domains, genes, tries, stop)

    def _child(self, rng: Generator) -> Member:
        arrays, domains, settings = self.arrays, self.domains, self.run.settings
        mother, father = (
            self.members[operators.tournament(rng, len(self.members))] for _ in range(2)
        )
        genes, price_share = mother.genes, mother.price_share
        if rng.random() < (settings.crossover_rate or 0):
            cross = operators.mingle if self.style is TUNING.long_routes else operators.crossover
            if self.improver.by_tabu and rng.random() < TUNING.blend_rate:
                cross = operators.blend
            genes = cross(rng, arrays, domains, mother, father)
        if rng.random() < (settings.mutation_rate or 0):
            genes = operators.mutation(rng, arrays, domains, genes)
        if rng.random() < (settings.mutation_rate or 0):
            genes = operators.unlock(rng, arrays, domains, genes)
        if rng.random() < TUNING.price_change_rate:
            price_share = rng.choice(TUNING.price_shares)
        child = mother._replace(
            genes=genes, price_share=price_share, heat=rng.uniform(*self.style.heat)
        )
        if len(self.spare_shares) > 1 and (arrays.held or rng.random() < TUNING.price_change_rate):
            child = child._replace(spare_share=rng.choice(self.spare_shares))
        return self._aimed(child, rng) if arrays.held else child

    def _aimed(self, child: Member, rng: Generator) -> Member:
        """In a re-plan, a child aims at fewer moves than the best has. Some start afresh from the
        earlier plan, since a plan with many moves seldom loses them one by one."""
        most = -self.members[0].fitness * rng.uniform(*TUNING.fewer_moves)
        if rng.random() < TUNING.afresh_rate:
            child = child._replace(
                genes=self.guests[-1].genes, heat=rng.uniform(TUNING.plain.heat[1], 1)
            )
        return child._replace(most_moves=most)

    def _raise(self, makers: Sequence[Maker], effort: float, time_share: float) -> list[Member]:
        moves = int(effort * self.effort)
        seconds = self._seconds_each(len(makers), time_share)

        def raise_one(make: Maker, rng: Generator) -> Member | None:
            if self.is_over():
                return None
            seed = int(rng.integers(2**62))
            return self.improver.improve(make(rng), seed, moves, seconds, self.is_over)

        raised = self.pool.map(raise_one, makers, self.rng.spawn(len(makers)))
        return self._scored([member for member in raised if member])

    def _seconds_each(self, count: int, share: float) -> float:
        """For each of so many plans, if together they get this share of the time that is left."""
        run = self.run
        return share * max(run.clock.remaining, 0.1 * run.proven) / math.ceil(count / run.cores)

    def _scored(self, members: list[Member], source: Source = GA) -> list[Member]:
        if not members:
            return []
        scores = self.run.score(stack([member.genes for member in members]), source)
        figures = np.column_stack([scores.fitness, scores.breaches, scores.miss]).tolist()
        return [
            each._replace(fitness=fitness, breaches=breaches, miss=miss)
            for each, (fitness, breaches, miss) in zip(members, figures, strict=True)
        ]

    def _select(self, children: list[Member]) -> None:
        if children:
            members = survivors(
                self.members + children, self.arrays, self.size, self.run.done, self.style
            )
            best = math.nan if members[0].breaches else members[0].fitness
            self.run.record(best, float(np.mean([member.fitness for member in members])))
            self.members = members


def _spare_shares(arrays: Arrays, sample: Ints) -> tuple[float, ...]:
    """By how loaded the crews are in a first plan."""
    if not arrays.busy_crews:
        return (0.0,)
    plan = build_plan(arrays, sample)
    if plan.crews["Load"].max() < TUNING.busy_crew * plan.loads["Load"].max():
        return TUNING.spare_shares
    return TUNING.busy_spare_shares if len(sample) > TUNING.swept_length else (0.0,)


def _fill_in_settings(run: Run, seconds_a_member: float) -> int:
    """Gives the population's size: by default, as many members as there is time to breed."""
    settings = run.settings
    core_seconds = run.clock.limit * run.cores if run.clock.timed else TUNING.untimed_core_seconds
    affordable = int(core_seconds / seconds_a_member) // 2 * 2
    least = run.cores if run.clock.timed else 2
    size = settings.population or max(min(affordable, TUNING.most_members), least)
    crossover, mutation = settings.crossover_rate, settings.mutation_rate
    run.settings = replace(
        settings,
        population=max(size, 2),
        crossover_rate=TUNING.crossover_rate if crossover is None else crossover,
        mutation_rate=TUNING.mutation_rate if mutation is None else mutation,
    )
    return size
