"""From a problem's arrays to the decoder's."""

from weakref import WeakKeyDictionary

import numpy as np

from pcsched.compiler import Records
from pcsched.decoder import records
from pcsched.decoder.records import Demand, Floor, Gene, Hours, Line, Resource, Shop, Spell
from pcsched.model.arrays import Arrays

_BUILT: WeakKeyDictionary[Arrays, Shop] = WeakKeyDictionary()


def shop_of(arrays: Arrays) -> Shop:
    if arrays not in _BUILT:
        _BUILT[arrays] = _build(arrays)
    return _BUILT[arrays]


def new_floor(shop: Shop) -> Floor:
    return Floor(
        lanes=records.LineState.array(len(shop.lines)),
        jobs=records.JobState.array(shop.genes[-1].job + 1 if len(shop.genes) else 0),
        holdings=records.Holding.array(shop.resources["end"].max(initial=0)),
        consumed=np.zeros(len(shop.resources)),
        decoding=np.zeros(1, np.int64),
    )


def _build(arrays: Arrays) -> Shop:
    work, changeovers, operation, line = arrays.work, arrays.changeovers, *arrays.work.modes[:2]
    job, (_, rows, columns) = work.job[operation], changeovers.hours.shape
    pairs = work.pairs[np.argsort(work.pairs[:, 1], kind="stable")]
    links = np.searchsorted(pairs[:, 1], np.arange(len(work.jobs) + 1))
    # The genes of a tool share its one demand.
    tool, tools = arrays.tool[operation], np.arange(len(work.tools))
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
        first_demand=tool.clip(0),
        end_demand=tool + 1,
        calendar=line,
        changeover_calendar=line,
    )
    lines = Line.array(
        arrays.line_count,
        product=changeovers.first_product,
        source=-1,
        row=changeovers.table * rows + changeovers.first_group,
        free=arrays.free_from,
    )
    calendars, spells = _calendars(arrays)
    return Shop(
        genes=genes,
        lines=lines,
        changeovers=np.pad(changeovers.hours.reshape(-1, columns), ((0, 0), (0, 1))),
        links=pairs[:, 0].copy(),
        demands=Demand.array(len(tools), resource=tools, amount=1, use=records.WHOLE),
        resources=Resource.array(len(tools), capacity=1, first=tools, end=tools + 1),
        supplies=records.Supply.array(0),
        calendars=calendars,
        spells=spells,
    )


def _calendars(arrays: Arrays) -> tuple[Records[Hours], Records[Spell]]:
    """Line l keeps calendar l. Lines with the same hours share their spells."""
    calendars, spells = Hours.array(arrays.line_count), np.zeros((3, 0))
    for first in np.unique(arrays.same_hours_as):
        if each := arrays.calendars[first]:
            begin = spells.shape[1]
            spells = np.hstack([spells, [each.opens, each.worked_by_open, each.worked_by_close]])
            calendars[arrays.same_hours_as == first] = Hours.array(
                1, first=begin, end=spells.shape[1], span=each.span, weekly=each.weekly
            )
    return calendars, Spell.array(
        spells.shape[1], opens=spells[0], worked_by_open=spells[1], worked_by_close=spells[2]
    )
