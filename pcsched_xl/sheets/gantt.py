"""The Gantt sheet: a lane for each line, drawn in narrow cells and cut into page-wide bands.

The chart's own cells hold only labels, so that these can run on over the bars. Each cell takes
its colour, by a few conditional formats, from an unseen number in a second grid to the right.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets import crew_lanes, lanes
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.lanes import Label, Strip
from pcsched_xl.sheets.runs import runs_of
from pcsched_xl.sheets.timeline import BAND, Timeline
from pcsched_xl.sheets.words import has_waits, span
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, WIDEST_NAME, Highlight, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

FIRST_COLUMN, ACROSS = LEFT + 1, BAND + 1
MOST_ROWS = 260
_MOST_TALL_LANES = 9
_ROWS_TO_A_PAGE = {True: 36, False: 72}  # by whether the page is landscape


class _Cells(NamedTuple):
    """How many go across the page, the width of each, and how many letters it has room for."""

    across: int
    width: float
    letters: float


_WIDE, _NARROW = _Cells(96, 1, 1.8), _Cells(BAND, 0.6, 1.25)

_Row = tuple[str | None, list[object], list[int]]
"""A title, and each cell's label and shade."""


def gantt_page(account: Account) -> Page:
    problem, plan = account.problem, account.plan
    if not plan.sequence:
        page = Page(Kind.GANTT, right=FIRST_COLUMN)
        page.banner("The plan makes nothing.")
        return page
    runs = runs_of(problem, plan)
    lines: Sequence[str | None] = problem.line_names or ["Line"]
    tall = len(lines) <= _MOST_TALL_LANES
    band_rows = 3 + len(lines) * (3 if tall else 1) + len(plan.crews)
    timeline = Timeline.of(problem, runs, max(MOST_ROWS // band_rows, 3))
    runs["Shade"], families, meaning = lanes.shade_families(runs)
    strips = [*lanes.heading_strips(timeline), *lanes.lane_strips(timeline, runs, lines, tall)]
    strips += crew_lanes.crew_strips(timeline, plan)
    used = {shade for strip in strips for shade in np.unique(strip.shades).tolist()}
    key = {lanes.CHANGEOVER: "Changeover", lanes.CLOSED: "Closed", lanes.LATE: "Late"}
    key |= {lanes.UNMANNED: "Stands for its crew", **families, **crew_lanes.KEY}
    bands = timeline.bands()
    cells = _WIDE if max(map(len, bands)) <= _WIDE.across else _NARROW
    cells = cells._replace(across=max(*map(len, bands), cells.across * 3 // 4))

    page = Page(Kind.GANTT, right=LEFT + cells.across, least_width=0, row=3)
    due = " ▲ is a missed deadline." * (tall and lanes.LATE in used)
    running = f" {lanes.RUNNING} is running now." * bool(runs["Running"].any())
    waits = (
        f" Waits and outside steps hold no line and are not drawn: {lanes.WAITS} marks the work "
        "before one. They count towards lateness."
    ) * has_waits(plan)
    crews = " The last rows show how many of each crew are at work." * bool(len(plan.crews))
    cell = f"A cell is {span(timeline.step)}."
    page.banner(f"{account.delivered} {cell} {meaning}{due}{running}{waits}{crews}")
    rows = _key({shade: name for shade, name in key.items() if shade in used}, cells)
    landscape = band_rows <= _ROWS_TO_A_PAGE[True] - 6
    page.printing, top = Printing(landscape), 1
    for band in bands:
        rows += [(None, [], [])] * (not tall or band is bands[0])
        first = page.row + len(rows)
        if first + len(strips) - top > _ROWS_TO_A_PAGE[landscape] and band is not bands[0]:
            page.breaks.append(top := first)
        strips[0].title = timeline.caption(band.start)
        rows += [_cut(strip, band, cells) for strip in strips]
    _draw(page, rows, cells, ruled=not tall)
    return page


def _cut(strip: Strip, band: range, cells: _Cells) -> _Row:
    labels: list[object] = [None] * len(band)
    for cell, text in filter(None, (label.within(band, cells.letters) for label in strip.labels)):
        labels[cell] = text or labels[cell]
    return strip.title, labels, strip.shades[band.start : band.stop].tolist()


def _key(names: Mapping[int, str], cells: _Cells) -> list[_Row]:
    """A patch of each shade and its name, in as many rows as they take."""
    strips: list[Strip] = []
    cell = width = cells.across
    for shade, name in names.items():
        room = math.ceil((style.shown_width(name[:WIDEST_NAME]) + 3) / cells.letters)
        if cell + 2 + room > width:
            strips.append(Strip(None if strips else "Key", np.zeros(width, int)))
            cell = 0
        strips[-1].shades[cell : cell + 2] = shade
        strips[-1].labels.append(
            Label(range(cell + 2, cell + 2 + room), [f" {name[:WIDEST_NAME]}"])
        )
        cell += 2 + room
    return [_cut(strip, range(width), cells) for strip in strips]


def _draw(page: Page, rows: Sequence[_Row], cells: _Cells, ruled: bool) -> None:
    def filled(row: Sequence[object]) -> list[object]:
        return [*(cell or None for cell in row), *[None] * (cells.across - len(row))]

    titles, labels, shades = zip(*rows, strict=True)
    page.put(page.row, LEFT, [[title] for title in titles], Style(bold=True))
    page.fit(LEFT, [*titles, "Gantt chart"], widest=WIDEST_NAME)
    chart = page.put(page.row, FIRST_COLUMN, list(map(filled, labels)), Style(size=9, ruled=ruled))
    unseen = Style(number=style.INVISIBLE)
    codes = page.put(page.row, FIRST_COLUMN + ACROSS, list(map(filled, shades)), unseen)
    for column in range(FIRST_COLUMN, codes.last_column + 1):
        page.widen(column, cells.width)
    used = set().union(*shades)
    page.highlights += [
        Highlight(chart, shade, look, across=ACROSS)
        for shade, look in lanes.LOOKS.items()
        if shade in used
    ]
    page.print_area = Area(1, 1, chart.last_row, chart.last_column)
