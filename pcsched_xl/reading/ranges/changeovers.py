"""Changeovers: a From, To, Hours list, or a matrix with "from" down its side and "to" on top."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pcsched.model.fields import MAX_CHANGEOVER_LABELS
from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place
from pcsched_xl.reading.cells import Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.shapes import CHANGEOVERS, Shape
from pcsched_xl.reading.headers.words import time_unit
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory, names_nothing, parse_name
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, is_dash, quote
from pcsched_xl.reading.parsing.values import require_value
from pcsched_xl.reading.tables.columns import as_seen, read_column, style_of
from pcsched_xl.reading.tables.growth import grown_down, grown_right
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.told import check_rules

_HEAD = 10  # rows
_NOT_A_LIST = (
    "No column is read as From, or none as To. If this is a matrix, it takes no --column or "
    '--skip: put any unit in its corner, as in "From \\ To (min)".'
)
_LABEL = Field("A changeover label", "", "", "", Kind.TEXT, "")
_HOURS = Field("The changeover", "", "", "h", Kind.HOURS, "", blank="the general value")


@dataclass
class Matrix:
    """The clean `hours`, with the positions in the grid of its rows and of its labelled columns."""

    hours: pd.DataFrame
    grid: Grid
    header: int
    rows: list[int]
    columns: dict[str, int]

    def place(self, row: int | None, column: str | None) -> Place:
        at = self.columns.get(column or "", 0)
        return self.grid.place(self.header if row is None else self.rows[row], at)

    def frame(self) -> pd.DataFrame:
        return self.hours

    def whole(self) -> pd.DataFrame:
        """For a sheet, with the "from" labels as its first column."""
        table = self.hours.astype(object).where(self.hours.notna(), None)
        return table.reset_index(names="From \\ To" if "From" in table else "From")


def read_changeovers(
    origins: Origins, labels: Directory, lines: Directory
) -> Table | Matrix | None:
    """None where there are no hours. `labels` are the products, families and "Start"."""
    names, findings, shape = origins.names, origins.findings, origins.shape(CHANGEOVERS)
    if "Changeovers" in origins.files:
        grid, errors = origins.grid(shape), len(findings.errors)
        assert grid is not None
        found: Table | Matrix | None
        if _is_list(grid, shape, labels):
            found = _list(origins.table(CHANGEOVERS), labels, lines)
        elif any(rule.is_flag for rule in shape.told.values()):
            found = None
            check_rules(Layout(grid, shape, None), findings)
            findings.error(origins.place("Changeovers"), _NOT_A_LIST)
        else:
            found = _matrix(grid, labels, origins.around(grid), findings)
        if found is None and len(findings.errors) == errors:
            findings.error(
                origins.place("Changeovers"),
                "No changeovers were found. Give the columns From, To and Hours, or a matrix with "
                '"from" down its first column and "to" along its header.',
            )
        return found
    area = names and names.area("Changeovers")
    if names is None or not area:
        if names and names.targets.get("Changeovers", [""]) != [""]:
            findings.error(Place(), "The name Changeovers must point at a block of cells.")
        return None
    top = max(area.top, names.cells.used(area.sheet).top)
    head = names.cells.grid(replace(area, bottom=min(area.bottom, top + _HEAD)))
    if _is_list(head, shape, labels):
        return _list(origins.table(CHANGEOVERS), labels, lines)

    def is_label(cells: list[object]) -> bool:
        return isinstance(cells[0], str | float | int) and parse_name(cells[0]) in labels

    if _too_large(names.cells.clipped(area), names, findings):
        return None
    area = grown_right("Changeovers", area, area.top, is_label, names, findings)
    grid = names.cells.grid(grown_down("Changeovers", area, is_label, names, findings))
    return _matrix(grid, labels, origins.style, findings)


def _is_list(grid: Grid, shape: Shape, labels: Directory) -> bool:
    """Whether one row has the headers From and To, and no product or family."""
    header = find_header(grid.rows, shape)
    if header is None or any(isinstance(t, str) and t.strip() in labels for t in header.titles[1:]):
        return False
    found = match_headers(grid, shape, header, (), Findings()).found
    return {"From", "To"} <= found.keys() and (header.top == header.bottom or "Hours" in found)


def _list(table: Table | None, labels: Directory, lines: Directory) -> Table | None:
    if table is None or not table.rows:
        return None
    for name in ("From", "To"):
        table.columns[name] = [label and labels.spell(label) for label in table.columns[name]]
    for row, line in enumerate(cells := table.columns.get("Line", [])):
        cells[row] = None if not line or names_nothing(line, "Line", lines) else lines.spell(line)
    return table


def _matrix(grid: Grid, labels: Directory, around: Style, findings: Findings) -> Matrix | None:
    filled = [at for at, row in enumerate(grid.rows) if not all(map(is_blank, row[1:]))]
    if len(filled) > 1 and _is_title(grid.rows[filled[0]], grid.rows[filled[1]], labels):
        del filled[0]
    if len(filled) < 2:
        if filled and _holds_hours(grid.rows[filled[0]], labels):
            message = 'Changeovers needs a header row with the products or families to change "to".'
            findings.error(grid.place(filled[0]), message)
        return None
    header, *rows = filled
    grid.fill_merged(rows, range(1, grid.width))
    words = [grid.rows[header][0], *(cell for row in grid.rows[:header] for cell in row)]
    unit = next(filter(None, map(time_unit, words)), 1)
    style = replace(style_of(grid, rows, range(1, grid.width), around), hours=unit)
    sources = read_column(grid, rows, 0, _LABEL, Style(), findings)
    rows = [row for row, label in zip(rows, sources, strict=True) if label]
    sources = [labels.spell(label) for label in sources if label]
    hours, targets, columns = [], [], {}
    for at in range(1, grid.width):
        if all(is_blank(grid.rows[row][at]) for row in rows):
            continue
        target, own = _header_label(grid, header, at, findings), style
        bare = re.sub(r" ?[(\[].*", "", target)
        if target not in labels and bare in labels and (each := time_unit(target)):
            target, own = bare, replace(style, hours=each)
        if target := labels.spell(target):
            hours.append(_hours(grid, rows, at, sources, target, own, findings))
            targets.append(target)
            columns[target] = at
    values = np.array(hours, float).reshape(len(targets), len(rows)).T
    return Matrix(pd.DataFrame(values, sources, targets), grid, header, rows, columns)


def _too_large(area: Region, names: Names, findings: Findings) -> bool:
    """Counts the labels alone, so that an outsize matrix is refused before it is fetched."""
    edges = (replace(area, bottom=area.top), replace(area, right=area.left))
    if max(area.bottom - area.top, area.right - area.left) > MAX_CHANGEOVER_LABELS + 1:
        for edge in edges:
            count = sum(not is_blank(cell) for row in names.cells.grid(edge).rows for cell in row)
            if count > MAX_CHANGEOVER_LABELS + 2:
                findings.error(
                    area.place,
                    f"Changeovers may name at most {MAX_CHANGEOVER_LABELS:,} products or "
                    "families. Group the products into families.",
                )
                return True
    return False


def _is_title(row: list[object], below: list[object], labels: Directory) -> bool:
    """Whether a row is a word such as "To" over the true header."""
    words, heads = ([v for v in each[1:] if not is_blank(v)] for each in (row, below))
    known = [isinstance(v, str) and parse_name(v) in labels for v in (words[0], heads[0])]
    return len(words) == 1 and isinstance(words[0], str) and known == [False, True]


def _holds_hours(row: list[object], labels: Directory) -> bool:
    numbers = [value for value in row[1:] if isinstance(value, int | float)]
    return any(parse_name(number) not in labels for number in numbers)


def _header_label(grid: Grid, header: int, at: int, findings: Findings) -> str:
    value = as_seen(grid, [header], at, _LABEL)[0]
    try:
        require_value(value)
        if is_blank(value):
            raise Unreadable("is blank, but there are hours under it. Type a product or family.")
        return parse_name(value)
    except Unreadable as error:
        findings.error(grid.place(header, at), f"{_LABEL.name} {error}")
        return ""


def _hours(
    grid: Grid,
    rows: list[int],
    at: int,
    sources: list[str],
    target: str,
    style: Style,
    findings: Findings,
) -> list[float | None]:
    if target in sources:  # people strike out the diagonal
        diagonal = grid.rows[rows[sources.index(target)]]
        if is_dash(diagonal[at]) or diagonal[at] in ("x", "X", "×"):
            diagonal[at] = 0.0

    def subject(index: int) -> str:
        return f"The changeover from {quote(sources[index])} to {quote(target)}"

    return read_column(grid, rows, at, _HOURS, style, findings, subject)
