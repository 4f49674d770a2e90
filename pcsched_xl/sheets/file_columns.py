"""The Columns sheet, which says how each column of the planner's files is read."""

import pandas as pd

from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Page
from pcsched_xl.xlsx.address import Area

_ABOUT = (
    "How each column of your files is read; a change counts from the next import. Read as is a "
    'header of ours, with a unit if need be, as in "Labour (min)". Or it is Carry, to keep the '
    "column unread, or Ignore. Leave out lists values, with commas between, whose rows are dropped."
)
_SPARE_ROWS = 5
_TO_TYPE_IN = 5  # columns


def columns_page(table: pd.DataFrame, version: int) -> tuple[Page, Area]:
    """The page, and the cells of the range on it."""
    page = Page(Kind.COLUMNS, LEFT + table.shape[1] - 1, least_width=120, row=3, format=version)
    page.banner(_ABOUT)
    drawn = page.table(
        *(Column(str(header), [*cells, *[None] * _SPARE_ROWS]) for header, cells in table.items())
    )
    page.look(drawn.body._replace(columns=_TO_TYPE_IN), style.INPUT, style.Style(number=style.TEXT))
    page.look(drawn.column(_TO_TYPE_IN), style.NOTE)
    page.frozen, page.printing = (3, 0), Printing(True, titles="$3:$3")
    return page, drawn.series(0, table.shape[1])
