"""The Why sheet: the limits that bind, and a reason for each product that falls short."""

from pcsched import Explanation, Plan, Problem
from pcsched.wording import listed
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.summary import limit_label, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import (
    LEFT,
    WIDEST_COLUMN,
    WIDEST_NAME,
    Axis,
    Chart,
    Column,
    Highlight,
    Page,
)
from pcsched_xl.xlsx.address import Area

_BINDS = "Binds"


def why_page(problem: Problem, plan: Plan, explanation: Explanation) -> Page:
    limits = explanation.limits
    page = Page(Kind.WHY, right=LEFT + 5, least_width=135, printing=Printing(landscape=True))
    page.widen(page.right, WIDEST_COLUMN)
    binding = limits.loc[limits["Binding"].astype(bool), "Limit"].tolist()
    page.banner(
        f"What holds this plan back: {listed(binding)}. Click What if to see what easing is worth."
        if binding
        else "No limit holds this plan back: demand, deadlines and changeovers decide it."
    )
    # The fewest different products is a floor, so it has no share that is used up.
    ceilings = int((limits["Name"] != "MinDistinct").sum())
    place = page.space(110 + 22 * (ceilings or 3))
    if len(limits):
        _limits(page, explanation, place, ceilings)
    if not ceilings:
        _situations(page, explanation, place)
    _products(page, problem, plan, explanation)
    return page


def _limits(page: Page, explanation: Explanation, place: Area, ceilings: int) -> None:
    limits = explanation.limits
    labels = list(map(limit_label, limits["Limit"], limits["Unit"]))
    used, available = limits["Used"].tolist(), limits["Available"].tolist()
    shares = [used[i] / available[i] if available[i] else 1.0 for i in range(ceilings)]
    table = page.table(
        Column("Limit", labels),
        Column("Used", used),
        Column("Set at", available),
        Column("Share used", [*shares, None][: len(limits)], style.SHARE),
        Column("Effect", [_BINDS if binds else "Does not bind" for binds in limits["Binding"]]),
        Column("Reason", limits["Reason"].tolist()),
    )
    page.highlights.append(Highlight(table.column(4), _BINDS, style.CAUTION))
    if ceilings:
        page.charts.append(
            Chart(
                "How much of each limit the plan uses",
                "bar_clustered",
                place,
                labels=table.column(0)._replace(rows=ceilings),
                series=table.series(3)._replace(rows=ceilings + 1),
                colours=[style.BLUE],
                label_axis=Axis("Limit"),
                value_axis=Axis("Share used", style.PERCENT, 0, 1),
            )
        )


def _situations(page: Page, explanation: Explanation, place: Area) -> None:
    """With no limit to chart, show how many products fall short in each way."""
    situations = ["late", "short of demand", "left out"]
    counts = [int((explanation.products["Situation"] == each).sum()) for each in situations]
    table = page.table(
        Column("Situation", list(map(sentence, situations))), Column("Products", counts)
    )
    scale = Axis("Products", style.WHOLE, 0, step=1 if max(counts) < 10 else None)
    page.charts.append(
        Chart(
            "Products that fall short",
            "bar_clustered",
            place,
            labels=table.column(0),
            series=table.series(1),
            colours=[style.BLUE],
            label_axis=Axis("Situation"),
            value_axis=scale,
        )
    )


def _products(page: Page, problem: Problem, plan: Plan, explanation: Explanation) -> None:
    products = explanation.products
    if products.empty:
        made = (
            "Every product is made, on time and in full." if plan.sequence else "Nothing is made."
        )
        page.text([made])
        return
    demand = problem.products.set_index("Product").loc[products["Product"]]
    table = page.table(
        Column("Product", products["Product"].tolist(), widest=WIDEST_NAME),
        Column("Units made", products["Units"].tolist()),
        Column("Min units", [float(units) for units in demand["Min units"]]),
        Column("Max units", demand["Max units"].astype(float).tolist()),
        Column("Situation", list(map(sentence, products["Situation"]))),
        Column("Reason", products["Reason"].tolist()),
    )
    page.highlights.append(Highlight(table.column(4), "Late", style.CAUTION))
