"""The two sheets of single cells: Start, with those that matter most, and Settings."""

from collections.abc import Iterable, Mapping, Sequence

from xlsxwriter import Workbook

from pcsched.model.fields import CELLS, PLANNING_CELLS, RISK_CELLS, SEARCH_CELLS
from pcsched_xl.template import entry
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.page import (
    HEADER,
    HINT,
    INDENT,
    LEFT,
    NOTE,
    RIGHT,
    RULED,
    SECTION,
    Page,
    height_for,
)
from pcsched_xl.template.rules import draw_list

_Blocks = Mapping[str, Sequence[str]]

_LIMITS = ("LabourAvailable", "MaterialAvailable", "CapitalAvailable", "MinDistinct", "Slots")
_TIMES = ("StartDate", "Now", "ChangeoverHours", "FamilyChangeoverHours")
_MONEY = ("RunningCostPerHour", "LatePenaltyPerDay", "ReturnAfterDays")
_POINTS = ("SatisfactionPoints", "SatisfactionLossPerDay", "ProfitWeight")
_AIM = ("WholeDays", "AllowReturns", "Objective", "FreezeHours", "LeadDays")
_WIDTHS = (30, 18, 17, 16, 46, 22)
_SHIFT_ROWS = 7
_SHIFTS = (
    "When the lines run; with no rows, day and night. A row is one day, or a span such as Mon-Fri. "
    'A "to" at or before "from" runs past midnight. Leave Line blank for all lines that have no '
    "rows of their own. Line may name a crew too. Holidays and overtime are on the Rules sheet."
)


def _first(contents: Contents) -> _Blocks:
    """The blocks on the Start sheet. Without orders, only limits say how much to make."""
    if not contents.shop:
        return {"Limits": _LIMITS, "Costs and lateness": ("ChangeoverHours", *_MONEY, *_POINTS)}
    buying = ["LeadDays"] * contents.has("Components")
    if contents.for_orders:
        return {"The plan": (*_TIMES, "Objective", "FreezeHours", *buying)}
    return {"Limits": _LIMITS, "Dates and changeovers": (*_TIMES, *buying)}


def draw_start(book: Workbook, contents: Contents, *, macros: bool) -> None:
    page = Page(book, "Start", "PCSched: what to make, and in what order")
    page.widths(*_WIDTHS)
    page.about(contents.about, _WIDTHS)
    where = "here or on the PCSched tab" if macros else "on the PCSched tab"
    if contents.for_orders:
        tables = "Keep the Orders sheet up to date: type there, or click Import orders."
        cells = "Check the dates, changeover time and shifts below."
    else:
        tables = "Put your products on the Products sheet."
        cells = "Set this month's limits below."
    steps = (
        f"1. {tables}",
        f"2. {cells} Yellow cells are yours to change.",
        f"3. Click Optimise, {where}. The plan appears on sheets of its own.",
    )
    later = (
        "Each morning, click Start the day. Costs and limits are on the Settings sheet."
        if contents.for_orders
        else "The other sheets are optional."
    )
    notes = (
        f"{later} To try a plan of your own, type it on the Plan sheet and click Check plan.",
        'No PCSched tab, or nothing happens? Run "pcsched install" once in Command Prompt or '
        "Terminal, then start Excel again.",
    )
    page.put(3, LEFT, "How to start", SECTION)
    for row, line in enumerate(steps, 4):
        page.sheet.set_row(row, 18)
        page.put(row, LEFT, line)
    for row, line in enumerate(notes, 7):
        page.put(row, LEFT, line, NOTE)
    if macros:
        button = {"macro": "OptimiseButton", "caption": "Optimise", "width": 150, "height": 48}
        page.sheet.insert_button(4, LEFT + 4, button | {"x_offset": 150, "y_offset": 2})
    row = _draw_blocks(page, 10, _first(contents), contents)
    page.sheet.set_selection(11, LEFT + 1, 11, LEFT + 1)
    if contents.shop:
        page.put(row, LEFT, "Shifts", SECTION)
        page.sheet.merge_range(row + 1, LEFT + 4, row + _SHIFT_ROWS, LEFT + 5, "")
        page.put(row + 1, LEFT + 4, _SHIFTS, NOTE | INDENT | {"text_wrap": True, "valign": "top"})
        draw_list(page, row + 1, LEFT, "Shifts", contents, _SHIFT_ROWS)
    page.sheet.fit_to_pages(1, 1)


def draw_settings(book: Workbook, contents: Contents) -> None:
    page = Page(book, "Settings", "Settings")
    page.widths(*_WIDTHS)
    page.about("These can all stay as they are.", _WIDTHS)
    blocks: _Blocks = {
        "Costs and satisfaction": (*_MONEY, *_POINTS),
        "Limits": _LIMITS,
        "Dates, lateness and aim": (*_TIMES, *_AIM),
        "Search": [field.name for field in SEARCH_CELLS + PLANNING_CELLS],
        "Risk": [field.name for field in RISK_CELLS],
    }
    drawn = {name for names in _first(contents).values() for name in names}
    rest = {title: [n for n in names if n not in drawn] for title, names in blocks.items()}
    _draw_blocks(page, 3, {title: names for title, names in rest.items() if names}, contents)


def _draw_blocks(page: Page, row: int, blocks: _Blocks, contents: Contents) -> int:
    """Gives the row at which the next block can start."""
    for title, names in blocks.items():
        row = _draw_cells(page, row, title, names, contents) + 2
    return row


def _draw_cells(page: Page, row: int, title: str, names: Iterable[str], contents: Contents) -> int:
    page.sheet.set_row(row, 20)
    page.put(row, LEFT, title, HEADER)
    page.put(row, LEFT + 1, "Value", HEADER | RIGHT)
    page.put(row, LEFT + 2, "Unit", HEADER | INDENT)
    page.paragraph(row, LEFT + 3, LEFT + 4, "What it means", HEADER | {"valign": "vcenter"})
    page.put(row, LEFT + 5, "Name", HEADER | INDENT)
    for field in map(CELLS.__getitem__, names):
        row += 1
        explanation = entry.explanation(field)
        page.sheet.set_row(row, max(20, height_for(explanation, 1.05 * sum(_WIDTHS[3:5]))))
        page.put(row, LEFT, field.label, RULED)
        page.put(row, LEFT + 1, contents.cells.get(field.name), entry.style(field))
        page.put(row, LEFT + 2, entry.unit(field, contents.money), RULED | INDENT)
        page.paragraph(row, LEFT + 3, LEFT + 4, explanation, RULED | NOTE | {"valign": "vcenter"})
        page.put(row, LEFT + 5, field.name, RULED | HINT | INDENT)
        page.name(field.name, row, LEFT + 1, row, LEFT + 1)
        if rule := entry.validation(field):
            page.sheet.data_validation(row, LEFT + 1, row, LEFT + 1, rule)
    return row
