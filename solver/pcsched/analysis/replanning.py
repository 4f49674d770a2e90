"""Re-plan: today's plan, which moves no more of the last one than is worth moving."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from pcsched.analysis.holding import fitness_floor, priced, with_freeze
from pcsched.analysis.remembering import fingerprint, what_is_left, with_work_under_way
from pcsched.model.arrays import Arrays, Held
from pcsched.model.domains import find_domains
from pcsched.model.last_plan import PastOperation
from pcsched.model.matching import Match
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem, checked
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.model.values import as_name, is_blank
from pcsched.result import OnProgress, Result, with_plan
from pcsched.scoring.moves import in_both, kept_in_place
from pcsched.scoring.plan import Plan, build_plan, read_chromosome, score, standing
from pcsched.scoring.reports import ON_HOLD
from pcsched.search.driver import solve_arrays
from pcsched.search.run import clock_for, core_count
from pcsched.search.tuning import TUNING
from pcsched.wording import listed

MOVED, NEW, GONE = "moved", "new", "gone"
_THAWED = "FreezeHours is not kept this time, because the work within it was in the way of a pin."
_COLUMNS = [
    "Job",
    "Step",
    "Change",
    "From line",
    "To line",
    "Position",
    "From start",
    "From finish",
]


@dataclass(frozen=True, eq=False)
class Replan:
    """`result` holds the new plan, and `free` the best that was found when moves cost nothing.

    `moved` counts the operations of both plans that do not keep their line and their order on it.
    `changes` has a row for each operation that is "moved", "new", "gone" or "on hold", with the
    columns Job, Step, Change, From line, To line, Position (in the new plan, or else 0), and the
    From start and From finish that it had in the problem's `last_plan`.
    """

    result: Result
    moved: int
    free: Plan | None
    changes: pd.DataFrame = field(repr=False)


def replan(
    problem: Problem,
    previous: Plan | Iterable[object],
    settings: Settings | None = None,
    *,
    progress: OnProgress | None = None,
    stop: Callable[[], bool] | None = None,
) -> Replan:
    """Bring `previous` up to date, passing over its complete and unknown jobs.

    Each move must gain an hour of lateness or changeover, or a like amount of money. With a
    `settings.replan_tolerance`, the fewest moves are sought among the plans within that share of
    the best fitness found. Nothing moves if the problem is the one that its `last_plan` was for.
    """
    settings = settings or Settings()
    if settings.method == "paper":  # it can neither start from a plan nor hold one
        settings = Settings(
            time_limit=settings.time_limit,
            seed=settings.seed,
            replan_tolerance=settings.replan_tolerance,
        )
    genes_typed = previous.genes if isinstance(previous, Plan) else previous
    typed = tuple("" if is_blank(each) else as_name(each) for each in genes_typed)
    held, positions = _held(problem, typed)
    unchanged = _unchanged_plan(problem, typed, settings, held)
    under_way = with_work_under_way(problem, typed)
    if unchanged is None or score(under_way, typed).feasible:
        problem = under_way
    arrays = with_freeze(problem, held.possible)
    start = _frozen_first(arrays, held.possible)

    clock, share = clock_for(settings, progress, stop), TUNING.free_share if len(start) else 1.0
    notes: list[str] = []
    free = result = solve_arrays(arrays, settings, start, core_count(), clock.part(0, share))
    if free.plan and free.plan.missed_pins and len(arrays.frozen) > len(arrays_of(problem).frozen):
        # What FreezeHours keeps may be in the way of the steps that lead up to a pin.
        loose, until = arrays_of(problem), (1 + share) / 2
        thawed = solve_arrays(loose, settings, start, core_count(), clock.part(share, until))
        if thawed.plan and standing(thawed.plan)[0] > standing(free.plan)[0]:
            arrays, free, result, notes = loose, thawed, thawed, [_THAWED]
        share = until
    if unchanged and free.plan:
        result = _combined(free, replace(free, plan=unchanged))
    elif free.plan and len(start) and not free.interrupted:
        if settings.replan_tolerance is None:
            terms = priced(arrays, held)
        else:
            floor = fitness_floor(arrays, free.plan.fitness, settings.replan_tolerance)
            terms = held._replace(floor=floor)
        rival, rest = read_chromosome(problem, free.plan.genes), clock.part(share, 1)
        holding = replace(arrays, held=terms)
        result = _combined(
            free, solve_arrays(holding, settings, start, core_count(), rest, rival=rival)
        )
    if settings.plan_for_risk:
        notes.append("Re-plan goes by the planned times. Only Optimise uses PlanForRisk.")
    result = replace(result, notes=(*result.notes, *notes))
    if free.plan is None or result.plan is None:
        return Replan(result, 0, None, pd.DataFrame(columns=_COLUMNS))
    genes = read_chromosome(problem, result.plan.genes)
    kept = kept_in_place(arrays, held, genes)
    rows = _changes(arrays, held, genes, kept, checked(problem).state.match)
    rows += [
        _gone(problem, typed, at) for at in np.setdiff1d(range(len(typed)), positions) if typed[at]
    ]
    changes = pd.DataFrame(rows, columns=_COLUMNS)
    best = max(free.plan, result.plan, key=standing)
    if _THAWED not in notes:
        result = replace(result, notes=(*result.notes, *_freeze_broken(problem, changes)))
    moved = in_both(arrays, held, genes) - len(kept)
    return Replan(result, moved, best, changes)


def _freeze_broken(problem: Problem, changes: pd.DataFrame) -> Iterator[str]:
    arrays = arrays_of(problem)
    pinned = np.flatnonzero(arrays.work.pins.is_pinned) if arrays.work.pins else ()
    was_soon = changes["From start"] < arrays.now + (problem.freeze_hours or -np.inf)
    jobs = changes["Job"][was_soon & (changes["Change"] == MOVED)]
    if unheld := jobs[~jobs.isin([arrays.names[each] for each in pinned])].unique().tolist():
        yield (
            f"FreezeHours could not hold {listed(unheld)}. Work is let go for a "
            "pin, for running work, or if it can no longer start within those hours."
        )


def _held(problem: Problem, typed: tuple[str, ...]) -> tuple[Held, Ints]:
    """What is left of the earlier plan and may still be made, and where that stood in it."""
    operations, genes, positions = what_is_left(problem, typed)
    wanted = find_domains(arrays_of(problem)).most[operations] > 0
    return Held(operations[wanted], genes[wanted]), positions[wanted]


def _unchanged_plan(
    problem: Problem, typed: tuple[str, ...], settings: Settings, held: Held
) -> Plan | None:
    """The last plan, if no input has changed since."""
    last = problem.last_plan
    if last and last.genes == typed and last.inputs == fingerprint(problem, settings):
        plan = build_plan(arrays_of(problem), held.possible)
        return plan if plan.feasible and plan.genes == typed else None
    return None


def _frozen_first(arrays: Arrays, genes: Ints) -> Ints:
    left, free = np.bincount(arrays.operation[arrays.frozen], minlength=arrays.size), []
    for gene in genes.tolist():
        left[arrays.operation[gene]] -= 1
        free += [gene] * bool(left[arrays.operation[gene]] < 0)
    return np.append(arrays.frozen, free).astype(np.int64)


def _combined(free: Result, held: Result) -> Result:
    """The held search's plan, under the free search's bound and history."""
    assert free.plan is not None
    plan = held.plan or free.plan
    return replace(
        with_plan(free, plan),
        seconds=free.seconds + held.seconds,
        notes=held.notes,
        interrupted=held.interrupted,
        source=free.source if plan.genes == free.plan.genes else "start",
    )


def _changes(
    arrays: Arrays, held: Held, genes: Ints, kept: dict[int, int], match: Match | None
) -> list[tuple[object, ...]]:
    work, names = arrays.work, [*(arrays.work.lines or [None]), None]
    staying, loose = set(kept.values()), dict[int, list[int]]()
    for position, (operation, line) in enumerate(
        zip(held.operations.tolist(), np.append(arrays.line, -1)[held.genes].tolist(), strict=True)
    ):
        if position not in staying:
            loose.setdefault(operation, []).append(line)

    def row(operation: int, change: str, was: int, line: int, position: int) -> tuple[object, ...]:
        past = match.past(operation) if match and change != NEW else None
        job, old = arrays.names[operation], past.line if past and was < 0 else names[was]
        return job, work.step[operation], change, old, names[line], position, *_times(past)

    rows = []
    for position, gene in enumerate(genes.tolist()):
        operation = int(arrays.operation[gene])
        if position not in kept:
            change, was = (MOVED, loose[operation].pop()) if loose.get(operation) else (NEW, -1)
            rows.append(row(operation, change, was, arrays.line[gene], position + 1))
    return rows + [row(each, GONE, was, -1, 0) for each, lines in loose.items() for was in lines]


def _gone(problem: Problem, typed: tuple[str, ...], position: int) -> tuple[object, ...]:
    work, match, gene = checked(problem).work, checked(problem).state.match, typed[position]
    name, _, line = gene.rpartition("@") if work.lines and "@" in gene else (gene, "", None)
    past = match.last.operations[position] if match and match.last.genes == typed else None
    change = ON_HOLD if work.is_held(name) else GONE
    return name, past.step if past else np.nan, change, line, None, 0, *_times(past)


def _times(past: PastOperation | None) -> tuple[float, ...]:
    times = (past.start, past.finish) if past else (None, None)
    return tuple(np.nan if hour is None else hour for hour in times)
