"""Other programs accept what we write, and we accept what an earlier release wrote."""

import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader

from pcsched_xl import engine, sheets
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from tests.xl import validators
from tests.xl.sheets.everything import PLAN, RIVAL, every_input, write_everything

# Saved by the first release. Never make it again: it stands for the files that planners keep.
FORMAT_1 = Path(__file__).with_name("format-1.xlsx")
FIRST_KINDS = {Kind.PRODUCTS, Kind.SUMMARY, Kind.PLAN, Kind.SCHEDULE, Kind.GANTT, Kind.WHY}
FIRST_KINDS |= {Kind.SEARCH, Kind.WHATIF, Kind.FRONTIER, Kind.RISK, Kind.STUDY}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path = every_input(tmp_path_factory.mktemp("written") / "book.xlsx")
    for _ in range(2):
        with engine.open_book(path) as book:
            write_everything(book)
            book.save()
    return path


def assert_opens_whole(book):
    names = book.sheet_names
    assert our_sheets(book).keys() >= FIRST_KINDS
    assert sheets.stored_plan(book) == sheets.picked_point(book) == PLAN
    assert sheets.picked_point(book, 2) == RIVAL
    assert read_inputs(book).problem.names == tuple(PLAN)
    write_everything(book)
    assert {*book.sheet_names} == {*names, "Inputs seen", "Last plan", "Dispatch"}
    assert sum(len(sheet.charts) for sheet in book.sheets) == 7


def test_every_sheet_passes_the_validators(written):
    validators.assert_valid(written)


def test_libreoffice_prints_every_sheet_with_no_cell_too_narrow(written, tmp_path):
    pdf = validators.convert(written, "pdf", tmp_path)
    printed = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages)
    assert "##" not in printed[printed.index("Products used") :]
    for words in (
        *(kind.title for kind in FIRST_KINDS),
        "The line's hours, by day",
        "Mon 1 Mar 2027 12:00",
    ):
        assert words in printed


def test_a_workbook_saved_again_by_another_program_is_still_ours(written, tmp_path):
    with engine.open_book(validators.convert(written, "xlsx", tmp_path)) as book:
        assert_opens_whole(book)


def test_a_format_1_workbook_opens_whole(open_book, tmp_path):
    book = open_book(shutil.copy(FORMAT_1, tmp_path))
    assert book.sheets["Summary"]["C6"].value == pytest.approx(344.179167)
    assert_opens_whole(book)
