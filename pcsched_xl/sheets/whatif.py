"""The What if sheet: what easing each limit would gain."""

from collections.abc import Iterable

from pcsched import WhatIf
from pcsched.analysis.easing import Easing
from pcsched.wording import amount, figure
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.summary import limit_label, remarks
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Highlight, Page
from pcsched_xl.xlsx.address import Area

_PROVEN = "Proven"
_HOW_TO_READ = (
    "Each limit is eased by itself, and the plan is made again. The gains leave out what the extra "
    "would cost you: overtime is worth it if its premium is below the gain in profit.",
    "A gain is proven when both plans are the best possible. Otherwise it is what the search "
    "found, and the true gain may differ.",
)


def whatif_page(inputs: Inputs, outcome: WhatIf) -> Page:
    page = Page(Kind.WHATIF, right=LEFT + 7, least_width=125)
    base, easings = outcome.base.plan, outcome.limits
    if base is None:
        _without_a_plan(page, outcome)
    elif not easings:
        page.banner("No limit is set, so there is none to ease.")
    else:
        best = easings[0]
        answer = "Easing any one limit gains nothing."
        if not all(easing.proven for easing in easings):
            answer = "No gain was found from easing any one limit. A longer search may find one."
        if best.gain:
            answer = f"{_change(best)} gains most: {style.two_places(best.gain)} in fitness."
        page.banner(
            f"{answer} Fitness with today's limits is {style.two_places(base.fitness)}.", style.GOOD
        )
        _gains(page, easings, base.profit)
        page.text(_HOW_TO_READ, style.NOTE)
    remarks(page, inputs)
    return page


def _change(easing: Easing) -> str:
    span = f"from {figure(easing.before)} to {amount(easing.after, easing.unit)}"
    return f"Easing {easing.label} {span}"


def _limit_columns(easings: tuple[Easing, ...]) -> list[Column]:
    labels = [limit_label(easing.label, easing.unit) for easing in easings]
    return [
        Column("Limit", labels),
        Column("Today", [easing.before for easing in easings]),
        Column("Eased to", [easing.after for easing in easings]),
    ]


def _gains(page: Page, easings: tuple[Easing, ...], profit: float) -> None:
    extra_profit = [easing.plan.profit - profit if easing.plan else None for easing in easings]
    per_unit = [
        None if extra is None else extra / abs(easing.after - easing.before)
        for extra, easing in zip(extra_profit, easings, strict=True)
    ]
    table = page.table(
        *_limit_columns(easings),
        Column("Gain in fitness", [easing.gain for easing in easings], style.DECIMAL),
        Column("Certainty", [_PROVEN if easing.proven else "Not proven" for easing in easings]),
        Column("Gain is at most", [easing.most for easing in easings], style.DECIMAL),
        Column("Gain in profit", extra_profit, style.DECIMAL),
        Column("Profit per unit eased", per_unit, style.DECIMAL),
    )
    page.highlights.append(Highlight(table.column(4), _PROVEN, style.GOOD))
    scale = _scale("Gain in fitness", [easing.gain for easing in easings])
    _chart(page, "What easing each limit gains", table.column(0), table.series(3), scale)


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
    axes = Axis("Limit"), scale
    page.charts.append(Chart(title, "bar_clustered", place, labels, series, [style.BLUE], *axes))
