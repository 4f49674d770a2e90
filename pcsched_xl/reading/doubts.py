"""Questions about what was read: priorities, steps, what is counted, and results past belief."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from pcsched import Problem
from pcsched.model.calendar import WEEK, closing_hours, opening_hours, worked_in
from pcsched.model.problem import checked
from pcsched.wording import figure, listed
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.content import Content, content_of
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.words import goods_of, header_key
from pcsched_xl.reading.order_book import for_a_piece
from pcsched_xl.reading.parsing.languages import fold
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.parsing.values import GRADES, urgency
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.units import COUNTS, is_per_lot, other_units

Tables = Mapping[str, Table]

TIMES = ("Labour", "Rate", "Total hours")
_USUAL_GOODS = (
    "piece",
    "case",
    "kg",
    "litre",
    "box",
    "boxe",
    "bottle",
    "pack",
    "tin",
    "can",
    "jar",
    "bag",
)
_WEIGHTS = {("t", "kg"): "1000", ("kg", "t"): "1/1000"}
_HIGH_IS_URGENT = re.compile(
    r"weight|\b(high|larg|great|bigg)\w*\W+(\w+\W+){0,3}(urgent|first|imp)"
)
_SAYS_ITS_TOP = re.compile(r"\b([2-9]|[1-9]\d+)\W*(is )?(the )?(high|most|top|urgent|first)")
_PAYROLL = re.compile("(head(count|s)|fte|employees|staff)$")
_LONGEST_WEEK = 60  # hours that the same people may work
_MANY_TIMES = 5
_YEAR = 365 * 24


def ask_of_tables(tables: Tables, findings: Findings) -> None:
    if orders := tables.get("Orders"):
        _priority(orders, findings)
        _goods(tables, findings)
        _own_times(orders, tables.get("Products"), findings)
    if routes := tables.get("Routes"):
        _alternatives(routes, tables.get("Lines"), findings)


def _priority(orders: Table, findings: Findings) -> None:
    layout, at = orders.layout, orders.positions.get("Priority")
    values = [value for value in orders.column("Priority") if value is not None]
    if at is None or layout.is_ours(at) or not layout.is_fresh(at) or len(set(values)) < 2:
        return
    header, cells = layout.name(at), layout.cells(at)
    says = _HIGH_IS_URGENT.search(header.casefold()) or _SAYS_ITS_TOP.search(header.casefold())
    if grades := sorted({fold(header_text(cell)) for cell in cells} & GRADES.keys()):
        text = f"In {quote(header)}, {grades[0].upper()} was taken as the most urgent. Is it?"
        findings.ask(layout.question(at, text, "Priority", "Carry"))
    if says or content_of([cell for cell in cells if not urgency(cell)]) is not Content.NUMBERS:
        return
    text = f"In {quote(header)}, a higher number was taken as more urgent."
    # Few orders of a large book are urgent, so the number that most of them have is not that one.
    if len(values) >= 20 and values.count(min(values)) >= 0.75 * len(values):
        if not layout.rule(at):
            findings.warn(layout.place(at), f"{text} If it is not, read it as Rank, in Columns.")
    else:
        text += " Is it? If the lowest comes first, it is Rank."
        findings.ask(layout.question(at, text, "Rank", "Priority", is_grave=True))


def _goods(tables: Tables, findings: Findings) -> None:
    """Orders, times and stock must all count the same thing."""
    columns = [
        (table.layout, at, name, goods_of(table.layout.name(at), name))
        for table in (tables[each] for each in ("Orders", "Products", "Routes") if each in tables)
        for name in COUNTS
        if any(table.columns.get(name, ()))
        and not is_per_lot(table.layout.name(at := table.positions[name]))
    ]
    named = [column for column in columns if column[3]]
    if not named or any(layout.is_confirmed(at) for layout, at, *_ in named):
        return
    layout, at, name, goods = named[0]
    other, place, _, others = next((each for each in named if each[3] != goods), named[0])
    if others != goods or (len(named) == 1 and goods not in _USUAL_GOODS):
        text = f'{quote(other.name(place))} of {other.shape.name} in "{others}". Are they the same?'
        text = text if others != goods else "no other column says so. Do they all?"
        factor = _WEIGHTS.get((goods, others))
        text = f'{quote(layout.name(at))} counts in "{goods}", but {text} If not, say what to '
        text += f"multiply it by, as in {name} (x {factor or 12})."
        answers = [f"{name} (x {factor})"] if factor else []
        findings.ask(layout.question(at, text, *answers, is_grave=True))


def _own_times(orders: Table, products: Table | None, findings: Findings) -> None:
    """A product's time may have been drawn from its orders before their unit was put right."""
    own = dict(zip(orders.column("Product"), for_a_piece(orders, "Total hours"), strict=True))
    for row, time in enumerate(products.column("Labour") if products else ()):
        other = products and own.get(name := products.columns["Product"][row])
        if products and time and other and max(time / other, other / time) > _MANY_TIMES:
            message = (
                f"One {name} takes {figure(time)} h here, but {figure(other)} h by its order's own "
                "hours. Promise, and any order with no hours, go by this one."
            )
            findings.warn(products.place(row, "Labour"), message)
            return


def _alternatives(routes: Table, lines: Table | None, findings: Findings) -> None:
    """Rows of one step are a choice of lines. Lines that can stand in for each other are alike."""
    layout, rows = routes.layout, defaultdict(list)
    keys = zip(*map(routes.column, ("Order", "Product", "Step")), strict=True)
    for row, key in enumerate(keys):
        rows[key].append(row)
    groups = dict(zip(lines.column("Line"), lines.column("Group"), strict=True)) if lines else {}
    names, steps = routes.column("Line"), defaultdict(set)
    times = [a or b or c for a, b, c in zip(*map(routes.column, TIMES), strict=True)]
    for order, product, step in rows:
        steps[order, product].add(step)
    has_steps, told = any(len(each) > 1 for each in steps.values()), routes.column("Description")
    for (order, product, _), choice in rows.items():
        if len(choice) == 1:
            continue
        kinds = {groups.get(names[row]) or _stem(names[row] or "") for row in choice}
        figures = [times[row] for row in choice if times[row]] or [1]
        if has_steps:  # then the rows of one step are a choice, unless they are different work
            is_odd = len(kinds) > 1 and len({told[row] for row in choice} - {None}) > 1
        else:
            is_odd = bool(order) or len(kinds) > 1 or max(figures) > 3 * min(figures)
        if is_odd:
            at, which = layout.columns["Line"], listed([str(names[row]) for row in choice])
            text = f"{which} were taken as a choice of lines for {order or product}, so only one "
            text += "is planned."
            if not (layout.is_ours(at) or any("no" in each for each in layout.leave_out.values())):
                text += " Are they steps, each done in turn?"
                findings.ask(layout.question(at, text, "Line (steps)", is_grave=True))
            elif order and not any(routes.column("Step")):
                message = f"{text} If they are steps, each needs its number under Step."
                findings.warn(routes.place(choice[1], "Order"), message)
            return


def _stem(line: str) -> str:
    """ "Press" of "Press 2" and "Press B"."""
    return header_key(re.sub(r"\d.*|[ _-]\w$|^\w$", "", line))


def ask_of_hours(
    problem: Problem, tables: Tables, findings: Findings, *, may_refuse: bool = False
) -> None:
    """One order that outlasts every deadline many times over has its time in the wrong unit."""
    found, orders = checked(problem), tables.get("Orders")
    work, start = found.work, problem.start_date
    if orders is None or found.orders is None or not len(work.job):
        return
    least = np.minimum.reduceat(work.modes.hours, work.first_mode[:-1])
    job = int(np.bincount(work.job, least).argmax())
    hours, row = float(least[work.job == job].sum()), int(work.row[work.first[job]])
    now = opening_hours([problem.now], start)[0]
    due = closing_hours(found.orders["Deadline"], start)
    due = due[np.isfinite(due) & (due > now)]
    ends = np.array([now, max(due.max(), now + 24) if len(due) else now + _YEAR / _MANY_TIMES])
    spans = (np.diff(worked_in(each, ends))[0] for each in found.calendars)
    open_hours = max(*spans, 8.0)
    if hours <= _MANY_TIMES * open_hours:
        return
    table, name = _source_of_time(found.orders["Order"][row], found.orders["Product"][row], tables)
    layout, at = table.layout, table.positions[name]
    text = f"By {quote(layout.name(at))}, {work.jobs[job]} alone takes {figure(round(hours))} hours"
    if len(due):
        text += f", and a line is open for {figure(round(open_hours))} before the last deadline"
    weekly = max(each.weekly if each else WEEK for each in found.calendars)
    if start and may_refuse and hours * WEEK / weekly > 24 * (dt.date.max - start).days:
        message = f"{text}. That is thousands of years: check its quantity, and this column's unit."
        findings.error(layout.place(at), message)
    elif layout.is_ours(at) or layout.is_confirmed(at):
        findings.warn(layout.place(at), f"{text}. Check its quantity, and this column's unit.")
    else:
        text += ". Is the unit right, and is the time for as many pieces as was taken?"
        column = next((each for each, ats in layout.found.items() if at in ats), name)
        answers = other_units(column, layout.shape.name)
        findings.ask(layout.question(at, text, *answers, is_grave=True))


def ask_of_crews(problem: Problem, tables: Tables, findings: Findings) -> None:
    """A headcount may be of all shifts together, but Size is how many are there at one time."""
    found, crews = checked(problem), tables.get("Crews")
    if crews is None:
        return
    layout, at = crews.layout, crews.positions["Size"]
    of_lines = max(each.weekly if each else 0 for each in found.calendars)
    for name, size, own in zip(
        found.crews.names, found.crews.size, found.crews.calendars, strict=True
    ):
        weekly = own.weekly if own and own.weekly < WEEK else of_lines
        if size > 1 and weekly > _LONGEST_WEEK and _PAYROLL.search(header_key(layout.name(at))):
            text = (
                f"By {quote(layout.name(at))}, {figure(size)} of {name} are there at one time, for "
                f"{figure(weekly)} hours a week. Are they? If that is all shifts together, divide "
                "it, as in Size (x 1/2)."
            )
            findings.ask(layout.question(at, text, "Size (x 1/2)", "Size (x 1/3)", is_grave=True))
            return


def _source_of_time(order: str, product: str, tables: Tables) -> tuple[Table, str]:
    """The table and column that an order's hours come from."""
    for title, key, owner in (
        ("Routes", "Order", order),
        ("Orders", "Order", order),
        ("Routes", "Product", product),
        ("Products", "Product", product),
    ):
        table = tables.get(title)
        for name in TIMES if table else ():
            if table and any(
                value and each == owner
                for each, value in zip(table.column(key), table.column(name), strict=True)
            ):
                return table, name
    return tables["Orders"], next(iter(tables["Orders"].positions))
