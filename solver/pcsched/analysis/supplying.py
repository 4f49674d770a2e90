"""More people, and components sooner: the changes to them that What if tries."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays, LimitName
from pcsched.scoring.plan import Plan
from pcsched.wording import day_or_moment, figure

PEOPLE, DELIVERY, LEAD = "Crews", "Deliveries", "LeadDays"
SOONER_DAYS = 7
MOST_OF_A_KIND = 8
"""All the changes share one time limit, so each further one leaves less for the others."""


class Change(NamedTuple):
    name: LimitName
    before: float
    after: float
    arrays: Arrays


def more_people(arrays: Arrays, plan: Plan | None) -> Iterator[Change]:
    """One more in each crew that has work, first in those that are waited for most."""
    crews = arrays.crews
    waited = plan.crews["Waited"].to_numpy() if plan else 0 * crews.size
    for crew in sorted(arrays.busy_crews, key=lambda at: -waited[at])[:MOST_OF_A_KIND]:
        size = crews.size + (np.arange(len(crews.size)) == crew)
        name = LimitName(PEOPLE, f"one more person in {crews.names[crew]}", "people")
        eased = replace(arrays, crews=replace(crews, size=size))
        yield Change(name, float(crews.size[crew]), float(size[crew]), eased)


def sooner_deliveries(arrays: Arrays, plan: Plan | None) -> Iterator[Change]:
    """Each delivery that is still to come a week earlier, but not before Now, and the same for
    what must be bought. One that comes later than buying would is brought to a week before that.
    Those that work waits for longest come first. Figures are days from Now."""
    stock, due = arrays.stock, arrays.stock.deliveries

    def days(hour: float) -> tuple[float, float]:
        before, after = (round(float(each - arrays.now) / 24, 6) for each in (hour, sooner(hour)))
        return before, after

    def sooner(hour: float) -> float:
        return max(min(hour, stock.lead) - 24 * SOONER_DAYS, arrays.now)

    coming = np.flatnonzero(np.minimum(due.hour, stock.lead) > arrays.now)
    wanted = _wanted(arrays, plan) if plan else {}
    keys = {at: (stock.names[due.component[at]], min(due.hour[at], stock.lead)) for at in coming}
    queue = sorted(keys, key=lambda at: (-wanted.get(keys[at], 0), due.hour[at]))
    for at in queue[:MOST_OF_A_KIND]:
        component, hour, hours = keys[at][0], due.hour[at], due.hour.copy()
        hours[at] = sooner(hour)
        then, now = (day_or_moment(each, arrays.start_date) for each in (hour, hours[at]))
        label = f"the delivery of {figure(due.quantity[at])} {component} on {now}, not {then}"
        eased = replace(arrays, stock=replace(stock, deliveries=due._replace(hour=hours)))
        yield Change(LimitName(DELIVERY, label, "days from Now"), *days(hour), eased)
    if stock.lead > arrays.now and (len(plan.purchases) if plan else stock.names):
        eased = replace(arrays, stock=replace(stock, lead=sooner(stock.lead)))
        name = LimitName(LEAD, "quicker buying of what runs short", "days from Now")
        yield Change(name, *days(stock.lead), eased)


def _wanted(arrays: Arrays, plan: Plan) -> dict[tuple[str, float], float]:
    """By component and hour: how keenly the plan waits for what comes then. Each job that it
    covers counts, and more the sooner after it the job starts."""
    rows = plan.schedule[plan.schedule["Component"].notna()]
    after = (rows["Start"] - rows["Component ready"]) / arrays.step_hours
    keen = (1 + rows["Component wait"] + rows["Hours late"]) / (1 + after) ** 2
    totals = keen.groupby([rows["Component"], rows["Component ready"]]).sum()
    return dict(zip(totals.index, totals, strict=True))
