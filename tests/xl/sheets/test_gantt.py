"""The Gantt sheet, read back cell by cell."""

import datetime as dt

import pytest

from pcsched_xl import engine
from pcsched_xl.sheets import gantt, lanes
from tests.xl.books import HEADER, ORDERS, plant_book, small_book
from tests.xl.sheets.outcomes import saved, write_plan
from tests.xl.sheets.test_plan import UNLIMITED

SIGNS = {None: ".", lanes.CLOSED: "#", lanes.CHANGEOVER: "c", lanes.LATE: "!"}
SIGNS |= {lanes.FIRST_FAMILY + n: letter for n, letter in enumerate("ABCDEFGHIJ")}
ITEMS = [["Product", "Labour", "Family"], ["Bolt", 1, "Steel"], ["Nut", 1, "Brass"]]
SHIFTS = [["Weekday", "From", "To"], ["Mon", 8, 16], ["Tue", 8, 16]]


def drawn(path, genes):
    """Each row as its title, its labels and its shades in signs; and the sheet as it is saved."""
    with engine.open_book(path) as book:
        write_plan(book, genes)
        sheet = saved(book, path.parent)["Gantt"]
    first, found = gantt.FIRST_COLUMN - 1, []
    for cells in sheet.iter_rows(min_row=3, values_only=True):
        labels = [label for label in cells[first : first + gantt.ACROSS] if label]
        signs = "".join(SIGNS.get(shade, "=") for shade in cells[first + gantt.ACROSS :])
        found.append((cells[1], labels, signs.rstrip(".")))
    return found, sheet


def test_a_lane_shows_work_changeovers_closed_time_and_late_work(tmp_path):
    orders = [ORDERS[0], ["A1", "", "Bolt", 5, 2], ["A2", "", "Nut", 4, dt.date(2027, 3, 1)]]
    path = plant_book(tmp_path / "b.xlsx", ITEMS, tables={"Orders": orders, "Shifts": SHIFTS})
    found, sheet = drawn(path, ["A1@Saw", "A2@Saw"])
    saw = next(at for at, (title, *_) in enumerate(found) if title == "Saw")
    assert "A cell is 30 min" in sheet["B2"].value
    assert found[saw - 2][:2] == ("Mar 2027", ["Mon 1 Mar", "Tue 2 Mar"])
    assert found[saw : saw + 4] == [
        ("Saw", ["A1", "A2"], "#BBBBBBBBBBccAAAA##AAAA............#"),
        (None, ["Bolt × 5", "Nut × 4"], "#BBBBBBBBBBcc!!!!##!!!!............#"),
        (None, ["▲A2 due"], ""),
        ("Big mill", [], "#................##................#"),
    ]
    assert [label.strip() for label in found[0][1]] == [
        "Changeover",
        "Closed",
        "Late",
        "Brass",
        "Steel",
    ]
    rules = {rule.formula[0] for group in sheet.conditional_formatting for rule in group.rules}
    assert rules == {f"EF3={shade}" for shade in (1, 2, 3, 4, 5, 10, 11)}


def test_a_large_shop_gets_one_row_a_line_and_few_pages(tmp_path):
    lines = [["Line"], *([f"L{n}"] for n in range(30))]
    orders = [ORDERS[0], *([f"O{n}", "", "Nut", 30, 999] for n in range(900))]
    path = plant_book(tmp_path / "b.xlsx", ITEMS, tables={"Orders": orders, "Lines": lines})
    found, sheet = drawn(path, [f"O{n}@L{n % 30}" for n in range(900)])
    assert len(found) <= gantt.MOST_ROWS + 5
    assert len(sheet.row_breaks.brk) < 5
    labels = " ".join(label for _, texts, _ in found for label in texts)
    assert all(f"O{n} " in labels + " " for n in (0, 450, 899))


@pytest.mark.parametrize("hours", [0, 0.001, 700, 9e7])
@pytest.mark.parametrize("start", [None, dt.date(2027, 3, 3)])
def test_any_length_of_plan_fits(tmp_path, hours, start):
    products = [HEADER, ["A", 1, 9, hours, None, 1], ["B", 1, 9, hours, None, 1]]
    cells = UNLIMITED | {"StartDate": start, "Slots": 9, "ChangeoverHours": 0}
    found, _ = drawn(small_book(tmp_path / "b.xlsx", products, cells), "AB")
    shades = "".join(signs for title, _, signs in found if title == "Line")
    assert len(found) <= gantt.MOST_ROWS + 5
    assert abs(shades.count("A") - shades.count("B")) <= 1
    assert ("A" in shades) == (hours > 1)
