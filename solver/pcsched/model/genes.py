"""Reading and writing a sequence.

As typed, a gene is a job's name or row number, with "@" and a line if it has a choice of lines.
Inside the library it is an index into `Work.modes`.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from pcsched.model.faults import Fault
from pcsched.model.types import Ints
from pcsched.model.values import as_name, is_blank
from pcsched.model.work import Work
from pcsched.wording import counted, figure, listed

_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
_ZERO = re.compile(r"0+(\.0+)?")
_ROW = re.compile(r"([0-9]{1,9})(\.0+)?")

_ANY_LINE = -2
_Typed = tuple[int, int, int | None]
"""A gene's position, its job, and its line if one was given."""


def find_genes(genes: Iterable[object], work: Work, source: str, faults: list[Fault]) -> Ints:
    """Blanks and zeros are skipped. Other genes that cannot be used go to `faults`."""
    return _operations(_typed(genes, work, source, faults), work, source, faults)


def surviving_genes(genes: Iterable[object], work: Work) -> Ints:
    """What is left of an earlier plan, and can still run on the line that it had."""
    found = earlier_plan(genes, work)[1]
    return found[found >= 0]


def earlier_plan(genes: Iterable[object], work: Work) -> tuple[Ints, Ints, Ints]:
    """The operations of an earlier plan that are still to do, their genes (NO_GENE where the line
    will no longer do) and their positions in it. A job that has moved on loses its first steps."""
    typed = list(_typed(genes, work, "", [], any_line=True))
    left, found = Counter(job for _, job, _ in typed), []
    for position, job, line in typed:
        first, end = work.first[job : job + 2]
        operation = end - left[job] if work.has_orders else first
        left[job] -= 1
        if operation >= first:
            found.append((operation, _ANY_LINE if line is None else line, position))
    operations, lines, positions = np.array(found, np.int64).reshape(-1, 3).T
    return operations, _genes_on(work, operations, lines), positions


def _genes_on(work: Work, operations: Ints, lines: Ints) -> Ints:
    """A line may be left open only where there is no choice."""
    first, end = work.first_mode[operations], work.first_mode[operations + 1]
    only = (lines == _ANY_LINE) & (end - first == 1)
    return np.where(only, first, work.mode_at(operations, lines))


def write_genes(genes: Ints, work: Work) -> tuple[str, ...]:
    """The genes as they would be typed."""
    operations, lines = work.modes.operation[genes], work.modes.line[genes]
    names = [work.jobs[job] for job in work.job[operations].tolist()]
    if not work.lines:
        return tuple(names)
    return tuple(f"{name}@{work.lines[at]}" for name, at in zip(names, lines.tolist(), strict=True))


def _typed(
    genes: Iterable[object], work: Work, source: str, faults: list[Fault], any_line: bool = False
) -> Iterator[_Typed]:
    job_of = {name: job for job, name in enumerate(work.jobs)}
    line_of = {name: line for line, name in enumerate(work.lines)}
    by_row: dict[int, int | None] = {}
    if not any(_NUMBER.fullmatch(name) for name in job_of):
        for job, row in enumerate(work.row[work.first[:-1]].tolist()):
            by_row[row + 1] = None if row + 1 in by_row else job

    def job_named(text: str) -> int | None:
        number = _ROW.fullmatch(text)
        return job_of.get(text, by_row.get(int(number[1])) if number else None)

    for position, gene in enumerate(genes):
        text = "" if is_blank(gene) else as_name(gene)
        if (whole := job_named(text)) is not None:
            yield position, whole, None
        elif text and not _ZERO.fullmatch(text):
            splits = [(text[: at.start()], text[at.end() :]) for at in re.finditer("@", text)]
            known = [(job_named(name.strip()), line.strip()) for name, line in splits]
            pairs = [(job, line) for job, line in known if job is not None]
            if found := [pair for pair in pairs if pair[1] in line_of] or pairs * any_line:
                yield position, found[0][0], line_of.get(found[0][1], -1 if work.lines else None)
            elif pairs:
                message = f'"{text}" names the line "{pairs[0][1]}", which is not in Lines.'
                faults.append(Fault(message, source, position))
            else:
                name = splits[-1][0] if splits and work.lines else text
                faults.append(Fault(_unknown(name, work, bool(by_row)), source, position))


def _unknown(text: str, work: Work, numbered: bool) -> str:
    if work.is_held(text):
        return f'"{text}" is on hold, so it cannot be in the plan.'
    if work.has_orders:
        parts = [job for job in work.jobs if job.startswith((f"{text}/", f"{text} "))]
        if parts:
            return f'"{text}" is made as {listed(parts, 4)}. Name one of those.'
        return f'"{text}" is not an order with anything left to make.'
    message = f'"{text}" is not in the product table.'
    if not _ROW.fullmatch(text):
        return message
    if numbered:
        return f"{message} Row numbers run from 1 to {len(work.jobs)}."
    return f"{message} Some products are named by numbers, so row numbers cannot be used."


def _operations(typed: Iterable[_Typed], work: Work, source: str, faults: list[Fault]) -> Ints:
    """A job's k-th appearance is the k-th step that it has left."""
    first, seen, found, wrong = work.first.tolist(), Counter[int](), [], {}
    for position, job, line in typed:
        operation, steps = first[job] + seen[job], first[job + 1] - first[job]
        seen[job] += work.has_orders
        if seen[job] > steps:
            left = counted(steps, "step")
            wrong[position] = f"{work.jobs[job]} is in the plan too often: it has {left} left."
        else:
            found.append((operation, _ANY_LINE if line is None else line, position))
    table = np.array(found, np.int64).reshape(-1, 3)
    genes = _genes_on(work, table[:, 0], table[:, 1])
    for operation, line, position in table[genes < 0].tolist():
        wrong[position] = _wrong_line(work, operation, line)
    faults += (Fault(wrong[position], source, position) for position in sorted(wrong))
    return genes[genes >= 0]


def _wrong_line(work: Work, operation: int, line: int) -> str:
    job = work.job[operation]
    what = name = work.jobs[job]
    if work.first[job + 1] - work.first[job] > 1:
        what = f"step {figure(work.step[operation])} of {name}"
    able = [work.lines[at] for at in work.modes.line[work.modes.operation == operation]]
    if line == _ANY_LINE:
        return f"{listed(able)} can do {what}. Say which, as in {name}@{able[0]}."
    return f"{work.lines[line]} cannot do {what}. Only {listed(able)} can."
