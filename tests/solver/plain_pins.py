"""Pins worked out one row at a time. Each row names a job and a step that no other row has."""

from types import SimpleNamespace

from tests.solver.plain_work import hour_of, lines_called, records

UNPINNED = SimpleNamespace(lines=[], earliest=0, start=None)
_INSTANT = 1e-6


def opening(work, hour):
    """The first open moment from this hour on."""
    return round(work(hour, _INSTANT) - _INSTANT, 7)


def _staffed(means, work, line, hour):
    """When the line has opened and its crews have come, as far as they do on that day."""
    moments = [opening(means.calendar(line, crew), hour) for crew, _ in means.phases(work, line)]
    return max((each for each in moments if each < hour + 24), default=None)


def plain_pins(problem, scorer):
    """By job and the index of a step that it has left."""
    pins, frozen = {}, [gene.split("@") for gene in problem.frozen]
    for row in records(problem.pins):
        name = row["Order"]
        job = scorer.jobs[name]
        at = [step.number for step in job.steps].index(row["Step"])
        able = list(job.steps[at].hours)
        lines = [
            n for n in able if "Line" in row and n in lines_called(scorer.lines, [row["Line"]])
        ]
        running = [line for line, other in scorer.running.items() if other == name and not at]
        fixed = running + [line for other, line in frozen if other == name][at : at + 1]
        pin = SimpleNamespace(**vars(UNPINNED) | {"lines": lines * (set(fixed) <= set(lines))})
        hour = hour_of(problem, row.get("Start"), None, 0)
        is_begun = job.steps[at].pieces < job.quantity
        if hour is not None and not running and not (is_begun and hour <= scorer.now):
            opens = [_staffed(scorer.means, job.steps[at], n, hour) for n in pin.lines or able]
            pin.earliest = hour
            pin.start = (
                min((each for each in opens if each is not None), default=hour)
                if hour % 24 == 0
                else hour
            )
        if pin.lines or pin.start is not None:
            pins[name, at] = pin
    return pins
