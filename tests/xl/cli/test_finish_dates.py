"""The CSV files that go back to the business system."""

import csv
import datetime as dt
from pathlib import Path

import pytest

from tests.xl.books import make_book, plant_book

DAY = dt.date(2027, 3, 1)
HEADER = ["Order", "Product", "Quantity", "Deadline", "Hold", "Firm", "Done", "Barcode", "Taken"]
ORDERS = [
    HEADER,
    ["A1", "Bolt", 2400, DAY, None, None, None, 400123456789012, dt.date(2027, 2, 3)],
    ["=A2", "Nut", 100, dt.datetime(2027, 3, 1, 0, 30), None, None, None, "007", None],
    ["Held", "Nut", 100, dt.date(2027, 3, 9), "yes", None, None, -0.1, None],
    ["Quote", "Nut", 100, None, None, "no", None, None, None],
    ["Made", "Nut", 100, DAY, None, None, 100, None, None],
    ["None", "Nut", 0, DAY, None, None, None, None, None],
]


def read(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def scored(pcsched, tmp_path):
    plant_book(tmp_path / "b.xlsx", tables={"Orders": ORDERS})
    run = pcsched("score b.xlsx --finish-dates d.csv --csv s.csv A1@Saw", "=A2@Big mill")
    assert "Saved d.csv" in run.out, run.err


def test_every_row_of_orders_goes_back_with_its_deadline_as_typed(scored):
    assert [",".join(row.values()) for row in read("d.csv")] == [
        "A1,Bolt,2400,2027-03-01,on time,2027-03-01,2027-03-02 00:00:00,24,0,"
        "400123456789012,2027-02-03",
        "'=A2,Nut,100,2027-03-01 00:30:00,late,2027-03-01,2027-03-01 02:00:00,2,1.5,007,",
        "Held,Nut,100,2027-03-09,on hold,,,,,-0.1,",
        "Quote,Nut,100,,not taken,,,,,,",
        "Made,Nut,100,2027-03-01,complete,,,,,,",
        "None,Nut,0,2027-03-01,no quantity,,,,,,",
    ]


def test_the_schedule_has_the_typed_deadline_and_whole_codes(scored):
    assert [(row["Deadline"], row["Due time"], row["Barcode"]) for row in read("s.csv")] == [
        ("2027-03-01", "2027-03-02 00:00:00", "400123456789012"),
        ("2027-03-01 00:30:00", "2027-03-01 00:30:00", "007"),
    ]


def test_without_a_start_date_days_are_numbered(pcsched, tmp_path):
    orders = [HEADER[:4], ["A1", "Bolt", 2500, 1]]
    plant_book(tmp_path / "b.xlsx", cells={"StartDate": None}, tables={"Orders": orders})
    pcsched("score b.xlsx --finish-dates d.csv --csv s.csv A1@Saw")
    assert list(read("d.csv")[0].values())[3:] == ["1", "late", "2", "", "25", "1"]
    assert read("s.csv")[0]["Deadline"] == "1"


def test_what_cannot_be_written_is_refused_before_the_search(pcsched, tmp_path):
    make_book(tmp_path / "paper.xlsx")
    assert "no Orders table" in pcsched("optimise paper.xlsx --finish-dates d.csv").err
    plant_book(tmp_path / "b.xlsx")
    assert "already uses" in pcsched("optimise b.xlsx --csv d.csv --finish-dates d.csv").err
    assert {path.name for path in Path().iterdir()} == {"b.xlsx", "paper.xlsx"}
