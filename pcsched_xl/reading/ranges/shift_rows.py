"""One row of Shifts: its days, and its hours as one or more spans, less any breaks."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.shapes import SHIFTS
from pcsched_xl.reading.headers.words import header_key, time_unit
from pcsched_xl.reading.parsing import hours
from pcsched_xl.reading.parsing.hours import Span
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, is_dash, quote, says_nothing
from pcsched_xl.reading.parsing.values import require_value
from pcsched_xl.reading.parsing.weekdays import parse_weekdays, weekday_words
from pcsched_xl.reading.tables.columns import as_seen
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.totals import WITH_TOTAL

T = TypeVar("T")

_CLOSED = (
    *("closed", "off", "dayoff", "noshift", "geschlossen", "frei", "fermé", "cerrado", "chiuso"),
    "gesloten",
)
_NOT_ZERO = r"(?i)[1-9]|yes|true|half|hour"


class ShiftRows:
    """Reads the days and hours of each row. Hours count on past midnight."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self._table, self._findings = table, findings
        layout, found = table.layout, table.layout.found
        self._cells = {
            at: as_seen(layout.grid, table.rows, at, SHIFTS.fields[name])
            if name in SHIFTS.repeats
            else [layout.grid.rows[row][at] for row in table.rows]
            for name in found
            for at in found[name]
        }
        self._words = weekday_words(self._cells[found["Weekday"][0]])
        self._told: set[int] = set()
        self._restore_times([at for name in ("From", "To") for at in found.get(name, [])])
        times = [
            cell for name in SHIFTS.repeats for at in self._at(name) for cell in self._cells[at]
        ]
        self.says_closed = any(header_key(cell) in _CLOSED for cell in times)

    def is_totals(self, row: int) -> bool:
        """Whether a row has no weekday and no times, but a sum of hours or the word for one."""
        ends = [self._cells[at][row] for name in SHIFTS.order for at in self._at(name)]
        is_bare = all(is_blank(cell) or WITH_TOTAL.search(str(cell)) for cell in ends)
        return is_bare and not any(hours.is_span(cells[row]) for cells in self._cells.values())

    def days(self, row: int) -> list[int]:
        parse = partial(parse_weekdays, beside=self._words)
        days = self._parsed(parse, row, self._at("Weekday")[0], "weekday") or []
        for at in self._at("Last weekday"):
            if days and not is_blank(self._cells[at][row]):
                last = (self._parsed(parse, row, at, "last weekday") or days)[-1]
                days = [(days[0] + step) % 7 for step in range((last - days[0]) % 7 + 1)]
        return days

    def spans(self, row: int) -> list[Span]:
        errors = len(self._findings.errors)
        typed, length = list(self._between(row, "From", "To")), self._length(row)
        typed += self._in_words(row, "Hours")
        breaks = [*self._between(row, "Break from", "Break to"), *self._in_words(row, "Break")]
        if not typed and length == 24:
            return [(0, 24)]
        whole = hours.in_sequence([span for span, _ in typed])
        spans = whole
        for span, at in breaks:
            before, spans = spans, hours.without(spans, span)
            if spans == before and not (whole and whole[0][1] <= span[0] < whole[-1][0]):
                self._findings.warn(self._place(row, at), "This break is outside its shift.")
        for span, at in typed:
            self._question(span, self._place(row, at))
        if length is not None and len(self._findings.errors) == errors:
            self._check_length(row, length, whole, spans)
        return spans

    def _between(self, row: int, begins: str, ends: str) -> Iterator[tuple[Span, int]]:
        """The spans in pairs of columns, each with the column to point at."""
        lasts = self._at(ends)
        for index, first in enumerate(self._at(begins)):
            last = lasts[index] if index < len(lasts) else None
            is_open_ended = last is None or _is_closed(self._cells[last][row])
            if is_open_ended and _is_closed(self._cells[first][row]):
                continue
            if is_open_ended and hours.is_span(self._cells[first][row]):
                spans = self._parsed(hours.parse_spans, row, first, "hours") or []
                yield from ((span, first) for span in spans)
                continue
            start = self._parsed(hours.parse_clock, row, first, f'"{begins.lower()}"')
            if start is not None and is_open_ended and (length := self._length(row)):
                yield (start, (start + length) % 24), first
            elif last is None:
                self._findings.error(self._place(row, first), f'This shift needs a "{ends}" time.')
            elif (
                end := self._parsed(hours.parse_clock, row, last, f'"{ends.lower()}"')
            ) is not None:
                yield from [((start, end), last)] if start is not None else []

    def _in_words(self, row: int, name: str) -> Iterator[tuple[Span, int]]:
        """The spans in single cells, such as "12:00-12:30"."""
        for at in self._at(name):
            value = self._cells[at][row]
            if hours.is_span(value):
                yield from (
                    (s, at) for s in self._parsed(hours.parse_spans, row, at, name.lower()) or []
                )
            elif (
                name == "Break" and at not in self._told and re.search(_NOT_ZERO, str(value or ""))
            ):
                self._told.add(at)
                layout = self._table.layout
                self._findings.warn(
                    layout.place(at),
                    f"The column {quote(layout.title(at))} does not say when the break is, so "
                    "it is not taken off the shift. Type its times, such as 12:00-12:30.",
                )

    def _length(self, row: int) -> float | None:
        """The row's number of hours, if it gives one."""
        for at in self._at("Hours"):
            if not _is_closed(self._cells[at][row]) and not hours.is_span(self._cells[at][row]):
                unit = time_unit(self._table.layout.unit_title(at)) or 1
                is_check = any(not _is_closed(self._cells[end][row]) for end in self._at("To"))
                with self._findings.lenient(is_check):
                    return self._parsed(partial(hours.parse_hours, unit=unit), row, at, "length")
        return None

    def _check_length(self, row: int, length: float, whole: list[Span], spans: list[Span]) -> None:
        place = self._place(row, self._at("Hours")[0])
        gross, net = (sum(end - start for start, end in each) for each in (whole, spans))
        if length and not whole and not self._at("From"):
            message = (
                "This shift has no starting time. Type its hours as a span, such as 6:00-14:00."
            )
            self._findings.error(place, message)
        elif min(abs(length - gross), abs(length - net)) > 0.02:
            message = (
                f"This says {length:g} h, but the row's times come to {net:g} h, which were used."
            )
            self._findings.warn(place, message)

    def _question(self, span: Span, place: Place) -> None:
        start, end = span
        if start == end == 0:
            message = (
                "A shift from 0:00 to 0:00 was read as 24 hours. For a day off, clear its times."
            )
            self._findings.warn(place, f"{message} For a whole day, type 24:00 here.")
        elif end > 0 and start - end > 0 and (start <= 12 or start - end < 8):
            advice = f" For the afternoon, type {hours.clock(end + 12)}." * (end < 12)
            self._findings.warn(
                place,
                f"A shift from {hours.clock(start)} to {hours.clock(end)} was read as "
                f"{24 + end - start:g} hours, into the next day.{advice}",
            )

    def _restore_times(self, columns: list[int]) -> None:
        """Where all times are within 0 and 1, they are Excel's, less their format."""
        values = [value for at in columns for value in self._cells[at] if not _is_closed(value)]
        shares = [value for value in values if isinstance(value, float) and 0 <= value <= 1]
        if len(shares) == len(values) and any(share % 1 for share in shares):
            for at in columns:
                self._cells[at] = list(map(hours.as_duration, self._cells[at]))

    def _parsed(self, parse: Callable[[object], T], row: int, at: int, title: str) -> T | None:
        try:
            require_value(value := self._cells[at][row])
            if is_blank(value):
                raise Unreadable("is blank, but needs a value.")
            return parse(value)
        except Unreadable as error:
            self._findings.error(self._place(row, at), f"The shift's {title} {error}")
            return None

    def _at(self, name: str) -> list[int]:
        return self._table.layout.found.get(name, [])

    def _place(self, row: int, at: int) -> Place:
        return self._table.layout.grid.place(self._table.rows[row], at)


def _is_closed(value: object) -> bool:
    return is_blank(value) or is_dash(value) or says_nothing(value) or header_key(value) in _CLOSED
