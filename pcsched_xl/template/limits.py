"""The two sheets of single cells: Start, with the month's limits, and Settings."""

from collections.abc import Iterable

from xlsxwriter import Workbook

from pcsched.model.fields import CELLS, OPTIONAL_CELLS, REQUIRED_CELLS, RISK_CELLS, SEARCH_CELLS
from pcsched.model.values import Field
from pcsched_xl.template import entry
from pcsched_xl.template.examples import Example
from pcsched_xl.template.page import HEADER, HINT, INDENT, LEFT, NOTE, RIGHT, RULED, SECTION, Page

_LIMITS = ("LabourAvailable", "MaterialAvailable", "CapitalAvailable", "MinDistinct", "Slots")
_WIDTHS = (30, 13, 17, 74, 21)
_LETTERS_IN_A_LINE = 82


def draw_start(book: Workbook, example: Example, *, macros: bool) -> None:
    page = Page(book, "Start", "PCSched: what to make, and in what order", example.about)
    page.widths(*_WIDTHS)
    where = "here or on the PCSched tab" if macros else "on the PCSched tab"
    steps = (
        "1. Put your products on the Products sheet.",
        "2. Set this month's limits below. Yellow cells are yours to change.",
        f"3. Click Optimise, {where}. The plan appears on sheets of its own.",
    )
    notes = (
        "The Rules, Changeovers and Settings sheets are optional. "
        "To try a plan of your own, type it on the Plan sheet and click Check plan.",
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
        page.sheet.insert_button(4, LEFT + 3, button | {"x_offset": 150, "y_offset": 6})
    row = _draw_cells(page, 10, "Limits", [CELLS[name] for name in _LIMITS], example)
    others = [field for field in REQUIRED_CELLS if field.name not in _LIMITS]
    _draw_cells(page, row, "Costs and lateness", others, example)
    page.sheet.set_selection(11, LEFT + 1, 11, LEFT + 1)
    page.sheet.fit_to_pages(1, 1)


def draw_settings(book: Workbook, example: Example) -> None:
    page = Page(book, "Settings", "Settings", "All optional: a blank cell has a sensible meaning.")
    page.widths(*_WIDTHS)
    plain = [field for field in OPTIONAL_CELLS if field.name not in _LIMITS]
    row = _draw_cells(page, 3, "Dates and lateness", plain, example)
    row = _draw_cells(page, row, "Search", SEARCH_CELLS, example)
    _draw_cells(page, row, "Risk", RISK_CELLS, example)
    page.sheet.fit_to_pages(1, 1)


def _draw_cells(page: Page, row: int, title: str, fields: Iterable[Field], example: Example) -> int:
    """A headed block of named cells. Gives the row at which the next block can start."""
    page.sheet.set_row(row, 20)
    page.put(row, LEFT, title, HEADER)
    page.put(row, LEFT + 1, "Value", HEADER | RIGHT)
    page.put(row, LEFT + 2, "Unit", HEADER | INDENT)
    page.put(row, LEFT + 3, "What it means", HEADER)
    page.put(row, LEFT + 4, "Name", HEADER | INDENT)
    for field in fields:
        row += 1
        explanation = entry.explanation(field)
        page.sheet.set_row(row, 31 if len(explanation) > _LETTERS_IN_A_LINE else 20)
        page.put(row, LEFT, field.label, RULED)
        page.put(row, LEFT + 1, example.cells.get(field.name), entry.style(field))
        page.put(row, LEFT + 2, entry.unit(field, example.money), RULED | INDENT)
        page.put(row, LEFT + 3, explanation, RULED | NOTE | {"text_wrap": True})
        page.put(row, LEFT + 4, field.name, RULED | HINT | INDENT)
        page.name(field.name, row, LEFT + 1, row, LEFT + 1)
        page.sheet.data_validation(row, LEFT + 1, row, LEFT + 1, entry.validation(field))
    return row + 2
