"""The engine reads and writes cells as Excel does. With --excel, Excel is held to the same."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcsched_xl import engine
from pcsched_xl.excel.ports import port_of
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.markup import content, decode_text, parse
from tests.xl.books import Formula, Shown, make_book
from tests.xl.engine.rich_book import replace_in, rewrite, rich_book

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def sheet(open_book, tmp_path):
    return open_book(make_book(tmp_path / "book.xlsx", [["x"]])).sheets[0]


@pytest.mark.parametrize(
    ("text", "becomes"),
    [("007", 7), ("1e3", 1000), ("5%", 0.05), ("1,200", 1200), ("TRUE", True), ("12:00", 0.5)],
)
def test_assigned_text_is_read_as_if_typed(sheet, text, becomes):
    sheet["A1"].value = text
    assert sheet["A1"].value == becomes


def test_a_fraction_becomes_a_date_and_a_sum_a_formula(sheet):
    sheet["A1"].value = ["1/2", "=1+1", "+D1"]
    assert isinstance(sheet["A1"].value, dt.datetime)
    assert (sheet["B1"].formula, sheet["C1"].formula) == ("=1+1", "=+D1")


@pytest.mark.parametrize("text", ["=1+1", "+A1", "007", "1/2", "#N/A"])
def test_an_apostrophe_or_the_text_format_keeps_text(sheet, text):
    sheet["A1"].value = f"'{text}"
    sheet["B1"].number_format = "@"
    sheet["B1"].value = text
    assert sheet["A1:B1"].value == [text, text]


@given(st.text(st.characters(codec="utf-8") | st.sampled_from("_x000D")))
def test_any_text_survives_xml(text):
    assert decode_text(parse(f"<t>{content(text)}</t>").text or "") == text


@given(st.integers(1, 1_000_000), st.integers(1, 16_000), st.integers(1, 9), st.integers(1, 9))
def test_addresses_read_back(row, column, rows, columns):
    area = Area(row, column, rows, columns)
    assert Area.parse(area.address(True, True)) == Area.parse(area.address()) == area


@pytest.mark.parametrize("address", ["", "A", "7", "A0", "XFE1", "A1:B", "A1,B2", "#REF!"])
def test_what_is_no_address_is_rejected(address):
    with pytest.raises(ValueError, match=r"address|fit"):
        Area.parse(address)


@pytest.mark.parametrize("date_1904", [False, True])
def test_dates_are_dates_but_times_are_shares_of_a_day(open_book, tmp_path, date_1904):
    row = [dt.date(2027, 3, 1), dt.time(6), dt.timedelta(hours=36), Shown(3, '0 "days"')]
    book = open_book(make_book(tmp_path / "book.xlsx", [row], date_1904=date_1904))
    sheet = book.sheets[0]
    assert sheet["A1:D1"].value == [dt.datetime(2027, 3, 1), 0.25, 1.5, 3]
    assert port_of(book).in_1904 is date_1904
    assert [cell.number_format for cell in sheet["C1:E1"]] == ["[h]:mm", '0 "days"', "General"]
    sheet["A2"].value = dt.datetime(2027, 3, 1, 6)
    sheet["A2"].number_format = "General"
    assert sheet["A2"].value == 46447.25 - 1462 * date_1904


def test_an_error_reads_as_a_blank_unless_asked_for(open_book, tmp_path):
    cell = open_book(make_book(tmp_path / "b.xlsx", [[Formula("=1/0", "#DIV/0!")]])).sheets[0]["A1"]
    assert cell.value is None
    assert cell.options(err_to_str=True).value == "#DIV/0!"


def test_hidden_rows_are_found(open_book, tmp_path):
    sheet = open_book(rich_book(tmp_path / "rich.xlsx")).sheets["My notes"]
    assert port_of(sheet.book).hidden_rows(sheet.name, Area.parse("A2:B20")) == [10]


@pytest.mark.parametrize(
    ("formula", "address"),
    [
        ("='My notes'!$A:$B", "$A:$B"),
        ("=Sales[#All]", "$A$1:$B$4"),
        ("=Sales[]", "$A$2:$B$4"),
        ("=Sales[Sales]", "$B$2:$B$4"),
        ("=Sales[[#Headers],[Month]:[Sales]]", "$A$1:$B$1"),
        ("=Other", "$D$1"),
    ],
)
def test_names_lead_to_their_cells(open_book, tmp_path, formula, address):
    book = open_book(rich_book(tmp_path / "rich.xlsx"))
    book.names.add("Other", "='My notes'!$D$1")
    cells = book.names.add("Wanted", formula).refers_to_range
    assert (cells.sheet.name, cells.address) == ("My notes", address)


def test_a_sheets_own_name_stays_with_it_when_a_sheet_is_put_before(open_book, tmp_path):
    book = open_book(rich_book(tmp_path / "rich.xlsx"))
    book.names.add("'My notes'!Mine", "=5")
    book.sheets.add("New", before=book.sheets[0])
    assert book.sheets["My notes"].names["Mine"].refers_to == "=5"
    assert book.sheets["My notes"].page_setup.print_area == "$A$1:$F$9"
    assert "Mine" not in book.names
    assert port_of(book).tab_names() == ["New", "First", "My notes", "Pie"]


@pytest.mark.parametrize("formula", ["=5", "=#REF!", "=First!#REF!", "=Loop", "=Gone!$A$1"])
def test_a_name_without_cells_has_no_range(tmp_path, formula):
    with engine.open_book(rich_book(tmp_path / "rich.xlsx")) as book:
        name = book.names.add("Loop", formula)
        with pytest.raises(ValueError, match=r"cells|address"):
            _ = name.refers_to_range


def test_a_formula_that_was_never_calculated_is_not_taken_for_a_number(tmp_path):
    placeholder = make_book(tmp_path / "zero.xlsx", [[Formula("=2+3", 0)]])
    empty = make_book(tmp_path / "none.xlsx", [[Formula("=2+3", 5)]])
    replace_in(empty, SHEET, b"<v>5</v>", b"<v/>")
    real = make_book(tmp_path / "real.xlsx", [[Formula("=2-2", 0), Formula("=2+3", 5)]])
    for path, value in (
        (placeholder, engine.UNCALCULATED),
        (empty, engine.UNCALCULATED),
        (real, 0),
    ):
        with engine.open_book(path) as book:
            assert book.sheets[0]["A1"].value == value


def test_cached_values_are_set_under_their_formulas(tmp_path):
    path = rich_book(tmp_path / "rich.xlsx")
    with engine.open_book(path) as book:
        (total,), (doubled,) = (engine.formula_cells(book, text) for text in ("sum", "*2"))
        engine.set_cached(total, "=007")
        engine.set_cached(doubled, [[1.5]])
        book.save()
    with engine.open_book(path) as book:
        cells = book.sheets["My notes"]["D1:D3"]
        assert cells.options(err_to_str=True).value == ["=007", 1.5, "#N/A"]
        assert cells[0].formula == "=SUM(B2:B4)"


def test_a_filled_down_formula_outlives_its_first_cell(tmp_path):
    path = make_book(tmp_path / "book.xlsx", [[Formula("=B1+$B$1", 1)], [Formula("=9", 2)]])
    replace_in(path, SHEET, b"<f>B1", b'<f t="shared" ref="A1:A2" si="0">B1')
    replace_in(path, SHEET, b"<f>9</f>", b'<f t="shared" si="0"/>')
    with engine.open_book(path) as book:
        book.sheets[0]["A1"].value = 4
        book.save()
    with engine.open_book(path) as book:
        assert book.sheets[0]["A1:A2"].formula == (("4",), ("=B2+$B$1",))


def test_cells_without_addresses_and_prefixed_tags_are_understood(tmp_path):
    path = make_book(tmp_path / "book.xlsx", [["x"]])
    xml = (
        '<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        '<x:sheetData><x:row><x:c><x:v>1</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c></x:row>'
        "<x:row><x:c><x:v>3</x:v></x:c></x:row></x:sheetData></x:worksheet>"
    )
    rewrite(path, lambda contents: contents.update({SHEET: xml.encode()}))
    with engine.open_book(path) as book:
        book.sheets[0]["B2"].value = "four"
        book.save()
    with engine.open_book(path) as book:
        assert book.sheets[0].used_range.value == [[1, True], [3, "four"]]
