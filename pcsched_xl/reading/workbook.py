"""The one reader: from a workbook's named ranges, and any files, to checked `Inputs`."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import xlwings as xw

from pcsched import Problem, Settings, Variation
from pcsched.model.fields import PROBLEM_CELLS, RISK_CELLS, SETTINGS_CELLS, TABLES
from pcsched.model.values import Field
from pcsched_xl.inputs import Inputs, Locator, place_of
from pcsched_xl.notices import Notice, Place
from pcsched_xl.reading.assembly import checked_by, gather_tables
from pcsched_xl.reading.findings import Findings, shortened
from pcsched_xl.reading.locating import look_up_names
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.origins import Origins, given_files
from pcsched_xl.reading.plant import Plant, read_plant
from pcsched_xl.reading.ranges import lists
from pcsched_xl.reading.ranges.holidays import read_holidays
from pcsched_xl.reading.ranges.shifts import read_shifts
from pcsched_xl.reading.ranges.singles import (
    Singles,
    read_singles,
    settle_new_cells,
    spell_overrides,
)
from pcsched_xl.reading.scales import check_scales
from pcsched_xl.reading.sources import sources_of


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
    files = given_files({"Products": products_file, **(files or {})})
    overrides = spell_overrides(overrides or {}, findings)
    names, broken = look_up_names(book, {*overrides, *files}, findings)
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

    tables, keywords = gather_tables(plant, origins)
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

    problem = checked_by(partial(Problem, **keywords), locators, findings)
    settings = checked_by(
        partial(Settings, **_keywords(SETTINGS_CELLS, singles)), locators, findings
    )
    variation = checked_by(partial(Variation, **_keywords(RISK_CELLS, singles)), locators, findings)
    findings.refuse_if_any()
    assert problem and settings and variation  # noqa: PT018
    for fault in problem.warnings:
        findings.warn(place_of(fault, locators), fault.message)
    check_scales(problem, plant.tables["Products"], singles.places, findings)
    whole = {name: tables[name].whole() for name in files if name in tables}
    warnings = shortened(findings.warnings)
    sources = partial(sources_of, names)
    return Inputs(problem, settings, variation, warnings, overrides, whole, locators, sources)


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


def _at(place: Place) -> Locator:
    return lambda row, column: place
