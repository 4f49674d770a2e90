"""The Columns sheet, where the planner sees how each file is read, and answers questions."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import xlwings as xw

from pcsched.model import fields
from pcsched_xl.excel.native import DropDown, Printing
from pcsched_xl.file_tables import CARRY, FILE_TABLES, IGNORE, OPEN, Pick
from pcsched_xl.notices import Question, say_open
from pcsched_xl.own_table import text_of
from pcsched_xl.ranges import TABLES
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Column, Page, Table
from pcsched_xl.xlsx.address import Area

_PICKED, _NOTHING, _UNREAD = "PCSched_Picked", "Nothing", " (not read yet)"
_HOW = (
    "Read as is one of our columns, with a unit if need be; or Carry, to keep the column unread; "
    "or Ignore. Leave out lists values, with commas between, whose rows are dropped. After a "
    "change, click Read again."
)
_FIRST = ("Table", "Header", "Read as", "Leave out", "Values", "Question")
_TO_TYPE_IN = ("Read as", "Leave out")
_WIDEST = {"Header": 28, "Leave out": 24, "Values": 32, "Question": 60}
_SPARE_ROWS, _MOST_OWN_LISTS = 5, 20
# Columns that only the reader knows: the library is given what they come to.
_FURTHER = {
    "Orders": ("Labour", "Rate", "Family", "Lot size", "On hand"),
    "Products": ("Base quantity", "Pack size"),
    "Routes": ("Base quantity", "Pack size"),
    "Components": ("Base quantity", "Scrap %"),
    "Deliveries": ("Received",),
    "Shifts": ("Last weekday", "Hours", "Break", "Break from", "Break to"),
    "Holidays": ("Date", "To", "Days"),
    "Frozen": ("Frozen",),
}
_UNITS = {
    **dict.fromkeys(("Labour", "Total hours", "Setup", "Hours", "Break"), ("h", "min", "s")),
    "Wait": ("h", "min", "days"),
    "Rate": ("per h", "per min"),
}


def columns_page(
    table: pd.DataFrame, version: int, questions: Sequence[Question], picks: Sequence[Pick]
) -> tuple[Page, Area]:
    """The page, and the cells of the range on it. Open rows come first, as `questions` has them."""
    asked = {(each.table, each.header): each for each in questions}
    rank = {key: at for at, key in enumerate(asked)}
    blank: dict[Any, Any] = dict.fromkeys(_FIRST)
    rows = [blank | row for row in table.to_dict("records")]
    for row in rows:
        if question := asked.get((row["Table"], row["Header"])):
            row["Question"] = question.text
    rows.sort(key=lambda r: (not r["Question"], rank.get((r["Table"], r["Header"]), len(rank))))
    headers = [*_FIRST, *(str(header) for header in table if header not in _FIRST)]
    open_rows = [row for row in rows if row["Question"]]
    page = Page(Kind.COLUMNS, LEFT + len(_FIRST) - 1, least_width=120, row=3, format=version)
    if open_rows:
        answer = f'Answer each by choosing its Read as, so that the "{OPEN}" goes.'
        page.banner(f"{say_open(open_rows)}. {answer} {_HOW}", style.CAUTION)
    else:
        page.banner(f"How each column of your files is read. {_HOW}")
    lists = _Lists(page)
    _picks(page, picks, lists)
    top, spare = page.row, [None] * _SPARE_ROWS
    drawn = page.table(
        *(Column(h, [*(r[h] for r in rows), *spare], widest=_WIDEST.get(h, 24)) for h in headers)
    )
    for at, header in enumerate(headers):
        if header in _TO_TYPE_IN or (header == "Sheet" and not picks):
            page.look(drawn.column(at), style.INPUT, style.Style(number=style.TEXT))
        elif at < 2:
            page.look(drawn.column(at), style.Style(number=style.TEXT))
        else:
            page.look(drawn.column(at), style.NOTE)
    page.look(drawn.column(headers.index("Question"))._replace(rows=len(open_rows)), style.CAUTION)
    page.widen(LEFT + headers.index("Read as"), 20)
    page.widen(LEFT + headers.index("Leave out"), 14)
    for at, row in enumerate(rows):
        question = asked.get((row["Table"], row["Header"])) if at < _MOST_OWN_LISTS else None
        likely = [*(question.answers if question else ())]
        guess = text_of(row["Read as"])
        likely += [guess.removesuffix(OPEN)] * guess.endswith(OPEN)
        others = choices(row["Table"]) if row["Table"] in FILE_TABLES else ()
        lists.offer(_cell(drawn, at, 2), [*likely, CARRY, IGNORE, *others])
        if question and question.leave_out:
            lists.offer(_cell(drawn, at, 3), [", ".join(question.leave_out)])
    page.print_area = page.extent
    lists.write()
    page.frozen, page.printing = (2 + (top == 3), 0), Printing(True, titles=f"${top}:${top}")
    return page, drawn.series(0, len(headers))


def choices(table: str) -> Iterator[str]:
    """Each of a table's columns, in each of its usual units."""
    own = fields.product_columns(True, True) if table == "Products" else TABLES[table].headers
    for name in [*own, *_FURTHER.get(table, ())]:
        yield from [f"{name} ({unit})" for unit in _UNITS.get(name, ())] or [name]


def listed_picks(book: xw.Book) -> list[Pick]:
    """The files at the top of the sheet, with the tables that the planner now gives them."""
    spot, names = named_spot(book, _PICKED), {name.casefold(): name for name in FILE_TABLES}
    rows = (list(map(text_of, row)) for row in (spot_values(book, spot) if spot else ()))
    return [
        Pick(
            Path(folder, file),
            sheet,
            names.get(holds.casefold(), "" if holds in ("", _NOTHING) else holds),
            names.get(was.removesuffix(_UNREAD).casefold(), ""),
            is_read=not was.endswith(_UNREAD),
        )
        for file, sheet, holds, was, _, folder in (row for row in rows if len(row) == 6)
        if file
    ]


def _picks(page: Page, picks: Sequence[Pick], lists: "_Lists") -> None:
    page.names[_PICKED] = None
    if not picks:
        return
    drawn = page.table(
        Column("File", [pick.path.name for pick in picks], widest=28),
        Column("Its sheet", [pick.sheet for pick in picks], widest=28),
        Column("Holds", [pick.table or _NOTHING for pick in picks]),
        Column("Taken as", [p.taken_as and p.taken_as + _UNREAD * (not p.is_read) for p in picks]),
        Column("", [None] * len(picks)),
        Column("Folder", [str(pick.path.parent) for pick in picks], widest=_WIDEST["Question"]),
    )
    page.look(drawn.column(2), style.INPUT)
    page.look(drawn.body._replace(column=LEFT + 3, columns=3), style.NOTE)
    page.names[_PICKED] = drawn.body
    lists.offer(drawn.column(2), [*FILE_TABLES, _NOTHING])


def _cell(table: Table, row: int, column: int) -> Area:
    return table.column(column)._replace(row=table.body.row + row, rows=1)


class _Lists:
    """What the drop-downs offer. It goes in one column of no width, to the right of the page."""

    def __init__(self, page: Page) -> None:
        self._page, self._cells = page, dict[tuple[str, ...], list[Area]]()

    def offer(self, cells: Area, values: Sequence[str]) -> None:
        areas = self._cells.setdefault(tuple(dict.fromkeys(values)), [])
        if areas and (areas[-1].last_row + 1, areas[-1].column) == cells[:2]:
            cells = areas.pop().union(cells)
        areas.append(cells)

    def write(self) -> None:
        page, row, column = self._page, 4, self._page.extent.last_column + 2
        for values, areas in self._cells.items():
            source = page.put(row, column, [[value] for value in values])
            page.drop_downs.append(DropDown(tuple(areas), source))
            page.widen(column, 0)
            row += len(values)
