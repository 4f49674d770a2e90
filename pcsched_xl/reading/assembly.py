"""From the tables that were read to the library's keywords, and from its faults back to cells."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from pcsched import Fault, InputError, Problem
from pcsched.model.fields import TABLES
from pcsched.model.problem import masters_of
from pcsched_xl.inputs import Locator, Unread, place_of
from pcsched_xl.notices import Place, Question, Refusal
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.mapping.stored import given_up, review
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.plant import Plant, read_plant
from pcsched_xl.reading.ranges import lists
from pcsched_xl.reading.ranges.changeovers import Matrix, read_changeovers
from pcsched_xl.reading.ranges.holidays import read_holidays
from pcsched_xl.reading.ranges.shifts import read_shifts
from pcsched_xl.reading.scales import check_figures, point_out_new_columns
from pcsched_xl.reading.tables.table import Table

T = TypeVar("T")

# Where a table cannot be read, the limits are still checked, against this one.
_STAND_IN = {"Product": ["A"], "Cost": [0], "Price": [0], "Labour": [0], "Material": [0]}


@dataclass
class Assembly:
    """Every table and list that was read, by name, and `Problem`'s keywords for them."""

    plant: Plant
    parts: dict[str, Table | Matrix | lists.Listing]
    keywords: dict[str, Any]

    @property
    def locators(self) -> dict[str, Locator]:
        found: dict[str, Locator] = {name: part.place for name, part in self.parts.items()}
        materials = self.plant.materials
        return found | ({"Deliveries": materials.place} if materials.supplies else {})

    def columns(self, origins: Origins) -> pd.DataFrame:
        """How each filled column was read. A table that Columns knows is told as its file was."""
        rules = origins.rulebook.rules
        typed = [
            n
            for n in self.plant.tables.keys() - origins.files
            if all(r.is_typed for r in rules[n].values())
        ]
        rows, _ = review(origins.rulebook, origins.layouts, origins.tables, (), typed)
        return rows[rows["Values"].notna() | rows["Stored as"].notna()]

    def from_files(self, origins: Origins) -> dict[str, pd.DataFrame]:
        """The files' tables, fit for sheets."""
        whole = {name: self.parts[name].whole() for name in origins.files if name in self.parts}
        for name in (name for name in whole if isinstance(self.parts[name], Table)):
            # The planner's table keeps any column that is not given.
            whole[name] = whole[name].assign(**dict.fromkeys(given_up(origins.tables[name])))
        return whole


def assemble(origins: Origins) -> Assembly:
    findings = origins.findings
    resources, unit = lists.read_resources(origins)
    plant = read_plant(origins, [name for name, _ in resources.items])
    stand_in: dict[str, Any] = {"products": pd.DataFrame(_STAND_IN)}
    keywords = plant.keywords() if plant.is_whole else stand_in
    parts: dict[str, Table | Matrix | lists.Listing] = dict(plant.tables)
    lines = plant.directory("Line")
    if parts.keys() & {"Products", "Orders"} or "Changeovers" in origins.files:
        families = [*plant.column("Products", "Family"), *plant.column("Orders", "Family")]
        labels = Directory([*plant.directory("Product"), *families, "Start"])
        if changeovers := read_changeovers(origins, labels, lines):
            parts["Changeovers"] = changeovers
            keywords |= {"changeovers": changeovers.frame()} if plant.is_whole else {}
    for table in parts.values():
        if isinstance(table, Table):
            check_figures(table, findings)
            if not (origins.rulebook.has_range or "Crews" in parts):  # neither is an older one
                point_out_new_columns(table, findings)
    crews = plant.directory("Crew")
    listings = {"Holidays": read_holidays(origins), "Shifts": read_shifts(origins, lines, crews)}
    # Those that name products or lines wait until their tables can be read.
    if plant.is_whole:
        jobs = plant.directory("Order" if "Orders" in plant.tables else "Product")
        listings |= {"Frozen": lists.read_frozen(origins, jobs, lines), "Resources": resources}
    elif lines or crews:
        del listings["Shifts"]
    for name, listing in listings.items():
        if listing.items:
            parts[name], keywords[TABLES[name].keyword] = listing, listing.items
        elif name in origins.files and not findings.errors:
            findings.error(origins.place(name), f"No rows of {name} were found in this file.")
    if "Resources" in parts:
        products = plant.tables.get("Products")
        keywords["resources"] = lists.amounts_available(resources, unit, products, findings)
    return Assembly(plant, parts, keywords)


def conclude(origins: Origins) -> tuple[pd.DataFrame, tuple[Question, ...]]:
    """The rows that Columns is to have, and the open questions. Refuses if there is any fault."""
    findings = origins.findings
    tables = {} if findings.errors else origins.tables
    columns, questions = review(origins.rulebook, origins.layouts, tables, findings.questions)
    try:
        findings.refuse_if_any()
    except Refusal as refusal:
        raise Unread(refusal.notices, columns, questions) from None
    return columns, questions


def spare_unused(found: Assembly, findings: Findings) -> None:
    """Withdraw the reader's faults in rows that no order uses, ahead of the library's check."""
    if findings.errors and "Orders" in found.plant.tables:
        trial = Findings(list(findings.errors), failed=set(findings.failed))
        problem = partial(Problem, **found.keywords, start_date=dt.date.today())
        checked_by(problem, found.locators, trial)
        findings.errors[:] = filter(set(trial.errors).__contains__, findings.errors)
        findings.failed &= trial.failed


def checked_by(
    build: Callable[[], T], locators: Mapping[str, Locator], findings: Findings
) -> T | None:
    """Let the library check its part. A cell that the reader has faulted is not faulted twice,
    and not at all if no order uses its row."""
    built: T | None = None
    faults: Sequence[Fault] = ()
    unused: Sequence[Fault]
    try:
        built = build()
        unused = masters_of(built).faults if isinstance(built, Problem) else ()
    except InputError as error:
        faults, unused = error.faults, error.passed_over
    findings.withdraw((place_of(fault, locators), fault.message) for fault in unused)
    reported = findings.failed - {Place()}
    for fault in faults:
        if (place := place_of(fault, locators)) not in reported:
            findings.error(place, fault.message)
    return built
