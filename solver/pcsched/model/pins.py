"""Pins: finding the operations that each row means, and what is left of its Line and Start."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pcsched.model.calendar import Calendar, overlap
from pcsched.model.crews import Crews
from pcsched.model.faults import Fault
from pcsched.model.last_plan import PastPin
from pcsched.model.lines import members_of
from pcsched.model.matching import Match
from pcsched.model.orders import Book
from pcsched.model.routing import Route
from pcsched.model.tables import Columns
from pcsched.model.types import Floats, Ints
from pcsched.model.work import Pins, Work
from pcsched.wording import figure, listed

WITHOUT_ORDERS = Fault("Pins are not used, because there are no orders.", "Pins")

_Target = tuple[int, int | None, float]
"""A row of Orders, one of its lots or all of them, and a step."""


@dataclass(eq=False)
class Pinboard:
    """`hours` has each Start on the clock. With `may_add_quotes`, no rule can forbid a quote.

    `pin` leaves in `meant` what each row stood for, if that could change by another morning.
    """

    table: Columns
    hours: Floats
    book: Book
    routes: Sequence[Route]
    lines: Columns
    calendars: Sequence[Calendar | None]
    crews: Crews
    work: Work
    frozen: Ints
    match: Match | None
    now: float
    may_add_quotes: bool
    warnings: list[Fault]
    meant: list[PastPin] = field(default_factory=list)

    def pin(self) -> Work:
        """The work with its pins. One that cannot count gets a warning."""
        work, size, first_warning = self.work, len(self.work.job), len(self.warnings)
        self._pins = pins = Pins(
            astray=np.zeros(len(work.modes.line), bool),
            line_row=np.full(size, -1),
            start_row=np.full(size, -1),
            earliest=np.zeros(size),
            start=np.full(size, np.inf),
            wanted=np.zeros(size, bool),
        )
        found = [self._operations(row) for row in range(len(self.hours))]
        self._breadth = [len(each) for each in found]
        # A pin on a lot outranks one on its whole order, and else the first in the table does.
        rows = sorted(filter(found.__getitem__, range(len(found))), key=self._breadth.__getitem__)
        for row in rows:
            if self.table["Line"][row] is not None:
                self._pin_line(row, found[row])
            elif self.table["Start"][row] is None:
                self._warn(row, "Line", "has neither a Line nor a Start, so it does nothing.")
        for row in rows:
            if self.table["Start"][row] is not None:
                self._pin_start(row, found[row])
        self.warnings[first_warning:] = sorted(self.warnings[first_warning:], key=_row_of)
        if not pins.is_pinned.any():
            return work
        pins.wanted[:] = pins.is_pinned & self.may_add_quotes
        # Work that was begun and set aside goes where and when it is pinned.
        stays = ~pins.astray[work.begun] & (pins.start_row[work.modes.operation[work.begun]] < 0)
        return replace(work, pins=pins, begun=work.begun[stays])

    def _operations(self, row: int) -> list[int]:
        work, name, step = self.work, self.table["Order"][row], self.table["Step"][row]
        named = self._named.get(name) or self._named.get(name.casefold(), [])
        targets = [(at, lot, self._reached(at, lot) if step is None else step) for at, lot in named]
        if step is None or not all(self._is_whole(name, at, lot) for at, lot in named) or not named:
            targets = self._as_first_meant(row, targets)
        found = [
            operation
            for at, lot, number in targets
            for operation in self._of_row(at, lot).tolist()
            if work.step[operation] == number
        ]
        if not found:
            self._warn(row, *self._why_none(row, targets))
        return found

    @cached_property
    def _named(self) -> dict[str, list[tuple[int, int | None]]]:
        """The rows of Orders that each name stands for, by deadline, with the lot if it is one.
        A row keeps the name with its product once the order's other rows have gone."""
        book, work, named = self.book, self.work, dict[str, list[tuple[int, int | None]]]()
        lots = list(zip(work.row[work.first[:-1]], work.lot[work.first[:-1]], strict=True))
        labels = [(book.orders["Order"][row], row, None) for row in book.by_deadline]
        further: list[tuple[str, int, int | None]]
        further = [(book.names[row], row, None) for row in book.by_deadline]
        further += [(job, int(r), int(lot)) for job, (r, lot) in zip(work.jobs, lots, strict=True)]
        further += [(f"{n} {book.orders['Product'][row]}", row, None) for n, row, _ in labels]
        for name, row, lot in labels:
            named.setdefault(name, []).append((row, lot))
        for name, row, lot in further:
            named.setdefault(name, [(row, lot)])
        return {name.casefold(): rows for name, rows in named.items()} | named

    def _is_whole(self, name: str, row: int, lot: int | None) -> bool:
        return lot is None and name.casefold() == self.book.orders["Order"][row].casefold()

    def _of_row(self, row: int, lot: int | None) -> Ints:
        own = np.arange(*np.searchsorted(self.work.row, [row, row + 1]))
        return own if lot is None else own[self.work.lot[own] == lot]

    def _reached(self, row: int, lot: int | None) -> float:
        """The first step on a line that has pieces left, or -1."""
        steps = self.work.step[self._of_row(row, lot)]
        return float(steps.min()) if len(steps) else -1.0

    def _as_first_meant(self, row: int, targets: list[_Target]) -> list[_Target]:
        """A blank Step does not slide on to the next, nor a row's name to another of its order."""
        text = "|".join(str(cells[row]) for cells in self.table.values())
        if self.match and (past := self._remembered.get(text)):
            today = {then: now for now, then in self.match.rows.items()}
            targets = [(today[p.order], p.lot, p.step) for p in past if p.order in today]
            self.meant += [PastPin(text, None, None, -1.0)] * (not targets)
        self.meant += [PastPin(text, *each) for each in targets if each[2] >= 0]
        return targets

    @cached_property
    def _remembered(self) -> dict[str, list[PastPin]]:
        found: dict[str, list[PastPin]] = {}
        for each in dict.fromkeys(self.match.last.pins if self.match else ()):
            found.setdefault(each.text, []).append(each)
        return found

    def _why_none(self, row: int, targets: list[_Target]) -> tuple[str, str]:
        name, typed = self.table["Order"][row], self.table["Step"][row]
        if self.work.is_held(name) or any(self.book.on_hold[at] for at, _, _ in targets):
            return "Order", "is not used while the order is on hold."
        if not targets:
            return "Order", "has lapsed: no order or lot of that name is left to make. Delete it."
        step = max(number for _, _, number in targets)
        steps = [each for at, _, _ in targets for each in self.routes[at]]
        if typed is not None and not any(each.choices for each in steps if each.number == step):
            on_lines = [figure(n) for n in sorted({each.number for each in steps if each.choices})]
            able = f" Its steps on a line are {listed(on_lines)}." * bool(on_lines)
            return "Step", f"is not used: it has no step {figure(step)} on a line.{able}"
        if step < 0 or not any(len(self._of_row(at, lot)) for at, lot, _ in targets):
            return "Order", "has lapsed: it has no work left on any line. Delete it."
        advice = "Delete it, or type the Step that it is now for."
        return "Step", f"has lapsed: step {figure(step)} is complete. {advice}"

    def _pin_line(self, row: int, operations: list[int]) -> None:
        work, pins, name = self.work, self._pins, self.table["Line"][row]
        if name not in self._members:
            self._warn(row, "Line", f'cannot be kept: "{name}" is not in Lines.')
            return
        refusals = []
        for operation in operations:
            modes = np.arange(*work.first_mode[operation : operation + 2])
            astray = pins.astray[modes] | ~np.isin(work.modes.line[modes], self._members[name])
            earlier = pins.line_row[operation]
            if astray.all() and earlier >= 0 and self._breadth[earlier] < self._breadth[row]:
                continue
            if refusal := next(self._refusals(name, operation, modes[~astray]), None):
                refusals.append(refusal)
            elif earlier < 0 or (astray != pins.astray[modes]).any():
                pins.astray[modes], pins.line_row[operation] = astray, row
        if refusals:
            self._warn(row, "Line", f"cannot be kept: {refusals[0]}.")

    @cached_property
    def _members(self) -> dict[str, tuple[int, ...]]:
        return members_of(self.lines)

    def _refusals(self, name: str, operation: int, allowed: Ints) -> Iterator[str]:
        work, what = self.work, self.work.step_name(operation)
        able = work.modes.line[slice(*work.first_mode[operation : operation + 2])]
        if not np.isin(able, self._members[name]).any():
            yield f"{name} cannot do {what}. Only {listed([work.lines[at] for at in able])} can"
        if not len(allowed):
            other = self.table["Line"][self._pins.line_row[operation]]
            yield f"another pin puts {what} on {other}"
        for modes, words in (
            (work.running, "{} is running on {}"),
            (self.frozen, "Frozen has {} on {}"),
        ):
            for mode in np.setdiff1d(modes[work.modes.operation[modes] == operation], allowed):
                yield words.format(what, work.lines[work.modes.line[mode]])

    def _pin_start(self, row: int, operations: list[int]) -> None:
        """Of several lots or rows, the first starts then and none starts sooner."""
        work, pins, hour = self.work, self._pins, self.hours[row]
        if self._is_under_way(self.table["Order"][row], operations, hour):
            rest = "Its Line still counts." if self.table["Line"][row] else "Delete the pin."
            self._warn(row, "Start", f"has lost its Start: that step is under way. {rest}")
            return
        others = pins.start_row[operations]
        if any(
            self._breadth[at] == self._breadth[row] and self.hours[at] != hour
            for at in others[others >= 0]
        ):
            what = work.step_name(operations[0])
            self._warn(row, "Start", f"cannot be kept: another pin gives {what} another Start.")
        if len(free := np.array(operations)[others < 0]):
            pins.start_row[free], pins.earliest[free] = row, hour
            if not (pins.start[operations] == (first := self._opening(free[0], hour))).any():
                pins.start[free[0]] = first

    def _is_under_way(self, name: str, operations: list[int], hour: float) -> bool:
        """Work that was set aside may be pinned to go on later."""
        work = self.work
        if np.isin(operations, work.modes.operation[work.running]).any():
            return True
        lots_gone = work.lot[operations[0]] > 1 and name not in work.jobs
        return hour <= self.now and bool(work.is_part_done[operations].any() or lots_gone)

    def _opening(self, operation: int, hour: float) -> float:
        """A Start with no time of day means when its line opens on that day, and its crews come."""
        modes = np.arange(*self.work.first_mode[operation : operation + 2])
        modes, of_crews = modes[~self._pins.astray[modes]], (*self.crews.calendars, None)
        lines = self.work.modes.line[modes]

        def opens(line: int, crew: int) -> float:
            both = overlap(self.calendars[line], of_crews[crew])
            return float(both.start(both.worked(np.array(hour)))) if both else hour

        staffing = self.crews.staffing(lines, self.work.modes.route_row[modes])
        by_phase = np.array([list(map(opens, lines, phase.crew)) for phase in staffing])
        latest = np.where(by_phase < hour + 24, by_phase, -np.inf).max(axis=0)
        return float(min(latest[np.isfinite(latest)], default=hour)) if not hour % 24 else hour

    def _warn(self, row: int, column: str, words: str) -> None:
        message = f"The pin of {self.table['Order'][row]} {words}"
        self.warnings.append(Fault(message, "Pins", row, column))


def _row_of(fault: Fault) -> int:
    return fault.row or 0
