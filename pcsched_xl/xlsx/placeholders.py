"""Some libraries store 0 for a formula and leave the sum to Excel. Which zeros are such?"""

import re
from collections import defaultdict

from pcsched_xl.xlsx.address import WHOLE_SHEET
from pcsched_xl.xlsx.grid import Grid

_DIGITS = re.compile(r"\d+")


def stand_in_zeros(grid: Grid) -> set[tuple[int, int]]:
    """The formula cells whose 0 cannot be believed, on a sheet that Excel has never calculated.

    A program that gives true values gives them down a whole column. So zeros are stand-ins if
    they are all of the sheet's formulas, or several and all of a column's, or of one filled down
    it. Three or more are stand-ins even beside one true value.
    """
    groups: dict[tuple[object, ...], dict[tuple[int, int], bool]] = defaultdict(dict)
    for row, column, cell in grid.within(WHOLE_SHEET):
        if cell.formula:
            place = column, _DIGITS.sub("", cell.formula.text)
            for width in range(3):
                groups[place[:width]][row, column] = (
                    isinstance(cell.value, float) and cell.value == 0
                )
    found = set()
    for key, cells in groups.items():
        zeros = [place for place, is_zero in cells.items() if is_zero]
        allowed = int(len(key) == 1 and len(zeros) >= 3)
        if len(cells) - len(zeros) <= allowed and (len(zeros) >= 2 or not key):
            found.update(zeros)
    return found
