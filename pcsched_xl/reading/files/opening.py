"""A table from a file of any kind. The kind goes by the content: exports often misname."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from pcsched.wording import listed
from pcsched_xl.engine import open_book
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.files.delimited import read_delimited
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import HEADER_DEPTH, best_score
from pcsched_xl.reading.headers.shapes import FROZEN, Shape, guess
from pcsched_xl.reading.headers.words import header_key, words_of
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.text import tidy
from pcsched_xl.reading.tables.growth import table_area
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.kinds import kind_of

MAX_FILE_BYTES = 100 * limits.MEGABYTE

_Head = Callable[[str], list[list[object]]]


class SheetRule(NamedTuple):
    """The sheet that the planner has named for a table, and where they did: a flag or a cell."""

    name: str
    place: Place


class Files(ExitStack):
    """Keeps each workbook open until it is left, since one may hold several tables."""

    def __init__(self) -> None:
        super().__init__()
        self._books: dict[Path, Cells] = {}

    def grid(
        self,
        path: Path,
        shape: Shape,
        told: SheetRule | None,
        resources: Sequence[str],
        findings: Findings,
    ) -> Grid:
        """The part of a text file or a spreadsheet that holds a table of this shape."""
        data = _bytes(path)
        kind = kind_of(data, path.name)
        if kind == "text":
            if told and told.place.cell is None:
                raise Refusal([told.place.notice(f"{path.name} is a text file, with no sheets.")])
            return read_delimited(data, path.name, findings, shape)
        if kind == "xlsx":
            if path not in self._books:
                self._books[path] = Cells(self.enter_context(open_book(path)), path.name)
            return _from_workbook(self._books[path], shape, told, resources, findings)
        from pcsched_xl.reading.files.foreign import Foreign  # its libraries are seldom needed

        other = Foreign(data, kind, path.name)
        sheet, was_chosen = _told_sheet(told, other.sheets, path.name), True
        if sheet is None:
            sheet, was_chosen = _best_sheet(
                other.visible, other.sheets, other.head, shape, path.name
            )
        grid = other.grid(sheet)
        grid.was_chosen = was_chosen
        return grid

    def every_grid(self, path: Path) -> list[Grid]:
        """All of a text file, or of each sheet that shows, for a table of any shape."""
        data = _bytes(path)
        if (kind := kind_of(data, path.name)) == "text":
            return [read_delimited(data, path.name, Findings(), FROZEN)]  # no header sways it
        if kind == "xlsx":
            cells = Cells(self.enter_context(open_book(path)), path.name)
            return [cells.grid(cells.used(name)) for name, s in cells.sheets.items() if s.visible]
        from pcsched_xl.reading.files.foreign import Foreign

        return list(map((other := Foreign(data, kind, path.name)).grid, other.visible))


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
    cells: Cells, shape: Shape, told: SheetRule | None, resources: Sequence[str], findings: Findings
) -> Grid:
    def head(sheet: str) -> list[list[object]]:
        used = cells.used(sheet)
        return cells.grid(Region(sheet, used.top, 1, used.top + HEADER_DEPTH, used.right)).rows

    file, names = cells.file or "", Names(cells, findings)
    names.look_up([shape.name], tables=True)
    area, sheet = names.area(shape.name), _told_sheet(told, list(cells.sheets), file)
    was_chosen = sheet is not None
    if sheet is None and area is None:
        visible = [name for name, each in cells.sheets.items() if each.visible]
        sheet, was_chosen = _best_sheet(visible, cells.sheets, head, shape, file)
    if area is None or sheet not in (None, area.sheet):
        area = cells.used(str(sheet))
    if shape.name == "Changeovers" or shape.order:  # these may have no headers to go by
        grid = cells.grid(area)
    else:
        grid = cells.grid(table_area(area, shape, names, findings, resources))
    grid.was_chosen = was_chosen
    return grid


def _told_sheet(told: SheetRule | None, sheets: Sequence[str], file: str) -> str | None:
    """A sheet that is only remembered is not asked of a file that has just one."""
    if told is None:
        return None
    for sheet in sheets:
        if tidy(sheet).casefold() == tidy(told.name).casefold():
            return sheet
    if told.place.cell and len(sheets) == 1:
        return None
    found = listed([f'"{sheet}"' for sheet in sheets], most=40)
    raise Refusal([told.place.notice(f'{file} has no sheet "{told.name}". It has {found}.')])


def _best_sheet(
    visible: Iterable[str], sheets: Iterable[str], head: _Head, shape: Shape, file: str
) -> tuple[str, bool]:
    """The sheet that bears the table's name, or else the one with its fullest header.

    Also whether it had a rival with enough of the headers.
    """
    shown, merits, whole = set(visible), {}, set()
    for sheet in sheets:
        score = best_score(head(sheet), shape)
        is_named = header_key(sheet) == header_key(shape.name)
        if score >= len(shape.needed) or shape.name == "Changeovers" or shape.order:
            whole.add(sheet)
        # As "Machine info" is for the lines. One column may be all that their header has.
        meant = [guess(word, shape) for word in words_of(sheet)]
        is_called = is_named or any(each and each[0] == shape.key for each in meant)
        is_sure = is_named and sheet in whole and sheet in shown
        merits[sheet] = (is_sure, score, sheet in shown, is_named, is_called)
    if not merits:
        raise Refusal(f"{file} has no sheets.")
    best = [sheet for sheet, merit in merits.items() if merit == max(merits.values())]
    if len(best) > 1 and (merits[best[0]][1] or shape.order):
        raise Refusal(
            f'{file} could have its table of {shape.item}s on both "{best[0]}" and "{best[1]}". '
            f'Rename the right sheet {shape.name}, or give --sheet "{shape.name.lower()}=SHEET".'
        )
    return best[0], len(whole) > 1 and not merits[best[0]][0]
