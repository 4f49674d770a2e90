"""The work that is under way, which goes first on its line.

An order says where it is running, in Running on. Failing that, a part-done step is where the last
plan had it.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pcsched.model.components import Stock
from pcsched.model.faults import Fault
from pcsched.model.genes import surviving_genes
from pcsched.model.last_plan import BEGUN, RUNNING
from pcsched.model.lines import members_of
from pcsched.model.matching import Match
from pcsched.model.orders import Book
from pcsched.model.routing import Route
from pcsched.model.tables import Columns
from pcsched.model.types import Bools, Ints
from pcsched.model.work import Work
from pcsched.wording import figure, listed, moment


@dataclass(eq=False)
class Floor:
    """The shop at Now. `wanted` and `released` are by row of Orders, and `closed` by line.

    `settle` fills in the rest. `on_line` has the mode that each line is set up for, even if it
    cannot go on at once, and `frozen` ends up with any running work that it would have delayed.
    """

    book: Book
    routes: Sequence[Route]
    lines: Columns
    work: Work
    wanted: Sequence[bool]
    released: Bools
    closed: Bools
    frozen: list[int]
    warnings: list[Fault]
    on_line: dict[int, int] = field(default_factory=dict)
    running: list[int] = field(default_factory=list)
    begun: list[int] = field(default_factory=list)
    _lines_with_tool: dict[int, list[int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._waiting = set(self.work.pairs[:, 1].tolist())

    def settle(self, match: Match | None, now: float, begun: Sequence[str]) -> None:
        """`begun` are genes that go ahead of what has not begun, if their steps are part done."""
        self._take_told(match)
        guesses = [*(self._remembered(match, now) if match else ())]
        guesses += [(mode, BEGUN) for mode in surviving_genes(begun, self.work).tolist()]
        placed = {self._row(mode) for mode in self.on_line.values()}
        for mode, state in guesses:
            operation, line, row = self._operation(mode), self._line(mode), self._row(mode)
            if row in placed or not (self.wanted[row] and self.work.is_part_done[operation]):
                continue
            placed.add(row)
            runs = state == RUNNING and line not in self.on_line and not self._waits(operation)
            if runs and self._has_tool(mode):
                self.on_line[line] = mode
            if self._can_go_on(mode) and not self._frozen_ahead(mode) and self._has_tool(mode):
                (self.running if runs else self.begun).append(mode)

    def _take_told(self, match: Match | None) -> None:
        """Orders that name their line get it first. One that names a group takes a free member."""
        book, claims, behind = self.book, self._claims(match), []
        for row in sorted(claims, key=lambda row: len(claims[row])):
            free = [mode for mode in claims[row] if self._line(mode) not in self.on_line]
            if not free:
                others = [book.names[self._row(self.on_line[self._line(m)])] for m in claims[row]]
                name = book.orders["Running on"][row]
                self._pass_over(row, f"{name} is already running {listed(others)}.")
                continue
            mode = max(free, key=lambda mode: self._likelihood(mode, match))
            if not self._has_tool(mode):
                tool = self.work.tool[self._operation(mode)]
                others = [
                    book.names[self._row(self.on_line[n])] for n in self._lines_with_tool[tool]
                ]
                busy = f"{listed(others)} {'is' if len(others) == 1 else 'are'} running"
                self._pass_over(row, f"{busy} with the tool {self.work.tools[tool]}.")
                continue
            self.on_line[self._line(mode)] = mode
            behind += [row] * self._waits(self._operation(mode))
            if self._can_go_on(mode):
                self.running.append(mode)
                if self._frozen_ahead(mode):
                    self._go_before_frozen(mode)
        self.warnings += book.warning(
            sorted(behind),
            "Running on",
            "Running, but not put first, since an earlier step or an order in After is not "
            "finished: {}.",
        )

    def _remembered(self, match: Match, now: float) -> Iterator[tuple[int, str]]:
        """The part-done steps on their lines in the last plan, the likeliest to be running first.

        Where neither Now nor the step has moved on, it is in the state that the plan assumed.
        """
        work, found = self.work, []
        for operation in np.flatnonzero(work.is_part_done).tolist():
            past, mode = match.past(operation), match.gene(operation, work)
            if past is None or mode < 0:
                continue
            worked_on = work.pieces[operation] < past.pieces * (1 - 1e-9)
            state = RUNNING if worked_on or match.last.is_before(now) else past.state
            at = match.operations[operation]
            # Of two on one line that were both worked on, the earlier has been set aside.
            found += [((not worked_on, -at if worked_on else at), mode, state)] if state else []
        return ((mode, state) for _, mode, state in sorted(found))

    def _claims(self, match: Match | None) -> dict[int, list[int]]:
        """For each row with a Running on, the modes that it may be in: one for each line."""
        work, members = self.work, members_of(self.lines)
        claims, idle = {}, []
        for row, name in enumerate(self.book.orders["Running on"]):
            if name is None or not self.book.planned[row]:
                continue
            named = (work.lines.index(name),) if name in work.lines else members.get(name, ())
            operations = self._under_way(row, match)
            able = ([m for m in self._modes(o) if self._line(m) in named] for o in operations)
            if modes := next(filter(None, able), None):
                claims[row] = modes
            elif not operations or self._is_outside(row):
                idle.append(row)
            elif named:
                self._pass_over(row, self._unable(row, name, operations[0]))
            else:
                self._pass_over(row, f'"{name}" is not in Lines.')
        self.warnings += self.book.warning(
            idle, "Running on", "Running on is not used for {}: that step is complete or outside."
        )
        return claims

    def _under_way(self, row: int, match: Match | None) -> list[int]:
        """The operations that may be the running one, likeliest first.

        That is the first lot's at the order's Step. Where Routes has Done, there is no one Step:
        it is any lot's next operation, or else a later one that is part done. The lots come in the
        order in which the last plan had them.
        """
        work, route = self.work, self.routes[row]
        own = np.arange(*np.searchsorted(work.row, [row, row + 1]))
        if match:
            starts = [past.start if (past := match.past(each)) else None for each in own.tolist()]
            own = own[np.lexsort((np.array(starts, float), ~work.is_part_done[own]))]
        if route[0].done is None:
            reached = self.book.orders["Step"][row]
            found = own[work.step[own] == (route[0].number if reached is None else reached)][:1]
        else:
            is_next = own == work.first[work.job[own]]
            found = np.append(own[is_next], own[~is_next & work.is_part_done[own]])
        return list(map(int, found))

    def _is_outside(self, row: int) -> bool:
        """Whether Done in Routes has some of the order at an outside step."""
        route, quantity = self.routes[row], self.book.orders["Quantity"][row]
        if route[0].done is None:
            return False
        through = [quantity, *(min(step.done or 0, quantity) for step in route)]
        return any(not s.choices and through[at + 1] < through[at] for at, s in enumerate(route))

    def _unable(self, row: int, name: str, operation: int) -> str:
        work, what = self.work, self.book.names[row]
        if len(self.routes[row]) > 1:
            what = f"step {figure(work.step[operation])} of {what}"
        able = listed([work.lines[self._line(mode)] for mode in self._modes(operation)])
        return f"{name} cannot do {what}. Only {able} can."

    def _pass_over(self, row: int, reason: str) -> None:
        message = f"Running on is not used for {self.book.names[row]}: {reason}"
        self.warnings.append(Fault(message, "Orders", row, "Running on"))

    def _likelihood(self, mode: int, match: Match | None) -> tuple[bool, ...]:
        """Of a group's members: the one that Frozen gives it, one that Frozen leaves alone, the one
        in the last plan, one that is open, one that is set up for it."""
        line = self._line(mode)
        first = next((gene for gene in self.frozen if self._line(gene) == line), None)
        planned = match is not None and match.gene(self._operation(mode), self.work) == mode
        set_up = self.lines["Set up for"][line] == self.book.orders["Product"][self._row(mode)]
        return first == mode, first is None, planned, not self.closed[line], set_up

    def _waits(self, operation: int) -> bool:
        work, job = self.work, self.work.job[operation]
        return bool(job in self._waiting or work.lead[operation] or operation != work.first[job])

    def _can_go_on(self, mode: int) -> bool:
        is_free = self.released[self._row(mode)] and not self.closed[self._line(mode)]
        return bool(is_free) and not self._waits(self._operation(mode))

    def _has_tool(self, mode: int) -> bool:
        """Takes the tool for this line, unless other lines have all that there are of it."""
        tool, line = int(self.work.tool[self._operation(mode)]), self._line(mode)
        if tool < 0:
            return True
        holders = self._lines_with_tool.setdefault(tool, [])
        holders += [line] * (line not in holders and len(holders) < int(self.work.tool_count[tool]))
        return line in holders

    def _frozen_ahead(self, mode: int) -> bool:
        """Whether Frozen has it on another line, or other work first on its line or its tool."""
        operation = self._operation(mode)
        for gene in self.frozen:
            other = self._operation(gene)
            shares_tool = self.work.sole_tool[other] == self.work.sole_tool[operation] >= 0
            if other == operation or self._line(gene) == self._line(mode) or shares_tool:
                return gene != mode
        return False

    def _go_before_frozen(self, mode: int) -> None:
        others = [gene for gene in self.frozen if self._operation(gene) != self._operation(mode)]
        self.frozen[:] = [mode, *others]
        row, line = self._row(mode), self.work.lines[self._line(mode)]
        message = f"{self.book.names[row]} is running on {line}, so it goes first, before Frozen."
        self.warnings.append(Fault(message, "Orders", row, "Running on"))

    def _modes(self, operation: int) -> range:
        return range(*self.work.first_mode[operation : operation + 2])

    def _operation(self, mode: int) -> int:
        return int(self.work.modes.operation[mode])

    def _line(self, mode: int) -> int:
        return int(self.work.modes.line[mode])

    def _row(self, mode: int) -> int:
        return int(self.work.row[self._operation(mode)])


def supplied_first(work: Work, stock: Stock) -> Work:
    """Running work that lacks a component is listed last, so that it holds up none of the rest."""
    hours = stock.soonest(len(work.job))[work.modes.operation[work.running]]
    return replace(work, running=work.running[np.argsort(hours, kind="stable")])


def starved(work: Work, stock: Stock, start: dt.date | None, now: float) -> Iterator[Fault]:
    """A warning for the first job under way that must wait for a component, with its line."""
    operations = work.modes.operation[np.append(work.running, work.begun)]
    hours, components = stock.awaited(operations)
    for at in np.flatnonzero(hours > now)[:1]:
        message = (
            f"Until {moment(hours[at], start)} there is too little {stock.names[components[at]]} "
            f"for the rest of {work.step_name(operations[at])}, which is under way. Its line and "
            "its people wait with it. Correct Deliveries, "
            "or give the order that Release, so that other work can go first."
        )
        yield Fault(message, "Orders", int(work.row[operations[at]]), "Order")


def part_done_genes(work: Work, lines: Columns, products: Columns, planned: Ints) -> Ints:
    """Each part-done step that is not yet placed, on the line where it is likeliest to be: that of
    the `planned` genes, one that is set up for it, or a free one, the quickest first."""
    placed = np.append(work.running, work.begun)
    taken, found = set(work.modes.line[placed].tolist()), []
    operations = np.setdiff1d(np.flatnonzero(work.is_part_done), work.modes.operation[placed])
    position = {gene: at for at, gene in enumerate(planned.tolist())}
    for operation in sorted(operations.tolist(), key=np.diff(work.first_mode).__getitem__):
        product = products["Product"][work.product[operation]]
        *_, gene = min(
            (
                position.get(mode, len(position)),
                lines["Set up for"][work.modes.line[mode]] != product,
                work.modes.line[mode] in taken,
                work.modes.hours[mode],
                mode,
            )
            for mode in range(*work.first_mode[operation : operation + 2])
        )
        taken.add(work.modes.line[gene])
        found.append(gene)
    return np.array(sorted(found, key=lambda gene: position.get(gene, len(position))), np.int64)
