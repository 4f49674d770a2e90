"""Each operation's domain: how often the rules let it be made, before any order is chosen."""

from dataclasses import dataclass

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.faults import Fault, InputError
from pcsched.model.fields import FITNESS, MAX_PLAN_UNITS
from pcsched.model.types import Bools, Floats, Ints
from pcsched.wording import listed

OVERRUN = 1e-7
"""Hours past the last accepted one that are only float error."""


@dataclass(frozen=True, eq=False)
class Domains:
    """Every feasible plan makes `least[j]` to `most[j]` units of j, and `longest` units at most.

    `order` lists the links so that those into an operation come before those out of it.
    It leaves out the links into `circular` operations, which are in a cycle or wait on one.
    """

    least: Ints
    most: Ints
    longest: int
    order: list[tuple[int, int]]
    circular: Bools


def find_domains(arrays: Arrays) -> Domains:
    """Raises InputError if nothing bounds the plan, or it could be too long to handle."""
    order, circular = _sort_pairs(arrays)
    least, most = _least(arrays), arrays.max_units
    if arrays.objective != FITNESS:  # only what is firm is made
        most = np.minimum(most, least)
    for limit in arrays.limited:
        most = np.minimum(most, _times(arrays.ceiling[limit], arrays.use[limit]))
    _require_bounded(arrays, most)
    if not arrays.allow_returns:
        operation, line = arrays.operation, arrays.line
        room = arrays.worked(arrays.last_accepted_hour[operation], line) + OVERRUN
        room -= arrays.worked(arrays.release[operation], line)
        most = np.minimum(most, np.bincount(operation, _times(room, arrays.hours), arrays.size))
        most[arrays.release > arrays.last_accepted_hour + OVERRUN] = 0
    most = np.where(circular, 0, most)
    for earlier, later in order:
        if not most[earlier]:
            most[later] = 0
    most = _by_job(arrays, most, np.minimum)
    longest = min([most.sum(), *(_most_within(arrays, most, r) for r in arrays.limited)])
    if longest > MAX_PLAN_UNITS:
        message = (
            f"The limits allow {longest:,.0f} units, but a plan may hold at most "
            f"{MAX_PLAN_UNITS:,}. Fill in Slots or Max units, or plan in batches."
        )
        raise InputError([Fault(message, "Slots")])
    return Domains(least, most.astype(np.int64), int(longest), order, circular)


def _times(room: Floats | float, each: Floats) -> Floats:
    """How often `each` fits into `room`."""
    fits = np.floor(room / np.where(each > 0, each, 1))
    return np.where(np.less(room, 0), 0, np.where(each > 0, fits, np.inf))


def _require_bounded(arrays: Arrays, most: Floats) -> None:
    free = np.flatnonzero(np.isinf(most))
    if len(free):
        message = (
            f"Nothing limits how many units of {listed([arrays.names[j] for j in free], 3)} can "
            "be made. Fill in Max units, Slots, or a limit that they use."
        )
        if len(arrays.limited) or len(free) < arrays.size:
            raise InputError([Fault(message, "Products", int(free[0]), "Product")])
        raise InputError([Fault(message, "LabourAvailable")])


def _most_within(arrays: Arrays, most: Floats, limit: int) -> float:
    """The most units that one limit allows: the lightest first."""
    lightest = np.argsort(arrays.use[limit])
    each, most = arrays.use[limit, lightest], most[lightest]
    room = arrays.ceiling[limit] - (np.cumsum(each * most) - each * most)
    return float(np.minimum(most, _times(room, each)).sum())


def _sort_pairs(arrays: Arrays) -> tuple[list[tuple[int, int]], Bools]:
    followers: dict[int, list[int]] = {}
    for earlier, later in zip(*(side.tolist() for side in arrays.links), strict=True):
        followers.setdefault(earlier, []).append(later)
    waiting = np.bincount(arrays.links[1], minlength=arrays.size)
    free, order = [j for j in followers if not waiting[j]], []
    while free:
        earlier = free.pop()
        for later in followers.get(earlier, ()):
            order.append((earlier, later))
            waiting[later] -= 1
            if not waiting[later]:
                free.append(later)
    return [pair for pair in order if not waiting[pair[1]]], waiting > 0


def _least(arrays: Arrays) -> Ints:
    frozen = np.bincount(arrays.operation[arrays.frozen], minlength=arrays.size)
    least = np.maximum(arrays.min_units, frozen)
    if arrays.work.pins is not None:
        least = np.maximum(least, arrays.work.pins.wanted)
    least = _by_job(arrays, least, np.maximum)
    earlier, later = arrays.links
    while (needed := earlier[(least[later] > 0) & (least[earlier] == 0)]).size:
        least[needed] = 1
    return least.astype(np.int64)


def _by_job(arrays: Arrays, units: Floats, choose: np.ufunc) -> Floats:
    """A job is made whole, so all its operations share one count."""
    return choose.reduceat(units, arrays.work.first[:-1])[arrays.work.job]
