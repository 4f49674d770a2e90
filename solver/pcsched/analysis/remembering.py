"""Keeping a plan for the next morning, and finding what is left of it then."""

import dataclasses
import hashlib
import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pcsched.model.genes import earlier_plan, write_genes
from pcsched.model.last_plan import (
    BEGUN,
    RUNNING,
    LastPlan,
    PastEntry,
    PastLine,
    PastOperation,
)
from pcsched.model.matching import as_past
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import Problem, checked
from pcsched.model.running import part_done_genes
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.model.values import as_name, is_blank
from pcsched.scoring.plan import Plan, read_chromosome

_DERIVED = ("last_plan", "begun", "now")


def remember(problem: Problem, plan: Plan, settings: Settings | None = None) -> LastPlan:
    """What a later `Problem` needs as its `last_plan`, to know the state of the floor."""
    found, now = checked(problem), float(arrays_of(problem).now)
    inputs = fingerprint(problem, settings)
    bare = LastPlan(now, problem.start_date, inputs, plan.fitness, plan.genes)
    book, state, outcomes = found.book, found.state, plan.orders
    if book is None or outcomes is None:
        return bare
    finish, status = (outcomes[name].to_dict() for name in ("Finish", "Status"))
    rows = {row: at for at, row in enumerate(sorted(book.by_deadline))}
    operations = _operations(problem, plan, rows)
    index = {operation: at for at, operation in enumerate(operations)}
    lines = found.lines["Line"], state.typed_set_ups, found.lines["Set up for"]
    family = dict(zip(found.products["Product"], found.products["Family"], strict=True))
    used = [*book.orders["Product"], *lines[1], *lines[2]]
    return dataclasses.replace(
        bare,
        orders=tuple(
            as_past(book, row)._replace(finish=_known(finish[row]), status=status[row])
            for row in rows
        ),
        operations=tuple(operations.values()),
        lines=tuple(map(PastLine, *lines)),
        frozen=tuple(PastEntry(text, index.get(each)) for text, each in state.frozen.entries),
        missed_pins=len(plan.missed_pins),
        supplies=found.stock.supplied,
        families={product: family[product] for product in used if product and family.get(product)},
        pins=tuple(p if p.order is None else p._replace(order=rows[p.order]) for p in state.pins),
        after=tuple(dict.fromkeys(name for names in book.orders["After"] for name in names)),
    )


def _operations(
    problem: Problem, plan: Plan, rows: dict[int, int]
) -> dict[int | None, PastOperation]:
    work, genes = checked(problem).work, read_chromosome(problem, plan.genes)
    planned, lines = work.modes.operation[genes].tolist(), work.modes.line[genes].tolist()
    states = dict.fromkeys(work.modes.operation[work.begun].tolist(), BEGUN)
    on_line = checked(problem).state.on_line
    running = {*on_line.values()} & {*genes.tolist()}
    states |= {int(work.modes.operation[gene]): RUNNING for gene in running}
    table = plan.schedule
    changed = table["Changeover end"].where(table["Crew wait"] > 0).fillna(table["Run start"])
    times = np.column_stack([table["Start"], changed, table["Finish"]]).tolist()
    names = work.lines or [None]
    placed = {o: (names[at], *t) for o, at, t in zip(planned, lines, times, strict=True)}
    return {
        each: PastOperation(
            work.jobs[work.job[each]],
            rows[work.row[each]],
            int(work.lot[each]),
            float(work.step[each]),
            float(work.pieces[each]),
            states.get(each),
            *placed.get(each, (None, None, None, None)),
        )
        for each in dict.fromkeys([*planned, *range(len(work.job))])
    }


def _known(hour: float) -> float | None:
    return None if math.isnan(hour) else float(hour)


def fingerprint(problem: Problem, settings: Settings | None) -> str:
    """Of all that a re-plan depends on. How the search is set up is no part of that."""
    values: list[object] = [float(arrays_of(problem).now), settings and settings.replan_tolerance]
    for field in dataclasses.fields(problem):
        value = getattr(problem, field.name)
        if field.name == "orders" and (read := checked(problem).orders):
            # As typed: where it is blank, the last plan says what is running.
            typed = enumerate(value.get("Running on", ()))
            value = read | {"Running on": [pair for pair in typed if not is_blank(pair[1])]}
        elif isinstance(value, pd.DataFrame):
            value = value.index.tolist(), value.to_dict("list")
        values += [(field.name, value)] * (field.name not in _DERIVED and value is not None)
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def what_is_left(problem: Problem, previous: Iterable[object]) -> tuple[Ints, Ints, Ints]:
    """The operations of an earlier plan that are still to do, their genes (NO_GENE where the line
    will no longer do), and their positions in it. The last plan is matched by what its jobs are,
    and any other by their names."""
    work, match = checked(problem).work, checked(problem).state.match
    typed = ["" if is_blank(each) else as_name(each) for each in previous]
    if match is None or tuple(typed) != match.last.genes:
        return earlier_plan(_renamed(problem, typed), work)
    positions = np.array([at for at in range(len(typed)) if at in match.today], np.int64)
    operations = np.array([match.today[at] for at in positions.tolist()], np.int64)
    return operations, np.array([match.gene(o, work) for o in operations], np.int64), positions


def _renamed(problem: Problem, typed: list[str]) -> list[str]:
    """An edited copy of the last plan may call jobs by names that they have since lost."""
    work, match = checked(problem).work, checked(problem).state.match
    if match is None:
        return typed
    jobs = set(work.jobs)
    names = {
        match.last.operations[past].job: work.jobs[work.job[operation]]
        for past, operation in match.today.items()
    }
    splits = (text.rpartition("@") if "@" in text else (text, "", "") for text in typed)
    return [(job if job in jobs else names.get(job, job)) + at + line for job, at, line in splits]


def surviving_plan(problem: Problem, previous: Iterable[object]) -> tuple[str, ...]:
    """What can still be made of an earlier plan, under today's names. A job ends before its
    first step that has no line, since a later gene would be read as that step."""
    operations, genes, _ = what_is_left(problem, previous)
    work, placed = checked(problem).work, np.zeros(arrays_of(problem).size, bool)
    placed[operations[genes >= 0]] = True
    gaps = np.cumsum(~placed)
    is_whole = gaps == np.append(0, gaps)[work.first[work.job]]
    return write_genes(genes[(genes >= 0) & is_whole[operations]], work)


def with_work_under_way(problem: Problem, previous: Iterable[object]) -> Problem:
    """With every part-done step ahead of what has not begun, even one that no last plan places."""
    found = checked(problem)
    if not found.work.is_part_done.any():
        return problem
    planned = what_is_left(problem, previous)[1]
    genes = part_done_genes(found.work, found.lines, found.products, planned[planned >= 0])
    begun = (*problem.begun, *write_genes(genes, found.work))
    return problem.replace(begun=begun) if len(genes) else problem
