"""The Why sheet: the limits that bind, and a table of all that falls short, the worst first."""

from collections import Counter

import pandas as pd

from pcsched import Explanation, Plan, Problem
from pcsched.analysis.why.delays import CAUSES, LINE_BUSY, TOOL_BUSY
from pcsched.analysis.why.shortages import NO_COMPONENT, NO_CREW
from pcsched.model.fields import MAKESPAN
from pcsched.scoring.reports import LATE, MISSING, RETURNED
from pcsched.wording import counted, listed
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.words import has_deadlines, limit_label, line_label, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Axis, Chart, Column, Highlight, Page
from pcsched_xl.xlsx.address import Area

_BINDS = "Binds"
_MOST_BARS, _LEAST_CHART_ROWS = 8, 9
_WIDEST_WORDS = 50
_LIMIT_COLUMNS = _MOST_EXCESSES = 5


def why_page(problem: Problem, plan: Plan, explanation: Explanation) -> Page:
    limits, findings = explanation.limits, explanation.products
    columns = _columns(plan, findings)
    page = Page(Kind.WHY, LEFT + max(len(columns), _LIMIT_COLUMNS + 3) - 1, least_width=130)
    late = findings[findings["Situation"].isin([LATE, RETURNED])]
    holders = Counter(map(_holder, late["Cause"], late["Obstacle"]))
    account = Account(problem, plan)
    page.banner(" ".join([*_answer(problem, plan, limits, holders), *account.holds]))
    if len(limits):
        _limits(page, limits, charted=len(holders) < 2)
    counts = holders if len(holders) > 1 else Counter(findings["Cause"])
    if not page.charts and len(counts) > problem.is_plant:
        _tally(page, plan, counts, holders)
    page.printing = Printing(landscape=True)
    if findings.empty:
        page.text([_nothing_short(account)])
        return page
    page.text([_legend(plan, {column.header for column in columns})], style.NOTE)
    page.row -= 1
    page.printing = Printing(landscape=True, titles=f"${page.row}:${page.row}")
    table = page.table(*columns)
    situation = table.column([column.header for column in columns].index("Situation"))
    for name, look in ((MISSING, style.BAD), (RETURNED, style.BAD), (LATE, style.CAUTION)):
        if (findings["Situation"] == name).any():
            page.highlights.append(Highlight(situation, sentence(name), look))
    return page


def _holder(cause: str, obstacle: object) -> str:
    """The line, tool, crew or component, where that is the cause."""
    prefix = {LINE_BUSY: "", TOOL_BUSY: "the tool ", NO_CREW: "the crew ", NO_COMPONENT: "lack of "}
    return f"{prefix[cause]}{obstacle}" if cause in prefix and isinstance(obstacle, str) else cause


def _answer(problem: Problem, plan: Plan, limits: pd.DataFrame, holders: Counter[str]) -> list[str]:
    sentences, late = [], holders.total()
    if problem.is_plant:
        noun = "product" if plan.orders is None else "order"
        subject = (
            f"{counted(late, noun)} {'is' if late == 1 else 'are'}" if late else f"No {noun} is"
        )
        sentences.append(f"{subject} late.")
    if named := [(name, count) for name, count in holders.most_common() if name not in CAUSES]:
        name, count = named[0]
        held = "it up" if late == 1 else f"up {count:,} of them"
        sentences.append(f"{sentence(line_label(name))} holds {held}.")
    if len(plan.loads) > 1 and plan.bottleneck and (not named or plan.objective == MAKESPAN):
        line, load = sentence(line_label(plan.bottleneck)), plan.loads["Load"].max()
        sentences.append(f"{line} is the busiest line, at {load:.0%} of its open hours.")
    if binding := limits.loc[limits["Binding"].astype(bool), "Limit"].tolist():
        what_if = "Click What if to see what easing is worth."
        sentences.append(f"What holds this plan back: {listed(binding)}. {what_if}")
    elif late and problem.is_plant:
        sentences.append("Click What if to see what more capacity is worth.")
    elif not problem.is_plant:
        sentences.append(
            "No limit holds this plan back: demand, deadlines and changeovers decide it."
        )
    return sentences


def _nothing_short(account: Account) -> str:
    plan = account.plan
    if not plan.sequence:
        return "Nothing is made."
    what = "product" if plan.orders is None else "order" + " not on hold" * bool(account.held)
    return f"Every {what} is made{', on time and' * has_deadlines(plan)} in full."


def _limits(page: Page, limits: pd.DataFrame, charted: bool) -> None:
    # The fewest different products is a floor, so it has no share that is used up.
    ceilings = int((limits["Name"] != "MinDistinct").sum())
    used, available = limits["Used"].tolist(), limits["Available"].tolist()
    shares = [used[i] / available[i] if available[i] else 1.0 for i in range(ceilings)]
    table = page.table(
        Column(
            "Limit", list(map(limit_label, limits["Limit"], limits["Unit"])), widest=WIDEST_NAME
        ),
        Column("Used", used),
        Column("Set at", available),
        Column("Share used", [*shares, None][: len(limits)], style.SHARE),
        Column("Effect", [_BINDS if binds else "Does not bind" for binds in limits["Binding"]]),
    )
    page.highlights.append(Highlight(table.column(4), _BINDS, style.CAUTION))
    if ceilings and charted:
        labels, series = table.column(0)._replace(rows=ceilings), table.series(3)
        scale, title = Axis(None, style.PERCENT, 0, 1), "How much of each limit the plan uses"
        _chart(page, title, labels, series._replace(rows=ceilings + 1), scale)


def _tally(page: Page, plan: Plan, counts: Counter[str], holders: Counter[str]) -> None:
    """How many are held up by each `_holder`, or else fall short for each cause."""
    bars = counts.most_common(_MOST_BARS - (len(counts) > _MOST_BARS))
    if rest := counts.total() - sum(count for _, count in bars):
        bars.append((f"{len(counts) - len(bars)} others", rest))
    nouns = "Products" if plan.orders is None else "Orders"
    label, title = "Cause", f"Why {nouns.lower()} fall short"
    if counts is holders:
        label, title = "Held up by", f"What makes {nouns.lower()} late"
    table = page.table(
        Column(label, [sentence(name) for name, _ in bars], widest=WIDEST_NAME),
        Column(nouns, [count for _, count in bars]),
    )
    scale = Axis(None, style.WHOLE, 0, step=1 if max(count for _, count in bars) < 10 else None)
    _chart(page, title, table.column(0), table.series(1), scale)


def _chart(page: Page, title: str, labels: Area, series: Area, scale: Axis) -> None:
    """Beside its table, so that the rows below are still on the first screen."""
    left = series.column + 2
    rows = max(labels.rows + 4, _LEAST_CHART_ROWS)
    place = Area(series.row, left, rows, page.right - left + 1)
    page.row = max(page.row, place.last_row + 2)
    bars = Chart(title, "bar_clustered", place, labels, series, [style.BLUE], Axis(), scale)
    page.charts.append(bars)


def _columns(plan: Plan, findings: pd.DataFrame) -> list[Column]:
    """Those that say anything in this plan."""

    def words(name: str) -> list[str | None]:
        return [each if isinstance(each, str) else None for each in findings[name]]

    def figures(name: str) -> list[float | None]:
        return [None if pd.isna(each) else float(each) for each in findings[name]]

    def capitals(name: str) -> list[str | None]:
        return [text and sentence(text) for text in words(name)]

    stake, hours, has_orders = figures("At stake"), figures("Hours late"), plan.orders is not None
    echoes = all(not each or each == late for each, late in zip(stake, hours, strict=True))
    others = [
        ", ".join(late[:2]) + f" +{len(late) - 2}" * (len(late) > 2)
        for late in findings["Makes late"]
    ]
    shortages = [sentence("; ".join(each)) or None for each in findings["Waited for"]]
    excesses, obstacles = _excesses(plan, findings), words("Obstacle")
    if excesses:  # they name the limits already
        obstacles = [
            None if over else name for name, over in zip(obstacles, findings["Excess"], strict=True)
        ]
    columns = [
        Column("Order", words("Order"), widest=WIDEST_NAME),
        Column("Product", words("Product"), widest=WIDEST_NAME),
        Column("Situation", capitals("Situation")),
        Column("Quantity" if has_orders else "Units made", figures("Units")),
        Column("Hours late", hours, style.DECIMAL),
        Column("At stake", [] if echoes else stake, style.DECIMAL),
        Column("Cause", capitals("Cause")),
        Column("In the way", obstacles, widest=WIDEST_NAME),
        Column("People and components", shortages, widest=_WIDEST_WORDS),
        *excesses,
        Column("Best change tried", capitals("Change"), widest=WIDEST_NAME),
        Column("It makes late", [names or None for names in others], widest=WIDEST_NAME),
        Column("Its effect", figures("Effect"), style.DECIMAL),
    ]
    return [column for column in columns if any(value is not None for value in column.values)]


def _excesses(plan: Plan, findings: pd.DataFrame) -> list[Column]:
    """How far one more would pass each limit, unless there are too many limits to show."""
    names = set().union(*findings["Excess"])
    return [
        Column(
            f"Over {limit.label} by{f' ({limit.unit})' * bool(limit.unit)}",
            [over.get(limit.name) for over in findings["Excess"]],
        )
        for limit in plan.limits
        if limit.name in names and len(names) <= _MOST_EXCESSES
    ]


def _legend(plan: Plan, headers: set[str]) -> str:
    more = "one more unit" if plan.orders is None else "an order that is not made"
    parts = {
        "At stake": f"At stake is the fitness that lateness costs, or that {more} would earn.",
        "Its effect": "Its effect is what that one change does to the fitness.",
    }
    return " ".join(["Worst first.", *(text for name, text in parts.items() if name in headers)])
