"""Small problems: ones to check by hand, and random ones that mix all the rules."""

import contextlib
import datetime as dt
import random
import re

import pandas as pd

from pcsched import InputError, Problem
from tests.solver.plain import random_genes
from tests.solver.plain_work import plain_jobs, plain_lines, plain_orders, records

MONDAY = dt.date(2027, 3, 1)


def shop(products, **rules):
    """`products` maps each name to the cells that differ from a free one-hour unit sold at 100."""
    plain = {"Cost": 0, "Price": 100, "Labour": 1, "Deadline": None, "Material": 0}
    rows = [{"Product": name, **plain, **cells} for name, cells in products.items()]
    return Problem(pd.DataFrame(rows), **rules)


def plant(orders, lines=None, routes=None, products=None, **rules):
    """`orders` maps each name to the cells that differ from one firm piece of a product of that
    name, which takes an hour. `lines` and `products` map names to cells too. `routes` holds
    (product, step, line, hours)."""
    orders = [{"Order": n, "Product": n, "Quantity": 1, **cells} for n, cells in orders.items()]
    products = {order["Product"]: {} for order in orders} | (products or {})
    if lines:
        lines = lines if isinstance(lines, dict) else {name: {} for name in lines}
        rules["lines"] = table({"Line": name, **cells} for name, cells in lines.items())
    if routes:
        rules["routes"] = pd.DataFrame(routes, columns=["Product", "Step", "Line", "Labour"])
    products = table({"Product": name, "Labour": 1, **cells} for name, cells in products.items())
    return Problem(products, orders=table(orders), **rules)


def table(rows):
    return pd.DataFrame(list(rows), dtype=object)


class Dice(random.Random):
    def sometimes(self, chance, value):
        return value if self.random() < chance else None

    def quarters(self, low, high):
        return self.randint(int(4 * low), int(4 * high)) / 4

    def moment(self, dated, days):
        """A day number, a date or a time of day, within so many days."""
        at = dt.datetime.combine(MONDAY, dt.time()) + dt.timedelta(0, 3600 * self.quarters(0, 24))
        at += dt.timedelta(self.randrange(max(int(days), 1)))
        return self.choice([self.quarters(1, max(days, 1)), *[at, at.date()] * dated])


def random_problem(seed, size=4, slots=5, shortest=0):
    rng = Dice(seed)
    sometimes, quarters = rng.sometimes, rng.quarters
    names = [f"P{i}" for i in range(1, size + 1)]
    scale = slots / 5
    dated = rng.random() < 0.5
    releases, precedence, firm = (rng.choice([0, 0, chance]) for chance in (0.5, 0.4, 0.4))
    products = {}
    for name in names:
        least = sometimes(firm, rng.choice([1, 1, 2]))
        due = sometimes(0.8, quarters(0, 3 * scale))
        if dated and due is not None and rng.random() < 0.3:
            due = MONDAY + dt.timedelta(int(due))
        products[name] = {
            "Cost": rng.randint(0, 40),
            "Price": rng.randint(0, 120),
            "Labour": rng.choice([shortest, *[quarters(1, 20)] * 9]),
            "Deadline": due,
            "Material": rng.randint(0, 10),
            "Paint": rng.randint(0, 3),
            "Min units": least,
            "Max units": sometimes(0.6, (least or 0) + rng.randint(0, 2)),
            "Release": sometimes(releases, quarters(1, 3 * scale)),
            "Late penalty": sometimes(0.3, rng.choice([0, 0.3, 1])),
            "Return after": sometimes(0.3, quarters(0, 3)),
            "Family": rng.choice([None, "F", "G"]),
            "After": sometimes(precedence, rng.choice(names)),
        }
    labels = [*names[:3], *sorted({p["Family"] for p in products.values()} - {None})]
    matrix = [[sometimes(0.6, quarters(0, 8)) for _ in labels] for _ in range(len(labels) + 1)]
    shifts = [
        (rng.randrange(7), quarters(0, 23), quarters(0, 24)) for _ in range(rng.randint(4, 9))
    ]
    return shop(
        products,
        labour_available=sometimes(0.6, quarters(15, 70) * scale),
        material_available=sometimes(0.4, rng.randint(8, 30) * scale),
        capital_available=sometimes(0.4, rng.randint(40, 140) * scale),
        min_distinct=sometimes(0.4, rng.randint(1, 3)),
        return_after_days=sometimes(0.6, quarters(0, 4)),
        changeover_hours=quarters(0, 3),
        running_cost_per_hour=rng.choice([0, 0.2, 1.5]),
        late_penalty_per_day=rng.choice([0, 0.05, 0.4]),
        satisfaction_points=10,
        satisfaction_loss_per_day=rng.choice([0, 1, 6]),
        profit_weight=rng.choice([0, 0.3, 0.7, 0.7, 1]),
        slots=slots,
        whole_days=rng.random() < 0.3,
        allow_returns=rng.random() < 0.7,
        start_date=MONDAY if dated else None,
        changeovers=sometimes(0.6, pd.DataFrame(matrix, [*labels, "Start"], labels)),
        resources=sometimes(0.3, {"Paint": rng.randint(2, 8) * scale}),
        frozen=sometimes(0.2, rng.choices(names, k=rng.randint(1, 2))),
        shifts=sometimes(0.7 * dated, shifts),
        holidays=sometimes(0.4 * dated, [MONDAY + dt.timedelta(rng.randint(-1, 4))]),
    )


def random_plant(seed, operations=5, lines=None, objective=None, orders=None, tight=True):
    """A plant with up to so many operations (or, without Orders, Slots) that mixes every rule.

    `lines`, `objective` and `orders` (True or False) are drawn unless given. Without `tight`
    there is no limit, MinDistinct or AllowReturns to make it impossible.
    """
    rng = Dice(seed)
    names = [f"L{i + 1}" for i in range(lines or rng.choice([1, 2, 2, 2, 3]))]
    orders = rng.random() < 0.75 if orders is None else orders
    dated, days = rng.random() < 0.6, 1 + operations / 2 / len(names)
    products, routes = _random_products(rng, max(3, operations // 3), names, orders)
    rules = _random_hours(rng, names, dated, days) | _random_changeovers(rng, products)
    rules["objective"] = objective or rng.choice([None, "fitness", "on time", "makespan"])
    rules["routes"] = table(routes) if routes else None
    if len(names) > 1 or routes or rng.random() < 0.5 or not orders:
        rules["lines"] = table(_random_line(rng, name, products, dated) for name in names)
    else:
        rules["shifts"] = [shift[:3] for shift in rules["shifts"] if shift[1] is not None]
        rules["exceptions"] = rules["exceptions"].drop(columns="Line", errors="ignore")
        products = [product | {"Lines": None} for product in products]
    rules |= _random_terms(rng, operations, tight)
    if orders:
        book = _random_orders(rng, products, rules["routes"], operations, dated, days)
        problem = _trimmed(products, book, rules, operations)
    else:
        problem = _with_units(rng, products, rules, operations, dated, days, tight)
    frozen = rng.sometimes(0.2, random_genes(problem, rng)[: rng.randint(1, 2)])
    return problem.replace(frozen=frozen) if frozen and tight else problem


def _random_terms(rng, operations, tight):
    sometimes, quarters = rng.sometimes, rng.quarters
    rules = {
        "return_after_days": sometimes(0.5, quarters(0, 4)),
        "running_cost_per_hour": rng.choice([0, 0.2, 1.5]),
        "late_penalty_per_day": rng.choice([0, 0.05, 0.4]),
        "satisfaction_points": 10,
        "satisfaction_loss_per_day": rng.choice([0, 1, 6]),
        "profit_weight": rng.choice([0, 0.3, 0.7, 0.7, 1]),
        "whole_days": rng.random() < 0.25,
    }
    if tight:
        rules |= {
            "labour_available": sometimes(0.25, quarters(5, 16) * operations),
            "material_available": sometimes(0.15, quarters(3, 10) * operations),
            "capital_available": sometimes(0.2, quarters(12, 40) * operations),
            "resources": sometimes(0.15, {"Paint": quarters(1, 3) * operations}),
            "slots": sometimes(0.1, operations - 1),
            "min_distinct": sometimes(0.2, rng.randint(1, 3)),
            "allow_returns": rng.random() < 0.75,
        }
    return rules


def _random_products(rng, count, lines, orders):
    sometimes, quarters = rng.sometimes, rng.quarters
    tools, routed, stocked = (rng.choice([0, chance]) for chance in (0.7, 0.7, 0.4))
    priced, products, routes = rng.random() < 0.8, [], []

    def time():
        hours = rng.choice([0, *[quarters(1, 8)] * 14])
        return {"Rate": 1 / hours} if hours and rng.random() < 0.3 else {"Labour": hours}

    def some_lines():
        return rng.sample(lines, rng.randint(1, min(len(lines), 2 + count // 4)))

    for name in (f"P{i + 1}" for i in range(count)):
        product = {"Product": name, "Cost": rng.randint(0, 15), "Material": rng.randint(0, 6)}
        product |= {"Price": priced * rng.randint(0, 80), "Paint": rng.randint(0, 2)}
        product["Late penalty"] = sometimes(0.3, rng.choice([0, 0.3, 1]))
        product["Return after"] = sometimes(0.3, quarters(0, 3))
        product["Family"] = rng.choice([None, "F", "G"])
        product["Tool"] = sometimes(tools, rng.choice(["T1", "T1", "T2"]))
        if orders:
            product["Lot size"] = sometimes(stocked, rng.choice([1.5, 2]))
            product["On hand"] = sometimes(stocked, quarters(0, 2))
        if rng.random() < routed:
            for step in rng.sample([10, 20, 30], rng.choice([1, 2, 2, 3]) if orders else 1):
                routes += [
                    {"Product": name, "Step": step, "Line": line, **time()} for line in some_lines()
                ]
        else:
            product |= {"Lines": sometimes(0.5, ", ".join(some_lines())), **time()}
        products.append({"Labour": None, **product})
    return products, routes


def _random_line(rng, name, products, dated):
    return {
        "Line": name,
        "Speed": rng.sometimes(0.4, rng.choice([0.5, 1.5, 2])),
        "Running cost": rng.sometimes(0.4, rng.choice([0, 1, 3])),
        "Set up for": rng.sometimes(0.4, rng.choice(products)["Product"]),
        "Free from": rng.sometimes(0.2, rng.moment(dated, 2)),
    }


def _random_hours(rng, lines, dated, days):
    shifts, exceptions = [], []
    for line in [None, *lines] if dated else ():
        if rng.random() < (0.3 if line else 0.6):
            for weekday in rng.sample(range(7), rng.randint(4, 7)):
                shifts.append((weekday, rng.quarters(0, 23), rng.quarters(0, 24), line))
            shifts += [(6, None, None, line)] * (line is not None and rng.random() < 0.3)
    for _ in range(rng.choice([0, 0, 1, 3])):
        begins = rng.moment(dated, days)
        if isinstance(begins, dt.datetime):
            ends = begins + dt.timedelta(hours=rng.quarters(1, 12))
        else:
            ends = begins + (dt.timedelta if isinstance(begins, dt.date) else int)(
                rng.randint(0, 1)
            )
        line, kind = rng.choice([None, *lines]), rng.choice(["open", "closed"])
        exceptions.append({"Line": line, "From": begins, "To": ends, "Kind": kind})
    return {
        "start_date": MONDAY if dated else None,
        "now": rng.sometimes(0.25, rng.moment(dated, 2)),
        "shifts": shifts,
        "holidays": rng.sometimes(0.3 * dated, [MONDAY + dt.timedelta(rng.randint(-1, 3))]),
        "exceptions": table(exceptions),
    }


def _random_changeovers(rng, products):
    labels = [product["Product"] for product in products[:3]]
    labels += sorted({product["Family"] for product in products} - {None})
    hours = [[rng.sometimes(0.6, rng.quarters(0, 6)) for _ in labels] for _ in [*labels, "Start"]]
    return {
        "changeover_hours": rng.choice([0, *[rng.quarters(0, 3)] * 3]),
        "family_changeover_hours": rng.sometimes(0.3, rng.quarters(0, 2)),
        "changeovers": rng.sometimes(0.5, pd.DataFrame(hours, [*labels, "Start"], labels)),
    }


def _with_units(rng, products, rules, slots, dated, days, tight):
    releases, precedence = (rng.choice([0, 0, 0.5]) for _ in range(2))
    for at, product in enumerate(products):
        least = rng.choice([None, 1, 1, 2][: 4 if tight or at else 3])
        due, release = (rng.moment(False, days), rng.moment(False, days / 2))
        product["Min units"] = least
        product["Max units"] = rng.sometimes(0.6, max(least or 0, 1 - tight) + rng.randint(0, 1))
        product["Deadline"] = rng.sometimes(0.8, MONDAY if dated and due < 1.5 else due - 0.75)
        product["Release"] = rng.sometimes(releases, release)
        product["After"] = rng.sometimes(precedence * bool(at), f"P{rng.randint(1, max(at, 1))}")
    needed = 0 if tight else sum(product["Min units"] or 1 for product in products)
    return Problem(table(products), **rules | {"slots": max(slots, needed)})


def _random_orders(rng, products, routes, operations, dated, days):
    sometimes = rng.sometimes
    releases, precedence, quotes, begun = (rng.choice([0, 0.4]) for _ in range(4))
    orders = []
    for number in range(1, operations + 4):
        product, quantity = rng.choice(products)["Product"], rng.quarters(0.5, 3.5)
        steps = [None] if routes is None else [*routes["Step"][routes["Product"] == product]]
        name = f"O{number - (rng.random() < 0.15)}"
        earlier = [order["Order"] for order in orders if order["Order"] != name]
        due = rng.moment(dated, days)
        order = {
            "Order": name,
            "Product": product,
            "Quantity": 0 if rng.random() < 0.03 else quantity,
            "Deadline": sometimes(0.85, due - 0.75 if isinstance(due, float) else due),
            "Release": sometimes(releases, rng.moment(dated, days / 2)),
            "Firm": sometimes(quotes, False),
            "Price": sometimes(0.2 * bool(products[0]["Price"]), rng.randint(0, 90)),
            "Late penalty": sometimes(0.2, rng.choice([0, 0.1, 1])),
            "Return after": sometimes(0.2, rng.quarters(0, 3)),
            "Priority": sometimes(0.4, rng.choice([0, 0.5, 2, 3])),
            "After": sometimes(precedence, rng.choice(earlier or [None])),
            "Step": sometimes(begun, rng.choice(steps or [None])),
            "Done": sometimes(begun, rng.quarters(0, quantity)),
        }
        orders.append(order)
    return orders


def _trimmed(products, orders, rules, operations):
    """With as many of the orders as leave no more than so many operations."""
    problem = Problem(table(products), orders=table(orders), **rules)
    while sum(len(job.steps) for job in plain_jobs(problem).values()) > operations and orders[1:]:
        del orders[-1 - len(orders) // 20 :]
        problem = problem.replace(orders=table(orders))
    return problem


def job_shops(seed, operations=5, objective=None, orders=None, tight=True):
    """A job shop with up to so many operations (or, without Orders, Slots) on two to four lines.

    It mixes groups, set-ups, waits, outside steps, orders with their own work, Running on and
    Hold with the rules of `random_plant`, whose arguments these are.
    """
    rng = Dice(seed)
    orders = rng.random() < 0.85 if orders is None else orders
    dated, days = rng.random() < 0.6, 1 + operations / 3
    lines, names = _shop_lines(rng)
    products, _ = _random_products(rng, max(3, operations // 3), names, orders)
    routes = []
    for product in products:
        if rng.random() < 0.5:
            routes += _shop_route(rng, names, orders, Product=product["Product"])
        else:
            product |= {"Labour": rng.quarters(0.25, 6), "Rate": None}
            product["Setup"] = rng.sometimes(0.6, rng.quarters(0, 3))
    rules = _random_hours(rng, names, dated, days) | _random_changeovers(rng, products)
    if rng.random() < 0.5:
        rules["changeovers"] = _changeovers_by_line(rng, products, names)
    rules |= _random_terms(rng, operations, tight)
    rules["objective"] = objective or rng.choice([None, "fitness", "on time", "makespan"])
    rules["lines"] = table(_random_line(rng, None, products, dated) | line for line in lines)
    if orders:
        problem = _shop_orders(rng, products, routes, rules, names, operations, dated, days)
        problem = _with_running(rng, problem, names)
    else:
        rules["routes"] = table(routes)
        problem = _with_units(rng, products, rules, operations, dated, days, tight)
    if tight and rng.random() < 0.2:
        with contextlib.suppress(InputError):
            frozen = random_genes(problem, rng)[: rng.randint(1, 2)]
            return _if_consistent(problem, frozen=frozen)
    return problem


def _shop_lines(rng):
    """The rows of Lines, and every name of a line or a group."""
    saw = {"Line": "Saw"}
    mills = [{"Line": "Old", "Group": "Mills"}, {"Line": "New", "Group": "Mills"}]
    lathes, lathe_names = {"Line": "Lathe", "Count": 2}, ["Lathe", "Lathe 1", "Lathe 2"]
    return rng.choice(
        [
            ([saw, {"Line": "Drill"}], ["Saw", "Drill"]),
            (mills, ["Mills", "Old", "New"]),
            ([saw, *mills], ["Saw", "Mills", "Old", "New"]),
            ([lathes, saw], ["Saw", *lathe_names]),
            ([lathes | {"Group": "Mills"}, mills[0], saw], ["Saw", "Mills", "Old", *lathe_names]),
        ]
    )


def _shop_route(rng, names, several, quantity=None, **owner):
    """With `quantity` it is an order's own route, which may have Total hours and Done."""
    sometimes, quarters = rng.sometimes, rng.quarters
    inside = rng.sample([10, 20, 30], rng.choice([1, 2, 2, 3]) if several else 1)
    outside = rng.sample([5, 15, 25, 35], rng.choice([0, 0, 1, 2]))
    begun, done, rows = quantity and rng.random() < 0.5, quantity, []
    for step in sorted(inside + outside):
        cells = owner | {"Step": step, "Line": None, "Wait": quarters(1, 20)}
        if begun:
            done = rng.choice([done, done, quarters(0, done), 0])
            cells["Done"] = sometimes(0.8, done)
        if step in outside:
            rows.append(cells)
            continue
        cells |= {
            "Wait": sometimes(0.3, quarters(0, 9)),
            "Description": sometimes(0.3, f"Op {step}"),
        }
        for line in rng.sample(names, rng.randint(1, 2)):
            time = "Total hours" if quantity and rng.random() < 0.6 else "Labour"
            setup = sometimes(0.6, quarters(0, 3))
            rows.append(cells | {"Line": line, time: quarters(0, 6), "Setup": setup})
    return rows


def _changeovers_by_line(rng, products, names):
    labels = [product["Product"] for product in products[:3]]
    labels += sorted({product["Family"] for product in products} - {None})
    return table(
        {"From": source, "To": target, "Hours": rng.quarters(0, 5), "Line": line}
        for line in [None, *rng.sample(names, 2)]
        for source in [*labels, "Start"]
        for target in labels
        if rng.random() < 0.3
    )


def _shop_orders(rng, products, routes, rules, names, operations, dated, days):
    sometimes, quarters = rng.sometimes, rng.quarters
    own, routed, ranked, held = (rng.choice([0, chance]) for chance in (0.6, 0.4, 0.8, 0.2))
    steps = pd.DataFrame(routes, columns=["Product", "Step"])
    orders = _random_orders(rng, products, steps, operations, dated, days)
    labels = [order["Order"] for order in orders]
    for order in orders:
        quantity, alone = order["Quantity"], labels.count(order["Order"]) == 1
        order["Rank"], order["Hold"] = sometimes(ranked, rng.randint(1, 4)), sometimes(held, "yes")
        order["Tool"] = sometimes(own / 2, rng.choice(["T1", "T3"]))
        if quantity and alone and rng.random() < routed:
            order |= {"Step": None, "Product": sometimes(0.6, order["Product"])}
            routes = routes + _shop_route(rng, names, True, quantity, Order=order["Order"])
            continue
        order["Setup"] = sometimes(own, quarters(0, 3))
        if rng.random() < own:
            order |= {"Total hours": quarters(0, 9), "Lines": sometimes(0.6, rng.choice(names))}
            if rng.random() < 0.4:
                order |= {"Product": rng.choice([None, "Special"]), "Step": None}
        elif order["Product"] not in set(steps["Product"]):
            order["Lines"] = sometimes(own, ", ".join(rng.sample(names, 2)))
        if rng.random() < 0.2:
            order |= {"Remaining": quarters(0, quantity), "Quantity": sometimes(0.5, quantity)}
        elif rng.random() < 0.1:
            order |= {"Quantity": None, "Done": None}
    return _trimmed(products, orders, rules | {"routes": table(routes)}, operations)


def _with_running(rng, problem, names):
    """With Running on filled in at random, wherever that is no fault."""
    for row in plain_orders(problem) * rng.choice([0, 1, 2]):
        orders = problem.orders.astype(object)
        orders["Running on"] = orders.get("Running on", pd.Series(None, orders.index, object))
        orders.loc[row["row"], "Running on"] = rng.choice(names)
        with contextlib.suppress(InputError):
            problem = _if_consistent(problem, orders=orders)
    return problem


def _if_consistent(problem, **changes):
    """The changed problem, unless Running on would be passed over or would contradict Frozen."""
    changed = problem.replace(**changes)
    clash = re.compile(r"Running on is not used for [^:]*: (?!that step)|before Frozen")
    return problem if any(clash.search(each.message) for each in changed.warnings) else changed


def crewed_shops(seed, operations=5, objective=None, orders=None, tight=True):
    """`job_shops` or `random_plant`, with some or all of crews, like tools and components."""
    rng, make = Dice(seed), (job_shops, random_plant)[seed % 3 == 0]
    problem = make(seed, operations, objective=objective, orders=orders, tight=tight)
    if rng.random() < 0.6:
        problem = problem.replace(tools=table([{"Tool": "T1", "Count": 2}]))
    if rng.random() < 0.6:
        problem = problem.replace(**_random_stock(rng, problem, operations))
    for _ in range(5 * (problem.lines is not None and seed % 5 != 4)):
        with contextlib.suppress(InputError):  # a crew may never be there when its line is
            return problem.replace(**_random_crews(rng, problem, operations))
    return problem


def _random_stock(rng, problem, operations):
    jobs, dated = plain_jobs(problem).values(), bool(problem.start_date)
    steps = {job.product["Product"]: job.on_lines for job in jobs}
    components = [
        {"Product": product, "Component": component, "Per piece": rng.quarters(0, 3)}
        | {"Step": rng.sometimes(0.4, rng.choice(numbers))}
        for product, numbers in steps.items()
        for component in rng.choices("XY", k=rng.randint(0, 3))
    ]
    deliveries = [
        {"Component": rng.choice("XY"), "Quantity": rng.quarters(0, operations)}
        | {"Date": rng.sometimes(0.7, rng.moment(dated, 1 + operations / 3))}
        for _ in range(rng.randint(0, 5))
    ]
    lead = rng.sometimes(0.8, rng.quarters(0, operations / 2))
    return {"components": table(components), "deliveries": table(deliveries), "lead_days": lead}


def _random_crews(rng, problem, operations):
    def staffed(rows, chance):
        cells = [
            [
                rng.sometimes(chance, rng.choice(["Hands", "Hands", "Setters"])),
                rng.sometimes(chance, rng.choice([0, 0.5, 0.5, 0.5, 1])),
                rng.sometimes(chance / 2, "Setters"),
            ]
            for _ in range(len(rows))
        ]
        columns = ["Crew", "Crew needed", "Setup crew"]
        return rows.join(pd.DataFrame(cells, rows.index, columns, dtype=object))

    sizes = {"Hands": rng.choice([1, 1, 1.5, 2]), "Setters": rng.choice([1, 1, 2])}
    hours = _random_hours(rng, [*sizes], bool(problem.start_date), 1 + operations / 3)
    stops = [row for row in records(hours["exceptions"]) if "Line" in row]
    found = {
        "crews": table({"Crew": crew, "Size": size} for crew, size in sizes.items()),
        "lines": staffed(problem.lines, 0.85),
        "shifts": [*problem.shifts, *(shift for shift in hours["shifts"] if shift[3])],
        "exceptions": table(records(problem.exceptions) + stops),
    }
    if problem.routes is not None and not any(row.get("Lines") for row in records(problem.orders)):
        found["routes"] = staffed(problem.routes, 0.3)
    return found


def pinned_shops(seed, operations=5, objective=None, tight=True):
    """A shop with up to half its steps pinned at random, so that many pins cannot be kept."""
    rng, make = Dice(seed), crewed_shops if seed % 3 == 2 else job_shops
    problem = make(seed, operations, objective, orders=True, tight=tight)
    jobs, names = plain_jobs(problem), [row["names"] for row in plain_lines(problem).values()]
    steps = [(name, step) for name, job in jobs.items() for step in job.steps]
    pins = [
        {
            "Order": name,
            "Step": step.number,
            "Line": rng.sometimes(0.6, rng.choice(rng.choice(names))),
            "Start": rng.sometimes(0.8, rng.moment(bool(problem.start_date), operations / 4)),
        }
        for name, step in rng.sample(steps, (len(steps) + 1) // 2)
    ]
    return problem.replace(pins=table(pins), allow_returns=True)
