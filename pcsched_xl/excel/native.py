"""Finishing touches that xlwings has no portable call for: each in Windows, Mac and file form.

In live Excel they are a matter of looks only, so one that Excel turns down (page set-up fails
without a printer, for one) is logged and skipped. It must never cost the planner a result.
"""

import logging
import re
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

import xlwings as xw

from pcsched_xl.engine.headless import is_headless
from pcsched_xl.xlsx.address import quote_sheet

_log = logging.getLogger(__name__)
_FOOTER = "&L&A&RPage &P of &N"
_XL_PORTRAIT, _XL_LANDSCAPE = 1, 2
# Places in Excel's Application.International, from 1, of what each format code is called there.
_LOCAL_CODES = {".": 3, ",": 4, "y": 19, "m": 20, "d": 21, "h": 22, ":mm": 23}


class Printing(NamedTuple):
    """Fit to so many pages, with 0 for any number. `titles`, such as "$4:$4", repeat on each."""

    landscape: bool = False
    pages_wide: int = 1
    pages_tall: int = 0
    titles: str | None = None


def _on_mac() -> bool:
    return sys.platform == "darwin"


@contextmanager
def _if_excel_allows(what: str) -> Iterator[None]:
    try:
        yield
    except Exception:  # COM and AppleScript errors share no narrower base.
        _log.info("Excel would not %s", what, exc_info=True)


def for_looks(book: xw.Book, what: str) -> AbstractContextManager[None]:
    """Around calls that live Excel may turn down without harm. In a file, a failure is a fault."""
    return nullcontext() if is_headless(book) else _if_excel_allows(what)


def show(sheet: xw.Sheet) -> None:
    """Bring a sheet to the front. A file is left opening on the sheet that its owner chose."""
    if not is_headless(sheet.book):
        with _if_excel_allows("show the sheet"):
            sheet.activate()


def set_view(sheet: xw.Sheet, rows: int, columns: int) -> None:
    """Hide the gridlines, and freeze so many rows and columns."""
    if is_headless(sheet.book):
        sheet.show_gridlines = False
        sheet.api.layout.freeze(rows, columns)
        return
    with _if_excel_allows("set up the window"):
        sheet.activate()
        sheet.show_gridlines = False
        if _on_mac():
            window = sheet.book.app.api.active_window
            window.freeze_panes.set(False)
            window.scroll_row.set(1)
            window.scroll_column.set(1)
            window.split_row.set(rows)
            window.split_column.set(columns)
            window.freeze_panes.set(bool(rows or columns))
        else:
            window = sheet.book.app.api.ActiveWindow
            window.FreezePanes = False
            window.ScrollRow = window.ScrollColumn = 1
            window.SplitRow, window.SplitColumn = rows, columns
            window.FreezePanes = bool(rows or columns)


def set_printing(sheet: xw.Sheet, address: str, printing: Printing) -> None:
    landscape, wide, tall, titles = printing
    if is_headless(sheet.book):
        sheet.page_setup.print_area = address
        sheet.api.layout.set_page(
            landscape=landscape, pages_wide=wide, pages_tall=tall, footer=_FOOTER
        )
        if titles:
            sheet.names.add("Print_Titles", f"={quote_sheet(sheet.name)}!{titles}")
        return
    by_rows = bool(titles and titles[-1].isdigit())
    with _if_excel_allows("set up the page"):
        sheet.page_setup.print_area = address
        page = sheet.page_setup.api
        if _on_mac():
            from appscript import k  # type: ignore[import-not-found, import-untyped, unused-ignore]

            page.page_orientation.set(k.landscape if landscape else k.portrait)
            page.zoom.set(False)
            page.fit_to_pages_wide.set(wide or False)
            page.fit_to_pages_tall.set(tall or False)
            if titles:
                (page.print_title_rows if by_rows else page.print_title_columns).set(titles)
        else:
            page.Orientation = _XL_LANDSCAPE if landscape else _XL_PORTRAIT
            page.Zoom = False
            page.FitToPagesWide, page.FitToPagesTall = wide or False, tall or False
            if titles:
                setattr(page, "PrintTitleRows" if by_rows else "PrintTitleColumns", titles)


def set_number_format(target: xw.Range | xw.main.ChartAxis, code: str, book: xw.Book) -> None:
    """Set an English format code, which Excel for Windows reads in the language of the computer."""
    if is_headless(book):
        target.number_format = code
        return
    with _if_excel_allows("set a number format"):
        local = code if _on_mac() else localise(code, _international(book))
        if local == code:
            target.number_format = code
        else:
            cells = target.api if isinstance(target, xw.Range) else target.api.TickLabels
            cells.NumberFormatLocal = local


def _international(book: xw.Book) -> dict[str, str]:
    with _if_excel_allows("tell its regional settings"):
        settings = book.app.api.International
        return {code: str(settings[place - 1]) for code, place in _LOCAL_CODES.items()}
    return {}


def localise(code: str, local: dict[str, str]) -> str:
    """One of our format codes in a language's own letters and separators."""

    def translate(match: re.Match[str]) -> str:
        letters = local.get(match[0])
        if letters is None:
            return match[0]
        return f":{letters * 2}" if match[0] == ":mm" else letters

    return re.sub(r":mm|[.,ymdh]", translate, code)


def set_bar_gap(chart: xw.Chart, percent: int) -> None:
    if is_headless(chart.parent.book):
        chart.api.gap_width = percent
        return
    with _if_excel_allows("widen the bars"):
        if _on_mac():
            chart.api[1].chart_groups[1].gap_width.set(percent)
        else:
            chart.api[1].ChartGroups(1).GapWidth = percent


def hide_first_series(chart: xw.Chart) -> None:
    """Make the first series of a stacked bar chart a mere spacer, as a Gantt chart needs."""
    series = chart.series[0].api
    if is_headless(chart.parent.book):
        series.invisible = True
        return
    with _if_excel_allows("hide a series"):
        if _on_mac():
            series.chart_format.fill_format.visible.set(False)
        else:
            series.Format.Fill.Visible = False
