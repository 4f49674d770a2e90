"""Which table each file or sheet holds, judged by its name, its headers and its values."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pcsched_xl.file_tables import Pick
from pcsched_xl.notices import Refusal
from pcsched_xl.own_table import key_of
from pcsched_xl.reading.files.opening import Files
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import find_header, is_wordy
from pcsched_xl.reading.headers.layout import Layout, match_headers
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.shapes import COMPONENTS, DELIVERIES, FROZEN, WIDEST, Shape, meaning
from pcsched_xl.reading.parsing.dates import looks_like_date
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.reading.parsing.weekdays import is_weekday

_SAMPLE = 200  # rows
_LEAST_FOR_A_FILE, _LEAST_FOR_A_SHEET = 0.25, 1.2  # a whole file was picked on purpose
# Words in the name of a file or a sheet. The first table that fits is meant: "Order routing".
_CALLED = {
    "Components": r"(?<![a-z])boms?(?![a-z])|bills?.?of.?mat",
    "Routes": "rout|operation|step",
    "Changeovers": "changeover|wash|clean",
    "Shifts": "shift",
    "Holidays": "holiday",
    "Exceptions": "exception|downtime|overtime",
    "Pins": r"\bpins?\b",
    "Frozen": "frozen",
    "Orders": "order|job|demand|backlog",
    "Lines": "line|machine|press|centre|center",
    "Products": "product(?!ion)|item|part|sku|article",
    "Resources": "resource",
}
# These count only for a table that has all its headers, so several may fit: "Purchase orders".
_ALSO_CALLED = {
    "Crews": "crew|staff|operator|people|manning",
    "Tools": "tool|mould|mold",
    "Components": f"{_CALLED['Components']}|component|recipe|ingredient",
    "Stock": "stock|inventory|on.?hand",
    "Deliveries": "deliver|purchas|(?<![a-z])pos?(?![a-z])|inbound|receipt",
}


@dataclass(frozen=True, eq=False)
class _Part:
    """A text file, or one sheet of a workbook."""

    path: Path
    grid: Grid
    is_whole_file: bool

    @property
    def key(self) -> tuple[Path, str]:
        return self.path, "" if self.is_whole_file else str(self.grid.sheet)

    @cached_property
    def top(self) -> int:
        """The header's row: the first that is about as full as any."""
        filled = [sum(not is_blank(cell) for cell in row) for row in self.grid.rows[:_SAMPLE]]
        return next(at for at, count in enumerate(filled) if count >= 0.6 * max(filled))

    @cached_property
    def columns(self) -> list[list[object]]:
        """The filled cells of each filled column."""
        is_headed = is_wordy(self.grid.rows[self.top], FROZEN) or self.grid.width > 1
        rows = self.grid.rows[self.top + is_headed : _SAMPLE]
        columns = (
            [cell for cell in cells if not is_blank(cell)] for cells in zip(*rows, strict=True)
        )
        return [column for column in columns if column]

    def has_column(self, test: Callable[[object], bool]) -> bool:
        return any(sum(map(test, column)) > 0.7 * len(column) for column in self.columns)

    @cached_property
    def is_dated(self) -> bool:
        return self.has_column(looks_like_date)

    @property
    def first_repeats(self) -> bool:
        return any(len(set(column)) < len(column) for column in self.columns[:1])

    @property
    def is_matrix(self) -> bool:
        side = {header_text(cell) for column in self.columns[:1] for cell in column}
        return len(side & set(map(header_text, self.grid.rows[self.top][1:]))) > 1

    @cached_property
    def called(self) -> str | None:
        names = [self.grid.sheet or "", self.path.stem * self.is_whole_file]
        tables = (
            t for name in names for t, words in _CALLED.items() if re.search(words, name, re.I)
        )
        return next(tables, None)

    def layout(self, shape: Shape) -> Layout:
        return match_headers(self.grid, shape, find_header(self.grid.rows, shape), (), Findings())

    def names(self, shape: Shape, column: str) -> set[str]:
        layout = self.layout(shape)
        return {key_of(cell) for at in layout.found.get(column, ()) for cell in layout.cells(at)}

    def strict_merit(self, shape: Shape, components: Collection[str]) -> float:
        """Stock and purchases look like items and orders, but are of the `components`."""
        layout, name = self.layout(shape), self.grid.sheet or ""
        name += f" {self.path.stem}" * self.is_whole_file
        if layout.missing or layout.header is None:
            return float(self.called == shape.name)
        titles = sum(not is_blank(title) for title in layout.header.titles)
        merit = len(layout.found) / titles + 0.5
        merit += 1.2 * bool(re.search(_ALSO_CALLED[shape.name], name, re.I))
        if shape.key != "Component":
            return merit + 0.3 * self.first_repeats * (shape.name == "Components") - self.is_dated
        if self.names(shape, "Component").isdisjoint(components):
            return merit - 2.5 * (layout.title(layout.columns["Component"]) != "Component")
        is_due = "Date" in self.layout(DELIVERIES).found
        return merit + 1.5 * (is_due == (shape is DELIVERIES)) * (self.called != "Products")

    def merit(self, shape: Shape, components: Collection[str] = ()) -> float:
        if shape.strict:
            return self.strict_merit(shape, components)
        header = find_header(self.grid.rows, shape)
        titles = [title for title in (header.titles if header else ()) if not is_blank(title)]
        named = {found[0] for title in titles if (found := meaning(title, shape))}
        is_whole = all(named.intersection(group) for group in shape.groups)
        by_headers = len(named) / max(len(titles), 1) + 0.5 * is_whole
        return by_headers + self._by_values(shape.name, named) + 1.2 * (self.called == shape.name)

    def _by_values(self, table: str, named: set[str]) -> float:
        match table:
            case "Orders":
                is_dated = self.is_dated or "Deadline" in named
                return 0.5 * is_dated + 0.3 * ("Quantity" in named)
            case "Products":
                return 0.3 - 0.6 * self.first_repeats - 0.3 * self.is_dated
            case "Routes":
                return 0.4 * self.first_repeats + 0.4 * ("Step" in named) - 0.3 * self.is_dated
            case "Lines":
                return 0.1 - self.first_repeats
            case "Changeovers":
                return 2.5 * self.is_matrix - self.is_dated
            case "Shifts":
                return 1.5 if self.has_column(is_weekday) else -1
            case "Holidays":
                return 0.8 * (len(self.columns) <= 2) if self.is_dated else -1
            case "Exceptions":
                return 0 if self.is_dated else -1
        return -0.5


def recognise(
    paths: Sequence[Path], known: Mapping[tuple[Path, str], str], components: Collection[str] = ()
) -> list[Pick]:
    """A pick for each file or sheet that holds anything. No two get the same table.

    Those that are `known`, by file and sheet, keep theirs. `components` are the workbook's.
    """
    parts, tables = [part for path in paths for part in _parts(path)], dict[_Part, str]()
    tables |= {part: known[part.key] for part in parts if part.key in known}
    bill = max(parts, key=lambda part: part.merit(COMPONENTS), default=None)
    if bill is None or bill.layout(COMPONENTS).missing:
        bill = None
    else:
        components = {*components, *bill.names(COMPONENTS, "Component")}
    pairs = [
        (part.merit(shape, () if part is bill else components), part, name)
        for part in parts
        for name, shape in WIDEST.items()
    ]
    for merit, part, name in sorted(pairs, key=lambda pair: -pair[0]):
        is_enough = merit >= (_LEAST_FOR_A_FILE if part.is_whole_file else _LEAST_FOR_A_SHEET)
        if is_enough and part not in tables and name not in tables.values():
            tables[part] = name
    return [Pick(*part.key, tables.get(part, "")) for part in parts]


def _parts(path: Path) -> Iterator[_Part]:
    with Files() as files:
        grids = [grid for grid in files.every_grid(path) if grid.rows]
    if not grids:
        raise Refusal(f"{path.name} is empty.")
    return (_Part(path, grid, len(grids) == 1) for grid in grids)
