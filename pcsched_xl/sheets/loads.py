"""The Summary's picture and its tables: where the hours of the lines and the crews go."""

import math

import numpy as np
import pandas as pd

from pcsched.analysis.bottleneck import LINE
from pcsched.model.demands import CREW
from pcsched.model.numeric import arrays_of
from pcsched.scoring.effort import Phases
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.words import day, noun, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.page import WIDEST_NAME, Axis, Chart, Column, Highlight, Page
from pcsched_xl.xlsx.address import Area

MOST_BARS = 12
_PARTS = {"Labour": "Work (h)", "Changeover": "Changeover (h)", "Idle": "Idle (h)"}
_COLOURS = (style.BLUE, style.AMBER, style.RULE)


def load_table(page: Page, account: Account, place: Area) -> None:
    """Put the table next on the page, and its chart at `place`. A lone line is shown over time."""
    plan, loads = account.plan, account.plan.loads
    if not plan.sequence:
        return
    if len(loads) == 1:
        period, rows = _over_time(account)
        header, title, bars = period, f"The line's hours, by {period.lower()}", len(rows) - 1
    else:
        many = len(loads) > MOST_BARS
        rows = loads.sort_values("Load", ascending=False, kind="stable") if many else loads
        header, bars = "Line", min(len(loads), MOST_BARS)
        title = f"Hours on the {bars} busiest lines" if many else "Hours on each line"
    table = page.table(
        Column(header, rows["Line"].tolist(), widest=WIDEST_NAME),
        *(Column(label, rows[part].tolist(), style.DECIMAL) for part, label in _PARTS.items()),
        Column("Load", rows["Load"].tolist(), style.SHARE),
        Column(f"{sentence(noun(plan))}s", rows["Operations"].tolist()),
    )
    if len(loads) == 1:
        page.look(table.row(bars), style.TOTAL)
    elif plan.bottleneck and account.bottleneck.kind == LINE:
        page.highlights.append(Highlight(table.column(0), plan.bottleneck, style.CAUTION))
    page.charts.append(
        Chart(
            title,
            "bar_stacked",
            place,
            labels=table.column(0)._replace(rows=bars),
            series=table.series(1, len(_PARTS))._replace(rows=bars + 1),
            colours=_COLOURS,
            label_axis=Axis(),
            value_axis=Axis(),
        )
    )


def crew_table(page: Page, account: Account) -> None:
    """Hours are those of one person."""
    crews, (kind, name, *_) = account.plan.crews, account.bottleneck
    if not (len(crews) and account.plan.sequence):
        return
    table = page.table(
        Column("Crew", crews["Crew"].tolist(), widest=WIDEST_NAME),
        *(Column(label, crews[part].tolist(), style.DECIMAL) for part, label in _PARTS.items()),
        Column("Load", crews["Load"].tolist(), style.SHARE),
        Column("People", crews["Size"].tolist(), ""),
        Column("Lines wait (h)", crews["Waited"].tolist(), style.DECIMAL),
    )
    if kind == CREW and name:
        page.highlights.append(Highlight(table.column(0), name, style.CAUTION))


def _over_time(account: Account) -> tuple[str, pd.DataFrame]:
    """What a period is called, and rows like those of `Plan.loads`: one each, then the total."""
    problem, schedule = account.problem, account.plan.schedule
    arrays, end = arrays_of(problem), schedule["Finish"].max()
    begin = min(float(arrays.free_from[0]), end)
    first, days = 24 * (begin // 24), math.ceil(end / 24) - begin // 24
    length = 24
    if days > MOST_BARS:
        first -= (first + 24 * (problem.start_date.weekday() if problem.start_date else 0)) % 168
        length = 168 * math.ceil((end - first) / 168 / MOST_BARS)
    edges = first + length * np.arange(max(math.ceil((end - first) / length), 1) + 1)
    worked = arrays.worked(edges.clip(begin, end))
    phases = {name: Phases.of(arrays, schedule, name) for name in ("Labour", "Changeover")}
    each = np.ones(len(schedule))
    rows = pd.DataFrame(
        {
            "Line": [sentence(day(problem, max(hour, 0))) for hour in edges[:-1].tolist()],
            **{
                n: np.diff(p.worked_before(arrays, edges, each)).round(6) + 0.0
                for n, p in phases.items()
            },
            "Operations": np.histogram(schedule["Start"], edges)[0],
        }
    )
    busy, hours = rows["Labour"] + rows["Changeover"], np.diff(worked)
    rows["Idle"] = (hours - busy).round(5).clip(lower=0) + 0.0
    rows["Load"] = busy / np.where(hours > 0, hours, np.nan)
    total = account.plan.loads.assign(Line=problem.line_names or ["In all"])
    names = {24: "Day", 168: "Week"}
    return names.get(length, f"{length // 168:,} weeks"), pd.concat([rows, total[rows.columns]])
