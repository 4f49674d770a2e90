"""What the two live systems hand over differently from a file."""

import datetime as dt

import pytest

from pcsched_xl.excel import formats, live, mac, windows
from pcsched_xl.excel.ports import port_of
from pcsched_xl.excel.spreadsheetml import describe
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from pcsched_xl.xlsx.address import Area
from tests.xl.books import HEADER, Shown, small_book
from tests.xl.standins.languages import LANGUAGES, international, shown


@pytest.mark.parametrize("language", LANGUAGES)
def test_times_dates_and_codes_are_read_in_any_language(desk, tmp_path, language):
    rows = [
        HEADER,
        *([Shown(n, "000"), 1, 9, Shown(n / 24, "h:mm"), dt.date(2027, 3, n), 1] for n in (1, 2)),
    ]
    cells = {"LabourAvailable": Shown(30 / 24, "[h]:mm"), "ChangeoverHours": Shown(0.5, "0.00")}
    cells |= {"StartDate": dt.date(2027, 3, 1)}
    file = desk.open(small_book(tmp_path / "book.xlsx", rows, cells), language)
    problem = read_inputs(desk.book).problem
    assert problem.products["Labour"].tolist() == [1, 2]
    assert (problem.labour_available, problem.changeover_hours) == (30, 0.5)
    assert problem.products.equals(read_inputs(file).problem.products)
    assert problem.names == ("001", "002")


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("code", ["h:mm", "[h]:mm:ss", "yyyy-m-d", "General", '0 "hours"'])
def test_a_local_format_comes_back_in_english(language, code):
    local = formats.local_codes(international(language))
    assert formats.in_english(shown(code, language), local) == code


@pytest.mark.parametrize(
    ("local", "english"),
    [
        ("u:mm", "h:mm"),
        ("tt:mm", "hh:mm"),
        ("gg:mm:ss", "hh:mm:ss"),
        ("ч:мм", "h:mm"),
        ("[t]:mm", "[h]:mm"),
        ("mm:ss", "mm:ss"),
        ("h:mm AM/PM", "h:mm AM/PM"),
        ("TT.MM.JJJJ", "dd.mm.dddd"),
        ("G/標準", "General"),
        ("0,00E+00", "0,00E+00"),
        ("[Rood]0", "[Rood]0"),
    ],
)
def test_without_the_regional_settings_letters_are_told_by_their_place(local, english):
    assert formats.in_english(local, {}) == english


def test_errors_are_neither_blanks_nor_numbers(desk, tmp_path):
    file = desk.open(small_book(tmp_path / "book.xlsx"))
    file.sheets["Products"]["E2"].value = "#N/A"
    with pytest.raises(Refusal, match=r"Products!E2.*#N/A"):
        read_inputs(desk.book)


def test_newer_errors_on_windows_get_a_name():
    assert list(map(windows._named_error, [-2146826243, -2146826240, 5.0])) == [
        *("#SPILL!", "#UNKNOWN!", 5.0)
    ]


def test_a_large_sheet_and_many_names_are_read_alike(desk, tmp_path, monkeypatch):
    file = desk.open(small_book(tmp_path / "book.xlsx", names={"Slots": "=Products!$E$4"}))
    file.sheets["Limits"].names.add("WholeDays", "=TRUE")
    file.sheets["Products"].names.add("Slots", "=Products!$E$3")  # on the active sheet
    monkeypatch.setattr(live, "AT_ONCE", 4)
    monkeypatch.setattr(windows, "_MOST_NAMES_LISTED", 2)
    problem = read_inputs(desk.book).problem
    assert (problem.slots, problem.whole_days, problem.names) == (3, True, ("A", "B", "C"))


def test_if_excel_will_not_answer_in_bulk_ranges_are_halved(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(windows.WindowsPort, "_described", lambda *_: None)
    monkeypatch.setattr(mac.MacPort, "_each", lambda *_: None)
    sheet = desk.open(small_book(tmp_path / "book.xlsx")).sheets["Limits"]
    sheet["B3"].number_format = "h:mm"
    sheet.api.layout.set_rows(Area.parse("A5:A6"), hidden="1")
    sheet["B7:C9"].merge()
    port, area = port_of(desk.book), Area.parse("B2:B11")
    assert port.number_formats("Limits", area) == ["General", "h:mm", *["General"] * 8]
    assert port.hidden_rows("Limits", area) == [5, 6]
    assert port.merges("Limits", Area.parse("A1:E11")) == [Area.parse("B7:C9")]
    assert port.definitions("Slots")[0].formula == "Limits!$B$12"


def test_xml_formats_pass_from_styles_columns_and_rows_to_cells():
    xml = """<Workbook xmlns="{0}" xmlns:ss="{0}"><Styles>
        <Style ss:ID="Default"><NumberFormat/></Style>
        <Style ss:ID="a"><NumberFormat ss:Format="Short Time"/></Style>
        <Style ss:ID="b" ss:Parent="a"/><Style ss:ID="c"><NumberFormat ss:Format="Percent"/></Style>
        </Styles><Worksheet><Table><Column ss:Index="2" ss:StyleID="b" ss:Span="1"/>
        <Row><Cell ss:MergeAcross="1"/><Cell ss:StyleID="Default"/></Row>
        <Row ss:Index="3" ss:Span="1" ss:Hidden="1" ss:StyleID="c"/>
        <Row><Cell ss:StyleID="a"/></Row>
        </Table></Worksheet></Workbook>"""
    found = describe(xml.format("urn:schemas-microsoft-com:office:spreadsheet"), Area(11, 21, 5, 3))
    cells = [(11, 23), (12, 21), (12, 23), (14, 21), (15, 21)]
    codes = ["General", "General", "h:mm", "0.00%", "h:mm"]
    assert [found.number_format(*cell) for cell in cells] == codes
    assert (found.hidden, found.merges) == ({13, 14}, [Area(11, 21, 1, 2)])
