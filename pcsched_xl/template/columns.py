"""The columns of each table on an input sheet: the planner's own, then room for the others."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pcsched.model import fields
from pcsched.model.values import Field, Kind, is_blank
from pcsched_xl.file_tables import COLUMNS
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.headers import shapes
from pcsched_xl.template import entry
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.page import (
    DATE_FORMAT,
    INDENT,
    INPUT,
    RIGHT,
    TEXT,
    TIME_FORMAT,
    Style,
    width_for,
)

_LONGEST_HEADER = 250
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_ONE_COLUMN = {
    "Holidays": Field("Date", "", "Holiday", "", Kind.DATE, ""),
    "Frozen": Field("Product", "", "Product", "", Kind.TEXT, ""),
}
# Columns that stand in for another. While they are empty, they go at the far end.
_SELDOM = {
    "Orders": ("Total hours", "Setup", "Lines", "Tool", "Remaining", "Rank"),
    "Routes": ("Order", "Total hours", "Done"),
}
# Units that a plant's wide tables leave to the hint above the header.
_UNSAID = ("day", "pieces", "lines", "money", "of price per day")


@dataclass(frozen=True)
class Column:
    header: str
    values: list[object]
    style: Style
    width: int = 12
    hint: str = ""
    rule: dict[str, Any] | None = None
    optional: bool = False


def columns_of(name: str, contents: Contents) -> list[Column]:
    given = contents.tables.get(name)
    pairs = [] if given is None else [(h, values.tolist()) for h, values in given.items()]
    blank: list[object] = [None] * (0 if given is None else len(given))
    declared = _declared(name, contents)
    shape = None  # a table from a file has our headers, but a program may give any
    if name == "Products" and not contents.has(COLUMNS):
        shape = shapes.exactly(shapes.products_shape(contents.for_orders, contents.is_plant))
    columns, present = [], set()
    for place, (title, values) in enumerate(pairs, 1):
        header = f"Column {place}" if is_blank(title) else " ".join(str(title).split())
        found = shapes.meaning(header, shape) if shape else (_plain(name, header), 0)
        field = declared.get(found[0]) if found and found[0] not in present else None
        columns.append(_column(header, field, values, contents))
        # An empty "Max units" beside a misspelt one would hide the slip from the reader.
        if meant := found or (shape and shapes.near_miss(header, shape)):
            present.add(meant[0])
    if name == "Products" and contents.for_orders and not contents.has("Orders"):
        present |= {field.name for field in fields.REQUIRED_COLUMNS}  # or it would pass for units
    spare = [key for key in declared if key not in present]
    spare.sort(key=lambda key: key in _SELDOM.get(name, ()))
    columns += (_column(key, declared[key], blank, contents) for key in spare)
    usual = shapes.WIDEST[name].usual
    columns = [replace(each, optional=False) if each.header in usual else each for each in columns]
    return list(_distinct(map(_of_shifts, columns) if name == "Shifts" else iter(columns)))


def _plain(name: str, header: str) -> str:
    """The reader leaves a unit on an amount available, which is in that of its resource."""
    return header.split(" (")[0] if name == "Resources" else header


def _declared(name: str, contents: Contents) -> dict[str, Field]:
    if name in _ONE_COLUMN:
        return {_ONE_COLUMN[name].name: _ONE_COLUMN[name]}
    declared = {field.name: field for field in TABLES[name].columns}
    unused: tuple[str, ...] = ()
    if name == "Products":
        declared = fields.product_columns(contents.for_orders, contents.is_plant)
        unused = fields.UNUSED_WITH_ORDERS if contents.for_orders else fields.UNUSED_WITHOUT_ORDERS
    elif name in ("Shifts", "Changeovers") and not contents.shop:
        unused = ("Line",)
    return {key: field for key, field in declared.items() if key not in unused}


def _column(header: str, field: Field | None, values: list[object], contents: Contents) -> Column:
    width = width_for(values, 12 if contents.is_plant else 14)
    if field is None:
        side = INDENT if any(isinstance(value, str) for value in values) else RIGHT
        width = max(width, min(width_for(header.split(), 12), 30))
        return _dated(Column(header, values, INPUT | side, width, optional=True))
    style, rule, hint = entry.style(field), entry.validation(field), entry.explanation(field)
    unit, optional = entry.unit(field, contents.money), field.blank is not None
    figures = [float(v) for v in values if isinstance(v, int | float) and not is_blank(v)]
    if field.kind is Kind.FLAG:
        values = [value if is_blank(value) else "yes" if value else "no" for value in values]
        rule = entry.one_of(field.label, ("yes", "no"))
    elif header == "Labour" and contents.is_plant and 0 < max(figures, default=0) < 0.5:
        # Release 1.0 would read these as hours, but it does not open a plant's workbook.
        unit, factor = ("s", 3600) if max(figures) < 1 / 30 else ("min", 60)
        values = [float(f"{v * factor:.12g}") if isinstance(v, int | float) else v for v in values]
        hint = f"{'Seconds' if unit == 's' else 'Minutes'} for one piece. Blank: {field.blank}."
    elif field.kind is Kind.MONEY and any(figure % 1 for figure in figures):
        style |= {"num_format": "#,##0.00###"}
    elif field.unit == "pieces" and figures and not any(figure % 1 for figure in figures):
        style |= {"num_format": "[>=1000]#,##0;General"}
    if contents.is_plant:
        unit = (
            ""
            if unit in _UNSAID or header in ("Hours", "Total hours", "From", "To")
            else unit.removeprefix("money ")
        )
    if unit and header == field.name and (contents.is_plant or field in fields.OPTIONAL_COLUMNS):
        header = f"{header} ({unit})"
    if field.kind is Kind.NAMES:
        width = max(width, 15)
    return _dated(Column(header, values, style, width, hint, rule, optional), field)


def _dated(column: Column, field: Field | None = None) -> Column:
    """A column of dates shows the next one typed in the same way."""
    filled = [value for value in column.values if not is_blank(value)]
    timed = any(isinstance(v, dt.datetime) and v.time() != dt.time() for v in filled)
    if timed or (field and field.kind is Kind.MOMENT and not filled):
        column = replace(column, width=max(column.width, 18 if timed else 16))
    if filled and all(isinstance(value, dt.date) for value in filled):
        style = column.style | {"num_format": DATE_FORMAT}
        return replace(column, style=style, width=max(column.width, 13))
    return column


def _of_shifts(column: Column) -> Column:
    """The library has a shift's day and times as numbers, which is not how anyone types them."""
    if column.header == "Weekday":
        rule = entry.one_of("Weekday", (*_WEEKDAYS, "Mon-Fri")) | {"show_error": False}
        return replace(column, style=INPUT | TEXT | INDENT, width=14, rule=rule)
    if column.header in ("From", "To"):
        style = INPUT | RIGHT | {"num_format": TIME_FORMAT}
        return replace(column, style=style, width=10, rule=entry.a_time(column.header))
    return column


def _distinct(columns: Iterator[Column]) -> Iterator[Column]:
    """Excel's tables allow no twins. A number in brackets leaves the header's meaning alone."""
    seen: set[str] = set()
    for place, column in enumerate(columns, 1):
        header = column.header[:_LONGEST_HEADER]
        while header.lower() in seen:
            header = f"{header} ({place})"
        seen.add(header.lower())
        yield replace(column, header=header)
