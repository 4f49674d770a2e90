"""When a plan's hours are worked, on its lines and by its crews."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pcsched.model.arrays import Arrays
from pcsched.model.calendar import overlap, worked_in
from pcsched.model.types import Floats, Ints

CHANGEOVER, LABOUR = "Changeover", "Labour"


class Phases(NamedTuple):
    """The changeovers or the runs of a schedule. A `crew` is a number, or -1 for none."""

    line: Ints
    crew: Ints
    people: Floats
    start: Floats
    hours: Floats
    waited: Floats

    @classmethod
    def of(cls, arrays: Arrays, schedule: pd.DataFrame, kind: str) -> "Phases":
        """`kind` is the column of their hours."""
        names = ("Crew", "Crew needed", "Run start", kind, "Crew wait")
        if kind == CHANGEOVER:
            names = ("Setup crew", "Setup crew needed", "Start", kind, "Setup crew wait")
        line = _numbers(schedule["Line"], arrays.work.lines).clip(0)
        crew = _numbers(schedule[names[0]], arrays.crews.names)
        return cls(line, crew, *(schedule[name].to_numpy(float) for name in names[1:]))

    def worked_before(self, arrays: Arrays, moments: Floats, weights: Floats) -> Floats:
        """For each clock hour, their hours up to then, each times its weight."""
        total, of_crews = np.zeros(len(moments)), (*arrays.crews.calendars, None)
        kinds = np.column_stack([arrays.same_hours_as[self.line], self.crew])
        for line, crew in np.unique(kinds[weights > 0], axis=0).tolist():
            own = (kinds == (line, crew)).all(axis=1)
            calendar = overlap(arrays.calendars[line], of_crews[crew])
            begins, now = worked_in(calendar, self.start[own]), worked_in(calendar, moments)
            total += _ramps(begins, weights[own], now)
            total -= _ramps(begins + self.hours[own], weights[own], now)
        return total


def crew_loads(arrays: Arrays, schedule: pd.DataFrame) -> pd.DataFrame:
    """A row for each crew, in hours of one person. It is Open while it is there with the line of
    its own that it shares most hours with, from Now to the end of the plan. Waited is in the
    lines' open hours."""
    crews, count = arrays.crews, len(arrays.crews.names)
    span = np.array([arrays.now, schedule["Finish"].to_numpy().max(initial=arrays.now)])
    hours, waited, there = {}, np.zeros(count), np.zeros(count)
    for kind in (CHANGEOVER, LABOUR):
        phases = Phases.of(arrays, schedule, kind)
        hours[kind] = np.bincount(phases.crew + 1, phases.people * phases.hours, count + 1)[1:]
        waited += np.bincount(phases.crew + 1, phases.waited, count + 1)[1:]
        for line, crew in set(zip(phases.line.tolist(), phases.crew.tolist(), strict=True)):
            if crew >= 0:
                both = worked_in(overlap(arrays.calendars[line], crews.calendars[crew]), span)
                there[crew] = max(there[crew], both[1] - both[0])
    busy = hours[CHANGEOVER] + hours[LABOUR]
    open_hours = np.maximum(crews.size * there, busy)
    return pd.DataFrame(
        {
            "Crew": list(crews.names),
            "Size": crews.size,
            LABOUR: hours[LABOUR],
            CHANGEOVER: hours[CHANGEOVER],
            "Idle": (open_hours - busy).round(6),
            "Open": open_hours,
            "Load": busy / np.where(open_hours > 0, open_hours, 1),
            "Waited": waited.round(6),
        }
    )


def _numbers(cells: "pd.Series[str]", names: tuple[str, ...]) -> Ints:
    number = {name: at for at, name in enumerate(names)}
    return np.array([number.get(cell, -1) for cell in cells.tolist()], np.int64)


def _ramps(feet: Floats, slopes: Floats, at: Floats) -> Floats:
    """The sum of lines that each rise from 0 at its foot."""
    order = np.argsort(feet)
    passed = np.searchsorted(feet[order], at)
    slope, offset = (np.append(0, each[order].cumsum())[passed] for each in (slopes, slopes * feet))
    return np.subtract(slope * at, offset)
