"""The action that dates a new order."""

import datetime as dt
import math
from contextlib import suppress
from dataclasses import dataclass

import xlwings as xw

import pcsched
from pcsched import Plan, Problem, Promise, Result
from pcsched.model.problem import checked, masters_of
from pcsched.result import OnProgress
from pcsched.wording import figure, listed
from pcsched_xl import sheets
from pcsched_xl.actions.planning import searched
from pcsched_xl.actions.running import CLICK, Options, Outcome, Run, reading
from pcsched_xl.notices import Cell, Place, Refusal
from pcsched_xl.reading.parsing.labels import Directory, parse_name
from pcsched_xl.reading.parsing.numbers import parse_number
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, quote
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.promises import goods, read_form, write_answer
from pcsched_xl.sheets.words import moment, when


@dataclass(frozen=True)
class Enquiry:
    """`search` is there if the workbook had no plan. Without `promise`, it found none.

    Once it is added to the book, it has the name of its `order` and is `due` at an hour.
    """

    product: str
    quantity: float
    promise: Promise | None
    search: Result | None
    order: str | None = None
    due: float | None = None


def promise(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Enquiry]:
    """Find the earliest date for a new order. The plan and the Orders table stay as they are."""
    with reading(book, options) as run:
        return enquire(book, run, progress)


def enquire(book: xw.Book, run: Run, progress: OnProgress | None) -> Outcome[Enquiry]:
    problem, search = run.inputs.problem, None
    if problem.orders is None:
        raise Refusal("A date for a new order needs an Orders table, and there is none.")
    product, quantity = _asked(book, problem, run.options)
    plan: Plan | None = pcsched.score(problem, run.start)
    if not run.stored:
        search = searched(run, run.solve(progress))
        plan = search.value.plan
    elif plan and (plan.violations or plan.cut or _misses_more_pins(problem, plan)):
        inputs = "orders" if plan.violations or plan.cut else "pins"
        raise Refusal(
            f"The plan in the workbook does not fit the {inputs} as they stand. "
            "Click Re-plan, or run pcsched replan, and then ask again."
        )
    run = run.telling(plan)
    found = pcsched.earliest_date(problem, plan, product, quantity) if plan else None
    enquiry = Enquiry(product, quantity, found, search.value if search else None)
    answer = _answer(problem, product, quantity, found)
    if plan and found and found.plan:
        answer += _to_buy(Account(problem, plan, run.inputs.units), found.plan)

    def write(to: xw.Book) -> None:
        if search:
            search.write_sheets(to)
        elif plan and read_form(to) is None:
            sheets.write_check(to, run.inputs, plan.genes, plan)
        write_answer(to, [product, quantity, deadline_for(problem, enquiry)], answer)

    return run.outcome(enquiry, answer, write, ok=found is not None and found.plan is not None)


def deadline_for(problem: Problem, enquiry: Enquiry) -> dt.date | float | None:
    """The promised date as a Deadline is typed. What comes from stock is due today."""
    found = enquiry.promise
    if found is None or found.finish is None:
        return None
    hour = _next_minute(found.finish)
    if found.from_stock >= enquiry.quantity:
        hour = 24 * (found.finish // 24 + 1)
    if (at := moment(problem, hour)) is None:
        return math.ceil(hour / 24 * 1e6 - 1e-3) / 1e6
    return at if hour % 24 else at.date() - dt.timedelta(days=1)


def _next_minute(hour: float) -> float:
    return math.ceil(60 * hour - 1e-3) / 60


def _misses_more_pins(problem: Problem, plan: Plan) -> bool:
    """Than when it was made. A re-plan would then move the work that a date rests on."""
    return len(plan.missed_pins) > (problem.last_plan.missed_pins if problem.last_plan else 0)


def _asked(book: xw.Book, problem: Problem, options: Options) -> tuple[str, float]:
    """The product and the quantity, from the options or else from the Promises sheet."""
    typed: list[object] = [options.product, options.quantity]
    places = [Place(), Place()]
    if options.product is None:
        if (form := read_form(book)) is None:
            raise Refusal(
                "Click Optimise first. Then type the new order's product and quantity in the "
                "yellow cells of the Promises sheet."
            )
        typed = [form.product, form.quantity]
        places = [Place(Cell(form.sheet, form.cell(field))) for field in ("product", "quantity")]
    faulty = masters_of(problem).names  # the library says what is wrong with these
    faults, products = [], Directory([*checked(problem).products["Product"], *faulty])
    name, quantity = "" if is_blank(typed[0]) else parse_name(typed[0]), 0.0
    if name not in products:
        what = f"{quote(name)} is not in the product table." if name else "Type the product."
        faults.append(places[0].notice(what))
    elif products.spell(name) not in faulty and not _has_work(problem, products.spell(name)):
        what = (
            f"Only the orders for {quote(name)} say how long it takes. For a new order, give it "
            "its Labour and Lines in the product table, or rows of its own in Routes."
        )
        faults.append(places[0].notice(what))
    with suppress(Unreadable):
        quantity = 0.0 if is_blank(typed[1]) else parse_number(typed[1], ".")
    if not quantity > 0:
        faults.append(places[1].notice("The quantity must be a number above 0, such as 2500."))
    if faults:
        raise Refusal(faults)
    return products.spell(name), quantity


def _has_work(problem: Problem, product: str) -> bool:
    """Whether the product table or a product's route has it. The library checks their times."""
    routes = problem.routes
    if routes is not None and "Order" in routes:
        routes = routes[routes["Order"].isna()]
    tables = (table for table in (problem.products, routes) if table is not None)
    return any(product in set(table.get("Product", ())) for table in tables)


def _answer(problem: Problem, product: str, quantity: float, found: Promise | None) -> str:
    what = goods(product, quantity)
    if found is None:
        return f"{what} cannot be promised: no plan was found for the orders that there are."
    if found.finish is None:
        return f"{what} cannot be promised. {found.reason}"
    if found.from_stock >= quantity:
        return f"{what} can be had at once, from stock."
    ready = when(problem, _next_minute(found.finish))
    stock = f" {figure(found.from_stock)} come from stock." * bool(found.from_stock)
    return (
        f"{what} can be ready on {ready}, and no firm order misses a "
        f"deadline or gets any further behind for it.{stock}"
    )


def _to_buy(today: Account, promised: Plan) -> str:
    """What the date counts on, beyond what the plan already does."""
    before, after = (
        dict(zip(plan.components["Component"], plan.components["Short"], strict=True))
        for plan in (today.plan, promised)
    )
    more = {name: short - before.get(name, 0) for name, short in after.items()}
    goods = [today.goods(name, quantity) for name, quantity in more.items() if quantity > 1e-6]
    return f" That counts on buying a further {listed(goods)}." * bool(goods)
