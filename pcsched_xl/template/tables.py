"""Excel tables, which grow as rows are typed below them, and the sheets that hold just one."""

from collections.abc import Sequence
from itertools import zip_longest

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

from pcsched_xl.ranges import TABLES
from pcsched_xl.template.columns import Column, columns_of
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.page import HEADER, HINT, INDENT, LEFT, RIGHT, Page, height_for

_HEADER_ROW = 3
_LAST_ROW = 1_048_575
_EMPTY_ROWS = 5
_PORTRAIT_WIDTH = 100
_HINT = HINT | {"valign": "top", "bg_color": "#F3F4F6", "border": 2, "border_color": "#FFFFFF"}
_GROWS = "To add one, type in the row just below the table."
_GREY = "Columns with a grey heading are optional."
_ABOUT = {
    "Products": f"One row for each product or order. {_GROWS} {_GREY}",
    "Orders": f"{TABLES['Orders'].help} {_GROWS} {_GREY} "
    "Delete any that you do not need. Columns of your own, such as the customer, are carried to "
    "the schedule.",
    "Lines": f"{TABLES['Lines'].help} With no rows there is one line. {_GROWS} {_GREY}",
    "Routes": "Only for products or orders that take several steps, or whose time depends on the "
    f"line. {TABLES['Routes'].help} {_GROWS}",
    "Pins": f"Optional. {TABLES['Pins'].help} Every plan keeps them, and other work may go before "
    f"one if it is done in time. {_GROWS}",
    "Changeovers": "Optional. One row for each switch that does not take the changeover time on "
    f"the Start sheet. {_GROWS}",
}
_ITEMS = (
    "One row for each product, with its figures for one piece. It needs a time: Labour, a Rate, "
    f"or rows in Routes. An order with Total hours or a route of its own needs no row. {_GROWS}"
)


def draw_table_sheet(book: Workbook, name: str, contents: Contents) -> None:
    columns = columns_of(name, contents)
    widths = [column.width for column in columns]
    about = _ITEMS if name == "Products" and contents.for_orders else _ABOUT[name]
    page = Page(book, name, name)
    page.widths(*widths)
    page.about(about, [*widths, *[9] * (6 - len(widths))])
    hints = (height_for(column.hint, column.width * 1.35, 12) for column in columns)
    page.sheet.set_row(_HEADER_ROW - 1, max(hints))
    page.sheet.set_row(_HEADER_ROW, max(height_for(c.header, c.width) for c in columns))
    for place, column in enumerate(columns, LEFT):
        if column.hint:
            page.put(_HEADER_ROW - 1, place, column.hint, _HINT)
    rows = len(columns[0].values) or (1 if name == "Products" else _EMPTY_ROWS)
    title = draw_table(page, _HEADER_ROW, LEFT, name, columns, rows)
    book.define_name(name, f"={title}[#All]")
    page.sheet.freeze_panes(_HEADER_ROW + 1, 0 if name == "Changeovers" else LEFT + 1)
    page.sheet.repeat_rows(_HEADER_ROW)
    if sum(widths) < _PORTRAIT_WIDTH:
        page.sheet.set_portrait()
    cells = xl_range(0, LEFT, _LAST_ROW, LEFT + len(columns) - 1)
    page.sheet.ignore_errors({"number_stored_as_text": cells})


def draw_table(
    page: Page, top: int, left: int, name: str, columns: Sequence[Column], rows: int
) -> str:
    """A table of so many rows, with nothing under it. Gives the table's own name."""
    title = f"{name.replace('ies', 'y').removesuffix('s')}Table"
    settings = [
        {
            "header": column.header,
            "header_format": page.format(_heading(column)),
            "format": page.format(column.style),
        }
        for column in columns
    ]
    options = {"name": title, "style": None, "autofilter": False, "columns": settings}
    page.sheet.add_table(top, left, top + rows, left + len(columns) - 1, options)
    for place, column in enumerate(columns, left):
        for row, value in zip_longest(range(top + 1, top + rows + 1), column.values):
            page.put(row, place, value, column.style)
        if column.rule:
            page.sheet.data_validation(top + 1, place, _LAST_ROW, place, column.rule)
    return title


def _heading(column: Column) -> dict[str, object]:
    side = INDENT if column.style.get("align") == "left" else RIGHT
    return HEADER | side | ({"bg_color": "#6B7280"} if column.optional else {})
