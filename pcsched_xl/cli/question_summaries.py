"""What the further questions print for a person, under their headline."""

from pcsched import Explanation, Frontier, Plan, Study, WhatIf
from pcsched.analysis.easing import Easing
from pcsched.wording import figure
from pcsched_xl.actions import Outcome, Replay
from pcsched_xl.cli.terminal import Lines, bullets, table
from pcsched_xl.sheets.risk import likeliest_slips
from pcsched_xl.sheets.summary import limit_label, sentence
from pcsched_xl.sheets.writing.style import two_places


def why(outcome: Outcome[tuple[Plan, Explanation]]) -> Lines:
    _, reasons = outcome.value
    binding = reasons.limits[reasons.limits["Binding"].astype(bool)]
    yield "\nLimits that bind:" if len(binding) else "\nNo limit binds."
    yield from bullets(
        [f"{sentence(str(row.Limit))}: {row.Reason}" for row in binding.itertuples()]
    )
    if len(reasons.products):
        yield "\nProducts:"
        rows = reasons.products.itertuples()
        yield from bullets([f"{row.Product} is {row.Situation}. {row.Reason}" for row in rows])


def whatif(outcome: Outcome[WhatIf]) -> Lines:
    found = outcome.value
    yield from bullets(found.base.reasons)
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
    yield from table(("Limit", "From", "To", "Gain in fitness", "Proven"), rows)


def frontier(outcome: Outcome[Frontier]) -> Lines:
    found = outcome.value
    yield from bullets(found.reasons)
    if found.points:
        rows = [
            (
                str(n),
                *(two_places(x) for x in (p.profit, p.satisfaction, p.fitness)),
                f"{len(p.sequence):,}",
            )
            for n, p in enumerate(found.points, 1)
        ]
        yield from table(("Point", "Profit", "Satisfaction", "Fitness", "Units"), rows)
        yield "No trade-off is missing." if found.complete else "A longer search may find more."
        yield 'To make one the plan, run "pcsched pick" on the saved workbook.'


def risk(outcome: Outcome[Replay]) -> Lines:
    found, search = outcome.value.risk, outcome.value.search
    if found is None:
        yield from bullets(search.reasons if search else ())
        return
    if search:
        yield f"The workbook had no usable plan, so one was found first ({search.verdict})."
    profits = (found.plan.profit, found.p10, found.p50, found.p90)
    header = (f"{len(found.profits):,} replays", "As planned", "P10", "P50", "P90")
    yield from table(header, [("Profit", *(two_places(profit) for profit in profits))])
    labels = {limit.name: limit.label for limit in found.plan.limits}
    worst = likeliest_slips(found, 0.005).head(5)
    late = worst[["Position", "Product", "Chance late"]].itertuples(index=False)
    yield from bullets(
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
    yield from bullets(found.reasons)
    rows = [
        (varied, f"{rate:.0%}", f"{generation:,.0f}", two_places(fitness))
        for varied, rate, generation, fitness in found.averages.dropna().itertuples(index=False)
    ]
    if rows:
        yield from table(("Varied", "Rate", "Mean convergent point", "Mean maximum fitness"), rows)


def _gain(easing: Easing) -> str:
    if easing.gain is not None:
        return two_places(easing.gain)
    return "makes a plan possible" if easing.plan else "no plan"
