"""What a new workbook is filled with."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from pcsched_xl.file_tables import COLUMNS, COLUMNS_FORMAT, COLUMNS_HEADERS
from pcsched_xl.ranges import TABLES

#: These cells may not be blank. With these values they change nothing.
NEUTRAL = {
    "ChangeoverHours": 0,
    "RunningCostPerHour": 0,
    "LatePenaltyPerDay": 0,
    "SatisfactionPoints": 0,
    "SatisfactionLossPerDay": 0,
    "ProfitWeight": 1,
}


@dataclass(frozen=True)
class Contents:
    """Values for the input sheets. `cells` and `tables` go by range name.

    With `shop`, the workbook has room for orders, lines, routes and exceptions, and starts with the
    calendar. `sample` is the plan on which the worksheet functions are shown; without one, they
    are shown on the first jobs.
    """

    about: str
    money: str
    cells: Mapping[str, object]
    tables: Mapping[str, pd.DataFrame]
    shop: bool = True
    sample: Sequence[str] = ()
    sample_about: str = "the first jobs of your table. Firm ones left out break a rule"

    def has(self, name: str) -> bool:
        return name in self.tables and len(self.tables[name]) > 0

    @property
    def for_orders(self) -> bool:
        """Whether Products is an item list, even if the orders are still to come."""
        return "Orders" in self.tables

    @property
    def is_plant(self) -> bool:
        return self.for_orders or self.has("Lines") or self.has("Routes")

    @property
    def lists_changeovers(self) -> bool:
        """Whether changeovers are a From, To, Hours list, and not a matrix."""
        if not self.has("Changeovers"):
            return self.is_plant
        return {"From", "To", "Hours"} <= set(self.tables["Changeovers"].columns)

    @property
    def columns(self) -> pd.DataFrame:
        """How the files were read, if the tables came from any."""
        return self.tables.get(COLUMNS, table(COLUMNS_HEADERS, []))

    @property
    def format(self) -> int:
        """The first workbook format in which these tables are planned as they are meant."""
        if self.has(COLUMNS):
            return COLUMNS_FORMAT
        since = (
            column.since
            for name, given in self.tables.items()
            for column in TABLES[name].columns
            if column.name in given
        )
        is_later = self.is_plant or self.has("Exceptions") or self.lists_changeovers
        ranges = (TABLES[name].since for name in self.tables if self.has(name))
        return max([2 if is_later else 1, *since, *ranges])


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(headers), dtype=object)
