"""A table as it stands in the planner's workbook, and what it becomes with fresh rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from pcsched.model.pairing import Row, paired
from pcsched.model.tables import header_key
from pcsched.model.values import as_name, is_blank
from pcsched_xl.excel.port import Rows, Spot

#: The columns by which a row is known from one file to the next.
KEYS = {
    "Orders": ("Order", "Product"),
    "Products": ("Product",),
    "Lines": ("Line",),
    "Routes": ("Order", "Product", "Step"),
    "Changeovers": ("From", "To", "Line"),
    "Shifts": ("Weekday", "Line"),
    "Holidays": ("Date",),
    "Exceptions": ("Line", "From", "Kind"),
    "Pins": ("Order", "Step"),
    "Crews": ("Crew",),
    "Tools": ("Tool",),
    "Components": ("Product", "Component"),
    "Stock": ("Component",),
    "Deliveries": ("Component",),
    "Resources": ("Resource",),
    "Frozen": ("Product",),
}
# Those that tell rows with one key apart, though they may change.
_TRAITS = {
    "Orders": ("Deadline", "Quantity"),
    "Routes": ("Line",),
    "Components": ("Step",),
    "Deliveries": ("Date", "Quantity"),
}
#: The column of Orders, and its value, that mark an order which no file has brought yet.
ENTERED_IN, ENTERED_HERE = "Entered in", "PCSched"
# Ways to say one thing. A row that gets one of them from a file loses the others.
_EITHER = (("Labour", "Rate", "Total hours"), ("Done", "Remaining"), ("Priority", "Rank"))

Columns = Mapping[str, Sequence[object]]


@dataclass(frozen=True, eq=False)
class OwnTable:
    """`spot` starts at the header, if there is one, and `rows` are those below it.

    `headers` has our name for each column that is read, and `titles` all of them as typed. Both
    are empty for a list or a matrix that has no header. `units` has, for each column that is read,
    what a 1 in it comes to (1/60 under "Labour (min)"), or None if no factor converts it.
    """

    spot: Spot
    headers: list[str]
    titles: list[object]
    units: Mapping[int, float | None]
    rows: Rows

    @cached_property
    def columns(self) -> Columns:
        """Of two with one header, the first."""
        pairs = reversed(list(enumerate(self.headers)))
        return {header: [row[at] for row in self.rows] for at, header in pairs}

    @property
    def filled(self) -> int:
        """The number of rows down to the last that holds anything."""
        used = (at for at, row in enumerate(self.rows, 1) if not all(map(is_blank, row)))
        return max(used, default=0)


@dataclass(frozen=True, eq=False)
class Refresh:
    """The `fresh` rows of the table `name`, to go in place of the `old` ones.

    A column that only the old table has is the planner's own, and its values follow their rows.
    `lapsed` has, by header, the rows whose own value there is no longer true. `spent` are
    columns that the fresh rows already allow for, such as the Break of a shift. The last
    `held_over` fresh rows are old ones that stay, though the file lacks them.
    """

    name: str
    fresh: pd.DataFrame
    old: OwnTable | None
    lapsed: Mapping[str, Collection[int]] = field(default_factory=dict)
    spent: Collection[str] = ()
    held_over: int = 0

    @cached_property
    def matches(self) -> list[int | None]:
        """For each fresh row, the old one that it stands for, if there is one."""
        keys, traits = (
            [name for name in names if name in self.fresh and name in self._old]
            for names in (KEYS[self.name], _TRAITS.get(self.name, ()))
        )

        def rows(table: pd.DataFrame | Columns) -> dict[int, Row]:
            cells = zip(*(map(key_of, table[name]) for name in keys + traits), strict=True)
            found = (Row(each[: len(keys)], each[len(keys) :]) for each in cells)
            return {at: row for at, row in enumerate(found) if any(row.name)}

        pairs = paired(rows(self.fresh), rows(self._old))
        return [pairs.get(row) for row in range(len(self.fresh))]

    @property
    def is_like_old(self) -> bool:
        """Whether both have named columns, which a matrix and a bare list do not."""
        is_matrix = self.name == "Changeovers" and not is_list(self.fresh)
        return bool(self.old and self.old.headers) and not is_matrix

    @cached_property
    def labels(self) -> list[str]:
        return self._labels(self.fresh)

    @property
    def new(self) -> list[str]:
        pairs = zip(self.labels, self.matches, strict=False)
        return [label for label, match in pairs if match is None]

    @property
    def gone(self) -> list[str]:
        matched = set(self.matches)
        labels = enumerate(self._labels(self._old))
        return [label for row, label in labels if label and row not in matched]

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each fresh column goes: under its old header, or else after all of those."""
        headers, titles = (self.old.headers, self.old.titles) if self.old else ([], [])
        places: dict[str, int] = {}
        # By our name, as typed, and without the unit: a resource may come in another one.
        for olds, spell in ((headers, key_of), (titles, key_of), (headers, header_key)):
            taken = set(places.values())
            free = {spell(old): at for at, old in list(enumerate(olds))[::-1] if at not in taken}
            for name in map(str, self.fresh.columns):
                if name not in places and spell(name) and spell(name) in free:
                    places[name] = free.pop(spell(name))
        others = (name for name in map(str, self.fresh.columns) if name not in places)
        return places | {name: at for at, name in enumerate(list(others), len(headers))}

    @cached_property
    def own(self) -> dict[int, list[object]]:
        """The planner's own columns as they are to be, by position."""
        headers, brought = self.old.headers if self.old else [], set(self.places.values())
        return {at: self._carried(at, name) for at, name in enumerate(headers) if at not in brought}

    @property
    def kept(self) -> list[str]:
        """The planner's own columns that still hold anything."""
        filled = (at for at, values in self.own.items() if not all(map(is_blank, values)))
        return [header for at in filled if self.old and (header := self.old.headers[at])]

    @property
    def merged(self) -> Columns:
        """The fresh columns and the planner's own, under our headers."""
        own = {self.old.headers[at]: values for at, values in self.own.items() if self.old}
        return own | {str(name): cells.tolist() for name, cells in self.fresh.items()}

    @cached_property
    def columns(self) -> list[tuple[object, list[object]]]:
        """Each header and its values. A header stays as typed, unless it would mislead."""
        titles = self.old.titles if self.old else []
        columns = {at: (titles[at], values) for at, values in self.own.items()}
        for name, cells in self.fresh.items():
            at, values = self.places[str(name)], cells.tolist()
            columns[at] = self._under_old_header(at, str(name), values) or (name, values)
        return [columns[at] for at in sorted(columns)]

    def _under_old_header(
        self, at: int, name: str, values: list[object]
    ) -> tuple[object, list[object]] | None:
        old = self.old
        if old is None or at >= len(old.headers) or old.headers[at].casefold() != name.casefold():
            return None
        if (unit := old.units.get(at, 1)) == 1:
            return old.titles[at], values
        return None if unit is None else (old.titles[at], [_in_unit(v, unit) for v in values])

    @property
    def _old(self) -> Columns:
        return self.old.columns if self.old else {}

    def _labels(self, table: pd.DataFrame | Columns) -> list[str]:
        """What each row is called: its first key that is not blank."""
        keys = (table[name] for name in KEYS[self.name] if name in table)
        return [next(filter(None, map(text_of, cells)), "") for cells in zip(*keys, strict=True)]

    def _carried(self, at: int, header: str) -> list[object]:
        assert self.old is not None
        rows = [None] * len(self.fresh) if header in self.spent else self.matches
        values = [None if row is None else self.old.rows[row][at] for row in rows]
        rivals = (name for group in _EITHER if header in group for name in group)
        for rival in filter(self.fresh.__contains__, rivals):
            pairs = zip(values, self.fresh[rival], strict=True)
            values = [value if is_blank(given) else None for value, given in pairs]
        for row in self.lapsed.get(header, ()):
            values[row] = None
        return self._still_open(values) if header == "After" else values

    def _still_open(self, afters: list[object]) -> list[object]:
        """What has gone from the table is complete, and no longer holds anything up."""
        gone = set(self.gone) - set(self.labels)
        left: list[object] = []
        for after in afters:
            names = [name.strip() for name in re.split("[,;]", text_of(after))]
            kept = ", ".join(name for name in names if name not in gone)
            left.append(kept if gone.intersection(names) else after)
        return left


def is_list(changeovers: pd.DataFrame) -> bool:
    return {"From", "To", "Hours"} <= set(changeovers.columns)


def text_of(value: object) -> str:
    return "" if is_blank(value) else as_name(value)


def key_of(value: object) -> str:
    """Alike for the 7 of a cell and the "7" of a file, and for a date and its midnight."""
    return text_of(value).casefold().removesuffix(" 00:00:00")


def _in_unit(value: object, unit: float) -> object:
    return float(f"{value / unit:.14g}") if isinstance(value, int | float) else value
