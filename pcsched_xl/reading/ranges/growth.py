"""Named ranges do not grow as people type beside them. These functions take in what was typed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile

from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import (
    HEADER_DEPTH,
    find_header,
    header_key,
    header_score,
    match_headers,
    meaning,
    near_miss,
)
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.text import is_blank, quote
from pcsched_xl.reading.products.rows import looks_like_product, may_be_product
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


def products_grid(area: Region, resources: Sequence[str], names: Names, findings: Findings) -> Grid:
    """The product table: its range, a header just above it, and what was typed beside or below."""
    cells = names.cells
    top = max(area.top, cells.used(area.sheet).top)
    head = cells.grid(replace(area, bottom=min(area.bottom, top + 4 * HEADER_DEPTH)))
    if find_header(head) is None and area.top > 1:
        above = cells.grid(replace(area, top=area.top - 1, bottom=area.top - 1))
        if above.rows and header_score(above.rows[0]) >= 2:
            head, area = above, replace(area, top=area.top - 1)
    header = find_header(head)
    if header is None:
        return head
    area = replace(area, right=area.left + head.width - 1)  # only what has a header is read
    layout = match_headers(head, header, resources, Findings())
    wanted = {header_key(name) for name in resources if name not in layout.resources}

    def is_column(cell: list[object]) -> bool:
        found = meaning(cell[0]) or near_miss(cell[0])
        return header_key(cell[0]) in wanted or bool(found and found[0] not in layout.columns)

    is_product = partial(looks_like_product, layout=layout)
    might = partial(may_be_product, layout=layout)
    area = grown_right("Products", area, head.numbers[header], is_column, names, findings)
    return cells.grid(grown_down("Products", area, is_product, names, findings, might))


def _free(area: Region, name: str, names: Names, *, down: bool) -> Region:
    """The area, stopped short of any other input."""
    for other in names.others(name):
        if other.meets(area):
            area = (
                replace(area, bottom=other.top - 1) if down else replace(area, right=other.left - 1)
            )
    return area
