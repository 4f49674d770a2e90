"""Without Orders: a reason for each product that is late, short of demand or left out."""

from collections.abc import Iterator

import numpy as np

from pcsched.analysis.edits import NOWHERE, affordable, judge, swapped
from pcsched.analysis.timetable import Timetable
from pcsched.analysis.why import delays, findings
from pcsched.analysis.why.delays import Delay
from pcsched.analysis.why.findings import Finding, change_in_words
from pcsched.analysis.why.hindrances import CLOSED, LAGS
from pcsched.analysis.why.room import Room
from pcsched.analysis.why.shortages import NO_COMPONENT, NO_CREW
from pcsched.model.fields import FITNESS
from pcsched.model.types import EPS, Floats, Ints
from pcsched.scoring.plan import Plan
from pcsched.scoring.reports import LATE
from pcsched.wording import counted, figure, listed

ADD, MOVE_UP = "add one", "move one up"
_LEAST_TRIES = 4
_MOST_TRIED_PRODUCTS = 400


def explain_units(table: Timetable, plan: Plan, room: Room, late: list[Delay]) -> Iterator[Finding]:
    return _Explainer(table, plan, room, late).explain()


class _Explainer:
    def __init__(self, table: Timetable, plan: Plan, room: Room, late: list[Delay]) -> None:
        arrays = table.arrays
        self.arrays, self.table, self.plan, self.room = arrays, table, plan, room
        self.units, self.sorted_at = room.units, np.argsort(table.order)
        self.hourly = arrays.value / np.maximum(arrays.labour, EPS)
        hours = max(float(arrays.labour @ self.units), EPS)
        self.mean_hourly = float(arrays.value @ self.units) / hours
        self.weakest = np.argsort(self.hourly[table.operations], kind="stable")
        capped = np.isfinite(arrays.max_units)
        self.short = np.flatnonzero(room.wanted & (capped | (self.units == 0)))
        self.late = late
        queue = np.append(np.array([delay.row for delay in self.late], np.int64), self.short)
        plans = affordable(arrays, len(table.genes)) // 3
        self.tries = max(plans // max(len(queue), 1), _LEAST_TRIES)
        count = min(plans // self.tries, _MOST_TRIED_PRODUCTS)
        self.tried = set(queue[np.argsort(-self.hourly[queue], kind="stable")[:count]].tolist())

    def explain(self) -> Iterator[Finding]:
        names = self.arrays.names
        for delay in self.late:
            late = Finding(names[delay.row], LATE, self.units[delay.row], "", None, delay.cause)
            yield self._why_late(late, delay)._replace(
                obstacle=delay.obstacle,
                at_stake=delay.loss,
                hours_late=delay.hours,
                hours_waited=delay.waited,
                waited_for=delay.shortages,
            )
        for product in self.short.tolist():
            made, value = self.units[product], self.arrays.value[product]
            situation = findings.SHORT if made else findings.LEFT_OUT
            short = Finding(names[product], situation, made, "", at_stake=value)
            yield self._why_not_more(short, product)

    def _try(self, gaps: Ints, new: Ints, drops: Ints | int) -> tuple[Floats, Floats]:
        """What each edit gains, and the same with minus infinity where it is not allowed."""
        fitness, allowed = judge(
            self.arrays, swapped(self.table.genes, new, gaps, 0 * gaps + drops)
        )
        return fitness - self.plan.fitness, allowed - self.plan.fitness

    def _why_not_more(self, row: Finding, product: int) -> Finding:
        arrays = self.arrays
        if arrays.objective != FITNESS:
            return row._replace(cause=findings.NOT_FIRM, reason=findings.FIRM_ONLY)
        earlier = arrays.earlier[arrays.later == product]
        if missing := listed([arrays.names[j] for j in earlier if not self.units[j]]):
            reason = f"It must come after {missing}, which the plan does not make."
            return row._replace(cause=findings.AFTER_UNMADE, obstacle=missing, reason=reason)
        if row.at_stake <= 0:
            reason = f"Even on time, a unit adds no fitness: it scores {figure(row.at_stake)}."
            return row._replace(cause=findings.NO_GAIN, reason=reason)
        row = self.room.blame(row, product, "Adding a unit")
        if product in self.tried:
            return self._add_or_swap(row, product)
        if row.cause:
            return row._replace(reason=f"{row.reason}.")
        reason = (
            f"It competes for line time: it earns {figure(self.hourly[product])} fitness an "
            f"hour, and the plan's units earn {figure(self.mean_hourly)} on average."
        )
        return row._replace(cause=findings.NO_TIME, reason=reason)

    def _add_or_swap(self, row: Finding, product: int) -> Finding:
        gaps, genes = self._likely_places(product)
        gains, allowed = self._try(gaps, genes, NOWHERE)
        gain = float(allowed.max())
        if not row.cause and gain > 1e-6:
            reason = f"Adding a unit gains {figure(gain)}: a longer search would find that."
            return row._replace(cause=findings.WOULD_GAIN, reason=reason, change=ADD, effect=gain)
        if not row.cause and gain == -np.inf:
            reason = "Adding a unit would break a rule or a limit at each place tried"
            row = row._replace(cause=findings.BREAKS_RULE, reason=reason)
        elif not row.cause:
            reason = f"Adding a unit loses {figure(-gain)} through lateness and changeovers"
            row = row._replace(cause=findings.COSTS_MORE, reason=reason, change=ADD, effect=gain)
        best = (allowed if gain > -np.inf else gains).argmax()
        return self._best_swap(row, product, gaps[best], genes[best])

    def _likely_places(self, product: int) -> tuple[Ints, Ints]:
        """Places that add little changeover, and among those the nearest to the deadline."""
        arrays, table = self.arrays, self.table
        gaps, genes = table.places(product)
        due = np.count_nonzero(table.finish < arrays.due[product])
        away = np.abs(gaps - due + 0.5) / arrays.line_count
        cost = table.fit(gaps, genes).added + arrays.hours[genes] + 0.05 * away
        best = np.argsort(cost, kind="stable")[: self.tries]
        return gaps[best], genes[best]

    def _best_swap(self, row: Finding, product: int, gap: int, gene: int) -> Finding:
        """One planned unit gives way; the new one takes its place, or goes to `gap` as `gene`."""
        table = self.table
        drops = self.weakest[table.operations[self.weakest] != product][: self.tries]
        best = "swap" if self.tries > len(table.genes) else "swap tried"
        genes = self.arrays.work.mode_at(product, table.lines[drops])
        genes = np.append(np.where(genes < 0, gene, genes), 0 * drops + gene)
        gaps = np.append(drops, 0 * drops + gap)
        drops = np.append(drops, drops)
        gains = self._try(gaps, genes, drops)[1] if len(drops) else np.array([-np.inf])
        if (gain := float(gains.max())) == -np.inf:
            ending = f"no {best} for one planned unit keeps the limits and rules"
            change = row.change or findings.NO_SWAP
            return row._replace(reason=f"{row.reason}, and {ending}.", change=change)
        other = self.arrays.names[table.operations[drops[gains.argmax()]]]
        ending = f"the best {best} (in place of {other}) {change_in_words(gain)}"
        if not row.change or gain > row.effect:
            row = row._replace(change=f"swap for {other}", effect=gain)
        return row._replace(reason=f"{row.reason}, and {ending}.")

    def _why_late(self, row: Finding, delay: Delay) -> Finding:
        days = self.plan.schedule["Days late"].to_numpy()[delay.late].max()
        fact = f"{counted(len(delay.late), 'unit')} late, by up to {counted(round(days, 2), 'day')}"
        if delay.hindrances and delay.cause in (CLOSED, LAGS, NO_CREW, NO_COMPONENT):
            return row._replace(reason=f"{fact}: {delay.hindrances[0].words}.")
        if delay.cause == delays.FROZEN:
            return row._replace(reason=f"{fact}: its place is frozen.")
        if delay.hopeless:
            ending = "its units would miss the deadline even if they were made first"
            return row._replace(reason=f"{fact}: {ending}.")
        held = f"the tool {delay.awaited}" if delay.wait == delays.TOOL_BUSY else delay.awaited
        if delay.row not in self.tried:
            ending = f"other units take {held or 'the line'} until its deadline"
            ending = f"it waits for {held}" if delay.wait == delays.WAITS_FOR_ORDER else ending
            return row._replace(reason=f"{fact}: {ending}.")
        fact += f", after waiting for {held}" if held and delay.wait else ""
        # The latest places that are early enough disturb the fewest other units.
        gaps, genes = self.table.places(delay.row)
        ends = self.table.fit(gaps, genes).finish
        early = np.flatnonzero(ends <= self.arrays.due[delay.row] + EPS)[-self.tries :]
        gains = np.array([-np.inf])
        if len(early):
            gains = self._try(gaps[early], genes[early], self.sorted_at[delay.late[0]])[1]
        if (gain := float(gains.max())) == -np.inf:
            ending = "no place that is early enough keeps the limits and rules"
            return row._replace(reason=f"{fact}: {ending}.")
        ending = f"moving one up to be on time holds up others, and {change_in_words(gain)}"
        return row._replace(reason=f"{fact}: {ending}.", change=MOVE_UP, effect=gain)
