"""Questions that xlwings has no portable or no quick answer to, for live and headless books."""

import sys
from collections.abc import Callable, Iterator
from typing import TypeVar

import xlwings as xw

from pcsched_xl.engine.headless import is_headless
from pcsched_xl.xlsx.address import Area

T = TypeVar("T")


def uses_1904(book: xw.Book) -> bool:
    """Whether the book counts its dates from 1904."""
    if is_headless(book):
        return bool(book.api.date1904)
    return bool(book.api.date_1904.get() if sys.platform == "darwin" else book.api.Date1904)


def hidden_rows(cells: xw.Range) -> list[int]:
    """The sheet's numbers for the rows of `cells` that are hidden or filtered out."""
    if is_headless(cells.sheet.book):
        return list(cells.api.layout.hidden_rows(cells.impl.area))
    # Asked one row at a time, Excel is slow. Hidden rows have no height, which shows them at once.
    top = cells.row

    def hidden(part: xw.Range) -> bool | None:
        height, each = part.height, part[0, 0].height
        if height == 0:
            return True
        if part.shape[0] == 1 or (
            part.row_height and abs(height - each * part.shape[0]) < each / 2
        ):
            return False
        return None

    return [top + i for i, is_hidden in enumerate(_by_halves(cells[:, 0], hidden)) if is_hidden]


def number_formats(cells: xw.Range) -> list[list[str]]:
    """Each cell's number format, in rows."""
    if is_headless(cells.sheet.book):
        return list(cells.api.number_formats(cells.impl.area))
    columns = [
        [code or "General" for code in _by_halves(cells[:, i], lambda part: part.number_format)]
        for i in range(cells.shape[1])
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def merged_areas(cells: xw.Range) -> list[Area]:
    """The merged blocks that reach into `cells`, and perhaps others on the sheet."""
    if is_headless(cells.sheet.book):
        return list(cells.api.layout.merges())
    # For a range that is partly merged, Excel answers neither yes nor no.
    if cells.merge_cells is False:
        return []
    rows, columns = cells.shape
    block = cells[0, 0].merge_area
    first = Area(block.row, block.column, *block.shape)
    if first.holds(Area(cells.row, cells.column, rows, columns)):
        return [first] if block.shape != (1, 1) else []
    if columns > 1:
        halves = cells[:, : columns // 2], cells[:, columns // 2 :]
    else:
        halves = cells[: rows // 2, :], cells[rows // 2 :, :]
    return list(dict.fromkeys(area for half in halves for area in merged_areas(half)))


def tab_names(book: xw.Book) -> list[str]:
    """The names of all tabs. xlwings leaves out those that hold only a chart."""
    if is_headless(book):
        return list(book.api.tab_names)
    if sys.platform == "darwin":
        return list(book.api.sheets.name.get())
    return [sheet.Name for sheet in book.api.Sheets]


def _by_halves(column: xw.Range, ask: Callable[[xw.Range], T | None]) -> Iterator[T | None]:
    """One answer for each row. Excel answers None for a mixed range, which is then split."""
    answer, rows = ask(column), column.shape[0]
    if answer is not None or rows == 1:
        yield from [answer] * rows
    else:
        yield from _by_halves(column[: rows // 2, :], ask)
        yield from _by_halves(column[rows // 2 :, :], ask)
