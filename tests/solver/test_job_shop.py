"""A job shop's tables in the library: cases small enough to follow by hand."""

import pandas as pd
import pytest

from pcsched import InputError, Problem
from pcsched.model import changeovers, jobs
from pcsched.model.numeric import changeover_tables
from pcsched.model.orders import carried_columns
from pcsched.model.problem import checked
from tests.solver.plain import PlainScorer
from tests.solver.problems import plant, table

LINES = [{"Line": "Saw"}, {"Line": "Mill", "Count": 2}]
CUT = {"Product": "P", "Step": 10, "Line": "Saw", "Labour": 1, "Setup": 2, "Wait": 3}
COAT = {"Product": "P", "Step": 20, "Wait": 48}
MILL = {"Product": "P", "Step": 30, "Line": "Mill", "Labour": 2}
OWN = {"Total hours": 4}
P = {"Product": "P", "Quantity": 10}


def job_shop(orders, routes=(CUT, COAT, MILL), lines=LINES, products=(), **rules):
    orders = table({"Order": name.strip(), **cells} for name, cells in orders.items())
    tables = {"routes": table(routes), "lines": table(lines)}
    return Problem(table(products), orders=orders, **tables, **rules)


def work_of(*arguments, **keywords):
    return checked(job_shop(*arguments, **keywords)).work


def of_order(*steps):
    return [step | {"Product": None, "Order": "A"} for step in steps]


def warned(problem):
    return [(warning.name, warning.row, warning.column) for warning in problem.warnings]


def first_on(problem):
    work = checked(problem).work
    operations, lines = work.modes.operation[work.running], work.modes.line[work.running]
    return {work.jobs[work.job[o]]: work.lines[at] for o, at in zip(operations, lines, strict=True)}


def test_orders_alone_make_a_problem():
    orders = {"A": OWN | {"Lines": "M2", "Setup": 1}, "B": OWN | {"Running on": "M1"}}
    problem = job_shop(orders, routes=(), lines=())
    assert (problem.line_names, problem.format, len(problem.products)) == (("M2", "M1"), 3, 0)
    assert [column.tolist() for column in checked(problem).work.modes[:4]] == [
        [0, 1, 1],
        [0, 0, 1],
        [4, 4, 4],
        [1, 0, 0],
    ]
    assert checked(problem).lines["Set up for"] == [None, "B"]


def test_the_plain_model_times_set_ups_waits_and_outside_steps():
    orders = {"A": P, "B": P | {"Quantity": 1, "Deadline": 2}}
    plan = PlainScorer(job_shop(orders))(["A@Saw", "B@Saw", "B@Mill 1", "A@Mill 2"])
    assert (plan.finish, plan.changeovers, plan.fitness) == ([12, 13, 66, 83], [2, 0, 0, 0], -20)


def test_the_plain_model_keeps_running_work_first():
    plain = PlainScorer(job_shop({"A": OWN, "B": OWN | {"Running on": "Saw"}}))
    assert not plain(["A@Mill 1", "B@Saw"]).broken
    assert plain(["A@Saw", "B@Saw"]).broken == plain(["B@Mill 1", "A@Saw"]).broken == {"Running on"}


@pytest.mark.parametrize(
    ("cells", "steps", "lead", "wait"),
    [
        ({}, [10, 30], [0, 0], [51, 0]),
        ({"Done": 10}, [30], [48], [0]),
        ({"Step": 20, "Done": 4}, [30], [48], [0]),
        ({"Step": 20, "Done": 10}, [30], [0], [0]),
    ],
)
def test_an_outside_step_joins_the_step_before_or_runs_from_now(cells, steps, lead, wait):
    work = work_of({"A": P | cells})
    assert (work.step.tolist(), work.lead.tolist(), work.wait.tolist()) == (steps, lead, wait)
    assert work.outside.sum() == 48 * (10 in steps)


def test_an_order_that_is_away_delays_those_after_it():
    work = work_of({"A": P | {"Step": 20}, "B": OWN | {"After": "A"}}, [CUT, COAT])
    assert (work.jobs, work.away.tolist(), work.lead.tolist()) == (("B",), [48, 0], [48])


def test_done_in_routes_fills_the_lots_step_by_step():
    routes = of_order(CUT, MILL | {"Done": 7}, CUT | {"Step": 40, "Done": 1, "Description": "Trim"})
    work = work_of({"A": P}, routes, products=[{"Product": "P", "Lot size": 5}])
    assert (work.step.tolist(), work.pieces.tolist()) == ([40, 10, 30, 40], [4, 3, 3, 5])
    assert work.description == ("Trim", None, None, "Trim")


def test_rows_of_one_order_share_its_route():
    routes = of_order({"Line": "Saw", "Total hours": 8, "Done": 12})
    work = work_of({"A": P | {"Quantity": 30}, "A ": P | {"Deadline": 1}}, routes)
    assert (work.jobs, work.modes.hours.tolist()) == (("A P (2)",), [pytest.approx(5.6)])


def test_remaining_and_rank_are_resolved_but_the_table_stays_as_typed():
    cells = [{"Quantity": 8, "Remaining": 3, "Rank": 1}, {"Remaining": 5, "Rank": 70}, {"Rank": 5}]
    problem = job_shop({name: OWN | each for name, each in zip("ABC", cells, strict=True)})
    for each in (problem, problem.replace()):
        orders = checked(each).orders
        found = orders["Quantity"], orders["Done"], orders["Priority"]
        assert found == ([8, 5, 1], [5, 0, 0], [3, 1, 2])
        assert (each.orders["Priority"] == 1).all()


def test_hold_leaves_out_what_follows_and_frees_the_stock():
    orders = {
        "A": P | {"Hold": "yes", "Running on": "Gone"},
        "A ": {"Product": "Q"} | OWN,
        "B": {"After": "A P"},
        "C": {"After": "B"},
        "D": P,
    }
    problem = job_shop(orders, products=[{"Product": "P", "On hand": 4}, {"Product": "Q"}])
    work = checked(problem).work
    assert (work.jobs, work.held_jobs) == (("A Q", "D"), ("A P", "B", "C"))
    assert work.stock.tolist() == [0, 0, 0, 0, 4]
    assert [w.message.split(": ")[1] for w in problem.warnings] == ["A P.", "B and C."]


def test_a_group_in_running_on_takes_the_member_that_is_free():
    orders = {"A": OWN | {"Running on": "Mill"}, "B": OWN | {"Running on": "Mill 1"}}
    assert first_on(job_shop(orders)) == {"A": "Mill 2", "B": "Mill 1"}


STOP = table([{"Line": "Mill", "From": 1, "To": 2, "Kind": "closed"}])


@pytest.mark.parametrize(
    ("cells", "rules"), [({"Release": 2}, {}), ({"After": "B"}, {}), ({}, {"exceptions": STOP})]
)
def test_running_work_that_cannot_go_on_still_has_its_line_set_up(cells, rules):
    problem = job_shop({"A": OWN | {"Running on": "Mill 2"} | cells, "B": OWN}, **rules)
    assert (first_on(problem), checked(problem).lines["Set up for"]) == ({}, [None, None, "A"])


def test_a_lines_changeovers_come_before_its_groups_and_the_general_ones():
    rows = [("P", "Q", 1, None), ("P", "Q", 2, "Mill"), ("F", "Q", 3, "Mill 2")]
    problem = job_shop(
        {"A": P},
        lines=[*LINES, {"Line": "Drill"}],
        products=[{"Product": "P", "Family": "F"}, {"Product": "Q"}],
        changeovers=pd.DataFrame(rows, columns=["From", "To", "Hours", "Line"]),
    )
    group, hours, table_of_line = changeover_tables(problem.replace())
    assert (hours[table_of_line, group[0], group[1]].tolist(), len(hours)) == ([1, 2, 3, 1], 3)


def test_an_earlier_programs_own_columns_are_left_alone():
    products = {"A": {"Setup": 3}}
    problem = plant({"A": {"hold": "credit"}}, products=products, resources={"Setup": 9})
    assert (problem.format, checked(problem).work.modes.setup.tolist()) == (2, [0])
    assert list(carried_columns(problem.orders)) == ["hold"]
    assert warned(problem) == [("Orders", None, "hold")]


def test_minutes_in_a_new_header_are_converted():
    assert work_of({"A": {"Total hours (min)": 90, "Lines": "Saw"}}).modes.hours.tolist() == [1.5]


RUNS = OWN | {"Running on": "Saw"}
LISTED = [{"Product": "P"}]
BY_LINE = table([{"From": "P", "To": "P", "Hours": 1, "Line": "Mil"}])


@pytest.mark.parametrize(
    ("orders", "tables", "place", "words"),
    [
        ({"A": {}}, {}, ("Orders", 0, "Product"), "has no time"),
        ({"A": OWN, "B": {}}, {}, ("Orders", 1, "Total hours"), "has no time"),
        ({"A": {"Product": "Q"}}, {"products": LISTED}, ("Orders", 0, "Product"), "not in the"),
        ({"A": OWN | {"Setup": -1}}, {}, ("Orders", 0, "Setup"), "at least 0"),
        ({"A": OWN | {"Lines": "Mil"}}, {}, ("Orders", 0, "Lines"), '"Mil"'),
        ({"A": P | {"Lines": "Mill"}}, {"routes": [CUT]}, ("Orders", 0, "Lines"), "no time for"),
        ({"A": P}, {"routes": [CUT, MILL | {"Line": None}]}, ("Routes", 1, "Line"), "no Line"),
        ({"A": P}, {"routes": [CUT, COAT | {"Step": 10}]}, ("Routes", 1, "Line"), "both outside"),
        ({"A": P}, {"routes": [CUT | OWN]}, ("Routes", 0, "Total hours"), "Fill in Order"),
        (
            {"A": P},
            {"routes": [CUT, CUT | {"Line": "Mill", "Wait": 4}]},
            ("Routes", 1, "Wait"),
            "one Wait",
        ),
        (
            {"A": P},
            {"routes": [CUT, MILL | {"Product": "p"}], "products": LISTED},
            ("Routes", 1, "Product"),
            '"p"',
        ),
        (
            {"A": P, "A ": OWN | {"Product": "Q"}},
            {"routes": of_order(CUT)},
            ("Routes", 0, "Product"),
            "Say which",
        ),
        ({"A": P}, {"lines": [*LINES, {"Line": "Mill 2"}]}, ("Lines", 1, "Count"), "Mill 2"),
        ({"A": P}, {"lines": [*LINES, {"Line": "X", "Count": 198}]}, ("Lines", 2, "Count"), "200"),
        (
            {"A": P},
            {"lines": [*LINES, {"Line": "X", "Group": "Saw"}]},
            ("Lines", 2, "Group"),
            "both",
        ),
        ({"A": P}, {"changeovers": BY_LINE}, ("Changeovers", 0, "Line"), '"Mil"'),
    ],
)
def test_bad_input_is_named_by_its_cell(orders, tables, place, words):
    with pytest.raises(InputError, match=words) as caught:
        job_shop(orders, **tables)
    assert [(fault.name, fault.row, fault.column) for fault in caught.value.faults] == [place]


@pytest.mark.parametrize(
    ("cells", "tables", "place"),
    [
        ({"Product": "P"}, {}, ("Orders", 0, "Quantity")),
        (P | OWN, {}, ("Orders", 0, "Total hours")),
        (P | {"Remaining": 4}, {}, ("Orders", 0, "Remaining")),
        (P | {"Step": 10, "Done": 1, "Remaining": 4}, {}, ("Orders", 0, "Done")),
        (P | {"Remaining": 11}, {}, ("Orders", 0, "Remaining")),
        (P, {"routes": of_order(CUT | {"Done": 11}, MILL)}, ("Routes", 0, "Done")),
        (OWN | {"Running on": "Mil"}, {}, ("Orders", 0, "Running on")),
        (P | {"Running on": "Mill"}, {}, ("Orders", 0, "Running on")),
        (RUNS, {"frozen": ["A@Mill 1"]}, ("Orders", 0, "Running on")),
        (P | {"Rank": 1, "Priority": 2}, {}, ("Orders", 0, "Rank")),
        (P | {"Step": 20, "Running on": "Plater"}, {}, ("Orders", 0, "Running on")),
        (P | {"Done": 10, "Running on": "Saw"}, {}, ("Orders", 0, "Running on")),
        (
            P | {"Running on": "Plater"},
            {"routes": of_order(CUT | {"Done": 10}, COAT, MILL)},
            ("Orders", 0, "Running on"),
        ),
        (P, {"routes": of_order(CUT | {"Done": 0}, MILL | {"Done": 2})}, ("Orders", 0, "Order")),
        (P, {"routes": [CUT, MILL | {"Order": "Gone"}]}, ("Routes", 1, "Order")),
        (P, {"products": [{"Product": "P", "Setup": 1}]}, ("Products", 0, "Setup")),
        (OWN | {"Product": "Q"}, {"products": LISTED}, ("Orders", 0, "Product")),
    ],
)
def test_what_is_not_used_or_is_assumed_gets_a_warning(cells, tables, place):
    assert warned(job_shop({"A": cells}, **tables)) == [place]


def test_the_size_limits_count_only_what_is_used(monkeypatch):
    monkeypatch.setattr(jobs, "MAX_MODES", 3)
    monkeypatch.setattr(changeovers, "MAX_CHANGEOVER_CELLS", 1)
    assert len(work_of({"A": P}).modes.line) == 3
    with pytest.raises(InputError, match="Leave out the latest orders"):
        job_shop({"A": P, "B": P})
    with pytest.raises(InputError, match="2 sets of times"):
        job_shop({"A": P}, changeovers=BY_LINE.assign(Line="Mill"))
