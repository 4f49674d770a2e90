"""What we do not own comes through a save unchanged."""

from lxml import etree

from pcsched_xl import engine
from tests.xl.engine.rich_book import add_chart, parts, replace_in, rewrite, rich_book
from tests.xl.validators import assert_valid

NOTES = "xl/worksheets/sheet2.xml"


def canonical(xml):
    root = etree.fromstring(xml)
    etree.strip_attributes(root, "spans")
    etree.strip_elements(root, "{*}dimension")
    return etree.tostring(root, method="c14n")


def test_a_book_that_was_only_read_keeps_every_part(tmp_path):
    path = rich_book(tmp_path / "rich.xlsx")
    with engine.open_book(path) as book:
        assert book.sheets["My notes"]["D5"].value == "plain bold"
        book.save(tmp_path / "copy.xlsx")
    assert parts(tmp_path / "copy.xlsx") == parts(path)


def test_an_edited_sheet_keeps_all_but_the_edited_cell(tmp_path):
    path = rich_book(tmp_path / "rich.xlsx")
    before = parts(path)
    with engine.open_book(path) as book:
        book.sheets["My notes"]["B2"].value = 77
        book.save()
    after = parts(path)
    assert canonical(after.pop(NOTES)) == canonical(
        before.pop(NOTES).replace(b'<c r="B2"><v>3</v>', b'<c r="B2"><v>77</v>')
    )
    assert canonical(after.pop("xl/workbook.xml")) == canonical(before.pop("xl/workbook.xml"))
    assert after == before


def test_a_changed_book_asks_excel_to_recalculate(tmp_path):
    path = replace_in(rich_book(tmp_path / "r.xlsx"), "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")
    with engine.open_book(path) as book:
        book.sheets[0]["A1"].value = 2
        book.save()
    assert b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"]


def test_replacing_a_formula_drops_the_calculation_order(tmp_path):
    path = rich_book(tmp_path / "rich.xlsx")
    rewrite(path, lambda contents: contents.update({"xl/calcChain.xml": b"<calcChain/>"}))
    link = b'<Relationship Id="c" Type="x/calcChain" Target="calcChain.xml"/></Relationships>'
    replace_in(path, "xl/_rels/workbook.xml.rels", b"</Relationships>", link)
    with engine.open_book(path) as book:
        book.sheets["My notes"]["D1"].value = 1
        book.save()
    assert not any(b"calcChain" in name.encode() + data for name, data in parts(path).items())


def test_a_table_follows_its_header_cells(tmp_path):
    path = rich_book(tmp_path / "rich.xlsx")
    with engine.open_book(path) as book:
        book.sheets["My notes"]["A1"].value = ["Week", None]
        book.save()
    with engine.open_book(path) as book:
        assert book.sheets["My notes"]["Sales[[#Headers],[Week]:[Sales]]"].value == [
            "Week",
            "Sales",
        ]


def test_a_chart_comes_and_goes_beside_the_planners_drawings(tmp_path):
    path = rich_book(tmp_path / "rich.xlsx")
    before = parts(path)
    with engine.open_book(path) as book:
        sheet = book.sheets["My notes"]
        add_chart(sheet, "Ours", "B1", "B2:B4")
        book.save()
    assert_valid(path)
    with engine.open_book(path) as book:
        book.sheets["My notes"].charts["Ours"].delete()
        book.save()
    after = parts(path)
    assert after.keys() == before.keys()
    drawing = "xl/drawings/drawing1.xml"
    assert canonical(after[drawing]) == canonical(before[drawing])
