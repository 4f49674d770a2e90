"""The Dispatch sheet: the work of each line and each crew of setters, by day. It shows no money."""

import itertools

import numpy as np
import pandas as pd

from pcsched.model.problem import checked
from pcsched.wording import counted, figure
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import (
    even_out,
    if_used,
    job_columns,
    names,
    own_columns,
    setters,
    state_column,
    tool_column,
    waits,
)
from pcsched_xl.sheets.runs import runs_of
from pcsched_xl.sheets.words import noun, sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Highlight, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

_TIME = "hh:mm"
_FEW_COLUMNS = 8
# Unseen numbers in the margin, by which whole rows are coloured.
_HEADING, _OTHER_DAY = 1, 2
_LOOKS = {_HEADING: Style(bold=True, fill=style.SKY), _OTHER_DAY: Style(fill=style.TOTAL.fill)}


def dispatch_page(account: Account, clock: Clock) -> Page:
    plan, runs = account.plan, runs_of(account.problem, account.plan)
    runs["Day"], runs["Setter"] = (runs["Start"] + 1e-6) // 24, setters(runs)
    runs["From"] = _changed_from(account, runs)
    what = "run" if plan.orders is None else noun(plan)
    lists = [(_heading(work, what) * bool(plan.lines), work) for _, work in runs.groupby("Lane")]
    lists += map(_setters_list, runs.sort_values("Start", kind="stable").groupby("Setter"))
    rows = pd.concat([runs[:0], *(work for _, work in lists)])
    columns = _columns(account, rows, clock)
    page = Page(Kind.DISPATCH, right=LEFT + len(columns) - 1, least_width=110, row=3)
    page.frozen, page.printing = (3, 0), Printing(landscape=True, titles="$3:$3")
    if not plan.sequence:
        page.banner("There is nothing to make.")
        return page
    page.banner(
        "Work from the top down. A start is the start of the changeover, if there is one."
        + " The setters' lists come after those of the lines." * bool(runs["Setter"].notna().any())
    )
    # Each row of the sheet is the number of one of `rows`, or None for a list's heading.
    order: list[int | None] = []
    marks: list[int | None] = []
    headings: dict[int, str] = {}
    numbers = itertools.count()
    for heading, work in lists:
        if heading:
            headings[len(order)] = heading
            order.append(None)
            marks.append(_HEADING)
        order += itertools.islice(numbers, len(work))
        marks += [None if day % 2 else _OTHER_DAY for day in work["Day"].rank(method="dense")]
    spaced = ([None if at is None else column.values[at] for at in order] for column in columns)
    table = page.table(*(c._replace(values=v) for c, v in zip(columns, spaced, strict=True)))
    even_out(page, 17 if len(columns) <= _FEW_COLUMNS else 11)
    body = table.body
    for index, text in headings.items():
        page.put(body.row + index, LEFT, [[text]])
    page.put(body.row, 1, [[mark] for mark in marks], Style(number=style.INVISIBLE))
    page.highlights += [Highlight(body, m, look, by=1) for m, look in _LOOKS.items() if m in marks]
    page.breaks = [body.row + index for index in headings if index]
    page.print_area = Area(1, 1, body.last_row, page.right)
    return page


def _changed_from(account: Account, runs: pd.DataFrame) -> "pd.Series[str]":
    """For a setter: the product that is on the line before."""
    at_now = runs["Lane"].map(dict(enumerate(checked(account.problem).lines["Set up for"])))
    before = runs.groupby("Lane")["Product"].shift()
    return before.where(before.notna(), at_now).where(runs["Setter"].notna())


def _setters_list(crew: tuple[object, pd.DataFrame]) -> tuple[str, pd.DataFrame]:
    name, work = crew
    hours = figure(round(work["Changeover"].sum(), 1))
    heading = f"{name}: {counted(len(work), 'changeover')}, {hours} h. Finish is when each is over"
    blank = dict.fromkeys(("Run start", "Wait", "Outside"), np.nan)
    return heading, work.assign(Finish=work["Changeover end"], **blank)


def _columns(account: Account, runs: pd.DataFrame, clock: Clock) -> list[Column]:
    plan = account.plan
    day = Column("Day", (runs["Day"] + 1).tolist())
    if clock.origin is not None:
        day = Column("Day", clock.dates(runs["Day"].tolist()), style.DAY)
    return [
        *([names("Line", runs["Line"])] if plan.lines else []),
        day,
        *job_columns(plan, runs),
        *([Column("Quantity", runs["Quantity"].tolist())] if plan.orders is None else []),
        *tool_column(runs),
        *([names("Crew", runs["Crew"])] if runs["Crew"].nunique() > 1 else []),
        *state_column(runs),
        *if_used("Change from", runs["From"]),
        Column("Changeover (h)", runs["Changeover"].where(runs["Changeover"] > 0).tolist()),
        clock.moments("Start", runs["Start"], _TIME),
        *(
            [clock.moments("Run start", runs["Run start"], style.NEAR_MOMENT)]
            if len(plan.crews)
            else []
        ),
        clock.moments("Finish", runs["Finish"], style.NEAR_MOMENT),
        *_then(runs),
        *([clock.deadlines(runs["Due"])] if runs["Due"].notna().any() else []),
        *own_columns(plan.carried.loc[runs.index], money=False),
        Column("Made", [None] * len(runs)),
    ]


def _then(runs: pd.DataFrame) -> list[Column]:
    """What follows the work, off the line: "Wait 4 h, outside 72 h"."""
    kinds = [
        [f"{kind.lower()} {figure(each)} h" * (each > 0) for each in hours.fillna(0).tolist()]
        for kind, hours in waits(runs).items()
    ]
    texts = [sentence(", ".join(filter(None, parts))) or None for parts in zip(*kinds, strict=True)]
    return [Column("Then", texts)] if kinds else []


def _heading(work: pd.DataFrame, what: str) -> str:
    labour, changeover = (figure(round(work[name].sum(), 1)) for name in ("Labour", "Changeover"))
    hours = f"{labour} h of work and {changeover} h of changeovers"
    return f"{work['Line'].iloc[0]}: {counted(len(work), what)}, {hours}"
