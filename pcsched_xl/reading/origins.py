"""Where each table comes from: a file that was given, or else its range in the workbook."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.notices import Place
from pcsched_xl.reading.files.opening import Files, SheetRule
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.content import guess_from_values
from pcsched_xl.reading.headers.finding import Header, find_header, likely_header
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.rules import Rule, header_text
from pcsched_xl.reading.headers.shapes import ORDERS, WIDEST, Shape, exactly
from pcsched_xl.reading.mapping.answers import for_sheet
from pcsched_xl.reading.mapping.rulebook import Rulebook
from pcsched_xl.reading.mapping.stored import as_read
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.tables.growth import head_of, table_area
from pcsched_xl.reading.tables.table import Table, read_table
from pcsched_xl.reading.tables.told import check_rules, find_leave_out


@dataclass
class Origins:
    """`names` is None where there is no workbook. `style` is what the workbook has shown so far.

    `tables` are what the files have given so far. `refreshed` are tables with the workbook's own
    columns, read in place of their files. `dated` will keep their deadlines. `layouts` are of every
    table, read or refused.
    """

    names: Names | None
    files: Mapping[str, Path]
    rulebook: Rulebook
    style: Style
    findings: Findings
    refreshed: Mapping[str, Grid] = field(default_factory=dict)
    dated: Collection[str] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    layouts: list[Layout] = field(default_factory=list)
    _read: dict[str, Table] = field(default_factory=dict)
    _open: Files = field(default_factory=Files)
    _of_files: Style = field(default_factory=Style)

    @contextmanager
    def opened(self) -> Iterator["Origins"]:
        with self._open:
            yield self

    def shape(self, shape: Shape, resources: Sequence[str] = ()) -> Shape:
        """With the planner's rules. Only a Columns range lets a file's new columns be guessed."""
        if shape.name in self.files:
            is_exact = not (self.rulebook.has_range or shape.strict)
            return self.rulebook.for_file(exactly(shape, is_exact), resources)
        return exactly(shape)

    def table(self, shape: Shape, resources: Sequence[str] = ()) -> Table | None:
        """None where there is no such range, or where its faults leave nothing to go on."""
        ruled = self.shape(shape, resources)
        if shape.name in self.dated:
            ruled = replace(ruled, has_deadlines=False)
        grid = self.grid(ruled, resources)
        table = None if grid is None else self.read(grid, ruled, resources)
        if merged := self.refreshed.get(shape.name):  # the file still shows how others are written
            on_a_sheet = exactly(ORDERS if shape.name == "Orders" else shape)
            return self.read(merged, on_a_sheet, resources)
        return table

    def grid(self, shape: Shape, resources: Sequence[str] = ()) -> Grid | None:
        if shape.name in self.files:
            grid = self._file_grid(shape, resources, self.findings)
            if grid.was_chosen:
                self.rulebook.sheets[shape.name] = SheetRule(str(grid.sheet), Place())
            return grid
        if self.names and (area := self.names.area(shape.name)):
            return self.names.cells.grid(
                table_area(area, shape, self.names, self.findings, resources)
            )
        return None

    def read(self, grid: Grid, shape: Shape, resources: Sequence[str] = ()) -> Table | None:
        """What one table proves goes for those after it: in the workbook, or among the files."""
        layout = self.lay_out(grid, shape, find_header(grid.rows, shape), resources)
        table = read_table(layout, self.place(shape.name), self.around(grid), self.findings)
        if table:
            self._read[shape.name] = table
        if table and grid.file:
            self.tables[shape.name] = table
            decimal = self._of_files.decimal if table.style.assumed else table.style.decimal
            self._of_files = Style(decimal, table.style.day_first)
        elif table:
            self.style = replace(self.style, day_first=table.style.day_first)
        return table

    def lay_out(
        self, grid: Grid, shape: Shape, header: Header | None, resources: Sequence[str] = ()
    ) -> Layout:
        """By the rules, then by the headers, and then, in a file, by the values."""
        name, book, is_table = shape.name, self.rulebook, not shape.order
        if grid.file:
            header = header or (likely_header(grid.rows, shape) if is_table else None)
        elif rules := self._stored_rules(shape, resources):
            plain = match_headers(grid, shape, header, resources, Findings())
            shape, waiting = for_sheet(rules, plain, self.findings)
            book.waiting += waiting
        resources = resources if header else ()
        layout = match_headers(grid, shape, header, resources, self.findings)
        check_rules(layout, self.findings)
        find_leave_out(layout)
        if grid.file and header and is_table:
            guess_from_values(layout, partial(self._known, name), self.findings)
        self.layouts.append(layout)
        return layout

    def _stored_rules(self, shape: Shape, resources: Sequence[str]) -> list[Rule]:
        """Those for the workbook's table, or for the one that an import would leave there."""
        rules = list(self.rulebook.resolved(shape, resources).values())
        if table := self.tables.get(shape.name):
            return [*(rule for rule in rules if rule.is_own), *as_read(table.layout, table)]
        return rules

    def _known(self, asking: str, name: str) -> Directory:
        """The names in another table's column of products, orders, lines, crews or components."""
        if (asking, name) == ("Exceptions", "Line"):
            return Directory([*self._known("", "Line"), *self._known("", "Crew")])
        for other in (f"{name}s", "Routes", "Orders"):
            if other in self._read and other != asking:
                if names := Directory(self._read[other].column(name)):
                    return names
            elif other in self.files and other != asking:
                layout = self.layout(WIDEST[other])
                if layout and name in layout.found:
                    return Directory(map(header_text, layout.cells(layout.columns[name])))
                if layout and layout.missing and name == "Product":  # neither header is known
                    cells = (cell for at in layout.unread for cell in layout.cells(at))
                    return Directory(each for each in map(header_text, cells) if not each.isdigit())
        return Directory([])

    def around(self, grid: Grid) -> Style:
        if not grid.file:
            return self.style
        return replace(
            self.style, decimal=self._of_files.decimal, day_first=self._of_files.day_first
        )

    def layout(self, shape: Shape) -> Layout | None:
        """A quiet look at a table's header. Its grid has no rows if the range is blank."""
        shape = self.shape(shape)
        if shape.name in self.files:
            head = self._file_grid(shape, (), Findings())
        elif self.names and (area := self.names.area(shape.name)):
            _, head = head_of(area, shape, self.names)
        else:
            return None
        return match_headers(head, shape, find_header(head.rows, shape), (), Findings())

    def has(self, name: str) -> bool:
        """Whether a file or a name stands for a table, usable or not."""
        names = self.names
        return name in self.files or bool(names and name in {*names.targets, *names.broken})

    def place(self, name: str) -> Place:
        if name in self.files:
            return Place(words=self.files[name].name)
        return self.names.place(name) if self.names else Place()

    def _file_grid(self, shape: Shape, resources: Sequence[str], findings: Findings) -> Grid:
        sheet = self.rulebook.sheets.get(shape.name)
        return self._open.grid(self.files[shape.name], shape, sheet, resources, findings)


def given_files(files: Mapping[str, Path | None]) -> dict[str, Path]:
    if unknown := files.keys() - FILE_TABLES:
        raise ValueError(f"A file can stand for {', '.join(FILE_TABLES)}, but not {min(unknown)}.")
    return {name: Path(path) for name, path in files.items() if path is not None}
