"""Changeovers: a From, To, Hours list, or a matrix with "from" down its side and "to" on top."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pcsched.model.changeovers import ANY, START
from pcsched.model.values import Field, Kind
from pcsched_xl.notices import Place, Question
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.shapes import CHANGEOVERS
from pcsched_xl.reading.headers.words import time_unit
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory, names_nothing, parse_name
from pcsched_xl.reading.parsing.languages import fold
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import is_blank, is_dash, quote
from pcsched_xl.reading.tables.columns import read_column, style_of
from pcsched_xl.reading.tables.growth import grown_down, grown_right
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.told import check_rules

_NONE = (
    "No changeovers were found. Give the columns From, To and Hours, or a matrix with "
    '"from" down its first column and "to" along its header.'
)
_NOT_A_LIST = (
    "No column is read as From, or none as To. If this is a matrix, it takes no --column or "
    '--skip: put any unit in its corner, as in "From \\ To (min)".'
)
# A corner such as "To \ From", or "To" with "From" over the header. An arrow may say otherwise.
_TO_FIRST = re.compile(
    r"\W*(to|nach|vers|next)\b(?!\W*(→|>|col|across))"
    r".*\b(from|von|de|previous)\b(?! ?↓)"
)
_ANY = re.compile(r"\*+|\(?(any|all)( (products?|items?|others?))?\)?", re.IGNORECASE)
_CORNER = "From \\ To"  # a matrix has no columns, so its questions go under this header
_LONG = 8  # hours, which few changeovers take
_LABEL = Field("A changeover label", "", "", "", Kind.TEXT, "")
_HOURS = Field("The changeover", "", "", "h", Kind.HOURS, "", blank="the general value")


@dataclass
class Matrix:
    """The clean `hours` as the grid has them, with the positions of its rows and labelled columns.

    One that `is_turned` has "to" down its side.
    """

    hours: pd.DataFrame
    grid: Grid
    header: int
    rows: list[int]
    columns: list[int]
    is_turned: bool

    def place(self, row: int | None, column: str | None) -> Place:
        targets = self.hours.index if self.is_turned else self.hours.columns
        target = {label: at for at, label in enumerate(targets)}.get(column)
        down, across = (target, row) if self.is_turned else (row, target)
        at = 0 if across is None else self.columns[across]
        return self.grid.place(self.header if down is None else self.rows[down], at)

    def frame(self, *, for_sheet: bool = False) -> pd.DataFrame:
        hours = self.hours.astype(object) if self.grid.unreadable else self.hours
        for across, at in enumerate(self.columns if self.grid.unreadable else ()):
            cells = self.grid.marked(self.rows, at, [*hours.iloc[:, across]], for_sheet=for_sheet)
            hours.iloc[:, across] = np.array(cells, object)
        return hours.T if self.is_turned else hours

    def whole(self) -> pd.DataFrame:
        """For a sheet, with the "from" labels as its first column."""
        table = self.frame(for_sheet=True).astype(object)
        table = table.where(table.notna(), None)
        return table.reset_index(names=_CORNER if "From" in table else "From")


def read_changeovers(
    origins: Origins, labels: Directory, lines: Directory
) -> Table | Matrix | None:
    """None where there are no hours. `labels` are the products, families and "Start"."""
    names, findings, shape = origins.names, origins.findings, origins.shape(CHANGEOVERS)

    def is_label(cells: list[object]) -> bool:
        return isinstance(cells[0], str | float | int) and parse_name(cells[0]) in labels

    if (layout := origins.layout(CHANGEOVERS)) is None:
        if names and names.targets.get("Changeovers", [""]) != [""]:
            findings.error(Place(), "The name Changeovers must point at a block of cells.")
        return None
    errors = len(findings.errors)
    found: Table | Matrix | None = None
    if _is_list(layout, labels):
        found = _list(labels, lines, origins)
    elif any(rule.is_flag and rule.header != _CORNER for rule in shape.told.values()):
        check_rules(Layout(layout.grid, shape, None), findings)
        findings.error(origins.place("Changeovers"), _NOT_A_LIST)
    elif layout.grid.file:
        found = _matrix(origins.grid(shape) or Grid(), labels, origins)
    elif names and (area := names.area("Changeovers")):
        area = grown_right("Changeovers", area, area.top, is_label, names, findings)
        grid = names.cells.grid(grown_down("Changeovers", area, is_label, names, findings))
        found = _matrix(grid, labels, origins)
    if layout.grid.file and found is None and len(findings.errors) == errors:
        findings.error(origins.place("Changeovers"), _NONE)
    if found and not layout.grid.file and (_told_unit(origins) or 1) != 1:
        hours = found.hours.to_numpy() if isinstance(found, Matrix) else found.column("Hours")
        if (np.array(hours, float) > _LONG).any():
            text = (
                "The changeovers are still in hours. Your unit counts once you import them again."
            )
            waiting = Question("Changeovers", _CORNER, text, found.place(None, None), is_grave=True)
            origins.rulebook.waiting.append(waiting)
    return found


def _told_unit(origins: Origins) -> float | None:
    rule = origins.rulebook.rules["Changeovers"].get(_CORNER.casefold())
    return time_unit(rule.read_as) if rule and rule.is_confirmed else None


def _is_list(layout: Layout, labels: Directory) -> bool:
    """Whether one row has the headers From and To, and no product or family."""
    header, found = layout.header, layout.found
    if header is None or any(isinstance(t, str) and t.strip() in labels for t in header.titles[1:]):
        return False
    is_plain = header.top == header.bottom and bool(layout.body)
    return {"From", "To"} <= found.keys() and (is_plain or "Hours" in found)


def _list(labels: Directory, lines: Directory, origins: Origins) -> Table | None:
    table = origins.table(CHANGEOVERS)
    if table is None or not table.rows:
        return None
    for name in ("From", "To"):
        table.columns[name] = [label and _spelt(label, labels) for label in table.columns[name]]
    for row, line in enumerate(cells := table.columns.get("Line", [])):
        cells[row] = None if not line or names_nothing(line, "Line", lines) else lines.spell(line)
    was_matrix = _CORNER.casefold() in origins.rulebook.rules["Changeovers"]  # and was asked about
    if not was_matrix and (text := _one_way(table.values("From", "To"))):
        origins.findings.ask(table.layout.question(table.layout.columns["From"], text, "From"))
    return table


def _one_way(given: Iterable[tuple[str, str]]) -> str:
    """The question, if nearly every pair is given, and each in only one direction."""
    pairs = {(a, b) for a, b in given if a and b and a != b and a.casefold() != START}
    count = len({label for pair in pairs for label in pair})
    if len(pairs) < max(3, count * (count - 1) / 3) or any((b, a) in pairs for a, b in pairs):
        return ""
    one, other = map(quote, min(pairs))
    return (
        f"Changeovers has From {one} To {other}, but no pair the other way round, so those take "
        "the general changeover time. If both ways take as long, fill in the other half."
    )


def _matrix(grid: Grid, labels: Directory, origins: Origins) -> Matrix | None:
    findings, around = origins.findings, origins.around(grid)
    may_turn = bool(grid.file) or origins.rulebook.has_range  # an older plan scores as it did
    filled = [at for at, row in enumerate(grid.rows) if not all(map(is_blank, row[1:]))]
    if len(filled) > 1 and _is_title(grid.rows[filled[0]], grid.rows[filled[1]], labels):
        del filled[0]
    if len(filled) < 2:
        numbers = [v for row in filled for v in grid.rows[row][1:] if isinstance(v, int | float)]
        if any(parse_name(number) not in labels for number in numbers):
            message = 'Changeovers needs a header row with the products or families to change "to".'
            findings.error(grid.place(filled[0]), message)
        return None
    header, *rows = filled
    grid.fill_merged(rows, range(1, grid.width))
    words = [grid.rows[header][0], *(cell for row in grid.rows[:header] for cell in row)]
    unit = next(filter(None, map(time_unit, words)), _told_unit(origins) if grid.file else None)
    style = replace(style_of(grid, rows, range(1, grid.width), around), hours=unit or 1)
    sides = read_column(grid, rows, 0, _LABEL, Style(), findings)
    rows = [row for row, label in zip(rows, sides, strict=True) if label]
    sides = [_spelt(label, labels) for label in sides if label]
    is_turned = bool(_TO_FIRST.match(fold(" ".join(str(word) for word in words if word))))
    if is_turned:
        turned = '"To" runs down the side, and "From" along the top'
        if may_turn:
            findings.warn(grid.place(header), f"Changeovers was read as its corner says: {turned}.")
        else:
            text = f'Each row is read as "from". If {turned}, turn the table over.'
            findings.ask(Question("Changeovers", _CORNER, text, grid.place(header), ("Hours",)))
    is_turned &= may_turn
    hours, tops, columns = [], [], []
    for at in range(1, grid.width):
        if all(is_blank(grid.rows[row][at]) for row in rows):
            continue
        top, own = read_column(grid, [header], at, _LABEL, Style(), findings)[0] or "", style
        bare = re.sub(r" ?[(\[].*", "", top)
        if top not in labels and bare in labels and (each := time_unit(top)):
            top, own = bare, replace(style, hours=each)
        if not (top := _spelt(top, labels)):
            continue
        if top in sides:  # people strike out the diagonal
            diagonal = grid.rows[rows[sides.index(top)]]
            if is_dash(diagonal[at]) or diagonal[at] in ("x", "X", "×"):
                diagonal[at] = 0.0

        def subject(index: int, top: str = top) -> str:
            pair = (top, sides[index]) if is_turned else (sides[index], top)
            return "The changeover from {} to {}".format(*map(quote, pair))

        hours.append(read_column(grid, rows, at, _HOURS, own, findings, subject))
        tops.append(top)
        columns.append(at)
    values = np.array(hours, float).reshape(len(tops), len(rows)).T
    if grid.file and not unit and (values > _LONG).any():
        text = "The matrix has no unit of time, and was taken as hours. Is it?"
        answers = ("Hours (min)", "Hours (h)")
        findings.ask(Question("Changeovers", _CORNER, text, grid.place(header), answers, (), True))
    given = np.argwhere(~np.isnan(values))
    if 2 * len(given) <= (len(sides) + 2) * (len(tops) + 2):
        pairs = ((tops[b], sides[a]) if is_turned else (sides[a], tops[b]) for a, b in given)
        if text := _one_way(pairs):
            findings.ask(Question("Changeovers", _CORNER, text, grid.place(header), ("Hours",)))
    return Matrix(pd.DataFrame(values, sides, tops), grid, header, rows, columns, is_turned)


def _spelt(label: str, labels: Directory) -> str:
    return ANY if label not in labels and _ANY.fullmatch(label) else labels.spell(label)


def _is_title(row: list[object], below: list[object], labels: Directory) -> bool:
    """Whether a row is a word such as "To" over the true header."""
    words, heads = ([v for v in each[1:] if not is_blank(v)] for each in (row, below))
    known = [isinstance(v, str) and parse_name(v) in labels for v in (words[0], heads[0])]
    return len(words) == 1 and isinstance(words[0], str) and known == [False, True]
