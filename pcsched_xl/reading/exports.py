"""Tables from files alone, for a workbook that is still to be made."""

import datetime as dt
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from pcsched import Problem
from pcsched_xl.file_tables import COLUMNS, NO_FLAGS, Flags
from pcsched_xl.inputs import place_of
from pcsched_xl.reading.assembly import assemble, checked_by, conclude
from pcsched_xl.reading.doubts import ask_of_crews, ask_of_hours
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.items import draw_products
from pcsched_xl.reading.mapping.rulebook import Rulebook
from pcsched_xl.reading.order_book import by_product
from pcsched_xl.reading.origins import Origins, given_files
from pcsched_xl.reading.parsing.style import Style


def read_tables(
    files: Mapping[str, Path],
    findings: Findings | None = None,
    flags: Flags = NO_FLAGS,
    rulebook: Rulebook | None = None,
) -> dict[str, pd.DataFrame]:
    """Tables from files, by range name, with Columns: checked together, and fit for sheets.

    Without a file of Products, they are drawn from the orders; with neither, each table is checked
    only by itself. Without one of Lines, the lines are those that the others name.
    `findings` is left with the open questions. Raises `Refusal`.
    """
    findings, files = findings or Findings(), given_files(files)
    rulebook = rulebook or Rulebook(has_range=True)
    rulebook.take_flags(flags, files, findings)
    findings.refuse_if_any()
    with Origins(None, files, rulebook, Style(dated=True), findings).opened() as origins:
        found = assemble(origins)
    plant, keywords, locators = found.plant, found.keywords, found.locators
    whole, orders = found.from_files(origins), plant.tables.get("Orders")
    if "Lines" not in files and (named := plant.named_lines()):
        keywords["lines"] = whole["Lines"] = pd.DataFrame({"Line": named}, dtype=object)
        source = origins.place(
            next(name for name in ("Routes", "Orders", "Products") if name in files)
        )
        locators["Lines"] = lambda row, name: source
    if orders and "Products" not in files:
        drawn = draw_products(orders, plant.column("Routes", "Product"), findings)
        keywords["products"] = whole["Products"] = drawn
        of_product = by_product(orders)
        rows = [of_product[name][0] if name in of_product else None for name in drawn["Product"]]
        locators["Products"] = lambda row, name: orders.place(
            None if row is None else rows[row], name
        )
    elif (items := plant.tables.get("Products")) and items.layout.shape.is_per_piece and not orders:
        some = items.columns["Product"][:1]  # the orders are still to come
        keywords["orders"] = pd.DataFrame({"Order": some, "Product": some, "Quantity": 0})
    if plant.is_whole and keywords["products"] is not None:
        problem = checked_by(
            partial(Problem, **keywords, start_date=dt.date.today()), locators, findings
        )
        for fault in problem.warnings if problem else ():
            findings.warn(place_of(fault, locators), fault.message)
        if problem:
            ask_of_hours(problem, plant.tables, findings)
            ask_of_crews(problem, plant.tables, findings)
    else:
        for table in plant.tables.values():
            table.check(findings)
    whole[COLUMNS], questions = conclude(origins)
    findings.questions[:] = questions
    return whole


def read_table(path: Path, findings: Findings | None = None) -> pd.DataFrame:
    """`read_tables` for a product table alone."""
    return read_tables({"Products": path}, findings)["Products"]
