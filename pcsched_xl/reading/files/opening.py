"""A product table from a file of any kind. The kind goes by the content: exports often misname."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pcsched_xl.engine import open_book
from pcsched_xl.notices import Refusal
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.files.delimited import read_delimited
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers import HEADER_DEPTH, header_key, header_score
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.ranges.growth import products_grid
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.kinds import kind_of

MAX_FILE_BYTES = 100 * limits.MEGABYTE


@contextmanager
def open_table(path: Path, resources: Sequence[str], findings: Findings) -> Iterator[Grid]:
    """The part of a CSV, TSV, .xlsx, .xlsm, .xls, .xlsb or .ods file that holds the products."""
    data = _bytes(path)
    kind = kind_of(data, path.name)
    if kind == "text":
        yield read_delimited(data, path.name, findings)
    elif kind == "xlsx":
        with open_book(path) as book:
            yield _from_workbook(Cells(book, path.name), resources, findings)
    else:
        from pcsched_xl.reading.files.foreign import Foreign  # its libraries are seldom needed

        other = Foreign(data, kind, path.name)
        yield other.grid(_best_sheet(other.visible, other.sheets, other.head, path.name))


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


def _from_workbook(cells: Cells, resources: Sequence[str], findings: Findings) -> Grid:
    names = Names(cells, findings)
    names.look_up(["Products"], tables=True)
    if area := names.area("Products"):
        return products_grid(area, resources, names, findings)

    def head(sheet: str) -> list[list[object]]:
        used = cells.used(sheet)
        return cells.grid(Region(sheet, used.top, 1, used.top + HEADER_DEPTH, used.right)).rows

    visible = [name for name, sheet in cells.sheets.items() if sheet.visible]
    sheet = _best_sheet(visible, cells.sheets, head, cells.file or "")
    return products_grid(cells.used(sheet), resources, names, findings)


def _best_sheet(
    visible: Iterable[str],
    sheets: Iterable[str],
    head: Callable[[str], list[list[object]]],
    file: str,
) -> str:
    """The sheet with the fullest product header; a visible one, then one called Products."""
    shown = set(visible)
    merits = {
        sheet: (max(map(header_score, head(sheet)), default=0), sheet in shown) for sheet in sheets
    }
    if not merits:
        raise Refusal(f"{file} has no sheets.")
    best = [sheet for sheet, merit in merits.items() if merit == max(merits.values())]
    best = [sheet for sheet in best if header_key(sheet) == "products"] or best
    if len(best) > 1 and merits[best[0]][0] >= 2:
        raise Refusal(
            f'{file} has a product table on both "{best[0]}" and "{best[1]}". '
            "Rename the right sheet Products."
        )
    return best[0]
