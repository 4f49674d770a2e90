"""Running on: the work that is under way, which goes first on its line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pcsched.model.faults import Fault
from pcsched.model.lines import members_of
from pcsched.model.orders import Book
from pcsched.model.routing import Route
from pcsched.model.tables import Columns
from pcsched.model.types import Bools
from pcsched.model.work import Work
from pcsched.wording import figure, listed


class Running(NamedTuple):
    """An order on its line. `mode` is None if it need not go first there."""

    row: int
    line: int
    mode: int | None


@dataclass(eq=False)
class Floor:
    """The shop at Now. `released` is by row of Orders, `closed` by line, and `frozen` is written
    out as "job@line"."""

    book: Book
    routes: Sequence[Route]
    lines: Columns
    work: Work
    released: Bools
    closed: Bools
    frozen: Sequence[str]
    _frozen: list[tuple[int, int]] = field(init=False)

    def __post_init__(self) -> None:
        self._frozen = list(_jobs_and_lines(self.frozen, self.work))

    def running(self, faults: list[Fault], warnings: list[Fault]) -> list[Running]:
        """Orders that name their line get it first. One that names a group takes a free member."""
        book, work = self.book, self.work
        claims = self._claims(faults, warnings)
        waiting = set(work.pairs[:, 1].tolist())
        on_line: dict[int, int] = {}
        with_tool: dict[int, int] = {}
        found, behind = [], []
        for row in sorted(claims, key=lambda row: len(claims[row])):
            free = [mode for mode in claims[row] if work.modes.line[mode] not in on_line]
            if not free:
                others = {book.names[on_line[work.modes.line[mode]]]: 0 for mode in claims[row]}
                name = book.orders["Running on"][row]
                words = f"{name} is already running {listed(list(others))}"
                faults.append(_fault(row, f"{words}. A line runs one order at a time."))
                continue
            mode = max(free, key=lambda mode: self._likelihood(row, mode))
            operation, line = int(work.modes.operation[mode]), int(work.modes.line[mode])
            job, tool = int(work.job[operation]), int(work.tool[operation])
            on_line[line] = row
            if tool >= 0 and with_tool.setdefault(tool, row) != row:
                words = f"{book.names[with_tool[tool]]} is running with the tool {work.tools[tool]}"
                faults.append(_fault(row, f"{words}, so {book.names[row]} cannot be running too."))
            waits = job in waiting or work.lead[operation] > 0 or operation != work.first[job]
            behind += [row] * bool(waits)
            first = self.released[row] and not self.closed[line] and not waits
            found.append(Running(row, line, mode if first else None))
            if first:
                faults += self._against_frozen(row, job, line, tool)
        warnings += book.warning(
            sorted(behind),
            "Running on",
            "Running, but not put first, since an earlier step or an order in After is not "
            "finished: {}.",
        )
        return sorted(found)

    def _claims(self, faults: list[Fault], warnings: list[Fault]) -> dict[int, list[int]]:
        """For each running row, the modes that it may be in: one for each line."""
        work, members = self.work, members_of(self.lines)
        claims, idle = {}, []
        for row, name in enumerate(self.book.orders["Running on"]):
            if name is None or not self.book.planned[row]:
                continue
            named = (work.lines.index(name),) if name in work.lines else members.get(name, ())
            operations = self._under_way(row)
            able = ([m for m in self._modes(o) if work.modes.line[m] in named] for o in operations)
            if modes := next(filter(None, able), None):
                claims[row] = modes
            elif not operations or self._is_outside(row):
                idle.append(row)
            elif named:
                faults.append(_fault(row, self._unable(row, name, operations[0])))
            else:
                faults.append(_fault(row, f'Running on names "{name}", which is not in Lines.'))
        warnings += self.book.warning(
            idle, "Running on", "Running on is not used for {}: that step is complete or outside."
        )
        return claims

    def _under_way(self, row: int) -> list[int]:
        """The operations that may be the running one, likeliest first.

        That is the first lot's at the order's Step. Where Routes has Done, there is no one Step:
        it is any lot's next operation, or else a later one that is part done.
        """
        work, route = self.work, self.routes[row]
        own = np.arange(*np.searchsorted(work.row, [row, row + 1]))
        if route[0].done is None:
            reached = self.book.orders["Step"][row]
            found = own[work.step[own] == (route[0].number if reached is None else reached)][:1]
        else:
            is_next = own == work.first[work.job[own]]
            found = np.append(own[is_next], own[~is_next & (work.pieces < work.quantity)[own]])
        return list(map(int, found))

    def _is_outside(self, row: int) -> bool:
        """Whether Done in Routes has some of the order at an outside step."""
        route, quantity = self.routes[row], self.book.orders["Quantity"][row]
        if route[0].done is None:
            return False
        through = [quantity, *(min(step.done or 0, quantity) for step in route)]
        return any(not s.choices and through[at + 1] < through[at] for at, s in enumerate(route))

    def _modes(self, operation: int) -> range:
        return range(*self.work.first_mode[operation : operation + 2])

    def _unable(self, row: int, name: str, operation: int) -> str:
        work, what = self.work, self.book.names[row]
        if len(self.routes[row]) > 1:
            what = f"step {figure(work.step[operation])} of {what}"
        able = listed([work.lines[work.modes.line[mode]] for mode in self._modes(operation)])
        return f"{name} cannot do {what}. Only {able} can."

    def _likelihood(self, row: int, mode: int) -> tuple[bool, ...]:
        """Of a group's members: the one that Frozen gives it, one that Frozen leaves alone, one
        that is open, one that is set up for it."""
        work = self.work
        job, line = work.job[work.modes.operation[mode]], work.modes.line[mode]
        first = next((other for other, at in self._frozen if at == line), None)
        set_up = self.lines["Set up for"][line] == self.book.orders["Product"][row]
        return bool(first == job), first is None, not self.closed[line], set_up

    def _against_frozen(self, row: int, job: int, line: int, tool: int) -> list[Fault]:
        work = self.work
        for gene, (other, at) in zip(self.frozen, self._frozen, strict=True):
            if (other, at) == (job, line):
                break
            if other == job or at == line or work.tool[work.first[other]] == tool >= 0:
                message = (
                    f"{work.jobs[job]} is running on {work.lines[line]}, so Frozen cannot put "
                    f'"{gene}" first. Change Frozen, or clear Running on.'
                )
                return [_fault(row, message)]
        return []


def _jobs_and_lines(genes: Sequence[str], work: Work) -> Iterator[tuple[int, int]]:
    """Either name may hold an "@" of its own."""
    job_of = {name: job for job, name in enumerate(work.jobs)}
    line_of = {name: line for line, name in enumerate(work.lines)}
    for gene in genes:
        splits = ((gene[:at], gene[at + 1 :]) for at, sign in enumerate(gene) if sign == "@")
        yield next((job_of[j], line_of[on]) for j, on in splits if j in job_of and on in line_of)


def _fault(row: int, message: str) -> Fault:
    return Fault(message, "Orders", row, "Running on")
