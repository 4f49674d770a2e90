"""What is sent to live Excel adds up to the sheets that a file gets."""

import random
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from pcsched_xl.excel.dresser import Dresser
from pcsched_xl.excel.native import Printing
from pcsched_xl.excel.ports import port_of
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.coats import style_coats
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import Highlight, Page
from pcsched_xl.sheets.writing.publish import publish
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area
from tests.xl.books import small_book
from tests.xl.sheets.everything import every_input, write_everything
from tests.xl.standins import ENGINES


def grid_page():
    page = Page(Kind.CHANGES, 9, breaks=[8, 12])
    area = page.put(4, 2, [[1, "late one", "x"]] * 10)
    for row in range(4, 104, 2):
        page.look(Area(row, 6), style.TOTAL)
    page.merges += [Area(20, 2, 1, 2), Area(20, 4, 1, 2), Area(22, 2, 2, 3)]
    page.highlights += [
        Highlight(area, 1, Style(fill=style.SKY), hide=True),
        Highlight(area, "late", style.BAD, starts=True),
        Highlight(area, 'a "b"', style.TOTAL, by=4),
        Highlight(area, 2.5, style.GOOD, across=3),
    ]
    return page


def described(path):
    found = {}
    for sheet in load_workbook(path):
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            font, side, line = cell.font, cell.alignment, cell.border.bottom
            looks = font.b, font.sz, font.color and font.color.rgb, cell.fill.fgColor.rgb
            places = side.horizontal, side.vertical, side.wrap_text, line and line.style
            if cell.value is not None or cell.has_style:
                found[sheet.title, cell.coordinate] = cell.value, cell.number_format, looks, places
        rules = [(str(g.sqref), r) for g in sheet.conditional_formatting for r in g.rules]
        page = sheet.page_setup
        found[sheet.title] = (
            sorted(map(str, sheet.merged_cells.ranges)),
            [(area, r.formula, r.priority, r.dxf.fill, r.dxf.font) for area, r in rules],
            {(c.min, c.max, c.width) for c in sheet.column_dimensions.values()},
            (sheet.freeze_panes, sheet.sheet_view.showGridLines, sheet.sheet_state),
            (
                sheet.title == "Gantt" and sheet.print_area,
                sheet.print_titles,
                page.orientation,
                page.fitToHeight,
            ),
            [each.id for each in sheet.row_breaks.brk],
        )
    with ZipFile(path) as package:
        found["charts"] = sorted(package.read(n) for n in package.namelist() if "charts/ch" in n)
    return found


@pytest.mark.parametrize("language", ["en", "de"])
def test_every_sheet_looks_as_it_does_in_a_file(desk_of, desk, tmp_path, language):
    found = []
    for number, each in enumerate((desk_of("file"), desk)):
        file = each.open(every_input(tmp_path / f"{number}.xlsx"), language)
        for _ in range(2):
            write_everything(each.book)
            publish(each.book, [grid_page()])
        file.save()
        found.append(described(file.fullname))
    timed = {key for key, cell in found[0].items() if "second" in str(cell[:1])}
    assert found[0].keys() == found[1].keys()
    assert [key for key in found[0].keys() - timed if found[0][key] != found[1][key]] == []


def test_a_touch_that_excel_turns_down_does_not_stop_the_rest(desk, tmp_path, monkeypatch, caplog):
    file = desk.open(small_book(tmp_path / "book.xlsx"))
    monkeypatch.setattr(Dresser, "_view", lambda *_: 1 / 0)
    publish(desk.book, [Page(Kind.WHY, 4, printing=Printing(titles="$1:$1"))])
    assert "Print_Titles" in file.sheets["Why"].names
    assert caplog.messages == ["Excel would not set up the window"]
    caplog.clear()


@pytest.mark.parametrize("seed", range(50))
def test_coats_give_each_cell_the_last_style_that_covers_it(seed):
    draw = random.Random(seed)
    areas = [Area(*(draw.randint(1, most) for most in (6, 6, 3, 3))) for _ in range(25)]
    styles = [(area, Style(fill=draw.choice("abc"))) for area in areas]
    painted = {c: coat.value for coat in style_coats(styles) for a in coat.areas for c in a.cells()}
    assert painted == {cell: look.fill for area, look in styles for cell in area.cells()}


@pytest.mark.parametrize("system", ENGINES)
@pytest.mark.parametrize(("rows", "more"), [(70, 2), (1, -1)])
def test_an_excel_table_is_resized(desk_of, system, shipped, rows, more):
    desk = desk_of(system)
    file = desk.open(shipped)
    port = port_of(desk.book)
    sheet, old = port.table("ProductTable")
    new = old._replace(rows=rows, columns=old.columns + more)
    port.write(sheet, Area(new.row, new.last_column), [["Note"]])
    port.resize_table(sheet, Area(1, 1), new)
    assert port.table("ProductTable").area == old
    port.resize_table(sheet, old, new)
    file.save()
    table = load_workbook(shipped)[sheet].tables["ProductTable"]
    assert Area.parse(table.ref) == new._replace(rows=max(rows, 2))
    assert (len(table.column_names), table.column_names[-1]) == (new.columns, "Note")
