"""Units in headers. Seconds, minutes, rates and prices by the thousand are converted."""

import re
from dataclasses import replace
from typing import Any

from pcsched.model.values import Field, Kind
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.words import (
    TIMES,
    header_key,
    per_many,
    per_time,
    time_unit,
    unit_of,
)
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import quote

_NOT_DAYS = (r"h|hrs?|hours?|w|wks?|weeks?|months?", "days")
_FOREIGN = {
    "Labour": (r"d|days?|shifts?", "hours"),
    "Hours": (r"d|days?|shifts?", "hours"),
    "Deadline": _NOT_DAYS,
    "Release": _NOT_DAYS,
    "Return after": _NOT_DAYS,
    "Material": (r"g|grams?|t|tons?|tonnes?|lbs?", "the unit of MaterialAvailable"),
    "Quantity": (r"k|'?000s?|thousands?", "single pieces"),
}


def styled(layout: Layout, at: int, field: Field, style: Style) -> Style:
    """The style of one column, with what its header says of its values."""
    title = layout.title(at)
    if field.kind is Kind.HOURS:
        return replace(style, hours=time_unit(title) or 1)
    period = re.search("week|month", str(title).casefold())
    return replace(style, period=period[0]) if period else style


def converted(
    layout: Layout, at: int, field: Field, values: list[Any], findings: Findings
) -> list[Any]:
    """The values for one piece and one hour. Reports a unit that cannot be converted."""
    title, place, factor = layout.title(at), layout.place(at), 1.0
    raw = [layout.grid.rows[row][at] for row in layout.body]
    column, per = f"The column {quote(title)}", per_time(title)
    if not any(value is not None for value in values):
        return values
    units, used = _FOREIGN.get(field.name, ("(?!)", ""))
    if re.fullmatch(units, unit_of(title)) and any(isinstance(v, float) for v in values):
        findings.warn(place, f"{column} is read as {used}. Convert it if it is not.")
    if field.name == "Labour" and re.match("cycle|ct$", header_key(title)):
        if time_unit(title) is None and any(map(_is_bare, raw)):
            findings.error(place, f"{column} needs its unit. Add (s), (min) or (h) to the header.")
    elif field.name in ("Rate", "Running cost") and per:
        if per not in TIMES:
            findings.error(place, f"{column} is for a {per}. Give it for an hour.")
        factor = 1 / TIMES.get(per, 1)
    elif field.name == "Speed" and per:
        findings.error(
            place,
            f"{column} is an output, but Speed compares the lines: 1 is normal, and 0.8 slower. "
            "Give each product's output as its Rate, or in Routes.",
        )
    elif field.name == "Speed" and "%" in str(title):
        return [value / 100 if value and value > 5 else value for value in values]
    if field.name in ("Labour", "Cost", "Price", "Material") and layout.shape.is_per_piece:
        factor /= per_many(title)
    return (
        values if factor == 1 else [value and float(f"{value * factor:.15g}") for value in values]
    )


def _is_bare(value: object) -> bool:
    return isinstance(value, int | float) or bool(re.fullmatch(r"[\d., ]+", str(value)))
