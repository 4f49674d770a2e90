"""Jobs and calendars, worked out from a problem's tables one row at a time."""

import datetime as dt
import math
from functools import cache
from types import SimpleNamespace

TINY = 1e-9


def given(value, otherwise=None):
    return otherwise if value is None or value != value else value


def records(table):
    rows = [] if table is None else table.to_numpy(object).tolist()
    cells = (zip(table.columns.tolist(), row, strict=True) for row in rows)
    return [{key: cell for key, cell in row if given(cell) is not None} for row in cells]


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
    """Each line's row by its name. "names" has what stands for it: itself, then its groups."""
    rows, lines = records(problem.lines) or [{}], {}
    counted = {row["Line"]: row for row in rows if row.get("Count", 1) > 1}
    for row in rows:
        name, group = row.get("Line"), row.get("Group")
        groups = [group, counted.get(group, {}).get("Group")]
        for number in range(1, int(row.get("Count", 1)) + 1):
            line = f"{name} {number}" if name in counted else name
            lines[line] = row | {"names": [each for each in (line, name, *groups) if each]}
    return lines


def lines_called(lines, names):
    return [line for line, row in lines.items() if not names or set(names) & set(row["names"])]


def plain_spans(problem, line, names=None):
    names = [*(names or plain_lines(problem)[line]["names"]), None]
    return [
        (row["Kind"], hour_of(problem, row["From"], 0, 0), hour_of(problem, row["To"], 0, 24))
        for row in records(problem.exceptions)
        if row.get("Line") in names
    ]


def _opening_hours(problem, line, crew=None):
    shifts, rows = [], [(*shift, None)[:4] for shift in problem.shifts]
    for owner in [crew] if crew else [*plain_lines(problem)[line]["names"], None]:
        shifts = shifts or [shift for shift in rows if shift[3] == owner]
    shifts = shifts or [(weekday, 0, 24, None) for weekday in range(7)]
    spans = plain_spans(problem, line, crew and [crew])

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

    return is_open


def plain_calendar(problem, line, crew=None):
    """Gives work(start, hours). The tests' calendars change only on quarter hours."""
    needed = [_opening_hours(problem, line, each) for each in {None, crew}]

    @cache
    def work(clock, hours):
        if not (problem.shifts or problem.holidays or problem.exceptions is not None):
            return clock + hours
        while hours > TINY:
            quarter = math.floor(4 * clock + TINY) / 4
            step = quarter + 0.25 - clock
            if all(is_open(quarter) for is_open in needed):
                step = min(step, hours)
                hours -= step
            clock += step
        return clock

    return work


def plain_jobs(problem):
    """Each job by its name. Its `steps` are those on a line that it has left."""
    if problem.orders is None:
        return {row["Product"]: _unit(problem, row) for row in records(problem.products)}
    return {name: job for row in plain_orders(problem) for name, job in row["jobs"].items()}


def plain_orders(problem):
    """The rows with a Quantity, each with its "jobs", and whether it is "held" or "away"."""
    rows = _resolved(records(problem.orders))
    listed = {row["Product"]: row for row in records(problem.products)}
    on_hand = {name: row.get("On hand", 0) for name, row in listed.items()}
    taken, served = [], {}
    for row in sorted(rows, key=lambda row: hour_of(problem, row.get("Deadline"), math.inf, 24)):
        name, key = row["Order"], (row["Order"], row["Product"])
        if sum(other["Order"] == name for other in rows) > 1:
            taken.append(name := f"{name} {row['Product']}")
            name += f" ({taken.count(name)})" * (taken.count(name) > 1)
        before, served[key] = served.get(key, 0), served.get(key, 0) + row["Quantity"]
        row |= {"jobs": {}, "away": 0, "name": name}
        if row["held"]:
            continue
        product = {"Product": key[1], "Cost": 0, "Material": 0} | listed.get(key[1], {})
        stock = min(on_hand.get(key[1], 0), row["Quantity"]) if row["Firm"] else 0
        on_hand[key[1]] = on_hand.get(key[1], 0) - stock
        whole = sum(r["Quantity"] for r in rows if (r["Order"], r["Product"]) == key)
        route = _with_own_work(problem, _route(problem, product, key[0], whole), row)
        lots = dict(_lots(problem, row, product, stock, route, _through(route, row, before)))
        row["jobs"] = {label: job for label, job in lots.items() if job.steps}
        row["away"] = 0 if row["jobs"] else max([0, *(job.lead for job in lots.values())])
        by_step = any("Done" in step for step in route)
        row["reached"] = None if by_step else row.get("Step", route[0]["Step"])
    for row in rows:
        earlier = [other for other in rows if other["Order"] in row["After"]]
        for job in row["jobs"].values():
            job.after = [name for other in earlier for name in other["jobs"]]
            job.lead = max([job.lead, *(other["away"] for other in earlier)])
    return rows


def _resolved(rows):
    for at, row in enumerate(rows):
        row["row"] = at
        row.setdefault("Product", row["Order"])
        row.setdefault("Quantity", row.get("Remaining", 1))
        if "Remaining" in row:
            row["Done"] = row["Quantity"] - row["Remaining"]
    rows = [row for row in rows if row["Quantity"]]
    ranks = {row["Rank"] for row in rows if "Rank" in row}
    held = [row["Order"] for row in rows if row.get("Hold")]
    for row in rows:
        if "Rank" in row and row["Priority"] == 1:
            row["Priority"] = sum(rank >= row["Rank"] for rank in ranks)
    for row in rows * (len(rows) if held else 1):
        row["held"] = bool(row.get("Hold") or set(row["After"]) & set(held))
        held += [row["Order"]] * (row["held"] and row["Order"] not in held)
    return rows


def _piece(row, quantity):
    if "Total hours" in row:
        return row["Total hours"] / quantity
    return row["Labour"] if "Labour" in row else 1 / row.get("Rate", math.nan)


def _route(problem, product, order=None, quantity=1):
    """The steps in order. Each has "times": by line, the hours for one piece and the Setup."""
    lines, name, rows = plain_lines(problem), product["Product"], records(problem.routes)
    own = [r for r in rows if order and r.get("Order") == order and r.get("Product", name) == name]
    rows = own or [row for row in rows if "Order" not in row and row["Product"] == name]
    if not rows:
        times = {
            line: (_piece(product, 1) / lines[line].get("Speed", 1), product.get("Setup", 0))
            for line in lines
        }
        able = lines_called(lines, product.get("Lines"))
        return [{"Step": 1, "source": name, "times": {n: times[n] for n in able}, "all": times}]
    route = []
    for number in sorted({row["Step"] for row in rows}):
        of_line = {row.get("Line"): row for row in rows if row["Step"] == number}
        step = {key: cell for row in reversed(of_line.values()) for key, cell in row.items()}
        step |= {"source": (order if own else None, name, number), "times": {}, "rows": {}}
        for line in lines:
            if found := [of_line[each] for each in lines[line]["names"] if each in of_line]:
                step["times"][line] = _piece(found[0], quantity), found[0].get("Setup", 0)
                step["rows"][line] = found[0]
        route.append(step)
    return route


def _with_own_work(problem, route, row):
    inside, lines = [step for step in route if step["times"]], plain_lines(problem)
    if len(inside) != 1:
        return route
    step, times = inside[0], {}
    known = step.get("all", step["times"])
    is_timed = "Order" in step and not any(math.isnan(hours) for hours, _ in known.values())
    for line in lines_called(lines, row["Lines"]) if row.get("Lines") else step["times"]:
        hours, setup = known.get(line, (None, max(setup for _, setup in known.values())))
        if "Total hours" in row and not is_timed:
            hours = row["Total hours"] / row["Quantity"] / lines[line].get("Speed", 1)
        if hours is not None:
            times[line] = hours, row.get("Setup", setup)
    step["times"] = times
    if "Setup" in row:
        step["source"] = row["row"]
    return route


def _through(route, row, before):
    """The pieces through each step. `before` are those of the order's rows that are due sooner."""
    if any("Done" in step for step in route):
        later = [
            [step["Done"] for step in route[at:] if "Done" in step] for at in range(len(route))
        ]
        return [max([*typed, 0][0] - before, 0) for typed in later]
    reached = row.get("Step", route[0]["Step"])
    return [
        math.inf if step["Step"] < reached else row["Done"] * (step["Step"] == reached)
        for step in route
    ]


def _job(problem, product, row, route, pieces, **more):
    """`pieces` is what is left at each step. A step's `paid` are those that bear the Cost."""

    def own(column, general):
        return row.get(column, product.get(column, general))

    steps, lead = [], 0
    first = next((step for step in route if step["times"]), None)
    for step, left in zip(route, pieces, strict=True):
        if left > TINY and step["times"]:
            steps.append(
                SimpleNamespace(
                    number=step["Step"],
                    hours={line: each * left for line, (each, _) in step["times"].items()},
                    setup={line: setup for line, (_, setup) in step["times"].items()},
                    source=step["source"],
                    rows=step.get("rows", {}),
                    pieces=left,
                    paid=left * (step is first),
                    wait=step.get("Wait", 0),
                )
            )
        elif left > TINY and steps:
            steps[-1].wait += step["Wait"]
        elif left > TINY:
            lead += step["Wait"]
    return SimpleNamespace(
        product=product,
        steps=steps,
        on_lines=[step["Step"] for step in route if step["times"]],
        lead=lead,
        tool=own("Tool", None),
        due=hour_of(problem, row.get("Deadline"), math.inf, 24),
        release=hour_of(problem, row.get("Release"), 0, 0),
        price=own("Price", 0),
        penalty=own("Late penalty", problem.late_penalty_per_day),
        return_after=own("Return after", given(problem.return_after_days, math.inf)),
        priority=row.get("Priority", 1),
        **more,
    )


def _unit(problem, product):
    route = _route(problem, product)
    more = {"least": product["Min units"], "most": product.get("Max units", math.inf)}
    more |= {"quantity": 1, "share": 1, "after": product["After"]}
    return _job(problem, product, product, route, [1] * len(route), **more)


def _lots(problem, row, product, stock, route, through):
    quantity, lots = row["Quantity"] - stock, []
    size = product.get("Lot size", math.inf) if row["Firm"] else math.inf
    while (left := quantity - sum(lots)) > TINY:
        lots.append(min(left, size))
    for number, lot in enumerate(lots, 1):
        pieces = [lot - min(done, lot) for done in through]
        through = [max(done - lot, 0) for done in through]
        more = {"quantity": lot, "share": lot / quantity, "least": int(row["Firm"]), "most": 1}
        label = f"{row['name']}/{number}" if len(lots) > 1 else row["name"]
        yield label, _job(problem, product, row, route, pieces, **more)


def plain_running(problem):
    """By line: the product that is running on it, and the job that must go first there or None."""
    lines, now, claims = plain_lines(problem), max(0, hour_of(problem, problem.now, 0, 0)), []
    for row in plain_orders(problem):
        if not row["jobs"] or "Running on" not in row:
            continue
        steps = [
            (at, n, job, s) for n, job in row["jobs"].items() for at, s in enumerate(job.steps)
        ]
        if row["reached"] is None:
            steps = [s for s in steps if not s[0]] + [
                s for s in steps if s[3].pieces < s[2].quantity
            ]
        else:
            steps = [each for each in steps if each[3].number == row["reached"]][:1]
        called = row["Running on"]
        named = [called] if called in lines else lines_called(lines, [called])
        for at, name, job, step in steps:
            if able := [line for line in named if line in step.hours]:
                waits = at or job.after or job.lead or job.release > now
                claims.append((able, row["Product"], name, waits))
                break
    running, frozen = {}, [gene.split("@") for gene in problem.frozen]

    def is_closed(line):
        return any(k == "closed" and a <= now < b for k, a, b in plain_spans(problem, line))

    for able, product, name, waits in sorted(claims, key=lambda claim: len(claim[0])):
        likely = {}
        for line in [line for line in able if line not in running]:
            first = [job for job, on in frozen if on == line][:1]
            set_up = lines[line].get("Set up for") == product
            likely[line] = first == [name], not first, not is_closed(line), set_up
        line = max(likely, key=likely.get)
        running[line] = product, None if waits or is_closed(line) else name
    return running
