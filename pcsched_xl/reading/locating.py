"""Finding PCSched's ranges in a workbook."""

from collections.abc import Collection

import xlwings as xw

from pcsched.model.fields import CELLS
from pcsched_xl.notices import Notice, Place, Refusal
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.shapes import STRICT
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.namesakes import NEW_SHAPES
from pcsched_xl.reading.ranges.singles import (
    NEW_CELLS,
)

_NEW_NAMES = (*NEW_CELLS, *(shape.name for shape in NEW_SHAPES))
# A plant's workbook may have had these for its own ends, too.
_LATEST_NAMES = ("LeadDays", *(shape.name for shape in STRICT))
_SLIPS = {"Slots": "Slot", "WholeDays": "WholeDay", "AllowReturns": "AllowReturn"}
_SLIPS |= {name: name[:-1] for name in ("Changeovers", "Resources", "Shifts", "Holidays")}


def look_up_names(book: xw.Book, replaced: set[str], findings: Findings) -> tuple[Names, Findings]:
    """The workbook's names, and apart from `findings` what is wrong with those of format 2."""
    names = Names(Cells(book), findings)

    def look_up(wanted: Collection[str]) -> None:
        names.look_up(name for name in CELLS if name in wanted and name not in replaced)
        names.look_up_tables(name for name in TABLES if name in wanted and name not in replaced)

    look_up({*CELLS, *TABLES} - {*_NEW_NAMES})
    if not (names.targets or names.broken or replaced & CELLS.keys()):
        raise Refusal(
            "This workbook has none of PCSched's named ranges, such as Products and "
            'LabourAvailable. Start from the New workbook button, or from "pcsched new".'
        )
    with findings.aside() as broken:
        look_up({*_NEW_NAMES} - {*_LATEST_NAMES})
    with findings.aside() as latest:
        look_up(_LATEST_NAMES)
        names.look_up(
            ["Stock"] * ({"Components"} == replaced & {"Components", "Stock"}), tables=True
        )
    for notice in dict.fromkeys(latest.errors):
        findings.pass_over(Notice(f"{notice.message} Until then it is not used."))
    for name, slip in _SLIPS.items():
        if name not in {*names.targets, *replaced} and names.exists(slip):
            findings.warn(
                Place(), f"The name {slip} is not read. If it means {name}, rename it so."
            )
    return names, broken
