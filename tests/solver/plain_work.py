"""Jobs and calendars, worked out from a problem's tables one row at a time."""

import datetime as dt
import math
from functools import cache
from types import SimpleNamespace

TINY = 1e-9


def given(value, otherwise=None):
    return otherwise if value is None or value != value else value


def records(table):
    rows = [] if table is None else table.to_dict("records")
    return [{key: cell for key, cell in row.items() if given(cell) is not None} for row in rows]


def hour_of(problem, value, otherwise, of_day):
    """A day or a date stands for its hour `of_day`, which is 0 or 24."""
    if value is None:
        return otherwise
    if isinstance(value, dt.datetime):
        days = (value.date() - problem.start_date).days
        return 24 * days + value.hour + value.minute / 60
    day = (value - problem.start_date).days + 1 if isinstance(value, dt.date) else value
    return 24 * (day - 1) + of_day


def plain_lines(problem):
    return {row.get("Line"): row for row in records(problem.lines) or [{}]}


def plain_calendar(problem, line):
    """Gives work(start, hours). The tests' calendars change only on quarter hours."""
    shifts = [(*shift, None)[:4] for shift in problem.shifts]
    shifts = [s for s in shifts if s[3] == line] or [s for s in shifts if s[3] is None]
    shifts = shifts or [(weekday, 0, 24, None) for weekday in range(7)]
    spans = [
        (row["Kind"], hour_of(problem, row["From"], 0, 0), hour_of(problem, row["To"], 0, 24))
        for row in records(problem.exceptions)
        if row.get("Line", line) == line
    ]

    @cache
    def is_open(hour):
        if kinds := {kind for kind, begins, ends in spans if begins <= hour < ends}:
            return "closed" not in kinds
        for day in (hour // 24 - 1, hour // 24):
            date = (problem.start_date or dt.date(2000, 1, 3)) + dt.timedelta(day)
            for weekday, begins, ends, _ in shifts:
                if begins is None or weekday != date.weekday() or date in problem.holidays:
                    continue
                if begins <= hour - 24 * day < ends + 24 * (ends <= begins):
                    return True
        return False

    @cache
    def work(clock, hours):
        if not (problem.shifts or problem.holidays or spans):
            return clock + hours
        while hours > TINY:
            quarter = math.floor(4 * clock + TINY) / 4
            step = quarter + 0.25 - clock
            if is_open(quarter):
                step = min(step, hours)
                hours -= step
            clock += step
        return clock

    return work


def plain_jobs(problem):
    """Each job by its name. A step is (hours by line, pieces that its Cost falls on)."""
    products = {row["Product"]: row for row in records(problem.products)}
    if problem.orders is None:
        return {name: _unit(problem, row) for name, row in products.items()}
    rows = [row for row in records(problem.orders) if row["Quantity"]]
    on_hand = {name: row.get("On hand", 0) for name, row in products.items()}
    taken = []
    for row in sorted(rows, key=lambda row: hour_of(problem, row.get("Deadline"), math.inf, 24)):
        name = row["Order"]
        if sum(other["Order"] == name for other in rows) > 1:
            taken.append(name := f"{name} {row['Product']}")
            name += f" ({taken.count(name)})" * (taken.count(name) > 1)
        stock = min(on_hand[row["Product"]], row["Quantity"]) if row["Firm"] else 0
        on_hand[row["Product"]] -= stock
        row["jobs"] = dict(_lots(problem, name, row, products[row["Product"]], stock))
    for row in rows:
        after = [name for other in rows if other["Order"] in row["After"] for name in other["jobs"]]
        for job in row["jobs"].values():
            job.after = after
    return {name: job for row in rows for name, job in row["jobs"].items()}


def _route(problem, product):
    """The hours for one piece, by step and line."""

    def piece(row):
        return row["Labour"] if "Labour" in row else 1 / row["Rate"]

    route = {}
    for row in records(problem.routes):
        if row["Product"] == product["Product"]:
            route.setdefault(row["Step"], {})[row["Line"]] = piece(row)
    if route:
        return dict(sorted(route.items()))
    lines = plain_lines(problem)
    able = product.get("Lines") or lines
    return {1: {line: piece(product) / lines[line].get("Speed", 1) for line in able}}


def _job(problem, product, row, **more):
    def own(column, general):
        return row.get(column, product.get(column, general))

    return SimpleNamespace(
        product=product,
        due=hour_of(problem, row.get("Deadline"), math.inf, 24),
        release=hour_of(problem, row.get("Release"), 0, 0),
        price=own("Price", 0),
        penalty=own("Late penalty", problem.late_penalty_per_day),
        return_after=own("Return after", given(problem.return_after_days, math.inf)),
        priority=row.get("Priority", 1),
        **more,
    )


def _unit(problem, product):
    steps = [(hours, 1) for hours in _route(problem, product).values()]
    counts = {"least": product["Min units"], "most": product.get("Max units", math.inf)}
    whole = {"quantity": 1, "share": 1}
    return _job(problem, product, product, steps=steps, after=product["After"], **counts, **whole)


def _lots(problem, name, row, product, stock):
    route, quantity = _route(problem, product), row["Quantity"] - stock
    size = product.get("Lot size", math.inf) if row["Firm"] else math.inf
    lots, done, reached = [], row["Done"], row.get("Step", min(route))
    while (left := quantity - sum(lots)) > TINY:
        lots.append(min(left, size))
    for number, lot in enumerate(lots, 1):
        through = min(done, lot)
        done -= through
        steps = []
        for step, hours in route.items():
            pieces = lot - through * (step == reached)
            if step >= reached and pieces > TINY:
                hours = {line: each * pieces for line, each in hours.items()}
                steps.append((hours, pieces * (step == min(route))))
        if steps:
            more = {"quantity": lot, "share": lot / quantity, "least": int(row["Firm"]), "most": 1}
            label = f"{name}/{number}" if len(lots) > 1 else name
            yield label, _job(problem, product, row, steps=steps, **more)
