"""`--products`: every ordinary way of saving the paper's table, and the faults of a file."""

import csv
import datetime as dt
import struct
import zipfile

import pytest

from pcsched_xl.notices import Refusal
from pcsched_xl.reading import grid, read_table
from pcsched_xl.reading.files import foreign, opening
from tests.xl.books import (
    ABSENT,
    HEADER,
    SMALL,
    Formula,
    building,
    make_book,
    paper_rows,
    write_rows,
)
from tests.xl.reading.reader import (
    as_text,
    assert_lines,
    assert_paper,
    changed,
    read,
    refused,
    warnings,
    with_column,
)
from tests.xl.validators import convert

ROWS = paper_rows()
TEXT = as_text(ROWS)
TOTALS = ["Total", *(sum(row[at] for row in ROWS[1:]) for at in range(1, 6))]
GERMAN = changed(ROWS, "Price", lambda price: f"{price},00 €")

VARIANTS = {
    "plain": TEXT.encode(),
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "cp1252": as_text(GERMAN, ";").encode("cp1252"),
    "crlf": as_text(ROWS, ending="\r\n").encode(),
    "cr": as_text(ROWS, ending="\r").encode(),
    "dos end mark": TEXT.encode() + b"\x1a",
    "tabs": as_text(ROWS, "\t").encode("utf-16"),
    "bars": as_text(ROWS, "|").encode(),
    "spaces": as_text(ROWS, " ").encode(),
    "sep line": ("sep=~\r\n" + as_text(ROWS, "~")).encode("utf-8-sig"),
    "all quoted": as_text(ROWS, quoting=csv.QUOTE_ALL).encode(),
    "padded": TEXT.replace(",", " , ").encode(),
    "trailing separators": TEXT.replace("\n", ",\n").encode(),
    "title": ("Products, March; line 1\n\n" + TEXT).encode(),
    "blank rows": TEXT.replace("\n", "\n,,,,,\n\n").encode(),
    "units row": as_text([HEADER, ["", "K$", "K$", "h", "day", "kg"], *ROWS[1:]]).encode(),
    "header on each page": as_text([*ROWS[:20], HEADER, *ROWS[20:]]).encode(),
    "totals and footer": (as_text([*ROWS, TOTALS]) + "\nExported 2027-03-01\n").encode(),
    "notes": as_text(with_column(ROWS, "Notes", 'a "rush", job\nsee Ann')).encode(),
    "reversed columns": as_text([row[::-1] for row in ROWS]).encode(),
    "clock hours": as_text(changed(ROWS, "Labour", lambda hours: f"{hours}:00")).encode(),
    "text formulas": as_text(changed(ROWS, "Product", lambda name: f'="{name}"')).encode(),
}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return make_book(tmp_path_factory.mktemp("limits") / "book.xlsx", names={"Products": ABSENT})


@pytest.fixture
def file(tmp_path):
    def write(content, name="p.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_ordinary_csv_gives_the_papers_score(book, file, variant):
    inputs = read(book, products_file=file(VARIANTS[variant]))
    assert_paper(inputs)
    assert inputs.table["Product"].tolist() == [row[0] for row in ROWS[1:]]


def test_a_text_export_called_xls_is_read_as_text(book, file):
    assert_paper(read(book, products_file=file(VARIANTS["tabs"], "export.xls")))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Café crème", "Pâté", "Œuf"]),
        ("cp1252", ["Größe", "Señal", "Æble"]),
        ("cp1250", ["Łożysko", "Śruba", "Wałek"]),
        ("cp1250", ["Šroub", "Čep", "Hřídel"]),
        ("cp1254", ["Şişe", "Ağaç", "Kapı"]),
        ("cp1251", ["Болт", "Гайка", "Шайба"]),
        ("cp932", ["製品", "ボルト", "ナット"]),
        ("gb18030", ["产品", "螺栓", "齿轮"]),
    ],
)
def test_code_pages_are_told_apart_and_the_guess_is_owned_up_to(book, file, encoding, names):
    rows = [HEADER, *([name, 1, 9, 1, 1, 1] for name in names)]
    inputs = read(book, products_file=file(as_text(rows).encode(encoding)))
    assert list(inputs.problem.names) == names
    assert_lines(warnings(inputs), ("p.csv: ", "CSV UTF-8"))


def prices(file, *texts, separator=";"):
    rows = [HEADER, *([f"P{i}", 1, text, 1, 1, 1] for i, text in enumerate(texts))]
    return read_table(file(as_text(rows, separator)))["Price"].tolist()


def test_the_rest_of_a_column_settles_a_number_with_two_readings(file):
    assert prices(file, "1.234", "2,5") == [1234, 2.5]
    assert prices(file, "1.234", "2.5") == [1.234, 2.5]
    assert prices(file, "1.234", "1,234", separator=",") == [1.234, 1234]
    with pytest.raises(Refusal, match=r"p.csv, line 2: .* could mean 1234 or 1\.234"):
        prices(file, "1.234", "25")


def test_the_rest_of_a_column_settles_day_and_month(file):
    def deadlines(*texts):
        rows = [HEADER, *([f"P{i}", 1, 1, 1, text, 1] for i, text in enumerate(texts))]
        return read_table(file(as_text(rows)))["Deadline"].tolist()

    assert deadlines("03/04/2027", "13/04/2027")[0] == dt.date(2027, 4, 3)
    assert deadlines("03/04/2027", "04/13/2027")[0] == dt.date(2027, 3, 4)
    with pytest.raises(Refusal, match=r"line 2: .* 3 April or 4 March"):
        deadlines("03/04/2027", "04/05/2027")


def test_faults_name_their_lines_and_come_together(book, file):
    text = 'Product,Cost,Price,Labour,Material,Notes\nA,1,2,3,4,"two\nlines"\nA,-1,,#N/A,4\n'
    assert_lines(
        refused(book, products_file=file(text)),
        ("p.csv, line 4: ", "twice"),
        ("p.csv, line 4: ", "at least 0"),
        ("p.csv, line 4: ", 'Price of "A" is blank'),
        ("p.csv, line 4: ", "#N/A"),
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TEXT.replace("P2,14,", "P2,14,5,"), "line 3: This line has 7 values"),
        (as_text(with_column(ROWS, "Notes")).replace("20,\n", '20,"rush\n', 1), "line 2: A quot"),
        (TEXT.replace("P2,", "P\x002,"), "line 3: This line holds a control"),
        (TEXT.replace("P", "É").encode().replace(b"294", b"294\xff"), "line 3: A character"),
        ("", "is empty"),
        ("Product,Cost,Price,Labour,Material\n", "no products"),
        (as_text(ROWS[1:]), "No header row"),
        ("<html><table>", "web page"),
        (b"%PDF-1.7\n\x01\x02\x03", "neither a CSV file nor a spreadsheet"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_trusted_gets_one_line(book, file, content, words):
    assert_lines(refused(book, products_file=file(content)), ("p.csv", words))


def test_a_missing_file_or_a_folder_is_refused(book, tmp_path):
    assert "There is no file" in refused(book, products_file=tmp_path / "gone.csv")[0]
    assert "cannot be read" in refused(book, products_file=tmp_path)[0]


def test_files_past_the_limits_are_refused(book, file, monkeypatch):
    assert "100,000 rows" in refused(book, products_file=file(TEXT + "x,1\n" * 102_000))[0]
    monkeypatch.setattr(grid, "MAX_CELLS", 200)
    assert "too large" in refused(book, products_file=file(TEXT))[0]
    monkeypatch.setattr(opening.limits, "UNPACKED_BYTES", 1000)
    assert "unpacked" in refused(book, products_file=book)[0]
    monkeypatch.setattr(opening, "MAX_FILE_BYTES", 100)
    assert "too large" in refused(book, products_file=file(TEXT))[0]


def test_the_table_keeps_text_as_text_and_other_columns_as_they_were(file):
    names = ["=1+1", "+A1", "007", "1/2", "NA"]
    rows = [
        ["SKU", *HEADER[1:], "Bin", "Paint"],
        *([n, 1, 2, 3, "", 5, "01", "2.5"] for n in names),
    ]
    table = read_table(file(as_text(rows)))
    assert table["Product"].tolist() == names
    assert table.iloc[0].tolist() == ["=1+1", 1, 2, 3, None, 5, "01", 2.5]


def test_another_workbook_is_read_by_its_name_or_by_its_headers(book, tmp_path):
    assert_paper(read(book, products_file=make_book(tmp_path / "named.xlsx")))
    with building(tmp_path / "bare.xlsx", [["Cover"]], names={"Products": ABSENT}) as other:
        write_rows(other, other.add_worksheet("Export"), ROWS, top=3, left=2)
    assert_paper(read(book, products_file=tmp_path / "bare.xlsx"))


def test_two_sheets_with_product_tables_are_refused(book, tmp_path):
    path = make_book(
        tmp_path / "two.xlsx", tables={"April": SMALL}, sheet="March", names={"Products": ABSENT}
    )
    assert_lines(refused(book, products_file=path), ("two.xlsx", '"March" and "April"'))


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_older_and_open_formats(book, tmp_path, kind):
    timed = changed(ROWS, "Labour", lambda hours: dt.timedelta(hours=hours))
    good = convert(make_book(tmp_path / "good.xlsx", timed), kind, tmp_path)
    assert_paper(read(book, products_file=good))
    rows = with_column(SMALL, "Max units", 1, Formula("=1/0", "#DIV/0!"))
    bad = make_book(tmp_path / "bad.xlsx", [[None], *([None, *row] for row in rows)])
    lines = refused(book, products_file=convert(bad, kind, tmp_path))
    assert_lines(lines, (f"bad.{kind}, Products!H4: ", "#DIV/0!"))


def write_xlsb(path, rows, more=()):
    """The least of the binary format: one sheet of text, numbers and (for None) #N/A.

    `more` are further records, as (type, content).
    """

    def record(kind, body=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet += record(145)
    for r, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", r) + bytes(13))
        for c, value in enumerate(row):
            cell = struct.pack("<II", c, 0)
            if isinstance(value, str):
                sheet += record(6, cell + wide(value))
            elif value is None:
                sheet += record(3, cell + b"\x2a")
            else:
                sheet += record(5, cell + struct.pack("<d", value))
    sheet += b"".join(record(*each) for each in more)
    tab = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Data"))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="rId1" Type="{kinds}/%s" Target="%s"/></Relationships>'
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("_rels/.rels", link % ("officeDocument", "xl/workbook.bin"))
        package.writestr(
            "xl/workbook.bin", record(131) + record(143) + tab + record(144) + record(132)
        )
        package.writestr(
            "xl/_rels/workbook.bin.rels", link % ("worksheet", "worksheets/sheet1.bin")
        )
        package.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return path


def far_book(path):
    with building(path) as other:
        other.add_worksheet("Notes").write("IQ65001", "stray")
    return path


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsb"])
def test_a_far_off_cell_is_refused_before_its_sheet_is_loaded(book, tmp_path, monkeypatch, kind):
    if kind == "xlsb":
        stray = [(0, struct.pack("<I", 65_000) + bytes(13)), (5, struct.pack("<IId", 250, 0, 1))]
        path = write_xlsb(tmp_path / "far.xlsb", ROWS, stray)
    else:
        path = convert(far_book(tmp_path / "far.xlsx"), kind, tmp_path)
    monkeypatch.setattr(foreign, "CalamineWorkbook", None)
    assert_lines(refused(book, products_file=path), (f"far.{kind} is too large", "IQ65001"))


def test_a_locked_open_document(book, tmp_path):
    with zipfile.ZipFile(tmp_path / "locked.ods", "w") as package:
        package.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
        package.writestr("content.xml", bytes(range(256)))
    assert "password" in refused(book, products_file=tmp_path / "locked.ods")[0]


def test_merged_cells_and_hidden_rows_in_the_binary_format(book, tmp_path):
    hidden = (0, struct.pack("<I", 2) + bytes(7) + b"\x10" + bytes(5))
    merged = (176, struct.pack("<4I", 1, 3, 4, 4))
    path = write_xlsb(tmp_path / "a.xlsb", SMALL, [hidden, merged])
    inputs = read(book, products_file=path)
    assert inputs.table["Deadline"].tolist() == [1, 1, 1]
    assert_lines(warnings(inputs), ("a.xlsb, Data!E2", "merged"), ("a.xlsb, Data!A3", "hidden"))


def test_the_binary_format(book, tmp_path):
    assert_paper(read(book, products_file=write_xlsb(tmp_path / "good.xlsb", ROWS)))
    bad = write_xlsb(tmp_path / "bad.xlsb", with_column(SMALL, "Max units", 1, None, 1))
    assert_lines(refused(book, products_file=bad), ("bad.xlsb, Data!G3: ", "#N/A"))
