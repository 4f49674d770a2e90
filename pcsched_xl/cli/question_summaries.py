"""What the further questions print for a person, under their headline."""

from pcsched import Explanation, Frontier, Plan, Study, WhatIf
from pcsched.analysis.easing import Easing
from pcsched.wording import figure
from pcsched_xl.actions import Outcome, Replay
from pcsched_xl.cli.terminal import Lines, bullets, table
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.risk import likeliest_slips
from pcsched_xl.sheets.whatif import nothing_to_ease
from pcsched_xl.sheets.words import limit_label, sentence
from pcsched_xl.sheets.writing.style import two_places


def why(outcome: Outcome[tuple[Plan, Explanation]]) -> Lines:
    plan, reasons = outcome.value
    binding = reasons.limits[reasons.limits["Binding"].astype(bool)]
    yield "\nLimits that bind:" if len(binding) else "\nNo limit binds."
    yield from bullets(
        [f"{sentence(str(row.Limit))}: {row.Reason}" for row in binding.itertuples()]
    )
    if len(reasons.products):
        noun = "Product" if plan.orders is None else "Order"
        yield f"\n{noun}s, the worst first:"
        rows = reasons.products[[noun, "Situation", "Reason"]].itertuples(index=False)
        yield from bullets([f"{name} is {what}. {reason}" for name, what, reason in rows])


def whatif(outcome: Outcome[WhatIf]) -> Lines:
    found = outcome.value
    yield from bullets(found.base.reasons)
    if not found.limits:
        yield nothing_to_ease(found)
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
        points = enumerate(zip(found.points, found.values.to_numpy().tolist(), strict=True), 1)
        rows = [
            (
                str(number),
                *map(two_places, (*values, plan.fitness)),
                f"{len(plan.units if plan.orders is not None else plan.sequence):,}",
            )
            for number, (plan, values) in points
        ]
        made = "Units" if found.points[0].orders is None else "Jobs"
        yield from table(("Point", *found.values.columns, "Fitness", made), rows)
        yield "No trade-off is missing." if found.complete else "A longer search may find more."
        yield 'To make one the plan, run "pcsched pick" on the saved workbook.'


def risk(outcome: Outcome[Replay]) -> Lines:
    found, search = outcome.value.risk, outcome.value.search
    if found is None:
        yield from bullets(search.reasons if search else ())
        return
    if search:
        yield f"The workbook had no usable plan, so one was found first ({search.verdict})."
    figures = found.spread.T[found.measure].tolist()[:4]
    header = (f"{len(found.profits):,} replays", "As planned", "P10", "P50", "P90")
    yield from table(header, [(found.measure, *map(two_places, figures))])
    labels = {limit.name: limit.label for limit in found.plan.limits}
    late = likeliest_slips(found, 0.005)[:5]
    away = Account(outcome.inputs.problem, found.plan).away
    yield from bullets(
        [
            *(f"{text} These figures leave it out." for text in away),
            *(f"Broken rule: {violation}" for violation in found.plan.violations),
            *(
                f"{c:.0%} chance of going over the {labels[name]} limit."
                for name, c in found.limits.items()
                if c >= 0.005
            ),
            *(f"{c:.0%} chance that {name} becomes late." for name, c in late),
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
