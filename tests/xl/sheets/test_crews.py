"""Crews and components, wherever a result is read."""

import csv
import datetime as dt

import pytest

import pcsched
from pcsched_xl import actions, engine, sheets
from pcsched_xl.cli import documents, export
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets import lanes
from tests.xl.books import plant_book
from tests.xl.sheets.outcomes import row, rows, text, write_plan
from tests.xl.sheets.test_gantt import SIGNS, drawn
from tests.xl.sheets.test_job_shop import QUICK, columns
from tests.xl.sheets.test_plant import FREE, at

ITEMS = [["Product", "Labour"], ["Cap", 1], ["Lid", 1], ["Old", 1]]
TABLES = {
    "Orders": [
        ["Order", "Product", "Quantity", "Deadline"],
        ["A", "Cap", 10, 9],
        ["B", "Lid", 4, 0.5],
        ["C", "Cap", 6, 9],
    ],
    "Lines": [
        ["Line", "Set up for", "Crew", "Crew needed", "Setup crew"],
        ["P1", "Old", "Hands", 0.5, "Setter"],
        ["P2", "Old", "Hands", 0.5, "Setter"],
    ],
    "Crews": [["Crew", "Size"], ["Hands", 1], ["Setter", 1]],
    "Shifts": [["Weekday", "From", "To", "Line"], ["Mon-Fri", 8, 16, "Setter"]],
    "Components": [["Product", "Component", "Per piece", "Unit"], ["Cap", "PP", 2, "kg"]],
    "Deliveries": [
        ["Component", "Quantity", "Date", "Unit"],
        ["PP", 25, None, "kg"],
        ["PP", 50, dt.date(2027, 4, 1), "kg"],
    ],
}
# P1: A changes over from 8 to 10 h and runs to 20 h; C waits for PP until 24 h. P2: B from 10 h.
PLAN = ["A@P1", "B@P2", "C@P1"]


def shop(folder, **tables):
    cells = FREE | QUICK | {"ChangeoverHours": 2, "LeadDays": 1}
    return plant_book(folder / "crews.xlsx", ITEMS, cells, TABLES | tables)


@pytest.fixture
def book(open_book, tmp_path):
    write_plan(book := open_book(shop(tmp_path)), PLAN)
    return book


def test_the_summary_and_why_blame_the_setter(book):
    summary = book.sheets["Summary"]
    assert (
        "The bottleneck is the crew Setter: it is the main reason why 1 order is late, it is busy "
        "for 50% of its hours and lines stand for 18 h waiting for it. The busiest line is P1"
    ) in text(summary)
    assert "counts on buying 7 kg of PP. Place the order by Mon 1 Mar." in text(summary)
    assert row(summary, "Hands") == [10, 0, 20, pytest.approx(1 / 3), 1, 0]
    assert "The crew Setter holds it up." in book.sheets["Why"]["B2"].value
    assert "It waited 10 h for Setter" in row(book.sheets["Why"], "B")


def test_dispatch_has_a_list_for_the_setter(book):
    table = columns(book.sheets["Dispatch"], 3)
    first = next(at for at, name in enumerate(table["Line"]) if name.startswith("Setter: 2 change"))
    shown = [table[name][first + 1 :] for name in ("Line", "Change from", "Product", "Finish")]
    assert shown == [["P1", "P2"], ["Old", "Old"], ["Cap", "Lid"], [at(10), at(12)]]
    assert table["Run start"][1] == at(10)


def test_the_buy_list_says_what_is_short_when_and_for_which_order(book):
    found = [each[1:] for each in rows(book.sheets["Buy list"]) if each[:1] == ["PP (kg)"]]
    assert found == [
        [7, at(0), at(24), "C", "50 due Thu 1 Apr"],
        [7, at(0), at(24), "C"],
        [7, 32, 25, 50, 4],
    ]


def test_the_buy_list_says_if_an_order_is_late_even_so(tmp_path):
    header, *orders = TABLES["Orders"]
    due = header.index("Deadline")
    orders[2] = [*orders[2][:due], 1, *orders[2][due + 1 :]]
    with engine.open_book(shop(tmp_path, Orders=[header, *orders])) as book:
        write_plan(book, PLAN)
        assert row(book.sheets["Buy list"], "PP (kg)")[3:5] == ["C", "6 h"]


def test_with_enough_in_stock_the_buy_list_says_so(tmp_path):
    stock = [TABLES["Deliveries"][0], ["PP", 32, None, "kg"]]
    with engine.open_book(shop(tmp_path, Deliveries=stock)) as book:
        write_plan(book, PLAN)
        assert book.sheets["Buy list"]["B2"].value.startswith("Nothing must be bought")


def test_the_gantt_shows_each_crews_load_and_where_a_line_stands(tmp_path, monkeypatch):
    signs = {lanes.UNMANNED: "w", lanes.SOME_BUSY: "-", lanes.MOST_BUSY: "+", lanes.ALL_BUSY: "*"}
    for shade, sign in signs.items():
        monkeypatch.setitem(SIGNS, shade, sign)
    lines = [TABLES["Lines"][0], *([*line[:3], 1, "Setter"] for line in TABLES["Lines"][1:])]
    found = {each[0]: each[2] for each in drawn(shop(tmp_path, Lines=lines), PLAN)[0]}
    hourly = {title: found[title][::2] for title in ("P2", "Hands (1)", "Setter (1)")}
    assert hourly["P2"] == "." * 10 + "cc" + "w" * 8 + "BBBB"
    assert hourly["Hands (1)"] == "." * 10 + "*" * 20
    assert hourly["Setter (1)"].startswith("#" * 8 + "****...." + "#" * 16)


def test_what_if_lists_people_and_buying(tmp_path):
    with engine.open_book(shop(tmp_path)) as book:
        inputs = read_inputs(book)
        sheets.write_whatif(book, inputs, pcsched.whatif(inputs.problem, inputs.settings))
        assert row(book.sheets["What if"], "One more person in Setter (people)")[:2] == [1, 2]
        assert "One more person works the same hours" in text(book.sheets["What if"])


def test_a_promise_says_what_must_be_bought_for_it(book):
    outcome = actions.promise(book, options=actions.Options(product="Cap", quantity="5"))
    assert outcome.announcement.endswith("That counts on buying a further 10 kg of PP.")


def test_the_json_and_the_csv_have_the_crews_and_the_purchases(tmp_path):
    with engine.open_book(shop(tmp_path)) as book:
        plan = pcsched.score(read_inputs(book).problem, PLAN)
    document = documents.strict(documents.of_plan(plan, 0))
    assert [(each["crew"], each["waited"]) for each in document["crews"]] == [
        ("Hands", 0),
        ("Setter", 18),
    ]
    bought = document["purchases"][0]
    assert (bought["quantity"], bought["needed_time"]) == (7, "2027-03-02T00:00:00")
    export.write_csv(plan, tmp_path / "s.csv")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig") as file:
        assert [each["Setup crew"] for each in csv.DictReader(file)] == ["Setter", "Setter", ""]
