"""What a pin means, in cases that can be followed by hand."""

import datetime as dt

import pytest
from pytest import approx

import pcsched
from pcsched import LastPlan, Settings, Variation, explain, remember, replan, score, solve
from tests.solver.problems import MONDAY, plant, table

QUICK = Settings(generations=3, population=4)
STEPS = [("W", 10, "Saw", 2), ("W", 20, "Mill", 3), ("W", 20, "Saw", 4)]


def at(hour):
    return dt.datetime.combine(MONDAY, dt.time()) + dt.timedelta(hours=hour)


def shop(orders, *pins, lines=("A", "B"), **rules):
    """`orders` maps each name to its hours, or to its cells. A pin is (order, step, line, hour)."""
    cells = {n: o if isinstance(o, dict) else {"Total hours": o} for n, o in orders.items()}
    rows = [
        {"Order": order, "Step": step, "Line": line, "Start": hour if hour is None else at(hour)}
        for order, step, line, hour in pins
    ]
    return plant(cells, lines, pins=table(rows), start_date=MONDAY, **rules)


def times(plan):
    return [
        tuple(row) for row in plan.schedule.sort_values("Start")[["Job", "Line", "Start"]].values
    ]


def closed(line, since, until):
    return table([{"Line": line, "From": at(since), "To": at(until), "Kind": "closed"}])


def test_work_that_fits_goes_before_a_pin_and_the_rest_after_it():
    orders = {"P": 2, "Short": {"Total hours": 4, "Deadline": at(4)}, "Long": 9}
    problem = shop(orders, ("P", None, None, 6), lines=["A"], changeover_hours=1)
    result = solve(problem, QUICK)
    assert times(result.plan) == [("Short", "A", 0), ("P", "A", 6), ("Long", "A", 9)]
    assert result.plan.schedule.set_index("Job").loc["P", "Run start"] == 7
    assert result.plan.fitness == -2
    assert result.verdict == "proven best, with pins held still"
    assert problem.format == 3


def test_a_group_leaves_the_choice_among_its_members():
    lines = {"Fast": {"Speed": 9}, "Old": {"Group": "G"}, "New": {"Group": "G", "Speed": 2}}
    problem = shop({"W": 8}, ("w", None, "G", None), lines=lines, objective="makespan")
    assert solve(problem, QUICK).plan.genes == ("W@New",)


def test_a_day_alone_means_when_the_line_opens():
    plan = solve(shop({"W": 2}, ("W", None, "B", 24), shifts=[(1, 6, 14)]), QUICK).plan
    assert (times(plan), plan.missed_pins) == ([("W", "B", 30)], ())


def test_of_an_order_in_lots_the_first_starts_then_and_a_lot_may_have_its_own_pin():
    pins = ("W", None, "A", 5), ("W/3", None, "B", 1)
    problem = shop({"W": {"Quantity": 3}}, *pins, products={"W": {"Lot size": 1}})
    assert times(solve(problem, QUICK).plan) == [("W/3", "B", 1), ("W/1", "A", 5), ("W/2", "A", 6)]
    assert not problem.warnings


def test_a_pinned_quote_is_made_unless_a_limit_forbids_it():
    problem = shop({"Q": {"Firm": False}}, ("Q", None, "B", None))
    assert solve(problem, QUICK).plan.genes == ("Q@B",)
    plan = solve(problem.replace(labour_available=0.5), QUICK).plan
    assert (plan.genes, [pin.column for pin in plan.missed_pins]) == ((), ["Order"])


@pytest.mark.parametrize(
    ("orders", "pin", "rules", "start", "reason"),
    [
        ({"W": 2}, ("W", None, "A", 1), {"now": at(5)}, 5, "its Start is before Now"),
        ({"W": {"Release": at(7)}}, ("W", None, "A", 1), {}, 7, "before its Release"),
        ({"W": 2}, ("W", None, "A", 1), {"exceptions": closed("A", 0, 9)}, 9, "A is closed"),
        ({"W": {}}, ("W", 20, None, 1), {"routes": STEPS, "lines": ["Saw", "Mill"]}, 2, "the step"),
        ({"W": {"After": "V"}, "V": 4}, ("W", None, None, 1), {}, 4, "comes After V"),
        ({"W": 2}, ("W", None, "A", 1), {"lines": {"A": {"Free from": at(3)}}}, 3, "not free"),
        (
            {"W": 2, "R": {"Total hours": 6, "Running on": "A"}},
            ("W", None, "A", 1),
            {},
            6,
            "R, which is under way, has A",
        ),
        (
            {"W": {"Deadline": at(4)}},
            ("W", None, "A", 9),
            {"allow_returns": False, "return_after_days": 0},
            0,
            "AllowReturns",
        ),
    ],
)
def test_a_start_that_cannot_be_kept_is_named_and_kept_nearly(orders, pin, rules, start, reason):
    plan = solve(shop(orders, pin, **rules), QUICK).plan
    (missed,) = plan.missed_pins
    assert (missed.name, missed.row, missed.column) == ("Pins", 0, "Start")
    assert reason in missed.message
    assert plan.feasible
    assert [row[2] for row in times(plan) if row[0] == "W"][-1] == start


def test_of_two_pins_that_clash_one_is_kept_and_a_lost_pin_breaks_no_other():
    plan = solve(shop({"V": 5, "W": 2}, ("V", None, "A", 3), ("W", None, "A", 3)), QUICK).plan
    assert times(plan) == [("W", "A", 3), ("V", "A", 5)]
    assert "W, which is pinned too, has A" in plan.missed_pins[0].message
    problem = shop({"V": 9, "W": 40}, ("V", None, "A", 1), ("W", None, "A", 6), now=at(5))
    assert times(solve(problem, QUICK).plan) == [("W", "A", 6), ("V", "A", 46)]


def test_a_pinned_line_that_would_pass_a_limit_gives_way():
    lines = {"A": {}, "B": {"Speed": 0.5}}
    plan = solve(
        shop({"W": 4}, ("W", None, "B", None), lines=lines, labour_available=5), QUICK
    ).plan
    assert (plan.genes, [pin.column for pin in plan.missed_pins]) == (("W@A",), ["Line"])


@pytest.mark.parametrize(
    ("cells", "pin", "column", "words"),
    [
        ({}, ("W", 10, "Mill", None), "Line", "Mill cannot do step 10 of W. Only Saw can."),
        ({}, ("W", 10, "Oven", None), "Line", '"Oven" is not in Lines'),
        ({}, ("W", 15, "Saw", None), "Step", "no step 15 on a line"),
        ({}, ("X", None, "Saw", 3), "Order", "has lapsed"),
        ({}, ("W", None, None, None), "Line", "neither a Line nor a Start"),
        ({"Step": 20}, ("W", 10, "Saw", 3), "Step", "step 10 is complete"),
        ({"Hold": True}, ("W", None, "Saw", 3), "Order", "on hold"),
        ({"Running on": "Saw"}, ("W", None, None, 3), "Start", "under way"),
        ({"Step": 20, "Running on": "Saw"}, ("W", 20, "Mill", None), "Line", "running on Saw"),
    ],
)
def test_a_pin_that_cannot_count_is_a_warning_at_its_cell(cells, pin, column, words):
    problem = shop({"W": cells}, pin, lines=["Saw", "Mill"], routes=STEPS)
    (warning,) = (each for each in problem.warnings if each.name == "Pins")
    assert (warning.row, warning.column) == (0, column)
    assert words in warning.message
    assert solve(problem, QUICK).plan.genes == solve(problem.replace(pins=None), QUICK).plan.genes


def test_a_blank_step_does_not_slide_on_to_the_next():
    def morning(step, last):
        orders, lines = {"W": {"Step": step}}, ["Saw", "Mill"]
        problem = shop(orders, ("W", None, "Saw", None), lines=lines, routes=STEPS, last_plan=last)
        plan = solve(problem.replace(objective="makespan"), QUICK).plan
        return problem, plan, LastPlan.from_json(remember(problem, plan).to_json())

    last = morning(10, None)[2]
    for _ in range(2):
        problem, plan, last = morning(20, last)
        assert plan.genes == ("W@Mill",)
        assert any("step 10 is complete" in each.message for each in problem.warnings)
    assert morning(20, None)[1].genes == ("W@Saw",)


def test_a_typed_plan_that_breaks_a_pin_is_scored_and_told_so():
    plan = score(shop({"V": 5, "W": 2}, ("W", None, "B", 3)), ["V@A", "W@A"])
    assert [pin.message for pin in plan.missed_pins] == [
        "The pin of W is not kept: the plan has it on A.",
        "The pin of W is not kept: it starts on Mon 1 Mar at 05:00, 2 h late, because V has A "
        "until then.",
    ]
    assert (plan.feasible, plan.fitness) == (True, 0)


@pytest.mark.parametrize("tolerance", [None, 1.0])
def test_a_pin_outranks_the_freeze_and_the_wish_to_move_little(tolerance):
    orders, old = dict.fromkeys("UVWX", 3), ["U@A", "V@A", "W@B", "X@B"]
    problem = shop(orders, ("X", None, "A", 3), freeze_hours=24)
    found = replan(problem, old, Settings(generations=3, replan_tolerance=tolerance))
    assert sorted(times(found.result.plan)) == [
        ("U", "A", 0),
        ("V", "A", 6),
        ("W", "B", 0),
        ("X", "A", 3),
    ]
    assert found.moved == 1
    assert found.result.held_still == ("pins", "the work within FreezeHours")


def test_frozen_work_keeps_its_order_behind_a_pin():
    orders = {name: {"Total hours": 3, "Lines": "A"} for name in "UVWX"}
    orders["W"] |= {"Deadline": 0.1, "Priority": 9}
    problem = shop(orders, ("X", None, "A", 3), freeze_hours=24)
    found = replan(problem, ["U@A", "V@A", "W@A", "X@A"], QUICK).result
    assert (found.plan.sequence, found.notes) == (("U", "X", "V", "W"), ())


def test_the_freeze_gives_way_to_the_steps_before_a_pin():
    orders = {"V": {"Total hours": 9, "Lines": "Saw"}, "W": {}}
    problem = shop(
        orders, ("W", 20, "Mill", 2), lines=["Saw", "Mill"], routes=STEPS, freeze_hours=5
    )
    result = replan(problem, ["V@Saw", "W@Saw", "W@Mill"], QUICK).result
    assert not result.plan.missed_pins
    assert "FreezeHours is not kept" in result.notes[-1]


def test_a_new_order_does_not_push_a_pin():
    problem = shop({"W": {"Quantity": 2}}, ("W", None, None, 3), lines=["A"])
    plan = solve(problem, QUICK).plan
    assert [pcsched.earliest_date(problem, plan, "W", n).finish for n in (3, 4)] == [3, 9]


@pytest.mark.parametrize("objective", ["on time", "fitness"])
def test_every_analysis_keeps_the_pins(objective):
    orders = {name: {"Total hours": 3, "Deadline": at(4), "Price": 9} for name in "UVW"}
    rules = {"changeover_hours": 1, "late_penalty_per_day": 0.5, "objective": objective}
    problem = shop(orders, ("W", None, "B", 2), **rules)
    few, safe = Variation(runs=20), Settings(generations=2, plan_for_risk=True)
    eased = pcsched.whatif(problem, QUICK)
    plans = [eased.base.plan, *(each.plan for each in eased.limits)]
    plans += [*pcsched.frontier(problem, QUICK).points, solve(problem, safe, variation=few).plan]
    assert len(plans) >= 4
    assert all(("W", "B", 2) in times(plan) for plan in plans)
    steady = Variation(labour_variation=0, breakdown_every_hours=0, runs=2)
    replays = pcsched.risk(problem, plans[0], steady).replays
    assert replays["Fitness"].mean() == approx(plans[0].fitness)


def test_proven_best_names_all_that_was_held_still():
    orders = {"R": {"Running on": "A"}, "F": 1, "P": 1}
    verdict = solve(shop(orders, ("P", None, "A", None), frozen=["F@B"]), QUICK).verdict
    assert verdict == "proven best, with running work, Frozen and pins held still"
    assert solve(shop({"W": 1}), QUICK).verdict == "proven best"


DUE = {"Total hours": 4, "Deadline": at(6)}
BROKEN_DOWN = {"exceptions": closed("A", 1, 49)}
DATES = "closed from Mon 1 Mar at 01:00 until Wed 3 Mar at 01:00"


@pytest.mark.parametrize(
    ("problem", "genes", "cause", "obstacle", "words"),
    [
        (shop({"W": DUE}, lines=["A"], **BROKEN_DOWN), "W@A", "line closed", "A", f"A is {DATES}"),
        (
            shop({"V": 2, "W": DUE | {"Total hours": 1}}, lines=["A"], **BROKEN_DOWN),
            "V@A W@A",
            "line closed",
            "A",
            DATES,
        ),
        (
            shop({"V": 5, "W": DUE}, **BROKEN_DOWN),
            "V@B W@B",
            "line closed",
            "A",
            "A, which could do it too, is closed",
        ),
        (shop({"V": 5, "W": DUE}, exceptions=closed("A", 50, 99)), "V@A W@A", "line busy", "A", ""),
        (shop({"W": DUE}, ("W", None, None, 9)), "W@A", "pinned", None, "start on Mon 1 Mar at 09"),
        (shop({"V": 5, "W": DUE}, ("W", None, "A", None)), "V@A W@A", "pinned", "A", "pinned to A"),
        (
            shop({"V": 1, "W": DUE}, ("V", None, "A", 3), lines=["A"]),
            "V@A W@A",
            "pin in the way",
            "V",
            "V is pinned, and has A until Mon 1 Mar at 04:00",
        ),
        (
            shop({"V": {"Total hours": 9, "Running on": "A"}, "W": DUE}, lines=["A"]),
            "V@A W@A",
            "running work in the way",
            "V",
            "V is running on A until Mon 1 Mar at 09:00",
        ),
        (
            shop({"R": {"Running on": "A"}, "V": 30, "W": DUE}, lines=["A"]),
            "R@A V@A W@A",
            "line busy",
            "A",
            "it waited 31 h for A",
        ),
    ],
)
def test_why_names_the_true_cause(problem, genes, cause, obstacle, words):
    (row,) = explain(problem, score(problem, genes.split())).products.to_dict("records")
    assert (row["Order"], row["Cause"], row["Obstacle"]) == ("W", cause, obstacle)
    assert words in row["Reason"]


def test_why_names_a_wait():
    problem = shop({"W": {"Deadline": at(9)}}, lines=["Saw", "Mill"], routes=STEPS)
    problem = problem.replace(routes=problem.routes.assign(Wait=[24, None, None]))
    (row,) = explain(problem, solve(problem, QUICK).plan).products.to_dict("records")
    assert row["Cause"] == "waits and outside steps"
    assert row["Reason"] == "20 h late: Waits and outside steps hold it up for 24 h."
