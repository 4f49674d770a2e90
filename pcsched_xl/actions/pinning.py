"""The action that keeps a change by hand, as rows of Pins."""

import datetime as dt
import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xlwings as xw

import pcsched
from pcsched import Plan, Problem
from pcsched.model.fields import TABLES
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import checked
from pcsched.result import OnProgress
from pcsched.scoring.plan import read_chromosome
from pcsched.wording import counted, listed
from pcsched_xl.actions.amending import Amendment, amended
from pcsched_xl.actions.planning import costed, typed_plan
from pcsched_xl.actions.reordering import rearranged
from pcsched_xl.actions.running import CLICK, Options, Outcome, Run, reading
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.sheets.by_line import PIN_LINE, ByHand
from pcsched_xl.sheets.comparison import compare
from pcsched_xl.sheets.words import moment, near
from pcsched_xl.sheets.writing import style

_NOTHING = (
    "There is nothing to pin. On the sheet By line, change a Place or a Line, or type start or "
    "line under Pin. If that sheet is missing or out of date, click Re-plan first."
)
_HEADERS = list(TABLES["Pins"].headers)


@dataclass(frozen=True)
class Pinned:
    """`pins` are the rows that were added to Pins."""

    plan: Plan
    pins: pd.DataFrame


def keep_as_pins(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Pinned]:
    """Make the list by line the plan, and pin what was moved or marked on it where it then runs."""
    with reading(book, options) as run:
        problem = run.inputs.problem
        if problem.orders is None:
            raise Refusal("Pins hold the steps of orders, and there is no Orders table.")
        listing = rearranged(book, problem, run.stored)
        if listing is None or not listing.marks:
            raise Refusal(_NOTHING)
        genes = listing.genes or typed_plan(book, run, None)[1].genes
        others = _other_pins(problem, set(listing.marks))
        unpinned = pcsched.score(_with_pins(problem, others), genes)
        _refuse_flaws(run, unpinned, others.index.tolist())
        pins, told = _pins(problem, unpinned, listing.marks_in(problem, unpinned.genes))
        rows = pd.concat([others, pins], ignore_index=True)
        plan = pcsched.score(_with_pins(problem, rows), unpinned.genes)
        kept = f"Pinned: {listed(told)}. To free a step, delete its row of Pins."
        by_hand, against = ByHand(look=style.GOOD), None
        if list(plan.genes) != listing.before:
            before = pcsched.score(problem, listing.before)
            by_hand, against = costed(by_hand, before, plan), compare(before, plan)
        by_hand = replace(by_hand, banner=f"{kept} {by_hand.banner}".rstrip())
        origin = f"Changed on the list by line, and kept by {counted(len(pins), 'pin')}."
        change = Amendment("Pins", rows, plan.genes, origin, by_hand=by_hand)
        return replace(amended(run, Pinned(plan, pins), by_hand.banner, change), against=against)


def _other_pins(problem: Problem, marked: set[int]) -> pd.DataFrame:
    """The rows of Pins that stay, under their numbers: all but those that the new ones replace."""
    if problem.pins is None:
        return pd.DataFrame(columns=_HEADERS, dtype=object)
    rows, work = problem.pins[_HEADERS].astype(object).reset_index(drop=True), checked(problem).work
    if work.pins is None:
        return rows
    is_marked = np.isin(np.arange(len(work.job)), list(marked))
    used = np.stack([work.pins.line_row, work.pins.start_row])
    # A row that holds other lots too stays, as a lot's own pin outranks it.
    return rows.drop(np.setdiff1d(used[:, is_marked], [-1, *used[:, ~is_marked].ravel()]))


def _with_pins(problem: Problem, rows: pd.DataFrame) -> Problem:
    return problem.replace(pins=rows.reset_index(drop=True) if len(rows) else None)


def _refuse_flaws(run: Run, plan: Plan, rows: list[int]) -> None:
    """`rows` are those of the workbook's Pins that the plan was scored with."""
    if flaws := [*([str(plan.cut)] if plan.cut else []), *plan.violations]:
        lead = "Nothing was pinned, because this plan cannot be run. Change the list, or Re-plan."
        raise Refusal(map(Notice, [lead, *flaws]))
    broken = [replace(each, row=rows[each.row or 0]) for each in plan.missed_pins]
    if broken := [each for each in broken if not _has_passed(run.inputs.problem, each.row or 0)]:
        advice = "Nothing was pinned. Delete that pin, or mark its step under Pin to move it too."
        raise Refusal([*map(run.inputs.locate, broken), Notice(advice)])


def _has_passed(problem: Problem, row: int) -> bool:
    """A Start before Now is missed by any plan, so it is no fault of this one."""
    pins = checked(problem).work.pins
    return pins is not None and bool(
        (pins.start[pins.start_row == row] < arrays_of(problem).now).any()
    )


def _pins(problem: Problem, plan: Plan, marks: dict[int, str]) -> tuple[pd.DataFrame, list[str]]:
    """The new rows of Pins, and each in words."""
    work = checked(problem).work
    operations = work.modes.operation[read_chromosome(problem, plan.genes)]
    rows, told = [], []
    for at, mark in marks.items():
        job, step, line, hour = (plan.schedule[n][at] for n in ("Job", "Step", "Line", "Start"))
        had_start = work.pins is not None and work.pins.start_row[operations[at]] >= 0
        # Work that is under way needs no Start.
        timed = (mark != PIN_LINE or had_start or not plan.lines) and not plan.schedule["Running"][
            at
        ]
        hour = math.floor(60 * hour + 1e-6) / 60
        rows.append(
            [job, step, line if plan.lines else None, _start(problem, hour) if timed else None]
        )
        where = f" on {line}" * bool(plan.lines) + f" at {near(problem, hour)}" * bool(timed)
        told.append(f"{work.step_name(int(operations[at]))}{where}")
    return pd.DataFrame(rows, columns=_HEADERS, dtype=object), told


def _start(problem: Problem, hour: float) -> dt.datetime | float:
    return moment(problem, hour) or 1 + hour / 24
