"""What has become of each order since the last plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from pcsched import Plan, Problem
from pcsched.model.last_plan import PastOrder
from pcsched.model.matching import Match
from pcsched.model.problem import checked
from pcsched.scoring import reports
from pcsched.wording import figure
from pcsched_xl.sheets.words import deadline_text, order_names, span

LATE, DROPPED, HELD = "newly late", "dropped", reports.ON_HOLD
QUANTITY, DEADLINE, NEW, RELEASED, GONE = ("quantity", "deadline", "new", "released", "gone")
_COLUMNS = ("Order", "Product", "Change", "From", "To", "Was", "Finish", "Due", "Name", "Row")
_MINUTE = 1 / 60
_BEHIND = (reports.LATE, reports.RETURNED)
_UNDATED = (reports.NOT_TAKEN, reports.MISSING)


@dataclass(frozen=True, eq=False)
class OrderChanges:
    """`match` pairs today's rows with the last plan's. Without one, nothing is known to differ.

    `alarms` and `edits` have a row for each change. From and To are a quantity, or a deadline in
    hours; Was is the finish in the last plan; and Row is that of Orders, or -1 if it is gone.
    """

    problem: Problem
    plan: Plan
    match: Match | None

    @cached_property
    def orders(self) -> pd.DataFrame:
        """The rows of `Plan.orders`, with Name, Was, Status was, and the Slip in hours."""
        orders = self.plan.orders
        if orders is None or self.match is None:
            names = [*_COLUMNS[:2], *_COLUMNS[5:9], "Slip", "Slack", "Status", "Status was"]
            return pd.DataFrame(columns=names)
        past = self._past
        was = pd.Series({row: each.finish for row, each in past.items()}, dtype=float)
        status = pd.Series({row: each.status for row, each in past.items()}, dtype=object)
        table = orders.join(pd.DataFrame({"Was": was, "Status was": status}))
        return table.assign(Name=order_names(orders), Slip=table["Finish"] - table["Was"])

    @cached_property
    def slipped(self) -> pd.DataFrame:
        """The orders that finish later than they did, or no longer at all.

        Those that have lost their date come first, then the late ones, each by its slip.
        """
        orders = self.orders
        lost = orders["Was"].notna() & orders["Status"].isin(_UNDATED)
        rows = orders.assign(Rank=2 * lost + (orders["Slack"] < 0))
        rows = rows[lost | (rows["Slip"] >= _MINUTE)]
        return rows.sort_values(["Rank", "Slip"], ascending=False, kind="stable")

    @cached_property
    def alarms(self) -> pd.DataFrame:
        """Orders that are newly late, the latest first, and then those dropped or put on hold."""
        orders = self.orders.sort_values("Slack", kind="stable")
        status, before = orders["Status"], orders["Status was"]
        worse = (status == reports.RETURNED) & (before == reports.LATE)
        kinds = {
            LATE: (status.isin(_BEHIND) & ~before.isin(_BEHIND)) | worse,
            DROPPED: status.isin(_UNDATED) & orders["Was"].notna(),
            HELD: (status == reports.ON_HOLD) & (before != reports.ON_HOLD),
        }
        rows = [
            self._row(row, kind) for kind, chosen in kinds.items() for row in orders.index[chosen]
        ]
        return pd.DataFrame(rows, columns=list(_COLUMNS))

    @cached_property
    def edits(self) -> pd.DataFrame:
        """Changed quantities and deadlines, and then orders that are new, off hold or gone."""
        return pd.DataFrame(list(self._edits()), columns=list(_COLUMNS))

    @property
    def has_new_dates(self) -> bool:
        """Whether any order has gained or lost a finish, or has another."""
        was, finish = self.orders["Was"], self.orders["Finish"]
        return bool(((was.isna() != finish.isna()) | ((finish - was).abs() >= _MINUTE)).any())

    def words(self, changes: pd.DataFrame) -> list[str]:
        """For each row of `alarms` or `edits`, what has happened."""
        cells = changes[["Change", "From", "To", "Row"]].itertuples(index=False)
        return [self._words(*each) for each in cells]

    @cached_property
    def _past(self) -> dict[int, PastOrder]:
        match = self.match
        return {row: match.last.orders[at] for row, at in match.rows.items()} if match else {}

    @cached_property
    def _cells(self) -> dict[int, dict[str, object]]:
        return self.orders.to_dict("index")  # type: ignore[return-value]

    def _row(self, row: int, change: str, old: object = None, new: object = None) -> list[object]:
        cells = self._cells[row] | {"Change": change, "From": old, "To": new, "Row": row}
        return [cells[name] for name in _COLUMNS]

    def _edits(self) -> Iterator[list[object]]:
        orders, match = self.orders, self.match
        if match is None or self.plan.orders is None:
            return
        for row, quantity, due in orders[["Quantity", "Due"]].itertuples():
            if (past := self._past.get(row)) is None:
                continue
            is_progress = quantity < past.quantity and self._counts_down(row)
            if not (math.isclose(quantity, past.quantity) or is_progress):
                yield self._row(row, QUANTITY, past.quantity, quantity)
            if _differ(past.due, due):
                yield self._row(row, DEADLINE, past.due, due)
        for row in orders.index[orders["Status was"].isna()]:
            yield self._row(row, NEW, None, self._cells[row]["Quantity"])
        free = (orders["Status was"] == reports.ON_HOLD) & (orders["Status"] != reports.ON_HOLD)
        yield from (self._row(row, RELEASED) for row in orders.index[free])
        kept = set(match.rows.values())
        for at, past in enumerate(match.last.orders):
            if at not in kept:
                times = past.finish, None, past.due
                yield [past.order, past.product, GONE, past.quantity, None, *times, past.name, -1]

    def _counts_down(self, row: int) -> bool:
        """Whether its Quantity is only what Remaining says."""
        typed, read = self.problem.orders, checked(self.problem).orders
        assert typed is not None and read is not None  # noqa: PT018
        is_blank = "Quantity" not in typed or pd.isna(typed["Quantity"].iloc[row])
        return is_blank and read["Remaining"][row] is not None

    def _words(self, change: str, old: float, new: float, row: int) -> str:
        if change == LATE:
            slack, status = self.orders["Slack"][row], self.orders["Status"][row]
            return f"late by {span(-slack)}" + " (returned)" * (status == reports.RETURNED)
        if change == QUANTITY:
            return f"quantity {figure(old)} → {figure(new)}"
        if change == DEADLINE:
            return (
                f"deadline {deadline_text(self.problem, old)} → {deadline_text(self.problem, new)}"
            )
        if change == NEW:
            return f"new, for {figure(new)}"
        others = {DROPPED: "no longer planned", RELEASED: "off hold", GONE: "gone from Orders"}
        return others.get(change, change)


def _differ(old: float | None, new: float) -> bool:
    if old is None or math.isnan(new):
        return (old is None) != math.isnan(new)
    return abs(old - new) > _MINUTE / 2
