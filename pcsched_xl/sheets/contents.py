"""All that some of the planner's cells hold, taken down so that it can be put back."""

from itertools import groupby
from typing import NamedTuple

from pcsched.model.values import is_blank
from pcsched_xl.engine import is_headless, set_cached
from pcsched_xl.excel.port import Port, Rows, Spot
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.own_tables import set_formats
from pcsched_xl.sheets.writing.overwriting import overwrite
from pcsched_xl.sheets.writing.publish import as_typed
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.values import ERRORS, UNCALCULATED


class Contents(NamedTuple):
    """`values` have dates as their numbers. `entries` are the row, the column and the text of
    each formula and error. `formats` are runs of one number format down each column."""

    corner: str
    values: Rows
    entries: list[tuple[int, int, str]]
    formats: list[list[tuple[str, int]]]

    @classmethod
    def of(cls, port: Port, spot: Spot) -> "Contents":
        values = [list(map(_plain, row)) for row in port.stored(*spot)]
        entries = []
        for row, texts in enumerate(port.formulas(*spot)):
            for at, (text, value) in enumerate(zip(texts, values[row], strict=True)):
                # Text that starts with "=" reads the same as a value and as a formula.
                if str(text).startswith("=") and text != value:
                    entries.append((row, at, text))
                elif value in ERRORS:
                    entries.append((row, at, value))
        formats = [
            [(code, len([*run])) for code, run in groupby(codes)] for codes in _formats(port, spot)
        ]
        return cls(spot.area._replace(rows=1, columns=1).address(), values, entries, formats)

    def area_at(self, spot: Spot) -> Area:
        return spot.area._replace(rows=len(self.values), columns=len(self.values[0]))

    def check_room(self, port: Port, spot: Spot) -> None:
        """Raises `Refusal` if they would cover anything outside the `spot` that they replace."""
        sheet, both = spot.name, spot.area.union(self.area_at(spot))
        texts = (text for row in port.formulas(sheet, both) for text in row)
        for cell, text in zip(both.cells(), texts, strict=True):
            if not is_blank(text) and not spot.area.holds(Area(*cell)):
                message = "The table needs this cell to be as it was. Clear it, and Undo again."
                raise Refusal([Notice(message, Cell(sheet, Area(*cell).address()))])

    def put(self, port: Port, spot: Spot) -> None:
        """In place of what is at `spot`."""
        (sheet, old), new = spot, self.area_at(spot)
        both, entries = old.union(new), self.entries
        if entries and self.corner != Area(*old[:2]).address():
            told = "These cells have moved, so their formulas were put back as plain values."
            port.notices.append(Notice(told, Cell(sheet, Area(*old[:2]).address())))
            entries = []
        port.show_all_rows(sheet)
        port.fit_looks(sheet, old, new)
        self._put_formats(port, Spot(sheet, new))
        if new.columns < old.columns:  # An Excel table would fill in a header that is cleared.
            port.resize_table(sheet, old, new)
        rows = [[None if v in (*ERRORS, UNCALCULATED) else v for v in row] for row in self.values]
        rows = [row + [None] * (both.columns - new.columns) for row in rows]
        rows += [[None] * both.columns for _ in range(both.rows - new.rows)]
        overwrite(port, sheet, [(both, rows)], old, new)
        if not entries:
            return
        typed = [list(map(as_typed, row)) for row in rows]
        for row, at, text in entries:
            typed[row][at] = text
        port.write(sheet, both, typed)
        for row, at, text in entries if is_headless(port.book) else ():
            if text.startswith("=") and self.values[row][at] != UNCALCULATED:
                cell = port.book.sheets[sheet].range((new.row + row, new.column + at))
                set_cached(cell, self.values[row][at])

    def _put_formats(self, port: Port, spot: Spot) -> None:
        wanted = {}
        for at, (runs, now) in enumerate(zip(self.formats, _formats(port, spot), strict=True)):
            codes = (code for code, length in runs for _ in range(length))
            for row, (code, present) in enumerate(zip(codes, now, strict=True)):
                if code != present:
                    wanted[Area(spot.area.row + row, spot.area.column + at)] = code
        set_formats(port, spot.name, wanted)


def _formats(port: Port, spot: Spot) -> list[list[str]]:
    sheet, area = spot
    columns = (area._replace(column=column, columns=1) for column in area.column_numbers)
    return [port.number_formats(sheet, column) for column in columns]


def _plain(value: object) -> object:
    return value if value is None or isinstance(value, str | bool) else float(value)  # type: ignore[arg-type]
