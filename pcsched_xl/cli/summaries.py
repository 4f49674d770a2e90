"""What each command prints for a person, under its headline."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from pcsched import Explanation, Frontier, Plan, Result, Study, WhatIf
from pcsched.analysis.easing import Easing
from pcsched.wording import amount, counted, figure
from pcsched_xl.actions import Outcome, Replay
from pcsched_xl.reading import Inputs
from pcsched_xl.sheets.risk import likeliest_slips
from pcsched_xl.sheets.schedule import LATE, RETURNED, deliveries
from pcsched_xl.sheets.summary import limit_label, sentence
from pcsched_xl.sheets.writing.style import two_places

Lines = Iterator[str]
Maker = Callable[[Outcome[Any]], Lines]

_WIDTH = 88
_MOST_RUNS, _MOST_ROWS = 60, 15


def optimise(outcome: Outcome[Result]) -> Lines:
    result = outcome.value
    if result.plan:
        yield from _plan(result.plan)
    yield from _bullets([*result.reasons, *result.notes])
    if result.interrupted:
        yield "The search was stopped early."
    settings = result.settings
    yield f"Method {settings.method}, seed {settings.seed}, {result.seconds:.1f} s."


def check(outcome: Outcome[Plan]) -> Lines:
    plan = outcome.value
    yield from _plan(plan)
    yield from _bullets([*([str(plan.cut)] if plan.cut else []), *plan.violations])


def why(outcome: Outcome[tuple[Plan, Explanation]]) -> Lines:
    _, reasons = outcome.value
    binding = reasons.limits[reasons.limits["Binding"].astype(bool)]
    yield "\nLimits that bind:" if len(binding) else "\nNo limit binds."
    yield from _bullets(
        [f"{sentence(str(row.Limit))}: {row.Reason}" for row in binding.itertuples()]
    )
    if len(reasons.products):
        yield "\nProducts:"
        rows = reasons.products.itertuples()
        yield from _bullets([f"{row.Product} is {row.Situation}. {row.Reason}" for row in rows])


def whatif(outcome: Outcome[WhatIf]) -> Lines:
    found = outcome.value
    yield from _bullets(found.base.reasons)
    if not found.limits:
        yield "No limit is set, so there is none to ease."
        return
    rows = [
        (
            limit_label(e.label, e.unit),
            figure(e.before),
            figure(e.after),
            _gain(e),
            "yes" if e.proven else "no",
        )
        for e in found.limits
    ]
    yield from _table(("Limit", "From", "To", "Gain in fitness", "Proven"), rows)


def frontier(outcome: Outcome[Frontier]) -> Lines:
    found = outcome.value
    yield from _bullets(found.reasons)
    if found.points:
        rows = [
            (
                str(n),
                *(two_places(x) for x in (p.profit, p.satisfaction, p.fitness)),
                f"{len(p.sequence):,}",
            )
            for n, p in enumerate(found.points, 1)
        ]
        yield from _table(("Point", "Profit", "Satisfaction", "Fitness", "Units"), rows)
        yield "No trade-off is missing." if found.complete else "A longer search may find more."
        yield 'To make one the plan, run "pcsched pick" on the saved workbook.'


def risk(outcome: Outcome[Replay]) -> Lines:
    found, search = outcome.value.risk, outcome.value.search
    if found is None:
        yield from _bullets(search.reasons if search else ())
        return
    if search:
        yield f"The workbook had no usable plan, so one was found first ({search.verdict})."
    profits = (found.plan.profit, found.p10, found.p50, found.p90)
    header = (f"{len(found.profits):,} replays", "As planned", "P10", "P50", "P90")
    yield from _table(header, [("Profit", *(two_places(profit) for profit in profits))])
    labels = {limit.name: limit.label for limit in found.plan.limits}
    worst = likeliest_slips(found, 0.005).head(5)
    late = worst[["Position", "Product", "Chance late"]].itertuples(index=False)
    yield from _bullets(
        [
            *(f"Broken rule: {violation}" for violation in found.plan.violations),
            *(
                f"{c:.0%} chance of going over the {labels[name]} limit."
                for name, c in found.limits.items()
                if c >= 0.005
            ),
            *(f"{c:.0%} chance that {name} at position {at} becomes late." for at, name, c in late),
        ]
    )


def study(outcome: Outcome[Study]) -> Lines:
    found = outcome.value
    yield from _bullets(found.reasons)
    rows = [
        (varied, f"{rate:.0%}", f"{generation:,.0f}", two_places(fitness))
        for varied, rate, generation, fitness in found.averages.dropna().itertuples(index=False)
    ]
    if rows:
        yield from _table(("Varied", "Rate", "Mean convergent point", "Mean maximum fitness"), rows)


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
        yield from _wrapped(f"  {label}".ljust(width), text)
    yield ""


def _gain(easing: Easing) -> str:
    if easing.gain is not None:
        return two_places(easing.gain)
    return "makes a plan possible" if easing.plan else "no plan"


def _order(sequence: Sequence[str]) -> str:
    runs = [(name, len(list(units))) for name, units in groupby(sequence)]
    shown = [name if count == 1 else f"{name} x{count}" for name, count in runs[:_MOST_RUNS]]
    rest = sum(count for _, count in runs[_MOST_RUNS:])
    text = ", ".join(part.replace(" ", "\0") for part in shown) or "nothing"  # \0: no line break
    return f"{text} and {counted(rest, 'more unit')}" if rest else text


def _bullets(sentences: Sequence[str]) -> Lines:
    for text in sentences[:_MOST_ROWS]:
        yield from _wrapped("- ", text)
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
