"""`Calendar`'s conversions between the clock and hours worked, for one value."""

import math

from pcsched.compiler import inlined
from pcsched.decoder.records import Shop
from pcsched.model.calendar import SPILL, WEEK


@inlined
def worked(shop: Shop, calendar: int, hour: float) -> float:
    """The open hours before a clock hour."""
    hours, spells = shop.calendars[calendar], shop.spells
    if not hours.weekly:
        return hour
    weeks = math.ceil((hour - hours.span) * (1 / WEEK)) if hour > hours.span else 0
    hour -= weeks * WEEK
    low, count = hours.first, hours.end - hours.first
    while count > 1:
        half = count >> 1
        low += half if spells[low + half].opens < hour else 0
        count -= half
    spell = spells[low]
    inside = spell.worked_by_open + max(hour - spell.opens, 0.0)
    return min(inside, spell.worked_by_close) + weeks * hours.weekly


@inlined
def clock(shop: Shop, calendar: int, done: float, nudge: float) -> float:
    """The clock hour at which so many open hours are `done`. Between two spells that is the end
    of the first if the `nudge` is negative, and else the start of the second."""
    hours, spells = shop.calendars[calendar], shop.spells
    if not hours.weekly:
        return done
    beyond = done + nudge - spells[hours.end - 1].worked_by_close
    weeks = math.ceil(beyond / hours.weekly) if beyond > 0 else 0
    done -= weeks * hours.weekly
    low, count = hours.first, hours.end - hours.first
    while count > 1:
        half = count >> 1
        low += half if spells[low + half].worked_by_open < done + nudge else 0
        count -= half
    return spells[low].opens + done - spells[low].worked_by_open + weeks * WEEK


@inlined
def finish_at(shop: Shop, calendar: int, done: float) -> float:
    """The first clock hour by which so many open hours are done."""
    return clock(shop, calendar, done, -SPILL) if done > SPILL else 0.0


@inlined
def advance(shop: Shop, calendar: int, hour: float, work: float) -> float:
    """When work that can begin at a clock hour is over."""
    return max(finish_at(shop, calendar, worked(shop, calendar, hour) + work), hour)


@inlined
def resume(shop: Shop, calendar: int, hour: float, work: float) -> float:
    """When the next work starts after that."""
    return clock(shop, calendar, worked(shop, calendar, hour) + work, SPILL)
