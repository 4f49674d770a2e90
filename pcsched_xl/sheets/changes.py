"""The Changes sheet: what a re-plan moved, what is new, and which promise dates slipped."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from pcsched import Plan
from pcsched.scoring import reports
from pcsched.wording import counted, listed
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.account import away_orders
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import job_columns, names
from pcsched_xl.sheets.promises import Promised
from pcsched_xl.sheets.words import has_steps, noun, sentence, span
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Highlight, Page
from pcsched_xl.sheets.writing.style import two_places

_LEAST_SLIP = 1 / 60  # hours
_KINDS = ("moved", "new", "gone")
_ROWS_TO_A_PAGE = 36
_DROPPED = "No longer planned"
_NUMBERING = re.compile(r"( \(\d+\))?(/\d+)?$")  # what a job's name adds for a row or a lot


@dataclass(frozen=True, eq=False)
class Changes:
    """What `pcsched.replan` found, beside the dates that were `promised` before it."""

    plan: Plan
    free: Plan | None
    moved: int
    operations: pd.DataFrame
    promised: Sequence[Promised]

    @cached_property
    def slipped(self) -> pd.DataFrame:
        """The rows of `Plan.orders` that finish later than they did, with Was and Slip in hours.

        Those that have lost their date come first, then the late ones, each by its slip.
        """
        orders = self.plan.orders
        if orders is None:
            return pd.DataFrame(
                columns=["Order", "Product", "Was", "Finish", "Slip", "Slack", "Status"]
            )
        orders = orders.assign(Was=pd.Series(self._earlier_finishes(orders), dtype=float))
        orders["Slip"] = orders["Finish"] - orders["Was"]
        lost = orders["Was"].notna() & orders["Status"].isin([reports.NOT_TAKEN, reports.MISSING])
        rows = orders.assign(Rank=2 * lost + (orders["Slack"] < 0))
        rows = rows[lost | (rows["Slip"] >= _LEAST_SLIP)]
        return rows.sort_values(["Rank", "Slip"], ascending=False, kind="stable")

    def jobs(self, change: str) -> list[str]:
        """Those that have an operation with this Change."""
        rows = self.operations
        return list(dict.fromkeys(rows.loc[rows["Change"] == change, "Job"].astype(str)))

    @property
    def headline(self) -> str:
        counts = self.operations["Change"].value_counts()
        new, gone = (int(counts.get(kind, 0)) for kind in _KINDS[1:])
        kept, moved = len(self.plan.sequence) - new, self.moved
        parts = [
            f"{moved:,} of {counted(kept, noun(self.plan))} moved" if moved else "Nothing moved"
        ]
        parts += [f"{new:,} {'is' if new == 1 else 'are'} new"] * bool(new)
        parts += [f"{gone:,} {'is' if gone == 1 else 'are'} finished or gone"] * bool(gone)
        held = len(self.jobs(reports.ON_HOLD))
        parts += [f"{counted(held, 'job')} went on hold"] * bool(held)
        if not self.promised:
            return f"{listed(parts)}."
        slips = (
            counted(len(self.slipped), "promise date") if len(self.slipped) else "No promise date"
        )
        late = int((self.slipped["Slack"] < 0).sum())
        return f"{listed(parts)}. {slips} slipped{f', {late:,} beyond the deadline' * bool(late)}."

    @property
    def price(self) -> str:
        """What leaving the floor alone has cost."""
        free, fitness = self.free, self.plan.fitness
        if free is None or free.fitness - fitness < 0.005:
            return "Planning afresh, with every job free to move, found nothing better."
        gain = free.fitness - fitness
        share = f" ({gain / abs(free.fitness):.1%})" if free.fitness else ""
        return (
            f"Planning afresh would gain {two_places(gain)}{share}: a fitness of "
            f"{two_places(free.fitness)} in place of {two_places(fitness)}. Optimise does that."
        )

    def _earlier_finishes(self, orders: pd.DataFrame) -> dict[int, float]:
        """By row of Orders. Rows of one order and product are paired by their nearest deadlines."""
        before = defaultdict(list)
        for promise in self.promised:
            before[promise.order, promise.product].append(promise)
        finishes = {}
        for key, rows in _by_order(orders).items():
            left = dict(enumerate(before[key]))
            pairs = sorted(
                (_apart(due, promise.due), row, at)
                for row, due in rows
                for at, promise in left.items()
            )
            for _, row, at in pairs:
                if row not in finishes and at in left:
                    finishes[row] = left.pop(at).finish
        return finishes


def _by_order(orders: pd.DataFrame) -> dict[tuple[str, str], list[tuple[int, float]]]:
    rows = defaultdict(list)
    for row, order, product, due in orders[["Order", "Product", "Due"]].itertuples():
        rows[order, product].append((row, due))
    return rows


def _apart(due: float, shown: float | None) -> float:
    if shown is None or math.isnan(due):
        return 0.0 if shown is None and math.isnan(due) else math.inf
    return abs(due - shown)


def changes_page(changes: Changes, clock: Clock) -> Page:
    plan = changes.plan
    described = bool(plan.schedule["Step description"].notna().any())
    right = LEFT + 7 + (has_steps(plan) and bool(plan.lines)) + described
    page = Page(Kind.CHANGES, right=right, least_width=120, printing=Printing(landscape=True))
    calm = not (changes.moved or len(changes.slipped))
    page.banner(changes.headline, style.GOOD if calm else style.CAUTION)
    page.text([changes.price])
    _operations(page, changes, clock)
    _slips(page, changes.slipped, clock)
    _gone(page, changes)
    return page


def _slips(page: Page, slipped: pd.DataFrame, clock: Clock) -> None:
    if not len(slipped):
        return
    states = [
        _DROPPED if math.isnan(s) else sentence(t)
        for s, t in slipped[["Slip", "Status"]].to_numpy()
    ]
    if page.row + len(slipped) > _ROWS_TO_A_PAGE and page.row > _ROWS_TO_A_PAGE // 2:
        page.breaks.append(page.row)
    page.heading("Promise dates that slipped")
    table = page.table(
        names("Order", slipped["Order"]),
        names("Product", slipped["Product"]),
        Column("Quantity", slipped["Quantity"].tolist()),
        Column("Status", states),
        Column(
            "Slipped by", [None if math.isnan(slip) else span(slip) for slip in slipped["Slip"]]
        ),
        clock.moments("Finish was", slipped["Was"]),
        clock.moments("Finish", slipped["Finish"]),
        clock.deadlines(slipped["Due"]),
    )
    page.highlights += [
        Highlight(table.body, state, style.CAUTION, by=table.column(3).column)
        for state in (_DROPPED, sentence(reports.LATE), sentence(reports.RETURNED))
        if state in states
    ]


def _operations(page: Page, changes: Changes, clock: Clock) -> None:
    plan, every = changes.plan, changes.operations
    rows = pd.concat(
        [every[every["Change"] == kind].sort_values("Position") for kind in _KINDS[:2]]
    )
    if not len(rows):
        return
    at, schedule = rows["Position"].to_numpy(int) - 1, plan.schedule
    now = schedule.iloc[at]
    before = schedule.groupby("Line", dropna=False, sort=False)["Job"].shift().iloc[at]
    lines = [
        f"{old} → {new}" if isinstance(old, str) and old != new else new
        for old, new in zip(rows["From line"], rows["To line"], strict=True)
    ]
    page.heading("Work that moved, and new work")
    page.table(
        *job_columns(plan, now),
        *([Column("Position", (at + 1).tolist())] if plan.orders is None else []),
        Column("Change", list(map(sentence, rows["Change"]))),
        *([Column("Line", lines)] if plan.lines else []),
        names("Follows", before.fillna("(first)")),
        clock.moments("Start", now["Start"]),
        clock.moments("Finish", now["Finish"]),
    )


def _away(plan: Plan, jobs: Sequence[str]) -> list[str]:
    """Those of some jobs without a gene whose order is still at an outside step."""
    if plan.orders is None:
        return []
    orders = away_orders(plan)
    known = {*orders["Order"], *map("{} {}".format, orders["Order"], orders["Product"])}
    return [job for job in jobs if {job, _NUMBERING.sub("", job)} & known]


def _gone(page: Page, changes: Changes) -> None:
    jobs, still = changes.jobs("gone"), set(changes.plan.sequence)
    away = _away(changes.plan, [job for job in jobs if job not in still])
    groups = {
        "On hold, and taken out of the plan": changes.jobs(reports.ON_HOLD),
        "Finished, or no longer to be made": [j for j in jobs if j not in still and j not in away],
        "With only outside work left": away,
        "With less left to do": [job for job in jobs if job in still],
    }
    for heading, members in groups.items():
        page.section(heading, [f"{listed(members, 100)}."] * bool(members))
