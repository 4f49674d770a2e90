"""The sheets of optional tables: Rules and Changeovers."""

from itertools import zip_longest
from typing import Any

from xlsxwriter import Workbook

from pcsched.model.fields import TABLES, Table
from pcsched_xl.template import entry
from pcsched_xl.template.examples import Example, Rows
from pcsched_xl.template.page import (
    DATE_FORMAT,
    HEADER,
    HINT,
    INPUT,
    LEFT,
    NOTE,
    RIGHT,
    SECTION,
    TEXT,
    TIME_FORMAT,
    Page,
    Style,
)

_HEADER_ROW = 5
_ROWS = 21  # three shifts on every day of the week
_LABELS = 20
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_TIME = RIGHT | {"num_format": TIME_FORMAT}

# For each table, its columns: header, width, style and validation.
_Column = tuple[str, int, Style, dict[str, Any] | None]
_LAYOUT: dict[str, tuple[_Column, ...]] = {
    "Shifts": (
        ("Weekday", 14, TEXT, entry.one_of("Weekday", _WEEKDAYS) | {"error_type": "warning"}),
        ("From", 10, _TIME, entry.a_time("From")),
        ("To", 10, _TIME, entry.a_time("To")),
    ),
    "Holidays": (("Date", 20, RIGHT | {"num_format": DATE_FORMAT}, entry.a_date("Holiday")),),
    "Resources": (
        ("Resource", 22, TEXT, None),
        ("Available", 14, RIGHT, entry.an_amount("Available")),
    ),
    "Frozen": (("Product", 26, TEXT, None),),
}


def draw_rules(book: Workbook, example: Example) -> None:
    about = (
        "All optional. With no shifts the line runs day and night. Shifts and holidays need the "
        "start date on the Settings sheet."
    )
    page = Page(book, "Rules", "Rules", about)
    page.sheet.set_row(_HEADER_ROW - 1, 40)
    page.sheet.set_row(_HEADER_ROW, 20)
    left = LEFT
    for name, columns in _LAYOUT.items():
        _draw_list(page, left, TABLES[name], columns, example.tables.get(name, ()))
        left += len(columns) + 1
        page.sheet.set_column(left - 1, left - 1, 3)
    page.put(2, LEFT, "For more room, insert rows in the middle of a list.", NOTE)
    page.sheet.fit_to_pages(1, 1)


def draw_changeovers(book: Workbook, example: Example) -> None:
    table = TABLES["Changeovers"]
    page = Page(book, table.label, table.label, f"Optional. {table.help}")
    page.put(
        2,
        LEFT,
        "Type the names in the bold row and column. A blank takes the changeover time on the "
        "Start sheet. For more room, insert rows and columns in the middle.",
        NOTE,
    )
    top, bottom, right = 4, 4 + _LABELS, LEFT + _LABELS
    page.widths(20, *[10] * _LABELS)
    page.sheet.set_row(top, 32)
    label = INPUT | TEXT | {"bold": True, "bg_color": "#FFF0B3"}
    given = example.tables.get(table.name, ())
    for row, values in zip_longest(range(top, bottom + 1), given):
        for column, value in zip_longest(range(LEFT, right + 1), values or ()):
            if row == top:
                page.put(row, column, value, label | RIGHT | {"text_wrap": True})
            else:
                page.put(row, column, value, label if column == LEFT else INPUT)
    page.put(top, LEFT, "From \\ To", HEADER)
    page.sheet.data_validation(top + 1, LEFT + 1, bottom, right, entry.an_amount("Hours"))
    page.name(table.name, top, LEFT, bottom, right)
    page.sheet.freeze_panes(top + 1, LEFT + 1)
    page.sheet.fit_to_pages(1, 1)


def _draw_list(
    page: Page, left: int, table: Table, columns: tuple[_Column, ...], rows: Rows
) -> None:
    first, last, right = _HEADER_ROW + 1, _HEADER_ROW + _ROWS, left + len(columns) - 1
    page.put(_HEADER_ROW - 2, left, table.label, SECTION | {"valign": "bottom"})
    page.sheet.set_row(_HEADER_ROW - 2, 30)
    page.paragraph(_HEADER_ROW - 1, left, right, table.help, HINT)
    for offset, (header, width, style, rule) in enumerate(columns):
        column = left + offset
        page.sheet.set_column(column, column, width)
        page.put(_HEADER_ROW, column, header, HEADER | ({} if style is TEXT else RIGHT))
        for row, values in zip_longest(range(first, last + 1), rows):
            page.put(row, column, values[offset] if values else None, INPUT | style)
        if rule:
            page.sheet.data_validation(first, column, last, column, rule)
    page.name(table.name, _HEADER_ROW if table.headers else first, left, last, right)
