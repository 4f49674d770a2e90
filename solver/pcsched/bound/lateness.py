"""Work that must be made and cannot be finished before it is returned, with AllowReturns FALSE."""

import datetime as dt
from collections.abc import Iterable, Iterator

import numpy as np

from pcsched.bound.changeovers import Entries, product_entries, setup_entries
from pcsched.bound.loads import Load, find_loads
from pcsched.bound.sentences import job_names, line_names, sources
from pcsched.bound.windows import Windows, find_windows
from pcsched.model.arrays import Arrays
from pcsched.model.calendar import worked_in
from pcsched.model.domains import OVERRUN, Domains
from pcsched.wording import amount, counted, figure


def too_late(arrays: Arrays, domains: Domains) -> Iterator[str]:
    """Each job that is too late by itself; or else the first lines, tool or crew with too much."""
    if arrays.allow_returns or not domains.least.any():
        return
    windows = find_windows(arrays, domains)
    if alone := list(_alone(windows, domains)):
        yield from alone
        return
    entries = product_entries(arrays), setup_entries(arrays)
    for load in find_loads(windows, domains):
        if reason := _overbooked(windows, entries, load):
            yield reason
            return


def _alone(windows: Windows, domains: Domains) -> Iterator[str]:
    arrays = windows.arrays
    in_a_row = domains.least if arrays.line_count == 1 else domains.least.clip(max=1)
    finish = windows.finish(worked=windows.ready + in_a_row[arrays.operation] * arrays.hours)
    late = arrays.least_by_operation(finish) - arrays.last_accepted_hour
    for job in np.flatnonzero((domains.least > 0) & (late > OVERRUN)).tolist():
        what, which = f"{counted(domains.least[job], 'unit')} of {arrays.names[job]}", "the last"
        if arrays.work.has_orders:
            what, which = arrays.names[job], "it"
        best = arrays.genes_of(job)[[finish[arrays.genes_of(job)].argmin()]]
        where = f", on {line_names(arrays, arrays.line[best])}," * bool(arrays.work.lines)
        how = "as early as it can be" if windows.begin[job] > windows.begin.min() else "first"
        yield (
            f"{what} must be made ({sources(arrays)}), but even if made {how}{where} {which} is "
            f"finished {amount(late[job], 'h')} too late to be accepted, and AllowReturns is FALSE."
        )


def _overbooked(windows: Windows, entries: Iterable[Entries], load: Load) -> str:
    arrays, lines = windows.arrays, load.lines
    order = np.argsort(windows.accepted_until[load.operations], kind="stable")
    operations, needed = load.operations[order], np.cumsum(load.hours[order])
    due = windows.accepted_until[operations]
    if len(lines) == 1 and not load.holder:
        genes = arrays.work.first_mode[operations]
        needed += sum(each.unavoidable(genes, lines[0]) for each in entries)
    soonest = np.minimum.accumulate(windows.begin[operations])
    begin = np.maximum(soonest[:, None], arrays.free_from[lines])
    if not load.holder:
        hours = arrays.worked(due[:, None], lines) - arrays.worked(begin, lines)
        there = hours.clip(0).sum(axis=1)
    else:
        calendar, first = load.calendar, begin.min(axis=1)
        there = (worked_in(calendar, due) - worked_in(calendar, first)).clip(0)
        there *= load.at_once
    worst = int((needed - there).argmax())
    if needed[worst] - there[worst] <= OVERRUN:
        return ""
    takes = f"That takes at least {amount(needed[worst], 'h')}"
    if load.holder and load.at_once == 1:
        lack = f"{takes} with {load.holder}. There is one of it, and it can be used for"
    elif load.holder:
        lack = (
            f"{takes} with {load.holder}. There are {figure(load.at_once)}, and together they give"
        )
    elif arrays.line_count == 1:
        lack = f"{takes}, but {line_names(arrays, lines)} works"
    else:
        can_work = "it works" if len(lines) == 1 else "together they work"
        lack = f"{takes} that only {line_names(arrays, lines)} can do, but {can_work}"
    return (
        f"{job_names(arrays, operations[: worst + 1])} must be made ({sources(arrays)}) by "
        f"{_moment(arrays, due[worst])}, because AllowReturns is FALSE. {lack} only "
        f"{amount(there[worst], 'h')} by then."
    )


def _moment(arrays: Arrays, hour: float) -> str:
    if not (arrays.start_date and arrays.work.has_orders and abs(hour) < 1e6):
        return f"hour {figure(hour)}" if hour % 24 else f"the end of day {figure(hour / 24)}"
    if hour % 24 == 0:
        return f"the end of {arrays.start_date + dt.timedelta(hour / 24 - 1)}"
    midnight = dt.datetime.combine(arrays.start_date, dt.time())
    return f"{midnight + dt.timedelta(hours=hour):%Y-%m-%d %H:%M}"
