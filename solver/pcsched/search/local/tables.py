"""The problem, as the flat records that the compiled code reads."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import CAPITAL, Arrays
from pcsched.model.calendar import WEEK
from pcsched.model.fields import FITNESS, MAKESPAN
from pcsched.model.reach import Reach
from pcsched.model.types import Floats, Ints
from pcsched.search.tuning import TUNING

Records = NDArray[Any]
Record = Any


def record(floats: str, ints: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()]
    return np.dtype(fields, align=True)


# An operation on one line. Times are hours worked by that line, except `deadline`, a day on the
# clock. `labour` is negative where the line cannot do it. A return loses `worth`, a day late
# loses `penalty`, and `share` is its share of the satisfaction points.
GENE = record(
    "labour ready due cutoff returns deadline worth penalty share", "operation line group product"
)
# `value`, `toll` and `points` are the whole job's, on its first operation, which also has its
# number of `steps`; the others have 0 steps. `held` is how often the earlier plan has it.
OPERATION = record("value toll points", "steps least most tool held")
# `free` is when it can start, in hours worked. `pace` is the clock hours to an hour worked. An
# hour of work costs `work_cost`, and one of changeover `switch_cost`. Its calendar is in the
# spells from `spell` up to `spell_end`.
LINE = record("free pace work_cost switch_cost span weekly", "product group frozen spell spell_end")
# Lines are `coupled` when a move on one can change the times on another.
RULES = record(
    "points points_loss points_weight min_satisfaction hour_toll margin floor",
    "min_distinct frozen whole_days coupled chained makespan held blind drift width",
)


class Tables(NamedTuple):
    """Each list is given as the places where its parts start, and then the parts."""

    genes: Records
    operations: Records
    lines: Records
    frames: Records  # by line: the calendar that takes its hours worked to a scale common to all
    rules: Records
    changeover: Floats  # [group, group]; the last column, for the end of a line, is 0
    use: Floats  # [operation, limit that is set], by job; then an hour's use for each line
    ceiling: Floats
    spells: Floats  # opens, worked by open, worked by close
    link_start: Ints  # part 2j has the operations before j, and part 2j + 1 those after it
    links: Ints
    choice_start: Ints  # by operation: the lines that can do it
    choices: Ints
    home_start: Ints  # by gene: its positions in the earlier plan, last first
    homes: Ints
    candidates: Ints  # jobs to try adding, by first operation; the promising ones more than once


def build_tables(arrays: Arrays, reach: Reach, prices: Prices) -> Tables:
    genes, operations = _genes(arrays), _operations(arrays, reach, prices)
    lines, spells = _lines(arrays)
    earlier, later = arrays.links
    able = np.nonzero(arrays.able)
    held = arrays.held.genes(arrays.line_count)[::-1] if arrays.held else able[0][:0]
    by_job = np.zeros((arrays.size, len(arrays.limited)))
    np.add.at(by_job, arrays.work.first[arrays.work.job], arrays.fixed_use[arrays.limited].T)
    return Tables(
        genes,
        operations,
        lines,
        lines if arrays.same_hours_as.any() else _filled(LINE, lines.shape, pace=1),
        _rules(arrays, prices, genes),
        np.pad(arrays.changeovers.hours, ((0, 0), (0, 1))),
        np.vstack([by_job, arrays.hourly_use[arrays.limited].T]).copy(),
        arrays.ceiling[arrays.limited],
        spells,
        *_lists(np.append(2 * later, 2 * earlier + 1), np.append(earlier, later), 2 * arrays.size),
        *_lists(able[0], able[1], arrays.size),
        *_lists(held, np.arange(len(held))[::-1], len(genes) if arrays.held else 0),
        _candidates(arrays, operations),
    )


def with_target(tables: Tables, arrays: Arrays, hour: float) -> Tables:
    """The annealer seeks an early end by making every job due just before the best end so far."""
    genes = tables.genes.copy()
    due = arrays.worked_by_line(np.array(hour))
    genes["due"] = np.minimum(
        np.where(arrays.is_last[:, None], due, np.inf).ravel(), genes["cutoff"]
    )
    genes["deadline"] = hour / 24
    return tables._replace(genes=genes)


def _lists(owners: Ints, items: Ints, count: int) -> tuple[Ints, Ints]:
    order = np.argsort(owners, kind="stable")
    return np.searchsorted(owners[order], np.arange(count + 1)), items[order]


def _filled(kind: np.dtype[Any], shape: tuple[int, ...], **columns: Any) -> Records:
    records = np.zeros(shape, kind)
    for name, values in columns.items():
        records[name] = values
    return records.ravel()


def _genes(arrays: Arrays) -> Records:
    returns = arrays.worked_by_line(arrays.last_accepted_hour)
    earns = arrays.objective == FITNESS
    penalty = arrays.weight * arrays.price * arrays.late_penalty
    if not earns:
        penalty = 24 * np.where(arrays.objective == MAKESPAN, arrays.is_last, arrays.priority)
    return _filled(
        GENE,
        arrays.hours.shape,
        labour=np.where(arrays.able, arrays.hours, -1),
        ready=arrays.worked_by_line(arrays.release),
        due=arrays.worked_by_line(24 * arrays.deadline),
        cutoff=np.inf if arrays.allow_returns else returns,
        returns=returns if earns else np.inf,
        deadline=arrays.deadline[:, None],
        worth=arrays.fitness(arrays.price, arrays.points * arrays.share)[:, None],
        penalty=penalty[:, None],
        share=arrays.share[:, None] * earns,
        operation=np.arange(arrays.size)[:, None],
        line=np.arange(arrays.line_count),
        group=arrays.changeovers.group[:, None],
        product=arrays.changeovers.product[:, None],
    )


def _operations(arrays: Arrays, reach: Reach, prices: Prices) -> Records:
    def by_job(values: Floats) -> Floats:
        return np.bincount(arrays.work.first[arrays.work.job], values, arrays.size).astype(float)

    earns = arrays.objective == FITNESS
    points = arrays.points * arrays.share * earns
    return _filled(
        OPERATION,
        (arrays.size,),
        value=by_job(arrays.fitness(arrays.price - arrays.cost, points) * earns),
        toll=by_job(prices.unit),
        points=by_job(points),
        steps=by_job(np.ones(arrays.size)),
        least=reach.least,
        most=reach.most,
        tool=arrays.tool,
        held=np.bincount(arrays.held.operations, minlength=arrays.size) if arrays.held else 0,
    )


def _lines(arrays: Arrays) -> tuple[Records, Floats]:
    count, every = arrays.line_count, np.arange(arrays.line_count)
    work_cost = arrays.weight * arrays.hourly_use[CAPITAL] * (arrays.objective == FITNESS)
    switch_cost = {FITNESS: work_cost, MAKESPAN: TUNING.makespan_switch_cost}
    lines = _filled(
        LINE,
        (count,),
        free=arrays.worked(arrays.free_from, every),
        pace=1,
        work_cost=work_cost,
        switch_cost=switch_cost.get(arrays.objective, 1),
        product=arrays.changeovers.first_product,
        group=arrays.changeovers.first_group,
        frozen=np.bincount(arrays.frozen % count, minlength=count),
    )
    spells = np.zeros((3, 0))
    for first in np.unique(arrays.same_hours_as):
        if calendar := arrays.calendars[first]:
            alike = arrays.same_hours_as == first
            lines["spell"][alike] = spells.shape[1]
            own = [calendar.opens, calendar.worked_by_open, calendar.worked_by_close]
            spells = np.hstack([spells, own])
            lines["spell_end"][alike], lines["span"][alike] = spells.shape[1], calendar.span
            lines["weekly"][alike], lines["pace"][alike] = calendar.weekly, WEEK / calendar.weekly
    return lines, np.ascontiguousarray(spells)


def _rules(arrays: Arrays, prices: Prices, genes: Records) -> Records:
    earns, several = arrays.objective == FITNESS, arrays.line_count > 1
    chained = (arrays.previous >= 0).any() or (several and len(arrays.later) > 0)
    whole_days = arrays.whole_days and earns
    coupled = chained or (several and arrays.tool.max() >= 0) or arrays.held is not None
    margin = 0.0
    # Lateness then comes in steps, which rates per hour miss. Coupled lines try blind moves.
    if (any(arrays.calendars) or whole_days) and not coupled:
        daily = genes["penalty"].max() + (1 - arrays.weight) * arrays.points_loss * earns
        margin = TUNING.margin_days * daily
    return _filled(
        RULES,
        (1,),
        points=arrays.points,
        points_loss=arrays.points_loss,
        points_weight=1 - arrays.weight,
        min_satisfaction=arrays.min_satisfaction,
        hour_toll=prices.changeover,
        margin=margin,
        floor=arrays.held.floor if arrays.held else -np.inf,
        min_distinct=arrays.min_distinct,
        frozen=len(arrays.frozen),
        whole_days=whole_days,
        coupled=coupled,
        chained=chained,
        width=TUNING.relink_width,
        blind=TUNING.blind_moves,
        drift=TUNING.drift,
        makespan=arrays.objective == MAKESPAN,
        held=arrays.held is not None,
    )


def _candidates(arrays: Arrays, operations: Records) -> Ints:
    """Every job whose count is free; four times over if it nearly pays its toll."""
    free = (operations["most"] > operations["least"]) & (operations["steps"] > 0)
    value = np.bincount(arrays.work.job, arrays.value)[arrays.work.job]
    return np.repeat(np.arange(arrays.size), free * (1 + 3 * (value >= 0.7 * operations["toll"])))
