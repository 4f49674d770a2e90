"""The one reader: from a workbook's named ranges to checked `Inputs`."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import xlwings as xw

from pcsched import InputError, Problem, Settings, Variation
from pcsched.model.fields import CELLS, PROBLEM_CELLS, RISK_CELLS, SEARCH_CELLS, TABLES
from pcsched.model.values import Field
from pcsched_xl.inputs import Inputs, Locator, place_of
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.files.opening import open_table
from pcsched_xl.reading.findings import Findings, shortened
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.values import Style
from pcsched_xl.reading.products.scales import check_header_units, check_scales
from pcsched_xl.reading.products.table import ProductTable, read_products
from pcsched_xl.reading.ranges import lists
from pcsched_xl.reading.ranges.changeovers import read_changeovers
from pcsched_xl.reading.ranges.growth import products_grid
from pcsched_xl.reading.ranges.singles import Singles, read_singles, spell_overrides
from pcsched_xl.reading.sources import sources_of

T = TypeVar("T")

# Where the product table cannot be read, the limits are still checked, against this one.
_STAND_IN = {"Product": ["A"], "Cost": [0], "Price": [0], "Labour": [0], "Material": [0]}
_SLIPS = {"Slots": "Slot", "WholeDays": "WholeDay", "AllowReturns": "AllowReturn"}
_SLIPS |= {name: name[:-1] for name in ("Changeovers", "Resources", "Shifts", "Holidays")}


def read_inputs(
    book: xw.Book,
    *,
    overrides: Mapping[str, str] | None = None,
    products_file: Path | None = None,
) -> Inputs:
    """Read and check every input. Raises one `Refusal` with all that has to change.

    `overrides` take the place of single cells, and `products_file` of the product table.
    """
    findings = Findings()
    overrides = spell_overrides(overrides or {}, findings)
    names = _look_up(book, overrides, products_file, findings)
    singles = read_singles(names, overrides, findings)
    locators = {name: _at(names.place(name)) for name in names.targets}
    locators |= {name: _at(place) for name, place in singles.places.items()}

    resources = lists.read_resources(names, findings)
    resource_names = [name for name, _ in resources.items]
    start = singles.values.get("StartDate")
    table = _products(names, products_file, resource_names, start, findings)
    keywords = _keywords(PROBLEM_CELLS, singles)
    if "StartDate" in singles.unreadable:
        keywords["start_date"] = dt.date.today()  # or every date would be reported too
    keywords |= _tables(names, table, resources, locators, findings)

    products = table.frame() if table else pd.DataFrame(_STAND_IN)
    problem = _checked(partial(Problem, products, **keywords), locators, findings)
    settings = _checked(partial(Settings, **_keywords(SEARCH_CELLS, singles)), locators, findings)
    variation = _checked(partial(Variation, **_keywords(RISK_CELLS, singles)), locators, findings)
    findings.refuse_if_any()
    assert table is not None and problem and settings and variation  # noqa: PT018
    check_scales(problem, table, singles.places, findings)
    whole = table.whole() if products_file else None
    warnings = shortened(findings.warnings)
    sources = partial(sources_of, names)
    return Inputs(problem, settings, variation, warnings, overrides, whole, locators, sources)


def read_table(path: Path, findings: Findings | None = None) -> pd.DataFrame:
    """A product table from a file, checked by itself and fit to be written to a sheet."""
    findings = findings or Findings()
    table = _from_file(path, [], None, findings)
    if table is not None:
        build = partial(Problem, table.frame(), start_date=dt.date.today())
        _checked(build, {"Products": table.place}, findings)
    findings.refuse_if_any()
    assert table is not None
    return table.whole()


def _look_up(
    book: xw.Book, overrides: Mapping[str, str], products_file: Path | None, findings: Findings
) -> Names:
    names = Names(Cells(book), findings)
    names.look_up(name for name in CELLS if name not in overrides)
    names.look_up((name for name in TABLES if name != "Products" or not products_file), tables=True)
    if not (names.targets or names.broken or overrides):
        raise Refusal(
            "This workbook has none of PCSched's named ranges, such as Products and "
            'LabourAvailable. Start from the New workbook button, or from "pcsched new".'
        )
    for name, slip in _SLIPS.items():
        if name not in {*names.targets, *overrides} and names.exists(slip):
            findings.warn(
                Place(), f"The name {slip} is not read. If it means {name}, rename it so."
            )
    return names


def _products(
    names: Names, file: Path | None, resources: list[str], start: dt.date | None, findings: Findings
) -> ProductTable | None:
    if file is not None:
        return _from_file(file, resources, start, findings)
    if area := names.area("Products"):
        grid = products_grid(area, resources, names, findings)
        return _from_grid(grid, area.place, resources, start, findings)
    if "Products" not in names.broken:
        findings.error(
            Place(),
            "The workbook has no range named Products. Select the product table with its "
            "header row, and type Products in the Name Box.",
        )
    return None


def _from_file(
    file: Path, resources: list[str], start: dt.date | None, findings: Findings
) -> ProductTable | None:
    with open_table(file, resources, findings) as grid:
        return _from_grid(grid, Place(words=file.name), resources, start, findings)


def _from_grid(
    grid: Grid, place: Place, resources: list[str], start: dt.date | None, findings: Findings
) -> ProductTable | None:
    table = read_products(grid, place, resources, start, findings)
    if table is not None:
        check_header_units(table, findings)
    return table


def _tables(
    names: Names,
    table: ProductTable | None,
    resources: lists.Listing,
    locators: dict[str, Locator],
    findings: Findings,
) -> dict[str, Any]:
    """`Problem`'s keywords for the optional ranges. Adds their locators."""
    day_first = table.style.day_first if table and not table.grid.file else None
    style = Style(day_first=day_first, in_1904=names.cells.in_1904)
    listings = {
        "Shifts": lists.read_shifts(names, findings),
        "Holidays": lists.read_holidays(names, style, findings),
    }
    keywords: dict[str, Any] = {}
    if table is not None:
        locators["Products"] = table.place
        products = table.columns["Product"]
        listings["Resources"] = resources
        listings["Frozen"] = lists.read_frozen(names, Directory(products), findings)
        if area := names.area("Changeovers"):
            labels = Directory([*products, *table.columns.get("Family", ()), "Start"])
            if matrix := read_changeovers(area, labels, names, findings):
                keywords["changeovers"], locators["Changeovers"] = matrix.frame, matrix.place
        elif names.targets.get("Changeovers", [""]) != [""]:
            findings.error(Place(), "The name Changeovers must point at a block of cells.")
    for name, listing in listings.items():
        if listing.items:
            locators[name] = listing.place
            items = dict(listing.items) if name == "Resources" else listing.items
            keywords[TABLES[name].keyword] = items
    return keywords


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
