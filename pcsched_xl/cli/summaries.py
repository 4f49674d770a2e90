"""What each command prints for a person, under its headline."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from pcsched import Plan, Result
from pcsched.wording import amount, counted, figure
from pcsched_xl.actions import Outcome
from pcsched_xl.reading import Inputs

Lines = Iterator[str]
Maker = Callable[[Outcome[Any]], Lines]

_WIDTH = 88
_MOST_RUNS, _MOST_ROWS = 60, 15


def optimise(outcome: Outcome[Result]) -> Lines:
    result = outcome.value
    if result.plan:
        yield from _plan(result.plan)
    yield from _bullets([*result.reasons, *result.notes])
    settings = result.settings
    yield f"Method {settings.method}, seed {settings.seed}, {result.seconds:.1f} s."


def check(outcome: Outcome[Plan]) -> Lines:
    plan = outcome.value
    yield from _plan(plan)
    yield from _bullets([*([str(plan.cut)] if plan.cut else []), *plan.violations])


def overrides(inputs: Inputs) -> Lines:
    if inputs.overrides:
        pairs = (f"{name} = {text or 'blank'}" for name, text in inputs.overrides.items())
        yield f"Set for this run only: {', '.join(pairs)}."


def _plan(plan: Plan) -> Lines:
    late = int((plan.schedule["Days late"] > 0).sum())
    made = f"{counted(len(plan.sequence), 'unit')} of {counted(len(plan.units), 'product')}"
    rows = [
        ("Profit", f"{plan.profit:,.2f}"),
        ("Satisfaction", figure(plan.satisfaction)),
        ("Made", f"{made}, {late or 'none'} late"),
    ]
    for limit in plan.limits:
        label = limit.label[0].upper() + limit.label[1:]
        if limit.available is not None:
            rows.append((label, f"{figure(limit.used)} of {amount(limit.available, limit.unit)}"))
        elif limit.name != "Slots":
            rows.append((label, f"{amount(limit.used, limit.unit)} (no limit)"))
    rows.append(("Order", _order(plan.sequence)))
    width = max(len(label) for label, _ in rows) + 4
    yield ""
    for label, text in rows:
        yield from _wrapped(f"  {label}".ljust(width), text)
    yield ""


def _order(sequence: Sequence[str]) -> str:
    runs = [(name, len(list(units))) for name, units in groupby(sequence)]
    shown = [name if count == 1 else f"{name} x{count}" for name, count in runs[:_MOST_RUNS]]
    rest = sum(count for _, count in runs[_MOST_RUNS:])
    text = ", ".join(part.replace(" ", "\0") for part in shown) or "nothing"  # \0: no line break
    return f"{text} and {counted(rest, 'more unit')}" if rest else text


def _bullets(sentences: Sequence[str]) -> Lines:
    for sentence in sentences[:_MOST_ROWS]:
        yield from _wrapped("- ", sentence)
    if len(sentences) > _MOST_ROWS:
        yield f"- And {len(sentences) - _MOST_ROWS:,} more."


def _wrapped(start: str, text: str) -> Lines:
    lines = textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return (line.replace("\0", " ") for line in lines)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Lines:
    """The first column is set to the left, and the others to the right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    yield ""
    for first, *others in lines:
        cells = [cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True)]
        yield "  ".join(["", first.ljust(widths[0]), *cells]).rstrip()
    yield ""
