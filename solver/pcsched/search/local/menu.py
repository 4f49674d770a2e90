"""Which moves the annealer tries on a problem, and how often."""

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.types import Ints
from pcsched.search.local import moves
from pcsched.search.local.tables import Tables
from pcsched.search.tuning import TUNING


def menu_for(arrays: Arrays, tables: Tables) -> Ints:
    """Each kind of move that can do anything here, as often as it is to be tried."""
    rules, is_flexible = tables.rules[0], len(tables.genes) > arrays.size
    counts = (_along_list if rules.listed else _along_lines)(arrays, tables, is_flexible)
    if len(tables.candidates):
        counts |= {moves.REPLACE: 6, moves.ADD: 3, moves.DROP: 1}
    if rules.held and len(tables.homes):
        counts[moves.RESTORE] = 1
    return np.repeat(list(counts), list(counts.values()))


def _along_lines(arrays: Arrays, tables: Tables, is_flexible: bool) -> dict[int, int]:
    counts = {moves.SHIFT: 5, moves.SWAP: 1}
    if tables.rules[0].grouped:
        variety = min(tables.changeovers.shape[1] / arrays.size, 1)
        counts[moves.RELINK] = int(variety * TUNING.relinks[len(tables.candidates) > 0])
    if is_flexible:
        counts |= {moves.TRANSFER: 3, moves.EXCHANGE: 3}
    if arrays.has_steps:
        counts |= {moves.SHIFT: 3, moves.SWAP: 0, moves.OVERTAKE: 10, moves.RESCHEDULE: 2}
        counts[moves.JOIN] = 2 * arrays.changeovers.any
        if is_flexible:
            counts |= {moves.TRANSFER: 2, moves.EXCHANGE: 6}
    return counts


def _along_list(arrays: Arrays, _: Tables, is_flexible: bool) -> dict[int, int]:
    batches = int(arrays.work.has_orders and arrays.changeovers.any)
    counts = {moves.SLIP: 6, moves.TRADE: 8, moves.SHIFT: 1, moves.JOIN: batches}
    if arrays.has_steps:
        counts = {moves.SLIP: 6, moves.TRADE: 3, moves.RESCHEDULE: 2, moves.JOIN: 3 * batches}
    if is_flexible:
        counts |= {moves.SLIP_ACROSS: 4, moves.TRANSFER: 1, moves.EXCHANGE: 1}
    return counts
