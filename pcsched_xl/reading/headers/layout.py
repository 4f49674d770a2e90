"""Telling a table's columns apart, and reporting those that could be two."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from pcsched.model.values import Kind
from pcsched.wording import listed
from pcsched_xl.file_tables import CARRY, IGNORE
from pcsched_xl.notices import Place, Question, as_flag
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.claims import NET, Claims, settle
from pcsched_xl.reading.headers.finding import Header
from pcsched_xl.reading.headers.rules import TOLD, Rule, header_text
from pcsched_xl.reading.headers.shapes import Shape, guess, is_loose, meaning
from pcsched_xl.reading.headers.spellings import DESCRIBES, LABELS
from pcsched_xl.reading.headers.words import header_key, per_many, split_factor, unit_of, words_of
from pcsched_xl.reading.parsing.numbers import currency_of
from pcsched_xl.reading.parsing.text import is_blank, quote, tidy
from pcsched_xl.reading.parsing.values import is_something_else


@dataclass
class Layout:
    """Where each column that PCSched reads is. `header` is None in a range that has none.

    `leave_out` has, by position, the values whose rows are dropped.
    """

    grid: Grid
    shape: Shape
    header: Header | None
    found: dict[str, list[int]] = field(default_factory=dict)
    resources: dict[str, int] = field(default_factory=dict)
    leave_out: dict[int, tuple[str, ...]] = field(default_factory=dict)

    @property
    def columns(self) -> dict[str, int]:
        """The first position of each column."""
        return {name: positions[0] for name, positions in self.found.items()}

    @property
    def read(self) -> set[int]:
        return {at for each in self.found.values() for at in each} | {*self.resources.values()}

    @property
    def unread(self) -> list[int]:
        """The filled columns that are free to be guessed."""
        spare = sorted(set(range(self.grid.width)) - self.read - self.leave_out.keys())
        return [at for at in spare if self.is_filled(at) and not self.is_confirmed(at)]

    @property
    def body(self) -> range:
        """The positions of the rows under the header."""
        return range(self.header.bottom + 1 if self.header else 0, len(self.grid.rows))

    @property
    def missing(self) -> list[tuple[str, ...]]:
        """The groups of columns of which one is needed, and none is there."""
        return [group for group in self.shape.groups if not self.found.keys() & group]

    @property
    def key(self) -> str:
        """The column that names a row."""
        return next((name for name in self.shape.groups[0] if name in self.found), self.shape.key)

    @property
    def is_net(self) -> bool:
        """Whether Quantity is what is still open, and not all that was ordered."""
        titles = map(self.title, self.found.get("Quantity", ()))
        return any(guess(title, self.shape) == ("Quantity", NET) for title in titles)

    def title(self, at: int) -> object:
        return self.header.titles[at] if self.header and at < len(self.header.titles) else None

    def rule(self, at: int) -> Rule | None:
        return self.shape.rule(header_text(self.title(at)) or f"Column {at + 1}")

    def name(self, at: int) -> str:
        """The Header of its row in Columns: the file's own, if the column came from one."""
        rule = None if self.grid.file else self.rule(at)
        return rule.header if rule else header_text(self.title(at)) or f"Column {at + 1}"

    def is_confirmed(self, at: int) -> bool:
        return bool((rule := self.rule(at)) and rule.is_confirmed)

    def is_fresh(self, at: int) -> bool:
        """False once an import has converted its values, and stored its questions."""
        rule = self.rule(at)
        return bool(self.grid.file) or rule is None or rule.is_typed or rule.is_old

    def is_ours(self, at: int) -> bool:
        """Whether it was typed in the workbook, under one of our own headers."""
        rule, (_, rank) = self.rule(at), guess(self.title(at), self.shape) or ("", 1)
        return not (self.grid.file or rank or (rule and not rule.is_typed))

    def is_label(self, at: int) -> bool:
        """Whether its header says that it only describes its row."""
        words = " ".join(words_of(self.name(at)))
        own = LABELS.get(self.shape.name, "(?!)")
        return bool(re.fullmatch(DESCRIBES, words) or re.fullmatch(own, words))

    def read_as(self, at: int) -> str:
        """What the planner has said that a column is, if anything."""
        return rule.read_as if (rule := self.rule(at)) else ""

    def unit_title(self, at: int) -> object:
        """The words that give a column's unit: the planner's, or else its header."""
        read_as, _ = split_factor(self.read_as(at))
        is_raw = (rule := self.rule(at)) and rule.imported_as == CARRY
        title = self.name(at) if is_raw else self.title(at)
        if not unit_of(read_as):
            return title
        return f"{read_as} per {per_many(title)}" if per_many(title) > 1 else read_as

    def is_ignored(self, at: int) -> bool:
        """Whether a column is kept out of the workbook, as one that only picks rows may be."""
        is_spent = at in self.leave_out and at not in self.read and not self.shape.others_free
        return self.read_as(at) == IGNORE or (is_spent and not self.read_as(at))

    def cells(self, at: int) -> list[object]:
        """A column's values under the header, without its blanks or any repeated header."""
        title, cells = self.title(at), (self.grid.rows[row][at] for row in self.body)
        return [cell for cell in cells if not is_blank(cell) and cell != title]

    def place(self, at: int = 0) -> Place:
        """A column's header, or its first cell."""
        if self.header is None:
            return self.grid.place(0, at)
        is_above = is_blank(self.grid.rows[self.header.bottom][at])
        return self.grid.place(self.header.top if is_above else self.header.bottom, at)

    def question(self, at: int, text: str, *answers: str, is_grave: bool = False) -> Question:
        """About one column. `answers` are other ways to read it than the present one."""
        return Question(self.shape.name, self.name(at), text, self.place(at), answers, (), is_grave)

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
    claims: Claims = {}
    for column, title in enumerate(header.titles if header else ()):
        found = meaning(title if not is_blank(title) else f"Column {column + 1}", shape)
        is_both = found and _is_bare(title, found[0]) and not shape.is_new(found[0])
        if found and (column not in layout.resources.values() or is_both):
            claims.setdefault(found[0], []).append((found[1], column))
    settle(claims, shape, header.titles if header else (), layout.cells)
    for name, claim in claims.items():
        if not (claim := [pair for pair in claim if not _is_mistaken(name, *pair, layout)]):
            continue
        if name in shape.repeats:
            layout.found[name] = [column for _, column in claim]
        else:
            layout.found[name] = [_choose(name, sorted(claim), layout, findings)]
    return layout


def _is_mistaken(name: str, rank: int, at: int, layout: Layout) -> bool:
    """Whether the values of a file's column belie its header. It is then asked about, not read."""
    shape, declared = layout.shape, layout.shape.fields[name]
    if rank == TOLD or not layout.grid.file or shape.order or name in (*shape.needed, "Step"):
        return False
    cells = layout.cells(at)[:200]
    if name in ("Total hours", "Labour", "Rate"):  # a badly written time is a fault in its cell
        return bool(cells) and all(map(currency_of, cells))
    is_plain = declared.kind is Kind.FLAG or shape.is_figure(name)
    return is_plain and is_something_else(cells, declared)


def take_in_order(layout: Layout, order: Sequence[str], findings: Findings) -> None:
    """Give each of these columns that no header names the position that it has in `order`."""
    layout.grid.widen(len(order))
    for at, name in enumerate(order):
        is_remark = name not in layout.shape.needed and layout.is_label(at)
        if name not in layout.found and not (at in layout.read or layout.read_as(at) or is_remark):
            layout.found[name] = [at]
            if not is_blank(layout.title(at)):
                say_read_as(name, at, layout, findings)


def flag(shape: Shape, header: object, read_as: str) -> str:
    return as_flag("column", f"{shape.name.lower()}:{header_text(header)}={read_as}")


def headers_found(titles: Sequence[object]) -> str:
    named = [f'"{header_text(title)}"' for title in titles if not is_blank(title)]
    return f"The headers found are {listed(named, most=60)}." if named else "It has no headers."


def how_to_read(name: str, at: int, layout: Layout) -> str:
    """Carries on from "If it means...,"."""
    if layout.grid.file:
        return f"say so in Columns, or with {flag(layout.shape, layout.title(at), name)}."
    return "rename it so."


def _is_bare(header: object, name: str) -> bool:
    return tidy(str(header)).casefold() == name.casefold()


def resource_title(layout: Layout, at: int) -> str:
    """The header by which a column may be a resource's."""
    rule = layout.rule(at)
    is_named = rule and rule.column and rule.column not in layout.shape.fields
    return (
        layout.read_as(at) if is_named or layout.is_ignored(at) else header_text(layout.title(at))
    )


def _resource_column(name: str, layout: Layout, findings: Findings) -> int | None:
    headers = [resource_title(layout, at) for at in range(layout.grid.width)]
    found = [i for i, header in enumerate(headers) if header.casefold() == name.casefold()] or [
        i for i, header in enumerate(headers) if header_key(header) == header_key(name) != ""
    ]
    if len(found) > 1:
        message = f'There is more than one column for the resource "{name}". Keep one.'
        findings.error(layout.place(found[1]), message)
    return found[0] if found else None


def _choose(name: str, claim: list[tuple[int, int]], layout: Layout, findings: Findings) -> int:
    """One of the (rank, column) pairs that could be the column `name`."""
    best = claim[0][0]
    if name in layout.shape.idle:
        return claim[0][1]
    if best == 0:  # its own name silences other spellings, but not what is still open
        claim = [pair for pair in claim if pair[0] <= NET * (name == "Quantity")]
    bare = [at for rank, at in claim if rank == best and _is_bare(layout.title(at), name)]
    column = bare[0] if bare and best != TOLD else claim[0][1]
    others = [other for _, other in claim if other != column]
    rule = layout.rule(column)
    if others and best == claim[1][0] == TOLD and not layout.shape.order:
        second = layout.rule(others[0])
        assert rule and second  # noqa: PT018
        message = f'"{rule.header}" and "{second.header}" cannot both be read as {name}.'
        findings.error(second.place, f"{message} Make one of them Carry or Ignore.")
    elif others and not (best == TOLD and rule and rule.is_flag):
        one, other = (quote(layout.title(at)) for at in (column, others[0]))
        both = f"{one} and {other} could both be {name}."
        if len(bare) == 1 or best != claim[1][0] or layout.shape.order:
            return column  # the others are not read, and so are asked about
        if layout.grid.file and (named := _name_of_a_number(name, [column, *others], layout)):
            return named[0]
        if layout.grid.file and one != other:
            findings.ask(layout.question(column, both, name, CARRY, is_grave=True))
            advice = f"If it is the first, {how_to_read(name, column, layout)}"
            findings.error(layout.place(others[0]), f"{both} {advice}")
        else:
            findings.error(layout.place(others[0]), f"{both} Rename or remove one of them.")
    elif _is_worth_saying(name, best, layout.shape):
        say_read_as(name, column, layout, findings)
    return column


def _name_of_a_number(name: str, columns: list[int], layout: Layout) -> list[int]:
    """Rivals for a name that go one to one, or of which one has no numbers. Names come first."""
    cells = [[layout.grid.rows[row][at] for row in layout.body] for at in columns]
    counts = {len(set(each)) for each in cells} | {len(set(zip(*cells, strict=True)))}
    named = [
        at for at in columns if re.search(r"[^\W\d]", "".join(map(header_text, layout.cells(at))))
    ]
    is_plain = layout.shape.fields[name].kind is Kind.TEXT and 1 in (len(counts), len(named))
    return (named or columns) * is_plain


def _is_worth_saying(name: str, rank: int, shape: Shape) -> bool:
    """What is made of an order's own time is said once its values are known."""
    is_time = name == "Labour" or (name == "Total hours" and shape.name == "Orders")
    if name in (*shape.needed, "Description", "Unit", "Crew", "Setup crew") or is_time:
        return False
    if shape.strict and name == "Date":  # any rival is asked about
        return False
    return is_loose(rank) or (rank > 0 and shape.is_new(name))


def say_read_as(name: str, at: int, layout: Layout, findings: Findings) -> None:
    findings.warn(layout.place(at), f'The column {quote(layout.title(at))} was read as "{name}".')
