"""The one reader: from a workbook's named ranges, and any files, to checked `Inputs`."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import xlwings as xw

from pcsched import InputError, Problem, Settings, Variation
from pcsched.model.fields import CELLS, PROBLEM_CELLS, RISK_CELLS, SETTINGS_CELLS, TABLES
from pcsched.model.values import Field
from pcsched_xl.inputs import Inputs, Locator, place_of
from pcsched_xl.notices import Notice, Place, Refusal
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings, shortened
from pcsched_xl.reading.headers.shapes import products_shape
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.origins import FILE_TABLES, Origins
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.plant import NEW_SHAPES, Plant, read_plant
from pcsched_xl.reading.ranges import lists
from pcsched_xl.reading.ranges.changeovers import Matrix, read_changeovers
from pcsched_xl.reading.ranges.holidays import read_holidays
from pcsched_xl.reading.ranges.shifts import read_shifts
from pcsched_xl.reading.ranges.singles import (
    NEW_CELLS,
    Singles,
    read_singles,
    settle_new_cells,
    spell_overrides,
)
from pcsched_xl.reading.scales import check_figures, check_scales
from pcsched_xl.reading.sources import sources_of
from pcsched_xl.reading.tables.table import Table

T = TypeVar("T")

# Where a table cannot be read, the limits are still checked, against this one.
_STAND_IN = {"Product": ["A"], "Cost": [0], "Price": [0], "Labour": [0], "Material": [0]}
_NEW_NAMES = (*NEW_CELLS, *(shape.name for shape in NEW_SHAPES))
_SLIPS = {"Slots": "Slot", "WholeDays": "WholeDay", "AllowReturns": "AllowReturn"}
_SLIPS |= {name: name[:-1] for name in ("Changeovers", "Resources", "Shifts", "Holidays")}


def read_inputs(
    book: xw.Book,
    *,
    overrides: Mapping[str, str] | None = None,
    files: Mapping[str, Path] | None = None,
    products_file: Path | None = None,
) -> Inputs:
    """Read and check every input. Raises one `Refusal` with all that has to change.

    `overrides` take the place of single cells, and `files` of tables, both by name.
    `products_file` is short for the file of Products.
    """
    findings = Findings()
    files = _given({"Products": products_file, **(files or {})})
    overrides = spell_overrides(overrides or {}, findings)
    names, broken = _look_up(book, {*overrides, *files}, findings)
    singles = read_singles(names, overrides, findings)
    origins = Origins(names, files, replace(singles.style, in_1904=names.cells.in_1904), findings)
    resources, unit = lists.read_resources(names, findings)
    plant = read_plant(origins, [name for name, _ in resources.items])
    if "Products" not in {*files, *names.broken} and not names.area("Products"):
        findings.error(
            Place(),
            "The workbook has no range named Products. Select the product table with its "
            "header row, and type Products in the Name Box.",
        )
    settle_new_cells(singles, plant.is_plant, findings)
    for notice in broken.errors:
        if plant.is_plant:
            findings.errors.append(notice)
        else:
            findings.pass_over(Notice(f"{notice.message} Until then it is not used."))

    tables, keywords = _tables(plant, origins)
    keywords |= _keywords(PROBLEM_CELLS, singles)
    if "StartDate" in singles.unreadable:
        keywords["start_date"] = dt.date.today()  # or every date would be reported too
    locators = {name: _at(names.place(name)) for name in names.targets}
    locators |= {name: _at(place) for name, place in singles.places.items()}
    locators |= {name: table.place for name, table in tables.items()}
    for name, listing in _listings(plant, origins, names).items():
        if listing.items:
            locators[name], keywords[TABLES[name].keyword] = listing.place, listing.items
    if resources.items and plant.is_whole:
        locators["Resources"] = resources.place
        keywords["resources"] = lists.amounts_available(
            resources, unit, plant.tables["Products"], findings
        )

    problem = _checked(partial(Problem, **keywords), locators, findings)
    settings = _checked(partial(Settings, **_keywords(SETTINGS_CELLS, singles)), locators, findings)
    variation = _checked(partial(Variation, **_keywords(RISK_CELLS, singles)), locators, findings)
    findings.refuse_if_any()
    assert problem and settings and variation  # noqa: PT018
    for fault in problem.warnings:
        findings.warn(place_of(fault, locators), fault.message)
    check_scales(problem, plant.tables["Products"], singles.places, findings)
    whole = {name: tables[name].whole() for name in files if name in tables}
    warnings = shortened(findings.warnings)
    sources = partial(sources_of, names)
    return Inputs(problem, settings, variation, warnings, overrides, whole, locators, sources)


def read_tables(
    files: Mapping[str, Path], findings: Findings | None = None
) -> dict[str, pd.DataFrame]:
    """Tables from files, by range name: checked together, and fit to be written to sheets.

    Without a file of Products, each is checked only by itself. Without one of Lines, the lines are
    those that the others name. Raises `Refusal`.
    """
    findings = findings or Findings()
    origins = Origins(None, _given(files), Style(dated=True), findings)
    plant = read_plant(origins, [])
    tables, keywords = _tables(plant, origins)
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
        _checked(partial(Problem, **keywords, start_date=dt.date.today()), locators, findings)
    else:
        for table in plant.tables.values():
            table.check(findings)
    findings.refuse_if_any()
    return whole


def read_table(path: Path, findings: Findings | None = None) -> pd.DataFrame:
    """`read_tables` for a product table alone."""
    return read_tables({"Products": path}, findings)["Products"]


def read_item_rows(path: Path, findings: Findings) -> Table | None:
    """What a file of orders says of its products, as a product table in which they may repeat."""
    origins = Origins(None, {"Products": path}, Style(dated=True), findings)
    return origins.table(products_shape(True, True))


def _given(files: Mapping[str, Path | None]) -> dict[str, Path]:
    if unknown := files.keys() - FILE_TABLES:
        raise ValueError(f"A file can stand for {', '.join(FILE_TABLES)}, but not {min(unknown)}.")
    return {name: Path(path) for name, path in files.items() if path is not None}


def _look_up(book: xw.Book, replaced: set[str], findings: Findings) -> tuple[Names, Findings]:
    """The workbook's names, and apart from `findings` what is wrong with those of format 2."""
    names = Names(Cells(book), findings)

    def look_up(*, new: bool) -> None:
        for group in (CELLS, TABLES):
            wanted = [
                name for name in group if name not in replaced and (name in _NEW_NAMES) == new
            ]
            names.look_up(wanted, tables=group is TABLES)

    look_up(new=False)
    if not (names.targets or names.broken or replaced & CELLS.keys()):
        raise Refusal(
            "This workbook has none of PCSched's named ranges, such as Products and "
            'LabourAvailable. Start from the New workbook button, or from "pcsched new".'
        )
    with findings.aside() as broken:
        look_up(new=True)
    for name, slip in _SLIPS.items():
        if name not in {*names.targets, *replaced} and names.exists(slip):
            findings.warn(
                Place(), f"The name {slip} is not read. If it means {name}, rename it so."
            )
    return names, broken


def _tables(plant: Plant, origins: Origins) -> tuple[dict[str, Table | Matrix], dict[str, Any]]:
    """The plant's tables with Changeovers, and `Problem`'s keywords for them."""
    tables: dict[str, Table | Matrix] = dict(plant.tables)
    labels = [*plant.column("Products", "Product"), *plant.column("Products", "Family"), "Start"]
    changeovers = None
    if "Products" in tables or "Changeovers" in origins.files:
        changeovers = read_changeovers(origins, Directory(labels))
    keywords = plant.keywords() if plant.is_whole else {"products": pd.DataFrame(_STAND_IN)}
    if changeovers:
        tables["Changeovers"] = changeovers
        keywords |= {"changeovers": changeovers.frame()} if plant.is_whole else {}
    for table in tables.values():
        if isinstance(table, Table):
            check_figures(table, origins.findings)
    return tables, keywords


def _listings(plant: Plant, origins: Origins, names: Names) -> dict[str, lists.Listing]:
    """The short lists. Those that name products or lines wait until their tables can be read."""
    findings, lines = origins.findings, plant.directory("Line")
    listings = {"Holidays": read_holidays(names, origins.style, findings)}
    shifts = read_shifts(names, lines, findings)
    if plant.is_whole or not lines:
        listings["Shifts"] = shifts
    if plant.is_whole:
        jobs = plant.directory("Order" if "Orders" in plant.tables else "Product")
        listings["Frozen"] = lists.read_frozen(names, jobs, lines, findings)
    return listings


def _keywords(fields: Iterable[Field], singles: Singles) -> dict[str, Any]:
    values = {field.keyword: singles.values.get(field.name) for field in fields}
    return {keyword: value for keyword, value in values.items() if value is not None}


def _checked(
    build: Callable[[], T], locators: Mapping[str, Locator], findings: Findings
) -> T | None:
    """Let the library check its part. A cell that the reader has faulted is not faulted twice."""
    try:
        return build()
    except InputError as error:
        reported = findings.failed - {Place()}
        for fault in error.faults:
            if (place := place_of(fault, locators)) not in reported:
                findings.error(place, fault.message)
        return None


def _at(place: Place) -> Locator:
    return lambda row, column: place
