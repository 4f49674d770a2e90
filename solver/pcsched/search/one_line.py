"""Timing on one line in NumPy alone, for the paper's GA. A gene is a product here."""

import numpy as np

from pcsched.decoder import Times
from pcsched.model.arrays import Arrays
from pcsched.model.rules import Rule
from pcsched.model.types import Floats, Ints

SUPPORTS = Rule.SETUPS | Rule.CALENDARS | Rule.HOURLY_LIMITS


def changeover_hours(arrays: Arrays, genes: Ints) -> Floats:
    """The changeover before each gene. The last axis runs along the chromosome."""
    changeovers = arrays.changeovers
    table, groups = changeovers.hours[changeovers.table[0]], changeovers.group.take(genes)
    hours, width = changeovers.setup.take(genes), table.shape[1]
    hours[..., :1] += table[changeovers.first_group[0]].take(groups[..., :1])
    hours[..., :1] *= genes[..., :1] != changeovers.first_product[0]
    hours[..., 1:] += table.take(groups[..., :-1] * width + groups[..., 1:] if width > 1 else 0)
    hours[..., 1:] *= genes[..., 1:] != genes[..., :-1]
    return hours


def time_plans(arrays: Arrays, genes: Ints) -> Times:
    changeover = changeover_hours(arrays, genes)
    hours = changeover + arrays.hours.take(genes)
    busy = hours.cumsum(axis=-1)
    if not arrays.release.any():
        return Times(changeover, arrays.clock(busy))
    # All the waiting so far is the worst shortfall of any gene against its release.
    busy += np.maximum.accumulate(arrays.ready[genes] - (busy - hours), axis=-1)
    # A gene that takes no time still waits for a release that falls between shifts.
    released = np.maximum.accumulate(arrays.release[genes], axis=-1)
    return Times(changeover, np.maximum(arrays.clock(busy), released))
