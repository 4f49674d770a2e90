"""The rules that a cut plan can break: counted for a population, and in words for one plan."""

from collections.abc import Iterator

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.genes import write_genes
from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.wording import counted


def count_units(arrays: Arrays, plans: Ints) -> Ints:
    """How often each operation is in each plan. The plans hold operations, not genes."""
    width = arrays.size + 1
    cells = plans + np.arange(1, len(plans) * width, width)[:, None]
    return np.bincount(cells.ravel(), minlength=len(plans) * width).reshape(-1, width)[:, 1:]


def broken_pairs(arrays: Arrays, plans: Ints) -> Bools:
    """For each plan and After pair: the later job is begun, and the earlier is not done."""
    rows, positions = np.indices(plans.shape)
    shape, beyond = (len(plans), arrays.size + 1), plans.shape[1]
    first, last = np.full(shape, beyond), np.full(shape, -1)
    np.minimum.at(first, (rows, plans), positions)
    np.maximum.at(last, (rows, plans), positions)
    starts, done = first[:, arrays.later], last[:, arrays.earlier]
    return (starts < beyond) & ((done < 0) | (done >= starts))


def off_frozen(arrays: Arrays, plans: Ints) -> Bools:
    """For each plan and frozen position: the plan has something else there, or nothing."""
    head = np.full((len(plans), len(arrays.frozen)), NO_GENE)
    head[:, : plans.shape[1]] = plans[:, : len(arrays.frozen)]
    return np.not_equal(head, arrays.frozen) & ~np.isin(arrays.frozen, arrays.running)


def interrupted(arrays: Arrays, plans: Ints) -> Bools:
    """For each plan and gene that is running, or else begun: it is not the first on its line, or
    with its tool. A begun one may follow any of these."""
    work, rows = arrays.work, np.arange(len(plans))
    running = np.append(work.running, work.begun)
    found = np.zeros((len(plans), len(running)), bool)
    if len(running):
        plans = np.pad(plans, ((0, 0), (0, 1)), constant_values=NO_GENE)
        line, tool = arrays.line[plans], arrays.tool[arrays.operation[plans]]
        for at, gene in enumerate(running.tolist()):
            held = arrays.tool[arrays.operation[gene]]
            rivals = (line == arrays.line[gene]) | ((tool == held) & (held >= 0))
            if at >= len(work.running):
                rivals &= (plans == gene) | ~np.isin(plans, running)
            found[:, at] = plans[rows, rivals.argmax(axis=1)] != gene
    return found


def count_distinct(arrays: Arrays, units: Ints) -> Ints:
    """Different products in each plan."""
    if not arrays.work.has_orders:
        return (units > 0).sum(axis=1)
    return np.array([len(np.unique(arrays.work.product[made])) for made in units > 0], np.int64)


def count_breaches(arrays: Arrays, plans: Ints, returned: Bools) -> Floats:
    """How far each plan is from feasible, in missing, surplus or misplaced genes."""
    operations = arrays.operations_in(plans)
    units = count_units(arrays, operations)
    breaches: Floats = np.maximum(arrays.min_distinct - count_distinct(arrays, units), 0.0)
    if arrays.has_unit_rules:
        breaches += np.abs(units - units.clip(arrays.min_units, arrays.max_units)).sum(axis=1)
    if arrays.work.has_orders:
        breaches += ((units != units[:, arrays.previous]) & (arrays.previous >= 0)).sum(axis=1)
    if len(arrays.later):
        breaches += broken_pairs(arrays, operations).sum(axis=1)
    if len(arrays.frozen):
        breaches += off_frozen(arrays, plans).sum(axis=1) + interrupted(arrays, plans).sum(axis=1)
    if not arrays.allow_returns:
        breaches += returned.sum(axis=1)
    return breaches


def violations(arrays: Arrays, plan: Ints, returned: Bools) -> Iterator[str]:
    """Each broken rule, starting with the rule's name."""
    names, operations = arrays.names, arrays.operation[plan]
    units = np.bincount(operations, minlength=arrays.size)
    distinct = int(count_distinct(arrays, units[None])[0])
    if distinct < arrays.min_distinct:
        yield (
            f"MinDistinct: the plan has {counted(distinct, 'different product')}, "
            f"but needs at least {arrays.min_distinct}."
        )
    yield from (_missing_jobs if arrays.work.has_orders else _wrong_counts)(arrays, units)
    broken = broken_pairs(arrays, operations[None])[0]
    for earlier, later in zip(arrays.earlier[broken], arrays.later[broken], strict=True):
        fault = "is not finished by then" if units[earlier] else "is not made"
        yield f"After: {names[later]} must come after {names[earlier]}, which {fault}."
    for position in np.flatnonzero(off_frozen(arrays, plan[None])[0])[:1]:
        (wanted,) = write_genes(arrays.frozen[position : position + 1], arrays.work)
        there = write_genes(plan[position : position + 1], arrays.work)
        found = f"has {there[0]} there" if there else "ends before it"
        yield f"Frozen: position {position + 1} must be {wanted}, but the plan {found}."
    under_way = np.append(arrays.work.running, arrays.work.begun)
    for gene in under_way[interrupted(arrays, plan[None])[0]].tolist():
        job = names[arrays.operation[gene]]
        line = (arrays.work.lines or ["the line"])[arrays.line[gene]]
        yield f"Running on: {job} is under way on {line}, so it must come first there."
    if not arrays.allow_returns:
        for position in np.flatnonzero(returned):
            yield (
                f"AllowReturns: {names[operations[position]]} at position {position + 1} "
                "is so late that it is returned."
            )


def _missing_jobs(arrays: Arrays, units: Ints) -> Iterator[str]:
    work = arrays.work
    steps, made = np.diff(work.first), np.bincount(work.job, units, len(work.jobs))
    for job in np.flatnonzero(made < steps):
        if made[job]:
            yield (
                f"Steps: {work.jobs[job]} is begun and not finished: the plan has "
                f"{made[job]:.0f} of the {steps[job]} steps that it has left."
            )
        elif arrays.min_units[work.first[job]]:
            yield f"Firm: {work.jobs[job]} is a firm order, but the plan does not make it."


def _wrong_counts(arrays: Arrays, units: Ints) -> Iterator[str]:
    names = arrays.names
    for j in np.flatnonzero(units < arrays.min_units):
        yield (
            f"Min units: the plan makes {units[j]} of {names[j]}, "
            f"but must make at least {arrays.min_units[j]:.0f}."
        )
    for j in np.flatnonzero(units > arrays.max_units):
        yield (
            f"Max units: the plan makes {units[j]} of {names[j]}, "
            f"but may make at most {arrays.max_units[j]:.0f}."
        )
