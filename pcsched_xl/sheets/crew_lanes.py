"""The Gantt's rows for crews: how many of each are at work, cell by cell."""

import itertools
from collections.abc import Iterator

import numpy as np

from pcsched import Plan
from pcsched.model.calendar import overlap, worked_in
from pcsched.model.numeric import arrays_of
from pcsched.scoring.effort import CHANGEOVER, LABOUR, Phases
from pcsched.wording import figure
from pcsched_xl.sheets.lanes import ALL_BUSY, BLANK, CLOSED, MOST_BUSY, SOME_BUSY, Label, Strip
from pcsched_xl.sheets.timeline import Timeline

KEY = {SOME_BUSY: "Crew half busy, or less", MOST_BUSY: "Over half busy", ALL_BUSY: "All busy"}
_ALL = 0.95


def crew_strips(timeline: Timeline, plan: Plan) -> Iterator[Strip]:
    """A cell has the mean over the hours of it in which the crew is there with one of its lines."""
    arrays = arrays_of(timeline.problem)
    edges = np.append(timeline.starts, timeline.starts + timeline.step).clip(arrays.now)
    phases = [Phases.of(arrays, plan.schedule, kind) for kind in (CHANGEOVER, LABOUR)]
    for crew, (name, size) in enumerate(zip(arrays.crews.names, arrays.crews.size, strict=True)):
        done = sum(p.worked_before(arrays, edges, p.people * (p.crew == crew)) for p in phases)
        lines = np.concatenate([each.line[each.crew == crew] for each in phases])
        shared = {overlap(arrays.calendars[at], arrays.crews.calendars[crew]) for at in set(lines)}
        there = [worked_in(each, edges) for each in shared or [arrays.crews.calendars[crew]]]
        hours = np.diff(np.reshape(there, (-1, 2, len(edges) // 2)), axis=1).max(axis=0)[0]
        people = np.diff(np.reshape(done, (2, -1)), axis=0)[0] / np.where(hours > 0, hours, np.inf)
        levels = [hours < 1e-6, people < 1e-4, people <= size / 2 + 1e-4, people < _ALL * size]
        shades = np.select(levels, [CLOSED, BLANK, SOME_BUSY, MOST_BUSY], ALL_BUSY)
        strip, cell = Strip(f"{name} ({figure(size)})", shades), 0
        for count, run in itertools.groupby(np.minimum(people, size).round(1).tolist()):
            cells = range(cell, cell := cell + len(list(run)))
            strip.labels += [Label(cells, [figure(count)])] * bool(count > 0 and size != 1)
        yield strip
