"""What Components, Stock and Deliveries come to: a need for one piece, and supplies in its unit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.words import split_factor
from pcsched_xl.reading.parsing.measures import measure, measure_in, ratio
from pcsched_xl.reading.tables.table import Table

AMOUNT = {"Components": "Per piece", "Stock": "Quantity", "Deliveries": "Quantity"}
_FURTHER = ("Base quantity", "Scrap %", "Received")


class Mismatch(NamedTuple):
    """A row whose unit is not its component's. `factor` is None if nothing converts it."""

    table: Table
    row: int
    unit: str
    wanted: str
    factor: float | None


def settle_amounts(table: Table, findings: Findings) -> None:
    """Check the columns that the library never sees, and give each row its header's unit."""
    layout, name = table.layout, AMOUNT[table.layout.shape.name]
    table.check(findings, _FURTHER)
    if name not in table.positions:
        return
    at, amounts = table.positions[name], table.columns[name]
    if told := measure_in(layout.read_as(at)):
        table.columns["Unit"] = [told] * len(amounts)
    elif unit := measure_in(layout.unit_title(at)):
        table.columns["Unit"] = [each or unit for each in table.column("Unit")]
    short = [row for row, amount in enumerate(amounts) if amount and amount < 0]
    if short and layout.grid.file and name == "Quantity":
        findings.warn(table.place(short[0], name), "A Quantity below 0, as here, was taken as 0.")
        amounts[:] = [amount and max(amount, 0.0) for amount in amounts]


@dataclass(frozen=True, eq=False)
class Materials:
    """`tables` are all that were read."""

    tables: Mapping[str, Table]

    @property
    def supplies(self) -> list[Table]:
        """In the order of their rows in the library's `deliveries`."""
        return [self.tables[name] for name in ("Deliveries", "Stock") if name in self.tables]

    @cached_property
    def units(self) -> dict[str, str]:
        """By component: the first unit that its stock has, or else that its deliveries have."""
        pairs = [pair for table in self.supplies for pair in [*_units(table)][::-1]]
        return {component: unit for component, unit in pairs if unit}

    @cached_property
    def stated(self) -> dict[str, set[str]]:
        """By component: every unit that any row gives it."""
        found = defaultdict(set)
        for table in filter(None, map(self.tables.get, AMOUNT)):
            for component, unit in filter(all, _units(table)):
                found[component].add(unit)
        return found

    @property
    def is_converted(self) -> bool:
        """Whether the planner has given Per piece a factor, to suit the supplies."""
        return "Components" in self.tables and _factor_given(self.tables["Components"]) != 1

    @cached_property
    def shown_units(self) -> dict[str, str]:
        """With those that only Components gives."""
        needs = self.tables.get("Components")
        return {name: unit for name, unit in (_units(needs) if needs else ()) if unit} | self.units

    def mismatches(self, table: Table) -> Iterator[Mismatch]:
        for row, (component, unit) in enumerate(_units(table)):
            if unit and unit != (wanted := self.units.get(component, unit)):
                factor = ratio(unit, wanted)
                if factor != _factor_given(table):  # or the planner has converted it
                    yield Mismatch(table, row, unit, wanted, factor)

    def keywords(self) -> dict[str, pd.DataFrame]:
        """For `Problem`."""
        found = {}
        if needs := self.tables.get("Components"):
            figures = needs.values("Base quantity", "Scrap %")
            shares = [(1 + (scrap or 0) / 100) / (base or 1) for base, scrap in figures]
            found["components"] = self._frame(needs, shares)
        if frames := [self._supply(table) for table in self.supplies]:
            rows = [row for frame in frames for row in frame]
            found["deliveries"] = pd.DataFrame(
                rows, columns=["Component", "Quantity", "Date"], dtype=object
            )
        return found

    def place(self, row: int | None, column: str | None) -> Place:
        """Of a row of the library's `deliveries`."""
        first, *others = self.supplies
        if row is None or row < len(first.rows):
            return first.place(row, column)
        return others[0].place(row - len(first.rows), column)

    def _supply(self, table: Table) -> list[tuple[Any, ...]]:
        pairs = table.values("Quantity", "Received")
        open_shares = [max(1 - (come or 0) / amount, 0) if amount else 1 for amount, come in pairs]
        frame = self._frame(table, open_shares)
        dates = frame.get("Date", table.column("Date"))
        rows = zip(frame["Component"], frame["Quantity"], dates, strict=True)
        # One that has all come is not overdue.
        return [
            (n, amount, None if amount == 0 and not _is_fault(d) else d) for n, amount, d in rows
        ]

    def _frame(self, table: Table, shares: list[float]) -> pd.DataFrame:
        frame, name = table.frame(), AMOUNT[table.layout.shape.name]
        for each in self.mismatches(table):
            shares[each.row] *= each.factor or 1
        amounts = [
            float(f"{cell * share:.12g}") if share != 1 and isinstance(cell, float) else cell
            for cell, share in zip(frame[name], shares, strict=True)
        ]
        return frame.assign(**{name: pd.Series(amounts, dtype=object)})


def _is_fault(cell: object) -> bool:
    return isinstance(cell, ValueError)


def _units(table: Table) -> Iterator[tuple[str, str]]:
    return ((name, measure(unit or "")) for name, unit in table.values("Component", "Unit"))


def _factor_given(table: Table) -> float:
    """What the row of Columns for a table's amounts multiplies them by."""
    rule = table.layout.rule(table.positions.get(AMOUNT[table.layout.shape.name], -1))
    if rule is None:
        return 1
    is_stored = not (table.layout.grid.file or rule.is_typed)
    return rule.scale * (split_factor(rule.imported_as)[1] if is_stored else 1)
