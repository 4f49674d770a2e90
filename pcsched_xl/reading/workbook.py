"""The one reader: from a workbook's named ranges, and any files, to checked `Inputs`."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import xlwings as xw

from pcsched import Problem, Settings, Variation
from pcsched.model.fields import PROBLEM_CELLS, RISK_CELLS, SETTINGS_CELLS
from pcsched.model.values import Field
from pcsched_xl.file_tables import COLUMNS, NO_FLAGS, Flags
from pcsched_xl.inputs import Inputs, Locator, place_of
from pcsched_xl.notices import Notice, Place
from pcsched_xl.reading.assembly import assemble, checked_by, conclude, spare_unused
from pcsched_xl.reading.doubts import ask_of_crews, ask_of_hours
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.last_plan import read_last_plan, with_last_plan
from pcsched_xl.reading.locating import look_up_names
from pcsched_xl.reading.mapping.stored import read_rulebook
from pcsched_xl.reading.origins import Origins, given_files
from pcsched_xl.reading.ranges.singles import (
    Singles,
    read_singles,
    settle_new_cells,
    spell_overrides,
)
from pcsched_xl.reading.refreshed import has_deadlines, refreshed_grids, refreshes_of
from pcsched_xl.reading.scales import check_scales
from pcsched_xl.reading.sources import sources_of


def read_inputs(
    book: xw.Book,
    *,
    overrides: Mapping[str, str] | None = None,
    files: Mapping[str, Path] | None = None,
    products_file: Path | None = None,
    flags: Flags = NO_FLAGS,
    remember: bool = False,
    refreshed: Grid | None = None,
    afresh: bool = False,
    cells: Mapping[str, str] | None = None,
) -> Inputs:
    """Read and check every input. Raises one `Refusal` with all that has to change.

    `overrides` take the place of single cells, and `files` of tables, both by name.
    `products_file` is short for the file of Products. With `remember`, the inputs are as an
    import would leave them: each table keeps the planner's own columns, and the tables of the
    result include Columns, which says how the files were read. `afresh` passes over the last plan.
    `cells` are about to be typed in the single cells of those names. `refreshed` is the file of
    Orders with the workbook's own columns, and is read in its place.
    """
    findings = Findings()
    files = given_files({"Products": products_file, **(files or {})})
    overrides = spell_overrides(overrides or {}, findings)
    names, broken = look_up_names(book, {*overrides, *files}, findings)
    cells = cells or {}
    singles = read_singles(names, {**cells, **overrides}, findings)
    singles.places |= {name: names.place(name) for name in cells}
    with findings.lenient(not files):
        rulebook = read_rulebook(names, findings)
    errors, has_rows = len(findings.errors), not rulebook.is_empty
    rulebook.take_flags(flags, files, findings, names.targets)
    if len(findings.errors) > errors:
        findings.refuse_if_any()  # whatever else is found may follow from a flag
    is_import = remember
    # A flag that answers for the workbook's own table has nowhere else to last, and a table that a
    # file replaces must not be read by the last file's rows.
    rules = (r for name, each in rulebook.rules.items() if name not in files for r in each.values())
    remember |= any(rule.is_flag for rule in rules) or bool(files and rulebook.has_range)
    if remember and rulebook.name_is_taken:
        remember = False
        message = (
            f"The name {COLUMNS} stands for something of your own, so how the files were read is "
            "not remembered. Give it another name, under Formulas > Name Manager."
        )
        findings.warn(names.place(COLUMNS), message)
    style = replace(singles.style, in_1904=names.cells.in_1904)
    dated = [name for name in files if is_import and has_deadlines(book, name)]
    origins_of = partial(Origins, names, files, rulebook, style, findings, dated=dated)
    with origins_of().opened() as origins:
        found = assemble(origins)
    columns = partial(found.columns, origins)
    spare_unused(found, findings)
    tables = {} if findings.errors else found.from_files(origins)
    refreshes = refreshes_of(book, tables, findings) if is_import else {}
    given = {"Orders": refreshed} if refreshed else {}
    if grids := refreshed_grids(book, refreshes, found.locators) | given:
        with origins_of(refreshed=grids).opened() as origins:
            found = assemble(origins)
    plant = found.plant
    if "Products" in plant.wanted - {*files, *names.broken} and not names.area("Products"):
        findings.error(
            Place(),
            "The workbook has no range named Products. Select the product table with its "
            "header row, and type Products in the Name Box.",
        )
    settle_new_cells(singles, plant.is_plant, "Components" in plant.wanted, findings)
    for notice in broken.errors:
        if plant.is_plant:
            findings.errors.append(notice)
        else:
            findings.pass_over(Notice(f"{notice.message} Until then it is not used."))

    keywords = found.keywords | _keywords(PROBLEM_CELLS, singles)
    last = None if afresh else read_last_plan(names, findings)
    keywords |= with_last_plan(last, singles, "Now" in overrides, findings)
    if "StartDate" in singles.unreadable:
        keywords["start_date"] = dt.date.today()  # or every date would be reported too
    locators = {name: _at(names.place(name)) for name in names.targets}
    locators |= {name: _at(place) for name, place in singles.places.items()}
    locators |= found.locators

    problem = checked_by(partial(Problem, **keywords), locators, findings)
    settings = checked_by(
        partial(Settings, **_keywords(SETTINGS_CELLS, singles)), locators, findings
    )
    variation = checked_by(partial(Variation, **_keywords(RISK_CELLS, singles)), locators, findings)
    if problem and plant.is_whole:
        ask_of_hours(problem, plant.tables, findings, may_refuse=True)
        ask_of_crews(problem, plant.tables, findings)
    rows, questions = conclude(origins)
    is_news = not all(map(rulebook.shows, questions))
    may_write = rulebook.is_ours or bool(files and not rulebook.name_is_taken)
    if remember := remember or (is_news and may_write):
        tables[COLUMNS] = rows
    assert problem and settings and variation  # noqa: PT018
    for fault in problem.warnings:
        findings.warn(place_of(fault, locators), fault.message)
    if "Products" in plant.tables:
        check_scales(problem, plant.tables["Products"], singles.places, findings)
    return Inputs(
        problem,
        settings,
        variation,
        tuple(dict.fromkeys(findings.warnings)),
        {name: text for name, text in overrides.items() if name not in cells},
        tables,
        locators,
        partial(sources_of, names),
        has_columns=remember or has_rows,
        columns=columns,
        refreshes=refreshes,
        typed={name: singles.values[name] for name in cells},
        units=plant.materials.shown_units,
        questions=questions,
        rows_to_answer=rows if is_news and not rulebook.name_is_taken else None,
    )


def _keywords(fields: Iterable[Field], singles: Singles) -> dict[str, Any]:
    values = {field.keyword: singles.values.get(field.name) for field in fields}
    return {keyword: value for keyword, value in values.items() if value is not None}


def _at(place: Place) -> Locator:
    return lambda row, column: place
