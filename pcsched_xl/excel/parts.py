"""Parts of an area: taking them from an answer about the whole, and halving to find a mix."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from pcsched_xl.excel.port import Rows
from pcsched_xl.xlsx.address import Area

T = TypeVar("T")


def part_of(rows: Rows, whole: Area, area: Area) -> Rows:
    """An area's share of the values of a `whole`, beyond which all is blank."""
    left = area.column - whole.column
    margin, first, end = (
        [None] * min(max(-left, 0), area.columns),
        max(left, 0),
        left + area.columns,
    )
    found = []
    for row in area.row_numbers:
        inside = whole.row <= row <= whole.last_row and end > 0
        values = margin + rows[row - whole.row][first:end] if inside else []
        found.append(values + [None] * (area.columns - len(values)))
    return found


def halves(area: Area) -> tuple[Area, Area]:
    if area.columns > 1:
        first = area._replace(columns=area.columns // 2)
        return first, area._replace(column=first.last_column + 1, columns=-(-area.columns // 2))
    first = area._replace(rows=area.rows // 2)
    return first, area._replace(row=first.last_row + 1, rows=-(-area.rows // 2))


def by_halves(column: Area, ask: Callable[[Area], T | None]) -> Iterator[T | None]:
    """One answer for each row. Excel answers None for a mixed range, which is then split."""
    answer = ask(column)
    if answer is not None or column.rows == 1:
        yield from [answer] * column.rows
    else:
        for half in halves(column):
            yield from by_halves(half, ask)
