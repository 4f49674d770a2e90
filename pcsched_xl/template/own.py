"""A workbook around the planner's own tables, with no limit and no rate that they did not give."""

import datetime as dt
from collections.abc import Iterator, Mapping

import pandas as pd

from pcsched.model.fields import LEAD_DAYS, ON_TIME
from pcsched.model.values import is_blank
from pcsched_xl.file_tables import COLUMNS
from pcsched_xl.reading.headers import meaning
from pcsched_xl.reading.parsing.dates import looks_like_date
from pcsched_xl.template.contents import NEUTRAL, Contents

_DATED = ("Deadline", "Release", "Free from", "From", "To", "Start", "Date")
_WEEK = dt.timedelta(days=7)


def own(tables: Mapping[str, pd.DataFrame], today: dt.date) -> Contents:
    if _is_item_list(tables):
        tables = {"Orders": pd.DataFrame(), **tables}
    cells: dict[str, object] = {**NEUTRAL, "StartDate": _start(tables, today)}
    # Prices would make profit the aim, and lateness that costs nothing would then not count.
    if "Orders" in tables and _gives(tables, "Price") and not _gives(tables, "Late penalty"):
        cells["Objective"] = ON_TIME
    about = "The tables are from your files. Limits, costs and shifts are yours to add."
    return Contents(about, "money", cells, tables)


def advice(contents: Contents, today: dt.date) -> Iterator[str]:
    """What was chosen for the planner, and what they still have to say."""
    tables, start = contents.tables, contents.cells["StartDate"]
    if isinstance(start, dt.date):
        why = "today" if start == today else "as every deadline has passed"
        yield f"The plan starts on {start.day} {start:%b %Y}, {why}. Change it on the Start sheet."
    if not contents.has("Shifts"):
        yield "There are no shifts yet, so work runs day and night. Type yours on the Start sheet."
    others = " that your file does not give" if contents.has("Changeovers") else ""
    yield f"A changeover{others} takes no time. Changeover time is on the Start sheet."
    if contents.has("Components"):
        none = "There is no stock of any component yet. "
        yield none * (not (contents.has("Stock") or contents.has("Deliveries"))) + (
            f"A component that runs short is taken to come {LEAD_DAYS:g} days after the plan "
            "starts. Change that on the Start sheet."
        )
    if contents.cells.get("Objective") == ON_TIME:
        yield (
            'Your files give no late penalty, so the objective is "on time", which makes firm '
            "orders only. To plan for profit and weigh quotes, type a late penalty on the "
            'Settings sheet, and choose "fitness" on the Start sheet.'
        )
    if contents.for_orders and not contents.has("Orders"):
        yield "The products need orders. Type them on the Orders sheet, or click Import orders."
    if not contents.for_orders:
        if _gives(tables, "Deadline") and not _gives(tables, "Late penalty"):
            yield "Being late costs nothing until you type a late penalty on the Settings sheet."
        if not any(not any(map(is_blank, cap)) for cap in _columns(tables, "Max units")):
            yield (
                "Nothing limits how much is made. First type a limit, such as Labour available, "
                "on the Start sheet."
            )


def _is_item_list(tables: Mapping[str, pd.DataFrame]) -> bool:
    """Whether the products lack a column that planning them without orders needs."""
    on_lines = "Routes" in tables or "Lines" in tables  # where the time may be given otherwise
    needed = ["Cost", "Price", "Material", *([] if on_lines else ["Labour"])]
    return not all(list(_columns(tables, name, "Products")) for name in needed)


def _columns(
    tables: Mapping[str, pd.DataFrame], name: str, only: str = ""
) -> Iterator[list[object]]:
    """The columns of this name that count. A product's dates do not, beside orders."""
    for title, table in tables.items():
        unused = title == "Products" and name in _DATED and "Orders" in tables
        if title not in ("Changeovers", COLUMNS) and only in ("", title) and not unused:
            for header, values in table.items():
                found = meaning(header) if title == "Products" else None
                if name == (found[0] if found else header):
                    yield values.tolist()


def _gives(tables: Mapping[str, pd.DataFrame], name: str) -> bool:
    return any(not is_blank(v) and v for values in _columns(tables, name) for v in values)


def _dates(tables: Mapping[str, pd.DataFrame], *names: str) -> list[dt.date]:
    values = (value for name in names for column in _columns(tables, name) for value in column)
    dates = (value for value in values if isinstance(value, dt.date) and not is_blank(value))
    return [dt.date(date.year, date.month, date.day) for date in dates]


def _start(tables: Mapping[str, pd.DataFrame], today: dt.date) -> dt.date | None:
    """Today, unless the files are old: then the Monday that leaves the first deadline a week."""
    deadlines = _dates(tables, "Deadline")
    if deadlines and max(deadlines) < today and min(deadlines).year > 1900:
        first = min(deadlines) - _WEEK
        return first - dt.timedelta(days=first.weekday())
    # A column that is only carried may yet be answered as the Deadline.
    cells = tables["Orders"].head(50).to_numpy().flat if "Orders" in tables else ()
    is_dated = _dates(tables, *_DATED) or any(looks_like_date(c) for c in cells if not is_blank(c))
    return today if is_dated or tables.keys() & {"Shifts", "Holidays"} else None
