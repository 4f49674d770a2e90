"""A table from a file of any kind. The kind goes by the content: exports often misname."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pcsched_xl.engine import open_book
from pcsched_xl.notices import Refusal
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.files.delimited import read_delimited
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import HEADER_DEPTH, best_score
from pcsched_xl.reading.headers.shapes import CHANGEOVERS, Shape
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.tables.growth import table_grid
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.kinds import kind_of

MAX_FILE_BYTES = 100 * limits.MEGABYTE


@contextmanager
def open_table(
    path: Path, shape: Shape, resources: Sequence[str], findings: Findings
) -> Iterator[Grid]:
    """The part of a text file or a spreadsheet that holds a table of this shape."""
    data = _bytes(path)
    kind = kind_of(data, path.name)
    if kind == "text":
        yield read_delimited(data, path.name, findings, shape)
    elif kind == "xlsx":
        with open_book(path) as book:
            yield _from_workbook(Cells(book, path.name), shape, resources, findings)
    else:
        from pcsched_xl.reading.files.foreign import Foreign  # its libraries are seldom needed

        other = Foreign(data, kind, path.name)
        yield other.grid(_best_sheet(other.visible, other.sheets, other.head, shape, path.name))


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise Refusal(f"There is no file {path}.") from None
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise Refusal(f"{path.name} is too large: the limit is {MAX_FILE_BYTES >> 20} MB.")
    return data


def _from_workbook(
    cells: Cells, shape: Shape, resources: Sequence[str], findings: Findings
) -> Grid:
    def head(sheet: str) -> list[list[object]]:
        used = cells.used(sheet)
        return cells.grid(Region(sheet, used.top, 1, used.top + HEADER_DEPTH, used.right)).rows

    names = Names(cells, findings)
    names.look_up([shape.name], tables=True)
    if (area := names.area(shape.name)) is None:
        visible = [name for name, sheet in cells.sheets.items() if sheet.visible]
        area = cells.used(_best_sheet(visible, cells.sheets, head, shape, cells.file or ""))
    if shape is CHANGEOVERS:  # a matrix has no headers to go by
        return cells.grid(area)
    return table_grid(area, shape, names, findings, resources)


def _best_sheet(
    visible: Iterable[str],
    sheets: Iterable[str],
    head: Callable[[str], list[list[object]]],
    shape: Shape,
    file: str,
) -> str:
    """The sheet that bears the table's name, or else the one with its fullest header."""
    shown = set(visible)
    merits = {}
    for sheet in sheets:
        score = best_score(head(sheet), shape)
        is_named = header_key(sheet) == header_key(shape.name)
        is_whole = score >= len(shape.needed) or shape is CHANGEOVERS
        merits[sheet] = (is_named and is_whole and sheet in shown, score, sheet in shown, is_named)
    if not merits:
        raise Refusal(f"{file} has no sheets.")
    best = [sheet for sheet, merit in merits.items() if merit == max(merits.values())]
    if len(best) > 1 and merits[best[0]][1]:
        raise Refusal(
            f'{file} has a table of {shape.item}s on both "{best[0]}" and "{best[1]}". '
            f"Rename the right sheet {shape.name}."
        )
    return best[0]
