"""The What if sheet: what easing each limit would gain, and more capacity, people or components."""

from collections.abc import Iterable

from pcsched import Plan, WhatIf
from pcsched.analysis.capacity import SHIFT_HOURS
from pcsched.analysis.easing import MACHINE, SHIFT, Easing
from pcsched.analysis.supplying import DELIVERY, LEAD, MOST_OF_A_KIND, PEOPLE, SOONER_DAYS
from pcsched.wording import amount, figure
from pcsched_xl.excel.native import Printing
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.remarks import remarks
from pcsched_xl.sheets.words import has_money, limit_label, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Highlight, Page
from pcsched_xl.xlsx.address import Area

_PROVEN = "Proven"
_METHOD = (
    "Each change is tried by itself, and the plan is made again. The gains leave out what the "
    "extra would cost you"
)
_OVERTIME = ": overtime is worth it if its premium is below the gain in profit"
_CERTAINTY = (
    "A gain is proven when both plans are the best possible. Otherwise it is what the search "
    "found, and the true gain may differ."
)
_CAPACITY = {
    SHIFT: f"A further shift is {SHIFT_HOURS} hours straight after each working day's last.",
    MACHINE: "A second machine can do all that the first can, on the same shifts and with the "
    "same tools.",
    PEOPLE: "One more person works the same hours as the rest of the crew.",
    DELIVERY: f"A delivery comes {SOONER_DAYS} days earlier, or at once if it is due sooner than "
    f"that. One that is due after LeadDays comes {SOONER_DAYS} days before those end. "
    f"Of many, the {MOST_OF_A_KIND} that work waits for most are tried.",
    LEAD: f"Quicker buying takes {SOONER_DAYS} days off LeadDays.",
}


def whatif_page(inputs: Inputs, outcome: WhatIf) -> Page:
    base, easings = outcome.base.plan, outcome.limits
    columns = _gain_columns(easings, base) if base else []
    page = Page(Kind.WHATIF, right=LEFT + max(len(columns) - 1, 4), least_width=125)
    page.printing = Printing(landscape=True)
    if base is None:
        _without_a_plan(page, outcome)
    elif not easings:
        page.banner(nothing_to_ease(outcome))
    else:
        page.banner(_answer(outcome, base), style.GOOD)
        table = page.table(*columns)
        page.highlights.append(Highlight(table.column(4), _PROVEN, style.GOOD))
        scale = _scale("Gain in fitness", [easing.gain for easing in easings])
        scale = scale._replace(minimum=0)
        _chart(page, "What each change gains", table.column(0), table.series(3), scale)
        capacity = [
            words
            for name, words in _CAPACITY.items()
            if any(e.name == name and e.adds_capacity for e in easings)
        ]
        method = f"{_METHOD}{_OVERTIME * has_money(base)}."
        page.text([method, *filter(None, [" ".join(capacity)]), _CERTAINTY], style.NOTE)
    remarks(page, inputs)
    return page


def nothing_to_ease(outcome: WhatIf) -> str:
    if outcome.interrupted:
        return "It was stopped before any change had been tried."
    return "No limit is set, so there is none to ease."


def _answer(outcome: WhatIf, base: Plan) -> str:
    best = outcome.limits[0]
    answer = "Each of these changes gains nothing."
    if not all(easing.proven for easing in outcome.limits):
        answer = "No gain was found from any one of these changes. A longer search may find one."
    if best.gain and best.plan:
        answer = f"{_change(best)} gains most: {style.two_places(best.gain)} in fitness"
        before, after = _late_orders(base), _late_orders(best.plan)
        answer += f", and late orders go from {before} to {after}." if before != after else "."
    stopped = " It was stopped early." * outcome.interrupted
    return f"{answer} Fitness as things stand is {style.two_places(base.fitness)}.{stopped}"


def _change(easing: Easing) -> str:
    if easing.adds_capacity:
        return sentence(easing.label)
    span = f"from {figure(easing.before)} to {amount(easing.after, easing.unit)}"
    return f"Easing {easing.label} {span}"


def _late_orders(plan: Plan | None) -> int | None:
    if plan is None or plan.orders is None:
        return None
    return int((plan.orders["Slack"] < -1e-6).sum())


def _limit_columns(easings: tuple[Easing, ...]) -> list[Column]:
    labels = [limit_label(easing.label, easing.unit) for easing in easings]
    return [
        Column("Change" if any(easing.adds_capacity for easing in easings) else "Limit", labels),
        Column("Today", [easing.before for easing in easings]),
        Column("Eased to", [easing.after for easing in easings]),
    ]


def _gain_columns(easings: tuple[Easing, ...], base: Plan) -> list[Column]:
    columns = [
        *_limit_columns(easings),
        Column("Gain in fitness", [easing.gain for easing in easings], style.DECIMAL),
        Column("Certainty", [_PROVEN if easing.proven else "Not proven" for easing in easings]),
    ]
    if any(easing.most is not None for easing in easings):
        columns.append(Column("Gain is at most", [each.most for each in easings], style.DECIMAL))
    if base.orders is not None:
        header = f"Late orders (today {_late_orders(base):,})"
        columns.append(Column(header, [_late_orders(easing.plan) for easing in easings]))
    if has_money(base) or any(easing.plan and has_money(easing.plan) for easing in easings):
        extra = [easing.plan.profit - base.profit if easing.plan else None for easing in easings]
        per_unit = [
            None
            if gain is None or easing.adds_capacity
            else gain / abs(easing.after - easing.before)
            for gain, easing in zip(extra, easings, strict=True)
        ]
        columns.append(Column("Gain in profit", extra, style.DECIMAL))
        if not all(easing.adds_capacity for easing in easings):
            columns.append(Column("Profit per unit eased", per_unit, style.DECIMAL))
    return columns


def _without_a_plan(page: Page, outcome: WhatIf) -> None:
    page.banner(f"With today's limits, {outcome.base.verdict}.", style.BAD)
    page.section("Why there is no plan", outcome.base.reasons)
    easings = outcome.limits
    if not easings:
        return
    table = page.table(
        *_limit_columns(easings),
        Column("Fitness", [easing.plan and easing.plan.fitness for easing in easings]),
        Column("Gives a plan", ["Yes" if easing.plan else "No" for easing in easings]),
    )
    page.highlights.append(Highlight(table.column(4), "Yes", style.GOOD))
    if easings[0].plan:
        scale = _scale("Fitness", [easing.plan.fitness for easing in easings if easing.plan])
        _chart(page, "Fitness with one limit eased", table.column(0), table.series(3), scale)


def _scale(title: str, values: Iterable[float | None]) -> Axis:
    large = any(abs(value or 0) >= 100 for value in values)
    return Axis(title, style.WHOLE if large else None)


def _chart(page: Page, title: str, labels: Area, series: Area, scale: Axis) -> None:
    place = page.space(120 + 26 * labels.rows)
    axes = Axis(), scale
    page.charts.append(Chart(title, "bar_clustered", place, labels, series, [style.BLUE], *axes))
