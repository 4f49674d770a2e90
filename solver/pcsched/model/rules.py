"""Which rules a problem has. A fast path lists those that it supports, and steps aside for any
other, so a rule that is added here is never ignored."""

from enum import Flag, auto

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.demands import CHANGEOVER, CONSUMED, RUN, demands_of
from pcsched.model.fields import MAKESPAN, ON_TIME


class Rule(Flag):
    """All paths support changeovers, deadlines, releases, MinDistinct and limits on amounts."""

    ORDERS = auto()
    SEVERAL_LINES = auto()
    STEPS = auto()
    AFTER = auto()
    AFTER_ACROSS_LINES = auto()
    SHARED_TOOLS = auto()  # a tool that more than one line could wait for
    CREWS = auto()  # that have only so many people
    CREW_HOURS = auto()
    COMPONENTS = auto()  # that can run short
    SETUPS = auto()
    LAGS = auto()  # a Wait that does more than bring a deadline forward
    CALENDARS = auto()
    OWN_CALENDARS = auto()  # the lines do not all keep the same one
    HOURLY_LIMITS = auto()
    MIN_UNITS = auto()
    MAX_UNITS = auto()
    FROZEN = auto()
    PINS = auto()  # a Start to keep, or lines that a pin rules out
    NO_RETURNS = auto()
    ON_TIME = auto()
    MAKESPAN = auto()
    MIN_SATISFACTION = auto()
    FEWEST_MOVES = auto()


def rules_of(arrays: Arrays) -> Rule:
    several, makespan = arrays.line_count > 1, arrays.objective == MAKESPAN
    tool, uses = arrays.work.tool[arrays.operation], demands_of(arrays).use
    tools = np.unique((tool * arrays.line_count + arrays.line)[tool >= 0]) // arrays.line_count
    pins = arrays.work.pins
    holds = {
        Rule.ORDERS: arrays.work.has_orders,
        Rule.SEVERAL_LINES: several,
        Rule.STEPS: arrays.has_steps,
        Rule.AFTER: len(arrays.later),
        Rule.AFTER_ACROSS_LINES: several and len(arrays.later),
        Rule.SHARED_TOOLS: (np.diff(tools) == 0).any(),
        Rule.CREWS: np.isin(uses, (CHANGEOVER, RUN)).any(),
        Rule.CREW_HOURS: any(arrays.crews.calendars[at] for at in arrays.busy_crews),
        Rule.COMPONENTS: CONSUMED in uses,
        Rule.SETUPS: arrays.changeovers.setup.any(),
        Rule.LAGS: (arrays.wait if makespan else arrays.wait[arrays.links[0]]).any(),
        Rule.CALENDARS: any(arrays.calendars),
        Rule.OWN_CALENDARS: arrays.same_hours_as.any(),
        Rule.HOURLY_LIMITS: arrays.hourly_use[arrays.limited].any(),
        Rule.MIN_UNITS: arrays.min_units.any(),
        Rule.MAX_UNITS: np.isfinite(arrays.max_units).any(),
        Rule.FROZEN: len(arrays.frozen),
        Rule.PINS: pins is not None and (np.isfinite(pins.start).any() or pins.astray.any()),
        Rule.NO_RETURNS: not arrays.allow_returns,
        Rule.ON_TIME: arrays.objective == ON_TIME,
        Rule.MAKESPAN: makespan,
        Rule.MIN_SATISFACTION: arrays.min_satisfaction,
        Rule.FEWEST_MOVES: arrays.held is not None,
    }
    return Rule(sum(rule.value for rule in Rule if holds[rule]))
