"""What pins make of a problem's arrays: earliest starts, and fewer lines to choose from."""

from dataclasses import replace

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.domains import OVERRUN
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.model.work import Modes


def with_starts(arrays: Arrays) -> Arrays:
    """Each Start becomes a release, unless waiting for it would break AllowReturns."""
    if (pins := arrays.work.pins) is None:
        return arrays
    waiting = replace(arrays, release=np.maximum(arrays.release, pins.earliest))
    if arrays.allow_returns:
        return waiting
    comes_back = (soonest(waiting)[1] > arrays.last_accepted_hour + OVERRUN)[arrays.last_step]
    return replace(arrays, release=np.where(comes_back, arrays.release, waiting.release))


def soonest(arrays: Arrays, free: Floats | float = 0.0) -> tuple[Floats, Floats]:
    """Each operation's start and finish if its job had the plant to itself and needed no
    changeover, on lines that keep its pins. By gene, none begins before `free`."""
    work, operation = arrays.work, arrays.operation
    depth = (np.arange(arrays.size) - work.first[work.job])[operation]
    if work.pins is not None:
        depth[work.pins.astray] = -1
    ready = np.maximum(np.maximum(arrays.release[operation], arrays.free_from[arrays.line]), free)
    start, finish = np.full((2, arrays.size), np.inf)
    for step in range(depth.max(initial=-1) + 1):
        genes = np.flatnonzero(depth == step)
        own, lines = operation[genes], arrays.line[genes]
        begin = np.maximum(ready[genes], finish[own - 1] + arrays.wait[own - 1] if step else 0)
        worked = arrays.worked(begin, lines)
        end = np.maximum(arrays.clock(worked + arrays.hours[genes], lines), begin)
        np.minimum.at(start, own, np.minimum(arrays.resumed(worked, lines), end))
        np.minimum.at(finish, own, end)
    return start, finish


def narrowed(arrays: Arrays) -> Arrays:
    """Without the genes that would break a pin. The rest get new numbers: see `carried`.

    Only a search needs this. A plan on other lines can still be scored, and is told so.
    """
    work = arrays.work
    if work.pins is None or not work.pins.astray.any():
        return arrays
    kept = ~work.pins.astray
    number = np.append(np.where(kept, kept.cumsum() - 1, NO_GENE), NO_GENE)
    work = replace(
        work,
        modes=Modes._make(column[kept] for column in work.modes),
        running=number[work.running],
        begun=number[work.begun],
        pins=replace(work.pins, astray=work.pins.astray[kept]),
    )
    return replace(
        arrays,
        work=work,
        hours=arrays.hours[kept],
        frozen=number[arrays.frozen],
        running=number[arrays.running],
        changeovers=replace(arrays.changeovers, work=work, setup=arrays.changeovers.setup[kept]),
        held=arrays.held and arrays.held._replace(genes=number[arrays.held.genes]),
    )


def carried(genes: Ints, source: Arrays, target: Arrays) -> Ints:
    """The same plan, in a problem whose operations may have other lines. A gene whose line will no
    longer do keeps its place, on the quickest that will."""
    operations = source.operation[genes]
    found = target.work.mode_at(operations, source.line[genes])
    return np.where(found < 0, target.quickest[operations], found)
