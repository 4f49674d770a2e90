"""The branches for live Excel, against stand-ins. They show what is sent, not that Excel obeys."""

import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings as xw

from pcsched_xl.engine import native, probes
from pcsched_xl.engine.native import Printing


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(native, "_on_mac", lambda: False)


@pytest.fixture
def mac(monkeypatch):
    monkeypatch.setattr(native, "_on_mac", lambda: True)
    words = SimpleNamespace(landscape="landscape", portrait="portrait")
    monkeypatch.setitem(sys.modules, "appscript", SimpleNamespace(k=words))


def finish(sheet):
    native.set_view(sheet, 3, 2)
    native.set_printing(sheet, "A1:F9", Printing(landscape=True, titles="$3:$3"))


@pytest.mark.usefixtures("windows")
def test_windows_gets_frozen_panes_and_page_set_up():
    sheet = MagicMock()
    finish(sheet)
    window, page = sheet.book.app.api.ActiveWindow, sheet.page_setup.api
    assert (window.SplitRow, window.SplitColumn, window.FreezePanes) == (3, 2, True)
    assert (page.Orientation, page.FitToPagesWide, page.FitToPagesTall) == (2, 1, False)
    assert page.PrintTitleRows == "$3:$3"


@pytest.mark.usefixtures("mac")
def test_mac_gets_frozen_panes_and_page_set_up():
    sheet = MagicMock()
    finish(sheet)
    window, page = sheet.book.app.api.active_window, sheet.page_setup.api
    window.split_row.set.assert_called_with(3)
    window.freeze_panes.set.assert_called_with(True)
    page.page_orientation.set.assert_called_with("landscape")
    page.print_title_rows.set.assert_called_with("$3:$3")


@pytest.mark.usefixtures("windows")
def test_a_touch_that_excel_turns_down_does_not_stop_the_rest():
    sheet = MagicMock()
    sheet.activate.side_effect = RuntimeError("the sheet is hidden")
    finish(sheet)
    assert sheet.page_setup.print_area == "A1:F9"


@pytest.mark.usefixtures("windows")
@pytest.mark.parametrize(
    ("code", "local"),
    [("#,##0.00", "#.##0,00"), ("ddd d mmm yyyy hh:mm", "TTT T MMM JJJJ hh:mm")],
)
def test_number_formats_are_sent_in_the_computers_language(code, local):
    book, cells = MagicMock(), MagicMock(spec=xw.Range)
    book.app.api.International = (49, 49, ",", ".", *"?" * 14, "J", "M", "T", "h", "m")
    native.set_number_format(cells, code, book)
    assert cells.api.NumberFormatLocal == local


class Rows:
    """A column of cells as Excel describes it: one answer if all rows agree, or else None."""

    row, sheet = 5, MagicMock()

    def __init__(self, heights, formats):
        self.heights, self.formats, self.shape = heights, formats, (len(heights), 1)
        self.height = sum(heights)
        self.row_height = heights[0] if len(set(heights)) == 1 else None
        self.number_format = formats[0] if len(set(formats)) == 1 else None

    def __getitem__(self, key):
        rows = key[0] if isinstance(key[0], slice) else slice(key[0], key[0] + 1)
        return Rows(self.heights[rows], self.formats[rows])


def test_mixed_rows_are_told_apart_by_halving():
    cells = Rows([15, 0, 0, 30, 15, 15, 0], ["0", "0", "h:mm", "0", "0", "0", "0"])
    assert probes.hidden_rows(cells) == [6, 7, 11]
    assert probes.number_formats(cells) == [[code] for code in cells.formats]
