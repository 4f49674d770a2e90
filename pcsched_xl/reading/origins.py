"""Where each table comes from: a file that was given, or else its range in the workbook."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.notices import Place
from pcsched_xl.reading.files.opening import Files
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.shapes import ORDERS, Shape, exactly
from pcsched_xl.reading.mapping.rulebook import Rulebook
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.tables.growth import head_of, table_grid
from pcsched_xl.reading.tables.table import Table, read_table


@dataclass
class Origins:
    """`names` is None where there is no workbook. `style` is what the workbook has shown so far.

    `grids` and `tables` are what the files have given so far. `refreshed` are tables with the
    workbook's own columns, read in place of their files. `dated` will keep their deadlines.
    """

    names: Names | None
    files: Mapping[str, Path]
    rulebook: Rulebook
    style: Style
    findings: Findings
    refreshed: Mapping[str, Grid] = field(default_factory=dict)
    dated: Collection[str] = ()
    grids: dict[str, Grid] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    _open: Files = field(default_factory=Files)
    _of_files: Style = field(default_factory=Style)

    @contextmanager
    def opened(self) -> Iterator["Origins"]:
        with self._open:
            yield self

    def shape(self, shape: Shape, resources: Sequence[str] = ()) -> Shape:
        """With the planner's rules. Only a Columns range lets a file's new columns be guessed."""
        if shape.name in self.files:
            return self.rulebook.for_file(exactly(shape, not self.rulebook.has_range), resources)
        return self.rulebook.for_sheet(exactly(shape))

    def table(self, shape: Shape, resources: Sequence[str] = ()) -> Table | None:
        """None where there is no such range, or where its faults leave nothing to go on."""
        ruled = self.shape(shape, resources)
        if shape.name in self.dated:
            ruled = replace(ruled, has_deadlines=False)
        grid = self.grid(ruled, resources)
        table = None if grid is None else self.read(grid, ruled, resources)
        if merged := self.refreshed.get(shape.name):  # the file still shows how others are written
            on_a_sheet = exactly(ORDERS if shape.name == "Orders" else shape)
            return self.read(merged, self.rulebook.for_sheet(on_a_sheet), resources)
        return table

    def grid(self, shape: Shape, resources: Sequence[str] = ()) -> Grid | None:
        if shape.name in self.files:
            self.grids[shape.name] = self._file_grid(shape, resources, self.findings)
            return self.grids[shape.name]
        if self.names and (area := self.names.area(shape.name)):
            return table_grid(area, shape, self.names, self.findings, resources)
        return None

    def read(self, grid: Grid, shape: Shape, resources: Sequence[str] = ()) -> Table | None:
        """What one table proves goes for those after it: in the workbook, or among the files."""
        around = self.around(grid)
        table = read_table(grid, shape, self.place(shape.name), around, self.findings, resources)
        if table and grid.file:
            self.tables[shape.name] = table
            decimal = self._of_files.decimal if table.style.assumed else table.style.decimal
            self._of_files = Style(decimal, table.style.day_first)
        elif table:
            self.style = replace(self.style, day_first=table.style.day_first)
        return table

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
