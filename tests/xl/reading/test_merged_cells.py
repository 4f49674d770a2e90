"""A merged cell is read as it looks: its value holds for every cell that it covers."""

import datetime as dt

import openpyxl
import pytest

from pcsched import score
from pcsched_xl.reading import read_table
from pcsched_xl.reading.findings import Findings
from tests.xl.books import SMALL, small_book
from tests.xl.reading.reader import assert_lines, read, refused, warnings, with_column
from tests.xl.validators import convert


@pytest.fixture
def merged(tmp_path):
    def make(sheet, blocks, *args, hidden_row=None, **options):
        path = small_book(tmp_path / "book.xlsx", *args, **options)
        book = openpyxl.load_workbook(path)
        for block in blocks.split():
            book[sheet].merge_cells(block)
        if hidden_row:
            book[sheet].row_dimensions[hidden_row].hidden = True
        book.save(path)
        return path

    return make


def finishes(path, genes):
    return score(read(path).problem, genes).schedule["Finish"].tolist()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_family_and_a_deadline_merged_down(merged, tmp_path, kind):
    path = merged("Products", "E3:E4 G2:G3", with_column(SMALL, "Family", "Red"), hidden_row=4)
    findings = Findings()
    table = read_table(path if kind == "xlsx" else convert(path, kind, tmp_path), findings)
    assert table["Deadline"].tolist() == [1, 2, 2]
    assert table["Family"].tolist() == ["Red", "Red", None]
    assert_lines(
        list(map(str, findings.warnings)),
        (f"book.{kind}, Products!G2", "merged"),
        (f"book.{kind}, Products!A4", "hidden"),
    )


def test_a_merged_time_keeps_its_format(merged):
    rows = [list(row) for row in SMALL]
    rows[1][3] = dt.time(1, 30)
    assert finishes(merged("Products", "D2:D3", rows), "B") == [1.5]


def test_a_merged_title_or_note_is_not_spread(merged):
    rows = [["March"], *SMALL, ["Note: prices are those of last year"]]
    inputs = read(merged("Products", "A1:F1 A6:F6", rows))
    assert_lines(warnings(inputs), ("Products!A6", "note"))


def test_a_merged_name_is_refused(merged):
    assert_lines(refused(merged("Products", "A2:A3")), ("Products!A3", "blank"))


def test_merged_weekdays_and_times(merged):
    shifts = [["Mon", 6, 7], [None, 9, 10], ["Tue", None, None]]
    cells = {"StartDate": dt.date(2027, 3, 1)}
    path = merged("Shifts", "A1:A2 B2:B3 C2:C3", cells=cells, tables={"Shifts": shifts})
    assert finishes(path, "CCC") == [7, 10, 34]


def test_a_merged_block_of_changeovers(merged):
    matrix = [["From", "B", "C"], ["A", 4, None]]
    assert finishes(merged("Changeovers", "B2:C2", tables={"Changeovers": matrix}), "AC") == [2, 7]


def test_a_name_inside_a_merged_limit(merged):
    path = merged("Limits", "B1:C1", names={"LabourAvailable": "=Limits!$C$1"})
    assert read(path).problem.labour_available == 20


def test_a_merged_amount_available(merged):
    rows = with_column(with_column(SMALL, "Paint", 0), "Glue", 2)
    path = merged("Resources", "B1:B2", rows, tables={"Resources": [["Paint", 3], ["Glue"]]})
    assert len(score(read(path).problem, "AA").sequence) == 1
