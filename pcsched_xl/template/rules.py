"""The short optional lists, and the changeover matrix."""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd
from xlsxwriter import Workbook

from pcsched.model.fields import CELLS
from pcsched_xl.ranges import MATERIALS, TABLES
from pcsched_xl.template import entry
from pcsched_xl.template.columns import columns_of
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.page import (
    HEADER,
    HINT,
    INPUT,
    LEFT,
    RIGHT,
    SECTION,
    TEXT,
    Page,
    width_for,
)
from pcsched_xl.template.tables import draw_table

_HEADER_ROW = 5
_ROWS = 21  # three shifts on every day of the week
_LABELS = 20
_LEAST_WIDTH = {
    "Holidays": 18,
    "Frozen": 24,
    "Resources": 14,
    "Exceptions": 14,
    "Crews": 22,
    "Tools": 20,
}
_HELP = {
    "Exceptions": f"{TABLES['Exceptions'].help} From and To are dates, with a time of day if you "
    "like. Kind is open or closed. Line is a line or a crew; a blank is all.",
    "Crews": "People who can do each other's work. Size is how many are there at one time. Name "
    "the crew under Crew or Setup crew, in Lines or Routes.",
    "Tools": "A Tool of Products or Orders, and how many of it there are. Of any other tool "
    "there is one.",
    "Components": "What one piece of a product takes. Step is the step that takes it; a blank is "
    "the first. A component with no Unit must be counted alike in all three tables.",
    "Stock": "What there is of each component at Now. Rows of one component are added up.",
    "Deliveries": "What is on order. It can be used from the start of its Date. A row with no "
    "Date is in stock.",
}
_GROWS = "A list grows when you type in the row just below it."


def draw_rules(book: Workbook, contents: Contents) -> None:
    if contents.shop:
        names = ("Holidays", "Exceptions", "Resources", "Frozen")
        about = f"All optional. Dates need the start date on the Start sheet. {_GROWS}"
    else:
        names = ("Shifts", "Holidays", "Resources", "Frozen")
        about = (
            "All optional. With no shifts the line runs day and night. Shifts and holidays need "
            f"the start date on the Settings sheet. {_GROWS}"
        )
    _draw_lists(Page(book, "Rules", "Rules"), about, names, contents)


def draw_crews(book: Workbook, contents: Contents) -> None:
    about = (
        "Optional. Work waits until its people and its tool are free. A crew is always there, "
        f"unless it is named as the Line of some shifts on the Start sheet. {_GROWS}"
    )
    _draw_lists(Page(book, "Crews", "Crews and tools"), about, ("Crews", "Tools"), contents)


def draw_components(book: Workbook, contents: Contents) -> None:
    where = "Start" if contents.has("Components") else "Settings"
    about = (
        "Optional. Work waits until its components are here. What is neither in stock nor on order "
        f'must be bought: see "{CELLS["LeadDays"].label}" on the {where} sheet. {_GROWS}'
    )
    page = Page(book, "Components", "Components, stock and deliveries")
    _draw_lists(page, about, MATERIALS, contents)
    page.sheet.freeze_panes(_HEADER_ROW + 1, 0)
    page.sheet.repeat_rows(_HEADER_ROW)


def _draw_lists(page: Page, about: str, names: Sequence[str], contents: Contents) -> None:
    """Side by side."""
    page.sheet.set_row(_HEADER_ROW - 2, 24)
    page.sheet.set_row(_HEADER_ROW - 1, 52)
    page.sheet.set_row(_HEADER_ROW, 20)
    widths: list[int] = []
    for name in names:
        left = LEFT + len(widths)
        own = [max(c.width, _LEAST_WIDTH.get(name, 0)) for c in columns_of(name, contents)]
        page.put(_HEADER_ROW - 2, left, TABLES[name].label, SECTION | {"valign": "bottom"})
        words = _HELP.get(name, TABLES[name].help)
        page.paragraph(_HEADER_ROW - 1, left, left + len(own) - 1, words, HINT)
        draw_list(page, _HEADER_ROW, left, name, contents, _ROWS)
        widths += [*own, 3]
    page.widths(*widths)
    page.about(about, widths[:-1])


def draw_list(page: Page, top: int, left: int, name: str, contents: Contents, rows: int) -> None:
    """A table with blank rows to spare. Its name is a plain address, which is quickest to read;
    Excel stretches one that fits a table exactly as the table grows."""
    columns = columns_of(name, contents)
    rows = max(rows, len(columns[0].values))
    draw_table(page, top, left, name, columns, rows)
    page.name(name, top + (not TABLES[name].headers), left, top + rows, left + len(columns) - 1)


def draw_matrix(book: Workbook, contents: Contents) -> None:
    table = TABLES["Changeovers"]
    given = contents.tables.get(table.name, pd.DataFrame(columns=["From"]))
    given = given.iloc[:, 1:].set_axis(list(given.iloc[:, 0]))
    size = max(_LABELS, max(given.shape) + 2)
    top, bottom, right = 3, 3 + size, LEFT + size
    widths = [width_for(given.index, 18), *[10] * size]
    page = Page(book, table.label, table.label)
    page.widths(*widths)
    about = (
        f"Optional. {table.help} Type the names in the bold row and column. A blank takes the "
        "changeover time on the Start sheet. For more room, insert rows and columns in the middle."
    )
    page.about(about, widths)
    page.sheet.set_row(top, 32)
    label = INPUT | TEXT | {"bold": True, "bg_color": "#FFF0B3"}
    page.put(top, LEFT, "From \\ To", HEADER)
    for column, name in zip_longest(range(LEFT + 1, right + 1), given.columns):
        page.put(top, column, name, label | RIGHT | {"text_wrap": True})
    for row, values in zip_longest(range(top + 1, bottom + 1), given.itertuples(name=None)):
        for column, value in zip_longest(range(LEFT, right + 1), values or ()):
            page.put(row, column, value, label if column == LEFT else INPUT)
    page.sheet.data_validation(top + 1, LEFT + 1, bottom, right, entry.an_amount("Hours"))
    page.name(table.name, top, LEFT, bottom, right)
    page.sheet.freeze_panes(top + 1, LEFT + 1)
    page.sheet.repeat_rows(top)
    page.sheet.repeat_columns(LEFT)
    page.sheet.fit_to_pages(round(size / _LABELS), 0)
