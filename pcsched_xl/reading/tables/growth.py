"""Named ranges do not grow as people type beside them. These functions take in what was typed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile

from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import HEADER_DEPTH, find_header, header_score
from pcsched_xl.reading.headers.layout import match_headers
from pcsched_xl.reading.headers.shapes import Shape, meaning, near_miss
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.text import is_blank, quote
from pcsched_xl.reading.tables.rows import looks_like_row
from pcsched_xl.xlsx.limits import COLUMNS, ROWS

Belongs = Callable[[list[object]], bool]

_LOOK_AHEAD = 5  # rows
_EXTEND = "Extend the range under Formulas > Name Manager."


def grown_down(
    name: str,
    area: Region,
    belongs: Belongs,
    names: Names,
    findings: Findings,
    might: Belongs | None = None,
) -> Region:
    """The area with the rows typed straight below it, as long as they look like its own.

    The next row gets a warning if it `might` have been meant too.
    """
    free = _free(replace(area, top=area.bottom + 1, bottom=ROWS), name, names, down=True)
    near = names.cells.grid(replace(free, bottom=min(free.bottom, area.bottom + _LOOK_AHEAD)))
    if not near.rows:
        return area
    below = names.cells.grid(free) if near.numbers[0] == free.top else near
    width = min(area.right, names.cells.used(area.sheet).right) - area.left + 1
    rows = [row + [None] * (width - len(row)) for row in below.rows]
    count = 0
    while count < len(rows) and below.numbers[count] == free.top + count and belongs(rows[count]):
        count += 1
    if count:
        what = "This row is" if count == 1 else f"The {count:,} rows from here are"
        message = f"{what} just below the range {name}, and counted as part of it. {_EXTEND}"
        findings.warn(below.place(0), message)
    for row in range(count, len(rows)):
        gap = below.numbers[row] - area.bottom - count
        test = might if might and gap == 1 else belongs
        if gap <= _LOOK_AHEAD and test(rows[row]):
            message = f"This row is outside the range {name}, and was not read. {_EXTEND}"
            findings.warn(below.place(row), message)
            break
    return replace(area, bottom=area.bottom + count)


def grown_right(
    name: str, area: Region, row: int, belongs: Belongs, names: Names, findings: Findings
) -> Region:
    """The area with the columns beside it, up to the last whose cell in `row` is its own kind."""
    free = _free(replace(area, left=area.right + 1, right=COLUMNS), name, names, down=False)
    beside = names.cells.grid(replace(free, top=row, bottom=row))
    heads = list(
        takewhile(lambda value: not is_blank(value), beside.rows[0] if beside.rows else [])
    )
    own = [at for at, head in enumerate(heads) if belongs([head])]
    if not own:
        return area
    message = f"{quote(heads[own[0]])} is just beside the range {name}, and counted as part of it."
    findings.warn(beside.place(0, own[0]), f"{message} {_EXTEND}")
    return replace(area, right=area.right + own[-1] + 1)


def head_of(area: Region, shape: Shape, names: Names) -> tuple[Region, Grid]:
    """The area with a header that lies just above it, and its first rows."""
    cells = names.cells
    top = max(area.top, cells.used(area.sheet).top)
    head = cells.grid(replace(area, bottom=min(area.bottom, top + 4 * HEADER_DEPTH)))
    if area.top > 1 and find_header(head.rows, shape) is None:
        above = cells.grid(replace(area, top=area.top - 1, bottom=area.top - 1))
        if above.rows and header_score(above.rows[0], shape) >= min(2, area.right - area.left + 1):
            return replace(area, top=area.top - 1), above
    return area, head


def table_area(
    area: Region,
    shape: Shape,
    names: Names,
    findings: Findings,
    resources: Sequence[str] = (),
    belongs: Belongs | None = None,
) -> Region:
    """A table's range, with a header just above it and what was typed beside or below.

    `belongs` tells a row of a range that may have no header. With neither, only the first rows.
    """
    area, head = head_of(area, shape, names)
    header, might = find_header(head.rows, shape), None
    if header is not None:
        if not shape.order:  # only what has a header is read
            area = replace(area, right=area.left + head.width - 1)
        layout = match_headers(head, shape, header, resources, Findings())
        wanted = {header_key(name) for name in resources if name not in layout.resources}

        def is_column(cell: list[object]) -> bool:
            name, _ = meaning(cell[0], shape) or near_miss(cell[0], shape) or ("", 0)
            is_free = name not in layout.found or name in shape.repeats
            return header_key(cell[0]) in wanted or bool(name and is_free)

        for row in {header.top, header.bottom}:
            area = grown_right(shape.name, area, head.numbers[row], is_column, names, findings)
        if belongs is None:
            belongs, might = (
                partial(looks_like_row, layout=layout, at_all=a) for a in (False, True)
            )
    if belongs is None:
        return replace(area, bottom=head.numbers[-1] if head.rows else area.top)
    return grown_down(shape.name, area, belongs, names, findings, might)


def _free(area: Region, name: str, names: Names, *, down: bool) -> Region:
    """The area, stopped short of any other input."""
    for other in names.others(name):
        if other.meets(area):
            area = (
                replace(area, bottom=other.top - 1) if down else replace(area, right=other.left - 1)
            )
    return area
