"""The state of the floor, as it follows from the last plan."""

import datetime as dt

import pytest

from pcsched import LastPlan, Settings, earliest_date, remember, replan, score, solve
from pcsched.analysis.remembering import surviving_plan, with_work_under_way
from tests.solver.problems import MONDAY, plant, table

QUICK = Settings(generations=4, population=4)
ROUTES = [
    (product, step, line, hours)
    for product in "AB"
    for step, line, hours in [(10, "Saw", 0.1), (20, "L1", 0.5), (20, "L2", 0.5)]
]
A, B = {"Product": "A", "Quantity": 10}, {"Product": "B", "Quantity": 10}
TURNING = {"Step": 20}
BOTH = {"W1": A, "W2": B}
PLAN = ["W1@Saw", "W2@Saw", "W1@L1", "W2@L1"]  # with changeovers of 2 h: to 1, 4, 6 and 13


def at(hour):
    return dt.datetime.combine(MONDAY, dt.time()) + dt.timedelta(hours=hour)


def shop(orders, hour=None, last=None, lines=("Saw", "L1", "L2"), **rules):
    now = None if hour is None else at(hour)
    rules = {"start_date": MONDAY, "changeover_hours": 2, "now": now, "last_plan": last} | rules
    return plant(orders, lines, ROUTES, dict.fromkeys("AB", {}), **rules)  # noqa: RUF024


def stored(problem, genes):
    return LastPlan.from_json(remember(problem, score(problem, genes)).to_json())


def again(problem):
    found = replan(problem, problem.last_plan.genes, QUICK)
    return found, dict(zip(found.result.plan.genes, found.result.plan.finish, strict=True))


def said(problem, words):
    return [(each.name, each.row) for each in problem.warnings if words in each.message]


def closed(line, days):
    return table([{"Line": line, "From": at(1), "To": at(24 * days), "Kind": "closed"}])


def test_it_survives_json_whole_and_refuses_anything_else():
    problem = shop(BOTH, 0.5, frozen=["W1"])
    last = remember(problem, score(problem, PLAN))
    assert LastPlan.from_json(last.to_json()) == last
    assert LastPlan.from_json(last.to_json().replace("{", '{"later":1,', 1)) == last
    for text in ("", "[]", "{}", last.to_json()[:-9]):
        with pytest.raises(ValueError):  # noqa: PT011
            LastPlan.from_json(text)


def test_now_is_the_last_plans_unless_it_is_given():
    last = stored(shop(BOTH, 30), PLAN)
    assert (shop(BOTH, None, last).now, shop(BOTH, 5, last).now) == (at(30), at(5))
    next_day = MONDAY + dt.timedelta(1)
    assert score(shop(BOTH, None, last, start_date=next_day), PLAN).finish[0] == 7


@pytest.mark.parametrize(("hour", "changeover"), [(1, 2), (2, 2), (3.5, 0)])
def test_a_line_keeps_the_set_up_of_what_it_last_ran(hour, changeover):
    problem = shop({"W1": A | TURNING, "W2": B}, hour, stored(shop(BOTH), PLAN))
    assert score(problem, ["W2@Saw"]).schedule["Changeover"][0] == changeover


def test_a_set_up_outlasts_its_order_and_an_idle_day():
    def own(orders, **rules):
        cells = {"Total hours": 1, "Lines": "L"}
        rows = table({"Order": name, **cells} for name in orders)
        problem = plant({"X": {}}, ["L"], changeover_hours=2, **rules)
        return problem.replace(products=None, orders=rows)

    second = own("K", now=2, last_plan=stored(own("J"), ["J"]))
    third = own("M", now=2.01, last_plan=stored(second, ["K"]))
    assert score(second, "K").used["labour"] == score(third, "M").used["labour"] == 3


@pytest.mark.parametrize(
    ("typed", "hour", "changeover"), [("B", 0, 0), ("B", 3, 2), ("A", 0, 2), (None, 3, 2)]
)
def test_a_typed_set_up_holds_until_now_moves_on(typed, hour, changeover):
    def lines(product):
        return {"Saw": {"Set up for": product}, "L1": {}, "L2": {}}

    last = stored(shop(BOTH, lines=lines("B")), PLAN)  # the saw runs A from hour 2 to 3
    problem = shop(BOTH, hour, last, lines(typed))
    assert score(problem, ["W2@Saw"]).schedule["Changeover"][0] == changeover


def test_a_part_done_step_is_running_where_the_last_plan_had_it():
    orders = {"W1": A | TURNING | {"Done": 2}, "W2": B | TURNING | {"Deadline": at(8)}}
    problem = shop(orders, 2, stored(shop(BOTH), PLAN))
    assert score(problem, ["W1@L2", "W2@L1"]).violations[0].startswith("Running on: W1")
    plan = solve(problem, QUICK).plan
    assert dict(zip(plan.genes, plan.finish, strict=True)) == {"W1@L1": 6, "W2@L2": 7}


def test_running_on_outranks_the_last_plan():
    orders = {"W1": A | TURNING | {"Done": 2, "Running on": "L2"}}
    found, finishes = again(shop(orders, 2, stored(shop(BOTH), PLAN)))
    assert (finishes, found.moved) == ({"W1@L2": 6}, 1)


def test_a_delayed_part_done_step_does_not_block_its_line():
    delayed = {"Done": 2, "Release": 15, "Deadline": 20}
    orders = {"W1": A | TURNING | delayed, "W2": B | TURNING | {"Deadline": 2}}
    problem = shop(orders, 2, stored(shop(BOTH), PLAN), exceptions=closed("L2", 30))
    assert again(problem)[1] == {"W2@L1": 9, "W1@L1": 342}


def test_running_work_leaves_a_broken_line_and_keeps_its_new_changeover():
    lines = {"Saw": {}, "L1": {}, "L2": {"Set up for": "B"}}
    orders = {"W1": A | TURNING | {"Done": 2, "Deadline": 2}}
    last = stored(shop(BOTH, lines=lines), PLAN)
    problem = shop(orders, 2, last, lines, exceptions=closed("L1", 10))
    assert again(problem)[1] == {"W1@L2": 8}
    assert again(problem.replace(last_plan=stored(problem, ["W1@L2"])))[1] == {"W1@L2": 8}


def test_of_two_part_done_steps_on_a_line_the_later_runs_and_the_other_comes_next():
    orders = {"W1": A | TURNING | {"Done": 2}, "W2": B | TURNING | {"Done": 2}}
    rush = {"W3": B | TURNING | {"Deadline": at(9), "Lines": "L1"}}
    problem = shop(orders, 9, stored(shop(BOTH), PLAN))
    assert list(again(problem)[1]) == ["W2@L1", "W1@L1"]
    found = again(shop(orders | rush, 9, problem.last_plan, exceptions=closed("L2", 9)))[1]
    assert list(found) == ["W2@L1", "W1@L1", "W3@L1"]


def test_the_first_plan_does_not_break_into_a_part_done_step():
    orders = {"W1": A | TURNING | {"Done": 2}, "W2": B | TURNING | {"Deadline": at(5)}}
    problem = shop(orders, exceptions=closed("L2", 9).assign(From=at(0)))
    assert solve(with_work_under_way(problem, []), QUICK).plan.genes == ("W1@L1", "W2@L1")
    promised = earliest_date(shop({"W1": orders["W1"]}), score(problem, ["W1@L1"]), "A", 2)
    assert promised.plan.genes.index("W1@L1") == 0


@pytest.mark.parametrize("second", [B, A | {"Deadline": 9}, A])
def test_a_job_is_known_when_its_orders_other_row_ships(second):
    rows = [{"Order": "W", **A, **TURNING}, {"Order": "W", **second, **TURNING}]
    first = shop(BOTH).replace(orders=table(rows))
    names = first.names
    last = stored(first, [f"{names[0]}@L1", f"{names[1]}@L2"])
    today = first.replace(orders=table([rows[1] | {"Done": 1}]), now=at(5), last_plan=last)
    found, finishes = again(today)
    assert (finishes, found.moved) == ({"W@L2": 9.5}, 0)
    assert found.changes[["Change", "From line", "From finish"]].values.tolist() == [
        ["gone", "L1", 5]
    ]


def test_after_is_met_once_its_order_has_shipped():
    orders = {"W1": A, "W2": B | {"After": "W1"}}
    second = shop({"W2": orders["W2"]}, 7, stored(shop(orders), ["W1", "W1@L1", "W2", "W2@L1"]))
    third = second.replace(now=at(8), last_plan=stored(second, ["W2", "W2@L1"]))
    assert score(third, ["W2", "W2@L1"]).feasible


def test_a_frozen_entry_lapses_with_its_step_and_stays_lapsed():
    last = stored(shop(BOTH, frozen=["W1", "W2"]), PLAN)
    second = shop({"W1": A | TURNING, "W2": B}, 1, last, frozen=["W1", "W2"])
    assert said(second, "No longer frozen: W1.") == [("Frozen", 0)]
    genes = ["W2@Saw", "W2@L1", "W1@L1"]
    assert score(second, genes).feasible
    assert not score(second, ["W1@L1", "W2@Saw", "W2@L1"]).feasible
    third = shop({"W1": A | TURNING}, 9, stored(second, genes), frozen=["W1", "W2"])
    assert said(third, "No longer frozen: W1 and W2.") == [("Frozen", 0)]
    anew = third.replace(frozen=["W1@L2"])
    assert solve(anew, QUICK).plan.genes == ("W1@L2",)


def test_an_order_that_is_no_longer_firm_leaves_the_plan():
    orders = {"W1": A | {"Firm": False, "Done": 1}, "W2": B}
    found, finishes = again(shop(orders, 0.5, stored(shop(BOTH), PLAN)))
    assert (list(finishes), found.moved) == (["W2@Saw", "W2@L1"], 0)


def test_progress_without_a_new_now_gets_a_warning_and_so_does_the_reverse():
    last = stored(shop(BOTH), PLAN)
    assert said(shop({"W2": B}, None, last), "set Now") == [("Now", None)]
    assert not shop({"W1": A | {"Quantity": 5}, "W2": B | {"Hold": False}}, None, last).warnings
    assert said(shop(BOTH, 2, last), "no progress") == [("Orders", 0)]


def test_one_step_for_all_lots_gets_a_warning_if_a_lot_was_still_to_be_sawn():
    def lots(cells, hour=None, last=None):
        problem = shop({"W1": A | cells})
        products = problem.products.assign(**{"Lot size": 5})
        return problem.replace(products=products, now=hour and at(hour), last_plan=last)

    last = stored(lots({}), ["W1/1", "W1/2", "W1/1@L1", "W1/2@L1"])
    assert said(lots(TURNING, 0.6, last), "W1/2") == [("Orders", 0)]
    assert not said(lots(TURNING, 1.1, last), "W1/2")


@pytest.mark.parametrize(
    ("cells", "column", "left"),
    [
        ({"Done": 11}, "Done", ["W1@L1"]),
        ({"Done": -1}, "Done", ["W1@Saw", "W1@L1"]),
        ({"Step": 15, "Done": 3}, "Step", ["W1@L1"]),
        ({"Step": 99}, "Step", ["W1@L1"]),
        ({"Quantity": -4}, "Quantity", []),
    ],
)
def test_an_odd_row_gets_a_warning_and_the_rest_is_planned(cells, column, left):
    problem = shop({"W2": B, "W1": A | cells})
    assert [(each.row, each.column) for each in problem.warnings] == [(1, column)]
    genes = surviving_plan(problem, PLAN)
    assert [gene for gene in genes if gene.startswith("W1")] == left
    assert set(score(problem, genes).schedule["Quantity"]) == {10}


def test_two_orders_cannot_both_be_running_on_one_line():
    problem = shop({name: cells | {"Running on": "Saw"} for name, cells in BOTH.items()})
    assert said(problem, "Saw is already running W1") == [("Orders", 1)]
    assert solve(problem, QUICK).plan.genes[0] == "W1@Saw"


@pytest.mark.parametrize(("hours", "first"), [(None, "Rush"), (0.5, "W1"), (2, "W1 W2")])
def test_freeze_hours_keep_what_starts_soon_from_re_plan_and_from_promise(hours, first):
    last = stored(shop(BOTH), PLAN)
    rush = {"Rush": A | {"Deadline": at(1), "Priority": 9}}
    plan = again(shop(BOTH | rush, 0, last, freeze_hours=hours))[0].result.plan
    problem = shop(BOTH, 0, last, freeze_hours=hours)
    promised = earliest_date(problem, score(problem, PLAN), "A", 10).plan
    for each in (plan, promised):
        sawn = each.schedule.query("Line == 'Saw'")["Job"].replace("New order", "Rush")
        assert " ".join(sawn).startswith(first)


def test_freeze_hours_let_go_of_a_line_that_is_closed_throughout():
    orders = {"W1": A | {"Deadline": 2}}
    last = stored(shop(orders), ["W1", "W1@L1"])
    problem = shop(orders, 0.5, last, freeze_hours=8, exceptions=closed("L1", 9).assign(From=at(0)))
    found, finishes = again(problem)
    assert list(finishes) == ["W1@Saw", "W1@L2"]
    assert found.result.notes[-1].startswith("FreezeHours could not hold W1.")


@pytest.mark.parametrize(
    ("progress", "left"),
    [
        ({"Done": 3}, {"W/3": 1, "W/1": 8, "W/2": 8}),
        ({"Done": 6}, {"W/2": 6, "W/1": 8}),
        ({"Done": 0, "Running on": "L1"}, {"W/3": 4, "W/1": 8, "W/2": 8}),
        ({"Done": 3, "Quantity": 28}, {"W/3": 5, "W/1": 8, "W/2": 8, "W/4": 4}),
    ],
)
def test_progress_goes_to_the_lots_in_the_order_of_the_last_plan(progress, left):
    def lots(cells, hour=None, last=None):
        order = {"W": A | TURNING | {"Quantity": 20} | cells}
        return plant(order, ["Saw", "L1", "L2"], ROUTES, {"A": {"Lot size": 8}, "B": {}}).replace(
            now=hour, last_plan=last
        )

    problem = lots(progress, 0.1, stored(lots({}), ["W/3@L1", "W/2@L1", "W/1@L1"]))
    for _ in range(2):  # and it stays there
        plan = again(problem)[0].result.plan
        assert dict(plan.schedule[["Job", "Quantity"]].to_numpy()) == left
        assert plan.schedule.query("Line == 'L1'")["Job"].iloc[0] == next(iter(left))
        problem = problem.replace(last_plan=remember(problem, plan))


def test_an_order_that_is_back_at_an_earlier_step_is_pointed_out():
    last = stored(shop({"W1": A | TURNING, "W2": B}), PLAN[1:])
    assert said(shop(BOTH, 1, last), "Back at an earlier step") == [("Orders", 0)]
    assert said(shop({"W1": A | TURNING}, 1, last), "Back at an earlier step") == []


def test_moving_part_done_work_off_a_broken_line_is_no_change_of_input():
    first = shop({"W1": A | TURNING})
    orders = {"W1": A | TURNING | {"Done": 2, "Deadline": at(24)}}
    broken = shop(orders, 3, stored(first, ["W1@L1"]), exceptions=closed("L1", 3))
    moved = stored(broken, ["W1@L2"])
    repeat = broken.replace(last_plan=moved)
    assert stored(repeat, moved.genes).inputs == moved.inputs
    assert again(repeat)[0].moved == 0
