"""Everything that a run needs, read and checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from pcsched import Fault, Problem, Settings, Variation
from pcsched_xl.notices import Notice, Place
from pcsched_xl.sources import Sources

#: Gives the place of a data row (from 0) and a column header in one named range.
Locator = Callable[[int | None, str | None], Place]


@dataclass(frozen=True, eq=False)
class Inputs:
    """`overrides` are the `--set` values as typed.

    `tables` are those that came from files, by range name, each fit to be written to a sheet.
    """

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    variation: Variation = field(default_factory=Variation)
    warnings: tuple[Notice, ...] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    locators: Mapping[str, Locator] = field(default_factory=dict, repr=False)
    sources: Sources | None = field(default=None, repr=False)

    @property
    def table(self) -> pd.DataFrame | None:
        """The product table, if it came from a file."""
        return self.tables.get("Products")

    def locate(self, fault: Fault) -> Notice:
        """One of the library's faults, pointed at its cell."""
        return place_of(fault, self.locators).notice(fault.message)


def place_of(fault: Fault, locators: Mapping[str, Locator]) -> Place:
    locator = locators.get(fault.name or "")
    return locator(fault.row, fault.column) if locator else Place()
