"""Re-plan: a plan nearly as good as the best, which moves as little of the last one as it can."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from pcsched.model.arrays import Arrays, Held
from pcsched.model.genes import earlier_plan
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem, checked
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.model.values import as_name, is_blank
from pcsched.result import OnProgress, Result, with_plan
from pcsched.scoring.moves import in_both, kept_in_place
from pcsched.scoring.plan import Plan, read_chromosome
from pcsched.scoring.reports import ON_HOLD
from pcsched.search.driver import solve_arrays
from pcsched.search.run import clock_for, core_count
from pcsched.search.tuning import TUNING

MOVED, NEW, GONE = "moved", "new", "gone"
_COLUMNS = ["Job", "Step", "Change", "From line", "To line", "Position"]


@dataclass(frozen=True, eq=False)
class Replan:
    """`result` holds the new plan, and `free` the best that was found with nothing held still.

    `moved` counts the operations of both plans that do not keep their line and their order on it.
    `changes` has a row for each operation that is "moved", "new", "gone" or "on hold", with the
    columns Job, Step, Change, From line, To line and Position (in the new plan, or else 0).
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
    """Among plans within `settings.replan_tolerance` of the best fitness found, seek the one with
    the fewest moves from `previous`, whose complete and unknown jobs are passed over."""
    settings = settings or Settings()
    if settings.method == "paper":  # it can neither start from a plan nor hold one
        settings = Settings(
            time_limit=settings.time_limit,
            seed=settings.seed,
            replan_tolerance=settings.replan_tolerance,
        )
    typed = list(previous.genes if isinstance(previous, Plan) else previous)
    operations, genes, positions = earlier_plan(typed, arrays_of(problem).work)
    held = Held(operations, genes, -np.inf)
    arrays = _with_work_under_way(problem, held)
    start = held.possible
    if arrays.work.has_orders:
        is_frozen = np.isin(arrays.operation[start], arrays.operation[arrays.frozen])
        start = np.append(arrays.frozen, start[~is_frozen])

    clock, share = clock_for(settings, progress, stop), TUNING.free_share if len(start) else 1.0
    free = result = solve_arrays(arrays, settings, start, core_count(), clock.part(0, share))
    if free.plan and len(start) and not free.interrupted:
        floor = free.plan.fitness - settings.replan_tolerance * abs(free.plan.fitness)
        holding = replace(arrays, held=held._replace(floor=floor - 1e-9 * abs(floor) - 1e-7))
        genes = read_chromosome(problem, free.plan.genes)
        rest = clock.part(share, 1)
        closest = solve_arrays(holding, settings, start, core_count(), rest, rival=genes)
        result = _combined(free, closest)
    if settings.plan_for_risk:
        note = "Re-plan goes by the planned times. Only Optimise uses PlanForRisk."
        result = replace(result, notes=(*result.notes, note))
    if free.plan is None or result.plan is None:
        return Replan(result, 0, None, pd.DataFrame(columns=_COLUMNS))
    genes = read_chromosome(problem, result.plan.genes)
    kept = kept_in_place(arrays, held, genes)
    gone = [
        as_name(typed[at])
        for at in np.setdiff1d(range(len(typed)), positions)
        if not is_blank(typed[at])
    ]
    best = max(free.plan, result.plan, key=lambda plan: plan.fitness)
    changes = _changes(arrays, held, genes, kept, gone)
    return Replan(result, in_both(arrays, held, genes) - len(kept), best, changes)


def _with_work_under_way(problem: Problem, held: Held) -> Arrays:
    """A part-done step joins the frozen start, unless it has to wait for other work, or its order
    says where it is running."""
    arrays, orders, work = arrays_of(problem), checked(problem).orders, checked(problem).work
    fixed, frozen = set(arrays.operation[arrays.frozen].tolist()), arrays.frozen.tolist()
    begun = (work.pieces < work.quantity * (1 - 1e-9)) & (arrays.previous < 0) & (work.lead == 0)
    earlier, later = arrays.earlier, arrays.later
    for gene in held.possible[begun[arrays.operation[held.possible]]].tolist():
        operation = int(arrays.operation[gene])
        is_told = orders is not None and orders["Running on"][work.row[operation]] is not None
        if not (is_told or operation in fixed) and fixed.issuperset(earlier[later == operation]):
            fixed.add(operation)
            frozen.append(gene)
    return replace(arrays, frozen=np.array(frozen, np.int64))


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
    arrays: Arrays, held: Held, genes: Ints, kept: dict[int, int], gone: list[str]
) -> pd.DataFrame:
    work, names = arrays.work, [*(arrays.work.lines or [None]), None]
    staying, loose = set(kept.values()), dict[int, list[int]]()
    for position, (operation, line) in enumerate(
        zip(held.operations.tolist(), np.append(arrays.line, -1)[held.genes].tolist(), strict=True)
    ):
        if position not in staying:
            loose.setdefault(operation, []).append(line)
    rows: list[tuple[object, ...]] = []
    for position, gene in enumerate(genes.tolist()):
        operation, line = int(arrays.operation[gene]), arrays.line[gene]
        if position not in kept:
            change, was = (MOVED, loose[operation].pop()) if loose.get(operation) else (NEW, -1)
            job = arrays.names[operation], work.step[operation]
            rows.append((*job, change, names[was], names[line], position + 1))
    for operation, lines in loose.items():
        job = arrays.names[operation], work.step[operation]
        rows += [(*job, GONE, names[line], None, 0) for line in lines]
    for gene in gone:
        name, _, line_name = (
            gene.rpartition("@") if work.lines and "@" in gene else (gene, "", None)
        )
        rows.append((name, np.nan, ON_HOLD if work.is_held(name) else GONE, line_name, None, 0))
    return pd.DataFrame(rows, columns=_COLUMNS)
