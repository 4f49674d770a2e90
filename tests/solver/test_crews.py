"""Crews, like tools and components: timing by hand, bad input, the search, and the analyses."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx

import pcsched
from pcsched import InputError, Settings, Variation, explain, score, solve
from pcsched.analysis.bottleneck import find_bottleneck
from pcsched.analysis.relisting import relisted
from pcsched.analysis.timetable import Timetable
from pcsched.bound.relaxation import Prices
from pcsched.decoder import decode
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.scoring.plan import build_plan, read_chromosome
from pcsched.search.arrange import rearranged
from pcsched.search.local.improve import Improver
from pcsched.search.member import Member
from pcsched.search.operators import first_plan
from tests.solver.plain import PlainScorer, optimum, random_genes
from tests.solver.problems import MONDAY, Dice, crewed_shops, plant, shop, table

BRIEF = Settings(generations=2, population=4)
DAYS = [(day, 8, 16, "Setter") for day in range(5)]


def crews(**sizes):
    return table({"Crew": crew, "Size": size} for crew, size in sizes.items())


def side_by_side(hours, staff=None, orders=None, **rules):
    """A job of so many hours for each line, all of which are set up for something else."""
    names = "ABCDEF"[: len(hours)]
    book = {
        n: {"Quantity": h, **(orders or {}).get(n, {})} for n, h in zip(names, hours, strict=True)
    }
    lines = {f"L{n}": {"Set up for": "Other", **(staff or {})} for n in names}
    products = {n: {"Lines": f"L{n}", **rules.get("each", {})} for n in names} | {"Other": {}}
    rules.pop("each", None)
    routes = rules.pop("routes", None)
    return plant(book, lines, products=products, **rules).replace(routes=routes)


def taking(component="PP", products="AB", each=1):
    return table({"Product": p, "Component": component, "Per piece": each} for p in products)


def deliveries(*rows):
    return table(dict(zip(("Component", "Quantity", "Date"), row, strict=True)) for row in rows)


def with_setter(**rules):
    staff = {"Setup crew": "Setter"}
    hours = {"start_date": MONDAY, "shifts": DAYS, "changeover_hours": 6}
    return side_by_side([30, 4], staff, crews=crews(Setter=1), **hours | rules)


def cells(faults):
    return [(fault.name, fault.row, fault.column) for fault in faults]


def test_one_person_minds_two_lines():
    staff = {"Crew": "Hands", "Crew needed": 0.5}
    plan = score(side_by_side([4, 6, 1], staff, crews=crews(Hands=1)), "ABC")
    assert plan.finish == (4, 6, 5)
    assert plan.schedule["Crew wait"].tolist() == [0, 0, 4]
    assert plan.schedule[["Waited for", "Waited on"]].iloc[2].tolist() == ["crew", 1]
    assert plan.crews.iloc[0].tolist() == approx(["Hands", 1, 5.5, 0, 0.5, 6, 5.5 / 6, 4])


def test_the_setter_works_days_while_the_lines_run_all_night():
    rows = score(with_setter(), "AB").schedule
    assert rows["Start"].tolist() == [8, 14]
    assert rows["Changeover end"].tolist() == [14, 36]
    assert rows["Finish"].tolist() == [44, 40]
    assert rows["Setup crew wait"].tolist() == [8, 30]


def test_without_a_setup_crew_the_crew_changes_over_and_keeps_its_own_hours():
    hours = {"start_date": MONDAY, "shifts": DAYS, "changeover_hours": 2}
    problem = side_by_side([7, 1], {"Crew": "Setter"}, crews=crews(Setter=1), **hours)
    assert score(problem, "AB").finish == (33, 36)


def test_a_crew_with_no_shifts_is_always_there_but_for_holidays_and_exceptions():
    stop = table([{"Line": "Hands", "From": 1.25, "To": 0.5, "Kind": "closed"}])
    hours = {"start_date": MONDAY, "holidays": [MONDAY + dt.timedelta(1)], "exceptions": stop}
    problem = side_by_side([20], {"Crew": "Hands"}, crews=crews(Hands=1), **hours)
    assert score(problem, "A").finish == (50,)


def test_each_cell_of_routes_outranks_the_lines_and_a_need_of_0_is_unattended():
    routes = [
        {"Product": "A", "Line": "LA", "Labour": 1, "Crew": "Fitters"},
        {"Product": "B", "Line": "LB", "Labour": 1, "Crew needed": 0},
    ]
    staff = {"Crew": "Hands", "Crew needed": 2}
    problem = side_by_side([1] * 3, staff, crews=crews(Hands=2, Fitters=2))
    rows = score(problem.replace(routes=table(routes)), "ABC").schedule
    assert rows["Crew"].fillna("").tolist() == ["Fitters", "", "Hands"]
    assert rows["Crew needed"].tolist() == [2, 0, 2]


def test_two_like_tools_serve_two_lines_and_both_may_be_running():
    running = {name: {"Running on": f"L{name}"} for name in "ABC"}
    tools = table([{"Tool": "T", "Count": 2}])
    problem = side_by_side([4, 6, 1], orders=running, each={"Tool": "T"}, tools=tools)
    assert score(problem, "BAC").finish == (6, 4, 5)
    assert score(problem, "BAC").feasible
    assert "A and B are running with the tool T" in problem.warnings[0].message
    assert solve(problem, BRIEF).status == "optimal"


def test_a_gene_waits_until_deliveries_cover_it_and_all_before_it():
    stock = deliveries(("PP", 10, None), ("PP", 20, 3), ("PP", 5, 50))
    problem = side_by_side(
        [6, 4, 1, 50], components=taking(products="ABCD"), deliveries=stock, now=2
    )
    plan = score(problem, "ABCD")
    assert plan.schedule["Start"].tolist() == [24, 24, 48, 31 * 24]
    assert plan.schedule["Waited for"].tolist()[2:] == ["component"] * 2
    assert plan.purchases.to_numpy().tolist() == [["PP", 31, 31 * 24, 24, 4, "D", "D"]]
    assert plan.components.to_numpy().tolist() == [["PP", 61, 10, 25, 31, 24 + 30 * 24]]
    assert score(problem.replace(lead_days=0), "ABCD").schedule["Start"].tolist() == [24] * 4


def test_a_step_takes_components_only_for_the_pieces_that_it_has_left():
    routes = [("A", 10, "L", 1), ("A", 20, "L", 1)]
    parts = [("Steel", 3, None), ("Paint", 1, 20), ("Paint", 1, 20)]
    parts = table({"Product": "A", "Component": c, "Per piece": n, "Step": s} for c, n, s in parts)
    problem = plant({"A": {"Quantity": 10, "Step": 20, "Done": 4}}, ["L"], routes, components=parts)
    assert score(problem, "A").components[["Component", "Needed"]].to_numpy().tolist() == [
        ["Paint", 12]
    ]


def test_a_shortage_is_bought_for_the_job_that_starts_last_whatever_the_list_says():
    orders = {"A": {"Release": 9}}
    stock = {"components": taking(), "deliveries": deliveries(("PP", 5, None)), "lead_days": 2}
    bought = score(side_by_side([4, 3], orders=orders, **stock), "AB").purchases
    assert bought[["Job", "Quantity", "Needed"]].to_numpy().tolist() == [["A", 2, 8 * 24]]


def test_units_take_components_too_and_the_papers_method_refuses_them():
    stock = {"components": taking(products="A"), "deliveries": deliveries(("PP", 2, None))}
    problem = shop({"A": {}}, slots=3, lead_days=1, **stock)
    assert score(problem, "AAA").finish == (1, 2, 25)
    with pytest.raises(InputError, match="cannot honour Components"):
        solve(problem, Settings(method="paper"))


NIGHTS = [(day, 18, 23, "LA") for day in range(7)]
FAULTS = {
    "an unknown crew": ({"staff": {"Crew": "Hnads"}}, ("Lines", 0, "Crew"), "not in the Crews"),
    "too many needed": (
        {"staff": {"Crew": "Setter", "Crew needed": 2}},
        ("Lines", 0, "Crew needed"),
        "needs 2 of Setter, whose Size in Crews is only 1",
    ),
    "half a setter": (
        {"staff": {"Setup crew": "Setter"}, "crews": crews(Setter=0.5)},
        ("Lines", 0, "Setup crew"),
        "only 0.5",
    ),
    "too many for a step": (
        {
            "staff": {"Crew": "Setter"},
            "routes": table([{"Product": "A", "Line": "LA", "Labour": 1, "Crew needed": 3}]),
        },
        ("Routes", 0, "Crew needed"),
        "needs 3",
    ),
    "never there": (
        {"staff": {"Setup crew": "Setter"}, "start_date": MONDAY, "shifts": DAYS + NIGHTS},
        ("Lines", 0, "Setup crew"),
        "Setter is never there when LA is open",
    ),
    "shifts of nobody": (
        {"start_date": MONDAY, "shifts": [(0, 8, 9, "Seter")]},
        ("Shifts", 0, "Line"),
        "Lines or Crews",
    ),
    "a crew twice": (
        {"crews": table([{"Crew": "X", "Size": 1}] * 2)},
        ("Crews", 1, "Crew"),
        "twice",
    ),
    "no tool": ({"tools": table([{"Tool": "T", "Count": 0}])}, ("Tools", 0, "Count"), "at least"),
    "no such step": (
        {"components": taking(products="A").assign(Step=30)},
        ("Components", 0, "Step"),
        "A has no step 30",
    ),
    "less than nothing": (
        {"components": taking(products="A"), "deliveries": deliveries(("PP", -1, None))},
        ("Deliveries", 0, "Quantity"),
        "at least 0",
    ),
}


@pytest.mark.parametrize("case", FAULTS)
def test_bad_input_names_its_cell(case):
    rules, cell, words = FAULTS[case]
    with pytest.raises(InputError, match=words) as error:
        side_by_side([1], **{"crews": crews(Setter=1)} | rules)
    assert cells(error.value.faults) == [cell]


OVERTIME = table([{"Line": "LA", "From": 6, "To": 6, "Kind": "open"}])
RUNNING = {name: {"Running on": f"L{name}"} for name in "AB"}
WARNINGS = {
    "no Crews table": ({"staff": {"Crew": "X", "Crew needed": "two"}}, ("Lines", 0, "Crew")),
    "a crew without work": ({"crews": crews(X=1)}, ("Crews", 0, "Crew")),
    "overtime without the crew": (
        {"staff": {"Crew": "Setter"}, "crews": crews(Setter=1), "exceptions": OVERTIME}
        | {"start_date": MONDAY, "shifts": DAYS},
        ("Exceptions", 0, "Line"),
    ),
    "more running than can be minded": (
        {"hours": [1, 1], "staff": {"Crew": "X"}, "crews": crews(X=1), "orders": RUNNING},
        ("Crews", 0, "Size"),
    ),
    "an unknown tool": ({"tools": table([{"Tool": "T", "Count": 2}])}, ("Tools", 0, "Tool")),
    "a product that is not on order": ({"components": taking()}, ("Components", 1, "Product")),
    "a delivery of nothing known": (
        {"components": taking(products="A"), "deliveries": deliveries(("P.P", 1, None))},
        ("Deliveries", 0, "Component"),
    ),
    "an overdue delivery": (
        {"components": taking(products="A"), "deliveries": deliveries(("PP", 1, 2)), "now": 3},
        ("Deliveries", 0, "Date"),
    ),
    "a component that is made": ({"components": taking("A", "A")}, ("Components", 0, "Component")),
    "running without enough": (
        {"components": taking(products="A"), "orders": {"A": {"Running on": "LA"}}},
        ("Orders", 0, "Order"),
    ),
}


@pytest.mark.parametrize("case", WARNINGS)
def test_what_may_not_be_meant_gets_a_warning_at_its_cell(case):
    rules, cell = WARNINGS[case]
    assert cells(side_by_side(**{"hours": [1]} | rules).warnings) == [cell]


def test_running_work_that_lacks_a_component_holds_up_no_other_running_work():
    stock = {"components": taking(), "deliveries": deliveries(("PP", 2, None)), "lead_days": 1}
    plan = solve(side_by_side([9, 2], orders=RUNNING, **stock), BRIEF).plan
    assert (plan.sequence, plan.finish) == (("B", "A"), (2, 33))


def test_a_line_that_was_changed_over_and_stands_for_its_crew_stays_set_up():
    staff, sizes = {"Crew": "X", "Setup crew": "Setter"}, crews(X=1, Setter=2)
    first = side_by_side([40, 1], staff, crews=sizes, changeover_hours=2)
    today = first.replace(now=2, last_plan=pcsched.remember(first, score(first, "AB")))
    assert score(today, "AB").schedule["Changeover"].tolist() == [0, 0]


def test_stock_that_is_not_brought_up_to_date_is_pointed_out():
    stock = {"components": taking(), "deliveries": deliveries(("PP", 100, None))}
    first = side_by_side([40, 50], **stock)
    last = pcsched.remember(first, score(first, "AB"))
    done = {name: {"Done": 24} for name in "AB"}
    today = side_by_side([40, 50], orders=done, now=2, last_plan=last, **stock)
    assert cells(today.warnings) == [("Deliveries", 0, "Quantity")]
    assert not today.replace(deliveries=deliveries(("PP", 52, None))).warnings


@pytest.mark.parametrize("seed", range(60))
def test_the_search_alone_finds_the_optimum(seed):
    problem = crewed_shops(1000 + seed, tight=seed % 2 == 0)
    best = optimum(problem)
    for generations in (3, 15):  # few need the longer search
        result = solve(problem, Settings(method="ga", generations=generations, population=4))
        if best is None or result.plan.fitness > best - 1e-6:
            break
    assert (result.plan and result.plan.fitness) == (
        best if best is None else approx(best, abs=1e-6)
    )
    assert best is None or not PlainScorer(problem)(result.plan.genes).broken


def test_a_crew_waits_for_the_urgent_job_if_that_pays():
    orders = {"B": {"Release": 1 + 1 / 24, "Deadline": 2 / 24}}
    problem = side_by_side([9, 1], {"Crew": "X"}, orders, crews=crews(X=1))
    assert solve(problem, Settings(method="ga", generations=1, population=2)).plan.finish == (2, 11)


@pytest.mark.parametrize(("jobs", "size"), [(60, 9), (450, 2)], ids=["spared", "swept"])
def test_a_quick_first_stage_gives_a_sound_plan_that_beats_earliest_deadline_first(jobs, size):
    rng = Dice(0)
    orders = {
        f"J{job}": {"Quantity": rng.randint(1, 9), "Deadline": job / 14, "Priority": 1 + job % 5}
        for job in range(jobs)
    }
    problem = plant(orders, {f"L{n}": {"Crew": "X"} for n in range(3)}, crews=crews(X=size))
    arrays = arrays_of(problem)
    domains, prices = find_domains(arrays), Prices(np.zeros(arrays.size), 0.0)
    improver, spare = Improver(arrays, domains, prices), 0.8 * (size > 3)
    first = first_plan(np.random.default_rng(0), arrays, domains, prices)
    member = improver.improve(Member(first, 0.0, spare_share=spare), 1, 100_000, 99, lambda: False)
    before, after = (build_plan(arrays, genes) for genes in (first, member.genes))
    assert improver.sweeps == (not spare)
    assert after.feasible
    assert after.fitness > 0.9 * before.fitness


def test_the_bound_knows_how_much_a_crew_can_do():
    orders = {f"J{job}": {"Quantity": 1 + job % 2} for job in range(40)}
    lines = {f"L{line}": {"Crew": "X"} for line in range(5)}
    result = solve(plant(orders, lines, crews=crews(X=3), objective="makespan"), BRIEF)
    assert (result.status, result.plan.fitness) == ("optimal", -20)


def test_a_crew_with_too_much_to_do_is_named_as_the_reason_for_no_plan():
    due = {name: {"Deadline": 1} for name in "ABC"}
    rules = {"crews": crews(X=2), "allow_returns": False, "return_after_days": 0}
    result = solve(side_by_side([20] * 3, {"Crew": "X"}, due, **rules), BRIEF)
    assert "at least 60 h with the crew X. There are 2" in result.reasons[0]


@pytest.mark.parametrize("seed", range(20))
def test_the_analyses_list_a_plan_by_its_starts_without_changing_its_times(seed):
    problem = crewed_shops(seed, operations=14, tight=False)
    arrays, genes = arrays_of(problem), read_chromosome(problem, random_genes(problem, Dice(seed)))
    timetable = Timetable(arrays, rearranged(arrays, find_domains(arrays), genes))
    assert decode(arrays, timetable.genes).finish == approx(timetable.finish)


def test_why_says_how_long_an_order_waited_for_the_setter():
    problem = with_setter(orders={"B": {"Deadline": 1}})
    plan = score(problem, "AB")
    row = explain(problem, plan).products.iloc[0]
    assert row["Reason"].startswith("16 h late: it waited 30 h for Setter.")
    assert (row["Cause"], row["Obstacle"]) == ("waits for a crew", "Setter")
    assert find_bottleneck(problem, plan)[:3] == ("crew", "Setter", 1)


@pytest.mark.parametrize(
    ("quantity", "words"),
    [(9, "PP, due on Tue 9 Mar."), (1, "PP, which must be bought, and can be here on Wed 31 Mar.")],
)
def test_why_names_the_delivery_even_if_the_line_makes_other_work_meanwhile(quantity, words):
    orders = {"A": {"Quantity": 5, "Deadline": 3}, "Filler": {"Quantity": 193}}
    stock = deliveries(("PP", quantity, MONDAY + dt.timedelta(8)))
    problem = plant(orders, components=taking(products="A"), deliveries=stock, start_date=MONDAY)
    plan = score(problem, ["Filler", "A"])
    assert f"it waited for {words[:-1]}" in explain(problem, plan).products["Reason"].iloc[0]
    assert find_bottleneck(problem, plan)[:2] == ("component", "PP")


def test_a_crew_or_a_component_that_holds_nothing_up_is_not_the_bottleneck():
    stock = {"components": taking(), "deliveries": deliveries(("PP", 40, None), ("PP", 9, 2))}
    orders = {"A": {"Quantity": 40, "Deadline": 2}, "B": {"Quantity": 9, "Deadline": 2}}
    problem = plant(orders, {"L": {"Crew": "X"}}, crews=crews(X=2), **stock)
    plan = score(problem, "AB")
    assert find_bottleneck(problem, plan)[:2] == ("line", "L")
    assert explain(problem, plan).products["Waited for"].tolist() == [()]


@pytest.mark.parametrize("deadline", [None, 0.5])
@pytest.mark.parametrize(
    ("size", "count", "blamed"),
    [(1, 3, ("crew", "X")), (3, 1, ("tool", "T")), (3, 3, ("line", "L1"))],
)
def test_work_that_is_stacked_on_one_line_blames_what_keeps_the_other_empty(
    size, count, blamed, deadline
):
    orders = {name: {"Product": "P", "Quantity": 10, "Deadline": deadline} for name in "AB"}
    lines = {"L1": {"Crew": "X"}, "L2": {"Crew": "X"}}
    means = {"crews": crews(X=size), "tools": table([{"Tool": "T", "Count": count}])}
    problem = plant(orders, lines, products={"P": {"Tool": "T"}}, **means)
    plan = score(problem, ["A@L1", "B@L1"])
    assert find_bottleneck(problem, plan)[:2] == blamed
    assert explain(problem, plan).products["Obstacle"].tolist() == [blamed[1]] * bool(deadline)


def test_why_names_each_component_and_blames_the_one_that_is_waited_for_longest():
    orders = {"Ahead": {"Product": "A"}, "A": {"Deadline": 1}}
    parts = [("Hinge", 10), ("Paint", 20)]
    parts = table({"Product": "A", "Component": c, "Per piece": 1, "Step": s} for c, s in parts)
    stock = deliveries(("Hinge", 2, 11), ("Paint", 1, None), ("Paint", 1, 13))
    routes = [("A", 10, "L", 1), ("A", 20, "M", 1)]
    problem = plant(orders, "LM", routes, components=parts, deliveries=stock)
    row = explain(problem, score(problem, ["Ahead", "A"] * 2)).products.iloc[0]
    assert row["Obstacle"] == "Hinge"
    assert [words.split(",")[0][14:] for words in row["Waited for"]] == ["Hinge", "Paint"]


def test_a_pin_that_waits_for_a_component_and_then_for_the_morning_names_the_component():
    stock = {"components": taking(products="A"), "deliveries": deliveries(("PP", 30, 3))}
    problem = with_setter(pins=table([{"Order": "A", "Start": 1.5}]), **stock)
    assert "too little PP until Wed 3 Mar" in score(problem, "AB").missed_pins[0].message


def test_a_later_step_that_is_done_does_not_use_up_the_first_steps_component():
    routes = [("A", step, "L", 1) for step in (10, 20, 30)]
    stock = {"components": taking(products="A"), "deliveries": deliveries(("PP", 5, None))}
    new = {"New": {"Product": "A", "Release": 9}}
    first = plant({"A": {"Step": 20}} | new, "L", routes, **stock)
    last = pcsched.remember(first, score(first, ["A"] * 2 + ["New"] * 3))
    today = plant({"A": {"Step": 30}} | new, "L", routes, now=1.05, last_plan=last, **stock)
    assert not today.warnings


def test_what_if_brings_a_delivery_that_is_later_than_buying_to_before_that():
    stock = {"components": taking(products="A"), "deliveries": deliveries(("PP", 1, 41))}
    problem = plant({"A": {"Deadline": 1}}, lead_days=10, **stock)
    found = {e.name: (e.before, e.after, e.gain) for e in pcsched.whatif(problem, BRIEF).limits}
    assert found["Deliveries"] == (40, 3, 168)


def test_with_nothing_late_the_bottleneck_is_what_lengthens_the_plan():
    problem = side_by_side([4, 4], components=taking(), lead_days=2)
    assert find_bottleneck(problem, score(problem, "AB")) == ("component", "PP", 0, 48)


def test_what_if_tries_one_more_person_and_each_delivery_earlier():
    due = {name: {"Deadline": 0.5} for name in "ABC"}
    stock = {"components": taking(products="C"), "deliveries": deliveries(("PP", 10, 10))}
    problem = side_by_side([10] * 3, {"Crew": "X"}, due, crews=crews(X=1), **stock)
    found = {e.name: (e.before, e.after, e.gain) for e in pcsched.whatif(problem, BRIEF).limits}
    assert found == {"Deliveries": (9, 2, 168), "Crews": (1, 2, 8), "Lines": (1, 2, 0)}


def test_a_promise_waits_for_the_crew_and_takes_no_stock_that_firm_orders_need():
    due = {"A": {"Deadline": 0.5}}
    problem = side_by_side([10, 1], {"Crew": "X"}, due, crews=crews(X=1))
    assert pcsched.earliest_date(problem, score(problem, "AB"), "B", 5).finish == 15
    stock = {"components": taking(), "deliveries": deliveries(("PP", 11, None)), "lead_days": 4}
    dated = due | {"B": {"Deadline": 1}}
    problem = side_by_side([10, 1], orders=dated, **stock)
    promise = pcsched.earliest_date(problem, score(problem, "AB"), "B", 5)
    assert (promise.finish, promise.plan.purchases["Quantity"].tolist()) == (101, [5])


def test_a_breakdown_holds_up_whatever_waits_for_the_same_crew():
    problem = side_by_side([10, 10], {"Crew": "X"}, {"B": {"Deadline": 0}}, crews=crews(X=1))
    events = Variation(labour_variation=0, breakdown_every_hours=10)
    spread = pcsched.risk(problem, score(problem, "AB"), events).spread
    assert spread.loc["Hours late", "Mean"] == approx(20 + 2 * 2, abs=0.2)


def test_freeze_hours_let_go_of_work_whose_delivery_has_slipped():
    orders = {"A": {"Quantity": 4}, "B": {"Quantity": 4, "Deadline": 1}}
    first = plant(orders, components=taking(products="A"), deliveries=deliveries(("PP", 4, None)))
    last = pcsched.remember(first, plan := score(first, "AB"))
    today = first.replace(deliveries=deliveries(("PP", 4, 5)), freeze_hours=8, last_plan=last)
    assert pcsched.replan(today, plan, BRIEF).result.plan.sequence == ("B", "A")


def test_a_replan_gives_a_crew_to_other_work_without_counting_that_as_a_move():
    first = side_by_side([10, 10], {"Crew": "X"}, crews=crews(X=1))
    today = side_by_side([10, 10], {"Crew": "X"}, {"B": {"Deadline": 0.5}}, crews=crews(X=1))
    found = pcsched.replan(today, score(first, "AB"), BRIEF)
    assert (found.result.plan.sequence, found.moved) == (("B", "A"), 0)


@pytest.mark.parametrize(("start", "missed"), [(MONDAY, ""), (1.25, "nobody of Setter is at work")])
def test_a_pin_on_a_day_waits_for_the_setter_and_one_on_an_hour_says_so(start, missed):
    plan = score(with_setter(pins=table([{"Order": "A", "Start": start}])), "AB")
    assert [missed in pin.message for pin in plan.missed_pins] == [True] * bool(missed)


def test_work_that_an_edit_puts_off_does_not_keep_its_crew_from_what_is_ready():
    problem = side_by_side([2, 3], {"Crew": "X"}, {"A": {"Release": 2}}, crews=crews(X=1))
    arrays = arrays_of(problem)
    (genes,) = relisted(arrays, [read_chromosome(problem, "AB")])
    assert decode(arrays, genes).finish.tolist() == [3, 26]
