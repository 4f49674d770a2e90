"""The Risk sheet: how the plan fares when labour times vary and the line breaks down."""

import itertools

import numpy as np
import pandas as pd

from pcsched import Risk
from pcsched.wording import counted, figure
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.summary import limit_label, remarks
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Axis, Chart, Column, Page, round_step
from pcsched_xl.xlsx.address import Area

_BINS = 16
_WORRYING = 0.1


def risk_page(inputs: Inputs, outcome: Risk) -> Page:
    page = Page(Kind.RISK, right=LEFT + 4, least_width=100)
    low, high = style.two_places(outcome.p10), style.two_places(outcome.p90)
    newly_late = _slip_sentence(outcome)
    page.banner(
        f"In 8 replays of 10, profit is between {low} and {high}. "
        f"The chance of going over a limit is {outcome.any_limit:.1%}. {newly_late}".rstrip(),
        style.CAUTION if outcome.any_limit >= _WORRYING or newly_late else style.GOOD,
    )
    figures = {
        "As planned": outcome.plan.profit,
        "P10: 1 replay in 10 is worse": outcome.p10,
        "P50: half are worse": outcome.p50,
        "P90: 1 replay in 10 is better": outcome.p90,
        "Mean": outcome.mean,
    }
    page.table(
        Column("Outcome", list(figures)),
        Column("Profit", list(figures.values()), style.DECIMAL),
        Column("Against plan", [v - outcome.plan.profit for v in figures.values()], style.DECIMAL),
    )
    place = page.space(250)
    _limits(page, outcome)
    page.section("What was assumed", _assumptions(outcome))
    page.section("The plan breaks rules even as planned", outcome.plan.violations, style.BAD)
    remarks(page, inputs)
    _units(page, outcome)
    page.print_area = Area(1, 1, page.row - 2, page.right)
    _histogram(page, outcome, place)
    return page


def likeliest_slips(outcome: Risk, least: float) -> pd.DataFrame:
    """The units that are on time as planned but have this chance of being late, the worst first."""
    units = outcome.units[outcome.plan.schedule["Days late"].to_numpy() <= 0]
    at_risk = units[units["Chance late"] >= least]
    return at_risk.sort_values("Chance late", ascending=False, kind="stable")


def _slip_sentence(outcome: Risk) -> str:
    at_risk = likeliest_slips(outcome, _WORRYING)
    if at_risk.empty:
        return ""
    worst = at_risk.iloc[0]
    return (
        f"{worst['Product']} at position {worst['Position']} is on time as planned, but late in "
        f"{worst['Chance late']:.0%} of replays."
    )


def _limits(page: Page, outcome: Risk) -> None:
    limits = [limit for limit in outcome.plan.limits if limit.name in outcome.limits]
    if limits:
        page.table(
            Column("Limit", [limit_label(limit.label, limit.unit) for limit in limits]),
            Column("Planned use", [limit.used for limit in limits]),
            Column("Available", [limit.available for limit in limits]),
            Column(
                "Chance of going over",
                [outcome.limits[limit.name] for limit in limits],
                style.SHARE,
            ),
        )


def _assumptions(outcome: Risk) -> list[str]:
    variation, replays = outcome.variation, len(outcome.profits)
    breakdowns = "The line never breaks down."
    if variation.breakdown_every_hours and variation.breakdown_hours:
        breakdowns = (
            f"On average the line breaks down every {figure(variation.breakdown_every_hours)} h "
            f"of work (BreakdownEveryHours), for {figure(variation.breakdown_hours)} h "
            "(BreakdownHours)."
        )
    short = f", of the {variation.runs:,} asked for: time ran out" * (replays < variation.runs)
    return [
        f"Labour times typically swing by {figure(100 * variation.labour_variation)}% "
        "(LabourVariation).",
        breakdowns,
        f"{counted(replays, 'replay')} (RiskRuns){short}. Each makes the whole plan, even past a "
        "limit.",
    ]


def _units(page: Page, outcome: Risk) -> None:
    units = outcome.units
    page.table(
        Column("Product", units["Product"].tolist(), widest=WIDEST_NAME),
        Column("Position", units["Position"].tolist()),
        Column("Days late as planned", outcome.plan.schedule["Days late"].tolist(), style.DECIMAL),
        Column("Chance late", units["Chance late"].tolist(), style.SHARE),
        Column("Chance returned", units["Chance returned"].tolist(), style.SHARE),
    )


def _histogram(page: Page, outcome: Risk, place: Area) -> None:
    profits = outcome.profits
    # The rare disaster would squeeze the rest into one column, so the tails are gathered up.
    low, high = np.percentile(profits, [1, 99])
    if high - low < 0.1:
        low, high = profits.min(), profits.max()
    if high - low < 0.1:
        labels, shares = [f"about {style.two_places(outcome.p50)}"], [1.0]
    else:
        step = round_step(high - low, _BINS)
        edges = step * np.arange(np.floor(low / step) + 1, np.ceil(high / step))
        counts = np.bincount(np.searchsorted(edges, profits, "right"), minlength=len(edges) + 1)
        spans = (f"{figure(a)} to {figure(b)}" for a, b in itertools.pairwise(edges))
        labels = [f"under {figure(edges[0])}", *spans, f"{figure(edges[-1])} or more"]
        shares = (counts / len(profits)).tolist()
    page.heading("The chart's figures")
    table = page.table(Column("Profit", labels), Column("Share of replays", shares, style.SHARE))
    page.charts.append(
        Chart(
            "How profit turns out",
            "column_clustered",
            place,
            labels=table.column(0),
            series=table.series(1),
            colours=[style.BLUE],
            label_axis=Axis("Profit"),
            value_axis=Axis("Share of replays", style.PERCENT, 0),
        )
    )
