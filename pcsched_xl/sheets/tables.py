"""The sheets that keep the tables which came from other files."""

from collections.abc import Iterable, Sequence

import pandas as pd
import xlwings as xw

from pcsched_xl.excel.native import Printing
from pcsched_xl.excel.ports import port_of
from pcsched_xl.file_tables import Pick
from pcsched_xl.notices import Question, Refusal
from pcsched_xl.sheets.columns import cell_value
from pcsched_xl.sheets.file_columns import columns_page, listed_picks
from pcsched_xl.sheets.writing.names import define_name, find_name
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import LEFT, Column, Page
from pcsched_xl.sheets.writing.publish import publish
from pcsched_xl.xlsx.address import Area, quote_sheet, split_sheet

LIVE = "{} is read from this sheet, so make your changes here. Type new rows just below the table."


def prepare_tables(book: xw.Book, names: Iterable[str]) -> None:
    """Clear the filters on our sheets of these tables, or refuse before any of them is written."""
    kinds, port = [Kind[name.upper()] for name in names], port_of(book)
    ours = our_sheets(book, kinds)
    if (lacking := [kind.title for kind in kinds if kind not in ours]) and not port.takes_sheets():
        raise Refusal(
            f"The workbook is protected, so PCSched cannot add the sheet {lacking[0]}. "
            "Turn off Review > Protect Workbook in Excel."
        )
    port.show_all_rows(*(spot.name for spot in ours.values()))


def write_table(
    book: xw.Book,
    name: str,
    table: pd.DataFrame,
    version: int = 1,
    questions: Sequence[Question] = (),
    picks: Sequence[Pick] | None = None,
) -> None:
    """Put a table on a sheet of ours and point its name at it. The planner's own table stays,
    under the name with "Before" added. Columns also shows `questions`, and `picks` or those that
    it has."""
    kind = Kind[name.upper()]
    if kind is Kind.COLUMNS:
        listed = listed_picks(book) if picks is None else picks
        page, area = columns_page(table, version, questions, listed)
    else:
        page, area = _page(kind, name, table, version)
    publish(book, [page])
    point_at(book, name, area.address())


def point_at(book: xw.Book, name: str, address: str) -> None:
    """Have a table read from these cells of our sheet for it."""
    old, sheet = find_name(book, name), our_sheets(book)[Kind[name.upper()]].name
    if old and split_sheet(old.refers_to[1:])[0] != sheet:
        define_name(book, f"{name}Before", old.refers_to)
    # An Excel table and a workbook-level name cannot be called the same.
    title = f"{quote_sheet(sheet)}!{name}" if port_of(book).table(name) else name
    define_name(book, title, f"={Area.parse(address).reference(sheet)}")


def _page(kind: Kind, name: str, table: pd.DataFrame, version: int) -> tuple[Page, Area]:
    page = Page(kind, right=LEFT + table.shape[1] - 1, row=3, format=version)
    page.banner(LIVE.format(name))
    # An empty format leaves numbers as they are: a rounded input would mislead.
    columns = [
        Column(str(header), [cell_value(value) for value in values.tolist()], "")
        for header, values in table.items()
    ]
    area = page.table(*columns).series(0, len(columns))
    page.frozen, page.printing = (3, 0), Printing(len(columns) > 7, titles="$3:$3")
    return page, area
