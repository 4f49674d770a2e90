"""From the tables that were read to the library's objects, and from its faults back to cells."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd

from pcsched import InputError
from pcsched_xl.inputs import Locator, place_of
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.plant import Plant
from pcsched_xl.reading.ranges.changeovers import Matrix, read_changeovers
from pcsched_xl.reading.scales import check_figures
from pcsched_xl.reading.tables.table import Table

T = TypeVar("T")

# Where a table cannot be read, the limits are still checked, against this one.
_STAND_IN = {"Product": ["A"], "Cost": [0], "Price": [0], "Labour": [0], "Material": [0]}


def gather_tables(
    plant: Plant, origins: Origins
) -> tuple[dict[str, Table | Matrix], dict[str, Any]]:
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


def checked_by(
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
