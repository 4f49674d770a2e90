"""From a problem's arrays to the decoder's."""

from weakref import WeakKeyDictionary

import numpy as np

from pcsched.compiler import Records
from pcsched.decoder import records
from pcsched.decoder.records import Demand, Floor, Gene, Hours, Line, Resource, Shop, Spell, Supply
from pcsched.model.arrays import Arrays
from pcsched.model.calendar import Calendar, overlap
from pcsched.model.demands import COMPONENT, CONSUMED, Demands, demands_of
from pcsched.model.fields import MAX_PLAN_UNITS
from pcsched.model.types import Floats, Ints

_BUILT: WeakKeyDictionary[Arrays, Shop] = WeakKeyDictionary()


def shop_of(arrays: Arrays) -> Shop:
    if arrays not in _BUILT:
        _BUILT[arrays] = _build(arrays)
    return _BUILT[arrays]


def new_floor(shop: Shop) -> Floor:
    return Floor(
        lanes=records.LineState.array(len(shop.lines)),
        jobs=records.JobState.array(shop.genes[-1].job + 1 if len(shop.genes) else 0),
        holdings=records.Holding.array(
            shop.resources["end"][shop.resources["capacity"] > 0].max(initial=0)
        ),
        consumed=np.zeros(len(shop.resources)),
        decoding=np.zeros(1, np.int64),
    )


def _build(arrays: Arrays) -> Shop:
    work, changeovers, operation, line = arrays.work, arrays.changeovers, *arrays.work.modes[:2]
    job, (_, rows, columns) = work.job[operation], changeovers.hours.shape
    pairs = work.pairs[np.argsort(work.pairs[:, 1], kind="stable")]
    links = np.searchsorted(pairs[:, 1], np.arange(len(work.jobs) + 1))
    demands, (setters, runners) = demands_of(arrays), (phase.crew for phase in arrays.staffing)
    kept, (changeover_calendar, calendar) = _kept_hours(arrays, np.array([setters, runners]))
    is_few = np.append(np.isfinite(arrays.crews.size), False)
    genes = Gene.array(
        len(operation),
        product=work.product[operation],
        source=work.setup_source[operation],
        row=changeovers.table[line] * rows + changeovers.group[operation],
        column=changeovers.group[operation],
        setup=changeovers.setup,
        operation=operation,
        line=line,
        job=job,
        step=operation - work.first[job],
        labour=arrays.hours,
        release=np.maximum(arrays.release[operation], arrays.free_from[line]),
        lag=arrays.wait[operation],
        first_link=links[job],
        end_link=links[job + 1],
        first_demand=demands.first,
        end_demand=demands.end,
        crewed=is_few[setters] | is_few[runners] | (calendar != changeover_calendar),
        calendar=calendar,
        changeover_calendar=changeover_calendar,
    )
    lines = Line.array(
        arrays.line_count,
        product=changeovers.first_product,
        source=-1,
        row=changeovers.table * rows + changeovers.first_group,
        free=arrays.free_from,
    )
    (calendars, spells), (resources, supplies) = _calendars(kept), _resources(arrays, demands)
    return Shop(
        genes=genes,
        lines=lines,
        changeovers=np.pad(changeovers.hours.reshape(-1, columns), ((0, 0), (0, 1))),
        links=pairs[:, 0].copy(),
        demands=Demand.array(
            len(demands.use), resource=demands.resource, amount=_exact(demands), use=demands.use
        ),
        resources=resources,
        supplies=supplies,
        calendars=calendars,
        spells=spells,
    )


def _resources(arrays: Arrays, demands: Demands) -> tuple[Records[Resource], Records[Supply]]:
    """A resource keeps as many holdings as it takes to leave too little for any demand."""
    count, least = len(demands.names), np.full(len(demands.names), np.inf)
    np.minimum.at(least, demands.resource, demands.amount)
    phases = 2 * (arrays.size if arrays.work.has_orders else MAX_PLAN_UNITS)
    sizes = np.minimum(np.floor(np.nan_to_num(demands.capacity) / least + 1e-6), phases).astype(
        np.int64
    )
    tables = [arrays.stock.supplies(component) for component in range(len(arrays.stock.names))]
    lengths = np.array([len(hours) for hours, _ in tables], np.int64)
    held = count - demands.kinds.count(COMPONENT)
    end, sizes = (
        np.append(sizes[:held].cumsum(), lengths.cumsum()),
        np.append(sizes[:held], lengths),
    )
    hours, totals = np.hstack([np.zeros((2, 0)), *tables])
    resources = Resource.array(count, capacity=demands.capacity, first=end - sizes, end=end)
    return resources, Supply.array(len(hours), hour=hours, total=totals)


def _exact(demands: Demands) -> Floats:
    """What is used up is rounded down in its last few bits, so that it sums to the same in any
    order. The search can then tell where a move has ceased to change the stock."""
    totals = np.bincount(demands.resource, demands.amount)[demands.resource]
    grain = 2.0 ** (np.frexp(totals)[1] - 52)
    return np.where(demands.use == CONSUMED, demands.amount // grain * grain, demands.amount)


def _kept_hours(arrays: Arrays, crews: Ints) -> tuple[list[Calendar | None], Ints]:
    """Line l keeps calendar l. Further ones are those that a line shares with a crew. Gives the
    number of each gene's with each of `crews`, whose last axis is by gene."""
    kept, count = list(arrays.calendars), arrays.line_count
    numbers = np.tile(np.arange(count), (len(arrays.crews.names) + 1, 1))
    for pair in np.unique((crews * count + arrays.line)[crews >= 0]).tolist():
        crew, line = divmod(pair, count)
        if (both := overlap(kept[line], arrays.crews.calendars[crew])) is not kept[line]:
            numbers[crew, line] = len(kept)
            kept.append(both)
    return kept, numbers[crews, arrays.line]


def _calendars(kept: list[Calendar | None]) -> tuple[Records[Hours], Records[Spell]]:
    """Those with the same hours share their spells."""
    calendars, spells = Hours.array(len(kept)), np.zeros((3, 0))
    for each in filter(None, dict.fromkeys(kept)):
        begin = spells.shape[1]
        spells = np.hstack([spells, [each.opens, each.worked_by_open, each.worked_by_close]])
        calendars[np.array([other is each for other in kept])] = Hours.array(
            1, first=begin, end=spells.shape[1], span=each.span, weekly=each.weekly
        )
    return calendars, Spell.array(
        spells.shape[1], opens=spells[0], worked_by_open=spells[1], worked_by_close=spells[2]
    )
