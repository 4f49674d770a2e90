"""What a new workbook is filled with."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from pcsched import paper_case
from pcsched.model.fields import CELLS
from pcsched.model.values import as_name, is_blank
from pcsched_xl.reading.headers import meaning

Rows = Sequence[Sequence[object]]

_SAMPLE_LENGTH = 10
_CALENDAR = ("Shifts", "Holidays")  # The other tables name the example's own products.


@dataclass(frozen=True)
class Example:
    """Values for the input sheets.

    `cells` and `tables` go by range name; a table's rows leave out a fixed header. `sample` is the
    plan on which the worksheet functions are shown.
    """

    about: str
    money: str
    products: pd.DataFrame
    cells: Mapping[str, object]
    sample: Sequence[str]
    sample_about: str
    tables: Mapping[str, Rows] = field(default_factory=dict)


def paper() -> Example:
    products = paper_case.products()
    return Example(
        about="The figures are an example: the 50 products of Dao and Marian's 2011 paper. "
        "Type over them.",
        money="K$",
        products=products,
        cells={name: cell.paper for name, cell in CELLS.items()},
        sample=[products["Product"][row - 1] for row in paper_case.TABLE_2],
        sample_about="the chromosome in Table 2 of the paper",
    )


def has_dates(products: pd.DataFrame) -> bool:
    """Whether any deadline or release is a date, which needs a start date to mean anything."""
    return any(
        isinstance(day, dt.date) and not is_blank(day)
        for header, days in products.items()
        if (found := meaning(header)) and found[0] in ("Deadline", "Release")
        for day in days
    )


def with_products(example: Example, products: pd.DataFrame) -> Example:
    """The example's limits and calendar around the planner's own table."""
    cells = dict(example.cells)
    fewest = cells.get("MinDistinct")
    if isinstance(fewest, int) and fewest > len(products):
        cells["MinDistinct"] = None
    about = "The products are yours. The limits below are only an example: type over them."
    if has_dates(products):
        cells["StartDate"] = dt.date.today()
        about += " Check the start date on the Settings sheet too."
    naming = sorted(
        (found[1], place)
        for place, header in enumerate(products.columns)
        if (found := meaning(header)) and found[0] == "Product"
    )
    first = products.iloc[:_SAMPLE_LENGTH, naming[0][1]].tolist() if naming else []
    return replace(
        example,
        about=about,
        money="money",
        products=products,
        cells=cells,
        tables={name: rows for name, rows in example.tables.items() if name in _CALENDAR},
        sample=[as_name(name) for name in first if not is_blank(name)],
        sample_about="your first products",
    )
