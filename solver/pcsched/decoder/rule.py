"""The timing rule: when a gene starts and finishes, given the genes before it.

A plan is decoded by `clear`, and then for each gene `find_begin`, `find_finish` and `book`.
"""

from pcsched.compiler import called, inlined
from pcsched.decoder.calendars import advance, resume
from pcsched.decoder.records import (
    AFTER,
    LINE,
    NOTHING,
    RELEASE,
    RESOURCE,
    STEP,
    Demand,
    Floor,
    Gene,
    Mounted,
    Mounting,
    Shop,
    Slot,
)
from pcsched.model.demands import CHANGEOVER, CONSUMED, RUN, WHOLE
from pcsched.model.types import EPS


@inlined
def clear(shop: Shop, floor: Floor) -> None:
    floor.decoding[0] += 1
    for line in range(len(shop.lines)):
        lane = floor.lanes[line]
        mount(lane, shop.lines[line])
        lane.free, lane.last = shop.lines[line].free, -1
    for holding in floor.holdings:
        holding.until = holding.amount = 0.0
    for resource in range(len(floor.consumed)):
        floor.consumed[resource] = 0.0


@inlined
def find_begin(shop: Shop, floor: Floor, slot: Slot) -> None:
    """It waits for its last step, its After, its tools and stock, its release and its line."""
    gene = shop.genes[slot.gene]
    lane = floor.lanes[gene.line]
    slot.begin, slot.cause, slot.holder = shop.lines[gene.line].free, NOTHING, -1
    if gene.step:
        _follow(floor, slot, gene.job, STEP)
    for link in range(gene.first_link, gene.end_link):
        _follow(floor, slot, shop.links[link], AFTER)
    slot.linked = 0.0 if slot.cause == NOTHING else slot.begin
    for index in range(gene.first_demand, gene.end_demand):
        demand = shop.demands[index]
        if demand.use == WHOLE:
            hour, holder = _available(shop, floor, demand)
            _wait(slot, hour, RESOURCE + demand.resource, holder)
        elif demand.use == CONSUMED:
            _wait(slot, _delivered(shop, floor, demand), RESOURCE + demand.resource, -1)
    _wait(slot, gene.release, RELEASE, -1)
    slot.ready = slot.begin
    if lane.last >= 0 and lane.free >= slot.begin:
        slot.begin, slot.cause, slot.holder = lane.free, LINE, lane.last
    slot.changeover = switch(shop, lane, gene)


@inlined
def find_finish(shop: Shop, floor: Floor, slot: Slot) -> None:
    """It works through its changeover and `slot.labour`, and pauses in closed hours."""
    gene = shop.genes[slot.gene]
    if gene.crewed:
        _work_in_phases(shop, floor, slot)
    else:
        slot.finish = advance(shop, gene.calendar, slot.begin, slot.changeover + slot.labour)


@inlined
def runs_like(shop: Shop, slot: Slot, other: Slot) -> bool:
    """Whether a slot is sure to finish with another of the same gene and labour."""
    same = slot.begin == other.begin and slot.changeover == other.changeover
    return same and not shop.genes[slot.gene].crewed


@inlined
def book(shop: Shop, floor: Floor, slot: Slot, position: int) -> None:
    """Let the genes that follow see it."""
    gene = shop.genes[slot.gene]
    lane, job = floor.lanes[gene.line], floor.jobs[gene.job]
    mount(lane, gene)
    lane.free, lane.last = slot.finish, position
    if not is_begun(floor, gene.job) or slot.finish + gene.lag >= job.ready:
        job.ready, job.last = slot.finish + gene.lag, position
    job.decoding, job.operation = floor.decoding[0], gene.operation
    take(shop, floor, slot, position)


@inlined
def take(shop: Shop, floor: Floor, slot: Slot, position: int) -> None:
    """The part of `book` for its tool, its crews and its components."""
    gene = shop.genes[slot.gene]
    for index in range(gene.first_demand, gene.end_demand):
        demand = shop.demands[index]
        if demand.use == CONSUMED:
            floor.consumed[demand.resource] += demand.amount
        elif demand.use == WHOLE or (slot.labour if demand.use == RUN else slot.changeover):
            until = slot.changed if demand.use == CHANGEOVER else slot.finish
            _hold(shop, floor, demand, until, position)


@inlined
def starts(shop: Shop, slot: Slot) -> tuple[float, float]:
    """When work on a timed gene starts, and when its run does."""
    gene = shop.genes[slot.gene]
    if gene.crewed:
        run = resume(shop, gene.calendar, slot.running, 0.0)
    else:
        run = resume(shop, gene.calendar, slot.begin, slot.changeover)
    start = resume(shop, gene.changeover_calendar, slot.begin, 0.0) if slot.changeover else run
    return min(start, slot.finish), min(run, slot.finish)


@inlined
def changeover(shop: Shop, product: int, source: int, row: int, after: Mounting) -> float:
    """The hours from the first three, which are those of a `Mounted`."""
    if product != after.product:
        return shop.changeovers[row, after.column] + after.setup
    return after.setup if source >= 0 and source != after.source else 0.0


@inlined
def switch(shop: Shop, before: Mounted, after: Mounting) -> float:
    return changeover(shop, before.product, before.source, before.row, after)


@inlined
def mount(target: Mounted, like: Mounted) -> None:
    target.product, target.source, target.row = like.product, like.source, like.row


@inlined
def is_begun(floor: Floor, job: int) -> bool:
    return floor.jobs[job].decoding == floor.decoding[0]


@inlined
def _wait(slot: Slot, hour: float, cause: int, holder: int) -> None:
    if hour > slot.begin:
        slot.begin, slot.cause, slot.holder = hour, cause, holder


@inlined
def _follow(floor: Floor, slot: Slot, job: int, cause: int) -> None:
    if is_begun(floor, job):
        _wait(slot, floor.jobs[job].ready, cause, floor.jobs[job].last)


@inlined
def _available(shop: Shop, floor: Floor, demand: Demand) -> tuple[float, int]:
    """When the holdings that are still unfinished leave enough, and which gene ends the wait."""
    resource = shop.resources[demand.resource]
    spare = resource.capacity - demand.amount + EPS
    for index in range(resource.first, resource.end):
        holding = floor.holdings[index]
        spare -= holding.amount
        if spare < 0:
            return holding.until, holding.holder
    return 0.0, -1


@inlined
def _hold(shop: Shop, floor: Floor, demand: Demand, until: float, position: int) -> None:
    resource, holdings = shop.resources[demand.resource], floor.holdings
    index = resource.end - 1
    if until >= holdings[index].until:
        while index > resource.first and holdings[index - 1].until <= until:
            holdings[index] = holdings[index - 1]
            index -= 1
        holding = holdings[index]
        holding.until, holding.amount, holding.holder = until, demand.amount, position


@inlined
def _delivered(shop: Shop, floor: Floor, demand: Demand) -> float:
    """When the supplies cover this demand and all the earlier ones."""
    stock, needed = shop.resources[demand.resource], floor.consumed[demand.resource] + demand.amount
    index = stock.first
    while index + 1 < stock.end and shop.supplies[index].total < needed * (1 - EPS):
        index += 1
    return shop.supplies[index].hour


@inlined
def crew_free(shop: Shop, floor: Floor, gene: Gene, phase: int) -> tuple[float, int, int]:
    """The hour, with the cause and the holder of a wait until then."""
    for index in range(gene.first_demand, gene.end_demand):
        demand = shop.demands[index]
        if demand.use == phase:
            hour, holder = _available(shop, floor, demand)
            return hour, RESOURCE + demand.resource, holder
    return 0.0, NOTHING, -1


@called
def _work_in_phases(shop: Shop, floor: Floor, slot: Slot) -> None:
    """Each phase that takes any time waits for its own crew, and keeps its own calendar."""
    gene, slot.changed = shop.genes[slot.gene], slot.begin
    if slot.changeover:
        hour, cause, holder = crew_free(shop, floor, gene, CHANGEOVER)
        _wait(slot, hour, cause, holder)
        slot.changed = advance(shop, gene.changeover_calendar, slot.begin, slot.changeover)
    slot.running = slot.finish = slot.changed
    if slot.labour:
        hour, cause, holder = crew_free(shop, floor, gene, RUN)
        if hour > slot.changed:
            slot.running, slot.cause, slot.holder = hour, cause, holder
        slot.finish = advance(shop, gene.calendar, slot.running, slot.labour)
    if not slot.changeover:
        slot.begin = slot.changed = slot.running
