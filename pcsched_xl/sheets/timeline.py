"""The Gantt's time axis: the plan's hours cut into cells, and the cells into bands."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcsched import Problem
from pcsched.model.calendar import worked_in
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Bools, Floats, Ints
from pcsched_xl.sheets.words import day, moment, sentence

BAND = 132
"""The most cells that go across a printed page."""

_STEPS = (0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 24)
_WEEK = 168
_CELLS_TO_A_BAR = 8  # room for a short label
_CLOSED_DAY = 3  # cells
_LEAST_HEADING = 7  # cells


@dataclass(frozen=True, eq=False)
class Timeline:
    """Each cell is `step` hours from its entry of `starts`. `closed` is by line and cell, and
    `away` by crew and cell.

    Most of the cells in which every line is closed are left out, so nights and weekends are narrow.
    """

    problem: Problem
    step: float
    starts: Floats
    closed: Bools
    away: Bools

    @classmethod
    def of(cls, problem: Problem, runs: pd.DataFrame, most_bands: int) -> "Timeline":
        """As coarse as leaves a typical bar room for its label, or as the bands can hold."""
        begin = 24 * math.floor(runs["Start"].min() / 24 + 1e-9)
        hours = max(24 * math.ceil(runs["Finish"].max() / 24 - 1e-9) - begin, 24)
        typical = (runs["Labour"] + runs["Changeover"]).median()
        wanted = min(typical / _CELLS_TO_A_BAR, 2 * hours / BAND)
        least = max([step for step in _STEPS if step <= wanted], default=_STEPS[0])
        weeks = (_WEEK * 2.0**power for power in itertools.count())
        steps = (s for s in itertools.chain(_STEPS, weeks) if s >= least)
        timelines = (
            cls._cut(problem, begin, math.ceil(hours / step), step)
            for step in steps
            if hours / step <= 8 * BAND * most_bands
        )
        return next(timeline for timeline in timelines if len(timeline.bands()) <= most_bands)

    @classmethod
    def _cut(cls, problem: Problem, begin: float, count: int, step: float) -> "Timeline":
        edges = begin + step * np.arange(count + 1.0)
        arrays = arrays_of(problem)
        free = np.maximum(edges[:, None], arrays.free_from)
        worked = np.diff(arrays.worked(free, np.arange(arrays.line_count)), axis=0)
        kept = np.ones(count, bool)
        if step < 24:
            shut = (worked.max(axis=1) < 1e-6).reshape(-1, round(24 / step))
            by_day = ~(shut & np.roll(shut, 1, axis=1))
            by_day[:, 0] = True
            by_day[shut.all(axis=1), :_CLOSED_DAY] = True
            kept = by_day.ravel()
        there = [np.diff(worked_in(each, edges)) for each in arrays.crews.calendars]
        little = min(step, 2) / 2 - 1e-6
        away = np.reshape(there, (-1, count))[:, kept] < little
        return cls(problem, step, edges[:-1][kept], (worked[kept] < little).T, away)

    def cells(self, hours: "pd.Series[float]") -> Ints:
        """For each hour, the first cell that lies mostly after it."""
        return np.searchsorted(self.starts + self.step / 2, hours.to_numpy(float))

    def bands(self) -> list[range]:
        """Whole weeks where one fits across the page, or else whole days."""
        single = [range(cell, cell + 1) for cell in range(len(self.starts))]
        choices = (self._periods(_WEEK), self._periods(24), single)
        periods = next(each for each in choices if max(map(len, each)) <= BAND)
        # Weeks are packed alike, so that each weekday keeps its place from band to band.
        longest = max(map(len, periods))
        room = BAND // longest * longest if periods is choices[0] else BAND
        bands = periods[:1]
        for period in periods[1:]:
            if period.stop - bands[-1].start <= room:
                bands[-1] = range(bands[-1].start, period.stop)
            else:
                bands.append(period)
        return bands

    def headings(self) -> Iterator[tuple[range, list[str]]]:
        """The days, or longer periods, each with ways to name it from the longest down."""
        daily = 24 / self.step >= 2 * _LEAST_HEADING - 2
        hours = 24 if daily else _WEEK * math.ceil(_LEAST_HEADING * self.step / _WEEK)
        for period in self._periods(hours):
            hour = float(self.starts[period.start])
            name, at = sentence(day(self.problem, hour)), moment(self.problem, hour)
            if at is None:
                yield period, [name, name.split()[-1]]
            else:
                short = f"{at:%a} {at.day}" if daily else f"{at.day} {at:%b}"
                yield period, [name, short, name[:2]]

    def ticks(self) -> dict[int, str]:
        """Times of day, or the days of the week, by cell."""
        starts = self.starts.tolist()
        if self.step > 2:
            days = self._periods(24) if self.step <= 12 else []
            dates = {each.start: moment(self.problem, starts[each.start]) for each in days}
            return {cell: f"{at:%a}"[0] for cell, at in dates.items() if at}
        every, is_open = max(6 * self.step, 2), (~self.closed).sum(axis=0) > 0
        return {
            cell: f"{hour % 24:.0f}h"
            for cell, hour in enumerate(starts)
            if hour % every == 0 and is_open[cell]
        }

    def caption(self, cell: int) -> str | None:
        at = moment(self.problem, float(self.starts[cell]))
        return f"{at:%b %Y}" if at else None

    def _periods(self, hours: float) -> list[range]:
        """The cells of each day, or of each so many weeks from a Monday."""
        start = self.problem.start_date
        numbers = (self.starts + 24 * (start.weekday() if start else 0)) // hours
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1)).tolist()
        return [range(*ends) for ends in itertools.pairwise([*firsts, len(numbers)])]
