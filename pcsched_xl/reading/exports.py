"""Tables from files alone, for a workbook that is still to be made."""

import datetime as dt
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from pcsched import Problem
from pcsched_xl.reading.assembly import checked_by, gather_tables
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.origins import Origins, given_files
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.plant import read_plant


def read_tables(
    files: Mapping[str, Path], findings: Findings | None = None
) -> dict[str, pd.DataFrame]:
    """Tables from files, by range name: checked together, and fit to be written to sheets.

    Without a file of Products, each is checked only by itself. Without one of Lines, the lines are
    those that the others name. Raises `Refusal`.
    """
    findings = findings or Findings()
    origins = Origins(None, given_files(files), Style(dated=True), findings)
    plant = read_plant(origins, [])
    tables, keywords = gather_tables(plant, origins)
    whole = {name: table.whole() for name, table in tables.items()}
    allowed = [line for lines in plant.column("Products", "Lines") for line in lines or ()]
    named = list(dict.fromkeys(filter(None, [*plant.column("Routes", "Line"), *allowed])))
    if named and "Lines" not in plant.wanted:
        keywords["lines"] = whole["Lines"] = pd.DataFrame({"Line": named}, dtype=object)
    if plant.is_whole:
        if plant.tables["Products"].layout.shape.is_per_piece and "Orders" not in tables:
            first = plant.column("Products", "Product")[:1]  # the orders are still to come
            keywords["orders"] = pd.DataFrame({"Order": first, "Product": first, "Quantity": 0})
        locators = {name: table.place for name, table in tables.items()}
        checked_by(partial(Problem, **keywords, start_date=dt.date.today()), locators, findings)
    else:
        for table in plant.tables.values():
            table.check(findings)
    findings.refuse_if_any()
    return whole


def read_table(path: Path, findings: Findings | None = None) -> pd.DataFrame:
    """`read_tables` for a product table alone."""
    return read_tables({"Products": path}, findings)["Products"]
