"""What the commands that plan print for a person, under their headline."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from pcsched import Plan, Result
from pcsched.analysis.replanning import MOVED, NEW
from pcsched.wording import amount, counted, figure, listed
from pcsched_xl.actions import Enquiry, Imported, Outcome, Pinned, Replanned
from pcsched_xl.cli.terminal import Lines, bullets, table, wrapped
from pcsched_xl.file_tables import CARRY, COLUMNS, IGNORE, OPEN
from pcsched_xl.inputs import Inputs, on_hold
from pcsched_xl.sheets.account import LATE, RETURNED, Account, deliveries
from pcsched_xl.sheets.changes import Changes
from pcsched_xl.sheets.words import (
    day,
    has_deadlines,
    has_money,
    has_products,
    near,
    noun,
    sentence,
)
from pcsched_xl.sheets.writing.style import two_places

Maker = Callable[[Outcome[Any]], Lines]

_MOST_RUNS, _MOST_LINES = 60, 12


def optimise(outcome: Outcome[Result]) -> Lines:
    return _result(outcome.inputs, outcome.value)


def replan(outcome: Outcome[Replanned]) -> Lines:
    if changes := outcome.value.changes:
        yield from _changes(changes)
    yield from _result(outcome.inputs, outcome.value.result)


def check(outcome: Outcome[Plan]) -> Lines:
    plan = outcome.value
    yield from _plan(outcome.inputs, plan)
    yield from bullets([*([str(plan.cut)] if plan.cut else []), *plan.violations])


def pin(outcome: Outcome[Pinned]) -> Lines:
    return _plan(outcome.inputs, outcome.value.plan)


def promise(outcome: Outcome[Enquiry]) -> Lines:
    if search := outcome.value.search:
        yield from bullets(search.reasons)
        if search.plan:
            yield f"The workbook had no plan, so one was found first ({search.verdict})."


def import_files(outcome: Outcome[Imported]) -> Lines:
    return columns_read(outcome.inputs.tables, outcome.value.tables)


def columns_read(tables: Mapping[str, pd.DataFrame], names: Collection[str]) -> Lines:
    """What was read as what, in the files of these tables."""
    for name, rows in tables[COLUMNS].groupby("Table", sort=False) if COLUMNS in tables else ():
        if name not in names:
            continue
        readings = (each and each.removesuffix(OPEN) for each in rows["Read as"])
        pairs = list(zip(rows["Header"], readings, strict=True))
        said = {
            "From the sheet": [f'"{sheet}"' for sheet in rows["Sheet"] if sheet],
            "Read": [
                header if header == ours else f'"{header}" as {ours}'
                for header, ours in pairs
                if ours not in (None, CARRY, IGNORE)
            ],
            "Only carried:": [header for header, ours in pairs if ours == CARRY],
            "Ignored:": [header for header, ours in pairs if ours == IGNORE],
        }
        text = " ".join(f"{lead} {', '.join(items)}." for lead, items in said.items() if items)
        yield from wrapped(f"  {name}".ljust(15), text)


def overrides(inputs: Inputs) -> Lines:
    if inputs.overrides:
        pairs = (f"{name} = {text or 'blank'}" for name, text in inputs.overrides.items())
        yield f"Set for this run only: {', '.join(pairs)}."


def _changes(changes: Changes) -> Lines:
    """In the order of the Changes sheet."""
    orders, problem = changes.orders, changes.problem
    today, later = changes.work(MOVED, NEW, today=True), changes.work(MOVED, today=False)

    def of_orders(rows: pd.DataFrame) -> list[str]:
        return [f"{n}: {words}." for n, words in zip(rows["Name"], orders.words(rows), strict=True)]

    times = (
        f"was {near(problem, old)}, now {near(problem, new)}" if old >= 0 else near(problem, new)
        for old, new in zip(today["From start"].astype(float), today["Start"], strict=True)
    )
    sections = {
        "Needs a decision": of_orders(orders.alarms),
        "In the order book": of_orders(orders.edits),
        f"On {day(problem, changes.today)}": list(
            map("{}, {}, {}.".format, today["Job"], changes.words(today), times)
        ),
        "The rest": [
            *[f"Moved on later days: {listed(list(dict.fromkeys(later['Job'])))}."]
            * bool(len(later)),
            *(f"{heading}: {text}" for heading, text in changes.others(most=8).items()),
        ],
    }
    for heading, sentences in sections.items():
        if sentences:
            yield f"\n{heading}:"
            yield from bullets(sentences)
    yield ""
    yield from wrapped("", changes.price)


def _result(inputs: Inputs, result: Result) -> Lines:
    if result.plan:
        yield from _plan(inputs, result.plan)
    yield from bullets([*result.reasons, *result.notes])
    if result.interrupted:
        yield "The search was stopped early."
    settings = result.settings
    yield f"Method {settings.method}, seed {settings.seed}, {result.seconds:.1f} s."


def _plan(inputs: Inputs, plan: Plan) -> Lines:
    account = Account(inputs.problem, plan, inputs.units)
    rows = _units(plan) if plan.orders is None else _orders(account)
    rows += [("To buy", words) for words in account.buying]
    if held := on_hold(inputs.problem):
        rows.append(("On hold", f"{listed(held, most=20)}, left out of the plan."))
    for limit in plan.limits:
        label = sentence(limit.label)
        if limit.available is not None:
            rows.append((label, f"{figure(limit.used)} of {amount(limit.available, limit.unit)}"))
        elif limit.name != "Slots" and plan.orders is None:
            rows.append((label, f"{amount(limit.used, limit.unit)} (no limit)"))
    if plan.orders is None:
        rows.append(("Order", _order(plan.genes)))
    width = max(len(label) for label, _ in rows) + 4
    yield ""
    for label, text in rows:
        yield from wrapped(f"  {label}".ljust(width), text)
    yield from _lines(plan) if len(plan.loads) > 1 else [""]
    yield from _crews(plan) if len(plan.crews) else []


def _units(plan: Plan) -> list[tuple[str, str]]:
    states = deliveries(plan)
    late, returned = states.count(LATE), states.count(RETURNED)
    made = f"{counted(len(plan.sequence), 'unit')} of {counted(len(plan.units), 'product')}"
    lateness = f"{late or 'none'} late" if has_deadlines(plan) else "none with a deadline"
    return [
        *([("Profit", two_places(plan.profit))] if has_money(plan) or not states else []),
        ("Satisfaction", figure(plan.satisfaction)),
        ("Made", f"{made}, {lateness}" + f", {returned} returned" * bool(returned)),
    ]


def _orders(account: Account) -> list[tuple[str, str]]:
    plan = account.plan
    made = plan.schedule.loc[plan.schedule["Last step"], "Quantity"].sum()
    products = f" of {counted(plan.used['distinct'], 'product')}" * has_products(plan)
    rows = {
        "Late": [account.lateness] if account.lateness else [],
        "Outside": account.away,
        "Quotes": account.quote_effects(),
        "Quantity": [f"{figure(made)}{products} to make."] * bool(plan.sequence),
        "Work": account.workload(),
    }
    return [(label, " ".join(sentences)) for label, sentences in rows.items() if sentences]


def _lines(plan: Plan) -> Lines:
    loads = plan.loads
    if len(loads) > _MOST_LINES:
        loads = loads.nlargest(_MOST_LINES, "Load")
    columns = ["Line", "Operations", "Labour", "Changeover", "Idle", "Load"]
    rows = [
        (line, f"{count:,}", *(f"{each:,.1f}" for each in hours), f"{load:.0%}")
        for line, count, *hours, load in loads[columns].itertuples(index=False)
    ]
    first = "Line" if len(loads) == len(plan.loads) else "Busiest lines"
    header = (first, f"{sentence(noun(plan))}s", "Work (h)", "Changeover (h)", "Idle (h)", "Load")
    return table(header, rows)


def _crews(plan: Plan) -> Lines:
    crews = plan.crews.nlargest(_MOST_LINES, "Load").sort_index()
    columns = ["Crew", "Size", "Labour", "Changeover", "Waited", "Load"]
    rows = [
        (crew, figure(size), *(f"{each:,.1f}" for each in hours), f"{load:.0%}")
        for crew, size, *hours, load in crews[columns].itertuples(index=False)
    ]
    return table(("Crew", "People", "Work (h)", "Changeover (h)", "Lines wait (h)", "Load"), rows)


def _order(sequence: Sequence[str]) -> str:
    runs = [(name, len(list(units))) for name, units in groupby(sequence)]
    shown = [name if count == 1 else f"{name} x{count}" for name, count in runs[:_MOST_RUNS]]
    rest = sum(count for _, count in runs[_MOST_RUNS:])
    text = ", ".join(part.replace(" ", "\0") for part in shown) or "nothing"  # \0: no line break
    return f"{text} and {counted(rest, 'more unit')}" if rest else text
