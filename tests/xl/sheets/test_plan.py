"""The Plan sheet: Table 2's addresses, Check plan, and plans of every length."""

import pytest

from pcsched_xl import actions, engine, sheets
from pcsched_xl.reading import read_chromosome, read_inputs
from pcsched_xl.sheets import plan as plan_sheet
from tests.paper_case import TABLE_2
from tests.xl.books import HEADER, SMALL
from tests.xl.sheets.outcomes import check, row, saved, text, write_plan

UNLIMITED = dict.fromkeys(["LabourAvailable", "MaterialAvailable", "CapitalAvailable", "Slots"])


def chromosome(book):
    return book.names["Chromosome"].refers_to_range


def test_table_2_is_at_the_papers_addresses(paper):
    write_plan(paper, TABLE_2)
    sheet = paper.sheets["Plan"]
    assert chromosome(paper).address == "$C$4:$AZ$4"
    assert sheet["C3:AZ3"].value == list(range(1, 51))
    assert sheet["C4:AZ4"].value == [f"P{gene}" for gene in TABLE_2[:26]] + [None] * 24
    assert sheet["C4:D8"].value == [["P49", "P30"], [0, 1], [1, 13], [42, 18], [15, 24]]
    assert sheet["BA4:BC8"].value == [
        [21, ">=", 20],
        [None, None, 1],
        [242, "<=", 250],
        [766, "<=", 800],
        [483.4, "<=", 500],
    ]
    assert all(sheet["BD4:BD8"].value)


@pytest.mark.parametrize(
    ("slots", "units", "address"),
    [(6, 2, "$C$4:$AZ$4"), (52, 2, "$C$4:$BB$4"), (None, 57, "$C$4:$BG$4")],
)
def test_the_totals_move_right_past_fifty(small, slots, units, address):
    book = small(cells=UNLIMITED | {"Slots": slots})
    write_plan(book, ["C"] * units)
    cells = chromosome(book)
    assert cells.address == address
    assert cells.last_cell.offset(2, 1).value == units


def test_a_resource_is_a_further_row(small):
    products = [[*line, paint] for line, paint in zip(SMALL, ["Paint", 3, 4, 0], strict=True)]
    book = small(products, tables={"Resources": [["Resource", "Available"], ["Paint", 9]]})
    write_plan(book, ["A", "B"])
    assert book.sheets["Plan"]["B9:D9"].value == ["Paint", 3, 4]
    assert book.sheets["Plan"]["BA9:BD9"].value == [7, "<=", 9, "Paint"]


def test_a_plan_too_long_for_the_row_is_delivered_whole(small, monkeypatch):
    monkeypatch.setattr(plan_sheet, "MOST_POSITIONS", 60)
    book, genes = small(cells=UNLIMITED), ["A", "B", "C"] * 25
    write_plan(book, genes)
    assert chromosome(book).value == genes[:60]
    assert sheets.stored_plan(book) == read_chromosome(book, read_inputs(book)) == genes
    assert row(book.sheets["Schedule"], 75)[0] == "C"
    write_plan(book, ["A"])
    assert sheets.stored_plan(book) == ["A"]


def test_the_widest_row_ends_in_excels_last_column(small):
    book = small(cells={"Slots": 20_000})
    write_plan(book, ["A"])
    assert book.sheets["Plan"]["XFD7"].value == "Material (kg)"


def test_names_that_excel_would_change_stay_text(small, tmp_path):
    names = ["=1+1", "+A1", "007", "1/2", "'tis", "TRUE", "<a&b>", "製品", "_x0041_"]
    book = small([HEADER, *([name, 1, 9, 1, 5, 1] for name in names)], cells={"Slots": 50})
    write_plan(book, names)
    assert sheets.stored_plan(book) == names
    assert book.sheets["Schedule"]["C4:C12"].value == names
    assert chromosome(book).number_format == "@"
    cells = (cell for sheet in saved(book, tmp_path) for line in sheet.iter_rows() for cell in line)
    assert not [cell for cell in cells if cell.data_type == "f" and cell.row > 1]


def test_an_empty_plan_has_a_row_to_type_in(paper):
    assert sheets.stored_plan(paper) == []
    sheets.write_empty_plan(paper)
    assert chromosome(paper).value == [None] * 50


def test_check_keeps_what_was_typed_and_shows_the_cut(paper):
    sheets.write_empty_plan(paper)
    chromosome(paper).value = TABLE_2
    check(paper, TABLE_2)
    sheet = paper.sheets["Plan"]
    assert chromosome(paper).value == TABLE_2
    assert sheet["AB5:AC6"].value == [[1, "Cut"], [14, None]]
    assert "P19 at position 27 would take working capital to 513.8" in text(sheet)
    assert row(paper.sheets["Summary"], "Fitness")[0] == 3670.12


def test_check_puts_each_unit_under_its_gene_across_gaps(small):
    book = small()
    check(book, ["A", None, 0, "B"])
    assert book.sheets["Plan"]["C4:F6"].value == [
        ["A", None, 0, "B"],
        [0, None, None, 1],
        [2, None, None, 3],
    ]


def test_check_spreads_a_list_that_was_typed_in_one_cell(small):
    book = small()
    sheets.write_empty_plan(book)
    book.sheets["Plan"]["C4:D4"].value = ["A, B", "C"]
    actions.check_plan(book).write(book)
    assert chromosome(book).value[:4] == ["A", "B", "C", None]


def test_check_names_the_broken_rules(small):
    book = small(cells={"MinDistinct": 3})
    check(book, ["A"])
    assert "Broken rule" in text(book.sheets["Plan"])
    assert row(book.sheets["Summary"], "Status")[0] == "infeasible"


@pytest.mark.parametrize("open_book", ["file"], indirect=True)  # the stand-ins calculate nothing
def test_check_keeps_a_formula_in_the_row(small):
    book = small()
    write_plan(book, ["A", "B"])
    book.sheets["Plan"]["D4"].formula = "=Products!A3"
    if engine.is_headless(book):
        engine.set_cached(book.sheets["Plan"]["D4"], "B")
    check(book, read_chromosome(book, read_inputs(book)))
    assert book.sheets["Plan"]["D4"].formula == "=Products!A3"
    assert book.sheets["Plan"]["C6:D6"].value == [2, 3]


def test_check_leaves_the_name_on_the_planners_own_row(small):
    book = small(tables={"Chromosome": [["B", "A"]]})
    check(book, ["B", "A"])
    assert chromosome(book).sheet.name == "Chromosome"
    assert book.sheets["Plan"]["C4:D4"].value == ["B", "A"]
