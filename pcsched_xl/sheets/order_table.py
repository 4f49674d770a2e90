"""Putting fresh orders into the planner's own Orders table."""

import re
from collections import defaultdict, deque
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import xlwings as xw

from pcsched.model.values import as_name, is_blank
from pcsched_xl.excel.port import Port, Rows, Spot
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.tables import write_table
from pcsched_xl.sheets.writing.overwriting import overwrite
from pcsched_xl.sheets.writing.ownership import NEWEST_FORMAT, Sheets
from pcsched_xl.sheets.writing.publish import Block
from pcsched_xl.xlsx.address import Area, split_sheet

ORDERS = "Orders"
Layout = tuple[str, Area, list[object]]
"""A table's sheet, its cells from the header down, and the plain name of each column."""

# A header that says so has its values converted when they are read. Fresh ones already are.
_CONVERTED = re.compile(r"\d|week|month|\bper\b|/|min|sec|[(\[]s\b", re.IGNORECASE)
_CONVERTIBLE = ("Price", "Deadline", "Release", "Total hours", "Setup")


@dataclass(frozen=True, eq=False)
class Refresh:
    """The `fresh` orders, to go in place of the `old` rows under `headers`.

    A column that only the old table has is the planner's own, and follows its order.
    `titles` are the headers as typed.
    """

    fresh: pd.DataFrame
    spot: Spot | None
    headers: list[str]
    titles: list[object]
    old: Rows

    @classmethod
    def of(
        cls, book: xw.Book, layout: Layout | None, titles: list[object], fresh: pd.DataFrame
    ) -> "Refresh":
        if layout is None:
            return cls(fresh, None, [], [], [])
        sheet, area, names = layout
        headers = [_text(name) for name in names] + [""] * (area.columns - len(names))
        _, *rows = port_of(book).values(sheet, area)
        return cls(fresh, Spot(sheet, area), headers, titles, rows)

    @cached_property
    def matches(self) -> list[int | None]:
        """For each fresh row, the old one with its order and product, if there is one."""
        waiting: dict[tuple[str, str], deque[int]] = defaultdict(deque)
        names = ["Order", *["Product"] * ("Product" in self.fresh)]
        for row, key in enumerate(map(_key, *map(self._old, names))):
            waiting[key].append(row)
        keys = map(_key, *(self.fresh[name] for name in names))
        return [waiting[key].popleft() if waiting[key] else None for key in keys]

    @property
    def new(self) -> list[str]:
        orders = zip(self.fresh["Order"], self.matches, strict=True)
        return [_text(order) for order, match in orders if match is None]

    @property
    def gone(self) -> list[str]:
        matched = set(self.matches)
        orders = (order for row, order in enumerate(self._old("Order")) if row not in matched)
        return list(filter(None, map(_text, orders)))

    @cached_property
    def columns(self) -> list[tuple[str, list[object]]]:
        """The table's columns as they are to be, and then those that only the file has."""
        fresh = {str(name).casefold(): (str(name), cells) for name, cells in self.fresh.items()}
        columns = []
        for at, header in enumerate(self.headers):
            if found := fresh.pop(header.casefold(), None):
                values = found[1].tolist()
            else:
                values = [None if row is None else self.old[row][at] for row in self.matches]
                values = self._still_open(values) if header == "After" else values
            columns.append((header, values))
        columns += [(name, cells.tolist()) for name, cells in fresh.values()]
        return [(name, [_cell(name, value) for value in values]) for name, values in columns]

    @cached_property
    def own(self) -> list[int]:
        """The positions of the planner's own columns."""
        brought = {str(name).casefold() for name in self.fresh.columns}
        return [
            at for at, name in enumerate(self.headers) if name and name.casefold() not in brought
        ]

    @property
    def kept(self) -> list[str]:
        """The planner's own columns that hold anything."""
        own = (self.columns[at] for at in self.own)
        return [name for name, values in own if any(v is not None for v in values)]

    @property
    def titled(self) -> list[tuple[str, list[object]]]:
        """`columns`, with the planner's own headed as typed, which gives their unit."""
        return [
            (_text(self.titles[at]) if at in self.own else name, values)
            for at, (name, values) in enumerate(self.columns)
        ]

    def obstacle(self, port: Port) -> str | None:
        """Why the table cannot be rewritten where it is, if it cannot."""
        if self.spot is None:
            return "The workbook has no Orders table"
        sheet, old = self.spot
        both = old.union(self._area)
        for row, cells in enumerate(port.formulas(sheet, both)):
            for at, cell in enumerate(cells):
                if row >= old.rows or at >= old.columns:
                    if not is_blank(cell):
                        address = Area(old.row + row, old.column + at).address()
                        return f"Your Orders table cannot grow past {address}"
                # Text that starts with "=" reads the same as a value and as a formula.
                elif row and str(cell).startswith("=") and cell != self.old[row - 1][at]:
                    return "Your Orders table has formulas"
        if any(merge.meets(both) for merge in port.merges(sheet, both)):
            return "Your Orders table has merged cells"
        return None

    def write(self, book: xw.Book) -> None:
        """In place or, past an obstacle, on a sheet of ours. Nothing else is overwritten."""
        with holding(port_of(book)) as port:
            if self.spot and not self.obstacle(port):
                self._in_place(port, self.spot)
                Sheets(port).raise_format(NEWEST_FORMAT)
            else:
                named = {name: values for name, values in self.titled if name}
                write_table(book, ORDERS, pd.DataFrame(named, dtype=object), NEWEST_FORMAT)

    @property
    def _area(self) -> Area:
        assert self.spot is not None
        return self.spot.area._replace(rows=max(len(self.fresh), 1) + 1, columns=len(self.columns))

    def _in_place(self, port: Port, spot: Spot) -> None:
        (sheet, old), new = spot, self._area
        both = old.union(new)
        # A table that shrank from something just below it would seem to have lost a total row.
        below = Area(both.last_row + 1, old.column, 1, old.columns)
        if any(not is_blank(cell) for cell in port.formulas(sheet, below)[0]):
            new = both
        typed = port.values(sheet, both._replace(rows=1))[0]
        headers: list[Block] = [
            (Area(old.row, old.column + at), [[name]])
            for at, (name, _) in enumerate(self.columns)
            if at >= old.columns
            or (name in _CONVERTIBLE and at not in self.own and _CONVERTED.search(str(typed[at])))
        ]
        rows = list(map(list, zip(*(values for _, values in self.columns), strict=True)))
        rows += [[None] * both.columns] * (both.rows - 1 - len(rows))
        body = both._replace(row=both.row + 1, rows=len(rows))
        overwrite(port, sheet, [*headers, (body, rows)], old, new)
        for each in port.definitions(ORDERS):
            if (area := _address(each.formula)) is not None:
                top = min(area.row, new.row)  # the name may take in a title or a second header
                wider = new._replace(row=top, rows=new.last_row - top + 1)
                port.define(each.title, wider.reference(sheet))

    def _old(self, header: str) -> list[object]:
        if header not in self.headers:
            return [None] * len(self.old)
        return [row[self.headers.index(header)] for row in self.old]

    def _still_open(self, afters: list[object]) -> list[object]:
        """An order that has gone from the book is complete, and no longer holds another up."""
        gone = set(self.gone) - set(map(_text, self.fresh["Order"]))
        left: list[object] = []
        for after in afters:
            names = [name.strip() for name in re.split("[,;]", _text(after))]
            kept = ", ".join(name for name in names if name not in gone)
            left.append(kept if gone.intersection(names) else after)
        return left


def _text(value: object) -> str:
    return "" if is_blank(value) else as_name(value)


def _key(order: object, product: object = None) -> tuple[str, str]:
    return _text(order).casefold(), _text(product).casefold()


def _cell(header: str, value: object) -> object:
    if header in ("Firm", "Hold") and isinstance(value, bool):
        return "yes" if value else "no"
    return cell_value(value)


def _address(formula: str) -> Area | None:
    """The cells of a name that is a plain address."""
    try:
        return Area.parse(split_sheet(formula)[1])
    except ValueError:
        return None
