"""What was understood of the inputs, in sentences."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pcsched import Problem
from pcsched.model.calendar import closing_hours
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import checked
from pcsched.wording import counted, figure, listed
from pcsched_xl.file_tables import CARRY, COLUMNS_HEADERS, IGNORE, OPEN
from pcsched_xl.inputs import Inputs, on_hold
from pcsched_xl.notices import say_open
from pcsched_xl.sheets.figures import meaning_of_fitness
from pcsched_xl.sheets.readback import capacity, means, worked
from pcsched_xl.sheets.words import deadline, when


@dataclass(frozen=True, eq=False)
class Readback:
    inputs: Inputs

    @property
    def problem(self) -> Problem:
        return self.inputs.problem

    @cached_property
    def loads(self) -> pd.DataFrame:
        return capacity.line_loads(self.problem)

    @cached_property
    def columns(self) -> pd.DataFrame:
        """Each column's Table, Header, Read as and Leave out."""
        headers = list(COLUMNS_HEADERS[:4])
        rows = self.inputs.columns() if self.inputs.columns else pd.DataFrame(columns=headers)
        return rows.loc[rows["Header"].notna(), headers]

    @cached_property
    def _is_read(self) -> "pd.Series[bool]":
        read_as = (str(each or CARRY).removesuffix(OPEN) for each in self.columns["Read as"])
        return pd.Series(
            [each not in (CARRY, IGNORE) for each in read_as], self.columns.index, bool
        )

    @cached_property
    def due(self) -> "pd.Series[float]":
        """The deadline of each order or product that has work left. NaN where it has none."""
        products, orders, _, work, *_ = checked(self.problem)
        hours = closing_hours((orders or products)["Deadline"], self.problem.start_date)
        return pd.Series(np.where(np.isinf(hours), np.nan, hours)).iloc[np.unique(work.row)]

    @property
    def doubts(self) -> list[str]:
        """What should stop a planner before they optimise, besides the questions."""
        said, is_past_belief = capacity.verdict(self.problem, self.loads)
        now, doubts = arrays_of(self.problem).now, [said] * is_past_belief
        if not len(self.due):
            doubts.append("There is nothing left to make.")
        elif not self.due.count():
            doubts.append("No deadline was read.")
        elif self.due.max() <= now:
            doubts.append("Every deadline has passed when the plan starts.")
        return doubts + means.doubts(self.problem)

    @property
    def headline(self) -> str:
        work, asked = checked(self.problem).work, self.inputs.questions
        steps = f", in {counted(len(work.job), 'step')}" * (len(work.job) > len(work.jobs))
        lines = counted(max(len(work.lines), 1), "line")
        read = f"Read: {counted(len(self.due), self._noun)} to plan{steps}, on {lines}."
        questions = f"{say_open(asked)}." if asked else "No question is open."
        return " ".join([questions, read, *self.doubts])

    @cached_property
    def example(self) -> list[str]:
        return worked.worked_through(self.problem) + worked.extremes(self.problem)

    @cached_property
    def work(self) -> list[str]:
        problem = self.problem
        verdict = capacity.verdict(problem, self.loads)[0]
        return [verdict, capacity.what_counts(problem), *capacity.limits(problem)]

    @cached_property
    def crews(self) -> list[str]:
        return [*means.crews(self.problem), *means.tools(self.problem)]

    @cached_property
    def components(self) -> list[str]:
        return list(means.components(self.problem, self.inputs.units))

    @cached_property
    def deadlines(self) -> list[str]:
        problem, due, now = self.problem, self.due, arrays_of(self.problem).now
        said = [f"The plan starts on {when(problem, now)}."]
        if not any(arrays_of(problem).calendars):
            said[0] += " There are no shifts, so work runs day and night."
        if not due.count():
            return ["No deadline was read, so nothing can be late.", *said]
        first, last = (deadline(problem, hour) for hour in (due.min(), due.max()))
        span = f"from {first} to {last}" if first != last else first
        read = (
            f"Deadlines were read for {due.count():,} of {counted(len(due), self._noun)}: {span}."
        )
        past = int((due <= now).sum())
        return [read + f" {past:,} will have passed when the plan starts." * bool(past), *said]

    @cached_property
    def priority(self) -> list[str]:
        aim = f"The plan is judged by {meaning_of_fitness(self.problem).removeprefix('minus ')}."
        orders = checked(self.problem).orders
        if orders is None or not len(self.due):
            return [aim]
        rows = self.due.index.tolist()
        high, low = (pick(rows, key=orders["Priority"].__getitem__) for pick in (max, min))
        (most, least), ranks = (orders["Priority"][row] for row in (high, low)), orders["Rank"]
        if most == least:
            return ["All orders have the same priority.", aim]
        by_rank = ranks[high] is not None and ranks[low] is not None and ranks[high] < ranks[low]
        name, way = ("Rank", "lower") if by_rank else ("Priority", "higher")
        first, last = (
            f"{orders['Order'][row]} ({name} {figure(orders[name][row])})" for row in (high, low)
        )
        weight = f"{figure(most / least)} times as much as" if least else "while nothing counts"
        return [
            f"A {way} {name} is more urgent. {first} is the most urgent order: an hour late "
            f"counts {weight} for {last}, the least urgent.",
            aim,
        ]

    @cached_property
    def left_out(self) -> list[str]:
        named = [*self._rows_left_out(), *self._orders_left_out(), *self._columns_left_out()]
        return [f"{what}: {listed(names, 12)}." for what, names in named if names]

    @property
    def _noun(self) -> str:
        return "product" if self.problem.orders is None else "order"

    def _rows_left_out(self) -> Iterator[tuple[str, list[str]]]:
        for table, header, _, values in self.columns.dropna(subset="Leave out").to_numpy():
            yield f'Rows of the file of {table} where "{header}" is', [values]

    def _orders_left_out(self) -> Iterator[tuple[str, list[str]]]:
        products, orders, _, work, *_ = checked(self.problem)
        used = set(work.modes.line.tolist())
        yield "Lines with no work", [name for at, name in enumerate(work.lines) if at not in used]
        if orders is None:
            caps = zip(products["Product"], products["Max units"], strict=True)
            yield "Products with Max units 0", [name for name, cap in caps if cap == 0]
            return
        assert work.stock is not None and work.on_hold is not None and work.away is not None  # noqa: PT018
        quantity, names = np.array(orders["Quantity"], float), np.array(orders["Order"], object)
        idle = ~np.isin(np.arange(len(names)), work.row) & ~work.on_hold & (quantity > 0)
        stocked = np.isclose(work.stock, quantity)
        yield "Orders on hold", list(on_hold(self.problem))
        for what, rows in {
            "Orders for a quantity of 0": quantity == 0,
            "Orders that are complete": idle & ~stocked & (work.away == 0),
            "Orders that come from stock": idle & stocked,
            "Orders with only outside work left": idle & (work.away > 0),
            "Quotes, made only if they pay": ~np.array(orders["Firm"], bool) & (quantity > 0),
        }.items():
            yield what, names[rows].tolist()
        ordered = set(orders["Product"])
        yield "Products that no order uses", [p for p in products["Product"] if p not in ordered]

    def _columns_left_out(self) -> Iterator[tuple[str, list[str]]]:
        for table, rows in self.columns[~self._is_read].groupby("Table", sort=False):
            headers = [f'"{header}"' for header in rows["Header"]]
            yield f"Columns of {table} that play no part in the plan", headers

    @property
    def read_as(self) -> list[str]:
        """For each table, the columns that count."""
        return [
            f"{table}: "
            + ", ".join(
                header if ours in (header, header.partition(" (")[0]) else f'"{header}" as {ours}'
                for header, ours in zip(rows["Header"], rows["Read as"], strict=True)
            )
            + "."
            for table, rows in self.columns[self._is_read].groupby("Table", sort=False)
        ]

    @property
    def before_loads(self) -> dict[str, list[str]]:
        """The sections that come before the table of `loads`, by their headings."""
        return {
            f"One {self._noun}, worked through": self.example,
            "Work against open hours": self.work,
        }

    @property
    def after_loads(self) -> dict[str, list[str]]:
        return {
            "Crews and tools": self.crews,
            "Components": self.components,
            "Deadlines": self.deadlines,
            "What comes first": self.priority,
            "What is left out": self.left_out or ["Nothing."],
            "How the columns were read": self.read_as,
        }
