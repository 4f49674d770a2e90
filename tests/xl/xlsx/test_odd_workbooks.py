"""What Excel opens, we open; what we save, others open; and a user's cells keep their look."""

import re
import warnings

import openpyxl
import pytest

from pcsched_xl import engine
from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx.kinds import kind_of
from tests.xl.books import SMALL, Formula, Shown, small_book
from tests.xl.engine.rich_book import parts, rewrite
from tests.xl.validators import audit_faults, sdk_faults

STYLES, BOOK, LINKS = "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
FIRST, SECOND = "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"
TYPES = "[Content_Types].xml"
MAIN = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def swap(pattern, new, *names):
    def change(contents):
        before = dict(contents)
        for name in names or contents:
            contents[name] = re.sub(pattern, new, contents[name])
        assert contents != before

    return change


def rename(function):
    def change(contents):
        for name in list(contents):
            contents[function(name)] = contents.pop(name)

    return change


def moved(old, new, in_zip=None):
    return [
        swap(re.escape(old).encode(), new.encode()),
        rename(lambda n: n.replace(old, in_zip or new)),
    ]


def without(part):
    return lambda contents: contents.pop(part)


def holding(part, data):
    return lambda contents: contents.update({part: data})


UNLISTED = swap(rb"<(Override|Relationship) [^>]*styles.xml[^>]*>", b"")
STRICT = swap(
    rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006",
    rb"purl.oclc.org/ooxml/\1",
)
ODDITIES = {
    "backslashes": [rename(lambda name: name.replace("/", "\\"))],
    "backslashes in links": [swap(rb'Target="(\w+)/', rb'Target="\1\\')],
    "leading slashes": [rename(lambda name: f"/{name}")],
    "dots and doubled slashes": [rename(lambda name: "./" + name.replace("/", "//"))],
    "capitals": [rename(str.upper)],
    "one part in another case": [rename(lambda name: name.replace("sharedS", "SharedS"))],
    "main part renamed": moved("workbook.xml", "workbook2.xml"),
    "a space in a name": moved("sheet1.xml", "sheet%201.xml", "sheet 1.xml"),
    "styles renamed": moved("styles.xml", "formats.xml"),
    "texts have no content type": [swap(rb"<Override [^>]*sharedStrings[^>]*>", b"", TYPES)],
    "links that lead nowhere": [without("docProps/core.xml"), without("docProps/app.xml")],
    "a blank line first": [swap(rb"^<\?xml", b"\r\n<?xml", FIRST, BOOK, STYLES)],
    "empty style": [swap(rb'<c r="(\w+)"( s="\d")?', rb'<c r="\1" s=""')],
    "empty type": [swap(rb'<c r="(\w+)">', rb'<c r="\1" t="">')],
    "empty addresses": [swap(rb' r="\w+"', b' r=""', FIRST)],
    "empty row settings": [swap(rb'spans="[^"]*"', b'spans="" ht="" s="" hidden=""')],
    "empty column": [
        swap(b"<sheetData>", b'<cols><col min="" max="" width=""/></cols><sheetData>')
    ],
    "empty scope": [swap(b"<definedName ", b'<definedName localSheetId="" ')],
    "empty sheet settings": [swap(rb'sheetId="\d"', b'sheetId="" state=""')],
    "empty tab": [swap(b"<workbookView ", b'<workbookView activeTab="" ')],
    "empty style settings": [swap(rb'(numFmtId|fontId|xfId|count|val)="\d+"', rb'\1=""', STYLES)],
    "no styles": [without(STYLES), UNLISTED],
    "styles missing but linked": [without(STYLES)],
    "styles there but not linked": [UNLISTED],
    "styles of no bytes": [holding(STYLES, b"")],
    "empty stylesheet": [holding(STYLES, b'<styleSheet xmlns="%s"/>' % MAIN)],
    "empty lists": [swap(rb"<(fonts|fills|borders|cellXfs) .*</\1>", rb"<\1/>", STYLES)],
    "bare fills": [swap(rb"<fill>.*?</fill>", b"<fill/>", STYLES)],
    "styles past the end": [swap(rb' s="1"', b' s="3"')],
    "fonts past the end": [swap(rb'fontId="0" fillId="0"', b'fontId="1" fillId="2"', STYLES)],
    "a format that is not defined": [swap(rb"<numFmts.*</numFmts>", b"", STYLES)],
    "a format with no number": [swap(b'<numFmt numFmtId="164"', b'<numFmt numFmtId="a"')],
    "strict": [STRICT],
}


def odd_book(path, oddity):
    small_book(path, cells={"Slots": Shown(6, "0.000")})
    return rewrite(path, lambda contents: [change(contents) for change in ODDITIES[oddity]])


def with_a_result(path, target):
    with engine.open_book(path) as book:
        assert book.names["Products"].refers_to_range.value == SMALL
        cell = book.sheets.add("Result")["A1"]
        cell.value, cell.number_format = 1, "0.0%"
        for change in (("font", "b", "1"), ("fill", "FFFF0000")):
            cell.api.restyle(cell.impl.area, change)
        book.save(target)
    return target


@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_odd_workbook_is_read_and_saved_sound(tmp_path, oddity):
    path = odd_book(tmp_path / "odd.xlsx", oddity)
    assert kind_of(path.read_bytes(), path.name) == "xlsx"
    saved = with_a_result(path, tmp_path / "saved.xlsx")
    with warnings.catch_warnings(action="error"):
        book = openpyxl.load_workbook(saved)
    assert [list(row) for row in book["Products"].values] == SMALL
    ours = book["Result"]["A1"]
    assert (ours.font.b, ours.fill.fgColor.rgb, ours.number_format) == (True, "FFFF0000", "0.0%")
    for cell in (cell for name in ("Products", "Limits") for row in book[name] for cell in row):
        assert (cell.font.b, cell.fill.patternType) == (False, None)
        assert cell.number_format in ("General", "0.000")
    assert audit_faults(saved) == []


@pytest.mark.parametrize("oddity", ["empty stylesheet", "empty style", "backslashes in links"])
def test_microsofts_validator_takes_what_is_saved(tmp_path, oddity):
    path = odd_book(tmp_path / "odd.xlsx", oddity)
    assert sdk_faults(with_a_result(path, tmp_path / "saved.xlsx")) == []


def test_a_strict_workbook_is_not_turned_into_another_kind_in_place(tmp_path):
    path = odd_book(tmp_path / "odd.xlsx", "strict")
    before = parts(path)
    with pytest.raises(Refusal, match="Strict"):
        with_a_result(path, path)
    assert parts(path) == before


@pytest.mark.parametrize(
    "change",
    [
        swap(rb't="s"><v>0</v>', b't="s"><v>-1</v>', FIRST),
        swap(rb"<sst ", b'<!DOCTYPE sst [<!ENTITY a "b">]><sst '),
        without("xl/sharedStrings.xml"),
    ],
)
def test_a_text_that_is_not_there_is_not_guessed(tmp_path, change):
    path = rewrite(small_book(tmp_path / "odd.xlsx"), change)
    with pytest.raises(Refusal, match="damaged"):
        with_a_result(path, tmp_path / "saved.xlsx")


@pytest.mark.parametrize(
    ("cached", "believed"),
    [
        ([("=A2*2", 0), ("=A3*2", 0), ("=A4*2", 0)], []),
        ([("=A2*2", 0), ("=A3*2", 0), ("=SUM(B2:B3)", 7)], [7]),
        ([("=A2*2", 0), ("=A3*2", 5), ("=A4*2", 0), ("=A5*2", 0)], [5]),
        ([("=A2*2", 0), ("=A3*2", 5), ("=A4*2", 6)], [0, 5, 6]),
    ],
)
def test_stand_in_zeros_are_found_column_by_column(tmp_path, cached, believed):
    rows = [[Formula("=1+1", 2), Formula(*formula)] for formula in cached]
    with engine.open_book(small_book(tmp_path / "book.xlsx", rows)) as book:
        values = book.sheets[0]["B1"].resize(len(rows)).value
    assert [value for value in values if value != engine.UNCALCULATED] == believed


def test_a_comment_does_not_cut_a_value_short(tmp_path):
    path = rewrite(small_book(tmp_path / "odd.xlsx"), swap(b">100<", b">1<!--a-->00<", FIRST))
    with engine.open_book(path) as book:
        assert book.sheets[0]["C2"].value == 100
