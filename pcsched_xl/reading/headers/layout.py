"""Telling a table's columns apart, and reporting those that are missing, doubled or not read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import Header
from pcsched_xl.reading.headers.shapes import Shape, is_loose, meaning, near_miss
from pcsched_xl.reading.headers.spellings import LABELS
from pcsched_xl.reading.headers.words import header_key, words_of
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.text import is_blank, quote, tidy


@dataclass
class Layout:
    """Where each column that PCSched reads is. `header` is None in a range that has none.

    `excused` are columns that are not read, and need no more said of them.
    """

    grid: Grid
    shape: Shape
    header: Header | None
    found: dict[str, list[int]] = field(default_factory=dict)
    resources: dict[str, int] = field(default_factory=dict)
    excused: set[int] = field(default_factory=set)

    @property
    def columns(self) -> dict[str, int]:
        """The first position of each column."""
        return {name: positions[0] for name, positions in self.found.items()}

    @property
    def read(self) -> set[int]:
        return {at for each in self.found.values() for at in each} | {*self.resources.values()}

    @property
    def body(self) -> range:
        """The positions of the rows under the header."""
        return range(self.header.bottom + 1 if self.header else 0, len(self.grid.rows))

    @property
    def missing(self) -> list[str]:
        """The columns that are needed and not there."""
        missing = [name for name in self.shape.needed if name not in self.found]
        either = self.shape.either
        return missing + ([] if not either or self.found.keys() & either else [either[0]])

    @property
    def is_net(self) -> bool:
        """Whether Quantity is what is still open, and not all that was ordered."""
        titles = map(self.title, self.found.get("Quantity", ()))
        return any(meaning(title, self.shape) == ("Quantity", 1) for title in titles)

    def title(self, at: int) -> object:
        return self.header.titles[at] if self.header and at < len(self.header.titles) else None

    def place(self, at: int = 0) -> Place:
        """A column's header, or its first cell."""
        if self.header is None:
            return self.grid.place(0, at)
        is_above = is_blank(self.grid.rows[self.header.bottom][at])
        return self.grid.place(self.header.top if is_above else self.header.bottom, at)

    def is_filled(self, at: int) -> bool:
        return not all(is_blank(self.grid.rows[row][at]) for row in self.body)


def match_headers(
    grid: Grid, shape: Shape, header: Header | None, resources: Sequence[str], findings: Findings
) -> Layout:
    """Find each column by its header, and report those that could be two."""
    layout = Layout(grid, shape, header)
    for name in resources:
        if (column := _resource_column(name, layout, findings)) is not None:
            layout.resources[name] = column
    claims: dict[str, list[tuple[int, int]]] = {}
    for column, title in enumerate(header.titles if header else ()):
        found = meaning(title, shape)
        if found and (column not in layout.resources.values() or _is_bare(title, found[0])):
            claims.setdefault(found[0], []).append((found[1], column))
    if shape.is_per_piece and shape.key == "Product" and "Product" not in claims:
        # Some systems call a product a material.
        claims |= {"Product": claims.pop("Material")} if "Material" in claims else {}
    for name, claim in claims.items():
        if name in shape.repeats:
            layout.found[name] = [column for _, column in claim]
        else:
            layout.found[name] = [_choose(name, sorted(claim), layout, findings)]
    return layout


def take_in_order(layout: Layout, order: Sequence[str], findings: Findings) -> None:
    """Give each of these columns that no header names the position that it has in `order`."""
    layout.grid.widen(len(order))
    for at, name in enumerate(order):
        is_label = name not in layout.shape.needed and _is_label(layout, at)
        if name not in layout.found and at not in layout.read and not is_label:
            layout.found[name] = [at]
            if not is_blank(layout.title(at)):
                say_read_as(name, at, layout, findings)


def report_columns(layout: Layout, findings: Findings) -> None:
    """Report the columns that are missing, misspelt, or not read though they may matter."""
    shape, missing, read = layout.shape, layout.missing, layout.read
    for at in range(layout.grid.width):
        title = layout.title(at)
        is_known = meaning(title, shape) is not None
        if at in read or at in layout.excused or (is_known and shape.others_free):
            continue
        name, sure = (None if is_known else near_miss(title, shape)) or ("", False)
        if name and name not in layout.found and (sure or name in missing):
            missing = [other for other in missing if other != name]
            findings.error(
                layout.place(at),
                f'The header {quote(title)} looks like "{name}". '
                "Correct it, or give the column quite another name.",
            )
        elif advice := _advice(layout, at, "" if name in layout.found else name):
            what = "This column" if is_blank(title) else f"The column {quote(title)}"
            findings.warn(layout.place(at), f"{what} is not read. {advice}")
    for name in missing:
        wanted = '" or "'.join(shape.either) if name in shape.either else name
        findings.error(layout.place(), f'{shape.title} has no "{wanted}" column. Add one.')
    if shape.has_deadlines and "Deadline" not in layout.found:
        findings.warn(
            layout.place(), f'{shape.title} has no "Deadline" column, so nothing is late.'
        )


def _advice(layout: Layout, at: int, resembles: str) -> str:
    """What to do about a column that is not read; nothing if it cannot matter."""
    shape, title = layout.shape, layout.title(at)
    for pattern, advice in shape.cautions.items():
        if re.search(pattern, " ".join(words_of(title))) and layout.is_filled(at):
            return advice
    if resembles and not (resembles == "Done" and layout.is_net):
        return f'If it means "{resembles}", rename it so.'
    if shape.others_free or _is_label(layout, at) or not layout.is_filled(at):
        return ""
    *most, last = shape.fields
    return (
        f"{shape.name} can have the columns {', '.join(most)} and {last}. "
        "If it only holds remarks, head it Notes."
    )


def _is_label(layout: Layout, at: int) -> bool:
    return re.fullmatch(LABELS[layout.shape.name], header_key(layout.title(at))) is not None


def _is_bare(header: object, name: str) -> bool:
    return tidy(str(header)).casefold() == name.casefold()


def _resource_column(name: str, layout: Layout, findings: Findings) -> int | None:
    titles = map(layout.title, range(layout.grid.width))
    headers = [parse_name(t) if isinstance(t, str | float | int) else "" for t in titles]
    found = [i for i, header in enumerate(headers) if header.casefold() == name.casefold()] or [
        i for i, header in enumerate(headers) if header_key(header) == header_key(name) != ""
    ]
    if len(found) > 1:
        message = f'There is more than one column for the resource "{name}". Keep one.'
        findings.error(layout.place(found[1]), message)
    return found[0] if found else None


def _choose(name: str, claim: list[tuple[int, int]], layout: Layout, findings: Findings) -> int:
    """One of the (rank, column) pairs that could be the column `name`."""
    if claim[0][0] == 0:  # its own name silences other spellings, but not what is still open
        claim = [pair for pair in claim if pair[0] <= (name == "Quantity")]
    bare = [column for _, column in claim if _is_bare(layout.title(column), name)]
    column = bare[0] if bare else claim[0][1]
    if others := [other for _, other in claim if other != column]:
        one, other = (quote(layout.title(at)) for at in (column, others[0]))
        both = f"{one} and {other} could both be {name}."
        layout.excused.update(others)
        if len(bare) == 1 or claim[0][0] != claim[1][0] or layout.shape.order:
            findings.warn(layout.place(column), f"{both} The first of these was used.")
        else:
            findings.error(layout.place(others[0]), f"{both} Rename or remove one of them.")
    elif is_loose(claim[0][0]) and name not in (*layout.shape.needed, "Labour"):
        say_read_as(name, column, layout, findings)
    return column


def say_read_as(name: str, at: int, layout: Layout, findings: Findings) -> None:
    findings.warn(layout.place(at), f'The column {quote(layout.title(at))} was read as "{name}".')
