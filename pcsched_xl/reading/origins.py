"""Where each table comes from: a file that was given, or else its range in the workbook."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from pcsched_xl.notices import Place
from pcsched_xl.reading.files.opening import open_table
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.shapes import Shape
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.tables.growth import head_of, table_grid
from pcsched_xl.reading.tables.table import Table, read_table

#: The ranges that a file can take the place of.
FILE_TABLES = ("Products", "Lines", "Routes", "Orders", "Changeovers")


@dataclass
class Origins:
    """`names` is None where there is no workbook. `style` is what the workbook has shown so far."""

    names: Names | None
    files: Mapping[str, Path]
    style: Style
    findings: Findings
    _of_files: Style = field(default_factory=Style, init=False)

    def table(self, shape: Shape, resources: Sequence[str] = ()) -> Table | None:
        """None where there is no such range, or where its faults leave nothing to go on."""
        with self.grid(shape, resources) as grid:
            return None if grid is None else self.read(grid, shape, resources)

    @contextmanager
    def grid(self, shape: Shape, resources: Sequence[str] = ()) -> Iterator[Grid | None]:
        if shape.name in self.files:
            with open_table(self.files[shape.name], shape, resources, self.findings) as grid:
                yield grid
        elif self.names and (area := self.names.area(shape.name)):
            yield table_grid(area, shape, self.names, self.findings, resources)
        else:
            yield None

    def read(self, grid: Grid, shape: Shape, resources: Sequence[str] = ()) -> Table | None:
        """What one table proves goes for those after it: in the workbook, or among the files."""
        around = self.around(grid)
        table = read_table(grid, shape, self.place(shape.name), around, self.findings, resources)
        if table and grid.file:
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
        if shape.name in self.files:
            with open_table(self.files[shape.name], shape, (), Findings()) as head:
                pass
        elif self.names and (area := self.names.area(shape.name)):
            _, head = head_of(area, shape, self.names)
        else:
            return None
        return match_headers(head, shape, find_header(head.rows, shape), (), Findings())

    def place(self, name: str) -> Place:
        if name in self.files:
            return Place(words=self.files[name].name)
        return self.names.place(name) if self.names else Place()


def given_files(files: Mapping[str, Path | None]) -> dict[str, Path]:
    if unknown := files.keys() - FILE_TABLES:
        raise ValueError(f"A file can stand for {', '.join(FILE_TABLES)}, but not {min(unknown)}.")
    return {name: Path(path) for name, path in files.items() if path is not None}
