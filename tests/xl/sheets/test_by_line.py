"""Reordering and reassigning work on the list by line."""

import datetime as dt
import random

import pytest

import pcsched
from pcsched_xl import actions, engine, sheets
from pcsched_xl.actions.reordering import rearranged
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_inputs
from tests.solver.problems import job_shops
from tests.xl.books import plant_book, small_book
from tests.xl.sheets.outcomes import text, write_plan

ROUTES = [
    ["Product", "Step", "Line", "Labour"],
    *(["Gear", 10, "Saw", 1], ["Gear", 20, "Lathe", 2], ["Gear", 20, "Mill", 2]),
    *(["Hub", 10, "Lathe", 1], ["Hub", 20, "Saw", 1]),
]
ORDERS = [
    ["Order", "Product", "Quantity", "Deadline"],
    ["A", "Gear", 1, dt.datetime(2027, 3, 1, 3)],
    *(["B", "Gear", 1, None], ["C", "Gear", 1, None], ["D", "Hub", 1, None]),
]
PLAN = ["A@Saw", "B@Saw", "C@Saw", "A@Lathe", "B@Mill", "C@Lathe", "D@Lathe", "D@Saw"]
SHOP = {
    "products": [["Product"], ["Gear"], ["Hub"]],
    "cells": {"ChangeoverHours": 0, "RunningCostPerHour": 0, "Generations": 2},
    "tables": {
        "Orders": ORDERS,
        "Routes": ROUTES,
        "Lines": [["Line"], ["Saw"], ["Lathe"], ["Mill"]],
    },
}
HEADER = 5


class Listing:
    """The sheet as the planner handles it. A row goes by its order and step, as in "A10"."""

    def __init__(self, book):
        self.book, self.sheet = book, book.sheets["By line"]

    @property
    def rows(self):
        header, *rows = [row[1:] for row in self.sheet.used_range.value[HEADER - 1 :]]
        return [dict(zip(header, row, strict=True)) for row in rows if any(row)]

    @property
    def names(self):
        return [f"{row['Order']}{row.get('Step', 0):.0f}" for row in self.rows]

    @property
    def queues(self):
        lines = {}
        for name, row in zip(self.names, self.rows, strict=True):
            lines.setdefault(row["Line"], []).append(name)
        return {line: " ".join(names) for line, names in lines.items()}

    @property
    def marks(self):
        return {n: row["Pin"] for n, row in zip(self.names, self.rows, strict=True) if row["Pin"]}

    def type(self, name, **cells):
        for header, value in cells.items():
            at = HEADER + 1 + self.names.index(name), 2 + list(self.rows[0]).index(header)
            self.sheet.range(at).value = value

    def arrange(self, names):
        rows = dict(zip(self.names, self.rows, strict=True))
        cells = [list(rows[name].values()) for name in names.split()]
        cells += [[None] * len(cells[0])] * (len(rows) - len(cells))
        self.sheet.range((HEADER + 1, 2)).value = cells

    def check(self):
        outcome = actions.check_plan(self.book)
        outcome.write(self.book)
        return outcome


@pytest.fixture
def listing(tmp_path):
    with engine.open_book(plant_book(tmp_path / "b.xlsx", **SHOP)) as book:
        write_plan(book, PLAN)
        yield Listing(book)


def test_an_untouched_list_leaves_the_plan_alone(listing):
    assert listing.queues == {"Saw": "A10 B10 C10 D20", "Lathe": "A20 C20 D10", "Mill": "B20"}
    outcome = listing.check()
    assert (list(outcome.value.genes), outcome.against, listing.marks) == (PLAN, None, {})


@pytest.mark.parametrize(
    ("places", "saw"),
    [
        ({"C10": 1}, "C10 A10 B10 D20"),
        ({"A10": 3}, "B10 C10 A10 D20"),
        ({"A10": 2.5}, "B10 A10 C10 D20"),
        ({"C10": 0}, "C10 A10 B10 D20"),
        ({"B10": 1, "C10": "2"}, "B10 C10 A10 D20"),
        ({"A10": 30, "B10": 20, "C10": 10, "D20": 40}, "C10 B10 A10 D20"),
    ],
)
def test_a_typed_place_is_where_the_work_goes(listing, places, saw):
    for name, place in places.items():
        listing.type(name, Place=place)
    assert listing.check().value.feasible
    assert listing.queues["Saw"] == saw
    assert listing.marks == dict.fromkeys(places, "start")


def test_the_cost_is_told_against_the_last_plan(listing):
    listing.type("C10", Place=1)
    outcome = listing.check()
    cost = "Against the last plan: 1 h more lateness and the same changeover. Newly late: A."
    assert outcome.headline.startswith(cost)
    assert listing.sheet["B2"].value.startswith(cost)
    assert (outcome.against.hours_late, outcome.against.newly_late) == (1, ["A"])
    assert listing.check().value.genes == outcome.value.genes
    assert listing.marks == {"C10": "start"}


def test_work_goes_to_another_line_by_typing_or_by_carrying_its_row(listing):
    listing.type("C20", Line="mill")
    listing.check()
    assert (listing.queues["Mill"], listing.marks) == ("B20 C20", {"C20": "line"})
    listing.type("C20", Line="Lathe")
    listing.arrange("A10 B10 C10 D20 C20 A20 D10 B20")
    listing.check()
    assert listing.queues["Lathe"] == "C20 A20 D10"


def test_rows_may_be_moved_or_sorted(listing):
    listing.arrange("B10 A10 C10 D20 A20 C20 D10 B20")
    listing.check()
    assert (listing.queues["Saw"], listing.marks) == ("B10 A10 C10 D20", {"B10": "start"})
    listing.arrange("A10 A20 B10 B20 C10 C20 D10 D20")  # by Order
    assert sorted(listing.check().value.genes) == sorted(PLAN)
    assert listing.queues["Saw"] == "A10 B10 C10 D20"


@pytest.mark.parametrize(
    ("name", "cells", "message"),
    [
        ("A10", {"Line": "Mill"}, r"'By line'!B6: Mill cannot do A step 10. Only Saw can."),
        ("A10", {"Line": "Laser"}, r"B6: \"Laser\" is not one of the lines. It was Saw."),
        ("B10", {"Place": "soon"}, r"C7: Place must be a number"),
        ("B10", {"Order": "C"}, r"Cells that are not yellow have been changed"),
        (
            "D20",
            {"Place": 1},
            r"C9: These wait for each other in a circle.* D step 20 cannot start before its step "
            r"10.\n.*C12: D step 10 stands behind . step 20 on Lathe."
            r"\n.*\n.* behind D step 20 on Saw.$",
        ),
    ],
)
def test_what_cannot_be_done_is_named_at_its_cells(listing, name, cells, message):
    listing.type(name, **cells)
    with pytest.raises(Refusal, match=message):
        listing.check()


def test_a_row_that_is_lost_or_stands_with_another_line_is_not_guessed_at(listing):
    listing.arrange("A10 B10 C10 D20 A20 B20 C20 D10")
    with pytest.raises(Refusal, match="B11: This row stands with the work of Lathe, but its Line"):
        listing.check()
    listing.arrange("A10 B10 C10 D20 A20 C20 D10")
    with pytest.raises(Refusal, match="has lost 1 row"):
        listing.check()
    listing.sheet.clear()
    assert list(listing.check().value.genes) == PLAN


def test_the_list_and_the_row_cannot_both_be_changed(listing):
    listing.book.sheets["Plan"]["C4:D4"].value = ["B", "A"]
    assert listing.check().against.newly_late == ["A"]
    listing.book.sheets["Plan"]["C4:D4"].value = ["A", "B"]
    listing.type("C10", Place=1)
    with pytest.raises(Refusal, match="Both this list and the yellow rows of the Plan sheet"):
        listing.check()


def test_a_list_of_work_that_is_no_longer_left_is_refused(listing):
    listing.type("C10", Place=1)
    listing.book.sheets["Orders"]["C3"].value = 0
    with pytest.raises(Refusal, match="E7: The work left of B has changed"):
        listing.check()


@pytest.mark.parametrize("action", [actions.optimise, actions.replan])
def test_a_search_says_what_it_takes_off_the_list(listing, action):
    listing.type("C10", Place=1)
    [alert] = action(listing.book).alerts
    assert "were not used: C step 10 to place 1 on Saw." in alert.message
    listing.check()
    outcome = action(listing.book)
    assert "not pinned, so free to move: C step 10." in outcome.inputs.warnings[0].message
    outcome.write(listing.book)
    assert action(listing.book).alerts == []


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 7, 8, 9])
def test_any_new_place_gives_that_order_on_the_line_or_a_circle(tmp_path, seed):
    problem, dice = job_shops(seed, operations=9, tight=False), random.Random(seed)
    plan = pcsched.solve(problem, pcsched.Settings(method="ga", generations=0, population=2)).plan
    with engine.open_book(small_book(tmp_path / "b.xlsx")) as book:
        sheets.write_check(book, Inputs(problem), plan.genes, plan)
        assert rearranged(book, problem, plan.genes).genes is None
        listing, line = Listing(book), max(plan.lines, key=plan.lines.count)
        queue = [job for job, on in zip(plan.sequence, plan.lines, strict=True) if on == line]
        old, new = dice.sample(range(len(queue)), 2)
        top = HEADER + 1 + [row["Line"] for row in listing.rows].index(line)
        listing.sheet.range((top + old, 3)).value = new + 1
        queue.insert(new, queue.pop(old))
        try:
            after = pcsched.score(problem, rearranged(book, problem, plan.genes).genes)
        except Refusal as refusal:
            after = str(refusal)
    if isinstance(after, str):
        assert "in a circle" in after
    else:
        assert after.schedule.loc[after.schedule["Line"] == line, "Job"].tolist() == queue
        assert not any(rule.startswith(("After", "Steps")) for rule in after.violations)


def pinned(listing):
    outcome = actions.keep_as_pins(listing.book)
    outcome.write(listing.book)
    table = read_inputs(listing.book).problem.pins
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize("checks", [0, 1, 2])
def test_pins_keep_the_change_whether_or_not_it_was_checked(listing, checks):
    listing.type("B10", Place=1)
    listing.type("C20", Line="Mill")
    for _ in range(checks):
        listing.check()
    assert pinned(listing) == [["B", 10, "Saw", dt.date(2027, 3, 1)], ["C", 20, "Mill", None]]
    assert listing.marks == {}
    assert "Out of date" not in text(listing.sheet)
    for action in (actions.replan, actions.optimise):
        outcome = action(listing.book)
        outcome.write(listing.book)
        assert outcome.alerts == []
        assert listing.queues["Saw"].startswith("B10")
        assert "C20" in listing.queues["Mill"]


def test_a_pinned_step_can_be_moved_again_and_other_pins_stay(listing):
    listing.type("C10", Pin="yes")
    listing.type("B20", Pin="Line")
    assert pinned(listing) == [
        ["C", 10, "Saw", dt.datetime(2027, 3, 1, 2)],
        ["B", 20, "Mill", None],
    ]
    listing.type("C10", Place=2)
    assert "earlier pin of step 10 of C" in listing.check().headline
    assert pinned(listing) == [
        ["B", 20, "Mill", None],
        ["C", 10, "Saw", dt.datetime(2027, 3, 1, 1)],
    ]


def test_nothing_is_pinned_against_an_earlier_pin_or_without_a_change(listing):
    with pytest.raises(Refusal, match="nothing to pin"):
        pinned(listing)
    listing.type("A10", Pin="start")
    pinned(listing)
    listing.type("B10", Place=1)
    with pytest.raises(Refusal, match=r"!E4: The pin of .*A is not kept.*\nNothing was pinned"):
        pinned(listing)
    listing.type("A10", Pin="start")
    assert [row[0] for row in pinned(listing)] == ["B", "A"]
