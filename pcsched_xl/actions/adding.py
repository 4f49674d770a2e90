"""The action that puts a promised order into the book, and into the plan."""

import datetime as dt
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import xlwings as xw

import pcsched
from pcsched import InputError, Plan, Problem, Promise
from pcsched.model.calendar import closing_hours
from pcsched.model.fields import ORDER_COLUMNS
from pcsched.model.genes import write_genes
from pcsched.model.problem import checked
from pcsched.result import OnProgress
from pcsched.scoring.plan import read_chromosome
from pcsched.wording import figure, listed
from pcsched_xl.actions.amending import Amendment, amended
from pcsched_xl.actions.promising import Enquiry, deadline_for, enquire
from pcsched_xl.actions.running import CLICK, Options, Outcome, Run, reading
from pcsched_xl.notices import Cell, Place, Refusal
from pcsched_xl.own_table import ENTERED_HERE, ENTERED_IN
from pcsched_xl.reading.parsing.labels import parse_name
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, quote
from pcsched_xl.reading.parsing.values import parse_value, require_value
from pcsched_xl.sheets.promises import UNNAMED, Form, read_form
from pcsched_xl.sheets.words import deadline_text

_DEADLINE = next(field for field in ORDER_COLUMNS if field.name == "Deadline")
_SECOND = 1 / 3600


def add_order(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Enquiry]:
    """Add the new order with the date that was told as its deadline, if that can still be kept."""
    with reading(book, options, replacing=True) as run:
        problem, form = run.inputs.problem, read_form(book)
        asked = enquire(book, run, progress)
        enquiry, found = asked.value, asked.value.promise
        name = _name(problem, form, options)
        if found is None or found.finish is None:
            return _not_added(asked, "")
        deadline = _told(problem, form, options, enquiry) or deadline_for(problem, enquiry)
        due = float(closing_hours([deadline], problem.start_date)[0])
        if found.finish > due + _SECOND:
            late = f"It can no longer be ready by {deadline_text(problem, due)}. "
            return _not_added(asked, late, " If that will do, add it again.")
        cells = {"Order": name, "Product": enquiry.product, "Quantity": enquiry.quantity}
        cells |= {"Deadline": deadline, ENTERED_IN: ENTERED_HERE}
        row = pd.DataFrame([cells], dtype=object)
        plan = _plan_with(run, row, found, progress)
        headline = (
            f"Added {name}: {figure(enquiry.quantity)} of {enquiry.product}, due "
            f"{deadline_text(problem, due)}. It has its place in the plan. Enter it in your "
            "business system too; until then, each import keeps it."
        )
        change = Amendment("Orders", row, plan.genes, f"{name} was added.", append=True)
        return amended(run, replace(enquiry, order=name, due=due), headline, change)


def _not_added(asked: Outcome[Enquiry], why: str, advice: str = "") -> Outcome[Enquiry]:
    """The new answer is written, as Promise date writes it."""
    headline = f"The order was not added. {why}{asked.headline}{advice}"
    return replace(asked, headline=headline, ok=False, alerts=())


def _name(problem: Problem, form: Form | None, options: Options) -> str:
    """As typed, or else one that no order has or had in the last plan."""
    typed: object
    typed, place = options.name, Place(words="--name")
    if options.product is None and form:
        typed, place = form.name, Place(Cell(form.sheet, form.cell("name")))
    orders, last = checked(problem).orders, problem.last_plan
    assert orders is not None
    taken = {name.casefold() for name in (*orders["Order"], *problem.names) if name}
    if is_blank(typed) or typed == UNNAMED:
        taken |= {each.order.casefold() for each in (last.orders if last else ())}
        names = (f"Promised {number}" for number in itertools.count(1))
        return next(name for name in names if name.casefold() not in taken)
    try:
        require_value(typed)
        name = parse_name(typed)
    except Unreadable as error:
        raise Refusal([place.notice(f"The order's name {error}")]) from None
    if name.casefold() in taken:
        message = f"There is already an order {quote(name)}. Give this one another name, or none."
        raise Refusal([place.notice(message)])
    return name


def _told(
    problem: Problem, form: Form | None, options: Options, enquiry: Enquiry
) -> dt.date | float | None:
    """The deadline that was given, or that the Promises sheet has for this very enquiry."""
    typed: object
    typed, place = options.deadline, Place(words="--by")
    if typed is None and form:
        place, is_ours = Place(Cell(form.sheet, form.cell("deadline"))), options.product is None
        if form.answers(enquiry.product, enquiry.quantity) or (is_ours and not form.is_answered):
            typed = form.deadline
        elif is_ours and not is_blank(form.deadline):
            message = (
                "This date was found for another product or quantity. Click Promise date first, "
                "or clear it to take the earliest date."
            )
            raise Refusal([place.notice(message)])
    try:
        deadline: dt.date | float | None = _DEADLINE.check(parse_value(typed, _DEADLINE, Style()))
    except Unreadable as error:
        raise Refusal([place.notice(f"The deadline {error}")]) from None
    except ValueError as error:
        raise Refusal([place.notice(str(error))]) from None
    if isinstance(deadline, dt.date) and problem.start_date is None:
        raise Refusal([place.notice("The workbook has no StartDate, so give a day number.")])
    return deadline


def _plan_with(run: Run, row: pd.DataFrame, found: Promise, progress: OnProgress | None) -> Plan:
    """The plan that the promise was made on, with the order under its own name."""
    problem, promised = run.inputs.problem, found.plan
    assert problem.orders is not None and promised is not None  # noqa: PT018
    try:
        wider = problem.replace(
            orders=pd.concat([problem.orders.astype(object), row], ignore_index=True)
        )
    except InputError as error:  # the new row is in no table of the planner's yet
        raise Refusal(" ".join(fault.message for fault in error.faults)) from None
    work, before = checked(wider).work, checked(found.problem).work
    assert work.stock is not None and before.stock is not None  # noqa: PT018
    if np.allclose(work.stock, before.stock):
        return pcsched.score(
            wider, write_genes(read_chromosome(found.problem, promised.genes), work)
        )
    # Stock goes by deadline, so the order now takes some from a later one, which must make it up.
    settings, stop = run.inputs.settings, run.options.stop
    plan = pcsched.replan(wider, promised.genes, settings, progress=progress, stop=stop).result.plan
    assert promised.orders is not None
    harmed = ["an order"]
    if plan is not None and plan.orders is not None:
        orders = plan.orders
        allowed = np.fmax(
            orders["Due"].fillna(np.inf).to_numpy(), promised.orders["Finish"].to_numpy()
        )
        harmed = orders["Order"][orders["Firm"] & (orders["Finish"] > allowed + _SECOND)].tolist()
    if plan is None or harmed:
        raise Refusal(
            "The order was not added. With this deadline it takes stock that a later order was to "
            f"have, and then {listed(harmed)} would be late. Try a later deadline."
        )
    return plan
