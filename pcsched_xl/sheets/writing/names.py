"""The workbook-level names that our sheets keep."""

from typing import NamedTuple

import xlwings as xw

from pcsched_xl.excel.port import Rows, Spot
from pcsched_xl.excel.ports import port_of
from pcsched_xl.xlsx.address import Area, split_sheet


class Name(NamedTuple):
    refers_to: str


def find_name(book: xw.Book, title: str) -> Name | None:
    """The workbook's own name. A copy of a sheet gets twins of its names, which do not count."""
    found = port_of(book).definitions(title)
    return next((Name(f"={each.formula}") for each in found if not each.is_local), None)


def named_spot(book: xw.Book, title: str) -> Spot | None:
    """The cells of a name, or None if it is absent, broken or not a plain address."""
    name = find_name(book, title)
    sheet, address = split_sheet(name.refers_to.removeprefix("=") if name else "")
    try:
        area = Area.parse(address)
    except ValueError:
        return None
    found = sheet and port_of(book).find_sheet(sheet)
    return Spot(found, area) if found else None


def spot_values(book: xw.Book, spot: Spot) -> Rows:
    """The values in some cells. Of whole rows or columns, only the part that is in use."""
    port, area = port_of(book), spot.area
    if area.rows * area.columns > 20_000:
        used = port.used(spot.name).union(Area(area.row, area.column))
        rows, columns = used.last_row - area.row + 1, used.last_column - area.column + 1
        area = area._replace(rows=min(area.rows, rows), columns=min(area.columns, columns))
    return port.peek(spot.name, area)


def define_name(book: xw.Book, title: str, formula: str | None) -> None:
    """Point a name somewhere, or with None remove it. Formulas that use it follow it."""
    port_of(book).define(title, formula and formula.removeprefix("="))
