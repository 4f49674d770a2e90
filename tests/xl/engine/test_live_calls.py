"""The branches for live Excel, against stand-ins. They show what is sent, not that Excel obeys."""

import sys
from types import SimpleNamespace
from unittest.mock import MagicMock, PropertyMock

import pytest
import xlwings as xw

from pcsched_xl.excel import native, probes
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.writing import charts
from pcsched_xl.sheets.writing.page import Axis, Chart
from pcsched_xl.xlsx.address import Area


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


def draw_gantt(chart):
    sheet, area = MagicMock(), Area(4, 2, 3, 2)
    sheet.charts.add.return_value = chart
    spec = Chart("Plan", "bar_stacked", area, area, area, [None, "#2F6DB5"], Axis(), Axis("Days"))
    charts.draw(sheet, spec, [9] * 5)


@pytest.mark.usefixtures("windows")
def test_windows_gets_a_see_through_spacer_and_wide_bars():
    chart = MagicMock()
    draw_gantt(chart)
    assert chart.series[0].api.Format.Fill.Visible is False
    chart.api[1].ChartGroups.assert_called_once_with(1)
    assert chart.api[1].ChartGroups.return_value.GapWidth == 45


@pytest.mark.usefixtures("mac")
def test_mac_gets_a_see_through_spacer_and_wide_bars():
    chart = MagicMock()
    draw_gantt(chart)
    chart.series[0].api.chart_format.fill_format.visible.set.assert_called_once_with(False)
    chart.api[1].chart_groups[1].gap_width.set.assert_called_once_with(45)


@pytest.mark.usefixtures("windows")
def test_a_chart_that_excel_will_not_finish_does_not_stop_the_writing():
    chart = MagicMock()
    type(chart).title = PropertyMock(side_effect=RuntimeError("not in this version"))
    draw_gantt(chart)
    chart.value_axis.set.assert_called_with(title="Days")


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


class Block:
    """A range on a sheet whose only merged cells are B3:B5. Excel answers None if partly merged."""

    MERGED, sheet = Area(3, 2, 3, 1), MagicMock()

    def __init__(self, area):
        self.area, (self.row, self.column), self.shape = area, area[:2], area[2:]
        merged = {self.MERGED.holds(Area(*cell)) for cell in area.cells()}
        self.merge_cells = merged.pop() if len(merged) == 1 else None

    @property
    def merge_area(self):
        return Block(self.MERGED) if self.merge_cells else self

    def __getitem__(self, key):
        down, across = (k if isinstance(k, slice) else slice(k, k + 1) for k in key)
        rows, columns = self.area.row_numbers[down], self.area.column_numbers[across]
        return Block(Area(rows[0], columns[0], len(rows), len(columns)))


def test_merged_blocks_are_found_by_halving():
    assert probes.merged_areas(Block(Area(1, 1, 9, 5))) == [Block.MERGED]
    assert probes.merged_areas(Block(Area(6, 1, 9, 5))) == []


def test_mixed_rows_are_told_apart_by_halving():
    cells = Rows([15, 0, 0, 30, 15, 15, 0], ["0", "0", "h:mm", "0", "0", "0", "0"])
    assert probes.hidden_rows(cells) == [6, 7, 11]
    assert probes.number_formats(cells) == [[code] for code in cells.formats]
