"""The sheet "By line", on which the planner reorders and reassigns work.

Each row also says where the plan had it, so the list by itself tells what has been changed.
"""

import hashlib
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
import xlwings as xw

from pcsched import Problem
from pcsched.model.problem import checked
from pcsched.model.values import as_name, is_blank
from pcsched.wording import counted, listed
from pcsched_xl.excel.native import Printing
from pcsched_xl.excel.ports import port_of
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.account import Account
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.columns import even_out, job_columns, names, state_column
from pcsched_xl.sheets.runs import runs_of
from pcsched_xl.sheets.words import has_deadlines
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import BANNER_ROW, LEFT, Column, Highlight, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

LINE, PLACE, PIN, JOB, STEP = "Line", "Place", "Pin", "Order", "Step"
PLANNED_ON, POSITION = "Planned on", "Position"
PIN_LINE, PIN_START = "line", "start"
START_AGAIN = "To give up the changes on this sheet, delete the sheet."
_HOW = (
    "Type a new Place{}, or move whole rows by Cut and Insert Cut Cells. Check plan then shows "
    "what it costs, and marks those rows under Pin. Keep as pins holds them there in later plans."
)
_LATE, _MOST_RULES = "Late", 3


@dataclass(frozen=True)
class ByHand:
    """`marks` go in the column Pin, by position from 0. `banner` says what came of the change."""

    marks: Mapping[int, str] = field(default_factory=dict)
    banner: str = ""
    look: Style = style.NOTE


class Row(NamedTuple):
    """A row: its `number` on the sheet, where the plan had it, and its yellow cells."""

    number: int
    position: int
    job: str
    step: str
    planned_on: str
    line: object
    place: object
    pin: object


@dataclass(frozen=True)
class LineList:
    """`rows` are in the sheet's order. It `is_sorted` if some column is, up or down."""

    sheet: str
    columns: Mapping[str, int]
    rows: Sequence[Row]
    is_sorted: bool

    def notice(self, row: Row, header: str, message: str) -> Notice:
        column = self.columns.get(header, self.columns[PLACE])
        return Notice(message, Cell(self.sheet, Area(row.number, column).address()))


def by_line_page(account: Account, clock: Clock, by_hand: ByHand) -> Page:
    plan, rows = account.plan, runs_of(account.problem, account.plan)
    lines = bool(account.problem.line_names)
    yellow = [
        *[names(LINE, rows["Line"])] * lines,
        Column(PLACE, (rows.groupby("Lane").cumcount() + 1).tolist(), ""),
        Column(PIN, [by_hand.marks.get(at) for at in rows.index]),
    ]
    columns = [
        *yellow,
        *job_columns(plan, rows),
        *state_column(rows),
        *([names("Other lines", _other_lines(account.problem, rows))] if lines else []),
        clock.moments("Start", rows["Start"], style.NEAR_MOMENT),
        clock.moments("Finish", rows["Finish"], style.NEAR_MOMENT),
    ]
    if has_deadlines(plan):
        assert plan.orders is not None
        late = rows["Row"].map(plan.orders["Slack"]) < 0
        delivery = Column("Delivery", [_LATE if each else None for each in late])
        columns += [clock.deadlines(rows["Due"]), delivery]
    origin = [*[names(PLANNED_ON, rows["Line"])] * lines, Column(POSITION, rows[POSITION].tolist())]
    columns += origin
    page = Page(Kind.BY_LINE, right=LEFT + len(columns) - 1, row=3)
    look = style.BAD if plan.violations else style.CAUTION if plan.cut else by_hand.look
    flaws = [*plan.violations[:_MOST_RULES], *([str(plan.cut)] if plan.cut else [])]
    page.banner(" ".join([by_hand.banner, account.delivered, *flaws]).strip(), look)
    # The blank row after this text keeps Excel's Sort to the table.
    page.text([_HOW.format(" or Line" * lines)], style.NOTE)
    header, table = page.row, page.table(*columns)
    even_out(page, 9)
    page.look(table.series(int(lines), 2), Style(align="center"))
    page.look(table.body._replace(columns=len(yellow)), style.INPUT)
    if lines:
        page.look(table.column(0), Style(number=style.TEXT))
    last = table.column(len(columns) - len(origin))
    page.look(last._replace(columns=len(origin)), Style(colour=style.GREY))
    if has_deadlines(plan):
        page.highlights.append(
            Highlight(last._replace(column=last.column - 1), _LATE, style.CAUTION)
        )
    first_on_line = Style(bold=True, fill=style.TOTAL.fill)
    white = table.column(len(yellow))._replace(columns=len(columns) - len(yellow))
    page.highlights.append(Highlight(white, 1, first_on_line, by=LEFT + lines))
    cells = {column.header: column.values for column in reversed(columns)}
    seal = _seal(_rows(range(len(rows)), cells))
    page.put(BANNER_ROW, 1, [[seal]], Style(number=style.INVISIBLE))
    page.frozen, page.printing = (header, 0), Printing(True, titles=f"${header}:${header}")
    return page


def read_list(book: xw.Book) -> LineList | None:
    """None without the sheet. Raises `Refusal` if more has changed than yellow cells and order."""
    spot = our_sheets(book, [Kind.BY_LINE]).get(Kind.BY_LINE)
    if spot is None:
        return None
    port = port_of(book)
    grid = port.values(spot.name, port.used(spot.name).union(Area(1, 1, spot.area.row + 1, LEFT)))
    seal = str(grid[spot.area.row][spot.area.column - 1])
    top = next((at for at, row in enumerate(grid) if PLACE in row and POSITION in row), 0)
    columns = {title: grid[top].index(title) + 1 for title in grid[top] if isinstance(title, str)}
    keys = [columns[title] - 1 for title in (PLACE, JOB, POSITION) if title in columns]
    # Rows with only a note in them, or nothing, are passed over.
    filled = [at for at in range(top + 1, len(grid)) if keys and not is_blank(grid[at][keys[-1]])]
    cells = {title: [grid[at][column - 1] for at in filled] for title, column in columns.items()}
    rows = _rows((at + 1 for at in filled), cells)
    if not top or _seal(rows) != seal:
        count = seal.partition(" ")[0]
        lost = int(count) - len(rows) if count.isdigit() else 0
        what = "Cells that are not yellow have been changed, or a row was moved only in part."
        if top and lost > 0:
            what = f"This list has lost {counted(lost, 'row')}. To leave an order out, use Hold."
        elif top and lost < 0:
            what = "This list has gained rows. Move a row by Cut, not Copy, and add work in Orders."
        corner = Cell(spot.name, Area(top + 1, LEFT).address())
        raise Refusal([Notice(f"{what} Undo that with Ctrl+Z. {START_AGAIN}", corner)])
    is_sorted = any(_is_sorted(values) for title, values in cells.items() if title != LINE)
    return LineList(spot.name, columns, rows, is_sorted)


def _other_lines(problem: Problem, rows: pd.DataFrame) -> "pd.Series[str]":
    work = checked(problem).work
    first = dict(zip(work.jobs, work.first.tolist(), strict=False))
    in_plan_order = rows.sort_index()
    steps_before = in_plan_order.groupby("Job", sort=False).cumcount()
    texts = []
    for operation, line in zip(
        rows["Job"].map(first) + steps_before[rows.index], rows["Line"], strict=True
    ):
        able = work.modes.line[work.first_mode[operation] : work.first_mode[operation + 1]]
        texts.append(listed([work.lines[at] for at in able if work.lines[at] != line], 4))
    return pd.Series(texts, dtype=object)


def _rows(numbers: Iterable[int], cells: Mapping[str, Sequence[Any]]) -> list[Row]:
    titles = (POSITION, JOB, STEP, PLANNED_ON, LINE, PLACE, PIN)
    columns = (cells.get(title, itertools.repeat(None)) for title in titles)
    return [
        Row(number, _whole(position), _text(job), _text(step), _text(planned_on), *yellow)
        for number, position, job, step, planned_on, *yellow in zip(numbers, *columns, strict=False)
    ]


def _whole(value: object) -> int:
    return int(value) if isinstance(value, int | float) else 0


def _text(value: object) -> str:
    # The Mac has line breaks of its own.
    return "" if is_blank(value) else "\n".join(as_name(value).splitlines())


def _seal(rows: Sequence[Row]) -> str:
    """The number of rows, and a digest of what the planner must not change."""
    fixed = sorted((row.position, row.job, row.step, row.planned_on) for row in rows)
    return f"{len(rows)} rows {hashlib.sha256(repr(fixed).encode()).hexdigest()[:12]}"


def _is_sorted(values: Sequence[Any]) -> bool:
    keys = [v.casefold() if isinstance(v, str) else v for v in values]
    while keys and keys[-1] is None:  # Excel sorts blanks last, either way.
        keys.pop()
    if len({type(key) for key in keys}) != 1 or len(set(keys)) < 2:
        return False
    return keys in (sorted(keys), sorted(keys, reverse=True))
