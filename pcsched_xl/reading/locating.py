"""Finding PCSched's ranges in a workbook."""

import xlwings as xw

from pcsched.model.fields import CELLS, TABLES
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.namesakes import NEW_SHAPES
from pcsched_xl.reading.ranges.singles import (
    NEW_CELLS,
)

_NEW_NAMES = (*NEW_CELLS, *(shape.name for shape in NEW_SHAPES))
_SLIPS = {"Slots": "Slot", "WholeDays": "WholeDay", "AllowReturns": "AllowReturn"}
_SLIPS |= {name: name[:-1] for name in ("Changeovers", "Resources", "Shifts", "Holidays")}


def look_up_names(book: xw.Book, replaced: set[str], findings: Findings) -> tuple[Names, Findings]:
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
