"""When each unit is finished, and what it earns by then."""

from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.types import EPS, Bools, Floats, Ints


class Delivery(NamedTuple):
    days_late: Floats
    returned: Bools
    income: Floats
    points: Floats


def worked_by_finish(arrays: Arrays, genes: Ints, hours: Floats) -> Floats:
    """Each unit's finish in hours worked, waits for releases included."""
    busy = hours.cumsum(axis=-1)
    if arrays.has_releases:
        # All the waiting so far is the worst shortfall of any unit against its release.
        busy += np.maximum.accumulate(arrays.ready[genes] - (busy - hours), axis=-1)
    return busy


def finish_hours(arrays: Arrays, genes: Ints, hours: Floats) -> Floats:
    """Each unit's finish on the clock. The last axis runs along the chromosome."""
    finish = arrays.clock(worked_by_finish(arrays, genes, hours))
    if arrays.calendar and arrays.has_releases:
        # A unit that takes no time still waits for a release that falls between shifts.
        finish = np.maximum(finish, np.maximum.accumulate(arrays.release[genes], axis=-1))
    return finish


def deliver(arrays: Arrays, genes: Ints, finish: Floats) -> Delivery:
    """The outcome for units of `genes` that are finished at these clock hours."""
    late = finish / 24 - arrays.deadline.take(genes)
    late = np.where(late > EPS, np.ceil(late - EPS) if arrays.whole_days else late, 0.0)
    returned = late > arrays.return_after.take(genes) + EPS
    sold = ~returned
    income = arrays.price.take(genes) * (1 - arrays.late_penalty.take(genes) * late) * sold
    points = np.maximum(arrays.points - arrays.points_loss * late, 0) * sold
    return Delivery(late, returned, income, points)


def last_accepted_hour(arrays: Arrays) -> Floats:
    """The latest clock hour at which each product can be finished without coming back."""
    grace = np.floor(arrays.return_after + EPS) if arrays.whole_days else arrays.return_after
    return 24 * (arrays.deadline + grace)
