"""The workbook-level names that our sheets keep."""

import xlwings as xw

from pcsched_xl.xlsx.address import Area, split_sheet


def find_name(book: xw.Book, title: str) -> xw.Name | None:
    if title not in book.names:
        return None
    name = book.names[title]
    if "!" not in name.name:
        return name
    # A copy of a sheet gets twins of its names, and Excel offers the active sheet's twin first.
    return next((name for name in book.names if name.name.lower() == title.lower()), None)


def named_cells(book: xw.Book, title: str) -> xw.Range | None:
    """The cells of a name, or None if it is absent, broken or not a plain address."""
    name = find_name(book, title)
    sheet, address = split_sheet((name.refers_to or "").removeprefix("=") if name else "")
    try:
        area = Area.parse(address)
    except ValueError:
        return None
    # By name: on the Mac a sheet got by looping is a position, which shifts when one is added.
    found = next((s.name for s in book.sheets if sheet and s.name.lower() == sheet.lower()), None)
    return None if found is None else cells(book.sheets[found], area)


def define_name(book: xw.Book, title: str, formula: str | None) -> None:
    """Point a name somewhere, or with None remove it. Formulas that use it follow it."""
    name = find_name(book, title)
    if formula is None:
        if name is not None:
            name.delete()
    elif name is None:
        book.names.add(title, formula)
    elif name.refers_to != formula:
        name.refers_to = formula


def cells(sheet: xw.Sheet, area: Area) -> xw.Range:
    return sheet.range((area.row, area.column), (area.last_row, area.last_column))


def area_of(found: xw.Range) -> Area:
    return Area(found.row, found.column, *found.shape)
