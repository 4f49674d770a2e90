"""What a plan comes to, in the planner's words. The sheets and the terminal both tell it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

import pcsched
from pcsched import Plan, Problem
from pcsched.analysis.bottleneck import LINE, Bottleneck, find_bottleneck
from pcsched.model.demands import CREW
from pcsched.model.fields import FITNESS
from pcsched.scoring import reports
from pcsched.wording import amount, counted, figure, listed
from pcsched_xl.sheets.words import (
    day,
    has_money,
    last_hour,
    line_label,
    noun,
    order_names,
    span,
    when,
)
from pcsched_xl.sheets.writing.style import two_places

ON_TIME, LATE, RETURNED, UNDATED = "On time", "Late", "Returned", "No deadline"
_MOST_NAMED, _MOST_QUOTES, _MOST_LISTED = 5, 8, 20


def deliveries(plan: Plan) -> list[str | None]:
    """For each gene: how it stands to its deadline. None for a step that is not its job's last."""
    table = plan.schedule
    late = np.where(table["Days late"] > 0, LATE, ON_TIME)
    late = np.where(table["Deadline"].isna(), UNDATED, late)
    states = np.where(table["Returned"], RETURNED, late).astype(object)
    return list(np.where(table["Last step"], states, np.array(None)).tolist())


def away_orders(plan: Plan) -> pd.DataFrame:
    """The rows of `Plan.orders` that have only outside steps left, and so no gene."""
    orders = plan.orders
    assert orders is not None
    return orders[orders["Finish"].notna() & ~orders.index.isin(plan.schedule["Row"])]


@dataclass(frozen=True, eq=False)
class Account:
    """`units` are those of the components, where they are known."""

    problem: Problem
    plan: Plan
    units: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _named(self) -> pd.DataFrame:
        orders = self.plan.orders
        assert orders is not None
        return orders.assign(Name=order_names(orders))

    @cached_property
    def promised(self) -> pd.DataFrame:
        """The firm orders and the quotes that are taken, but none on hold. Each has a Name."""
        return self._named[~self._named["Status"].isin([reports.NOT_TAKEN, reports.ON_HOLD])]

    @cached_property
    def held(self) -> list[str]:
        """The names of the orders on hold."""
        if self.plan.orders is None:
            return []
        return self._named.loc[self._named["Status"] == reports.ON_HOLD, "Name"].tolist()

    @cached_property
    def holds(self) -> list[str]:
        """A sentence that names them, if there are any."""
        names = listed(self.held, _MOST_LISTED) if self.held else ""
        return [f"On hold, and left out of the plan: {names}."] * bool(names)

    @cached_property
    def away(self) -> list[str]:
        """A sentence on the orders that have only outside steps left, if there are any."""
        if self.plan.orders is None:
            return []
        rows = self._named.loc[away_orders(self.plan).index, ["Name", "Finish"]].to_numpy()
        each = [f"{name} (back on {day(self.problem, finish)})" for name, finish in rows]
        return [f"Only outside work is left of {listed(each, _MOST_LISTED)}."] if each else []

    @cached_property
    def late(self) -> pd.DataFrame:
        """The orders that are late or returned, worst first."""
        late = self.promised[self.promised["Status"].isin([reports.LATE, reports.RETURNED])]
        return late.sort_values("Slack", kind="stable")

    @cached_property
    def missing(self) -> int:
        return int((self.promised["Status"] == reports.MISSING).sum())

    @cached_property
    def undated(self) -> int:
        """How many of the orders or units that count as on time have no deadline to miss."""
        if self.plan.orders is None:
            return deliveries(self.plan).count(UNDATED)
        return int(
            self.promised.loc[self.promised["Status"] != reports.MISSING, "Due"].isna().sum()
        )

    @property
    def on_time(self) -> int:
        return len(self.promised) - len(self.late) - self.missing

    @cached_property
    def quotes(self) -> pd.DataFrame:
        """As `pcsched.quote_effects` gives them."""
        orders = self.plan.orders
        if orders is None or orders["Firm"].all():
            return pd.DataFrame(columns=["Quote", "Taken", "Gain", "Makes late", "Finish", "Tried"])
        return pcsched.quote_effects(self.problem, self.plan)

    @property
    def all_is_well(self) -> bool:
        """Whether something meets a deadline, and nothing misses one."""
        plan = self.plan
        if plan.orders is None:
            return plan.feasible and set(deliveries(plan)) - {UNDATED} == {ON_TIME}
        is_sound = plan.feasible and not plan.missed_pins
        return is_sound and self.on_time > self.undated and not len(self.late)

    @cached_property
    def delivered(self) -> str:
        """What is on time, and how much is on hold, fit for any reader."""
        plan, held = self.plan, len(self.held)
        if not plan.sequence and (plan.orders is None or not len(self.promised)):
            holds = f" {counted(held, 'order')} {_are(held)} on hold."
            return "The plan makes nothing." + holds * bool(held)
        holds = f" {held:,} more {_are(held)} on hold."
        return f"{self._units() if plan.orders is None else self._orders()}." + holds * bool(held)

    @property
    def answer(self) -> str:
        """The same, with the profit if there is any money, and any pins that are not kept."""
        profit = f" The profit is {two_places(self.plan.profit)}." * has_money(self.plan)
        missed = len({pin.row for pin in self.plan.missed_pins})
        pins = f" The plan does not keep {counted(missed, 'pin')}." * bool(missed)
        return self.delivered + profit + pins

    @cached_property
    def lateness(self) -> str:
        """The latest orders, and by how much. Empty if none is late."""
        if not len(self.late):
            return ""
        rows = self.late[["Name", "Slack", "Status"]].itertuples(index=False)
        each = [
            f"{name} by {span(-slack)}" + " (returned)" * (status == reports.RETURNED)
            for name, slack, status in rows
        ]
        return f"{listed(each, _MOST_NAMED)}."

    def quote_effects(self) -> list[str]:
        """How many quotes are taken, and which of them makes which firm order late."""
        quotes = self.quotes
        if not len(quotes):
            return []
        taken = quotes[quotes["Taken"].astype(bool)]
        harm = [
            f"Taking the quote {quote} makes {listed(late, _MOST_NAMED)} late."
            for quote, late in zip(taken["Quote"], taken["Makes late"], strict=True)
            if late
        ]
        if len(harm) > _MOST_QUOTES:
            more = f"The Promises sheet has {len(harm) - _MOST_QUOTES:,} more such quotes."
            harm = [*harm[:_MOST_QUOTES], more]
        count = f"The plan takes {len(taken) or 'none'} of {counted(len(quotes), 'quote')}"
        harmless = len(taken) and not harm and taken["Tried"].all()
        return [count + (", and none makes a firm order late." if harmless else "."), *harm]

    def advice(self) -> dict[int, str]:
        """Whether to take each quote, by its row of Orders."""
        rows = self.quotes[["Taken", "Gain", "Makes late", "Finish", "Tried"]].itertuples()
        return {row: self._advice(*quote) for row, *quote in rows}

    def workload(self) -> list[str]:
        plan, loads = self.plan, self.plan.loads
        if not plan.sequence:
            return []
        count = int((plan.schedule["Changeover"] > 0).sum())
        hours = figure(round(float(loads["Changeover"].sum()), 1))
        changeovers = (
            f"{hours} h spent on {counted(count, 'changeover')}" if count else "no changeovers"
        )
        work = f"{counted(len(plan.sequence), noun(plan))}, with {changeovers}."
        free, end = (when(self.problem, hour) for hour in (max(plan.finish), last_hour(plan)))
        ends = f"The plan ends on {end}."
        if free != end:
            ends = f"The last {noun(plan)} finishes on {free}. With Waits and outside steps, "
            ends += f"the plan ends on {end}."
        return [f"{work} {ends}", self._load()]

    @cached_property
    def bottleneck(self) -> Bottleneck:
        return find_bottleneck(self.problem, self.plan)

    @cached_property
    def buying(self) -> list[str]:
        """A sentence on what must be bought, if anything must."""
        bought = self.plan.purchases
        if not len(bought):
            return []
        short = bought.groupby("Component", sort=False).agg({"Quantity": "sum", "Order by": "min"})
        short = short.sort_values("Order by", kind="stable")
        names = list(map(self.goods, short.index, short["Quantity"]))
        first = day(self.problem, short["Order by"].min() + 1e-6)
        order = f"Place the {'first ' * (len(names) > 1)}order"
        return [f"The plan counts on buying {listed(names, _MOST_NAMED)}. {order} by {first}."]

    def goods(self, component: str, quantity: float) -> str:
        """As in "250 kg of PP"."""
        return f"{amount(quantity, self.units.get(component, ''))} of {component}"

    def _load(self) -> str:
        plan, (kind, name, late, sooner) = self.plan, self.bottleneck
        busy, line = (
            f"{plan.loads['Load'].max():.0%} of its open hours",
            line_label(plan.bottleneck),
        )
        if len(plan.loads) == 1:
            load = f"The line is busy for {busy}."
        elif kind == LINE:
            load = f"The bottleneck is {line}, which is busy for {busy}."
        else:
            load = f"The busiest line is {line}, at {busy}."
        if kind == LINE:
            return load
        what = "product" if plan.orders is None else "order"
        facts = [f"it is the main reason why {counted(late, what)} {_are(late)} late"] * bool(late)
        facts += [f"without the wait the plan would end {span(sooner)} sooner"] * bool(sooner)
        if kind == CREW:
            crew = plan.crews[plan.crews["Crew"] == name].iloc[0]
            facts.append(f"it is busy for {crew['Load']:.0%} of its hours")
            stood = f"lines stand for {figure(round(crew['Waited'], 1))} h waiting for it"
            facts += [stood] * bool(crew["Waited"] >= 0.05)
        facts = facts or ["lines stand empty for lack of it"]
        return f"The bottleneck is the {kind} {name}: {listed(facts)}. {load}"

    def _units(self) -> str:
        states = deliveries(self.plan)
        words = {
            ON_TIME: "on time",
            LATE: "late",
            RETURNED: "returned",
            UNDATED: "with no deadline",
        }
        counts = [f"{states.count(s):,} {said}" for s, said in words.items() if s in states]
        made = f"{counted(len(states), 'unit')} of {counted(len(self.plan.units), 'product')}"
        alike = {ON_TIME: "all on time", UNDATED: "none with a deadline"}.get(str(states[0]))
        return f"{made}, {alike if alike and len(counts) == 1 else listed(counts)}"

    def _orders(self) -> str:
        total, undated = len(self.promised), self.undated
        if total and self.promised["Due"].isna().all():
            return f"{self._tally('planned')}. No deadline was read, so nothing can be late"
        lacking = f". Of those on time, {undated:,} {'has' if undated == 1 else 'have'} no deadline"
        return self._tally("on time") + lacking * bool(undated)

    def _tally(self, good: str) -> str:
        total = len(self.promised)
        if self.on_time == total:
            return f"The one order is {good}" if total == 1 else f"All {total:,} orders are {good}"
        parts = [f"{self.on_time:,} of {counted(total, 'order')} {_are(self.on_time)} {good}"]
        for count, state in ((len(self.late), "late"), (self.missing, "not planned in full")):
            parts += [f"{count:,} {_are(count)} {state}"] * bool(count)
        return listed(parts)

    def _advice(
        self, taken: bool, gain: float, late: tuple[str, ...], finish: float, tried: bool
    ) -> str:
        harm = listed(late, 3)
        if taken:
            adds = f": it gains {two_places(gain)}" if gain > 0 else ""
            if gain < -1e-6:
                return f"Decline: the plan has it, but it loses {two_places(-gain)}."
            return f"Take it{adds}" + (f", but makes {harm} late." if late else ".")
        if not tried:
            return "Left out, and not weighed by itself."
        if math.isnan(gain) or math.isnan(finish):
            return "Decline: it does not fit within the limits and rules."
        ready = f"ready by {day(self.problem, finish)}"
        if late:
            return f"Decline: it would make {harm} late."
        if self.plan.objective != FITNESS:
            return f"Can be taken: {ready}, and nothing firm is made late."
        if gain > 1e-6:
            return f"Take it: {ready}. Optimise to plan it."
        return f"Decline: it would lose {two_places(abs(gain))}."


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
