"""Crews: who changes each gene over and who runs it, and in which hours they can."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsched.model.calendar import Calendar, Span, overlap
from pcsched.model.faults import Fault
from pcsched.model.fields import STAFF_COLUMNS
from pcsched.model.tables import Columns, strangers, twins
from pcsched.model.types import EPS, Floats, Ints
from pcsched.model.work import Work
from pcsched.wording import figure, listed

CREW, NEEDED, SETUP_CREW = STAFF = tuple(column.name for column in STAFF_COLUMNS)


class Phase(NamedTuple):
    """By gene: the crew of its changeover or of its run, or -1, and how many people that takes."""

    crew: Ints
    people: Floats


class Staffing(NamedTuple):
    changeover: Phase
    run: Phase


@dataclass(frozen=True, eq=False)
class Crews:
    """`on_lines` and `on_routes` have a row for each of `STAFF`, with a crew as its number and NaN
    for a blank. `on_routes` ends with a blank column, for work that has no row of Routes.

    An analysis may take one crew to be `ample`: without number, and always there.
    """

    names: tuple[str, ...]
    size: Floats
    calendars: tuple[Calendar | None, ...]
    on_lines: Floats
    on_routes: Floats
    ample: int = -1

    def staffing(self, lines: Ints, route_rows: Ints) -> Staffing:
        """Each cell of Routes outranks that of the line. Work that needs nobody has no crew."""
        if not self.names:
            nobody = Phase(np.broadcast_to(-1, len(lines)), np.broadcast_to(0.0, len(lines)))
            return Staffing(nobody, nobody)
        own = self.on_routes[:, route_rows]
        crew, needed, setter = np.where(np.isnan(own), self.on_lines[:, lines], own)
        people = np.where(np.isnan(crew), 0.0, np.where(np.isnan(needed), 1.0, needed))
        changeover = np.where(np.isnan(setter), [crew, people], [setter, np.ones(len(lines))])
        return Staffing(self._phase(*changeover), self._phase(crew, people))

    def _phase(self, crew: Floats, people: Floats) -> Phase:
        counts = (people > 0) & (crew != self.ample)
        return Phase(np.where(counts, crew, -1).astype(np.int64), people * counts)


def check_crews(crews: Columns, tables: dict[str, Columns]) -> Iterator[Fault]:
    """`tables` are Lines and Routes, as they were typed."""
    yield from twins("Crews", crews, "Crew")
    for name, table in tables.items():
        for column in (CREW, SETUP_CREW):
            yield from strangers(name, table, column, crews["Crew"], "Crews")


def idle_columns(tables: dict[str, Columns]) -> Iterator[Fault]:
    """Without Crews these columns are the planner's own, as they were before there were crews."""
    for name, table in tables.items():
        cells = ((row, c) for c in STAFF for row, cell in enumerate(table[c]) if cell is not None)
        if first := next(cells, None):
            message = (
                f"{first[1]} is not used, so people do not limit this plan. To plan with them, "
                "list each crew and its Size in the table Crews."
            )
            yield Fault(message, name, *first)


def resolve_crews(
    crews: Columns, calendars: Sequence[Calendar | None], lines: Columns, routes: Columns
) -> Crews:
    number = {name: at for at, name in enumerate(crews["Crew"])}

    def numbered(table: Columns) -> Floats:
        crew, setter = ([number.get(name) for name in table[c]] for c in (CREW, SETUP_CREW))
        return np.array([crew, table[NEEDED], setter], float)

    on_routes = np.pad(numbered(routes), ((0, 0), (0, 1)), constant_values=np.nan)
    size = np.array(crews["Size"], float)
    return Crews(tuple(number), size, tuple(calendars), numbered(lines), on_routes)


@dataclass(frozen=True, eq=False)
class Roster:
    """Checks each way in which a line is staffed: by its own row, and by each row of Routes that
    it has work from."""

    crews: Crews
    lines: Columns
    calendars: Sequence[Calendar | None]
    work: Work

    def faults(self) -> list[Fault]:
        return list(dict.fromkeys(self._faults()))

    def _faults(self) -> Iterator[Fault]:
        for line, row, column, crew, people in self._posts():
            name, size = self.crews.names[crew], self.crews.size[crew]
            where = self.lines["Line"][line]
            if people > size + EPS:
                what = "A changeover" if column == SETUP_CREW else "Work"
                message = (
                    f"{what} on {where} needs {figure(people)} of {name}, whose Size in Crews is "
                    f"only {figure(size)}. Correct one of the two."
                )
                typed = column == CREW and self._cell(line, row, NEEDED)
                yield Fault(message, *(typed or self._cell(line, row, column) or ()))
            shared = overlap(self.calendars[line], self.crews.calendars[crew])
            if shared and not shared.weekly:
                message = (
                    f"{name} is never there when {where} is open. Change the rows of one of them "
                    "in Shifts, or name another crew."
                )
                yield Fault(message, *(self._cell(line, row, column) or ()))

    def warnings(self, exceptions: Columns, spans: Sequence[Span]) -> Iterator[Fault]:
        """`spans` are the hours of each row of Exceptions."""
        yield from self._unused()
        yield from self._overstretched()
        runners = sorted({(line, crew) for line, _, c, crew, _ in self._posts() if c == CREW})
        for row, (name, span) in enumerate(zip(exceptions["Line"], spans, strict=True)):
            own = [crew for line, crew in runners if name in self.lines["Names"][line]]
            is_staffed = any(_is_open(self.crews.calendars[crew], span) for crew in own)
            if span.is_open and own and not is_staffed:
                absent = listed(list(dict.fromkeys(self.crews.names[crew] for crew in own)))
                message = (
                    f"This overtime on {name} cannot be worked without {absent}. Add a row like it "
                    "for the crew."
                )
                yield Fault(message, "Exceptions", row, "Line")

    def _unused(self) -> Iterator[Fault]:
        crews, (lines, rows) = self.crews, self._pairs()
        named = np.hstack([crews.on_lines, crews.on_routes])[[0, 2]]
        if idle := [at for at in range(len(crews.names)) if at not in named]:
            message = (
                f"No line or step needs {listed([crews.names[at] for at in idle])}. Name each crew "
                f"under {CREW} or {SETUP_CREW}, in Lines or Routes."
            )
            yield Fault(message, "Crews", idle[0], "Crew")
        lone = np.isnan(crews.on_lines[0, lines]) & np.isnan(crews.on_routes[0, rows])
        for line, row in zip(lines[lone].tolist(), rows[lone].tolist(), strict=True):
            if (cell := self._cell(line, row, NEEDED)) and (row >= 0 or line not in lines[~lone]):
                yield Fault(f"{NEEDED} is not used here, as no {CREW} is named.", *cell)
                return

    def _overstretched(self) -> Iterator[Fault]:
        crews, modes, running = self.crews, self.work.modes, self.work.running
        crew, people = crews.staffing(modes.line[running], modes.route_row[running]).run
        needed = np.bincount(crew + 1, people, len(crews.names) + 1)[1:]
        for at in np.flatnonzero(needed > crews.size + EPS).tolist():
            message = (
                f"The work that is running needs {figure(needed[at])} of {crews.names[at]}, whose "
                f"Size is {figure(crews.size[at])}. So in the plan some of it waits for the rest."
            )
            yield Fault(message, "Crews", at, "Size")

    def _pairs(self) -> tuple[Ints, Ints]:
        """Lines and rows of Routes, with -1 for none."""
        count, modes = len(self.calendars), self.work.modes
        keys = np.union1d((modes.route_row + 1) * count + modes.line, np.arange(count))
        return keys % count, keys // count - 1

    def _posts(self) -> Iterator[tuple[int, int, str, int, float]]:
        """A line, a row of Routes, the column that names a crew for them, that crew, its people."""
        lines, rows = self._pairs()
        staffing = self.crews.staffing(lines, rows)
        for column, phase in ((CREW, staffing.run), (SETUP_CREW, staffing.changeover)):
            cells = zip(*(each.tolist() for each in (lines, rows, *phase)), strict=True)
            for line, row, crew, people in cells:
                if crew >= 0 and self._cell(line, row, column):
                    yield line, row, column, crew, people

    def _cell(self, line: int, row: int, column: str) -> tuple[str, int, str] | None:
        """The cell that counts, if either is filled."""
        if not np.isnan(self.crews.on_routes[STAFF.index(column), row]):
            return "Routes", row, column
        return (
            None if self.lines[column][line] is None else ("Lines", self.lines["Row"][line], column)
        )


def _is_open(calendar: Calendar | None, span: Span) -> bool:
    return calendar is None or bool(np.diff(calendar.worked(np.array(span[:2])))[0] > EPS)
