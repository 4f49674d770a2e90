"""The Risk sheet: how the plan fares when labour times vary and lines break down."""

import itertools

import numpy as np
import pandas as pd

from pcsched import Risk
from pcsched.analysis.replay import FITNESS, HOURS_LATE, LAST_FINISH, LATE, PROFIT
from pcsched.scoring import reports
from pcsched.scoring.events import breaks_down
from pcsched.wording import counted, figure
from pcsched_xl.excel.native import Printing
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.account import Account, away_orders
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.remarks import remarks
from pcsched_xl.sheets.words import has_products, has_waits, limit_label
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import (
    LEFT,
    WIDEST_NAME,
    Axis,
    Chart,
    Column,
    Highlight,
    Page,
    round_step,
)
from pcsched_xl.xlsx.address import Area

_BINS = 16
_WORRYING = 0.1
_AT_RISK, _LATE_ANYWAY = "At risk", "Late as planned"
_SUBJECTS = {
    PROFIT: "profit is",
    FITNESS: "fitness is",
    HOURS_LATE: "the hours late add up to",
    LAST_FINISH: "the hour of the last finish is",
}


def risk_page(inputs: Inputs, outcome: Risk, clock: Clock) -> Page:
    orders = outcome.orders
    width = 4 if orders is None else 5 + bool(orders["Chance returned"].any())
    page = Page(Kind.RISK, right=LEFT + width, least_width=100)
    over = f"The chance of going over a limit is {outcome.any_limit:.1%}." * bool(outcome.limits)
    newly_late = _slip_sentence(outcome)
    page.banner(
        " ".join(filter(None, [f"In 8 replays of 10, {spread_text(outcome)}.", over, newly_late])),
        style.CAUTION if outcome.any_limit >= _WORRYING or newly_late else style.GOOD,
    )
    _outcomes(page, outcome)
    place = page.space(230)
    _limits(page, outcome)
    _lines(page, outcome)
    account = Account(inputs.problem, outcome.plan)
    away = [f"{text} It counts in Late orders, and in no other figure." for text in account.away]
    steady = ["Waits and outside steps do not vary."] * has_waits(outcome.plan)
    page.section("What was assumed", [*_assumptions(outcome), *steady, *away, *account.holds])
    page.section("The plan breaks rules even as planned", outcome.plan.violations, style.BAD)
    remarks(page, inputs)
    if orders is None:
        _units(page, outcome)
    else:
        _orders(page, orders, clock.reaching(outcome.plan))
    page.print_area = Area(1, 1, page.row - 2, page.right)
    _histogram(page, outcome, place)
    return page


def spread_text(outcome: Risk) -> str:
    """As in "profit is between 1.00 and 2.00"."""
    row = outcome.spread.loc[outcome.measure]
    low, high = (style.two_places(float(value)) for value in row[["P10", "P90"]].to_numpy())
    return f"{_SUBJECTS[outcome.measure]} between {low} and {high}"


def likeliest_slips(outcome: Risk, least: float) -> list[tuple[str, float]]:
    """What is on time as planned but has this chance of being late, the worst first."""
    if outcome.orders is None:
        rows = outcome.units[outcome.plan.schedule["Days late"].to_numpy() <= 0]
        names = map("{} at position {}".format, rows["Product"], rows["Position"])
    else:
        rows = outcome.orders[outcome.orders["Status"] == "on time"]
        name = "{} ({})" if has_products(outcome.plan) else "{}"
        names = map(name.format, rows["Order"], rows["Product"])
    slips = [pair for pair in zip(names, rows["Chance late"], strict=True) if pair[1] >= least]
    return sorted(slips, key=lambda pair: -pair[1])


def _slip_sentence(outcome: Risk) -> str:
    if not (slips := likeliest_slips(outcome, _WORRYING)):
        return ""
    name, chance = slips[0]
    more = f" {len(slips) - 1:,} more {'is' if len(slips) == 2 else 'are'} at risk."
    return f"{name} is on time as planned, but late in {chance:.0%} of replays." + more * (
        len(slips) > 1
    )


def _outcomes(page: Page, outcome: Risk) -> None:
    measure, spread = outcome.measure, outcome.spread
    figures = spread.T[measure].tolist()
    low, high = ("worse", "better") if measure in (PROFIT, FITNESS) else ("better", "worse")
    labels = [
        f"P10: 1 replay in 10 is {low}",
        "P50: half are worse",
        f"P90: 1 replay in 10 is {high}",
    ]
    columns = [
        Column("Outcome", ["As planned", *labels, "Mean"]),
        Column(_titled(measure), figures, style.DECIMAL),
        Column("Against plan", [each - figures[0] for each in figures], style.DECIMAL),
    ]
    if outcome.orders is not None:
        away = (away_orders(outcome.plan)["Status"] == reports.LATE).sum()
        planned, *percentiles, mean = (spread.T[LATE] + away).tolist()
        late = [planned, *percentiles[:: -1 if low == "worse" else 1], mean]
        columns.append(Column("Late orders", late, style.WHOLE))
    page.table(*columns)


def _titled(measure: str) -> str:
    return "Last finish (h)" if measure == LAST_FINISH else measure


def _limits(page: Page, outcome: Risk) -> None:
    limits = [limit for limit in outcome.plan.limits if limit.name in outcome.limits]
    if limits:
        chances = [outcome.limits[limit.name] for limit in limits]
        page.table(
            Column("Limit", [limit_label(limit.label, limit.unit) for limit in limits]),
            Column("Planned use", [limit.used for limit in limits]),
            Column("Available", [limit.available for limit in limits]),
            Column("Chance of going over", chances, style.SHARE),
        )


def _lines(page: Page, outcome: Risk) -> None:
    lines = outcome.lines
    if len(lines) > 1 and breaks_down(outcome.variation):
        page.table(
            Column("Line", lines["Line"].tolist(), widest=WIDEST_NAME),
            Column("Breakdowns to expect", lines["Breakdowns"].tolist(), style.DECIMAL),
            Column("Hours under repair", lines["Repair hours"].tolist(), style.DECIMAL),
            Column("Planned load", outcome.plan.loads["Load"].tolist(), style.SHARE),
        )


def _assumptions(outcome: Risk) -> list[str]:
    variation, replays = outcome.variation, len(outcome.profits)
    several = len(outcome.lines) > 1
    breakdowns = "No line breaks down." if several else "The line never breaks down."
    if breaks_down(variation):
        breakdowns = (
            f"On average {'each' if several else 'the'} line breaks down every "
            f"{figure(variation.breakdown_every_hours)} h of work (BreakdownEveryHours), for "
            f"{figure(variation.breakdown_hours)} h (BreakdownHours)."
        )
    short = f", of the {variation.runs:,} asked for: time ran out" * (replays < variation.runs)
    whole = "Each makes the whole plan in its planned order" + ", even past a limit" * bool(
        outcome.limits
    )
    return [
        f"Labour times typically swing by {figure(100 * variation.labour_variation)}% "
        "(LabourVariation).",
        breakdowns,
        f"{counted(replays, 'replay')} (RiskRuns){short}. {whole}.",
    ]


def _units(page: Page, outcome: Risk) -> None:
    units = outcome.units.assign(Days=outcome.plan.schedule["Days late"])
    units = units[(units["Chance late"] > 0) | (units["Days"] > 0)]
    if len(units):
        page.printing = Printing(titles=f"${page.row}:${page.row}")
        page.table(
            Column("Product", units["Product"].tolist(), widest=WIDEST_NAME),
            Column("Position", units["Position"].tolist()),
            Column("Days late as planned", units["Days"].tolist(), style.DECIMAL),
            Column("Chance late", units["Chance late"].tolist(), style.SHARE),
            Column("Chance returned", units["Chance returned"].tolist(), style.SHARE),
        )
    if len(units) < len(outcome.units):
        page.text([f"No {'other ' * bool(len(units))}unit is late in any replay."])


def _orders(page: Page, orders: pd.DataFrame, clock: Clock) -> None:
    """Those that may slip come first, then those that are late anyway, then the rest."""
    late, chance = orders["Status"] != "on time", orders["Chance late"]
    group = np.select([late, chance >= _WORRYING, orders["Due"].isna()], [1, 0, 3], 2)
    order = np.lexsort((-chance, group))
    orders, outlook = (
        orders.iloc[order],
        np.take([_AT_RISK, _LATE_ANYWAY, "Likely on time", "No deadline"], group[order]),
    )
    columns = [
        Column("Order", orders["Order"].tolist(), widest=WIDEST_NAME),
        Column("Product", orders["Product"].tolist(), widest=WIDEST_NAME),
        Column("Outlook", outlook.tolist()),
        Column("Chance late", orders["Chance late"].tolist(), style.SHARE),
        Column("Chance returned", orders["Chance returned"].tolist(), style.SHARE),
        clock.moments("Planned finish", orders["Finish"]),
        clock.moments("9 in 10 finish by", orders["Safe finish"]),
    ]
    if not orders["Chance returned"].any():
        del columns[4]
    page.printing = Printing(titles=f"${page.row}:${page.row}")
    table = page.table(*columns)
    page.highlights.append(Highlight(table.column(2), _AT_RISK, style.CAUTION))
    page.highlights.append(Highlight(table.column(2), _LATE_ANYWAY, style.BAD))


def _histogram(page: Page, outcome: Risk, place: Area) -> None:
    values, name = outcome.replays[outcome.measure].to_numpy(), _titled(outcome.measure)
    # The rare disaster would squeeze the rest into one column, so the tails are gathered up.
    low, high = np.percentile(values, [1, 99])
    if high - low < 0.1:
        low, high = values.min(), values.max()
    if high - low < 0.1:
        labels, shares = [f"about {style.two_places(float(np.median(values)))}"], [1.0]
    else:
        step = round_step(high - low, _BINS)
        edges = step * np.arange(np.floor(low / step) + 1, np.ceil(high / step))
        counts = np.bincount(np.searchsorted(edges, values, "right"), minlength=len(edges) + 1)
        spans = (f"{figure(a)} to {figure(b)}" for a, b in itertools.pairwise(edges))
        labels = [f"under {figure(edges[0])}", *spans, f"{figure(edges[-1])} or more"]
        shares = (counts / len(values)).tolist()
    page.heading("The chart's figures")
    table = page.table(Column(name, labels), Column("Share of replays", shares, style.SHARE))
    page.charts.append(
        Chart(
            "How the plan turns out",
            "column_clustered",
            place,
            labels=table.column(0),
            series=table.series(1),
            colours=[style.BLUE],
            label_axis=Axis(name),
            value_axis=Axis("Share of replays", style.PERCENT, 0),
        )
    )
