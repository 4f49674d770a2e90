"""Telling what a re-plan has changed."""

import datetime as dt

import pytest

from pcsched_xl import actions, engine
from pcsched_xl.cli import documents, summaries
from tests.xl.books import plant_book
from tests.xl.sheets.outcomes import row, rows, text, write_plan

HEADER = ["Order", "Product", "Quantity", "Deadline", "Hold", "Customer"]
CELLS = {"ChangeoverHours": 0, "RunningCostPerHour": 0, "Generations": 2}


def at(hour):
    return dt.datetime(2027, 3, 1) + dt.timedelta(hours=hour)


def day(number):
    return dt.date(2027, 3, number)


@pytest.fixture(params=["stored plan", "Promises sheet"])
def morning(request, tmp_path):
    """Plans A to E in turn on one saw, an hour for each 100, and re-plans after some typing."""
    orders = [HEADER, *([name, "Nut", 100, day(9), None, "Ash"] for name in "ABCDE"), [None] * 6]
    orders[2][3] = at(2)
    tables = {"Orders": orders, "Lines": [["Line"], ["Saw"]]}
    with engine.open_book(plant_book(tmp_path / "b.xlsx", cells=CELLS, tables=tables)) as book:
        write_plan(book, list("ABCDE"))
        if request.param == "Promises sheet":  # as an earlier release leaves it
            book.names["PCSched_LastPlan"].delete()

        def replan(**cells):
            for address, value in cells.items():
                book.sheets["Orders"][address].value = value
            outcome = actions.replan(book)
            outcome.write(book)
            return outcome, book.sheets["Changes"]

        replan.has_times = request.param == "stored plan"
        yield replan


def test_a_date_that_slips_but_is_still_on_time_is_no_alarm(morning):
    outcome, sheet = morning(C4=300)
    assert sheet["B2"].value == "1 order has a new quantity. Nothing moved. No order is newly late."
    assert row(sheet, "C") == ["Nut", "Quantity 100 → 300", at(3), at(5), at(8 * 24), "Ash"]
    assert "Later, but not late: C by 2 h, D by 2 h and E by 2 h." in text(sheet)
    document = documents.strict(documents.replan(outcome))
    assert ([each["order"] for each in document["slipped"]], document["decisions"]) == (
        ["C", "D", "E"],
        [],
    )
    assert document["order_changes"] == [
        {"order": "C", "product": "Nut", "change": "quantity", "from": 100, "to": 300}
    ]


def test_late_orders_come_first_then_the_order_book_and_then_todays_moves(morning):
    outcome, sheet = morning(C2=300, C3=400, D4=day(2), E5="yes", A6="F")
    assert sheet["B2"].value == (
        "1 order is newly late and 1 went on hold. 2 orders have new quantities, 1 has a new "
        "deadline, 1 is new and 1 is gone. 1 of 3 jobs moved (1 of them on Mon 1 Mar)."
    )
    told = [found[0] + ": " + found[2] for found in rows(sheet) if found[1:2] == ["Nut"]]
    assert told[:7] == [
        *("B: Late by 2 h", "D: On hold", "A: Quantity 100 → 300", "B: Quantity 100 → 400"),
        *("C: Deadline Tue 9 Mar → Tue 2 Mar", "F: New, for 100", "E: Gone from Orders"),
    ]
    # B goes ahead of A, and which of the two has moved depends on where C ends up.
    moved = next(found for found in rows(sheet) if "Moved on Saw" in found)
    assert sorted(told[7:]) == [f"{moved[0]}: Moved on Saw", "F: New on Saw"]
    was, plan = "AB".index(moved[0]), outcome.value.result.plan
    start, finish = plan.schedule.set_index("Job").loc[moved[0], ["Start", "Finish"]]
    hours = [was, start, was + 1, finish] if morning.has_times else [start, finish]
    assert moved[3:-1] == list(map(at, hours))
    printed = " ".join(summaries.replan(outcome))
    places = [printed.index(words) for words in ("B: late by", "C: deadline", "moved on Saw")]
    assert places == sorted(places)
    assert (f"was Mon 1 Mar 0{was}:00, now" in printed) == morning.has_times


def test_an_order_that_was_late_already_is_not_newly_late(morning):
    morning(C3=400)
    _, sheet = morning(C3=500)
    assert sheet["B2"].value.endswith("No order is newly late.")
    assert "Late already, and now later: B by 1 h." in text(sheet)
    _, sheet = morning(C3=100)
    assert "No longer late: B." in text(sheet)


def test_what_planning_afresh_would_gain_is_in_hours_and_names_what_was_held(tmp_path):
    orders = [["Order", "Product", "Quantity", "Deadline", "Running on"]]
    orders += [["A", "Nut", 100, None, "Saw"], ["B", "Nut", 100], ["C", "Nut", 100, at(2.5)]]
    tables = {"Orders": orders, "Lines": [["Line"], ["Saw"]]}
    with engine.open_book(plant_book(tmp_path / "b.xlsx", cells=CELLS, tables=tables)) as book:
        write_plan(book, list("ABC"))
        outcome = actions.replan(book)
    assert outcome.value.changes.price.startswith(
        "Planning afresh, with running work held still, would gain this: 0.5 h less lateness and "
        "the same changeover, for a fitness of 0.00 in place of -0.50. On time then: C."
    )
    assert documents.replan(outcome)["free_gain"]["hours_late"] == -0.5


@pytest.mark.parametrize("start", [None, day(1)])
def test_rows_of_one_order_on_the_promises_sheet_are_told_apart(tmp_path, start):
    tables = {"Orders": [HEADER[:4], ["A", "Nut", 100, 1], ["A", "Nut", 300, 2]]}
    path = plant_book(tmp_path / "b.xlsx", cells=CELLS | {"StartDate": start}, tables=tables)
    with engine.open_book(path) as book:
        write_plan(book, ["A Nut@Saw", "A Nut (2)@Saw"])
        book.names["PCSched_LastPlan"].delete()
        book.sheets["Orders"]["C2"].value = 0
        orders = actions.replan(book).value.changes.orders
    assert orders.orders["Was"].tolist() == [4]
    assert orders.edits[["Change", "Was"]].to_numpy().tolist() == [["gone", 1]]
