"""What each command prints for a person, under its headline."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from pcsched import Plan, Result
from pcsched.wording import amount, counted, figure
from pcsched_xl.actions import Outcome
from pcsched_xl.cli.terminal import Lines, bullets, wrapped
from pcsched_xl.reading import Inputs
from pcsched_xl.sheets.schedule import LATE, RETURNED, deliveries
from pcsched_xl.sheets.summary import sentence
from pcsched_xl.sheets.writing.style import two_places

Maker = Callable[[Outcome[Any]], Lines]

_MOST_RUNS = 60


def optimise(outcome: Outcome[Result]) -> Lines:
    result = outcome.value
    if result.plan:
        yield from _plan(result.plan)
    yield from bullets([*result.reasons, *result.notes])
    if result.interrupted:
        yield "The search was stopped early."
    settings = result.settings
    yield f"Method {settings.method}, seed {settings.seed}, {result.seconds:.1f} s."


def check(outcome: Outcome[Plan]) -> Lines:
    plan = outcome.value
    yield from _plan(plan)
    yield from bullets([*([str(plan.cut)] if plan.cut else []), *plan.violations])


def overrides(inputs: Inputs) -> Lines:
    if inputs.overrides:
        pairs = (f"{name} = {text or 'blank'}" for name, text in inputs.overrides.items())
        yield f"Set for this run only: {', '.join(pairs)}."


def _plan(plan: Plan) -> Lines:
    states = deliveries(plan)
    late, returned = states.count(LATE), states.count(RETURNED)
    made = f"{counted(len(plan.sequence), 'unit')} of {counted(len(plan.units), 'product')}"
    rows = [
        ("Profit", two_places(plan.profit)),
        ("Satisfaction", figure(plan.satisfaction)),
        ("Made", f"{made}, {late or 'none'} late" + f", {returned} returned" * bool(returned)),
    ]
    for limit in plan.limits:
        label = sentence(limit.label)
        if limit.available is not None:
            rows.append((label, f"{figure(limit.used)} of {amount(limit.available, limit.unit)}"))
        elif limit.name != "Slots":
            rows.append((label, f"{amount(limit.used, limit.unit)} (no limit)"))
    rows.append(("Order", _order(plan.sequence)))
    width = max(len(label) for label, _ in rows) + 4
    yield ""
    for label, text in rows:
        yield from wrapped(f"  {label}".ljust(width), text)
    yield ""


def _order(sequence: Sequence[str]) -> str:
    runs = [(name, len(list(units))) for name, units in groupby(sequence)]
    shown = [name if count == 1 else f"{name} x{count}" for name, count in runs[:_MOST_RUNS]]
    rest = sum(count for _, count in runs[_MOST_RUNS:])
    text = ", ".join(part.replace(" ", "\0") for part in shown) or "nothing"  # \0: no line break
    return f"{text} and {counted(rest, 'more unit')}" if rest else text
