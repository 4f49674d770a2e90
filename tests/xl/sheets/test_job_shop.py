"""Waits, outside steps, running work and holds, wherever a result is read."""

import csv
import os
import subprocess
import sys

import pytest

import pcsched
from pcsched_xl import actions, engine, sheets
from pcsched_xl.cli import documents, export
from pcsched_xl.functions import refresh_cached
from pcsched_xl.live.results import evaluate, problem_of
from pcsched_xl.reading import read_inputs
from pcsched_xl.sheets.writing.ownership import our_sheets
from tests.xl.books import plant_book
from tests.xl.live.test_notices import out_of_date
from tests.xl.sheets.outcomes import row, rows, text, write_plan
from tests.xl.sheets.test_gantt import drawn
from tests.xl.sheets.test_plant import FREE, at

ITEMS = [["Product"], ["Gear"], ["Pin"]]
ROUTES = [
    ["Product", "Step", "Description", "Line", "Setup", "Labour", "Wait"],
    ["Gear", 10, "Cut", "Saw", 1, 1, 2],
    ["Gear", 20, "Harden", None, None, None, 10],
    ["Gear", 30, "Grind", "Big mill", None, 1, None],
    ["Pin", 10, None, "Saw", None, 1, None],
    ["Pin", 20, "Plate", None, None, None, 60],
]
ORDERS = [
    ["Order", "Product", "Quantity", "Deadline", "Step", "Running on", "Hold"],
    ["Runs", "Gear", 4, 5, 10, "Saw", None],
    ["Plated", "Pin", 3, 2, None, None, None],
    ["Away", "Pin", 1, 1, 20, None, None],
    ["Held", "Pin", 2, 1, None, None, "yes"],
]
# Saw: Runs to 4 h, then Plated to 7 h, which is back at 67 h. Big mill: Runs from 16 to 20 h.
PLAN = ["Runs@Saw", "Plated@Saw", "Runs@Big mill"]
QUICK = {"Generations": 1, "Population": 4, "Method": "ga"}


def shop(path, orders=ORDERS):
    tables = {"Orders": orders, "Routes": ROUTES}
    return plant_book(path / "shop.xlsx", ITEMS, FREE | QUICK | {"ChangeoverHours": 0}, tables)


@pytest.fixture
def book(tmp_path):
    with engine.open_book(shop(tmp_path)) as book:
        write_plan(book, PLAN)
        yield book


def type_in(book, order, header, value):
    cells = book.names["Orders"].refers_to_range
    cells[[each[0] for each in ORDERS].index(order), ORDERS[0].index(header)].value = value


def columns(sheet, header_row):
    header, *body = sheet.used_range.value[header_row - 1 :]
    return {title: [each[at] for each in body] for at, title in enumerate(header)}


def test_the_summary_counts_no_held_order_and_ends_after_the_last_wait(book):
    sheet = book.sheets["Summary"]
    assert sheet["B2"].value.startswith(
        "1 of 3 orders is on time and 2 are late. 1 more is on hold."
    )
    assert sheet["B4:B7"].value == [
        "Late: Away by 36 h and Plated by 19 h.",
        "On hold, and left out of the plan: Held.",
        "Only outside work is left of Away (back on Wed 3 Mar).",
        "3 operations, with no changeovers. The last operation finishes on Mon 1 Mar 2027 at "
        "20:00. With Waits and outside steps, the plan ends on Wed 3 Mar 2027 at 19:00.",
    ]
    labels = ("Orders", "On time", "Late", "On hold, and not counted", "Hours late in all")
    assert [row(sheet, label)[0] for label in labels] == [3, 1, 2, 1, 55]
    assert row(book.sheets["Promises"], "Held")[-1] == "On hold"
    assert "Held" in book.sheets["Why"]["B2"].value
    assert {book.sheets[each.name]["A1"].value for each in our_sheets(book).values()} == {
        "PCSched format 3"
    }


def test_an_order_that_is_late_outside_is_not_all_well(tmp_path):
    with engine.open_book(shop(tmp_path, [ORDERS[0], ORDERS[1], ORDERS[3]])) as book:
        inputs = read_inputs(book)
        plan = write_plan(book, PLAN[::2])
        assert not sheets.account.Account(inputs.problem, plan).all_is_well
        assert documents.of_plan(plan, 0)["end"] == 60
        sheets.write_risk(
            book, inputs, pcsched.risk(inputs.problem, plan, pcsched.Variation(runs=9))
        )
        assert row(book.sheets["Risk"], "As planned")[-1] == 1


def test_the_schedule_and_dispatch_show_what_follows_each_step(book):
    schedule = columns(book.sheets["Schedule"], 3)
    assert schedule["Step description"] == ["Cut", None, "Grind"]
    assert schedule["State"] == ["Running", None, None]
    assert (schedule["Wait (h)"], schedule["Outside (h)"]) == ([2, None, None], [10, 60, None])
    assert schedule["Finish"] == [at(4), at(7), at(20)]
    assert schedule["Ready"] == [at(16), at(67), None]
    dispatch = columns(book.sheets["Dispatch"], 3)
    assert [*filter(None, dispatch["Then"])] == ["Wait 2 h, outside 10 h", "Outside 60 h"]
    assert [*filter(None, dispatch["State"])] == ["Running"]
    assert [*filter(None, dispatch["Step description"])] == ["Cut", "Grind"]


def test_a_plant_without_them_has_none_of_these_columns(plant, tmp_path):
    book = plant()
    plan = write_plan(book, ["A1@Saw", "A2@Big mill", "A3@Saw"])
    export.write_csv(plan, tmp_path / "s.csv")
    shown = text(book.sheets["Schedule"]) + text(book.sheets["Dispatch"])
    shown += (tmp_path / "s.csv").read_text()
    assert not [word for word in ("Wait", "Ready", "State", "Then", "Running") if word in shown]


def test_the_gantt_marks_them_and_puts_no_deadline_where_it_is_not(tmp_path):
    found, sheet = drawn(shop(tmp_path), PLAN)
    saw = next(at for at, (title, *_) in enumerate(found) if title == "Saw")
    assert found[saw][1] == ["►Runs»", "Plated»"]
    assert "!" in found[saw + 1][2]
    assert found[saw + 2][1] == []  # Plated is due on day 2, and the chart has only day 1
    assert "Waits and outside steps" in sheet["B2"].value


def test_without_deadlines_nothing_is_called_on_time(tmp_path):
    with engine.open_book(shop(tmp_path, [each[:3] for each in ORDERS[:3]])) as book:
        write_plan(book, PLAN)
        assert book.sheets["Summary"]["B2"].value.startswith("All 2 orders are planned.")
        for name in ("Summary", "Schedule", "Gantt", "Promises", "Why"):
            assert "on time" not in text(book.sheets[name]).lower()


def test_an_order_that_is_its_own_product_is_named_once(plant):
    orders = [
        ["Order", "Total hours", "Lines", "Deadline"],
        ["J1", 2, 408, 1],
        ["J2", 1, 408, None],
    ]
    book = plant(tables={"Orders": orders, "Lines": [["Line"], [408], [409]]})
    write_plan(book, ["J1", "J2"])
    assert "Product" not in columns(book.sheets["Schedule"], 3)
    assert "The bottleneck is line 408," in text(book.sheets["Summary"])
    assert row(book.sheets["Summary"], "of which with no deadline") == [1]


def test_the_json_and_the_csv_keep_finish_and_add_ready(book, tmp_path):
    plan = pcsched.score(read_inputs(book).problem, PLAN)
    document = documents.strict(documents.of_plan(plan, 0))
    assert (document["finish"], document["end"]) == ([4, 7, 20], 67)
    first = document["schedule"][0]
    keys = ("step_description", "running", "wait", "outside", "ready", "ready_time")
    assert [first[key] for key in keys] == ["Cut", True, 12, 10, 16, "2027-03-01T16:00:00"]
    export.write_csv(plan, tmp_path / "s.csv")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig") as file:
        second = [*csv.DictReader(file)][1]
    assert (second["Finish"], second["Ready time"]) == ("7", "2027-03-03 19:00:00")


@pytest.mark.parametrize(
    ("header", "value", "heading", "change"),
    [
        ("Hold", "yes", "Orders that need a decision", "on hold"),
        ("Step", 20, "With only outside work left: Plated.", "gone"),
    ],
)
def test_changes_call_no_open_order_finished(book, header, value, heading, change):
    type_in(book, "Plated", header, value)
    refresh_cached(book)
    assert "Summary" in out_of_date(book)
    outcome = actions.replan(book)
    outcome.write(book)
    assert ("1 order went on hold" in outcome.headline) == (header == "Hold")
    told = [found[0] for found in rows(book.sheets["Changes"]) if found]
    assert heading in told
    assert not any(str(each).startswith("Finished") for each in told)
    assert [each["change"] for each in documents.replan(outcome)["changes"]] == [change]


def test_a_stored_plan_outlives_a_hold(book):
    type_in(book, "Plated", "Hold", "yes")
    problem = problem_of(book)
    assert evaluate("PCSCHED_CUT", problem, [PLAN], (1, 1)) == [PLAN[::2]]
    assert evaluate("PCSCHED_CHECK", problem, [PLAN], (1, 1)) == [
        ["On hold, and left out of the plan: Plated."]
    ]
    assert actions.optimise(book).value.plan.genes == tuple(PLAN[::2])


def test_the_functions_never_load_the_compiler(tmp_path):
    script = f"""
import sys
from pcsched_xl import engine, functions
from pcsched_xl.live.results import RESULTS, evaluate, problem_of
with engine.open_book(sys.argv[1]) as book:
    found = {{name: evaluate(name, problem_of(book), [{PLAN}], (1, 1)) for name in RESULTS}}
print(found["PCSCHED_FITNESS"], [row[-1] for row in found["PCSCHED_SCHEDULE"]])
print([name for name in ("numba", "llvmlite") if name in sys.modules])
"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-c", script, shop(tmp_path)]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["[[-19.0]] ['Wait', 12.0, 60.0, 0.0]", "[]"]
    assert not [*tmp_path.glob("cache/**/*.*")]
