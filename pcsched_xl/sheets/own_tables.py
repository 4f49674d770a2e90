"""Writing a planner's own table where it is, and nothing around it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from pcsched.model.values import is_blank
from pcsched_xl.excel.native import Coat
from pcsched_xl.excel.port import Port, Rows, Spot
from pcsched_xl.notices import Refusal
from pcsched_xl.own_table import OwnTable, Refresh, is_list, text_of
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.writing.overwriting import overwrite
from pcsched_xl.sheets.writing.publish import Block
from pcsched_xl.xlsx.address import Area, split_sheet
from pcsched_xl.xlsx.values import is_date_format, shows_date_or_time

MOMENT = "d mmm yyyy h:mm"
_Formats = dict[int, list[str]]  # by column
_LIST = ("From", "To", "Hours")
_CORNER = "From \\ To"
_MOST_LISTED = 50_000  # cells of a matrix


@dataclass(frozen=True, eq=False)
class Rewrite:
    """The `cells` that the table `name` is to hold, from the corner of the `old` one.

    The first `settled` rows are written only where they differ: the header, and rows that stay.
    `refresh` tells which of the values are the planner's own, and from which rows.
    """

    name: str
    old: OwnTable
    cells: Rows
    settled: int
    refresh: Refresh | None = None

    @classmethod
    def replacing(cls, refresh: Refresh) -> "Rewrite | None":
        """None if there is no table, or it has a form that cannot hold the fresh rows."""
        name, old, fresh = refresh.name, refresh.old, refresh.fresh
        if old is None:
            return None
        if name == "Changeovers" and not refresh.is_like_old:
            return cls._changeovers(old, fresh)
        if old.headers:
            return cls(name, old, _as_cells(refresh.columns), 1, refresh)
        fits = fresh.shape[1] == old.spot.area.columns
        return cls(name, old, _as_cells(_columns(fresh))[1:], 0) if fits else None

    @classmethod
    def appending(cls, refresh: Refresh) -> "Rewrite | None":
        """The fresh rows go below the old ones, which are not touched."""
        if (old := refresh.old) is None or not old.headers:
            return None
        blank: list[object] = [None] * len(refresh.fresh)
        columns = [
            (title, blank if at in refresh.own else values)
            for at, (title, values) in enumerate(refresh.columns)
        ]
        titles, *rows = _as_cells(columns)
        stay = [row + [None] * (len(titles) - len(row)) for row in old.rows[: old.filled]]
        for at, title in enumerate(titles[: len(old.titles)]):
            if title != old.titles[at] and not all(is_blank(row[at]) for row in stay):
                raise Refusal(
                    f'PCSched cannot add a row under the header "{old.titles[at]}" of '
                    f"{refresh.name}, as it does not convert to that unit. Type the row yourself."
                )
        return cls(refresh.name, old, [titles, *stay, *rows], 1 + len(stay))

    @classmethod
    def _changeovers(cls, old: OwnTable, fresh: pd.DataFrame) -> "Rewrite | None":
        """The planner's table keeps its form, list or matrix, whichever the file has."""
        if old.headers:
            if fresh.size > _MOST_LISTED:
                return None
            targets = fresh.columns[1:]
            pairs = [
                (source, target, hours)
                for source, *row in fresh.itertuples(index=False, name=None)
                for target, hours in zip(targets, row, strict=True)
                if not is_blank(hours)
            ]
            listed = pd.DataFrame(pairs, columns=list(_LIST), dtype=object)
            return cls.replacing(Refresh("Changeovers", listed, old, spent=["Line"]))
        if is_list(fresh):
            if fresh.shape[1] > len(_LIST) or fresh.duplicated(["From", "To"]).any():
                return None
            fresh = fresh.pivot(index="From", columns="To", values="Hours").reset_index(
                names=_CORNER
            )
        header, *rows = _as_cells(_columns(fresh))
        return cls("Changeovers", old, [[_CORNER, *header[1:]], *rows], 0)

    @property
    def area(self) -> Area:
        """A table with blank rows to spare keeps them, and so does a range with no header."""
        old, columns = self.old.spot.area, len(self.cells[0])
        is_roomy = self.old.filled < len(self.old.rows) or not self.old.headers
        rows = max(len(self.cells), old.rows if is_roomy else 2)
        return old._replace(rows=rows, columns=max(columns, old.columns))

    def obstacle(self, port: Port) -> str | None:
        """Why the table cannot be rewritten where it is, if it cannot."""
        (sheet, old), yours = self.old.spot, f"Your {self.name} table"
        both = old.union(self.area)
        rows = zip(port.formulas(sheet, both), port.values(sheet, both), strict=True)
        for row, pairs in enumerate(rows):
            for at, (cell, value) in enumerate(zip(*pairs, strict=True)):
                if row >= old.rows or at >= old.columns:
                    if not is_blank(cell):
                        address = Area(old.row + row, old.column + at).address()
                        return f"{yours} cannot grow past {address}"
                # Text that starts with "=" reads the same as a value and as a formula.
                elif row >= self.settled and str(cell).startswith("=") and cell != value:
                    return f"{yours} has formulas"
        if any(merge.meets(both) for merge in port.merges(sheet, both)):
            return f"{yours} has merged cells"
        return None

    def write(self, port: Port) -> None:
        (sheet, old), new = self.old.spot, self.area
        both = old.union(new)
        # A table that shrank from something just below it would seem to have lost a total row.
        below = Area(both.last_row + 1, old.column, 1, old.columns)
        if any(not is_blank(cell) for cell in port.formulas(sheet, below)[0]):
            new = both
        titles = [*self.old.titles, *[None] * both.columns]
        headers: list[Block] = [
            (Area(old.row, old.column + at), [[title]])
            for at, title in enumerate(self.cells[0] if self.settled else ())
            if text_of(title) != text_of(titles[at])
        ]
        rows = [row + [None] * (both.columns - len(row)) for row in self.cells[self.settled :]]
        rows += [[None] * both.columns] * (both.rows - self.settled - len(rows))
        body = both._replace(row=both.row + self.settled, rows=len(rows))
        had = _number_formats(port, sheet, body, rows)
        overwrite(port, sheet, [*headers, (body, rows)], old, new)
        port.fit_looks(sheet, old, new)
        set_formats(
            port, sheet, self._formats(body, rows, had, _number_formats(port, sheet, body, rows))
        )
        follow_table(port, self.name, Spot(sheet, new))

    def _formats(self, body: Area, rows: Rows, had: _Formats, has: _Formats) -> dict[Area, str]:
        """A format gives a number its meaning: under h:mm, 1.5 is 36 hours. So the planner's own
        numbers take theirs along to another row, and a fresh one gets none of a date or a time."""
        wanted, refresh = {}, self.refresh
        for at, codes in has.items():
            for n, (row, present) in enumerate(zip(rows, codes, strict=True)):
                code = present
                if isinstance(row[at], dt.date):
                    code = present if is_date_format(present) else _day_or_moment(row[at])
                elif not _is_number(row[at]):
                    continue
                elif refresh and at in refresh.own and (was := refresh.matches[n]) is not None:
                    code = had[at][was]
                elif shows_date_or_time(present):
                    code = "General"
                if code != present:
                    wanted[Area(body.row + n, body.column + at)] = code
        return wanted


def _number_formats(port: Port, sheet: str, body: Area, rows: Rows) -> _Formats:
    """Of each column that has a number or a date."""
    return {
        at: port.number_formats(sheet, body._replace(column=column, columns=1))
        for at, column in enumerate(body.column_numbers)
        if any(_is_number(row[at]) or isinstance(row[at], dt.date) for row in rows)
    }


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _day_or_moment(value: dt.date) -> str:
    is_timed = isinstance(value, dt.datetime) and value.time() != dt.time()
    return MOMENT if is_timed else "d mmm yyyy"


def set_formats(port: Port, sheet: str, codes: Mapping[Area, str]) -> None:
    """Give single cells their number formats, a run down a column at a time."""
    runs: dict[str, list[Area]] = defaultdict(list)
    for cell in sorted(codes, key=lambda cell: (cell.column, cell.row)):
        areas = runs[codes[cell]]
        if areas and (areas[-1].column, areas[-1].last_row + 1) == (cell.column, cell.row):
            areas[-1] = areas[-1].union(cell)
        else:
            areas.append(cell)
    if runs:
        port.paint(sheet, [Coat("number", code, tuple(areas)) for code, areas in runs.items()])


def follow_table(port: Port, name: str, spot: Spot) -> None:
    """Make a name that is a plain address cover its table. It starts on the row that it did."""
    sheet, new = spot
    for each in port.definitions(name):
        on_sheet, address = split_sheet(each.formula)
        try:
            top = Area.parse(address).row  # that of a title, the header or the first row
        except ValueError:
            continue
        if str(on_sheet).casefold() == sheet.casefold():
            wider = new._replace(row=top, rows=max(new.last_row - top + 1, 1))
            port.define(each.title, wider.reference(sheet))


def _columns(table: pd.DataFrame) -> list[tuple[object, list[object]]]:
    return [(header, values.tolist()) for header, values in table.items()]


def _as_cells(columns: list[tuple[object, list[object]]]) -> Rows:
    """The header row, and the others."""
    cells = ([title, *(_cell(title, value) for value in values)] for title, values in columns)
    return [list(row) for row in zip(*cells, strict=True)]


def _cell(header: object, value: object) -> object:
    if header in ("Firm", "Hold") and isinstance(value, bool):
        return "yes" if value else "no"
    return cell_value(value)
