"""The Products sheet: an Excel table, which grows as rows are typed below it."""

from dataclasses import dataclass

from xlsxwriter import Workbook

from pcsched.model.fields import COLUMNS, OPTIONAL_COLUMNS
from pcsched.model.values import Field, Kind, is_blank
from pcsched_xl.reading.headers import meaning, near_miss
from pcsched_xl.template import entry
from pcsched_xl.template.examples import Example
from pcsched_xl.template.page import HEADER, HINT, INDENT, INPUT, LEFT, RIGHT, Page, width_for

_HEADER_ROW = 3
_LAST_ROW = 1_048_575
_LONGEST_HEADER = 250


@dataclass(frozen=True)
class _Column:
    header: str
    field: Field | None
    values: list[object]

    @property
    def is_text(self) -> bool:
        if self.field:
            return self.field.kind in (Kind.TEXT, Kind.NAMES)
        return any(isinstance(value, str) for value in self.values)

    @property
    def width(self) -> int:
        least = 22 if self.field and self.field.kind is Kind.NAMES else 14
        return width_for(self.values, least)


def draw_products(book: Workbook, example: Example) -> None:
    about = (
        "One row for each product or order. To add one, type in the row just below the table. "
        "Columns with a grey heading are optional."
    )
    page = Page(book, "Products", "Products", about)
    columns = _columns(example)
    page.widths(*(column.width for column in columns))
    page.sheet.set_row(_HEADER_ROW - 1, 64)
    page.sheet.set_row(_HEADER_ROW, 32)
    last_row = _HEADER_ROW + max(len(example.products), 1)
    specifications = [_specification(page, column) for column in columns]
    page.sheet.add_table(
        _HEADER_ROW,
        LEFT,
        last_row,
        LEFT + len(columns) - 1,
        {"name": "ProductTable", "style": None, "autofilter": False, "columns": specifications},
    )
    for place, column in enumerate(columns, LEFT):
        _draw_column(page, place, column)
    book.define_name("Products", "=ProductTable[#All]")
    page.sheet.freeze_panes(_HEADER_ROW + 1, LEFT + 1)
    page.sheet.repeat_rows(_HEADER_ROW)
    page.sheet.ignore_errors({"number_stored_as_text": f"B1:B{_LAST_ROW + 1}"})


def _columns(example: Example) -> list[_Column]:
    """The table's own columns, then an empty one for each optional input that it lacks."""
    columns: list[_Column] = []
    for place, (header, values) in enumerate(example.products.items(), 1):
        text = f"Column {place}" if is_blank(header) else " ".join(str(header).split())
        found = meaning(text)
        columns.append(_Column(text, COLUMNS[found[0]] if found else None, values.tolist()))
    # An empty "Max units" beside a misspelt one would hide the slip from the reader.
    present = {
        found[0]
        for column in columns
        if (found := meaning(column.header) or near_miss(column.header))
    }
    for field in OPTIONAL_COLUMNS:
        if field.name not in present:
            unit = entry.unit(field, example.money)
            header = f"{field.name} ({unit})" if unit else field.name
            columns.append(_Column(header, field, [None] * len(example.products)))
    return _with_distinct_headers(columns)


def _with_distinct_headers(columns: list[_Column]) -> list[_Column]:
    """Excel's tables allow no twins. A number in brackets leaves the header's meaning alone."""
    seen: set[str] = set()
    distinct = []
    for place, column in enumerate(columns, 1):
        header = column.header[:_LONGEST_HEADER]
        while header.lower() in seen:
            header = f"{header} ({place})"
        seen.add(header.lower())
        distinct.append(_Column(header, column.field, column.values))
    return distinct


def _specification(page: Page, column: _Column) -> dict[str, object]:
    heading = HEADER | (INDENT if column.is_text else RIGHT)
    if column.field is None or column.field in OPTIONAL_COLUMNS:
        heading |= {"bg_color": "#6B7280"}
    return {
        "header": column.header,
        "header_format": page.format(heading),
        "format": page.format(entry.style(column.field) if column.field else INPUT),
    }


def _draw_column(page: Page, place: int, column: _Column) -> None:
    style = entry.style(column.field) if column.field else INPUT
    for row, value in enumerate(column.values, _HEADER_ROW + 1):
        page.put(row, place, value, style)
    if column.field is None:
        return
    hint = HINT | {"valign": "top", "bg_color": "#F3F4F6", "border": 2, "border_color": "#FFFFFF"}
    page.put(_HEADER_ROW - 1, place, entry.explanation(column.field), hint)
    if rule := entry.validation(column.field):
        page.sheet.data_validation(_HEADER_ROW + 1, place, _LAST_ROW, place, rule)
