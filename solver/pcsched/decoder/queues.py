"""A plan as a shop would make it without one: work queues for its lines, and is taken by a rule."""

import heapq
from typing import NamedTuple

import numpy as np

from pcsched.compiler import Kernel, Records, inlined
from pcsched.decoder.plans import choose_line, place
from pcsched.decoder.records import Floor, Gene, Shop, Slot
from pcsched.decoder.rule import clear, find_begin, is_begun
from pcsched.decoder.shop import new_floor, shop_of
from pcsched.model.arrays import Arrays
from pcsched.model.types import Floats, Ints

JOBS_A_LINE, MORE_JOBS = 16, 200
"""No more jobs than these are in the shop at once, as the time taken grows with the queues."""


class Queued(NamedTuple):
    genes: Ints
    finish: Floats


def queue_up(arrays: Arrays, firsts: Ints, *, by_rank: bool) -> Queued:
    """`firsts` has the operation that each job goes on with after the frozen start, the most urgent
    first. Each step goes to the line that finishes it soonest.

    `by_rank`, the step that can begin soonest is next, and of several the most urgent. Otherwise
    each job is let in when the one before has begun, and steps are served as they come.
    """
    shop, frozen = shop_of(arrays), arrays.frozen
    plan = np.empty(len(frozen) + (arrays.last_step[firsts] + 1 - firsts).sum(), np.int64)
    plan[: len(frozen)], finish = frozen, np.zeros(len(plan))
    slots, floor, first_gene = Slot.array(1), new_floor(shop), arrays.work.first_mode
    _queue_up(shop, floor, slots, first_gene, firsts, by_rank, len(frozen), plan, finish)
    return Queued(plan, finish)


@Kernel
def _queue_up(
    shop: Shop,
    floor: Floor,
    slots: Records[Slot],
    first_gene: Ints,
    firsts: Ints,
    by_rank: bool,
    count: int,
    plan: Ints,
    finish: Floats,
) -> None:
    slot, most = slots[0], JOBS_A_LINE * len(shop.lines) + MORE_JOBS
    clear(shop, floor)
    for position in range(count):
        choose_line(shop, floor, slot, plan[position], 0)
        place(shop, floor, slot, position)
        finish[position] = slot.finish
    # Each holds the hour before which it cannot begin, its job's rank, and its operation.
    waiting, parked = [(0.0, 0, 0)][:0], [(0.0, 0, 0)][:0]
    admitted, awaited, gate = 0, -1, 0.0
    while count < len(plan):
        while admitted < len(firsts) and awaited < 0 and len(waiting) < most:
            gene = shop.genes[first_gene[firsts[admitted]]]
            ready = max(gene.release, floor.jobs[gene.job].ready)
            if not by_rank and ready <= max(gate, shop.lines[gene.line].free):
                awaited = gene.operation
            heapq.heappush(
                waiting, (0.0 if by_rank else max(ready, gate), admitted, gene.operation)
            )
            admitted += 1
        hour, rank, operation = heapq.heappop(waiting)
        opens, awaited = operation == awaited, -1 if operation == awaited else awaited
        gene = shop.genes[first_gene[operation]]
        if (len(waiting) or admitted < len(firsts)) and _is_held_up(shop, floor, first_gene, gene):
            parked.append((hour, rank, operation))
            continue
        choose_line(shop, floor, slot, first_gene[operation], first_gene[operation + 1])
        find_begin(shop, floor, slot)
        if by_rank and slot.begin > hour:
            heapq.heappush(waiting, (slot.begin, rank, operation))
            continue
        place(shop, floor, slot, count)
        plan[count], finish[count], count = slot.gene, slot.finish, count + 1
        gate = slot.begin if opens else gate
        if not _is_last(shop, first_gene, operation):
            heapq.heappush(waiting, (slot.finish + gene.lag, rank, operation + 1))
        else:
            while len(parked):
                heapq.heappush(waiting, parked.pop())


@inlined
def _is_last(shop: Shop, first_gene: Ints, operation: int) -> bool:
    following = first_gene[operation + 1]
    return following == len(shop.genes) or not shop.genes[following].step


@inlined
def _is_held_up(shop: Shop, floor: Floor, first_gene: Ints, gene: Gene) -> bool:
    """Whether it opens a job that is After one that is not yet complete."""
    for link in range(gene.first_link, gene.first_link if gene.step else gene.end_link):
        job = shop.links[link]
        if not (is_begun(floor, job) and _is_last(shop, first_gene, floor.jobs[job].operation)):
            return True
    return False


KERNELS = (_queue_up,)
