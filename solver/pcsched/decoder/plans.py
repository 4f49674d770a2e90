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
    `records.py`, and `holder` the position of the gene behind that, or -1.

    At `free` its line, its job and its release let it begin, and at `equipped` its tool and its
    components do too. If it has a crew, its changeover is over at `changed`.
    """

    changeover: Floats
    start: Floats
    run_start: Floats
    finish: Floats
    cause: Ints
    holder: Ints
    free: Floats
    equipped: Floats
    changed: Floats

    def head(self, count: int) -> "Timing":
        return Timing._make(column[:count] for column in self)


class Times(NamedTuple):
    """`start` is worked out only where there are pins."""

    changeover: Floats
    finish: Floats
    start: Floats | None = None


class Probed(NamedTuple):
    """`changed` is that of `Timing`, but only for a gene with a crew."""

    changeover: Floats
    finish: Floats
    start: Floats
    changed: Floats


def load() -> None:
    """From here on, `decode` runs as machine code too."""
    for kernel in KERNELS:
        kernel.load()


def decode(arrays: Arrays, genes: Ints) -> Timing:
    """It never waits for the compiler, so a worksheet function may call it."""
    shop = shop_of(arrays)
    slots = Slot.array(len(genes), gene=genes, labour=shop.genes["labour"][genes], cause=NOTHING)
    start, run_start, free, equipped = times = np.zeros((4, len(genes)))
    _decode.at_once(shop, new_floor(shop), slots, times)
    own = {name: slots[name] for name in ("changeover", "finish", "cause", "holder", "changed")}
    return Timing(start=start, run_start=run_start, free=free, equipped=equipped, **own)


def time_plans(arrays: Arrays, genes: Ints, labour: Floats | None = None) -> Times:
    """The last axis runs along each plan, and NO_GENE gets 0. `labour` replaces the genes' own,
    and may have a row for each replay of one plan."""
    shop, labour = shop_of(arrays), arrays.hours.take(genes) if labour is None else labour
    shape = (int(np.prod(labour.shape[:-1])), labour.shape[-1])
    plans = np.array(np.broadcast_to(genes, labour.shape), np.int64, order="C").reshape(shape)
    changeover, finish = np.zeros((2, *shape))
    hours = np.array(labour, order="C").reshape(shape)
    pinned = arrays.work.pins is not None
    start = np.zeros(shape if pinned else (0, 0))
    _time_plans(shop, new_floor(shop), Slot.array(1), plans, hours, changeover, finish, start)
    return Times(
        *(each.reshape(labour.shape) for each in (changeover, finish, start)[: 2 + pinned])
    )


def probe(
    arrays: Arrays,
    plans: Ints,
    rows: Ints | int,
    gaps: Ints | int,
    genes: Ints,
    ready: Floats | float = 0.0,
) -> Probed:
    """The times of each of `genes`, if it came after the first `gaps` genes of the plan in `rows`
    and did not begin before `ready`. All but `plans` broadcast."""
    asked = np.broadcast_arrays(rows, gaps, genes, ready)
    order = np.argsort((asked[0] * (plans.shape[1] + 1) + asked[1]).ravel(), kind="stable")
    rows, gaps, genes, ready = (each.ravel()[order] for each in asked)
    shop, times = shop_of(arrays), np.zeros((len(Probed._fields), len(order)))
    plans, floor = np.array(plans, np.int64, order="C"), new_floor(shop)
    _probe(shop, floor, Slot.array(1), plans, rows, gaps, genes, ready, times)
    times[:, order] = times.copy()
    return Probed._make(each.reshape(asked[0].shape) for each in times)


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
def _decode(shop: Shop, floor: Floor, slots: Records[Slot], times: FloatMatrix) -> None:
    """The rows of `times` are `Timing`'s start, run_start, free and equipped."""
    clear(shop, floor)
    for position in range(len(slots)):
        slot = slots[position]
        gene = shop.genes[slot.gene]
        find_begin(shop, floor, slot)
        times[2, position] = max(slot.linked, gene.release, floor.lanes[gene.line].free)
        times[3, position] = slot.begin
        find_finish(shop, floor, slot)
        book(shop, floor, slot, position)
        times[0, position], times[1, position] = starts(shop, slot)


@Kernel
def _time_plans(
    shop: Shop,
    floor: Floor,
    slots: Records[Slot],
    plans: IntMatrix,
    labour: FloatMatrix,
    changeover: FloatMatrix,
    finish: FloatMatrix,
    start: FloatMatrix,
) -> None:
    slot = slots[0]
    for row in range(len(plans)):
        clear(shop, floor)
        for position in range(plans.shape[1]):
            slot.gene, slot.labour = plans[row, position], labour[row, position]
            if slot.gene >= 0:
                place(shop, floor, slot, position)
                changeover[row, position], finish[row, position] = slot.changeover, slot.finish
                if len(start):
                    start[row, position] = starts(shop, slot)[0]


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
    times: FloatMatrix,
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
        times[0, index], times[1, index] = slot.changeover, slot.finish
        times[2, index], times[3, index] = starts(shop, slot)[0], slot.changed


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
