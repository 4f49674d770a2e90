"""What is refused, and that each message points at its cell."""

import datetime as dt
import zipfile

import pytest

from pcsched import Fault
from pcsched.model import changeovers
from pcsched_xl.notices import Cell
from tests.xl.books import ABSENT, HEADER, SMALL, Formula, Shown, building, small_book
from tests.xl.reading.reader import assert_lines, read, refused, with_column

DATED = {"StartDate": dt.date(2027, 3, 1)}


def row(*cells):
    return {"products": [*SMALL, list(cells)]}


def column(header, *values):
    return {"products": with_column(SMALL, header, *values)}


def table(name, *rows, **options):
    return {"tables": {name: list(rows)}, **options}


FAULTS = {
    "error": (row("D", Formula("=NA()", "#N/A"), 1, 1, 1, 1), "Products!B5", "error #N/A"),
    "error where blank is allowed": (
        column("Max units", Formula("=1/0", "#DIV/0!")),
        "Products!G2",
        "#DIV/0!",
    ),
    "blank": (row("D", 1, None, 1, 1, 1), "Products!C5", 'Price of "D" is blank'),
    "no name": (row(None, 1, 1, 1, 1, 1), "Products!A5", "Product is blank"),
    "negative": (row("D", 1, 1, "(2)", 1, 1), "Products!D5", "at least 0"),
    "words": (row("D", 1, 1, 1, 1, "lots"), "Products!F5", "not a number"),
    "two readings": (row("D", "1.250", 1, 1, 1, 1), "Products!B5", "1250 or 1.25"),
    "a number turned date": (row("D", dt.date(2027, 5, 1), 1, 1, 1, 1), "Products!B5", "a date"),
    "a name turned date": (row(dt.date(2027, 2, 1), 1, 1, 1, 1, 1), "Products!A5", "Text"),
    "a day shown as a date": (row("D", 1, 1, 1, Shown(9, "d/m/yy"), 1), "Products!E5", "General"),
    "a date with no start": (row("D", 1, 1, 1, "2027-03-09", 1), "Products!E5", "StartDate"),
    "duplicate": (row(" A", 1, 1, 1, 1, 1), "Products!A5", "twice"),
    "penalty": (column("Late penalty", None, 5), "Products!G3", "at most 100%"),
    "part of a unit": (column("Min units", 1.5), "Products!G2", "whole number"),
    "dash for a cap": (column("Max units", "-"), "Products!G2", "0 or no cap"),
    "unknown in After": (column("After", None, "A, Z"), "Products!G3", '"Z"'),
    "slip in a header": (column("Max untis", 1), "Products!G1", '"Max units"'),
    "column twice": (column("cost", 1, 1, 1), "Products!G1", "both be Cost"),
    "column missing": ({"products": [r[:5] for r in SMALL]}, "Products!A1", '"Material"'),
    "no header": ({"products": SMALL[1:]}, "Products!A1", "No header row"),
    "no rows": ({"products": [HEADER]}, "Products!A1", "no products"),
    "no Products": ({"names": {"Products": ABSENT}}, "The workbook", "named Products"),
    "name missing": ({"cells": {"MinDistinct": ABSENT}}, "The workbook", "named MinDistinct"),
    "deleted cells": ({"names": {"Slots": "=Limits!#REF!"}}, "The name Slots", "#REF!"),
    "a sum for a name": ({"names": {"Slots": "=Limits!$B$1*2"}}, "The name Slots", "plain value"),
    "two blocks": (
        {"names": {"Products": "=Products!$A$1:$F$2,Products!$A$4:$F$4"}},
        "The name Products",
        "one block",
    ),
    "two sheets' names": (
        {"names": {"Slots": ABSENT, "Limits!Slots": "=1", "Products!Slots": "=2"}},
        "The name Slots",
        "more than one sheet",
    ),
    "several cells": ({"names": {"Slots": "=Limits!$B$1:$B$2"}}, "Limits!B1", "one cell"),
    "blank rate": ({"cells": {"ChangeoverHours": None}}, "Limits!B6", "blank"),
    "weight": ({"cells": {"ProfitWeight": 70}}, "Limits!B11", "at most 100%"),
    "method": ({"cells": {"Method": "best"}}, "Limits!B13", "auto, ga, paper"),
    "flag": ({"cells": {"WholeDays": "maybe"}}, "Limits!B13", "TRUE or FALSE"),
    "time limit": ({"cells": {"TimeLimit": 1e9}}, "Limits!B13", "at most 86,400"),
    "unclear start": (
        {"cells": {"StartDate": "01/03/2027"}, **row("D", 1, 1, 1, dt.date(2027, 3, 9), 1)},
        "Limits!B13",
        "1 March or 3 January",
    ),
    "unknown in Frozen": (table("Frozen", ["A"], [None], ["Z"]), "Frozen!A3", '"Z"'),
    "Frozen block": (table("Frozen", ["A", "B"], ["C", "A"]), "Frozen!A1", "one row or one"),
    "unknown from": (table("Changeovers", [None, "A"], ["Z", 1]), "Changeovers!A2", '"Z"'),
    "unknown to": (table("Changeovers", [None, "A", "Z"], ["B", 1, 1]), "Changeovers!C1", '"Z"'),
    "unlabelled to": (table("Changeovers", [None, "A"], ["B", 1, 2]), "Changeovers!C1", "blank"),
    "no to labels": (table("Changeovers", [None], ["B", 1]), "Changeovers!A2", "header row"),
    "bad hours": (table("Changeovers", [None, "A"], ["B", "long"]), "Changeovers!B2", '"B" to "A"'),
    "negative hours": (table("Changeovers", [None, "A"], ["B", -1]), "Changeovers!B2", "at least"),
    "resource without column": (table("Resources", ["Paint", 5]), "Resources!A1", "column"),
    "resource in words": (
        table("Resources", ["What", "Stock"], ["Paint", "plenty"], **column("Paint", 1)),
        "Resources!B2",
        "not a number",
    ),
    "resource twice": (
        table("Resources", ["Paint", 5], ["paint", 6], **column("Paint", 1)),
        "Resources!A2",
        "twice",
    ),
    "negative resource": (
        table("Resources", ["Resource", "Available"], ["Paint", -5], **column("Paint", 1)),
        "Resources!B2",
        "at least 0",
    ),
    "numbered weekday": (table("Shifts", [1, 6, 14], cells=DATED), "Shifts!A1", "such as Mon"),
    "half a shift": (table("Shifts", ["Mon", 6, None], cells=DATED), "Shifts!C1", "blank"),
    "shifts with no start": (table("Shifts", ["Mon", 6, 14]), "Shifts!A1", "StartDate"),
    "holiday in words": (
        table("Holidays", ["2027-03-08"], ["Easter"], cells=DATED),
        "Holidays!A2",
        "not a whole date",
    ),
    "only holiday in words": (table("Holidays", ["Easter"], cells=DATED), "Holidays!A1", "date"),
    "holiday backwards": (
        table("Holidays", ["From", "To"], ["2027-03-12", "2027-03-08"], cells=DATED),
        "Holidays!A2",
        "ends before",
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_gives_one_message_at_its_cell(path, fault):
    options, start, words = FAULTS[fault]
    assert_lines(refused(small_book(path, **options)), (start, words))


def test_the_readers_faults_and_the_librarys_come_together(path):
    rows = with_column([*SMALL, ["A", "x", -1, 1, 1, 1]], "After", "Q")
    cells = {"ProfitWeight": None, "Population": 1, "RiskRuns": 0}
    assert_lines(
        refused(small_book(path, rows, cells, {"Frozen": [["Z"]]}, sheet="Ann's list")),
        *[(f"'Ann''s list'!{cell}: ", "") for cell in ("A5", "B5", "C5", "G2")],
        *[(f"{cell}: ", "") for cell in ("Limits!B11", "Limits!B13", "Limits!B14", "Frozen!A1")],
    )


def test_a_formula_with_no_saved_value(path, tmp_path):
    small_book(path, with_column(SMALL, "Max units", Formula("=1+1", 424242)))
    bare = tmp_path / "bare.xlsx"
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(bare, "w") as new:
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"<v>424242</v>", b""))
    assert_lines(refused(bare), ("Products!G2", "no saved value"))


def test_a_first_row_of_words_is_not_passed_over_as_units(path):
    lines = refused(small_book(path, [HEADER, ["Z", "tbc", "tbc", "tbc", 1, "tbc"], *SMALL[1:]]))
    assert [line.split(":")[0] for line in lines] == [f"Products!{at}2" for at in "BCDF"]


def test_a_range_too_large_to_scan_is_refused_at_once(path):
    with building(path) as book:
        book.add_worksheet("Far").write(1_000_000, 600, "x")
        book.define_name("Holidays", "=Far!$A:$ZZ")
    assert_lines(refused(path), ("Far!A1", "too large"))


def test_a_fault_in_every_row_is_cut_short(path):
    lines = refused(small_book(path, [HEADER, *([f"P{i}", "x", 1, 1, 1, 1] for i in range(300))]))
    assert len(lines) == 201
    assert lines[-1] == "There are 100 more like these."


def test_an_outsize_matrix_is_refused(path, monkeypatch):
    monkeypatch.setattr(changeovers, "MAX_CHANGEOVER_LABELS", 2)
    book = small_book(path, tables={"Changeovers": [["From", *"ABCDE"], ["A", *[1] * 5]]})
    assert_lines(refused(book), ("Changeovers!A1", "at most 2"))


def test_overrides_take_the_place_of_cells_even_broken_ones(path):
    book = small_book(path, cells={"ProfitWeight": "x", "MinDistinct": ABSENT})
    typed = {"profit_weight": "50%", "MinDistinct": "2", "slots": "", "LaborAvailable": "1.250"}
    inputs = read(book, overrides=typed)
    problem = inputs.problem
    assert (problem.profit_weight, problem.min_distinct, problem.slots) == (0.5, 2, None)
    assert problem.labour_available == 1.25
    assert list(inputs.overrides) == ["ProfitWeight", "MinDistinct", "Slots", "LabourAvailable"]


def test_bad_overrides_are_named(path):
    typed = {"Slot": "5", "Seed": "-1", "CapitalAvailable": "1,000", "ProfitWeight": ""}
    assert_lines(
        refused(small_book(path), overrides=typed),
        ("--set Slot: ", "Did you mean Slots?"),
        ("--set Seed: ", "at least 0"),
        ("--set CapitalAvailable: ", "could mean"),
        ("--set ProfitWeight: ", "blank"),
    )


def test_later_faults_find_their_cells(path):
    inputs = read(small_book(path, [["Title"], SMALL[0], [None], *SMALL[1:]]))
    assert inputs.locate(Fault("No.", "Products", 1, "Price")).cell == Cell("Products", "C5")
    assert inputs.locate(Fault("", "Slots")).cell == Cell("Limits", "B12")
    assert inputs.locate(Fault("", "Seed")).cell is None
