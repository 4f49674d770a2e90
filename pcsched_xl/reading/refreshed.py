"""The tables as an import would leave them, to be read and checked before anything is written."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import repeat

import pandas as pd
import xlwings as xw

from pcsched.model.values import is_blank
from pcsched.wording import listed
from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.inputs import Locator
from pcsched_xl.notices import Place
from pcsched_xl.own_table import OwnTable, Refresh
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.entered import with_entered
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.shapes import WIDEST
from pcsched_xl.reading.own_tables import own_table
from pcsched_xl.reading.progress import lapses
from pcsched_xl.xlsx.address import Area

# What says how to take an old amount does not hold for a fresh one.
_OF_THE_AMOUNT = {"Components": ("Base quantity",), "Deliveries": ("Date", "Received")}


def refreshes_of(
    book: xw.Book, tables: Mapping[str, pd.DataFrame], findings: Findings
) -> dict[str, Refresh]:
    """What becomes of each of the workbook's tables that these files' `tables` bear on."""
    found = {
        name: refresh_of(book, name, table) for name, table in tables.items() if name in FILE_TABLES
    }
    if "Orders" in found:
        found["Orders"] = with_entered(found["Orders"], findings)
    if found.keys() & {"Orders", "Routes"}:
        orders, routes = (
            found.get(name) or _unchanged(name, own_table(book, name))
            for name in ("Orders", "Routes")
        )
        lapsed, doubted = lapses(orders, routes) if orders else ({}, [])
        if orders and lapsed:
            found["Orders"] = replace(orders, lapsed=lapsed)
        for header, rows in lapsed.items():
            moved = listed([orders.labels[row] for row in rows if orders])
            message = f"The {header} that you typed for {moved} was cleared: that step is over."
            findings.warn(Place(), message)
        if doubted:
            findings.warn(
                Place(),
                f"The file has fewer pieces done of {listed(doubted)} than before. If that is "
                "because a new step has begun, correct the Step and Running on that you typed.",
            )
    if "Orders" in tables and (undated := _undated(found["Orders"])):
        message = f"Neither the file nor your Orders table has a Deadline for {listed(undated)}."
        findings.warn(Place(), f"{message} Without one, an order is never late.")
    if "Deliveries" in found and "Stock" not in found and (lost := _lost(found["Deliveries"])):
        findings.warn(Place(), lost)
    return found


def refresh_of(book: xw.Book, name: str, fresh: pd.DataFrame) -> Refresh:
    old, shape = own_table(book, name), WIDEST[name]
    if not shape.order:
        return Refresh(name, fresh, old, spent=_OF_THE_AMOUNT.get(name, ()))
    # A short list comes from its file whole: its spans are spread out, and its breaks taken off.
    empty = [header for header in fresh if fresh[header].isna().all()]
    return Refresh(name, fresh.drop(columns=empty), old, spent=shape.fields)


def has_deadlines(book: xw.Book, name: str) -> bool:
    """Whether the workbook's table has deadlines, which a file without any would leave there."""
    table = own_table(book, name)
    return table is not None and not all(map(is_blank, table.columns.get("Deadline", ())))


def refreshed_grids(
    book: xw.Book, refreshes: Mapping[str, Refresh], in_files: Mapping[str, Locator]
) -> dict[str, Grid]:
    """Those tables that will not read as their files do, as the planner's values are in them."""
    return {
        name: _RefreshedGrid(book, refresh, in_files[name])
        for name, refresh in refreshes.items()
        if name in in_files and refresh.is_like_old and _adds_anything(refresh)
    }


def _adds_anything(refresh: Refresh) -> bool:
    """A column that is only carried reaches the schedule even if it is empty."""
    is_carried = refresh.old and refresh.own.keys() - refresh.old.units.keys()
    return bool(refresh.kept or refresh.lapsed or refresh.held_over or is_carried)


def _unchanged(name: str, old: OwnTable | None) -> Refresh | None:
    if old is None:
        return None
    keys = [key for key in ("Order", "Product") if key in old.columns]
    rows = pd.DataFrame({key: old.columns[key] for key in keys}, dtype=object)
    return Refresh(name, rows.dropna(how="all").reset_index(drop=True), old)


def _lost(deliveries: Refresh) -> str:
    """Says so if a file of purchases alone takes the place of stock, or the other way round."""
    old, new = (
        {is_blank(date) for name, date in zip(names, dates, strict=False) if not is_blank(name)}
        for table in (deliveries.old.columns if deliveries.old else {}, deliveries.merged)
        for names, dates in [(table.get("Component", ()), table.get("Date", repeat(None)))]
    )
    if not old - new:
        return ""
    what = "stock (rows with no Date)" if True in old - new else "dated deliveries"
    return (
        f"Your Deliveries table had {what}, and the file has none, so none is left. To keep stock "
        "and deliveries in two files, import the first as Stock."
    )


def _undated(orders: Refresh) -> list[str]:
    if "Deadline" in orders.fresh or not orders.old:
        return []
    if all(map(is_blank, orders.old.columns.get("Deadline", ()))):
        return []  # the reader has said that nothing is late
    return orders.new


class _RefreshedGrid(Grid):
    """Each value has the place that it came from: the planner's cell, or a line of the file."""

    def __init__(self, book: xw.Book, refresh: Refresh, in_file: Locator) -> None:
        assert refresh.old is not None
        self._cells, self._spot = Cells(book), refresh.old.spot
        rows = [list(row) for row in zip(*([t, *v] for t, v in refresh.columns), strict=True)]
        super().__init__(
            self._spot.name,
            width=len(rows[0]),
            rows=rows,
            numbers=list(range(1, len(rows) + 1)),
            in_1904=self._cells.in_1904,
        )
        self._own, self._in_file = refresh.own, in_file
        self._last_in_file = len(refresh.fresh) - refresh.held_over
        self._names = {at: name for name, at in refresh.places.items()}
        self._old_rows = [0, *(None if row is None else row + 1 for row in refresh.matches)]

    def place(self, row: int, column: int = 0) -> Place:
        (sheet, area), old = self._spot, self._old_rows[row]
        if (column in self._own or row > self._last_in_file) and old is not None:
            return Region.at(sheet, Area(area.row + old, area.column + column)).place
        return self._in_file(row - 1 if row else None, self._names.get(column))

    def number_formats(self, rows: Sequence[int], column: int) -> list[str]:
        if column not in self._own:
            return [""] * len(rows)
        sheet, area = self._spot
        codes = self._cells.port.number_formats(
            sheet, Area(area.row, area.column + column, area.rows)
        )
        return ["" if (old := self._old_rows[row]) is None else codes[old] or "" for row in rows]
