"""Opening a workbook file as an xlwings book, and the jobs that only a file needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

import xlwings as xw

from pcsched_xl.engine.book import ENGINE, Book
from pcsched_xl.xlsx.address import WHOLE_SHEET, Area


@contextmanager
def open_book(path: str | PathLike[str]) -> Iterator[xw.Book]:
    """Open a file without Excel. Nothing reaches the disk until `book.save(path)`.

    Opening, reading and saving raise `Refusal` for a file that cannot be used.
    """
    book = xw.Book(impl=Book(Path(path)))
    if ENGINE.name not in xw.engines.engines_by_name:
        xw.engines.add(xw.Engine(impl=ENGINE))
    previous = xw.engines.active
    xw.engines[ENGINE.name].activate()
    try:
        yield book
    finally:
        xw.engines.active = previous
        book.close()


def is_headless(book: xw.Book) -> bool:
    return isinstance(book.impl, Book)


def check_target(book: xw.Book, path: str | PathLike[str]) -> None:
    """Raise now the `Refusal` that saving a headless book there would raise after a long search."""
    book.api.check_target(Path(path))


def formula_cells(book: xw.Book, containing: str) -> list[xw.Range]:
    """The formulas of a headless book that contain some text, in any letter case.

    An array formula is given once, as the whole range that it fills.
    """
    found = []
    for sheet in book.sheets:
        if not sheet.api.may_contain(containing):
            continue
        grid = sheet.api.grid
        for row, column, cell in grid.within(WHOLE_SHEET):
            if cell.formula and containing.lower() in grid.formula_text(row, column).lower():
                settings = cell.formula.attributes
                is_array = settings.get("t") == "array" and "ref" in settings
                area = Area.parse(settings["ref"]) if is_array else Area(row, column)
                found.append(sheet.range(tuple(area)))
    return found


def set_cached(cells: xw.Range, value: object) -> None:
    """Store what the formula in `cells` gives: one value, or rows of them for an array formula.

    Text such as "#VALUE!" is stored as that error. Cells that the rows do not reach show #N/A.
    """
    area: Area = cells.impl.area
    for row, column in area.cells():
        item = value
        if isinstance(value, list | tuple):
            rows = value if value and isinstance(value[0], list | tuple) else [value]
            down, across = row - area.row, column - area.column
            item = rows[down][across] if down < len(rows) and across < len(rows[down]) else "#N/A"
        cells.api.set_cached(row, column, ENGINE.prepare_xl_data_element(item, None))
