"""Where in a workbook each input was found, and what its cells held."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import xlwings as xw

from pcsched_xl.excel.port import Rows, Spot


class Source(NamedTuple):
    """`spot` is None for an input that is absent or a constant.

    `named` is whether a name of the whole workbook stands for it. `rows` start at the spot's corner
    and, for a table, take in what could be typed below or beside it.
    """

    name: str
    spot: Spot | None
    named: bool
    rows: Rows


#: Gives the sources in the workbook that results are about to be written to.
Sources = Callable[[xw.Book], Sequence[Source]]
