"""What a re-plan has changed, with what needs a decision first."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from pcsched import Plan, Problem, Replan
from pcsched.analysis.replanning import GONE, MOVED, NEW
from pcsched.model.matching import Match
from pcsched.result import proviso
from pcsched.scoring import reports
from pcsched.wording import counted, figure, listed
from pcsched_xl.sheets import order_changes
from pcsched_xl.sheets.account import away_orders
from pcsched_xl.sheets.comparison import compare, differences
from pcsched_xl.sheets.order_changes import OrderChanges
from pcsched_xl.sheets.words import day, has_steps, noun, span
from pcsched_xl.sheets.writing.style import two_places

_NUMBERING = re.compile(r"( \(\d+\))?(/\d+)?$")  # what a job's name adds for a row or a lot


@dataclass(frozen=True, eq=False)
class Changes:
    """What `pcsched.replan` has `found`. `match` pairs the orders with those of the last plan."""

    problem: Problem
    found: Replan
    match: Match | None

    @property
    def plan(self) -> Plan:
        assert self.found.result.plan is not None
        return self.found.result.plan

    @cached_property
    def orders(self) -> OrderChanges:
        return OrderChanges(self.problem, self.plan, self.match)

    @cached_property
    def today(self) -> float:
        """The hour that begins the first day with any work: Now's, unless the shop is shut."""
        starts = self.plan.schedule["Start"]
        return float((starts.min() + 1e-6) // 24 * 24) if len(starts) else 0.0

    @cached_property
    def operations(self) -> pd.DataFrame:
        """`Replan.changes`, with each one's new Start and Finish, and whether it matters Today."""
        rows, schedule = self.found.changes, self.plan.schedule.set_index("Position")
        start, finish = (rows["Position"].map(schedule[name]) for name in ("Start", "Finish"))
        end = self.today + 24 - 1e-6
        today = (start < end) | (start.notna() & (rows["From start"].astype(float) < end))
        return rows.assign(Start=start, Finish=finish, Today=today)

    def work(self, *kinds: str, today: bool) -> pd.DataFrame:
        """The operations that are moved or new, by start."""
        rows = self.operations
        rows = rows[rows["Change"].isin(kinds) & (rows["Today"] == today)]
        return rows.sort_values("Start", kind="stable")

    def words(self, rows: pd.DataFrame) -> list[str]:
        """For each of those operations, as in "step 20 from Lathe 1 to Lathe 2"."""
        texts, steps = [], has_steps(self.plan)
        cells = rows[["Step", "Change", "From line", "To line"]].itertuples(index=False)
        for step, change, old, new in cells:
            what = f"{change} on {new}" if isinstance(new, str) else change
            if isinstance(old, str) and old != new:
                what = f"{old} → {new}"
            texts.append(f"step {figure(step)}: {what}" if steps else what)
        return texts

    @property
    def is_calm(self) -> bool:
        return not (len(self.orders.alarms) or len(self.work(MOVED, today=True)))

    @property
    def headline(self) -> str:
        alarms, edits = self.orders.alarms, self.orders.edits
        states = {
            order_changes.LATE: ("is newly late", "are newly late"),
            order_changes.DROPPED: ("is no longer planned", "are no longer planned"),
            order_changes.HELD: ("went on hold", "went on hold"),
        }
        books = {
            order_changes.QUANTITY: ("has a new quantity", "have new quantities"),
            order_changes.DEADLINE: ("has a new deadline", "have new deadlines"),
            order_changes.NEW: ("is new", "are new"),
            order_changes.RELEASED: ("is off hold", "are off hold"),
            order_changes.GONE: ("is gone", "are gone"),
        }
        is_known = self.match is not None and bool(self.orders.orders["Due"].notna().any())
        none_late = is_known and order_changes.LATE not in set(alarms["Change"])
        parts = [_tally(alarms, states), _tally(edits, books), self._moves()]
        return " ".join([*filter(None, parts), *["No order is newly late."] * none_late])

    @property
    def price(self) -> str:
        """What leaving the floor alone has cost."""
        free, plan = self.found.free, self.plan
        afresh = f"Planning afresh{proviso(self.found.result.held_still)}"
        afresh += "," * bool(self.found.result.held_still)
        if free is None or free.fitness - plan.fitness < 0.005:
            return f"{afresh} found nothing better."
        found = compare(plan, free)
        lists = {"On time then": found.no_longer_late, "Late then": found.newly_late}
        whom = "".join(f" {label}: {listed(names)}." for label, names in lists.items() if names)
        return (
            f"{afresh} would gain this: {differences(plan, free)}, for a fitness of "
            f"{two_places(free.fitness)} in place of {two_places(plan.fitness)}.{whom} "
            "Optimise plans afresh, and may move any amount of work."
        )

    def others(self, most: int) -> dict[str, str]:
        """What needs no decision today, under its headings. Each names at `most` so many."""
        slipped, alarmed = self.orders.slipped, self.orders.alarms["Row"]
        slipped = slipped[~slipped.index.isin(alarmed)]
        slips = [f"{name} by {span(slip)}" for name, slip in slipped[["Name", "Slip"]].to_numpy()]
        is_late = (slipped["Slack"] < 0).tolist()
        orders = self.orders.orders
        mended = orders["Status was"].isin([reports.LATE, reports.RETURNED])
        told = {*self.orders.alarms["Name"], *self.orders.edits["Name"]}
        gone = [job for job in self._jobs(GONE) if not {job, _NUMBERING.sub("", job)} & told]
        still = set(self.plan.sequence)
        away = _away(self.plan, [job for job in gone if job not in still])
        groups = {
            "Late already, and now later": [
                s for s, late in zip(slips, is_late, strict=True) if late
            ],
            "No longer late": orders["Name"][mended & (orders["Slack"] >= 0)].tolist(),
            "Later, but not late": [s for s, late in zip(slips, is_late, strict=True) if not late],
            "New work on later days": list(dict.fromkeys(self.work(NEW, today=False)["Job"])),
            "On hold, and taken out of the plan": self._jobs(reports.ON_HOLD) * (not self.match),
            "Finished, or no longer to be made": [j for j in gone if j not in {*still, *away}],
            "With only outside work left": away,
            "With less left to do": [job for job in gone if job in still],
        }
        return {heading: f"{listed(names, most)}." for heading, names in groups.items() if names}

    def _jobs(self, change: str) -> list[str]:
        rows = self.operations
        return list(dict.fromkeys(rows.loc[rows["Change"] == change, "Job"].astype(str)))

    def _moves(self) -> str:
        """Without orders to speak of, it is the operations that are new or gone."""
        counts, moved = self.operations["Change"].value_counts(), self.found.moved
        new, gone = (int(counts.get(kind, 0)) for kind in (NEW, GONE))
        kept, soon = len(self.plan.sequence) - new, len(self.work(MOVED, today=True))
        parts = ["Nothing moved"]
        if moved:
            when = f"{soon or 'none'} of them on {day(self.problem, self.today)}"
            parts = [f"{moved:,} of {counted(kept, noun(self.plan))} moved ({when})"]
        if self.match is None:
            parts += [f"{new:,} {'is' if new == 1 else 'are'} new"] * bool(new)
            parts += [f"{gone:,} {'is' if gone == 1 else 'are'} finished or gone"] * bool(gone)
        return f"{listed(parts)}."


def _tally(changes: pd.DataFrame, verbs: dict[str, tuple[str, str]]) -> str:
    """As in "2 orders are new and 1 is gone." Empty if there is nothing to count."""
    counts, parts = changes["Change"].value_counts(), list[str]()
    for kind, (one, many) in verbs.items():
        if count := int(counts.get(kind, 0)):
            subject = f"{count:,}" if parts else counted(count, "order")
            parts.append(f"{subject} {one if count == 1 else many}")
    return f"{listed(parts)}." if parts else ""


def _away(plan: Plan, jobs: Sequence[str]) -> list[str]:
    """Those of some jobs without a gene whose order is still at an outside step."""
    if plan.orders is None:
        return []
    orders = away_orders(plan)
    known = {*orders["Order"], *map("{} {}".format, orders["Order"], orders["Product"])}
    return [job for job in jobs if {job, _NUMBERING.sub("", job)} & known]
