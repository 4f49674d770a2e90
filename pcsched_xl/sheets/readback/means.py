"""What was understood of the crews, the tools and the components."""

from collections.abc import Iterator, Mapping

import numpy as np

from pcsched import Problem
from pcsched.model.calendar import WEEK
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import checked
from pcsched.model.types import EPS, Floats
from pcsched.wording import counted, figure, listed
from pcsched_xl.sheets.readback.capacity import counts_of, shared_hours
from pcsched_xl.sheets.words import day, duration, line_label, near

_MOST = 12
_FAR_TOO_MUCH = 50  # times the supply


def crews(problem: Problem) -> Iterator[str]:
    found = checked(problem)
    people, work = found.crews, found.work
    if not people.names:
        return
    lines, hours = work.modes.line, shared_hours(problem)
    changeover, run = people.staffing(lines, work.modes.route_row)

    def on(genes: np.ndarray) -> str:
        return listed([line_label(work.lines[line]) for line in np.unique(lines[genes])])

    for at, name in enumerate(people.names[:_MOST]):
        own = people.calendars[at]
        weekly = own.weekly if own else WEEK
        there = f"for {duration(weekly)} a week" if weekly < WEEK else "day and night"
        said = f"{name}: {figure(people.size[at])} at a time, {there}."
        if (runs := run.crew == at).any():
            least, most = (figure(pick(run.people[runs])) for pick in (np.min, np.max))
            each = least if least == most else f"{least} to {most}"
            load = duration(round(float(hours[runs] @ run.people[runs]), 1))
            said += f" Runs {on(runs)}, with {each} to a line: {load} of work for one person."
        if (sets := changeover.crew == at).any():
            said += f" Changes over {on(sets)}."
        yield said + " No work needs it." * (not (runs.any() or sets.any()))
    if len(people.names) > _MOST:
        yield f"And {counted(len(people.names) - _MOST, 'more crew')}."
    if (alone := run.crew < 0).any() and work.lines:
        yield f"Work that needs nobody to run it is on {on(alone)}."


def tools(problem: Problem) -> Iterator[str]:
    if problem.tools is None:
        return
    used = checked(problem).work.tools
    pairs = zip(problem.tools["Tool"], problem.tools["Count"], strict=True)
    several = [f"{count:,} of {tool}" for tool, count in pairs if tool in used and count > 1]
    others = "every other tool" if several else "every tool"
    yield f"There are {listed(several, _MOST)}. " * bool(several) + f"There is one of {others}."


def components(problem: Problem, units: Mapping[str, str]) -> Iterator[str]:
    """Those that are shortest come first."""
    stock, now = checked(problem).stock, arrays_of(problem).now
    if not stock.names:
        yield from ["No work that is left takes a component."] * (problem.components is not None)
        return
    needed, supplied = _totals(problem)
    for at in np.argsort(supplied / np.maximum(needed, EPS), kind="stable")[:_MOST].tolist():
        name, unit = stock.names[at], units.get(stock.names[at], "")
        own = stock.deliveries.component == at
        hours, amounts = stock.deliveries.hour[own], stock.deliveries.quantity[own]
        here, due = _amount(amounts[hours <= now].sum(), unit), hours[hours > now]
        said = f"{name}: the work takes {_amount(needed[at], unit)}. In stock: {here}."
        if len(due):
            first, last = (day(problem, hour) for hour in (due.min(), due.max()))
            span = f"on {first}" if first == last else f"from {first} to {last}"
            said += f" Due: {_amount(amounts[hours > now].sum(), unit)}, {span}."
        short = needed[at] - supplied[at]
        yield said + f" To buy: {_amount(short, unit)}." * bool(short > EPS * needed[at])
    if len(stock.names) > _MOST:
        yield f"And {counted(len(stock.names) - _MOST, 'more component')}, of which more is here."
    days = counted(round((stock.lead - now) / 24, 2), "day")
    why = ", as LeadDays is blank" * (problem.lead_days is None)
    yield f"Any amount can be bought in {days}{why}: by {near(problem, stock.lead)}."


def doubts(problem: Problem) -> list[str]:
    stock = checked(problem).stock
    if not stock.names:
        return []
    needed, supplied = _totals(problem)
    if not supplied.any():
        return ["No component has any stock or delivery, so all that takes one must wait."]
    odd = np.flatnonzero((supplied > 0) & (needed > _FAR_TOO_MUCH * supplied))
    if not len(odd) or problem.orders is None:
        return []
    return [
        f"The work takes over {_FAR_TOO_MUCH} times the supply of "
        f"{listed([stock.names[at] for at in odd])}. Is Per piece in the same unit, and for one "
        "piece?"
    ]


def _totals(problem: Problem) -> tuple[Floats, Floats]:
    """By component: what the work takes, and what is in stock or due."""
    stock = checked(problem).stock
    owner, component, amount = stock.needs
    needed = np.bincount(component, amount * counts_of(problem)[owner], len(stock.names))
    return needed.astype(float), np.array(list(stock.supplied.values()))


def _amount(amount: float, unit: str) -> str:
    return f"{figure(amount)} {unit}".strip() if amount else "none"
