"""From a grid that holds a table to its clean columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import pandas as pd

from pcsched.model.values import Field, Kind
from pcsched.wording import listed
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.claims import NET
from pcsched_xl.reading.headers.layout import (
    Layout,
    flag,
    headers_found,
    resource_title,
)
from pcsched_xl.reading.headers.rules import AS_GIVEN
from pcsched_xl.reading.headers.shapes import ORDERS, PIECES_TIMED, exactly, guess
from pcsched_xl.reading.headers.unread import report_columns
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.parsing.dates import looks_like_date
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.numbers import parse_number
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, quote, tidy
from pcsched_xl.reading.parsing.values import require_value, resource_field
from pcsched_xl.reading.tables import units
from pcsched_xl.reading.tables.columns import NAME_KINDS, read_column, style_of
from pcsched_xl.reading.tables.grouped import fill_down
from pcsched_xl.reading.tables.rows import data_rows
from pcsched_xl.reading.tables.steps import has_named_steps, number_steps
from pcsched_xl.reading.tables.told import kept_rows, likely_titles

_DATE = re.compile(r"\b\d\d?[-/]\d\d?[-/]\d{4}\b")
_LONG_CODE = 1e11  # Excel would show it as 1E+11
_OPEN = ("Quantity", NET)  # on a sheet, even our own header does not silence it


@dataclass
class Table:
    """The clean `columns`, with the `rows` of the layout's grid that they came from.

    `left_out` are the rows that Leave out dropped. `positions` says where each column came from.
    """

    layout: Layout
    rows: list[int]
    style: Style
    left_out: list[int]
    columns: dict[str, list[Any]] = field(default_factory=dict)
    positions: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.positions = self.layout.resources | self.layout.columns

    def place(self, row: int | None = None, column: str | None = None) -> Place:
        """The cell of a value, or of the column's header."""
        positions = dict(self.positions)
        if "Rate" in positions:
            positions.setdefault("Labour", positions["Rate"])
        at = positions.get(column or "", positions.get(self.layout.key, 0))
        return self.layout.place(at) if row is None else self.layout.grid.place(self.rows[row], at)

    def column(self, name: str) -> list[Any]:
        """Blanks, if the table lacks it."""
        return self.columns.get(name, [None] * len(self.rows))

    def values(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """These columns, row by row."""
        return zip(*map(self.column, names), strict=True)

    def typed(self, name: str) -> list[object]:
        """A column as its cells have it."""
        return [self.layout.grid.rows[row][self.positions[name]] for row in self.rows]

    def read(self, at: int, declared: Field, findings: Findings) -> list[Any]:
        """The clean values at one position. Messages name a value by its row, once that is read."""
        layout = self.layout
        keys = self.columns.get(layout.key) if layout.shape.others_free else None

        def subject(index: int) -> str:
            return (
                f"{declared.name} of {quote(keys[index])}"
                if keys and keys[index]
                else declared.name
            )

        raw = [layout.grid.rows[row][at] for row in self.rows]
        unit = units.clock_unit(layout, at, declared)
        if unit and not any(map(looks_like_date, raw)):
            style, length = replace(self.style, hours=unit), replace(declared, kind=Kind.HOURS)
            hours = read_column(layout.grid, self.rows, at, length, style, findings, subject)
            return units.as_days(hours, declared)
        style = units.styled(layout, at, declared, self.style)
        values = read_column(layout.grid, self.rows, at, declared, style, findings, subject)
        return units.converted(layout, at, declared, raw, values, findings)

    def check(self, findings: Findings, names: Iterable[str] | None = None) -> None:
        """Report the values that are out of range, where no `Problem` is built to do so."""
        names = names or (name for name in self.layout.found if name not in self.layout.shape.idle)
        for name in filter(self.columns.__contains__, names):
            for row, value in enumerate(self.columns[name]):
                try:
                    self.layout.shape.fields[name].check(value)
                except ValueError as error:
                    if self.place(row, name) not in findings.failed:
                        findings.error(self.place(row, name), str(error))

    def keep(self, wanted: Sequence[bool]) -> None:
        """Leave out the other rows."""
        self.rows = list(compress(self.rows, wanted))
        self.columns = {name: list(compress(each, wanted)) for name, each in self.columns.items()}

    def frame(self, *, others: bool = False) -> pd.DataFrame:
        """For `Problem`. A missing column, which is reported already, is filled with zeros, or
        with the first of its choices."""
        missing = (self.layout.shape.fields[group[0]] for group in self.layout.missing)
        zeros = {each.name: [(*each.choices, 0.0)[0]] * len(self.rows) for each in missing}
        carried = {title: self._carried(at) for at, title in self._others().items() if others}
        read = {name: self._marked(name, for_sheet=False) for name in self.columns}
        return pd.DataFrame(zeros | read | carried, dtype=object)

    def titles(self) -> dict[int, str]:
        """For a sheet: the header of each column that is kept, by its position in the source."""
        layout = self.layout
        titles = self._others() | {
            at: resource_title(layout, at) for at in layout.resources.values()
        }
        titles |= {at: name for name, at in self.positions.items() if name in layout.shape.fields}
        return dict(sorted(titles.items()))

    def whole(self) -> pd.DataFrame:
        """For a sheet: every column in the source's order, those that are only carried too."""
        read = {
            at: list(map(_for_cell, self._marked(name, for_sheet=True)))
            for name, at in self.positions.items()
        }
        columns = {
            title: read[at] if at in read else self._carried(at)
            for at, title in self.titles().items()
        }
        made = (
            n for n in ("Step", "Description", "Unit") if n in self.columns.keys() - self.positions
        )
        return pd.DataFrame(columns | {name: self.columns[name] for name in made}, dtype=object)

    def _marked(self, name: str, *, for_sheet: bool) -> list[object]:
        at = self.positions.get(name, -1)
        return self.layout.grid.marked(self.rows, at, self.columns[name], for_sheet=for_sheet)

    def _carried(self, at: int) -> list[object]:
        return _other_column([self.layout.grid.rows[row][at] for row in self.rows], self.style)

    def _others(self) -> dict[int, str]:
        """The columns that are carried, by position, each under a title that will not be read."""
        layout, others = self.layout, {}
        taken = {header_key(name) or name for name in self.columns}
        on_a_sheet = exactly(
            ORDERS if layout.shape.name == "Orders" else layout.shape.plain or layout.shape
        )
        for at in sorted(set(range(layout.grid.width)) - layout.read):
            header = layout.title(at)
            if layout.is_ignored(at) or (is_blank(header) and not layout.is_filled(at)):
                continue
            title = "Column" if is_blank(header) else tidy(str(header))
            name, rank = guess(title, on_a_sheet) or (None, 0)
            if is_blank(header) or (header_key(title) or title) in taken:
                title = f"{title} {at + 1}"
            elif name and layout.grid.file and (name not in self.columns or (name, rank) == _OPEN):
                title += AS_GIVEN
            others[at] = title
            taken.add(header_key(title) or title)
        return others


def read_table(
    layout: Layout, whole_place: Place, around: Style, findings: Findings
) -> Table | None:
    """Read a table under its header, and report all that is wrong in it.

    None if there is nothing to go on.
    """
    grid, shape, header = layout.grid, layout.shape, layout.header
    if header is None:
        wanted = [" or ".join(group) for group in shape.groups]
        message = f"No header row was found. {shape.title} needs the header"
        message += f"{'s' * (len(wanted) > 1)} {listed(wanted, most=10)}."
        if grid.file and grid.rows:
            example = flag(shape, "HEADER", shape.key)
            message += (
                f" {headers_found(likely_titles(layout))} Say which is which, with {example}."
            )
        findings.error(grid.place(0) if grid.rows else whole_place, message)
        return None
    has_names = all(shape.fields[group[0]].kind not in NAME_KINDS for group in layout.missing)
    rows = data_rows(layout, findings) if has_names else []
    report_columns(layout, findings)
    if not has_names:
        return None
    table = gather(layout, rows, around, findings)
    fields = {name: (resource_field(name), at) for name, at in layout.resources.items()}
    fields |= {name: (shape.fields[name], at) for name, at in layout.columns.items()}
    for name in sorted(fields, key=lambda name: name != layout.key):
        declared, at = fields[name]
        if name != "Step" or not has_named_steps(layout):
            told = Findings() if name in shape.idle else findings
            table.columns[name] = table.read(at, declared, told)
    number_steps(table.layout, table.rows, table.columns)
    if "Labour" in shape.fields:
        _for_one_piece(table)
    return table


def _for_one_piece(table: Table) -> None:
    """Where another column says how many pieces a time is for, work it into the time."""
    layout, columns, at = table.layout, table.columns, table.positions.get("Labour")
    base, pack = map(table.column, PIECES_TIMED)
    for name in PIECES_TIMED:
        columns.pop(name, None)
        table.positions.pop(name, None)
    if at is not None and units.is_per_lot(layout.unit_title(at)) and not any(base):
        is_said = layout.grid.file or units.is_per_lot(layout.read_as(at))
        base = table.column("Lot size") if is_said else base
    for name, power in (("Labour", 1), ("Rate", -1)) if any(base) or any(pack) else ():
        for row, value in enumerate(columns.get(name, ())):
            if isinstance(value, float):
                columns[name][row] = value * ((pack[row] or 1) / (base[row] or 1)) ** power


def gather(layout: Layout, rows: list[int], around: Style, findings: Findings) -> Table:
    """A table of these rows, with no column read yet. Merged cells are filled in as they look."""
    grid, shape = layout.grid, layout.shape
    unique = layout.found.get(shape.key, []) if shape.name in ("Products", "Lines") else []
    names = {at for name, each in layout.found.items() for at in each if not shape.is_figure(name)}
    # A weekday merged across a row, as a heading is, does not run into the times beside it.
    groups = (names, layout.read - names) if shape.order else (layout.read - {*unique},)
    merged = [place for group in groups for place in grid.fill_merged(rows, group)]
    if merged and shape.others_free:
        message = (
            f"A merged cell, such as this one, counts in full for each {shape.item} that it covers."
        )
        findings.warn(merged[0], message)
    rows = kept_rows(layout, every := fill_down(layout, rows, findings), findings)
    _warn_of_hidden_rows(layout, rows, findings)
    texts = {at for name, at in layout.columns.items() if shape.fields[name].kind in NAME_KINDS}
    titles = [str(cell) for row in grid.rows[: layout.body.start] for cell in row if cell]
    around = around.refined(_DATE.findall(" ".join(titles)))  # as in "Orders at 26/02/2027"
    style = style_of(grid, every, layout.read - texts, around)
    return Table(layout, rows, style, sorted(set(every) - set(rows)))


def _warn_of_hidden_rows(layout: Layout, rows: list[int], findings: Findings) -> None:
    grid, item = layout.grid, layout.shape.item
    if not (grid.hidden and rows and layout.shape.others_free):
        return
    numbers = set(grid.hidden(grid.numbers[rows[0]], grid.numbers[rows[-1]]))
    if hidden := [row for row in rows if grid.numbers[row] in numbers]:
        count = f"1 {item} is" if len(hidden) == 1 else f"{len(hidden):,} {item}s are"
        message = f"{count} on hidden or filtered rows. Such rows are read like any other."
        findings.warn(grid.place(hidden[0]), message)


def _for_cell(value: object) -> object:
    return (", ".join(value) or None) if isinstance(value, tuple) else value


def _other_column(raw: list[object], style: Style) -> list[object]:
    """As typed, but a column of nothing but numbers becomes numbers: it may be a resource's."""
    values: list[object] = []
    for value in raw:
        try:
            require_value(value)
            if isinstance(value, int | float) and value >= _LONG_CODE and not value % 1:
                value = parse_name(value)
            elif isinstance(value, str):
                value = "\n".join(filter(None, map(tidy, value.splitlines())))
            values.append(None if is_blank(value) else value)
        except Unreadable:
            values.append(str(value))
    texts = [value for value in values if isinstance(value, str)]
    if any(re.match(r"\s*(?:0\d|\+|\d{12}|\d+[eE]\d)", text) for text in texts):  # codes
        return values
    decimal = style.refined(texts).decimal
    try:
        return [parse_number(v, decimal) if isinstance(v, str) else v for v in values]
    except Unreadable:
        return values
