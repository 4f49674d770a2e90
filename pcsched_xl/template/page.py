"""One input sheet under construction, and the look that they all share."""

import datetime as dt
import math
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import accumulate
from numbers import Real
from typing import Any

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from pcsched.model.values import is_blank
from pcsched_xl.sheets.writing import style as results

Style = dict[str, Any]

NAVY, GREY = results.NAVY, results.NOTE.colour
TITLE: Style = {"bold": True, "font_size": 16, "font_color": NAVY}
SECTION: Style = {"bold": True, "font_size": 12, "font_color": NAVY}
PLAIN: Style = {}
NOTE: Style = {"font_color": GREY}
HINT: Style = {"font_color": GREY, "font_size": 9, "text_wrap": True}
HEADER: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True}
INPUT: Style = {
    "font_color": results.INPUT.colour,
    "bg_color": results.INPUT.fill,
    "border": 1,
    "border_color": results.RULE,
}
RULED: Style = {"bottom": 1, "bottom_color": results.RULE}
TEXT: Style = {"num_format": "@"}
INDENT: Style = {"align": "left", "indent": 1}
RIGHT: Style = {"align": "right"}
DATE_FORMAT = "d mmm yyyy"
MOMENT_FORMAT = "d mmm yyyy h:mm"
TIME_FORMAT = "h:mm"
_SCREEN = 150
_WIDEST, _TALLEST = 100, 400

LEFT = 1
"""The first column in use. Column A is a margin."""


def width_for(values: Iterable[object], least: int) -> int:
    """A column width that shows the longest text among some values."""
    texts = (results.shown_width(value) for value in values if isinstance(value, str))
    return min(max(math.ceil(max(texts, default=0)) + 4, least), _WIDEST)


def height_for(text: str, letters: float, line: float = 15) -> float:
    """The row height for a text that wraps after so many letters."""
    return min(line * max(len(textwrap.wrap(text, int(letters))), 1) + 4, _TALLEST)


class Page:
    """A sheet with a title and a line about it. Rows and columns count from 0."""

    def __init__(self, book: Workbook, name: str, title: str) -> None:
        self.book = book
        self.sheet = book.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_tab_color("#FFD966")
        self.sheet.set_column(0, 0, 2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)  # A4
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.sheet.set_footer("&L&A&RPage &P of &N")
        self.sheet.set_row(0, 30)
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}
        self.put(0, LEFT, title, TITLE)

    def about(self, text: str, widths: Sequence[float]) -> None:
        """Say what the sheet is for, within the first columns: longer lines shrink the print."""
        count = sum(1 for total in accumulate(widths) if total <= _SCREEN) or 1
        self.sheet.set_row(1, height_for(text, 1.05 * sum(widths[:count])))
        self.paragraph(1, LEFT, LEFT + count - 1, text, NOTE)

    def format(self, style: Style) -> Any:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "vcenter"} | style)
        return self._formats[key]

    def widths(self, *widths: float) -> None:
        for column, width in enumerate(widths, LEFT):
            self.sheet.set_column(column, column, width)

    def put(self, row: int, column: int, value: object, style: Style = PLAIN) -> None:
        """Write a value as what it is. Text stays text, even if it looks like a formula."""
        if is_blank(value):
            self.sheet.write_blank(row, column, None, self.format(style))
        elif isinstance(value, bool | np.bool_):
            self.sheet.write_boolean(row, column, bool(value), self.format(style))
        elif isinstance(value, dt.date | dt.time | dt.timedelta):
            shown = DATE_FORMAT if isinstance(value, dt.date) else "[h]:mm"
            if isinstance(value, dt.datetime) and value.time() != dt.time():
                style = style | {"num_format": MOMENT_FORMAT}
            self.sheet.write_datetime(
                row, column, value, self.format({"num_format": shown} | style)
            )
        elif isinstance(value, Real | Decimal) and math.isfinite(value):
            self.sheet.write_number(row, column, float(value), self.format(style))
        else:
            self._put_text(row, column, str(value), self.format(style))

    def paragraph(self, row: int, first: int, last: int, text: str, style: Style) -> None:
        """Text that wraps across some columns."""
        style = {"text_wrap": True, "valign": "top"} | style
        if last > first:
            self.sheet.merge_range(row, first, row, last, "", self.format(style))
        self.put(row, first, text, style)

    def name(self, name: str, top: int, left: int, bottom: int, right: int) -> None:
        address = xl_range_abs(top, left, bottom, right)
        self.book.define_name(name, f"={quote_sheetname(self.sheet.name)}!{address}")

    def _put_text(self, row: int, column: int, text: str, cell_format: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for its own rich-text XML, unless it comes in runs.
            self.sheet.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
        else:
            self.sheet.write_string(row, column, text, cell_format)
