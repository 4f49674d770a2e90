"""Decoding one plan in full, many plans at once, and genes that might be put into a plan."""

from typing import NamedTuple

import numpy as np

from pcsched.compiler import FloatMatrix, IntMatrix, Kernel, Records, called
from pcsched.decoder.records import NOTHING, Floor, Shop, Slot
from pcsched.decoder.rule import book, clear, find_begin, find_finish, starts
from pcsched.decoder.shop import new_floor, shop_of
from pcsched.model.arrays import Arrays
from pcsched.model.types import Floats, Ints


class Timing(NamedTuple):
    """An entry for each gene of one plan. `cause` is the last thing that it waited for, as in
    `records.py`, and `holder` the position of the gene behind that, or -1."""

    changeover: Floats
    start: Floats
    run_start: Floats
    finish: Floats
    cause: Ints
    holder: Ints

    def head(self, count: int) -> "Timing":
        return Timing._make(column[:count] for column in self)


class Times(NamedTuple):
    changeover: Floats
    finish: Floats


def load() -> None:
    """From here on, `decode` runs as machine code too."""
    for kernel in KERNELS:
        kernel.load()


def decode(arrays: Arrays, genes: Ints) -> Timing:
    """It never waits for the compiler, so a worksheet function may call it."""
    return decode_in(shop_of(arrays), genes)


def decode_in(shop: Shop, genes: Ints) -> Timing:
    slots = Slot.array(len(genes), gene=genes, labour=shop.genes["labour"][genes], cause=NOTHING)
    start, run_start = np.zeros((2, len(genes)))
    _decode.at_once(shop, new_floor(shop), slots, start, run_start)
    return Timing(
        slots["changeover"], start, run_start, slots["finish"], slots["cause"], slots["holder"]
    )


def time_plans(arrays: Arrays, genes: Ints, labour: Floats | None = None) -> Times:
    """The last axis runs along each plan, and NO_GENE gets 0. `labour` replaces the genes' own,
    and may have a row for each replay of one plan."""
    shop, labour = shop_of(arrays), arrays.hours.take(genes) if labour is None else labour
    shape = (int(np.prod(labour.shape[:-1])), labour.shape[-1])
    plans = np.array(np.broadcast_to(genes, labour.shape), np.int64, order="C").reshape(shape)
    changeover, finish = np.zeros((2, *shape))
    hours = np.array(labour, order="C").reshape(shape)
    _time_plans(shop, new_floor(shop), Slot.array(1), plans, hours, changeover, finish)
    return Times(changeover.reshape(labour.shape), finish.reshape(labour.shape))


def probe(
    arrays: Arrays,
    plans: Ints,
    rows: Ints | int,
    gaps: Ints | int,
    genes: Ints,
    ready: Floats | float = 0.0,
) -> Times:
    """The times of each of `genes`, if it came after the first `gaps` genes of the plan in `rows`
    and did not begin before `ready`. All but `plans` broadcast."""
    asked = np.broadcast_arrays(rows, gaps, genes, ready)
    order = np.argsort((asked[0] * (plans.shape[1] + 1) + asked[1]).ravel(), kind="stable")
    rows, gaps, genes, ready = (each.ravel()[order] for each in asked)
    shop, (changeover, finish) = shop_of(arrays), np.zeros((2, len(order)))
    plans, floor = np.array(plans, np.int64, order="C"), new_floor(shop)
    _probe(shop, floor, Slot.array(1), plans, rows, gaps, genes, ready, changeover, finish)
    changeover[order], finish[order] = changeover.copy(), finish.copy()
    return Times(changeover.reshape(asked[0].shape), finish.reshape(asked[0].shape))


def dispatch(arrays: Arrays, genes: Ints, kept: int) -> Ints:
    """The plan with each gene after the first `kept` on the line that would finish it soonest."""
    shop, chosen = shop_of(arrays), genes.astype(np.int64)
    _dispatch(shop, new_floor(shop), Slot.array(1), arrays.work.first_mode, chosen, kept)
    return chosen


@called
def choose_line(shop: Shop, floor: Floor, slot: Slot, first: int, end: int) -> None:
    """Give the slot the gene `first`, or whichever up to `end` would finish sooner."""
    best, soonest = first, np.inf
    for gene in range(first, end if end > first + 1 else first):
        _time(shop, floor, slot, gene, 0.0)
        if slot.finish < soonest:
            best, soonest = gene, slot.finish
    slot.gene, slot.labour = best, shop.genes[best].labour


@called
def _time(shop: Shop, floor: Floor, slot: Slot, gene: int, ready: float) -> None:
    slot.gene, slot.labour = gene, shop.genes[gene].labour
    find_begin(shop, floor, slot)
    slot.begin = max(slot.begin, ready)
    find_finish(shop, floor, slot)


@called
def place(shop: Shop, floor: Floor, slot: Slot, position: int) -> None:
    find_begin(shop, floor, slot)
    find_finish(shop, floor, slot)
    book(shop, floor, slot, position)


@Kernel
def _decode(
    shop: Shop, floor: Floor, slots: Records[Slot], start: Floats, run_start: Floats
) -> None:
    clear(shop, floor)
    for position in range(len(slots)):
        place(shop, floor, slots[position], position)
        start[position], run_start[position] = starts(shop, slots[position])


@Kernel
def _time_plans(
    shop: Shop,
    floor: Floor,
    slots: Records[Slot],
    plans: IntMatrix,
    labour: FloatMatrix,
    changeover: FloatMatrix,
    finish: FloatMatrix,
) -> None:
    slot = slots[0]
    for row in range(len(plans)):
        clear(shop, floor)
        for position in range(plans.shape[1]):
            slot.gene, slot.labour = plans[row, position], labour[row, position]
            if slot.gene >= 0:
                place(shop, floor, slot, position)
                changeover[row, position], finish[row, position] = slot.changeover, slot.finish


@Kernel
def _probe(
    shop: Shop,
    floor: Floor,
    slots: Records[Slot],
    plans: IntMatrix,
    rows: Ints,
    gaps: Ints,
    genes: Ints,
    ready: Floats,
    changeover: Floats,
    finish: Floats,
) -> None:
    """The questions are sorted by row and gap, so each plan is decoded once."""
    slot, position = slots[0], 0
    for index in range(len(rows)):
        if not index or rows[index] != rows[index - 1]:
            clear(shop, floor)
            position = 0
        while position < gaps[index]:
            slot.gene = plans[rows[index], position]
            slot.labour = shop.genes[slot.gene].labour
            place(shop, floor, slot, position)
            position += 1
        _time(shop, floor, slot, genes[index], ready[index])
        changeover[index], finish[index] = slot.changeover, slot.finish


@Kernel
def _dispatch(
    shop: Shop, floor: Floor, slots: Records[Slot], first_gene: Ints, plan: Ints, kept: int
) -> None:
    slot = slots[0]
    clear(shop, floor)
    for position in range(len(plan)):
        first, end, operation = plan[position], 0, shop.genes[plan[position]].operation
        if position >= kept:
            first, end = first_gene[operation], first_gene[operation + 1]
        choose_line(shop, floor, slot, first, end)
        place(shop, floor, slot, position)
        plan[position] = slot.gene


KERNELS = (_decode, _time_plans, _probe, _dispatch)
