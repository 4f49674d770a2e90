"""An xlwings engine that edits workbook files, so that the same code runs with and without Excel.

It is no kinder than Excel: text that is assigned to a cell is read as if it had been typed, and
error cells read as None unless `err_to_str=True`. It calculates nothing: a formula reads as its
cached value, or as `UNCALCULATED` if it has none.
"""

from pcsched_xl.engine.headless import (
    check_target,
    formula_cells,
    is_headless,
    open_book,
    set_cached,
)
from pcsched_xl.hooks import disarm
from pcsched_xl.xlsx.values import UNCALCULATED

__all__ = [
    "UNCALCULATED",
    "check_target",
    "formula_cells",
    "is_headless",
    "open_book",
    "set_cached",
]

disarm()
