"""A shop is played forward with noise, and each morning is checked by the shop's own arithmetic."""

import pytest

from benchmarks.shop_floor import Order, Shop, tasks_of
from pcsched import LastPlan, Settings, earliest_date, remember, replan, score, solve

QUICK = Settings(generations=3, population=4)
EVENTS = ("rush", "hold", "change", "breakdown", "cancel", "release")


def carried_over(shop, tasks, times, set_ups):
    """What each line holds this morning: its running job, or what yesterday's plan last ran."""
    ran = {task.line: product for task, product in tasks if times[task].run_start < shop.now}
    worked_on = [t for t, _ in tasks if (o := shop.orders.get(t.order)) and o.line == t.line]
    running = {t.line: t.order for t in worked_on if not shop.orders[t.order].hold}
    return set_ups | ran | {line: shop.orders[name].product for line, name in running.items()}


def unmoved(old, new):
    """The new plan with every old task back on its line and in its order. New tasks go ahead of
    the first old one that followed them."""
    key = {task[:2]: task for task in new}
    result = [task for task in old if task[:2] in key]
    known = {task[:2] for task in result}
    for at, task in enumerate(new):
        if task[:2] not in known:
            ahead = {each[:2] for each in new[:at]}
            own = [i + 1 for i, each in enumerate(result) if each.order == task.order]
            free = (i for i, each in enumerate(result) if each[:2] not in ahead)
            result.insert(max([next(free, len(result)), *own]), task)
    return result


def check_times(shop, plan, set_ups):
    times = shop.times(tasks_of(plan), set_ups)
    assert plan.schedule["Changeover"].tolist() == [each.setup for each in times.values()]
    assert plan.finish == pytest.approx([each.finish for each in times.values()])
    wanted = {
        (name, step)
        for name, order in shop.orders.items()
        for step in range(order.step, len(shop.routes[order.product]))
        if not order.hold
    }
    assert {task[:2] for task in times} == wanted
    return times


def running_orders(shop):
    orders = {name: each for name, each in shop.orders.items() if each.done and not each.hold}
    return {n: o for n, o in orders.items() if shop.is_open(o.line, int(shop.now // 24))}


def check_running_work(shop, tasks):
    for name, order in running_orders(shop).items():
        line = [task for task in tasks if task.line == order.line]
        ahead = line[: line.index((name, order.step, order.line))]
        assert all(shop.orders[task.order].done for task in ahead)


def take_a_call(shop, problem, plan, set_ups):
    """Promise an order and book it. No order that was on time is late for it, and Re-plan keeps
    the date."""
    before = {task.order: each.finish for task, each in check_times(shop, plan, set_ups).items()}
    product, name = shop.rng.choice(list(shop.routes)), f"Call {shop.now:.0f}"
    promise = earliest_date(problem, plan, product, 20)
    shop.orders[name] = Order(product, 20, 24 * (promise.finish // 24 + 1))
    booked = shop.problem(remember(problem, plan))
    genes = [gene.replace(promise.order, name) for gene in promise.plan.genes]
    booked = booked.replace(last_plan=remember(booked, score(booked, genes)))
    plan = replan(booked, genes, QUICK).result.plan
    finishes = {task.order: each.finish for task, each in check_times(shop, plan, set_ups).items()}
    assert finishes.pop(name) == pytest.approx(promise.finish)
    assert all(hour <= max(before[n], shop.orders[n].due) + 1e-6 for n, hour in finishes.items())
    check_running_work(shop, tasks_of(plan))
    return booked, plan


@pytest.mark.parametrize("seed", range(3))
def test_every_morning_is_as_right_as_the_first(seed):
    shop, set_ups = Shop.of_size(12, seed, days=9), {}
    problem = shop.problem(None)
    plan = solve(problem, QUICK).plan
    for event in EVENTS:
        last, old = LastPlan.from_json(remember(problem, plan).to_json()), tasks_of(plan)
        times, products = shop.times(old, set_ups), [shop.orders[t.order].product for t in old]
        shop.work_a_day(old, set_ups, noise=0.2)
        shop.take_order(4, 9)
        shop.surprise(event)
        set_ups = carried_over(shop, list(zip(old, products, strict=True)), times, set_ups)
        problem = shop.problem(last)
        found = replan(problem, plan, QUICK)
        new = tasks_of(plan := found.result.plan)

        check_times(shop, plan, set_ups)
        check_running_work(shop, new)
        if event != "release":  # a part-done order that comes back has to move to the front
            gain = shop.cost(unmoved(old, new), set_ups) - shop.cost(new, set_ups)
            assert gain >= found.moved - 1e-6
        problem, plan = take_a_call(shop, problem, plan, set_ups)
