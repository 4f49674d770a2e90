"""A plan that the planner has changed by hand, on the list by line."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xlwings as xw

from pcsched import Problem
from pcsched.analysis.reordering import Circle, merged, moved_operations
from pcsched.model.genes import write_genes
from pcsched.model.numeric import arrays_of
from pcsched.model.problem import checked
from pcsched.model.types import Ints
from pcsched.model.values import as_name, is_blank
from pcsched.scoring.plan import read_chromosome
from pcsched.wording import figure, listed
from pcsched_xl.actions.line_order import LineOrder, Wish, line_order
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.reading import read_genes
from pcsched_xl.sheets.by_line import (
    JOB,
    LINE,
    PIN_LINE,
    PIN_START,
    PLACE,
    START_AGAIN,
    LineList,
    Row,
    read_list,
)

_HOW_TO_KEEP = "To hold such a change, click Keep as pins first, or run pcsched pin."
_NO = ("no", "n", "false", "0", "-")


@dataclass(frozen=True)
class Rearranged:
    """`before` is the plan that the list was made from. `genes` are the list's, if it was changed.

    `marks` say what to pin, by operation.
    """

    before: list[str]
    genes: list[str] | None
    marks: dict[int, str]

    def marks_in(self, problem: Problem, genes: Sequence[str]) -> dict[int, str]:
        """The same, by position in a plan."""
        operations = arrays_of(problem).operation[read_chromosome(problem, genes)].tolist()
        return {at: self.marks[each] for at, each in enumerate(operations) if each in self.marks}

    def already_pinned(self, problem: Problem) -> str:
        """A sentence, after a space, on what is marked but still goes by an earlier pin."""
        work = checked(problem).work
        names = [
            work.step_name(each) for each in self.marks if work.pins and work.pins.is_pinned[each]
        ]
        told = (
            f" These times still go by the earlier pin of {listed(names)}: Keep as pins moves it."
        )
        return told * bool(names)


def rearranged(book: xw.Book, problem: Problem, in_row: Sequence[object]) -> Rearranged | None:
    """None if there is no list, or an untouched one that no longer fits the orders.

    `in_row` is what the Plan sheet's row holds.
    """
    listing = read_list(book) if problem.orders is not None else None
    if listing is None:
        return None
    order = line_order(listing, problem.line_names)
    rows = sorted(listing.rows, key=lambda row: row.position)
    marked = {row.position: mark for row in rows if (mark := _mark(row))}
    try:
        before = _planned(listing, rows, problem)
    except Refusal:
        if order.is_changed:
            raise
        return None
    arrays = arrays_of(problem)
    was = list(write_genes(before, arrays.work))
    operations = dict(
        zip((r.position for r in rows), arrays.operation[before].tolist(), strict=True)
    )
    marks = {operations[position]: mark for position, mark in marked.items()}
    if not order.is_changed:
        return Rearranged(was, None, marks)
    beyond = _beyond(listing, was, in_row, problem)
    wishes = {operations[wish.row.position]: wish for wish in order.wishes}
    queues = _genes(listing, wishes, problem)
    typed = {each for each, wish in wishes.items() if wish.is_renumbered}
    moved = moved_operations(arrays, before, queues, typed)
    try:
        genes = merged(arrays, before, queues, moved)
    except Circle as circle:
        raise Refusal(_circle(listing, wishes, circle.operations, moved, problem)) from None
    for each in moved:
        wish = wishes[each]
        only_line = wish.is_reassigned and (wish.place is None or not wish.is_renumbered)
        marks.setdefault(each, PIN_LINE if only_line and not order.was_carried else PIN_START)
    return Rearranged(was, [*write_genes(genes, arrays.work), *beyond], marks)


def unkept(book: xw.Book, problem: Problem, confirm: Callable[[str], bool] | None) -> list[Notice]:
    """Warnings of what a new plan takes off the list by line, said so that it can be typed again.

    With `confirm`, the planner is asked before any change that has not been checked is lost.
    """
    try:
        listing = read_list(book) if problem.orders is not None else None
        order = listing and line_order(listing, problem.line_names)
    except Refusal as refusal:
        changes = f"they cannot be read ({refusal.notices[0].cell})"
    else:
        if not (listing and order):
            return []
        if not order.is_changed:
            marked = listed([_name(row) for row in listing.rows if _mark(row)])
            told = f"Marked on By line but not pinned, so free to move: {marked}. {_HOW_TO_KEEP}"
            return [Notice(told)] * bool(marked)
        changes = _moves(order)
    if confirm is None:
        return [Notice(f"Your changes on By line were not used: {changes}. {_HOW_TO_KEEP}")]
    if not confirm(f"Your changes on By line will be lost: {changes}. {_HOW_TO_KEEP}\n\nGo on?"):
        raise Refusal(())
    return []


def _mark(row: Row) -> str | None:
    text = "" if is_blank(row.pin) else as_name(row.pin).casefold()
    return None if not text or text in _NO else PIN_LINE if text == PIN_LINE else PIN_START


def _name(row: Row) -> str:
    return f"{row.job} step {row.step}" if row.step else row.job


def _moves(order: LineOrder) -> str:
    """What was typed or, failing that, what now stands furthest from its place."""
    placed = [(wish, at) for queue in order.queues.values() for at, wish in enumerate(queue, 1)]
    typed = [(wish, at) for wish, at in placed if wish.is_reassigned or wish.is_renumbered]
    shifted = [(wish, at) for wish, at in placed if wish.had != at]
    furthest = sorted(shifted, key=lambda pair: -abs(pair[0].had - pair[1]))
    return listed(
        [
            f"{_name(wish.row)} to place {at}" + f" on {wish.line}" * bool(wish.line)
            for wish, at in typed or furthest
        ]
    )


def _planned(listing: LineList, rows: Sequence[Row], problem: Problem) -> Ints:
    """The genes that the rows were written from, if they are still work to do."""
    work = checked(problem).work
    jobs = {" ".join(name.split()): job for job, name in enumerate(work.jobs)}
    lines = {name: line for line, name in enumerate(work.lines or [""])}
    following, operations = work.first.tolist(), []
    for row in rows:
        job = jobs.get(" ".join(row.job.split()))
        if job is None or following[job] == work.first[job + 1]:
            raise _outdated(listing, row)
        if row.step and row.step != as_name(work.step[following[job]]):
            raise _outdated(listing, row)
        operations.append(following[job])
        following[job] += 1
    on = [lines.get(row.planned_on, -1) for row in rows]
    genes = work.mode_at(np.array(operations, np.int64), np.array(on, np.int64))
    for at in np.flatnonzero(genes < 0)[:1]:
        raise _outdated(listing, rows[at])
    return genes


def _outdated(listing: LineList, row: Row) -> Refusal:
    message = (
        f"The work left of {row.job} has changed since this list was made. "
        "Click Re-plan, and then make your change on the new list."
    )
    return Refusal([listing.notice(row, JOB, message)])


def _beyond(
    listing: LineList, was: list[str], in_row: Sequence[object], problem: Problem
) -> list[str]:
    """What the Plan sheet's row holds after the listed genes, as it does where a limit cut it."""
    try:
        genes = read_genes(in_row, problem)
    except Refusal:
        genes = []
    if in_row and genes[: len(was)] != was:
        message = (
            "Both this list and the yellow rows of the Plan sheet have been changed, and only one "
            f"can be the plan. Undo one of them with Ctrl+Z. {START_AGAIN}"
        )
        raise Refusal([Notice(message, Cell(listing.sheet, "B1"))])
    return genes[len(was) :]


def _genes(listing: LineList, wishes: dict[int, Wish], problem: Problem) -> Ints:
    work = checked(problem).work
    lines = {name: line for line, name in enumerate(work.lines or [""])}
    operations = np.array(list(wishes), np.int64)
    genes = work.mode_at(operations, np.array([lines[w.line] for w in wishes.values()], np.int64))
    faults = []
    for operation in operations[genes < 0].tolist():
        wish, modes = wishes[operation], slice(*work.first_mode[operation : operation + 2])
        able = listed([work.lines[line] for line in work.modes.line[modes]])
        message = f"{wish.line} cannot do {_name(wish.row)}. Only {able} can."
        faults.append(listing.notice(wish.row, LINE, message))
    if faults:
        raise Refusal(faults)
    return genes


def _circle(
    listing: LineList, wishes: dict[int, Wish], circle: list[int], moved: set[int], problem: Problem
) -> Iterator[Notice]:
    """Each wait in the circle, beginning with a row that was moved. A line's run is one wait."""
    work = checked(problem).work
    first = next((at for at, each in enumerate(circle) if each in moved), 0)
    chain = circle[first::-1] + circle[:first:-1]  # each waits for the next
    rank = {each: at for at, each in enumerate(wishes)}

    def queues(one: int, other: int) -> bool:
        return wishes[one].line == wishes[other].line and rank[other] < rank[one]

    ring = zip([chain[-1], *chain], chain, [*chain[1:], chain[0]], strict=False)
    chain = [b for a, b, c in ring if not (queues(a, b) and queues(b, c))]
    for at, (each, awaited) in enumerate(zip(chain, [*chain[1:], chain[0]], strict=True)):
        wish, other = wishes[each], _name(wishes[awaited].row)
        if queues(each, awaited):
            why = f"stands behind {other}" + f" on {wish.line}" * bool(wish.line)
        elif work.job[each] == work.job[awaited]:
            why = f"cannot start before its step {figure(work.step[awaited])}"
        else:
            why = f"is After {other}"
        lead = "These wait for each other in a circle, so move one of them back. " * (at == 0)
        yield listing.notice(wish.row, PLACE, f"{lead}{_name(wish.row)} {why}.")
