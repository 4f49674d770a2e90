"""No cell can be changed, and no column added, without a change to the problem or a message."""

import dataclasses
import datetime as dt
import random

import pandas as pd
import pytest

from pcsched_xl.engine import open_book
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from tests.xl.books import PAPER_CELLS, make_book
from tests.xl.reading.reader import as_text, with_column

T = dt.time
CHANGES_PER_CELL, COLUMNS_PER_TABLE = 1, 1
#: The columns that docs/inputs.md says are left alone.
IGNORED = {"Notes", "Reason", "Description", "Shift", "Holiday", "From \\ To"}


def march(day, hour=0):
    return dt.datetime(2027, 3, day, hour)


def columns(table):
    return [list(table), *map(list, zip(*table.values(), strict=True))]


UNITS = {
    "Products": columns(
        {"Product": "ABC", "Cost": [1, 2, 3], "Price": [50, 60, 70], "Labour": [2, T(1, 30), 4]}
        | {"Deadline": [2, march(4), 9], "Material": [5, 6, 7], "Min units": [1, None, None]}
        | {"Max units": [3, 4, None], "Release": [None, 2, march(3)], "Family": ["F", "F", "G"]}
        | {"Late penalty": [0.1, None, None], "Return after": [None, 3, None]}
        | {"After": [None, "A", "A, B"], "Paint": [1, 2, None], "Notes": ["rush", None, None]}
    ),
    "Changeovers": [["From \\ To", "F", "G"], ["Start", 0.5, None], ["F", 0.25, 2], ["C", 3, None]],
    "Resources": [["Resource", "Available", "Notes"], ["Paint", 40, "red"]],
    "Frozen": [["A"], ["B"]],
    "Shifts": [
        ["Shift", "Day", "From", "To", "From", "To", "Break", "Hours"],
        ["Day", "Mon-Thu", T(6), T(12), T(13), T(17), "9:00-9:15", 10],
        ["Short", "Fri", 6, 11, None, None, None, None],
    ],
    "Holidays": [
        ["Holiday", "From", "To", "Days"],
        ["Works", march(9), march(11), 3],
        ["Fair", march(19), None, None],
    ],
}
PLANT = {
    "Products": columns(
        {"SKU": "ABC", "Cases/hour": [100, None, None], "Cycle time (s)": [None, 30, None]}
        | {"Price": [5, 6, 7], "Lot size": [150, None, None], "In stock": [None, 20, None]}
        | {"Machines": ["Saw, Mill", "Saw", None], "Mould": ["M1", "M1", None]}
        | {"Description": ["Bolt", None, None]}
    ),
    "Orders": columns(
        {"Order": ["O1", "O2", "O3"], "Customer": ["Ash", "Birch", "Ash"], "Product": "ABC"}
        | {"Quantity": [200, 300, 10], "Deadline": [march(3), march(4, 14), 9]}
        | {"Release": [None, march(2), None], "Firm": ["Y", "N", None], "Price": [4, None, None]}
        | {"Priority": [2, None, None], "After": [None, "O1", None], "Step": [None, None, 20]}
        | {"Done": [None, None, 4]}
    ),
    "Lines": [
        ["Line", "Speed", "Running cost", "Set up for", "Free from"],
        ["Saw", 1.5, 0.3, "A", march(1, 10)],
        ["Mill", 0.5, None, None, None],
    ],
    "Routes": [
        ["Product", "Step", "Line", "Labour"],
        ["C", 10, "Saw", 0.2],
        ["C", 20, "Mill", 0.4],
    ],
    "Exceptions": [
        ["Line", "From", "To", "Kind", "Reason"],
        ["Saw", march(2, 8), march(2, 12), "closed", "Blade"],
    ],
    "Changeovers": [["From", "To", "Minutes"], ["A", "B", 45], ["Start", "C", 10]],
    "Shifts": [["Mon-Fri", T(6), T(14), None], ["Sat", 7, 13, "Mill"]],
}
CELLS = {"StartDate": march(1), "Now": march(1, 7), "WholeDays": True, "Seed": 3, "RiskRuns": 99}
STRANGERS = [17, 0.75, -4, 127_070, "zebra", "B", "Wed", "off", "8-15", march(23), march(24, 15)]


def given_by(inputs):
    given = [inputs.settings, inputs.variation]
    for field in dataclasses.fields(inputs.problem):
        value = getattr(inputs.problem, field.name)
        if field.name == "orders" and value is not None:  # a carried column changes no plan
            value = value.drop(columns=[each for each in value if each in (*HEADERS, "Column 13")])
        given.append(value.to_csv() if isinstance(value, pd.DataFrame) else value)
    return given


def everything(book):
    """All that a run is given, and all that the planner is told."""
    try:
        inputs = read_inputs(book)
    except Refusal as refusal:
        return None, set(map(str, refusal.notices))
    return given_by(inputs), set(map(str, [*inputs.warnings, *inputs.questions]))


@pytest.mark.parametrize("tables", [UNITS, PLANT], ids=["units", "plant"])
def test_a_changed_cell_changes_the_problem_or_raises_a_message(tmp_path, tables):
    chance, silent = random.Random(15), []
    others = {name: rows for name, rows in tables.items() if name != "Products"}
    path = make_book(tmp_path / "book.xlsx", tables["Products"], CELLS, others)
    limits = [["Notes", value] for value in (PAPER_CELLS | CELLS).values()]
    with open_book(path) as book:
        given, told = everything(book)
        assert given is not None, told
        for name, rows in (tables | {"Limits": limits}).items():
            for row, column in _filled(rows):
                strangers = [each for each in STRANGERS if each != rows[row][column]]
                cell = book.sheets[name][row, column]
                code = cell.number_format
                for value in chance.sample(strangers, CHANGES_PER_CELL):
                    _put(cell, value, "General")
                    changed, says = everything(book)
                    if changed == given and says <= told:
                        silent.append((name, row, column, rows[row][column], value))
                _put(cell, rows[row][column], code)
        assert everything(book) == (given, told)
    assert silent == []


HEADERS = ["Zeta", "Max run", "Scrap %", "Checked", "Start by", "Wert", "Batch", "X1", None]
KINDS = {
    "numbers": lambda chance: chance.choice([chance.randint(2, 900), chance.random()]),
    "dates": lambda chance: march(chance.randint(2, 28)),
    "flags": lambda chance: chance.choice(["yes", "no", "Y", True, False]),
}


@pytest.mark.parametrize("source", ["sheet", "file"])
@pytest.mark.parametrize("tables", [UNITS, PLANT], ids=["units", "plant"])
def test_an_added_column_changes_the_problem_or_raises_a_question(tmp_path, tables, source):
    chance, silent = random.Random(20), []
    headed = {n: rows for n, rows in tables.items() if n != "Frozen" and "\\" not in rows[0][0]}

    def outcome(name, rows):
        given, files = tables | {name: rows} if source == "sheet" else dict(tables), {}
        if source == "file":
            files[name] = tmp_path / "table.csv"
            files[name].write_text(as_text(rows), "utf-8")
        path = make_book(tmp_path / "book.xlsx", given.pop("Products"), CELLS, given)
        with open_book(path) as book:
            try:
                inputs = read_inputs(book, files=files)
            except Refusal:
                return None, set()
        return given_by(inputs), {(each.table, each.header) for each in inputs.questions}

    for name, rows in headed.items():
        before = outcome(name, rows)
        assert before[0] is not None, name
        for kind, value in chance.sample(list(KINDS.items()), COLUMNS_PER_TABLE):
            has_header = rows[0][0] != "Mon-Fri"
            cells = [chance.choice(HEADERS)] * has_header + [value(chance) for _ in rows]
            if outcome(name, with_column(rows, *cells)) == before:
                silent.append((name, kind, cells))
    assert silent == []


def _filled(rows):
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if value is not None and rows[0][column] not in IGNORED:
                yield (row, column)


def _put(cell, value, code):
    cell.number_format = code
    if isinstance(value, dt.time):
        value = (value.hour + value.minute / 60) / 24
    cell.value = f"'{value}" if isinstance(value, str) else value
