"""Every ordinary way of keeping the paper's case in a workbook gives the paper's score."""

import datetime as dt

import pytest

from tests.xl.books import (
    ABSENT,
    HEADER,
    SMALL,
    Formula,
    Shown,
    building,
    make_book,
    paper_rows,
    small_book,
    write_rows,
)
from tests.xl.reading.reader import assert_lines, assert_paper, changed, read, warnings, with_column

ROWS = paper_rows()
START = dt.date(2027, 3, 1)


def sums(label, rows):
    return [label, *(sum(row[at] for row in rows) for at in range(1, 6))]


def dated(spell):
    rows = changed(ROWS, "Deadline", lambda day: spell(START + dt.timedelta(day - 1)))
    return {"products": rows, "cells": {"StartDate": START}}


def named(formula, **options):
    return {"names": {"Products": formula}, **options}


QUIET = {
    "plain": {},
    "whole columns": named("=Products!$A:$F"),
    "whole rows": named("=Products!$1:$51"),
    "spare rows": named("=Products!$A$1:$H$500"),
    "without its header": named("=Products!$A$2:$F$51"),
    "offset": named("=OFFSET(Products!$A$1,0,0,COUNTA(Products!$A:$A),6)"),
    "index": named("=Products!$A$1:INDEX(Products!$F:$F,COUNTA(Products!$A:$A))"),
    "another name": {"names": {"Products": "=Range", "Range": "=Products!$A$1:$F$51"}},
    "sheet scope": {"names": {"Products": ABSENT, "Products!Products": "=Products!$A$1:$F$51"}},
    "sheet twin": {"names": {"Products!Slots": "=Products!$B$2"}},
    "lower-case name": {"names": {"Slots": ABSENT, "slots": "=50"}},
    "awkward sheet": {"sheet": "Ann's list (2), new!"},
    "constants": {"names": {"LabourAvailable": "=250", "LatePenaltyPerDay": "=5%"}},
    "a stranger's broken name": {"names": {"Old": "=#REF!"}},
    "totals below": named("=Products!$A$1:$F$51", products=[*ROWS, sums("Total", ROWS[1:])]),
    "title": {"products": [["Products and prices for March"], [None], *ROWS]},
    "blank rows": {"products": [*ROWS[:9], [None], [" "], *ROWS[9:]]},
    "notes": {"products": with_column(ROWS, "Notes", "rush", Formula("=1/0", "#DIV/0!"))},
    "headers": {
        "products": [
            [" SKU", "COST\n(K$)", "price\u00a0", "Labor", "Due date", "Material [kg]"],
            *ROWS[1:],
        ]
    },
    "groups over headers": {
        "products": [
            ["Product", "Per unit", None, None, "Deadline", "Material"],
            [None, "Cost", "Price", "Labour"],
            [None, "K$", "K$", "h", "day", "kg"],
            *ROWS[1:],
        ]
    },
    "headers in halves": {
        "products": [
            ["Product", "Unit", "Selling", "Labour", "Due", "Raw"],
            ["name", "cost", "price", "hours", "day", "material"],
            *ROWS[1:],
        ]
    },
    "text numbers": {"products": changed(ROWS, "Cost", lambda cost: f" {cost} ")},
    "currency text": {"products": changed(ROWS, "Price", lambda price: f"${price}.00")},
    "decimal commas": {
        "products": changed(ROWS, "Cost", lambda cost: f"{cost},0"),
        "cells": {"RunningCostPerHour": "0,2", "LatePenaltyPerDay": "5 %", "ProfitWeight": "70%"},
    },
    "times": {
        "products": changed(ROWS, "Labour", dt.time),
        "cells": {"LabourAvailable": dt.timedelta(hours=250), "ChangeoverHours": "1:00"},
    },
    "one time among numbers": {
        "products": changed(ROWS, "Labour", lambda h: dt.time(h) if h == 1 else h)
    },
    "hours shown with a unit": {"products": changed(ROWS, "Labour", lambda h: Shown(h, '0 "h"'))},
    "minutes": {
        "products": [
            [*HEADER[:3], "Labour (min)", *HEADER[4:]],
            *changed(ROWS, "Labour", lambda hours: 60 * hours)[1:],
        ]
    },
    "formulas": {"products": changed(ROWS, "Price", lambda price: Formula(f"={price}", price))},
    "non-Latin names": {"products": changed(ROWS, "Product", lambda name: f"製品 {name}")},
    "dates": dated(lambda date: date),
    "dates from 1904": dated(lambda date: date) | {"date_1904": True},
    "ISO text dates": dated(str),
    "British text dates": dated(lambda date: f"{date:%d/%m/%Y}"),
    "American text dates": dated(lambda date: f"{date:%m/%d/%Y}"),
    "empty optional inputs": {
        "products": with_column(with_column(ROWS, "Max units"), "After"),
        "cells": {"StartDate": None, "Method": None, "WholeDays": ""},
        "tables": {
            "Shifts": [["Weekday", "From", "To"], [None]],
            "Resources": [["Resource", "Available"]],
            "Changeovers": [["From \\ To", None], ["Start", None]],
            "Frozen": [[None]],
            "Holidays": [["Holidays"], [None]],
        },
    },
}

TOLD = {
    "totals": ({"products": [*ROWS, sums("Total", ROWS[1:])]}, "Products!A52", "totals"),
    "bare totals": ({"products": [*ROWS, sums(None, ROWS[1:])]}, "Products!A52", "totals"),
    "one total": ({"products": [*ROWS, ["TOTAL:", None, 9]]}, "Products!A52", "totals"),
    "subtotal": (
        {"products": [*ROWS[:5], sums("Pumps total", ROWS[1:5]), *ROWS[5:]]},
        "Products!A6",
        "totals",
    ),
    "footnote": ({"products": [*ROWS, ["* prices as of March"]]}, "Products!A52", "a note"),
    "rows below": (named("=Products!$A$1:$F$41"), "Products!A42", "10 rows"),
    "half a row below": (
        named("=Products!$A$1:$F$51", products=[*ROWS, ["Blue widget", None, 200]]),
        "Products!A52",
        "was not read",
    ),
    "column beside": (named("=Products!$A$1:$E$51"), "Products!F1", "beside"),
    "serial dates": (
        dated(lambda date: (date - dt.date(1899, 12, 30)).days),
        "Products!E2",
        "24 Mar 2027",
    ),
    "times of day": (
        dated(lambda date: dt.datetime.combine(date, dt.time(14))),
        "Products!E2",
        "whole days",
    ),
    "a loose header": (
        {"products": with_column(ROWS, "Max per month", 4)},
        "Products!G1",
        "not read",
    ),
    "a loose name": ({"names": {"Holiday": "=Limits!$D$1"}}, "The name Holiday", "Holidays"),
    "days": (
        {"products": [[*HEADER[:3], "Labour (days)", *HEADER[4:]], *ROWS[1:]]},
        "Products!D1",
        "read as hours",
    ),
    "two currencies": (
        {"products": [["Product", "Cost ($)", "Price (K$)", *HEADER[3:]], *ROWS[1:]]},
        "Products!C1",
        "same money",
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("variant", QUIET)
def test_read_without_a_word(path, variant):
    inputs = read(make_book(path, **QUIET[variant]))
    assert_paper(inputs)
    assert warnings(inputs) == []
    assert inputs.problem.slots == 50
    assert inputs.problem.products["Labour"].tolist() == [row[3] for row in ROWS[1:]]
    due = inputs.problem.products["Deadline"].tolist()
    days = [(day - START).days + 1 if isinstance(day, dt.date) else day for day in due]
    assert days == [row[4] for row in ROWS[1:]]


@pytest.mark.parametrize("variant", TOLD)
def test_read_with_a_warning(path, variant):
    options, start, words = TOLD[variant]
    inputs = read(make_book(path, **options))
    assert_paper(inputs)
    assert_lines(warnings(inputs), (start, words))


@pytest.mark.parametrize(
    ("table", "formula"),
    [("Products", ABSENT), ("Orders", "=Orders[#All]"), ("Orders", "=Orders[]")],
)
def test_an_excel_table_with_a_totals_row(path, table, formula):
    with building(path, names={"Products": formula}) as book:
        columns = [{"header": header} for header in HEADER]
        columns[0]["total_string"] = "Total"
        columns[-1] |= {"total_function": "sum", "total_value": 1234}
        options = {"name": table, "columns": columns, "total_row": True}
        book.get_worksheet_by_name("Products").add_table("A1:F52", options)
    assert_paper(read(path))


def test_hidden_rows_are_read_and_mentioned(path):
    with building(path) as book:
        for row in (2, 30):
            book.get_worksheet_by_name("Products").set_row(row, options={"hidden": True})
    inputs = read(path)
    assert_paper(inputs)
    assert_lines(warnings(inputs), ("Products!A3", "2 products are on hidden"))


def test_a_row_further_below_the_range_is_mentioned_but_not_read(path):
    rows = [*ROWS, [None], ["P51", 1, 2, 3, 4, 5]]
    inputs = read(make_book(path, rows, **named("=Products!$A$1:$F$51")))
    assert_paper(inputs)
    assert_lines(warnings(inputs), ("Products!A53", "was not read"))


def test_limits_straight_under_the_table_are_not_products(path):
    with building(path, names={"Slots": "=Products!$B$52"}) as book:
        write_rows(book, book.get_worksheet_by_name("Products"), [["Slots", 50, 1]], top=51)
    assert_paper(read(path))


def test_a_stray_cell_far_away_does_not_widen_the_table(path):
    with building(path, **named("=Products!$1:$1048576")) as book:
        book.get_worksheet_by_name("Products").write(20_000, 3_000, "x")
    assert_paper(read(path))


def test_a_merged_cell_is_one_cell(path):
    with building(path, names={"Slots": "=Limits!$D$1:$E$2"}) as book:
        book.get_worksheet_by_name("Limits").merge_range("D1:E2", 7, book.add_format())
    assert read(path).problem.slots == 7


def test_names_that_look_like_something_else(path):
    typed = [1001, Shown(7, "000"), "012", "=1+1", "1/2", "Total Care", "NA", "Total"]
    inputs = read(small_book(path, [HEADER, *([name, *SMALL[1][1:]] for name in typed)]))
    assert inputs.problem.names == (
        "1001",
        "007",
        "012",
        "=1+1",
        "1/2",
        "Total Care",
        "NA",
        "Total",
    )
    assert_lines(warnings(inputs), ("Products!A9", "taken as a product"))


def test_a_running_cost_in_dollars_beside_prices_in_thousands(path):
    inputs = read(make_book(path, cells={"RunningCostPerHour": 200}))
    assert_lines(warnings(inputs), ("Limits!B7", "same money"))
