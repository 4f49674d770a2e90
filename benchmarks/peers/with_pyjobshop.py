"""PyJobShop on CP-SAT, with two workers and the hand rule's plan as its initial solution.

Lines are machines, an operation has a mode for each line, and changeovers are set-up times. A task
at the head of each machine stands for what it is set up for. Building the model is not timed.

It takes firm work with a loss that grows evenly with lateness, on one calendar, without shared
tools or Waits. A crew is a renewable resource, for runs that need whole people at any hour.
The model is exact for the public sets. Two things in a plant have no exact form:
- Where the lines keep a calendar, time is counted in their open hours, and so is lateness.
- PyJobShop may do a set-up before its job arrives. So each wait for a step, a release or an After
  is made longer by the slowest changeover.
The better of its plan and the hand rule's counts, as PCSched scores them.
"""

from typing import Any

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution

from benchmarks.peers import hand_rule
from pcsched import Problem
from pcsched.bound.windows import changeover_cost, common_step
from pcsched.decoder import decode
from pcsched.model.arrays import Arrays
from pcsched.model.fields import FITNESS, MAKESPAN
from pcsched.model.numeric import arrays_of
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.population import score_population, stack

_WORKERS = 2
_MINUTE = 1 / 60


def solve(problem: Problem, seconds: float, seed: int) -> Ints:
    arrays, start = arrays_of(problem), hand_rule.solve(problem)
    shop = _Shop(arrays)
    result = shop.model.solve(
        time_limit=seconds,
        display=False,
        num_workers=_WORKERS,
        initial_solution=shop.solution(start),
        random_seed=seed,
    )
    plans = [shop.genes(result.best), start] if result.best.tasks else [start]
    return plans[score_population(arrays, stack(plans)).ranking()[0]]


class _Shop:
    """Times are whole ticks. The first tasks are the operations, and the first modes the genes."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.model = arrays, Model()
        release, due = arrays.worked(arrays.release), arrays.worked(24 * arrays.deadline)
        free = arrays.worked(arrays.free_from)
        self.tick = max(
            common_step(arrays.hours, arrays.changeovers.hours, release, due, free), _MINUTE
        )
        slowest = arrays.changeovers.hours.max()
        self.delay = int(self.ticks(slowest * (arrays.line_count > 1)))
        self.release = self.ticks(release + slowest * (release > free.min()))
        self.free, self.hours = self.ticks(free), self.ticks(arrays.hours)
        self.heads: list[int] = []
        self._add_work(self.ticks(np.minimum(due, 100 * arrays.hours.sum() + release.max())))
        self._add_set_ups()

    def ticks(self, hours: Floats | float) -> Ints:
        return np.round(np.divide(hours, self.tick)).astype(np.int64)

    def set_up(self, before: Any, after: Any) -> Ints:
        return self.ticks(self.arrays.changeovers.between(np.array(before), np.array(after)))

    def crews_of(self, gene: int) -> list[int]:
        return [crew for crew in [int(self.arrays.staffing.run.crew[gene])] if crew >= 0]

    def solution(self, genes: Ints) -> Any:
        """The genes, each as early as this model allows."""
        arrays, free, ready = self.arrays, self.free.copy(), self.release.copy()
        last = [NO_GENE] * len(free)
        tasks, staffed = {}, decode(arrays, genes).start * bool(arrays.crews.names)
        for gene, soonest in zip(genes.tolist(), self.ticks(staffed).tolist(), strict=True):
            operation, line = int(arrays.operation[gene]), int(arrays.line[gene])
            begin = int(max(ready[operation], free[line] + self.set_up(last[line], gene), soonest))
            free[line] = end = begin + int(self.hours[gene])
            last[line], followers = operation, arrays.links[1][arrays.links[0] == operation]
            ready[followers] = np.maximum(ready[followers], end + self.delay)
            tasks[operation] = ScheduledTask(
                gene, [line, *(len(free) + c for c in self.crews_of(gene))], begin, end
            )
        heads = [
            ScheduledTask(len(self.hours) + at, [line], 0, int(self.free[line]))
            for at, line in enumerate(self.heads)
        ]
        return Solution(self.model.data(), [*(tasks[at] for at in sorted(tasks)), *heads])

    def genes(self, solution: Any) -> Ints:
        tasks = solution.tasks[: self.arrays.size]
        order = sorted(range(len(tasks)), key=lambda at: (tasks[at].start, tasks[at].end, at))
        return np.array([tasks[at].mode for at in order], np.int64)

    def _add_work(self, due: Ints) -> None:
        arrays, model = self.arrays, self.model
        loss = arrays.priority
        if arrays.objective == FITNESS:
            loss = arrays.weight * arrays.price * arrays.late_penalty / 24
        loss = np.append(
            (loss * np.isfinite(arrays.deadline))[arrays.is_last], changeover_cost(arrays)[0]
        )
        *weights, set_up = np.round(loss / (common_step(loss) or 1e-3)).astype(int).tolist()
        if arrays.objective == MAKESPAN:
            model.set_objective(weight_makespan=1)
        else:
            set_up *= bool(arrays.changeovers.hours.any())
            tardiness = int(any(weights))
            model.set_objective(weight_total_tardiness=tardiness, weight_total_setup_time=set_up)
        dates = due[arrays.is_last].tolist()
        jobs = [model.add_job(w, due_date=date) for w, date in zip(weights, dates, strict=True)]
        machines = [model.add_machine() for _ in self.free]
        crews = [model.add_renewable(int(size)) for size in arrays.crews.size]
        for job, release in zip(arrays.work.job.tolist(), self.release.tolist(), strict=True):
            model.add_task(jobs[job], earliest_start=release)
        for gene, (operation, line) in enumerate(zip(arrays.operation, arrays.line, strict=True)):
            needs = [machines[line], *(crews[crew] for crew in self.crews_of(gene))]
            people = [0, int(arrays.staffing.run.people[gene])][: len(needs)]
            model.add_mode(model.tasks[operation], needs, int(self.hours[gene]), people)
        for earlier, later in np.transpose(arrays.links).tolist():
            model.add_end_before_start(model.tasks[earlier], model.tasks[later], self.delay)

    def _add_set_ups(self) -> None:
        model = self.model
        for line, machine in enumerate(model.resources[: len(self.free)]):
            genes = np.flatnonzero(self.arrays.line == line)
            operations = self.arrays.operation[genes]
            tasks = [model.tasks[operation] for operation in operations]
            hours = self.set_up(np.append(operations, NO_GENE)[:, None], genes)
            if hours[-1].any() or self.free[line] > self.free.min():
                self.heads.append(line)
                tasks.append(model.add_task(latest_start=0))
                model.add_mode(tasks[-1], machine, int(self.free[line]))
            for before, after in np.argwhere(hours).tolist():
                model.add_setup_time(
                    machine, tasks[before], tasks[after], int(hours[before, after])
                )
