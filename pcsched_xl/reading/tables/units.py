"""Units in headers. Seconds, minutes, days, rates and prices by the thousand are converted."""

import re
from dataclasses import replace
from typing import Any

from pcsched.model.values import Field, Kind
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.words import (
    TIME_NAMES,
    TIMES,
    header_key,
    per_many,
    per_time,
    time_unit,
    unit_of,
    words_of,
)
from pcsched_xl.reading.parsing.days import ENDS
from pcsched_xl.reading.parsing.style import Style
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.parsing.values import ANY_UNIT

_NOT_DAYS = (r"h|hrs?|hours?|w|wks?|weeks?|months?", "days")
_DAYS = r"(?:calendar )?(?:d|days?)"
_FOREIGN = {
    **dict.fromkeys(["Labour", "Hours", "Total hours", "Setup"], (r"d|days?|shifts?", "hours")),
    "Wait": (r"shifts?|w|wks?|weeks?|work(?:ing)? ?days?", "hours"),
    "Deadline": _NOT_DAYS,
    "Release": _NOT_DAYS,
    "Return after": _NOT_DAYS,
    "Material": (r"g|grams?|t|tons?|tonnes?|lbs?", "the unit of MaterialAvailable"),
    "Quantity": (r"k|'?000s?|thousands?", "single pieces"),
}


def is_understood(read_as: str, field: Field) -> bool:
    """Whether a column can be read in the unit that the planner gives it, if they give one."""
    unit = unit_of(read_as)
    if not unit or _is_in_days(read_as, field):
        return True
    if field.kind is Kind.HOURS:
        return bool(time_unit(read_as)) or unit.startswith(("per ", "/"))
    if field.kind in (Kind.DAY, Kind.MOMENT):
        return bool(time_unit(read_as) or re.fullmatch(f"{_DAYS}|date|weeks?|months?", unit))
    if time_unit(read_as) and field.unit != ANY_UNIT:
        return False
    foreign, _ = _FOREIGN.get(field.name, ("(?!)", ""))
    is_scaled = re.search(r"\d", unit) and per_many(read_as) == 1
    return not (is_scaled or re.fullmatch(foreign, unit))


def unit_read(layout: Layout, at: int, field: Field) -> str:
    """The unit of time in which a column is read, if it is not the field's own."""
    title = layout.unit_title(at)
    if _is_in_days(title, field):
        return "days"
    if field.kind is Kind.HOURS:
        return TIME_NAMES[unit] if (unit := time_unit(title) or 1) != 1 else ""
    return TIME_NAMES.get(clock_unit(layout, at, field), "")


def clock_unit(layout: Layout, at: int, field: Field) -> float:
    """The hours in the unit of a column of days that counts from hour 0 instead, or else 0."""
    is_open = layout.read_as(at) or not layout.shape.exact
    if field.kind not in (Kind.DAY, Kind.MOMENT) or not is_open:
        return 0
    unit = time_unit(layout.unit_title(at)) or 0
    return unit if unit == 1 or unit_of(layout.read_as(at)) else 0  # "Day(s)" is not in seconds


def as_days(hours: list[Any], field: Field) -> list[Any]:
    """Hours from hour 0 as day numbers: a deadline is its day's end, and the others its start."""
    return [None if hour is None else hour / 24 + (field.name not in ENDS) for hour in hours]


def _is_in_days(title: object, field: Field) -> bool:
    """Only a wait runs by the clock, so only there is a day sure to be 24 hours."""
    last = (unit_of(title), *words_of(title)[-1:])
    return field.name == "Wait" and any(re.fullmatch(_DAYS, word) for word in last)


def styled(layout: Layout, at: int, field: Field, style: Style) -> Style:
    """The style of one column, with what its header says of its values."""
    title = layout.unit_title(at)
    if field.kind is Kind.HOURS:
        return replace(style, hours=time_unit(title) or 1)
    period = re.search("week|month", str(title).casefold())
    return replace(style, period=period[0]) if period else style


def converted(
    layout: Layout, at: int, field: Field, raw: list[object], values: list[Any], findings: Findings
) -> list[Any]:
    """The values for one piece and one hour. Reports a unit that cannot be converted."""
    title, place, factor = layout.unit_title(at), layout.place(at), 1.0
    column, per = f"The column {quote(layout.title(at))}", per_time(title)
    if not any(value is not None for value in values):
        return values
    units, used = _FOREIGN.get(field.name, ("(?!)", ""))
    if re.fullmatch(units, unit_of(title)) and any(isinstance(v, float) for v in values):
        findings.warn(place, f"{column} is read as {used}. Convert it if it is not.")
    if field.name == "Labour" and re.match("cycle|ct$", header_key(title)):
        if time_unit(title) is None and any(map(_is_bare, raw)):
            where = "its Read as, in Columns or --column" if layout.read_as(at) else "the header"
            findings.error(place, f"{column} needs its unit. Add (s), (min) or (h) to {where}.")
    elif _is_in_days(title, field):
        pairs = zip(values, raw, strict=True)
        return [value and (24 * value if _is_bare(cell) else value) for value, cell in pairs]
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
