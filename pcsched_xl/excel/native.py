"""How a sheet is to look, as data that each port turns into its own calls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pcsched_xl.xlsx.address import Area

# Charts with other names are the planner's, and stay.
CHART_PREFIX = "PCSched "

Trait = Literal[
    "bold", "size", "colour", "fill", "number", "align", "vertical", "wrap",
    "ruled", "width", "height",
]  # fmt: skip


class Coat(NamedTuple):
    """One value of one trait, for all of some areas. Colours are written "#1F3864".

    "ruled" draws a line of its colour under each row.
    """

    trait: Trait
    value: str | float
    areas: tuple[Area, ...]


class Rule(NamedTuple):
    """A conditional format for cells that equal `value` or, with `starts`, begin with it.

    With `by`, the cell that counts is the one of that column in the same row, and with `across`
    the one that many columns to the right.
    """

    area: Area
    value: str | float
    starts: bool
    by: int | None
    across: int
    fill: str | None
    colour: str | None
    bold: bool

    @property
    def constant(self) -> str:
        return quoted(self.value) if isinstance(self.value, str) else f"{self.value:.15g}"

    @property
    def looks_elsewhere(self) -> bool:
        return bool(self.by or self.across)

    @property
    def cell(self) -> str:
        """The cell that counts for the area's first cell."""
        column = self.by or self.area.column + self.across
        return Area(self.area.row, column).address(fix_columns=bool(self.by))

    @property
    def test(self) -> str:
        """The condition as a formula, written for the area's first cell."""
        part = f"LEFT({self.cell},{len(str(self.value))})" if self.starts else self.cell
        return f"={part}={self.constant}"


class DropDown(NamedTuple):
    """Cells that offer the values in `source`, a column of their sheet, but take any other too.

    A list given as text would depend on the computer's separator, and end at 255 characters.
    """

    areas: tuple[Area, ...]
    source: Area

    @property
    def formula(self) -> str:
        return f"={self.source.address(True, True)}"


class Printing(NamedTuple):
    """Fit to so many pages, with 0 for any number. `titles`, such as "$4:$4", repeat on each."""

    landscape: bool = False
    pages_wide: int = 1
    pages_tall: int = 0
    titles: str | None = None


class Scale(NamedTuple):
    """A chart's axis. The other axis `crosses` it at its "minimum" or its "maximum"."""

    title: str | None = None
    number: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    step: float | None = None
    reverse: bool = False
    crosses: str | None = None


@dataclass(frozen=True)
class Figure:
    """A chart with its size in points. `kind` is xlwings' name for the type."""

    name: str
    title: str
    kind: str
    corner: Area
    width: float
    height: float
    labels: Area
    series: Area
    colours: Sequence[str]
    scales: tuple[Scale, Scale]
    bar_gap: int

    @property
    def has_lines(self) -> bool:
        return "scatter" in self.kind

    @property
    def has_markers(self) -> bool:
        return self.has_lines and "no_markers" not in self.kind


@dataclass(frozen=True)
class Looks:
    """Everything on a sheet but its values. Coats go on in order; earlier rules win.

    `fitted` are the heights of rows whose wrapped text Excel measures by itself. Other viewers do
    not, so a file is given them. With `prints_all`, the print area is all that is used.
    """

    coats: Sequence[Coat]
    fitted: Mapping[int, float]
    merges: Sequence[Area]
    rules: Sequence[Rule]
    figures: Sequence[Figure]
    frozen: tuple[int, int]
    print_area: Area
    prints_all: bool
    printing: Printing
    breaks: Sequence[int]
    drop_downs: Sequence[DropDown] = ()


def quoted(text: str) -> str:
    """Text as a constant in a formula."""
    return '"' + text.replace('"', '""') + '"'
