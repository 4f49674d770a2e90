"""The HTML and XML 2003 tables that business systems export under the name .xls."""

import datetime as dt
import quopri

import pytest

from pcsched_xl.notices import Refusal
from pcsched_xl.reading.files import survey
from pcsched_xl.reading.files.foreign import Foreign
from pcsched_xl.xlsx.address import WHOLE_SHEET, Area
from pcsched_xl.xlsx.kinds import kind_of

PAGE = "<table><tr><th>Product<th>Cost<tr><td>Crème&nbsp;<b>A</b> &amp; B<td> 1,5 </table>"
MAIL = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"


def opened(data):
    data = data.encode() if isinstance(data, str) else data
    return Foreign(data, kind_of(data, "export.xls"), "export.xls")


def grid(data):
    file = opened(data)
    return file.grid(file.sheets[0])


def workbook(rows, before="", after="", head='<?xml version="1.0"?>'):
    return (
        f'{head}<Workbook xmlns="{SPREADSHEET}" xmlns:ss="{SPREADSHEET}">{before}'
        f'<Worksheet ss:Name="Data"><Table>{rows}</Table></Worksheet>{after}</Workbook>'
    )


def cell(kind, text, settings=""):
    return f'<Cell {settings}><Data ss:Type="{kind}">{text}</Data></Cell>'


@pytest.mark.parametrize(
    "data",
    [
        PAGE.encode(),
        PAGE.encode("utf-16"),
        PAGE.encode("cp1252"),
        f'\n<!DOCTYPE html><meta charset="macintosh">{PAGE}'.encode("mac_roman"),
        f'<?xml version="1.0" encoding="utf-8"?><html><script>"<td>"</script>{PAGE}'.encode(),
        f"{MAIL}Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n".encode()
        + quopri.encodestring(PAGE.encode())
        + b"\n--b--\n",
    ],
)
def test_a_page_in_any_wrapping(data):
    assert grid(data).rows == [["Product", "Cost"], ["Crème A & B", "1,5"]]


def test_spans_keep_cells_in_their_columns():
    table = grid(
        "<table><tr><td colspan=2>a<td rowspan=9>b<td>c"
        "<tr style='display: none'><td>d<td>e<td>f</table><table><tr><td>g<td>h<td>i</table>"
    )
    assert table.rows == [["a", None, "b", "c"], ["d", "e", None, "f"], ["g", "h", "i", None]]
    assert table.merges(WHOLE_SHEET) == [Area(1, 1, 1, 2), Area(1, 3, 2, 1)]
    assert table.hidden(1, 3) == [2]
    assert str(table.place(1, 3)) == "export.xls, Table!D2"


def test_a_table_inside_a_layout_table():
    assert grid(f"<table><tr><td>{PAGE}</td></tr></table>").rows == grid(PAGE).rows


def test_the_exact_number_wins_but_a_date_stays_a_date():
    page = '<table><tr><td x:num="0.333">0.3<td x:num="46447">01.03.2027<td x:num>7</table>'
    assert grid(page).rows == [[0.333, "01.03.2027", "7"]]


def test_each_type_of_xml_cell():
    styles = '<Styles><Style ss:ID="d"><NumberFormat ss:Format="Short Date"/></Style></Styles>'
    cells = [
        cell("String", "<B>0</B>07"),
        cell("Number", "1.5", 'ss:Index="3" ss:MergeAcross="1"'),
        cell("DateTime", "2027-03-01T06:30:00.000"),
        cell("DateTime", "1899-12-31T01:30:00.000"),
        cell("Number", "46447", 'ss:StyleID="d"'),
        cell("Boolean", "1"),
        cell("Error", "#N/A"),
        '<Cell ss:Formula="=RC[-1]"><Comment><Data>a note</Data></Comment></Cell>',
    ]
    row = f'<Row ss:Index="4" ss:Hidden="1">{"".join(cells)}</Row>'
    table = grid("\ufeff\n" + workbook(row, styles))
    moments = [dt.datetime(2027, 3, 1, 6, 30), dt.timedelta(hours=1.5), dt.datetime(2027, 3, 1)]
    assert table.rows == [["007", None, 1.5, None, *moments, True, "#N/A", "#UNCALCULATED!"]]
    assert (table.numbers, table.hidden(1, 9)) == ([4], [4])
    assert table.merges(WHOLE_SHEET) == [Area(4, 3, 1, 2)]


def test_a_hidden_xml_sheet():
    options = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    file = opened(workbook("", after=f'<Worksheet ss:Name="Old">{options}</Worksheet>'))
    assert (file.sheets, file.visible) == (["Data", "Old"], ["Data"])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("<html><frameset><frame src='sheet001.htm'></frameset></html>", "no table"),
        (PAGE.removesuffix("</table>"), "ends in the middle"),
        ('<?xml version="1.0"?><orders/>', "XML, but not a spreadsheet"),
        (workbook("<Row>")[:-5], "damaged"),
        (workbook("", head='<!DOCTYPE Workbook [<!ENTITY a "b">]>'), "damaged"),
        (workbook("<Row>" + cell("Number", 1, 'ss:Index="99999"') + "</Row>"), "damaged"),
        (workbook("<Row>" + "<Cell/>" * 101 + "</Row>"), "too large"),
        ("<table><tr>" + "<td>" * 101 + "</table>", "too large"),
    ],
    ids=range(8),
)
def test_what_cannot_be_trusted_is_refused(monkeypatch, data, words):
    monkeypatch.setattr(survey, "MAX_CELLS", 100)
    with pytest.raises(Refusal, match=words):
        grid(data)
