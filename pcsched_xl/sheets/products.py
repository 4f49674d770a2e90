"""The sheet that keeps a product table which came from another file."""

import datetime as dt

import pandas as pd
import xlwings as xw

from pcsched.model.values import is_blank
from pcsched_xl.excel.native import Printing
from pcsched_xl.excel.ports import port_of
from pcsched_xl.sheets.writing.names import define_name, find_name
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import LEFT, Column, Page
from pcsched_xl.sheets.writing.publish import publish
from pcsched_xl.xlsx.address import quote_sheet, split_sheet

PRODUCTS, BEFORE = "Products", "ProductsBefore"


def write_products(book: xw.Book, table: pd.DataFrame) -> None:
    """Put the table on a sheet of ours and point `Products` at it. The planner's table stays."""
    page = Page(Kind.PRODUCTS, right=LEFT + table.shape[1] - 1, row=3)
    page.banner(
        "This table came from another file, and the name Products now points at it. "
        "The next table that is brought in replaces it."
    )
    # An empty format leaves numbers as they are: a rounded input would mislead.
    columns = [
        Column(str(header), [_cell(value) for value in values.tolist()], "")
        for header, values in table.items()
    ]
    area = page.table(*columns).series(0, len(columns))
    page.frozen, page.printing = (3, 0), Printing(len(columns) > 7, titles="$3:$3")

    old, ours = find_name(book, PRODUCTS), our_sheets(book).get(Kind.PRODUCTS)
    if old and (ours is None or split_sheet(old.refers_to[1:])[0] != ours.name):
        define_name(book, BEFORE, old.refers_to)
    publish(book, [page])
    sheet = our_sheets(book)[Kind.PRODUCTS].name
    # An Excel table and a workbook-level name cannot be called the same.
    if port_of(book).table(PRODUCTS):
        define_name(book, f"{quote_sheet(sheet)}!{PRODUCTS}", f"={area.reference(sheet)}")
    else:
        define_name(book, PRODUCTS, f"={area.reference(sheet)}")


def _cell(value: object) -> object:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if is_blank(value):
        return None
    if isinstance(value, str | int | float | dt.datetime):
        return value
    if isinstance(value, dt.date):
        return dt.datetime.combine(value, dt.time())
    return str(value)
