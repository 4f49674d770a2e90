"""A sheet described as data. Nothing here touches a workbook."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pcsched_xl.excel.native import DropDown, Printing
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.style import LINE_HEIGHT, Style
from pcsched_xl.xlsx.address import Area

# Column A is a margin, row 1 the title, and row 2 a banner that says how things stand.
LEFT, BANNER_ROW = 2, 2
WIDEST_COLUMN, WIDEST_NAME = 80, 40
_MARGIN, _NARROWEST, _PADDING = 2, 9, 2.5
_SHORT_HEADER = 15
_TALLEST_ROW = 409
_MOST_PARAGRAPHS = 200
# Each height is a call to Excel, so longer lists give all their rows the same.
_MOST_HEIGHTS = 400


class Column(NamedTuple):
    """One column of a table. Without `number`, the format is chosen to suit the values.

    Text wraps rather than make the column wider than `widest`.
    """

    header: str
    values: Sequence[object]
    number: str | None = None
    widest: float = WIDEST_COLUMN


class Axis(NamedTuple):
    title: str | None = None
    number: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    step: float | None = None

    @classmethod
    def around(cls, title: str, values: Iterable[object]) -> "Axis":
        """A scale that just holds the values, where Excel's own might start far away at zero."""
        numbers = [v for v in values if isinstance(v, int | float) and math.isfinite(v)] or [0]
        low, high = min(numbers), max(numbers)
        step = round_step(max(high - low or abs(high) / 10, 0.1), 7)
        number = style.WHOLE if step >= 1 else style.DECIMAL
        ends = math.ceil(low / step) - 1, math.floor(high / step) + 1
        return cls(title, number, round(step * ends[0], 9), round(step * ends[1], 9), step)


def round_step(span: float, most: int) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that covers a span in at most so many steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * times for times in (1, 2, 5, 10, 20) if span / (power * times) <= most)


@dataclass(frozen=True)
class Chart:
    """`series` is a row of names above columns of numbers, one for each of `colours`.

    `kind` is xlwings' name for the type. A colour of None is the white of the page.
    """

    title: str
    kind: str
    place: Area
    labels: Area
    series: Area
    colours: Sequence[str | None]
    label_axis: Axis
    value_axis: Axis


class Highlight(NamedTuple):
    """A fill, text colour or bold for the cells of an area that hold this text or number.

    It costs the same few calls to Excel however many cells it colours, so looks that vary from
    row to row belong here and not in `Page.look`. Where two disagree, the earlier one wins.
    With `starts`, a cell's text need only begin so. With `hide`, the cell shows its fill alone.
    With `by`, a column of the sheet, whole rows of the area are coloured by their cell in it.
    With `across`, each cell is coloured by the one that many columns to its right.
    """

    area: Area
    value: str | float
    look: Style
    starts: bool = False
    hide: bool = False
    by: int | None = None
    across: int = 0


class Table(NamedTuple):
    """Where a table was put. Its columns count from 0."""

    body: Area

    def column(self, index: int) -> Area:
        return self.body._replace(column=self.body.column + index, columns=1)

    def row(self, index: int) -> Area:
        return self.body._replace(row=self.body.row + index, rows=1)

    def series(self, first: int, count: int = 1) -> Area:
        """Some columns together with their headers."""
        return Area(self.body.row - 1, self.body.column + first, self.body.rows + 1, count)


@dataclass
class Page:
    """Built from the top down: `row` is where the next thing goes.

    Text and charts span the columns up to `right`, which are widened to `least_width` in all.
    """

    kind: Kind
    right: int
    least_width: float = 95
    row: int = 4
    frozen: tuple[int, int] = (BANNER_ROW, 0)
    printing: Printing = field(default_factory=Printing)
    print_area: Area | None = None
    # Rows that start a new printed page.
    breaks: list[int] = field(default_factory=list)
    # The workbook format in its stamp. `publish` raises it to that of the inputs.
    format: int = 1
    # Cells whose contents are the planner's, and stay in place of the block that starts there.
    keep: Area | None = None
    blocks: list[tuple[Area, Sequence[Sequence[object]]]] = field(default_factory=list)
    styles: list[tuple[Area, Style]] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    # Each row of these is merged across.
    merges: list[Area] = field(default_factory=list)
    drop_downs: list[DropDown] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    # None removes a name.
    names: dict[str, Area | None] = field(default_factory=dict)
    _banner: tuple[str, Style] = ("", style.NOTE)
    _widths: dict[int, float] = field(default_factory=dict)
    _paragraphs: list[tuple[Area, Sequence[str]]] = field(default_factory=list)
    _headers: list[tuple[Area, Sequence[str]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.put(1, LEFT, [[self.kind.title]], style.TITLE)

    def put(self, row: int, column: int, rows: Sequence[Sequence[object]], *looks: Style) -> Area:
        area = Area(row, column, len(rows), len(rows[0]) if rows else 0)
        if area.rows and area.columns:
            self.blocks.append((area, rows))
            self.look(area, *looks)
        return area

    def look(self, area: Area, *looks: Style) -> None:
        if area.rows and area.columns:
            self.styles += [(area, look) for look in looks]

    def widen(self, column: int, width: float) -> None:
        self._widths[column] = max(self._widths.get(column, 0), min(width, WIDEST_COLUMN))

    def fit(
        self,
        column: int,
        values: Iterable[object],
        number: str | None = None,
        widest: float = WIDEST_COLUMN,
    ) -> float:
        """Widen a column for some values, and say how much room they need."""
        width = max((style.shown_width(value, number) for value in set(values)), default=0)
        self.widen(column, min(width + _PADDING, widest))
        return width + _PADDING

    def wrapped(self, area: Area, texts: Iterable[object]) -> None:
        """Make each row of an area tall enough for its text, wrapped to the area's width."""
        self._paragraphs.append((area, [str(text or "") for text in texts]))

    def banner(self, text: str, look: Style = style.NOTE) -> None:
        self._banner = text, look
        self._text(BANNER_ROW, [text], look)

    def qualify(self, caveat: str) -> None:
        """Start the banner with a caveat, and make it amber unless it is red."""
        (text, look), left = self._banner, self.kind.text_column
        area, lines = Area(BANNER_ROW, left, 1, self.right - left + 1), [f"{caveat} {text}"]
        self.put(BANNER_ROW, left, [lines])
        self.look(area, look if look == style.BAD else style.CAUTION)
        self.wrapped(area, lines)

    def heading(self, text: str) -> None:
        self.put(self.row, LEFT, [[text]], style.HEADING)
        self.row += 1

    def text(self, lines: Sequence[str], look: Style = style.PLAIN) -> None:
        """Paragraphs, each wrapped across the page, and then a blank row."""
        if len(lines) > _MOST_PARAGRAPHS:
            lines = [*lines[:_MOST_PARAGRAPHS], f"And {len(lines) - _MOST_PARAGRAPHS:,} more."]
        if lines:
            self._text(self.row, lines, look)
            self.row += len(lines) + 1

    def section(self, heading: str, lines: Sequence[str], look: Style = style.PLAIN) -> None:
        """A heading and its paragraphs, or nothing if there are none."""
        if lines:
            self.heading(heading)
            self.text(lines, look)

    def _text(self, row: int, lines: Sequence[str], look: Style) -> None:
        left = self.kind.text_column
        area = Area(row, left, len(lines), self.right - left + 1)
        self.put(row, left, [[line] for line in lines])
        self.look(area, Style(wrap=True, vertical="center"), look)
        self.wrapped(area, lines)
        self.merges.append(area)

    def table(self, *columns: Column, left: int = LEFT) -> Table:
        """A header row and its values, and then a blank row."""
        headers = [column.header for column in columns]
        header = self.put(self.row, left, [headers], style.HEADER)
        self._headers.append((header, headers))
        rows = list(zip(*(column.values for column in columns), strict=True))
        table = Table(Area(self.row + 1, left, len(rows), len(columns)))
        self.put(self.row + 1, left, rows, Style(ruled=True, vertical="center"))
        after_numbers = False
        for index, (title, values, number, widest) in enumerate(columns):
            numeric = any(isinstance(value, int | float) for value in values)
            dated = any(isinstance(value, dt.date) for value in values)
            if numeric:
                number = style.number_format(values) if number is None else number
                self.look(table.series(index), Style(align="right"))
                self.look(table.column(index), Style(number=number or None))
            elif dated:
                self.look(table.series(index), Style(align="right"))
            width = self.fit(left + index, values, number, widest)
            self.fit(left + index, [title] if len(title) <= _SHORT_HEADER else title.split())
            # Over dates, a long header would just fit, and run into the one before it.
            self.widen(left + index, len(title) / (1 if number == style.DAY else 2) + _PADDING)
            if width > widest:
                self.look(table.column(index), Style(wrap=True))
                self.wrapped(table.column(index), values)
            elif after_numbers and not numeric and not dated and width <= WIDEST_NAME:
                # Left-aligned, it would run into the right-aligned number before it.
                self.look(table.series(index), Style(align="center"))
            after_numbers = numeric
        self.row += len(rows) + 2
        return table

    def space(self, points: float) -> Area:
        """Leave room for a chart."""
        area = Area(self.row, LEFT, math.ceil(points / LINE_HEIGHT), self.right - LEFT + 1)
        self.row += area.rows + 1
        return area

    @property
    def extent(self) -> Area:
        extent = Area(1, 1, 1, self.right)
        for area in [*(area for area, _ in self.blocks), *(chart.place for chart in self.charts)]:
            extent = extent.union(area)
        return extent

    def widths(self) -> list[float]:
        """The width of each column from A on."""
        last = self.extent.last_column
        widths = [self._widths.get(column, _NARROWEST) for column in range(LEFT, last + 1)]
        spanned = self.right - LEFT + 1
        extra = max(0, self.least_width - sum(widths[:spanned])) / spanned
        stretched = [width + extra for width in widths[:spanned]] + widths[spanned:]
        rounded = [width if width < 1 else math.ceil(width) for width in stretched]
        # Each different width is a call to Excel, so nearly equal ones take the greatest.
        shared: dict[float, float] = {}
        for width in sorted(set(rounded), reverse=True):
            wider = min(shared.values(), default=math.inf)
            shared[width] = wider if width >= _NARROWEST and wider <= 1.25 * width else width
        return [_MARGIN, *map(shared.__getitem__, rounded)]

    def heights(self) -> dict[int, float]:
        """The height of each row that needs one. Not every viewer fits wrapped text."""
        widths, heights = self.widths(), {1: 28.0}
        for area, lines in self._paragraphs:
            room = sum(widths[area.column - 1 : area.last_column])
            needed = {line: _height(line, room) for line in set(lines)}
            least = max(needed.values()) if len(lines) > _MOST_HEIGHTS else 0
            for row, line in zip(area.row_numbers, lines, strict=True):
                heights[row] = max(needed[line], least, heights.get(row, 0))
        for area, headers in self._headers:
            rooms = widths[area.column - 1 : area.last_column]
            heights[area.row] = max(map(_height, headers, rooms))
        return heights


def _height(text: str, room: float) -> float:
    lines, used = 1 + text.count("\n"), 0.0
    for word in text.split():
        # Letters are narrower than digits on average, and a space is narrower still.
        width = 0.95 * style.shown_width(word)
        if used and used + width > room - 1:
            lines, used = lines + 1, 0
        lines += int(width // room)
        used += width % room + 0.5
    return min(lines * LINE_HEIGHT + 4, _TALLEST_ROW)
