"""A run replaces our sheets whole, and touches nothing of the planner's."""

from pathlib import Path

import pytest

from pcsched_xl import engine, sheets
from pcsched_xl.live.results import RESULTS
from pcsched_xl.notices import Refusal
from pcsched_xl.sheets.writing.ownership import Kind
from tests.paper_case import TABLE_2
from tests.xl.books import building, make_book
from tests.xl.engine.rich_book import add_chart, add_features, parts, replace_in
from tests.xl.sheets.outcomes import check, rows, text, write_no_plan, write_plan

OURS = ["Summary", "Plan", "Schedule", "Gantt", "Dispatch", "Why", "Search"]
LISTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def run(path, genes, target=None):
    with engine.open_book(path) as book:
        write_plan(book, genes)
        book.save(target)
    return target or path


def test_a_second_run_leaves_nothing_of_the_first(paper, open_book, tmp_path):
    check(paper, TABLE_2)
    write_plan(paper, TABLE_2, generations=50)
    fresh = open_book(make_book(tmp_path / "fresh.xlsx"))
    for book in (paper, fresh):
        write_plan(book, [1, 2])
    assert paper.sheet_names == ["Products", "Limits", "Inputs seen", "Last plan", *OURS]
    for name in OURS:
        assert rows(paper.sheets[name]) == rows(fresh.sheets[name])
        assert len(paper.sheets[name].charts) == len(fresh.sheets[name].charts)


def test_the_same_run_gives_the_same_bytes_and_a_rerun_does_not_grow(tmp_path):
    path = make_book(tmp_path / "paper.xlsx")
    first, again = (run(path, TABLE_2, tmp_path / f"{name}.xlsx") for name in "ab")
    assert first.read_bytes() == again.read_bytes()
    before, after = parts(first), parts(run(again, TABLE_2))
    assert after.keys() == before.keys()
    assert after["xl/styles.xml"] == before["xl/styles.xml"]


def test_every_part_that_is_not_ours_is_unchanged(tmp_path):
    path = tmp_path / "rich.xlsx"
    with building(path) as book:
        add_features(book)
    before = parts(path)
    after = parts(run(run(path, TABLE_2), [1, 2]))
    assert {name for name in before if before[name] != after[name]} == LISTS


def test_macros_and_the_ribbon_are_unchanged(tmp_path):
    shipped = Path(__file__).parents[3] / "workbook" / "PCSched.xlsm"
    before, after = parts(shipped), parts(run(shipped, TABLE_2, tmp_path / "plan.xlsm"))
    theirs = [name for name in before if "vba" in name or "customUI" in name or "vml" in name]
    assert len(theirs) >= 3
    assert [after[name] for name in theirs] == [before[name] for name in theirs]


def test_a_sheet_of_the_same_name_is_never_overwritten(small):
    book = small(tables={"plan": [["mine"]]}, names={"PCSched_Plan": "=plan!$A$1"})
    for _ in range(2):
        write_plan(book, "A")
    assert rows(book.sheets["plan"]) == [["mine"]]
    assert book.names["Chromosome"].refers_to_range.sheet.name == "Plan (PCSched)"
    assert len(book.sheets) == 5 + len(OURS)


def test_a_wiped_sheet_is_ours_only_while_it_is_empty(small):
    book = small()
    write_plan(book, "A")
    for name in ("Plan", "Schedule"):
        book.sheets[name].clear()
    book.sheets["Schedule"]["C3"].value = "mine now"
    write_plan(book, "B")
    assert book.sheets["Plan"]["C4"].value == "B"
    assert rows(book.sheets["Schedule"]) == [["mine now"]]


def test_a_renamed_sheet_is_followed(tmp_path):
    path = run(make_book(tmp_path / "paper.xlsx"), [1])
    replace_in(path, "xl/workbook.xml", b'name="Plan"', b'''name="Bob's plan"''')
    replace_in(path, "xl/workbook.xml", b">Plan!", b">'Bob''s plan'!")
    with engine.open_book(run(path, [2])) as book:
        assert "Plan" not in book.sheet_names
        assert book.sheets["Bob's plan"]["C4"].value == "P2"


def test_the_planners_formulas_and_charts_outlive_a_run(small):
    book = small()
    write_plan(book, "AB")
    book.sheets["Limits"]["E1"].formula = "=Summary!C6+COUNTA(Chromosome)"
    sheet = book.sheets["Schedule"]
    add_chart(sheet, "Mine", "E3", "E4:E5")
    plan = write_plan(book, "C")
    assert book.sheets["Limits"]["E1"].formula == "=Summary!C6+COUNTA(Chromosome)"
    assert book.sheets["Summary"]["C6"].value == plan.fitness
    assert [chart.name for chart in sheet.charts] == ["Mine"]


def test_without_a_plan_the_last_good_one_stays_and_is_marked(small):
    book = small()
    write_plan(book, "AB")
    write_no_plan(book, "Only 1 h is available.")
    assert sheets.stored_plan(book) == ["A", "B"]
    assert "Only 1 h is available." in text(book.sheets["Summary"])
    assert all("Out of date" in text(book.sheets[name]) for name in OURS[1:])
    write_plan(book, "A")
    assert not any("Out of date" in text(book.sheets[name]) for name in OURS)


def test_without_any_plan_only_the_summary_is_written(small):
    book = small()
    write_no_plan(book, "Only 1 h is available.")
    assert book.sheet_names == ["Products", "Limits", "Inputs seen", "Summary"]
    assert "last good plan" not in text(book.sheets["Summary"])


def test_a_checked_plan_dates_the_sheets_about_the_one_before(small):
    book = small()
    write_plan(book, "AB")
    check(book, ["C"])
    assert [name for name in OURS if "Out of date" in text(book.sheets[name])] == ["Why", "Search"]


def test_a_later_format_is_refused_before_anything_is_written(small):
    book = small()
    write_plan(book, "A")
    book.sheets["Search"]["A1"].value = "PCSched format 4"
    with pytest.raises(Refusal, match="newer PCSched"):
        write_plan(book, "B")
    assert book.sheets["Plan"]["C4"].value == "A"


def test_a_protected_workbook_is_refused_in_words(tmp_path):
    lock = b'<workbookProtection lockStructure="1"/><bookViews>'
    path = replace_in(make_book(tmp_path / "paper.xlsx"), "xl/workbook.xml", b"<bookViews>", lock)
    with pytest.raises(Refusal, match="Protect Workbook"):
        run(path, [1])


def test_no_name_of_ours_hides_a_worksheet_function():
    assert not {kind.marker.upper() for kind in Kind} & set(RESULTS)
